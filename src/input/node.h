/* A YAML document as a tree whose nodes know where they were written. */
#ifndef INPUT_NODE_H
#define INPUT_NODE_H

#include "base/arena.h"

typedef enum { NODE_SCALAR, NODE_LIST, NODE_MAP } YamlKind;

typedef struct {
    const char *name; /* a path, or the option that gave the text */
    bool is_file;
    const char *text;
    bool is_stored; /* in a result, a journal or a policy, which may come from anyone */
} Source;

typedef struct {
    const Source *source;
    int line, column; /* from 1 */
} Position;

typedef struct YamlNode {
    YamlKind kind;
    const char *key;  /* in a map */
    const char *text; /* of a scalar */
    bool is_quoted;
    bool is_one_line; /* a collection that is written so, whatever it holds */
    Position at, key_at;
    int count;
    struct YamlNode *first, *last, *next;
    struct YamlNode **items; /* see node_item */
} YamlNode;

YamlNode *node_create(Arena *arena, YamlKind kind, Position at);
void node_append(YamlNode *parent, YamlNode *child);
void node_detach(YamlNode *parent, YamlNode *child);

/* A new last entry of a list, at the list's place. NULL if there is no memory. */
YamlNode *node_add(Arena *arena, YamlNode *list, YamlKind kind);

/* A list's entry, in constant time after the first call. NULL if there is no memory. */
YamlNode *node_item(Arena *arena, YamlNode *list, int index);

/* The child of a map with this key, or NULL. */
YamlNode *node_find(const YamlNode *map, const char *key);

/* Gives a node another's content, and keeps its place in its parent. */
void node_replace(YamlNode *node, const YamlNode *content);

/* Nothing, "~" or "null". */
bool node_is_null(const YamlNode *node);

/* That, or a mapping with no keys. */
bool node_is_empty(const YamlNode *node);

/* Where a byte of a scalar's text stands in its source, even if the scalar runs over lines. */
Position node_position_of(const YamlNode *scalar, int offset);

/* The file that a scalar names. A stored study holds its data, and may name none. */
bool node_path(const YamlNode *scalar, Arena *arena, const char **path, Error *error);

/* Puts "FILE:LINE:COLUMN: " before the message. It is always false. */
bool position_blame(Position at, Error *error);

#define REFUSE(at, error, ...)                                                                     \
    (error_set(error, EBOC_BAD_INPUT, __VA_ARGS__), position_blame(at, error), false)

#endif
