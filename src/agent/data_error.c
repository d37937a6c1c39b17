#include "agent/data_error.h"

#include <stdlib.h>

#include "agent/gradient.h"
#include "agent/runaway.h"
#include "belief/limit.h"

/* Draws from the posterior. They place a 2.5% quantile to within 0.03 deviations, and this many on
 * each side of it are averaged. */
enum { POSTERIOR_DRAWS = 8192, QUANTILE_NEIGHBOURS = 48 };

/* The solve at the posterior's centre gives the gradient. Those at the ends need only be this share
 * of the deviation from their optimum, and start warm. */
static const double CENTRE_TOLERANCE = 5e-4, END_SHARE = 0.02, LOOSEST_TOLERANCE = 0.01;
enum { DATA_ERROR_ITERATIONS = 1000 };

/* These draws give the deviation to 3%, which is enough for `tolerance: auto`; and these to 0.4%,
 * for a study's σ. */
enum { ROUGH_DRAWS = 512, FINE_DRAWS = 32768 };

/* A θ holds the parameters of all the learned noises, one after another. */
typedef struct {
    const Belief *belief;
    SolverSetup setup;
    int draws;
    double centre_tolerance;
    int first[MAX_NOISES + 1]; /* of each noise's parameters; the last is their number */
    double *centre, *deviations, *gradient, *draw;
    double *ends[2];
    Doubles cuts;
    Arena arena;
} Workspace;

static int width_of(const Workspace *work) {
    return work->first[work->belief->count];
}

/* The draws are too many to keep, so each pass over them starts this stream again. */
static void rewind_draws(const Workspace *work, Random *random) {
    random_start(random, work->setup.key, STREAM_DATA_ERROR, 0);
}

static const double *next_draw(Workspace *work, Random *random) {
    const Belief *belief = work->belief;
    for (int i = 0; i < belief->count; i++)
        if (noise_learns(&belief->noises[i]))
            belief->noises[i].family->draw(&belief->noises[i], &belief->about[i].posterior, random,
                                           work->draw + work->first[i]);
    return work->draw;
}

static bool find_centre(Workspace *work, Error *error) {
    Moments *moments = ARENA_NEW(&work->arena, Moments, width_of(work));
    if (!moments)
        return error_no_memory(error);
    Random random;
    rewind_draws(work, &random);
    for (int n = 0; n < work->draws; n++) {
        const double *theta = next_draw(work, &random);
        for (int k = 0; k < width_of(work); k++)
            moments_add(&moments[k], theta[k]);
    }
    for (int k = 0; k < width_of(work); k++) {
        work->centre[k] = moments_mean(&moments[k]);
        work->deviations[k] = moments_sd(&moments[k]);
    }
    return all_finite(work->deviations, width_of(work)) ||
           FAIL(error, EBOC_NUMERICAL_FAILURE, "the posterior is too wide to have a centre");
}

static bool laws_at(Workspace *work, const double *theta, Law *laws, Error *error) {
    for (int i = 0; i < work->belief->count; i++) {
        const Noise *noise = &work->belief->noises[i];
        laws[i] = noise->truth;
        if (noise->prior && !noise_law(noise, theta + work->first[i - noise->borrows], &work->arena,
                                       &laws[i], error))
            return false;
    }
    return true;
}

/* The agent starts from the workspace's cuts. */
static bool solve_at(Workspace *work, const double *theta, double tolerance, Law *laws,
                     Agent *agent, Error *error) {
    SolverSetup setup = work->setup;
    setup.method.tolerance = tolerance;
    CutTable cuts = cut_table_of(work->cuts.items, work->cuts.count, setup.model->states);
    return watch_allows(setup.watch, error) && laws_at(work, theta, laws, error) &&
           runaway_check(setup.model, laws, error) &&
           agent_start_from(agent, &setup, cuts, error) &&
           agent_solve_known(agent, laws, setup.model->initial, error) &&
           watch_allows(setup.watch, error);
}

