#include "check/plain.h"

#include <float.h>
#include <math.h>

#include "belief/lag.h"

typedef struct DrawnLaw {
    double *theta; /* NULL until it is needed */
    Law law;       /* under no factor */
} DrawnLaw;

bool plain_start(Plain *plain, const Belief *belief, Arena *arena, Error *error) {
    *plain = (Plain){belief, .laws = ARENA_NEW(arena, DrawnLaw, belief->count), .arena = arena};
    random_start(&plain->random, (RandomKey){0, WHOLE_STUDY}, STREAM_BELIEF, 0);
    return plain->laws || error_no_memory(error);
}

static bool draw_law(Plain *plain, int learner, Error *error) {
    DrawnLaw *drawn = &plain->laws[learner];
    Noise unscaled = plain->belief->noises[learner];
    unscaled.factor = 0;
    drawn->theta = ARENA_NEW(plain->arena, double, noise_parameter_count(&unscaled));
    if (!drawn->theta)
        return error_no_memory(error);
    unscaled.family->draw(&unscaled, &plain->belief->about[learner].posterior, &plain->random,
                          drawn->theta);
    return noise_law(&unscaled, drawn->theta, plain->arena, &drawn->law, error);
}

static double chance_to_reach(const Noise *noise, const double *theta, double value) {
    bool is_count = noise->family->support == SUPPORT_COUNTS;
    double factor = noise_factor(noise);
    if (value <= noise_range(noise, 0).low)
        return 1;
    return exp(noise->family->log_survival(noise, theta, is_count ? value : value / factor,
                                           is_count ? factor : 1));
}

static bool remove_lag(Plain *plain, int index, const Sighting *sighting, int name, double *value,
                       Error *error) {
    int lead = index;
    while (plain->belief->noises[lead].role == NOISE_FOLLOWER)
        lead--;
    const Noise *noise = &plain->belief->noises[lead];
    if (noise->prior && !plain->laws[lead].theta && !draw_law(plain, lead, error))
        return false;
    *value = lag_remove(noise, noise->prior ? plain->laws[lead].theta : noise->truth_parameters,
                        index - lead, sighting->values[name], sighting->lasts[name]);
    return true;
}

bool plain_value(Plain *plain, int index, const Sighting *sighting, int name, double *value,
                 Error *error) {
    const Noise *noise = &plain->belief->noises[index];
    const DrawnLaw *drawn = &plain->laws[index - noise->borrows];
    if (noise->family->has_lag)
        return remove_lag(plain, index, sighting, name, value, error);
    double seen = sighting->values[name];
    bool is_censored = sighting->is_censored[name],
         is_count = noise->family->support == SUPPORT_COUNTS;
    *value = seen / noise_factor(noise);
    if (!is_censored && (!is_count || noise_factor(noise) == 1))
        return true;
    if (!drawn->theta && !draw_law(plain, index - noise->borrows, error))
        return false;
    double most = chance_to_reach(noise, drawn->theta, seen);
    double least = is_censored ? 0 : chance_to_reach(noise, drawn->theta, seen + 1);
    double chance = least + (most - least) * random_uniform(&plain->random);
    if (chance > DBL_EPSILON && chance < 1 - DBL_EPSILON)
        *value = law_quantile(&drawn->law, 1 - chance);
    else if (is_count) /* the law cannot tell such values apart */
        *value = round(*value);
    return true;
}
