#include "exact/exact.h"

#include <math.h>
#include <stdlib.h>

#include "base/tuning.h"
#include "belief/limit.h"
#include "exact/base_stock.h"

typedef struct {
    const Model *model;
    BaseStock stocks[];
} Exact;

/* Not zeroed: most of the tables are never touched. */
static void *create(const SolverSetup *setup, Error *error) {
    Exact *exact = malloc(sizeof *exact + (size_t)setup->model->states * sizeof(BaseStock));
    if (exact)
        exact->model = setup->model;
    else
        error_no_memory(error);
    return exact;
}

static bool begin(void *solver, Forecast *forecast, int situation UNUSED,
                  const double *state UNUSED, Progress *progress, Error *error) {
    Exact *exact = solver;
    const Model *model = exact->model;
    for (int i = 0; i < model->states; i++) {
        BaseStock *stock = &exact->stocks[i];
        base_stock_solve(stock, &model->products[i], model->discount, &forecast_laws(forecast)[i]);
        if (!isfinite(stock->least))
            return FAIL(error, EBOC_NUMERICAL_FAILURE, "the value of product %s is not finite",
                        model->products[i].name);
    }
    *progress = (Progress){.finished = true, .converged = true};
    return true;
}

static void values(void *solver, const int *situations UNUSED, const double *states, int count,
                   double *out) {
    Exact *exact = solver;
    int products = exact->model->states;
    fill(out, 0, (size_t)count);
    for (int i = 0; i < products; i++) {
        BaseStock *stock = &exact->stocks[i];
        double price = stock->product->order_cost;
        for (int j = 0; j < count; j++) {
            double x = states[row_at(j, products) + i];
            out[j] += base_stock_cost(stock, x) - price * x;
        }
    }
}

/* G is flat below the base stock. Above it, a central difference. */
static bool slopes(void *solver, int situation UNUSED, const double *state, double *out,
                   Error *error UNUSED) {
    Exact *exact = solver;
    for (int i = 0; i < exact->model->states; i++) {
        BaseStock *stock = &exact->stocks[i];
        double x = state[i],
               step = NUDGE *
                      smaller(x - stock->level, fabs(stock->demand.mean) +
                                                    law_excess(&stock->demand, stock->demand.mean));
        double rise =
            step > 0
                ? (base_stock_cost(stock, x + step) - base_stock_cost(stock, x - step)) / (2 * step)
                : 0;
        out[i] = rise - stock->product->order_cost;
    }
    return true;
}

/* Any policy costs −c x₁ + Σ γ^(t−1) G(x_t + u_t), and under a base stock G is constant. */
static bool step_loss(void *solver, int situation UNUSED, const double *z,
                      const double *noise UNUSED, double *loss, Error *error UNUSED) {
    Exact *exact = solver;
    const Model *model = exact->model;
    double sum = 0;
    for (int i = 0; i < model->states; i++) {
        BaseStock *stock = &exact->stocks[i];
        sum += base_stock_period_cost(stock, z[i] + z[model->states + i]) -
               (1 - model->discount) * base_stock_cost(stock, model->initial[i]);
    }
    *loss = sum;
    return true;
}

static bool act(void *solver, int situation UNUSED, double *z, Progress *progress UNUSED,
                Error *error UNUSED) {
    const Exact *exact = solver;
    int products = exact->model->states;
    for (int i = 0; i < products; i++)
        z[products + i] = larger(0, exact->stocks[i].level - z[i]);
    return true;
}

/* A stock has no domain to leave, and depends on no other. */
static bool step(void *solver, int situation UNUSED, double *z, const double *noise,
                 Error *error UNUSED) {
    const Model *model = ((const Exact *)solver)->model;
    for (int i = 0; i < model->states; i++)
        z[i] = function_value(model->steps->dynamics[i], z, noise);
    return true;
}

static bool simulate_path(Exact *exact, Random *random, Moments *costs, Error *error) {
    const Model *model = exact->model;
    double z[MAX_VARIABLES], demands[MAX_DIMENSION], sum = 0, weight = 1;
    copy(z, model->initial, model->states);
    for (int left = horizon_truncated(model->discount); left > 0; left--) {
        for (int i = 0; i < model->states; i++)
            demands[i] = law_draw(&exact->stocks[i].demand, random);
        act(exact, model->start, z, NULL, error);
        sum += weight * function_value(model->steps->cost, z, demands);
        weight *= model->discount;
        step(exact, model->start, z, demands, error);
    }
    moments_add(costs, sum);
    return true;
}

/* The residuals of an exact solution are zero. */
static bool evaluate(void *solver, bool simulate, Random *random, Evaluation *evaluation,
                     Progress *progress UNUSED, Error *error) {
    Exact *exact = solver;
    Moments costs = {0};
    int paths = horizon_paths(exact->model->discount, EVALUATION_STEPS, EVALUATION_PATHS);
    for (int path = 0; simulate && path < paths; path++)
        if (!simulate_path(exact, random, &costs, error))
            return false;
    double value;
    values(exact, NULL, exact->model->initial, 1, &value);
    *evaluation =
        (Evaluation){moments_estimate(&costs), {value, value, value}, .allowed = INFINITY};
    return true;
}

/* The closed form has no scenarios. */
static bool evaluate_under_laws(void *solver UNUSED, const Evaluation *evaluation,
                                Random *random UNUSED, LawEvaluation *under_laws,
                                Error *error UNUSED) {
    *under_laws = (LawEvaluation){.cost = evaluation->residual};
    return true;
}

const Solver exact_solver = {
    .create = create,
    .free = free,
    .begin = begin,
    .values = values,
    .slopes = slopes,
    .step_loss = step_loss,
    .act = act,
    .step = step,
    .evaluate = evaluate,
    .evaluate_under_laws = evaluate_under_laws,
};
