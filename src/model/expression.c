/* By recursive descent:
 *
 *     comparison = sum ("<=" | ">=" | "==") sum
 *     sum        = product {("+" | "-") product}
 *     product    = factor {("*" | "/") factor}
 *     factor     = {"+" | "-"} (number | name | name "(" sum {"," sum} ")" | "(" sum ")")
 *
 * A rule returns NULL when it fails. If it has not said why, memory ran out. */
#include "model/expression.h"

#include <math.h>
#include <stdlib.h>

#include "base/limits.h"
#include "base/text.h"

typedef struct {
    const char *text;
    int at, depth;
    ExpressionKind kind;
    Scope scope;
    Arena *arena;
    int error_offset;
    Error *error;
} Parser;

typedef enum { CALL_MAX, CALL_ABS, CALL_POS, CALL_SQUARE } Call;
static const char *const call_names[] = {"max", "abs", "pos", "square", NULL};

static Function *point_at(Parser *parser, int offset) {
    parser->error_offset = offset;
    return NULL;
}

#define REJECT(parser, offset, ...)                                                                \
    (error_set((parser)->error, EBOC_BAD_INPUT, __VA_ARGS__), point_at(parser, offset))

/* Bytes beyond ASCII count as letters, so that names can be in any language. */
static int name_length(const char *text) {
    int length = 0;
    for (;; length++) {
        unsigned char c = (unsigned char)text[length];
        bool letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c >= 0x80;
        if (!letter && !(length > 0 && c >= '0' && c <= '9'))
            return length;
    }
}

bool expression_is_name(const char *name) {
    return *name && name[name_length(name)] == '\0' && text_index(call_names, name) < 0;
}

static int next_token(Parser *parser) {
    parser->at += (int)strspn(parser->text + parser->at, " \t\r\n");
    return parser->at;
}

static bool take(Parser *parser, const char *token) {
    if (strncmp(parser->text + next_token(parser), token, strlen(token)) != 0)
        return false;
    parser->at += (int)strlen(token);
    return true;
}

static Function *unexpected(Parser *parser, const char *wanted) {
    int at = next_token(parser);
    const char *rest = parser->text + at;
    if (*rest == '\0')
        return REJECT(parser, at, "expected %s, but the expression ends", wanted);
    if (*rest == '^' || (*rest == '*' && at > 0 && rest[-1] == '*'))
        return REJECT(parser, at, "there is no power operator; write square(...)");
    return REJECT(parser, at, "expected %s, but found '%.*s'", wanted,
                  larger_int(1, name_length(rest)), rest);
}

static Function *number(Parser *parser, double value) {
    return function_constant(parser->arena, coefficient_number(parser->arena, value));
}

static bool is_sound(const Coefficient *coefficient) {
    return coefficient->size <= MAX_COEFFICIENT_SIZE && coefficient->range.low < INFINITY &&
           coefficient->range.high > -INFINITY;
}

/* Refuses the result of the operation at `offset` if it overflowed or grew too long. */
static Function *checked(Parser *parser, Function *f, int offset) {
    if (!f)
        return NULL;
    const Coefficient *last = f->constant;
    for (const Term *term = f->terms; term && is_sound(last); term = term->next)
        last = term->coefficient;
    if (last->size > MAX_COEFFICIENT_SIZE)
        return REJECT(parser, offset, "a coefficient takes more than %d operations on the noise",
                      MAX_COEFFICIENT_SIZE);
    return is_sound(last) ? f : REJECT(parser, offset, "the number is too large");
}

static Function *require_convex(Parser *parser, Function *f, const char *what) {
    const Term *term = f ? function_first_concave(f) : NULL;
    if (!term)
        return f;
    return REJECT(parser, term->offset, "%s is not convex: this term is convex, but %s", what,
                  term->coefficient->range.high <= 0
                      ? "it is subtracted or has a negative factor"
                      : "its factor depends on a noise that can make it negative");
}

static Function *require_affine(Parser *parser, Function *f, const char *what) {
    const Term *term = f ? function_first_curved(f) : NULL;
    if (!term)
        return f;
    return REJECT(parser, term->offset,
                  "%s must be affine in the states and controls, and this term is not", what);
}

static Function *curved(Parser *parser, TermKind kind, Function *arguments, int offset) {
    return function_term(parser->arena,
                         (Term){.kind = kind, .arguments = arguments, .offset = offset});
}

static Function *of_noise(Parser *parser, CoefficientKind kind, const Function *a,
                          const Function *b) {
    return function_constant(parser->arena,
                             coefficient_combine(parser->arena, kind, a->constant, b->constant));
}

