#include "input/read_model.h"

#include <math.h>
#include <strings.h>

#include "input/read_noise.h"
#include "model/expression.h"
#include "model/inventory.h"

typedef struct {
    Reader *reader;
    Model *model;
    Position *noise_positions;
    Symbol *symbols; /* the parameters come first */
    int symbol_count, parameter_count;
} Builder;

static bool parse(Builder *builder, Node *node, ExpressionKind kind, Expression *expression) {
    Reader *reader = builder->reader;
    Scope scope = {builder->symbols,
                   kind == EXPRESSION_NUMBER ? builder->parameter_count : builder->symbol_count};
    const char *text;
    return read_text(reader, node, &text) &&
           (expression_parse(text, kind, scope, reader->arena, expression, reader->error) ||
            position_blame(node_position_of(node, expression->error_offset), reader->error));
}

/* A number, or an expression in the parameters. */
static bool read_constant(Builder *builder, Node *node, double *value) {
    Expression expression;
    if (node && node->kind == NODE_SCALAR && !strchr(node->text, '(') &&
        (text_to_number(node->text, value) || strchr(node->text, ',')))
        return read_number(builder->reader, node, value);
    if (!parse(builder, node, EXPRESSION_NUMBER, &expression))
        return false;
    *value = expression.function->constant->range.low;
    return true;
}

static bool read_limit(Builder *builder, Node *map, const char *key, double *limit) {
    Node *node = read_optional(map, key);
    const char *const *unlimited =
        *limit < 0 ? KEYS("-.inf", "-inf") : KEYS(".inf", "+.inf", "inf");
    return !node || text_index(unlimited, node->text) >= 0 || read_constant(builder, node, limit);
}

static bool declare(Builder *builder, Symbol symbol, Position at) {
    for (int i = 0; i < builder->symbol_count; i++)
        if (strcmp(builder->symbols[i].name, symbol.name) == 0)
            return REFUSE(at, builder->reader->error, "the name '%s' is already taken",
                          symbol.name);
    builder->symbols[builder->symbol_count++] = symbol;
    return true;
}

static bool read_name(Reader *reader, const Node *entry, const char **name) {
    if (!expression_is_name(entry->key))
        return REFUSE(entry->key_at, reader->error,
                      "'%s' cannot be a name: use letters, digits and '_', start with a letter, "
                      "and leave out max, abs, pos and square",
                      entry->key);
    return read_label(reader, entry->key, entry->key_at, name);
}

static bool read_parameters(Builder *builder, Node *map) {
    if (map && !read_map(builder->reader, map, NULL))
        return false;
    for (Node *entry = map ? map->first : NULL; entry; entry = entry->next) {
        Symbol symbol = {.kind = SYMBOL_NUMBER};
        if (!read_name(builder->reader, entry, &symbol.name) ||
            !read_constant(builder, entry, &symbol.range.low))
            return false;
        symbol.range.high = symbol.range.low;
        if (!declare(builder, symbol, entry->key_at))
            return false;
        builder->parameter_count++;
    }
    return true;
}

static bool allocate(Builder *builder) {
    Reader *reader = builder->reader;
    reader->study->noises = ARENA_NEW(reader->arena, Noise, builder->model->noises);
    return model_allocate(builder->model, reader->arena, reader->error);
}

static bool declare_variable(Builder *builder, int index, Position at) {
    Symbol symbol = {
        .name = builder->model->variables[index].name, .kind = SYMBOL_VARIABLE, .index = index};
    return declare(builder, symbol, at);
}

static bool add_noise(Builder *builder, Node *node, int index) {
    Noise *noise = &builder->reader->study->noises[index];
    if (!node || !read_noise(builder->reader, node, noise))
        return false;
    builder->noise_positions[index] = node->key_at;
    return declare(builder, (Symbol){noise->name, SYMBOL_NOISE, index, noise_range(noise)},
                   node->key_at);
}

static bool read_cost(Builder *builder, Node *entry, const char *key, double *cost) {
    Node *node = read_key(builder->reader, entry, key, NULL);
    return read_constant(builder, node, cost) &&
           (*cost >= 0 || REFUSE(node->at, builder->reader->error, "%s must not be negative", key));
}

static bool check_base_stock_exists(Builder *builder, const Node *entry, const Product *product) {
    double discount = builder->model->discount, ratio = inventory_critical_ratio(product, discount);
    if (!(ratio > 0))
        return REFUSE(node_find(entry, "backorder_cost")->at, builder->reader->error,
                      "backorder_cost is too low for a base stock to exist: it must exceed "
                      "(1 - discount) * order_cost = %g, or it never pays to order",
                      (1 - discount) * product->order_cost);
    return ratio < 1 || REFUSE(node_find(entry, "holding_cost")->at, builder->reader->error,
                               "no base stock exists if holding_cost and order_cost are both 0");
}

