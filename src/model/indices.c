#include "model/indices.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* ---- Operands ---- */

static int folded(char c) {
    return c == ' ' || c == '-' ? '_' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

/* Loosely, max_output names the heading "Max output". */
static int find_column(const MemberTable *table, const char *name, int length, bool loosely) {
    for (int column = 0; column < table->columns; column++) {
        const char *heading = table->headings[column];
        int same = 0;
        while (same < length && (loosely ? folded(heading[same]) == folded(name[same])
                                         : heading[same] == name[same]))
            same++;
        if (same == length && !heading[same])
            return column;
    }
    return -1;
}

static bool parse_column(Scanner *scanner, const Binding *binding, int *column) {
    const MemberTable *table = binding->table;
    int offset = scanner->at, length = name_length(scanner->text + offset);
    Phrase headings = {0};
    if (length == 0)
        return scanner_unexpected(scanner, "the name of a column");
    scanner->at += length;
    *column = find_column(table, scanner->text + offset, length, false);
    if (*column < 0)
        *column = find_column(table, scanner->text + offset, length, true);
    if (*column >= 0)
        return true;
    for (int c = 0; c < table->columns; c++)
        phrase_list(&headings, "'%s'", table->headings[c]);
    return SCANNER_REJECT(scanner, offset, "the table %s has no column '%.*s'; it has %s",
                          table->name, length, scanner->text + offset, headings.text);
}

static bool parse_quoted(Scanner *scanner, Operand *operand) {
    const char *end = strchr(operand->text + 1, *operand->text);
    if (!end)
        return SCANNER_REJECT(scanner, operand->offset, "a quote is never closed");
    operand->length = (int)(end - ++operand->text);
    scanner->at += operand->length + 2;
    return true;
}

static bool parse_operand(Scanner *scanner, Operand *operand) {
    int offset = scanner_next(scanner);
    const char *text = scanner->text + offset;
    *operand =
        (Operand){.text = text, .length = name_length(text), .offset = offset, .number = NAN};
    int digits = (int)text_number_length(text + (*text == '-'));
    if (*text == '\'' || *text == '"') {
        if (!parse_quoted(scanner, operand))
            return false;
    } else if (digits > 0) {
        operand->number = strtod(text, NULL);
        scanner->at += operand->length = digits + (*text == '-');
    } else if (operand->length > 0) {
        scanner->at += operand->length;
        operand->binding = operand->length <= MAX_NAME_BYTES
                               ? scope_binding(scanner->scope, text, operand->length)
                               : NULL;
        if (scanner->text[scanner->at] == '.') {
            scanner->at++;
            return operand->binding ? parse_column(scanner, operand->binding, &operand->column)
                                    : SCANNER_REJECT(scanner, offset, "'%.*s' is not an index here",
                                                     operand->length, text);
        }
    } else {
        return scanner_unexpected(scanner, "an index or a member of a table");
    }
    return operand->length <= MAX_NAME_BYTES ||
           SCANNER_REJECT(scanner, offset, "a name has at most %d bytes", MAX_NAME_BYTES);
}

static double number_of(const Operand *operand) {
    const Binding *binding = operand->binding;
    return binding ? binding->table
                         ->numbers[row_at(binding->row, binding->table->columns) + operand->column]
                   : operand->number;
}

static const char *text_of(const Operand *operand, int *length) {
    const char *text =
        operand->binding ? binding_cell(operand->binding, operand->column) : operand->text;
    *length = operand->binding ? (int)strlen(text) : operand->length;
    return text;
}

static bool need_number(Scanner *scanner, const Operand *operand) {
    const Binding *binding = operand->binding;
    if (!isnan(number_of(operand)))
        return true;
    if (!binding)
        return SCANNER_REJECT(scanner, operand->offset, "'%.*s' is not a number", operand->length,
                              operand->text);
    const char *cell = binding_cell(binding, operand->column);
    return SCANNER_REJECT(
        scanner, operand->offset,
        "%s: row %d, column %d: the %s of %s is %s%.60s%s, where a number is needed",
        binding->table->file, binding->table->lines[binding->row], operand->column + 1,
        binding->table->headings[operand->column], binding_cell(binding, 0), *cell ? "'" : "empty",
        cell, *cell ? "'" : "");
}

bool index_number(Scanner *scanner, const Binding *binding, int offset, double *number) {
    Operand operand = {.binding = binding, .offset = offset};
    if (!scanner_take(scanner, "."))
        return SCANNER_REJECT(scanner, offset,
                              "'%s' is an index; write %s.COLUMN for one of its numbers",
                              binding->name, binding->name);
    if (!parse_column(scanner, binding, &operand.column) || !need_number(scanner, &operand))
        return false;
    *number = number_of(&operand);
    return true;
}

/* ---- Filters ---- */

/* A word that is no index may be a parameter. */
static void resolve_parameter(Scanner *scanner, Operand *operand) {
    char name[MAX_NAME_BYTES + 1];
    if (operand->binding || name_length(scanner->text + operand->offset) == 0)
        return;
    snprintf(name, sizeof name, "%.*s", operand->length, operand->text);
    const Symbol *symbol = scope_find(scanner->scope, name);
    if (symbol && symbol->kind == SYMBOL_NUMBER && symbol->variation == 0)
        operand->number = symbol->range.low;
}

static bool parse_test(Scanner *scanner, Test *test) {
    static const char *const signs[] = {"==", "!=", "<=", ">=", "<", ">"};
    if (!parse_operand(scanner, &test->left))
        return false;
    int s = 0;
    while (s < COUNT_OF(signs) && !scanner_take(scanner, signs[s]))
        s++;
    if (s == COUNT_OF(signs))
        return scanner_unexpected(scanner, "'==', '!=', '<', '<=', '>' or '>='");
    test->if_less = strchr("<!", signs[s][0]);
    test->if_greater = strchr(">!", signs[s][0]);
    test->if_equal = signs[s][1] == '=' && signs[s][0] != '!';
    if (!parse_operand(scanner, &test->right))
        return false;
    resolve_parameter(scanner, &test->left);
    resolve_parameter(scanner, &test->right);
    return true;
}

/* A filter rejects a row in a fraction of the time that a byte of an expression takes. Looking rows
 * up takes as long as an operand, so between the indices of one loop it pays only for many rows. */
enum { ROWS_PER_BYTE = 16, FEWEST_ROWS_TO_LOOK_UP = 2 * ROWS_PER_BYTE * OPERAND_BYTES };

/* Without lookups, a network with a sum at every node would take time in the square of its size. */
static Lookup plan_lookup(const Loop *loop, const Binding *index) {
    bool pays = loop->count == 1 || index->table->rows >= FEWEST_ROWS_TO_LOOK_UP;
    for (const Test *test = loop->tests; pays && test < loop->tests + loop->test_count; test++) {
        const Operand *own = test->left.binding == index ? &test->left : &test->right;
        const Operand *other = own == &test->left ? &test->right : &test->left;
        if (!test->if_less && !test->if_greater && own->binding == index && other->binding &&
            other->binding < index)
            return (Lookup){.own = own, .other = other};
    }
    return (Lookup){0};
}

/* All the rows of the indices before the first lookup will be tried. */
static bool plan_loop(Scanner *scanner, Loop *loop) {
    const Binding *indices = scanner->scope->bindings + loop->first;
    double tries = 1;
    bool looks_up = false;
    for (int i = 0; i < loop->count; i++) {
        loop->lookups[i] = plan_lookup(loop, &indices[i]);
        looks_up |= loop->lookups[i].own != NULL;
        tries *= looks_up ? 1 : indices[i].table->rows;
    }
    double least = !looks_up         ? floor(tries / ROWS_PER_BYTE)
                   : loop->count > 1 ? tries * OPERAND_BYTES
                                     : 0;
    return loop->test_count == 0 || scanner_foresee(scanner, least);
}

static bool parse_filter(Scanner *scanner, Loop *loop) {
    for (bool more = scanner_take_word(scanner, "if"); more;
         more = scanner_take_word(scanner, "and")) {
        if (loop->test_count == MOST_TESTS)
            return SCANNER_REJECT(scanner, scanner->at, "a filter has at most %d comparisons",
                                  MOST_TESTS);
        if (!parse_test(scanner, &loop->tests[loop->test_count++]))
            return false;
    }
    return plan_loop(scanner, loop);
}

/* Only numbers have an order. */
static bool apply_test(Scanner *scanner, const Test *test, bool *passes) {
    double left = number_of(&test->left), right = number_of(&test->right);
    if (test->if_less != test->if_greater &&
        !(need_number(scanner, &test->left) && need_number(scanner, &test->right)))
        return false;
    if (!isnan(left) && !isnan(right)) {
        *passes = left < right ? test->if_less : left > right ? test->if_greater : test->if_equal;
        return true;
    }
    int lengths[2];
    const char *a = text_of(&test->left, &lengths[0]), *b = text_of(&test->right, &lengths[1]);
    *passes = (lengths[0] == lengths[1] && memcmp(a, b, (size_t)lengths[0]) == 0) == test->if_equal;
    return true;
}

/* ---- Loops ---- */

int loop_find(const char *text, int from) {
    bool follows_operand = false;
    for (int at = from, depth = 0; text[at] && depth >= 0;) {
        int length = larger_int(name_length(text + at), (int)text_number_length(text + at));
        if (depth == 0 && follows_operand && length == 3 && strncmp(text + at, "for", 3) == 0)
            return at;
        const char *quote =
            depth > 0 && strchr("'\"", text[at]) ? strchr(text + at + 1, text[at]) : NULL;
        depth += (text[at] == '(' || text[at] == '[') - (text[at] == ')' || text[at] == ']');
        if (!strchr(" \t\r\n", text[at]))
            follows_operand = length > 0 || text[at] == ')' || text[at] == ']';
        at = quote ? (int)(quote - text) + 1 : at + larger_int(1, length);
    }
    return -1;
}

static void loop_start(const Scanner *scanner, Loop *loop) {
    loop->first = scanner->scope->binding_count;
    loop->count = loop->test_count = 0;
    loop->has_begun = false;
}

/* name "in" table */
static bool parse_binding(Scanner *scanner, Loop *loop) {
    Scope *scope = scanner->scope;
    int offset = scanner_next(scanner), length = name_length(scanner->text + offset);
    if (length == 0 || length > MAX_NAME_BYTES)
        return scanner_unexpected(scanner, "the name of an index");
    if (scope_binding(scope, scanner->text + offset, length))
        return SCANNER_REJECT(scanner, offset, "the index '%.*s' is already in use here", length,
                              scanner->text + offset);
    if (scope->binding_count == MAX_INDICES)
        return SCANNER_REJECT(scanner, offset, "more than %d indices at once", MAX_INDICES);
    Binding *binding = &scope->bindings[scope->binding_count];
    snprintf(binding->name, sizeof binding->name, "%.*s", length, scanner->text + offset);
    scanner->at += length;
    if (!scanner_take_word(scanner, "in"))
        return scanner_unexpected(scanner, "'in'");
    Phrase known = {0};
    for (int t = 0; t < scope->table_count; t++) {
        const MemberTable *table = &scope->tables[t];
        if (scanner_take_word(scanner, table->name)) {
            binding->table = table;
            binding->row = 0;
            scope->binding_count++;
            loop->count++;
            return true;
        }
        phrase_list(&known, "%s", table->name);
    }
    const char *rest = scanner->text + scanner_next(scanner);
    return SCANNER_REJECT(scanner, scanner->at, "there is no table '%.*s'; the model has %s",
                          name_length(rest), rest,
                          scope->table_count > 0 ? known.text : "no 'tables'");
}

bool loop_abandon(Scanner *scanner, const Loop *loop) {
    loop_end(scanner, loop);
    return false;
}

bool loop_parse(Scanner *scanner, Loop *loop) {
    loop_start(scanner, loop);
    while (scanner_take_word(scanner, "for"))
        if (!parse_binding(scanner, loop))
            return loop_abandon(scanner, loop);
    return parse_filter(scanner, loop) || loop_abandon(scanner, loop);
}

static bool look_up(Scanner *scanner, const Loop *loop, Lookup *lookup) {
    const Operand *own = lookup->own, *other = lookup->other;
    return (loop->count == 1 || scanner_spend(scanner, OPERAND_BYTES)) &&
           scope_find_rows(scanner->scope, own->binding->table, own->column,
                           binding_cell(other->binding, other->column), &lookup->matches,
                           scanner->error);
}

/* The last index changes fastest. One that runs out hands back to the one before. */
static bool advance(Scanner *scanner, Loop *loop, bool *is_over) {
    bool starts_anew = !loop->has_begun;
    int i = starts_anew ? 0 : loop->count - 1;
    loop->has_begun = true;
    for (; i >= 0 && i < loop->count; i += starts_anew ? 1 : -1) {
        Binding *index = &scanner->scope->bindings[loop->first + i];
        Lookup *lookup = &loop->lookups[i];
        int row = starts_anew ? 0 : index->row + 1;
        if (lookup->own && starts_anew && !look_up(scanner, loop, lookup))
            return false;
        if (lookup->own)
            row = starts_anew ? lookup->matches.first : lookup->matches.next[index->row];
        starts_anew = row < index->table->rows;
        index->row = starts_anew ? row : 0;
    }
    *is_over = i < 0;
    return true;
}

bool loop_next(Scanner *scanner, Loop *loop, bool *is_over) {
    for (int rejected = 1; advance(scanner, loop, is_over); rejected++) {
        if (*is_over)
            return true;
        bool passes = true;
        for (int t = 0; passes && t < loop->test_count; t++)
            if (!apply_test(scanner, &loop->tests[t], &passes))
                return false;
        if ((passes || rejected % ROWS_PER_BYTE == 0) && !scanner_spend(scanner, 1))
            return false;
        if (passes)
            return true;
    }
    return false;
}

bool loop_count_passes(Scanner *scanner, Loop *loop, bool tries_filter, double *passes) {
    *passes = loop->test_count == 0;
    for (int i = 0; i < loop->count; i++)
        *passes *= scanner->scope->bindings[loop->first + i].table->rows;
    size_t expansion = scanner->scope->expansion;
    for (bool is_over = loop->test_count == 0 || !tries_filter; !is_over; *passes += !is_over)
        if (!loop_next(scanner, loop, &is_over))
            return false;
    scanner->scope->expansion = expansion;
    loop->has_begun = false;
    return true;
}

void loop_end(Scanner *scanner, const Loop *loop) {
    scanner->scope->binding_count = loop->first;
}

/* ---- Subscripts ---- */

static bool binds_next(Scanner *scanner) {
    Scanner ahead = *scanner;
    int length = name_length(scanner->text + scanner_next(&ahead));
    ahead.at += length;
    return length > 0 && scanner_take_word(&ahead, "in");
}

bool subscripted_parse(Scanner *scanner, Subscripted *name, Loop *loop) {
    int offset = scanner_next(scanner);
    name->name = scanner->text + offset;
    name->length = name_length(name->name);
    name->count = 0;
    if (loop)
        loop_start(scanner, loop);
    if (name->length == 0)
        return scanner_unexpected(scanner, "a name");
    scanner->at += name->length;
    if (!scanner_take(scanner, "["))
        return true;
    do {
        if (name->count == MOST_SUBSCRIPTS)
            return SCANNER_REJECT(scanner, scanner->at, "more than %d subscripts", MOST_SUBSCRIPTS);
        Operand *subscript = &name->subscripts[name->count++];
        bool binds = loop && binds_next(scanner);
        if (!(binds ? parse_binding(scanner, loop) : parse_operand(scanner, subscript)))
            return false;
        if (binds)
            *subscript =
                (Operand){.binding = &scanner->scope->bindings[scanner->scope->binding_count - 1]};
    } while (scanner_take(scanner, ","));
    return (!loop || parse_filter(scanner, loop)) &&
           (scanner_take(scanner, "]") || scanner_unexpected(scanner, "',' or ']'"));
}

/* What is longer than any name can be is cut off one byte later, and so matches none. */
FullName subscripted_name(const Subscripted *name) {
    FullName full;
    int used =
        sprintf(full.text, "%.*s", smaller_int(name->length, MAX_NAME_BYTES + 1), name->name);
    for (int s = 0; s < name->count; s++) {
        int length;
        const char *text = text_of(&name->subscripts[s], &length);
        used += sprintf(full.text + used, "%c%.*s", s == 0 ? '[' : ',',
                        smaller_int(length, MAX_NAME_BYTES + 1), text);
    }
    sprintf(full.text + used, "%s", name->count > 0 ? "]" : "");
    return full;
}
