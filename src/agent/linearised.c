#include "agent/linearised.h"

#include "base/statistics.h"

/* The normal score of each end of a 95% interval. */
static const double END_SCORE = 1.959963984540054;

/* The draws on each side of a quantile that are averaged, as a share of those beyond it. */
static const double NEIGHBOUR_SHARE = 0.25;

/* If guesses carry less than this share of the variance, the interval may rest on them: were they
 * twice as far off as they claim, it would still cover 93%. */
static const double MOST_GUESSED_SHARE = 0.05;

/* One noise's part of θ. Its draws are too many to keep, so each pass starts their stream again. */
typedef struct {
    const Noise *noise;
    const Knowledge *knowledge;
    int count;
    bool is_in_logs;
    double *centre, *gradient;
    Random random;
    double draw[MAX_PARAMETERS];
} Pass;

static void start_pass(Pass *pass, const Linearised *line, int i) {
    pass->noise = &line->belief->noises[i];
    pass->knowledge = &line->belief->about[i];
    pass->count = line->first[i + 1] - line->first[i];
    pass->is_in_logs = pass->noise->family == &family_gamma;
    pass->centre = line->centre + line->first[i];
    pass->gradient = line->gradient + line->first[i];
    random_start(&pass->random, line->key, STREAM_DATA_ERROR, (uint64_t)i);
}

static const double *next_draw(Pass *pass) {
    pass->noise->family->draw(pass->noise, &pass->knowledge->posterior, &pass->random, pass->draw);
    return pass->draw;
}

static double coordinate_of(const Pass *pass, double parameter) {
    return pass->is_in_logs ? log(parameter) : parameter;
}

static double parameter_of(const Pass *pass, double coordinate) {
    return pass->is_in_logs ? exp(coordinate) : coordinate;
}

/* The noise's term of g · θ, up to a constant. */
static double term_at(const Pass *pass, const double *theta) {
    double term = 0;
    for (int k = 0; k < pass->count; k++)
        term += pass->gradient[k] * (pass->is_in_logs ? pass->centre[k] * log(theta[k]) : theta[k]);
    return term;
}

static void find_centre(const Linearised *line, int i, Moments *moments) {
    Pass pass;
    start_pass(&pass, line, i);
    for (int n = 0; n < line->draws; n++) {
        const double *theta = next_draw(&pass);
        for (int k = 0; k < pass.count; k++)
            moments_add(&moments[k], coordinate_of(&pass, theta[k]));
    }
    for (int k = 0; k < pass.count; k++) {
        pass.centre[k] = parameter_of(&pass, moments_mean(&moments[k]));
        line->deviations[line->first[i] + k] =
            moments_sd(&moments[k]) * (pass.is_in_logs ? pass.centre[k] : 1);
    }
}

bool linearised_start(Linearised *line, const Belief *belief, RandomKey key, int draws,
                      Arena *arena, Error *error) {
    *line = (Linearised){belief, key, .draws = draws};
    for (int i = 0; i < belief->count; i++) {
        const Noise *noise = &belief->noises[i];
        line->first[i + 1] =
            line->first[i] + (noise_learns(noise) ? noise_parameter_count(noise) : 0);
    }
    int width = line->first[belief->count];
    line->centre = ARENA_NEW(arena, double, width);
    line->deviations = ARENA_NEW(arena, double, width);
    line->gradient = ARENA_NEW(arena, double, width);
    Moments *moments = ARENA_NEW(arena, Moments, width);
    if (arena->failed)
        return error_no_memory(error);
    for (int i = 0; i < belief->count; i++)
        if (noise_learns(&belief->noises[i]))
            find_centre(line, i, moments + line->first[i]);
    return all_finite(line->deviations, width) ||
           FAIL(error, EBOC_NUMERICAL_FAILURE, "the posterior is too wide to have a centre");
}

static double variance_of_term(const Linearised *line, int i) {
    if (!noise_learns(&line->belief->noises[i]))
        return 0;
    Pass pass;
    Moments moments = {0};
    start_pass(&pass, line, i);
    for (int n = 0; n < line->draws; n++)
        moments_add(&moments, term_at(&pass, next_draw(&pass)));
    return moments.squares / (moments.count - 1);
}

double linearised_deviation(const Linearised *line) {
    double variance = 0;
    for (int i = 0; i < line->belief->count; i++)
        variance += variance_of_term(line, i);
    return sqrt(variance);
}

/* Rows that a vague prior makes up narrow the posterior by this factor in variance, though they
 * tell nothing of the noise's level. */
static double overconfidence(const Noise *noise, const Knowledge *knowledge) {
    if (!noise->vague_pool)
        return 1;
    double weight = knowledge->evidence.count + tally_weight(&knowledge->evidence.censored);
    return larger(1, vague_enough_count(noise) / larger(1, weight));
}

/* The normal score of the best fit among the ascending terms of the draws. */
static double score_of_fit(const Pass *pass, const double *terms, int draws) {
    double fit[MAX_PARAMETERS];
    if (pass->knowledge->evidence.count == 0)
        return 0;
    pass->noise->family->fit(pass->noise, &pass->knowledge->evidence, fit);
    double term = term_at(pass, fit);
    return isnan(term)
               ? 0
               : standard_normal_quantile((count_below(terms, draws, term) + 0.5) / (draws + 1));
}

/* A skewed posterior's median is biased one way, and the best fit often the other. Over many noises
 * such biases add up, while the errors add only in squares. So each noise starts from whichever of
 * the two lies nearer to the end, and goes the root of its share of the variance of the way to its
 * own 95% limit. A single noise goes all the way. `side` is −1 or 1. */
