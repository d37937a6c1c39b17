#include "cli/data_options.h"

bool data_options_check(const DataOptions *given, DataRequest *request, Error *error) {
    const char *stray = given->columns.count > 0   ? "--column"
                        : given->where.count > 0   ? "--where"
                        : given->missing.count > 0 ? "--missing"
                        : given->date              ? "--date"
                        : given->sum_by            ? "--sum-by"
                        : given->decimal           ? "--decimal"
                                                   : NULL;
    if (stray && !given->path)
        return FAIL(error, EBOC_BAD_INPUT, "%s needs --data", stray);
    int unit = given->sum_by ? text_index(sum_by_names, given->sum_by) : -1;
    if (given->sum_by && unit < 0)
        return FAIL(error, EBOC_BAD_INPUT, "--sum-by %s: expected day, week or month",
                    given->sum_by);
    if (given->decimal && strcmp(given->decimal, ".") != 0 && strcmp(given->decimal, ",") != 0)
        return FAIL(error, EBOC_BAD_INPUT, "--decimal %s: expected a point or a comma",
                    given->decimal);
    TableOptions options = {given->where.items,
                            given->missing.items,
                            given->where.count,
                            given->missing.count,
                            given->date,
                            (SumBy)(unit + 1),
                            .decimal = *(given->decimal ? given->decimal : "")};
    *request =
        (DataRequest){given->path, options, given->columns.count, given->columns.items, false};
    return true;
}
