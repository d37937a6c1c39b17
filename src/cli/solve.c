#include <unistd.h>

#include "cli/cli.h"
#include "cli/decision.h"
#include "cli/ticker.h"
#include "input/study_file.h"
#include "store/saved_policy.h"
#include "table/observations.h"

typedef struct {
    Words files, settings, columns, states;
    const char *data, *method, *save, *warm, *max_time;
    bool as_json;
    Study *study;
    Belief *belief;
    Policy policy;
    Arena arena;
} Solve;

static bool read_state(Solve *solve, double *state, Error *error) {
    const Model *model = &solve->study->model;
    copy(state, model->initial, model->states);
    for (int w = 0; w < solve->states.count; w++) {
        const char *word = solve->states.items[w], *name, *value;
        if (!options_split("--state", word, &name, &value, &solve->arena, error))
            return false;
        Nearest nearest = {.word = name};
        int i = 0;
        for (; i < model->states && strcmp(model->variables[i].name, name) != 0; i++)
            nearest_offer(&nearest, model->variables[i].name);
        if (i == model->states)
            return FAIL(error, EBOC_BAD_INPUT,
                        "--state %s: there is no state '%s'; did you mean '%s'?", word, name,
                        nearest.best);
        if (!text_to_number(value, &state[i]))
            return FAIL(error, EBOC_BAD_INPUT, "--state %s: '%s' is not a number", word, value);
    }
    return true;
}

static bool name_column(Solve *solve, const char *word, Series *series, int count, Error *error) {
    const char *name, *header;
    Phrase learned = {0};
    if (!options_split("--column", word, &name, &header, &solve->arena, error))
        return false;
    for (int i = 0; i < count; i++) {
        const Noise *noise = series[i].noise;
        if (strcmp(noise->name, name) == 0 ||
            (noise->product && strcmp(noise->product, name) == 0)) {
            series[i].header = header;
            return true;
        }
        phrase_list(&learned, "%s", noise->name);
    }
    return FAIL(error, EBOC_BAD_INPUT, "--column %s: '%s' is not a learned noise; those are %s",
                word, name, learned.text);
}

static bool learn_from_data(Solve *solve, Error *error) {
    const Study *study = solve->study;
    Series series[MAX_DIMENSION];
    int count = 0;
    for (int i = 0; i < study->model.noises; i++)
        if (study->noises[i].prior)
            series[count++] = (Series){.noise = &study->noises[i]};
    if (count == 0)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: no noise has a prior, so there is nothing to learn from --data",
                    solve->files.items[0]);
    for (int w = 0; w < solve->columns.count; w++)
        if (!name_column(solve, solve->columns.items[w], series, count, error))
            return false;
    if (!observations_read(solve->data, series, count, &solve->arena, error))
        return false;
    solve->belief =
        belief_create(study->noises, study->model.noises, study_needs_observations(study), error);
    bool ok = solve->belief != NULL;
    for (const Series *one = series; ok && one < series + count; one++) {
        cli_note("%s", one->summary);
        for (int n = 0; ok && n < one->count; n++)
            ok = belief_observe(solve->belief, (int)(one->noise - study->noises), one->values[n],
                                error);
    }
    return ok;
}

static bool prepare(Solve *solve, double *state, Error *error) {
    Policy *policy = &solve->policy;
    if (solve->columns.count > 0 && !solve->data)
        return FAIL(error, EBOC_BAD_INPUT, "--column needs --data");
    solve->study =
        study_file_read(solve->files.items[0], solve->settings.items, solve->settings.count, error);
    const Method *method =
        solve->study ? study_find_method(solve->study, solve->method, error) : NULL;
    if (!method)
        return false;
    *policy = policy_of(&solve->study->model, method, solve->study->seed);
    if (!options_read_seconds("--max-time", solve->max_time, &policy->max_time, error))
        return false;
    if ((solve->save || solve->warm) && policy->method->solver == SOLVER_EXACT)
        return FAIL(error, EBOC_BAD_INPUT,
                    "solver: exact has no cuts for --save or --warm to carry");
    if (!read_state(solve, state, error) ||
        (solve->save && !saved_policy_check_target(solve->save, error)) ||
        (solve->warm && !saved_policy_read(solve->warm, policy, error)))
        return false;
    if (solve->data)
        return learn_from_data(solve, error);
    cli_print_notes(solve->study);
    solve->belief = belief_without_data(solve->study->noises, solve->study->model.noises, error);
    return solve->belief != NULL;
}

static int decide(Solve *solve) {
    double state[MAX_DIMENSION];
    Error error;
    if (!prepare(solve, state, &error))
        return cli_fail(&error);
    Path failure_path = cli_name_after(solve->files.items[0], ".failed.lp");
    solve->policy.failure_path = failure_path.text;
    double started = clock_seconds();
    Ticker ticker;
    ticker_start(&ticker, &solve->policy, isatty(STDERR_FILENO));
    bool is_solved = policy_solve(&solve->policy, solve->belief, state, &error) &&
                     policy_measure_data_error(&solve->policy, solve->belief, &error);
    ticker_end(&ticker);
    if (!is_solved) {
        error_prefix(&error, "%s", solve->files.items[0]);
        int status = cli_fail(&error);
        if (error.status == EBOC_INFEASIBLE || error.status == EBOC_UNBOUNDED)
            cli_mention_failure_file(failure_path.text);
        return status;
    }
    bool ok = decision_print(&solve->policy, solve->belief, clock_seconds() - started,
                             solve->as_json, &error) &&
              (!solve->save ||
               saved_policy_write(solve->save, &solve->policy, solve->study->resolved, &error));
    return ok ? EXIT_DONE : cli_fail(&error);
}

static int run(int argc, char **argv) {
    Solve solve = {0};
    const Option options[] = {
        {"--data", .value = &solve.data},         {"--column", .values = &solve.columns},
        {"--state", .values = &solve.states},     {"--method", .value = &solve.method},
        {"--save", .value = &solve.save},         {"--warm", .value = &solve.warm},
        {"--max-time", .value = &solve.max_time}, {"--json", .flag = &solve.as_json},
        {"--set", .values = &solve.settings},     {0},
    };
    Error error;
    int status = options_parse(argc, argv, options, 1, &solve.files, &solve.arena, &error)
                     ? decide(&solve)
                     : cli_fail(&error);
    policy_free(&solve.policy);
    belief_free(solve.belief);
    study_free(solve.study);
    arena_free(&solve.arena);
    return status;
}

const Command command_solve = {
    "solve",
    "solve one episode, and print the decision, its cost and the errors",
    "FILE.yaml [OPTION]...\n\n"
    "  --data FILE             observations to learn from; without it, the truth or the prior\n"
    "  --column NOISE=HEADER   the column of a noise, by its header or its number from 1\n"
    "  --state NAME=VALUE      the state to decide for; by default the initial one\n"
    "  --method NAME           by default the first that uses SDDP\n"
    "  --save POLICY.h5        keep the cuts\n"
    "  --warm POLICY.h5        start from kept cuts, repaired for the new data\n"
    "  --max-time SECONDS      stop, and answer with what is known; so does Ctrl-C\n"
    "  --json                  print one JSON object\n"
    "  --set dotted.key=value  change the file; may be repeated\n",
    run,
};
