#include "input/members.h"

#include <stdlib.h>

#include "model/indices.h"

typedef struct {
    Builder *builder;
    Members *members;
    Scanner in;
    int capacity;
} Collector;

static bool refuse_name(Reader *reader, const YamlNode *entry) {
    return REFUSE(entry->key_at, reader->error,
                  "'%s' cannot be a name: use letters, digits and '_', start with a letter, "
                  "and leave out max, abs, pos and square",
                  entry->key);
}

/* Adds a member for the rows that are bound now. The items are on the heap until `keep`. */
static Member *add_member(Collector *collector, const Binding *indices) {
    Members *members = collector->members;
    const Scope *scope = &collector->builder->scope;
    if (members->count == MAX_TABLE_ROWS) {
        (void)SCANNER_REJECT(&collector->in, 0, "this stands for more than %d entries",
                             MAX_TABLE_ROWS);
        return NULL;
    }
    if (!scanner_spend(&collector->in, sizeof(Member)))
        return NULL;
    Member *items = array_reserve(members->items, &collector->capacity, members->count + 1,
                                  sizeof *items, collector->in.error);
    if (!items)
        return NULL;
    members->items = items;
    Member *member = &items[members->count++];
    *member = (Member){.index_count = scope->binding_count, .indices = indices};
    for (int b = 0; b < scope->binding_count; b++)
        member->rows[b] = scope->bindings[b].row;
    return member;
}

static bool name_by_key(Collector *collector, const Subscripted *key, Member *member) {
    Reader *reader = collector->builder->reader;
    FullName name = subscripted_name(key);
    if (!check_label(name.text, reader->error))
        return false;
    member->name = arena_format(reader->arena, "%s", name.text);
    if (key->count > 0)
        member->label =
            arena_format(reader->arena, "%.*s", (int)strlen(name.text) - key->length - 2,
                         name.text + key->length + 1);
    return reader_has_memory(reader);
}

static bool name_by_text(Collector *collector, int length, Member *member) {
    Builder *builder = collector->builder;
    member->name = arena_format(builder->reader->arena, "%.*s%s%s", length, collector->in.text,
                                member->index_count > 0 ? "for " : "",
                                scope_describe_bindings(&builder->scope).text);
    return reader_has_memory(builder->reader) && scanner_spend(&collector->in, (size_t)length);
}

/* A constraint has no key, and is named by the first `length` bytes of its text. */
static bool collect(Collector *collector, Loop *loop, const Subscripted *key, int length) {
    Builder *builder = collector->builder;
    const Binding *indices = arena_copy(builder->reader->trees, builder->scope.bindings,
                                        (size_t)loop->count, sizeof *indices);
    collector->members->is_indexed |= loop->count > 0;
    for (bool is_over;
         reader_has_memory(builder->reader) && loop_next(&collector->in, loop, &is_over);) {
        if (is_over) {
            loop_end(&collector->in, loop);
            return true;
        }
        Member *member = add_member(collector, indices);
        if (!member ||
            !(key ? name_by_key(collector, key, member) : name_by_text(collector, length, member)))
            return false;
    }
    return false;
}

static bool keep(Collector *collector, bool ok) {
    Members *members = collector->members;
    Reader *reader = collector->builder->reader;
    Member *items = members->items;
    members->items =
        ok ? arena_copy(reader->trees, items, (size_t)members->count, sizeof *items) : NULL;
    free(items);
    return ok && reader_has_memory(reader);
}

static Collector start(Builder *builder, YamlNode *entry, const char *text, Members *members) {
    *members = (Members){.entry = entry};
    builder_leave(builder);
    return (Collector){
        builder, members,
        .in = {.text = text, .scope = &builder->scope, .error = builder->reader->error}};
}

static bool collect_names(Collector *collector, bool may_have_several_names) {
    Scanner *in = &collector->in;
    for (;;) {
        Subscripted key;
        Loop loop;
        if (!subscripted_parse(in, &key, &loop))
            return loop_abandon(in, &loop);
        if (expression_is_function(key.name, key.length))
            return SCANNER_REJECT(in, 0, "'%.*s' cannot be a name, since it is a function",
                                  key.length, key.name);
        if (!collect(collector, &loop, &key, 0))
            return false;
        if (!may_have_several_names || !scanner_take(in, ","))
            return !in->text[scanner_next(in)] || scanner_unexpected(in, "the end of the name");
        collector->members->has_several_names = true;
    }
}

bool members_of_key(Builder *builder, YamlNode *entry, bool may_have_several_names,
                    Members *members) {
    Reader *reader = builder->reader;
    if (!strpbrk(entry->key, may_have_several_names ? "[," : "[") &&
        !expression_is_name(entry->key))
        return refuse_name(reader, entry);
    Collector collector = start(builder, entry, entry->key, members);
    if (keep(&collector, collect_names(&collector, may_have_several_names)))
        return true;
    YamlNode key = {.text = entry->key, .at = entry->key_at};
    return position_blame(node_position_of(&key, collector.in.error_offset), reader->error);
}

static bool collect_constraints(Collector *collector) {
    Scanner *in = &collector->in;
    int clause = loop_find(in->text, 0), length = clause < 0 ? (int)strlen(in->text) : clause;
    Loop loop;
    in->at = length;
    if (!loop_parse(in, &loop) ||
        (in->text[scanner_next(in)] && !scanner_unexpected(in, "'for', 'if', 'and' or the end")))
        return loop_abandon(in, &loop);
    return collect(collector, &loop, NULL, length);
}

bool members_of_constraint(Builder *builder, YamlNode *entry, Members *members) {
    const char *text;
    if (!read_text(builder->reader, entry, &text))
        return false;
    Collector collector = start(builder, entry, text, members);
    return keep(&collector, collect_constraints(&collector)) ||
           position_blame(node_position_of(entry, collector.in.error_offset),
                          builder->reader->error);
}

bool section_read(Builder *builder, YamlNode *map, bool may_have_several_names, Section *section) {
    Reader *reader = builder->reader;
    *section = (Section){0};
    if (!map)
        return true;
    if (!read_map(reader, map, NULL))
        return false;
    section->entries = ARENA_NEW(reader->trees, Members, map->count);
    if (!section->entries)
        return error_no_memory(reader->error);
    for (YamlNode *entry = map->first; entry; entry = entry->next) {
        Members *members = &section->entries[section->count++];
        if (!members_of_key(builder, entry, may_have_several_names, members))
            return false;
        section->member_count += members->count;
    }
    return true;
}

void member_bind(Builder *builder, const Member *member) {
    Scope *scope = &builder->scope;
    scope->binding_count = member->index_count;
    for (int b = 0; b < member->index_count; b++) {
        scope->bindings[b] = member->indices[b];
        scope->bindings[b].row = member->rows[b];
    }
}
