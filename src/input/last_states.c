#include "input/last_states.h"

#include <math.h>

#include "input/sources.h"

/* A cycle takes the mean m to shift + gain · m, in the initial regime. */
static double long_run_mean(const Builder *builder, int name, int distance) {
    const Calendar *calendar = &builder->model->calendar;
    double shift = 0, gain = 1;
    for (int period = 0; period < calendar->periods; period++) {
        const Noise *noise = &builder->noises[sources_find(
            builder, name, period, calendar_regime(calendar, builder->model->start))];
        if (!noise->truth.kind)
            return 0;
        shift = noise->truth.mean + noise[distance].truth.mean * shift;
        gain *= noise[distance].truth.mean;
    }
    return fabs(gain) < 1 && isfinite(shift) ? shift / (1 - gain) : 0;
}

bool last_states_declare(Builder *builder, int first) {
    Model *model = builder->model;
    Arena *arena = builder->reader->arena;
    if (first == model->states)
        return true;
    model->last_states = ARENA_NEW(arena, int, model->noise_name_count);
    if (!model->last_states)
        return error_no_memory(builder->reader->error);
    for (int name = 0, state = first; name < model->noise_name_count; name++) {
        int source = builder->named[name].sources[0],
            distance = builder->shapes[source].dimension / 2;
        model->last_states[name] = builder->noises[source].family->has_lag ? state++ : -1;
        Symbol last = {.kind = SYMBOL_VARIABLE, .index = model->last_states[name]};
        if (last.index < 0)
            continue;
        last.name = model->variables[last.index].name =
            arena_format(arena, "last_%s", model->noise_names[name]);
        model->initial[last.index] = long_run_mean(builder, name, distance);
        scope_find(&builder->scope, model->noise_names[name])->lag =
            (NoiseLag){distance, last.index};
        if (!reader_has_memory(builder->reader) ||
            !builder_declare(builder, last, node_find(builder->named[name].entry, "lags")->key_at))
            return false;
    }
    return true;
}

void last_states_write_bounds(const Builder *builder, Step *step) {
    for (int name = 0; name < builder->model->noise_name_count; name++)
        if (model_last_state(builder->model, name) >= 0)
            step->bounds[model_last_state(builder->model, name)] =
                builder->ranges[step->noises[name]];
}

bool last_states_write_dynamics(Builder *builder, Step *step) {
    const Model *model = builder->model;
    for (int name = 0; name < model->noise_name_count; name++) {
        if (model_last_state(model, name) < 0)
            continue;
        const Symbol *symbol = scope_find(&builder->scope, model->noise_names[name]);
        builder->scope.variation |= symbol->variation;
        step->dynamics[symbol->lag.state] =
            symbol_noise_function(symbol, 0, builder->reader->arena);
    }
    return reader_has_memory(builder->reader);
}
