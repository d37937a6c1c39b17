/* Between YAML text and trees, by libyaml. */
#ifndef INPUT_YAML_H
#define INPUT_YAML_H

#include "input/node.h"

/* Aliases and merge keys are expanded. The source's strings must last as long as the tree. */
YamlNode *yaml_read(Source source, Arena *arena, Error *error);
YamlNode *yaml_read_file(const char *path, Arena *arena, Error *error);

const char *yaml_write(const YamlNode *root, Arena *arena, Error *error);

#endif
