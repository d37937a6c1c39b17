/* Rank 0 alone reads and writes files. It sends the others the resolved study and the reference. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/digest.h"
#include "cli/progress.h"
#include "cli/run_options.h"
#include "cli/shared_reference.h"
#include "input/study_file.h"
#include "parallel/briefing.h"
#include "parallel/coordinator.h"
#include "parallel/worker.h"
#include "store/result_write.h"

typedef struct {
    World world;
    double started;
    RunInfo info;
    RunOptions options;
    Path failure_path;
    Study *study;
    Layout *layout;
    Reference *reference;
    Journal *journal;
    int first, end; /* the ids of this run */
    Arena arena;
} Run;

static bool choose_ids(Run *run, Error *error) {
    const RunOptions *options = &run->options;
    int64_t count = run->study->replications;
    if (count == 0)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s: run needs the key 'study', with replications and episodes", options->path);
    if (options->only >= count)
        return FAIL(error, EBOC_BAD_INPUT, "--only %d: the ids of this study run from 0 to %d",
                    options->only, (int)count - 1);
    run->first =
        options->only >= 0 ? options->only : (int)(count * options->shard / options->shards);
    run->end = options->only >= 0 ? options->only + 1
                                  : (int)(count * (options->shard + 1) / options->shards);
    return true;
}

/* That of --reference comes first, then the one that was kept, and only then is it solved. */
static bool find_reference(Run *run, Start *start, Error *error) {
    const RunOptions *options = &run->options;
    if (options->reference) {
        free(start->reference);
        start->reference =
            shared_reference_read(options->reference, run->study, &start->builds, error);
        if (!start->reference)
            return false;
    }
    run->failure_path = path_with_suffix(options->output.text, ".failed.lp");
    unlink(run->failure_path.text);
    if (start->reference)
        return true;
    start->reference = reference_solve(run->study, run->failure_path.text, error);
    if (!start->reference)
        error_prefix(error, "%s", options->path);
    return start->reference != NULL;
}

static bool open_journal(Run *run, Error *error) {
    Start start = {.output = run->options.output.text, .mode = run->options.mode};
    run->journal = resume_claim(&start, &run->study, error);
    run->layout = run->journal ? layout_create(run->study, error) : NULL;
    bool ok = run->layout && find_reference(run, &start, error) &&
              resume_begin(run->journal, &start, run->study, run->layout, error);
    run->reference = start.reference;
    free(start.builds.items);
    return ok;
}

static void warn(const Run *run) {
    const char *output = run->options.output.text;
    int stale = 0;
    for (int id = 0; id < run->study->replications; id++)
        stale += journal_is_stale(run->journal, id);
    digest_warn(&run->reference->facts, run->study);
    digest_warn_of_builds(output, journal_builds(run->journal));
    digest_warn_of_stale(output, stale);
}

static bool prepare(Run *run, int argc, char **argv, Error *error) {
    RunOptions *options = &run->options;
    if (!run_options_parse(argc, argv, options, &run->arena, error))
        return false;
    run->study =
        study_file_read(options->path, options->settings.items, options->settings.count, error);
    if (!run->study || !choose_ids(run, error))
        return false;
    cli_print_notes(run->study);
    if (!open_journal(run, error))
        return false;
    warn(run);
    return true;
}

static int count_status(const Run *run, RecordStatus status) {
    int count = 0;
    for (int id = run->first; id < run->end; id++)
        count += journal_status(run->journal, id) == status;
    return count;
}

/* A thread that is still computing reads the study, so nothing may be freed on the way out. */
static int leave(bool is_idle, int status) {
    if (is_idle)
        return status;
    fflush(NULL);
    _exit(status);
}

static bool compute(Run *run, Outcome *outcome, Error *error) {
    Meter meter = {.is_quiet = run->options.is_quiet,
                   .is_terminal = world_has_terminal(&run->world)};
    Replicator replicator = {.study = run->study,
                             .layout = run->layout,
                             .reference = run->reference,
                             .failure_path = run->failure_path.text};
    Assignment assignment = {run->first,   run->end,     run->started + run->options.max_time,
                             run->journal, meter_update, &meter};
    meter_start(&meter, count_status(run, STATUS_DONE), run->end - run->first);
    bool ok = coordinator_run(&run->world, &replicator, &assignment, outcome, error);
    run->info.gathering_seconds = clock_seconds() - meter.started;
    meter_end(&meter, outcome->finished);
    return ok;
}

static int conclude(Run *run) {
    const char *output = run->options.output.text;
    Error error;
    run->info.seconds = clock_seconds() - run->started;
    if (!result_write(output, run->study, run->layout, &run->reference->facts, run->journal,
                      &run->info, &error) ||
        !digest_print(output, FORMAT_TEXT, false, &error)) {
        cli_note("%s; the finished work is in %s, and --resume goes on from it", error.message,
                 journal_path(run->journal));
        return EXIT_FAILED;
    }
    cli_mention_failure_file(run->failure_path.text);
    if (count_status(run, STATUS_NOT_RUN) > 0) {
        cli_note("stopped early: %s is partial, and --resume goes on", output);
        return EXIT_STOPPED;
    }
    bool has_failures = count_status(run, STATUS_FAILED) > 0 || isnan(run->reference->facts.value);
    journal_close(run->journal, true);
    run->journal = NULL;
    return has_failures ? EXIT_FAILED : EXIT_DONE;
}

