#include "agent/gradient.h"

#include "base/tuning.h"
#include "scenario/slices.h"

/* Values this near, in spreads, would only add rounding. */
static const double LEAST_VALUE_SPACING = 1e-6;

static bool choose_values(Gradient *gradient, Error *error) {
    const Law *law = &gradient->laws[gradient->noise];
    Fineness fineness = {GRADIENT_VALUES, FIRST_TAIL_STEP, DEEPEST_SCORE, GRADIENT_ATOMS};
    Slicer slicer;
    Slices slices;
    if (!slicer_start(&slicer, law, &gradient->arena, error) ||
        !slicer_cover(&slicer, fineness, NULL, NULL, &gradient->arena, &slices, error))
        return false;
    gradient->values = ARENA_NEW(&gradient->arena, double, slices.count);
    gradient->influence = ARENA_NEW(&gradient->arena, double, slices.count);
    if (gradient->arena.failed)
        return error_no_memory(error);
    double spacing = LEAST_VALUE_SPACING * law_excess(law, law->mean);
    for (int s = 0; s < slices.count; s++)
        if (s == 0 || slices.values[s] > gradient->values[gradient->count - 1] + spacing)
            gradient->values[gradient->count++] = slices.values[s];
    return true;
}

/* Otherwise the noise is joint, adds to a sum, or may decide which node comes next. */
static bool has_influence(const Model *model, int noise) {
    const NoiseShape *shape = &model->shapes[noise];
    bool is_transition =
        model->calendar.transition_noise >= 0 && noise >= model->calendar.transition_noise &&
        noise < model->calendar.transition_noise + calendar_transition_rows(&model->calendar);
    for (int i = 0; i < model->noises; i++)
        if (model->shapes[i].is_sum)
            return false;
    return shape->dimension == 1 && !is_transition &&
           !(model->recourse > 0 && shape->outcome_count > 0);
}

bool gradient_start(Gradient *gradient, Agent *agent, const Law *laws, int noise, Error *error) {
    *gradient = (Gradient){.agent = agent, .laws = laws, .noise = noise};
    if (!agent_has_cuts(agent) || !has_influence(agent->model, noise))
        return true;
    return choose_values(gradient, error) &&
           agent_influence(agent, noise, gradient->values, gradient->count, gradient->influence,
                           error);
}

void gradient_free(Gradient *gradient) {
    arena_free(&gradient->arena);
}

/* Between and beyond its values the influence is taken as linear: a sum of hinges, whose means are
 * the law's excesses. */
static double integrate(const Gradient *gradient, const Law *up, const Law *down) {
    const double *x = gradient->values, *y = gradient->influence;
    double difference = 0, slope_before = 0;
    for (int k = 0; k + 1 < gradient->count; k++) {
        double slope = (y[k + 1] - y[k]) / (x[k + 1] - x[k]);
        double moved =
            k == 0 ? up->mean - down->mean : law_excess(up, x[k]) - law_excess(down, x[k]);
        difference += (slope - slope_before) * moved;
        slope_before = slope;
    }
    return difference;
}

static bool solve_with(const Gradient *gradient, const Law *changed, double *value, Error *error) {
    const Model *model = gradient->agent->model;
    Law laws[MAX_NOISES];
    memcpy(laws, gradient->laws, (size_t)model->noises * sizeof *laws);
    laws[gradient->noise] = *changed;
    Agent probe;
    bool ok = agent_start(&probe, &gradient->agent->setup, error) &&
              agent_solve_known(&probe, laws, model->initial, error);
    *value = ok ? agent_value(&probe, model->initial) : NAN;
    agent_free(&probe);
    return ok;
}

static bool laws_with(const Gradient *gradient, const Law *changed, Arena *arena, Law **laws,
                      Error *error) {
    const Model *model = gradient->agent->model;
    *laws = arena_copy(arena, gradient->laws, (size_t)model->noises, sizeof **laws);
    if (!*laws)
        return error_no_memory(error);
    (*laws)[gradient->noise] = *changed;
    return laws_complete(*laws, model->shapes, model->noises, arena, error);
}

static bool ask_for_response(const Gradient *gradient, const Law *up, const Law *down,
                             double *difference, Error *error) {
    const Model *model = gradient->agent->model;
    bool is_changed[MAX_NOISES];
    for (int i = 0; i < model->noises; i++) {
        const NoiseShape *shape = &model->shapes[i];
        is_changed[i] = shape->is_sum
                            ? is_changed[shape->addends[0]] || is_changed[shape->addends[1]]
                            : shape->lead == gradient->noise;
    }
    Arena arena = {0};
    Law *above, *below;
    bool ok = laws_with(gradient, up, &arena, &above, error) &&
              laws_with(gradient, down, &arena, &below, error) &&
              agent_respond(gradient->agent, above, below, is_changed, difference, error);
    arena_free(&arena);
    return ok;
}

bool gradient_difference(const Gradient *gradient, const Law *up, const Law *down,
                         double *difference, Error *error) {
    if (gradient->influence) {
        *difference = integrate(gradient, up, down);
        return true;
    }
    if (agent_has_cuts(gradient->agent))
        return ask_for_response(gradient, up, down, difference, error);
    double above, below;
    if (!solve_with(gradient, up, &above, error) || !solve_with(gradient, down, &below, error))
        return false;
    *difference = above - below;
    return true;
}
