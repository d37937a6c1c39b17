#include "model/model.h"

#include <math.h>

#include "base/tuning.h"

bool model_allocate(Model *model, Arena *arena, Error *error) {
    model->variables = ARENA_NEW(arena, Variable, model->states + model->controls);
    model->initial = ARENA_NEW(arena, double, model->states);
    model->dynamics = ARENA_NEW(arena, Function *, model->states);
    model->constraints = ARENA_NEW(arena, Constraint, model->constraint_count);
    return !arena->failed || error_no_memory(error);
}

bool model_keep_in_domain(const Model *model, int state, double *value, double size, Error *error) {
    const Variable *variable = &model->variables[state];
    double inside = clamp(*value, variable->bounds);
    if (!isfinite(*value))
        return FAIL(error, EBOC_OUTSIDE_DOMAIN, "the state %s has grown without limit",
                    variable->name);
    if (!(fabs(*value - inside) <= DOMAIN_SLACK * size))
        return FAIL(error, EBOC_OUTSIDE_DOMAIN,
                    "the dynamics take %s to %.9g, outside its domain [%g, %g]; a state's min and "
                    "max only declare what the constraints and the noise must ensure",
                    variable->name, *value, variable->bounds.low, variable->bounds.high);
    *value = inside;
    return true;
}

Phrase model_describe(const Model *model, const int *indices, const double *values, int count) {
    Phrase phrase = {0};
    for (int i = 0; i < count; i++)
        phrase_list(&phrase, "%s = %.9g", model->variables[indices ? indices[i] : i].name,
                    values[i] + 0.0);
    return phrase;
}
