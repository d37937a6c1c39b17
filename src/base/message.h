/* The one way in which text for people is formatted. It quotes files, which may hold anything. */
#ifndef BASE_MESSAGE_H
#define BASE_MESSAGE_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

/* As vsnprintf in the C locale, but the text is one line of valid UTF-8, in which a control
 * character is spelt as \x1b. False if it was cut short. */
bool message_format(char *text, size_t size, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0), nonnull(3)));

#endif
