#include "input_support.h"
#include "model/expression.h"

enum { VARIABLES = 3, NOISES = 3, POINTS = 3 };

static const Symbol symbols[] = {
    {"x", SYMBOL_VARIABLE, 0, .range = {0, 0}},
    {"y", SYMBOL_VARIABLE, 1, .range = {0, 0}},
    {"größe", SYMBOL_VARIABLE, 2, .range = {0, 0}},
    {"demand", SYMBOL_NOISE, 0, .range = {0, INFINITY}},
    {"shock", SYMBOL_NOISE, 1, .range = {-INFINITY, INFINITY}},
    {"yield", SYMBOL_NOISE, 2, .range = {0.5, 2}},
    {"price", SYMBOL_NUMBER, 0, .range = {-2.5, -2.5}},
};

static bool parse(const char *text, ExpressionKind kind, Arena *arena, Expression *expression,
                  Error *error) {
    Scope scope = {0};
    for (int i = 0; i < COUNT_OF(symbols); i++)
        assert_ok(scope_declare(&scope, symbols[i], error), *error);
    bool ok = expression_parse(text, kind, &scope, arena, expression, error);
    scope_free(&scope);
    return ok;
}

/* Random text is written together with its values at two points and at their midpoint. */
typedef struct {
    Random random;
    Text text;
    double z[POINTS][VARIABLES], noise[NOISES];
} Writer;

typedef struct {
    double at[POINTS];
} Values;

static void start_writing(Writer *writer, int trial) {
    random_start(&writer->random, (RandomKey){1, (uint64_t)trial}, STREAM_DATA, 0);
    writer->text.size = 0;
    for (int i = 0; i < VARIABLES; i++) {
        writer->z[0][i] = 8 * random_uniform(&writer->random) - 4;
        writer->z[1][i] = 8 * random_uniform(&writer->random) - 4;
        writer->z[2][i] = (writer->z[0][i] + writer->z[1][i]) / 2;
    }
    writer->noise[0] = 3 * random_uniform(&writer->random);
    writer->noise[1] = 6 * random_uniform(&writer->random) - 3;
    writer->noise[2] = 0.5 + 1.5 * random_uniform(&writer->random);
}

static Values write_leaf(Writer *writer) {
    Values values;
    int index = random_below(&writer->random, COUNT_OF(symbols) + 2);
    if (index >= COUNT_OF(symbols)) {
        fill(values.at, random_below(&writer->random, 9) / 2.0, POINTS);
        append(&writer->text, index == COUNT_OF(symbols) ? "%g" : "%.1e", values.at[0]);
        return values;
    }
    const Symbol *symbol = &symbols[index];
    append(&writer->text, "%s", symbol->name);
    for (int p = 0; p < POINTS; p++)
        values.at[p] = symbol->kind == SYMBOL_VARIABLE ? writer->z[p][symbol->index]
                       : symbol->kind == SYMBOL_NOISE  ? writer->noise[symbol->index]
                                                       : symbol->range.low;
    return values;
}

static Values write_sum(Writer *writer, int depth);

static Values write_factor(Writer *writer, int depth) {
    enum { MAX, ABS, POS, SQUARE, GROUP, NEGATED };
    static const char *const openings[] = {"max(", "abs(", "pos (", "square(", "(", "-("};
    if (depth == 0 || random_below(&writer->random, 2))
        return write_leaf(writer);
    int form = random_below(&writer->random, COUNT_OF(openings));
    append(&writer->text, "%s", openings[form]);
    Values values = write_sum(writer, depth - 1);
    for (int more = form == MAX ? 1 + random_below(&writer->random, 2) : 0; more > 0; more--) {
        append(&writer->text, ",\n");
        Values other = write_sum(writer, depth - 1);
        for (int p = 0; p < POINTS; p++)
            values.at[p] = fmax(values.at[p], other.at[p]);
    }
    append(&writer->text, ")");
    for (int p = 0; p < POINTS; p++) {
        double v = values.at[p];
        values.at[p] = (const double[]){v, fabs(v), fmax(v, 0), v * v, v, -v}[form];
    }
    return values;
}

static Values write_product(Writer *writer, int depth) {
    Values values = write_factor(writer, depth);
    while (random_below(&writer->random, 4) == 0) {
        bool divides = random_below(&writer->random, 4) == 0;
        append(&writer->text, divides ? " / " : "*");
        Values factor = write_factor(writer, depth);
        for (int p = 0; p < POINTS; p++)
            values.at[p] = divides ? values.at[p] / factor.at[p] : values.at[p] * factor.at[p];
    }
    return values;
}

static Values write_sum(Writer *writer, int depth) {
    Values values = write_product(writer, depth);
    while (random_below(&writer->random, 3) == 0) {
        bool subtracts = random_below(&writer->random, 3) == 0;
        append(&writer->text, subtracts ? "-" : " + ");
        add_scaled(values.at, subtracts ? -1 : 1, write_product(writer, depth).at, POINTS);
    }
    return values;
}

