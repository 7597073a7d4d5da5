/*
 * The guard as C. Each parameter is first held to the limit, so that nothing after it overflows.
 * Addresses are compared as unsigned integers, by their distance in elements, which cannot overflow
 * and makes no pointer outside an array.
 */
#include "src/nests/writer.h"

#include <string.h>

static void G_GNUC_PRINTF(2, 3) add_test(GString *guard, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_string_append(guard, guard->len ? " && " : "");
    g_string_append_vprintf(guard, format, arguments);
    va_end(arguments);
}

static bool is_fixed(const Writer *w, int p)
{
    return w->model->parameters.at[p].is_fixed &&
           ABS(w->model->nest.parameters.at[p].value) <= w->plan->guard.limit;
}

static bool holds_in_every_build(const Writer *w, Affine condition)
{
    for (int p = 0; p < w->model->parameters.count; p++)
        if (is_fixed(w, p))
            condition = affine_substitute(condition, p,
                                          affine_constant(w->model->nest.parameters.at[p].value));
    return !affine_variables(&condition) && condition.constant >= 0;
}

/* A condition that holds this parameter alone above something small, or NULL. */
static const Affine *floor_of(const Writer *w, int p)
{
    Affine alone = affine_variable(p);
    VEC_EACH (const Affine, condition, w->plan->guard.conditions)
        if (affine_parallel(condition, &alone) && condition->constant <= w->plan->guard.limit)
            return condition;
    return NULL;
}

/* It is compared in its own type here. No test is written that its type decides, or gcc warns. */
static void limit_parameter(const Writer *w, GString *guard, int p, const Affine *floor)
{
    const Parameter *parameter = &w->model->parameters.at[p];
    int64_t limit = w->plan->guard.limit, least = floor ? -floor->constant : -limit;
    const Type *type = parameter->type;
    bool is_narrow = type_size(type) < 4 && !parameter->may_be_fraction;
    bool is_never_negative =
        !type->is_signed && type->kind != TYPE_CHAR && !parameter->may_be_fraction;
    const char *text = is_narrow ? parameter_text(w->arena, parameter) : parameter->text;
    if (least > 0 || parameter->is_plain)
        add_test(guard, "%s >= %" G_GINT64_FORMAT, text, least);
    else if (!is_never_negative)
        add_test(guard, "(double)%s >= %" G_GINT64_FORMAT, parameter->text, least);
    if (!is_narrow || limit < UINT16_MAX)
        add_test(guard, "%s <= %" G_GINT64_FORMAT, text, limit);
    if (parameter->may_be_fraction)
        add_test(guard, "%s - (long)%s == 0", parameter->text, parameter->text);
}

static void test_parameter(const Writer *w, GString *guard, int p)
{
    bool needs_limit = !w->model->parameters.at[p].is_length && !is_fixed(w, p);
    const Affine *floor = needs_limit ? floor_of(w, p) : NULL;
    if (needs_limit)
        limit_parameter(w, guard, p, floor);
    VEC_EACH (const Affine, condition, w->plan->guard.conditions)
        if (condition != floor && affine_last_variable(condition) == p &&
            !holds_in_every_build(w, *condition))
            add_test(guard, "%s", comparison_text(w, p, *condition));
}

static int stride_count(const Writer *w, int array)
{
    return MAX(w->model->nest.arrays.at[array].flat_rank - 1, 0);
}

static void limit_flat_index(const Writer *w, GString *guard, const NestSpan *span)
{
    GString *test = arena_string(w->arena);
    g_string_printf(test, "%s <= %" G_GINT64_FORMAT, affine_text(w, affine_plus(span->last, 1)),
                    w->plan->guard.limit);
    for (int i = 0; i < stride_count(w, span->array); i++)
        g_string_append_printf(test, " / %s",
                               w->variables[w->model->objects.at[span->array].strides[i]]);
    if (!strstr(guard->str, arena_printf(w->arena, " %s && ", test->str)) &&
        !g_str_has_suffix(guard->str, arena_printf(w->arena, " %s", test->str)))
        add_test(guard, "%s", test->str);
}

/* Memory that an array's accesses lie in: where it starts, and a test that a distance passes it. */
typedef struct {
    const char *start, *is_passed;
} Range;

typedef VEC(Range) Ranges;

static Range range_of_span(const Writer *w, const char *word, const NestSpan *span)
{
    const Object *object = &w->model->objects.at[span->array];
    const char *count = factor_text(w, affine_plus(affine_minus(span->last, span->first), 1));
    const char *start = arena_printf(w->arena, "(%s)%s", word, object->text);
    for (int i = 0; i < stride_count(w, span->array); i++)
        count = arena_printf(w->arena, "(%s * %s)", count, w->variables[object->strides[i]]);
    if (span->first.constant || affine_variables(&span->first))
        start = arena_printf(w->arena, "(%s + (%s)%s * sizeof %s[0])", start, word,
                             factor_text(w, span->first), object->text);
    return (Range){start,
                   arena_printf(w->arena, "/ sizeof %s[0] >= (%s)%s", object->text, word, count)};
}

static Ranges ranges_of(const Writer *w, const char *word, int array)
{
    const Object *object = &w->model->objects.at[array];
    Ranges ranges = {0};
    if (object->is_whole)
        VEC_PUSH(w->arena, ranges,
                 (Range){arena_printf(w->arena, "(%s)&%s", word, object->text),
                         arena_printf(w->arena, ">= sizeof %s", object->text)});
    VEC_EACH (const NestSpan, span, w->plan->guard.spans)
        if (span->array == array && !object->is_whole)
            VEC_PUSH(w->arena, ranges, range_of_span(w, word, span));
    return ranges;
}

static void test_overlap(const Writer *w, GString *guard, const char *word, Overlap overlap)
{
    Ranges first = ranges_of(w, word, overlap.first), second = ranges_of(w, word, overlap.second);
    VEC_EACH (const Range, a, first)
        VEC_EACH (const Range, b, second) {
            add_test(guard, "(%s - %s) %s", b->start, a->start, a->is_passed);
            add_test(guard, "(%s - %s) %s", a->start, b->start, b->is_passed);
        }
}

const char *guard_text(Writer *w)
{
    const Model *m = w->model;
    GString *guard = arena_string(w->arena);
    /* The file may have declared no name for an integer as wide as a pointer. */
    bool has_size_t = g_hash_table_contains(w->taken, "size_t");
    if (m->parameters.count)
        add_test(guard, "sizeof(int) >= 4");
    if (m->overlaps.count && !has_size_t)
        add_test(guard, "sizeof(long) >= sizeof(void *)");
    VEC_EACH (const char *const, premise, m->premises)
        add_test(guard, "%s", *premise);
    for (int p = 0; p < m->parameters.count; p++) {
        w->variables[p] = parameter_text(w->arena, &m->parameters.at[p]);
        test_parameter(w, guard, p);
    }
    VEC_EACH (const NestSpan, span, w->plan->guard.spans)
        if (stride_count(w, span->array))
            limit_flat_index(w, guard, span);
    VEC_EACH (const Overlap, overlap, m->overlaps)
        test_overlap(w, guard, has_size_t ? "size_t" : "unsigned long", *overlap);
    return guard->len ? guard->str : NULL;
}
