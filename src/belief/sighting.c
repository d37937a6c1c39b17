#include "belief/sighting.h"

#include <math.h>

void sighting_remember(const Sighting *sighting, const Model *model, double *state) {
    for (int name = 0; model->last_states && name < model->noise_name_count; name++)
        if (model->last_states[name] >= 0 && !isnan(sighting->values[name]))
            state[model->last_states[name]] = sighting->values[name];
}

void sighting_censor(Sighting *sighting, const Model *model, const Noise *noises, const double *z) {
    const Step *step = sighting->step;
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
    const Step *step = sighting->step;
    for (int name = 0; name < model->noise_name_count; name++) {
        if (sighting->is_censored[name] &&
            noise_objection(&noises[step->noises[name]], sighting->values[name]))
            sighting->values[name] = NAN;
        sighting->is_censored[name] = false;
    }
}

bool belief_see(Belief *belief, const Model *model, const Sighting *sighting, Error *error) {
    const int *noises = sighting->step->noises;
    belief->step++;
    for (int name = 0; name < model->noise_name_count; name++) {
        const Noise *noise = &belief->noises[noises[name]];
        int k = 1 + noise->followers;
        double row[MAX_DIMENSION];
        copy(row, sighting->values + name, k);
        if (noise->prior && noise->family->has_lag)
            copy(row + k, sighting->lasts + name, k);
        if (noise->prior && all_finite(row, noise_dimension(noise)) &&
            !(sighting->is_censored[name]
                  ? belief_observe_censored(belief, noises[name], *row, error)
                  : belief_observe_row(belief, noises[name], row, error)))
            return false;
    }
    int transitions = model->calendar.transition_noise;
    return transitions < 0 || sighting->from_row < 0 ||
           belief_observe(belief, transitions + sighting->from_row, sighting->to_regime, error);
}
