/* Any study file is refused with a place, or gives a sound model. Its resolved text then reads,
 * with no other file, to the same text and the same model. */
#include <math.h>

#include "../unit/model_dump.h"
#include "agent/growth.h"
#include "fuzz.h"
#include "input/study_file.h"
#include "model/scope.h"

/* ---- The linker's --wrap puts these in place of the real functions ---- */

char *serve_file(const char *path, size_t most_bytes, Arena *arena,
                 Error *error) __asm__("__wrap_decode_file");
bool spend_faster(Scope *scope, size_t bytes, Error *error) __asm__("__wrap_scope_spend");
bool spend_as_usual(Scope *scope, size_t bytes, Error *error) __asm__("__real_scope_spend");

/* No path leads to the machine's own files. */
char *serve_file(const char *path, size_t most_bytes UNUSED, Arena *arena, Error *error) {
    static const char *const files[][2] = {
        {"r.csv", "r;size;kind\nn;2,5;old\ns;1.000,0;\n"},
        {"p.csv", "period,n,s\nwet,1,2\ndry,3,4\n"},
        {"d.csv", "date,regime,n,s,shop\n2024-01-01,lo,1,2,a\n2024-01-02,hi,3,NA,a\n2024-01-03,hi,"
                  "0,7,b\n2024-01-04,lo,2,2,a\n2024-01-05,hi,1,1,a\n2024-01-06,hi,4,1,a\n"},
    };
    for (int i = 0; i < COUNT_OF(files); i++)
        if (strcmp(path, files[i][0]) == 0)
            return arena_format(arena, "%s", files[i][1]);
    error_set(error, EBOC_BAD_INPUT, "%s: cannot be read", path);
    return NULL;
}

/* So that a model reaches the limit on its size within a moment. */
bool spend_faster(Scope *scope, size_t bytes, Error *error) {
    return spend_as_usual(scope, 200 * bytes, error);
}

/* The real one would bring in the whole solver. */
bool growth_check(const Model *model UNUSED, const Noise *noises UNUSED, const Law *laws UNUSED,
                  int index UNUSED, Error *error UNUSED) {
    return true;
}

/* ---- What the solver relies on ---- */

static void check_function(const Model *model, const Step *step, const Function *f) {
    bool is_used[MAX_NOISES] = {0};
    function_mark_noises(f, is_used);
    for (int n = 0; n < step->noise_count; n++)
        is_used[step->noises[n]] = false;
    require(!memchr(is_used, true, sizeof is_used), "a step uses only the noises that it draws");
    require(function_last_variable(f) < model_size(model), "every variable exists");
    require(!function_first_concave(f), "every function is convex");
}

static void check_step(const Model *model, const Step *step) {
    require(step->discount > 0 && step->discount <= 1, "a discount is one");
    require(step->noise_count <= MAX_DIMENSION, "a step's noises are few");
    for (int i = 0; i < model_size(model); i++) {
        Interval own = step->bounds[i], hull = model->variables[i].bounds;
        require(hull.low <= own.low && own.low <= own.high && own.high <= hull.high,
                "bounds are in order");
    }
    check_function(model, step, step->cost);
    for (int i = 0; i < model->states; i++)
        check_function(model, step, step->dynamics[i]);
    for (int c = 0; c < step->constraint_count; c++) {
        check_function(model, step, step->constraints[c].function);
        require(step->constraints[c].function->terms, "a constraint holds a variable");
    }
}

static void check_model(const Model *model) {
    require(model->discount > 0 && model->discount < 1, "the typical discount is below 1");
    require(all_finite(model->initial, model->states), "the initial state is finite");
    for (int s = 0; s < calendar_steps(&model->calendar); s++)
        check_step(model, &model->steps[s]);
    for (int n = 0; n < model->noise_name_count; n++)
        require(model->steps->noises[n] == n, "the first step's noises come first");
}

static void check_reads_back(const Study *study) {
    Error error;
    Study *again = study_file_parse(study->resolved, "resolved", &error);
    require(again, again ? "" : error.message);
    require(strcmp(again->resolved, study->resolved) == 0, "the resolved text is the same again");
    char *first = model_dump(study), *second = model_dump(again);
    require(strcmp(first, second) == 0, "the resolved model is the same");
    free(first);
    free(second);
    study_free(again);
}

/* A served file may be taken for the model's, and a fault is then placed in it. */
static bool names_a_file(const char *message) {
    return strncmp(message, "study:", strlen("study:")) == 0 ||
           (*message && strncmp(message + 1, ".csv:", strlen(".csv:")) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    require(text, "there is memory");
    Error error = {0};
    Study *study = study_file_read_text("study", text, NULL, 0, &error);
    if (study) {
        check_model(&study->model);
        check_reads_back(study);
    } else {
        require(names_a_file(error.message), "a refusal names the file");
    }
    study_free(study);
    free(text);
    return 0;
}
