/* The control depends on V̲'s slopes at the next states, those on the controls there, and so on,
 * with less weight at each step. So this cuts along short paths until they show no residual. */
#include "sddp/train/sharpen.h"

#include <math.h>
#include <stdlib.h>

#include "sddp/bound/haven.h"

enum { DEEPEST = 6, QUIET_PATHS = 32 };

/* The error in a control goes with the root of that in the value. */
static const double SHARPER = 1e-3;

/* Walks on from z for `depth` states, and cuts on the way back from the last one that needs it. */
static bool sharpen_path(Trainer *trainer, const double *state, int depth, int last, Error *error) {
    int before = trainer->progress.iterations;
    StageAnswer answer;
    double residual;
    if (!trainer_solve(trainer, state, EFFORT_ACT, &answer, &residual, error))
        return false;
    if (depth > 1 && !(trainer_step(trainer, answer.z, error) &&
                       sharpen_path(trainer, answer.z, depth - 1, last, error)))
        return false;
    int now = trainer->progress.iterations;
    bool needs_cut = residual > trainer_step_budget(trainer) || now > before;
    return !needs_cut || now >= last || trainer_cut(trainer, state, &answer, error);
}

/* Keeps the cuts that are highest at some state where one was laid, or that a walk has visited. A
 * policy that is saved and sharpened day after day would otherwise only grow. */
static bool prune(Trainer *trainer, Error *error) {
    Cuts *cuts = &trainer->cuts;
    size_t states = (size_t)cuts->states;
    Doubles witnesses = {0};
    bool ok = doubles_append(&witnesses, trainer->current, states, error) &&
              doubles_append(&witnesses, trainer->visited.items, trainer->visited.count, error);
    for (int k = 0; ok && k < cuts->count; k++)
        if (!isnan(cuts_anchor(cuts, k)[0]))
            ok = doubles_append(&witnesses, cuts_anchor(cuts, k), states, error);
    ok = ok && cuts_select(cuts, witnesses.items, (int)(witnesses.count / states), error);
    free(witnesses.items);
    return ok;
}

bool sharpen(Trainer *trainer, int iterations, Error *error) {
    const Method *method = &trainer->setup->method;
    Progress *progress = &trainer->progress;
    int last = smaller_int(progress->iterations + iterations, method->iterations);
    bool ok = true;
    if (haven_holds(&trainer->haven, trainer->current))
        return true;
    trainer->tolerance *= SHARPER;
    for (int quiet = 0; ok && quiet < QUIET_PATHS && progress->iterations < last;) {
        int before = progress->iterations, depth = 1 + random_below(&trainer->random, DEEPEST);
        ok = sharpen_path(trainer, trainer->current, depth, last, error);
        quiet = progress->iterations > before ? 0 : quiet + 1;
    }
    trainer->tolerance = method->tolerance;
    return ok && prune(trainer, error);
}
