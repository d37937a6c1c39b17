/* Whether the order of the rows matters: a cycle, a trend, autocorrelation.
 *
 * The tests use ranks within each group, so they hold for any family, and see nothing that the
 * model's periods and regimes explain. Each takes out what it finds, so that one cause draws one
 * warning. */
#ifndef CHECK_ORDER_H
#define CHECK_ORDER_H

#include "check/sample.h"

bool check_order(const Sample *sample, Arena *arena, Warnings *warnings, Error *error);

#endif
