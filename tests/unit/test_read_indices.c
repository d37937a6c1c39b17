/* Tables, indices and sums. */
#include "input_support.h"

static const char GRID[] =
    "discount: 0.9\n"
    "periods: [wet, dry]\n"
    "tables:\n"
    "  region: [[region, start, capacity], [north, 4, 10], [south, 1, 5]]\n"
    "  plant: plants.csv\n"
    "parameters:\n"
    "  load[r in region]: {data: load.csv, by: period}\n"
    "states:\n"
    "  stored[r in region]: {initial: r.start, min: 0, max: r.capacity}\n"
    "recourse:\n"
    "  hydro[r in region]: {min: 0}\n"
    "  thermal[p in plant if p.most > 0]: {min: 0, max: p.most}\n"
    "noise:\n"
    "  inflow[r in region]: {family: poisson, truth: {mean: r.capacity / 4}}\n"
    "cost: sum(p.price * thermal[p] for p in plant if p.most != 0)\n"
    "dynamics:\n"
    "  stored[r in region]: stored[r] + inflow[r] - hydro[r]\n"
    "constraints:\n"
    "  - hydro[r] + sum(thermal[p] for p in plant if p.region == r and p.most > 0) >= load[r]\n"
    "    for r in region\n";

static const char PLANTS[] =
    "plant,region,most,price\ncoal,north,3,0.1\nold,north,0,\ngas,south,2,0.7\noil,north,1.5,1e3\n";

static void write_tables(void) {
    write_text("plants.csv", PLANTS);
    write_text("load.csv", "period,south,north\ndry,4,3\nwet,2,1\n");
}

static void indices_equal_their_expansion_by_hand(void **state UNUSED) {
    write_tables();
    Study *indexed = accepted_twice(GRID, NULL);
    Study *by_hand =
        accepted_twice("discount: 0.9\nperiods: [wet, dry]\n"
                       "parameters: {a: {period: [1, 3]}, b: {period: [2, 4]}}\n"
                       "states:\n  stored[north]: {initial: 4, min: 0, max: 10}\n"
                       "  stored[south]: {initial: 1, min: 0, max: 5}\n"
                       "recourse:\n  hydro[north]: {min: 0}\n  hydro[south]: {min: 0}\n"
                       "  thermal[coal]: {min: 0, max: 3}\n  thermal[gas]: {min: 0, max: 2}\n"
                       "  thermal[oil]: {min: 0, max: 1.5}\n"
                       "noise:\n  inflow[north]: {family: poisson, truth: {mean: 2.5}}\n"
                       "  inflow[south]: {family: poisson, truth: {mean: 1.25}}\n"
                       "cost: 0.1 * thermal[coal] + 0.7 * thermal[gas] + 1000 * thermal[oil]\n"
                       "dynamics:\n  stored[south]: stored[south] + inflow[south] - hydro[south]\n"
                       "  stored[north]: stored[north] + inflow[north] - hydro[north]\n"
                       "constraints:\n- hydro[north] + thermal[coal] + thermal[oil] >= a\n"
                       "- hydro[south] + thermal[gas] >= b\n",
                       NULL);
    assert_same_model(indexed, by_hand);
    assert_string_equal(indexed->noises[1].product, "south");
    assert_holds(indexed->model.steps->constraints[1].text, "load[r] for r = south");
    assert_holds(indexed->notes[0], "plant: read 4 rows of 4 columns from plants.csv");
    study_free(indexed);
    study_free(by_hand);
}

static void every_form_of_a_table_resolves_alike(void **state UNUSED) {
    write_tables();
    write_text("regions.csv", "\uFEFFregion;start;capacity\r\nnorth;4;1.000,5\r\nsouth;1;5\r\n");
    static const char *const forms[] = {
        "model.tables.region=regions.csv",
        "model.tables.region=[{region: north, start: 4, capacity: 1000.5}, {capacity: 5, start: "
        "'1', region: \"south\"}]",
    };
    Study *rows = accepted_twice(GRID, "model.tables.region.1.2=1000.5");
    for (int i = 0; i < COUNT_OF(forms); i++) {
        Study *study = accepted_twice(GRID, forms[i]);
        assert_string_equal(study->resolved, rows->resolved);
        study_free(study);
    }
    study_free(rows);
}