/* Convexity is judged on the writer's values, which owe nothing to the parser. */
static void check_random_texts(ExpressionKind kind, int *accepted_count, int *bent_count) {
    Writer writer = {0};
    for (int trial = 0; trial < 6000; trial++) {
        start_writing(&writer, trial);
        Values truth = write_sum(&writer, 1 + trial % 3);
        Arena arena = {0};
        Expression expression;
        Error error;
        if (parse(writer.text.bytes, kind, &arena, &expression, &error)) {
            double rounding = 1e-10 * (1 + fabs(truth.at[0]) + fabs(truth.at[1]));
            double sag = (truth.at[0] + truth.at[1]) / 2 - truth.at[2];
            for (int p = 0; p < POINTS; p++)
                assert_near(function_value(expression.function, writer.z[p], writer.noise),
                            truth.at[p], rounding);
            if (!(sag >= -rounding))
                fail_at(__FILE__, __LINE__, "%s is not convex", writer.text.bytes);
            *accepted_count += 1;
            *bent_count += sag > rounding;
        } else {
            assert_null(strstr(error.message, "expected"));
        }
        arena_free(&arena);
    }
    free(writer.text.bytes);
}

static void accepted_costs_are_right_and_convex(void **state UNUSED) {
    int accepted_count = 0, bent_count = 0;
    check_random_texts(EXPRESSION_CONVEX, &accepted_count, &bent_count);
    assert_true(accepted_count > 2000 && bent_count > 200);
}

static void accepted_dynamics_are_right_and_affine(void **state UNUSED) {
    int accepted_count = 0, bent_count = 0;
    check_random_texts(EXPRESSION_AFFINE, &accepted_count, &bent_count);
    assert_true(accepted_count > 2000);
    assert_int_equal(bent_count, 0);
}

static void every_rule_of_convexity_is_usable(void **state UNUSED) {
    static const struct {
        const char *text;
        double value;
        ExpressionKind kind;
        bool is_equality;
    } cases[] = {
        {"demand * pos(x) + square(shock) * abs(y)", 30, EXPRESSION_CONVEX, false},
        {"square(pos(x) + 2 * abs(y) + 1)", 81, EXPRESSION_CONVEX, false},
        {"max(square(x), max(y, 5)) / yield", 10, EXPRESSION_CONVEX, false},
        {"price * -max(-x, -y)", 7.5, EXPRESSION_CONVEX, false},
        {"(x - x) * y - abs(shock) - 0 * square(x)", -2, EXPRESSION_CONVEX, false},
        {"shock * x - y / yield + 8 / 2 / 2", 4, EXPRESSION_AFFINE, false},
        {"square(x) <= 1 - abs(y)", 6, EXPRESSION_CONSTRAINT, false},
        {"x >= pos(größe)", 3, EXPRESSION_CONSTRAINT, false},
        {"x + 1 == y", 6, EXPRESSION_CONSTRAINT, true},
    };
    const double z[] = {2, -3, 5}, noise[] = {9, -2, 0.5};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Arena arena = {0};
        Expression expression;
        Error error;
        assert_ok(parse(cases[i].text, cases[i].kind, &arena, &expression, &error), error);
        assert_near(function_value(expression.function, z, noise), cases[i].value, 1e-12);
        assert_int_equal(expression.is_equality, cases[i].is_equality);
        arena_free(&arena);
    }
}

/* `rest` is the text from the place that the error must point at. */
static void assert_fault(ExpressionKind kind, const char *text, const char *rest,
                         const char *cause) {
    Arena arena = {0};
    Expression expression;
    Error error;
    assert_false(parse(text, kind, &arena, &expression, &error));
    assert_holds(error.message, cause);
    if (rest)
        assert_string_equal(text + expression.error_offset, rest);
    arena_free(&arena);
}

static void breaches_of_convexity_are_pointed_at(void **state UNUSED) {
    const ExpressionKind cost = EXPRESSION_CONVEX, constraint = EXPRESSION_CONSTRAINT;
    assert_fault(cost, "pos(x) - abs(y)", "abs(y)", "it is subtracted");
    assert_fault(cost, "x + price * square(y)", "square(y)", "negative factor");
    assert_fault(cost, "shock * pos(x)", "pos(x)", "a noise that can make it negative");
    assert_fault(cost, "max(x, -pos(y))", "pos(y))", "an argument of max or pos is not convex");
    assert_fault(cost, "abs(1 - pos(x))", "pos(x))", "the argument of abs must be affine");
    assert_fault(cost, "1 + square(pos(x) - 1)", "square(pos(x) - 1)", "never negative");
    assert_fault(cost, "square(max(x, y))", "square(max(x, y))", "never negative");
    assert_fault(cost, "x * 2 * y", "* y", "both sides of this product");
    assert_fault(cost, "1 / x", "/ x", "division by a state or a control");
    assert_fault(cost, "x / demand", "/ demand", "the divisor can be zero");
    assert_fault(cost, "x / (1 - 1)", "/ (1 - 1)", "the divisor is zero");
    assert_fault(EXPRESSION_AFFINE, "y + pos(x)", "pos(x)", "the next state must be affine");
    assert_fault(constraint, "abs(x) >= 1", "abs(x) >= 1", "is not convex");
    assert_fault(constraint, "y == abs(x)", "abs(x)", "an equality must be affine");
    assert_fault(constraint, "x <= demand", "demand", "cannot hold the noise 'demand'");
    assert_fault(constraint, "x <= demand", "demand", "declare the variable under 'recourse'");
    assert_fault(EXPRESSION_AFFINE, "pos(x - demand)", NULL, "add a variable under 'recourse'");
    assert_fault(constraint, "x <= x", "<= x", "holds no state or control");
}

