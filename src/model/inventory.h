/* The inventory shorthand, and its expansion into the general model.
 *
 * An order placed now serves the demand of L steps later. The orders on their way are then either a
 * pipeline of L − 1 states beside the stock, which holds what arrives for this step; or, with
 * backorders, they are counted into the stock. That is the position x, and L steps on the stock
 * will be x + order − the demand of L + 1 steps, so the order bears that step's cost now. */
#ifndef MODEL_INVENTORY_H
#define MODEL_INVENTORY_H

#include "model/model.h"
#include "model/scope.h"

/* A product in one step. */
typedef struct {
    Product product; /* where sales are lost, backorder_cost is the cost of one */
    double order_limit;
    int lead_time;
    const double *in_transit; /* lead_time entries */
    bool loses_sales;
    bool caps_losses; /* by the demand. Needed only if a unit can be worth more than a lost sale */
    bool is_position;
    bool shows_sales; /* and not the demand. The step then has room for its ceiling */

    int stock, first_due, order, lost; /* in z */
    int demand;                        /* a noise */
    Interval demand_range;
    NoiseLag lag;
    const int *totals; /* for a position: entry j is the noise that sums the next j + 1 demands */
} Stocking;

enum { MOST_STOCKING_CONSTRAINTS = 2 };

/* The states of its pipeline. */
static inline int stocking_dues(const Stocking *stocking) {
    return stocking->is_position || stocking->lead_time == 0 ? 0 : stocking->lead_time - 1;
}

/* The base stock is this quantile of the demand: κ = (b − (1 − γ)c)/(b + h). */
double inventory_critical_ratio(const Product *product, double discount);

/* Writes a product's bounds and dynamics, and adds to the cost and the constraints. The step has
 * its discount, and room for all these. */
bool inventory_expand(const Stocking *stocking, Step *step, Arena *arena, Error *error);

/* Adds a position's cost of the first L steps, which no order can change. */
bool inventory_add_opening(const Stocking *stocking, Step *step, Arena *arena, Error *error);

#endif
