#include "model/recourse.h"

#include <math.h>

#include "model/forms.h"

typedef struct {
    const Part *whole;
    const Step *step;
    int first;                /* of the recourse among the whole's variables */
    double known[MAX_NOISES]; /* the outcome at hand; NaN for the other noises */
    Forms forms;
    Arena *arena;
} Splitter;

static int size_of(const Part *part) {
    return part->states + part->controls;
}

static int first_recourse(const Part *whole) {
    int first = size_of(whole);
    while (whole->indices[first - 1] >= whole->model->states + whole->model->controls)
        first--;
    return first;
}

bool part_has_recourse(const Part *whole) {
    return first_recourse(whole) < size_of(whole);
}

static bool is_after(const Splitter *splitter, const Function *f) {
    return function_last_variable(f) >= splitter->first;
}

/* ---- The noises that multiply the recourse ---- */

static void mark_factors(const Splitter *splitter, const Function *f, bool *multiplies);

static void mark_term(const Splitter *splitter, const Term *term, bool *multiplies) {
    if (term->kind != TERM_VARIABLE || term->variable >= splitter->first)
        coefficient_mark_noises(term->coefficient, multiplies);
    for (const Function *argument = term->arguments; argument; argument = argument->next)
        mark_factors(splitter, argument, multiplies);
}

static void mark_factors(const Splitter *splitter, const Function *f, bool *multiplies) {
    for (const Term *term = f->terms; term; term = term->next)
        mark_term(splitter, term, multiplies);
}

static void mark_all_factors(const Splitter *splitter, bool *multiplies) {
    const Part *whole = splitter->whole;
    for (const Term *term = whole->cost.terms; term; term = term->next)
        if (term_last_variable(term) >= splitter->first)
            mark_term(splitter, term, multiplies);
    for (int i = 0; i < whole->states; i++)
        mark_factors(splitter, whole->dynamics[i], multiplies);
    for (int c = 0; c < whole->constraint_count; c++)
        mark_factors(splitter, whole->constraints[c].function, multiplies);
}

static bool find_branches(const Splitter *splitter, Halves *halves, Error *error) {
    const Part *whole = splitter->whole;
    const NoiseShape *shapes = whole->model->shapes;
    bool multiplies[MAX_NOISES] = {0};
    mark_all_factors(splitter, multiplies);
    *halves = (Halves){.noises = ARENA_NEW(splitter->arena, int, whole->noises), .count = 1};
    if (!halves->noises)
        return error_no_memory(error);
    for (const int *index = whole->noise_indices; index < whole->noise_indices + whole->noises;
         index++) {
        int lead = shapes[*index].lead;
        if (!multiplies[*index] ||
            (halves->noise_count > 0 && halves->noises[halves->noise_count - 1] == lead))
            continue;
        if (shapes[lead].outcome_count == 0 ||
            shapes[lead].outcome_count > MAX_BRANCHES / halves->count)
            return FAIL(error, EBOC_BAD_INPUT,
                        "the noise %s multiplies a recourse variable, so each of its values needs "
                        "a problem of its own, and all such "
                        "noises together may have at most %d. Give it a few typical ones, with "
                        "'family: discrete' and 'values'",
                        shapes[*index].name, MAX_BRANCHES);
        halves->noises[halves->noise_count++] = lead;
        halves->count *= shapes[lead].outcome_count;
    }
    return true;
}

static void take_outcome(Splitter *splitter, const Halves *halves, int combination) {
    fill(splitter->known, NAN, (size_t)splitter->whole->model->noises);
    for (int n = 0; n < halves->noise_count; n++) {
        const NoiseShape *shape = &splitter->whole->model->shapes[halves->noises[n]];
        copy(splitter->known + shape->lead,
             shape->outcomes + row_at(combination % shape->outcome_count, shape->dimension),
             shape->dimension);
        combination /= shape->outcome_count;
    }
}

/* ---- The half after the noise. Until the basis is complete, its states follow the whole's
 * variables ---- */

static Function *rewrite(Splitter *splitter, const Function *f, Error *error);

static Function *rewrite_term(Splitter *splitter, const Term *term, Error *error) {
    Arena *arena = splitter->arena;
    Term own = {.kind = term->kind, .variable = term->variable};
    Function **link = &own.arguments;
    for (const Function *argument = term->arguments; argument; argument = argument->next) {
        *link = rewrite(splitter, argument, error);
        if (!*link)
            return NULL;
        link = &(*link)->next;
    }
    Function *f = function_scale(arena, function_term(arena, own), COEFFICIENT_PRODUCT,
                                 coefficient_substitute(arena, term->coefficient, splitter->known));
    if (!f)
        error_no_memory(error);
    return f;
}

