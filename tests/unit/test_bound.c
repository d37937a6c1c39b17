/* The pieces of the certificate and of the ensemble, each against a plain way to the same answer.
 */
#include <stdlib.h>

#include "lp/lp.h"
#include "model_writer.h"
#include "sddp/bound/mesh.h"
#include "sddp/bound/particles.h"
#include "vector/discounted.h"

static void start(Random *random, int seed) {
    random_start(random, (RandomKey){(uint64_t)seed, 0}, STREAM_DATA, 0);
}

static void the_discounted_sum_solves_its_system(void **state UNUSED) {
    enum { COUNT = 30, LINKS = 3 };
    for (int seed = 0; seed < 50; seed++) {
        Random random;
        start(&random, seed);
        Link links[COUNT][LINKS];
        LinkRow rows[COUNT];
        double discount = seed % 5 ? 1 - pow(10, -(seed % 5)) : 1.01, costs[COUNT], values[COUNT],
               visits[COUNT] = {1};
        for (int i = 0; i < COUNT; i++) {
            for (int l = 0; l < LINKS; l++)
                links[i][l] = (Link){random_below(&random, COUNT), discount / LINKS};
            rows[i] = (LinkRow){LINKS, links[i]};
            values[i] = costs[i] = random_uniform(&random);
        }
        Arena arena = {0};
        Factors factors;
        Error error;
        assert_ok(discounted_factor(rows, COUNT, &arena, &factors, &error), error);
        assert_int_equal(factors.converges, discount < 1);
        if (factors.converges) {
            discounted_sum(&factors, values);
            discounted_occupancy(&factors, visits);
            assert_near(dot(visits, costs, COUNT), values[0], 1e-11 * values[0]);
        }
        for (int i = 0; factors.converges && i < COUNT; i++) {
            double total = costs[i];
            for (int l = 0; l < LINKS; l++)
                total += links[i][l].weight * values[links[i][l].column];
            assert_near(total, values[i], 1e-12 * total);
        }
        arena_free(&arena);
    }
}

static void the_envelope_is_the_highest_line(void **state UNUSED) {
    for (int seed = 0; seed < 50; seed++) {
        Random random;
        start(&random, seed);
        Cuts cuts = cuts_of(1);
        Error error;
        for (int k = 0; k < 40; k++) {
            double slope = random_below(&random, 21) - 10, x = random_between(&random, -9, 9),
                   highest = -INFINITY;
            assert_ok(
                cuts_add(&cuts, &slope, random_below(&random, 9) - slope * slope / 4, NULL, &error),
                error);
            if (k % 13 == 12)
                assert_ok(cuts_select(&cuts, &error), error);
            for (int l = 0; l < cuts_count(&cuts); l++)
                highest = larger(highest, planes_height(&cuts.planes, l, &x));
            assert_near(cuts_value(&cuts, &x), highest, 1e-12);
        }
        cuts_free(&cuts);
    }
}

/* Infinite outside the hull. */
static double lowest_by_glpk(const Mesh *mesh, const double *x) {
    Error error;
    Lp lp;
    lp_start(&lp, 1);
    int columns[64];
    double entries[64];
    for (int l = 0; l < mesh->count; l++)
        columns[l] =
            lp_add_column(&lp, (LpColumn){{0, INFINITY}, mesh->points[l].value, .scale = 1});
    for (int i = 0; i <= mesh->states; i++) {
        double side = i < mesh->states ? x[i] : 1;
        for (int l = 0; l < mesh->count; l++)
            entries[l] = i < mesh->states ? mesh->points[l].x[i] : 1;
        lp_add_row(&lp, &(LpEntries){mesh->count, columns, entries}, (Interval){side, side},
                   (LpTag){NO_OWNER, i});
    }
    LpOutcome outcome;
    assert_ok(lp_solve(&lp, LP_GLPK, &outcome, &error), error);
    double lowest = outcome == LP_OPTIMAL ? lp.program.objective : INFINITY;
    lp_free(&lp);
    return lowest;
}

static void a_combination_is_exact_and_lowest(void **state UNUSED) {
    int inside = 0;
    for (int seed = 0; seed < 300; seed++) {
        Random random;
        start(&random, seed);
        Mesh mesh = {.states = 2 + seed % 2, .cost_scale = 1, .steepness = 1e6};
        Error error;
        for (int l = 0; l < 3 + seed % 50; l++) {
            MeshPoint point = {0};
            for (int i = 0; i < mesh.states; i++) /* a lattice is as degenerate as can be */
                point.x[i] =
                    seed % 3 ? random_between(&random, -2, 2) : random_below(&random, 5) - 2;
            point.value = fabs(point.x[0] - point.x[1]) + point.x[2] * point.x[2];
            assert_ok(mesh_add(&mesh, point, &error), error);
        }
        double x[MOST_MESH_STATES] = {0}, value = 0;
        for (int i = 0; i < mesh.states; i++)
            x[i] = random_between(&random, -2, 2);
        Combination found;
        assert_ok(mesh_locate(&mesh, x, &found, &error), error);
        double lowest = lowest_by_glpk(&mesh, x),
               distance = sqrt(dot(found.beyond, found.beyond, mesh.states));
        assert_near(sum_of(found.weights, found.count), 1, 1e-12);
        for (int l = 0; l < found.count; l++) {
            assert_true(found.weights[l] > 0);
            add_scaled(found.beyond, found.weights[l], found.points[l]->x, mesh.states);
            value += found.weights[l] * found.points[l]->value;
        }
        for (int i = 0; i < mesh.states; i++)
            assert_near(found.beyond[i], x[i], 1e-8);
        assert_int_equal(distance == 0, isfinite(lowest));
        if (distance == 0)
            assert_near(value, lowest, 1e-7);
        inside += distance == 0;
        mesh_free(&mesh);
    }
    assert_in_range(inside, 100, 250);
}

/* The particle at k has the weight 2^−k, and the far ones carry the mean of 2^k. */
static void thinning_has_no_bias_and_keeps_the_rare(void **state UNUSED) {
    enum { COUNT = 20 };
    Random random;
    start(&random, 1);
    Particles particles = {0};
    Moments means = {0};
    Error error;
    for (int round = 0; round < 4000; round++) {
        particles_clear(&particles);
        for (int k = 0; k < COUNT; k++)
            assert_ok(particles_add(&particles, (Particle){.weight = ldexp(1, -k), .position = k},
                                    NULL, 0, &error),
                      error);
        particles_thin(&particles, 12, false, 1e-7, &random);
        assert_in_range(particles.count, 1, 12);
        double total = 0, mean = 0;
        for (const Particle *particle = particles.items;
             particle < particles.items + particles.count; particle++) {
            total += particle->weight;
            mean += ldexp(particle->weight, (int)particle->position);
        }
        assert_near(total, 2 - ldexp(2, -COUNT), 1e-14);
        moments_add(&means, mean);
    }
    assert_near(means.mean, COUNT, 4 * moments_standard_error(&means));
    assert_true(moments_sd(&means) < COUNT); /* that of twelve plain draws is over 400 */
    particles_free(&particles);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_discounted_sum_solves_its_system),
        cmocka_unit_test(the_envelope_is_the_highest_line),
        cmocka_unit_test(a_combination_is_exact_and_lowest),
        cmocka_unit_test(thinning_has_no_bias_and_keeps_the_rare),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
