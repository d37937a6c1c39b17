/* A model that is written in full: its variables, noises, cost and dynamics. */
#ifndef INPUT_READ_GENERAL_H
#define INPUT_READ_GENERAL_H

#include "input/builder.h"

bool read_general(Builder *builder, YamlNode *model);

#endif
