#include "base/utf8.h"

#include <stdbool.h>
#include <string.h>

/* Of the character that starts with this byte; 0 if none does. */
static size_t full_length(unsigned char lead) {
    if (lead < 0x80)
        return 1;
    if (lead < 0xC2 || lead > 0xF4)
        return 0;
    return lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
}

/* The second byte's range rules out overlong forms, surrogates and what lies beyond Unicode. */
static bool continues(const unsigned char *character, size_t at) {
    unsigned char lead = at == 1 ? character[0] : 0;
    int low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    int high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    return character[at] >= low && character[at] <= high;
}

void utf8_mend(char *text) {
    char *end = text;
    for (const unsigned char *next = (const unsigned char *)text; *next;) {
        size_t wanted = full_length(*next), found = 1;
        while (found < wanted && continues(next, found))
            found++;
        if (found == wanted) {
            memmove(end, next, found);
            end += found;
        } else if (next[found] != '\0') {
            *end++ = '?';
        }
        next += found;
    }
    *end = '\0';
}

size_t utf8_control_length(const char *text) {
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] == 0xC2)
        return bytes[1] >= 0x80 && bytes[1] < 0xA0 ? 2 : 0;
    return (bytes[0] > 0 && bytes[0] < ' ') || bytes[0] == 0x7F;
}
