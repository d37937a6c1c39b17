#include "store/saved_policy.h"

#include "store/file.h"
#include "store/h5.h"

/* Only a policy with marks of censoring has version 2: an earlier reader would take sales for
 * demand. */
enum { UNMARKED_VERSION = 1, POLICY_VERSION = 2 };

static void write_names(H5File *file, const char *path, const char *axis, const Variable *variables,
                        int count) {
    const char *names[MAX_DECISIONS];
    for (int i = 0; i < count; i++)
        names[i] = variables[i].name;
    H5Shape shape = {.type = H5_TEXT, .rank = 1, .sizes = {(size_t)count}, .axes = {axis}};
    h5_add_dataset(file, path, "the names", shape, names);
}

/* What it takes to make the decision again. Older files lack it, and --warm needs none. */
static void write_question(H5File *file, const Policy *policy, const Logbook *logbook) {
    const Model *model = policy->given;
    h5_set_text(file, "/", "method", policy->method->name);
    h5_set_integer(file, "/", "period", calendar_time(&model->calendar, policy->situation));
    h5_set_integer(file, "/", "regime", calendar_regime(&model->calendar, policy->situation));
    h5_add_dataset(file, "/state", "the state that was solved for",
                   (H5Shape){.rank = 1, .sizes = {(size_t)model->states}, .axes = {"state"}},
                   policy->z);
    H5Shape shape = {.rank = 2,
                     .sizes = {(size_t)logbook_steps(logbook), (size_t)logbook_width(logbook)},
                     .axes = {"step", "entry"}};
    h5_add_dataset(file, "/observations",
                   "the step's period and regime, whether it follows the one before, its day, the "
                   "calendar's cycle and its place in that, and a value for each noise",
                   shape, logbook->rows.items);
    shape.sizes[1] = (size_t)model->noise_name_count;
    if (logbook_has_marks(logbook))
        h5_add_dataset(
            file, "/censored",
            "for each noise: 1 if its value is censored, 0 if it is exact, NaN if nobody said",
            shape, logbook->marks.items);
}

bool saved_policy_write(const char *path, const Decision *decision, Error *error) {
    const Policy *policy = decision->policy;
    const Model *model = policy->given;
    size_t width = CUT_SLOPES + (size_t)model->states;
    H5Shape shape = {
        .rank = 2, .sizes = {policy->cuts.count / width, width}, .axes = {"cut", "entry"}};
    H5File file;
    h5_create(&file, path, "policy",
              logbook_has_marks(decision->logbook) ? POLICY_VERSION : UNMARKED_VERSION);
    h5_set_text(&file, "/", "study", decision->logbook->study->resolved);
    write_names(&file, "/states", "state", model->variables, model->states);
    write_names(&file, "/controls", "control", model->variables + model->states, model->controls);
    h5_add_dataset(&file, "/cuts",
                   "the first state of the cut's part, its intercept, and its slope in each state",
                   shape, policy->cuts.items);
    write_question(&file, policy, decision->logbook);
    return h5_close(&file, error);
}

static bool check_names(H5File *file, const char *path, const Variable *variables, int count,
                        Error *error) {
    Arena arena = {0};
    const char *names[MAX_DECISIONS];
    size_t saved = h5_row_count(file, path);
    saved = saved < MAX_DECISIONS ? saved : MAX_DECISIONS;
    h5_read_rows(file, path, H5_TEXT, 0, saved, 1, names, &arena);
    bool ok = h5_check(file, error), are_same = saved == (size_t)count;
    Phrase theirs = {0}, ours = {0};
    for (size_t i = 0; ok && i < saved; i++) {
        are_same = are_same && strcmp(names[i], variables[i].name) == 0;
        phrase_list(&theirs, "%s", names[i]);
    }
    for (int i = 0; i < count; i++)
        phrase_list(&ours, "%s", variables[i].name);
    arena_free(&arena);
    return ok && (are_same || FAIL(error, EBOC_BAD_INPUT,
                                   "%s: was saved for the %s (%s), but this model has (%s)",
                                   file->path, path + 1, theirs.text, ours.text));
}

static bool read_cuts(H5File *file, int states, Doubles *cuts, Error *error) {
    size_t width = CUT_SLOPES + (size_t)states, rows = h5_row_count(file, "/cuts");
    if (rows > INT32_MAX / width)
        return FAIL(error, EBOC_BAD_INPUT, "%s: the file is damaged: it has too many cuts",
                    file->path);
    if (!doubles_reserve(cuts, rows * width, error))
        return false;
    h5_read_rows(file, "/cuts", H5_DOUBLE, 0, rows, width, cuts->items, NULL);
    if (!h5_check(file, error))
        return false;
    cuts->count = rows * width;
    return all_finite(cuts->items, (int)cuts->count) ||
           FAIL(error, EBOC_BAD_INPUT, "%s: the file is damaged: a cut is not finite", file->path);
}

bool saved_policy_read(const char *path, Policy *policy, Error *error) {
    const Model *model = policy->given;
    H5File file;
    Error ignored;
    bool ok =
        h5_open(&file, path, "policy", POLICY_VERSION, error) &&
        check_names(&file, "/states", model->variables, model->states, error) &&
        check_names(&file, "/controls", model->variables + model->states, model->controls, error) &&
        read_cuts(&file, model->states, &policy->cuts, error);
    h5_close(&file, &ignored);
    return ok;
}

bool saved_policy_check_target(const char *path, Error *error) {
    if (!file_check_writable(path, error))
        return false;
    if (!file_exists(path))
        return true;
    H5File file;
    if (h5_open(&file, path, "policy", POLICY_VERSION, error))
        return h5_close(&file, error);
    error_prefix(error, "--save replaces only a policy");
    return false;
}
