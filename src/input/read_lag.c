#include "input/read_lag.h"

#include <math.h>

#include "belief/lag.h"
#include "input/read_joint.h"

bool read_has_lag(Reader *reader, YamlNode *entry, bool *has_lag) {
    YamlNode *node = entry && entry->kind == NODE_MAP ? node_find(entry, "lags") : NULL;
    double count = 0;
    if (node && !read_number(reader, node, &count))
        return false;
    *has_lag = count == 1;
    return !node || count == 0 || count == 1 ||
           REFUSE(node->at, reader->error,
                  "lags must be 0 or 1, but is %g: a noise can depend only on its last value",
                  count);
}

static bool refuse_beside(const NoiseEntry *entry, const char *key, const char *reason) {
    const YamlNode *node = node_find(entry->node, key);
    return !node || REFUSE(node->key_at, entry->builder->reader->error,
                           "%s cannot go with lags: %s", key, reason);
}

bool lag_family(const NoiseEntry *entry, Noise *noise) {
    Error *error = entry->builder->reader->error;
    Position at = read_optional(entry->node, "lags")->key_at;
    const Family *family = noise->family;
    bool is_normal = family == &family_normal || family == &family_joint_normal;
    if (!is_normal && family != &family_lognormal && family != &family_joint_lognormal)
        return REFUSE(at, error, "lags needs 'family: normal' or 'family: lognormal'");
    if (entry_dimension(entry) > MAX_LAGGED_COMPONENTS)
        return REFUSE(at, error,
                      "a joint noise with a lag has at most %d components, but this has %d",
                      MAX_LAGGED_COMPONENTS, entry_dimension(entry));
    noise->family = is_normal ? &family_lagged_normal : &family_lagged_lognormal;
    const YamlNode *memory = node_find(entry->node, "memory");
    bool is_auto = memory && memory->kind == NODE_SCALAR && strcmp(memory->text, "auto") == 0;
    return refuse_beside(entry, "ceiling", "a censored value would hide the last one too") &&
           refuse_beside(entry, "factor", "give the noise 'by: period' instead") &&
           (!is_auto || refuse_beside(entry, "memory",
                                      "'auto' cannot tell a level that moves from values that "
                                      "persist; give a half-life"));
}

bool read_lag_truth(const NoiseEntry *entry, YamlNode *map, const Family *family, double **theta) {
    Reader *reader = entry->builder->reader;
    bool is_normal = family == &family_lagged_normal;
    const Key *deviation = (is_normal ? &family_normal : &family_lognormal)->truth_keys + 1;
    Interval limits = {is_normal ? -INFINITY : 0, INFINITY};
    int size = entry_dimension(entry);
    double *next = *theta = ARENA_NEW(reader->arena, double, row_at(size, 2 + size));
    if (!next)
        return error_no_memory(reader->error);
    if (!read_map(reader, map,
                  size > 1 ? KEYS("mean", "lag", deviation->name, "correlation", "covariance")
                           : KEYS("mean", "lag", deviation->name)) ||
        !read_components(entry, map, &(Key){"mean", limits}, true, next) ||
        !read_components(entry, map, &(Key){"lag", limits}, true, next + size))
        return false;
    for (int c = 0; !is_normal && c < size; c++)
        if (next[c] == 0 && next[size + c] == 0)
            return REFUSE(map->at, reader->error,
                          "a lognormal noise is above 0, so its mean and its lag cannot both be 0");
    return read_covariance(entry, map, deviation, next + row_at(2, size));
}
