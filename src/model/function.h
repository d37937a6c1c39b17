/* A function of the variables z = (x, u) and the noise ξ, in the normal form
 *
 *     f(z, ξ) = constant(ξ) + Σ coefficient(ξ) · term(z, ξ),
 *
 * where a term is a variable, the maximum of such functions, or the square of one. */
#ifndef MODEL_FUNCTION_H
#define MODEL_FUNCTION_H

#include "model/coefficient.h"

typedef enum { TERM_VARIABLE, TERM_MAX, TERM_SQUARE } TermKind;

typedef struct Term {
    TermKind kind;
    const Coefficient *coefficient;
    int variable;
    struct Function *arguments; /* the first of a list */
    int offset;                 /* in the text it was read from */
    struct Term *next;
} Term;

typedef struct Function {
    const Coefficient *constant;
    Term *terms; /* no variable stands twice */
    struct Function *next;
} Function;

/* These return NULL when memory runs out. Those that take a function use it up. */
Function *function_constant(Arena *arena, const Coefficient *constant);
Function *function_term(Arena *arena, Term term);
Function *function_add(Arena *arena, Function *sum, Function *addend);

/* A long sum, in time that is proportional to its terms. Starts as {0}, and must be finished. */
typedef struct {
    Function *total;
    Term **end;
    int count, capacity;
    Term **by_variable;  /* a hash table, once the terms are many */
    bool has_overflowed; /* some coefficient has, or has grown too long */
} FunctionSum;

bool function_sum_add(Arena *arena, FunctionSum *sum, Function *addend);
Function *function_sum_finish(Arena *arena, FunctionSum *sum);

/* Multiplies or divides: `how` is COEFFICIENT_PRODUCT or COEFFICIENT_QUOTIENT. */
Function *function_scale(Arena *arena, Function *f, CoefficientKind how, const Coefficient *factor);
Function *function_negate(Arena *arena, Function *f);
Function *function_copy_affine(Arena *arena, const Function *f);

/* A copy in which variable i is called positions[i]. */
Function *function_relabel(Arena *arena, const Function *f, const int *positions);
Term *term_relabel(Arena *arena, const Term *term, const int *positions);

/* A copy in which variable i is replaced by the affine function images[i]. */
Function *function_substitute(Arena *arena, const Function *f, Function *const *images);

/* The first maximum or square; NULL if f is affine. */
const Term *function_first_curved(const Function *f);

/* The first maximum or square whose coefficient can be negative; NULL if there is none. */
const Term *function_first_concave(const Function *f);

/* True only if f ≥ 0 is plain from its form. */
bool function_is_nonnegative(const Function *f);

double function_value(const Function *f, const double *variables, const double *noise);

/* Sets the flags of the noises that appear. */
void function_mark_noises(const Function *f, bool *noises);
void term_mark_noises(const Term *term, bool *noises);

/* The highest index of a variable that appears; −1 if none does. */
int function_last_variable(const Function *f);
int term_last_variable(const Term *term);

#endif
