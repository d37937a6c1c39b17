/* The control problem: minimise E Σ γ^t cost(x_t, u_t, ξ_t), where x_{t+1} = dynamics(x_t, u_t,
 * ξ_t) and each u_t meets the constraints. The model knows where the noise enters, not its law. */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include "base/text.h"
#include "model/function.h"

typedef struct {
    const char *name;
    Interval bounds; /* a state's domain, a control's limits */
} Variable;

/* function ≤ 0, or function = 0. */
typedef struct {
    const Function *function;
    bool is_equality;
    const char *text;
} Constraint;

/* One entry of the inventory shorthand. Product i has state, control and noise i. */
typedef struct {
    const char *name;
    double order_cost, holding_cost, backorder_cost;
} Product;

typedef struct {
    double discount;
    int states, controls, noises;
    Variable *variables; /* the states, then the controls */
    double *initial;
    Function *cost;
    Function **dynamics; /* one a state */
    int constraint_count;
    Constraint *constraints;
    double lower_bound; /* the user's, on the value; −∞ if none */
    Product *products;  /* NULL unless the model came from the shorthand */
} Model;

/* Allocates the arrays for the dimensions that are set. */
bool model_allocate(Model *model, Arena *arena, Error *error);

/* Projects a value of a state that rounding has put outside its domain, and fails on one that is
 * further out. `size` is that of the numbers which it was computed from. */
bool model_keep_in_domain(const Model *model, int state, double *value, double size, Error *error);

/* "name = value, ..." for the variables in `indices`, or the first `count` if that is NULL. */
Phrase model_describe(const Model *model, const int *indices, const double *values, int count);

#endif
