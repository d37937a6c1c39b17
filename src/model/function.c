#include "model/function.h"

#include <math.h>
#include <stdlib.h>

Function *function_constant(Arena *arena, const Coefficient *constant) {
    return constant ? arena_copy(arena, &(Function){.constant = constant}, 1, sizeof(Function))
                    : NULL;
}

Function *function_term(Arena *arena, Term term) {
    Function *f = function_constant(arena, coefficient_number(arena, 0));
    term.coefficient = coefficient_number(arena, 1);
    if (f)
        f->terms = arena_copy(arena, &term, 1, sizeof term);
    return arena->failed ? NULL : f;
}

/* Drops the terms that cancelled, which would otherwise tie independent variables together. */
static Function *tidy(const Arena *arena, Function *f) {
    if (arena->failed)
        return NULL;
    for (Term **link = &f->terms; *link;) {
        if (coefficient_is((*link)->coefficient, 0))
            *link = (*link)->next;
        else
            link = &(*link)->next;
    }
    return f;
}

/* A scan of this many terms is as quick as a hash table. */
enum { FEW_TERMS = 16 };

static Term **slot_of(const FunctionSum *sum, int variable) {
    for (int at = variable;; at++) {
        Term **slot = &sum->by_variable[at % sum->capacity];
        if (!*slot || (*slot)->variable == variable)
            return slot;
    }
}

static Term *find_like(const FunctionSum *sum, const Term *wanted) {
    if (wanted->kind != TERM_VARIABLE)
        return NULL;
    if (sum->by_variable)
        return *slot_of(sum, wanted->variable);
    Term *term = sum->total->terms;
    while (term && !(term->kind == TERM_VARIABLE && term->variable == wanted->variable))
        term = term->next;
    return term;
}

static bool append_term(FunctionSum *sum, Term *term) {
    *sum->end = term;
    sum->end = &term->next;
    if (++sum->count > FEW_TERMS && 2 * sum->count > sum->capacity) {
        free(sum->by_variable);
        sum->capacity = 4 * sum->count + 1;
        sum->by_variable = calloc((size_t)sum->capacity, sizeof(Term *));
        if (!sum->by_variable)
            return false;
        term = sum->total->terms;
    }
    for (; term && sum->by_variable; term = term->next)
        if (term->kind == TERM_VARIABLE)
            *slot_of(sum, term->variable) = term;
    return true;
}

static void add_to(Arena *arena, FunctionSum *sum, const Coefficient **total,
                   const Coefficient *addend) {
    const Coefficient *result = coefficient_combine(arena, COEFFICIENT_SUM, *total, addend);
    if (result) {
        *total = result;
        sum->has_overflowed |= !coefficient_is_sound(result);
    }
}

bool function_sum_add(Arena *arena, FunctionSum *sum, Function *addend) {
    if (!addend)
        return false;
    Term *terms = addend->terms;
    if (sum->total) {
        add_to(arena, sum, &sum->total->constant, addend->constant);
    } else {
        sum->total = addend;
        sum->end = &addend->terms;
        addend->terms = NULL;
    }
    for (Term *term = terms, *next; term && !arena->failed; term = next) {
        next = term->next;
        term->next = NULL;
        Term *like = find_like(sum, term);
        if (like)
            add_to(arena, sum, &like->coefficient, term->coefficient);
        else
            arena->failed |= !append_term(sum, term);
    }
    return !arena->failed;
}

Function *function_sum_finish(Arena *arena, FunctionSum *sum) {
    free(sum->by_variable);
    sum->by_variable = NULL;
    return sum->total ? tidy(arena, sum->total)
                      : function_constant(arena, coefficient_number(arena, 0));
}

Function *function_add(Arena *arena, Function *sum, Function *addend) {
    FunctionSum total = {0};
    bool ok = function_sum_add(arena, &total, sum) && function_sum_add(arena, &total, addend);
    Function *f = function_sum_finish(arena, &total);
    return ok ? f : NULL;
}

Function *function_scale(Arena *arena, Function *f, CoefficientKind how,
                         const Coefficient *factor) {
    if (!f)
        return NULL;
    if (!coefficient_is(f->constant, 0))
        f->constant = coefficient_combine(arena, how, f->constant, factor);
    for (Term *term = f->terms; term; term = term->next)
        term->coefficient = coefficient_combine(arena, how, term->coefficient, factor);
    return tidy(arena, f);
}

Function *function_negate(Arena *arena, Function *f) {
    return function_scale(arena, f, COEFFICIENT_PRODUCT, coefficient_number(arena, -1));
}

