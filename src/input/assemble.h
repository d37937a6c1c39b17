/* Builds one tree from a study file, the model file that it names, and the --set options. */
#ifndef INPUT_ASSEMBLE_H
#define INPUT_ASSEMBLE_H

#include "input/node.h"

/* Each setting is "dotted.key=value". A list's entry is named by its index from 0, or its name.
 * `text`, unless it is NULL, stands for what the file at `path` holds. */
YamlNode *assemble_study(const char *path, const char *text, const char *const *settings, int count,
                         Arena *arena, Error *error);

#endif
