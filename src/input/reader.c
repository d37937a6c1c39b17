#include "input/reader.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "model/expression.h"
#include "table/cell.h"

static const char *title_of(const YamlNode *node) {
    return node->key ? node->key : "this entry";
}

/* Typed as in 0,9, which YAML takes for text, or within braces for two entries. */
static const char COMMA_HINT[] = "; write decimals with a point, and no thousands separator";

/* Keys of other programs' models. The nearest of ours would make another model of them. */
static const char *explain_foreign_key(const char *key) {
    static const char *const fixed_costs[] = {
        "fixed_cost",   "fixed_costs", "fixed_order_cost", "fixed_ordering_cost", "setup_cost",
        "startup_cost", NULL};
    static const char *const lots[] = {"min_order", "minimum_order", "moq",
                                       "lot_size",  "pack_size",     "batch_size",
                                       "integer",   "binary",        NULL};
    if (cell_is_one_of(key, fixed_costs))
        return "a fixed cost, paid whatever the amount, is not convex";
    return cell_is_one_of(key, lots) ? "a decision in whole units or lots, or with a least size "
                                       "unless it is 0, is not convex"
                                     : NULL;
}

bool refuse_unknown(Reader *reader, Position at, const char *what, const char *word,
                    const char *const *known) {
    Nearest nearest = {.word = word};
    Phrase all = {0};
    for (; *known; known++) {
        nearest_offer(&nearest, *known);
        phrase_list(&all, "%s", *known);
    }
    Phrase guess = {0};
    if (nearest_is_close(&nearest))
        phrase_list(&guess, "; did you mean '%s'?", nearest.best);
    double unused;
    return REFUSE(at, reader->error, "unknown %s '%s'%s (known: %s)%s", what, word, guess.text,
                  all.text, text_to_number(word, &unused) ? COMMA_HINT : "");
}

bool read_map(Reader *reader, YamlNode *node, const char *const *keys) {
    if (!node)
        return false;
    if (node_is_null(node))
        node->kind = NODE_MAP;
    if (node->kind != NODE_MAP)
        return REFUSE(node->at, reader->error, "%s must be a mapping, as in 'key: value'",
                      title_of(node));
    for (const YamlNode *entry = node->first; keys && entry; entry = entry->next) {
        if (text_index(keys, entry->key) >= 0)
            continue;
        const char *cause = explain_foreign_key(entry->key);
        return cause ? REFUSE(entry->key_at, reader->error,
                              "%s cannot be modelled: %s, and eboc solves only convex models",
                              entry->key, cause)
                     : refuse_unknown(reader, entry->key_at, "key", entry->key, keys);
    }
    return true;
}

bool read_list(Reader *reader, YamlNode *node, int least, int most) {
    if (!node)
        return false;
    if (node_is_null(node))
        node->kind = NODE_LIST;
    if (node->kind != NODE_LIST)
        return REFUSE(node->at, reader->error, "%s must be a list, as in [a, b]", title_of(node));
    if (node->count >= least && node->count <= most)
        return true;
    return REFUSE(node->at, reader->error, "%s has %d entries, but needs %s %d", title_of(node),
                  node->count,
                  least == most         ? "exactly"
                  : node->count < least ? "at least"
                                        : "at most",
                  node->count < least ? least : most);
}

YamlNode *read_optional(YamlNode *map, const char *key) {
    YamlNode *node = node_find(map, key);
    if (node) {
        node_detach(map, node);
        node_append(map, node);
    }
    return node;
}

YamlNode *read_key(Reader *reader, YamlNode *map, const char *key, const char *fallback) {
    YamlNode *node = read_optional(map, key);
    if (node)
        return node;
    if (!fallback) {
        (void)REFUSE(map->key_at, reader->error, "%s needs the key '%s'", title_of(map), key);
        return NULL;
    }
    const char *text = arena_format(reader->trees, "%s", fallback);
    node = text ? node_create(reader->trees, NODE_SCALAR, map->key_at) : NULL;
    if (!node) {
        error_no_memory(reader->error);
        return NULL;
    }
    node->key = key;
    node->text = text;
    node_append(map, node);
    return node;
}

YamlNode *read_key_or_number(Reader *reader, YamlNode *map, const char *key, double fallback) {
    return read_key(reader, map, key, text_from_number(fallback).text);
}

