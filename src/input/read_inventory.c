#include "input/read_inventory.h"

#include <math.h>

#include "input/last_states.h"
#include "input/read_lag.h"
#include "input/read_learning.h"
#include "input/read_product.h"
#include "input/read_steps.h"
#include "input/sources.h"
#include "input/varying.h"

/* What one product's expressions count toward MAX_EXPANSION. */
enum { PRODUCT_BYTES = 512 };

typedef struct {
    YamlNode *list;
    int count;
    ProductEntry *products;
    int lags; /* the products whose demand has one */
    int sums; /* that an opening step draws */
} Inventory;

/* ---- A position, or a pipeline ---- */

static bool constrains_stock(const Builder *builder, const char *product) {
    for (int c = 0; c < builder->constraint_entries; c++) {
        const char *text = builder->constraints[c].entry->text;
        while ((text = strstr(text, "stock_"))) {
            text += strlen("stock_");
            if (strncmp(text, product, strlen(product)) == 0)
                return true;
        }
    }
    return false;
}

static int demand_periods(const Builder *builder, int index) {
    return group_count(&builder->model->calendar, builder->named[index].by);
}

static bool can_be_position(const Builder *builder, const Inventory *inventory, int index) {
    const Model *model = builder->model;
    const ProductEntry *product = &inventory->products[index];
    int lead_time = product->stocking.lead_time;
    return lead_time > 0 && !product->stocking.loses_sales &&
           !builder->noises[builder->named[index].sources[0]].family->has_lag &&
           !product->stock_costs_vary && !builder->discount_varies &&
           !model->calendar.regime_names && model->calendar.horizon == 0 &&
           !constrains_stock(builder, product->stocking.product.name) &&
           inventory->count + inventory->sums + lead_time <= MAX_DIMENSION &&
           model->noises + lead_time * demand_periods(builder, index) <= MAX_NOISES;
}

static bool add_sum(Builder *builder, const ProductEntry *product, const int *totals, int steps,
                    int demand, int *sum) {
    Position at = product->entry->at;
    if (!sources_reserve(builder, 1, at, sum))
        return false;
    builder->noises[*sum] = (Noise){.name = arena_format(builder->reader->arena, "%s over %d steps",
                                                         builder->noises[totals[0]].name, steps),
                                    .role = NOISE_SUM};
    sources_describe(builder, *sum, (NoiseOrigin){.at = at});
    NoiseShape *shape = &builder->shapes[*sum];
    shape->is_sum = true;
    shape->addends[0] = totals[steps - 2];
    shape->addends[1] = demand;
    return reader_has_memory(builder->reader);
}

/* The openings need the sum of every length, so each is the one before and one more demand. */
static bool add_sums(Builder *builder, ProductEntry *product, int index) {
    int periods = demand_periods(builder, index), length = product->stocking.lead_time + 1;
    product->totals = ARENA_NEW(builder->reader->trees, int, periods *length);
    if (!product->totals)
        return error_no_memory(builder->reader->error);
    for (int period = 0; period < periods; period++) {
        int *totals = product->totals + row_at(period, length);
        totals[0] = sources_find(builder, index, period, 0);
        for (int j = 1; j < length; j++)
            if (!add_sum(builder, product, totals, j + 1,
                         sources_find(builder, index, (period + j) % periods, 0), &totals[j]))
                return false;
    }
    return true;
}

