/* A host's locale may write 0,5 for a half. eboc reads and writes 0.5 in all of them. */
#ifndef BASE_PLAIN_LOCALE_H
#define BASE_PLAIN_LOCALE_H

#include <locale.h>

/* Puts the calling thread in the C locale, and returns what plain_locale_leave takes to undo that.
 * It is 0, and nothing has changed, if there is no memory. */
locale_t plain_locale_enter(void);
void plain_locale_leave(locale_t hosts);

#endif
