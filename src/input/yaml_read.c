#include <stdio.h>
#include <string.h>
#include <yaml.h>

#include "base/limits.h"
#include "input/yaml.h"
#include "table/decode.h"

typedef struct Anchor {
    const char *name;
    const YamlNode *node;
    struct Anchor *earlier;
} Anchor;

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event;
    const Source *source;
    Anchor *anchors;
    int anchor_count, aliased_nodes;
    size_t aliased_bytes;
    Arena *arena;
    Error *error;
} Loader;

static Position position_of(const Loader *loader, yaml_mark_t mark) {
    return (Position){loader->source, (int)mark.line + 1, (int)mark.column + 1};
}

/* Whether the character in this column, from 1, is the '[' of a subscript, as in load[r]. */
static bool is_subscript(const char *line, int column) {
    const char *at = line;
    for (; *at && column > 1; column--)
        for (at++; (*at & 0xC0) == 0x80;)
            at++;
    return *at == '[' && at > line && !strchr(" \t[]{},:'\"", at[-1]);
}

/* For what the eye cannot see. A no-break space can make an earlier line run on into this one. */
static const char *hint_for(const char *text, const char *line, int column) {
    const char *no_break_space = strstr(text, "\u00A0");
    if (line[strspn(line, " ")] == '\t')
        return "; indent with spaces, not tabs";
    if (is_subscript(line, column))
        return "; within {...} or [...], put quotes around whatever has a subscript";
    if (no_break_space && no_break_space < line + strcspn(line, "\n"))
        return "; this line or one above has a no-break space, which is no space to YAML";
    return "";
}

static bool refuse_syntax(const Loader *loader) {
    const yaml_parser_t *parser = &loader->parser;
    Position at = position_of(loader, parser->problem_mark);
    Position start = position_of(loader, parser->context_mark);
    char context[100] = "";
    if (parser->context && strstr(parser->context, "simple key")) /* noticed only lines later */
        at = start;
    else if (parser->context && start.line != at.line)
        snprintf(context, sizeof context, " %s from line %d", parser->context, start.line);
    const char *line = loader->source->text;
    if (parser->error == YAML_READER_ERROR) /* it has only an offset */
        for (size_t i = 0; i < parser->problem_offset; i++)
            at.line += line[i] == '\n';
    for (int n = 1; n < at.line && strchr(line, '\n'); n++)
        line = strchr(line, '\n') + 1;
    return REFUSE(at, loader->error, "not valid YAML: %s%s%s", parser->problem, context,
                  hint_for(loader->source->text, line, at.column));
}

static bool next_event(Loader *loader) {
    yaml_event_delete(&loader->event);
    if (yaml_parser_parse(&loader->parser, &loader->event))
        return true;
    return loader->parser.error == YAML_MEMORY_ERROR ? error_no_memory(loader->error)
                                                     : refuse_syntax(loader);
}

static bool check_depth(Loader *loader, Position at, int depth) {
    return depth <= MAX_NESTING ||
           REFUSE(at, loader->error, "nested more than %d levels deep", MAX_NESTING);
}

/* Copies share their text, but each is read, and written to the resolved study. */
static bool count_copy(Loader *loader, const YamlNode *node, Position at) {
    if (++loader->aliased_nodes > MAX_ALIASED_NODES)
        return REFUSE(at, loader->error, "aliases expand to more than %d nodes", MAX_ALIASED_NODES);
    loader->aliased_bytes += strlen(node->text) + (node->key ? strlen(node->key) : 0);
    return loader->aliased_bytes <= MAX_STUDY_BYTES ||
           REFUSE(at, loader->error, "aliases expand to more than %d MB", MAX_STUDY_BYTES >> 20);
}

static YamlNode *copy_tree(Loader *loader, const YamlNode *node, Position at, int depth) {
    if (!count_copy(loader, node, at) || !check_depth(loader, at, depth))
        return NULL;
    YamlNode *twin = arena_copy(loader->arena, node, 1, sizeof *node);
    if (!twin)
        return NULL;
    twin->first = twin->last = NULL;
    twin->count = 0;
    for (const YamlNode *child = node->first; child; child = child->next) {
        YamlNode *child_twin = copy_tree(loader, child, at, depth + 1);
        if (!child_twin)
            return NULL;
        node_append(twin, child_twin);
    }
    return twin;
}

static YamlNode *expand_alias(Loader *loader, Position at, int depth) {
    const char *name = (const char *)loader->event.data.alias.anchor;
    for (const Anchor *anchor = loader->anchors; anchor; anchor = anchor->earlier)
        if (strcmp(anchor->name, name) == 0) {
            YamlNode content = *anchor->node;
            content.key = NULL;
            content.key_at = at;
            return copy_tree(loader, &content, at, depth);
        }
    (void)REFUSE(at, loader->error, "no anchor &%s is complete before this alias", name);
    return NULL;
}

static bool add_entry(Loader *loader, YamlNode *map, YamlNode *entry) {
    if (map->count == MAX_MAPPING_KEYS)
        return REFUSE(entry->key_at, loader->error, "more than %d keys", MAX_MAPPING_KEYS);
    node_append(map, entry);
    return true;
}

