#include "input/read_general.h"

#include <math.h>

#include "input/last_states.h"
#include "input/read_lag.h"
#include "input/read_learning.h"
#include "input/read_steps.h"
#include "input/read_values.h"
#include "input/sources.h"

/* Where a variable, or a state's next value, is written. */
typedef struct {
    YamlNode *entry;
    const Member *member;
} Definition;

typedef struct {
    YamlNode *cost;
    Section noises;
    int written_states; /* those of the lags follow, and have no definition */
    Definition *variables;
    Definition dynamics[MAX_DIMENSION];
} General;

/* ---- Variables and noises ---- */

static bool read_section(Builder *builder, YamlNode *map, int least, int most, Section *section) {
    if (!section_read(builder, map, map && strcmp(map->key, "noise") == 0, section))
        return false;
    return !map || (section->member_count >= least && section->member_count <= most) ||
           REFUSE(map->key_at, builder->reader->error, "%s has %d entries, but needs from %d to %d",
                  map->key, section->member_count, least, most);
}

static bool declare_variable(Builder *builder, Definition definition, int index) {
    Reader *reader = builder->reader;
    Model *model = builder->model;
    Symbol symbol = {.name = definition.member->name, .kind = SYMBOL_VARIABLE, .index = index};
    bool is_state = index < model->states;
    model->variables[index].name = symbol.name;
    builder_leave(builder);
    if (!read_map(reader, definition.entry,
                  is_state ? KEYS("initial", "min", "max") : KEYS("min", "max")))
        return false;
    member_bind(builder, definition.member);
    builder_enter(builder, model->start);
    return (!is_state || read_constant(builder, read_key(reader, definition.entry, "initial", "0"),
                                       &model->initial[index])) &&
           builder_declare(builder, symbol, definition.entry->key_at);
}

static bool declare_variables(Builder *builder, const Section *section, General *general,
                              int *index) {
    for (int e = 0; e < section->count; e++)
        for (int i = 0; i < section->entries[e].count; i++, ++*index) {
            general->variables[*index] =
                (Definition){section->entries[e].entry, &section->entries[e].items[i]};
            if (!declare_variable(builder, general->variables[*index], *index))
                return false;
        }
    builder_leave(builder);
    return true;
}

static bool count_lags(Builder *builder, const Section *noises, int *count) {
    *count = 0;
    for (int e = 0; e < noises->count; e++) {
        bool has_lag;
        if (!read_has_lag(builder->reader, noises->entries[e].entry, &has_lag))
            return false;
        *count += has_lag ? noises->entries[e].count : 0;
    }
    return true;
}

static bool read_variables(Builder *builder, YamlNode *map, General *general) {
    Reader *reader = builder->reader;
    Model *model = builder->model;
    bool has_recourse = node_find(map, "recourse");
    YamlNode *state_map = read_key(reader, map, "states", NULL);
    if (!state_map || (!has_recourse && !read_key(reader, map, "controls", NULL)))
        return false;
    Section states, controls, recourse;
    if (!read_section(builder, state_map, 1, MAX_DIMENSION, &states) ||
        !read_section(builder, read_optional(map, "controls"), !has_recourse, MAX_DECISIONS,
                      &controls) ||
        !read_section(builder, read_optional(map, "recourse"), controls.member_count == 0,
                      MAX_DECISIONS - controls.member_count, &recourse))
        return false;
    YamlNode *noise_map = read_key(reader, map, "noise", "");
    int lags;
    if (!noise_map || !read_section(builder, noise_map, 0, MAX_DIMENSION, &general->noises) ||
        !count_lags(builder, &general->noises, &lags))
        return false;
    general->written_states = states.member_count;
    model->states = states.member_count + lags;
    if (model->states > MAX_DIMENSION)
        return REFUSE(
            state_map->key_at, reader->error,
            "with the last values of the noises there are %d states, but there may be at most %d",
            model->states, MAX_DIMENSION);
    model->controls = controls.member_count;
    model->recourse = recourse.member_count;
    builder->scope.first_recourse = model->recourse > 0 ? model->states + model->controls : 0;
    model->variables = ARENA_NEW(reader->arena, Variable, model_size(model));
    model->initial = ARENA_NEW(reader->arena, double, model->states);
    general->variables = ARENA_NEW(reader->trees, Definition, model_size(model));
    int index = 0;
    if (!reader_has_memory(reader) || !declare_variables(builder, &states, general, &index))
        return false;
    index = model->states;
    return declare_variables(builder, &controls, general, &index) &&
           declare_variables(builder, &recourse, general, &index);
}

static bool read_noises(Builder *builder, const General *general) {
    const Section *noises = &general->noises;
    if (!sources_start(builder, noises->member_count,
                       builder->model->states - general->written_states))
        return false;
    for (int e = 0, first = 0; e < noises->count; first += noises->entries[e++].count)
        if (!sources_read(builder, &noises->entries[e], first))
            return false;
    return last_states_declare(builder, general->written_states);
}