Function *function_copy_affine(Arena *arena, const Function *f) {
    Function *twin = function_constant(arena, f->constant);
    if (!twin)
        return NULL;
    twin->terms = f->terms;
    for (Term **link = &twin->terms; *link; link = &(*link)->next) {
        *link = arena_copy(arena, *link, 1, sizeof **link);
        if (!*link)
            return NULL;
    }
    return twin;
}

Term *term_relabel(Arena *arena, const Term *term, const int *positions) {
    Term *twin = arena_copy(arena, term, 1, sizeof *term);
    if (!twin)
        return NULL;
    twin->next = NULL;
    if (term->kind == TERM_VARIABLE)
        twin->variable = positions[term->variable];
    Function **link = &twin->arguments;
    for (const Function *argument = term->arguments; argument; argument = argument->next) {
        *link = function_relabel(arena, argument, positions);
        if (!*link)
            return NULL;
        link = &(*link)->next;
    }
    return twin;
}

Function *function_relabel(Arena *arena, const Function *f, const int *positions) {
    Function *twin = function_constant(arena, f->constant);
    Term **link = twin ? &twin->terms : NULL;
    for (const Term *term = f->terms; term && link; term = term->next) {
        *link = term_relabel(arena, term, positions);
        link = *link ? &(*link)->next : NULL;
    }
    return link ? twin : NULL;
}

const Term *function_first_curved(const Function *f) {
    const Term *term = f->terms;
    while (term && term->kind == TERM_VARIABLE)
        term = term->next;
    return term;
}

const Term *function_first_concave(const Function *f) {
    const Term *term = f->terms;
    while (term && (term->kind == TERM_VARIABLE || term->coefficient->range.low >= 0))
        term = term->next;
    return term;
}

static bool term_is_nonnegative(const Term *term) {
    for (const Function *argument = term->arguments; argument; argument = argument->next)
        if (term->kind == TERM_SQUARE || function_is_nonnegative(argument))
            return term->coefficient->range.low >= 0;
    return false;
}

bool function_is_nonnegative(const Function *f) {
    for (const Term *term = f->terms; term; term = term->next)
        if (!term_is_nonnegative(term))
            return false;
    return f->constant->range.low >= 0;
}

static double term_value(const Term *term, const double *variables, const double *noise) {
    if (term->kind == TERM_VARIABLE)
        return variables[term->variable];
    double highest = -INFINITY;
    for (const Function *argument = term->arguments; argument; argument = argument->next)
        highest = larger(highest, function_value(argument, variables, noise));
    return term->kind == TERM_SQUARE ? highest * highest : highest;
}

double function_value(const Function *f, const double *variables, const double *noise) {
    double sum = coefficient_value(f->constant, noise);
    for (const Term *term = f->terms; term; term = term->next)
        sum += coefficient_value(term->coefficient, noise) * term_value(term, variables, noise);
    return sum;
}

void term_mark_noises(const Term *term, bool *noises) {
    coefficient_mark_noises(term->coefficient, noises);
    for (const Function *argument = term->arguments; argument; argument = argument->next)
        function_mark_noises(argument, noises);
}

void function_mark_noises(const Function *f, bool *noises) {
    coefficient_mark_noises(f->constant, noises);
    for (const Term *term = f->terms; term; term = term->next)
        term_mark_noises(term, noises);
}

int term_last_variable(const Term *term) {
    int last = term->kind == TERM_VARIABLE ? term->variable : -1;
    for (const Function *argument = term->arguments; argument; argument = argument->next)
        last = larger_int(last, function_last_variable(argument));
    return last;
}

int function_last_variable(const Function *f) {
    int last = -1;
    for (const Term *term = f->terms; term; term = term->next)
        last = larger_int(last, term_last_variable(term));
    return last;
}

static Function *term_substitute(Arena *arena, const Term *term, Function *const *images) {
    if (term->kind == TERM_VARIABLE)
        return function_scale(arena, function_copy_affine(arena, images[term->variable]),
                              COEFFICIENT_PRODUCT, term->coefficient);
    Term own = {.kind = term->kind};
    Function **link = &own.arguments;
    for (const Function *argument = term->arguments; argument; argument = argument->next) {
        *link = function_substitute(arena, argument, images);
        if (!*link)
            return NULL;
        link = &(*link)->next;
    }
    return function_scale(arena, function_term(arena, own), COEFFICIENT_PRODUCT, term->coefficient);
}

Function *function_substitute(Arena *arena, const Function *f, Function *const *images) {
    Function *sum = function_constant(arena, f->constant);
    for (const Term *term = f->terms; sum && term; term = term->next)
        sum = function_add(arena, sum, term_substitute(arena, term, images));
    return sum;
}