static Function *maximum(Parser *parser, Function *arguments, int offset) {
    bool has_variables = false;
    for (Function *argument = arguments; argument; argument = argument->next) {
        if (!require_convex(parser, argument, "an argument of max or pos"))
            return NULL;
        has_variables |= argument->terms != NULL;
    }
    if (has_variables)
        return curved(parser, TERM_MAX, arguments, offset);
    Function *highest = arguments;
    for (const Function *other = arguments->next; other && highest; other = other->next)
        highest = of_noise(parser, COEFFICIENT_MAX, highest, other);
    return highest;
}

/* |f| = max(f, −f, 0). The 0 makes its sign plain to function_is_nonnegative. */
static Function *absolute(Parser *parser, Function *f, int offset) {
    if (!f->terms)
        return of_noise(parser, COEFFICIENT_ABS, f, f);
    if (!require_affine(parser, f, "for convexity, the argument of abs"))
        return NULL;
    f->next = function_negate(parser->arena, function_copy_affine(parser->arena, f));
    if (!f->next)
        return NULL;
    f->next->next = number(parser, 0);
    return curved(parser, TERM_MAX, f, offset);
}

static Function *square(Parser *parser, Function *f, int offset) {
    if (!f->terms)
        return of_noise(parser, COEFFICIENT_SQUARE, f, f);
    if (function_first_curved(f) && !function_is_nonnegative(f))
        return REJECT(parser, offset,
                      "this square may not be convex: its argument must be affine, or convex and "
                      "never negative, as pos(...) is");
    return curved(parser, TERM_SQUARE, f, offset);
}

static Function *parse_sum(Parser *parser);

static Function *parse_call(Parser *parser, Call call, int offset) {
    Function *first = NULL, **link = &first;
    do {
        *link = parse_sum(parser);
        if (!*link)
            return NULL;
        link = &(*link)->next;
    } while (take(parser, ","));
    if (!take(parser, ")"))
        return unexpected(parser, "an operator, ',' or ')'");
    if (call == CALL_MAX && !first->next)
        return REJECT(parser, offset, "max takes two arguments or more");
    if (call != CALL_MAX && first->next)
        return REJECT(parser, offset, "%s takes one argument", call_names[call]);
    if (call == CALL_ABS)
        return absolute(parser, first, offset);
    if (call == CALL_SQUARE)
        return square(parser, first, offset);
    if (call == CALL_POS)
        first->next = number(parser, 0);
    return maximum(parser, first, offset);
}

static Function *use_symbol(Parser *parser, const Symbol *symbol, int offset) {
    if (symbol->kind == SYMBOL_NUMBER)
        return number(parser, symbol->range.low);
    if (symbol->kind == SYMBOL_VARIABLE)
        return function_term(parser->arena, (Term){.variable = symbol->index, .offset = offset});
    if (parser->kind == EXPRESSION_CONSTRAINT)
        return REJECT(parser, offset,
                      "a constraint cannot hold the noise '%s': the control is chosen before the "
                      "noise is seen",
                      symbol->name);
    return function_constant(parser->arena,
                             coefficient_noise(parser->arena, symbol->index, symbol->range));
}

static Function *parse_name(Parser *parser, int length) {
    int offset = parser->at;
    const char *name = arena_format(parser->arena, "%.*s", length, parser->text + offset);
    if (!name)
        return NULL;
    parser->at += length;
    if (take(parser, "(")) {
        int call = text_index(call_names, name);
        if (call >= 0)
            return parse_call(parser, (Call)call, offset);
        return REJECT(parser, offset, "unknown function '%s'; there are max, abs, pos and square%s",
                      name, strcmp(name, "min") == 0 ? ", and min(a, b) is -max(-a, -b)" : "");
    }
    for (int i = 0; i < parser->scope.count; i++)
        if (strcmp(parser->scope.symbols[i].name, name) == 0)
            return use_symbol(parser, &parser->scope.symbols[i], offset);
    Nearest nearest = {.word = name};
    for (int i = 0; i < parser->scope.count; i++)
        nearest_offer(&nearest, parser->scope.symbols[i].name);
    if (!nearest.best || parser->kind == EXPRESSION_NUMBER)
        return REJECT(parser, offset, "'%s' is neither a number nor a parameter", name);
    return REJECT(parser, offset, "unknown name '%s'; did you mean '%s'?", name, nearest.best);
}

static Function *parse_unsigned(Parser *parser) {
    const char *rest = parser->text + next_token(parser);
    int digits = (int)text_number_length(rest);
    if (digits > 0) {
        parser->at += digits;
        return number(parser, strtod(rest, NULL));
    }
    if (name_length(rest) > 0)
        return parse_name(parser, name_length(rest));
    if (!take(parser, "("))
        return unexpected(parser, "a number, a name or '('");
    Function *inner = parse_sum(parser);
    return !inner || take(parser, ")") ? inner : unexpected(parser, "an operator or ')'");
}

