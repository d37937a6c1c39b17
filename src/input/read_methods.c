#include "input/read_methods.h"

#include "input/read_joint.h"

/* A trace has a column for every iteration allowed, so it gets a shorter default. */
enum { TRACED_ITERATIONS = 200 };

/* Each node needs cuts of its own, so a model with several gets a longer one. */
enum { GRAPH_ITERATIONS = 100000 };

/* The first choice is the default. */
static bool read_option(Reader *reader, YamlNode *map, const char *key, const char *const *choices,
                        int *index) {
    return read_choice(reader, read_key(reader, map, key, choices[0]), choices, index);
}

static bool read_tolerance(Reader *reader, YamlNode *map, Method *method) {
    double *tolerance = &method->tolerance;
    YamlNode *node = read_key_or_number(reader, map, "tolerance", *tolerance);
    const char *text;
    if (!read_text(reader, node, &text))
        return false;
    method->follows_data = strcmp(text, "auto") == 0;
    if (method->follows_data) {
        node->is_quoted = false;
        return true;
    }
    if (!text_to_number(text, tolerance) && !strchr(text, ','))
        return REFUSE(node->at, reader->error,
                      "tolerance must be a finite number or 'auto', but is '%.60s'", text);
    return read_number(reader, node, tolerance) &&
           ((*tolerance >= 0 && *tolerance < 1) ||
            REFUSE(node->at, reader->error, "tolerance must be at least 0 and below 1, but is %g",
                   *tolerance));
}

/* Only strata can be refined, so any other sampling keeps a number as its default. */
static bool read_scenarios(Reader *reader, YamlNode *map, Method *method) {
    const YamlNode *sampling = node_find(map, "sampling");
    bool is_strata = !sampling || sampling->kind != NODE_SCALAR ||
                     text_index(sampling_names, sampling->text) <= SAMPLING_STRATA;
    method->scenarios_are_default = !node_find(map, "scenarios");
    YamlNode *node = is_strata ? read_key(reader, map, "scenarios", "auto")
                               : read_key_or_number(reader, map, "scenarios", method->scenarios);
    const char *text;
    if (!read_text(reader, node, &text))
        return false;
    method->refines_scenarios = strcmp(text, "auto") == 0;
    node->is_quoted &= !method->refines_scenarios;
    if (method->refines_scenarios)
        return is_strata || REFUSE(node->at, reader->error,
                                   "scenarios: auto needs sampling: strata; give a number");
    double number;
    if (!text_to_number(text, &number) && !strchr(text, ','))
        return REFUSE(node->at, reader->error,
                      "scenarios must be a number or 'auto', but is '%.60s'", text);
    return read_integer(reader, node, 1, MAX_SCENARIOS, &method->scenarios);
}

static bool check_can_reweight(Reader *reader, const YamlNode *node) {
    const Study *study = reader->study;
    for (const Noise *noise = study->noises; noise < study->noises + study->model.noises; noise++)
        if (noise->prior && (family_is_joint(noise->family) || noise->family->has_lag))
            return REFUSE(node->at, reader->error,
                          "sampling: reweight does not apply to %s, whose %s is learned",
                          noise->name, noise->family->has_lag ? "lag" : "covariance");
    return true;
}

/* The default stays out of the resolved study, which earlier releases wrote without it. */
static bool read_censoring(Reader *reader, YamlNode *map, Method *method) {
    YamlNode *node = read_optional(map, "censoring");
    int choice = 0;
    if (node && !read_choice(reader, node, KEYS("respect", "ignore"), &choice))
        return false;
    method->ignores_censoring = choice;
    if (node && !choice)
        node_detach(map, node);
    return true;
}

static bool check_can_resample(Reader *reader, const YamlNode *node, const Method *method) {
    const Study *study = reader->study;
    for (const Noise *noise = study->noises; noise < study->noises + study->model.noises; noise++) {
        const char *obstacle = noise->factor > 0                                  ? "factor"
                               : noise->has_ceiling && !method->ignores_censoring ? "ceiling"
                                                                                  : NULL;
        if (noise->prior && noise->family->has_lag)
            obstacle = "lag";
        if (noise->prior && obstacle)
            return REFUSE(node->at, reader->error,
                          "belief: empirical takes the observations as they are, so it cannot "
                          "allow for the %s of %s",
                          obstacle, noise->stem);
    }
    return true;
}

