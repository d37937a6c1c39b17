#include "input/assemble.h"

#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "input/yaml.h"
#include "table/decode.h"

/* The named file holds a bare model, or a whole study whose model is written out. */
static bool include_model(YamlNode *root, Arena *arena, Error *error) {
    YamlNode *model = node_find(root, "model");
    if (!model || model->kind != NODE_SCALAR || node_is_null(model))
        return true;
    const char *path;
    if (!node_path(model, arena, &path, error))
        return false;
    YamlNode *content = yaml_read_file(path, arena, error);
    if (!content)
        return position_blame(model->at, error);
    if (node_find(content, "model"))
        content = node_find(content, "model");
    if (content->kind != NODE_MAP)
        return REFUSE(content->at, error, "a model file must hold the model itself");
    node_replace(model, content);
    return true;
}

static YamlNode *find_item(const YamlNode *list, const char *key) {
    char *end;
    long index = strtol(key, &end, 10);
    bool is_index = *end == '\0';
    for (YamlNode *item = list->first; item; item = item->next, index--) {
        const YamlNode *name = node_find(item, "name");
        if (is_index ? index == 0 : name && strcmp(name->text, key) == 0)
            return item;
    }
    return NULL;
}

/* Makes the child of a map if it is not there. */
static bool descend(YamlNode **node, const char *key, Position at, Arena *arena, Error *error) {
    YamlNode *parent = *node;
    if (node_is_null(parent))
        parent->kind = NODE_MAP;
    if (*key == '\0' || strcmp(key, "<<") == 0 || parent->kind == NODE_SCALAR)
        return REFUSE(at, error, "there is no place for the key '%s'", key);
    *node = parent->kind == NODE_LIST ? find_item(parent, key) : node_find(parent, key);
    if (*node)
        return true;
    if (parent->kind == NODE_LIST)
        return REFUSE(at, error, "the list has no entry '%s'; its %d entries count from 0", key,
                      parent->count);
    if (parent->count == MAX_MAPPING_KEYS)
        return REFUSE(at, error, "more than %d keys", MAX_MAPPING_KEYS);
    *node = node_create(arena, NODE_SCALAR, at);
    if (!*node)
        return error_no_memory(error);
    (*node)->key = key;
    node_append(parent, *node);
    return true;
}

/* A long value would leave no room in a message for the cause. */
static const char *name_setting(const char *setting, Arena *arena) {
    if (strlen(setting) <= 200)
        return arena_format(arena, "--set %s", setting);
    return arena_format(arena, "--set %.*s=...", (int)strcspn(setting, "="), setting);
}

static bool apply_setting(YamlNode *root, const char *setting, Arena *arena, Error *error) {
    const char *equals = strchr(setting, '='), *name = name_setting(setting, arena);
    if (!equals)
        return FAIL(error, EBOC_BAD_INPUT, "--set %.200s: expected dotted.key=value", setting);
    char *keys = arena_format(arena, "%.*s", (int)(equals - setting), setting);
    if (!name || !keys)
        return error_no_memory(error);
    const YamlNode *value = yaml_read((Source){name, .text = equals + 1}, arena, error);
    if (!value ||
        (strncmp(keys, "model.", strlen("model.")) == 0 && !include_model(root, arena, error)))
        return false;
    YamlNode *node = root;
    while (keys)
        if (!descend(&node, strsep(&keys, "."), value->at, arena, error))
            return false;
    node_replace(node, value);
    node->key_at = value->at;
    return true;
}

/* A file that holds only a model stands for a study file with that model. */
static YamlNode *wrap_bare_model(YamlNode *root, Arena *arena, Error *error) {
    bool is_model =
        node_find(root, "discount") || node_find(root, "inventory") || node_find(root, "states");
    if (node_find(root, "model") || !is_model)
        return root;
    YamlNode *study = node_create(arena, NODE_MAP, root->at);
    if (!study) {
        error_no_memory(error);
        return NULL;
    }
    root->key = "model";
    node_append(study, root);
    return study;
}

static YamlNode *read_root(const char *path, const char *text, Arena *arena, Error *error) {
    if (!path)
        return yaml_read((Source){"its study", .text = text, .is_stored = true}, arena, error);
    if (!text)
        return yaml_read_file(path, arena, error);
    text = decode_text(text, path, MAX_STUDY_BYTES, arena, error);
    return text ? yaml_read((Source){path, true, .text = text}, arena, error) : NULL;
}

YamlNode *assemble_study(const char *path, const char *text, const char *const *settings, int count,
                         Arena *arena, Error *error) {
    YamlNode *root = read_root(path, text, arena, error);
    root = root ? wrap_bare_model(root, arena, error) : NULL;
    for (int i = 0; root && i < count; i++) {
        const char *setting = decode_bytes(settings[i], strlen(settings[i]), "--set", arena, error);
        if (!setting || !apply_setting(root, setting, arena, error))
            return NULL;
    }
    return root && include_model(root, arena, error) ? root : NULL;
}
