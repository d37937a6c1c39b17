/* The inventory shorthand, and its expansion into the general model. */
#ifndef MODEL_INVENTORY_H
#define MODEL_INVENTORY_H

#include "model/model.h"

/* The base stock is this quantile of the demand: κ = (b − (1 − γ)c)/(b + h). */
double inventory_critical_ratio(const Product *product, double discount);

/* Writes the variables, the cost and the dynamics of an allocated model from its products. */
bool inventory_expand(Model *model, Arena *arena, Error *error);

#endif
