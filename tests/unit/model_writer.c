#include "model_writer.h"

#include <stdio.h>

double random_between(Random *random, double low, double high) {
    return low + (high - low) * random_uniform(random);
}

void put(Writer *writer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t room = sizeof writer->text - writer->length;
    writer->length += (size_t)vsnprintf(writer->text + writer->length, room, format, arguments);
    va_end(arguments);
    assert_true(writer->length < sizeof writer->text);
}

bool one_in(Writer *writer, int count) {
    return random_below(writer->random, count) == 0;
}
