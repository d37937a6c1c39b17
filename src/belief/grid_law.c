/* The predictive law of a numerical posterior: the mixture over its grid, as a table.
 *
 * The table is uniform in v, where ξ, or the logarithm of a positive ξ, is location + scale · sinh
 * v. So it is fine in the bulk and still reaches far tails. Integration and interpolation are both
 * of fourth order. */
#include <math.h>

#include "belief/grid.h"

enum { HALF = 336, POINTS = 2 * HALF + 1 };
static const double STEP = 1.0 / 48;

/* A density in v, and its integral from each point upward. */
typedef struct {
    double density[POINTS], above[POINTS];
} Curve;

typedef struct {
    Curve probability, moment; /* that is of the distance from the table's low end */
    bool is_positive;
    double low_end;
} Table;

static double value_at(const Law *law, double v) {
    const Table *table = law->table;
    double place = law->location + law->scale * sinh(v);
    return table->is_positive ? exp(place) : place;
}

static void integrate(Curve *curve) {
    const double *f = curve->density;
    for (int i = POINTS - 2; i >= 0; i--) {
        double outer = (i > 0 ? f[i - 1] : 0) + (i + 2 < POINTS ? f[i + 2] : 0);
        double cell = STEP * (13 * (f[i] + f[i + 1]) - outer) / 24;
        curve->above[i] = curve->above[i + 1] + larger(0, cell);
    }
}

/* Hermite's cubic, since the integral's derivative is known. */
static double above(const Curve *curve, double v) {
    double place = clamp(v / STEP + HALF, (Interval){0, POINTS - 1});
    int i = smaller_int((int)place, POINTS - 2);
    double t = place - i, s = 1 - t;
    return s * s * ((1 + 2 * t) * curve->above[i] - t * STEP * curve->density[i]) +
           t * t * ((1 + 2 * s) * curve->above[i + 1] + s * STEP * curve->density[i + 1]);
}

typedef struct {
    const Curve *curve;
    double wanted;
} Search;

static double surplus(double v, void *context) {
    const Search *search = context;
    return above(search->curve, v) - search->wanted;
}

static double table_quantile(const Law *law, double p) {
    const Table *table = law->table;
    Search search = {&table->probability, (1 - p) * table->probability.above[0]};
    double v = find_root(surplus, &search, (Interval){-HALF * STEP, HALF * STEP}, 1e-12);
    return value_at(law, v);
}

static double table_excess(const Law *law, double z) {
    const Table *table = law->table;
    if (z <= table->low_end)
        return law->mean - z;
    double v = asinh(((table->is_positive ? log(z) : z) - law->location) / law->scale);
    return (above(&table->moment, v) - (z - table->low_end) * above(&table->probability, v)) /
           table->probability.above[0];
}

static void tabulate(const Noise *noise, const Grid *grid, const Law *law, Table *table) {
    double origin = value_at(law, 0), eta[GRID_NODES][3];
    int count = 0;
    for (int node = 0; node < GRID_NODES; node++) {
        if (grid->weights[node] < 1e-12)
            continue;
        noise->family->natural(noise, grid->theta[node], origin, eta[count]);
        eta[count++][0] += log(grid->weights[node]);
    }
    for (int i = 0; i < POINTS; i++) {
        double v = (i - HALF) * STEP, value = value_at(law, v);
        double t[2], density = 0;
        if (table->is_positive && !(value > 1e-300 && value < 1e100))
            continue;
        noise->family->measure(noise, value, origin, t);
        for (int k = 0; k < count; k++) {
            double exponent = eta[k][0] + eta[k][1] * t[0] + eta[k][2] * t[1];
            if (exponent > -60)
                density += exp(exponent);
        }
        table->probability.density[i] = density * law->scale * cosh(v);
        table->moment.density[i] = table->probability.density[i] * (value - table->low_end);
    }
    integrate(&table->probability);
    integrate(&table->moment);
}

/* A vague posterior is a long, bent ridge, which its mean can lie far from. Its peak cannot. */
static void find_typical(const Noise *noise, const Posterior *posterior, double *theta) {
    const Grid *grid = posterior->grid;
    int heaviest = 0;
    for (int node = 0; node < GRID_NODES; node++)
        if (grid->weights[node] > grid->weights[heaviest])
            heaviest = node;
    for (int i = 0; i < 2; i++)
        theta[i] = noise->vague_pool || noise->family->log_prior
                       ? grid->theta[heaviest][i]
                       : posterior->parameters[row_at(i, 2)];
}

bool grid_predict(const Noise *noise, const Posterior *posterior, Arena *arena, Law *law,
                  Error *error) {
    static const LawKind kind = {.quantile = table_quantile, .excess = table_excess};
    Table *table = ARENA_NEW(arena, Table, 1);
    if (!table)
        return error_no_memory(error);
    Law typical;
    double theta[2];
    find_typical(noise, posterior, theta);
    if (!noise->family->law(noise, theta, arena, &typical, error))
        return false;
    table->is_positive = noise->family->support == SUPPORT_POSITIVE;
    *law = (Law){&kind, .location = typical.mean, .scale = typical.scale, .table = table};
    if (table->is_positive) {
        law->location = log(typical.mean);
        law->scale = smaller(1, log(law_quantile(&typical, 0.85) / law_quantile(&typical, 0.5)));
    } else {
        table->low_end = value_at(law, -HALF * STEP);
    }
    tabulate(noise, posterior->grid, law, table);
    if (!(fabs(table->probability.above[0] - 1) < 1e-2))
        return FAIL(error, EBOC_BAD_INPUT,
                    "the predictive distribution of %s is too spread out to integrate; narrow the "
                    "prior's ranges, or give more observations",
                    noise->name);
    law->mean = table->low_end + table->moment.above[0] / table->probability.above[0];
    return true;
}
