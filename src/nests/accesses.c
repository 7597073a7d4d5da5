/* Follows an lvalue down to the object that it lies in, and records the way back up. */
#include "rtl/widths.h"
#include "src/nests/model.h"

#include <string.h>

enum { ANY_KIND = -1 };

/* An occurrence being made, with the element that all zero subscripts would give, as C text. */
typedef struct {
    Occurrence occurrence;
    const char *origin;
} Trail;

static int find_object(const Model *m, const Object *object)
{
    for (int i = 0; i < m->objects.count; i++) {
        const Object *known = &m->objects.at[i];
        if (known->decl == object->decl && known->owner == object->owner &&
            !strcmp(known->text, object->text))
            return i;
    }
    return -1;
}

static int add_object(Model *m, Object object, ArrayKind kind)
{
    int known = find_object(m, &object);
    if (known >= 0)
        return known;
    VEC_PUSH(m->arena, m->objects, object);
    VEC_PUSH(m->arena, m->nest.arrays, (NestArray){.kind = kind});
    return m->objects.count - 1;
}

static bool is_volatile(const Type *type)
{
    return (type->qualifiers & (QUAL_VOLATILE | QUAL_ATOMIC)) != 0;
}

static bool select_part(Trail *trail, Descent descent, const Type *type)
{
    Shape *shape = &trail->occurrence.shape;
    if (shape->count == MOST_RANK - MOST_STRIDES || is_volatile(shape->type))
        return false;
    shape->at[shape->count++] = descent;
    shape->type = type;
    return true;
}

static bool is_inexact(const Shape *shape)
{
    for (int i = 0; i < shape->count; i++)
        if (shape->at[i].unknown)
            return true;
    return false;
}

static bool follow_lvalue(Model *m, const Expr *expr, Trail *trail);
static bool follow_pointer(Model *m, const Expr *expr, Trail *trail);

static void guard_division_by_size(Model *m, const char *text, const Type *type)
{
    if (type_has_variable_size(type))
        add_premise(m, arena_printf(m->arena, "sizeof %s > 0", text));
}

/* From an array to its first element. C's rule that a subscript stays in its row is not relied on.
 */
static bool enter_array(Model *m, Trail *trail)
{
    Shape *shape = &trail->occurrence.shape;
    const Type *array = shape->type;
    const char *row = trail->origin;
    if (array->kind != TYPE_ARRAY || (shape->count && array->length == LENGTH_UNKNOWN))
        return false;
    trail->origin = arena_printf(m->arena, "%s[0]", row);
    guard_division_by_size(m, trail->origin, array->base);
    if (shape->count) {
        Parameter length = {arena_printf(m->arena, "(sizeof %s / sizeof %s)", row, trail->origin),
                            .is_length = true, .is_constant = true};
        NestParameter model = {true, NO_COUNTER, array->length >= 0, array->length};
        trail->occurrence.lengths[shape->count] = 1 + add_parameter(m, length, model);
    }
    return select_part(trail, (Descent){0}, array->base);
}

static bool start_at_pointer(Model *m, const Expr *expr, Trail *trail)
{
    const Type *type = NULL;
    Trail holder = {0};
    if (!is_invariant(m, expr) || is_opaque(expr))
        return false;
    Object object = {invariant_text(m, expr), stem_of(expr), &expr->node,
                     .decl = expr->kind == EXPR_NAME ? expr->decl : NULL};
    bool is_safe = is_harmless(expr) || find_object(m, &object) >= 0;
    if (!(is_safe || m->is_sure) || !watch_reads(m, expr))
        return false;
    if (expr->kind == EXPR_CAST)
        type = expr->node.spelling->type;
    else if (expr->kind == EXPR_NAME)
        type = spelled_type_of(m->reading->speller, expr->decl);
    else if (follow_lvalue(m, expr, &holder))
        type = holder.occurrence.shape.type;
    if (!type || type->kind != TYPE_POINTER || type->base->kind == TYPE_VOID)
        return false;
    object.type = type;
    trail->occurrence.shape = (Shape){add_object(m, object, ARRAY_MEMORY), .type = type};
    if (!is_safe && m->within != NO_COUNTER)
        VEC_PUSH(m->arena, m->nest.reached, m->within);
    trail->origin = arena_printf(m->arena, "%s[0]", object.text);
    guard_division_by_size(m, trail->origin, type->base);
    return select_part(trail, (Descent){0}, type->base);
}

