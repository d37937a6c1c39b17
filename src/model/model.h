/* The control problem: minimise the expected discounted cost. In a step, the controls are chosen,
 * the noise is seen, the recourse is chosen, the cost is paid, and the state moves on. The model
 * knows where the noise enters, but not its law. A vector z holds the states, then the controls,
 * then the recourse. */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include "base/text.h"
#include "model/calendar.h"
#include "model/function.h"

typedef struct {
    const char *name;
    Interval bounds; /* a state's domain, a decision's limits */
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

/* What the model knows of one noise. A noise that differs by period or regime is one for each. */
typedef struct {
    const char *name;
    int lead,
        dimension;     /* of the joint noise that it belongs to; itself and 1 if it stands alone */
    int outcome_count; /* of a lead that can take only listed values; otherwise 0 */
    const double *outcomes; /* distinct rows */
    bool is_sum;            /* of independent copies of two earlier noises. It is never observed */
    int addends[2];
} NoiseShape;

/* One period in one regime. */
typedef struct {
    double discount;
    Interval *bounds; /* of z. A state's bind its next value, if that holds recourse */
    Function *cost;
    Function **dynamics; /* one a state */
    int constraint_count;
    Constraint *constraints;
    int noise_count;
    int *noises; /* that are drawn in it: one for each of the model's noise names, then any sums */
    Function **ceilings; /* the most that is seen of each name, or NULL; NULL if no noise has one */
} Step;

typedef struct {
    int states, controls, recourse;
    Variable *variables; /* with the widest bounds of any step */
    double *initial;
    int start; /* the situation of the initial state */
    Calendar calendar;
    Step *steps;     /* see calendar_step */
    double discount; /* the only one, or one that is typical, to set the length of a path */

    int noises, noise_name_count;
    NoiseShape *shapes;
    const char **noise_names; /* as the expressions have them */
    int *last_states; /* of each name that has a lag, and otherwise −1; NULL if none has */

    double lower_bound; /* the user's, on the value; −∞ if none */
    Product *products;  /* NULL unless the closed form holds */
} Model;

static inline int model_size(const Model *model) {
    return model->states + model->controls + model->recourse;
}

static inline const Step *model_step(const Model *model, int situation) {
    return &model->steps[calendar_step(&model->calendar, situation)];
}

/* The state that holds a name's last value, or −1. */
static inline int model_last_state(const Model *model, int name) {
    return model->last_states ? model->last_states[name] : -1;
}

/* A name with a lag stands for A + B · its last value. This is its B, given its A. */
static inline int model_lag_of(const Model *model, int noise) {
    return noise + model->shapes[noise].dimension / 2;
}

/* What a name stands for in a step. The state is only read if it has a lag. */
double model_noise_value(const Model *model, int situation, int name, const double *noise,
                         const double *state);

/* Whether the solver will see more than one node. */
static inline bool model_has_several_nodes(const Model *model) {
    return calendar_situations(&model->calendar) > 1 || model->recourse > 0;
}

/* The share of all steps, in the long run or in a pass, in which each noise is observed. */
bool model_observed_shares(const Model *model, double *shares, Error *error);

/* Projects a value of a state that rounding has put outside its domain, and fails on one that is
 * further out. `size` is that of the numbers which it was computed from. */
bool variable_keep_in_domain(const Variable *variable, double *value, double size, Error *error);

/* Such as "period wet, regime dear". It is empty for a stationary model. */
Phrase situation_describe(const Calendar *calendar, int situation);

/* "name = value, ..." */
Phrase variables_describe(const Variable *variables, const double *values, int count);

#endif