static bool choose_forms(Builder *builder, Inventory *inventory, bool has_final_cost) {
    Model *model = builder->model;
    model->states = model->controls = inventory->count;
    for (int i = 0; i < inventory->count; i++) {
        ProductEntry *product = &inventory->products[i];
        Stocking *stocking = &product->stocking;
        stocking->is_position = can_be_position(builder, inventory, i);
        stocking->caps_losses =
            stocking->loses_sales && (product->stock_costs_vary || has_final_cost ||
                                      constrains_stock(builder, stocking->product.name));
        if (stocking->is_position && !add_sums(builder, product, i))
            return false;
        inventory->sums += stocking->is_position ? stocking->lead_time : 0;
        stocking->stock = i;
        stocking->first_due = model->states;
        model->states += stocking_dues(stocking);
    }
    model->states += inventory->lags;
    for (int i = 0; i < inventory->count; i++) {
        Stocking *stocking = &inventory->products[i].stocking;
        stocking->order = model->states + i;
        if (stocking->loses_sales)
            stocking->lost = model->states + model->controls + model->recourse++;
    }
    builder->scope.first_recourse = model->recourse > 0 ? model->states + model->controls : 0;
    model->calendar.has_openings = inventory->sums > 0;
    model->start = calendar_start(&model->calendar, 0, model->start);
    return model->states <= MAX_DIMENSION ||
           REFUSE(inventory->list->key_at, builder->reader->error,
                  "the stocks%s and the orders on their way make %d states, but there may be at "
                  "most %d",
                  inventory->lags > 0 ? ", the last demands" : "", model->states, MAX_DIMENSION);
}

/* ---- Variables ---- */

static void name_variables(Model *model, const ProductEntry *product, Arena *arena) {
    const Stocking *stocking = &product->stocking;
    const char *name = stocking->product.name;
    model->variables[stocking->stock].name = arena_format(arena, "stock_%s", name);
    model->variables[stocking->order].name = arena_format(arena, "order_%s", name);
    if (stocking->loses_sales)
        model->variables[stocking->lost].name = arena_format(arena, "lost_%s", name);
    int dues = stocking_dues(stocking), counted_in = stocking->lead_time - dues;
    model->initial[stocking->stock] = product->initial;
    for (int j = 0; j < counted_in; j++)
        model->initial[stocking->stock] += stocking->in_transit[j];
    for (int j = 0; j < dues; j++) {
        model->variables[stocking->first_due + j].name =
            arena_format(arena, "due%d_%s", j + 1, name);
        model->initial[stocking->first_due + j] = stocking->in_transit[j + 1];
    }
}

static bool declare_variables(Builder *builder, const Inventory *inventory) {
    Reader *reader = builder->reader;
    Model *model = builder->model;
    model->variables = ARENA_NEW(reader->arena, Variable, model_size(model));
    model->initial = ARENA_NEW(reader->arena, double, model->states);
    for (int i = 0; i < inventory->count && !reader->arena->failed; i++)
        name_variables(model, &inventory->products[i], reader->arena);
    bool ok = reader_has_memory(reader);
    for (int i = 0; ok && i < model_size(model); i++)
        ok = !model->variables[i].name ||
             builder_declare(
                 builder,
                 (Symbol){.name = model->variables[i].name, .kind = SYMBOL_VARIABLE, .index = i},
                 inventory->list->key_at);
    return ok && last_states_declare(builder, model->states - inventory->lags);
}

/* ---- Steps ---- */

static bool enter_product(Builder *builder, const Inventory *inventory, int index) {
    ProductEntry *product = &inventory->products[index];
    Stocking *stocking = &product->stocking;
    builder->scope.variation |= builder->named[index].by;
    stocking->demand = sources_find(builder, index, builder->period, builder->regime);
    stocking->demand_range = builder->ranges[stocking->demand];
    stocking->lag = scope_find(&builder->scope, builder->model->noise_names[index])->lag;
    if (stocking->is_position)
        stocking->totals =
            product->totals +
            row_at(builder->period % demand_periods(builder, index), stocking->lead_time + 1);
    return builder_spend(builder, row_at(1 + stocking->lead_time, PRODUCT_BYTES),
                         product->entry->at) &&
           read_product_step(builder, product);
}

static bool step_products(Builder *builder, void *context, Step *step) {
    const Inventory *inventory = context;
    Reader *reader = builder->reader;
    step->cost = NULL;
    step->bounds = ARENA_NEW(reader->arena, Interval, model_size(builder->model));
    step->dynamics = ARENA_NEW(reader->arena, Function *, builder->model->states);
    if (!reader_has_memory(reader) ||
        !read_constraints(builder, MOST_STOCKING_CONSTRAINTS * inventory->count, step))
        return false;
    for (int i = 0; i < inventory->count; i++) {
        if (!enter_product(builder, inventory, i))
            return false;
        if (!inventory_expand(&inventory->products[i].stocking, step, reader->arena, reader->error))
            return position_blame(inventory->products[i].entry->at, reader->error);
    }
    last_states_write_bounds(builder, step);
    return last_states_write_dynamics(builder, step);
}

