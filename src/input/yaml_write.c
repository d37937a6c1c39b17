#include <stdio.h>
#include <stdlib.h>
#include <yaml.h>

#include "base/text.h"
#include "input/yaml.h"

static bool write_text(yaml_emitter_t *emitter, const char *text, bool may_be_plain) {
    yaml_event_t event;
    return yaml_scalar_event_initialize(&event, NULL, NULL, (yaml_char_t *)text, -1, may_be_plain,
                                        1, YAML_ANY_SCALAR_STYLE) &&
           yaml_emitter_emit(emitter, &event);
}

/* A collection of bare numbers goes on one line. */
static bool is_compact(const YamlNode *node) {
    double unused;
    for (const YamlNode *child = node->first; child; child = child->next)
        if (child->kind != NODE_SCALAR || !text_to_number(child->text, &unused))
            return false;
    return true;
}

static bool write_node(yaml_emitter_t *emitter, const YamlNode *node) {
    if (node->kind == NODE_SCALAR)
        return write_text(emitter, node->text, !node->is_quoted);
    yaml_event_t event;
    bool is_map = node->kind == NODE_MAP, compact = node->is_one_line || is_compact(node);
    if (is_map)
        yaml_mapping_start_event_initialize(
            &event, NULL, NULL, 1, compact ? YAML_FLOW_MAPPING_STYLE : YAML_BLOCK_MAPPING_STYLE);
    else
        yaml_sequence_start_event_initialize(
            &event, NULL, NULL, 1, compact ? YAML_FLOW_SEQUENCE_STYLE : YAML_BLOCK_SEQUENCE_STYLE);
    bool ok = yaml_emitter_emit(emitter, &event);
    for (const YamlNode *child = node->first; ok && child; child = child->next)
        ok = (!is_map || write_text(emitter, child->key, true)) && write_node(emitter, child);
    if (is_map)
        yaml_mapping_end_event_initialize(&event);
    else
        yaml_sequence_end_event_initialize(&event);
    return ok && yaml_emitter_emit(emitter, &event);
}

static bool write_document(FILE *stream, const YamlNode *root) {
    yaml_emitter_t emitter;
    yaml_event_t start, end;
    if (!yaml_emitter_initialize(&emitter))
        return false;
    yaml_emitter_set_output_file(&emitter, stream);
    yaml_emitter_set_unicode(&emitter, 1);
    yaml_emitter_set_width(&emitter, 100);
    yaml_document_start_event_initialize(&start, NULL, NULL, NULL, 1);
    yaml_document_end_event_initialize(&end, 1);
    bool ok = yaml_emitter_open(&emitter) && yaml_emitter_emit(&emitter, &start) &&
              write_node(&emitter, root) && yaml_emitter_emit(&emitter, &end) &&
              yaml_emitter_flush(&emitter);
    yaml_emitter_delete(&emitter);
    return ok;
}

const char *yaml_write(const YamlNode *root, Arena *arena, Error *error) {
    char *buffer = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&buffer, &size);
    bool ok = stream && write_document(stream, root);
    ok &= stream && fclose(stream) == 0;
    const char *text = ok ? arena_copy(arena, buffer, size + 1, 1) : NULL;
    free(buffer);
    if (!text)
        error_no_memory(error);
    return text;
}
