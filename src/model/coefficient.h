/* A number that may depend on the noise ξ, but on no state or control. */
#ifndef MODEL_COEFFICIENT_H
#define MODEL_COEFFICIENT_H

#include "base/arena.h"
#include "base/numeric.h"

typedef enum {
    COEFFICIENT_NUMBER,
    COEFFICIENT_NOISE,
    COEFFICIENT_SUM,
    COEFFICIENT_PRODUCT,
    COEFFICIENT_QUOTIENT,
    COEFFICIENT_MAX,
    COEFFICIENT_ABS,
    COEFFICIENT_SQUARE,
} CoefficientKind;

typedef struct Coefficient {
    CoefficientKind kind;
    int noise;
    int size;       /* the operations that one evaluation takes */
    Interval range; /* holds every value it can take; a number's is that number */
    const struct Coefficient *left, *right;
} Coefficient;

/* The constructors fold numbers. They return NULL, and pass NULL on, when memory runs out. */
const Coefficient *coefficient_number(Arena *arena, double value);
const Coefficient *coefficient_noise(Arena *arena, int noise, Interval support);

/* For ABS and SQUARE, pass the operand twice. */
const Coefficient *coefficient_combine(Arena *arena, CoefficientKind kind, const Coefficient *left,
                                       const Coefficient *right);

/* Puts in the noises whose entry is not NaN. */
const Coefficient *coefficient_substitute(Arena *arena, const Coefficient *coefficient,
                                          const double *noise);

/* Whether it has neither overflowed nor grown too long. */
bool coefficient_is_sound(const Coefficient *coefficient);
bool coefficients_are_same(const Coefficient *a, const Coefficient *b);

/* In interval arithmetic. */
Interval interval_product(Interval a, Interval b);

double coefficient_value(const Coefficient *coefficient, const double *noise);
bool coefficient_is(const Coefficient *coefficient, double value);
void coefficient_mark_noises(const Coefficient *coefficient, bool *used);

#endif
