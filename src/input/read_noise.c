#include "input/read_noise.h"

#include <math.h>

#include "table/decode.h"
#include "table/observations.h"

enum { MOST_KEYS = 8 };

static bool is_listed(const Noise *noise) {
    return noise->family->support == SUPPORT_LISTED;
}

static bool read_family(Reader *reader, Node *node, Noise *noise) {
    const char *names[MOST_KEYS] = {0};
    int index;
    for (int i = 0; families[i]; i++)
        names[i] = families[i]->name;
    if (!read_choice(reader, node, names, &index))
        return false;
    noise->family = families[index];
    return true;
}

static bool read_values(Reader *reader, Node *map, Noise *noise) {
    const Node *stray = node_find(map, "values");
    if (!noise->family || !is_listed(noise))
        return !stray || REFUSE(stray->key_at, reader->error, "only a discrete family has values");
    Node *list = read_key(reader, map, "values", NULL);
    double *values;
    if (!read_numbers(reader, list, 1, MAX_DISCRETE_VALUES, &values))
        return false;
    noise->values = values;
    noise->value_count = list->count;
    return true;
}

static bool check_limits(Reader *reader, const Node *node, const Key *key, double value,
                         bool low_is_allowed) {
    Interval limits = key->limits;
    if ((value > limits.low || (low_is_allowed && value == limits.low)) && value <= limits.high)
        return true;
    if (value > limits.high)
        return REFUSE(node->at, reader->error, "%s must be at most %g, but is %g", key->name,
                      limits.high, value);
    return REFUSE(node->at, reader->error, "%s must be %s %g, but is %g", key->name,
                  low_is_allowed ? "at least" : "above", limits.low, value);
}

