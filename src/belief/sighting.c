#include "belief/sighting.h"

bool belief_see(Belief *belief, const Model *model, const Sighting *sighting, Error *error) {
    const int *noises = model_step(model, sighting->situation)->noises;
    for (int name = 0; name < model->noise_name_count; name++) {
        const double *row = sighting->values + name;
        if (all_finite(row, 1 + belief->noises[noises[name]].followers) &&
            !belief_observe_row(belief, noises[name], row, error))
            return false;
    }
    int transitions = model->calendar.transition_noise;
    return transitions < 0 || sighting->from_regime < 0 ||
           belief_observe(belief, transitions + sighting->from_regime, sighting->to_regime, error);
}
