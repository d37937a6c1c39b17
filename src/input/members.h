/* What an indexed key, or a constraint with a loop, stands for. */
#ifndef INPUT_MEMBERS_H
#define INPUT_MEMBERS_H

#include "input/builder.h"

typedef struct Member {
    const char *name;  /* "stored[north]", or a constraint's text. It lasts as long as the study */
    const char *label; /* "north", or NULL */
    int index_count;
    const Binding *indices;
    int rows[MAX_INDICES];
} Member;

/* A key with no index has one member, and so has a constraint with no loop. */
typedef struct Members {
    YamlNode *entry;
    bool is_indexed;
    bool has_several_names; /* as "inflow, load" has */
    int count;
    Member *items;
} Members;

bool members_of_key(Builder *builder, YamlNode *entry, bool may_have_several_names,
                    Members *members);
bool members_of_constraint(Builder *builder, YamlNode *entry, Members *members);

/* The members of each entry of a mapping, which may be NULL. */
typedef struct {
    int count, member_count;
    Members *entries;
} Section;

bool section_read(Builder *builder, YamlNode *map, bool may_have_several_names, Section *section);

/* Gives the indices this member's rows. */
void member_bind(Builder *builder, const Member *member);

#endif