/* Checks the map's keys: those of a parameter list, and `others`. */
static bool read_parameter_map(Reader *reader, Node *map, const Key *keys,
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
static bool read_parameters(Reader *reader, Node *map, const Noise *noise, const Key *keys,
                            double **values) {
    if (is_listed(noise)) {
        Node *list = read_key(reader, map, keys->name, NULL);
        bool ok = read_numbers(reader, list, noise->value_count, noise->value_count, values);
        for (int i = 0; ok && i < noise->value_count; i++)
            ok = check_limits(reader, list, keys, (*values)[i], keys == noise->family->truth_keys);
        return ok;
    }
    *values = ARENA_NEW(reader->arena, double, MOST_KEYS);
    if (!*values)
        return error_no_memory(reader->error);
    for (int i = 0; keys[i].name; i++) {
        Node *node = read_key(reader, map, keys[i].name, NULL);
        if (!read_number(reader, node, &(*values)[i]) ||
            !check_limits(reader, node, &keys[i], (*values)[i], false))
            return false;
    }
    return true;
}

static bool read_ranges(Reader *reader, Node *map, const Key *keys, double **ranges) {
    *ranges = ARENA_NEW(reader->arena, double, MOST_KEYS);
    if (!*ranges)
        return error_no_memory(reader->error);
    for (int i = 0; keys[i].name; i++) {
        Node *node = read_key(reader, map, keys[i].name, NULL);
        double *range;
        if (!read_numbers(reader, node, 2, 2, &range) ||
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

static bool read_prior(Reader *reader, Node *map, Noise *noise) {
    const Family *family = noise->family;
    const Key *keys = family->prior_keys ? family->prior_keys : family->truth_keys;
    double *prior;
    if (!read_parameter_map(reader, map, keys, NULL) ||
        !(family->prior_keys ? read_parameters(reader, map, noise, keys, &prior)
                             : read_ranges(reader, map, keys, &prior)))
        return false;
    noise->prior = prior;
    for (int i = 0; i < noise->value_count; i++)
        for (int j = 0; j < i; j++)
            if (noise->values[i] == noise->values[j])
                return REFUSE(map->key_at, reader->error,
                              "%s is learned, so its values must differ, but %g stands twice",
                              noise->name, noise->values[i]);
    return true;
}

/* The values replace the file's name in the tree, so that the resolved study stands alone. */
static bool write_in_file(Reader *reader, Node *truth, Node *data, const Noise *noise) {
    Node *column = node_find(truth, "column");
    Noise sought = *noise;
    sought.family = noise->prior ? noise->family : NULL;
    Series series = {.noise = &sought};
    const char *path;
    if (!read_text(reader, data, &path) || (column && !read_text(reader, column, &series.header)))
        return false;
    path =
        path_beside(data->at.source->is_file ? data->at.source->name : NULL, path, reader->trees);
    if (!path)
        return error_no_memory(reader->error);
    if (!observations_read(path, &series, 1, reader->arena, reader->error))
        return position_blame(data->at, reader->error);
    if (series.count > MAX_ATOMS)
        return REFUSE(data->at, reader->error, "%s has %d values, but a truth takes at most %d",
                      path, series.count, MAX_ATOMS);
    reader->study->notes[reader->study->note_count++] = series.summary;
    data->kind = NODE_LIST;
    for (int i = 0; i < series.count; i++) {
        Node *item = node_create(reader->trees, NODE_SCALAR, data->at);
        if (!item || !reader_set_number(reader, item, series.values[i]))
            return error_no_memory(reader->error);
        node_append(data, item);
    }
    return true;
}

static bool read_resampled_truth(Reader *reader, Node *truth, Noise *noise) {
    Node *data = node_find(truth, "data"), *column = node_find(truth, "column");
    double *values;
    if (!read_map(reader, truth, KEYS("data", "column")) ||
        (data->kind != NODE_LIST && !write_in_file(reader, truth, data, noise)) ||
        !read_numbers(reader, data, 1, MAX_ATOMS, &values))
        return false;
    if (column)
        node_detach(truth, column);
    return law_from_atoms((Atoms){data->count, values, NULL}, reader->arena, &noise->truth,
                          reader->error);
}

static bool equal_probabilities(Reader *reader, const Noise *noise, double **theta) {
    *theta = ARENA_NEW(reader->arena, double, noise->value_count);
    if (!*theta)
        return error_no_memory(reader->error);
    fill(*theta, 1.0 / noise->value_count, (size_t)noise->value_count);
    return true;
}

static bool read_theta(Reader *reader, Node *truth, const Noise *source, double **theta) {
    const Key *keys = source->family->truth_keys;
    if (!is_listed(source))
        return read_parameters(reader, truth, source, keys, theta);
    if (!truth || !node_find(truth, keys->name))
        return equal_probabilities(reader, source, theta);
    if (!read_parameters(reader, truth, source, keys, theta))
        return false;
    double total = sum_of(*theta, source->value_count);
    return fabs(total - 1) <= 1e-3 ||
           REFUSE(truth->last->at, reader->error, "the probabilities sum to %g, not to 1", total);
}

static bool prior_allows(const Noise *noise, const double *theta) {
    for (int i = 0; noise->prior && !noise->family->prior_keys && i < 2; i++)
        if (theta[i] < noise->prior[row_at(i, 2)] || theta[i] > noise->prior[row_at(i, 2) + 1])
            return false;
    return true;
}

/* `source` is the noise as the truth sees it, which may be of another family. */
static bool read_family_truth(Reader *reader, Node *truth, Position at, Noise *noise,
                              Noise *source) {
    *source = *noise;
    if (truth) {
        Node *family = read_optional(truth, "family");
        if (family && !read_family(reader, family, source))
            return false;
        if (!source->family)
            return REFUSE(at, reader->error, "%s needs the key 'family'", noise->name);
        if (!read_parameter_map(reader, truth, source->family->truth_keys,
                                KEYS("family", "values", "data")) ||
            ((source->family != noise->family || node_find(truth, "values")) &&
             !read_values(reader, truth, source)))
            return false;
    }
    double *theta;
    if (!read_theta(reader, truth, source, &theta))
        return false;
    if (source->family == noise->family && source->values == noise->values &&
        prior_allows(noise, theta))
        noise->truth_parameters = theta;
    return source->family->law(source, theta, reader->arena, &noise->truth, reader->error) ||
           position_blame(at, reader->error);
}

/* Data that the family calls impossible would leave no posterior. */
static bool check_truth_is_possible(Reader *reader, Position at, const Noise *noise,
                                    const Family *source) {
    Atoms atoms = noise->truth.atoms;
    const double typical[] = {M_SQRT2, -M_SQRT2};
    if (atoms.count == 0)
        atoms = (Atoms){source->support == SUPPORT_REAL ? 2 : 1, typical, NULL};
    for (int i = 0; i < atoms.count; i++) {
        const char *objection = noise_objection(noise, atoms.values[i]);
        if (objection)
            return REFUSE(at, reader->error,
                          "this truth gives values that are impossible for %s, which is learned as "
                          "%s: its values are %s",
                          noise->name, noise->family->name, objection);
    }
    return true;
}

bool read_noise(Reader *reader, Node *node, Noise *noise) {
    if (!read_map(reader, node, KEYS("family", "values", "prior", "truth")))
        return false;
    bool needs_family = node_find(node, "prior") || !node_find(node, "truth");
    if (((needs_family || node_find(node, "family")) &&
         !read_family(reader, read_key(reader, node, "family", NULL), noise)) ||
        !read_values(reader, node, noise))
        return false;
    Node *prior = read_optional(node, "prior"), *truth = read_optional(node, "truth");
    if ((prior && !read_prior(reader, prior, noise)) || (truth && !read_map(reader, truth, NULL)))
        return false;
    noise->truth_is_stated = truth != NULL;
    if (!truth && !is_listed(noise))
        return prior ||
               REFUSE(node->key_at, reader->error,
                      "%s needs a prior, to be learned, or a truth, to be known", noise->name);
    Position at = truth ? truth->key_at : node->key_at;
    Noise source = {.family = &family_discrete};
    if (!(truth && node_find(truth, "data") ? read_resampled_truth(reader, truth, noise)
                                            : read_family_truth(reader, truth, at, noise, &source)))
        return false;
    if (!prior)
        noise->family = source.family;
    return !prior || check_truth_is_possible(reader, at, noise, source.family);
}
