#include "model/function.h"

#include <math.h>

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

static bool are_like(const Term *a, const Term *b) {
    return a->kind == TERM_VARIABLE && b->kind == TERM_VARIABLE && a->variable == b->variable;
}

Function *function_add(Arena *arena, Function *sum, Function *addend) {
    if (!sum || !addend)
        return NULL;
    sum->constant = coefficient_combine(arena, COEFFICIENT_SUM, sum->constant, addend->constant);
    for (Term *term = addend->terms, *next; term; term = next) {
        next = term->next;
        term->next = NULL;
        Term **link = &sum->terms;
        while (*link && !are_like(*link, term))
            link = &(*link)->next;
        if (*link)
            (*link)->coefficient = coefficient_combine(arena, COEFFICIENT_SUM, (*link)->coefficient,
                                                       term->coefficient);
        else
            *link = term;
    }
    return tidy(arena, sum);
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

void term_mark(const Term *term, bool *variables, bool *noises) {
    coefficient_mark_noises(term->coefficient, noises);
    if (term->kind == TERM_VARIABLE)
        variables[term->variable] = true;
    for (const Function *argument = term->arguments; argument; argument = argument->next)
        function_mark(argument, variables, noises);
}

void function_mark(const Function *f, bool *variables, bool *noises) {
    coefficient_mark_noises(f->constant, noises);
    for (const Term *term = f->terms; term; term = term->next)
        term_mark(term, variables, noises);
}
