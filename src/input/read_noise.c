#include "input/read_noise.h"

#include <math.h>

#include "belief/joint_law.h"
#include "belief/vague.h"
#include "input/read_data.h"
#include "input/read_joint.h"
#include "input/read_lag.h"
#include "input/read_learning.h"
#include "input/read_values.h"
#include "input/varying.h"

enum { MOST_KEYS = 16 };

static bool is_listed(const Noise *noise) {
    return noise->family->support == SUPPORT_LISTED;
}

static bool read_family(const NoiseEntry *entry, YamlNode *node, Noise *noise) {
    const char *names[MOST_KEYS] = {0};
    int index;
    for (int i = 0; families[i]; i++)
        names[i] = families[i]->name;
    if (!read_choice(entry->builder->reader, node, names, &index))
        return false;
    noise->family = families[index];
    return !entry->is_joint || joint_family(entry, node, &noise->family);
}

static bool read_values(const NoiseEntry *entry, YamlNode *map, Noise *noise) {
    Reader *reader = entry->builder->reader;
    const YamlNode *stray = node_find(map, "values");
    if (!noise->family || !is_listed(noise))
        return !stray || REFUSE(stray->key_at, reader->error, "only a discrete family has values");
    YamlNode *list = read_key(reader, map, "values", NULL);
    if (entry->is_joint)
        return read_joint_values(entry, list, noise);
    double *values;
    if (!read_constants(entry->builder, list, 1, MAX_DISCRETE_VALUES, &values, &noise->value_count))
        return false;
    noise->values = values;
    return true;
}

/* Checks the map's keys: those of a parameter list, and `others`. */
static bool read_parameter_map(Reader *reader, YamlNode *map, const Key *keys,
                               const char *const *others) {
    const char *names[MOST_KEYS + 1] = {0};
    int count = 0;
    for (; keys->name; keys++)
        names[count++] = keys->name;
    for (; others && *others; others++)
        names[count++] = *others;
    return read_map(reader, map, names);
}

/* A number for each key, or for a listed family, one list with an entry for each value. */
static bool read_numbers(Builder *builder, YamlNode *map, const Noise *noise, const Key *keys,
                         double **values) {
    Reader *reader = builder->reader;
    if (is_listed(noise)) {
        YamlNode *list = read_key(reader, map, keys->name, NULL);
        int count = noise->value_count;
        bool ok = read_constants(builder, list, count, count, values, &count);
        for (int i = 0; ok && i < count; i++)
            ok = check_limits(reader, list, keys, (*values)[i], keys == noise->family->truth_keys);
        return ok;
    }
    *values = ARENA_NEW(reader->arena, double, MOST_KEYS);
    if (!*values)
        return error_no_memory(reader->error);
    for (int i = 0; keys[i].name; i++) {
        YamlNode *node = read_key(reader, map, keys[i].name, NULL);
        if (!read_constant(builder, node, &(*values)[i]) ||
            !check_limits(reader, node, &keys[i], (*values)[i], false))
            return false;
    }
    return true;
}

/* ---- The prior ---- */

static bool read_ranges(Builder *builder, YamlNode *map, const Key *keys, double **ranges) {
    Reader *reader = builder->reader;
    *ranges = ARENA_NEW(reader->arena, double, MOST_KEYS);
    if (!*ranges)
        return error_no_memory(reader->error);
    for (int i = 0, count; keys[i].name; i++) {
        YamlNode *node = read_key(reader, map, keys[i].name, NULL);
        double *range;
        if (!read_constants(builder, node, 2, 2, &range, &count) ||
            !check_limits(reader, node, &keys[i], range[1], false) ||
            (range[0] != 0 && !check_limits(reader, node, &keys[i], range[0], true)))
            return false;
        if (!(range[0] < range[1]))
            return REFUSE(node->at, reader->error, "%s must be a range [low, high] with low < high",
                          keys[i].name);
        copy(*ranges + row_at(i, 2), range, 2);
    }
    return true;
}

static bool are_equal(const double *a, const double *b, int count) {
    while (count > 0 && a[count - 1] == b[count - 1])
        count--;
    return count == 0;
}

