#include "belief/sighting.h"

#include <math.h>

void sighting_censor(Sighting *sighting, const Model *model, const Noise *noises, const double *z) {
    const Step *step = model_step(model, sighting->situation);
    for (int name = 0; step->ceilings && name < model->noise_name_count; name++) {
        const Noise *noise = &noises[step->noises[name]];
        if (!step->ceilings[name] || !noise->prior)
            continue;
        double least = noise_least_reaching(noise, function_value(step->ceilings[name], z, NULL));
        if (sighting->values[name] >= least) {
            sighting->values[name] = least;
            sighting->is_censored[name] = true;
        }
    }
}

/* An empty shelf sells 0, which a positive family cannot learn from. */
void sighting_ignore_censoring(Sighting *sighting, const Model *model, const Noise *noises) {
    const Step *step = model_step(model, sighting->situation);
    for (int name = 0; name < model->noise_name_count; name++) {
        if (sighting->is_censored[name] &&
            noise_objection(&noises[step->noises[name]], sighting->values[name]))
            sighting->values[name] = NAN;
        sighting->is_censored[name] = false;
    }
}

bool belief_see(Belief *belief, const Model *model, const Sighting *sighting, Error *error) {
    const int *noises = model_step(model, sighting->situation)->noises;
    belief->step++;
    for (int name = 0; name < model->noise_name_count; name++) {
        const double *row = sighting->values + name;
        if (all_finite(row, 1 + belief->noises[noises[name]].followers) &&
            !(sighting->is_censored[name]
                  ? belief_observe_censored(belief, noises[name], *row, error)
                  : belief_observe_row(belief, noises[name], row, error)))
            return false;
    }
    int transitions = model->calendar.transition_noise;
    return transitions < 0 || sighting->from_regime < 0 ||
           belief_observe(belief, transitions + sighting->from_regime, sighting->to_regime, error);
}