/* A nudge of a positive parameter stays well short of 0. */
static bool differentiate(Workspace *work, const Gradient *gradient, int k, Error *error) {
    const Noise *noise = &work->belief->noises[gradient->noise];
    int first = work->first[gradient->noise - noise->borrows], count = noise_parameter_count(noise);
    double theta[MAX_PARAMETERS], centre = work->centre[k], step = NUDGE * work->deviations[k];
    const Key *keys = noise->family->truth_keys;
    if (keys)
        step = smaller(
            step,
            (centre - keys[noise->family->support == SUPPORT_LISTED ? 0 : k - first].limits.low) /
                2);
    if (!(step > 0))
        return true;
    Arena arena = {0};
    Law up, down;
    double difference = 0;
    copy(theta, work->centre + first, count);
    theta[k - first] = centre + step;
    bool ok = noise_law(noise, theta, &arena, &up, error);
    theta[k - first] = centre - step;
    ok = ok && noise_law(noise, theta, &arena, &down, error) &&
         gradient_difference(gradient, &up, &down, &difference, error);
    work->gradient[k] += difference / (2 * step);
    arena_free(&arena);
    return ok;
}

/* The noises that share a θ each add to its gradient. */
static bool differentiate_all(Workspace *work, Agent *agent, const Law *laws, Error *error) {
    bool ok = true;
    for (int i = 0; ok && i < work->belief->count; i++) {
        const Noise *noise = &work->belief->noises[i];
        const int *first = &work->first[i - noise->borrows];
        Gradient gradient = {0};
        ok = !noise->prior || gradient_start(&gradient, agent, laws, i, error);
        for (int k = first[0]; ok && k < first[1]; k++)
            ok = differentiate(work, &gradient, k, error);
        gradient_free(&gradient);
    }
    return ok;
}

static bool find_gradient(Workspace *work, double *value, Error *error) {
    Agent agent = {0};
    Law laws[MAX_NOISES];
    bool ok = solve_at(work, work->centre, work->centre_tolerance, laws, &agent, error) &&
              differentiate_all(work, &agent, laws, error);
    *value = ok ? agent_value(&agent, agent.model->initial) : NAN;
    if (ok || (agent.solver && watch_has_struck(work->setup.watch))) {
        work->cuts.count = 0;
        ok = agent_save(&agent, &work->cuts, error) && ok;
    }
    agent_free(&agent);
    return ok;
}

/* Writes the ends, and the deviation of g · θ. */
static bool find_ends(Workspace *work, double *sd, Error *error) {
    int width = width_of(work), rank = (int)(0.025 * POSTERIOR_DRAWS);
    double *changes = ARENA_NEW(&work->arena, double, POSTERIOR_DRAWS), counts[2] = {0};
    if (!changes)
        return error_no_memory(error);
    Moments moments = {0};
    Random random;
    rewind_draws(work, &random);
    for (int n = 0; n < POSTERIOR_DRAWS; n++) {
        changes[n] = dot(work->gradient, next_draw(work, &random), width);
        moments_add(&moments, changes[n]);
    }
    *sd = moments_sd(&moments);
    if (!isfinite(*sd))
        return FAIL(error, EBOC_NUMERICAL_FAILURE, "the value's gradient is not finite");
    sort_ascending(changes, POSTERIOR_DRAWS);
    const double *middles[] = {changes + rank, changes + POSTERIOR_DRAWS - 1 - rank};
    rewind_draws(work, &random);
    for (int n = 0; n < POSTERIOR_DRAWS; n++) {
        const double *theta = next_draw(work, &random);
        double change = dot(work->gradient, theta, width);
        for (int end = 0; end < 2; end++)
            if (change >= middles[end][-QUANTILE_NEIGHBOURS] &&
                change <= middles[end][QUANTILE_NEIGHBOURS]) {
                add_scaled(work->ends[end], 1, theta, width);
                counts[end]++;
            }
    }
    for (int end = 0; end < 2; end++)
        for (int k = 0; k < width; k++)
            work->ends[end][k] /= counts[end];
    return true;
}

/* The value at θ lies in `bounds`, as far as the solver has measured its gap. */
static bool bound_value(Workspace *work, const double *theta, double tolerance, Interval *bounds,
                        Error *error) {
    Agent agent = {0};
    Law laws[MAX_NOISES];
    bool ok = solve_at(work, theta, tolerance, laws, &agent, error);
    if (ok) {
        double value = agent_value(&agent, agent.model->initial);
        *bounds = (Interval){
            value, value + (isfinite(agent.progress.gap) ? larger(0, agent.progress.gap) : 0)};
    }
    agent_free(&agent);
    return ok;
}

