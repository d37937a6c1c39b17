/* Named numbers under a title, for people to read. */
#ifndef CLI_LISTING_H
#define CLI_LISTING_H

#include "model/model.h"

/* A few get a line each. Many are gathered by their name before the brackets, and those that are 0
 * only counted. */
void listing_print(const char *title, const Variable *variables, const double *values, int count);

#endif
