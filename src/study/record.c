#include "study/record.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const char *name; /* within /methods/NAME, unless it starts with a slash */
    Axis axis;
    Recording recording; /* 0 if it is always recorded */
    const char *description;
} FieldSpec;

static const FieldSpec specs[FIELD_COUNT] = {
    [FIELD_POSTERIOR] = {"/posterior", AXIS_PARAMETER, 0, "the posterior's parameters"},
    [FIELD_VALUE] = {"value", AXIS_NONE, 0, "V_N at the initial state"},
    [FIELD_GAP] = {"gap", AXIS_NONE, 0, "the mean of |V_N - V*| over the stationary states"},
    [FIELD_SCALED_ERROR] = {"scaled_error", AXIS_NONE, 0,
                            "sqrt(n) (V_N - V*) at the initial state"},
    [FIELD_POLICY_ERROR] = {"policy_error", AXIS_CONTROL, 0,
                            "sqrt(n) (control - optimal control) at the initial state"},
    [FIELD_STATE] = {"state", AXIS_STATE, 0, "the state at the episode's first step"},
    [FIELD_CONTROL] = {"control", AXIS_CONTROL, 0, "the control at the episode's first step"},
    [FIELD_COST] = {"cost", AXIS_NONE, 0, "the cost paid in the episode, undiscounted"},
    [FIELD_ITERATIONS] = {"iterations", AXIS_NONE, 0, "the solver's iterations"},
    [FIELD_CONVERGED] = {"converged", AXIS_NONE, 0, "1 if the solver met its tolerance, else 0"},
    [FIELD_CUTS] = {"cuts", AXIS_NONE, 0, "the cuts held at the end of the episode"},
    [FIELD_CUTS_REUSED] = {"cuts_reused", AXIS_NONE, 0, "the cuts taken from the episode before"},
    [FIELD_SECONDS] = {"/run/seconds/", AXIS_NONE, 0, "the time spent solving"},
    [FIELD_TRACE_LOWER] = {"trace/lower", AXIS_ITERATION, RECORD_TRACE,
                           "the lower bound at the initial state, after each iteration"},
    [FIELD_TRACE_GAP] = {"trace/gap", AXIS_ITERATION, RECORD_TRACE,
                         "V_N minus the bound, averaged over the stationary states"},
    [FIELD_TRACE_SCENARIO_GAP] = {"trace/scenario_gap", AXIS_ITERATION, RECORD_TRACE,
                                  "the scenario set's optimum minus the bound, averaged likewise"},
    [FIELD_TRACE_START_LOWER] = {"trace/start_lower", AXIS_NONE, RECORD_TRACE,
                                 "lower, before the first iteration"},
    [FIELD_TRACE_START_GAP] = {"trace/start_gap", AXIS_NONE, RECORD_TRACE,
                               "gap, before the first iteration"},
    [FIELD_TRACE_START_SCENARIO_GAP] = {"trace/start_scenario_gap", AXIS_NONE, RECORD_TRACE,
                                        "scenario_gap, before the first iteration"},
    [FIELD_TRACE_OPTIMUM] = {"trace/optimum", AXIS_NONE, RECORD_TRACE,
                             "V_N at the initial state, solved accurately"},
    [FIELD_TRACE_SCENARIO_OPTIMUM] = {"trace/scenario_optimum", AXIS_NONE, RECORD_TRACE,
                                      "the scenario set's optimum at the initial state"},
    [FIELD_TRACE_REUSED_SHARE] = {"trace/reused_share", AXIS_NONE, RECORD_TRACE,
                                  "the share of the previous episode's cuts that were kept"},
    [FIELD_REGRET] = {"regret", AXIS_NONE, RECORD_REGRET,
                      "the true cost of following the policy for ever, minus the least possible"},
    [FIELD_SIMULATION_MEAN] = {"evaluation/simulation_mean", AXIS_NONE, RECORD_EVALUATION,
                               "the policy's cost, by truncated simulation"},
    [FIELD_SIMULATION_LOW] = {"evaluation/simulation_low", AXIS_NONE, RECORD_EVALUATION,
                              "the low end of its 95% interval"},
    [FIELD_SIMULATION_HIGH] = {"evaluation/simulation_high", AXIS_NONE, RECORD_EVALUATION,
                               "the high end of its 95% interval"},
    [FIELD_RESIDUAL_MEAN] = {"evaluation/residual_mean", AXIS_NONE, RECORD_EVALUATION,
                             "the policy's cost, as the bound plus the Bellman residuals"},
    [FIELD_RESIDUAL_LOW] = {"evaluation/residual_low", AXIS_NONE, RECORD_EVALUATION,
                            "the low end of its 95% interval"},
    [FIELD_RESIDUAL_HIGH] = {"evaluation/residual_high", AXIS_NONE, RECORD_EVALUATION,
                             "the high end of its 95% interval"},
};

