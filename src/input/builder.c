#include "input/builder.h"

#include <stdio.h>

void builder_enter(Builder *builder, int step) {
    builder->scope.step = step;
    builder->period = step / builder->model->calendar.regimes;
    builder->regime = step % builder->model->calendar.regimes;
}

void builder_leave(Builder *builder) {
    builder->scope.binding_count = 0;
    builder->scope.variation = 0;
    builder_enter(builder, 0);
}

void builder_explain(const Builder *builder) {
    const Scope *scope = &builder->scope;
    const Calendar *calendar = &builder->model->calendar;
    Phrase where = {0};
    for (const Binding *index = scope->bindings; index < scope->bindings + scope->binding_count;
         index++) {
        const MemberTable *table = index->table;
        if (table->is_file)
            phrase_list(&where, "%s = %s (row %d of %s)", index->name, binding_cell(index, 0),
                        table->lines[index->row], table->file);
        else
            phrase_list(&where, "%s = %s", index->name, binding_cell(index, 0));
    }
    if (scope->variation & VARIES_BY_PERIOD)
        phrase_list(&where, "period %s", calendar->period_names[builder->period]);
    if (scope->variation & VARIES_BY_REGIME)
        phrase_list(&where, "regime %s", calendar->regime_names[builder->regime]);
    Error *error = builder->reader->error;
    size_t length = strlen(error->message);
    if (*where.text && error->status == EBOC_BAD_INPUT)
        snprintf(error->message + length, sizeof error->message - length, "; at %s", where.text);
}

bool builder_declare(Builder *builder, Symbol symbol, Position at) {
    Error *error = builder->reader->error;
    return scope_declare(&builder->scope, symbol, error) || position_blame(at, error);
}

bool builder_spend(Builder *builder, size_t bytes, Position at) {
    Error *error = builder->reader->error;
    return scope_spend(&builder->scope, bytes, error) || position_blame(at, error);
}

bool builder_check_fixed(Builder *builder, const YamlNode *node) {
    if (!builder->scope.variation)
        return true;
    builder_leave(builder);
    return REFUSE(node->at, builder->reader->error, "%s cannot vary by period or regime",
                  node->key);
}
