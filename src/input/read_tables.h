/* The key `tables`. However a table is given, the resolved study has it as a list of rows. */
#ifndef INPUT_READ_TABLES_H
#define INPUT_READ_TABLES_H

#include "input/builder.h"

bool read_tables(Builder *builder, YamlNode *map);

#endif