/* So that any YAML reader takes a name in the resolved study for text. */
static bool needs_quotes(const char *name) {
    const char *const *words = KEYS("null", "true", "false", "yes", "no", "on", "off");
    while (*words && strcasecmp(*words, name) != 0)
        words++;
    return *words || !expression_is_name(name);
}

static bool read_product(Builder *builder, Node *entry, int index) {
    Reader *reader = builder->reader;
    Product *product = &builder->model->products[index];
    Noise *noise = &reader->study->noises[index];
    if (!read_map(
            reader, entry,
            KEYS("name", "order_cost", "holding_cost", "backorder_cost", "initial", "demand")))
        return false;
    Node *name = read_key_or_number(reader, entry, "name", index + 1);
    const char *text;
    if (!read_text(reader, name, &text) || !read_label(reader, text, name->at, &product->name))
        return false;
    name->is_quoted = needs_quotes(text);
    noise->product = product->name;
    noise->name = arena_format(reader->arena, "demand_%s", product->name);
    return (noise->name || error_no_memory(reader->error)) &&
           read_cost(builder, entry, "order_cost", &product->order_cost) &&
           read_cost(builder, entry, "holding_cost", &product->holding_cost) &&
           read_cost(builder, entry, "backorder_cost", &product->backorder_cost) &&
           check_base_stock_exists(builder, entry, product) &&
           read_constant(builder, read_key(reader, entry, "initial", "0"),
                         &builder->model->initial[index]) &&
           add_noise(builder, read_key(reader, entry, "demand", NULL), index);
}

static bool read_inventory(Builder *builder, Node *list) {
    Reader *reader = builder->reader;
    Model *model = builder->model;
    if (!read_list(reader, list, 1, MAX_DIMENSION))
        return false;
    model->states = model->controls = model->noises = list->count;
    model->products = ARENA_NEW(reader->arena, Product, list->count);
    bool ok = allocate(builder);
    int index = 0;
    for (Node *entry = list->first; ok && entry; entry = entry->next)
        ok = read_product(builder, entry, index++);
    ok = ok && inventory_expand(model, reader->arena, reader->error);
    for (int i = 0; ok && i < model->states + model->controls; i++)
        ok = declare_variable(builder, i, list->key_at);
    return ok;
}

static bool read_variable(Builder *builder, Node *entry, int index) {
    Reader *reader = builder->reader;
    Variable *variable = &builder->model->variables[index];
    Interval *bounds = &variable->bounds;
    bool is_state = index < builder->model->states;
    double *initial = is_state ? &builder->model->initial[index] : NULL;
    *bounds = (Interval){-INFINITY, INFINITY};
    if (!read_name(reader, entry, &variable->name) ||
        !read_map(reader, entry, is_state ? KEYS("initial", "min", "max") : KEYS("min", "max")) ||
        (is_state && !read_constant(builder, read_key(reader, entry, "initial", "0"), initial)) ||
        !read_limit(builder, entry, "min", &bounds->low) ||
        !read_limit(builder, entry, "max", &bounds->high))
        return false;
    if (bounds->low > bounds->high)
        return REFUSE(entry->key_at, reader->error, "the min of %s, %g, is above its max, %g",
                      entry->key, bounds->low, bounds->high);
    if (is_state && clamp(*initial, *bounds) != *initial)
        return REFUSE(entry->first->at, reader->error,
                      "%s starts at %g, outside its domain [%g, %g]", entry->key, *initial,
                      bounds->low, bounds->high);
    return declare_variable(builder, index, entry->key_at);
}

static bool read_section(Reader *reader, Node *map, int least, int *count) {
    if (!read_map(reader, map, NULL))
        return false;
    *count = map->count;
    return (*count >= least && *count <= MAX_DIMENSION) ||
           REFUSE(map->key_at, reader->error, "%s has %d entries, but needs from %d to %d",
                  map->key, *count, least, MAX_DIMENSION);
}

