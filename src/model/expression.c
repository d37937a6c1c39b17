/* By recursive descent:
 *
 *     comparison = sum ("<=" | ">=" | "==") sum
 *     sum        = product {("+" | "-") product}
 *     product    = factor {("*" | "/") factor}
 *     factor     = {"+" | "-"} (number | name [subscripts] | index "." column | call | "(" sum ")")
 *     call       = name "(" sum {"," sum} ")" | "sum" "(" sum loop ")"
 *
 * indices.h has the subscripts and the loops. A loop's body is simply read again for each row.
 *
 * A rule returns NULL when it fails. If it has not said why, memory ran out. */
#include "model/expression.h"

#include <math.h>
#include <stdlib.h>

#include "model/indices.h"

typedef struct {
    Scanner in;
    int depth;
    ExpressionKind kind;
    Arena *arena;
    const char *noise;  /* the first that has been used */
    const char *lagged; /* the latest noise with a lag */
    int noise_offset;
} Parser;

typedef enum { CALL_MAX, CALL_ABS, CALL_POS, CALL_SQUARE } Call;
static const char *const call_names[] = {"max", "abs", "pos", "square", NULL};

static Function *nothing(bool failure UNUSED) {
    return NULL;
}

#define REJECT(parser, ...) nothing(SCANNER_REJECT(&(parser)->in, __VA_ARGS__))

static int find_call(const char *name, int length) {
    for (int call = 0; call_names[call]; call++)
        if (name_length(call_names[call]) == length &&
            strncmp(name, call_names[call], (size_t)length) == 0)
            return call;
    return -1;
}

bool expression_is_function(const char *name, int length) {
    return find_call(name, length) >= 0;
}

bool expression_is_name(const char *name) {
    return *name && name[name_length(name)] == '\0' && text_index(call_names, name) < 0;
}

static int next_token(Parser *parser) {
    return scanner_next(&parser->in);
}

static bool take(Parser *parser, const char *token) {
    return scanner_take(&parser->in, token);
}

static Function *unexpected(Parser *parser, const char *wanted) {
    return nothing(scanner_unexpected(&parser->in, wanted));
}

static Function *number(Parser *parser, double value) {
    return function_constant(parser->arena, coefficient_number(parser->arena, value));
}

/* Refuses the result of the operation at `offset` if it overflowed or grew too long. */
static Function *checked(Parser *parser, Function *f, int offset) {
    if (!f)
        return NULL;
    const Coefficient *last = f->constant;
    for (const Term *term = f->terms; term && coefficient_is_sound(last); term = term->next)
        last = term->coefficient;
    if (last->size > MAX_COEFFICIENT_SIZE)
        return REJECT(parser, offset, "a coefficient takes more than %d operations on the noise",
                      MAX_COEFFICIENT_SIZE);
    return coefficient_is_sound(last) ? f : REJECT(parser, offset, "the number is too large");
}

/* To follow a message on convexity. */
static Phrase recall_lag(const Parser *parser) {
    Phrase phrase = {0};
    if (parser->lagged)
        phrase_list(&phrase, ". With its lag, %s holds the state last_%s", parser->lagged,
                    parser->lagged);
    return phrase;
}

