/* The options that say how to read observations, which `solve` and `backtest` share. */
#ifndef CLI_DATA_OPTIONS_H
#define CLI_DATA_OPTIONS_H

#include "cli/options.h"
#include "input/data.h"

typedef struct {
    const char *date, *sum_by, *decimal;
    Words paths, columns, where, missing, ceilings, censored;
} DataOptions;

/* Entries of a list of options. */
#define DATA_OPTIONS(given)                                                                        \
    {"--data", .values = &(given).paths}, {"--column", .values = &(given).columns},                \
        {"--ceiling", .values = &(given).ceilings}, {"--censored", .values = &(given).censored},   \
        {"--where", .values = &(given).where}, {"--date", .value = &(given).date},                 \
        {"--sum-by", .value = &(given).sum_by}, {"--missing", .values = &(given).missing}, {       \
        "--decimal", .value = &(given).decimal                                                     \
    }

#define DATA_OPTIONS_HELP                                                                          \
    "                          may be repeated, for files that go on from each other; - is "       \
    "stdin\n"                                                                                      \
    "  --column NOISE=HEADER   the column of a noise, by its header or its number from 1\n"        \
    "  --ceiling COLUMN        the most that could be seen, such as the stock; or NOISE=COLUMN\n"  \
    "  --censored COLUMN       whether the row sold out; or NOISE=COLUMN\n"                        \
    "  --where COLUMN=VALUE    only such rows; may be repeated\n"                                  \
    "  --date COLUMN           the column of dates, if that is not plain to see\n"                 \
    "  --sum-by UNIT           add up the rows of each day, week or month\n"                       \
    "  --missing CODE          a value that marks a missing one; may be repeated\n"                \
    "  --decimal MARK          the decimal mark: . or ,\n"

/* Without --data, any of the others is an error. */
bool data_options_check(const DataOptions *given, DataRequest *request, Error *error);

#endif