static bool joins_form(const Splitter *splitter, const Term *term) {
    return term->kind == TERM_VARIABLE && term->variable < splitter->first;
}

static Function *finish(Splitter *splitter, FunctionSum *sum, bool ok, Error *error) {
    Function *f = function_sum_finish(splitter->arena, sum);
    if (splitter->arena->failed)
        error_no_memory(error);
    return ok ? f : NULL;
}

static Function *rewrite(Splitter *splitter, const Function *f, Error *error) {
    Arena *arena = splitter->arena;
    bool ok = forms_add(&splitter->forms, -1,
                        coefficient_substitute(arena, f->constant, splitter->known), error);
    for (const Term *term = f->terms; ok && term; term = term->next)
        if (joins_form(splitter, term))
            ok =
                forms_add(&splitter->forms, term->variable,
                          coefficient_substitute(arena, term->coefficient, splitter->known), error);
    FunctionSum sum = {0};
    ok = ok && function_sum_add(arena, &sum,
                                forms_express(&splitter->forms, size_of(splitter->whole), error));
    for (const Term *term = f->terms; ok && term; term = term->next)
        if (!joins_form(splitter, term))
            ok = function_sum_add(arena, &sum, rewrite_term(splitter, term, error));
    return finish(splitter, &sum, ok, error);
}

/* sign · (next − limit) ≤ 0 */
static void enforce(const Splitter *splitter, Part *after, int i, double sign, double limit) {
    Arena *arena = splitter->arena;
    if (isinf(limit) || !is_after(splitter, splitter->whole->dynamics[i]))
        return;
    Function *f = function_add(arena, function_copy_affine(arena, after->dynamics[i]),
                               function_constant(arena, coefficient_number(arena, -limit)));
    const char *text = arena_format(arena, "the next %s %s %g", after->next_variables[i].name,
                                    sign > 0 ? "<=" : ">=", limit);
    after->constraints[after->constraint_count++] =
        (Constraint){sign > 0 ? f : function_negate(arena, f), false, text};
}

static bool write_after(Splitter *splitter, Part *after, Error *error) {
    const Part *whole = splitter->whole;
    *after = (Part){whole->model,
                    whole->discount,
                    .controls = size_of(whole) - splitter->first,
                    .next_states = whole->states,
                    .next_variables = whole->variables,
                    .dynamics = ARENA_NEW(splitter->arena, Function *, whole->states),
                    .constraints = ARENA_NEW(splitter->arena, Constraint,
                                             whole->constraint_count + 2 * whole->states),
                    .whole = whole};
    if (splitter->arena->failed)
        return error_no_memory(error);
    for (int i = 0; i < whole->states; i++) {
        after->dynamics[i] = rewrite(splitter, whole->dynamics[i], error);
        if (!after->dynamics[i])
            return false;
        enforce(splitter, after, i, -1, splitter->step->bounds[whole->indices[i]].low);
        enforce(splitter, after, i, 1, splitter->step->bounds[whole->indices[i]].high);
    }
    for (int c = 0; c < whole->constraint_count; c++) {
        Constraint own = whole->constraints[c];
        if (!is_after(splitter, own.function))
            continue;
        own.function = rewrite(splitter, own.function, error);
        if (!own.function)
            return false;
        after->constraints[after->constraint_count++] = own;
    }
    FunctionSum sum = {0};
    bool ok = true;
    for (const Term *term = whole->cost.terms; ok && term; term = term->next)
        if (term_last_variable(term) >= splitter->first)
            ok = function_sum_add(splitter->arena, &sum, rewrite_term(splitter, term, error));
    const Function *cost = finish(splitter, &sum, ok, error);
    if (cost)
        after->cost = *cost;
    return cost != NULL;
}

/* Puts the states first. All the outcomes share their variables. */
static bool relabel_after(const Splitter *splitter, Halves *halves, Error *error) {
    const Part *whole = splitter->whole;
    Arena *arena = splitter->arena;
    int states = splitter->forms.count, size = states + halves->after->controls;
    int *positions = ARENA_NEW(arena, int, size_of(whole) + states),
        *indices = ARENA_NEW(arena, int, size);
    Variable *variables = ARENA_NEW(arena, Variable, size);
    for (int i = 0; i < size && !arena->failed; i++) {
        int before = i < states ? size_of(whole) + i : splitter->first + i - states;
        positions[before] = i;
        variables[i] = i < states ? splitter->forms.variables[i] : whole->variables[before];
        indices[i] = i < states ? -1 : whole->indices[before];
    }
    for (Part *after = halves->after; after < halves->after + halves->count && !arena->failed;
         after++) {
        after->states = states;
        after->variables = variables;
        after->indices = indices;
        const Function *cost = function_relabel(arena, &after->cost, positions);
        after->cost = cost ? *cost : after->cost;
        for (int i = 0; i < after->next_states; i++)
            after->dynamics[i] = function_relabel(arena, after->dynamics[i], positions);
        for (int c = 0; c < after->constraint_count; c++)
            after->constraints[c].function =
                function_relabel(arena, after->constraints[c].function, positions);
    }
    return !arena->failed || error_no_memory(error);
}

