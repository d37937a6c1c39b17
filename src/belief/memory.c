#include "belief/memory.h"

#include <gsl/gsl_sf_erf.h>
#include <math.h>

/* A half-life of fewer observations would leave too little weight for a predictive variance. The
 * score is flat enough for candidates this far apart. */
static const double LEAST_HALF_LIFE = 3, HALF_LIFE_RATIO = M_SQRT2;

/* Further rows, from longer ago, would take time and hardly change the choice. */
enum { MOST_SCORED_ROWS = 10000 };

/* With censored values the errors' deviation is found by rounds of EM. */
enum { DEVIATION_ROUNDS = 4 };

typedef struct {
    const Noise *noise;
    const Doubles *const *groups;
    int count;
} Past;

typedef struct {
    double exact, squares; /* the exact values' count, and their squared errors */
    double censored, expected,
        tails; /* the others' count, expected squared errors and log-chances */
} Errors;

static const double *first_scored(const Past *past, int group) {
    size_t most = row_at(1 + MOST_SCORED_ROWS / past->count, memory_width(past->noise));
    const Doubles *kept = past->groups[group];
    return kept->count > most ? kept->items + (kept->count - most) : kept->items;
}

/* A positive noise is forecast in its logarithm. A count tells of θ in proportion to its factor. A
 * censored value is replaced by its expectation, given the forecast and this deviation. */
static void add_errors(const Past *past, int group, int component, double half_life, double sd,
                       Errors *errors) {
    Support support = past->noise->family->support;
    const Doubles *kept = past->groups[group];
    double level = 0, weight = 0, step = 0;
    for (const double *row = first_scored(past, group); row && row < kept->items + kept->count;
         row += memory_width(past->noise)) {
        double value = row[KEPT_VALUES + component] / row[KEPT_FACTOR];
        double own = support == SUPPORT_COUNTS ? row[KEPT_FACTOR] : 1;
        double error = ((support == SUPPORT_POSITIVE ? log(value) : value) - level) * sqrt(own);
        if (weight > 0 && row[KEPT_IS_CENSORED] != 0 && sd > 0) {
            double score = error / sd, hazard = gsl_sf_hazard(score);
            errors->censored++;
            errors->expected += sd * sd * (1 + score * hazard);
            errors->tails += gsl_sf_log_erfc(score / M_SQRT2);
            error = sd * hazard;
        } else if (weight > 0) {
            errors->exact++;
            errors->squares += error * error;
        }
        weight = weight * exp2((step - row[KEPT_STEP]) / half_life) + own;
        level += error * sqrt(own) / weight;
        step = row[KEPT_STEP];
    }
}

static double score_component(const Past *past, int component, double half_life) {
    double sd = 0;
    for (int round = 0;; round++) {
        Errors errors = {0};
        for (int g = 0; g < past->count; g++)
            add_errors(past, g, component, half_life, sd, &errors);
        if (round == DEVIATION_ROUNDS || (round > 0 && errors.censored == 0))
            return errors.tails - errors.exact * log(sd) - errors.squares / (2 * sd * sd);
        sd = sqrt((errors.squares + errors.expected) / (errors.exact + errors.censored));
        if (!(sd > 0))
            return 0;
    }
}

static double score(const Past *past, double half_life) {
    double sum = 0;
    for (int c = 0; c <= past->noise->followers; c++)
        sum += score_component(past, c, half_life);
    return sum;
}

double memory_choose(const Noise *noise, const Doubles *const *groups, int count) {
    Past past = {noise, groups, count};
    double span = 0, best = INFINITY, top = score(&past, INFINITY);
    for (int g = 0; g < count; g++)
        if (groups[g]->count > 0)
            span = larger(
                span, groups[g]->items[groups[g]->count - (size_t)memory_width(noise) + KEPT_STEP] -
                          first_scored(&past, g)[KEPT_STEP]);
    for (int k = 0;; k++) {
        double half_life = round(LEAST_HALF_LIFE * count * pow(HALF_LIFE_RATIO, k));
        if (half_life > span)
            return best;
        double own = score(&past, half_life);
        best = own > top ? half_life : best;
        top = larger(own, top);
    }
}
