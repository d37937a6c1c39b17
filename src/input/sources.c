#include "input/sources.h"

#include "belief/joint_law.h"
#include "input/read_lag.h"
#include "input/read_learning.h"
#include "input/read_noise.h"
#include "input/varying.h"

bool sources_start(Builder *builder, int name_count, int lagged) {
    Reader *reader = builder->reader;
    Model *model = builder->model;
    model->noise_name_count = name_count;
    model->noises = name_count + lagged;
    model->noise_names = ARENA_NEW(reader->arena, const char *, name_count);
    builder->noises = ARENA_NEW(reader->trees, Noise, MAX_NOISES);
    builder->shapes = ARENA_NEW(reader->trees, NoiseShape, MAX_NOISES);
    builder->origins = ARENA_NEW(reader->trees, NoiseOrigin, MAX_NOISES);
    builder->ranges = ARENA_NEW(reader->trees, Interval, MAX_NOISES);
    return reader_has_memory(reader);
}

bool sources_reserve(Builder *builder, int count, Position at, int *first) {
    *first = builder->model->noises;
    if (*first + count > MAX_NOISES)
        return REFUSE(at, builder->reader->error,
                      "there are more than %d noises, if each counts once for every period or "
                      "regime that it differs in",
                      MAX_NOISES);
    builder->model->noises += count;
    return true;
}

/* All that any belief could give, if they can be listed. */
static Atoms outcomes_of(const Noise *noise) {
    const JointLaw *joint = noise->truth.joint;
    if (noise->prior)
        return (Atoms){noise->value_count, noise->values, NULL};
    return joint ? (Atoms){joint->count, joint->rows, NULL} : noise->truth.atoms;
}

void sources_describe(Builder *builder, int lead, NoiseOrigin origin) {
    const Noise *noise = &builder->noises[lead];
    int dimension = noise_dimension(noise);
    for (int c = 0; c < dimension; c++) {
        builder->shapes[lead + c] =
            (NoiseShape){.name = noise[c].name, .lead = lead, .dimension = dimension};
        builder->origins[lead + c] = origin;
        if (noise->family)
            builder->ranges[lead + c] = noise_range(noise, c);
    }
    Atoms outcomes = outcomes_of(noise);
    builder->shapes[lead].outcome_count = outcomes.count;
    builder->shapes[lead].outcomes = outcomes.values;
}

/* Such as "demand[mon]" or "inflow[north][jan,wet]". A member's '/' would part a result's path. */
static const char *name_source(const NoiseEntry *entry, const Member *member, unsigned by) {
    const Builder *builder = entry->builder;
    const Calendar *calendar = &builder->model->calendar;
    const char *period = by & VARIES_BY_PERIOD ? calendar->period_names[builder->period] : "";
    const char *regime = by & VARIES_BY_REGIME ? calendar->regime_names[builder->regime] : "";
    char *name = arena_format(builder->reader->arena, "%s%s%s%s%s%s", member->name, by ? "[" : "",
                              period, *period && *regime ? "," : "", regime, by ? "]" : "");
    for (char *slash = name && entry->members->is_indexed ? strchr(name, '/') : NULL; slash;
         slash = strchr(slash, '/'))
        *slash = '_';
    return name;
}

static bool read_source(const NoiseEntry *entry, int lead) {
    Builder *builder = entry->builder;
    const Member *members = &entry->members->items[entry->member];
    Noise *noise = &builder->noises[lead];
    int dimension = entry_dimension(entry);
    for (int c = 0; c < dimension; c++)
        noise[c] = (Noise){.name = name_source(entry, &members[c], entry->by),
                           .product = members[c].label,
                           .stem = members[c].name,
                           .learned_as = name_source(entry, &members[c], entry->learned_by)};
    noise->followers = dimension - 1;
    if (!reader_has_memory(builder->reader) || !read_noise(entry, noise))
        return false;
    for (int c = 1; c < noise_dimension(noise); c++) {
        if (c >= dimension)
            noise[c] = (Noise){
                .name = arena_format(builder->reader->arena, "%s.lag", noise[c - dimension].name)};
        noise[c].role = NOISE_FOLLOWER;
        noise[c].family = noise->family;
        noise[c].truth_is_stated = noise->truth_is_stated;
        if (noise->truth.kind)
            noise[c].truth = noise->truth.joint->marginals[c];
    }
    sources_describe(builder, lead,
                     (NoiseOrigin){entry->node->key_at, entry->learned_by, builder->period});
    return reader_has_memory(builder->reader);
}

