#include "input/read_joint.h"

#include <math.h>

#include "input/read_values.h"
#include "input/varying.h"

/* What rounding may take from a correlation matrix's symmetry, or from its least eigenvalue. */
static const double MATRIX_SLACK = 1e-9;

bool joint_family(const NoiseEntry *entry, const YamlNode *node, const Family **family) {
    Error *error = entry->builder->reader->error;
    int size = entry_dimension(entry);
    if (*family == &family_discrete)
        return true;
    if (*family != &family_normal && *family != &family_lognormal)
        return REFUSE(
            node->at, error,
            "a joint noise is discrete, normal or lognormal, or resampled from data, but not %s",
            (*family)->name);
    if (size < 2 || size > MAX_JOINT_NORMAL)
        return REFUSE(node->at, error,
                      "a joint %s noise has from 2 to %d components, but this has %d",
                      (*family)->name, MAX_JOINT_NORMAL, size);
    *family = *family == &family_normal ? &family_joint_normal : &family_joint_lognormal;
    return true;
}

/* A list, or one constant that is read for each member, such as r.mean. */
static bool read_vector(const NoiseEntry *entry, YamlNode *node, double *vector) {
    Builder *builder = entry->builder;
    int size = entry_dimension(entry);
    node = varying_pick(builder, node);
    if (!node || (node->kind == NODE_LIST && !read_list(builder->reader, node, size, size)))
        return false;
    YamlNode *item = node->kind == NODE_LIST ? node->first : node;
    for (int c = 0; c < size; c++, item = item == node ? node : item->next) {
        member_bind(builder, &entry->members->items[entry->member + c]);
        if (!read_constant(builder, item, &vector[c]))
            return false;
    }
    if (entry->is_joint)
        builder->scope.binding_count = 0;
    return true;
}

static bool read_rows(const NoiseEntry *entry, const YamlNode *list, double *rows) {
    int size = entry_dimension(entry);
    for (YamlNode *row = list->first; row; row = row->next, rows += size) {
        if (row->kind == NODE_SCALAR && !entry->members->is_indexed)
            return REFUSE(row->at, entry->builder->reader->error,
                          "%s must be a list of rows, with a number for each of the %d components",
                          list->key, size);
        if (!read_vector(entry, row, rows))
            return false;
    }
    return true;
}

bool read_joint_values(const NoiseEntry *entry, YamlNode *list, Noise *noise) {
    Reader *reader = entry->builder->reader;
    list = varying_pick(entry->builder, list);
    if (!list || !read_list(reader, list, 1, MAX_DISCRETE_VALUES))
        return false;
    double *rows = ARENA_NEW(reader->arena, double, row_at(list->count, entry_dimension(entry)));
    noise->values = rows;
    noise->value_count = list->count;
    return rows ? read_rows(entry, list, rows) : error_no_memory(reader->error);
}

/* ---- Matrices ---- */

/* Of the correlations, with `shift` added to their diagonal. */
static bool is_positive_definite(const double *matrix, int size, double shift) {
    double factor[MAX_JOINT_NORMAL * MAX_JOINT_NORMAL], scratch[MAX_JOINT_NORMAL];
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) {
            double scale = sqrt(matrix[row_at(i, size + 1)]) * sqrt(matrix[row_at(j, size + 1)]);
            factor[row_at(i, size) + j] =
                matrix[row_at(i, size) + j] / scale + (i == j ? shift : 0);
        }
    return cholesky_rows(factor, size, scratch) == size;
}

static bool check_matrix(const NoiseEntry *entry, const YamlNode *node, bool may_be_singular,
                         double *matrix) {
    Error *error = entry->builder->reader->error;
    int size = entry_dimension(entry);
    for (int i = 0; i < size; i++) {
        double diagonal = matrix[row_at(i, size + 1)];
        if (!(diagonal > 0))
            return REFUSE(node->at, error, "the diagonal of %s must be above 0, but has %g",
                          node->key, diagonal);
        for (int j = 0; j < i; j++) {
            double *below = &matrix[row_at(i, size) + j], above = matrix[row_at(j, size) + i];
            if (fabs(*below - above) >
                MATRIX_SLACK * sqrt(diagonal) * sqrt(matrix[row_at(j, size + 1)]))
                return REFUSE(node->at, error,
                              "%s must be symmetric, but row %d has %g in column %d, and row %d "
                              "has %g in column %d",
                              node->key, j + 1, above, i + 1, i + 1, *below, j + 1);
            *below = above;
        }
    }
    return is_positive_definite(matrix, size, may_be_singular ? MATRIX_SLACK : -MATRIX_SLACK) ||
           REFUSE(node->at, error,
                  "%s must be positive %sdefinite: no noises have such correlations", node->key,
                  may_be_singular ? "semi-" : "");
}

