/*
 * Two accesses are disjoint if they lie in different objects, or if they start from one base, go
 * the same way, and then part: at members of a struct, at constant indices, or at byte offsets.
 * Sizes are compared only where they cannot vary between builds or both sides vary alike.
 */
#include "rtl/check/alias.h"

static const Symbol *object_of(const Function *function, const Access *access)
{
    const Symbol *object = access->path->object;
    if (!object)
        object = value_info(function, access->args[0])->symbol;
    return object && !object->may_share_memory ? object : NULL;
}

static bool same_index(const Function *function, Value a, Value b)
{
    int64_t x, y;
    return a == b ||
           (value_as_integer(function, a, &x) && value_as_integer(function, b, &y) && x == y);
}

static bool different_numbers(const Function *function, Value a, Value b)
{
    int64_t x, y;
    return value_as_integer(function, a, &x) && value_as_integer(function, b, &y) && x != y;
}

/* What is left of an access's path. */
typedef struct {
    const Step *step, *end;
    const Value *index;
} Rest;

static Rest rest_of(const Access *access)
{
    const Path *path = access->path;
    const Step *end = path->step_count ? path->steps + path->step_count : path->steps;
    return (Rest){path->steps, end, access->args + 1};
}

static void advance(Rest *rest)
{
    rest->index += !rest->step->member;
    rest->step++;
}

/* Skips the steps that both take alike. Returns whether those are all their steps. */
static bool skip_common_steps(const Function *function, Rest *a, Rest *b)
{
    while (a->step != a->end && b->step != b->end && a->step->member == b->step->member &&
           a->step->element == b->step->element &&
           (a->step->member || same_index(function, *a->index, *b->index))) {
        advance(a);
        advance(b);
    }
    return a->step == a->end && b->step == b->end;
}

static bool has_only_members(Rest rest)
{
    while (rest.step != rest.end && rest.step->member)
        rest.step++;
    return rest.step == rest.end;
}

/* Whether the access reads or writes just what the last step of its path leads to. */
static bool is_exact(const Access *access)
{
    const Step *last = &access->path->steps[access->path->step_count - 1];
    const Type *target = last->member ? last->member->type : last->element;
    return !access->path->offset && target->canonical == access->type->canonical;
}

static bool fits_in(const Access *access, const Type *element)
{
    return type_has_variable_size(element) || type_size(access->type) <= type_size(element);
}

/* `x` and `y` are at the first steps of `a` and `b` that differ. */
static bool part_for_good(const Function *function, const Access *a, const Access *b, Rest x,
                          Rest y)
{
    if (x.step == x.end || y.step == y.end || !is_exact(a) || !is_exact(b))
        return false;
    const Field *member = x.step->member, *other = y.step->member;
    if (member || other)
        return member && other && member->record == other->record && !member->record->is_union;

    const Type *element = x.step->element;
    if (element != y.step->element || !different_numbers(function, *x.index, *y.index) ||
        !fits_in(a, element) || !fits_in(b, element))
        return false;
    /* A later index can run over into the next element, as m[0][5] does into m[1][0]. */
    advance(&x);
    advance(&y);
    return (has_only_members(x) && has_only_members(y)) || skip_common_steps(function, &x, &y);
}

static bool ranges_are_apart(uint64_t first, const Type *a, uint64_t second, const Type *b)
{
    return type_size(a) && type_size(b) && second - first >= type_size(a) &&
           first - second >= type_size(b);
}

bool accesses_are_disjoint(const Function *function, const Access *a, const Access *b)
{
    const Symbol *object = object_of(function, a), *other = object_of(function, b);
    if (object && other && object != other)
        return true;

    const ValueInfo *base_a = value_info(function, a->args[0]);
    const ValueInfo *base_b = value_info(function, b->args[0]);
    if (base_a != base_b && !(base_a->symbol && base_a->symbol == base_b->symbol))
        return false;
    Rest x = rest_of(a), y = rest_of(b);
    if (skip_common_steps(function, &x, &y))
        return ranges_are_apart((uint64_t)base_a->offset + (uint64_t)a->path->offset, a->type,
                                (uint64_t)base_b->offset + (uint64_t)b->path->offset, b->type);
    return base_a->offset == base_b->offset && part_for_good(function, a, b, x, y);
}

/* Types */

/* What tells objects apart, more coarsely than C does: 0 if the access may touch any object. */
static int class_of(const Access *access)
{
    enum { POINTERS = 1, INTEGERS, FLOATS = INTEGERS + 32 };
    const Path *path = access->path;
    const Type *type = access->type;
    for (int i = 0; i < path->step_count; i++) {
        const Step *step = &path->steps[i];
        const Type *target = step->member ? step->member->type : step->element;
        if (step->member && (step->member->record->is_union || step->member->is_bit_field))
            return 0;
        if (i == path->step_count - 1 && target->canonical != type->canonical)
            return 0;
    }
    if (!type_is_scalar(type) || type_size(type) == 1)
        return 0;
    if (type->kind == TYPE_POINTER)
        return POINTERS;
    return (type_is_integer(type) ? INTEGERS : FLOATS) + (int)type_size(type);
}

static const Field *last_member(const Path *path)
{
    return path->step_count ? path->steps[path->step_count - 1].member : NULL;
}

bool accesses_differ_in_type(const Function *function, const Access *a, const Access *b)
{
    /* Punning that is in plain sight is honoured, as other compilers honour it. */
    const Symbol *object = object_of(function, a);
    if (function->is_legal || !function->module->strict_aliasing || a->args[0] == b->args[0] ||
        (object && object == object_of(function, b)))
        return false;
    int class = class_of(a), other_class = class_of(b);
    const Field *member = last_member(a->path), *other = last_member(b->path);
    return class && other_class && (class != other_class || (member && other && member != other));
}
