#include "cli/data_options.h"

bool data_options_check(const DataOptions *given, DataRequest *request, Error *error) {
    const char *stray = given->columns.count > 0    ? "--column"
                        : given->where.count > 0    ? "--where"
                        : given->missing.count > 0  ? "--missing"
                        : given->ceilings.count > 0 ? "--ceiling"
                        : given->censored.count > 0 ? "--censored"
                        : given->date               ? "--date"
                        : given->sum_by             ? "--sum-by"
                        : given->decimal            ? "--decimal"
                                                    : NULL;
    if (stray && given->paths.count == 0)
        return FAIL(error, EBOC_BAD_INPUT, "%s needs --data", stray);
    int inputs = 0;
    for (int i = 0; i < given->paths.count; i++)
        inputs += strcmp(given->paths.items[i], "-") == 0;
    if (inputs > 1)
        return FAIL(error, EBOC_BAD_INPUT, "--data - is given twice, but can be read only once");
    *request = (DataRequest){.paths = given->paths.items,
                             .path_count = given->paths.count,
                             .input = stdin,
                             .options = {.where = given->where.items,
                                         .missing = given->missing.items,
                                         .where_count = given->where.count,
                                         .missing_count = given->missing.count,
                                         .date = given->date},
                             .column_count = given->columns.count,
                             .columns = given->columns.items,
                             .ceiling_count = given->ceilings.count,
                             .ceilings = given->ceilings.items,
                             .censored_count = given->censored.count,
                             .censored = given->censored.items};
    return data_request_spell(request, given->sum_by, given->decimal, error);
}
