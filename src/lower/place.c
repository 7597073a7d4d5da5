/*
 * Lvalues. A place gathers the steps of an address without emitting anything, so that a load or a
 * store carries its whole path. Only a row of a matrix gets an address instruction of its own: that
 * is the part worth reusing. No pointer into a struct is made up, since the struct may be packed.
 */
#include "src/lower/arithmetic.h"
#include "src/lower/lowering.h"
#include "src/spell/spell.h"

const Type *declared_type(Lowering *l, const Decl *decl)
{
    return l->spelled ? spelled_type_of(l->spelled->speller, decl) : decl->type;
}

/* Closed RTL has no use for aliases. */
static const Type *register_type(const Lowering *l, const Type *type)
{
    return l->spelled ? type->unqualified : type->canonical;
}

static const Type *pointer_to(const Lowering *l, const Type *pointee)
{
    return type_pointer(l->types, pointee);
}

Place place_of_symbol(Lowering *l, const Symbol *symbol, const Type *type)
{
    Value base = value_symbol(l->function, pointer_to(l, type), symbol, 0);
    return (Place){.type = type, .base = base, .object = symbol};
}

Place place_at(Lowering *l, Value pointer)
{
    return (Place){.type = type_of(l, pointer)->base,
                   .base = pointer,
                   .object = value_info(l->function, pointer)->symbol};
}

Place place_new(Lowering *l, const Type *type)
{
    return place_of_symbol(l, module_add_symbol(l->unit->module, SYMBOL_LOCAL, NULL, type), type);
}

static bool fits_register(const Lowering *l, const Decl *decl, const Type *type)
{
    if (l->spelled)
        return !decl->node.spelling->in_memory;
    return type_is_scalar(type) && !decl->address_taken && !decl->cleanup &&
           !(type->qualifiers & (QUAL_VOLATILE | QUAL_ATOMIC)) && !l->definition->calls_setjmp;
}

Place declare_local(Lowering *l, const Decl *decl)
{
    Place *place = ARENA_NEW(l->arena, Place);
    const Type *type = declared_type(l, decl);
    if (fits_register(l, decl, type)) {
        const Spelling *spelling = l->spelled ? decl->node.spelling : NULL;
        bool pinned = spelling && (decl->kind == DECL_PARAMETER ? spelling->is_shadowed
                                                                : spelling->is_anchored);
        place->type = type;
        place->variable = value_add(l->function, (ValueInfo){.kind = VALUE_VARIABLE,
                                                             .pinned = pinned,
                                                             .type = register_type(l, type),
                                                             .text = decl->name,
                                                             .origin = &decl->node.origin});
    } else {
        Symbol *symbol = module_add_symbol(l->unit->module, SYMBOL_LOCAL, decl->name, type);
        symbol->declaration = &decl->node;
        symbol->align = MAX(symbol->align, decl->align);
        *place = place_of_symbol(l, symbol, type);
    }
    g_hash_table_insert(l->places, (void *)decl, place);
    return *place;
}

Place place_of_variable(Lowering *l, const Decl *decl)
{
    if (decl->symbol)
        return place_of_symbol(l, decl->symbol, declared_type(l, decl));
    const Place *known = g_hash_table_lookup(l->places, decl);
    return known ? *known : declare_local(l, decl);
}

/* Places are copied by value, so a step never goes into an array that a copy shares. */
static Place with_step(Lowering *l, Place place, Step step, Value index)
{
    place.steps.capacity = place.steps.count;
    place.indices.capacity = place.indices.count;
    VEC_PUSH(l->arena, place.steps, step);
    if (index)
        VEC_PUSH(l->arena, place.indices, index);
    return place;
}

Place place_element(Lowering *l, Place array, Value index)
{
    array.type = array.type->base;
    return with_step(l, array, (Step){.element = array.type}, index);
}

Place place_member(Lowering *l, Place record, const Field *field)
{
    Place place = with_step(l, record, (Step){.member = field}, NO_VALUE);
    const Type *type = l->spelled ? spelled_type_of_field(l->spelled->speller, field) : field->type;
    place.type =
        type_qualified(l->types, type, record.type->qualifiers & (QUAL_CONST | QUAL_VOLATILE));
    place.bit_field = field->is_bit_field ? field : NULL;
    return place;
}

