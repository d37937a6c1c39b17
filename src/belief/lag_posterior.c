#include "belief/lag_posterior.h"

#include <float.h>
#include <gsl/gsl_randist.h>
#include <math.h>

#include "base/estimate.h"
#include "base/statistics.h"

/* A table ends where the density has fallen by e^−20. Its peak is found to 1e-8. */
static const double DROP = 20;
enum { GOLDEN_STEPS = 40 };

enum { MOST_ENTRIES = MAX_LAGGED_COMPONENTS * MAX_LAGGED_COMPONENTS };

/* One component of the pairs. */
typedef struct {
    Atoms pairs;
    int size, index;
    bool is_logarithmic;
    double typical, most_squares;
} Column;

static double last_at(const Column *column, int row) {
    return column->pairs.values[row_at(row, 2 * column->size) + column->size + column->index];
}

/* Writes how fast it falls with t. */
static double residual(const Column *column, int row, double t, double *slope) {
    double value = column->pairs.values[row_at(row, 2 * column->size) + column->index];
    *slope = last_at(column, row) - column->typical;
    if (!column->is_logarithmic)
        return value - t * *slope;
    double forecast = (1 - t) + t * (last_at(column, row) / column->typical);
    *slope /= column->typical * forecast;
    return log(value / forecast);
}

static LagFit fit_at(const Column *column, double t) {
    Moments moments = {0};
    double slope;
    for (int row = 0; row < column->pairs.count; row++)
        moments_add_weighted(&moments, residual(column, row, t, &slope),
                             column->pairs.weights[row]);
    return (LagFit){t, moments.mean, moments.squares};
}

/* What the residuals' squares at t leave of the most that matter. */
static double slack_at(double t, void *context) {
    const Column *column = context;
    return column->most_squares - fit_at(column, t).squares;
}

static double regress(const Column *column) {
    double level = fit_at(column, 0).level, products = 0, squares = 0, slope;
    for (int row = 0; row < column->pairs.count; row++) {
        double rest = residual(column, row, 0, &slope) - level;
        products += column->pairs.weights[row] * rest * slope;
        squares += column->pairs.weights[row] * slope * slope;
    }
    return squares > 0 ? products / squares : 0;
}

static Column column_of(const Noise *noise, Atoms pairs, int index) {
    Column column = {pairs, 1 + noise->followers, index,
                     .is_logarithmic = noise->family->support == SUPPORT_POSITIVE};
    Moments lasts = {0};
    for (int row = 0; row < pairs.count; row++)
        moments_add_weighted(&lasts, last_at(&column, row), pairs.weights[row]);
    column.typical = lasts.mean;
    return column;
}

static LagFit best_fit(Column *column) {
    return fit_at(column, column->is_logarithmic
                              ? find_maximum(slack_at, column, (Interval){0, 1}, GOLDEN_STEPS)
                              : regress(column));
}

static double find_edge(Column *column, double peak, double end) {
    double edge =
        find_root(slack_at, column, (Interval){smaller(peak, end), larger(peak, end)}, 1e-9);
    return isnan(edge) ? end : edge;
}

static void tabulate(Column *column, double count, LagComponent *component) {
    LagFit best = component->best;
    column->most_squares = best.squares * exp(2 * DROP / (count - 1));
    double low = find_edge(column, best.t, 0), high = find_edge(column, best.t, 1), before = 0;
    for (int edge = 0; edge <= LAG_CELLS; edge++) {
        component->fits[edge] = fit_at(column, low + (high - low) * edge / LAG_CELLS);
        double density = pow(component->fits[edge].squares / best.squares, -(count - 1) / 2);
        component->cumulative[edge] =
            edge == 0 ? 0 : component->cumulative[edge - 1] + before + density;
        before = density;
    }
    for (int edge = 0; edge <= LAG_CELLS; edge++)
        component->cumulative[edge] /= component->cumulative[LAG_CELLS];
}

