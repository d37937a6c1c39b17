#include "agent/data_error.h"

#include <stdlib.h>

#include "agent/gradient.h"
#include "agent/linearised.h"
#include "agent/runaway.h"
#include "belief/limit.h"

/* These draws from the posterior place a 2.5% quantile to within 0.03 deviations. */
enum { POSTERIOR_DRAWS = 8192 };

/* The solve at the posterior's centre gives the gradient. Those at the ends need only be this share
 * of the deviation from their optimum, and start warm. */
static const double CENTRE_TOLERANCE = 5e-4, END_SHARE = 0.02, LOOSEST_TOLERANCE = 0.01;
enum { DATA_ERROR_ITERATIONS = 1000 };

/* These draws give the deviation to 3%, which is enough for `tolerance: auto`; and these to 0.4%,
 * for a study's σ. */
enum { ROUGH_DRAWS = 512, FINE_DRAWS = 32768 };

typedef struct {
    Linearised line;
    SolverSetup setup;
    int draws;
    double centre_tolerance;
    Doubles cuts;
    Arena arena;
} Workspace;

static bool laws_at(Workspace *work, const double *theta, Law *laws, Error *error) {
    for (int i = 0; i < work->line.belief->count; i++) {
        const Noise *noise = &work->line.belief->noises[i];
        laws[i] = noise->truth;
        if (noise->prior && !noise_law(noise, theta + work->line.first[i - noise->borrows],
                                       &work->arena, &laws[i], error))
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
    const Noise *noise = &work->line.belief->noises[gradient->noise];
    int first = work->line.first[gradient->noise - noise->borrows],
        count = noise_parameter_count(noise);
    double theta[MAX_PARAMETERS], centre = work->line.centre[k],
                                  step = NUDGE * work->line.deviations[k];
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
    copy(theta, work->line.centre + first, count);
    theta[k - first] = centre + step;
    bool ok = noise_law(noise, theta, &arena, &up, error);
    theta[k - first] = centre - step;
    ok = ok && noise_law(noise, theta, &arena, &down, error) &&
         gradient_difference(gradient, &up, &down, &difference, error);
    work->line.gradient[k] += difference / (2 * step);
    arena_free(&arena);
    return ok;
}

/* The noises that share a θ each add to its gradient. */
static bool differentiate_all(Workspace *work, Agent *agent, const Law *laws, Error *error) {
    bool ok = true;
    for (int i = 0; ok && i < work->line.belief->count; i++) {
        const Noise *noise = &work->line.belief->noises[i];
        const int *first = &work->line.first[i - noise->borrows];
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
    bool ok = solve_at(work, work->line.centre, work->centre_tolerance, laws, &agent, error) &&
              differentiate_all(work, &agent, laws, error);
    *value = ok ? agent_value(&agent, agent.model->initial) : NAN;
    if (ok || (agent.solver && watch_has_struck(work->setup.watch))) {
        work->cuts.count = 0;
        ok = agent_save(&agent, &work->cuts, error) && ok;
    }
    agent_free(&agent);
    return ok;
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
    double value;
    Ends ends;
    if (!find_gradient(work, &value, error) ||
        !linearised_ends(&work->line, &work->arena, &ends, error))
        return false;
    found->unfounded = ends.unfounded;
    if (ends.unfounded)
        return true;
    double tolerance = clamp(END_SHARE * ends.sd / fabs(value),
                             (Interval){work->setup.method.tolerance, LOOSEST_TOLERANCE});
    Interval low, high;
    if (!bound_value(work, ends.thetas[0], tolerance, &low, error) ||
        !bound_value(work, ends.thetas[1], tolerance, &high, error))
        return false;
    /* The value need not be monotone from one end to the other. */
    *found = (DataError){ends.sd, smaller(value, smaller(low.low, high.low)),
                         larger(value + ends.least_rise, larger(low.high, high.high)), NULL};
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
    work->setup = setup_like(agent);
    return linearised_start(&work->line, belief, work->setup.key, work->draws, &work->arena,
                            error) &&
           agent_save(agent, &work->cuts, error);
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

bool data_error_guess(const Agent *agent, const Belief *belief, double *sd, Doubles *cuts,
                      Error *error) {
    Workspace work = {.draws = ROUGH_DRAWS, .centre_tolerance = ROUGH_TOLERANCE};
    double value = 0;
    bool ok = start_work(&work, agent, belief, error);
    ok = ok && find_gradient(&work, &value, error);
    double found = ok ? linearised_deviation(&work.line) : 0;
    *sd = isfinite(found) && found > NEGLIGIBLE_DEVIATION * fabs(value) ? found : 0;
    *cuts = work.cuts;
    arena_free(&work.arena);
    return ok;
}

bool data_error_at_truth(Agent *optimum, const Law *laws, const Belief *const *beliefs, int count,
                         double *sds, Error *error) {
    Workspace work = {.draws = FINE_DRAWS};
    bool ok = start_work(&work, optimum, *beliefs, error);
    for (int i = 0; ok && i < work.line.belief->count; i++)
        if (noise_learns(&work.line.belief->noises[i]))
            copy(work.line.centre + work.line.first[i],
                 work.line.belief->noises[i].truth_parameters,
                 work.line.first[i + 1] - work.line.first[i]);
    ok = ok && differentiate_all(&work, optimum, laws, error);
    for (int b = 0; ok && b < count; b++) {
        work.line.belief = beliefs[b];
        sds[b] = linearised_deviation(&work.line);
    }
    free(work.cuts.items);
    arena_free(&work.arena);
    return ok;
}
