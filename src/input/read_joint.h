/* The numbers of a joint noise: rows, and the vectors and matrices of a normal or lognormal law. */
#ifndef INPUT_READ_JOINT_H
#define INPUT_READ_JOINT_H

#include "input/noise_entry.h"

static inline bool family_is_joint(const Family *family) {
    return family == &family_joint_normal || family == &family_joint_lognormal;
}

/* Replaces a family by its joint form, or fails if it has none. */
bool joint_family(const NoiseEntry *entry, const YamlNode *node, const Family **family);

bool read_joint_values(const NoiseEntry *entry, YamlNode *list, Noise *noise);

/* A key of the map that has a number for each component. */
bool read_components(const NoiseEntry *entry, YamlNode *map, const Key *key, bool low_is_allowed,
                     double *vector);

/* From `covariance`, or from the deviations and `correlation`. The matrix starts as zeros. */
bool read_covariance(const NoiseEntry *entry, YamlNode *map, const Key *deviation, double *matrix);

/* In the layouts of family.h. */
bool read_joint_prior(const NoiseEntry *entry, YamlNode *map, const Family *family, double **prior);
bool read_joint_truth(const NoiseEntry *entry, YamlNode *map, const Family *family, double **theta);

#endif
