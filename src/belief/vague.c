#include "belief/vague.h"

#include <math.h>

/* With these many observations, the predictive under a reference prior has a variance to spare. */
enum { ENOUGH_FOR_EXPONENTIAL = 3, ENOUGH_FOR_A_SPREAD = 5 };

/* The made-up observations never weigh less, so that equal values still leave a spread. */
static const double LEAST_WEIGHT = 1e-6;

/* The spread of data that are all equal, as a share of their size. */
static const double LEAST_SPREAD = 1e-4;

static bool is_logarithmic(const Noise *noise) {
    return noise->family->support == SUPPORT_POSITIVE;
}

/* Jeffreys's: 1/mean for the exponential, 1/√mean for Poisson, 1/σ for the normal. Listed values
 * share one count. A numerical posterior finds its own ranges. */
bool vague_declare(Noise *noise, const char *pool, Arena *arena, Error *error) {
    int k = 1 + noise->followers;
    bool is_listed = noise->family->support == SUPPORT_LISTED;
    double *prior = ARENA_NEW(arena, double, is_listed ? noise->value_count : k + 2 + k * k);
    if (!prior)
        return error_no_memory(error);
    if (is_listed)
        fill(prior, 1.0 / noise->value_count, (size_t)noise->value_count);
    else if (noise->family == &family_poisson)
        prior[0] = 0.5; /* the shape */
    else if (noise->family == &family_normal || k > 1)
        prior[k + 1] = -0.5; /* the shape, after the mean and the count */
    noise->prior = prior;
    noise->vague_pool = is_listed ? NULL : pool;
    return true;
}

int vague_least_count(const Noise *noise) {
    return noise_parameter_count(noise) == 1 ? 1 : 2;
}

void scatter_add(const Noise *noise, const double *row, double weight, Scatter *scatter) {
    for (int c = 0; c <= noise->followers; c++, scatter++) {
        moments_add_weighted(&scatter->moments, is_logarithmic(noise) ? log(row[c]) : row[c],
                             weight);
        scatter->rows++;
        scatter->squared_weights += weight * weight;
    }
}

void scatter_pool(const Noise *noise, const Scatter *scatter, PooledScatter *pooled) {
    for (int c = 0; c <= noise->followers && scatter->rows > 0; c++, scatter++, pooled++) {
        const Moments *own = &scatter->moments;
        Moments *all = &pooled->all;
        double offset = own->mean - all->mean, share = own->count / (all->count + own->count);
        all->squares += own->squares + offset * offset * all->count * share;
        all->mean += offset * share;
        all->count += own->count;
        pooled->rows += scatter->rows;
        pooled->groups++;
        if (scatter->rows > 1) {
            pooled->within += own->squares;
            pooled->freedom += own->count - scatter->squared_weights / own->count;
        }
    }
}

typedef struct {
    double centre, spread;
} Guess;

/* A group with data keeps its own centre, and borrows the spread within groups. One with none could
 * be like any of them. */
static Guess guess_of(const Noise *noise, const Moments *own, const PooledScatter *pooled) {
    const Moments *all = &pooled->all;
    double variance = own->count > 0 && pooled->within > 0
                          ? pooled->within / pooled->freedom
                          : all->squares / larger(1, all->count - 1);
    bool has_centre =
        own->count > 0 && (own->mean > 0 || noise->family->support != SUPPORT_NONNEGATIVE);
    double least = LEAST_SPREAD * (is_logarithmic(noise) ? 1 : fabs(all->mean));
    return (Guess){has_centre ? own->mean : all->mean, variance > 0 ? sqrt(variance) : least};
}

double vague_enough_count(const Noise *noise) {
    return noise->family == &family_poisson ? 1
           : noise->family == &family_exponential
               ? ENOUGH_FOR_EXPONENTIAL
               : larger(ENOUGH_FOR_A_SPREAD, noise->followers + 3) + noise->family->has_lag;
}

bool vague_is_guess(const Noise *noise, const Scatter *own, const PooledScatter *pooled) {
    return own->rows == 0 || (noise_parameter_count(noise) > 1 &&
                              pooled->rows - pooled->groups < ENOUGH_FOR_A_SPREAD - 1);
}

/* A Poisson mean that is worth w observations predicts with the variance mean + mean/w. */
static double missing_weight(const Noise *noise, double count, Guess guess) {
    double enough = vague_enough_count(noise);
    if (noise->family == &family_poisson && guess.centre > 0)
        enough = smaller(enough, guess.centre / (guess.spread * guess.spread));
    return larger(LEAST_WEIGHT, enough - count);
}

static void add_row(const Noise *noise, const double *point, double weight, Evidence *evidence) {
    double row[MAX_JOINT_NORMAL], statistics[MAX_PARAMETERS];
    for (int c = 0; c <= noise->followers; c++)
        row[c] = is_logarithmic(noise) ? exp(point[c]) : point[c];
    if (evidence->count == 0)
        evidence->origin = *row;
    noise_measure(noise, row, evidence->origin, statistics);
    add_scaled(evidence->sums, weight, statistics, noise_statistic_count(noise));
    evidence->count += weight;
}