static void slips_of_syntax_are_pointed_at(void **state UNUSED) {
    const ExpressionKind cost = EXPRESSION_CONVEX, constraint = EXPRESSION_CONSTRAINT;
    assert_fault(cost, "x + demnad", "demnad", "did you mean 'demand'?");
    assert_fault(cost, "min(x, y)", "min(x, y)", "min(a, b) is -max(-a, -b)");
    assert_fault(cost, "x^2", "^2", "write square(...)");
    assert_fault(cost, "x**2", "*2", "write square(...)");
    assert_fault(cost, "2x", "x", "but found 'x'");
    assert_fault(cost, "0,5 * x", ",5 * x", "but found ','");
    assert_fault(cost, "pos(x", "", "the expression ends");
    assert_fault(cost, "max(x)", "max(x)", "two arguments or more");
    assert_fault(cost, "abs(x, y)", "abs(x, y)", "abs takes one argument");
    assert_fault(cost, "x + 1e999", "1e999", "too large");
    assert_fault(cost, "1e200 * x * 1e200", "* 1e200", "too large");
    assert_fault(constraint, "x < 1", "< 1", "expected '<=', '>=' or '=='");
    assert_fault(constraint, "0 <= x <= 1", "<= 1", "write two constraints");
}

static void limits_are_exact(void **state UNUSED) {
    static const struct {
        const char *before, *after;
        int most;
        const char *cause;
    } cases[] = {
        {"(", ")", MAX_NESTING, "nest more than 32 deep"},
        {"pos(", ")", MAX_NESTING, "nest more than 32 deep"},
        {"", "+demand", MAX_COEFFICIENT_SIZE + 1, "more than 1000 operations"},
        {"-", "", MAX_EXPRESSION_BYTES - 1, "longer than 65536 bytes"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++)
        for (int excess = 0; excess <= 1; excess++) {
            Text text = {0};
            repeat(&text, cases[i].most + excess, cases[i].before);
            append(&text, "x");
            repeat(&text, cases[i].most + excess, cases[i].after);
            Arena arena = {0};
            Expression expression;
            Error error;
            if (excess)
                assert_fault(EXPRESSION_CONVEX, text.bytes, NULL, cases[i].cause);
            else
                assert_ok(parse(text.bytes, EXPRESSION_CONVEX, &arena, &expression, &error), error);
            arena_free(&arena);
            free(text.bytes);
        }
}

static void faults_have_their_line_and_column_in_any_scalar(void **state UNUSED) {
    static const char *const cases[][2] = {
        {"cost: u - abs(größe)\n", "s.yaml:5:11:"},
        {"cost: größe - abs(u)\n", "s.yaml:5:15:"},
        {"cost: \"u - abs(u)\"\n", "s.yaml:5:12:"},
        {"cost: 'u\n  - abs(u)'\n", "s.yaml:6:5:"},
        {"cost: u +\n     u\n\n   - abs(u)\n", "s.yaml:8:6:"},
        {"cost: >-  # folded\n  abs(u)\n  + größe - abs(u)\n", "s.yaml:7:13:"},
        {"cost: |\n  abs(u)\n      - abs(u)\n", "s.yaml:7:9:"},
        {"cost: &name u - abs(u)\n", "s.yaml:5:17:"},
        {"cost: !!str &name\n  u - abs(u)\n", "s.yaml:6:7:"},
        {"cost: u\nconstraints: [u <= 1, abs(u) >= 1]\n", "s.yaml:6:23:"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Text text = {0};
        append(&text, "discount: 0.5\nstates: {größe: }\ncontrols: {u: }\ndynamics: {größe: u}\n%s",
               cases[i][0]);
        assert_refused(text.bytes, NULL, cases[i][1], "is not convex");
        free(text.bytes);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(accepted_costs_are_right_and_convex),
        cmocka_unit_test(accepted_dynamics_are_right_and_affine),
        cmocka_unit_test(every_rule_of_convexity_is_usable),
        cmocka_unit_test(breaches_of_convexity_are_pointed_at),
        cmocka_unit_test(slips_of_syntax_are_pointed_at),
        cmocka_unit_test(limits_are_exact),
        cmocka_unit_test(faults_have_their_line_and_column_in_any_scalar),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
