#include "backtest/backtest.h"

#include "agent/player.h"
#include "backtest/costs.h"
#include "backtest/serial_mean.h"
#include "table/calendar.h"

/* One method on its way through the rows. */
typedef struct {
    const Backtest *backtest;
    Model model; /* the study's, but starting in the situation of the first step */
    double initial[MAX_DIMENSION]; /* its own, with the last values before that step */
    Player player;
    double *trajectory;
    int rows_seen, step;
    int solves, unconverged;
} Replay;

/* The rows before the step at hand that are not lived. */
static bool catch_up(Replay *replay, Error *error) {
    const Backtest *backtest = replay->backtest;
    for (; replay->rows_seen < backtest->schedule.rows[replay->step]; replay->rows_seen++) {
        Sighting sighting;
        data_sight(backtest->data, replay->rows_seen, &sighting);
        if (!player_watch(&replay->player, &sighting, error))
            return false;
    }
    return true;
}

/* What later rows would tell stays 0 in `seen`: the next regime, and the sums of demands to come.
 * Neither bears on the recourse or on the next state. */
static bool read_step(void *context, int step, Realisation *seen, Sighting *sighting,
                      Error *error) {
    Replay *replay = context;
    const Backtest *backtest = replay->backtest;
    replay->step += step > 0;
    if (!catch_up(replay, error))
        return false;
    data_sight(backtest->data, replay->rows_seen++, sighting);
    replay->player.standing.situation = backtest->schedule.situations[replay->step];
    schedule_noise(&backtest->schedule, backtest->data, replay->step, seen->noise);
    return true;
}

static void keep_decision(void *context, int step UNUSED, const Realisation *seen UNUSED) {
    Replay *replay = context;
    int size = model_size(&replay->model);
    copy(replay->trajectory + row_at(replay->step, size), replay->player.standing.z, size);
}

static bool live_batch(Replay *replay, int first, Error *error) {
    const Backtest *backtest = replay->backtest;
    Course course = {.next_step = read_step, .on_decision = keep_decision, .context = replay};
    int steps = smaller_int(backtest->batch, backtest->schedule.steps - first);
    replay->step = first;
    replay->player.standing.situation = backtest->schedule.situations[first];
    if (!catch_up(replay, error) || !player_play_episode(&replay->player, &course, steps, error))
        return false;
    replay->solves++;
    replay->unconverged += !replay->player.agent.progress.converged;
    return true;
}

static void blame_step(const Backtest *backtest, const Method *method, int step, Error *error) {
    int row = backtest->schedule.rows[step];
    double day = data_row(backtest->data, row)[EBOC_STEP_DAY];
    error_prefix(error, "method %s, at observation %d%s%s", method->name, row + 1,
                 isnan(day) ? "" : " of ", isnan(day) ? "" : calendar_text((int)day).text);
}

static void warn_of_solves(const Replay *replay, const Method *method, Warnings *warnings) {
    if (replay->unconverged > 0 && method->follows_data)
        warnings_add(warnings, WARNING_SOLVER,
                     "method %s: %d of its %d solves did not meet the automatic tolerance",
                     method->name, replay->unconverged, replay->solves);
    else if (replay->unconverged > 0 && method->tolerance > 0)
        warnings_add(warnings, WARNING_SOLVER,
                     "method %s: %d of its %d solves did not meet the tolerance of %g",
                     method->name, replay->unconverged, replay->solves, method->tolerance);
    if (replay->player.agent.has_dropped_tails)
        warnings_add(warnings, WARNING_SCENARIOS,
                     "method %s: the scenarios leave out the tails of the noise, where the model "
                     "is not defined: %s",
                     method->name, replay->player.agent.tail_failure.message);
}

static void place_start(Replay *replay) {
    const Backtest *backtest = replay->backtest;
    Model *model = &replay->model;
    copy(replay->initial, model->initial, model->states);
    for (int row = 0; model->last_states && row < backtest->schedule.rows[0]; row++) {
        Sighting sighting;
        data_sight(backtest->data, row, &sighting);
        sighting_remember(&sighting, model, replay->initial);
    }
    model->initial = replay->initial;
    model->start = backtest->schedule.situations[0];
}

