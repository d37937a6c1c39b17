#include "input/study_file.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "input/assemble.h"
#include "input/check_learning.h"
#include "input/read_methods.h"
#include "input/read_model.h"
#include "input/yaml.h"

/* Read as digits, since a double holds only 53 of its 64 bits. */
static bool read_seed(Reader *reader, YamlNode *node, uint64_t *seed) {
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

static bool read_recordings(Reader *reader, YamlNode *list) {
    YamlNode *items[RECORDING_COUNT] = {0};
    if (!reader_wrap_in_list(reader, list) || !read_list(reader, list, 0, RECORDING_COUNT))
        return false;
    for (YamlNode *item = list->first; item; item = list->first) {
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

/* With a horizon, an episode is one pass. */
static bool read_lengths(Reader *reader, YamlNode *map) {
    Study *study = reader->study;
    int horizon = study->model.calendar.horizon;
    YamlNode *batch = read_key_or_number(reader, map, "batch", larger_int(1, horizon));
    if (!read_integer(reader, batch, 1, MAX_BATCH, &study->batch))
        return false;
    if (horizon > 0 && study->batch != horizon)
        return REFUSE(
            batch->at, reader->error,
            "an episode is one pass over the horizon, so batch must be %d, or be left out",
            horizon);
    YamlNode *history = read_key_or_number(reader, map, "history", study->batch);
    return read_integer(reader, history, 0, MAX_BATCH, &study->history) &&
           (horizon == 0 || study->history % horizon == 0 ||
            REFUSE(history->at, reader->error,
                   "history must be whole passes over the horizon: a multiple of %d", horizon));
}

/* Rounds up, but not the rounding error of a product such as 1.1 × 50. */
static double grow(double length, double growth) {
    return larger(length + 1, ceil(length * growth * (1 - 2 * DBL_EPSILON)));
}

/* The default stays out of the resolved study. With a horizon, it is the passes that grow. */
static bool read_growth(Reader *reader, YamlNode *map) {
    Study *study = reader->study;
    YamlNode *node = read_optional(map, "growth");
    if (!node)
        return true;
    if (!read_number(reader, node, &study->growth))
        return false;
    if (study->growth < 1)
        return REFUSE(node->at, reader->error, "growth must be at least 1, but is %s", node->text);
    if (study->growth == 1) {
        node_detach(map, node);
        return true;
    }
    int64_t *counts = ARENA_NEW(reader->arena, int64_t, study->episodes + 1);
    if (!counts)
        return error_no_memory(reader->error);
    double pass = larger_int(1, study->model.calendar.horizon), steps = study->batch;
    counts[0] = study->history;
    for (int e = 0; e < study->episodes; e++) {
        if (steps > MAX_BATCH)
            return REFUSE(node->at, reader->error,
                          "with a growth of %s, episode %d would have more than %d steps; lower "
                          "growth, batch or episodes",
                          node->text, e + 1, MAX_BATCH);
        counts[e + 1] = counts[e] + (int64_t)steps;
        steps = pass * grow(steps / pass, study->growth);
    }
    study->grown_observations = counts;
    return true;
}

static bool read_plan(Reader *reader, YamlNode *map) {
    Study *study = reader->study;
    if (!read_map(
            reader, map,
            KEYS("replications", "episodes", "batch", "history", "growth", "seed", "record")) ||
        !read_integer(reader, read_key(reader, map, "replications", NULL), 1, MAX_REPLICATIONS,
                      &study->replications) ||
        !read_integer(reader, read_key(reader, map, "episodes", NULL), 1, MAX_EPISODES,
                      &study->episodes) ||
        !read_lengths(reader, map) || !read_growth(reader, map) ||
        !read_seed(reader, read_key(reader, map, "seed", "1"), &study->seed))
        return false;
    YamlNode *record = read_key(reader, map, "record", "");
    return record && read_recordings(reader, record);
}

static bool read_study(Reader *reader, YamlNode *root) {
    Study *study = reader->study;
    const NoiseOrigin *origins;
    root->key = "the file";
    if (node_is_empty(root))
        return refuse_empty_model(reader, root);
    if (!read_map(reader, root, KEYS("model", "study", "methods")) ||
        !read_model(reader, read_key(reader, root, "model", NULL), &origins))
        return false;
    YamlNode *plan = read_optional(root, "study");
    if ((plan && !read_plan(reader, plan)) ||
        !read_methods(reader, read_key(reader, root, "methods", "")))
        return false;
    if (plan && !check_learning(study, origins, reader->error))
        return false;
    study->resolved = yaml_write(root, reader->arena, reader->error);
    return study->resolved != NULL;
}

/* Frees the trees. */
static Study *study_from_tree(YamlNode *root, Arena *trees, Error *error) {
    Arena arena = {0};
    Study *study = root ? ARENA_NEW(&arena, Study, 1) : NULL;
    if (root && !study)
        error_no_memory(error);
    if (study) {
        *study = (Study){.growth = 1, .seed = 1, .arena = arena};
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
    return study_file_read_text(path, NULL, settings, count, error);
}

Study *study_file_read_text(const char *path, const char *text, const char *const *settings,
                            int count, Error *error) {
    Arena trees = {0};
    return study_from_tree(assemble_study(path, text, settings, count, &trees, error), &trees,
                           error);
}

Study *study_file_parse(const char *text, const char *name, Error *error) {
    Arena trees = {0};
    return study_from_tree(
        yaml_read((Source){name, .text = text, .is_stored = true}, &trees, error), &trees, error);
}
