#include "input/read_model.h"

#include <math.h>

#include "input/read_calendar.h"
#include "input/read_general.h"
#include "input/read_inventory.h"
#include "input/read_parameters.h"
#include "input/read_steps.h"
#include "input/read_tables.h"
#include "input/read_values.h"
#include "input/sources.h"
#include "model/graph.h"

static const char FORMS[] = "either 'inventory', or 'states', 'controls', 'cost' and 'dynamics'";

static bool check_one_form(Reader *reader, const YamlNode *node) {
    if (!node_find(node, "inventory") && !node_find(node, "states"))
        return REFUSE(node->key_at, reader->error, "the model needs %s", FORMS);
    const char *const *general =
        KEYS("states", "controls", "recourse", "noise", "cost", "dynamics");
    for (const YamlNode *entry = node->first; entry && node_find(node, "inventory");
         entry = entry->next)
        if (text_index(general, entry->key) >= 0)
            return REFUSE(entry->key_at, reader->error,
                          "'%s' cannot stand beside 'inventory', which defines it", entry->key);
    return true;
}

static bool read_lower_bound(Builder *builder, YamlNode *node) {
    builder->model->lower_bound = -INFINITY;
    return !node || (read_limit(builder, node, &builder->model->lower_bound) &&
                     builder_check_fixed(builder, node));
}

/* The keys are read in the order of the resolved study. */
static bool read_keys(Builder *builder, YamlNode *node) {
    if (!read_calendar(builder, node))
        return false;
    YamlNode *tables = read_optional(node, "tables");
    if ((tables && !read_tables(builder, tables)) ||
        !read_parameters(builder, read_optional(node, "parameters")) ||
        !read_discount(builder, read_key(builder->reader, node, "discount", NULL)) ||
        !(node_find(node, "inventory") ? read_inventory(builder, node)
                                       : read_general(builder, node)))
        return false;
    YamlNode *final_cost = read_optional(node, "final_cost");
    return (!final_cost || read_final_cost(builder, final_cost)) &&
           read_lower_bound(builder, read_optional(node, "lower_bound")) &&
           read_transitions(builder, node) && sources_finish(builder);
}

/* Some faults show only once the steps are turned into nodes. */
static bool check_graphs(const Model *model, Position at, Error *error) {
    Arena scratch = {0};
    Graphs graphs;
    bool ok = !model_has_several_nodes(model) ||
              graphs_of_model(model, true, &scratch, &graphs, error) || position_blame(at, error);
    arena_free(&scratch);
    return ok;
}

bool refuse_empty_model(Reader *reader, const YamlNode *node) {
    return REFUSE(node->at, reader->error, "the model is empty. It needs 'discount', and %s",
                  FORMS);
}

bool read_model(Reader *reader, YamlNode *node, const NoiseOrigin **origins) {
    if (!node)
        return false;
    if (node_is_empty(node))
        return refuse_empty_model(reader, node);
    if (!read_map(reader, node,
                  KEYS("discount", "inventory", "parameters", "states", "controls", "recourse",
                       "noise", "cost", "dynamics", "constraints", "lower_bound", "periods",
                       "regimes", "horizon", "final_cost", "tables")) ||
        !check_one_form(reader, node))
        return false;
    Builder builder = {.reader = reader, .model = &reader->study->model};
    bool ok = read_keys(&builder, node);
    if (!ok)
        builder_explain(&builder);
    *origins = builder.origins;
    scope_free(&builder.scope);
    return ok && check_graphs(builder.model, node->key_at, reader->error);
}
