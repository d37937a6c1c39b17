#include "input/read_learning.h"

#include <math.h>

#include "input/read_values.h"

/* Further from 1, a factor would only change the units, and a count's chances lose their digits. */
static const Key FACTOR = {"factor", {1e-6, 1e6}};

static bool read_factor(const NoiseEntry *entry, YamlNode *node, Noise *noise) {
    Reader *reader = entry->builder->reader;
    if (entry->is_joint)
        return REFUSE(node->key_at, reader->error,
                      "a joint noise takes no factor; multiply its components where they are used");
    return read_constant(entry->builder, node, &noise->factor) &&
           check_limits(reader, node, &FACTOR, noise->factor, true);
}

static bool read_memory(const NoiseEntry *entry, YamlNode *node, Noise *noise) {
    Builder *builder = entry->builder;
    if (!noise->prior)
        return REFUSE(node->key_at, builder->reader->error,
                      "memory says how %s is learned, but it has no prior", noise->stem);
    if (node->kind == NODE_SCALAR && strcmp(node->text, "auto") == 0) {
        node->is_quoted = false;
        noise->memory = MEMORY_AUTO;
        return true;
    }
    builder->scope.variation = 0;
    if (!read_constant(builder, node, &noise->memory) || !builder_check_fixed(builder, node))
        return false;
    builder->scope.variation = entry->by;
    return noise->memory >= 1 ||
           REFUSE(node->at, builder->reader->error,
                  "memory must be 'auto' or a half-life of at least 1 step, but is %g",
                  noise->memory);
}

bool read_learning(const NoiseEntry *entry, Noise *noise) {
    YamlNode *factor = read_optional(entry->node, "factor");
    YamlNode *memory = read_optional(entry->node, "memory");
    YamlNode *ceiling = read_optional(entry->node, "ceiling");
    if (ceiling && entry->is_joint)
        return REFUSE(ceiling->key_at, entry->builder->reader->error,
                      "a joint noise cannot be censored, so it takes no ceiling");
    noise->has_ceiling = ceiling != NULL;
    return (!factor || read_factor(entry, factor, noise)) &&
           (!memory || read_memory(entry, memory, noise));
}

bool read_ceilings(Builder *builder, void *context UNUSED, Step *step) {
    int names = builder->model->noise_name_count;
    step->ceilings = NULL;
    for (int name = 0; name < names; name++) {
        const NamedNoise *named = &builder->named[name];
        if (!builder->noises[named->sources[0]].has_ceiling)
            continue;
        if (!step->ceilings)
            step->ceilings = ARENA_NEW(builder->reader->arena, Function *, names);
        if (!step->ceilings)
            return error_no_memory(builder->reader->error);
        YamlNode *node = node_find(named->entry, "ceiling");
        Expression ceiling = {0};
        member_bind(builder, named->member);
        if (node && !read_expression(builder, node, EXPRESSION_CEILING, &ceiling))
            return false;
        step->ceilings[name] = ceiling.function;
    }
    builder->scope.binding_count = 0;
    return true;
}
