#include "input/steps.h"

#include "table/calendar.h"

/* The years 1 to 9999, which is all that a table can spell. */
static const Interval DAYS = {-719162, 2932896};

static const Noise *lead_in(const Study *study, const Step *step, int name) {
    return &study->noises[study->model.shapes[step->noises[name]].lead];
}

bool data_is_learned(const Study *study, int name) {
    for (int s = 0; s < calendar_steps(&study->model.calendar); s++)
        if (lead_in(study, &study->model.steps[s], name)->prior)
            return true;
    return false;
}

/* Whether another noise stands behind the name, this many steps on. */
static bool differs_at(const Model *model, int name, int distance) {
    for (int s = 0; s + distance < calendar_steps(&model->calendar); s++)
        if ((distance > 1 || (s + 1) % model->calendar.regimes > 0) &&
            model->steps[s].noises[name] != model->steps[s + distance].noises[name])
            return true;
    return false;
}

bool data_differs_by_regime(const Model *model, int name) {
    return model->calendar.regimes > 1 && differs_at(model, name, 1);
}

int data_situation(const Data *data, int step) {
    return calendar_situation(&data->study->model.calendar, data_period(data, step),
                              larger_int(0, data_regime(data, step)));
}

double data_value(const Data *data, int step, int name) {
    return data_regime(data, step) < 0 && data_differs_by_regime(&data->study->model, name)
               ? NAN
               : data_row(data, step)[EBOC_STEP_NOISES + name];
}

static const Noise *noise_at(const Data *data, int step, int name) {
    return &data->study->noises[data->study->model.steps[data_situation(data, step)].noises[name]];
}

void data_sight(const Data *data, int step, Sighting *sighting) {
    sighting->step = &data->study->model.steps[data_situation(data, step)];
    for (int name = 0; name < data->study->model.noise_name_count; name++) {
        double value = data_value(data, step, name);
        bool is_censored = data_mark(data, step, name) == 1 && !isnan(value);
        sighting->values[name] =
            is_censored ? noise_least_reaching(noise_at(data, step, name), value) : value;
        sighting->is_censored[name] = is_censored;
        sighting->lasts[name] =
            data_follows(data, step) ? data_row(data, step - 1)[EBOC_STEP_NOISES + name] : NAN;
    }
    sighting->to_regime = data_regime(data, step);
    int from =
        data_follows(data, step) && sighting->to_regime >= 0 ? data_regime(data, step - 1) : -1;
    sighting->from_row = from < 0 ? -1
                                  : calendar_transition_row(&data->study->model.calendar,
                                                            data_period(data, step - 1), from);
}

bool data_teach(const Data *data, int first, Belief *belief, Error *error) {
    for (int step = first; step < data->steps; step++) {
        Sighting sighting;
        data_sight(data, step, &sighting);
        if (!belief_see(belief, &data->study->model, &sighting, error))
            return false;
    }
    return true;
}

/* ---- What is impossible ---- */

static bool is_whole_in(double value, double low, double high) {
    return value >= low && value <= high && value == floor(value);
}

/* The name of the first entry that is impossible, or NULL. */
static const char *find_fault(const Model *model, const double *row) {
    double cycle = row[EBOC_STEP_CYCLE];
    if (!is_whole_in(row[EBOC_STEP_PERIOD], 0, model->calendar.periods - 1))
        return "period";
    if (!is_whole_in(row[EBOC_STEP_REGIME], -1, model->calendar.regimes - 1))
        return "regime";
    if (!is_whole_in(row[EBOC_STEP_FOLLOWS], 0, 1))
        return "mark for following the step before";
    if (!isnan(row[EBOC_STEP_DAY]) && !is_whole_in(row[EBOC_STEP_DAY], DAYS.low, DAYS.high))
        return "day";
    if (cycle != 0 && cycle != WEEKDAYS && cycle != MONTHS)
        return "cycle";
    if (!is_whole_in(row[EBOC_STEP_PLACE], 0, larger(0, cycle - 1)))
        return "place in the cycle";
    for (int name = 0; name < model->noise_name_count; name++)
        if (isinf(row[EBOC_STEP_NOISES + name]))
            return model->noise_names[name];
    return NULL;
}

static bool check_marks(const Data *data, int step, Error *error) {
    const Model *model = &data->study->model;
    for (int name = 0; name < model->noise_name_count; name++) {
        double mark = data_mark(data, step, name);
        const Noise *noise = noise_at(data, step, name);
        if (mark == 1 && (noise_dimension(noise) > 1 || noise->role == NOISE_FOLLOWER))
            return FAIL(error, EBOC_BAD_INPUT,
                        "%s: observation %d of %s is censored, which a joint noise or one with a "
                        "lag cannot learn from",
                        data->path, step + 1, model->noise_names[name]);
        if (mark != 0 && mark != 1 && !isnan(mark))
            return FAIL(error, EBOC_BAD_INPUT,
                        "%s: observation %d has an impossible mark for censoring", data->path,
                        step + 1);
    }
    return true;
}

static bool check_values(const Data *data, int step, Error *error) {
    Sighting sighting;
    data_sight(data, step, &sighting);
    for (int name = 0; name < data->study->model.noise_name_count; name++) {
        const Noise *noise = noise_at(data, step, name);
        const double *row = sighting.values + name;
        double given = data_value(data, step, name);
        if (!noise->prior || isnan(sum_of(row, 1 + noise->followers)) ||
            (sighting.is_censored[name] && given == 0 && *row == 0))
            continue;
        const char *objection = isinf(*row) ? "never so high" : noise_row_objection(noise, row);
        if (objection)
            return FAIL(error, EBOC_BAD_INPUT,
                        "%s: observation %d, %g%s, is impossible for %s: its values are %s",
                        data->path, step + 1, given, noise->followers > 0 ? ", ..." : "",
                        noise->name, objection);
    }
    return true;
}

bool data_validate(const Data *data, Error *error) {
    for (int step = 0; step < data->steps; step++) {
        const char *fault = find_fault(&data->study->model, data_row(data, step));
        if (fault)
            return FAIL(error, EBOC_BAD_INPUT, "%s: observation %d has an impossible %s",
                        data->path, step + 1, fault);
        if (!check_marks(data, step, error) || !check_values(data, step, error))
            return false;
    }
    return true;
}
