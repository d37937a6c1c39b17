#include "input/read_steps.h"

#include <math.h>

#include "input/read_values.h"
#include "input/sources.h"

/* A step that shares its functions is still copied into the solver's nodes, at about this fraction
 * of the cost of reading it. */
enum { SHARING_GAIN = 4 };

/* What two sides that hold no variable may differ by, through rounding. */
static const double CONSTANT_SLACK = 1e-9;

typedef struct {
    bool varies;
    size_t bytes;
} FirstReading;

static bool run_reader(Builder *builder, StepReader *reader, void *context, int index,
                       FirstReading *first, Position at) {
    if (index > 0 && !first->varies)
        return builder_spend(builder, first->bytes / SHARING_GAIN, at);
    size_t before = builder->scope.expansion;
    builder_enter(builder, index);
    if (!reader(builder, context, &builder->model->steps[index]))
        return false;
    if (index == 0)
        *first = (FirstReading){builder->scope.variation != 0, builder->scope.expansion - before};
    builder_leave(builder);
    return true;
}

static void widen_bounds(Model *model, const Step *step) {
    for (int i = 0; i < model_size(model); i++) {
        Interval *hull = &model->variables[i].bounds, own = step->bounds[i];
        *hull = step == model->steps
                    ? own
                    : (Interval){smaller(hull->low, own.low), larger(hull->high, own.high)};
    }
}

bool read_steps(Builder *builder, StepReader *const *readers, void *context, Position at) {
    Model *model = builder->model;
    int count = builder_steps(builder);
    FirstReading first[MOST_STEP_READERS] = {0};
    model->steps = ARENA_NEW(builder->reader->arena, Step, calendar_steps(&model->calendar));
    if (!model->steps)
        return error_no_memory(builder->reader->error);
    builder_leave(builder);
    for (int s = 0; s < count; s++) {
        Step *step = &model->steps[s];
        *step = model->steps[0];
        step->discount = builder->discounts[s];
        builder_enter(builder, s);
        if (!sources_enter(builder, step))
            return false;
        for (int r = 0; readers[r]; r++)
            if (!run_reader(builder, readers[r], context, s, &first[r], at))
                return false;
        widen_bounds(model, step);
    }
    for (int s = count; s < calendar_steps(&model->calendar); s++)
        model->steps[s] = model->steps[s - count];
    builder_leave(builder);
    return true;
}

/* ---- Constraints ---- */

bool prepare_constraints(Builder *builder, YamlNode *list) {
    Reader *reader = builder->reader;
    if (!list)
        return true;
    if (!read_list(reader, list, 0, MAX_CONSTRAINTS))
        return false;
    builder->constraints = ARENA_NEW(reader->trees, Members, list->count);
    if (!builder->constraints)
        return error_no_memory(reader->error);
    for (YamlNode *item = list->first; item; item = item->next) {
        Members *members = &builder->constraints[builder->constraint_entries++];
        if (!members_of_constraint(builder, item, members))
            return false;
        builder->constraint_count += members->count;
        if (builder->constraint_count > MAX_CONSTRAINTS)
            return REFUSE(item->at, reader->error,
                          "with this one, there are more than %d constraints", MAX_CONSTRAINTS);
    }
    return true;
}

/* A filter, or a parameter that is 0, can leave a constraint with no variable. */
static bool read_constraint(Builder *builder, YamlNode *entry, const Member *member, Step *step) {
    Expression expression;
    unsigned earlier = builder->scope.variation;
    builder->scope.variation = 0;
    member_bind(builder, member);
    if (!read_expression(builder, entry, EXPRESSION_CONSTRAINT, &expression))
        return false;
    double excess = expression.function->constant->range.low;
    if (expression.function->terms)
        step->constraints[step->constraint_count++] =
            (Constraint){expression.function, expression.is_equality, member->name};
    else if ((expression.is_equality ? fabs(excess) : excess) > CONSTANT_SLACK)
        return REFUSE(entry->at, builder->reader->error,
                      "the constraint holds no variable here, and fails by %g", fabs(excess));
    builder->scope.variation |= earlier;
    return true;
}

bool read_constraints(Builder *builder, int spare, Step *step) {
    step->constraint_count = 0;
    step->constraints =
        ARENA_NEW(builder->reader->arena, Constraint, builder->constraint_count + spare);
    if (!step->constraints)
        return error_no_memory(builder->reader->error);
    for (int c = 0; c < builder->constraint_entries; c++) {
        const Members *members = &builder->constraints[c];
        builder->scope.repeats = members->count;
        for (int i = 0; i < members->count; i++)
            if (!read_constraint(builder, members->entry, &members->items[i], step))
                return false;
    }
    builder->scope.repeats = 1;
    builder->scope.binding_count = 0;
    return true;
}

/* ---- The final cost ---- */

/* Each state stands for its next value. They keep doing so, since nothing is read after this. */
static bool add_final_cost(Builder *builder, YamlNode *node, Step *step) {
    const Model *model = builder->model;
    Arena *arena = builder->reader->arena;
    for (int i = 0; i < model->states; i++) {
        Symbol *symbol = scope_find(&builder->scope, model->variables[i].name);
        symbol->kind = SYMBOL_FUNCTION;
        symbol->function = step->dynamics[i];
    }
    Expression final;
    if (!read_expression(builder, node, EXPRESSION_FINAL, &final))
        return false;
    Function *discounted = function_scale(arena, final.function, COEFFICIENT_PRODUCT,
                                          coefficient_number(arena, step->discount));
    step->cost = function_add(arena, function_copy_affine(arena, step->cost), discounted);
    return reader_has_memory(builder->reader);
}

bool read_final_cost(Builder *builder, YamlNode *node) {
    Model *model = builder->model;
    const Calendar *calendar = &model->calendar;
    if (calendar->horizon == 0)
        return REFUSE(node->key_at, builder->reader->error, "final_cost needs a 'horizon'");
    for (int regime = 0; regime < calendar->regimes; regime++) {
        int last =
            calendar_step(calendar, calendar_situation(calendar, calendar->horizon - 1, regime));
        builder_enter(builder, last - builder_steps(builder));
        if (!add_final_cost(builder, node, &model->steps[last]))
            return false;
    }
    builder_leave(builder);
    return true;
}
