#include "model/part.h"

#include <math.h>

#include "base/limits.h"

/* ---- Which variables belong together: union-find, where the lowest index is the root ---- */

static int root_of(int *parents, int variable) {
    while (parents[variable] != variable)
        variable = parents[variable] = parents[parents[variable]];
    return variable;
}

static void join(int *parents, int a, int b) {
    a = root_of(parents, a);
    b = root_of(parents, b);
    parents[larger_int(a, b)] = smaller_int(a, b);
}

static void join_function(int *parents, int anchor, const Function *f);

static void join_term(int *parents, int anchor, const Term *term) {
    if (term->kind == TERM_VARIABLE)
        join(parents, anchor, term->variable);
    for (const Function *argument = term->arguments; argument; argument = argument->next)
        join_function(parents, anchor, argument);
}

static void join_function(int *parents, int anchor, const Function *f) {
    for (const Term *term = f->terms; term; term = term->next)
        join_term(parents, anchor, term);
}

static void join_step(int *parents, const Model *model, const Step *step) {
    for (int i = 0; i < model->states; i++)
        join_function(parents, i, step->dynamics[i]);
    for (const Term *term = step->cost->terms; term; term = term->next)
        join_term(parents, term_last_variable(term), term);
    for (int c = 0; c < step->constraint_count; c++)
        join_function(parents, function_last_variable(step->constraints[c].function),
                      step->constraints[c].function);
}

/* Numbers the parts by their first states. Decisions that touch no state join the first. */
static int label_parts(const Model *model, bool split, int *parents, int *part_of) {
    int count = 0;
    for (int i = 0; i < model_size(model); i++)
        parents[i] = split ? i : 0;
    for (int s = 0; split && s < calendar_steps(&model->calendar); s++)
        join_step(parents, model, &model->steps[s]);
    for (int i = 0; i < model_size(model); i++) {
        int root = root_of(parents, i);
        part_of[i] = root >= model->states ? 0 : root == i ? count++ : part_of[root];
    }
    return count;
}

/* ---- Dealing a step out to the parts ---- */

typedef struct {
    const Model *model;
    Parts *parts;
    int *part_of, *position; /* of each variable */
    Arena *arena;
} Dealer;

static Part *part_at(const Dealer *dealer, int part, int step) {
    return &dealer->parts->items[row_at(part, calendar_steps(&dealer->model->calendar)) + step];
}

static Part *owner_of(const Dealer *dealer, int variable, int step) {
    return part_at(dealer, dealer->part_of[variable], step);
}

static void make_room(const Dealer *dealer, int s) {
    const Model *model = dealer->model;
    const Step *step = &model->steps[s];
    for (int i = 0; i < model_size(model); i++) {
        Part *part = owner_of(dealer, i, s);
        dealer->position[i] = part->states + part->controls;
        *(i < model->states ? &part->states : &part->controls) += 1;
    }
    for (int c = 0; c < step->constraint_count; c++)
        owner_of(dealer, function_last_variable(step->constraints[c].function), s)
            ->constraint_count++;
    for (int p = 0; p < dealer->parts->count; p++) {
        Part *part = part_at(dealer, p, s);
        part->model = model;
        part->discount = step->discount;
        part->next_states = part->states;
        part->variables = part->next_variables =
            ARENA_NEW(dealer->arena, Variable, part->states + part->controls);
        part->indices = ARENA_NEW(dealer->arena, int, part->states + part->controls);
        part->dynamics = ARENA_NEW(dealer->arena, Function *, part->states);
        part->constraints = ARENA_NEW(dealer->arena, Constraint, part->constraint_count);
        part->constraint_count = 0;
        part->cost.constant = p == 0 ? step->cost->constant : coefficient_number(dealer->arena, 0);
    }
}