/* Two points on each axis, with the guessed means and variances and no correlation. */
static void top_up(const Noise *noise, const Guess *guesses, Evidence *evidence) {
    int k = 1 + noise->followers;
    double weight = missing_weight(noise, evidence->count, *guesses) / k, point[MAX_JOINT_NORMAL];
    bool stops_at_zero = !is_logarithmic(noise) && noise->family->support != SUPPORT_REAL;
    for (int c = 0; c < k; c++)
        point[c] = guesses[c].centre;
    for (int c = 0; c < k; c++) {
        double reach = guesses[c].spread * sqrt(k), centre = guesses[c].centre;
        double down = stops_at_zero ? smaller(reach, centre) : reach;
        double up = down > 0 ? reach * (reach / down) : 0;
        double share_up = down > 0 ? down / (down + up) : 0;
        point[c] = centre - down;
        add_row(noise, point, weight * (1 - share_up), evidence);
        point[c] = centre + up;
        add_row(noise, point, weight * share_up, evidence);
        point[c] = centre;
    }
}

/* The same two points, each after a high and a low last value, so that they show no lag. */
static bool top_up_pairs(const Noise *noise, const Guess *guesses, Arena *arena, Evidence *evidence,
                         Error *error) {
    enum { CORNERS = 4 };
    int k = 1 + noise->followers, real = evidence->pairs.count, count = real + CORNERS * k;
    double *rows = ARENA_NEW(arena, double, row_at(count, 2 * k)),
           *weights = ARENA_NEW(arena, double, count);
    if (arena->failed)
        return error_no_memory(error);
    Moments lasts[MAX_JOINT_NORMAL] = {0};
    for (int r = 0; r < real; r++) {
        double *row = rows + row_at(r, 2 * k);
        copy(row, evidence->pairs.values + row_at(r, 2 * k), 2 * k);
        weights[r] = evidence->pairs.weights[r];
        for (int c = 0; c < k; c++)
            if (!is_logarithmic(noise) || row[k + c] > 0)
                moments_add_weighted(
                    &lasts[c], is_logarithmic(noise) ? log(row[k + c]) : row[k + c], weights[r]);
    }
    double missing = missing_weight(noise, evidence->count, *guesses);
    for (int made = 0; made < CORNERS * k; made++) {
        double *row = rows + row_at(real + made, 2 * k);
        for (int c = 0; c < k; c++) {
            double reach = c == made / CORNERS ? guesses[c].spread * sqrt(k) : 0;
            row[c] = guesses[c].centre + (made & 1 ? reach : -reach);
            row[k + c] = (lasts[c].count > 0 ? lasts[c].mean : guesses[c].centre) +
                         (made & 2 ? reach : -reach);
        }
        for (int e = 0; is_logarithmic(noise) && e < 2 * k; e++)
            row[e] = exp(row[e]);
        weights[real + made] = missing / (CORNERS * k);
    }
    evidence->pairs = (Atoms){count, rows, weights};
    evidence->count += missing;
    return true;
}

bool vague_update(const Noise *noise, const Evidence *evidence, const Scatter *own,
                  const PooledScatter *pooled, Arena *arena, Posterior *posterior, Error *error) {
    int least = vague_least_count(noise);
    bool has_lag = noise->family->has_lag;
    if (pooled->rows < least)
        return FAIL(error, EBOC_BAD_INPUT,
                    "prior: vague takes its scale from the data, so %s needs at least %d "
                    "observation%s%s, but has %.0f; give more data%s",
                    noise->vague_pool, least, least > 1 ? "s" : "",
                    has_lag ? " that follow another" : "", pooled->rows,
                    has_lag ? "" : ", or a prior with numbers");
    Guess guesses[MAX_JOINT_NORMAL] = {0};
    for (int c = 0; c <= noise->followers; c++) {
        guesses[c] = guess_of(noise, &own[c].moments, &pooled[c]);
        if (guesses[c].spread == 0 && noise->family->support != SUPPORT_COUNTS)
            return FAIL(error, EBOC_BAD_INPUT,
                        "prior: vague takes its scale from the data, but those of %s are all 0; "
                        "give a prior with numbers",
                        noise[c].name);
    }
    double sums[MAX_PARAMETERS];
    copy(sums, evidence->sums, noise_statistic_count(noise));
    Evidence topped_up = *evidence;
    topped_up.sums = sums;
    if (!noise->family->has_lag)
        top_up(noise, guesses, &topped_up);
    else if (!top_up_pairs(noise, guesses, arena, &topped_up, error))
        return false;
    return noise->family->update(noise, &topped_up, arena, posterior, error);
}
