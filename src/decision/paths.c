#include "decision/paths.h"

#include "eboc/eboc.h"

static int width_of(const Model *model) {
    return EBOC_PATH_VARIABLES + model_size(model) + model->noise_name_count;
}

static void write_row(const Model *model, const Standing *standing, const Realisation *seen,
                      double discount, double *row) {
    const Step *step = model_step(model, standing->situation);
    row[EBOC_PATH_PERIOD] = calendar_time(&model->calendar, standing->situation);
    row[EBOC_PATH_REGIME] = calendar_regime(&model->calendar, standing->situation);
    row[EBOC_PATH_COST] = function_value(step->cost, standing->z, seen->noise);
    row[EBOC_PATH_DISCOUNT] = discount;
    copy(row + EBOC_PATH_VARIABLES, standing->z, model_size(model));
    for (int name = 0; name < model->noise_name_count; name++)
        row[EBOC_PATH_VARIABLES + model_size(model) + name] =
            model_noise_value(model, standing->situation, name, seen->noise, standing->z);
}

/* Each path has a stream of its own, so its noise does not depend on the number of paths or steps.
 */
static bool follow_path(Policy *policy, const Paths *paths, int path, double *rows, Error *error) {
    Agent *agent = &policy->agent;
    const Model *model = agent->model;
    Watch watch = {.deadline = INFINITY, .poll = policy->poll, .context = policy->context};
    Standing standing = {.situation = policy->situation};
    Realisation seen = {0};
    Random random;
    random_start(&random, (RandomKey){paths->seed, (uint64_t)path}, STREAM_DATA, 0);
    copy(standing.z, paths->state, model->states);
    double discount = 1;
    for (int t = 0; t < paths->steps; t++) {
        realisation_draw(model, standing.situation, forecast_laws(agent->forecast), &random, 0,
                         &seen);
        if (!watch_allows(&watch, error) || !agent_decide(agent, &standing, &seen, error))
            return false;
        write_row(model, &standing, &seen, discount, rows + row_at(t, width_of(model)));
        discount *= model_step(model, standing.situation)->discount;
        if (calendar_next(&model->calendar, standing.situation, seen.next_regime) == NO_SITUATION)
            break;
        if (!agent_move(agent, &standing, &seen, error))
            return false;
    }
    return true;
}

bool paths_simulate(Policy *policy, const Paths *paths, Error *error) {
    /* With no control at the very first state, the question is at fault, and not some path. */
    double z[MAX_VARIABLES];
    copy(z, paths->state, policy->model.states);
    if (!agent_act_in(&policy->agent, policy->situation, z, error))
        return false;
    size_t length = row_at(paths->steps, width_of(&policy->model));
    fill(paths->rows, NAN, (size_t)paths->paths * length);
    for (int path = 0; path < paths->paths; path++)
        if (!follow_path(policy, paths, path, paths->rows + (size_t)path * length, error) &&
            !error_is_dead_end(error))
            return false;
    return true;
}