static bool live(const Backtest *backtest, const Method *method, double *trajectory,
                 Warnings *warnings, Error *error) {
    const Study *study = backtest->data->study;
    Replay replay = {backtest, study->model, .trajectory = trajectory};
    place_start(&replay);
    SolverSetup setup = {
        &replay.model, *method, {study->seed, 0}, .failure_path = backtest->failure_path};
    bool ok = player_start(&replay.player, &setup, study->noises, error);
    for (int first = 0; ok && first < backtest->schedule.steps; first += backtest->batch) {
        ok = live_batch(&replay, first, error);
        if (!ok)
            blame_step(backtest, method, replay.step, error);
    }
    if (ok)
        warn_of_solves(&replay, method, warnings);
    player_free(&replay.player);
    return ok;
}

static void warn_of_censored_rows(const Backtest *backtest, Warnings *warnings) {
    const Model *model = &backtest->data->study->model;
    for (int name = 0; name < model->noise_name_count; name++) {
        int count = 0;
        for (int step = 0; step < backtest->schedule.steps; step++)
            count += data_mark(backtest->data, backtest->schedule.rows[step], name) == 1;
        if (count > 0)
            warnings_add(
                warnings, WARNING_CENSORING,
                "%d of the %d lived values of %s are censored. They are learned as such, but are "
                "paid for as they stand, which flatters a policy that plans for too little",
                count, backtest->schedule.steps, model->noise_names[name]);
    }
}

static Score score(const double *costs, const double *first_costs, int steps, double *differences) {
    Moments moments = {0};
    for (int t = 0; t < steps; t++) {
        moments_add(&moments, costs[t]);
        differences[t] = costs[t] - first_costs[t];
    }
    return (Score){moments.mean, serial_mean(differences, steps)};
}

static bool keep_score(Backtest *backtest, const Warnings *warnings, Arena *arena, Error *error) {
    const Study *study = backtest->data->study;
    const Schedule *schedule = &backtest->schedule;
    Scoreboard *board = &backtest->scoreboard;
    double *differences = ARENA_NEW(arena, double, schedule->steps);
    if (!differences)
        return error_no_memory(error);
    *board = (Scoreboard){.data_path = backtest->data->path,
                          .history = backtest->history,
                          .batch = backtest->batch,
                          .steps = schedule->steps,
                          .skipped = schedule->incomplete + schedule->out_of_pass,
                          .method_count = study->method_count,
                          .warning_count = warnings->count};
    for (int m = 0; m < study->method_count; m++) {
        board->names[m] = study->methods[m].name;
        board->scores[m] =
            score(backtest->tracks[m].costs, backtest->tracks->costs, schedule->steps, differences);
    }
    for (int w = 0; w < warnings->count; w++) {
        board->warning_kinds[w] = warning_names[warnings->items[w].kind];
        board->warning_messages[w] = warnings->items[w].message;
    }
    return true;
}

bool backtest_run(Backtest *backtest, Arena *arena, Warnings *warnings, Error *error) {
    const Study *study = backtest->data->study;
    Schedule *schedule = &backtest->schedule;
    if (!schedule_make(backtest->data, backtest->history, arena, schedule, error))
        return false;
    warn_of_censored_rows(backtest, warnings);
    for (int m = 0; m < study->method_count; m++) {
        Track *track = &backtest->tracks[m];
        track->trajectory =
            ARENA_NEW(arena, double, row_at(schedule->steps, model_size(&study->model)));
        track->costs = ARENA_NEW(arena, double, schedule->steps);
        if (arena->failed)
            return error_no_memory(error);
        if (!live(backtest, &study->methods[m], track->trajectory, warnings, error))
            return false;
        costs_paid(schedule, backtest->data, track->trajectory, track->costs);
    }
    return keep_score(backtest, warnings, arena, error);
}
