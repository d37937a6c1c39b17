/* Text that is cut by a count of bytes may end within a character, and readers then refuse it. */
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include <stddef.h>

/* Makes the text valid UTF-8, and never longer. A broken character is dropped if it ends the text,
 * and elsewhere becomes '?'. */
void utf8_mend(char *text);

/* The bytes of the control character that starts the text, or 0. Its last byte is its code. */
size_t utf8_control_length(const char *text);

#endif