static bool read_dynamics(Builder *builder, Node *map) {
    Model *model = builder->model;
    const char *names[MAX_DIMENSION + 1] = {0};
    for (int i = 0; i < model->states; i++)
        names[i] = model->variables[i].name;
    if (!read_map(builder->reader, map, names))
        return false;
    for (int i = 0; i < model->states; i++) {
        Expression next;
        if (!parse(builder, read_key(builder->reader, map, names[i], NULL), EXPRESSION_AFFINE,
                   &next))
            return false;
        model->dynamics[i] = next.function;
    }
    return true;
}

static bool read_general(Builder *builder, Node *node) {
    Reader *reader = builder->reader;
    Model *model = builder->model;
    Node *states = read_key(reader, node, "states", NULL);
    Node *controls = states ? read_key(reader, node, "controls", NULL) : NULL;
    Node *noises = controls ? read_key(reader, node, "noise", "") : NULL;
    bool ok = noises && read_section(reader, states, 1, &model->states) &&
              read_section(reader, controls, 1, &model->controls) &&
              read_section(reader, noises, 0, &model->noises) && allocate(builder);
    if (!ok)
        return false;
    int index = 0;
    for (Node *entry = states->first; ok && entry; entry = entry->next)
        ok = read_variable(builder, entry, index++);
    for (Node *entry = controls->first; ok && entry; entry = entry->next)
        ok = read_variable(builder, entry, index++);
    index = 0;
    for (Node *entry = noises->first; ok && entry; entry = entry->next, index++)
        ok = read_name(reader, entry, &reader->study->noises[index].name) &&
             add_noise(builder, entry, index);
    Expression cost;
    if (!ok || !parse(builder, read_key(reader, node, "cost", NULL), EXPRESSION_CONVEX, &cost))
        return false;
    model->cost = cost.function;
    return read_dynamics(builder, read_key(reader, node, "dynamics", NULL));
}

static bool read_constraints(Builder *builder, Node *list) {
    Constraint *next = builder->model->constraints;
    for (Node *item = list ? list->first : NULL; item; item = item->next) {
        Expression expression;
        if (!parse(builder, item, EXPRESSION_CONSTRAINT, &expression))
            return false;
        const char *text = arena_format(builder->reader->arena, "%s", item->text);
        if (!text)
            return error_no_memory(builder->reader->error);
        *next++ = (Constraint){expression.function, expression.is_equality, text};
        builder->model->products = NULL; /* the closed form no longer holds */
    }
    return true;
}

static bool read_discount(Builder *builder, Node *node) {
    double *discount = &builder->model->discount;
    if (!read_constant(builder, node, discount))
        return false;
    if (!(*discount > 0 && *discount < 1))
        return REFUSE(node->at, builder->reader->error,
                      "discount must lie strictly between 0 and 1, but is %g", *discount);
    return *discount <= MAX_DISCOUNT ||
           REFUSE(node->at, builder->reader->error, "discount must be at most %g", MAX_DISCOUNT);
}

static bool check_one_form(Reader *reader, const Node *node) {
    const char *const *general = KEYS("states", "controls", "noise", "cost", "dynamics");
    for (const Node *entry = node->first; entry && node_find(node, "inventory");
         entry = entry->next)
        if (text_index(general, entry->key) >= 0)
            return REFUSE(entry->key_at, reader->error,
                          "'%s' cannot stand beside 'inventory', which defines it", entry->key);
    return true;
}

bool read_model(Reader *reader, Node *node, Position *noise_positions) {
    Model *model = &reader->study->model;
    Builder builder = {.reader = reader,
                       .model = model,
                       .noise_positions = noise_positions,
                       .symbols =
                           ARENA_NEW(reader->trees, Symbol, MAX_MAPPING_KEYS + 3 * MAX_DIMENSION)};
    if (!builder.symbols)
        return error_no_memory(reader->error);
    if (!read_map(reader, node,
                  KEYS("discount", "inventory", "parameters", "states", "controls", "noise", "cost",
                       "dynamics", "constraints", "lower_bound")) ||
        !check_one_form(reader, node))
        return false;
    Node *constraints = node_find(node, "constraints");
    if (!read_parameters(&builder, read_optional(node, "parameters")) ||
        !read_discount(&builder, read_key(reader, node, "discount", NULL)) ||
        (constraints && !read_list(reader, constraints, 0, MAX_CONSTRAINTS)))
        return false;
    model->constraint_count = constraints ? constraints->count : 0;
    model->lower_bound = -INFINITY;
    Node *inventory = read_optional(node, "inventory");
    return (inventory ? read_inventory(&builder, inventory) : read_general(&builder, node)) &&
           read_constraints(&builder, read_optional(node, "constraints")) &&
           read_limit(&builder, node, "lower_bound", &model->lower_bound);
}