static bool check_values_differ(Reader *reader, Position at, const Noise *noise) {
    int size = 1 + noise->followers;
    for (int i = 0; i < noise->value_count; i++)
        for (int j = 0; j < i; j++) {
            if (!are_equal(noise->values + row_at(i, size), noise->values + row_at(j, size), size))
                continue;
            if (size > 1)
                return REFUSE(
                    at, reader->error,
                    "%s is learned, so its values must differ, but rows %d and %d are the same",
                    noise->name, j + 1, i + 1);
            return REFUSE(at, reader->error,
                          "%s is learned, so its values must differ, but %g stands twice",
                          noise->name, noise->values[i]);
        }
    return true;
}

static bool check_overdispersion(Reader *reader, const YamlNode *map, const double *ranges) {
    return ranges[0] < ranges[3] * ranges[3] ||
           REFUSE(map->at, reader->error,
                  "the range of sd must reach above the square root of the least mean");
}

bool prior_is_vague(const YamlNode *prior) {
    return prior->kind == NODE_SCALAR && strcmp(prior->text, "vague") == 0;
}

static bool read_plain_prior(Builder *builder, YamlNode *map, const Noise *noise, double **prior) {
    const Family *family = noise->family;
    const Key *keys = family->prior_keys ? family->prior_keys : family->truth_keys;
    return read_parameter_map(builder->reader, map, keys, NULL) &&
           (family->prior_keys ? read_numbers(builder, map, noise, keys, prior)
                               : read_ranges(builder, map, keys, prior)) &&
           (!family->is_overdispersed || check_overdispersion(builder->reader, map, *prior));
}

static bool read_prior(const NoiseEntry *entry, YamlNode *node, Noise *noise) {
    YamlNode *map = varying_pick(entry->builder, node);
    Reader *reader = entry->builder->reader;
    if (!noise->family->update)
        return REFUSE(
            node->key_at, reader->error,
            "a %s noise cannot be learned: give it only a truth, or choose another family",
            noise->family->name);
    if (map && prior_is_vague(map))
        return vague_declare(noise, noise->stem, reader->arena, reader->error) &&
               check_values_differ(reader, node->key_at, noise);
    if (map && entry->has_lag)
        return REFUSE(map->at, reader->error, "a noise with a lag takes only 'prior: vague'");
    if (map && map->kind == NODE_SCALAR && !node_is_null(map))
        return REFUSE(map->at, reader->error, "prior must be a mapping or 'vague', but is '%.60s'",
                      map->text);
    double *prior;
    if (!map ||
        !(family_is_joint(noise->family) ? read_joint_prior(entry, map, noise->family, &prior)
                                         : read_plain_prior(entry->builder, map, noise, &prior)))
        return false;
    noise->prior = prior;
    return check_values_differ(reader, node->key_at, noise);
}

/* ---- A truth that is resampled ---- */

/* Listed values may differ from one member or group to the next, and are then checked later. */
static bool write_in_file(const NoiseEntry *entry, YamlNode *truth, unsigned by,
                          const Noise *noise) {
    DataNeed request = {entry->members, entry->is_joint ? DATA_ROWS : DATA_COLUMNS, .by = by};
    if (noise->prior && (!is_listed(noise) || (entry->members->count == 1 && !entry->by)))
        request.kind = (Noise){
            .family = noise->family, .value_count = noise->value_count, .values = noise->values};
    return data_write_in(entry->builder, truth, &request);
}

/* Takes the entry's own numbers from a row that has one for each member. */
static bool read_observation(const NoiseEntry *entry, YamlNode *row, double *values, int *count) {
    Reader *reader = entry->builder->reader;
    int members = entry->members->count, size = entry_dimension(entry);
    double *next = values + row_at(*count, size);
    if (members == 1 && row->kind != NODE_LIST) {
        ++*count;
        return read_number(reader, row, next);
    }
    if (!read_list(reader, row, members, members))
        return false;
    row->is_one_line = true;
    YamlNode *cell = node_item(reader->trees, row, entry->member);
    if (!cell)
        return error_no_memory(reader->error);
    if (!entry->is_joint && node_is_null(cell))
        return true;
    ++*count;
    for (int c = 0; c < size; c++, cell = cell->next)
        if (!read_number(reader, cell, &next[c]))
            return false;
    return true;
}

