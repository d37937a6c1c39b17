/* Indices, and the loops that bind them:
 *
 *     loop       = "for" name "in" table {"for" name "in" table} [filter]
 *     filter     = "if" operand comparison operand {"and" operand comparison operand}
 *     operand    = index | index "." column | number | member | "'" member "'"
 *     subscripts = "[" operand {"," operand} "]"
 *     key        = name ["[" (name "in" table | operand) {"," ...} [filter] "]"]
 *
 * None of these words is reserved, since none can stand where a name could. */
#ifndef MODEL_INDICES_H
#define MODEL_INDICES_H

#include "model/scanner.h"

enum { MOST_TESTS = 8, MOST_SUBSCRIPTS = MAX_INDICES };

/* A cell of a bound row, or else a text as it was written. */
typedef struct {
    const Binding *binding;
    int column;
    const char *text;
    int length, offset;
    double number; /* NaN if it is none */
} Operand;

typedef struct {
    Operand left, right;
    bool if_less, if_equal, if_greater;
} Test;

/* An index that a test such as `p.region == r` takes straight to its rows. */
typedef struct {
    const Operand *own, *other; /* NULL if there is no such test */
    RowChain matches;           /* for the rows that the earlier indices have now */
} Lookup;

/* Its indices are the scope's innermost, from `first` on. */
typedef struct {
    int first, count, test_count;
    Test tests[MOST_TESTS];
    bool has_begun;
    Lookup lookups[MAX_INDICES];
} Loop;

/* Where the "for" of a loop starts, before the text ends or a parenthesis closes; −1 if there is
 * none. */
int loop_find(const char *text, int from);

/* Reads a loop, and binds its indices until loop_end. */
bool loop_parse(Scanner *scanner, Loop *loop);

/* How often its body will be read. With a filter that takes a trial run, or else comes out as 0. */
bool loop_count_passes(Scanner *scanner, Loop *loop, bool tries_filter, double *passes);

/* Moves on to the next rows that pass the filter. `*is_over` comes back true once there are none.
 */
bool loop_next(Scanner *scanner, Loop *loop, bool *is_over);
void loop_end(Scanner *scanner, const Loop *loop);

/* Ends a loop that could not be read, so that the error names none of its indices. It is false. */
bool loop_abandon(Scanner *scanner, const Loop *loop);

/* Reads `index.column` as a number, after the scanner has taken the index's name. */
bool index_number(Scanner *scanner, const Binding *binding, int offset, double *number);

/* A name and its subscripts. */
typedef struct {
    const char *name;
    int length, count;
    Operand subscripts[MOST_SUBSCRIPTS];
} Subscripted;

typedef struct {
    char text[(MOST_SUBSCRIPTS + 1) * (MAX_NAME_BYTES + 2) + 2];
} FullName;

/* Reads the name at the scanner. With a loop, it is a key, whose subscripts may bind indices. */
bool subscripted_parse(Scanner *scanner, Subscripted *name, Loop *loop);

/* Such as "flow[north,south]", for the rows that are bound now. */
FullName subscripted_name(const Subscripted *name);

#endif
