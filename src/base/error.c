#include "base/error.h"

#include <stdarg.h>
#include <string.h>

#include "base/message.h"

void error_set(Error *error, eboc_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    message_format(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = status;
}

void error_prefix(Error *error, const char *format, ...) {
    char context[sizeof error->message], cause[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    message_format(context, sizeof context, format, arguments);
    va_end(arguments);
    memcpy(cause, error->message, sizeof cause);
    error_set(error, error->status, "%s: %s", context, cause);
}

const char *error_status_text(eboc_status status) {
#define STATUS_TEXT(code, text) text,
    static const char *const texts[] = {EBOC_STATUS_LIST(STATUS_TEXT)};
#undef STATUS_TEXT
    return (unsigned)status < sizeof texts / sizeof *texts ? texts[status] : "unknown status";
}
