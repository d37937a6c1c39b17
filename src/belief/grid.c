/* Gauss–Legendre nodes that follow the posterior as it narrows. The outer parameter gets a window
 * around the peak of its profile. At each of its nodes the inner one gets a window of its own, so
 * the grid bends along the ridge that ties the two. A positive parameter is integrated in its
 * logarithm, where the posterior is nearer to normal. A lone parameter's window is cut into panels.
 */
#include "belief/grid.h"

#include <gsl/gsl_integration.h>
#include <math.h>

/* A window ends where the density has fallen by e^−20: about 6.3 standard deviations out. */
static const double DROP = 20;

enum { GOLDEN_STEPS = 56 };

typedef struct {
    const Noise *noise;
    const Evidence *evidence;
    bool with_prior; /* a density in the coordinates, not the bare likelihood */
    int size, outer, inner;
    bool is_logarithm[2];
    Interval ranges[2];
    double point[2];
} Surface;

static Surface surface_of(const Noise *noise, const Evidence *evidence, bool with_prior) {
    const Family *family = noise->family;
    int size = noise_parameter_count(noise) == 1 ? 1 : 2;
    Surface surface = {noise,
                       evidence,
                       with_prior,
                       size,
                       .outer = family->outer,
                       .inner = size - 1 - family->outer};
    double ranges[4];
    if (family->search_ranges)
        family->search_ranges(noise, evidence, ranges);
    else if (noise->vague_pool)
        family->vague_ranges(evidence, ranges);
    else
        copy(ranges, noise->prior, 4);
    if (family->is_overdispersed)
        ranges[1] = smaller(ranges[1], ranges[3] * ranges[3]);
    for (int i = 0; i < size; i++) {
        Interval range = {ranges[row_at(i, 2)], ranges[row_at(i, 2) + 1]};
        double least = family->truth_keys[i].limits.low;
        surface.is_logarithm[i] = least >= 0;
        if (range.low <= least && !noise->vague_pool)
            range.low = larger(least, 1e-9 * range.high);
        surface.ranges[i] = least >= 0 ? (Interval){log(range.low), log(range.high)} : range;
    }
    return surface;
}

static void theta_at_point(const Surface *surface, double *theta) {
    for (int i = 0; i < surface->size; i++)
        theta[i] = surface->is_logarithm[i] ? exp(surface->point[i]) : surface->point[i];
}

static double along_inner(double coordinate, void *context) {
    Surface *surface = context;
    double theta[2];
    surface->point[surface->inner] = coordinate;
    theta_at_point(surface, theta);
    const Noise *noise = surface->noise;
    double height = noise_log_likelihood(noise, theta, surface->evidence);
    if (surface->with_prior && noise->family->log_prior)
        return height + noise->family->log_prior(noise, theta);
    for (int i = 0; i < 2; i++)
        if (surface->with_prior && !noise->vague_pool && surface->is_logarithm[i])
            height += surface->point[i];
    return height;
}

/* At the point's outer coordinate. */
static Interval inner_range(const Surface *surface) {
    Interval range = surface->ranges[surface->inner];
    if (surface->noise->family->is_overdispersed)
        range.low = clamp(surface->point[surface->outer] / 2, range);
    return range;
}

/* Leaves the point on the ridge. */
static double along_ridge(double coordinate, void *context) {
    Surface *surface = context;
    if (surface->size == 1)
        return along_inner(coordinate, surface);
    surface->point[surface->outer] = coordinate;
    Interval range = inner_range(surface);
    return along_inner(find_maximum(along_inner, surface, range, GOLDEN_STEPS), surface);
}

/* Where the height falls to `level` between the peak and an end, or that end. */
static double edge(RealFunction *height, Surface *surface, double level, double peak, double end) {
    while (fabs(end - peak) > 1e-13 * fabs(peak) && height((peak + end) / 2, surface) < level)
        end = (peak + end) / 2;
    double inside = (peak + end) / 2;
    for (int step = 0; step < 5; step++) {
        double middle = (inside + end) / 2;
        *(height(middle, surface) < level ? &end : &inside) = middle;
    }
    return end;
}

static Interval window(RealFunction *height, Surface *surface, Interval range) {
    double peak = find_maximum(height, surface, range, GOLDEN_STEPS);
    double level = height(peak, surface) - DROP;
    return (Interval){edge(height, surface, level, peak, range.low),
                      edge(height, surface, level, peak, range.high)};
}

void grid_fit(const Noise *noise, const Evidence *evidence, double *theta) {
    Surface surface = surface_of(noise, evidence, false);
    Interval range = surface.ranges[surface.outer];
    along_ridge(find_maximum(along_ridge, &surface, range, GOLDEN_STEPS), &surface);
    theta_at_point(&surface, theta);
}

static void place_nodes(Surface *surface, const gsl_integration_glfixed_table *rule, Grid *grid) {
    Interval outer = window(along_ridge, surface, surface->ranges[surface->outer]);
    for (size_t i = 0; i < GRID_SIDE; i++) {
        double outer_weight = 1, inner_weight, coordinate;
        double panel = (outer.high - outer.low) / GRID_SIDE, start = outer.low + (double)i * panel;
        Interval inner = {start, start + panel};
        if (surface->size == 2) {
            gsl_integration_glfixed_point(outer.low, outer.high, i, &surface->point[surface->outer],
                                          &outer_weight, rule);
            inner = window(along_inner, surface, inner_range(surface));
        }
        for (size_t j = 0; j < GRID_SIDE; j++) {
            size_t node = i * GRID_SIDE + j;
            gsl_integration_glfixed_point(inner.low, inner.high, j, &coordinate, &inner_weight,
                                          rule);
            grid->weights[node] =
                along_inner(coordinate, surface) + log(outer_weight * inner_weight);
            theta_at_point(surface, grid->theta[node]);
        }
    }
    weights_from_logs(grid->weights, GRID_NODES);
}

bool grid_update(const Noise *noise, const Evidence *evidence, Arena *arena, Posterior *posterior,
                 Error *error) {
    Grid *grid = ARENA_NEW(arena, Grid, 1);
    gsl_integration_glfixed_table *rule =
        grid ? gsl_integration_glfixed_table_alloc(GRID_SIDE) : NULL;
    if (!rule)
        return error_no_memory(error);
    Surface surface = surface_of(noise, evidence, true);
    place_nodes(&surface, rule, grid);
    gsl_integration_glfixed_table_free(rule);
    if (!all_finite(grid->weights, GRID_NODES))
        return FAIL(error, EBOC_NUMERICAL_FAILURE,
                    "the data of %s are impossible everywhere in the prior's ranges", noise->name);

    posterior->grid = grid;
    for (int i = 0; i < surface.size; i++) {
        double mean = 0, variance = 0;
        for (int node = 0; node < GRID_NODES; node++)
            mean += grid->weights[node] * grid->theta[node][i];
        for (int node = 0; node < GRID_NODES; node++)
            variance += grid->weights[node] * pow(grid->theta[node][i] - mean, 2);
        copy(posterior->parameters + row_at(i, 2), (double[]){mean, sqrt(variance)}, 2);
    }
    return true;
}

void grid_draw(const Noise *noise, const Posterior *posterior, Random *random, double *theta) {
    const Grid *grid = posterior->grid;
    copy(theta, grid->theta[random_choice(random, grid->weights, GRID_NODES)],
         noise_parameter_count(noise));
}
