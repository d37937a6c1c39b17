/* Every coefficient is some function of affine forms in the noise. Two noises pool if their factors
 * have the same ratio in all those forms. */
#include "model/pooling.h"

#include <math.h>
#include <stdlib.h>

#include "base/limits.h"

typedef struct {
    int count, place[MAX_NOISES]; /* of each of the model's noises, in a form */
    Doubles factors;              /* form by form */
    bool failed;
} Forms;

static bool is_number(const Coefficient *c) {
    return c->kind == COEFFICIENT_NUMBER;
}

static bool is_affine(const Coefficient *c) {
    switch (c->kind) {
    case COEFFICIENT_NUMBER:
    case COEFFICIENT_NOISE:
        return true;
    case COEFFICIENT_SUM:
        return is_affine(c->left) && is_affine(c->right);
    case COEFFICIENT_PRODUCT:
        return is_number(c->left) ? is_affine(c->right) : is_number(c->right) && is_affine(c->left);
    case COEFFICIENT_QUOTIENT:
        return is_number(c->right) && is_affine(c->left);
    default:
        return false;
    }
}

static void add_factors(const Forms *forms, const Coefficient *c, double factor, double *form) {
    if (c->kind == COEFFICIENT_NOISE) {
        form[forms->place[c->noise]] += factor;
    } else if (c->kind == COEFFICIENT_SUM) {
        add_factors(forms, c->left, factor, form);
        add_factors(forms, c->right, factor, form);
    } else if (c->kind == COEFFICIENT_QUOTIENT) {
        add_factors(forms, c->left, factor / c->right->range.low, form);
    } else if (c->kind == COEFFICIENT_PRODUCT) {
        const Coefficient *number = is_number(c->left) ? c->left : c->right;
        add_factors(forms, number == c->left ? c->right : c->left, factor * number->range.low,
                    form);
    }
}

static void collect(Forms *forms, const Coefficient *c) {
    if (!is_affine(c)) {
        collect(forms, c->left);
        if (c->right != c->left)
            collect(forms, c->right);
    } else if (!is_number(c)) {
        double form[MAX_NOISES];
        fill(form, 0, (size_t)forms->count);
        Error no_memory;
        add_factors(forms, c, 1, form);
        forms->failed |= !doubles_append(&forms->factors, form, (size_t)forms->count, &no_memory);
    }
}

static void collect_function(Forms *forms, const Function *f, bool only_mean_counts) {
    if (!only_mean_counts || !is_affine(f->constant))
        collect(forms, f->constant);
    for (const Term *term = f->terms; term; term = term->next) {
        if (!only_mean_counts || term->kind != TERM_VARIABLE || !is_affine(term->coefficient))
            collect(forms, term->coefficient);
        for (const Function *argument = term->arguments; argument; argument = argument->next)
            collect_function(forms, argument, false);
    }
}

/* A coefficient this small, next to the others, is rounding. */
static const double NEGLIGIBLE_COEFFICIENT = 1e-13;

/* The ratio of one noise's factors to a lead's; NaN if there is no one ratio. */
static double common_ratio(const Forms *forms, int noise, int lead) {
    double ratio = NAN;
    for (size_t at = 0; at < forms->factors.count; at += (size_t)forms->count) {
        const double *form = forms->factors.items + at;
        if (form[noise] == 0 && form[lead] == 0)
            continue;
        if (form[noise] == 0 || form[lead] == 0)
            return NAN;
        double own = form[noise] / form[lead];
        if (fabs(own - ratio) > NEGLIGIBLE_COEFFICIENT * fabs(own))
            return NAN;
        ratio = own;
    }
    return ratio;
}

bool pools_find(const Function *cost, const Function *const *dynamics, int states,
                const NoiseShape *shapes, const int *noises, int count, Pool *pools, Error *error) {
    Forms forms = {.count = count};
    for (int i = 0; i < count; i++)
        forms.place[noises[i]] = i;
    if (count > 1) {
        collect_function(&forms, cost, true);
        for (int i = 0; i < states; i++)
            collect_function(&forms, dynamics[i], false);
    }
    for (int i = 0; i < count; i++) {
        const NoiseShape *shape = &shapes[noises[i]];
        pools[i] = (Pool){forms.place[shape->lead], shape->lead != noises[i], 1};
        for (int lead = 0; lead < i && pools[i].lead == i && shape->dimension == 1; lead++) {
            double ratio = common_ratio(&forms, i, lead);
            if (!isnan(ratio) && shapes[noises[lead]].dimension == 1)
                pools[i] = (Pool){lead, false, ratio};
        }
    }
    free(forms.factors.items);
    return !forms.failed || error_no_memory(error);
}