static bool read_sddp_keys(Reader *reader, YamlNode *map, Method *method) {
    int sampling, training, warm_start, stage;
    if (reader->study->records[RECORD_TRACE])
        method->iterations = TRACED_ITERATIONS;
    else if (model_has_several_nodes(&reader->study->model))
        method->iterations = GRAPH_ITERATIONS;
    if (!read_scenarios(reader, map, method) ||
        !read_option(reader, map, "sampling", sampling_names, &sampling) ||
        !read_option(reader, map, "training", training_names, &training) ||
        !read_option(reader, map, "warm_start", warm_start_names, &warm_start) ||
        !read_option(reader, map, "stage", stage_names, &stage) ||
        !read_tolerance(reader, map, method) ||
        !read_integer(reader, read_key_or_number(reader, map, "iterations", method->iterations), 1,
                      MAX_ITERATIONS, &method->iterations))
        return false;
    method->sampling = (Sampling)sampling;
    method->training = (Training)training;
    method->warm_start = (WarmStart)warm_start;
    method->stage = (StageKind)stage;
    return method->sampling != SAMPLING_REWEIGHT ||
           check_can_reweight(reader, node_find(map, "sampling"));
}

/* The closed form has no use for SDDP's keys, and they leave the resolved study. Only `sampling`
 * would mislead, since it asks for another problem. */
static bool reduce_to_exact(Reader *reader, YamlNode *map, Method *method) {
    if (!reader->study->model.products)
        return REFUSE(node_find(map, "solver")->at, reader->error,
                      "solver: exact needs the inventory shorthand, with no constraints, "
                      "order_limit, lead_time, lost sales, lags, periods, regimes or horizon");
    if (method->sampling != SAMPLING_STRATA)
        return REFUSE(node_find(map, "sampling")->at, reader->error,
                      "solver: exact draws no scenarios, so sampling does not apply to it");
    while (strcmp(map->last->key, "belief") != 0)
        node_detach(map, map->last);
    Method exact = METHOD_DEFAULTS;
    exact.name = method->name;
    exact.solver = SOLVER_EXACT;
    exact.belief = method->belief;
    exact.ignores_censoring = method->ignores_censoring;
    *method = exact;
    return true;
}

static bool read_method(Reader *reader, YamlNode *map, Method *method) {
    int solver, belief;
    *method = METHOD_DEFAULTS;
    if (strchr(map->key, '/') || strcmp(map->key, ".") == 0 || strcmp(map->key, "..") == 0)
        return REFUSE(
            map->key_at, reader->error,
            "a method's name cannot hold '/' or be '.' or '..', since it names a group in "
            "the result file");
    if (!read_label(reader, map->key, map->key_at, &method->name) ||
        !read_map(reader, map,
                  KEYS("solver", "censoring", "belief", "scenarios", "sampling", "training",
                       "warm_start", "stage", "tolerance", "iterations")) ||
        !read_option(reader, map, "solver", solver_names, &solver) ||
        !read_censoring(reader, map, method) ||
        !read_option(reader, map, "belief", belief_names, &belief) ||
        !read_sddp_keys(reader, map, method))
        return false;
    method->belief = (BeliefKind)belief;
    return (belief != BELIEF_EMPIRICAL ||
            check_can_resample(reader, node_find(map, "belief"), method)) &&
           (solver == SOLVER_SDDP || reduce_to_exact(reader, map, method));
}

bool read_methods(Reader *reader, YamlNode *map) {
    Study *study = reader->study;
    if (!read_map(reader, map, NULL) || (map->count == 0 && !read_key(reader, map, "sddp", "")))
        return false;
    if (map->count > MAX_METHODS)
        return REFUSE(map->key_at, reader->error, "more than %d methods", MAX_METHODS);
    study->methods = ARENA_NEW(reader->arena, Method, map->count);
    if (!study->methods)
        return error_no_memory(reader->error);
    for (YamlNode *entry = map->first; entry; entry = entry->next)
        if (!read_method(reader, entry, &study->methods[study->method_count++]))
            return false;
    return true;
}
