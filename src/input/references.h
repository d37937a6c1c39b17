/* Cells that name members of tables. One that is misspelt would just drop out of every filtered
 * sum, so it is looked for here. */
#ifndef INPUT_REFERENCES_H
#define INPUT_REFERENCES_H

#include "input/reader.h"
#include "model/scope.h"

/* Checks them, and spells every other number in the canonical way. `map` has the tables' rows. */
bool references_settle(Reader *reader, YamlNode *map, MemberTable *tables);

/* Says which row an error is about. It is always false. */
bool table_blame_row(Reader *reader, const MemberTable *table, const YamlNode *list,
                     const YamlNode *row);

#endif
