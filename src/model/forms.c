#include "model/forms.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* What elimination leaves of an entry below this share of its own largest term is rounding. Two
 * entries are never compared, since they have different units. */
static const double ROUNDING = 1e-12;

void forms_free(Forms *forms) {
    free(forms->features);
    free(forms->pending.items);
}

static bool is_feature(const Feature *feature, int variable, const Coefficient *noise) {
    return feature->variable == variable &&
           (feature->noise && noise ? coefficients_are_same(feature->noise, noise)
                                    : feature->noise == noise);
}

static bool add_feature(Forms *forms, int variable, const Coefficient *noise, double factor,
                        Error *error) {
    if (variable < 0 && !noise) {
        forms->constant += factor;
        return true;
    }
    int f = 0;
    while (f < forms->feature_count && !is_feature(&forms->features[f], variable, noise))
        f++;
    if (f == forms->feature_count) {
        Feature *features = array_reserve(forms->features, &forms->feature_capacity, f + 1,
                                          sizeof *features, error);
        if (!features)
            return false;
        forms->features = features;
        if (!doubles_append(&forms->pending, &(double){0}, 1, error))
            return false;
        features[forms->feature_count++] = (Feature){variable, noise};
    }
    forms->pending.items[f] += factor;
    return true;
}

static bool add_multiple(Forms *forms, int variable, const Coefficient *c, double factor,
                         Error *error) {
    if (c->kind == COEFFICIENT_NUMBER)
        return add_feature(forms, variable, NULL, factor * c->range.low, error);
    if (c->kind == COEFFICIENT_SUM)
        return add_multiple(forms, variable, c->left, factor, error) &&
               add_multiple(forms, variable, c->right, factor, error);
    if (c->kind == COEFFICIENT_PRODUCT && c->left->kind == COEFFICIENT_NUMBER)
        return add_multiple(forms, variable, c->right, factor * c->left->range.low, error);
    if (c->kind == COEFFICIENT_PRODUCT && c->right->kind == COEFFICIENT_NUMBER)
        return add_multiple(forms, variable, c->left, factor * c->right->range.low, error);
    if (c->kind == COEFFICIENT_QUOTIENT && c->right->kind == COEFFICIENT_NUMBER)
        return add_multiple(forms, variable, c->left, factor / c->right->range.low, error);
    return add_feature(forms, variable, c, factor, error);
}

bool forms_add(Forms *forms, int variable, const Coefficient *coefficient, Error *error) {
    return coefficient ? add_multiple(forms, variable, coefficient, 1, error)
                       : error_no_memory(error);
}

/* A noise may one day lie beyond the values that were listed for it, so only its sign is relied on.
 */
static Interval range_of(const Forms *forms, Feature feature, double factor) {
    Interval range = {factor, factor};
    if (feature.variable >= 0)
        range = interval_product(range, forms->whole->variables[feature.variable].bounds);
    if (feature.noise)
        range = interval_product(range, (Interval){feature.noise->range.low >= 0 ? 0 : -INFINITY,
                                                   feature.noise->range.high <= 0 ? 0 : INFINITY});
    return range;
}

static void spell(const Forms *forms, Feature feature, double factor, char *name, size_t size) {
    const Part *whole = forms->whole;
    size_t used = strlen(name);
    char number[32] = "";
    if (fabs(factor) != 1)
        snprintf(number, sizeof number, "%g*", fabs(factor));
    const char *noise = !feature.noise ? ""
                        : feature.noise->kind == COEFFICIENT_NOISE
                            ? whole->model->shapes[feature.noise->noise].name
                            : "noise";
    snprintf(name + used, size - used, "%s%s%s%s%s",
             factor < 0 ? "-"
             : used > 0 ? "+"
                        : "",
             number, noise, feature.noise && feature.variable >= 0 ? "*" : "",
             feature.variable >= 0 ? whole->variables[feature.variable].name : "");
}

static Function *feature_function(Arena *arena, Feature feature, double factor) {
    const Coefficient *coefficient = coefficient_number(arena, factor);
    if (feature.noise)
        coefficient = coefficient_combine(arena, COEFFICIENT_PRODUCT, coefficient, feature.noise);
    if (feature.variable < 0)
        return function_constant(arena, coefficient);
    return function_scale(arena, function_term(arena, (Term){.variable = feature.variable}),
                          COEFFICIENT_PRODUCT, coefficient);
}

