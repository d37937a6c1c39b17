/* The tokens of an expression. */
#ifndef MODEL_SCANNER_H
#define MODEL_SCANNER_H

#include "model/scope.h"

typedef struct {
    const char *text;
    int at;
    Scope *scope;
    int error_offset; /* the byte that a failure points at */
    Error *error;
} Scanner;

/* Sets the error, and is false. */
#define SCANNER_REJECT(scanner, offset, ...)                                                       \
    (error_set((scanner)->error, EBOC_BAD_INPUT, __VA_ARGS__), (scanner)->error_offset = (offset), \
     false)

/* Of the name that starts the text; 0 if none does. */
int name_length(const char *text);

/* Skips white space, and returns where the next token starts. */
int scanner_next(Scanner *scanner);

/* These take the token, or the whole word, if it comes next. */
bool scanner_take(Scanner *scanner, const char *token);
bool scanner_take_word(Scanner *scanner, const char *word);

/* Fails, and says what was wanted. */
bool scanner_unexpected(Scanner *scanner, const char *wanted);

/* scope_spend, which points here if it fails. */
bool scanner_spend(Scanner *scanner, size_t bytes);
bool scanner_foresee(Scanner *scanner, double bytes);

#endif
