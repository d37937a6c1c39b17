#include "model/inventory.h"

#include <math.h>

#include "model/expression.h"

static const char COST[] =
    "c * order + max(b * (demand - stock - order), h * (stock + order - demand))";
static const char NEXT_STOCK[] = "stock + order - demand";

double inventory_critical_ratio(const Product *product, double discount) {
    return (product->backorder_cost - (1 - discount) * product->order_cost) /
           (product->backorder_cost + product->holding_cost);
}

static Symbol parameter(const char *name, double value) {
    return (Symbol){name, SYMBOL_NUMBER, 0, {value, value}};
}

bool inventory_expand(Model *model, Arena *arena, Error *error) {
    const Interval any = {-INFINITY, INFINITY};
    for (int stock = 0; stock < model->states; stock++) {
        const Product *product = &model->products[stock];
        int order = model->states + stock;
        model->variables[stock] = (Variable){arena_format(arena, "stock_%s", product->name), any};
        model->variables[order] =
            (Variable){arena_format(arena, "order_%s", product->name), {0, INFINITY}};
        const Symbol symbols[] = {
            parameter("c", product->order_cost),     parameter("h", product->holding_cost),
            parameter("b", product->backorder_cost), {"stock", SYMBOL_VARIABLE, stock, any},
            {"order", SYMBOL_VARIABLE, order, any},  {"demand", SYMBOL_NOISE, stock, any},
        };
        Scope scope = {symbols, COUNT_OF(symbols)};
        Expression cost, next;
        if (!expression_parse(COST, EXPRESSION_CONVEX, scope, arena, &cost, error) ||
            !expression_parse(NEXT_STOCK, EXPRESSION_AFFINE, scope, arena, &next, error))
            return false;
        model->dynamics[stock] = next.function;
        model->cost = stock == 0 ? cost.function : function_add(arena, model->cost, cost.function);
    }
    return !arena->failed || error_no_memory(error);
}
