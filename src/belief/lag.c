/* The laws of A and B. The first k coordinates are the step's own shocks, and under a posterior, k
 * more draw the coefficients. As for the joint lognormal family, a lognormal noise predicts its
 * logarithm by the normal law with the variance of Student's, whose exponential would have no mean.
 */
#include "belief/lag.h"

#include <float.h>
#include <math.h>

#include "base/statistics.h"
#include "belief/joint_law.h"

/* The trapezoid rule in t's normal score, at this step, integrates a marginal to about four digits.
 */
enum { MIXED_LAWS = 41 };
static const double SCORE_STEP = 0.25;

typedef struct {
    double count;
    LagComponent components[];
} Predictive;

static bool is_logarithmic(const Noise *noise) {
    return noise->family->support == SUPPORT_POSITIVE;
}

double lag_remove(const Noise *noise, const double *theta, int component, double value,
                  double last) {
    double carried = theta[1 + noise->followers + component] * last;
    return is_logarithmic(noise) ? value / (theta[component] + carried) : value - carried;
}

/* ---- The marginals ---- */

static double shock_sd(const Predictive *predictive, LagFit fit) {
    return sqrt(fit.squares * (1 + 1 / predictive->count) / (predictive->count - 3));
}

typedef struct {
    Law laws[MIXED_LAWS]; /* lognormal */
    double weights[MIXED_LAWS];
} Mixture;

typedef struct {
    const Mixture *mixture;
    double p;
} MixtureLevel;

static double mixture_surplus(double logarithm, void *context) {
    const MixtureLevel *level = context;
    double side = level->p < 0.5 ? 1 : -1, tail = 0;
    for (int m = 0; m < MIXED_LAWS; m++) {
        const Law *law = &level->mixture->laws[m];
        tail += level->mixture->weights[m] *
                standard_normal_probability(side * (logarithm - law->location) / law->scale);
    }
    return tail - smaller(level->p, 1 - level->p);
}

static double mixture_quantile(const Law *law, double p) {
    const Mixture *mixture = law->table;
    Interval range = {INFINITY, -INFINITY};
    double score = standard_normal_quantile(p);
    for (const Law *own = mixture->laws; own < mixture->laws + MIXED_LAWS; own++)
        range = (Interval){smaller(range.low, own->location + own->scale * (score - 1)),
                           larger(range.high, own->location + own->scale * (score + 1))};
    return exp(find_root(mixture_surplus, &(MixtureLevel){mixture, p}, range, 1e-12));
}

static double mixture_excess(const Law *law, double z) {
    const Mixture *mixture = law->table;
    double sum = 0;
    for (int m = 0; m < MIXED_LAWS; m++)
        sum += mixture->weights[m] * law_excess(&mixture->laws[m], z);
    return sum;
}

static bool mix(const Predictive *predictive, int c, double of_a, double of_b, Arena *arena,
                Law *law, Error *error) {
    static const LawKind kind = {.quantile = mixture_quantile, .excess = mixture_excess};
    Mixture *mixture = ARENA_NEW(arena, Mixture, 1);
    if (!mixture)
        return error_no_memory(error);
    for (int m = 0; m < MIXED_LAWS; m++) {
        double score = SCORE_STEP * (m - (MIXED_LAWS - 1) / 2.0), a, b;
        LagFit fit = lag_at_score(&predictive->components[c], score);
        lag_coefficients(fit, predictive->components[c].typical, true, &a, &b);
        double theta[] = {log(larger(DBL_MIN, of_a * a + of_b * b)), shock_sd(predictive, fit)};
        mixture->weights[m] = -score * score / 2;
        if (!family_lognormal.law(NULL, theta, arena, &mixture->laws[m], error))
            return false;
    }
    weights_from_logs(mixture->weights, MIXED_LAWS);
    *law = (Law){&kind, .table = mixture};
    law->mean = mixture_excess(law, 0);
    return true;
}

/* The law of of_a · A + of_b · B, for one component. */
static bool combine(const JointLaw *joint, int c, double of_a, double of_b, Arena *arena, Law *law,
                    Error *error) {
    int k = joint->dimension / 2;
    if (joint->bend)
        return mix(joint->table, c, of_a, of_b, arena, law, error);
    double squares = 0, a = joint->location[c], b = joint->location[k + c];
    for (int d = 0; d < joint->coordinate_count; d++) {
        const double *direction = joint->directions + row_at(d, 2 * k);
        squares += pow(joint->is_logarithmic ? direction[c]
                                             : of_a * direction[c] + of_b * direction[k + c],
                       2);
    }
    if (!joint->is_logarithmic)
        return normal_law_or_student(NULL, of_a * a + of_b * b, sqrt(squares), joint->freedom,
                                     arena, law, error);
    double median = of_a * exp(a) + of_b * exp(b);
    return median > 0 && squares > 0
               ? family_lognormal.law(NULL, (double[]){log(median), sqrt(squares)}, arena, law,
                                      error)
               : law_from_point(median, arena, law, error);
}

bool lag_law_given(const Law *law, double last, Arena *arena, Law *given, Error *error) {
    return combine(law->joint, law->component, 1, last, arena, given, error);
}

/* ---- The joint laws ---- */

/* One that is being made, whose numbers start as 0. */
typedef struct {
    JointLaw joint;
    double *location, *directions;
} Draft;