static Instr *emit_access(Lowering *l, Op op, Value dest, Place place, Value stored,
                          const Node *node)
{
    Value *args = ARENA_ARRAY(l->arena, Value, place.indices.count + 2);
    int count = 0;
    args[count++] = place.base;
    VEC_EACH (const Value, index, place.indices)
        args[count++] = *index;
    if (stored)
        args[count++] = stored;
    Instr *instr = emit(l, op, dest, args, count, node);
    instr->path = path_intern(l->unit->module, place.steps.at, place.steps.count, 0, place.object);
    if (op != OP_ADDRESS && (place.type->qualifiers & (QUAL_VOLATILE | QUAL_ATOMIC)))
        instr->flags |= INSTR_VOLATILE;
    return instr;
}

static Value emit_address(Lowering *l, Place place, const Type *pointee, unsigned flags,
                          const Node *node)
{
    const Type *type = pointer_to(l, pointee);
    const ValueInfo *base = value_info(l->function, place.base);
    /* A constant can travel, to where the name that it is printed by means something else. */
    bool may_travel = !l->spelled || !base->symbol ||
                      !g_hash_table_contains(l->spelled->by_name, intern(base->symbol->name));
    if (!place.steps.count && base->kind == VALUE_SYMBOL && may_travel)
        return value_symbol(l->function, type, base->symbol, base->offset);
    if (!place.steps.count && !l->spelled && base->type == type)
        return place.base;
    Value dest = value_temporary(l->function, type);
    emit_access(l, OP_ADDRESS, dest, place, NO_VALUE, node)->flags |= flags;
    return dest;
}

Value place_address(Lowering *l, Place place, const Node *node)
{
    if (place.variable || place.bit_field)
        refuse(l, node, "the address of something that has none");
    return emit_address(l, place, place.type, 0, node);
}

static const Type *loaded_type(Lowering *l, Place place)
{
    const Type *type = register_type(l, place.type);
    /* No variable promotes as a bit-field does. */
    return place.bit_field && l->spelled ? type_nameless(l->types, type, place.bit_field, NULL)
                                         : type;
}

Value place_read(Lowering *l, Place place, const Node *node)
{
    if (place.variable)
        return place.variable;
    if (place.type->kind == TYPE_ARRAY)
        return emit_address(l, place, place.type->base, INSTR_DECAYS, node);
    if (place.type->kind == TYPE_FUNCTION)
        return emit_address(l, place, place.type, INSTR_DECAYS, node);
    if (place.type->kind == TYPE_VOID)
        return NO_VALUE;
    if (!l->spelled && (place.type->qualifiers & QUAL_ATOMIC))
        return lower_atomic_read(l, place, node);
    Value value = value_temporary(l->function, loaded_type(l, place));
    emit_access(l, OP_LOAD, value, place, NO_VALUE, node);
    const Type *integer = type_basic(l->types, TYPE_INT);
    if (place.bit_field &&
        (uint64_t)place.bit_field->bit_width < type_size(integer) * 8 + place.type->is_signed)
        value = convert(
            l, value,
            l->spelled ? type_nameless(l->types, integer, place.bit_field, NULL) : integer, node);
    return value;
}

/* Turns `t := ...; x := t` into `x := ...` when t was made for this very assignment. */
static bool compute_into(Lowering *l, Value variable, Value value)
{
    if (l->block < 0 || value != l->function->values.count - 1 ||
        value_info(l->function, value)->kind != VALUE_TEMPORARY)
        return false;
    Block *block = &l->function->blocks.at[l->block];
    if (!block->instrs.count || VEC_LAST(block->instrs).dest != value ||
        VEC_LAST(block->instrs).op == OP_MOVE)
        return false;
    VEC_LAST(block->instrs).dest = variable;
    return true;
}

