/* The `model` of a study file, in the shorthand or in full. */
#ifndef INPUT_READ_MODEL_H
#define INPUT_READ_MODEL_H

#include "input/reader.h"

/* Sets the study's model and noises, and says where each noise was written. */
bool read_model(Reader *reader, Node *node, Position *noise_positions);

#endif