static void spelling_in_a_table_leaves_no_trace(void **state UNUSED) {
    write_tables();
    Study *plain = accepted(GRID, NULL);
    write_text("plants.csv", "plant,region,most,price\ncoal,north,3.0,1e-1\nold,north,0.00,\ngas,"
                             "south,+2,.7\noil,north,1.50,1000\n");
    Study *padded = accepted_twice(GRID, NULL);
    assert_string_equal(padded->resolved, plain->resolved);
    write_text("plants.csv", "Name,REGION,Most,Price\ncoal,north,3,0.1\nold,north,0,\ngas,south,2,"
                             "0.7\noil,north,1.5,1000\n");
    Study *shouted = accepted_twice(GRID, NULL);
    assert_same_model(shouted, plain);
    study_free(plain);
    study_free(padded);
    study_free(shouted);
}

static void a_word_that_is_nearly_a_member_draws_a_warning(void **state UNUSED) {
    write_tables();
    Study *study = accepted(GRID, "model.tables.line=[[line, from], [a, north], [b, hub], [c, "
                                  "south], [d, SOUTH], [e, north]]");
    assert_holds(study->notes[1], "warning: the from of d in the table line is 'SOUTH'");
    assert_holds(study->notes[1], "did you mean 'south'?");
    assert_null(strstr(study->notes[2], "warning"));
    study_free(study);
}

static const char SUMS[] =
    "discount: 0.5\n"
    "tables:\n"
    "  t: [[t, n, kind, next], [a, 1, x, b], [b, 2.0, y, '07'], ['07', 4, x, a], [d e, 8, '', a]]\n"
    "  k: [1, 2]\n"
    "parameters:\n"
    "  least: 2\n"
    "  w[i in t]: [10, 20, 30, 2 * least]\n"
    "  v[i in t, j in k]: i.n * j.k\n"
    "states: {x: }\ncontrols: {u: }\ncost: u\ndynamics: {x: u}\n";

static void loops_and_filters_pick_their_rows(void **state UNUSED) {
    static const struct {
        const char *sum;
        double value;
    } cases[] = {
        {"sum(i.n for i in t)", 15},
        {"sum(i.n for i in t if i.kind == x)", 5},
        {"sum(i.n for i in t if i.kind != x and i != 'd e')", 2},
        {"sum(i.n for i in t if i.kind == '')", 8},
        {"sum(i.n for i in t if i.n > least)", 12},
        {"sum(i.n for i in t if least >= i.n)", 3},
        {"sum(i.n for i in t if i.n < -1)", 0},
        {"sum(w[i.next] for i in t)", 70},
        {"w['d e'] + w[07] + v[b, 2]", 38},
        {"sum(v[i, j] for i in t for j in k if i.n == j)", 5},
        {"sum(sum(i.n for i in t if i.n == j) * j.k for j in k)", 5},
        {"sum(sum(i.n for i in t if j == i.next) * w[j] for j in t)", 12 * 10 + 20 + 2 * 30},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Text setting = {0};
        append(&setting, "model.states.x.initial=%s", cases[i].sum);
        Study *study = accepted_twice(SUMS, setting.bytes);
        assert_near(study->model.initial[0], cases[i].value, 0);
        study_free(study);
        free(setting.bytes);
    }
}

static void a_true_constraint_with_no_variable_is_dropped(void **state UNUSED) {
    Study *study = accepted_twice(
        SUMS, "model.constraints=['sum(u for i in t if i.n == 8 and j == 2) <= 1 for j in k']");
    assert_int_equal(study->model.steps->constraint_count, 1);
    study_free(study);
    assert_refused(SUMS,
                   "model.constraints=['sum(u for i in t if i.n == 8 and j == 2) >= 1 for j in k']",
                   "holds no variable", "; at j = 1");
}

static void the_new_words_are_still_names(void **state UNUSED) {
    Study *study = accepted_twice(
        "discount: 0.5\nparameters: {period: 2}\nstates: {regime: }\n"
        "controls: {sum: , for: , in: , if: , and: }\n"
        "noise: {data: {truth: {data: [3]}}}\n"
        "cost: sum + for * period - in + pos(if) + and\ndynamics: {regime: for + data}\n"
        "constraints: [for <= in, sum + for <= if, (for) + 2 * for >= -for]\n",
        NULL);
    const double z[] = {0, 1, 2, 3, 4, 5};
    assert_near(function_value(study->model.steps->cost, z, NULL), 1 + 4 - 3 + 4 + 5, 0);
    assert_int_equal(study->model.steps->constraint_count, 3);
    study_free(study);
}

