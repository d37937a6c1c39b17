#include "table/codes.h"

#include <math.h>

#include "table/cell.h"

/* A usual code is suspect if it is this many times the size of every other value. */
static const double FAR_FACTOR = 3;

/* Gridded data are filled with numbers of this size or more. */
static const double FILL_SIZE = 1e20;

static bool read_code(const char *text, double *value) {
    return cell_read_number(text, '.', value) || cell_read_number(text, ',', value);
}

/* As in "# missing values: -999.000". Only a usual code counts, for "missing values: 12" may be
 * a tally. */
static bool read_declaration(const char *line, size_t length, double *code) {
    static const char *const words[] = {"missing",   "nodata",     "no data",
                                        "fillvalue", "fill value", NULL};
    char note[200];
    if (length >= sizeof note)
        return false;
    memcpy(note, line, length);
    note[length] = '\0';
    char *number = note + strcspn(note, "0123456789"),
         *end = number + strspn(number, "0123456789.,");
    while (end > number && strchr(".,", end[-1]))
        end--;
    *end = '\0';
    number -= number > note && number[-1] == '-';
    return cell_has_word(note, words) && read_code(number, code) && codes_is_usual(*code);
}

bool codes_collect(const TableOptions *options, Arena *arena, Codes *codes, Error *error) {
    *codes = (Codes){.values = ARENA_NEW(arena, double, options->missing_count + 1)};
    if (!codes->values)
        return error_no_memory(error);
    for (int i = 0; i < options->missing_count; i++) {
        const char *text = options->missing[i];
        double *code = &codes->values[codes->count];
        bool has_decimal_comma = options->decimal == ',' && !strchr(text, '.');
        codes->count +=
            (has_decimal_comma && cell_read_number(text, ',', code)) || read_code(text, code);
    }
    return true;
}

void codes_heed_notes(Codes *codes, const char *text, const Sheet *sheet) {
    int top = (sheet->header.row ? sheet->header.row : sheet->first)->line;
    for (int line = 1; line < top && *text && !codes->declared_line; line++) {
        size_t length = strcspn(text, "\n");
        double code;
        if (read_declaration(text, length, &code) && codes_find(codes, code) < 0) {
            codes->values[codes->count++] = code;
            codes->declared_line = line;
            codes->declared_in = sheet->table.name;
        }
        text += length + (text[length] == '\n');
    }
}

int codes_find(const Codes *codes, double value) {
    for (int i = 0; i < codes->count; i++)
        if (codes->values[i] == value)
            return i;
    return -1;
}

bool codes_is_usual(double value) {
    static const double sizes[] = {99,      99.9,     99.99,   999,   999.9,   999.99,
                                   9999,    9999.9,   9999.99, 99999, 99999.9, 999999,
                                   9999999, 99999999, 32767,   32768};
    if (value > -99 && value < 999) /* 99 is too common a value */
        return false;
    for (int i = 0; i < COUNT_OF(sizes); i++)
        if (fabs(value) == sizes[i] || fabs(value) == (float)sizes[i]) /* stored in 32 bits */
            return true;
    return fabs(value) >= FILL_SIZE;
}

void codes_note(Suspicion *suspicion, double value, Place place) {
    if (!codes_is_usual(value)) {
        Interval others = suspicion->other_count++ ? suspicion->others : (Interval){value, value};
        suspicion->others = (Interval){smaller(others.low, value), larger(others.high, value)};
        return;
    }
    Suspect *suspect = &suspicion->suspects[value < 0];
    if (fabs(value) > fabs(suspect->value))
        *suspect = (Suspect){value, place, 0};
    suspect->count += value == suspect->value;
}

void codes_warn(const Codes *codes, const Suspicion *suspicion, const char *noise,
                Warnings *warnings) {
    if (suspicion->declared_count > 0) {
        NumberText code = text_from_number(codes->values[codes->count - 1]);
        warnings_add(warnings, WARNING_MISSING_CODE,
                     "%s: row %d says that %s marks a missing value, so %d cell%s of %s %s "
                     "skipped. --missing %s confirms it",
                     codes->declared_in, codes->declared_line, code.text, suspicion->declared_count,
                     suspicion->declared_count == 1 ? "" : "s", noise,
                     suspicion->declared_count == 1 ? "was" : "were", code.text);
    }
    Interval others = suspicion->others;
    for (int i = 0; i < COUNT_OF(suspicion->suspects) && suspicion->other_count > 0; i++) {
        Suspect suspect = suspicion->suspects[i];
        bool is_far = fabs(suspect.value) > FAR_FACTOR * larger(-others.low, others.high) ||
                      (suspect.value < 0 && others.low >= 0);
        if (suspect.count == 0 || !is_far)
            continue;
        NumberText code = text_from_number(suspect.value);
        warnings_add(warnings, WARNING_MISSING_CODE,
                     "%s: %s was read as a value of %s, in %d cell%s, but it is "
                     "a usual code for a missing one, and the others range from %g to %g. If it is "
                     "a code, give --missing %s",
                     table_describe(suspect.first, NULL).text, code.text, noise, suspect.count,
                     suspect.count == 1 ? "" : "s", others.low, others.high, code.text);
    }
}