static bool start_draft(int k, int coordinates, Arena *arena, Draft *draft, Error *error) {
    draft->location = ARENA_NEW(arena, double, row_at(2, k));
    draft->directions = ARENA_NEW(arena, double, row_at(coordinates, 2 * k));
    draft->joint = (JointLaw){.dimension = 2 * k,
                              .coordinate_count = coordinates,
                              .location = draft->location,
                              .directions = draft->directions};
    return !arena->failed || error_no_memory(error);
}

/* Gives k coordinates, from `first` on, this covariance in the k columns from `column` on. */
static void set_covariance(Draft *draft, int first, int column, const double *covariance) {
    int k = draft->joint.dimension / 2;
    double root[MAX_LAGGED_COMPONENTS * MAX_LAGGED_COMPONENTS], scratch[MAX_LAGGED_COMPONENTS];
    for (int e = 0; e < k * k; e++)
        root[e] = (covariance[e] + covariance[e % k * k + e / k]) / 2;
    cholesky_rows(root, k, scratch);
    for (int d = 0; d < k; d++)
        copy(draft->directions + row_at(first + d, 2 * k) + column, root + row_at(d, k), k);
}

static bool finish_draft(Draft *draft, Arena *arena, Law *law, Error *error) {
    JointLaw *joint = &draft->joint;
    int k = joint->dimension / 2;
    Law *marginals = ARENA_NEW(arena, Law, 2 * k),
        *coordinates = ARENA_NEW(arena, Law, joint->coordinate_count);
    bool ok = !arena->failed || error_no_memory(error);
    for (int d = 0; ok && d < joint->coordinate_count; d++)
        ok = normal_law_or_student(NULL, 0, 1, joint->freedom > 0 ? joint->freedom + d : 0, arena,
                                   &coordinates[d], error);
    for (int c = 0; ok && c < 2 * k; c++)
        ok = combine(joint, c % k, c < k, c >= k, arena, &marginals[c], error);
    joint->coordinates = coordinates;
    return ok && law_from_joint(*joint, marginals, arena, law, error);
}

static bool law_at(const Noise *noise, const double *theta, Arena *arena, Law *law, Error *error) {
    int k = 1 + noise->followers;
    Draft draft;
    if (!start_draft(k, k, arena, &draft, error))
        return false;
    draft.joint.is_logarithmic = is_logarithmic(noise);
    for (int c = 0; c < 2 * k; c++)
        draft.location[c] = is_logarithmic(noise) ? log(larger(0, theta[c])) : theta[c];
    for (int column = 0; column <= (is_logarithmic(noise) ? k : 0); column += k)
        set_covariance(&draft, 0, column, theta + row_at(2, k));
    return finish_draft(&draft, arena, law, error);
}

/* Student's law. A change in b leaves the forecast at the typical last value as it is. */
static void predict_normal(const LagPosterior *posterior, Draft *draft) {
    int k = posterior->size;
    double freedom = draft->joint.freedom = posterior->count - 2;
    for (int c = 0; c < k; c++) {
        const LagComponent *component = &posterior->components[c];
        double sd = sqrt(component->best.squares / freedom);
        lag_coefficients(component->best, component->typical, false, &draft->location[c],
                         &draft->location[k + c]);
        for (int d = 0; d < 2 * k; d++) {
            double *direction = draft->directions + row_at(d, 2 * k);
            direction[k + c] *= sd / sqrt(component->leverage);
            direction[c] = direction[c] * sd * sqrt(1 + 1 / posterior->count) -
                           component->typical * direction[k + c];
        }
    }
}

/* From the normal scores of the shocks and of t. */
static void bend_scores(const JointLaw *joint, double *row) {
    const Predictive *predictive = joint->table;
    int k = joint->dimension / 2;
    for (int c = 0; c < k; c++) {
        LagFit fit = lag_at_score(&predictive->components[c], row[k + c]);
        fit.level += shock_sd(predictive, fit) * row[c];
        lag_coefficients(fit, predictive->components[c].typical, true, &row[c], &row[k + c]);
    }
}

static bool predict_lognormal(const LagPosterior *posterior, Draft *draft, Arena *arena,
                              Error *error) {
    size_t bytes = (size_t)posterior->size * sizeof *posterior->components;
    Predictive *predictive = arena_alloc(arena, 1, sizeof *predictive + bytes);
    if (!predictive)
        return error_no_memory(error);
    predictive->count = posterior->count;
    memcpy(predictive->components, posterior->components, bytes);
    draft->joint.bend = bend_scores;
    draft->joint.table = predictive;
    return true;
}

static bool predict(const Noise *noise, const Posterior *posterior, Arena *arena, Law *law,
                    Error *error) {
    const LagPosterior *own = posterior->detail;
    int k = own->size;
    Draft draft;
    if (!start_draft(k, 2 * k, arena, &draft, error))
        return false;
    set_covariance(&draft, 0, 0, own->correlations);
    set_covariance(&draft, k, k, own->lag_correlations);
    if (!is_logarithmic(noise))
        predict_normal(own, &draft);
    else if (!predict_lognormal(own, &draft, arena, error))
        return false;
    return finish_draft(&draft, arena, law, error);
}

#define LAGGED_FAMILY(its_name, its_support)                                                       \
    {                                                                                              \
        .name = (its_name), .support = (its_support), .has_lag = true, .fit = lag_fit,             \
        .law = law_at, .update = lag_update, .predict = predict, .draw = lag_draw                  \
    }

const Family family_lagged_normal = LAGGED_FAMILY("normal", SUPPORT_REAL);
const Family family_lagged_lognormal = LAGGED_FAMILY("lognormal", SUPPORT_POSITIVE);
