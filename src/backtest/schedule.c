#include "backtest/schedule.h"

static bool is_complete(const Data *data, int row) {
    const Model *model = &data->study->model;
    for (int name = 0; name < model->noise_name_count; name++)
        if (isnan(data_value(data, row, name)))
            return false;
    return model->calendar.regimes == 1 || data_regime(data, row) >= 0;
}

/* A pass over a horizon takes the periods in their order, so it waits for a row of the one that is
 * due. Without a horizon, the period is simply the row's. */
static void offer_row(const Data *data, int row, Schedule *schedule) {
    const Calendar *calendar = &data->study->model.calendar;
    int period = data_period(data, row);
    int regime = calendar_regime(calendar, data_situation(data, row));
    int time = calendar->horizon > 0 ? schedule->steps % calendar->horizon : period;
    if (!is_complete(data, row)) {
        schedule->incomplete++;
    } else if (time % calendar->periods != period) {
        schedule->out_of_pass++;
    } else {
        schedule->rows[schedule->steps] = row;
        schedule->situations[schedule->steps] = schedule->steps == 0
                                                    ? calendar_start(calendar, time, regime)
                                                    : calendar_situation(calendar, time, regime);
        schedule->steps++;
    }
}

bool schedule_make(const Data *data, int history, Arena *arena, Schedule *schedule, Error *error) {
    int rows = data->steps, horizon = data->study->model.calendar.horizon;
    if (history >= rows)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: a history of %d leaves none of its %d rows to live through; choose a "
                    "shorter --history",
                    data->path, history, rows);
    *schedule = (Schedule){.rows = ARENA_NEW(arena, int, rows - history),
                           .situations = ARENA_NEW(arena, int, rows - history)};
    if (arena->failed)
        return error_no_memory(error);
    for (int row = history; row < rows; row++)
        offer_row(data, row, schedule);
    if (schedule->incomplete == rows - history)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: every row after the first %d lacks a value, so none can be lived through",
                    data->path, history);
    int unfinished = horizon > 0 ? schedule->steps % horizon : 0;
    schedule->steps -= unfinished;
    schedule->out_of_pass += unfinished;
    if (schedule->steps == 0)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: the rows after the first %d hold no whole pass over the horizon of %d "
                    "steps",
                    data->path, history, horizon);
    for (int row = schedule->rows[0] + 1; row <= schedule->rows[schedule->steps - 1]; row++)
        schedule->gaps += !data_follows(data, row);
    return true;
}

void schedule_noise(const Schedule *schedule, const Data *data, int step, double *noise) {
    const Model *model = &data->study->model;
    const int *noises = model_step(model, schedule->situations[step])->noises;
    for (int name = 0; name < model->noise_name_count; name++)
        noise[noises[name]] = data_value(data, schedule->rows[step], name);
}