/* <<: *other brings in the keys that the map lacks. */
static bool merge_into(Loader *loader, YamlNode *map, const YamlNode *other) {
    for (const YamlNode *entry = other->first; entry; entry = entry->next) {
        if (other->kind == NODE_LIST) {
            if (!merge_into(loader, map, entry))
                return false;
        } else if (!node_find(map, entry->key)) {
            YamlNode *twin = copy_tree(loader, entry, other->at, 0);
            if (!twin || !add_entry(loader, map, twin))
                return false;
        }
    }
    return other->kind != NODE_SCALAR || REFUSE(other->at, loader->error, "<< needs a mapping");
}

static YamlNode *read_node(Loader *loader, int depth);

static bool read_entry(Loader *loader, YamlNode *map, int depth) {
    const YamlNode *key = read_node(loader, depth);
    YamlNode *value = key && next_event(loader) ? read_node(loader, depth) : NULL;
    if (!value)
        return false;
    if (key->kind != NODE_SCALAR)
        return REFUSE(key->at, loader->error, "a key must be a name");
    const YamlNode *earlier = node_find(map, key->text);
    if (earlier)
        return REFUSE(key->at, loader->error, "'%s' was already given on line %d", key->text,
                      earlier->key_at.line);
    value->key = key->text;
    value->key_at = key->at;
    return add_entry(loader, map, value);
}

static bool read_children(Loader *loader, YamlNode *parent, int depth) {
    while (next_event(loader)) {
        if (loader->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        if (loader->event.type == YAML_MAPPING_END_EVENT) {
            YamlNode *merged = node_find(parent, "<<");
            if (merged)
                node_detach(parent, merged);
            return !merged || merge_into(loader, parent, merged);
        }
        YamlNode *item = parent->kind == NODE_LIST ? read_node(loader, depth) : NULL;
        if (item)
            node_append(parent, item);
        else if (parent->kind == NODE_LIST || !read_entry(loader, parent, depth))
            return false;
    }
    return false;
}

static bool add_anchor(Loader *loader, const char *name, const YamlNode *node) {
    if (++loader->anchor_count > MAX_MAPPING_KEYS)
        return REFUSE(node->at, loader->error, "more than %d anchors", MAX_MAPPING_KEYS);
    loader->anchors =
        arena_copy(loader->arena, &(Anchor){name, node, loader->anchors}, 1, sizeof(Anchor));
    return !loader->arena->failed;
}

static bool read_scalar(Loader *loader, YamlNode *node) {
    const yaml_char_t *text = loader->event.data.scalar.value;
    size_t length = loader->event.data.scalar.length;
    if (memchr(text, 0, length))
        return REFUSE(node->at, loader->error,
                      "text cannot hold \\0; put a path with backslashes in single quotes");
    node->text = arena_copy(loader->arena, text, length + 1, 1);
    node->is_quoted = loader->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
    return node->text != NULL;
}

/* Reads the node that starts with the present event. */
static YamlNode *read_node(Loader *loader, int depth) {
    const yaml_event_t *event = &loader->event;
    Position at = position_of(loader, event->start_mark);
    if (event->type == YAML_ALIAS_EVENT)
        return expand_alias(loader, at, depth);
    YamlKind kind = event->type == YAML_SCALAR_EVENT           ? NODE_SCALAR
                    : event->type == YAML_SEQUENCE_START_EVENT ? NODE_LIST
                                                               : NODE_MAP;
    const yaml_char_t *name = kind == NODE_SCALAR ? event->data.scalar.anchor
                              : kind == NODE_LIST ? event->data.sequence_start.anchor
                                                  : event->data.mapping_start.anchor;
    const char *anchor = name ? arena_format(loader->arena, "%s", (const char *)name) : NULL;
    YamlNode *node = check_depth(loader, at, depth) ? node_create(loader->arena, kind, at) : NULL;
    if (!node)
        return NULL;
    bool ok =
        kind == NODE_SCALAR ? read_scalar(loader, node) : read_children(loader, node, depth + 1);
    return ok && (!anchor || add_anchor(loader, anchor, node)) ? node : NULL;
}

static YamlNode *read_stream(Loader *loader) {
    YamlNode *root = NULL;
    while (next_event(loader)) {
        Position at = position_of(loader, loader->event.start_mark);
        if (loader->event.type == YAML_STREAM_END_EVENT)
            return root ? root : node_create(loader->arena, NODE_SCALAR, at);
        if (loader->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        YamlNode *document = next_event(loader) ? read_node(loader, 0) : NULL;
        if (!document)
            return NULL;
        if (node_is_null(document))
            continue;
        if (root) {
            (void)REFUSE(at, loader->error, "a second YAML document starts here; give only one");
            return NULL;
        }
        root = document;
    }
    return NULL;
}

YamlNode *yaml_read(Source source, Arena *arena, Error *error) {
    Loader loader = {
        .source = arena_copy(arena, &source, 1, sizeof source), .arena = arena, .error = error};
    if (!loader.source || !yaml_parser_initialize(&loader.parser)) {
        error_no_memory(error);
        return NULL;
    }
    yaml_parser_set_input_string(&loader.parser, (const unsigned char *)source.text,
                                 strlen(source.text));
    YamlNode *root = read_stream(&loader);
    yaml_event_delete(&loader.event);
    yaml_parser_delete(&loader.parser);
    if (!arena->failed)
        return root;
    error_no_memory(error);
    return NULL;
}

YamlNode *yaml_read_file(const char *path, Arena *arena, Error *error) {
    const char *text = decode_file(path, MAX_STUDY_BYTES, arena, error);
    return text ? yaml_read((Source){path, true, .text = text}, arena, error) : NULL;
}
