#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/message.h"
#include "base/numeric.h"
#include "base/plain_locale.h"
#include "base/utf8.h"

void phrase_list(Phrase *phrase, const char *format, ...) {
    if (phrase->is_full)
        return;
    size_t size = sizeof phrase->text, used = strlen(phrase->text);
    if (used > 0)
        used += (size_t)snprintf(phrase->text + used, size - used, ", ");
    va_list arguments;
    va_start(arguments, format);
    phrase->is_full =
        used >= size || !message_format(phrase->text + used, size - used, format, arguments);
    va_end(arguments);
    if (!phrase->is_full)
        return;
    phrase->text[size - sizeof "..."] = '\0';
    utf8_mend(phrase->text);
    memcpy(phrase->text + strlen(phrase->text), "...", sizeof "...");
}

NumberText text_from_number(double value) {
    NumberText number;
    locale_t hosts = plain_locale_enter();
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        if (strtod(number.text, NULL) == value)
            break;
    }
    plain_locale_leave(hosts);
    return number;
}

size_t text_number_length(const char *text) {
    static const char digits[] = "0123456789";
    size_t length = strspn(text, digits), figures = length;
    if (text[length] == '.') {
        figures += strspn(text + length + 1, digits);
        length = figures + 1;
    }
    if (figures == 0)
        return 0;
    if (text[length] == 'e' || text[length] == 'E') {
        size_t start = length + 1 + (text[length + 1] == '+' || text[length + 1] == '-');
        size_t exponent = strspn(text + start, digits);
        if (exponent > 0)
            length = start + exponent;
    }
    return length;
}

bool text_to_number(const char *text, double *value) {
    const char *digits = text + (*text == '+' || *text == '-');
    size_t length = text_number_length(digits);
    if (length == 0 || digits[length] != '\0')
        return false;
    *value = strtod(text, NULL);
    return isfinite(*value);
}

/* Levenshtein's distance between the first 64 bytes of each, blind to letter case. */
static int edit_distance(const char *a, const char *b) {
    enum { LONGEST = 64 };
    int rows = (int)strnlen(a, LONGEST), columns = (int)strnlen(b, LONGEST);
    int row[LONGEST + 1];
    for (int j = 0; j <= LONGEST; j++)
        row[j] = j;
    for (int i = 1; i <= rows; i++) {
        int diagonal = row[0];
        row[0] = i;
        for (int j = 1; j <= columns; j++) {
            bool differ = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            int best = smaller_int(diagonal + differ, smaller_int(row[j], row[j - 1]) + 1);
            diagonal = row[j];
            row[j] = best;
        }
    }
    return row[columns];
}

void nearest_offer(Nearest *nearest, const char *candidate) {
    int distance = edit_distance(nearest->word, candidate);
    if (!nearest->best || distance < nearest->distance) {
        nearest->best = candidate;
        nearest->distance = distance;
    }
}

bool nearest_is_close(const Nearest *nearest) {
    enum { SWAP = 2, LETTERS_FOR_A_SLIP = 3 };
    if (!nearest->best)
        return false;
    int typed = (int)strlen(nearest->word), known = (int)strlen(nearest->best);
    return nearest->distance <= larger_int(SWAP, typed / LETTERS_FOR_A_SLIP) ||
           strncmp(nearest->word, nearest->best, (size_t)smaller_int(typed, known)) == 0;
}

int text_index(const char *const *words, const char *word) {
    for (int i = 0; words[i]; i++)
        if (strcmp(words[i], word) == 0)
            return i;
    return -1;
}