static bool read_observations(const NoiseEntry *entry, YamlNode *list, Noise *noise) {
    Reader *reader = entry->builder->reader;
    int size = entry_dimension(entry), count = 0;
    if (!list || !read_list(reader, list, 1, MAX_ATOMS / size) ||
        (entry->by &&
         !builder_spend(entry->builder, row_at(list->count, size) * sizeof(double), list->at)))
        return false;
    double *values = ARENA_NEW(reader->trees, double, row_at(list->count, size));
    if (!values)
        return error_no_memory(reader->error);
    for (YamlNode *row = list->first; row; row = row->next)
        if (!read_observation(entry, row, values, &count))
            return false;
    if (count == 0)
        return REFUSE(list->at, reader->error, "the data hold no value of %s", noise->name);
    return law_from_rows((Atoms){count, values, NULL}, size, reader->arena, &noise->truth,
                         reader->error);
}

/* A file is split by what the noise varies by, unless the truth is already that of one group. */
static bool read_resampled_truth(const NoiseEntry *entry, YamlNode *truth, unsigned picked,
                                 Noise *noise) {
    Reader *reader = entry->builder->reader;
    YamlNode *data = node_find(truth, "data"), *column = node_find(truth, "column");
    if (!read_map(reader, truth, KEYS(DATA_KEYS)))
        return false;
    if (data->kind == NODE_SCALAR) {
        if (!write_in_file(entry, truth, entry->by & ~picked, noise))
            return false;
    } else if (column) {
        node_detach(truth, column);
    }
    const YamlNode *stray = truth->first == data ? data->next : truth->first;
    if (stray)
        return REFUSE(stray->key_at, reader->error,
                      "%s applies to a file, but these data are a list", stray->key);
    return read_observations(entry, varying_pick(entry->builder, data), noise);
}

/* ---- A truth of some family ---- */

static bool equal_probabilities(Reader *reader, const Noise *noise, double **theta) {
    *theta = ARENA_NEW(reader->arena, double, noise->value_count);
    if (!*theta)
        return error_no_memory(reader->error);
    fill(*theta, 1.0 / noise->value_count, (size_t)noise->value_count);
    return true;
}

static bool read_theta(const NoiseEntry *entry, YamlNode *truth, const Noise *source,
                       double **theta) {
    Builder *builder = entry->builder;
    const Key *keys = source->family->truth_keys;
    if (family_is_joint(source->family))
        return read_joint_truth(entry, truth, source->family, theta);
    if (!is_listed(source))
        return read_numbers(builder, truth, source, keys, theta);
    if (!truth || !node_find(truth, keys->name))
        return equal_probabilities(builder->reader, source, theta);
    if (!read_numbers(builder, truth, source, keys, theta))
        return false;
    double total = sum_of(*theta, source->value_count);
    return fabs(total - 1) <= PROBABILITY_SLACK ||
           REFUSE(truth->last->at, builder->reader->error, "the probabilities sum to %g, not to 1",
                  total);
}

static bool prior_allows(const Noise *noise, const double *theta) {
    bool has_ranges = noise->prior && !noise->vague_pool && !noise->family->prior_keys &&
                      !family_is_joint(noise->family);
    for (int i = 0; has_ranges && i < 2; i++)
        if (theta[i] < noise->prior[row_at(i, 2)] || theta[i] > noise->prior[row_at(i, 2) + 1])
            return false;
    return true;
}

static bool read_truths_family(const NoiseEntry *entry, YamlNode *truth, Position at,
                               const Noise *noise, Noise *source) {
    Reader *reader = entry->builder->reader;
    YamlNode *family = read_optional(truth, "family");
    if (family && !read_family(entry, family, source))
        return false;
    if (!source->family)
        return REFUSE(at, reader->error, "%s needs the key 'family'", noise->name);
    if (family_is_joint(source->family))
        return true;
    return read_parameter_map(reader, truth, source->family->truth_keys,
                              KEYS("family", "values", "data")) &&
           ((source->family == noise->family && !node_find(truth, "values")) ||
            read_values(entry, truth, source));
}

