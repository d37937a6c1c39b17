/* Reads the expression language into Functions, and proves them convex as it goes. */
#ifndef MODEL_EXPRESSION_H
#define MODEL_EXPRESSION_H

#include "model/scope.h"

typedef enum {
    EXPRESSION_NUMBER,     /* of parameters and tables alone */
    EXPRESSION_AFFINE,     /* in the variables */
    EXPRESSION_CONVEX,     /* in the variables */
    EXPRESSION_FINAL,      /* the same, with no noise, in the states alone: those that stand for
                              functions */
    EXPRESSION_CONSTRAINT, /* a comparison, read as f ≤ 0 or f = 0. It ends where a loop begins */
    EXPRESSION_CEILING,    /* of any shape, in what is known before the noise */
} ExpressionKind;

typedef struct {
    Function *function; /* of a constraint that is indexed or varies, it may hold no variable */
    bool is_equality;
    int error_offset; /* the byte of the text that a failure points at */
} Expression;

/* A failure leaves the indices bound as they were at that place. */
bool expression_parse(const char *text, ExpressionKind kind, Scope *scope, Arena *arena,
                      Expression *expression, Error *error);

/* Whether an expression could refer to this name. */
bool expression_is_name(const char *name);

/* Whether these bytes are a word that no name may be. */
bool expression_is_function(const char *name, int length);

#endif
