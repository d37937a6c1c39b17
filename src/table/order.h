/* A stable sort that takes time in proportion to the count. */
#ifndef TABLE_ORDER_H
#define TABLE_ORDER_H

#include <stdint.h>

#include "base/error.h"

typedef struct {
    int64_t key;
    int index;
} Ranked;

bool order_is_ascending(const Ranked *items, int count);
bool order_sort(Ranked *items, int count, Error *error);

#endif
