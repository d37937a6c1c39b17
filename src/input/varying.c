#include "input/varying.h"

#include <stdio.h>

#include "model/scanner.h"

/* Name i is the flag 1 << i. */
static const char *const kind_names[] = {"period", "regime", NULL};

static unsigned kind_of(const YamlNode *node) {
    int index =
        node->kind == NODE_MAP && node->count == 1 ? text_index(kind_names, node->first->key) : -1;
    return index < 0 ? 0 : 1U << index;
}

static bool check_model_has(const Builder *builder, unsigned kind, Position at) {
    const Calendar *calendar = &builder->model->calendar;
    const char *name = kind_names[kind == VARIES_BY_REGIME];
    return (kind == VARIES_BY_PERIOD ? calendar->period_names : calendar->regime_names) ||
           REFUSE(at, builder->reader->error,
                  "nothing can vary by %s, since the model has no '%ss'", name, name);
}

static YamlNode *pick_once(Builder *builder, const YamlNode *node, unsigned kind) {
    Reader *reader = builder->reader;
    YamlNode *list = node->first;
    int count = group_count(&builder->model->calendar, kind);
    if (!check_model_has(builder, kind, list->key_at) || !read_list(reader, list, count, count))
        return NULL;
    YamlNode *item = node_item(reader->trees, list,
                               kind == VARIES_BY_PERIOD ? builder->period : builder->regime);
    if (!item) {
        error_no_memory(reader->error);
        return NULL;
    }
    builder->scope.variation |= kind;
    item->key = node->key; /* for messages */
    return item;
}

YamlNode *varying_pick(Builder *builder, YamlNode *node) {
    while (node && kind_of(node))
        node = pick_once(builder, node, kind_of(node));
    return node;
}

YamlNode *varying_create(Builder *builder, YamlNode *node, Variation kind) {
    node->kind = NODE_MAP;
    YamlNode *list = node_add(builder->reader->trees, node, NODE_LIST);
    if (list)
        list->key = kind_names[kind == VARIES_BY_REGIME];
    return list;
}

/* Subscripts, indices and columns are no parameters, whatever they are called. */
static unsigned within_text(const Builder *builder, const char *text) {
    unsigned by = 0;
    int depth = 0;
    for (const char *at = text; *at;) {
        int length = name_length(at);
        if (length > 0 && length <= MAX_NAME_BYTES && depth == 0 && at[length] != '.' &&
            (at == text || at[-1] != '.')) {
            char name[MAX_NAME_BYTES + 1];
            snprintf(name, sizeof name, "%.*s", length, at);
            by |= names_find(&builder->by_period, name) >= 0 ? VARIES_BY_PERIOD : 0;
            by |= names_find(&builder->by_regime, name) >= 0 ? VARIES_BY_REGIME : 0;
        }
        depth += (*at == '[') - (*at == ']');
        at += larger_int(1, larger_int(length, (int)text_number_length(at)));
    }
    return by;
}

unsigned varying_within(const Builder *builder, const YamlNode *node) {
    if (node->kind == NODE_SCALAR)
        return within_text(builder, node->text);
    const YamlNode *data = node_find(node, "data");
    if (data) /* the keys beside it hold no constants */
        return kind_of(data) ? varying_within(builder, data) : 0;
    unsigned by = kind_of(node);
    for (const YamlNode *child = node->first; child; child = child->next)
        if (node->kind == NODE_LIST ||
            text_index(KEYS("family", "by", "joint", "factor", "memory", "ceiling", "lags"),
                       child->key) < 0)
            by |= varying_within(builder, child);
    return by;
}

static bool note_stem(Reader *reader, Names *names, const char *name) {
    const char *stem = arena_format(reader->trees, "%.*s", name_length(name), name);
    if (!stem)
        return error_no_memory(reader->error);
    return names_find(names, stem) >= 0 || names_add(names, stem, 0, reader->trees, reader->error);
}

bool varying_note_parameter(Builder *builder, const char *name, unsigned by) {
    return (!(by & VARIES_BY_PERIOD) || note_stem(builder->reader, &builder->by_period, name)) &&
           (!(by & VARIES_BY_REGIME) || note_stem(builder->reader, &builder->by_regime, name));
}

static bool read_kind(Builder *builder, YamlNode *node, unsigned *by) {
    int index;
    if (!read_choice(builder->reader, node, kind_names, &index))
        return false;
    *by |= 1U << index;
    return check_model_has(builder, 1U << index, node->at);
}

bool read_by(Builder *builder, YamlNode *map, unsigned *by) {
    YamlNode *node = read_optional(map, "by");
    *by = 0;
    if (!node || node->kind != NODE_LIST)
        return !node || read_kind(builder, node, by);
    node->is_one_line = true;
    for (YamlNode *item = node->first; item; item = item->next)
        if (!read_kind(builder, item, by))
            return false;
    return true;
}

static int regimes_apart(const Calendar *calendar, unsigned by) {
    return by & VARIES_BY_REGIME ? calendar->regimes : 1;
}

int group_count(const Calendar *calendar, unsigned by) {
    return (by & VARIES_BY_PERIOD ? calendar->periods : 1) * regimes_apart(calendar, by);
}

int group_of(const Calendar *calendar, unsigned by, int period, int regime) {
    return (by & VARIES_BY_PERIOD ? period : 0) * regimes_apart(calendar, by) +
           (by & VARIES_BY_REGIME ? regime : 0);
}

int group_first_step(const Calendar *calendar, unsigned by, int group) {
    int regimes = regimes_apart(calendar, by);
    return group / regimes * calendar->regimes + group % regimes;
}
