/* What the text of one cell can mean. */
#ifndef TABLE_CELL_H
#define TABLE_CELL_H

#include <stdbool.h>

/* Reads a number with '.' or ',' as its decimal mark. The other mark, a space or an apostrophe may
 * group its digits in threes. */
bool cell_read_number(const char *cell, char decimal_mark, double *value);

/* With either mark. */
bool cell_is_number(const char *cell);

/* A number, a date, or a value gone wrong, such as "12 kg" or "#DIV/0!": no heading. */
bool cell_resembles_value(const char *cell);

bool cell_is_missing(const char *cell);

/* "Total", "Mean" and the like: the label of a row that is no observation. */
bool cell_is_summary(const char *cell);

/* Blind to letter case, and to the difference between a space and an underscore. */
bool cell_has_name(const char *cell, const char *name);
bool cell_starts_with(const char *cell, const char *start);

/* The same name, perhaps with a full stop after it. */
bool cell_has_label(const char *cell, const char *label);

/* Likewise blind. The lists end with NULL. */
bool cell_is_one_of(const char *cell, const char *const *words);
bool cell_has_word(const char *cell, const char *const *words);

/* A whole number from 1 to `most`, as an index from 0; or −1. */
int cell_position(const char *cell, int most);

#endif