static Function *require_convex(Parser *parser, Function *f, const char *what) {
    const Term *term = f ? function_first_concave(f) : NULL;
    if (!term)
        return f;
    return REJECT(parser, term->offset, "%s is not convex: this term is convex, but %s%s", what,
                  term->coefficient->range.high <= 0
                      ? "it is subtracted or has a negative factor"
                      : "its factor depends on a noise that can make it negative",
                  recall_lag(parser).text);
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

/* Adds to a sum, and refuses what the addition at `offset` makes too large. */
static bool accumulate(Parser *parser, FunctionSum *sum, Function *addend, int offset) {
    return function_sum_add(parser->arena, sum, addend) &&
           (!sum->has_overflowed || checked(parser, sum->total, offset));
}

static bool add_up_rows(Parser *parser, Loop *loop, int body, int clause, FunctionSum *sum) {
    for (bool is_over; loop_next(&parser->in, loop, &is_over);) {
        if (is_over)
            return true;
        parser->in.at = body;
        if (!scanner_spend(&parser->in, (size_t)(clause - body)) ||
            !accumulate(parser, sum, parse_sum(parser), body))
            return false;
        if (next_token(parser) != clause)
            return scanner_unexpected(&parser->in, "an operator or 'for'");
    }
    return false;
}

/* A sum within the body may hide a long search in each pass, so the passes are counted first. */
static bool foresee_rows(Parser *parser, Loop *loop, int body, int clause) {
    Scope *scope = parser->in.scope;
    const char *inner = strstr(parser->in.text + body, "sum");
    double passes;
    if (!loop_count_passes(&parser->in, loop, inner && inner < parser->in.text + clause, &passes))
        return false;
    /* A filter may pass fewer rows the next time that this sum is read. */
    scope->repeats = (loop->test_count > 0 ? 1 : larger(1, scope->repeats)) * passes;
    return scanner_foresee(&parser->in, clause - body) || loop_abandon(&parser->in, loop);
}

static Function *parse_indexed_sum(Parser *parser, int offset) {
    int body = parser->in.at, clause = loop_find(parser->in.text, body);
    if (clause < 0)
        return REJECT(parser, offset, "sum takes a loop, as in sum(cost[p] for p in plant)");
    Loop loop;
    parser->in.at = clause;
    if (!loop_parse(&parser->in, &loop))
        return NULL;
    if (!take(parser, ")") && !scanner_unexpected(&parser->in, "'for', 'if', 'and' or ')'"))
        return nothing(loop_abandon(&parser->in, &loop));
    int end = parser->in.at;
    FunctionSum sum = {0};
    Scope *scope = parser->in.scope;
    double outer_repeats = scope->repeats;
    bool ok =
        foresee_rows(parser, &loop, body, clause) && add_up_rows(parser, &loop, body, clause, &sum);
    scope->repeats = outer_repeats;
    Function *total = function_sum_finish(parser->arena, &sum);
    if (!ok)
        return NULL;
    loop_end(&parser->in, &loop);
    parser->in.at = end;
    return total;
}

static Function *stand_in(Parser *parser, const Function *f) {
    for (const Term *term = f->terms; term; term = term->next)
        if (!scanner_spend(&parser->in, OPERAND_BYTES))
            return NULL;
    return function_copy_affine(parser->arena, f);
}

static Function *use_symbol(Parser *parser, const Symbol *symbol, int offset) {
    Scope *scope = parser->in.scope;
    scope->variation |= symbol->variation;
    if (symbol->kind == SYMBOL_NUMBER)
        return number(parser, symbol->values ? symbol->values[scope->step] : symbol->range.low);
    if (symbol->kind == SYMBOL_FUNCTION)
        return stand_in(parser, symbol->function);
    if (parser->kind == EXPRESSION_FINAL)
        return REJECT(parser, offset,
                      "the final cost can hold only states and parameters, and '%s' is neither",
                      symbol->name);
    bool is_recourse = scope->first_recourse > 0 && symbol->index >= scope->first_recourse;
    if (parser->kind == EXPRESSION_CEILING && (symbol->kind == SYMBOL_NOISE || is_recourse))
        return REJECT(parser, offset,
                      "a ceiling is set before the noise is seen, so it can hold only states, "
                      "controls and parameters, and not '%s'",
                      symbol->name);
    if (symbol->kind == SYMBOL_VARIABLE)
        return function_term(parser->arena, (Term){.variable = symbol->index, .offset = offset});
    if (!parser->noise) {
        parser->noise = symbol->name;
        parser->noise_offset = offset;
    }
    parser->lagged = symbol->lag.distance > 0 ? symbol->name : parser->lagged;
    return symbol_noise_function(symbol, offset, parser->arena);
}

static Function *refuse_name(Parser *parser, const char *name, int offset) {
    const Scope *scope = parser->in.scope;
    Nearest nearest = {.word = name};
    size_t length = strlen(name);
    for (int i = 0; i < scope->count; i++) {
        const Symbol *symbol = &scope->symbols[i];
        if (strncmp(symbol->name, name, length) == 0 && symbol->name[length] == '[')
            return REJECT(parser, offset, "'%s' needs a subscript, as in %s", name, symbol->name);
        nearest_offer(&nearest, symbol->name);
    }
    if (parser->in.text[parser->in.at] == '.')
        return REJECT(parser, offset, "'%s' is not an index here", name);
    if (!nearest.best || parser->kind == EXPRESSION_NUMBER)
        return REJECT(parser, offset, "'%s' is neither a number nor a parameter", name);
    return REJECT(parser, offset, "unknown name '%s'; did you mean '%s'?", name, nearest.best);
}

/* Not inlined, so that its buffers do not lie on the stack at every level of the descent. */
__attribute__((noinline)) static Function *parse_symbol(Parser *parser, int offset) {
    Subscripted subscripted;
    parser->in.at = offset;
    if (!subscripted_parse(&parser->in, &subscripted, NULL))
        return NULL;
    FullName name = subscripted_name(&subscripted);
    const Symbol *symbol = scope_find(parser->in.scope, name.text);
    if (!symbol || (parser->kind == EXPRESSION_NUMBER && symbol->kind != SYMBOL_NUMBER))
        return refuse_name(parser, name.text, offset);
    return use_symbol(parser, symbol, offset);
}

static Function *parse_name(Parser *parser, int length) {
    int offset = parser->in.at;
    const char *name = parser->in.text + offset;
    const Binding *binding =
        length <= MAX_NAME_BYTES ? scope_binding(parser->in.scope, name, length) : NULL;
    double cell;
    parser->in.at += length;
    if (binding && name[length] != '[')
        return index_number(&parser->in, binding, offset, &cell) ? number(parser, cell) : NULL;
    if (!take(parser, "("))
        return parse_symbol(parser, offset);
    int call = find_call(name, length);
    if (call >= 0)
        return parse_call(parser, (Call)call, offset);
    if (length == 3 && strncmp(name, "sum", 3) == 0)
        return parse_indexed_sum(parser, offset);
    return REJECT(
        parser, offset,
        "unknown function '%.*s'; there are max, abs, pos and square, and sum over a table%s",
        length, name,
        length == 3 && strncmp(name, "min", 3) == 0 ? ", and min(a, b) is -max(-a, -b)" : "");
}

static Function *parse_unsigned(Parser *parser) {
    const char *rest = parser->in.text + next_token(parser);
    int digits = (int)text_number_length(rest);
    if (digits > 0) {
        parser->in.at += digits;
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
    if (!scanner_spend(&parser->in, OPERAND_BYTES))
        return NULL;
    Function *f = checked(parser, parse_unsigned(parser), offset);
    return negative ? function_negate(parser->arena, f) : f;
}

static Function *multiply(Parser *parser, Function *a, Function *b, int offset) {
    if (a->terms && b->terms)
        return REJECT(parser, offset,
                      "both sides of this product hold a state or a control, so it is not known "
                      "to be convex; for x * x write square(x)%s",
                      recall_lag(parser).text);
    return a->terms ? function_scale(parser->arena, a, COEFFICIENT_PRODUCT, b->constant)
                    : function_scale(parser->arena, b, COEFFICIENT_PRODUCT, a->constant);
}

static Function *divide(Parser *parser, Function *a, const Function *b, int offset) {
    if (b->terms)
        return REJECT(parser, offset, "division by a state or a control is not convex%s",
                      recall_lag(parser).text);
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
        offset = parser->in.at - 1;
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
        return REJECT(parser, parser->in.at, "parentheses nest more than %d deep", MAX_NESTING);
    FunctionSum sum = {0};
    bool ok = function_sum_add(parser->arena, &sum, parse_product(parser));
    for (bool plus; ok && ((plus = take(parser, "+")) || take(parser, "-"));) {
        int offset = parser->in.at - 1;
        Function *addend = parse_product(parser);
        ok = accumulate(parser, &sum, plus ? addend : function_negate(parser->arena, addend),
                        offset);
    }
    parser->depth--;
    Function *total = function_sum_finish(parser->arena, &sum);
    return ok ? total : NULL;
}

static bool holds_recourse(const Parser *parser, const Function *f) {
    int first = parser->in.scope->first_recourse;
    return first > 0 && function_last_variable(f) >= first;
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
    if (f && parser->noise && !holds_recourse(parser, f))
        return REJECT(parser, parser->noise_offset,
                      "a constraint cannot hold the noise '%s': the control is chosen before the "
                      "noise is seen. To decide after it, "
                      "declare the variable under 'recourse'",
                      parser->noise);
    if (f && !f->terms && parser->in.scope->binding_count == 0 && !parser->in.scope->variation)
        return REJECT(parser, offset, "the constraint holds no state or control");
    f = checked(parser, f, offset);
    return *is_equality ? require_affine(parser, f, "an equality")
                        : require_convex(parser, f, "the lesser side minus the greater");
}

static Function *parse_whole(Parser *parser, bool *is_equality) {
    if (strlen(parser->in.text) > MAX_EXPRESSION_BYTES)
        return REJECT(parser, 0, "the expression is longer than %d bytes", MAX_EXPRESSION_BYTES);
    Function *f = parser->kind == EXPRESSION_CONSTRAINT ? parse_comparison(parser, is_equality)
                                                        : parse_sum(parser);
    const char *rest = parser->in.text + next_token(parser);
    if (f && parser->kind == EXPRESSION_CONSTRAINT && *rest && strchr("<>=", *rest))
        return REJECT(parser, parser->in.at,
                      "a constraint has one comparison; write two constraints");
    if (f && *rest &&
        !(parser->kind == EXPRESSION_CONSTRAINT && parser->in.at == loop_find(parser->in.text, 0)))
        return unexpected(parser, "'+', '-', '*' or '/'");
    if (parser->kind == EXPRESSION_CEILING)
        return f;
    if (parser->kind != EXPRESSION_AFFINE)
        return require_convex(parser, f, "the cost");
    const Term *curved_term = f ? function_first_curved(f) : NULL;
    if (curved_term)
        return REJECT(parser, curved_term->offset,
                      "the next state must be affine in the states and controls, and this term is "
                      "not. To keep a state within a "
                      "limit, give it a min or a max, and add a variable under 'recourse' that "
                      "makes up the difference");
    return f;
}

bool expression_parse(const char *text, ExpressionKind kind, Scope *scope, Arena *arena,
                      Expression *expression, Error *error) {
    Parser parser = {
        .in = {.text = text, .scope = scope, .error = error}, .kind = kind, .arena = arena};
    *expression = (Expression){0};
    if (scanner_spend(&parser.in, strlen(text)))
        expression->function = parse_whole(&parser, &expression->is_equality);
    expression->error_offset = parser.in.error_offset;
    return arena->failed ? error_no_memory(error) : expression->function != NULL;
}
