#include "sddp/train/train.h"

#include "sddp/train/backward.h"
#include "sddp/train/forward.h"
#include "sddp/train/stopping.h"

void train_begin(Trainer *trainer) {
    trainer->last_lift = trainer->next_check = 0;
    points_clear(&trainer->trials);
}

bool train(Trainer *trainer, int pause, Error *error) {
    const Progress *progress = &trainer->progress;
    for (;;) {
        if (points_count(&trainer->trials) == 0) {
            /* Follow the policy: that gives trial points, and bounds the gap. */
            if (!forward_pass(trainer, error))
                return false;
            if (!stopping_rule(trainer, error))
                return false;
            if (progress->finished)
                return true;
            if (!forward_pass_to_costly_states(trainer, error))
                return false;
        }
        if (progress->iterations >= pause)
            return true;

        /* Cut at the trial points, the last first. */
        if (!backward_pass(trainer, pause, error))
            return false;

        /* Drop the cuts that serve no visited state, and raise the rest as far as they can go. */
        if (points_count(&trainer->trials) == 0 && lift_is_due(trainer)) {
            if (!select_cuts(trainer, error))
                return false;
            if (!lift_intercepts(trainer, error))
                return false;
        }
    }
}
