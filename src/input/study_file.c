#include "input/study_file.h"

#include <errno.h>
#include <stdlib.h>

#include "agent/growth.h"
#include "input/assemble.h"
#include "input/read_methods.h"
#include "input/read_model.h"
#include "input/yaml.h"

/* Read as digits, since a double holds only 53 of its 64 bits. */
static bool read_seed(Reader *reader, Node *node, uint64_t *seed) {
    const char *text;
    if (!read_text(reader, node, &text))
        return false;
    char *end;
    errno = 0;
    *seed = strtoull(text, &end, 10);
    if (text[0] < '0' || text[0] > '9' || *end || errno)
        return REFUSE(node->at, reader->error,
                      "seed must be a whole number from 0 to 2^64 - 1, but is '%.60s'", text);
    node->text = arena_format(reader->trees, "%llu", (unsigned long long)*seed);
    node->is_quoted = false;
    return node->text || error_no_memory(reader->error);
}

static bool read_recordings(Reader *reader, Node *list) {
    Node alone = *list, *items[RECORDING_COUNT] = {0};
    if (list->kind == NODE_SCALAR && !node_is_null(list)) { /* `record: trace` */
        Node *item = arena_copy(reader->trees, &alone, 1, sizeof alone);
        if (!item)
            return error_no_memory(reader->error);
        list->kind = NODE_LIST;
        node_append(list, item);
    }
    if (!read_list(reader, list, 0, RECORDING_COUNT))
        return false;
    for (Node *item = list->first; item; item = list->first) {
        int index;
        if (!read_choice(reader, item, recording_names, &index))
            return false;
        reader->study->records[index] = true;
        items[index] = item;
        node_detach(list, item);
    }
    for (int i = 0; i < RECORDING_COUNT; i++)
        if (items[i])
            node_append(list, items[i]);
    return true;
}

static bool read_plan(Reader *reader, Node *map) {
    Study *study = reader->study;
    if (!read_map(reader, map,
                  KEYS("replications", "episodes", "batch", "history", "seed", "record")) ||
        !read_integer(reader, read_key(reader, map, "replications", NULL), 1, MAX_REPLICATIONS,
                      &study->replications) ||
        !read_integer(reader, read_key(reader, map, "episodes", NULL), 1, MAX_EPISODES,
                      &study->episodes) ||
        !read_integer(reader, read_key(reader, map, "batch", "1"), 1, MAX_BATCH, &study->batch) ||
        !read_integer(reader, read_key_or_number(reader, map, "history", study->batch), 0,
                      MAX_BATCH, &study->history) ||
        !read_seed(reader, read_key(reader, map, "seed", "1"), &study->seed))
        return false;
    Node *record = read_key(reader, map, "record", "");
    return record && read_recordings(reader, record);
}

/* Whether a predictive has a mean, or the moments that the cost needs, depends only on the number
 * of observations, so made-up data settle it before any work. */
static bool check_first_predictive(const Study *study, const Noise *noise, Error *error) {
    if (!noise->family->prior_keys && study->history > 0) /* made-up data could be impossible */
        return true;
    double means[MAX_DIMENSION];
    for (int i = 0; i < study->model.noises; i++)
        means[i] = study->noises[i].truth.mean;
    double sums[MAX_PARAMETERS] = {0}, parameters[MAX_PARAMETERS];
    Posterior posterior = {.parameters = parameters};
    Arena arena = {0};
    Law law;
    bool ok = noise->family->update(noise, &(Evidence){study->history, 1, sums}, &arena, &posterior,
                                    error) &&
              noise->family->predict(noise, &posterior, &arena, &law, error) &&
              growth_check(&study->model, study->noises, means, (int)(noise - study->noises), &law,
                           error);
    arena_free(&arena);
    return ok;
}

static bool check_can_be_learned(const Study *study, const Noise *noise, Error *error) {
    if (!noise->truth.kind)
        return FAIL(error, EBOC_BAD_INPUT, "a study needs a truth to draw %s from", noise->name);
    for (int m = 0; noise->prior && m < study->method_count; m++) {
        BeliefKind belief = study->methods[m].belief;
        if (belief == BELIEF_BAYES && !check_first_predictive(study, noise, error))
            return false;
        if ((belief == BELIEF_PLUG_IN || belief == BELIEF_EMPIRICAL) && study->history == 0)
            return FAIL(error, EBOC_BAD_INPUT,
                        "the belief of method '%s' needs an observation of %s, but history is 0",
                        study->methods[m].name, noise->name);
    }
    return true;
}

static bool read_study(Reader *reader, Node *root) {
    Study *study = reader->study;
    Position noise_positions[MAX_DIMENSION];
    root->key = "the file";
    if (!read_map(reader, root, KEYS("model", "study", "methods")) ||
        !read_model(reader, read_key(reader, root, "model", NULL), noise_positions))
        return false;
    Node *plan = read_optional(root, "study");
    if ((plan && !read_plan(reader, plan)) ||
        !read_methods(reader, read_key(reader, root, "methods", "")))
        return false;
    for (int i = 0; plan && i < study->model.noises; i++)
        if (!check_can_be_learned(study, &study->noises[i], reader->error))
            return position_blame(noise_positions[i], reader->error);
    study->resolved = yaml_write(root, reader->arena, reader->error);
    return study->resolved != NULL;
}

/* Frees the trees. */
static Study *study_from_tree(Node *root, Arena *trees, Error *error) {
    Arena arena = {0};
    Study *study = root ? ARENA_NEW(&arena, Study, 1) : NULL;
    if (root && !study)
        error_no_memory(error);
    if (study) {
        *study = (Study){.seed = 1, .arena = arena};
        numeric_setup();
        if (!read_study(&(Reader){study, &study->arena, trees, error}, root)) {
            study_free(study);
            study = NULL;
        }
    }
    arena_free(trees);
    return study;
}

Study *study_file_read(const char *path, const char *const *settings, int count, Error *error) {
    Arena trees = {0};
    return study_from_tree(assemble_study(path, settings, count, &trees, error), &trees, error);
}

Study *study_file_parse(const char *text, const char *name, Error *error) {
    Arena trees = {0};
    return study_from_tree(yaml_read((Source){name, false, text}, &trees, error), &trees, error);
}
