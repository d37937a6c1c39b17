/* Any text is refused at a place within it, or has the form that the solver relies on. */
#include <math.h>

#include "fuzz.h"
#include "model/expression.h"

enum { VARIABLES = 3, NOISES = 3 };

static const Symbol symbols[] = {
    {"p", SYMBOL_NUMBER, 0, .range = {2.5, 2.5}},
    {"x", SYMBOL_VARIABLE, 0, .range = {0, 0}},
    {"y", SYMBOL_VARIABLE, 1, .range = {0, 0}},
    {"größe", SYMBOL_VARIABLE, 2, .range = {0, 0}},
    {"d", SYMBOL_NOISE, 0, .range = {0, INFINITY}},
    {"e", SYMBOL_NOISE, 1, .range = {-INFINITY, INFINITY}},
    {"r", SYMBOL_NOISE, 2, .range = {0.5, 2}},
};

/* For loops: the table `site`, and a variable for each of its members. */
static const char *headings[] = {"site", "size", "kind"};
static const char *cells[] = {"a", "2", "old", "b", "-1.5", "", "1", "0", "a"};
static const double numbers[] = {NAN, 2, NAN, NAN, -1.5, NAN, 1, 0, NAN};
static const MemberTable sites = {.name = "site",
                                  .file = "sites.csv",
                                  .rows = 3,
                                  .columns = 3,
                                  .headings = headings,
                                  .cells = cells,
                                  .numbers = numbers,
                                  .lines = (const int[]){2, 3, 4}};
static const char *const site_variables[VARIABLES] = {"z[a]", "z[b]", "z[1]"};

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
    bool noises[NOISES] = {0};
    check_form(f);
    function_mark_noises(f, noises);
    if (kind == EXPRESSION_NUMBER)
        require(isfinite(function_value(f, NULL, NULL)), "a number is finite");
    if (kind == EXPRESSION_AFFINE || expression->is_equality)
        require(!function_first_curved(f), "dynamics and equalities are affine");
    if (kind == EXPRESSION_CONSTRAINT)
        require(f->terms && !memchr(noises, true, NOISES), "a constraint has variables, no noise");
}

/* Most of its allowance is spent, so that nested loops end soon. */
static Scope make_scope(void) {
    Scope scope = {.table_count = 1, .tables = &sites, .expansion = MAX_EXPANSION - 100000};
    Error error;
    for (int i = 0; i < COUNT_OF(symbols); i++)
        require(scope_declare(&scope, symbols[i], &error), "there is memory");
    for (int i = 0; i < VARIABLES; i++)
        require(
            scope_declare(&scope, (Symbol){site_variables[i], SYMBOL_VARIABLE, .index = i}, &error),
            "there is memory");
    return scope;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    require(text, "there is memory");
    for (ExpressionKind kind = EXPRESSION_NUMBER; kind <= EXPRESSION_CONSTRAINT; kind++) {
        Scope scope = make_scope();
        Arena arena = {0};
        Expression expression;
        Error error = {0};
        if (expression_parse(text, kind, &scope, &arena, &expression, &error))
            check_accepted(&expression, kind);
        else
            require(error.status == EBOC_BAD_INPUT &&
                        (size_t)expression.error_offset <= strlen(text),
                    "a refusal has a cause and a place");
        arena_free(&arena);
        scope_free(&scope);
    }
    free(text);
    return 0;
}