/* Rows, or a vector for the diagonal. The matrix starts as zeros. */
static bool read_matrix(const NoiseEntry *entry, YamlNode *node, bool may_be_singular,
                        double *matrix) {
    int size = entry_dimension(entry);
    node = varying_pick(entry->builder, node);
    if (!node)
        return false;
    if (node->kind == NODE_LIST && node->first && node->first->kind == NODE_LIST) {
        if (!read_list(entry->builder->reader, node, size, size) || !read_rows(entry, node, matrix))
            return false;
    } else {
        double diagonal[MAX_JOINT_NORMAL] = {0};
        if (!read_vector(entry, node, diagonal))
            return false;
        for (int i = 0; i < size; i++)
            matrix[row_at(i, size + 1)] = diagonal[i];
    }
    return check_matrix(entry, node, may_be_singular, matrix);
}

/* A matrix, or one number for every pair. */
static bool read_correlation(const NoiseEntry *entry, YamlNode *node, double *matrix) {
    Builder *builder = entry->builder;
    int size = entry_dimension(entry);
    node = varying_pick(builder, node);
    if (!node)
        return false;
    if (node->kind == NODE_LIST) {
        if (!read_matrix(entry, node, true, matrix))
            return false;
        for (int i = 0; i < size; i++)
            if (fabs(matrix[row_at(i, size + 1)] - 1) > MATRIX_SLACK)
                return REFUSE(node->at, builder->reader->error,
                              "the diagonal of correlation must be 1");
        return true;
    }
    if (!read_constant(builder, node, matrix))
        return false;
    fill(matrix, matrix[0], row_at(size, size));
    for (int i = 0; i < size; i++)
        matrix[row_at(i, size + 1)] = 1;
    return check_matrix(entry, node, true, matrix);
}

/* ---- Priors and truths ---- */

/* The plain family names the location and the deviation, and limits them. */
static const Key *plain_keys(const Family *family) {
    return (family == &family_joint_normal ? &family_normal : &family_lognormal)->truth_keys;
}

bool read_components(const NoiseEntry *entry, YamlNode *map, const Key *key, bool low_is_allowed,
                     double *vector) {
    Reader *reader = entry->builder->reader;
    YamlNode *node = read_key(reader, map, key->name, NULL);
    bool ok = read_vector(entry, node, vector);
    for (int c = 0; ok && c < entry_dimension(entry); c++)
        ok = check_limits(reader, node, key, vector[c], low_is_allowed);
    return ok;
}

static bool read_positive(Builder *builder, YamlNode *map, const char *name, double *value) {
    YamlNode *node = read_key(builder->reader, map, name, NULL);
    return read_constant(builder, node, value) &&
           check_limits(builder->reader, node, &(Key){name, {0, INFINITY}}, *value, false);
}

bool read_joint_prior(const NoiseEntry *entry, YamlNode *map, const Family *family,
                      double **prior) {
    Reader *reader = entry->builder->reader;
    const Key *location = plain_keys(family);
    int size = entry_dimension(entry);
    double *next = *prior = ARENA_NEW(reader->arena, double, size + 2 + size * size);
    if (!next)
        return error_no_memory(reader->error);
    return read_map(reader, map, KEYS(location->name, "count", "shape", "scale")) &&
           read_components(entry, map, location, false, next) &&
           read_positive(entry->builder, map, "count", next + size) &&
           read_positive(entry->builder, map, "shape", next + size + 1) &&
           read_matrix(entry, read_key(reader, map, "scale", NULL), false, next + size + 2);
}

static bool read_deviations(const NoiseEntry *entry, YamlNode *map, const Key *key,
                            double *covariance) {
    int size = entry_dimension(entry);
    double deviations[MAX_JOINT_NORMAL] = {0};
    *covariance = 1;
    if (!read_components(entry, map, key, false, deviations) ||
        (size > 1 &&
         !read_correlation(entry, read_key(entry->builder->reader, map, "correlation", "0"),
                           covariance)))
        return false;
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            covariance[row_at(i, size) + j] *= deviations[i] * deviations[j];
    return all_finite(covariance, size * size) ||
           REFUSE(map->at, entry->builder->reader->error, "%s is too large", key->name);
}

bool read_covariance(const NoiseEntry *entry, YamlNode *map, const Key *deviation, double *matrix) {
    YamlNode *covariance = read_optional(map, "covariance");
    if (!covariance)
        return read_deviations(entry, map, deviation, matrix);
    if (node_find(map, deviation->name) || node_find(map, "correlation"))
        return REFUSE(covariance->key_at, entry->builder->reader->error,
                      "give either covariance, or %s and correlation", deviation->name);
    return read_matrix(entry, covariance, true, matrix);
}

bool read_joint_truth(const NoiseEntry *entry, YamlNode *map, const Family *family,
                      double **theta) {
    Reader *reader = entry->builder->reader;
    const Key *location = plain_keys(family), *deviation = location + 1;
    int size = entry_dimension(entry);
    *theta = ARENA_NEW(reader->arena, double, size + size * size);
    if (!*theta)
        return error_no_memory(reader->error);
    return read_map(reader, map,
                    KEYS("family", location->name, deviation->name, "correlation", "covariance")) &&
           read_components(entry, map, location, false, *theta) &&
           read_covariance(entry, map, deviation, *theta + size);
}
