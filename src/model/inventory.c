#include "model/inventory.h"

#include <math.h>

#include "model/expression.h"

typedef struct {
    const char *cost, *next_stock;
} Form;

static const Form AT_ONCE = {
    "c * order + max(b * (demand - stock - order), h * (stock + order - demand))",
    "stock + order - demand"};
static const Form POSITION = {
    "c * order + weight * max(b * (total - stock - order), h * (stock + order - total))",
    "stock + order - demand"};
static const Form PIPELINE = {"c * order + max(b * (demand - stock), h * (stock - demand))",
                              "stock - demand + arrival"};
static const Form LOST_AT_ONCE = {"c * order + h * (stock + order - demand + lost) + b * lost",
                                  "stock + order - demand + lost"};
static const Form LOST_PIPELINE = {"c * order + h * (stock - demand + lost) + b * lost",
                                   "stock - demand + lost + arrival"};

static const char OPENING_COST[] =
    "weight * max(b * (total - stock + later), h * (stock - later - total))";
static const char SELLS_FROM_STOCK[] = "demand - lost <= stock";
static const char LOSES_ONLY_DEMAND[] = "lost <= pos(demand)";

/* With a lag the demand holds a state, and its positive part would not be concave. */
static const char LOSES_ONLY_POSITIVE_DEMAND[] = "lost <= demand";

static const Interval ANY = {-INFINITY, INFINITY};

double inventory_critical_ratio(const Product *product, double discount) {
    return (product->backorder_cost - (1 - discount) * product->order_cost) /
           (product->backorder_cost + product->holding_cost);
}

static Symbol parameter(const char *name, double value) {
    return (Symbol){.name = name, .kind = SYMBOL_NUMBER, .range = {value, value}};
}

static Symbol variable(const char *name, int index) {
    return (Symbol){.name = name, .kind = SYMBOL_VARIABLE, .index = index};
}

static Symbol noise(const char *name, int index, Interval range) {
    return (Symbol){.name = name, .kind = SYMBOL_NOISE, .index = index, .range = range};
}

/* For a position, `weight`, `total` and `later` are those of the step that lies `ahead`. */
static Function *parse(const char *text, ExpressionKind kind, const Stocking *stocking,
                       const Step *step, int ahead, Arena *arena, Error *error) {
    const Product *product = &stocking->product;
    double later = 0;
    for (int j = ahead + 1; j < stocking->lead_time; j++)
        later += stocking->in_transit[j];
    Symbol demand =
        noise("demand", stocking->demand, stocking->loses_sales ? stocking->demand_range : ANY);
    demand.lag = stocking->lag;
    const Symbol symbols[] = {
        parameter("c", product->order_cost),
        parameter("h", product->holding_cost),
        parameter("b", product->backorder_cost),
        parameter("weight", pow(step->discount, ahead)),
        parameter("later", later),
        variable("stock", stocking->stock),
        variable("order", stocking->order),
        variable("arrival", stocking_dues(stocking) > 0 ? stocking->first_due : stocking->order),
        variable("lost", stocking->lost),
        demand,
        noise("total", stocking->is_position ? stocking->totals[ahead] : stocking->demand, ANY),
    };
    Scope scope = {.first_recourse = stocking->lost};
    Expression expression;
    bool ok = true;
    for (int i = 0; ok && i < COUNT_OF(symbols); i++)
        ok = scope_declare(&scope, symbols[i], error);
    ok = ok && expression_parse(text, kind, &scope, arena, &expression, error);
    scope_free(&scope);
    return ok ? expression.function : NULL;
}

static bool add_cost(const char *text, const Stocking *stocking, Step *step, int ahead,
                     Arena *arena, Error *error) {
    Function *cost = parse(text, EXPRESSION_CONVEX, stocking, step, ahead, arena, error);
    if (!cost)
        return false;
    step->cost = step->cost ? function_add(arena, step->cost, cost) : cost;
    return step->cost || error_no_memory(error);
}

static bool add_constraint(const char *text, const Stocking *stocking, Step *step, Arena *arena,
                           Error *error) {
    const Function *f = parse(text, EXPRESSION_CONSTRAINT, stocking, step, 0, arena, error);
    step->constraints[step->constraint_count++] =
        (Constraint){f, false, arena_format(arena, "%s, for %s", text, stocking->product.name)};
    return f != NULL;
}

static const Form *form_of(const Stocking *stocking) {
    if (stocking->lead_time == 0)
        return stocking->loses_sales ? &LOST_AT_ONCE : &AT_ONCE;
    return stocking->loses_sales ? &LOST_PIPELINE : stocking->is_position ? &POSITION : &PIPELINE;
}

bool inventory_expand(const Stocking *stocking, Step *step, Arena *arena, Error *error) {
    const Form *form = form_of(stocking);
    const Interval nonnegative = {0, INFINITY};
    if (stocking->caps_losses && stocking->lag.distance > 0 && stocking->demand_range.low < 0)
        return FAIL(error, EBOC_BAD_INPUT,
                    "here the lost sales of %s must be capped by its demand, which is not convex "
                    "if that has a lag and can be negative; use 'family: lognormal'",
                    stocking->product.name);
    step->bounds[stocking->stock] = stocking->loses_sales ? nonnegative : ANY;
    step->bounds[stocking->order] = (Interval){0, stocking->order_limit};
    if (stocking->loses_sales)
        step->bounds[stocking->lost] = nonnegative;
    for (int j = 0, dues = stocking_dues(stocking); j < dues; j++) {
        int due = stocking->first_due + j;
        step->bounds[due] = nonnegative;
        step->dynamics[due] =
            function_term(arena, (Term){.variable = j + 1 < dues ? due + 1 : stocking->order});
    }
    step->dynamics[stocking->stock] =
        parse(form->next_stock, EXPRESSION_AFFINE, stocking, step, 0, arena, error);
    if (stocking->shows_sales)
        step->ceilings[stocking->stock] =
            parse(stocking->lead_time == 0 ? "stock + order" : "stock", EXPRESSION_AFFINE, stocking,
                  step, 0, arena, error);
    if (!step->dynamics[stocking->stock] ||
        (stocking->shows_sales && !step->ceilings[stocking->stock]) ||
        !add_cost(form->cost, stocking, step, stocking->lead_time, arena, error) ||
        (form == &LOST_PIPELINE &&
         !add_constraint(SELLS_FROM_STOCK, stocking, step, arena, error)) ||
        (stocking->caps_losses &&
         !add_constraint(stocking->lag.distance > 0 ? LOSES_ONLY_POSITIVE_DEMAND
                                                    : LOSES_ONLY_DEMAND,
                         stocking, step, arena, error)))
        return false;
    return !arena->failed || error_no_memory(error);
}

bool inventory_add_opening(const Stocking *stocking, Step *step, Arena *arena, Error *error) {
    for (int ahead = 0; ahead < stocking->lead_time; ahead++)
        if (!add_cost(OPENING_COST, stocking, step, ahead, arena, error))
            return false;
    return true;
}
