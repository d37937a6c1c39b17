#include "store/result_layout.h"

#include <stdio.h>

/* A block of records is held in memory while it is written or read. */
enum { BLOCK_BYTES = 2 << 20 };

int result_block_rows(const Study *study, const Layout *layout) {
    int rows = (int)(BLOCK_BYTES / sizeof(double) / layout->length);
    return larger_int(1, smaller_int(rows, study->replications));
}

MethodPath result_method_path(const Method *method, const char *rest) {
    MethodPath path;
    snprintf(path.text, sizeof path.text, "/methods/%s%s", method->name, rest);
    return path;
}