static void mistakes_with_indices(void **state UNUSED) {
    static const Mistake mistakes[] = {
        {"hydro[r in region]", "hydro[r in regoin]",
         "s.yaml:11:14: ", "there is no table 'regoin'; the model has region, plant"},
        {"hydro[r in region]", "hydro[r in region", "s.yaml:11:20: ", "expected ',' or ']'"},
        {"hydro[r in region]", "max[r in region]", "s.yaml:11:3: ", "since it is a function"},
        {"hydro[r in region]", "stored[r in region]",
         "s.yaml:11:3: ", "'stored[north]' is already taken"},
        {"hydro[r in region]", "hydro[r in region, r in plant]",
         "s.yaml:11:22: ", "already in use"},
        {"r.start", "r.strat", "s.yaml:9:36: ", "no column 'strat'; it has 'region', 'start'"},
        {"r.start", "q.start", "s.yaml:9:34: ", "'q' is not an index here"},
        {"r.start", "load[r]", "s.yaml:9:38: ", "put quotes around whatever has a subscript"},
        {"r.start", "r", "s.yaml:9:34: ", "write r.COLUMN"},
        {"[south, 1, 5]", "[south, 6, 5]", "stored[south] starts at 6", "; at r = south"},
        {"[south, 1, 5]", "[south, 1]", "s.yaml:4:55: ", "needs exactly 3"},
        {"[south, 1, 5]", "[~, 1, 5]", "s.yaml:4:55: ", "a name must be one line"},
        {"[south, 1, 5]", "[south, 1, [5]]", "s.yaml:4:66: ", "a cell must be one value"},
        {"[south, 1, 5]", "[sout, 1, 5]", "plants.csv: row 4: ",
         "the region of gas is 'south', which is not in the table region; did you mean 'sout'?"},
        {"start, capacity", "start, start", "s.yaml:4:12: ", "'start' heads two columns"},
        {"plants.csv", "[[plant]]", "s.yaml:5:10: ", "needs a header"},
        {"plants.csv", "{a: 1}", "s.yaml:5:10: ", "a table is the path"},
        {"plants.csv", "[{plant: a, most: 1}, {plant: b}]",
         "s.yaml:5:32: ", "needs the key 'most'"},
        {"plants.csv", "absent.csv", "s.yaml:5:10: ", "absent.csv: cannot be read"},
        {"plant: plants", "my plant: plants", "s.yaml:5:3: ", "cannot name a table"},
        {" if p.most != 0", "", "plants.csv: row 3, column 4: the price of old is empty",
         "; at p = old (row 3 of plants.csv)"},
        {" and p.most > 0", "", "unknown name 'thermal[old]'", "; at r = north, p = old (row 3"},
        {"p.most != 0", "p.region < 1", "s.yaml:15:50: ", "is 'north', where a number is needed"},
        {"p.most != 0", "p.most = 0", "s.yaml:15:57: ", "expected '=='"},
        {" for p in plant if p.most != 0", "", "s.yaml:15:7: ", "sum takes a loop"},
        {"- hydro[r]\n", "- hydro\n", "s.yaml:17:48: ", "needs a subscript, as in hydro[north]"},
        {"stored[r in region]: stored[r] +", "stored[r in region if r == north]: stored[r] +",
         "s.yaml:16:1: ", "needs the key 'stored[south]'"},
        {"constraints:", "  stored[north]: 0\nconstraints:", "s.yaml:18:3: ",
         "already given on line 17"},
        {"for r in region\n", "for r in region or\n", "s.yaml:20:21: ", "but found 'or'"},
        {", by: period", "",
         "s.yaml:7:29: ", "load.csv has 2 rows, but a parameter takes one, or with 'by: period'"},
        {"{data: load.csv, by: period}", "[1, 2, 3]", "s.yaml:7:22: ", "needs exactly 2"},
    };
    write_tables();
    check_mistakes(GRID, mistakes, COUNT_OF(mistakes));
    write_text("load.csv", "period,south,north\nwet,2,1\n");
    assert_refused(GRID, NULL, "load.csv has no complete row", "; at period dry");
}

/* A ring, with a balance at every point. */
static Study *read_ring(int size, Error *error) {
    Text lines = {0};
    append(&lines, "line,source,target\n");
    for (int i = 0; i < size; i++)
        append(&lines, "n%d,n%d,n%d\n", i, i, (i + 1) % size);
    write_text("lines.csv", lines.bytes);
    free(lines.bytes);
    return try_study("discount: 0.5\nperiods: 4\ntables: {line: lines.csv}\n"
                     "parameters: {load: {period: [1, 2, 3, 4]}}\nstates: {x: }\n"
                     "controls:\n  flow[l in line]: {min: 0}\ndynamics: {x: x}\n"
                     "cost: sum(flow[l] for l in line)\nconstraints:\n"
                     "- sum(flow[l] for l in line if l.target == n) - sum(flow[l] for l in line\n"
                     "  if l.source == n) <= load for n in line\n",
                     NULL, error);
}

