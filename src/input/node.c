#include "input/node.h"

#include <string.h>

#include "base/text.h"
#include "table/decode.h"

YamlNode *node_create(Arena *arena, YamlKind kind, Position at) {
    return arena_copy(arena, &(YamlNode){.kind = kind, .text = "", .at = at, .key_at = at}, 1,
                      sizeof(YamlNode));
}

void node_append(YamlNode *parent, YamlNode *child) {
    child->next = NULL;
    *(parent->last ? &parent->last->next : &parent->first) = child;
    parent->last = child;
    parent->count++;
    parent->items = NULL;
}

YamlNode *node_add(Arena *arena, YamlNode *list, YamlKind kind) {
    YamlNode *item = node_create(arena, kind, list->at);
    if (item)
        node_append(list, item);
    return item;
}

YamlNode *node_item(Arena *arena, YamlNode *list, int index) {
    if (!list->items) {
        YamlNode **next = list->items = ARENA_NEW(arena, YamlNode *, list->count);
        for (YamlNode *item = list->first; next && item; item = item->next)
            *next++ = item;
    }
    return list->items ? list->items[index] : NULL;
}

void node_detach(YamlNode *parent, YamlNode *child) {
    YamlNode *before = NULL;
    for (YamlNode *node = parent->first; node != child; node = node->next)
        before = node;
    *(before ? &before->next : &parent->first) = child->next;
    if (parent->last == child)
        parent->last = before;
    parent->count--;
    parent->items = NULL;
}

YamlNode *node_find(const YamlNode *map, const char *key) {
    YamlNode *child = map->kind == NODE_MAP ? map->first : NULL;
    while (child && strcmp(child->key, key) != 0)
        child = child->next;
    return child;
}

void node_replace(YamlNode *node, const YamlNode *content) {
    YamlNode place = *node;
    *node = *content;
    node->key = place.key;
    node->key_at = place.key_at;
    node->next = place.next;
}

bool node_is_empty(const YamlNode *node) {
    return node_is_null(node) || (node->kind == NODE_MAP && node->count == 0);
}

bool node_is_null(const YamlNode *node) {
    return node->kind == NODE_SCALAR && !node->is_quoted &&
           text_index((const char *[]){"", "~", "null", NULL}, node->text) >= 0;
}

static bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\n';
}

/* Moves on by one character, which may take several bytes. */
static const char *advance(const char *c, Position *at) {
    at->line += *c == '\n';
    at->column = *c == '\n' ? 1 : at->column + 1;
    for (c++; (*c & 0xC0) == 0x80;)
        c++;
    return c;
}

/* Folding changes only white space, so the two texts are walked side by side past the rest. */
Position node_position_of(const YamlNode *scalar, int offset) {
    Position at = {scalar->at.source, 1, 1}, unused = at;
    const char *source = at.source->text;
    while (*source && (at.line < scalar->at.line || at.column < scalar->at.column))
        source = advance(source, &at);
    while (*source == '&' || *source == '!') { /* an anchor or a tag */
        while (*source && !is_blank(*source))
            source = advance(source, &at);
        while (is_blank(*source))
            source = advance(source, &at);
    }
    if (*source == '|' || *source == '>')
        while (*source && *source != '\n')
            source = advance(source, &at);
    else if (*source == '"' || *source == '\'')
        source = advance(source, &at);
    for (const char *c = scalar->text; *c; c = advance(c, &unused)) {
        if (is_blank(*c))
            continue;
        while (is_blank(*source))
            source = advance(source, &at);
        if (*source != *c)
            return scalar->at;
        if (c >= scalar->text + offset)
            break;
        source = advance(source, &at);
    }
    return at;
}

bool node_path(const YamlNode *scalar, Arena *arena, const char **path, Error *error) {
    const Source *source = scalar->at.source;
    if (source->is_stored)
        return REFUSE(
            scalar->at, error,
            "it names the file '%.200s', but a stored study holds all its data, and may name none",
            scalar->text);
    *path = path_beside(source->is_file ? source->name : NULL, scalar->text, arena);
    return *path || error_no_memory(error);
}

bool position_blame(Position at, Error *error) {
    if (at.source->is_file)
        error_prefix(error, "%s:%d:%d", at.source->name, at.line, at.column);
    else
        error_prefix(error, "%s", at.source->name);
    return false;
}