static bool measure(Workspace *work, DataError *found, Error *error) {
    double value, sd;
    if (!find_centre(work, error) || !find_gradient(work, &value, error) ||
        !find_ends(work, &sd, error))
        return false;
    double tolerance = clamp(END_SHARE * sd / fabs(value),
                             (Interval){work->setup.method.tolerance, LOOSEST_TOLERANCE});
    Interval low, high;
    if (!bound_value(work, work->ends[0], tolerance, &low, error) ||
        !bound_value(work, work->ends[1], tolerance, &high, error))
        return false;
    *found = (DataError){sd, smaller(low.low, high.low), larger(low.high, high.high)};
    return true;
}

/* These solves start from the agent's cuts, whose tests have found the rare states. */
static SolverSetup setup_like(const Agent *agent) {
    SolverSetup setup = agent->setup;
    setup.failure_path = NULL;
    setup.method = METHOD_DEFAULTS;
    setup.method.solver = agent->setup.method.solver;
    setup.method.iterations = DATA_ERROR_ITERATIONS;
    setup.method.skips_sharpening = setup.method.skips_tests = true;
    if (agent->setup.method.tolerance > 0)
        setup.method.tolerance = smaller(agent->setup.method.tolerance, LOOSEST_TOLERANCE);
    return setup;
}

static bool start_work(Workspace *work, const Agent *agent, const Belief *belief, Error *error) {
    work->belief = belief;
    work->setup = setup_like(agent);
    for (int i = 0; i < belief->count; i++) {
        const Noise *noise = &belief->noises[i];
        work->first[i + 1] =
            work->first[i] + (noise_learns(noise) ? noise_parameter_count(noise) : 0);
    }
    double **vectors[] = {&work->centre, &work->deviations, &work->gradient,
                          &work->draw,   &work->ends[0],    &work->ends[1]};
    for (int v = 0; v < COUNT_OF(vectors); v++)
        *vectors[v] = ARENA_NEW(&work->arena, double, width_of(work));
    return work->arena.failed ? error_no_memory(error) : agent_save(agent, &work->cuts, error);
}

/* An automatic tolerance would save nothing if this solve were finer than the agent's own. */
static double centre_tolerance(const Agent *agent) {
    if (agent->absolute_tolerance == 0)
        return CENTRE_TOLERANCE;
    return clamp(agent->absolute_tolerance / fabs(agent_value(agent, agent->model->initial)),
                 (Interval){CENTRE_TOLERANCE, LOOSEST_TOLERANCE});
}

bool data_error_measure(const Agent *agent, const Belief *belief, DataError *found, Error *error) {
    *found = NO_DATA_ERROR;
    if (!belief_learns_anything(belief))
        return true;
    Workspace work = {.draws = POSTERIOR_DRAWS, .centre_tolerance = centre_tolerance(agent)};
    bool ok = start_work(&work, agent, belief, error) && measure(&work, found, error);
    free(work.cuts.items);
    arena_free(&work.arena);
    return ok;
}

static double linear_deviation(Workspace *work) {
    Moments moments = {0};
    Random random;
    rewind_draws(work, &random);
    for (int n = 0; n < work->draws; n++)
        moments_add(&moments, dot(work->gradient, next_draw(work, &random), width_of(work)));
    return moments_sd(&moments);
}

bool data_error_guess(const Agent *agent, const Belief *belief, double *sd, Doubles *cuts,
                      Error *error) {
    Workspace work = {.draws = ROUGH_DRAWS, .centre_tolerance = ROUGH_TOLERANCE};
    double value = 0;
    bool ok = start_work(&work, agent, belief, error);
    ok = ok && find_centre(&work, error) && find_gradient(&work, &value, error);
    double found = ok ? linear_deviation(&work) : 0;
    *sd = isfinite(found) && found > NEGLIGIBLE_DEVIATION * fabs(value) ? found : 0;
    *cuts = work.cuts;
    arena_free(&work.arena);
    return ok;
}

bool data_error_at_truth(Agent *optimum, const Law *laws, const Belief *const *beliefs, int count,
                         double *sds, Error *error) {
    Workspace work = {.draws = FINE_DRAWS};
    bool ok = start_work(&work, optimum, *beliefs, error) && find_centre(&work, error);
    for (int i = 0; ok && i < work.belief->count; i++)
        if (noise_learns(&work.belief->noises[i]))
            copy(work.centre + work.first[i], work.belief->noises[i].truth_parameters,
                 work.first[i + 1] - work.first[i]);
    ok = ok && differentiate_all(&work, optimum, laws, error);
    for (int b = 0; ok && b < count; b++) {
        work.belief = beliefs[b];
        sds[b] = linear_deviation(&work);
    }
    free(work.cuts.items);
    arena_free(&work.arena);
    return ok;
}
