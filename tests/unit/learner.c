#include "learner.h"

#include <stdlib.h>

Learner *learner_create(const char *noise) {
    Learner *learner = calloc(1, sizeof *learner);
    if (!learner)
        fail_at(__FILE__, __LINE__, "out of memory");
    numeric_setup();
    learner->study = study_from("model:\n"
                                "  discount: 0.9\n"
                                "  states: {x: {initial: 0}}\n"
                                "  controls: {u: {}}\n"
                                "  noise: {w: %s}\n"
                                "  cost: abs(x + u - w)\n"
                                "  dynamics: {x: x + u - w}\n",
                                noise);
    learner->noise = learner->study->noises;
    learner->belief = belief_create(learner->noise, 1, true, &learner->error);
    assert_ok(learner->belief, learner->error);
    random_start(&learner->random, (RandomKey){1, 0}, STREAM_DATA, 0);
    learner_observe(learner, NULL, 0);
    return learner;
}

void learner_free(Learner *learner) {
    belief_free(learner->belief);
    arena_free(&learner->arena);
    study_free(learner->study);
    free(learner);
}

void learner_observe(Learner *learner, const double *values, int count) {
    for (int i = 0; i < count; i++)
        assert_ok(belief_observe(learner->belief, 0, values[i], &learner->error), learner->error);
    assert_ok(belief_update(learner->belief, &learner->error), learner->error);
}

void learner_sample(Learner *learner, int count) {
    for (int i = 0; i < count; i++) {
        double value = law_draw(&learner->noise->truth, &learner->random);
        assert_ok(belief_observe(learner->belief, 0, value, &learner->error), learner->error);
    }
    learner_observe(learner, NULL, 0);
}

Law learner_law(Learner *learner) {
    const Noise *noise = learner->noise;
    Law law = noise->truth;
    assert_ok(!noise->prior || noise->family->predict(noise, &learner->belief->about->posterior,
                                                      &learner->arena, &law, &learner->error),
              learner->error);
    return law;
}