Value place_write(Lowering *l, Place place, Value value, const Node *node)
{
    value = convert(l, value, place.type, node);
    if (place.variable) {
        bool is_assignment = node->class != NODE_EXPR || ((const Expr *)node)->kind != EXPR_CALL;
        if (!is_assignment || !compute_into(l, place.variable, value))
            emit_move(l, place.variable, value, node);
        return place.variable;
    }
    if (!l->spelled && (place.type->qualifiers & QUAL_ATOMIC))
        lower_atomic_write(l, place, value, node);
    else
        emit_access(l, OP_STORE, NO_VALUE, place, value, node);
    return value;
}

static const Expr *without_parentheses(const Lowering *l, const Expr *expr)
{
    while (expr->kind == EXPR_PAREN && (!l->spelled || expr->node.spelling->form == FORM_CODE))
        expr = expr->operands.at[0];
    return expr;
}

static bool is_array_place(const Lowering *l, const Expr *expr)
{
    return expr->type->kind == TYPE_ARRAY &&
           (!l->spelled || expr->node.spelling->form == FORM_CODE);
}

static bool is_inside_record(Place place)
{
    VEC_EACH (const Step, step, place.steps)
        if (step->member)
            return true;
    return false;
}

static Place lower_element(Lowering *l, const Expr *expr)
{
    bool swapped = type_is_integer(expr->operands.at[0]->type);
    const Expr *sequence = without_parentheses(l, expr->operands.at[swapped]);
    const Node *node = &expr->node;
    Place place;
    if (is_array_place(l, sequence)) {
        place = lower_place(l, sequence);
        const Symbol *object = place.object;
        bool goes_on = place.type->base->kind == TYPE_ARRAY && place.steps.count;
        if (is_inside_record(place) || goes_on) {
            place.type = place.type->base;
        } else {
            place = place_at(l, place_read(l, place, &sequence->node));
            place.object = object;
        }
    } else {
        Value pointer = lower_value(l, sequence);
        if (type_of(l, pointer)->kind != TYPE_POINTER)
            refuse(l, node, "a subscript of a vector");
        place = place_at(l, pointer);
    }
    Value index = lower_value(l, expr->operands.at[!swapped]);
    if (l->spelled || !type_has_variable_size(place.type))
        return with_step(l, place, (Step){.element = place.type}, index);
    Place row = place_at(l, lower_operator(l, OP_ADD, place_address(l, place, node), index, node));
    row.object = place.object;
    return row;
}

static Place lower_member(Lowering *l, const Expr *expr)
{
    const Expr *record = expr->operands.at[0];
    Place place = expr->is_arrow ? place_at(l, lower_value(l, record)) : lower_place(l, record);
    VEC_EACH (const Field *const, field, expr->members)
        place = place_member(l, place, *field);
    return place;
}

static Place find_place(Lowering *l, const Expr *expr)
{
    Place place;
    if (!l->spelled && lower_extended_place(l, expr, &place))
        return place;
    switch (expr->kind) {
    case EXPR_NAME:
        return place_of_variable(l, expr->decl);
    case EXPR_PAREN:
    case EXPR_CHOICE:
        return lower_place(l, expr->operands.at[0]);
    case EXPR_DEREF:
        return place_at(l, lower_value(l, expr->operands.at[0]));
    case EXPR_INDEX:
        return lower_element(l, expr);
    case EXPR_MEMBER:
        return lower_member(l, expr);
    default:
        if (l->spelled || expr->type->kind != TYPE_RECORD)
            refuse(l, &expr->node,
                   expr->kind == EXPR_UNSUPPORTED ? expr->name : "this kind of lvalue");
        place = place_new(l, expr->type->canonical);
        place_write(l, place, lower_value(l, expr), &expr->node);
        return place;
    }
}

Place lower_place(Lowering *l, const Expr *expr)
{
    Place place = find_place(l, expr);
    /* The types of closed registers have lost the qualifiers of what they point to. */
    if (!l->spelled)
        place.type = type_qualified(l->types, place.type,
                                    expr->type->qualifiers & (QUAL_VOLATILE | QUAL_ATOMIC));
    return place;
}
