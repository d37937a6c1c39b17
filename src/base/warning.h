/* Something that a user should know about an answer, which stands all the same. */
#ifndef BASE_WARNING_H
#define BASE_WARNING_H

#include "base/error.h"

typedef enum {
    WARNING_SOLVER,
    WARNING_SCENARIOS,
    WARNING_PRIOR_RANGE,
    WARNING_FIT,
    WARNING_CYCLE,
    WARNING_TREND,
    WARNING_AUTOCORRELATION,
    WARNING_REPEATED_DATES,
    WARNING_MISSING_CODE,
    WARNING_CENSORING,
} WarningKind;

/* As `--json` spells them. */
extern const char *const warning_names[];

enum { MOST_WARNINGS = 32 };

/* Starts as {0}. */
typedef struct {
    int count;
    struct {
        WarningKind kind;
        char message[1536];
    } items[MOST_WARNINGS];
} Warnings;

/* Beyond the limit, it does nothing. */
void warnings_add(Warnings *warnings, WarningKind kind, const char *format, ...) PRINTF_LIKE(3, 4);
void warnings_append(Warnings *warnings, const Warnings *more);

#endif
