#include "agent/growth.h"

#include "agent/effort.h"
#include "agent/runaway.h"

/* The order of a cost's growth is read off between these two distances, in spreads of the noise. A
 * whole number needs only a rough solve. */
static const double NEAR_TAIL = 1e4, FAR_TAIL = 1e6, GROWTH_TOLERANCE = 0.05;
enum { GROWTH_ITERATIONS = 300 };

/* ---- An upper bound on the order of growth, from the form of the expressions ---- */

static double coefficient_order(const Coefficient *c, int noise) {
    if (c->kind == COEFFICIENT_NUMBER || c->kind == COEFFICIENT_NOISE)
        return c->kind == COEFFICIENT_NOISE && c->noise == noise;
    double left = coefficient_order(c->left, noise);
    if (c->kind == COEFFICIENT_ABS || c->kind == COEFFICIENT_QUOTIENT ||
        c->kind == COEFFICIENT_SQUARE)
        return c->kind == COEFFICIENT_SQUARE ? 2 * left : left;
    double right = coefficient_order(c->right, noise);
    return c->kind == COEFFICIENT_PRODUCT ? left + right : larger(left, right);
}

static double function_order(const Function *f, int noise, double of_variables) {
    double order = coefficient_order(f->constant, noise);
    for (const Term *term = f->terms; term; term = term->next) {
        double inner = term->kind == TERM_VARIABLE ? of_variables : 0;
        for (const Function *argument = term->arguments; argument; argument = argument->next)
            inner = larger(inner, function_order(argument, noise, of_variables));
        order = larger(order, coefficient_order(term->coefficient, noise) +
                                  (term->kind == TERM_SQUARE ? 2 : 1) * inner);
    }
    return order;
}

/* The noise enters this step's cost itself or through the recourse, and later ones through the
 * states. */
static double most_order(const Model *model, int situation, int noise) {
    enum { NO_NOISE = -1 };
    const Step *step = model_step(model, situation);
    double of_recourse = 0, of_states = 0;
    for (int c = 0; c < step->constraint_count; c++)
        of_recourse = larger(of_recourse, function_order(step->constraints[c].function, noise, 0));
    for (int i = 0; i < model->states; i++)
        of_states = larger(of_states, function_order(step->dynamics[i], noise, of_recourse));
    double order = function_order(step->cost, noise, of_recourse);
    for (int s = 0; s < calendar_steps(&model->calendar); s++)
        order = larger(order, function_order(model->steps[s].cost, NO_NOISE, of_states));
    return order;
}

/* The first in which the noise is drawn; −1 if there is none. */
static int situation_of(const Model *model, int noise) {
    for (int situation = 0; situation < calendar_situations(&model->calendar); situation++)
        for (int n = 0; n < model->noise_name_count; n++)
            if (model_step(model, situation)->noises[n] == noise)
                return situation;
    return -1;
}

/* ---- The order itself, since a cost may be one-sided, or a free control may undo the noise ----
 */

/* Solves from where it stands, with every noise at its mean. If a realisation is given, it then
 * decides. */
static bool solve_roughly(const Model *model, const Law *means, Standing *standing,
                          const Realisation *seen, double *value, Error *error) {
    Model moved = *model;
    moved.initial = standing->z;
    moved.start = standing->situation;
    moved.lower_bound = -INFINITY;
    SolverSetup setup = {.model = &moved, .method = METHOD_DEFAULTS};
    setup.method.tolerance = GROWTH_TOLERANCE;
    setup.method.iterations = GROWTH_ITERATIONS;
    setup.method.skips_sharpening = true;
    Agent agent;
    bool ok = agent_start(&agent, &setup, error) &&
              agent_solve_known(&agent, means, standing->z, error) &&
              (!seen || agent_decide(&agent, standing, seen, error));
    *value = ok ? agent_value(&agent, standing->z) : NAN;
    agent_free(&agent);
    return ok;
}

/* The cost from the initial state on, if this happens in the first step. */
static bool cost_after(const Model *model, const Law *means, int situation, const Realisation *seen,
                       double *usual, double *cost, Error *error) {
    const Step *step = model_step(model, situation);
    Standing now, next;
    double value = 0;
    standing_start(&now, model);
    now.situation = situation;
    if (!solve_roughly(model, means, &now, seen, usual, error))
        return false;
    next.situation = calendar_next(&model->calendar, situation, seen->next_regime);
    for (int i = 0; i < model->states; i++)
        next.z[i] = function_value(step->dynamics[i], now.z, seen->noise);
    if (next.situation != NO_SITUATION && !solve_roughly(model, means, &next, NULL, &value, error))
        return false;
    *cost = function_value(step->cost, now.z, seen->noise) + step->discount * value;
    return true;
}