/* ---- The half before it, whose variables keep their places ---- */

static bool write_before(const Splitter *splitter, Halves *halves, Error *error) {
    const Part *whole = splitter->whole;
    Arena *arena = splitter->arena;
    Part *before = &halves->before;
    *before = (Part){whole->model,
                     1,
                     whole->states,
                     splitter->first - whole->states,
                     splitter->forms.count,
                     whole->variables,
                     halves->after->variables,
                     whole->indices,
                     .cost.constant = whole->cost.constant,
                     .dynamics = arena_copy(arena, splitter->forms.forms,
                                            (size_t)splitter->forms.count, sizeof(Function *)),
                     .constraints = ARENA_NEW(arena, Constraint, whole->constraint_count),
                     .whole = whole};
    for (int c = 0; c < whole->constraint_count && !arena->failed; c++)
        if (!is_after(splitter, whole->constraints[c].function))
            before->constraints[before->constraint_count++] = whole->constraints[c];
    Term **end = &before->cost.terms;
    for (const Term *term = whole->cost.terms; term && !arena->failed; term = term->next) {
        if (term_last_variable(term) >= splitter->first)
            continue;
        *end = arena_copy(arena, term, 1, sizeof *term);
        end = *end ? &(*end)->next : end;
        *end = NULL;
    }
    return arena->failed ? error_no_memory(error) : part_find_noises(before, arena, error);
}

static bool split(Splitter *splitter, Halves *halves, Error *error) {
    if (!find_branches(splitter, halves, error))
        return false;
    halves->after = ARENA_NEW(splitter->arena, Part, halves->count);
    if (!halves->after)
        return error_no_memory(error);
    for (int k = 0; k < halves->count; k++) {
        take_outcome(splitter, halves, k);
        if (!write_after(splitter, &halves->after[k], error))
            return false;
    }
    /* A node needs a state, even if nothing depends on it. */
    if (splitter->forms.count == 0 &&
        !(forms_add(&splitter->forms, 0, coefficient_number(splitter->arena, 1), error) &&
          forms_express(&splitter->forms, 0, error)))
        return false;
    return relabel_after(splitter, halves, error) && write_before(splitter, halves, error);
}

bool recourse_split(const Part *whole, const Step *step, Arena *arena, Halves *halves,
                    Error *error) {
    Splitter splitter = {whole, step, first_recourse(whole),
                         .forms = {.whole = whole, .arena = arena}, .arena = arena};
    bool ok = split(&splitter, halves, error);
    forms_free(&splitter.forms);
    return ok;
}

/* ---- Running on into the next step ---- */

/* The state in between is never seen, so nothing may be left to check of it. */
bool recourse_can_run_on(const Part *after, const Part *next_before) {
    for (int i = 0; i < after->next_states; i++) {
        Interval domain = after->next_variables[i].bounds;
        if (function_last_variable(after->dynamics[i]) < after->states &&
            (isfinite(domain.low) || isfinite(domain.high)))
            return false;
    }
    return next_before->controls == 0 && next_before->constraint_count == 0;
}

bool recourse_run_on(const Part *after, const Part *next_before, Arena *arena, Part *joined,
                     Error *error) {
    *joined = *after;
    joined->next_states = next_before->next_states;
    joined->next_variables = next_before->next_variables;
    joined->dynamics = ARENA_NEW(arena, Function *, joined->next_states);
    int *same = ARENA_NEW(arena, int, size_of(after));
    for (int i = 0; i < size_of(after) && !arena->failed; i++)
        same[i] = i;
    for (int i = 0; i < joined->next_states && !arena->failed; i++)
        joined->dynamics[i] = function_substitute(arena, next_before->dynamics[i], after->dynamics);
    if (arena->failed)
        return error_no_memory(error);
    Function *later =
        function_scale(arena, function_substitute(arena, &next_before->cost, after->dynamics),
                       COEFFICIENT_PRODUCT, coefficient_number(arena, after->discount));
    const Function *cost = function_add(arena, function_relabel(arena, &after->cost, same), later);
    if (!cost)
        return error_no_memory(error);
    joined->cost = *cost;
    return part_find_noises(joined, arena, error);
}
