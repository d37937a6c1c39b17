/* Typed, checked reading of a tree. Reading also puts the tree in canonical form: keys in the order
 * in which they are read, defaults written in, numbers spelt one way. So the tree that has been
 * read is the resolved study. */
#ifndef INPUT_READER_H
#define INPUT_READER_H

#include "input/node.h"
#include "study/study.h"

typedef struct {
    Study *study;
    Arena *arena; /* the study's */
    Arena *trees; /* freed when the reading is done */
    Error *error;
} Reader;

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Checks that the node is a map, or empty, with only these keys; any keys if the list is NULL. */
bool read_map(Reader *reader, YamlNode *node, const char *const *keys);
bool read_list(Reader *reader, YamlNode *node, int least, int most);

/* NULL if the key is absent. */
YamlNode *read_optional(YamlNode *map, const char *key);

/* These return NULL on failure. With a NULL fallback the key is required. */
YamlNode *read_key(Reader *reader, YamlNode *map, const char *key, const char *fallback);
YamlNode *read_key_or_number(Reader *reader, YamlNode *map, const char *key, double fallback);

/* These fail on a NULL node, which has its error already. */
bool read_text(Reader *reader, YamlNode *node, const char **text);
bool read_number(Reader *reader, YamlNode *node, double *value);
bool read_integer(Reader *reader, YamlNode *node, int least, int most, int *value);
bool read_choice(Reader *reader, YamlNode *node, const char *const *choices, int *index);
bool read_path(Reader *reader, YamlNode *node, const char **path);

/* A label is a name that may be any short line of text. read_label copies it into the study. */
bool check_label(const char *text, Error *error);
bool read_label(Reader *reader, const char *text, Position at, const char **label);

/* Makes a scalar spell the number in the canonical way. */
bool reader_set_number(Reader *reader, YamlNode *node, double value);

/* So that any YAML reader takes a name in the resolved study for text. */
void reader_quote_label(YamlNode *node);

/* Lets one value stand for a list of one. */
bool reader_wrap_in_list(Reader *reader, YamlNode *node);

/* Fails if either arena has. */
bool reader_has_memory(const Reader *reader);

/* Tells the user what was read from a file. The text must last as long as the study. */
void reader_note(Reader *reader, const char *note);

/* Is false, and offers a known word that is close. There is at least one, and then NULL. */
bool refuse_unknown(Reader *reader, Position at, const char *what, const char *word,
                    const char *const *known);

#endif
