#include "input/read_product.h"

#include <math.h>

#include "input/read_values.h"
#include "input/sources.h"
#include "input/varying.h"

/* Warnings ask of a demand's law at least its median, and no quantile that data could never show.
 */
static const Interval SERVICE_LEVELS = {0.5, 0.999};

static const char *shortage_key(const Stocking *stocking) {
    return stocking->loses_sales ? "lost_sale_cost" : "backorder_cost";
}

static bool check_not_negative(Builder *builder, const YamlNode *node, double value) {
    return value >= 0 ||
           REFUSE(node->at, builder->reader->error, "%s must not be negative", node->key);
}

static bool read_cost(Builder *builder, YamlNode *entry, const char *key, double *cost) {
    YamlNode *node = node_find(entry, key);
    return read_constant(builder, node, cost) && check_not_negative(builder, node, *cost);
}

bool read_product_step(Builder *builder, ProductEntry *product) {
    Stocking *stocking = &product->stocking;
    YamlNode *entry = product->entry, *limit = node_find(entry, "order_limit");
    unsigned earlier = builder->scope.variation;
    builder->scope.variation = 0;
    if (!read_cost(builder, entry, "holding_cost", &stocking->product.holding_cost) ||
        !read_cost(builder, entry, shortage_key(stocking), &stocking->product.backorder_cost))
        return false;
    product->stock_costs_vary |= builder->scope.variation != 0;
    stocking->order_limit = INFINITY;
    if (!read_cost(builder, entry, "order_cost", &stocking->product.order_cost) ||
        (limit && !(read_limit(builder, limit, &stocking->order_limit) &&
                    check_not_negative(builder, limit, stocking->order_limit))))
        return false;
    builder->scope.variation |= earlier;
    return true;
}

/* With a lead time, the stock's costs come that much later than the order's. */
static bool check_base_stock_exists(Builder *builder, const ProductEntry *entry) {
    Product product = entry->stocking.product;
    double discount = builder->model->discount, delay = pow(discount, entry->stocking.lead_time);
    product.holding_cost *= delay;
    product.backorder_cost *= delay;
    double ratio = inventory_critical_ratio(&product, discount);
    if (!(ratio > 0))
        return REFUSE(node_find(entry->entry, "backorder_cost")->at, builder->reader->error,
                      "backorder_cost is too low for a base stock to exist: it must exceed "
                      "(1 - discount) * order_cost%s = %g, or it never pays to order",
                      delay < 1 ? " / discount^lead_time" : "",
                      (1 - discount) * product.order_cost / delay);
    return ratio < 1 || REFUSE(node_find(entry->entry, "holding_cost")->at, builder->reader->error,
                               "no base stock exists if holding_cost and order_cost are both 0");
}

static bool read_costs(Builder *builder, ProductEntry *product) {
    Reader *reader = builder->reader;
    YamlNode *entry = product->entry;
    const YamlNode *lost = node_find(entry, "lost_sale_cost");
    if (lost && node_find(entry, "backorder_cost"))
        return REFUSE(lost->key_at, reader->error,
                      "unmet demand either waits or is lost: give backorder_cost or "
                      "lost_sale_cost, not both");
    if (!lost && !node_find(entry, "backorder_cost"))
        return REFUSE(entry->key_at, reader->error,
                      "the product %s has no cost of a shortage: give backorder_cost if unmet "
                      "demand waits, or lost_sale_cost if it is lost",
                      product->stocking.product.name);
    product->stocking.loses_sales = lost != NULL;
    if (!read_key(reader, entry, "order_cost", NULL) ||
        !read_key(reader, entry, "holding_cost", NULL) ||
        !read_key(reader, entry, shortage_key(&product->stocking), NULL))
        return false;
    read_optional(entry, "order_limit");
    return read_product_step(builder, product);
}

static bool read_lead_time(Builder *builder, YamlNode *node, int *lead_time) {
    double steps;
    if (!read_constant(builder, node, &steps) || !builder_check_fixed(builder, node))
        return false;
    if (steps != floor(steps) || steps < 0 || steps > MAX_LEAD_TIME)
        return REFUSE(node->at, builder->reader->error,
                      "lead_time must be a whole number from 0 to %d, but is %g", MAX_LEAD_TIME,
                      steps);
    *lead_time = (int)steps;
    return true;
}

