/* How often "converged", "certified" and "95%" are wrong, on models that are chosen to break them.
 *
 * MODELS=1000 CALENDARS=200 build/tests/unit/test_trust gives the figures of docs/method.md.
 * FIRST_MODEL skips some, and MAX_TIME limits the seconds of each solve. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "agent/policy.h"
#include "lattice_model.h"

typedef struct {
    int models, converged, certified, falsely_converged, covered;
} Tally;

static void judge(const LatticeModel *lattice, int index, double optimum, bool skips_certificate,
                  Tally *tally) {
    const Study *study = lattice->study;
    Method method = study->methods[0];
    method.skips_certificate = skips_certificate;
    static Policy policy;
    policy = policy_of(&study->model, &method, (uint64_t)index);
    policy.max_time = getenv("MAX_TIME") ? (double)from_environment("MAX_TIME", 0) : INFINITY;
    Error error;
    Belief *belief = belief_without_data(study->noises, study->model.noises, &error);
    assert_ok(belief, error);
    double started = clock_seconds();
    if (!policy_solve(&policy, belief, study->model.initial, NULL, &error))
        fail_at(__FILE__, __LINE__, "model %d: %s\n%s", index, error.message, study->resolved);
    double rounding = 1e-9 * (1 + fabs(optimum)), high = policy.evaluation.residual.high;
    bool converged = policy.agent.progress.converged, certified = policy.evaluation.is_certified;
    bool is_short = optimum - policy.lower > 2 * method.tolerance * fabs(optimum) + 1e-3 * rounding;
    bool is_covered = high >= optimum - 1e-2 * rounding;
    if (!converged || is_short || !is_covered || clock_seconds() - started > 3)
        print_message("model %d%s: %.10g in [%.10g, %.10g]; %sconverged after %d iterations, "
                      "%scertified, %.1f s\n",
                      index, skips_certificate ? " by paths" : "", optimum, policy.lower, high,
                      converged ? "" : "not ", policy.agent.progress.iterations,
                      certified ? "" : "not ", clock_seconds() - started);
    if (policy.lower > optimum + rounding || (certified && !is_covered))
        fail_at(__FILE__, __LINE__, "model %d: %.12g is not in [%.12g, %.12g]\n%s", index, optimum,
                policy.lower, high, study->resolved);
    assert_false(skips_certificate && certified);
    assert_true(skips_certificate || study->model.states > 1 || certified);
    tally->models++;
    tally->converged += converged;
    tally->certified += certified;
    tally->falsely_converged += converged && is_short;
    tally->covered += is_covered;
    policy_free(&policy);
    belief_free(belief);
}

static void print_tally(const char *title, const Tally *tally) {
    print_message(
        "%s: of %d, %d converged (%d falsely), %d were certified, and %d reached the optimum\n",
        title, tally->models, tally->converged, tally->falsely_converged, tally->certified,
        tally->covered);
}

static void try_models(int count, int most_states, const char *const calendars[2]) {
    int first = from_environment("FIRST_MODEL", 0);
    Tally with = {0}, without = {0};
    for (int index = first; index < first + count; index++) {
        Random random;
        random_start(&random, (RandomKey){10, (uint64_t)index}, STREAM_DATA, 0);
        LatticeModel lattice = lattice_model(&random, 1 + index % 3 % most_states, index % 2,
                                             calendars[index / 6 % 2]);
        if (count == 1)
            print_message("%s", lattice.study->resolved);
        double optimum = lattice_optimum(&lattice);
        judge(&lattice, index, optimum, false, &with);
        judge(&lattice, index, optimum, true, &without);
        study_free(lattice.study);
    }
    print_tally("with the certificate", &with);
    print_tally("without it", &without);
    assert_int_equal(with.falsely_converged, 0);
    assert_true(with.converged >= 0.95 * count);
    assert_true(without.covered >= 0.93 * count);
    assert_true(without.falsely_converged <= 0.02 * count);
}

static void claims_hold_as_often_as_they_say(void **state UNUSED) {
    try_models(from_environment("MODELS", 48), 3, (const char *[]){"", ""});
}

static void they_hold_over_equal_periods_and_regimes(void **state UNUSED) {
    const char *calendars[] = {
        "  periods: 5\n",
        "  regimes: {names: [a, b], initial: a, truth: [[0.99, 0.01], [0.5, 0.5]]}\n"};
    try_models(from_environment("CALENDARS", 12), 1, calendars);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(claims_hold_as_often_as_they_say),
                                       cmocka_unit_test(they_hold_over_equal_periods_and_regimes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
