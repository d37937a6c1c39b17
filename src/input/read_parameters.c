#include "input/read_parameters.h"

#include <math.h>

#include "input/read_data.h"
#include "input/read_values.h"
#include "input/varying.h"

/* A list gives each member of an indexed parameter a constant of its own. */
static bool read_value(Builder *builder, const Members *members, int index, double *value) {
    Reader *reader = builder->reader;
    YamlNode *node = varying_pick(builder, members->entry);
    if (node && node->kind == NODE_LIST && members->is_indexed) {
        if (!read_list(reader, node, members->count, members->count))
            return false;
        node = node_item(reader->trees, node, index);
    }
    return reader_has_memory(reader) && read_constant(builder, node, value);
}

static bool read_parameter(Builder *builder, const Members *members, int index) {
    Reader *reader = builder->reader;
    Symbol symbol = {.name = members->items[index].name, .kind = SYMBOL_NUMBER};
    builder_leave(builder);
    member_bind(builder, &members->items[index]);
    if (!read_value(builder, members, index, &symbol.range.low))
        return false;
    symbol.range.high = symbol.range.low;
    if (builder->scope.variation) {
        double *values = ARENA_NEW(reader->trees, double, builder_steps(builder));
        if (!values)
            return error_no_memory(reader->error);
        for (int step = 0; step < builder_steps(builder); step++) {
            builder_enter(builder, step);
            if (!read_value(builder, members, index, &values[step]))
                return false;
        }
        symbol.values = values;
        symbol.variation = builder->scope.variation;
        builder->scope.variation = 0;
    }
    return builder_declare(builder, symbol, members->entry->key_at) &&
           varying_note_parameter(builder, symbol.name, symbol.variation);
}

static bool write_in_file(Builder *builder, const Members *members) {
    YamlNode *entry = members->entry;
    DataNeed request = {members, .use = DATA_CONSTANT};
    if (!read_map(builder->reader, entry, KEYS(DATA_KEYS, "by")) ||
        !read_by(builder, entry, &request.by) || !data_write_in(builder, entry, &request))
        return false;
    node_replace(entry, entry->first);
    return true;
}

/* Each key is expanded in its turn, since its filter may use the parameters before it. */
bool read_parameters(Builder *builder, YamlNode *map) {
    if (map && !read_map(builder->reader, map, NULL))
        return false;
    for (YamlNode *entry = map ? map->first : NULL; entry; entry = entry->next) {
        Members members;
        if (!members_of_key(builder, entry, false, &members) ||
            (members.count > 0 && node_find(entry, "data") && !write_in_file(builder, &members)))
            return false;
        builder->scope.repeats = entry->kind == NODE_SCALAR ? members.count : 1;
        for (int i = 0; i < members.count; i++)
            if (!read_parameter(builder, &members, i))
                return false;
        builder->scope.repeats = 1;
    }
    builder_leave(builder);
    return true;
}

static bool check_discount(const Builder *builder, const YamlNode *node, double discount) {
    Error *error = builder->reader->error;
    if (builder->model->calendar.horizon > 0 || builder->scope.variation)
        return (discount > 0 && discount <= 1) ||
               REFUSE(node->at, error, "discount must be above 0 and at most 1, but is %g",
                      discount);
    if (!(discount > 0 && discount < 1))
        return REFUSE(node->at, error, "discount must lie strictly between 0 and 1, but is %g%s",
                      discount, discount == 1 ? "; only a model with a 'horizon' needs none" : "");
    return discount <= MAX_DISCOUNT ||
           REFUSE(node->at, error, "discount must be at most %g", MAX_DISCOUNT);
}

/* The geometric mean. */
static double typical_discount(const Builder *builder) {
    double logs = 0;
    for (int step = 0; step < builder_steps(builder); step++)
        logs += log(builder->discounts[step]);
    return builder->discount_varies ? exp(logs / builder_steps(builder)) : builder->discounts[0];
}

bool read_discount(Builder *builder, YamlNode *node) {
    Model *model = builder->model;
    Error *error = builder->reader->error;
    double *discounts = builder->discounts =
        ARENA_NEW(builder->reader->trees, double, builder_steps(builder));
    if (!discounts)
        return error_no_memory(error);
    for (int step = 0; step < builder_steps(builder); step++) {
        builder_enter(builder, step);
        if (!read_constant(builder, node, &discounts[step]) ||
            !check_discount(builder, node, discounts[step]))
            return false;
        builder->discount_varies |= discounts[step] != discounts[0];
    }
    builder_leave(builder);
    model->discount = typical_discount(builder);
    if (model->discount <= MAX_DISCOUNT)
        return true;
    if (model->calendar.horizon == 0)
        return REFUSE(
            node->at, error,
            "the discounts around a cycle must multiply to less than 1, with a mean of at most %g",
            MAX_DISCOUNT);
    model->discount = 1 - 1.0 / larger_int(2, model->calendar.horizon);
    return true;
}
