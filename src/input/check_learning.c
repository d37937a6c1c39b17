#include "input/check_learning.h"

#include "agent/growth.h"
#include "belief/joint_law.h"
#include "belief/vague.h"
#include "input/read_joint.h"
#include "study/information.h"

/* How many observations of a noise the history holds, if it has no regime of its own. −1 if its
 * period lies beyond the horizon, so that it is never needed. */
static int count_in_history(const Study *study, const NoiseOrigin *origin) {
    const Calendar *calendar = &study->model.calendar;
    if (!(origin->by & VARIES_BY_PERIOD))
        return study->history;
    if (calendar->horizon == 0)
        return study->history / calendar->periods;
    int in_a_pass =
        (calendar->horizon - origin->period + calendar->periods - 1) / calendar->periods;
    return in_a_pass > 0 ? study->history / calendar->horizon * in_a_pass : -1;
}

/* Of a sum, only the mean. */
static Law *true_laws(const Study *study, Arena *arena) {
    Law *laws = ARENA_NEW(arena, Law, study->model.noises);
    for (int i = 0; laws && i < study->model.noises; i++) {
        const NoiseShape *shape = &study->model.shapes[i];
        laws[i] = study->noises[i].truth;
        if (shape->is_sum)
            laws[i].mean = laws[shape->addends[0]].mean + laws[shape->addends[1]].mean;
    }
    return laws;
}

/* Whether a predictive has a mean, or the moments that the cost needs, depends only on the number
 * of observations, so made-up data settle it before any work. */
static bool check_first_predictive(const Study *study, int index, int count, Error *error) {
    const Noise *noise = &study->noises[index];
    if (noise->vague_pool) /* it makes up the observations that its moments need */
        return true;
    if (!noise->family->prior_keys && !family_is_joint(noise->family) &&
        count > 0) /* made-up data could be impossible */
        return true;
    double sums[MAX_PARAMETERS] = {0}, parameters[MAX_PARAMETERS];
    Posterior posterior = {.parameters = parameters};
    Arena arena = {0};
    Law *laws = true_laws(study, &arena);
    bool ok = (laws || error_no_memory(error)) &&
              noise->family->update(noise, &(Evidence){.count = count, .origin = 1, .sums = sums},
                                    &arena, &posterior, error) &&
              noise_predict(noise, &posterior, &arena, &laws[index], error);
    for (int c = 1; ok && c <= noise->followers; c++)
        laws[index + c] = laws[index].joint->marginals[c];
    for (int c = 0; ok && c <= noise->followers; c++)
        ok = growth_check(&study->model, study->noises, laws, index + c, error);
    arena_free(&arena);
    return ok;
}

/* A regime may not come up at all in a history, so a prior by regime must stand alone. */
static bool check_noise(const Study *study, int index, const NoiseOrigin *origin, Error *error) {
    const Noise *noise = &study->noises[index];
    if (noise->role != NOISE_SUM && !noise->truth.kind)
        return FAIL(error, EBOC_BAD_INPUT, "a study needs a truth to draw %s from", noise->name);
    if (noise->vague_pool && study->history < vague_least_count(noise))
        return FAIL(error, EBOC_BAD_INPUT,
                    "prior: vague takes its scale from the data, so %s needs a history of at least "
                    "%d, but it is %d",
                    noise->vague_pool, vague_least_count(noise), study->history);
    if (information_needs_simulation(noise) && !noise->truth_parameters)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s has a %s, so a study needs a truth of its own family, within any ranges of "
                    "its prior. Otherwise it is not known where learning ends",
                    noise->stem, noise->has_ceiling ? "ceiling" : "factor");
    int count = count_in_history(study, origin);
    for (int m = 0; noise->prior && count >= 0 && m < study->method_count; m++) {
        BeliefKind belief = study->methods[m].belief;
        if (belief == BELIEF_BAYES && noise->role == NOISE_PLAIN &&
            !check_first_predictive(study, index, origin->by & VARIES_BY_REGIME ? 0 : count, error))
            return false;
        if ((belief == BELIEF_PLUG_IN || belief == BELIEF_EMPIRICAL) && count == 0)
            return FAIL(error, EBOC_BAD_INPUT,
                        "the belief of method '%s' needs an observation of %s, but history is %d%s",
                        study->methods[m].name, noise->name, study->history,
                        study->history > 0 ? ", which is less than a cycle" : "");
    }
    return true;
}

/* A study measures its gaps in the long run, and σ needs one too. */
static bool check_settles(const Study *study, int name, Error *error) {
    const Model *model = &study->model;
    const Calendar *calendar = &model->calendar;
    double least = 1;
    for (int period = 0; period < calendar->periods; period++) {
        double own = INFINITY;
        for (int regime = 0; regime < calendar->regimes; regime++) {
            int noise = model->steps[calendar_situation(calendar, period, regime)].noises[name];
            own = smaller(own, fabs(study->noises[model_lag_of(model, noise)].truth.mean));
        }
        least *= own;
    }
    return least < 1 ||
           FAIL(error, EBOC_BAD_INPUT,
                "a study needs a truth that settles, but %s keeps %.4g times its last value%s, on "
                "average; lower its lag",
                model->noise_names[name], least, calendar->periods > 1 ? " over a cycle" : "");
}

bool check_learning(const Study *study, const NoiseOrigin *origins, Error *error) {
    for (int i = 0; i < study->model.noises; i++)
        if (!check_noise(study, i, &origins[i], error))
            return position_blame(origins[i].at, error);
    for (int name = 0; name < study->model.noise_name_count; name++)
        if (model_last_state(&study->model, name) >= 0 && !check_settles(study, name, error))
            return position_blame(origins[study->model.steps->noises[name]].at, error);
    return true;
}