static int width_of(const Study *study, const Method *method, Axis axis) {
    int parameters = 0;
    switch (axis) {
    case AXIS_PARAMETER:
        for (int i = 0; i < study->model.noises; i++)
            parameters += noise_posterior_count(&study->noises[i]);
        return method == study->methods ? parameters : 0;
    case AXIS_STATE:
        return study->model.states;
    case AXIS_CONTROL:
        return study->model.controls;
    case AXIS_ITERATION:
        return method->iterations;
    default:
        return 1;
    }
}

static const char *path_of(const char *name, const Method *method, Arena *arena) {
    if (name[0] != '/')
        return arena_format(arena, "/methods/%s/%s", method->name, name);
    return name[strlen(name) - 1] == '/' ? arena_format(arena, "%s%s", name, method->name) : name;
}

static void add_slots(Layout *layout, const Study *study, int m) {
    const Method *method = &study->methods[m];
    unsigned recordings = study->recordings;
    if (method->solver == SOLVER_EXACT) /* it has no iterations to trace */
        recordings &= ~(unsigned)RECORD_TRACE;
    for (int field = 0; field < FIELD_COUNT; field++) {
        const FieldSpec *spec = &specs[field];
        int width = width_of(study, method, spec->axis);
        if (width == 0 || (spec->recording & ~recordings))
            continue;
        Slot *slot = &layout->slots[layout->slot_count++];
        *slot = (Slot){path_of(spec->name, method, &layout->arena), spec->description, spec->axis,
                       width, layout->length};
        layout->slot_of[m][field] = slot;
        layout->length += row_at(study->episodes, width);
    }
}

Layout *layout_create(const Study *study, Error *error) {
    Arena arena = {0};
    Layout *layout = ARENA_NEW(&arena, Layout, 1);
    Slot *slots = ARENA_NEW(&arena, Slot, row_at(study->method_count, FIELD_COUNT));
    if (!layout || !slots) {
        arena_free(&arena);
        error_no_memory(error);
        return NULL;
    }
    *layout = (Layout){.episodes = study->episodes, .slots = slots, .arena = arena};
    for (int m = 0; m < study->method_count; m++)
        add_slots(layout, study, m);
    if (layout->arena.failed)
        error_no_memory(error);
    else if (layout->length > MAX_RECORD_BYTES / sizeof(double))
        error_set(error, EBOC_BAD_INPUT,
                  "one replication would record %.0f MB, and the limit is %d; use fewer episodes "
                  "or methods, or with a trace, fewer iterations",
                  (double)layout->length / (1 << 17), MAX_RECORD_BYTES >> 20);
    else
        return layout;
    layout_free(layout);
    return NULL;
}

void layout_free(Layout *layout) {
    if (layout)
        arena_free(&layout->arena);
}

enum { REASON_BYTES = sizeof((Error *)0)->message };

size_t record_capacity(const Layout *layout) {
    size_t size = layout->length * sizeof(double);
    return sizeof(Record) + (size > REASON_BYTES ? size : REASON_BYTES);
}

Record *record_create(const Layout *layout, Error *error) {
    Record *record = calloc(1, record_capacity(layout));
    if (!record)
        error_no_memory(error);
    return record;
}

void record_clear(Record *record, const Layout *layout, int64_t id) {
    *record = (Record){id, STATUS_DONE, (uint32_t)(layout->length * sizeof(double))};
    fill(record->values, NAN, layout->length);
}

void record_fail(Record *record, const char *reason) {
    size_t length = strnlen(reason, REASON_BYTES - 1);
    record->status = STATUS_FAILED;
    record->size = (uint32_t)(length / 8 + 1) * 8;
    memset(record->values, 0, record->size);
    memcpy(record->values, reason, length);
}
