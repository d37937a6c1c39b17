#include "base/warning.h"

#include <stdarg.h>

#include "base/message.h"

const char *const warning_names[] = {[WARNING_SOLVER] = "solver",
                                     [WARNING_SCENARIOS] = "scenarios",
                                     [WARNING_PRIOR_RANGE] = "prior_range",
                                     [WARNING_FIT] = "fit",
                                     [WARNING_CYCLE] = "cycle",
                                     [WARNING_TREND] = "trend",
                                     [WARNING_AUTOCORRELATION] = "autocorrelation",
                                     [WARNING_REPEATED_DATES] = "repeated_dates",
                                     [WARNING_MISSING_CODE] = "missing_code",
                                     [WARNING_CENSORING] = "censoring"};

void warnings_add(Warnings *warnings, WarningKind kind, const char *format, ...) {
    if (warnings->count == MOST_WARNINGS)
        return;
    va_list arguments;
    va_start(arguments, format);
    message_format(warnings->items[warnings->count].message, sizeof warnings->items->message,
                   format, arguments);
    va_end(arguments);
    warnings->items[warnings->count++].kind = kind;
}

void warnings_append(Warnings *warnings, const Warnings *more) {
    for (int w = 0; w < more->count; w++)
        warnings_add(warnings, more->items[w].kind, "%s", more->items[w].message);
}
