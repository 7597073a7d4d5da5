/*
 * Two accesses are disjoint if they lie in different objects, or if they start from one base, go
 * the same way, and then part: at members of a struct, at constant indices, or at byte offsets.
 * Sizes and types are compared only where they cannot vary between builds or both sides vary alike.
 */
#include "rtl/check/alias.h"

#include "rtl/widths.h"

Access access_of(const Function *function, const Instr *instr)
{
    Value value = instr->op == OP_STORE ? instr->args[instr->arg_count - 1] : instr->dest;
    return (Access){instr->path, instr->args, value_type(function, value)};
}

Aliasing aliasing_new(Arena *arena, const Function *function, bool by_root, bool by_type)
{
    /* In legal code any pointer may be computed from any other. */
    if (function->is_legal)
        return (Aliasing){function, NULL, false};
    return (Aliasing){function, by_root ? roots_find(arena, function) : NULL,
                      by_type && function->module->strict_aliasing};
}

/* Objects */

static const Symbol *object_of(const Aliasing *aliasing, const Access *access)
{
    const Symbol *object = access->path ? access->path->object : NULL;
    if (!object)
        object = aliasing->roots ? aliasing->roots[access->args[0]]->symbol
                                 : value_info(aliasing->function, access->args[0])->symbol;
    return object && !object->may_share_memory ? object : NULL;
}

static bool is_local(const Root *root)
{
    return root->symbol && root->symbol->kind == SYMBOL_LOCAL;
}

/* Whether what is reached from `root` is reached only by pointers that come from it. */
static bool is_exclusive(const Root *root)
{
    return root->is_restrict || is_local(root);
}

static bool shuts_out(const Root *root, const Root *other)
{
    return root != other && is_exclusive(root) && (!root->escapes || other->kind != ROOT_UNKNOWN);
}

bool accesses_differ_in_object(const Aliasing *aliasing, const Access *a, const Access *b)
{
    const Symbol *object = object_of(aliasing, a), *other = object_of(aliasing, b);
    if (object && other)
        return object != other;
    const Root *const *roots = aliasing->roots;
    return roots && (shuts_out(roots[a->args[0]], roots[b->args[0]]) ||
                     shuts_out(roots[b->args[0]], roots[a->args[0]]));
}

/* Paths */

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

static bool has_declared_type(const Access *access)
{
    const Step *last = &access->path->steps[access->path->step_count - 1];
    const Type *target = last->member ? last->member->type : last->element;
    return target->canonical == access->type->canonical;
}

/* Whether the access reads or writes just what the last step of its path leads to. */
static bool is_exact(const Access *access)
{
    return !access->path->offset && has_declared_type(access);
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

bool accesses_are_disjoint(const Aliasing *aliasing, const Access *a, const Access *b)
{
    if (accesses_differ_in_object(aliasing, a, b))
        return true;
    const Function *function = aliasing->function;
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

/* Whether the access takes a scalar for what it is declared to be, with no union on the way. */
static bool is_plain(const Access *access)
{
    const Path *path = access->path;
    for (int i = 0; i < path->step_count; i++) {
        const Field *member = path->steps[i].member;
        if (member && (member->record->is_union || member->is_bit_field))
            return false;
    }
    return type_is_scalar(access->type) && (!path->step_count || has_declared_type(access));
}

typedef enum { ANYTHING, INTEGER, FLOATING, POINTER } Class;

/* What the type is in every build. A character type may stand for anything. */
static Class class_of(const Type *type)
{
    type = type_essence(type);
    if (type_is_integer(type))
        return type_width(type).least > 8 ? INTEGER : ANYTHING;
    return type->aliased ? ANYTHING : type->kind == TYPE_POINTER ? POINTER : FLOATING;
}

/* This is coarser than C: all pointers are alike, and so are numbers of one class and size. */
static bool types_differ(const Type *a, const Type *b)
{
    if (!class_of(a) || !class_of(b))
        return false;
    if (class_of(a) != class_of(b))
        return true;
    a = type_essence(a);
    b = type_essence(b);
    Width x = type_width(a), y = type_width(b);
    return type_size(a) != type_size(b) &&
           ((!a->aliased && !b->aliased) || x.most < y.least || y.most < x.least);
}

static const Field *last_member(const Path *path)
{
    return path->step_count ? path->steps[path->step_count - 1].member : NULL;
}

/* Punning that is in plain sight is honoured, as other compilers honour it. */
static bool may_pun(const Aliasing *aliasing, const Access *a, const Access *b)
{
    const Symbol *object = object_of(aliasing, a);
    const Root *root = aliasing->roots ? aliasing->roots[a->args[0]] : NULL;
    return a->args[0] == b->args[0] || (object && object == object_of(aliasing, b)) ||
           (root && root->is_cast && root == aliasing->roots[b->args[0]]);
}

bool accesses_differ_in_type(const Aliasing *aliasing, const Access *a, const Access *b)
{
    if (!aliasing->by_type || may_pun(aliasing, a, b) || !is_plain(a) || !is_plain(b))
        return false;
    const Field *member = last_member(a->path), *other = last_member(b->path);
    if (!member || !other || member == other)
        return types_differ(a->type, b->type);
    return member->record == other->record || (class_of(a->type) && class_of(b->type));
}

/* Calls */

static const Symbol *tame_callee(const Aliasing *aliasing, const Instr *call)
{
    const Symbol *callee = value_info(aliasing->function, call->args[0])->symbol;
    return callee && callee->is_tame ? callee : NULL;
}

static bool is_passed(const Aliasing *aliasing, const Instr *call, const Access *access)
{
    for (int i = 1; i < call->arg_count; i++)
        if (value_type(aliasing->function, call->args[i])->kind == TYPE_POINTER &&
            !accesses_differ_in_object(aliasing, &(Access){.args = &call->args[i]}, access))
            return true;
    return false;
}

static bool may_be_errno(const Aliasing *aliasing, const Access *access)
{
    const Symbol *object = object_of(aliasing, access);
    return class_of(access->type) <= INTEGER && !is_exclusive(aliasing->roots[access->args[0]]) &&
           !(object && object->is_defined);
}

bool call_may_write(const Aliasing *aliasing, const Instr *call, const Access *access)
{
    if (!aliasing->roots)
        return true;
    const Root *root = aliasing->roots[access->args[0]];
    const Symbol *callee = tame_callee(aliasing, call);
    if (!callee)
        return !is_exclusive(root) || root->escapes;
    return (callee->writes_errno && may_be_errno(aliasing, access)) ||
           (callee->writes_arguments && is_passed(aliasing, call, access));
}

bool call_may_read(const Aliasing *aliasing, const Instr *call, const Access *access)
{
    if (!aliasing->roots || is_passed(aliasing, call, access))
        return true;
    const Root *root = aliasing->roots[access->args[0]];
    const Symbol *callee = tame_callee(aliasing, call);
    /* A tame function of the library reads only through its arguments. */
    return !(is_local(root) && !root->escapes) && !(callee && !callee->is_defined);
}
