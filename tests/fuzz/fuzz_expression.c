/* Any text is refused at a place within it, or has the form that the solver relies on. */
#include <math.h>

#include "fuzz.h"
#include "model/expression.h"

enum { VARIABLES = 3, NOISES = 3 };

static const Symbol symbols[] = {
    {"p", SYMBOL_NUMBER, 0, {2.5, 2.5}},   {"x", SYMBOL_VARIABLE, 0, {0, 0}},
    {"y", SYMBOL_VARIABLE, 1, {0, 0}},     {"größe", SYMBOL_VARIABLE, 2, {0, 0}},
    {"d", SYMBOL_NOISE, 0, {0, INFINITY}}, {"e", SYMBOL_NOISE, 1, {-INFINITY, INFINITY}},
    {"r", SYMBOL_NOISE, 2, {0.5, 2}},
};
static const double noise[NOISES] = {3, -1.5, 0.75};

static void check_form(const Function *f) {
    bool seen[VARIABLES] = {0};
    for (const Term *term = f->terms; term; term = term->next) {
        require(!coefficient_is(term->coefficient, 0), "cancelled terms are dropped");
        if (term->kind == TERM_VARIABLE) {
            require(!seen[term->variable], "no variable stands twice");
            seen[term->variable] = true;
            continue;
        }
        /* Overflow can give NaN, which says nothing of the sign. */
        require(!(coefficient_value(term->coefficient, noise) < 0), "no curved term is negated");
        bool has_variable = false;
        for (const Function *argument = term->arguments; argument; argument = argument->next) {
            check_form(argument);
            has_variable |= argument->terms != NULL;
        }
        require(has_variable, "a curved term holds a variable");
    }
}

static void check_accepted(const Expression *expression, ExpressionKind kind) {
    const Function *f = expression->function;
    bool variables[VARIABLES] = {0}, noises[NOISES] = {0};
    check_form(f);
    function_mark(f, variables, noises);
    if (kind == EXPRESSION_NUMBER)
        require(isfinite(function_value(f, NULL, NULL)), "a number is finite");
    if (kind == EXPRESSION_AFFINE || expression->is_equality)
        require(!function_first_curved(f), "dynamics and equalities are affine");
    if (kind == EXPRESSION_CONSTRAINT)
        require(f->terms && !memchr(noises, true, NOISES), "a constraint has variables, no noise");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    require(text, "there is memory");
    for (ExpressionKind kind = EXPRESSION_NUMBER; kind <= EXPRESSION_CONSTRAINT; kind++) {
        Scope scope = {symbols, kind == EXPRESSION_NUMBER ? 1 : COUNT_OF(symbols)};
        Arena arena = {0};
        Expression expression;
        Error error = {0};
        if (expression_parse(text, kind, scope, &arena, &expression, &error))
            check_accepted(&expression, kind);
        else
            require(error.status == EBOC_BAD_INPUT &&
                        (size_t)expression.error_offset <= strlen(text),
                    "a refusal has a cause and a place");
        arena_free(&arena);
    }
    free(text);
    return 0;
}
