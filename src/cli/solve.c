#include <unistd.h>

#include "cli/cli.h"
#include "cli/data_options.h"
#include "cli/decision.h"
#include "cli/moment.h"
#include "cli/ticker.h"
#include "input/study_file.h"
#include "store/saved_policy.h"

typedef struct {
    Words files, settings;
    DataOptions data;
    MomentOptions moment;
    const char *method, *save, *warm, *max_time;
    bool as_json;
    Study *study;
    Logbook logbook;
    Policy policy;
    double noise[MAX_NOISES];
    Arena arena;
} Solve;

static bool learn(Solve *solve, const DataRequest *request, Error *error) {
    Logbook *logbook = &solve->logbook;
    if (request->path_count == 0) {
        cli_print_notes(solve->study);
        return logbook_start_without_data(logbook, solve->study, error);
    }
    if (!logbook_start(logbook, solve->study, error))
        return false;
    if (!logbook_can_learn(logbook, error)) {
        error_prefix(error, "%s", solve->files.items[0]);
        return false;
    }
    DataNotes notes;
    bool ok = logbook_read(logbook, request, &solve->arena, &notes, error);
    for (int n = 0; n < notes.count; n++)
        cli_note("%s", notes.lines[n]);
    return ok;
}

static bool prepare(Solve *solve, double *state, Error *error) {
    Policy *policy = &solve->policy;
    DataRequest request;
    if (!data_options_check(&solve->data, &request, error))
        return false;
    solve->study =
        study_file_read(solve->files.items[0], solve->settings.items, solve->settings.count, error);
    const Method *method =
        solve->study ? study_find_method(solve->study, solve->method, error) : NULL;
    if (!method)
        return false;
    const Model *model = &solve->study->model;
    *policy = policy_of(model, method, solve->study->seed);
    if (!options_read_seconds("--max-time", solve->max_time, &policy->max_time, error))
        return false;
    if ((solve->save || solve->warm) && policy->method->solver == SOLVER_EXACT)
        return FAIL(error, EBOC_BAD_INPUT,
                    "solver: exact has no cuts for --save or --warm to carry");
    if (!moment_read_state(&solve->moment, model, &solve->arena, state, error) ||
        (solve->save && !saved_policy_check_target(solve->save, error)) ||
        (solve->warm && !saved_policy_read(solve->warm, policy, error)))
        return false;
    if (!learn(solve, &request, error) || !logbook_fill_state(&solve->logbook, state, error) ||
        !moment_read_situation(&solve->moment, model, logbook_next_time(&solve->logbook),
                               &policy->situation, error))
        return false;
    return solve->moment.noises.count == 0 ||
           moment_read_noise(&solve->moment, solve->study, policy->situation, &solve->arena,
                             solve->noise, error);
}

static int decide(Solve *solve) {
    double state[MAX_DIMENSION];
    Error error;
    double started = clock_seconds();
    if (!prepare(solve, state, &error))
        return cli_fail(&error);
    solve->policy.max_time = larger(0, solve->policy.max_time - (clock_seconds() - started));
    Path failure_path = cli_name_after(solve->files.items[0], ".failed.lp");
    solve->policy.failure_path = failure_path.text;
    Ticker ticker;
    ticker_start(&ticker, &solve->policy, isatty(STDERR_FILENO));
    Decision decision = {.policy = &solve->policy, .logbook = &solve->logbook};
    bool is_solved = decision_make(&decision, state,
                                   solve->moment.noises.count > 0 ? solve->noise : NULL, &error);
    ticker_end(&ticker);
    if (!is_solved) {
        error_prefix(&error, "%s", solve->files.items[0]);
        int status = cli_fail(&error);
        if (error.status == EBOC_INFEASIBLE || error.status == EBOC_UNBOUNDED)
            cli_mention_failure_file(failure_path.text);
        return status;
    }
    bool ok = decision_print(&decision, solve->as_json, &error) &&
              (!solve->save || saved_policy_write(solve->save, &decision, &error));
    return ok ? EXIT_DONE : cli_fail(&error);
}

static int run(int argc, char **argv) {
    Solve solve = {0};
    const Option options[] = {
        DATA_OPTIONS(solve.data),
        {"--state", .values = &solve.moment.states},
        {"--period", .value = &solve.moment.period},
        {"--regime", .value = &solve.moment.regime},
        {"--noise", .values = &solve.moment.noises},
        {"--method", .value = &solve.method},
        {"--save", .value = &solve.save},
        {"--warm", .value = &solve.warm},
        {"--max-time", .value = &solve.max_time},
        {"--json", .flag = &solve.as_json},
        {"--set", .values = &solve.settings},
        {0},
    };
    Error error;
    int status = options_parse(argc, argv, options, 1, &solve.files, &solve.arena, &error)
                     ? decide(&solve)
                     : cli_fail(&error);
    policy_free(&solve.policy);
    logbook_free(&solve.logbook);
    study_free(solve.study);
    arena_free(&solve.arena);
    return status;
}

const Command command_solve = {
    "solve",
    "solve one episode, and print the decision, its cost and the errors",
    "FILE.yaml [OPTION]...\n\n"
    "  --data FILE             observations to learn from; without it, the truth or the "
    "prior\n" DATA_OPTIONS_HELP
    "  --state NAME=VALUE      the state to decide for; by default the initial one\n"
    "  --period NAME           by default the one after the last row, or else the first\n"
    "  --regime NAME           by default the initial one\n"
    "  --noise NAME=VALUE      this step's noise, once it is seen, to get the recourse\n"
    "  --method NAME           by default the first that uses SDDP\n"
    "  --save POLICY.h5        keep the cuts, the model and the observations\n"
    "  --warm POLICY.h5        start from kept cuts, repaired for the new data\n"
    "  --max-time SECONDS      stop, and answer with what is known; so does Ctrl-C\n"
    "  --json                  print one JSON object\n"
    "  --set dotted.key=value  change the file; may be repeated\n",
    run,
};
