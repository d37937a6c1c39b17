#include "table/order.h"

#include <stdlib.h>
#include <string.h>

/* The tallies of one digit fit in the fastest cache. */
enum { DIGIT_BITS = 11, DIGIT_VALUES = 1 << DIGIT_BITS };

bool order_is_ascending(const Ranked *items, int count) {
    for (int i = 1; i < count; i++)
        if (items[i].key < items[i - 1].key)
            return false;
    return true;
}

static int digit_of(Ranked item, int64_t lowest, int shift) {
    return (int)((uint64_t)(item.key - lowest) >> shift & (DIGIT_VALUES - 1));
}

/* A radix sort, from the last digit to the first. */
bool order_sort(Ranked *items, int count, Error *error) {
    if (count < 2 || order_is_ascending(items, count))
        return true;
    Ranked *spare = malloc((size_t)count * sizeof *spare);
    if (!spare)
        return error_no_memory(error);
    int64_t lowest = items->key, highest = items->key;
    for (int i = 1; i < count; i++) {
        lowest = items[i].key < lowest ? items[i].key : lowest;
        highest = items[i].key > highest ? items[i].key : highest;
    }
    for (int shift = 0; shift < 64 && (highest - lowest) >> shift; shift += DIGIT_BITS) {
        int starts[DIGIT_VALUES + 1] = {0};
        for (int i = 0; i < count; i++)
            starts[digit_of(items[i], lowest, shift) + 1]++;
        for (int digit = 0; digit < DIGIT_VALUES; digit++)
            starts[digit + 1] += starts[digit];
        for (int i = 0; i < count; i++)
            spare[starts[digit_of(items[i], lowest, shift)]++] = items[i];
        memcpy(items, spare, (size_t)count * sizeof *items);
    }
    free(spare);
    return true;
}
