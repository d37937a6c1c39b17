#include <stdio.h>
#include <stdlib.h>

#include "input/study_file.h"
#include "input/yaml.h"

static const char *describe(const YamlNode *node) {
    return !node ? "absent" : node->kind == NODE_SCALAR ? node->text : "given";
}

static bool are_same(const YamlNode *before, const YamlNode *now, const char *path, bool may_extend,
                     Error *error) {
    if (!before || !now || before->kind != now->kind)
        return FAIL(error, EBOC_BAD_INPUT, "%s was %s, and is now %s", path, describe(before),
                    describe(now));
    if (before->kind == NODE_SCALAR)
        return strcmp(before->text, now->text) == 0 ||
               (may_extend && strcmp(path, "study.replications") == 0 &&
                strtod(now->text, NULL) > strtod(before->text, NULL)) ||
               FAIL(error, EBOC_BAD_INPUT, "%s was %s, and is now %s", path, before->text,
                    now->text);
    const YamlNode *a = before->first, *b = now->first;
    for (int index = 0; a || b; index++, a = a->next, b = b->next) {
        char child[256], number[16];
        const char *key = number;
        snprintf(number, sizeof number, "%d", index);
        if (before->kind == NODE_MAP) {
            key = !a || (b && !node_find(before, b->key)) ? b->key : a->key;
            if (a && b && strcmp(a->key, b->key) != 0 && node_find(before, key) &&
                node_find(now, key))
                return FAIL(error, EBOC_BAD_INPUT, "the entries of %s are in another order", path);
            a = node_find(before, key);
            b = node_find(now, key);
        }
        snprintf(child, sizeof child, "%.150s%s%.100s", path, *path ? "." : "", key);
        if (!are_same(a, b, child, may_extend, error) || !a || !b)
            return false;
    }
    return true;
}

bool study_file_compare(const char *before, const char *now, bool may_extend, Error *error) {
    if (strcmp(before, now) == 0)
        return true;
    Arena arena = {0};
    const YamlNode *a = yaml_read((Source){"the stored study", .text = before}, &arena, error);
    const YamlNode *b = a ? yaml_read((Source){"the study", .text = now}, &arena, error) : NULL;
    bool same = b && are_same(a, b, "", may_extend, error);
    arena_free(&arena);
    return same;
}

static bool inherits_scenarios(const Method *method, const Study *stored) {
    for (const Method *old = stored->methods; old < stored->methods + stored->method_count; old++)
        if (strcmp(old->name, method->name) == 0)
            return method->scenarios_are_default && method->refines_scenarios &&
                   !old->refines_scenarios && old->scenarios == method->scenarios;
    return false;
}

bool study_file_inherit(Study **study, const Study *stored, Error *error) {
    const Study *given = *study;
    bool changes = false;
    for (int m = 0; m < given->method_count; m++)
        changes |= inherits_scenarios(&given->methods[m], stored);
    if (!changes)
        return true;
    Arena arena = {0};
    YamlNode *root = yaml_read((Source){"the study", .text = given->resolved}, &arena, error);
    NumberText number = text_from_number(METHOD_DEFAULTS.scenarios);
    for (const Method *method = given->methods;
         root && method < given->methods + given->method_count; method++)
        if (inherits_scenarios(method, stored))
            node_find(node_find(node_find(root, "methods"), method->name), "scenarios")->text =
                number.text;
    const char *text = root ? yaml_write(root, &arena, error) : NULL;
    Study *changed = text ? study_file_parse(text, "the study", error) : NULL;
    arena_free(&arena);
    if (!changed)
        return false;
    study_free(*study);
    *study = changed;
    return true;
}
