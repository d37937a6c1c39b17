#include "rig.h"

#include <stdlib.h>

Rig *rig_create(Study *study, uint64_t seed) {
    Rig *rig = calloc(1, sizeof *rig);
    if (!rig)
        fail_at(__FILE__, __LINE__, "out of memory");
    numeric_setup();
    rig->study = study;
    rig->model = &study->model;
    for (int i = 0; i < study->model.noises; i++)
        rig->truths[i] = study->noises[i].truth;
    rig_restart(rig, study->methods[0], seed, NULL);
    return rig;
}

void rig_free(Rig *rig) {
    agent_free(&rig->agent);
    study_free(rig->study);
    free(rig);
}

void rig_restart(Rig *rig, Method method, uint64_t seed, const char *failure_path) {
    SolverSetup setup = {rig->model, method, {seed, 0}, .failure_path = failure_path};
    agent_free(&rig->agent);
    assert_ok(agent_start(&rig->agent, &setup, &rig->error), rig->error);
}

bool rig_try(Rig *rig) {
    return agent_solve_known(&rig->agent, rig->truths, rig->model->initial, &rig->error);
}

double rig_solve(Rig *rig) {
    assert_ok(rig_try(rig), rig->error);
    return agent_value(&rig->agent, rig->model->initial);
}

double rig_control(Rig *rig) {
    double z[MAX_VARIABLES];
    copy(z, rig->model->initial, rig->model->states);
    assert_ok(agent_act(&rig->agent, z, &rig->error), rig->error);
    return z[rig->model->states];
}
