#include "check/misfit_cost.h"

#include <math.h>

#include "model/inventory.h"

/* The best stock in hindsight always saves a little. Less than this share is not worth a word. */
static const double LEAST_SAVING = 0.02;

/* For a step: holding, backorders, and the interest on what is bought ahead of the demand. */
static double cost_of_stock(const Model *model, const Group *group, double stock) {
    const Product *product = &model->products[group->noise];
    double sum = 0;
    for (int i = 0; i < group->count; i++) {
        double left = stock - group->ascending[i];
        sum += (1 - model->discount) * product->order_cost * left +
               larger(product->holding_cost * left, -product->backorder_cost * left);
    }
    return sum / group->count;
}

Phrase misfit_cost(const Sample *sample, const FreeFit *fit) {
    const Model *model = &sample->data->study->model;
    const Group *group = fit->group;
    Phrase phrase = {0};
    Arena arena = {0};
    Law law;
    Error unused;
    if (model->products && !sample->is_altered &&
        fit->learned->family->predict(fit->learned, fit->posterior, &arena, &law, &unused)) {
        double ratio = inventory_critical_ratio(&model->products[group->noise], model->discount);
        double stock = law_quantile(&law, ratio);
        double best = group->ascending[larger_int(0, (int)ceil(ratio * group->count) - 1)];
        double cost = cost_of_stock(model, group, stock), least = cost_of_stock(model, group, best);
        if (cost > (1 + LEAST_SAVING) * least)
            phrase_list(&phrase,
                        ". On these rows, stocking up to %.5g costs %.5g a step beyond the "
                        "purchases, where %.5g would have cost %.5g",
                        stock, cost, best, least);
    }
    arena_free(&arena);
    return phrase;
}
