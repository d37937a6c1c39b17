#include "cli/resume.h"

#include "input/study_file.h"
#include "store/file.h"
#include "store/result_read.h"

/* The stored text is resolved afresh, since a later release may write in more defaults. */
static bool check_same_study(const char *stored, const char *path, Study **study, Error *error) {
    Study *before = study_file_parse(stored, "its study", error);
    bool is_same = before && study_file_inherit(study, before, error) &&
                   study_file_compare(before->resolved, (*study)->resolved, true, error);
    study_free(before);
    if (!is_same)
        error_prefix(error, "%s: cannot resume, because the study has changed", path);
    return is_same;
}

/* A journal with a study is the authority: a result beside it holds nothing more, or is one that
 * --force was about to replace. */
static bool check_resumable(const Journal *journal, const char *output, Study **study,
                            Error *error) {
    if (journal_study(journal))
        return check_same_study(journal_study(journal), journal_path(journal), study, error);
    if (!file_exists(output))
        return true;
    Result result;
    bool ok = result_open(&result, output, error) &&
              check_same_study(result.resolved, output, study, error);
    result_close(&result);
    return ok;
}

static bool check_vacant(const Journal *journal, const char *output, Error *error) {
    if (file_exists(output))
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s exists; --force replaces it, and --resume goes on from it", output);
    return journal_is_empty(journal) ||
           FAIL(error, EBOC_BAD_INPUT,
                "%s holds an unfinished run; --resume goes on from it, and --force discards it",
                journal_path(journal));
}

Journal *resume_claim(const char *output, Study **study, StartMode mode, Error *error) {
    Journal *journal = file_check_writable(output, error) ? journal_open(output, error) : NULL;
    if (!journal || mode == START_FORCE)
        return journal;
    if (journal_load(journal, error) &&
        (mode == START_RESUME ? check_resumable(journal, output, study, error)
                              : check_vacant(journal, output, error)))
        return journal;
    journal_close(journal, false);
    return NULL;
}

static bool take_over_result(Journal *journal, const char *output, Error *error) {
    Result result;
    bool ok =
        result_open(&result, output, error) && result_copy_to_journal(&result, journal, error);
    result_close(&result);
    return ok;
}

/* The study goes in last, so a copy that is cut short leaves the result as the authority. */
bool resume_begin(Journal *journal, const char *output, const Study *study, const Layout *layout,
                  StartMode mode, Error *error) {
    if (mode != START_RESUME && !journal_clear(journal, error))
        return false;
    if (!journal_use_layout(journal, layout, error))
        return false;
    bool has_result = mode == START_RESUME && !journal_study(journal) && file_exists(output);
    if (has_result && !take_over_result(journal, output, error))
        return false;
    return journal_add_build(journal, build_current().text, error) &&
           journal_set_study(journal, study->resolved, error);
}
