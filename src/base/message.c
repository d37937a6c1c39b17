#include "base/message.h"

#include <stdio.h>
#include <string.h>

#include "base/plain_locale.h"
#include "base/utf8.h"

static bool spell_controls(char *text, size_t size) {
    char escape[sizeof "\\x1b"];
    size_t length = strlen(text), width = sizeof escape - 1;
    bool is_whole = true;
    for (size_t at = 0; at < length; at++) {
        size_t own = utf8_control_length(text + at);
        if (own == 0)
            continue;
        if (at + width >= size) {
            text[at] = '\0';
            return false;
        }
        snprintf(escape, sizeof escape, "\\x%02x", (unsigned char)text[at + own - 1]);
        length += width - own;
        if (length >= size) {
            length = size - 1;
            is_whole = false;
        }
        memmove(text + at + width, text + at + own, length - at - width);
        memcpy(text + at, escape, width);
        text[length] = '\0';
    }
    return is_whole;
}

bool message_format(char *text, size_t size, const char *format, va_list arguments) {
    locale_t hosts = plain_locale_enter();
    bool is_whole = (size_t)vsnprintf(text, size, format, arguments) < size;
    plain_locale_leave(hosts);
    is_whole &= spell_controls(text, size);
    utf8_mend(text);
    return is_whole;
}