/* Moves the last subscript. One that is not affine must be the whole of it. */
static bool add_offset(Model *m, Trail *trail, const Expr *offset, int sign)
{
    Occurrence *occurrence = &trail->occurrence;
    int last = occurrence->shape.count - 1;
    Polynomial polynomial;
    Affine affine;
    if (!is_inexact(&occurrence->shape)) {
        if (last == 0 && read_polynomial(m, offset, &polynomial))
            return polynomial_add(&occurrence->top, sign, &polynomial);
        if (last > 0 && read_affine(m, offset, &affine)) {
            occurrence->subscripts[last] = affine_add(occurrence->subscripts[last], sign, affine);
            return true;
        }
    }
    Affine zero = affine_constant(0);
    if (sign < 0 || occurrence->shape.at[last].unknown ||
        (last ? !affine_equal(&occurrence->subscripts[last], &zero) : occurrence->top.count > 0))
        return false;
    occurrence->shape.at[last].unknown = offset;
    return true;
}

static bool follow_sum(Model *m, const Expr *expr, Trail *trail, int sign)
{
    int pointer = type_is_integer(expr->operands.at[0]->type);
    return follow_pointer(m, expr->operands.at[pointer], trail) &&
           add_offset(m, trail, expr->operands.at[1 - pointer], sign);
}

static bool follow_pointer(Model *m, const Expr *expr, Trail *trail)
{
    expr = without_parentheses(expr);
    if (!is_transparent(m->spelled, expr))
        return false;
    if (expr->type->kind == TYPE_ARRAY)
        return follow_lvalue(m, expr, trail) && enter_array(m, trail);
    if (expr->kind == EXPR_BINARY)
        return follow_sum(m, expr, trail, expr->op == OP_SUB ? -1 : 1);
    if (expr->kind == EXPR_ADDRESS && without_parentheses(expr->operands.at[0])->kind == EXPR_INDEX)
        return follow_lvalue(m, expr->operands.at[0], trail);
    const Expr *definition = expr->kind == EXPR_NAME ? definition_of(m, expr->decl) : NULL;
    if (!definition)
        return start_at_pointer(m, expr, trail);
    const Type *pointee = expr->decl->node.spelling->type->base;
    return follow_pointer(m, definition, trail) && !is_inexact(&trail->occurrence.shape) &&
           !is_volatile(pointee) && pointee->canonical == trail->occurrence.shape.type->canonical;
}

static bool start_at_variable(Model *m, const Expr *name, Trail *trail)
{
    const Decl *decl = name->decl;
    if (decl->kind > DECL_PARAMETER || is_in_register(decl) ||
        (decl->is_local && decl->node.spelling->is_register) ||
        (decl->symbol && decl->symbol->is_weak))
        return false;
    const Type *type = spelled_type_of(m->reading->speller, decl);
    Object object = {decl->name, decl->name, &name->node, decl, .type = type, .is_named = true};
    object.is_whole = type->kind != TYPE_ARRAY || type->length != LENGTH_UNKNOWN;
    trail->occurrence.shape = (Shape){add_object(m, object, ARRAY_MEMORY), .type = type};
    trail->origin = decl->name;
    return true;
}

static bool follow_member(Model *m, const Expr *expr, Trail *trail)
{
    const Field *field = expr->members.at[0];
    if (expr->members.count > 1 || field->is_bit_field || field->record->is_union ||
        !(expr->is_arrow ? follow_pointer : follow_lvalue)(m, expr->operands.at[0], trail))
        return false;
    Occurrence *occurrence = &trail->occurrence;
    occurrence->subscripts[occurrence->shape.count] =
        affine_constant(field - field->record->fields);
    trail->origin = arena_printf(m->arena, "%s.%s", trail->origin, field->name);
    return select_part(trail, (Descent){.member = field->name},
                       spelled_type_of_field(m->reading->speller, field));
}

static bool follow_lvalue(Model *m, const Expr *expr, Trail *trail)
{
    expr = without_parentheses(expr);
    if (!is_transparent(m->spelled, expr))
        return false;
    switch (expr->kind) {
    case EXPR_NAME:
        return start_at_variable(m, expr, trail);
    case EXPR_INDEX:
        return follow_sum(m, expr, trail, 1);
    case EXPR_DEREF:
        return follow_pointer(m, expr->operands.at[0], trail);
    case EXPR_MEMBER:
        return follow_member(m, expr, trail);
    default:
        return false;
    }
}

/* A bit for each kind of type that cannot alias the others, in every build. */
static unsigned kind_of_type(const Type *type)
{
    type = type_essence(type->unqualified);
    if (!type->aliased && (type_is_floating(type) || type->kind == TYPE_POINTER))
        return 1U << type->kind;
    return type_width(type).least > 8 ? 1U << TYPE_INT : (unsigned)ANY_KIND;
}

