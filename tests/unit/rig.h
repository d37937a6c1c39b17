/* A study's first method at work, for tests of the solvers. */
#ifndef TESTS_RIG_H
#define TESTS_RIG_H

#include "agent/agent.h"
#include "support.h"

typedef struct {
    Study *study;
    const Model *model;

    Agent agent;
    Law truths[MAX_NOISES];
    Error error;
} Rig;

/* The rig owns the study. */
Rig *rig_create(Study *study, uint64_t seed);
void rig_free(Rig *rig);

/* Starts the agent afresh with another method. The failure path may be NULL. */
void rig_restart(Rig *rig, Method method, uint64_t seed, const char *failure_path);

/* Solves under `truths`, from the initial state. */
bool rig_try(Rig *rig);

/* The same, but it must succeed. Returns the value at the initial state. */
double rig_solve(Rig *rig);

/* The first control at the initial state. */
double rig_control(Rig *rig);

#endif