static bool deal_step(const Dealer *dealer, int s, Error *error) {
    const Model *model = dealer->model;
    const Step *step = &model->steps[s];
    Arena *arena = dealer->arena;
    make_room(dealer, s);
    for (int i = 0; i < model_size(model) && !arena->failed; i++) {
        Part *part = owner_of(dealer, i, s);
        int own = dealer->position[i];
        part->indices[own] = i;
        part->variables[own] = i < model->states
                                   ? model->variables[i]
                                   : (Variable){model->variables[i].name, step->bounds[i]};
        if (i < model->states)
            part->dynamics[own] = function_relabel(arena, step->dynamics[i], dealer->position);
    }
    for (int c = 0; c < step->constraint_count && !arena->failed; c++) {
        Constraint own = step->constraints[c];
        Part *part = owner_of(dealer, function_last_variable(own.function), s);
        own.function = function_relabel(arena, own.function, dealer->position);
        part->constraints[part->constraint_count++] = own;
    }
    Term **ends[MAX_DIMENSION] = {0};
    for (const Term *term = step->cost->terms; term && !arena->failed; term = term->next) {
        int p = dealer->part_of[term_last_variable(term)];
        Term **end = ends[p] ? ends[p] : &part_at(dealer, p, s)->cost.terms;
        *end = term_relabel(arena, term, dealer->position);
        ends[p] = *end ? &(*end)->next : NULL;
    }
    if (arena->failed)
        return error_no_memory(error);
    for (int p = 0; p < dealer->parts->count; p++)
        if (!part_find_noises(part_at(dealer, p, s), arena, error))
            return false;
    return true;
}

bool parts_find(const Model *model, bool split, Arena *arena, Parts *parts, Error *error) {
    int steps = calendar_steps(&model->calendar);
    Dealer dealer = {model, parts, ARENA_NEW(arena, int, model_size(model)),
                     ARENA_NEW(arena, int, model_size(model)), arena};
    if (arena->failed)
        return error_no_memory(error);
    parts->count = label_parts(model, split, dealer.position, dealer.part_of);
    parts->items = ARENA_NEW(arena, Part, row_at(parts->count, steps));
    if (!parts->items)
        return error_no_memory(error);
    for (int s = 0; s < steps; s++)
        if (!deal_step(&dealer, s, error))
            return false;
    return true;
}

/* A joint noise is taken whole. */
bool part_find_noises(Part *part, Arena *arena, Error *error) {
    const Model *model = part->model;
    bool is_used[MAX_NOISES];
    memset(is_used, false, (size_t)model->noises);
    function_mark_noises(&part->cost, is_used);
    for (int i = 0; i < part->next_states; i++)
        function_mark_noises(part->dynamics[i], is_used);
    for (int c = 0; c < part->constraint_count; c++)
        function_mark_noises(part->constraints[c].function, is_used);
    int indices[MAX_NOISES];
    for (int i = 0; i < model->noises; i++)
        is_used[model->shapes[i].lead] |= is_used[i];
    part->noises = 0;
    for (int i = 0; i < model->noises; i++)
        if (is_used[model->shapes[i].lead])
            indices[part->noises++] = i;
    part->noise_indices = arena_copy(arena, indices, (size_t)part->noises, sizeof *indices);
    part->pools = ARENA_NEW(arena, Pool, part->noises);
    if (arena->failed)
        return error_no_memory(error);
    return pools_find(&part->cost, (const Function *const *)part->dynamics, part->next_states,
                      model->shapes, indices, part->noises, part->pools, error);
}

bool part_step(const Part *part, const double *scales, double *z, const double *noise,
               Error *error) {
    double next[MAX_DIMENSION];
    for (int i = 0; i < part->next_states; i++) {
        const Function *f = part->dynamics[i];
        next[i] = coefficient_value(f->constant, noise);
        double size = scales[i] + fabs(next[i]);
        for (const Term *term = f->terms; term; term = term->next) {
            double addend = coefficient_value(term->coefficient, noise) * z[term->variable];
            next[i] += addend;
            size += fabs(addend);
        }
        if (!variable_keep_in_domain(&part->next_variables[i], &next[i], size, error)) {
            error_prefix(
                error, "from %s",
                variables_describe(part->variables, z, part->states + part->controls).text);
            return false;
        }
    }
    copy(z, next, part->next_states);
    return true;
}

void part_gather(const Part *part, const double *whole, int count, double *own) {
    for (int i = 0; i < count; i++)
        own[i] = whole[part->indices[i]];
}