/* A noise that may decide which node comes next keeps its law, and is seen at one of its values. */
static bool take_means(const Model *model, const Law *laws, Arena *arena, Law *points,
                       Realisation *seen, Error *error) {
    for (int i = 0; i < model->noises; i++) {
        const NoiseShape *lead = &model->shapes[model->shapes[i].lead];
        bool keeps_law = lead->outcome_count > 0 &&
                         (model->recourse > 0 || model->calendar.transition_noise >= 0);
        points[i] = laws[i];
        seen->noise[i] = keeps_law ? lead->outcomes[i - lead->lead] : laws[i].mean;
        if (!keeps_law && !law_from_point(laws[i].mean, arena, &points[i], error))
            return false;
    }
    return true;
}

static bool measure_order(const Model *model, const Law *laws, int index, double stride,
                          Arena *arena, double *order, Error *error) {
    int situation = situation_of(model, index);
    Realisation seen = {.next_regime = calendar_regime(&model->calendar, situation)};
    Law points[MAX_NOISES];
    double usual, near, far;
    if (!take_means(model, laws, arena, points, &seen, error))
        return false;
    seen.noise[index] = laws[index].mean + NEAR_TAIL * stride;
    if (!cost_after(model, points, situation, &seen, &usual, &near, error))
        return false;
    seen.noise[index] = laws[index].mean + FAR_TAIL * stride;
    if (!cost_after(model, points, situation, &seen, &usual, &far, error))
        return false;
    if (near > usual && far > near)
        *order =
            larger(*order, round(log((far - usual) / (near - usual)) / log(FAR_TAIL / NEAR_TAIL)));
    return true;
}

/* Each observation raises the tail index of the Lomax law, and of Student's, by one. */
bool growth_check(const Model *model, const Noise *noises, const Law *laws, int index,
                  Error *error) {
    const Law *predictive = &laws[index];
    int situation = predictive->tail_index > 0 ? situation_of(model, index) : -1,
        lead = model->shapes[index].lead;
    if (situation < 0 || most_order(model, situation, index) < predictive->tail_index)
        return true;
    Interval range = noise_range(&noises[lead], index - lead);
    double spread = law_quantile(predictive, 0.75) - law_quantile(predictive, 0.25), order = 0;
    for (int side = -1; side <= 1; side += 2) {
        Arena arena = {0};
        bool ok = isfinite(side < 0 ? range.low : range.high) ||
                  measure_order(model, laws, index, side * spread, &arena, &order, error);
        arena_free(&arena);
        /* A model that cannot be solved so far out proves nothing; the real solve says what is
         * wrong. */
        if (!ok && error->status == EBOC_NO_MEMORY)
            return false;
    }
    if (order < predictive->tail_index)
        return true;
    double more = floor(order - predictive->tail_index) + 1;
    return FAIL(
        error, EBOC_BAD_INPUT,
        "the value is infinite: the cost grows as %s to the power %g, and with so few data its "
        "predictive distribution has no %s. %g more observation%s would cure that",
        noises[index].name, order, order == 2 ? "variance" : "such moment", more,
        more == 1 ? "" : "s");
}

bool agent_learn(Agent *agent, const Belief *belief, Error *error) {
    for (int i = 0; agent->setup.method.ignores_censoring && i < belief->count; i++)
        if (belief->about[i].censored > 0)
            return FAIL(error, EBOC_BAD_INPUT,
                        "method %s has censoring: ignore, but the data mark values of %s as "
                        "censored; leave out --ceiling and --censored, or choose another method",
                        agent->setup.method.name, belief->noises[i].name);
    if (!forecast_learn(agent->forecast, belief, error))
        return false;
    const Law *laws = forecast_laws(agent->forecast);

    for (int i = 0; i < belief->count; i++)
        if (!growth_check(agent->model, belief->noises, laws, i, error))
            return false;
    return runaway_check(agent->model, laws, error) && effort_choose(agent, belief, error);
}
