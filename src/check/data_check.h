/* Whether a table's data could have come from the model. docs/checks.md describes the tests. */
#ifndef CHECK_DATA_CHECK_H
#define CHECK_DATA_CHECK_H

#include "base/warning.h"
#include "base/watch.h"
#include "input/steps.h"

/* The belief has observed every step, and has been updated since. Only lack of memory fails. If the
 * watch, which may be NULL, strikes between two tests, a warning takes the place of the rest. */
bool data_check(const Data *data, const Belief *belief, Watch *watch, Warnings *warnings,
                Error *error);

#endif
