#include "model/coefficient.h"

#include <math.h>

#include "base/limits.h"

static const Coefficient *keep(Arena *arena, Coefficient coefficient) {
    return arena_copy(arena, &coefficient, 1, sizeof coefficient);
}

const Coefficient *coefficient_number(Arena *arena, double value) {
    return keep(arena, (Coefficient){.kind = COEFFICIENT_NUMBER, .range = {value, value}});
}

const Coefficient *coefficient_noise(Arena *arena, int noise, Interval support) {
    return keep(arena, (Coefficient){.kind = COEFFICIENT_NOISE, .noise = noise, .range = support});
}

static double apply(CoefficientKind kind, double a, double b) {
    switch (kind) {
    case COEFFICIENT_SUM:
        return a + b;
    case COEFFICIENT_QUOTIENT:
        return a / b;
    case COEFFICIENT_MAX:
        return larger(a, b);
    case COEFFICIENT_ABS:
        return fabs(a);
    default:
        return a * b;
    }
}

/* In interval arithmetic 0 · ∞ is 0. */
static double times(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
}

Interval interval_product(Interval a, Interval b) {
    double corners[] = {times(a.low, b.low), times(a.low, b.high), times(a.high, b.low),
                        times(a.high, b.high)};
    sort_ascending(corners, 4);
    return (Interval){corners[0], corners[3]};
}

static Interval range_of(CoefficientKind kind, Interval a, Interval b) {
    Interval size = {larger(0, larger(a.low, -a.high)), larger(-a.low, a.high)};
    switch (kind) {
    case COEFFICIENT_PRODUCT:
        return interval_product(a, b);
    case COEFFICIENT_QUOTIENT:
        if (b.low > 0 || b.high < 0)
            return interval_product(a, (Interval){1 / b.high, 1 / b.low});
        return (Interval){-INFINITY, INFINITY};
    case COEFFICIENT_ABS:
        return size;
    case COEFFICIENT_SQUARE:
        return interval_product(size, size);
    default:
        return (Interval){apply(kind, a.low, b.low), apply(kind, a.high, b.high)};
    }
}

const Coefficient *coefficient_combine(Arena *arena, CoefficientKind kind, const Coefficient *left,
                                       const Coefficient *right) {
    if (!left || !right)
        return NULL;
    if (left->kind == COEFFICIENT_NUMBER && right->kind == COEFFICIENT_NUMBER)
        return coefficient_number(arena, apply(kind, left->range.low, right->range.low));
    if (kind == COEFFICIENT_SUM || kind == COEFFICIENT_PRODUCT) {
        double neutral = kind == COEFFICIENT_PRODUCT;
        if (coefficient_is(left, neutral))
            return right;
        if (coefficient_is(right, neutral))
            return left;
    }
    if (kind == COEFFICIENT_PRODUCT && (coefficient_is(left, 0) || coefficient_is(right, 0)))
        return coefficient_number(arena, 0);
    int size = smaller_int(left->size + right->size + 1, MAX_COEFFICIENT_SIZE + 1);
    Interval range = range_of(kind, left->range, right->range);
    return keep(arena, (Coefficient){kind, 0, size, range, left, right});
}

const Coefficient *coefficient_substitute(Arena *arena, const Coefficient *coefficient,
                                          const double *noise) {
    if (coefficient->kind == COEFFICIENT_NUMBER)
        return coefficient;
    if (coefficient->kind == COEFFICIENT_NOISE)
        return isnan(noise[coefficient->noise])
                   ? coefficient
                   : coefficient_number(arena, noise[coefficient->noise]);
    const Coefficient *left = coefficient_substitute(arena, coefficient->left, noise);
    const Coefficient *right = coefficient->right == coefficient->left
                                   ? left
                                   : coefficient_substitute(arena, coefficient->right, noise);
    if (left == coefficient->left && right == coefficient->right)
        return coefficient;
    return coefficient_combine(arena, coefficient->kind, left, right);
}

bool coefficient_is_sound(const Coefficient *coefficient) {
    return coefficient->size <= MAX_COEFFICIENT_SIZE && coefficient->range.low < INFINITY &&
           coefficient->range.high > -INFINITY;
}

bool coefficients_are_same(const Coefficient *a, const Coefficient *b) {
    if (a == b || a->kind != b->kind)
        return a == b;
    if (a->kind == COEFFICIENT_NUMBER || a->kind == COEFFICIENT_NOISE)
        return a->kind == COEFFICIENT_NUMBER ? a->range.low == b->range.low : a->noise == b->noise;
    return coefficients_are_same(a->left, b->left) && coefficients_are_same(a->right, b->right);
}

double coefficient_value(const Coefficient *coefficient, const double *noise) {
    if (coefficient->kind == COEFFICIENT_NUMBER)
        return coefficient->range.low;
    if (coefficient->kind == COEFFICIENT_NOISE)
        return noise[coefficient->noise];
    return apply(coefficient->kind, coefficient_value(coefficient->left, noise),
                 coefficient_value(coefficient->right, noise));
}

bool coefficient_is(const Coefficient *coefficient, double value) {
    return coefficient->kind == COEFFICIENT_NUMBER && coefficient->range.low == value;
}

void coefficient_mark_noises(const Coefficient *coefficient, bool *used) {
    if (coefficient->kind == COEFFICIENT_NOISE) {
        used[coefficient->noise] = true;
    } else if (coefficient->kind != COEFFICIENT_NUMBER) {
        coefficient_mark_noises(coefficient->left, used);
        coefficient_mark_noises(coefficient->right, used);
    }
}