/* Lists the sums that a step draws, and gives an opening its costs. */
static bool add_positions(Builder *builder, const Inventory *inventory, int index) {
    Reader *reader = builder->reader;
    Step *step = &builder->model->steps[index];
    bool is_opening = index >= builder_steps(builder);
    int *noises = ARENA_NEW(reader->arena, int, inventory->count + inventory->sums);
    if (is_opening)
        step->cost = function_copy_affine(reader->arena, step->cost);
    if (!noises || !step->cost)
        return error_no_memory(reader->error);
    step->noises = memcpy(noises, step->noises, (size_t)step->noise_count * sizeof *noises);
    builder_enter(builder, index % builder_steps(builder));
    for (int i = 0; i < inventory->count; i++) {
        const Stocking *stocking = &inventory->products[i].stocking;
        if (!stocking->is_position)
            continue;
        if (!enter_product(builder, inventory, i) ||
            (is_opening && !inventory_add_opening(stocking, step, reader->arena, reader->error)))
            return false;
        for (int j = is_opening ? 1 : stocking->lead_time; j <= stocking->lead_time; j++)
            noises[step->noise_count++] = stocking->totals[j];
    }
    builder_leave(builder);
    return true;
}

static bool offer_closed_form(Builder *builder, const Inventory *inventory) {
    Model *model = builder->model;
    bool holds = !model->calendar.period_names && !model->calendar.regime_names &&
                 model->calendar.horizon == 0 && builder->constraint_count == 0 &&
                 inventory->lags == 0;
    for (int i = 0; i < inventory->count; i++) {
        const Stocking *stocking = &inventory->products[i].stocking;
        holds &= stocking->lead_time == 0 && !stocking->loses_sales && isinf(stocking->order_limit);
    }
    model->products = holds ? ARENA_NEW(builder->reader->arena, Product, inventory->count) : NULL;
    for (int i = 0; model->products && i < inventory->count; i++)
        model->products[i] = inventory->products[i].stocking.product;
    return reader_has_memory(builder->reader);
}

static bool read_products(Builder *builder, Inventory *inventory) {
    Reader *reader = builder->reader;
    if (!read_list(reader, inventory->list, 1, MAX_DIMENSION))
        return false;
    for (YamlNode *entry = inventory->list->first; entry; entry = entry->next) {
        bool has_lag;
        if (!read_has_lag(reader, entry->kind == NODE_MAP ? node_find(entry, "demand") : NULL,
                          &has_lag))
            return false;
        inventory->lags += has_lag;
    }
    if (!sources_start(builder, inventory->list->count, inventory->lags))
        return false;
    inventory->products = ARENA_NEW(reader->trees, ProductEntry, inventory->list->count);
    if (!inventory->products)
        return error_no_memory(reader->error);
    for (YamlNode *entry = inventory->list->first; entry; entry = entry->next, inventory->count++)
        if (!read_product(builder, entry, inventory->count, &inventory->products[inventory->count]))
            return false;
    return true;
}

bool read_inventory(Builder *builder, YamlNode *model) {
    static StepReader *const readers[] = {read_ceilings, step_products, NULL};
    const Calendar *calendar = &builder->model->calendar;
    Inventory inventory = {.list = read_optional(model, "inventory")};
    if (!read_products(builder, &inventory) ||
        !prepare_constraints(builder, read_optional(model, "constraints")) ||
        !choose_forms(builder, &inventory, node_find(model, "final_cost")) ||
        !declare_variables(builder, &inventory) ||
        !read_steps(builder, readers, &inventory, model->key_at))
        return false;
    for (int s = 0; calendar->has_openings && s < calendar_steps(calendar); s++)
        if (!add_positions(builder, &inventory, s))
            return false;
    return offer_closed_form(builder, &inventory);
}