static bool check_initial(Builder *builder, const General *general) {
    const Model *model = builder->model;
    for (int i = 0; i < general->written_states; i++) {
        const Variable *state = &model->variables[i];
        if (clamp(model->initial[i], state->bounds) == model->initial[i])
            continue;
        member_bind(builder, general->variables[i].member);
        return REFUSE(node_find(general->variables[i].entry, "initial")->at, builder->reader->error,
                      "%s starts at %g, outside its domain [%g, %g]", state->name,
                      model->initial[i], state->bounds.low, state->bounds.high);
    }
    return true;
}

/* ---- Which entry of the dynamics belongs to which state ---- */

static bool assign_dynamics(Builder *builder, Definition definition, General *general) {
    const Model *model = builder->model;
    const char *name = definition.member->name, *states[MAX_DIMENSION + 1] = {0};
    for (int i = 0; i < general->written_states; i++)
        states[i] = model->variables[i].name;
    int state = text_index(states, name);
    if (state < 0)
        return refuse_unknown(builder->reader, definition.entry->key_at, "key", name, states);
    if (general->dynamics[state].entry)
        return REFUSE(definition.entry->key_at, builder->reader->error,
                      "the next %s was already given on line %d", name,
                      general->dynamics[state].entry->key_at.line);
    general->dynamics[state] = definition;
    return true;
}

static bool prepare_dynamics(Builder *builder, YamlNode *map, General *general) {
    const Model *model = builder->model;
    Section section;
    if (!map || !section_read(builder, map, false, &section))
        return false;
    for (int e = 0; e < section.count; e++)
        for (int i = 0; i < section.entries[e].count; i++)
            if (!assign_dynamics(
                    builder, (Definition){section.entries[e].entry, &section.entries[e].items[i]},
                    general))
                return false;
    for (int i = 0; i < general->written_states; i++) {
        if (!general->dynamics[i].entry)
            return REFUSE(map->key_at, builder->reader->error, "dynamics needs the key '%s'",
                          model->variables[i].name);
        read_optional(map, general->dynamics[i].entry->key); /* into the order of the states */
    }
    return true;
}

/* ---- One step ---- */

static bool step_bounds(Builder *builder, void *context, Step *step) {
    const General *general = context;
    step->bounds = ARENA_NEW(builder->reader->arena, Interval, model_size(builder->model));
    if (!step->bounds)
        return error_no_memory(builder->reader->error);
    for (int i = 0; i < model_size(builder->model); i++) {
        YamlNode *entry = general->variables[i].entry;
        Interval *bounds = &step->bounds[i];
        if (!entry)
            continue;
        *bounds = (Interval){-INFINITY, INFINITY};
        member_bind(builder, general->variables[i].member);
        if (!builder_spend(builder, sizeof *bounds, entry->key_at) ||
            !read_limit(builder, read_optional(entry, "min"), &bounds->low) ||
            !read_limit(builder, read_optional(entry, "max"), &bounds->high))
            return false;
        if (bounds->low > bounds->high)
            return REFUSE(entry->key_at, builder->reader->error,
                          "the min of %s, %g, is above its max, %g",
                          general->variables[i].member->name, bounds->low, bounds->high);
    }
    last_states_write_bounds(builder, step);
    return true;
}

static bool step_cost(Builder *builder, void *context, Step *step) {
    const General *general = context;
    Expression cost;
    if (!read_expression(builder, general->cost, EXPRESSION_CONVEX, &cost))
        return false;
    step->cost = cost.function;
    return true;
}

static bool step_dynamics(Builder *builder, void *context, Step *step) {
    const General *general = context;
    step->dynamics = ARENA_NEW(builder->reader->arena, Function *, builder->model->states);
    if (!step->dynamics)
        return error_no_memory(builder->reader->error);
    for (int i = 0; i < general->written_states; i++) {
        Expression next;
        member_bind(builder, general->dynamics[i].member);
        if (!read_expression(builder, general->dynamics[i].entry, EXPRESSION_AFFINE, &next))
            return false;
        step->dynamics[i] = next.function;
    }
    return last_states_write_dynamics(builder, step);
}

static bool step_constraints(Builder *builder, void *context UNUSED, Step *step) {
    return read_constraints(builder, 0, step);
}

bool read_general(Builder *builder, YamlNode *model) {
    static StepReader *const readers[] = {step_bounds,      step_cost,     step_dynamics,
                                          step_constraints, read_ceilings, NULL};
    Reader *reader = builder->reader;
    General general = {0};
    if (!read_variables(builder, model, &general) || !read_noises(builder, &general))
        return false;
    general.cost = read_key(reader, model, "cost", NULL);
    return general.cost &&
           prepare_dynamics(builder, read_key(reader, model, "dynamics", NULL), &general) &&
           prepare_constraints(builder, read_optional(model, "constraints")) &&
           read_steps(builder, readers, &general, model->key_at) &&
           check_initial(builder, &general);
}