static bool read_in_transit(Builder *builder, YamlNode *list, Stocking *stocking) {
    Reader *reader = builder->reader;
    double *orders = ARENA_NEW(reader->arena, double, stocking->lead_time), *given;
    int count = 0;
    stocking->in_transit = orders;
    if (!orders)
        return error_no_memory(reader->error);
    if (!list)
        return true;
    if (!read_constants(builder, list, 0, MAX_LEAD_TIME, &given, &count))
        return false;
    if (count > stocking->lead_time)
        return REFUSE(
            list->at, reader->error,
            "in_transit has %d orders, but with a lead_time of %d, at most %d are on their way",
            count, stocking->lead_time, stocking->lead_time);
    for (int j = 0; j < count; j++) {
        orders[j] = given[j];
        if (!check_not_negative(builder, list, orders[j]))
            return false;
    }
    return true;
}

static bool read_start(Builder *builder, ProductEntry *product) {
    Reader *reader = builder->reader;
    YamlNode *lead_time = read_optional(product->entry, "lead_time");
    if (lead_time && !read_lead_time(builder, lead_time, &product->stocking.lead_time))
        return false;
    builder_enter(builder, builder->model->start);
    if (!read_in_transit(builder, read_optional(product->entry, "in_transit"), &product->stocking))
        return false;
    YamlNode *initial = read_key(reader, product->entry, "initial", "0");
    if (!read_constant(builder, initial, &product->initial))
        return false;
    builder_leave(builder);
    return !product->stocking.loses_sales || product->initial >= 0 ||
           REFUSE(initial->at, reader->error,
                  "initial must not be negative, since unmet demand is lost");
}

static bool read_demand(Builder *builder, const ProductEntry *product, int index) {
    Reader *reader = builder->reader;
    const char *name = product->stocking.product.name;
    Member member = {.name = arena_format(reader->arena, "demand_%s", name), .label = name};
    Members members = {
        .entry = read_key(reader, product->entry, "demand", NULL), .count = 1, .items = &member};
    return reader_has_memory(reader) && members.entry && sources_read(builder, &members, index);
}

/* A unit more on the shelf gains a sale, or else is held and bought a step early. */
static double service_level(const Builder *builder, const Product *product) {
    double gain = larger(0, product->backorder_cost - product->order_cost);
    double loss = product->holding_cost + (1 - builder->model->discount) * product->order_cost;
    return clamp(gain > 0 ? gain / (gain + loss) : 0, SERVICE_LEVELS);
}

static bool read_observe(Builder *builder, ProductEntry *product, int index) {
    Reader *reader = builder->reader;
    Stocking *stocking = &product->stocking;
    const NamedNoise *demand = &builder->named[index];
    YamlNode *node = read_optional(product->entry, "observe");
    int choice = 0;
    if (node && !read_choice(reader, node, KEYS("demand", "sales"), &choice))
        return false;
    stocking->shows_sales = choice;
    if (node && choice && !stocking->loses_sales)
        return REFUSE(
            node->at, reader->error,
            "observe: sales needs lost_sale_cost, since a demand that waits is seen in full");
    if (node && node_find(demand->entry, "ceiling"))
        return REFUSE(node->key_at, reader->error,
                      "give either observe, or the demand's own ceiling");
    if (node && choice && builder->noises[demand->sources[0]].family->has_lag)
        return REFUSE(
            node->at, reader->error,
            "observe: sales cannot go with lags: a censored value would hide the last one too");
    for (int group = 0; group < group_count(&builder->model->calendar, demand->by); group++) {
        Noise *noise = &builder->noises[demand->sources[group]];
        noise->has_ceiling |= stocking->shows_sales;
        noise->service_level =
            stocking->loses_sales ? service_level(builder, &stocking->product) : 0;
    }
    return true;
}

bool read_product(Builder *builder, YamlNode *entry, int index, ProductEntry *product) {
    Reader *reader = builder->reader;
    product->entry = entry;
    if (!read_map(reader, entry,
                  KEYS("name", "order_cost", "holding_cost", "backorder_cost", "lost_sale_cost",
                       "order_limit", "lead_time", "in_transit", "initial", "demand", "observe")))
        return false;
    YamlNode *name = read_key_or_number(reader, entry, "name", index + 1);
    const char *text;
    if (!read_text(reader, name, &text) ||
        !read_label(reader, text, name->at, &product->stocking.product.name) ||
        !read_costs(builder, product))
        return false;
    reader_quote_label(name);
    bool needs_base_stock = !builder->scope.variation && !builder->discount_varies &&
                            builder->model->calendar.horizon == 0 && !product->stocking.loses_sales;
    builder_leave(builder);
    return read_start(builder, product) &&
           (!needs_base_stock || check_base_stock_exists(builder, product)) &&
           read_demand(builder, product, index) && read_observe(builder, product, index);
}
