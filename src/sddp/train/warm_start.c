#include "sddp/train/warm_start.h"

#include <math.h>

#include "sddp/train/lift.h"

/* The floor is the least expected cost of one step, paid for ever: a lone flat cut, repaired. The
 * user's lower_bound replaces it if it is lower, which proves it, or if there is no such least
 * cost. A higher one is only checked, so that a wrong one cannot corrupt the cuts. */
static bool derive_floor(Trainer *trainer, double *floor_value, Error *error) {
    const Problem *problem = trainer->problem;
    Cuts flat = {.states = problem->states, .size = problem->size};
    StageAnswer answer;
    Stage *stage = cuts_reset(&flat, 0, error)
                       ? stage_create(problem, &flat, false, trainer->setup->failure_path, error)
                       : NULL;
    bool ok = stage && stage_solve(stage,
                                   &(StageQuery){.slope = cuts_slope(&flat, FLOOR),
                                                 .accuracy = 1e-6 * problem->cost_scale},
                                   &answer, error);
    if (ok) {
        double given = trainer->is_whole_model ? problem->part->model->lower_bound : -INFINITY;
        double derived = answer.lower / (1 - problem->discount);
        trainer->floor_is_assumed = answer.is_unbounded;
        *floor_value = answer.is_unbounded ? given
                       : isfinite(given)   ? smaller(given, derived)
                                           : derived;
    }
    /* If a control alone is unbounded, no lower_bound would help; this solve then says which. */
    if (ok && answer.is_unbounded)
        ok = stage_solve(stage,
                         &(StageQuery){.state = trainer->initial, .accuracy = problem->cost_scale},
                         &answer, error);
    stage_free(stage);
    cuts_free(&flat);
    return ok;
}

static bool set_floor(Trainer *trainer, bool *has_floor, Error *error) {
    double floor_value;
    if (!derive_floor(trainer, &floor_value, error))
        return false;
    *has_floor = isfinite(floor_value);
    if (*has_floor) {
        trainer->cuts.intercepts.items[FLOOR] = floor_value;
        trainer->cuts.edition++;
    }
    return true;
}

static bool repair(Trainer *trainer, bool *repaired, Error *error) {
    LiftOptions options = {.floor_is_assumed = trainer->floor_is_assumed,
                           .accuracy = 0.1 * trainer_step_budget(trainer)};
    LiftResult result;
    if (!lift_cuts(trainer->stage, &trainer->cuts, options, &result, error))
        return false;
    *repaired = !result.floor_is_unbounded;
    return true;
}

bool warm_start(Trainer *trainer, bool *has_floor, Error *error) {
    const Method *method = &trainer->setup->method;
    Cuts *cuts = &trainer->cuts;
    int offered = larger_int(0, cuts->count - 1);
    bool repairs = offered > 0 && method->warm_start == WARM_START_REPAIR, ok = true;
    *has_floor = false;
    if (repairs && !trainer->floor_is_assumed && !repair(trainer, has_floor, error))
        return false;
    if (!*has_floor) {
        if (offered == 0 || method->warm_start == WARM_START_NONE)
            ok = cuts_reset(cuts, 0, error);
        else if (method->warm_start == WARM_START_FILTER)
            ok = lift_filter(trainer->problem, cuts, method->stage == STAGE_EXTENSIVE,
                             0.01 * trainer_step_budget(trainer), error);
        ok = ok && set_floor(trainer, has_floor, error);
        if (ok && repairs && *has_floor)
            ok = repair(trainer, has_floor, error);
    }
    trainer->progress = (Progress){.cuts_offered = offered, .cuts_reused = cuts->count - 1};
    return ok;
}
