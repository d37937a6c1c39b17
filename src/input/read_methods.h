/* The `methods` of a study file. */
#ifndef INPUT_READ_METHODS_H
#define INPUT_READ_METHODS_H

#include "input/reader.h"

/* The model and the plan of the study must have been read. */
bool read_methods(Reader *reader, YamlNode *map);

#endif
