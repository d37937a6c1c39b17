#include "check/data_check.h"
#include "cli/cli.h"
#include "cli/data_options.h"
#include "cli/scores.h"
#include "input/study_file.h"
#include "store/backtest_file.h"

typedef struct {
    Words files, settings;
    DataOptions data_options;
    const char *history, *batch, *output;
    bool as_json;
    Study *study;
    Data data;
    Belief *hindsight; /* of all the rows. No decision sees it */
    Backtest backtest;
    Warnings warnings;
    Arena arena;
} Job;

/* Leaves `count` as it is if the text is NULL. */
static bool read_count(const char *option, const char *text, int least, int *count, Error *error) {
    double number;
    if (!text)
        return true;
    if (!text_to_number(text, &number) || number != floor(number) || number < least ||
        number > MAX_BATCH)
        return FAIL(error, EBOC_BAD_INPUT, "%s %s: expected a whole number from %d to %d", option,
                    text, least, MAX_BATCH);
    *count = (int)number;
    return true;
}

static bool read_lengths(Job *job, Error *error) {
    const Study *study = job->study;
    Backtest *backtest = &job->backtest;
    bool has_plan = study->replications > 0;
    if (!has_plan && !job->history)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s has no study to take the history from. Say with --history N how many rows "
                    "to learn from before the first decision",
                    job->files.items[0]);
    backtest->history = study->history;
    backtest->batch = has_plan ? study->batch : larger_int(1, study->model.calendar.horizon);
    return read_count("--history", job->history, 0, &backtest->history, error) &&
           read_count("--batch", job->batch, 1, &backtest->batch, error);
}

static bool check_data(Job *job, Error *error) {
    const Study *study = job->study;
    job->hindsight =
        belief_create(study->noises, study->model.noises, study_needs_observations(study), error);
    return job->hindsight && data_teach(&job->data, 0, job->hindsight, error) &&
           belief_update(job->hindsight, error) &&
           data_check(&job->data, job->hindsight, NULL, &job->warnings, error);
}

static bool prepare(Job *job, Error *error) {
    DataRequest request;
    if (job->data_options.paths.count == 0)
        return FAIL(error, EBOC_BAD_INPUT, "backtest needs --data, the rows to live through");
    if (!data_options_check(&job->data_options, &request, error))
        return false;
    request.takes_known = true;
    job->study =
        study_file_read(job->files.items[0], job->settings.items, job->settings.count, error);
    if (!job->study || !read_lengths(job, error) ||
        (job->output && !backtest_file_check_target(job->output, error)))
        return false;
    DataNotes notes;
    bool ok =
        data_read(job->study, &request, &job->arena, &job->data, &notes, &job->warnings, error);
    for (int n = 0; n < notes.count; n++)
        cli_note("%s", notes.lines[n]);
    job->backtest.data = &job->data;
    return ok && check_data(job, error);
}

static void note_breaks(const Schedule *schedule) {
    if (schedule->incomplete > 0)
        cli_note("rows skipped for a missing value: %d. The state waits, and nothing is paid",
                 schedule->incomplete);
    if (schedule->out_of_pass > 0)
        cli_note("rows skipped as part of no whole pass over the horizon: %d",
                 schedule->out_of_pass);
    if (schedule->gaps > 0)
        cli_note("gaps in the dates that were lived through: %d. The state waits, and nothing is "
                 "paid",
                 schedule->gaps);
}

static int perform(Job *job) {
    Backtest *backtest = &job->backtest;
    Error error;
    if (!prepare(job, &error))
        return cli_fail(&error);
    Path failure_path = cli_name_after(job->files.items[0], ".failed.lp");
    backtest->failure_path = failure_path.text;
    if (!backtest_run(backtest, &job->arena, &job->warnings, &error)) {
        int status = cli_fail(&error);
        if (error.status == EBOC_INFEASIBLE || error.status == EBOC_UNBOUNDED)
            cli_mention_failure_file(failure_path.text);
        return status;
    }
    note_breaks(&backtest->schedule);
    scores_print(&backtest->scoreboard, job->as_json ? FORMAT_JSON : FORMAT_TEXT);
    return !job->output || backtest_file_write(job->output, backtest, &error) ? EXIT_DONE
                                                                              : cli_fail(&error);
}

static int run(int argc, char **argv) {
    Job job = {0};
    const Option options[] = {
        DATA_OPTIONS(job.data_options),
        {"--history", .value = &job.history},
        {"--batch", .value = &job.batch},
        {"-o", .value = &job.output},
        {"--json", .flag = &job.as_json},
        {"--set", .values = &job.settings},
        {0},
    };
    Error error;
    int status = options_parse(argc, argv, options, 1, &job.files, &job.arena, &error)
                     ? perform(&job)
                     : cli_fail(&error);
    belief_free(job.hindsight);
    study_free(job.study);
    arena_free(&job.arena);
    return status;
}

const Command command_backtest = {
    "backtest",
    "compare what the methods would have cost on a history",
    "FILE.yaml --data HISTORY [OPTION]...\n\n"
    "  --data FILE             the history, with a column for every noise\n" DATA_OPTIONS_HELP
    "  --history N             learn from the first N rows, and live through the rest\n"
    "  --batch N               solve again every N steps; both default to the file's study\n"
    "  -o OUT.h5               keep every step, for eboc-report\n"
    "  --json                  print one JSON object\n"
    "  --set dotted.key=value  change the file; may be repeated\n",
    run,
};