/* The form at hand joins the basis. */
static void define(Forms *forms) {
    FunctionSum sum = {0};
    Interval bounds = {0, 0};
    char name[2 * MAX_NAME_BYTES] = "";
    for (int f = 0; f < forms->feature_count; f++) {
        double factor = forms->pending.items[f];
        if (factor == 0)
            continue;
        Interval range = range_of(forms, forms->features[f], factor);
        bounds = (Interval){bounds.low + range.low, bounds.high + range.high};
        spell(forms, forms->features[f], factor, name, sizeof name);
        function_sum_add(forms->arena, &sum,
                         feature_function(forms->arena, forms->features[f], factor));
    }
    forms->forms[forms->count] = function_sum_finish(forms->arena, &sum);
    forms->variables[forms->count++] = (Variable){arena_format(forms->arena, "%s", name), bounds};
}

/* sums += multiple · terms. `sizes` keeps the largest term of each sum. */
static void add_cancelling(double *sums, double *sizes, double multiple, const double *terms,
                           int count) {
    for (int i = 0; i < count; i++) {
        double term = multiple * terms[i];
        sizes[i] = larger(sizes[i], larger(fabs(sums[i]), fabs(term)));
        sums[i] = fabs(sums[i] + term) > ROUNDING * sizes[i] ? sums[i] + term : 0;
    }
}

/* Takes the earlier rows out of `rest`, and adds what it took to `basis`. `sizes` starts as zeros.
 * Returns the rest's pivot, or −1 if none is left. */
static int eliminate(const Forms *forms, double *rest, double *sizes, double *basis) {
    double basis_sizes[MAX_DIMENSION] = {0};
    for (int k = 0; k < forms->count; k++) {
        const EchelonRow *row = &forms->rows[k];
        double multiple = rest[row->pivot] / row->features[row->pivot];
        if (multiple == 0)
            continue;
        add_cancelling(rest, sizes, -multiple, row->features, row->length);
        add_cancelling(basis, basis_sizes, multiple, row->basis, k + 1);
    }
    int pivot = -1;
    for (int f = 0; f < forms->feature_count; f++)
        if (rest[f] != 0 && (pivot < 0 || fabs(rest[f]) > fabs(rest[pivot])))
            pivot = f;
    return pivot;
}

/* `basis` comes back as the form's coordinates. */
static bool find_coordinates(Forms *forms, Arena *scratch, double *basis, Error *error) {
    double *rest = arena_copy(scratch, forms->pending.items, forms->pending.count, sizeof *rest);
    double *sizes = ARENA_NEW(scratch, double, forms->feature_count);
    if (scratch->failed)
        return error_no_memory(error);
    int pivot = eliminate(forms, rest, sizes, basis), k = forms->count;
    if (pivot < 0)
        return true;
    if (k == MAX_DIMENSION)
        return FAIL(error, EBOC_BAD_INPUT,
                    "the recourse depends on more than %d combinations of the states, the controls "
                    "and the noise",
                    MAX_DIMENSION);
    double *own = ARENA_NEW(forms->arena, double, k + 1);
    forms->rows[k] = (EchelonRow){
        forms->feature_count, pivot,
        arena_copy(forms->arena, rest, (size_t)forms->feature_count, sizeof *rest), own};
    define(forms);
    if (forms->arena->failed)
        return error_no_memory(error);
    add_scaled(own, -1, basis, k);
    fill(basis, 0, (size_t)k);
    own[k] = basis[k] = 1;
    return true;
}

Function *forms_express(Forms *forms, int first, Error *error) {
    Arena *arena = forms->arena, scratch = {0};
    double basis[MAX_DIMENSION] = {0};
    bool ok = find_coordinates(forms, &scratch, basis, error);
    arena_free(&scratch);
    if (!ok)
        return NULL;
    FunctionSum sum = {0};
    function_sum_add(arena, &sum,
                     function_constant(arena, coefficient_number(arena, forms->constant)));
    for (int k = 0; k < forms->count; k++)
        if (basis[k] != 0)
            function_sum_add(arena, &sum,
                             feature_function(arena, (Feature){first + k, NULL}, basis[k]));
    fill(forms->pending.items, 0, forms->pending.count);
    forms->constant = 0;
    Function *f = function_sum_finish(arena, &sum);
    if (!f)
        error_no_memory(error);
    return f;
}
