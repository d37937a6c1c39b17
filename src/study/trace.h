/* `record: trace`: how the bound closes on its optimum, iteration by iteration. */
#ifndef STUDY_TRACE_H
#define STUDY_TRACE_H

#include "study/accurate.h"
#include "study/record.h"

/* The two optima of an episode: under the forecast's laws, and on the method's own scenarios. */
typedef struct {
    Agent on_laws, on_scenarios;
    Random random;
    int situations[STATIONARY_STATES];
    double *states;  /* stationary under the first optimum */
    double law_mean; /* that optimum, averaged over those states */
} Tracer;

bool tracer_start(Tracer *tracer, const Study *study, RandomKey key, Error *error);
void tracer_free(Tracer *tracer);

/* Once the agent's forecast is up to date. */
bool tracer_begin(Tracer *tracer, const Agent *agent, Entry entry, Error *error);

/* Once the agent has finished, since until then it may refine its scenarios. */
bool tracer_end(Tracer *tracer, const Agent *agent, Entry entry, Error *error);

/* After the agent has begun, and after each of its iterations. */
void tracer_note(const Tracer *tracer, const Agent *agent, Entry entry);

#endif
