#include "base/plain_locale.h"

locale_t plain_locale_enter(void) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : plain;
}

void plain_locale_leave(locale_t hosts) {
    if (hosts)
        freelocale(uselocale(hosts));
}
