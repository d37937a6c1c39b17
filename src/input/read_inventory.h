/* A model that is written in the inventory shorthand. */
#ifndef INPUT_READ_INVENTORY_H
#define INPUT_READ_INVENTORY_H

#include "input/builder.h"

bool read_inventory(Builder *builder, YamlNode *model);

#endif
