#include "backtest/backtest.h"

#include "agent/growth.h"
#include "backtest/costs.h"
#include "backtest/serial_mean.h"
#include "table/calendar.h"

/* One method on its way through the rows. */
typedef struct {
    const Backtest *backtest;
    Model model; /* the study's, but starting in the situation of the first step */
    Agent agent;
    Belief *belief;
    int rows_learned;
    Standing standing;
    int solves, unconverged;
} Player;

static bool start(Player *player, const Method *method, Error *error) {
    const Backtest *backtest = player->backtest;
    const Study *study = backtest->data->study;
    player->model = study->model;
    player->model.start = backtest->schedule.situations[0];
    standing_start(&player->standing, &player->model);
    SolverSetup setup = {
        &player->model, *method, {study->seed, 0}, .failure_path = backtest->failure_path};
    player->belief =
        belief_create(study->noises, study->model.noises, study_needs_observations(study), error);
    return player->belief && agent_start(&player->agent, &setup, error);
}

static bool solve_before(Player *player, int row, Error *error) {
    Agent *agent = &player->agent;
    for (; player->rows_learned < row; player->rows_learned++)
        if (!data_observe(player->backtest->data, player->rows_learned, player->belief, error))
            return false;
    agent->situation = player->standing.situation;
    player->solves++;
    return belief_update(player->belief, error) && agent_learn(agent, player->belief, error) &&
           agent_solve(agent, agent->forecast, player->standing.z, error);
}

/* What later rows would tell stays 0 in `seen`: the next regime, and the sums of demands to come.
 * Neither bears on the recourse or on the next state. */
static bool live_step(Player *player, int step, double *z, Error *error) {
    const Backtest *backtest = player->backtest;
    const Schedule *schedule = &backtest->schedule;
    Agent *agent = &player->agent;
    Standing *standing = &player->standing;
    standing->situation = schedule->situations[step];
    if (step % backtest->batch == 0 && !solve_before(player, schedule->rows[step], error))
        return false;
    Realisation seen = {0};
    schedule_noise(schedule, backtest->data, step, seen.noise);
    if (!agent_decide(agent, standing, &seen, error))
        return false;
    copy(z, standing->z, model_size(&player->model));

    /* At a batch's end, since a decision may withdraw the solve's convergence. */
    if ((step + 1) % backtest->batch == 0 || step + 1 == schedule->steps)
        player->unconverged += !agent->progress.converged;
    return agent_move(agent, standing, &seen, error);
}

static void blame_step(const Backtest *backtest, const Method *method, int step, Error *error) {
    const int *days = backtest->data->history.days;
    int row = backtest->schedule.rows[step];
    error_prefix(error, "method %s, at observation %d%s%s", method->name, row + 1,
                 days ? " of " : "", days ? calendar_text(days[row]).text : "");
}

static void warn_of_solves(const Player *player, const Method *method, Warnings *warnings) {
    if (player->unconverged > 0 && method->follows_data)
        warnings_add(warnings, WARNING_SOLVER,
                     "method %s: %d of its %d solves did not meet the automatic tolerance",
                     method->name, player->unconverged, player->solves);
    else if (player->unconverged > 0 && method->tolerance > 0)
        warnings_add(warnings, WARNING_SOLVER,
                     "method %s: %d of its %d solves did not meet the tolerance of %g",
                     method->name, player->unconverged, player->solves, method->tolerance);
    if (player->agent.has_dropped_tails)
        warnings_add(warnings, WARNING_SCENARIOS,
                     "method %s: the scenarios leave out the tails of the noise, where the model "
                     "is not defined: %s",
                     method->name, player->agent.tail_failure.message);
}

static bool live(const Backtest *backtest, const Method *method, double *trajectory,
                 Warnings *warnings, Error *error) {
    Player player = {.backtest = backtest};
    bool ok = start(&player, method, error);
    for (int step = 0; ok && step < backtest->schedule.steps; step++) {
        ok = live_step(&player, step, trajectory + row_at(step, model_size(&player.model)), error);
        if (!ok)
            blame_step(backtest, method, step, error);
    }
    if (ok)
        warn_of_solves(&player, method, warnings);
    agent_free(&player.agent);
    belief_free(player.belief);
    return ok;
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
