/* Reads the expression language into Functions, and proves them convex as it goes. */
#ifndef MODEL_EXPRESSION_H
#define MODEL_EXPRESSION_H

#include "model/function.h"

typedef enum { SYMBOL_NUMBER, SYMBOL_VARIABLE, SYMBOL_NOISE } SymbolKind;

typedef struct {
    const char *name;
    SymbolKind kind;
    int index;      /* of a variable or a noise */
    Interval range; /* a noise's support; a number's value at both ends */
} Symbol;

typedef struct {
    const Symbol *symbols;
    int count;
} Scope;

typedef enum {
    EXPRESSION_NUMBER,     /* in a scope of parameters alone */
    EXPRESSION_AFFINE,     /* in the states and controls */
    EXPRESSION_CONVEX,     /* in the states and controls */
    EXPRESSION_CONSTRAINT, /* a comparison with no noise, read as f ≤ 0 or f = 0 */
} ExpressionKind;

typedef struct {
    Function *function;
    bool is_equality;
    int error_offset; /* the byte of the text that a failure points at */
} Expression;

bool expression_parse(const char *text, ExpressionKind kind, Scope scope, Arena *arena,
                      Expression *expression, Error *error);

/* Whether an expression could refer to this name. */
bool expression_is_name(const char *name);

#endif