bool read_text(Reader *reader, YamlNode *node, const char **text) {
    if (!node)
        return false;
    if (node->kind != NODE_SCALAR)
        return REFUSE(node->at, reader->error, "%s must be one value, not a list or a mapping",
                      title_of(node));
    if (node_is_null(node))
        return REFUSE(node->key_at, reader->error, "%s has no value", title_of(node));
    *text = node->text;
    return true;
}

/* YAML 1.1 readers take 1e-05 for text, so an exponent always follows a point. */
bool reader_set_number(Reader *reader, YamlNode *node, double value) {
    NumberText number = text_from_number(value);
    int mantissa = (int)strcspn(number.text, "e");
    bool needs_point = number.text[mantissa] && !strchr(number.text, '.');
    char text[sizeof number.text + 2];
    snprintf(text, sizeof text, "%.*s%s%s", mantissa, number.text, needs_point ? ".0" : "",
             number.text + mantissa);
    if (strcmp(text, node->text) != 0)
        node->text = arena_format(reader->trees, "%s", text);
    node->is_quoted = false;
    return node->text || error_no_memory(reader->error);
}

bool read_number(Reader *reader, YamlNode *node, double *value) {
    const char *text;
    if (!read_text(reader, node, &text))
        return false;
    if (!text_to_number(text, value))
        return REFUSE(node->at, reader->error, "%s must be a finite number, but is '%.60s'%s",
                      title_of(node), text, strchr(text, ',') ? COMMA_HINT : "");
    return reader_set_number(reader, node, *value);
}

bool read_integer(Reader *reader, YamlNode *node, int least, int most, int *value) {
    double number;
    if (!read_number(reader, node, &number))
        return false;
    if (number != floor(number) || number < least || number > most)
        return REFUSE(node->at, reader->error, "%s must be a whole number from %d to %d, but is %s",
                      title_of(node), least, most, node->text);
    *value = (int)number;
    return true;
}

bool read_choice(Reader *reader, YamlNode *node, const char *const *choices, int *index) {
    const char *text;
    if (!read_text(reader, node, &text))
        return false;
    node->is_quoted = false;
    *index = text_index(choices, text);
    return *index >= 0 ||
           refuse_unknown(reader, node->at, node->key ? node->key : "entry", text, choices);
}

bool check_label(const char *text, Error *error) {
    bool is_plain = *text && strlen(text) <= MAX_NAME_BYTES;
    for (const char *c = text; is_plain && *c; c++)
        is_plain = (unsigned char)*c >= ' ' && *c != 0x7F;
    if (!is_plain)
        return FAIL(error, EBOC_BAD_INPUT, "a name must be one line of 1 to %d bytes",
                    MAX_NAME_BYTES);
    return !strstr(text, "\uFFFD") ||
           FAIL(error, EBOC_BAD_INPUT, "'%s' has a byte of another encoding; retype it", text);
}

bool read_label(Reader *reader, const char *text, Position at, const char **label) {
    if (!check_label(text, reader->error))
        return position_blame(at, reader->error);
    *label = arena_format(reader->arena, "%s", text);
    return *label || error_no_memory(reader->error);
}

bool read_path(Reader *reader, YamlNode *node, const char **path) {
    return read_text(reader, node, path) && node_path(node, reader->trees, path, reader->error);
}

void reader_quote_label(YamlNode *node) {
    const char *const *words = KEYS("null", "true", "false", "yes", "no", "on", "off");
    while (*words && strcasecmp(*words, node->text) != 0)
        words++;
    node->is_quoted = *words || !expression_is_name(node->text);
}

bool reader_wrap_in_list(Reader *reader, YamlNode *node) {
    if (node->kind != NODE_SCALAR || node_is_null(node))
        return true;
    YamlNode *item = arena_copy(reader->trees, node, 1, sizeof *node);
    if (!item)
        return error_no_memory(reader->error);
    node->kind = NODE_LIST;
    node_append(node, item);
    return true;
}

bool reader_has_memory(const Reader *reader) {
    return (!reader->arena->failed && !reader->trees->failed) || error_no_memory(reader->error);
}

void reader_note(Reader *reader, const char *note) {
    Study *study = reader->study;
    if (note && study->note_count < MAX_NOTES)
        study->notes[study->note_count++] = note;
}
