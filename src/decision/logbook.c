#include "decision/logbook.h"

#include <limits.h>
#include <stdlib.h>

#include "table/calendar.h"

/* As within a table: an interval over this many times the usual one is a gap. */
static const double GAP_FACTOR = 1.5;

bool logbook_start(Logbook *logbook, const Study *study, Error *error) {
    *logbook = (Logbook){.study = study};
    logbook->belief =
        belief_create(study->noises, study->model.noises, study_needs_observations(study), error);
    return logbook->belief != NULL;
}

bool logbook_start_without_data(Logbook *logbook, const Study *study, Error *error) {
    *logbook = (Logbook){.study = study};
    logbook->belief = belief_without_data(study->noises, study->model.noises, error);
    return logbook->belief != NULL;
}

void logbook_free(Logbook *logbook) {
    belief_free(logbook->belief);
    free(logbook->rows.items);
    free(logbook->marks.items);
}

bool logbook_can_learn(const Logbook *logbook, Error *error) {
    return belief_learns_anything(logbook->belief) ||
           FAIL(error, EBOC_BAD_INPUT,
                "no noise has a prior, so there is nothing to learn from --data");
}

Data logbook_data(const Logbook *logbook) {
    return (Data){logbook->study, "the observations", logbook_steps(logbook), logbook->rows.items,
                  logbook->marks.items};
}

bool logbook_has_marks(const Logbook *logbook) {
    for (size_t i = 0; i < logbook->marks.count; i++)
        if (!isnan(logbook->marks.items[i]))
            return true;
    return false;
}

/* The steps are valid. */
static bool append(Logbook *logbook, const Data *data, bool first_follows, Error *error) {
    int before = logbook_steps(logbook), names = logbook->study->model.noise_name_count;
    if (data->steps > INT_MAX - before)
        return FAIL(error, EBOC_BAD_INPUT, "%s: there are more than %d steps", data->path, INT_MAX);
    Doubles *marks = &logbook->marks;
    if (!doubles_reserve(marks, row_at(before + data->steps, names), error) ||
        !doubles_append(&logbook->rows, data->rows, row_at(data->steps, logbook_width(logbook)),
                        error))
        return false;
    for (size_t i = 0; i < row_at(data->steps, names); i++)
        marks->items[marks->count++] = data->marks ? data->marks[i] : NAN;
    logbook->rows.items[row_at(before, logbook_width(logbook)) + EBOC_STEP_FOLLOWS] = first_follows;
    Data all = logbook_data(logbook);
    return data_teach(&all, before, logbook->belief, error);
}

bool logbook_add(Logbook *logbook, const Data *data, Error *error) {
    return data->steps == 0 || (data_validate(data, error) &&
                                append(logbook, data, data->rows[EBOC_STEP_FOLLOWS] != 0, error));
}

static int next_period(const Logbook *logbook) {
    Data all = logbook_data(logbook);
    return all.steps == 0
               ? 0
               : (data_period(&all, all.steps - 1) + 1) % logbook->study->model.calendar.periods;
}

/* Widens the range to hold the days between steps that follow one another. */
static void survey_intervals(const Data *data, Interval *range) {
    for (int step = 1; step < data->steps; step++) {
        const double *row = data_row(data, step);
        double days = row[EBOC_STEP_DAY] - data_row(data, step - 1)[EBOC_STEP_DAY];
        if (row[EBOC_STEP_FOLLOWS] != 0 && days >= 0)
            *range = (Interval){smaller(range->low, days), larger(range->high, days)};
    }
}

/* Whether the later steps come straight after the earlier ones; it warns if their dates overlap.
 * The longest interval is the measure, since a weekend may be no gap. The periods then tell. */
static bool goes_on(const Data *earlier, const Data *later, Warnings *warnings) {
    const double *last = data_row(earlier, earlier->steps - 1), *first = later->rows;
    double days = first[EBOC_STEP_DAY] - last[EBOC_STEP_DAY];
    if (isnan(days))
        return true;
    Interval usual = {INFINITY, -INFINITY};
    survey_intervals(earlier, &usual);
    survey_intervals(later, &usual);
    if (days < 0 || (days == 0 && usual.low > 0)) {
        warnings_add(
            warnings, WARNING_REPEATED_DATES,
            "%s starts on %s, but the observations before it run to %s. Each row was taken "
            "for a further step, so give only the new ones",
            later->path, calendar_text((int)first[EBOC_STEP_DAY]).text,
            calendar_text((int)last[EBOC_STEP_DAY]).text);
        return false;
    }
    int next_period = ((int)last[EBOC_STEP_PERIOD] + 1) % later->study->model.calendar.periods;
    return first[EBOC_STEP_PERIOD] == next_period &&
           (usual.high < 0 || days <= GAP_FACTOR * larger(1, usual.high));
}

bool logbook_read(Logbook *logbook, const DataRequest *request, Arena *arena, DataNotes *notes,
                  Error *error) {
    DataRequest own = *request;
    own.options.first_period = next_period(logbook);
    int warned = logbook->warnings.count;
    Data earlier = logbook_data(logbook), table;
    bool ok = data_read(logbook->study, &own, arena, &table, notes, &logbook->warnings, error) &&
              append(logbook, &table,
                     earlier.steps > 0 && goes_on(&earlier, &table, &logbook->warnings), error);
    if (!ok)
        logbook->warnings.count = warned;
    return ok;
}

int logbook_next_time(const Logbook *logbook) {
    return logbook->study->model.calendar.horizon > 0 ? 0 : next_period(logbook);
}

void logbook_open_state(const Model *model, double *state) {
    copy(state, model->initial, model->states);
    for (int name = 0; name < model->noise_name_count; name++)
        if (model_last_state(model, name) >= 0)
            state[model_last_state(model, name)] = NAN;
}

bool logbook_fill_state(const Logbook *logbook, double *state, Error *error) {
    const Model *model = &logbook->study->model;
    Data all = logbook_data(logbook);
    for (int name = 0; name < model->noise_name_count; name++) {
        int last = model_last_state(model, name);
        if (last < 0 || !isnan(state[last]))
            continue;
        state[last] = all.steps == 0 ? model->initial[last]
                                     : data_row(&all, all.steps - 1)[EBOC_STEP_NOISES + name];
        if (isnan(state[last]))
            return FAIL(error, EBOC_BAD_INPUT,
                        "%s depends on its last value, but %s; give it with --state %s=VALUE",
                        model->noise_names[name],
                        data_is_learned(logbook->study, name)
                            ? "the data's last row has none"
                            : "is known, so the data's column is not read",
                        model->variables[last].name);
    }
    return true;
}
