#include "study/study.h"

const char *const recording_names[] = {[RECORD_TRACE] = "trace",
                                       [RECORD_REGRET] = "regret",
                                       [RECORD_EVALUATION] = "evaluation",
                                       [RECORD_DATA_ERROR] = "data_error",
                                       NULL};

void study_free(Study *study) {
    if (study)
        arena_free(&study->arena);
}

bool study_needs_observations(const Study *study) {
    for (int m = 0; m < study->method_count; m++)
        if (study->methods[m].belief == BELIEF_EMPIRICAL)
            return true;
    return false;
}

bool study_forgets(const Study *study) {
    for (int i = 0; i < study->model.noises; i++)
        if (study->noises[i].prior && study->noises[i].memory != 0)
            return true;
    return false;
}

const Method *study_find_method(const Study *study, const char *name, Error *error) {
    Phrase known = {0};
    for (const Method *method = study->methods; method < study->methods + study->method_count;
         method++) {
        if (name ? strcmp(method->name, name) == 0 : method->solver == SOLVER_SDDP)
            return method;
        phrase_list(&known, "%s", method->name);
    }
    if (!name)
        return study->methods;
    error_set(error, EBOC_BAD_INPUT, "there is no method '%s'; the file has %s", name, known.text);
    return NULL;
}
