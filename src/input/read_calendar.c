#include "input/read_calendar.h"

#include <math.h>

#include "input/read_noise.h"
#include "input/read_values.h"
#include "input/sources.h"
#include "input/varying.h"

static bool read_names(Reader *reader, YamlNode *list, int most, const char ***names, int *count) {
    if (!read_list(reader, list, 1, most))
        return false;
    list->is_one_line = true;
    *names = ARENA_NEW(reader->arena, const char *, list->count + 1);
    if (!*names)
        return error_no_memory(reader->error);
    *count = 0;
    for (YamlNode *item = list->first; item; item = item->next) {
        const char *text;
        if (!read_text(reader, item, &text))
            return false;
        if (text_index(*names, text) >= 0)
            return REFUSE(item->at, reader->error, "'%s' stands twice in %s", text, list->key);
        if (strchr(text, '/'))
            return REFUSE(
                item->at, reader->error,
                "the name of a period or a regime cannot hold '/', since it names results");
        if (!read_label(reader, text, item->at, &(*names)[(*count)++]))
            return false;
        reader_quote_label(item);
    }
    return true;
}

static bool read_periods(Reader *reader, YamlNode *node, Calendar *calendar) {
    if (node->kind != NODE_SCALAR)
        return read_names(reader, node, MAX_PERIODS, &calendar->period_names, &calendar->periods);
    double unused;
    if (!text_to_number(node->text, &unused))
        return REFUSE(node->at, reader->error,
                      "periods must be a count, or a list of names, as in [wet, dry]");
    if (!read_integer(reader, node, 1, MAX_PERIODS, &calendar->periods))
        return false;
    calendar->period_names = ARENA_NEW(reader->arena, const char *, calendar->periods + 1);
    for (int p = 0; calendar->period_names && p < calendar->periods; p++)
        calendar->period_names[p] = arena_format(reader->arena, "%d", p + 1);
    return reader_has_memory(reader);
}

static bool read_regimes(Reader *reader, YamlNode *map, Calendar *calendar, int *initial) {
    if (!read_map(reader, map, KEYS("names", "initial", "prior", "truth")) ||
        !read_names(reader, read_key(reader, map, "names", NULL), MAX_REGIMES,
                    &calendar->regime_names, &calendar->regimes))
        return false;
    bool is_given = node_find(map, "initial");
    YamlNode *node = read_key(reader, map, "initial", calendar->regime_names[0]);
    if (node && !is_given)
        reader_quote_label(node);
    if (!read_choice(reader, node, calendar->regime_names, initial))
        return false;
    reader_quote_label(node);
    return true;
}

bool read_calendar(Builder *builder, YamlNode *model) {
    Reader *reader = builder->reader;
    Calendar *calendar = &builder->model->calendar;
    *calendar = STATIONARY_CALENDAR;
    YamlNode *periods = read_optional(model, "periods");
    YamlNode *regimes = read_optional(model, "regimes");
    YamlNode *horizon = read_optional(model, "horizon");
    int initial = 0;
    if ((periods && !read_periods(reader, periods, calendar)) ||
        (regimes && !read_regimes(reader, regimes, calendar, &initial)) ||
        (horizon && !read_integer(reader, horizon, 1, MAX_HORIZON, &calendar->horizon)))
        return false;
    builder->model->start = calendar_start(calendar, 0, initial);
    return !regimes ||
           larger_int(calendar->periods, calendar->horizon) * calendar->regimes <= MAX_NODES ||
           REFUSE(regimes->key_at, reader->error,
                  "the periods or steps and the regimes make more than %d combinations", MAX_NODES);
}

/* ---- The transitions ---- */

static bool read_row(Builder *builder, YamlNode *node, bool is_truth, double *row) {
    Error *error = builder->reader->error;
    int size = builder->model->calendar.regimes;
    double *values;
    if (!read_constants(builder, node, size, size, &values, &size))
        return false;
    double total = sum_of(values, size);
    for (int m = 0; m < size; m++) {
        if (is_truth ? values[m] < 0 : values[m] <= 0)
            return REFUSE(node->at, error, "%s, but one is %g",
                          is_truth ? "a probability must be at least 0" : "counts must be above 0",
                          values[m]);
        row[m] = is_truth ? values[m] / total : values[m];
    }
    return !is_truth || fabs(total - 1) <= PROBABILITY_SLACK ||
           REFUSE(
               node->at, error,
               "the probabilities sum to %g, not to 1; a row has the chances of each next regime",
               total);
}

