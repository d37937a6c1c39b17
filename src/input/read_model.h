/* The `model` of a study file, in the shorthand or in full. */
#ifndef INPUT_READ_MODEL_H
#define INPUT_READ_MODEL_H

#include "input/builder.h"

/* Sets the study's model and noises. The origins last as long as the tree. */
bool read_model(Reader *reader, YamlNode *node, const NoiseOrigin **origins);

/* Is false, and says what a model needs. */
bool refuse_empty_model(Reader *reader, const YamlNode *node);

#endif
