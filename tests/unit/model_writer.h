/* Writes the text of a random model. */
#ifndef TESTS_MODEL_WRITER_H
#define TESTS_MODEL_WRITER_H

#include "support.h"

typedef struct {
    Random *random;
    size_t length;
    char text[1 << 14];
} Writer;

void put(Writer *writer, const char *format, ...) PRINTF_LIKE(2, 3);
bool one_in(Writer *writer, int count);
double random_between(Random *random, double low, double high);

#endif
