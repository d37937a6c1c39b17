#include "input/builder.h"

#include <stdio.h>

#include "input/varying.h"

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

static bool parse(Builder *builder, Node *node, ExpressionKind kind, Arena *arena,
                  Expression *expression) {
    Reader *reader = builder->reader;
    const char *text;
    return read_text(reader, node, &text) &&
           (expression_parse(text, kind, &builder->scope, arena, expression, reader->error) ||
            position_blame(node_position_of(node, expression->error_offset), reader->error));
}

bool read_expression(Builder *builder, Node *node, ExpressionKind kind, Expression *expression) {
    unsigned earlier = builder->scope.variation;
    builder->scope.variation = 0;
    if (!parse(builder, varying_pick(builder, node), kind, builder->reader->arena, expression))
        return false;
    builder->scope.variation |= earlier;
    return true;
}

bool read_constant(Builder *builder, Node *node, double *value) {
    node = varying_pick(builder, node);
    if (!node)
        return false;
    if (node->kind == NODE_SCALAR && !strpbrk(node->text, "([") &&
        (text_to_number(node->text, value) || strchr(node->text, ',')))
        return builder_spend(builder, OPERAND_BYTES, node->at) &&
               read_number(builder->reader, node, value);
    Arena scratch = {0};
    Expression expression;
    bool ok = parse(builder, node, EXPRESSION_NUMBER, &scratch, &expression);
    if (ok)
        *value = expression.function->constant->range.low;
    arena_free(&scratch);
    return ok;
}

bool read_constants(Builder *builder, Node *node, int least, int most, double **values,
                    int *count) {
    Reader *reader = builder->reader;
    node = varying_pick(builder, node);
    if (!node || !read_list(reader, node, least, most))
        return false;
    double *next = *values = ARENA_NEW(reader->arena, double, node->count);
    if (!next)
        return error_no_memory(reader->error);
    *count = node->count;
    for (Node *item = node->first; item; item = item->next)
        if (!read_constant(builder, item, next++))
            return false;
    return true;
}

bool read_limit(Builder *builder, Node *node, double *limit) {
    if (!node)
        return true;
    const char *const *unlimited =
        *limit < 0 ? KEYS("-.inf", "-inf") : KEYS(".inf", "+.inf", "inf");
    node = varying_pick(builder, node);
    return node && (text_index(unlimited, node->text) >= 0 || read_constant(builder, node, limit));
}

bool builder_check_fixed(Builder *builder, const Node *node) {
    if (!builder->scope.variation)
        return true;
    builder_leave(builder);
    return REFUSE(node->at, builder->reader->error, "%s cannot vary by period or regime",
                  node->key);
}
