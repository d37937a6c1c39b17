#include "api/text_work.h"

#include <stdlib.h>

#include "base/plain_locale.h"

bool text_work(bool (*work)(void *context, FILE *stream, Error *error), void *context, char **text,
               Error *error) {
    locale_t hosts = plain_locale_enter();
    if (!hosts)
        return error_no_memory(error);
    char *written = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&written, &size);
    bool ok = stream ? work(context, stream, error) : error_no_memory(error);
    plain_locale_leave(hosts);
    if (stream) {
        bool is_whole = !ferror(stream);
        is_whole &= fclose(stream) == 0;
        ok = ok && (is_whole || error_no_memory(error));
    }
    free(ok ? *text : written);
    if (ok)
        *text = written;
    return ok;
}