static _Noreturn void abort_job(const Run *run, const Error *error) {
    cli_note("rank %d: %s", run->world.rank, error->message);
    world_abort(&run->world, EXIT_FAILED);
}

static void send_to_all(const Run *run, Briefing *briefing, const void *bytes, size_t size) {
    Error error;
    if (!briefing_send(briefing, bytes, size, &error))
        abort_job(run, &error);
}

static void *receive_from_leader(const Run *run) {
    void *bytes;
    Error error;
    if (!briefing_receive(&bytes, &error))
        abort_job(run, &error);
    return bytes;
}

static int lead(Run *run, int argc, char **argv) {
    Error error;
    Briefing briefing;
    signals_exit_on_termination("eboc: interrupted before this run began a replication. No earlier "
                                "work is lost, and --resume goes on\n",
                                EXIT_STOPPED);
    briefing_start(&briefing, &run->world);
    if (!prepare(run, argc, argv, &error)) {
        int status = cli_fail(&error);
        send_to_all(run, &briefing, NULL, 0);
        return status;
    }
    signals_catch_termination();
    send_to_all(run, &briefing, run->study->resolved, strlen(run->study->resolved) + 1);
    send_to_all(run, &briefing, run->reference, run->reference->bytes);
    Outcome outcome;
    bool ok = compute(run, &outcome, &error);
    if (!ok)
        cli_note("%s; --resume goes on from the work in the journal", error.message);
    if (outcome.has_lost_ranks)
        world_abort(&run->world, EXIT_FAILED);
    bool is_cut_short = ok && outcome.stop == STOP_NOW && count_status(run, STATUS_NOT_RUN) > 0;
    if (is_cut_short) /* there may be no time to write a result */
        cli_note("interrupted: the finished work is in %s, and --resume goes on from it",
                 journal_path(run->journal));
    briefing_start(&briefing, &run->world);
    int status = !ok ? EXIT_FAILED : is_cut_short ? EXIT_STOPPED : conclude(run);
    fflush(stdout);
    send_to_all(run, &briefing, NULL, 0);
    world_stop(&run->world);
    return leave(outcome.is_idle, status);
}

/* A worker exits with 0 whatever the study's fate, so that the launcher reports rank 0's status. */
static int follow(Run *run) {
    char *resolved = receive_from_leader(run);
    if (!resolved)
        return EXIT_DONE;
    Error error;
    bool is_idle;
    signals_catch_termination();
    run->reference = receive_from_leader(run);
    run->study = study_file_parse(resolved, "the study", &error);
    run->layout = run->study ? layout_create(run->study, &error) : NULL;
    free(resolved);
    Replicator replicator = {
        .study = run->study, .layout = run->layout, .reference = run->reference};
    if (!run->layout || !worker_serve(&replicator, &is_idle, &error))
        abort_job(run, &error);
    /* Until the result is written: with WaitTime set, srun kills the rest once one task exits. */
    free(receive_from_leader(run));
    world_stop(&run->world);
    return leave(is_idle, EXIT_DONE);
}

static int run_study(int argc, char **argv) {
    Run run = {.started = clock_seconds()};
    signals_catch_warning();
    Error error;
    if (!world_start(&run.world, &error)) {
        int status = run.world.rank == 0 ? cli_fail(&error) : EXIT_DONE;
        world_stop(&run.world);
        return status;
    }
    run.info = (RunInfo){.ranks = run.world.size,
                         .hosts = run.world.hosts,
                         .mpi_version = run.world.mpi_version,
                         .started = time(NULL)};
    int status = run.world.rank == 0 ? lead(&run, argc, argv) : follow(&run);
    journal_close(run.journal, false);
    world_stop(&run.world);
    free(run.world.hosts);
    free(run.reference);
    layout_free(run.layout);
    study_free(run.study);
    arena_free(&run.arena);
    return status;
}

const Command command_run = {
    "run",
    "run a study, alone or under mpirun or srun",
    "STUDY.yaml [-o OUT.h5] [OPTION]...\n\n"
    "  -o OUT.h5               the result; by default STUDY.h5 in this folder\n"
    "  --set dotted.key=value  change the study; may be repeated\n"
    "  --resume                go on from the journal or the result, or start if there is none\n"
    "  --force                 replace an existing result\n"
    "  --shard I/N             run only the I-th of N shares of the replications, I from 0\n"
    "  --reference RESULT.h5   take V* from another result of this study, and do not solve it\n"
    "  --only ID               run only one replication\n"
    "  --max-time SECONDS      start no more replications after this long\n"
    "  --quiet                 show no progress\n",
    run_study,
};