static double score_at_end(double fit, double limit, double share, double side) {
    double start = clamp(side * fit, (Interval){0, limit});
    return side * (start + sqrt(share) * (limit - start));
}

static Interval around_score(const double *terms, int draws, double score) {
    int beyond = (int)(draws * standard_normal_probability(-fabs(score)));
    int rank = score < 0 ? beyond : draws - 1 - beyond, reach = (int)(NEIGHBOUR_SHARE * beyond);
    return (Interval){terms[rank - reach], terms[rank + reach]};
}

/* Listed values whose prior counts add up to less are all but ruled out until they are seen. */
static const double WEAK_PRIOR_COUNT = 2;

/* Under such a prior, each end gets one more row, of the value that moves it most, as in Clopper
 * and Pearson's interval. The noises divide that row by their shares. */
static void add_extreme_row(const Pass *pass, double share, double side, double *chances) {
    if (pass->noise->family->support != SUPPORT_LISTED ||
        sum_of(pass->noise->prior, pass->count) >= WEAK_PRIOR_COUNT)
        return;
    int extreme = 0;
    double weight = share / (share + sum_of(pass->knowledge->posterior.parameters, pass->count));
    for (int k = 0; k < pass->count; k++) {
        extreme = side * pass->gradient[k] > side * pass->gradient[extreme] ? k : extreme;
        chances[k] *= 1 - weight;
    }
    chances[extreme] += weight;
}

/* At each end, the mean of the draws around a quantile of the noise's term. */
static void place_ends(const Linearised *line, int i, double share, double *terms, Ends *ends) {
    Pass pass;
    start_pass(&pass, line, i);
    for (int n = 0; n < line->draws; n++)
        terms[n] = term_at(&pass, next_draw(&pass));
    sort_ascending(terms, (size_t)line->draws);
    double fit = share < 1 ? score_of_fit(&pass, terms, line->draws) : 0, counts[2] = {0};
    double limit = END_SCORE * sqrt(overconfidence(pass.noise, pass.knowledge));
    Interval around[] = {around_score(terms, line->draws, score_at_end(fit, limit, share, -1)),
                         around_score(terms, line->draws, score_at_end(fit, limit, share, 1))};
    double *own[] = {ends->thetas[0] + line->first[i], ends->thetas[1] + line->first[i]};
    start_pass(&pass, line, i);
    for (int n = 0; n < line->draws; n++) {
        const double *theta = next_draw(&pass);
        double term = term_at(&pass, theta);
        for (int end = 0; end < 2; end++) {
            if (term < around[end].low || term > around[end].high)
                continue;
            for (int k = 0; k < pass.count; k++)
                own[end][k] += coordinate_of(&pass, theta[k]);
            counts[end]++;
        }
    }
    for (int end = 0; end < 2; end++)
        for (int k = 0; k < pass.count; k++)
            own[end][k] = parameter_of(&pass, own[end][k] / counts[end]);
    add_extreme_row(&pass, share, -1, own[0]);
    add_extreme_row(&pass, share, 1, own[1]);
}

/* Of the noises whose posteriors are guesses, the one with the most variance, if they matter. */
static const Noise *find_unfounded(const Belief *belief, const double *variances, double total) {
    double guessed = 0;
    int worst = -1;
    for (int i = 0; i < belief->count; i++) {
        const Knowledge *knowledge = &belief->about[i];
        if (!knowledge->pooled ||
            !vague_is_guess(&belief->noises[i], knowledge->scatter, knowledge->pooled))
            continue;
        guessed += variances[i];
        worst = worst < 0 || variances[i] > variances[worst] ? i : worst;
    }
    return guessed > MOST_GUESSED_SHARE * total ? &belief->noises[worst] : NULL;
}

static double least_rise(const Linearised *line, const double *variances, const double *high) {
    double rise = 0;
    bool has_chances = false;
    for (int i = 0; i < line->belief->count; i++) {
        if (variances[i] == 0)
            continue;
        Pass pass;
        start_pass(&pass, line, i);
        rise += term_at(&pass, high + line->first[i]) - term_at(&pass, pass.centre);
        has_chances |= pass.noise->family->support == SUPPORT_LISTED;
    }
    return has_chances ? rise : 0;
}

bool linearised_ends(const Linearised *line, Arena *arena, Ends *ends, Error *error) {
    const Belief *belief = line->belief;
    int width = line->first[belief->count];
    double *terms = ARENA_NEW(arena, double, line->draws);
    double *variances = ARENA_NEW(arena, double, belief->count);
    *ends = (Ends){.thetas = {ARENA_NEW(arena, double, width), ARENA_NEW(arena, double, width)}};
    if (arena->failed)
        return error_no_memory(error);
    for (int i = 0; i < belief->count; i++)
        if (noise_learns(&belief->noises[i]))
            variances[i] =
                variance_of_term(line, i) * overconfidence(&belief->noises[i], &belief->about[i]);
    double total = sum_of(variances, belief->count);
    if (!isfinite(total))
        return FAIL(error, EBOC_NUMERICAL_FAILURE, "the value's gradient is not finite");
    ends->sd = sqrt(total);
    ends->unfounded = find_unfounded(belief, variances, total);
    for (int i = 0; i < belief->count; i++)
        if (noise_learns(&belief->noises[i]))
            place_ends(line, i, total > 0 ? variances[i] / total : 0, terms, ends);
    ends->least_rise = least_rise(line, variances, ends->thetas[1]);
    return true;
}
