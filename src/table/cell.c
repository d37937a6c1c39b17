#include "table/cell.h"

#include <string.h>

#include "base/numeric.h"
#include "base/text.h"

/* The length of the grouping mark that starts the text, or 0. */
static size_t grouping_length(const char *text, char decimal_mark) {
    static const char *const marks[] = {" ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"};
    if (*text == (decimal_mark == '.' ? ',' : '.'))
        return 1;
    for (int i = 0; i < COUNT_OF(marks); i++)
        if (strncmp(text, marks[i], strlen(marks[i])) == 0)
            return strlen(marks[i]);
    return 0;
}

bool cell_read_number(const char *cell, char decimal_mark, double *value) {
    static const char digits[] = "0123456789", minus_sign[] = "\u2212";
    char plain[128], *out = plain;
    if (strlen(cell) >= sizeof plain)
        return false;
    if (strncmp(cell, minus_sign, strlen(minus_sign)) == 0) {
        *out++ = '-';
        cell += strlen(minus_sign);
    } else if (*cell == '-' || *cell == '+') {
        *out++ = *cell++;
    }
    size_t run = strspn(cell, digits);
    bool may_group = run >= 1 && run <= 3 && *cell != '0';
    for (const char *first_mark = cell + run;;) {
        memcpy(out, cell, run);
        out += run;
        cell += run;
        size_t mark = may_group && *cell ? grouping_length(cell, decimal_mark) : 0;
        if (mark == 0)
            break;
        cell += mark;
        run = strspn(cell, digits);
        if (run != 3 || strncmp(cell - mark, first_mark, mark) != 0)
            return false;
    }
    if (*cell == '.' && decimal_mark != '.')
        return false;
    memcpy(out, cell, strlen(cell) + 1);
    if (*out == decimal_mark)
        *out = '.';
    return text_to_number(plain, value);
}

bool cell_is_number(const char *cell) {
    double value;
    return cell_read_number(cell, '.', &value) || cell_read_number(cell, ',', &value);
}

bool cell_is_one_of(const char *cell, const char *const *words) {
    for (; *words; words++)
        if (cell_has_name(cell, *words))
            return true;
    return false;
}

/* Most cells do, and need be compared with no word. */
static bool starts_with_digit(const char *cell) {
    return *cell >= '0' && *cell <= '9';
}

bool cell_is_missing(const char *cell) {
    return !starts_with_digit(cell) &&
           cell_is_one_of(cell, (const char *[]){"", "na", "n/a", "#n/a", "nan", "null", NULL});
}

bool cell_resembles_value(const char *cell) {
    bool is_wide_digit = strncmp(cell, "\uFF10", 2) == 0 && (cell[2] & 0xF0) == 0x90;
    bool is_sheet_error = cell[0] == '#' && strchr("#!?", cell[strlen(cell) - 1]) && cell[1];
    return (*cell && strchr("0123456789+-$<>~", *cell)) || is_wide_digit || is_sheet_error ||
           cell_is_one_of(cell, (const char *[]){"inf", "infinity", "?", ".", NULL});
}

bool cell_is_summary(const char *cell) {
    return !starts_with_digit(cell) &&
           cell_is_one_of(cell, (const char *[]){"total", "total:", "totals", "totale", "totaal",
                                                 "grand total", "subtotal", "sum", "summe", "somme",
                                                 "suma", "gesamt", "mean", "average", NULL});
}

/* Folds the Latin, Greek and Cyrillic capitals. towlower would depend on the caller's locale. */
static int folded(int c) {
    static const struct {
        int first, last, step, shift;
    } capitals[] = {
        {'A', 'Z', 1, 32},     {0xC0, 0xDE, 1, 32},   {0x100, 0x136, 2, 1},
        {0x139, 0x147, 2, 1},  {0x14A, 0x176, 2, 1},  {0x179, 0x17D, 2, 1},
        {0x391, 0x3A9, 1, 32}, {0x400, 0x40F, 1, 80}, {0x410, 0x42F, 1, 32},
    };
    for (int i = 0; i < COUNT_OF(capitals) && c >= capitals[i].first; i++)
        if (c <= capitals[i].last && (c - capitals[i].first) % capitals[i].step == 0)
            return c + capitals[i].shift;
    return c == '_' || c == 0xA0 ? ' ' : c;
}

/* Takes a character of one or two bytes, or a full-width letter as its plain one. The bytes of
 * other long ones are taken singly, negated. */
static int take_character(const char **text) {
    enum { FULL_WIDTH_SHIFT = 0xFEE0 };
    const unsigned char *bytes = (const unsigned char *)*text;
    if (bytes[0] == 0xEF && (bytes[1] & 0xFE) == 0xBC && (bytes[2] & 0xC0) == 0x80) {
        int wide = 0xF000 | (bytes[1] & 0x3F) << 6 | (bytes[2] & 0x3F);
        if (wide - FULL_WIDTH_SHIFT <= '~') {
            *text += 3;
            return wide - FULL_WIDTH_SHIFT;
        }
    }
    int c = (unsigned char)*(*text)++;
    if ((c & 0xE0) == 0xC0 && (**text & 0xC0) == 0x80)
        return (c & 0x1F) << 6 | (*(*text)++ & 0x3F);
    return c < 0x80 ? c : -c;
}

/* The rest of the cell, or NULL if it does not start so. */
static const char *after(const char *cell, const char *start) {
    while (*cell && *start)
        if (folded(take_character(&cell)) != folded(take_character(&start)))
            return NULL;
    return *start ? NULL : cell;
}

bool cell_has_name(const char *cell, const char *name) {
    const char *rest = after(cell, name);
    return rest && !*rest;
}

bool cell_has_label(const char *cell, const char *label) {
    const char *rest = after(cell, label);
    return rest && (!*rest || (*label && strcmp(rest, ".") == 0));
}

bool cell_starts_with(const char *cell, const char *start) {
    return after(cell, start) != NULL;
}

static bool is_letter(char c) {
    return (c | 32) >= 'a' && (c | 32) <= 'z';
}

bool cell_has_word(const char *cell, const char *const *words) {
    for (const char *at = cell; *at; at++) {
        bool is_hump = at > cell && at[-1] >= 'a' && *at >= 'A' && *at <= 'Z'; /* "OrderDate" */
        if (at > cell && is_letter(at[-1]) && !is_hump)
            continue;
        for (const char *const *word = words; *word; word++) {
            const char *rest = after(at, *word);
            if (rest && !is_letter(*rest))
                return true;
        }
    }
    return false;
}

int cell_position(const char *cell, int most) {
    double number;
    bool fits = text_to_number(cell, &number) && number >= 1 && number <= most;
    return fits && number == (int)number ? (int)number - 1 : -1;
}