static bool read_matrix(Builder *builder, YamlNode *node, bool is_truth, double *matrix) {
    int size = builder->model->calendar.regimes;
    node = varying_pick(builder, node);
    if (!node || !read_list(builder->reader, node, size, size))
        return false;
    for (YamlNode *row = node->first; row; row = row->next, matrix += size)
        if (!read_row(builder, row, is_truth, matrix))
            return false;
    return true;
}

static bool read_counts(Builder *builder, YamlNode *prior, double *counts) {
    Reader *reader = builder->reader;
    int size = builder->model->calendar.regimes;
    prior = varying_pick(builder, prior);
    if (!prior)
        return false;
    if (prior_is_vague(prior)) {
        fill(counts, 1.0 / size, row_at(size, size));
        return true;
    }
    YamlNode *node =
        read_map(reader, prior, KEYS("counts")) ? read_key(reader, prior, "counts", NULL) : NULL;
    node = varying_pick(builder, node);
    if (!node || node->kind == NODE_LIST)
        return read_matrix(builder, node, false, counts);
    if (!read_constant(builder, node, counts))
        return false;
    fill(counts, counts[0], row_at(size, size));
    return counts[0] > 0 ||
           REFUSE(node->at, reader->error, "counts must be above 0, but is %g", counts[0]);
}

static bool add_transition_noises(Builder *builder, const YamlNode *map, const double *counts) {
    Reader *reader = builder->reader;
    Calendar *calendar = &builder->model->calendar;
    int size = calendar->regimes, rows = calendar_transition_rows(calendar);
    unsigned by = VARIES_BY_REGIME | (calendar->transitions_vary ? VARIES_BY_PERIOD : 0);
    double *values = ARENA_NEW(reader->arena, double, size);
    if (!values)
        return error_no_memory(reader->error);
    for (int m = 0; m < size; m++)
        values[m] = m;
    if (!sources_reserve(builder, rows, map->key_at, &calendar->transition_noise))
        return false;
    for (int m = 0; m < rows; m++) {
        const char *period = calendar->transitions_vary ? calendar->period_names[m / size] : "";
        int source = calendar->transition_noise + m;
        Noise *noise = &builder->noises[source];
        *noise = (Noise){.name = arena_format(reader->arena, "transition[%s%s%s]", period,
                                              *period ? "," : "", calendar->regime_names[m % size]),
                         .family = &family_discrete,
                         .value_count = size,
                         .values = values,
                         .prior = counts + row_at(m, size),
                         .truth_is_stated = node_find(map, "truth"),
                         .truth_parameters = calendar->transitions + row_at(m, size),
                         .role = NOISE_TRANSITION};
        noise->stem = noise->learned_as = noise->name;
        if (!reader_has_memory(reader) ||
            !family_discrete.law(noise, noise->truth_parameters, reader->arena, &noise->truth,
                                 reader->error))
            return false;
        sources_describe(builder, source, (NoiseOrigin){map->key_at, by, m / size});
    }
    return true;
}

static bool find_variation(Builder *builder, const YamlNode *node) {
    Calendar *calendar = &builder->model->calendar;
    unsigned by = node ? varying_within(builder, node) : 0;
    calendar->transitions_vary |= (by & VARIES_BY_PERIOD) && calendar->period_names;
    return !(by & VARIES_BY_REGIME) ||
           REFUSE(node->at, builder->reader->error,
                  "%s cannot vary by regime, since it has a row for each", node->key);
}

bool read_transitions(Builder *builder, YamlNode *model) {
    Reader *reader = builder->reader;
    Calendar *calendar = &builder->model->calendar;
    YamlNode *map = node_find(model, "regimes");
    YamlNode *prior = map ? read_optional(map, "prior") : NULL;
    builder_leave(builder);
    if (map &&
        !(find_variation(builder, prior) && find_variation(builder, node_find(map, "truth"))))
        return false;
    int size = calendar->regimes, rows = calendar_transition_rows(calendar);
    double *transitions = ARENA_NEW(reader->arena, double, row_at(rows, size)),
           *counts = ARENA_NEW(reader->arena, double, row_at(rows, size));
    if (!transitions || !counts)
        return error_no_memory(reader->error);
    fill(transitions, 1.0 / size, row_at(rows, size));
    calendar->transitions = transitions;
    for (int first = 0; map && first < rows; first += size) {
        builder_enter(builder, first);
        if (prior && !read_counts(builder, prior, counts + row_at(first, size)))
            return false;
        if ((!prior || node_find(map, "truth")) &&
            !read_matrix(builder, read_key(reader, map, "truth", NULL), true,
                         transitions + row_at(first, size)))
            return false;
    }
    builder_leave(builder);
    return !prior || add_transition_noises(builder, map, counts);
}
