#include "table/request.h"

#include "table/cell.h"

const char *const sum_by_names[] = {"day", "week", "month", NULL};

bool request_is_missing(const Request *request, const char *cell) {
    for (int i = 0; i < request->options->missing_count; i++)
        if (cell_has_name(cell, request->options->missing[i]))
            return true;
    return cell_is_missing(cell);
}
