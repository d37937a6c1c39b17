/* Algorithm 2 of the paper: one chain of trial states from the current one, and a cut at each. */
#include "sddp/train/check.h"

static bool check_if_due(Trainer *trainer, Error *error) {
    const Method *method = &trainer->setup->method;
    Progress *progress = &trainer->progress;
    bool is_last = progress->iterations == method->iterations;
    if (method->tolerance > 0 && (is_last || progress->iterations >= trainer->next_check)) {
        trainer->next_check = progress->iterations + 1 + progress->iterations / 8;
        if (!check_convergence(trainer, 0, error))
            return false;
    }
    progress->finished = progress->converged || is_last;
    return true;
}

static bool begin(Trainer *trainer, Error *error) {
    trainer->next_check = 0;
    trainer->trials.count = 0;
    return doubles_append(&trainer->trials, trainer->current, (size_t)trainer->part->states,
                          error) &&
           check_if_due(trainer, error);
}

static bool iterate(Trainer *trainer, Error *error) {
    const Problem *problem = trainer->problem;
    StageAnswer answer;
    if (!trainer_cut(trainer, trainer->trials.items, &answer, error))
        return false;
    if (!trainer_step(trainer, answer.z, error))
        return false;
    copy(trainer->trials.items, answer.z, problem->states);
    return check_if_due(trainer, error);
}

const TrainingMethod training_paper = {begin, iterate};
