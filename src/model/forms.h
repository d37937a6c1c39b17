/* The state between the noise and the recourse: a basis for the affine forms in the states, the
 * controls and the noise that stand beside the recourse. For a reservoir that is storage plus
 * inflow, so the dimension does not grow. */
#ifndef MODEL_FORMS_H
#define MODEL_FORMS_H

#include "base/limits.h"
#include "model/part.h"

/* A variable, a function of the noise that is not a sum or a multiple of others, or their product.
 */
typedef struct {
    int variable;             /* −1 for none */
    const Coefficient *noise; /* NULL for none */
} Feature;

/* One of the basis, in echelon form. */
typedef struct {
    int length, pivot;
    double *features; /* what is left of it after the earlier ones */
    double *basis;    /* that rest, as a combination of the basis */
} EchelonRow;

/* Starts with the first two fields set. */
typedef struct {
    const Part *whole;
    Arena *arena;
    int count;
    Function *forms[MAX_DIMENSION];
    Variable variables[MAX_DIMENSION];
    EchelonRow rows[MAX_DIMENSION];
    int feature_count, feature_capacity;
    Feature *features;
    Doubles pending; /* the form at hand, by feature */
    double constant; /* and its number */
} Forms;

void forms_free(Forms *forms);

/* Adds coefficient · variable to the form at hand. The variable may be −1. */
bool forms_add(Forms *forms, int variable, const Coefficient *coefficient, Error *error);

/* Writes the form at hand in the basis, which grows if it must, and starts a new form. The k-th of
 * the basis is the variable first + k. */
Function *forms_express(Forms *forms, int first, Error *error);

#endif
