/* Training in passes. A pass walks the policy to find the states where the Bellman residual is
 * large, cuts there in reverse order, drops the cuts that serve no visited state, and lifts the
 * rest. A pass adds cuts in proportion to those it has, so lifts come early and often, then
 * rarely, and cost a fixed share of the work. */
#include "sddp/train/check.h"
#include "sddp/train/lift.h"

/* While there are this few cuts, lifting again is cheaper than another pass. */
enum { FEW_CUTS = 8, MOST_SWEEPS = 4 };

static bool plan_pass(Trainer *trainer, Error *error) {
    Progress *progress = &trainer->progress;
    int left = trainer->setup->method.iterations - progress->iterations;
    int quota = smaller_int(left, trainer->cuts.count * 3 / 2);
    trainer->trials.count = 0;
    if (!check_convergence(trainer, quota, error))
        return false;
    progress->finished = progress->converged || left == 0;
    if (progress->finished)
        return true;
    if (!check_costly_states(trainer, smaller_int(quota, left - quota), error))
        return false;
    return trainer->trials.count > 0 ||
           doubles_append(&trainer->trials, trainer->initial, (size_t)trainer->part->states, error);
}

static bool select_and_lift(Trainer *trainer, Error *error) {
    Cuts *cuts = &trainer->cuts;
    Doubles *visited = &trainer->visited;
    if (!cuts_select(cuts, visited->items, (int)(visited->count / (size_t)cuts->states), error))
        return false;
    for (int sweeps = cuts->count <= FEW_CUTS ? MOST_SWEEPS : 1; sweeps > 0; sweeps--) {
        LiftOptions options = {.cuts_are_valid = true,
                               .accuracy = 0.1 * trainer_step_budget(trainer),
                               .share = cuts->count <= FEW_CUTS ? 0 : 0.2};
        LiftResult result;
        if (!lift_cuts(trainer->stage, cuts, options, &result, error))
            return false;
        if (result.largest_rise <= trainer_budget(trainer))
            break;
    }
    trainer->last_lift = trainer->progress.iterations;
    return true;
}

/* Near the end a pass finds few states to cut at, and those alone are not worth a lift. */
static bool end_pass(Trainer *trainer, Error *error) {
    int iterations = trainer->progress.iterations;
    bool is_due = 4 * (iterations - trainer->last_lift) >= trainer->cuts.count ||
                  iterations == trainer->setup->method.iterations;
    return (!is_due || select_and_lift(trainer, error)) && plan_pass(trainer, error);
}

static bool begin(Trainer *trainer, Error *error) {
    trainer->last_lift = 0;
    return plan_pass(trainer, error);
}

static bool iterate(Trainer *trainer, Error *error) {
    StageAnswer answer;
    trainer->trials.count -= (size_t)trainer->part->states;
    return trainer_cut(trainer, trainer->trials.items + trainer->trials.count, &answer, error) &&
           (trainer->trials.count > 0 || end_pass(trainer, error));
}

const TrainingMethod training_fast = {begin, iterate};
