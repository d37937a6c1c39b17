/* The keys `parameters` and `discount`. */
#ifndef INPUT_READ_PARAMETERS_H
#define INPUT_READ_PARAMETERS_H

#include "input/builder.h"

/* The map may be NULL. */
bool read_parameters(Builder *builder, YamlNode *map);

bool read_discount(Builder *builder, YamlNode *node);

#endif
