#include <stdio.h>

#include "cli/cli.h"
#include "input/study_file.h"
#include "study/record.h"

/* The size is written as comments, so that the output is itself a study file. */
static bool print_study(const Study *study, Error *error) {
    const Model *model = &study->model;
    Layout *layout = study->replications > 0 ? layout_create(study, error) : NULL;
    if (study->replications > 0 && !layout)
        return false;
    printf("%s# states: %d, controls: %d, ", study->resolved, model->states, model->controls);
    if (model->recourse > 0)
        printf("recourse: %d, ", model->recourse);
    printf("noises: %d, constraints: %d, methods: %d\n", model->noise_name_count,
           model->steps->constraint_count, study->method_count);
    if (layout)
        printf("# job: %d replications x %d episodes x %d methods = %.0f solves; the result takes "
               "about %.3g MB\n",
               study->replications, study->episodes, study->method_count,
               (double)study->replications * study->episodes * study->method_count,
               (double)layout->length * sizeof(double) * study->replications / 1e6);
    else
        printf("# job: none; without 'study' the file serves eboc solve\n");
    layout_free(layout);
    return true;
}

static int run(int argc, char **argv) {
    Words files = {0}, settings = {0};
    const Option options[] = {{"--set", .values = &settings}, {0}};
    Arena arena = {0};
    Error error;
    Study *study = options_parse(argc, argv, options, 1, &files, &arena, &error)
                       ? study_file_read(files.items[0], settings.items, settings.count, &error)
                       : NULL;
    if (study)
        cli_print_notes(study);
    bool ok = study && print_study(study, &error);
    study_free(study);
    arena_free(&arena);
    return ok ? EXIT_DONE : cli_fail(&error);
}

const Command command_check = {
    "check",
    "validate a file, and print it with every default and the size of the job",
    "FILE.yaml [--set dotted.key=value]...\n",
    run,
};
