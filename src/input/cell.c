#include "input/cell.h"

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
    for (;;) {
        memcpy(out, cell, run);
        out += run;
        cell += run;
        size_t mark = may_group && *cell ? grouping_length(cell, decimal_mark) : 0;
        if (mark == 0)
            break;
        cell += mark;
        run = strspn(cell, digits);
        if (run != 3)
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

static bool is_one_of(const char *cell, const char *const *words) {
    for (; *words; words++)
        if (cell_has_name(cell, *words))
            return true;
    return false;
}

bool cell_is_missing(const char *cell) {
    return is_one_of(cell, (const char *[]){"", "na", "n/a", "#n/a", "nan", "null", NULL});
}

bool cell_is_summary(const char *cell) {
    return is_one_of(cell, (const char *[]){"total", "total:", "totals", "grand total", "subtotal",
                                            "sum", "summe", "mean", "average", NULL});
}

/* Folds ASCII, and the capitals from U+00C0 to U+00DE, which follow the byte 0xC3. */
static int folded(const char *text, size_t at) {
    unsigned char c = (unsigned char)text[at];
    bool is_accented = at > 0 && (unsigned char)text[at - 1] == 0xC3 && c >= 0x80 && c <= 0x9E;
    return (c >= 'A' && c <= 'Z') || is_accented ? c + 32 : c == '_' ? ' ' : c;
}

bool cell_has_name(const char *cell, const char *name) {
    size_t at = 0;
    while (cell[at] && folded(cell, at) == folded(name, at))
        at++;
    return cell[at] == name[at];
}
