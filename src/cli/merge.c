#include <math.h>

#include "cli/cli.h"
#include "cli/digest.h"
#include "input/study_file.h"
#include "store/result_write.h"

typedef struct {
    Words parts;
    const char *output;
    bool force;
    Result first;
    int *owners; /* for each replication: its part, counted from 1 */
    Journal *journal;
    Arena arena;
} Merge;

static bool claim_replications(Merge *merge, const Result *part, int index, Error *error) {
    for (int id = 0; id < part->study->replications; id++) {
        if (part->statuses[id] == STATUS_NOT_RUN)
            continue;
        if (merge->owners[id])
            return FAIL(error, EBOC_BAD_INPUT, "%s and %s overlap: both hold replication %d",
                        merge->parts.items[merge->owners[id] - 1], part->file.path, id);
        merge->owners[id] = index + 1;
    }
    return true;
}

static bool check_part(Merge *merge, int index, Error *error) {
    Result part;
    bool ok = result_open(&part, merge->parts.items[index], error);
    if (ok &&
        !study_file_compare(merge->first.study->resolved, part.study->resolved, false, error)) {
        error_prefix(error, "%s is of another study than %s", part.file.path,
                     merge->first.file.path);
        ok = false;
    }
    ok = ok && claim_replications(merge, &part, index, error);
    if (ok && merge->force) /* a damaged part must not cost the journal that it would replace */
        ok = result_check_records(&part, error);
    result_close(&part);
    return ok;
}

static bool copy_part(Merge *merge, int index, Error *error) {
    Result part;
    bool ok = result_open(&part, merge->parts.items[index], error) &&
              result_copy_to_journal(&part, merge->journal, error);
    result_close(&part);
    return ok;
}

static bool claim_output(Merge *merge, Error *error) {
    if (!merge->output)
        return FAIL(error, EBOC_BAD_INPUT, "merge needs -o OUT.h5");
    merge->journal =
        file_check_writable(merge->output, error) ? journal_open(merge->output, error) : NULL;
    if (!merge->journal || (!merge->force && !journal_load(merge->journal, error)))
        return false;
    if (!merge->force && (file_exists(merge->output) || !journal_is_empty(merge->journal)))
        return FAIL(error, EBOC_BAD_INPUT, "%s exists; --force replaces it",
                    file_exists(merge->output) ? merge->output : journal_path(merge->journal));
    return true;
}

/* The records pass through a journal, as those of a run do, so the file comes out the same. */
static bool join(Merge *merge, Error *error) {
    const Study *study = merge->first.study;
    RunInfo info = {.hosts = "",
                    .mpi_version = "not used",
                    .started = time(NULL),
                    .seconds = NAN,
                    .gathering_seconds = NAN};
    Layout *layout = layout_create(study, error);
    bool ok = layout && journal_clear(merge->journal, error) &&
              journal_use_layout(merge->journal, layout, error) &&
              journal_set_study(merge->journal, study->resolved, error);
    for (int p = 0; ok && p < merge->parts.count; p++)
        ok = copy_part(merge, p, error);
    ok = ok && journal_add_build(merge->journal, build_current().text, error);
    if (ok)
        digest_warn_of_builds(merge->output, journal_builds(merge->journal));
    ok = ok && result_write(merge->output, study, layout, &merge->first.facts, merge->journal,
                            &info, error);
    layout_free(layout);
    return ok;
}

static int report_missing(const Merge *merge) {
    int count = merge->first.study->replications, missing = 0;
    bool has_failures = isnan(merge->first.facts.value);
    Phrase ranges = {0};
    for (int id = 0, start = 0; id < count; id++) {
        has_failures |= journal_status(merge->journal, id) == STATUS_FAILED;
        missing += !merge->owners[id];
        if (merge->owners[id])
            start = id + 1;
        else if (id + 1 == count || merge->owners[id + 1])
            phrase_list(&ranges, start == id ? "%d" : "%d-%d", start, id);
    }
    if (missing == 0)
        return has_failures ? EXIT_FAILED : EXIT_DONE;
    cli_note(
        "%d of %d replications are missing: %s. Merge again with the other parts, or finish with "
        "eboc run STUDY.yaml -o %s --resume",
        missing, count, ranges.text, merge->output);
    return EXIT_STOPPED;
}

static int run(int argc, char **argv) {
    Merge merge = {0};
    const Option options[] = {
        {"-o", .value = &merge.output}, {"--force", .flag = &merge.force}, {0}};
    Error error;
    bool ok = options_parse(argc, argv, options, argc, &merge.parts, &merge.arena, &error) &&
              claim_output(&merge, &error) &&
              result_open(&merge.first, merge.parts.items[0], &error);
    if (ok) {
        merge.owners = ARENA_NEW(&merge.arena, int, merge.first.study->replications);
        ok = merge.owners || error_no_memory(&error);
    }
    for (int p = 0; ok && p < merge.parts.count; p++)
        ok = check_part(&merge, p, &error);
    bool journal_is_ours = ok;
    ok = ok && join(&merge, &error) && digest_print(merge.output, FORMAT_TEXT, true, &error);
    int status = ok ? report_missing(&merge) : cli_fail(&error);
    journal_close(merge.journal, journal_is_ours);
    result_close(&merge.first);
    arena_free(&merge.arena);
    return status;
}

const Command command_merge = {
    "merge",
    "join the results of shards",
    "PART.h5... -o OUT.h5 [--force]\n\n"
    "  --force  replace OUT.h5 if it exists\n",
    run,
};
