#include "agent/effort.h"

#include <stdlib.h>

#include "agent/data_error.h"
#include "scenario/refinement.h"

/* `tolerance: auto` allows the solver and the scenarios together this share of the deviation. */
static const double DEVIATION_SHARE = 0.1;

/* The deviation goes with the root of the data, until they have grown by this factor. */
static const double REMEASURING_GROWTH = 4;

static double count_observations(const Belief *belief) {
    double count = 0;
    for (int i = 0; i < belief->count; i++)
        count +=
            belief->about[i].evidence.count + tally_weight(&belief->about[i].evidence.censored);
    return count;
}

/* The first measurement does the rough part of the training, so the agent goes on from its cuts. */
static bool measure_deviation(Agent *agent, const Belief *belief, Error *error) {
    const Method *method = &agent->setup.method;
    bool takes_cuts = !agent->has_deviation && method->warm_start == WARM_START_REPAIR &&
                      method_splits_model(method);
    Doubles cuts = {0};
    bool ok = data_error_guess(agent, belief, &agent->deviation, &cuts, error) ||
              error->status != EBOC_NO_MEMORY;
    if (ok && takes_cuts)
        ok =
            agent_restore(agent, cut_table_of(cuts.items, cuts.count, agent->model->states), error);
    free(cuts.items);
    agent->has_deviation = true;
    agent->deviation_count = count_observations(belief);
    return ok;
}

/* The scenarios may err by a further share of what the solver is allowed. */
void effort_follow(Agent *agent, double deviation) {
    if (agent->setup.method.follows_data)
        agent_set_tolerance(agent, DEVIATION_SHARE * deviation / (1 + SCENARIO_SHARE));
}

bool effort_choose(Agent *agent, const Belief *belief, Error *error) {
    if (!agent->setup.method.follows_data || !belief_learns_anything(belief))
        return true;
    double count = count_observations(belief);
    bool is_due = !agent->has_deviation || count > REMEASURING_GROWTH * agent->deviation_count;
    if (is_due && !measure_deviation(agent, belief, error))
        return false;
    double deviation = agent->deviation * (count > 0 ? sqrt(agent->deviation_count / count) : 1);

    effort_follow(agent, deviation);
    return true;
}

Phrase effort_describe(const Agent *agent) {
    Phrase phrase = {0};
    if (agent->absolute_tolerance > 0)
        phrase_list(&phrase, "auto (a gap of %.3g)", agent->absolute_tolerance);
    else
        phrase_list(&phrase, "%g", agent->setup.method.tolerance);
    return phrase;
}