static Function *parse_factor(Parser *parser) {
    bool negative = false;
    for (bool minus; (minus = take(parser, "-")) || take(parser, "+");)
        negative ^= minus;
    int offset = next_token(parser);
    Function *f = checked(parser, parse_unsigned(parser), offset);
    return negative ? function_negate(parser->arena, f) : f;
}

static Function *multiply(Parser *parser, Function *a, Function *b, int offset) {
    if (a->terms && b->terms)
        return REJECT(parser, offset,
                      "both sides of this product hold a state or a control, so it is not known "
                      "to be convex; for x * x write square(x)");
    return a->terms ? function_scale(parser->arena, a, COEFFICIENT_PRODUCT, b->constant)
                    : function_scale(parser->arena, b, COEFFICIENT_PRODUCT, a->constant);
}

static Function *divide(Parser *parser, Function *a, const Function *b, int offset) {
    if (b->terms)
        return REJECT(parser, offset, "division by a state or a control is not convex");
    if (b->constant->range.low <= 0 && b->constant->range.high >= 0)
        return REJECT(parser, offset, "the divisor %s zero",
                      b->constant->kind == COEFFICIENT_NUMBER ? "is" : "can be");
    return function_scale(parser->arena, a, COEFFICIENT_QUOTIENT, b->constant);
}

/* The factor that holds the variables waits for the others, so its terms are scaled only once. */
static Function *parse_product(Parser *parser) {
    Function *product = parse_factor(parser), *variable = NULL;
    int offset = next_token(parser);
    for (bool times; product && ((times = take(parser, "*")) || take(parser, "/"));) {
        offset = parser->at - 1;
        if (product->terms) {
            variable = product;
            product = number(parser, 1);
        }
        Function *factor = parse_factor(parser);
        if (!factor || !product)
            return NULL;
        if (times && variable && factor->terms)
            return multiply(parser, variable, factor, offset);
        product = times ? multiply(parser, product, factor, offset)
                        : divide(parser, product, factor, offset);
        product = checked(parser, product, offset);
    }
    return product && variable
               ? checked(parser, multiply(parser, variable, product, offset), offset)
               : product;
}

static Function *parse_sum(Parser *parser) {
    if (parser->depth++ > MAX_NESTING)
        return REJECT(parser, parser->at, "parentheses nest more than %d deep", MAX_NESTING);
    Function *sum = parse_product(parser);
    for (bool plus; sum && ((plus = take(parser, "+")) || take(parser, "-"));) {
        int offset = parser->at - 1;
        Function *addend = parse_product(parser);
        addend = plus ? addend : function_negate(parser->arena, addend);
        sum = checked(parser, function_add(parser->arena, sum, addend), offset);
    }
    parser->depth--;
    return sum;
}

static Function *parse_comparison(Parser *parser, bool *is_equality) {
    Function *left = parse_sum(parser);
    if (!left)
        return NULL;
    int offset = next_token(parser);
    bool at_least = take(parser, ">=");
    *is_equality = !at_least && take(parser, "==");
    if (!at_least && !*is_equality && !take(parser, "<="))
        return unexpected(parser, "'<=', '>=' or '=='");
    Function *right = parse_sum(parser);
    if (!right)
        return NULL;
    Function *lesser = at_least ? right : left, *greater = at_least ? left : right;
    Function *f = function_add(parser->arena, lesser, function_negate(parser->arena, greater));
    if (f && !f->terms)
        return REJECT(parser, offset, "the constraint holds no state or control");
    f = checked(parser, f, offset);
    return *is_equality ? require_affine(parser, f, "an equality")
                        : require_convex(parser, f, "the lesser side minus the greater");
}

static Function *parse_whole(Parser *parser, bool *is_equality) {
    if (strlen(parser->text) > MAX_EXPRESSION_BYTES)
        return REJECT(parser, 0, "the expression is longer than %d bytes", MAX_EXPRESSION_BYTES);
    Function *f = parser->kind == EXPRESSION_CONSTRAINT ? parse_comparison(parser, is_equality)
                                                        : parse_sum(parser);
    const char *rest = parser->text + next_token(parser);
    if (f && parser->kind == EXPRESSION_CONSTRAINT && *rest && strchr("<>=", *rest))
        return REJECT(parser, parser->at, "a constraint has one comparison; write two constraints");
    if (f && *rest)
        return unexpected(parser, "'+', '-', '*' or '/'");
    return parser->kind == EXPRESSION_AFFINE ? require_affine(parser, f, "the next state")
                                             : require_convex(parser, f, "the cost");
}

bool expression_parse(const char *text, ExpressionKind kind, Scope scope, Arena *arena,
                      Expression *expression, Error *error) {
    Parser parser = {.text = text, .kind = kind, .scope = scope, .arena = arena, .error = error};
    *expression = (Expression){0};
    expression->function = parse_whole(&parser, &expression->is_equality);
    expression->error_offset = parser.error_offset;
    return arena->failed ? error_no_memory(error) : expression->function != NULL;
}