LagFit lag_at_score(const LagComponent *component, double score) {
    double p = standard_normal_probability(score);
    int cell = count_below(component->cumulative + 1, LAG_CELLS - 1, p);
    const double *edges = component->cumulative + cell;
    const LagFit *low = &component->fits[cell], *high = low + 1;
    double share = edges[1] > edges[0] ? (p - edges[0]) / (edges[1] - edges[0]) : 0;
    return (LagFit){low->t + share * (high->t - low->t),
                    low->level + share * (high->level - low->level),
                    low->squares + share * (high->squares - low->squares)};
}

void lag_coefficients(LagFit fit, double typical, bool is_logarithmic, double *a, double *b) {
    *a = is_logarithmic ? exp(fit.level) * (1 - fit.t) : fit.level - fit.t * typical;
    *b = is_logarithmic ? exp(fit.level) * fit.t / typical : fit.t;
}

/* The sums of products about their means: of the residuals, and of their slopes in t. */
static void sum_products(const Column *columns, const LagFit *fits, double *of_residuals,
                         double *of_slopes) {
    int k = columns->size;
    double count = 0, mean_slopes[MAX_LAGGED_COMPONENTS] = {0};
    fill(of_residuals, 0, row_at(k, k));
    fill(of_slopes, 0, row_at(k, k));
    for (int row = 0; row < columns->pairs.count; row++) {
        double weight = columns->pairs.weights[row], rests[MAX_LAGGED_COMPONENTS],
               slopes[MAX_LAGGED_COMPONENTS];
        for (int c = 0; c < k; c++) {
            rests[c] = residual(&columns[c], row, fits[c].t, &slopes[c]) - fits[c].level;
            slopes[c] -= mean_slopes[c];
            mean_slopes[c] += slopes[c] * weight / (count + weight);
        }
        for (int c = 0; c < k; c++) {
            add_scaled(of_residuals + row_at(c, k), weight * rests[c], rests, k);
            add_scaled(of_slopes + row_at(c, k), weight * count / (count + weight) * slopes[c],
                       slopes, k);
        }
        count += weight;
    }
}

static void fit_columns(const Noise *noise, Atoms pairs, Column *columns, LagFit *fits,
                        double *of_residuals, double *of_slopes) {
    for (int c = 0; c <= noise->followers; c++) {
        columns[c] = column_of(noise, pairs, c);
        fits[c] = best_fit(&columns[c]);
    }
    sum_products(columns, fits, of_residuals, of_slopes);
}

void lag_fit(const Noise *noise, const Evidence *evidence, double *theta) {
    int k = 1 + noise->followers;
    Column columns[MAX_LAGGED_COMPONENTS] = {0};
    LagFit fits[MAX_LAGGED_COMPONENTS] = {0};
    double *covariance = theta + row_at(2, k), of_slopes[MOST_ENTRIES];
    fit_columns(noise, evidence->pairs, columns, fits, covariance, of_slopes);
    for (int c = 0; c < k; c++)
        lag_coefficients(fits[c], columns[c].typical, columns[c].is_logarithmic, &theta[c],
                         &theta[k + c]);
    for (int e = 0; e < k * k; e++)
        covariance[e] /= evidence->count;
}

static double correlation(const double *products, int size, int entry) {
    return products[entry] / sqrt(products[row_at(entry / size, size + 1)]) /
           sqrt(products[row_at(entry % size, size + 1)]);
}

/* A normal noise has its least squares, and a lognormal one the median of t. The deviation of b is
 * half the width of its central 68%, or for the normal noise, its standard error. */
static void summarise(const LagPosterior *posterior, int c, double *summary) {
    const LagComponent *component = &posterior->components[c];
    LagFit fit = posterior->is_logarithmic ? lag_at_score(component, 0) : component->best;
    lag_coefficients(fit, component->typical, posterior->is_logarithmic, &summary[LAG_MEAN],
                     &summary[LAG_COEFFICIENT]);
    summary[LAG_DEVIATION] = sqrt(fit.squares / (posterior->count - 2));
    summary[LAG_COEFFICIENT_SD] = summary[LAG_DEVIATION] / sqrt(component->leverage);
    if (!posterior->is_logarithmic)
        return;
    double a, low, high;
    lag_coefficients(lag_at_score(component, -1), component->typical, true, &a, &low);
    lag_coefficients(lag_at_score(component, 1), component->typical, true, &a, &high);
    summary[LAG_COEFFICIENT_SD] =
        hypot((high - low) / 2,
              summary[LAG_COEFFICIENT] * summary[LAG_DEVIATION] / sqrt(posterior->count));
}

