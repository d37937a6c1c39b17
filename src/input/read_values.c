#include "input/read_values.h"

#include "input/varying.h"

static bool parse(Builder *builder, YamlNode *node, ExpressionKind kind, Arena *arena,
                  Expression *expression) {
    Reader *reader = builder->reader;
    const char *text;
    return read_text(reader, node, &text) &&
           (expression_parse(text, kind, &builder->scope, arena, expression, reader->error) ||
            position_blame(node_position_of(node, expression->error_offset), reader->error));
}

bool read_expression(Builder *builder, YamlNode *node, ExpressionKind kind,
                     Expression *expression) {
    unsigned earlier = builder->scope.variation;
    builder->scope.variation = 0;
    if (!parse(builder, varying_pick(builder, node), kind, builder->reader->arena, expression))
        return false;
    builder->scope.variation |= earlier;
    return true;
}

bool read_constant(Builder *builder, YamlNode *node, double *value) {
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

bool read_constants(Builder *builder, YamlNode *node, int least, int most, double **values,
                    int *count) {
    Reader *reader = builder->reader;
    node = varying_pick(builder, node);
    if (!node || !read_list(reader, node, least, most))
        return false;
    double *next = *values = ARENA_NEW(reader->arena, double, node->count);
    if (!next)
        return error_no_memory(reader->error);
    *count = node->count;
    for (YamlNode *item = node->first; item; item = item->next)
        if (!read_constant(builder, item, next++))
            return false;
    return true;
}

bool read_limit(Builder *builder, YamlNode *node, double *limit) {
    if (!node)
        return true;
    const char *const *unlimited =
        *limit < 0 ? KEYS("-.inf", "-inf") : KEYS(".inf", "+.inf", "inf");
    node = varying_pick(builder, node);
    return node && (text_index(unlimited, node->text) >= 0 || read_constant(builder, node, limit));
}
