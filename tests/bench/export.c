/* The scenario problem as JSON, so that the HiGHS baseline solves the very same one. An affine
 * function is a row for each scenario: its coefficients of z, and then its constant. */
#include <math.h>
#include <stdio.h>

#include "agent/agent.h"
#include "bench.h"

void print_numbers(const double *values, int count) {
    for (int i = 0; i < count; i++) {
        printf(i == 0 ? "[" : ",");
        if (isinf(values[i]))
            printf(values[i] > 0 ? "Infinity" : "-Infinity");
        else
            printf("%.17g", values[i]);
    }
    printf("]");
}

static void print_affine(const SampledFunction *functions, int count, int size) {
    printf("[");
    for (const SampledFunction *f = functions; f < functions + count; f++) {
        printf(f == functions ? "[" : ",[");
        for (int j = 0; j < f->scenarios; j++) {
            double row[MAX_VARIABLES + 1] = {0};
            for (int t = 0; t < f->term_count; t++)
                row[f->terms[t].column] = samples_at(&f->terms[t].coefficient, j);
            row[size] = samples_at(&f->constant, j);
            printf("%s", j == 0 ? "" : ",");
            print_numbers(row, size + 1);
        }
        printf("]");
    }
    printf("]");
}

/* The suite's cost terms have a factor of 1 and affine arguments; its constraints are inequalities.
 */
static void print_problem(const Problem *problem, double floor_value) {
    static SampledFunction constraints[MAX_CONSTRAINTS];
    const Model *model = problem->part->model;
    printf("{\"discount\": %.17g, \"floor\": %.17g, \"constant\": %.17g, \"initial\": ",
           problem->discount, floor_value, problem->constant);
    print_numbers(model->initial, problem->states);
    printf(", \"weights\": ");
    print_numbers(problem->scenarios.weights, problem->scenarios.count);
    printf(", \"linear\": ");
    print_numbers(problem->linear, problem->size);
    printf(", \"bounds\": [");
    for (int i = 0; i < problem->size; i++) {
        printf("%s", i == 0 ? "" : ",");
        print_numbers((double[]){model->variables[i].bounds.low, model->variables[i].bounds.high},
                      2);
    }
    printf("], \"terms\": [");
    for (int t = 0; t < problem->term_count; t++) {
        const SampledTerm *term = problem->terms[t].function.terms;
        printf("%s{\"is_square\": %d, \"arguments\": ", t == 0 ? "" : ",",
               term->kind == TERM_SQUARE);
        print_affine(term->arguments, term->argument_count, problem->size);
        printf("}");
    }
    printf("], \"dynamics\": ");
    print_affine(problem->dynamics, problem->states, problem->size);
    printf(", \"constraints\": ");
    for (int c = 0; c < problem->constraint_count; c++)
        constraints[c] = problem->constraints[c].function;
    print_affine(constraints, problem->constraint_count, problem->size);
    printf("}\n");
}

bool bench_export(const Study *study, Error *error) {
    SolverSetup setup = {.model = &study->model, .method = *study->methods};
    Whole whole;
    Agent agent = {0};
    bool ok = whole_start(&whole, study, error) && agent_start(&agent, &setup, error) &&
              agent_begin(&agent, whole.forecast, study->model.initial, error);
    if (ok)
        print_problem(whole.problem, agent_value(&agent, study->model.initial));
    agent_free(&agent);
    whole_free(&whole);
    return ok;
}