/* `source` is the noise as the truth sees it, which may be of another family. */
static bool read_family_truth(const NoiseEntry *entry, YamlNode *truth, Position at, Noise *noise,
                              Noise *source) {
    Reader *reader = entry->builder->reader;
    double *theta;
    *source = *noise;
    if ((truth && !read_truths_family(entry, truth, at, noise, source)) ||
        !read_theta(entry, truth, source, &theta))
        return false;
    const char *objection = source->family->objection ? source->family->objection(theta) : NULL;
    if (objection)
        return REFUSE(at, reader->error, "%s", objection);
    if (source->family == noise->family && source->values == noise->values &&
        prior_allows(noise, theta))
        noise->truth_parameters = theta;
    if (!noise_law(source, theta, reader->arena, &noise->truth, reader->error))
        return position_blame(at, reader->error);
    return !entry->by ||
           builder_spend(entry->builder, (size_t)noise->truth.atoms.count * sizeof(double), at);
}

/* Why the family could not give one of the truth's values, or NULL. */
static const char *find_objection(const Noise *noise, const Family *source) {
    int size = 1 + noise->followers;
    const JointLaw *joint = noise->truth.joint;
    Atoms rows = joint ? (Atoms){joint->count, joint->rows, NULL} : noise->truth.atoms;
    double typical[2 * MAX_JOINT_NORMAL];
    if (rows.count == 0) {
        fill(typical, M_SQRT2, (size_t)size);
        fill(typical + size, -M_SQRT2, (size_t)size);
        bool is_signed =
            source == &family_uniform ? noise->truth.location < 0 : source->support == SUPPORT_REAL;
        rows = (Atoms){is_signed ? 2 : 1, typical, NULL};
    }
    const char *objection = NULL;
    for (int i = 0; !objection && i < rows.count; i++)
        objection = noise_row_objection(noise, rows.values + row_at(i, size));
    return objection;
}

static bool read_truth_with_lag(const NoiseEntry *entry, YamlNode *truth, Noise *noise) {
    Reader *reader = entry->builder->reader;
    double *theta;
    if (!truth || !read_lag_truth(entry, truth, noise->family, &theta))
        return false;
    noise->truth_parameters = theta;
    return noise_law(noise, theta, reader->arena, &noise->truth, reader->error);
}

static bool read_truth(const NoiseEntry *entry, YamlNode *node, Noise *noise) {
    Builder *builder = entry->builder;
    Position at = (node ? node : entry->node)->key_at;
    builder->scope.variation = 0;
    YamlNode *truth = varying_pick(builder, node);
    unsigned picked = builder->scope.variation;
    builder->scope.variation = entry->by;
    if (entry->has_lag)
        return read_truth_with_lag(entry, truth, noise);
    Noise source = {.family = &family_discrete};
    if ((node && !read_map(builder->reader, truth, NULL)) ||
        !(truth && node_find(truth, "data") ? read_resampled_truth(entry, truth, picked, noise)
                                            : read_family_truth(entry, truth, at, noise, &source)))
        return false;
    if (!noise->prior)
        noise->family = source.family;
    if (noise->factor > 0 && (is_listed(noise) || is_listed(&source)))
        return REFUSE(node_find(entry->node, "factor")->key_at, builder->reader->error,
                      "a factor cannot change listed or resampled values; give %s a family with a "
                      "mean, such as poisson or gamma, and a truth of that family",
                      noise->stem);
    /* Data that the family calls impossible would leave no posterior. */
    const char *objection = noise->prior ? find_objection(noise, source.family) : NULL;
    return !objection ||
           REFUSE(at, builder->reader->error,
                  "this truth gives values that are impossible for %s, which is learned as "
                  "%s: its values are %s",
                  noise->name, noise->family->name, objection);
}

bool read_noise(const NoiseEntry *entry, Noise *noise) {
    Reader *reader = entry->builder->reader;
    YamlNode *node = entry->node;
    bool needs_family = node_find(node, "prior") || !node_find(node, "truth");
    if (((needs_family || node_find(node, "family")) &&
         !read_family(entry, read_key(reader, node, "family", NULL), noise)) ||
        !read_values(entry, node, noise) || (entry->has_lag && !lag_family(entry, noise)))
        return false;
    YamlNode *prior = read_optional(node, "prior");
    YamlNode *truth = read_optional(node, "truth");
    if ((prior && !read_prior(entry, prior, noise)) || !read_learning(entry, noise))
        return false;
    noise->truth_is_stated = truth != NULL;
    if (truth || is_listed(noise))
        return read_truth(entry, truth, noise);
    return prior || REFUSE(node->key_at, reader->error,
                           "%s needs a prior, to be learned, or a truth, to be known", noise->name);
}
