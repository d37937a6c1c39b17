#include "agent/growth.h"

#include "base/tuning.h"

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

/* The noise enters this step's cost itself, and later ones through the states. */
static double most_order(const Model *model, int noise) {
    enum { NO_NOISE = -1 };
    double of_states = 0;
    for (int i = 0; i < model->states; i++)
        of_states = larger(of_states, function_order(model->dynamics[i], noise, 0));
    return larger(function_order(model->cost, noise, 0),
                  function_order(model->cost, NO_NOISE, of_states));
}

/* ---- The order itself, since a cost may be one-sided, or a free control may undo the noise ----
 */

/* Solves from the state in z with every noise at its mean, and writes the control after it. */
static bool solve_roughly(const Model *model, const Law *means, double *z, double *value,
                          Error *error) {
    Model moved = *model;
    moved.initial = z;
    moved.lower_bound = -INFINITY;
    SolverSetup setup = {.model = &moved, .method = METHOD_DEFAULTS};
    setup.method.tolerance = GROWTH_TOLERANCE;
    setup.method.iterations = GROWTH_ITERATIONS;
    setup.method.skips_sharpening = true;
    Agent agent;
    bool ok = agent_start(&agent, &setup, error) && agent_solve_known(&agent, means, z, error) &&
              agent_act(&agent, z, error);
    *value = ok ? agent_value(&agent, z) : NAN;
    agent_free(&agent);
    return ok;
}

static bool cost_after(const Model *model, const Law *means, const double *z, const double *noise,
                       double *cost, Error *error) {
    double next[2 * MAX_DIMENSION], value;
    for (int i = 0; i < model->states; i++)
        next[i] = function_value(model->dynamics[i], z, noise);
    if (!solve_roughly(model, means, next, &value, error))
        return false;
    *cost = function_value(model->cost, z, noise) + model->discount * value;
    return true;
}

static bool measure_order(const Model *model, const double *means, int index, double stride,
                          Arena *arena, double *order, Error *error) {
    Law points[MAX_DIMENSION];
    double z[2 * MAX_DIMENSION], noise[MAX_DIMENSION], usual, near, far;
    for (int i = 0; i < model->noises; i++)
        if (!law_from_point(means[i], arena, &points[i], error))
            return false;
    copy(z, model->initial, model->states);
    copy(noise, means, model->noises);
    if (!solve_roughly(model, points, z, &usual, error))
        return false;
    noise[index] = means[index] + NEAR_TAIL * stride;
    if (!cost_after(model, points, z, noise, &near, error))
        return false;
    noise[index] = means[index] + FAR_TAIL * stride;
    if (!cost_after(model, points, z, noise, &far, error))
        return false;
    if (near > usual && far > near)
        *order =
            larger(*order, round(log((far - usual) / (near - usual)) / log(FAR_TAIL / NEAR_TAIL)));
    return true;
}

/* Each observation raises the tail index of the Lomax law, and of Student's, by one. */
bool growth_check(const Model *model, const Noise *noises, const double *means, int index,
                  const Law *predictive, Error *error) {
    if (predictive->tail_index == 0 || most_order(model, index) < predictive->tail_index)
        return true;
    Interval range = noise_range(&noises[index]);
    double spread = law_quantile(predictive, 0.75) - law_quantile(predictive, 0.25), order = 0;
    for (int side = -1; side <= 1; side += 2) {
        Arena arena = {0};
        bool ok = isfinite(side < 0 ? range.low : range.high) ||
                  measure_order(model, means, index, side * spread, &arena, &order, error);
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
    if (!forecast_learn(agent->forecast, belief, error))
        return false;
    const Law *laws = forecast_laws(agent->forecast);
    double means[MAX_DIMENSION];
    for (int i = 0; i < belief->count; i++)
        means[i] = laws[i].mean;
    for (int i = 0; i < belief->count; i++)
        if (!growth_check(agent->model, belief->noises, means, i, &laws[i], error))
            return false;
    return true;
}
