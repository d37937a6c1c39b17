/* Text for people: messages, numbers and near misses. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stddef.h>

#include "base/error.h"

/* A part of a message. It starts as {0}, and ends in "..." if it overflows. */
typedef struct {
    char text[400];
    bool is_full;
} Phrase;

/* Appends an item, after a comma unless it is the first. */
void phrase_list(Phrase *phrase, const char *format, ...) PRINTF_LIKE(2, 3);

typedef struct {
    char text[32];
} NumberText;

/* The fewest digits, from 15 up, that read back as the same double. */
NumberText text_from_number(double value);

/* The length of the unsigned decimal number, such as 1.5e-3, that starts the text; 0 if none. */
size_t text_number_length(const char *text);

/* Whether the whole text is a finite decimal number. */
bool text_to_number(const char *text, double *value);

/* Finds the known word nearest to a mistyped one. Start with {word}, and offer each. */
typedef struct {
    const char *word, *best;
    int distance;
} Nearest;

void nearest_offer(Nearest *nearest, const char *candidate);

/* Whether the best could be what was meant: it is a slip or two away, or one starts the other. */
bool nearest_is_close(const Nearest *nearest);

/* The index of a word in a list that ends with NULL, or −1. */
int text_index(const char *const *words, const char *word);

#endif