static bool read_groups(const NoiseEntry *entry, int name) {
    Builder *builder = entry->builder;
    const Calendar *calendar = &builder->model->calendar;
    int dimension = entry_dimension(entry), places = dimension * (entry->has_lag ? 2 : 1);
    int lead = builder->first_sources;
    builder->first_sources += places;
    for (int group = 0; group < group_count(calendar, entry->by); group++) {
        builder_leave(builder);
        if (group > 0 && !sources_reserve(builder, places, entry->node->key_at, &lead))
            return false;
        if (!entry->is_joint)
            member_bind(builder, &entry->members->items[entry->member]);
        builder_enter(builder, group_first_step(calendar, entry->by, group));
        builder->scope.variation = entry->by;
        if (!read_source(entry, lead))
            return false;
        for (int c = 0; c < dimension; c++)
            builder->named[name + c].sources[group] = lead + c;
        builder->noises[lead].borrows =
            lead - sources_find(builder, name,
                                entry->learned_by & VARIES_BY_PERIOD ? builder->period : 0,
                                entry->learned_by & VARIES_BY_REGIME ? builder->regime : 0);
    }
    builder_leave(builder);
    return true;
}

static bool read_is_joint(Reader *reader, const Members *members, bool *is_joint) {
    YamlNode *node = read_optional(members->entry, "joint");
    int choice = members->has_several_names;
    if (node && !read_choice(reader, node, KEYS("false", "true"), &choice))
        return false;
    *is_joint = choice;
    if (!node || members->has_several_names == *is_joint || (*is_joint && members->is_indexed))
        return true;
    return REFUSE(node->at, reader->error, "%s",
                  *is_joint ? "only an indexed noise can be joint, or a key with several names, as "
                              "in 'inflow, load'"
                            : "a key with several names is always joint");
}

static bool declare_names(const NoiseEntry *entry, int first) {
    Builder *builder = entry->builder;
    for (int i = 0; i < entry->members->count; i++) {
        Symbol symbol = {
            .name = entry->members->items[i].name, .kind = SYMBOL_NOISE, .variation = entry->by};
        builder->model->noise_names[first + i] = symbol.name;
        builder->named[first + i] = (NamedNoise){
            entry->by,
            ARENA_NEW(builder->reader->trees, int,
                      group_count(&builder->model->calendar, entry->by)),
            entry->node,
            arena_copy(builder->reader->trees, &entry->members->items[i], 1, sizeof(Member))};
        if (!reader_has_memory(builder->reader) ||
            !builder_declare(builder, symbol, entry->node->key_at))
            return false;
    }
    return true;
}

bool sources_read(Builder *builder, const Members *members, int first) {
    NoiseEntry entry = {builder, members, .node = members->entry};
    builder_leave(builder);
    if (!read_map(
            builder->reader, entry.node,
            KEYS("family", "values", "prior", "truth", "by", "joint", "lags", LEARNING_KEYS)) ||
        !read_has_lag(builder->reader, entry.node, &entry.has_lag) ||
        !read_is_joint(builder->reader, members, &entry.is_joint) ||
        !read_by(builder, entry.node, &entry.by))
        return false;
    /* A list for periods or regimes that the model lacks is refused when it is read. */
    const Calendar *calendar = &builder->model->calendar;
    unsigned possible = (calendar->period_names ? VARIES_BY_PERIOD : 0) |
                        (calendar->regime_names ? VARIES_BY_REGIME : 0);
    const YamlNode *factor = node_find(entry.node, "factor");
    entry.learned_by = entry.by | (varying_within(builder, entry.node) & possible);
    entry.by = entry.learned_by | (factor ? varying_within(builder, factor) & possible : 0);
    if (!declare_names(&entry, first))
        return false;
    for (; entry.member < members->count; entry.member += entry_dimension(&entry))
        if (!read_groups(&entry, first + entry.member))
            return false;
    return true;
}

int sources_find(const Builder *builder, int name, int period, int regime) {
    const NamedNoise *named = &builder->named[name];
    return named->sources[group_of(&builder->model->calendar, named->by, period, regime)];
}

bool sources_enter(Builder *builder, Step *step) {
    const Model *model = builder->model;
    step->noise_count = model->noise_name_count;
    step->noises = ARENA_NEW(builder->reader->arena, int, step->noise_count);
    if (!step->noises)
        return error_no_memory(builder->reader->error);
    for (int name = 0; name < model->noise_name_count; name++) {
        Symbol *symbol = scope_find(&builder->scope, model->noise_names[name]);
        symbol->index = step->noises[name] =
            sources_find(builder, name, builder->period, builder->regime);
        symbol->range = builder->ranges[symbol->index];
    }
    return true;
}

bool sources_finish(Builder *builder) {
    Reader *reader = builder->reader;
    Model *model = builder->model;
    Names names = {0};
    for (int i = 0; i < model->noises; i++) {
        const char *name = builder->noises[i].name;
        if (names_find(&names, name) >= 0)
            return REFUSE(builder->origins[i].at, reader->error,
                          "two noises would be called %s in the results; rename one", name);
        if (!names_add(&names, name, i, reader->trees, reader->error))
            return false;
    }
    reader->study->noises =
        arena_copy(reader->arena, builder->noises, (size_t)model->noises, sizeof(Noise));
    model->shapes =
        arena_copy(reader->arena, builder->shapes, (size_t)model->noises, sizeof(NoiseShape));
    return reader_has_memory(reader);
}
