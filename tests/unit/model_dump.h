/* Every bit of a study's model and noises as text, so that two can be compared. The texts of the
 * constraints are left out. */
#ifndef TESTS_MODEL_DUMP_H
#define TESTS_MODEL_DUMP_H

#include <stdio.h>
#include <stdlib.h>

#include "belief/joint_law.h"
#include "study/study.h"

static inline void dump_numbers(FILE *out, const char *title, const double *numbers, int count) {
    fprintf(out, " %s", title);
    for (int i = 0; numbers && i < count; i++)
        fprintf(out, " %a", numbers[i]);
}

static inline void dump_coefficient(FILE *out, const Coefficient *coefficient) {
    fprintf(out, "(%d %d %a", coefficient->kind, coefficient->noise, coefficient->range.low);
    if (coefficient->left)
        dump_coefficient(out, coefficient->left);
    if (coefficient->right != coefficient->left)
        dump_coefficient(out, coefficient->right);
    fputs(")", out);
}

static inline void dump_function(FILE *out, const Function *f) {
    dump_coefficient(out, f->constant);
    for (const Term *term = f->terms; term; term = term->next) {
        fprintf(out, " + %d:%d", term->kind, term->variable);
        dump_coefficient(out, term->coefficient);
        for (const Function *argument = term->arguments; argument; argument = argument->next)
            dump_function(out, argument);
    }
    fputs(";\n", out);
}

static inline void dump_step(FILE *out, const Model *model, const Step *step) {
    fprintf(out, "step %a", step->discount);
    for (int i = 0; i < model_size(model); i++)
        fprintf(out, " [%a %a]", step->bounds[i].low, step->bounds[i].high);
    for (int n = 0; n < step->noise_count; n++)
        fprintf(out, " %d", step->noises[n]);
    dump_function(out, step->cost);
    for (int i = 0; i < model->states; i++)
        dump_function(out, step->dynamics[i]);
    for (int c = 0; c < step->constraint_count; c++) {
        fputs(step->constraints[c].is_equality ? "==" : "<=", out);
        dump_function(out, step->constraints[c].function);
    }
}

static inline void dump_noise(FILE *out, const Noise *noise, const NoiseShape *shape) {
    fprintf(out, "%s %s %d %d %d %a", noise->name, noise->family ? noise->family->name : "",
            noise->role, shape->lead, shape->dimension, noise->truth.mean);
    dump_numbers(out, "weights", noise->truth.atoms.weights, noise->truth.atoms.count);
    dump_numbers(out, "outcomes", shape->outcomes, shape->outcome_count * shape->dimension);
    if (noise->prior)
        dump_numbers(out, "prior", noise->prior, noise_parameter_count(noise));
    if (noise->prior && noise->truth_parameters)
        dump_numbers(out, "truth", noise->truth_parameters, noise_parameter_count(noise));
    fputs("\n", out);
}

/* The caller frees it. */
static inline char *model_dump(const Study *study) {
    const Model *model = &study->model;
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        abort();
    fprintf(out, "%d %d %d %d %a %a", model->states, model->controls, model->recourse, model->start,
            model->discount, model->lower_bound);
    for (int i = 0; i < model_size(model); i++)
        fprintf(out, " %s", model->variables[i].name);
    dump_numbers(out, "initial", model->initial, model->states);
    dump_numbers(out, "transitions", model->calendar.transitions,
                 model->calendar.regimes * model->calendar.regimes);
    for (int s = 0; s < calendar_steps(&model->calendar); s++)
        dump_step(out, model, &model->steps[s]);
    for (int i = 0; i < model->noises; i++)
        dump_noise(out, &study->noises[i], &model->shapes[i]);
    fclose(out);
    return text;
}

#endif
