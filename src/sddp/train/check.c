#include "sddp/train/check.h"

#include <math.h>

#include "sddp/bound/haven.h"

enum { CHECK_PATHS = 8, CHECK_STEPS = 256, DOUBT_FACTOR = 32, MOST_VISITS = 8192 };

static const double MOST_TILT = 2.5;

static int trial_count(const Trainer *trainer) {
    return (int)(trainer->trials.count / (size_t)trainer->part->states);
}

static bool remember_visit(Trainer *trainer, const double *state, Error *error) {
    size_t states = (size_t)trainer->part->states;
    if (trainer->visited.count < MOST_VISITS * states)
        return doubles_append(&trainer->visited, state, states, error);
    copy(trainer->visited.items + trainer->oldest_visit * states, state, (int)states);
    trainer->oldest_visit = (trainer->oldest_visit + 1) % MOST_VISITS;
    return true;
}

/* Solves at the state in z, writes the control after it, and notes the state if it needs a cut. */
static bool visit(Trainer *trainer, double *z, int quota, double *residual, Error *error) {
    StageAnswer answer;
    if (!trainer_solve(trainer, z, EFFORT_LEARN, &answer, residual, error) ||
        !remember_visit(trainer, z, error))
        return false;
    copy(z, answer.z, trainer->problem->size);
    /* A residual that is only rounding yields no cut, and must not crowd out those that do. */
    double gain = *residual - (answer.upper - answer.lower);
    bool needs_cut =
        (*residual > 0.3 * trainer_step_budget(trainer) && gain > 0) || trainer->tolerance == 0;
    return !needs_cut || trial_count(trainer) >= quota ||
           doubles_append(&trainer->trials, z, (size_t)trainer->part->states, error);
}

/* One path's discounted residuals. It ends early if they pass `allowance` with the quota full. */
static bool walk(Trainer *trainer, const double *start, Horizon horizon, int quota,
                 double allowance, double *sum, Error *error) {
    const Problem *problem = trainer->problem;
    double z[2 * MAX_DIMENSION], residual;
    copy(z, start, problem->states);
    *sum = 0;
    for (int step = 0; step < horizon.steps; step++) {
        if (haven_holds(&trainer->haven, z)) {
            *sum += haven_rest(&trainer->haven, &horizon, step);
            break;
        }
        if (!visit(trainer, z, quota, &residual, error))
            return false;
        *sum += horizon_weight(&horizon, step) * residual;
        if (*sum > allowance && trial_count(trainer) >= quota)
            break;
        if (!trainer_step(trainer, z, error))
            return false;
    }
    return true;
}

/* The short paths seldom go far, so they can all miss a cost that comes late, as when a stock
 * drains. One path from each start therefore runs until the discount leaves nothing. */
static bool confirm_at_length(Trainer *trainer, int quota, Error *error) {
    const Problem *problem = trainer->problem;
    const double *starts[] = {trainer->initial, trainer->current};
    int steps = horizon_truncated(problem->discount), count = 1;
    for (int i = 0; i < problem->states; i++)
        if (trainer->current[i] != trainer->initial[i])
            count = 2;
    double allowance = 2 * trainer_budget(trainer), sum = 0;
    for (int s = 0; s < count && sum <= allowance; s++)
        if (!walk(trainer, starts[s], (Horizon){problem->discount, steps, steps + 1}, quota,
                  allowance, &sum, error))
            return false;
    trainer->progress.converged = sum <= allowance;
    return true;
}

/* A negative gap speaks against an assumed floor. It takes more paths to refute or to clear it. */
static bool floor_is_in_doubt(const Trainer *trainer, const Moments *gaps, double budget) {
    return trainer->floor_is_assumed && gaps->mean < -budget &&
           estimate_at_most(moments_estimate(gaps)) >= -2 * budget;
}

bool check_convergence(Trainer *trainer, int quota, Error *error) {
    bool may_stop = trainer->tolerance > 0;
    if (may_stop && !haven_find(trainer, error))
        return false;
    const Haven *haven = &trainer->haven;
    if (haven_holds(haven, trainer->initial) && haven_holds(haven, trainer->current)) {
        trainer->gap = (Estimate){haven->gap, 0, haven->gap};
        trainer->progress.converged = true;
        return true;
    }
    double discount = trainer->problem->discount;
    int paths = horizon_paths(discount, CHECK_STEPS, CHECK_PATHS);
    double budget = trainer_budget(trainer), allowance = may_stop ? paths * budget : -INFINITY;
    Moments gaps = {0};
    for (int path = 0;
         path < paths || (path < DOUBT_FACTOR * paths && floor_is_in_doubt(trainer, &gaps, budget));
         path++) {
        double sum;
        if (!walk(trainer, path % 2 ? trainer->current : trainer->initial,
                  horizon_draw(discount, &trainer->random), quota, allowance, &sum, error))
            return false;
        allowance -= sum;
        if (allowance < 0 && trial_count(trainer) >= quota)
            return true;
        moments_add(&gaps, sum);
    }
    trainer->gap = moments_estimate(&gaps);
    trainer->progress.converged = may_stop && trainer->gap.high <= budget;
    return !trainer->progress.converged || confirm_at_length(trainer, quota, error);
}

/* Draws scenario j in proportion to w_j exp(tilt · the standard score of V̲(x'_j)). */
static int draw_costly(Trainer *trainer, const double *z, double tilt) {
    const Scenarios *scenarios = &trainer->problem->scenarios;
    Future *future = &trainer->stage->future;
    double mean = future_value(future, z), variance = 0, *weights = future->weights;
    for (int j = 0; j < scenarios->count; j++)
        variance += scenarios->weights[j] * (future->values[j] - mean) * (future->values[j] - mean);
    double rate = variance > 0 ? tilt / sqrt(variance) : 0, total = 0;
    for (int j = 0; j < scenarios->count; j++) {
        weights[j] = scenarios->weights[j] * exp(smaller(5, rate * (future->values[j] - mean)));
        total += weights[j];
    }
    for (int j = 0; j < scenarios->count; j++)
        weights[j] /= total;
    return random_choice(&trainer->random, weights, scenarios->count);
}

bool check_costly_states(Trainer *trainer, int quota, Error *error) {
    const Problem *problem = trainer->problem;
    int steps = smaller_int(quota, (int)(1 / (1 - problem->discount)));
    double z[2 * MAX_DIMENSION], residual, tilt = MOST_TILT * random_uniform(&trainer->random);
    quota += trial_count(trainer);
    copy(z, trainer->initial, problem->states);
    for (int step = 0; step < steps; step++)
        if (!visit(trainer, z, quota, &residual, error) ||
            !problem_step(problem, z, draw_costly(trainer, z, tilt), error))
            return false;
    return true;
}
