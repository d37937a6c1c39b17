#include "sddp/bellman/sampled.h"

#include <math.h>

double samples_dot(const Samples *samples, const double *weights, int count) {
    return samples->varying ? long_dot(samples->varying, weights, count)
                            : samples->fixed * sum_of(weights, count);
}

static Samples sample(const Coefficient *coefficient, const Part *part, const Scenarios *scenarios,
                      Arena *arena) {
    if (coefficient->kind == COEFFICIENT_NUMBER)
        return (Samples){.fixed = coefficient->range.low};
    bool is_used[MAX_NOISES];
    int used[MAX_NOISES], count = 0;
    memset(is_used, false, (size_t)part->model->noises);
    coefficient_mark_noises(coefficient, is_used);
    for (int i = 0; i < part->model->noises; i++)
        if (is_used[i])
            used[count++] = i;
    double *varying = ARENA_NEW(arena, double, scenarios->count), noise[MAX_NOISES];
    for (int j = 0; varying && j < scenarios->count; j++) {
        for (int i = 0; i < count; i++)
            noise[used[i]] = scenarios->columns[used[i]][j];
        varying[j] = coefficient_value(coefficient, noise);
    }
    return (Samples){.varying = varying};
}

/* A curved term's scratch holds its values, two rows of weights, and then its arguments' scratch.
 * Returns its length. */
static size_t build_term(SampledTerm *sampled, const Term *term, const Part *part,
                         const Scenarios *scenarios, Arena *arena) {
    sampled->kind = term->kind;
    sampled->coefficient = sample(term->coefficient, part, scenarios, arena);
    if (term->kind == TERM_VARIABLE) {
        sampled->column = term->variable;
        return 0;
    }
    for (const Function *argument = term->arguments; argument; argument = argument->next)
        sampled->argument_count++;
    size_t room = row_at(3, scenarios->count);
    SampledFunction *next = ARENA_NEW(arena, SampledFunction, sampled->argument_count);
    sampled->arguments = next;
    for (const Function *argument = term->arguments; argument && next; argument = argument->next) {
        sampled_build(next, argument, part, scenarios, arena);
        next->at = room;
        room += next++->room;
    }
    return room;
}

void sampled_build(SampledFunction *sampled, const Function *f, const Part *part,
                   const Scenarios *scenarios, Arena *arena) {
    *sampled = (SampledFunction){.scenarios = scenarios->count,
                                 .constant = sample(f->constant, part, scenarios, arena),
                                 .room = (size_t)scenarios->count};
    for (const Term *term = f->terms; term; term = term->next)
        sampled->term_count++;
    SampledTerm *next = ARENA_NEW(arena, SampledTerm, sampled->term_count);
    sampled->terms = next;
    for (const Term *term = f->terms; term && next; term = term->next) {
        next->at = sampled->room;
        sampled->room += build_term(next++, term, part, scenarios, arena);
    }
}

/* values += factor · samples */
static void add_product(double *restrict values, const Samples *samples,
                        const double *restrict factor, int count) {
    if (!samples->varying)
        add_scaled(values, samples->fixed, factor, count);
    for (int j = 0; samples->varying && j < count; j++)
        values[j] += samples->varying[j] * factor[j];
}

/* Leaves in `values` the maximum or the square, before its coefficient. */
static void evaluate_curved(const SampledTerm *term, const double *z, int count, double *values) {
    const SampledFunction *argument = term->arguments;
    const double *highest = sampled_evaluate(argument, z, values + argument->at);
    for (; ++argument < term->arguments + term->argument_count; highest = values) {
        const double *other = sampled_evaluate(argument, z, values + argument->at);
        for (int j = 0; j < count; j++)
            values[j] = larger(other[j], highest[j]);
    }
    if (term->kind == TERM_SQUARE)
        for (int j = 0; j < count; j++)
            values[j] = highest[j] * highest[j];
    else if (highest != values)
        copy(values, highest, count);
}

const double *sampled_evaluate(const SampledFunction *f, const double *z, double *scratch) {
    int count = f->scenarios;
    double *values = scratch, common = f->constant.fixed;
    for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++)
        if (term->kind == TERM_VARIABLE)
            common += term->coefficient.fixed * z[term->column];
    const double *restrict varying = f->constant.varying;
    if (varying)
        for (int j = 0; j < count; j++)
            values[j] = common + varying[j];
    else
        fill(values, common, (size_t)count);
    for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++) {
        if (term->kind != TERM_VARIABLE) {
            evaluate_curved(term, z, count, scratch + term->at);
            add_product(values, &term->coefficient, scratch + term->at, count);
        } else if (term->coefficient.varying) {
            add_scaled(values, z[term->column], term->coefficient.varying, count);
        }
    }
    return values;
}

/* g² ≥ 2 g₀ g − g₀², where g₀ is the argument's value. `left` holds the term's weights. */
static double add_square_tangent(const SampledTerm *term, int count, double *scratch,
                                 double *gradient) {
    double *restrict shares = scratch + count, *restrict left = shares + count;
    double *own = scratch + term->arguments->at;
    for (int j = 0; j < count; j++)
        shares[j] = 2 * own[j] * left[j];
    return sampled_add_tangent(term->arguments, shares, own, gradient) -
           long_dot(scratch, left, count);
}

/* In each scenario the first argument that reaches the maximum takes all the weight that is left.
 */
static double add_max_tangent(const SampledTerm *term, int count, double *scratch,
                              double *gradient) {
    double *restrict shares = scratch + count, *restrict left = shares + count, offset = 0;
    const SampledFunction *argument = term->arguments, *last = argument + term->argument_count - 1;
    for (; argument < last; argument++) {
        const double *restrict own = scratch + argument->at, *restrict highest = scratch;
        for (int j = 0; j < count; j++) {
            double weight = left[j];
            shares[j] = own[j] == highest[j] ? weight : 0;
            left[j] = weight - shares[j];
        }
        offset += sampled_add_tangent(argument, shares, scratch + argument->at, gradient);
    }
    return offset + sampled_add_tangent(last, left, scratch + last->at, gradient);
}

double sampled_add_tangent(const SampledFunction *f, const double *weights, double *scratch,
                           double *gradient) {
    int count = f->scenarios;
    double total = sum_of(weights, count);
    double offset = f->constant.varying ? long_dot(f->constant.varying, weights, count)
                                        : f->constant.fixed * total;
    for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++) {
        if (term->kind == TERM_VARIABLE) {
            gradient[term->column] += term->coefficient.varying
                                          ? long_dot(term->coefficient.varying, weights, count)
                                          : term->coefficient.fixed * total;
            continue;
        }
        double *own = scratch + term->at, *left = own + row_at(2, count);
        fill(left, 0, (size_t)count);
        add_product(left, &term->coefficient, weights, count);
        offset += (term->kind == TERM_SQUARE ? add_square_tangent : add_max_tangent)(term, count,
                                                                                     own, gradient);
    }
    return offset;
}

void sampled_drop_constants(SampledFunction *f) {
    f->constant = (Samples){0};
    for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++)
        for (int a = 0; a < term->argument_count; a++)
            sampled_drop_constants(&term->arguments[a]);
}

bool sampled_has(const SampledFunction *f, TermKind kind) {
    for (const SampledTerm *term = f->terms; term < f->terms + f->term_count; term++) {
        if (term->kind == kind)
            return true;
        for (int a = 0; a < term->argument_count; a++)
            if (sampled_has(&term->arguments[a], kind))
                return true;
    }
    return false;
}