bool lag_update(const Noise *noise, const Evidence *evidence, Arena *arena, Posterior *posterior,
                Error *error) {
    int k = 1 + noise->followers;
    LagPosterior own = {k,
                        noise->family->support == SUPPORT_POSITIVE,
                        evidence->count,
                        ARENA_NEW(arena, LagComponent, k),
                        ARENA_NEW(arena, double, row_at(k, k)),
                        ARENA_NEW(arena, double, row_at(k, k))};
    posterior->detail = arena_copy(arena, &own, 1, sizeof own);
    if (arena->failed)
        return error_no_memory(error);
    Column columns[MAX_LAGGED_COMPONENTS] = {0};
    LagFit fits[MAX_LAGGED_COMPONENTS] = {0};
    double of_residuals[MOST_ENTRIES] = {0}, of_slopes[MOST_ENTRIES] = {0};
    fit_columns(noise, evidence->pairs, columns, fits, of_residuals, of_slopes);
    for (int e = 0; e < k * k; e++) {
        own.correlations[e] = correlation(of_residuals, k, e);
        own.lag_correlations[e] = own.correlations[e] * correlation(of_slopes, k, e);
    }
    for (int c = 0; c < k; c++) {
        own.components[c] =
            (LagComponent){columns[c].typical, fits[c], .leverage = of_slopes[row_at(c, k + 1)]};
        if (own.is_logarithmic)
            tabulate(&columns[c], own.count, &own.components[c]);
        summarise(&own, c, posterior->parameters + row_at(c, LAG_SUMMARIES));
    }
    return (all_finite(posterior->parameters, k * LAG_SUMMARIES) &&
            all_finite(own.lag_correlations, k * k)) ||
           FAIL(error, EBOC_NUMERICAL_FAILURE,
                "the values of %s differ too much or too little in size to learn a lag from",
                noise->name);
}

static void draw_fits(const LagPosterior *posterior, Random *random, LagFit *fits) {
    int k = posterior->size;
    double root[MOST_ENTRIES], scratch[MAX_LAGGED_COMPONENTS], scores[MAX_LAGGED_COMPONENTS] = {0};
    copy(root, posterior->lag_correlations, k * k);
    cholesky_rows(root, k, scratch);
    for (int c = 0; c < k; c++)
        add_scaled(scores, gsl_ran_ugaussian(&random->gsl), root + row_at(c, k), k);
    double chi_square = larger(DBL_MIN, gsl_ran_chisq(&random->gsl, posterior->count - 2));
    for (int c = 0; c < k; c++) {
        const LagComponent *component = &posterior->components[c];
        LagFit best = component->best;
        double offset = scores[c] * sqrt(best.squares / chi_square / component->leverage);
        fits[c] = posterior->is_logarithmic
                      ? lag_at_score(component, scores[c])
                      : (LagFit){best.t + offset, best.level,
                                 best.squares + component->leverage * offset * offset};
    }
}

/* First t, and then the levels and the covariance from the joint normal family's posterior. */
void lag_draw(const Noise *noise, const Posterior *posterior, Random *random, double *theta) {
    const LagPosterior *own = posterior->detail;
    int k = own->size;
    LagFit fits[MAX_LAGGED_COMPONENTS] = {0};
    double given[MAX_LAGGED_COMPONENTS + 2 + MOST_ENTRIES], *levels = theta + k;
    draw_fits(own, random, fits);
    for (int c = 0; c < k; c++)
        given[c] = fits[c].level;
    given[k] = own->count;
    given[k + 1] = (own->count - 1) / 2;
    for (int e = 0; e < k * k; e++)
        given[k + 2 + e] =
            own->correlations[e] * sqrt(fits[e / k].squares) * sqrt(fits[e % k].squares) / 2;
    family_joint_normal.draw(noise, &(Posterior){.parameters = given}, random, levels);
    for (int c = 0; c < k; c++) {
        fits[c].level = levels[c];
        lag_coefficients(fits[c], own->components[c].typical, own->is_logarithmic, &theta[c],
                         &theta[k + c]);
    }
}
