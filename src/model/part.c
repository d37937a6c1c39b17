#include "model/part.h"

#include <math.h>

#include "base/limits.h"

/* The variables and the noises that something mentions. */
typedef struct {
    bool variables[2 * MAX_DIMENSION], noises[MAX_DIMENSION];
} Mentions;

/* Gives every group that is mentioned the label of the lowest. */
static void join(int *group, int count, const Mentions *mentions) {
    bool joined[2 * MAX_DIMENSION] = {0};
    int lowest = count;
    for (int i = 0; i < count; i++)
        if (mentions->variables[i]) {
            joined[group[i]] = true;
            lowest = smaller_int(lowest, group[i]);
        }
    for (int i = 0; i < count; i++)
        if (joined[group[i]])
            group[i] = lowest;
}

static void join_at_node(const Model *model, int *group) {
    int count = model->states + model->controls;
    for (int i = 0; i < model->states; i++) {
        Mentions mentions = {0};
        mentions.variables[i] = true;
        function_mark(model->dynamics[i], mentions.variables, mentions.noises);
        join(group, count, &mentions);
    }
    for (const Term *term = model->cost->terms; term; term = term->next) {
        Mentions mentions = {0};
        term_mark(term, mentions.variables, mentions.noises);
        join(group, count, &mentions);
    }
    for (int i = 0; i < model->constraint_count; i++) {
        Mentions mentions = {0};
        function_mark(model->constraints[i].function, mentions.variables, mentions.noises);
        join(group, count, &mentions);
    }
}

/* Labels each variable with the first state of its part. */
static void label_groups(const Graph *graph, int *group) {
    const Model *model = graph->nodes[FIRST_NODE].model;
    int count = model->states + model->controls;
    for (int i = 0; i < count; i++)
        group[i] = i;
    for (int n = 0; n < graph->count; n++)
        join_at_node(graph->nodes[n].model, group);
    for (int i = model->states; i < count; i++)
        if (group[i] >= model->states) /* controls that touch no state join the first part */
            group[i] = 0;
}

/* Since a term or a constraint lies in one part, any of its variables tells which. */
static bool owns(const Part *part, const Term *term) {
    while (term->kind != TERM_VARIABLE) {
        const Function *argument = term->arguments;
        while (!argument->terms)
            argument = argument->next;
        term = argument->terms;
    }
    return part->position[term->variable] >= 0;
}

static void take_cost_and_constraints(Part *part, bool is_first, Arena *arena) {
    const Model *model = part->model;
    part->cost.constant = is_first ? model->cost->constant : coefficient_number(arena, 0);
    Term **link = &part->cost.terms;
    for (const Term *term = model->cost->terms; term; term = term->next) {
        if (!owns(part, term))
            continue;
        *link = arena_copy(arena, term, 1, sizeof *term);
        if (!*link)
            return;
        link = &(*link)->next;
    }
    *link = NULL;
    for (int i = 0; i < model->constraint_count; i++)
        if (owns(part, model->constraints[i].function->terms))
            part->constraints[part->constraint_count++] = model->constraints[i];
}

static void take_noises(Part *part, Arena *arena) {
    Mentions mentions = {0};
    const Function *dynamics[MAX_DIMENSION];
    function_mark(&part->cost, mentions.variables, mentions.noises);
    for (int i = 0; i < part->states; i++) {
        dynamics[i] = part->model->dynamics[part->variables[i]];
        function_mark(dynamics[i], mentions.variables, mentions.noises);
    }
    for (int i = 0; i < part->model->noises; i++)
        if (mentions.noises[i])
            part->noise_indices[part->noises++] = i;
    Error no_memory;
    arena->failed |= !pools_find(&part->cost, dynamics, part->states, part->noise_indices,
                                 part->noises, part->pools, &no_memory);
}

static void build(Part *part, const Model *model, const int *group, int label, Arena *arena) {
    int count = model->states + model->controls;
    *part = (Part){
        .model = model,
        .variables = ARENA_NEW(arena, int, count),
        .position = ARENA_NEW(arena, int, count),
        .noise_indices = ARENA_NEW(arena, int, model->noises),
        .pools = ARENA_NEW(arena, Pool, model->noises),
        .constraints = ARENA_NEW(arena, Constraint, model->constraint_count),
    };
    if (arena->failed)
        return;
    for (int i = 0; i < count; i++) {
        part->position[i] = group[i] == label ? part->states + part->controls : -1;
        if (part->position[i] < 0)
            continue;
        part->variables[part->position[i]] = i;
        part->states += i < model->states;
        part->controls += i >= model->states;
    }
    take_cost_and_constraints(part, label == 0, arena);
    if (!arena->failed)
        take_noises(part, arena);
}

bool parts_find(const Graph *graph, bool split, Arena *arena, Parts *parts, Error *error) {
    int group[2 * MAX_DIMENSION] = {0}, states = graph->nodes[FIRST_NODE].model->states;
    if (split)
        label_groups(graph, group);
    *parts = (Parts){.items = ARENA_NEW(arena, Part, row_at(states, graph->count))};
    for (int i = 0; i < states; i++) {
        if (group[i] != i)
            continue;
        for (int n = 0; n < graph->count && !arena->failed; n++)
            build(&parts->items[row_at(parts->count, graph->count) + n], graph->nodes[n].model,
                  group, i, arena);
        parts->count++;
    }
    return !arena->failed || error_no_memory(error);
}

bool part_step(const Part *part, const double *scales, double *z, const double *noise,
               Error *error) {
    const Model *model = part->model;
    double next[MAX_DIMENSION];
    for (int i = 0; i < part->states; i++) {
        const Function *f = model->dynamics[part->variables[i]];
        next[i] = coefficient_value(f->constant, noise);
        double size = scales[i] + fabs(next[i]);
        for (const Term *term = f->terms; term; term = term->next) {
            double addend =
                coefficient_value(term->coefficient, noise) * z[part->position[term->variable]];
            next[i] += addend;
            size += fabs(addend);
        }
        if (!model_keep_in_domain(model, part->variables[i], &next[i], size, error)) {
            error_prefix(
                error, "from %s",
                model_describe(model, part->variables, z, part->states + part->controls).text);
            return false;
        }
    }
    copy(z, next, part->states);
    return true;
}

void part_gather(const Part *part, const double *whole, int count, double *own) {
    for (int i = 0; i < count; i++)
        own[i] = whole[part->variables[i]];
}