/* If each sum tried every row, this would pass the limit on the expansion. */
static void the_largest_network_is_read(void **state UNUSED) {
    Error error;
    Study *study = read_ring(MAX_DECISIONS, &error);
    assert_ok(study, error);
    assert_int_equal(study->model.controls, MAX_DECISIONS);
    assert_int_equal(study->model.steps[3].constraint_count, MAX_CONSTRAINTS);
    study_free(study);
    assert_null(read_ring(MAX_DECISIONS + 1, &error));
    assert_holds(error.message, "controls has 8001 entries, but needs from 1 to 8000");
}

static void small_tables_cannot_expand_without_limit(void **state UNUSED) {
    Text text = {0};
    append(&text, "%s",
           "discount: 0.5\nstates: {x: }\ncontrols: {u: }\ncost: u\ndynamics: {x: u}\ntables:\n  "
           "t:\n");
    repeat(&text, 100, "  - m%d\n");
    assert_refused(text.bytes, "model.constraints=[u <= 1 for a in t for b in t]", "--set",
                   "more than 8000 constraints");
    assert_refused(text.bytes, "model.controls.v[a in t, b in t, c in t]={}", "--set",
                   "more than 100000 entries");
    Text sum = {0};
    append(&sum, "model.cost=sum(u%*s for a in t for b in t for c in t for d in t)", 10000, "");
    assert_refused(text.bytes, sum.bytes, "--set", "more than 64 MB");
    free(sum.bytes);
    free(text.bytes);
}

static void equal_cells_are_looked_up_and_hopeless_loops_never_start(void **state UNUSED) {
    enum { ROWS = 2000 }; /* their triples are past the limit */
    Text text = {0};
    append(&text, "model:\n  discount: 0.5\n  tables: {t: [[name, c, twin]");
    for (int row = 0; row < ROWS; row++)
        append(&text, ", [m%d, %d, m%d]", row, row, row % 2 ? row - 1 : ROWS);
    append(&text, "]}\n  parameters: {p: 0}\n  states: {x: {initial: p}}\n  cost: abs(x)\n  "
                  "dynamics: {x: x}\n  controls: {u: {}}\n");
    write_text("s.yaml", text.bytes);
    static const struct {
        const char *setting;
        double sum;
    } sums[] = {
        {"model.parameters.p=sum(i.c for i in t for j in t if i == j)", ROWS * (ROWS - 1.0) / 2},
        {"model.parameters.p=sum(i.c - k.c for i in t for j in t for k in t if i.c > 1 and j == "
         "i.twin and k.c == j.c)",
         ROWS / 2.0 - 1},
        {"model.parameters.p=sum(sum(sum(k.c for k in t if k == j) for j in t if i.c == 0) for i "
         "in t)",
         ROWS * (ROWS - 1.0) / 2},
    };
    for (int i = 0; i < COUNT_OF(sums); i++) {
        Error error;
        Study *study = study_file_read("s.yaml", &sums[i].setting, 1, &error);
        assert_ok(study, error);
        assert_near(study->model.initial[0], sums[i].sum, 0);
        study_free(study);
    }
    /* Names have no order, so each would fail in another way at the first row that is tried. */
    static const char *const hopeless[] = {
        "model.cost=sum(i.c for i in t for j in t for k in t if i < j)",
        "model.cost=sum(sum(j.c for j in t for k in t if i < j) for i in t)",
        "model.cost=sum(sum(j.c for j in t for k in t if i < j) for i in t if i.c > 0)",
        "model.parameters={'q[i in t]': sum(j.c for j in t for k in t if i < j)}",
    };
    for (int i = 0; i < COUNT_OF(hopeless); i++)
        assert_refused(text.bytes, hopeless[i], "--set", "more than 64 MB");
    free(text.bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(indices_equal_their_expansion_by_hand),
        cmocka_unit_test(every_form_of_a_table_resolves_alike),
        cmocka_unit_test(spelling_in_a_table_leaves_no_trace),
        cmocka_unit_test(a_word_that_is_nearly_a_member_draws_a_warning),
        cmocka_unit_test(loops_and_filters_pick_their_rows),
        cmocka_unit_test(a_true_constraint_with_no_variable_is_dropped),
        cmocka_unit_test(the_new_words_are_still_names),
        cmocka_unit_test(mistakes_with_indices),
        cmocka_unit_test(the_largest_network_is_read),
        cmocka_unit_test(equal_cells_are_looked_up_and_hopeless_loops_never_start),
        cmocka_unit_test(small_tables_cannot_expand_without_limit),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