static void add_occurrence(Model *m, Occurrence occurrence, const Node *node, bool writes)
{
    Object *object = &m->objects.at[occurrence.shape.array];
    object->is_written |= writes;
    occurrence.node = node;
    occurrence.within = m->within;
    occurrence.writes = writes;
    occurrence.is_sure = m->is_sure;
    VEC_PUSH(m->arena, m->occurrences, occurrence);
}

static bool follow_scalar(Model *m, const Expr *lvalue, Trail *trail)
{
    if (!follow_lvalue(m, lvalue, trail) || !type_is_scalar(trail->occurrence.shape.type) ||
        is_volatile(trail->occurrence.shape.type) || is_volatile(lvalue->type))
        return false;
    m->objects.at[trail->occurrence.shape.array].kinds |=
        kind_of_type(trail->occurrence.shape.type);
    return true;
}

void read_access(Model *m, const Expr *lvalue, bool reads, bool writes)
{
    Trail trail = {.occurrence = {.statement = m->works.count - 1, .reads = reads}};
    if (!follow_scalar(m, lvalue, &trail))
        refuse_nest(m, &lvalue->node,
                    lvalue->type->qualifiers & QUAL_VOLATILE
                        ? "%s is volatile"
                        : "%s is not an element of an array that stays the same all through it");
    const Shape *shape = &trail.occurrence.shape;
    Object *object = &m->objects.at[shape->array];
    /* An array of one element at the end of a struct is often longer than it says. */
    for (int i = 0; i < shape->count && !object->is_whole; i++) {
        int length = trail.occurrence.lengths[i] - 1;
        object->is_unbounded |=
            shape->at[i].unknown && (length < 0 || m->nest.parameters.at[length].value <= 1);
    }
    add_occurrence(m, trail.occurrence, &lvalue->node, writes);
    for (int i = 0; i < shape->count; i++)
        if (shape->at[i].unknown)
            read_value(m, shape->at[i].unknown);
}

bool watch_reads(Model *m, const Expr *expr)
{
    expr = without_parentheses(expr);
    if (is_opaque(expr) || (expr->kind == EXPR_NAME && is_in_register(expr->decl)))
        return true;
    if (expr->kind == EXPR_NAME || (expr->kind >= EXPR_DEREF && expr->kind <= EXPR_MEMBER)) {
        Trail trail = {.occurrence = {.statement = -1, .reads = true}};
        if (expr->type->kind == TYPE_ARRAY)
            return expr->kind == EXPR_NAME;
        if (!follow_scalar(m, expr, &trail) || is_inexact(&trail.occurrence.shape))
            return false;
        add_occurrence(m, trail.occurrence, &expr->node, false);
        return true;
    }
    /* Later operands of a condition are evaluated only sometimes. */
    bool was_sure = m->is_sure, is_watched = expr->kind != EXPR_ADDRESS;
    VEC_EACH (Expr *const, operand, expr->operands) {
        is_watched = is_watched && watch_reads(m, *operand);
        m->is_sure &=
            expr->kind != EXPR_AND && expr->kind != EXPR_OR && expr->kind != EXPR_CONDITIONAL;
    }
    m->is_sure = was_sure;
    return is_watched;
}

void read_scalar(Model *m, const Node *occurrence, const Decl *variable, bool writes)
{
    int depth = m->loops.count;
    while (depth > 0 &&
           (fate_in(m->spelled, &m->loops.at[depth - 1]->body->node, variable) == MAY_BE_READ ||
            is_live_after(m->spelled, m->loops.at[depth - 1], variable)))
        depth--;
    const Type *type = variable->node.spelling->type;
    if (!type_is_arithmetic(type) || (depth && !type_text(m->arena, type)))
        refuse_nest(m, occurrence,
                    type->kind == TYPE_POINTER
                        ? "the pointer %s moves in it; a subscript would be understood"
                        : "the type of %s has no name in every build");
    Object object = {variable->name,
                     variable->name,
                     occurrence,
                     variable,
                     depth ? m->loops.at[depth - 1] : NULL,
                     type,
                     .is_named = true};
    Occurrence use = {.statement = m->works.count - 1};
    use.shape =
        (Shape){add_object(m, object, depth ? ARRAY_PRIVATE : ARRAY_VARIABLE), depth, .type = type};
    for (int i = 0; i < depth; i++)
        use.subscripts[i] = affine_variable(m->around[i]);
    add_occurrence(m, use, occurrence, writes);
}

void read_errno(Model *m, const Node *call)
{
    const Type *type = type_basic(m->reading->unit->module->types, TYPE_INT);
    Occurrence use = {.statement = m->works.count - 1};
    use.shape =
        (Shape){add_object(m, (Object){"errno", .occurrence = call}, ARRAY_VARIABLE), .type = type};
    add_occurrence(m, use, &((const Expr *)call)->operands.at[0]->node, true);
}
