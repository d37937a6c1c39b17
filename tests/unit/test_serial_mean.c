/* The interval on the mean of a series in time holds the true mean about as often as it says. */
#include <gsl/gsl_randist.h>
#include <stdio.h>

#include "backtest/serial_mean.h"
#include "support.h"

/* A coverage is then measured to within about 0.005. */
enum { SERIES = 2000, LONGEST = 700, WARM_UP = 50 };

typedef double Shock(Random *random);

static double normal_shock(Random *random) {
    return gsl_ran_gaussian_ziggurat(&random->gsl, 1);
}

static double heavy_shock(Random *random) {
    return gsl_ran_tdist(&random->gsl, 3);
}

/* A method that saves 1 on most steps, and loses 19 on one in twenty. */
static double rare_loss(Random *random) {
    return random_uniform(random) < 0.05 ? 19 : -1;
}

/* Of the mean 0 of x' = correlation · x + shock. */
static double coverage(Shock *shock, double correlation, int count) {
    int held = 0;
    for (int seed = 0; seed < SERIES; seed++) {
        Random random;
        random_start(&random, (RandomKey){(uint64_t)seed, 0}, STREAM_DATA, 0);
        double values[LONGEST], x = 0;
        for (int t = -WARM_UP; t < count; t++)
            values[larger_int(t, 0)] = x = correlation * x + shock(&random);
        Estimate found = serial_mean(values, count);
        held += found.low <= 0 && 0 <= found.high;
    }
    printf("%d steps, correlation %g: %.3f\n", count, correlation, (double)held / SERIES);
    return (double)held / SERIES;
}

static void it_covers_under_correlation_and_heavy_tails(void **unused) {
    (void)unused;
    Shock *const shocks[] = {normal_shock, heavy_shock};
    const double correlations[] = {-0.5, 0, 0.5, 0.8};
    for (int s = 0; s < COUNT_OF(shocks); s++)
        for (int c = 0; c < COUNT_OF(correlations); c++) {
            assert_near(coverage(shocks[s], correlations[c], 100), 0.95, 0.025);
            assert_near(coverage(shocks[s], correlations[c], LONGEST), 0.95, 0.02);
        }
}

static void it_nearly_covers_under_rare_losses(void **unused) {
    (void)unused;
    assert_near(coverage(rare_loss, 0.5, 100), 0.95, 0.06);
    assert_near(coverage(rare_loss, 0.5, LONGEST), 0.95, 0.02);
}

/* An interval for independent values would be ±0.15 here. */
static void a_weekly_cycle_does_not_widen_it(void **unused) {
    (void)unused;
    double values[LONGEST];
    for (int t = 0; t < LONGEST; t++)
        values[t] = t % 7;
    Estimate found = serial_mean(values, LONGEST);
    assert_near(found.mean, 3, 1e-12);
    assert_near(found.high, 3, 0.03);
}

/* With two values it is Student's interval, whose quantile is tan(0.475π). */
static void it_takes_the_shortest_series(void **unused) {
    (void)unused;
    const double values[] = {1, 3};
    assert_near(serial_mean(values, 2).high, 2 + tan(0.475 * M_PI), 1e-9);
    assert_near(serial_mean(values, 1).mean, 1, 0);
    assert_true(isnan(serial_mean(values, 1).low));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_covers_under_correlation_and_heavy_tails),
        cmocka_unit_test(it_nearly_covers_under_rare_losses),
        cmocka_unit_test(a_weekly_cycle_does_not_widen_it),
        cmocka_unit_test(it_takes_the_shortest_series),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
