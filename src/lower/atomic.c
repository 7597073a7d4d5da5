/*
 * _Atomic objects and the __atomic, __c11_atomic and __sync builtins. Whatever its type, an object
 * is accessed as an unsigned integer, with the strongest ordering. Updates are loops around a
 * compare-and-swap.
 */
#include "src/lower/closed.h"

#include <string.h>

typedef struct {
    Value address;
    const Type *type, *word; /* the object's, and the integer of its size */
    const Node *node;
} Cell;

/* How an update makes the new value from the old one and the operand. */
typedef struct {
    const char *name;
    Op op; /* OP_MOVE replaces; OP_LT and OP_GT keep the lesser and the greater */
    bool complements;
} Update;

static const Update UPDATES[] = {
    {"add", OP_ADD, false}, {"sub", OP_SUB, false}, {"and", OP_AND, false}, {"or", OP_OR, false},
    {"xor", OP_XOR, false}, {"nand", OP_AND, true}, {"min", OP_LT, false},  {"max", OP_GT, false}};

static Cell cell_at(Lowering *l, Value pointer, const Type *type, const Node *node)
{
    uint64_t size = type_size(type);
    const Type *word = type_integer_of_size(l->types, size, false);
    if (!word || size > type_table_model(l->types)->pointer_size || type->kind == TYPE_OPAQUE)
        refuse(l, node, "an atomic operation on an object that does not fit a word");
    Value address = convert(l, snapshot(l, pointer, node), type_pointer(l->types, word), node);
    return (Cell){address, type->canonical, word, node};
}

static Cell cell_of(Lowering *l, Place place, const Node *node)
{
    return cell_at(l, place_address(l, place, node), place.type, node);
}

static Value to_word(Lowering *l, Cell cell, Value value)
{
    return reinterpret(l, convert(l, value, cell.type, cell.node), cell.word, cell.node);
}

static Value from_word(Lowering *l, Cell cell, Value word)
{
    return reinterpret(l, word, cell.type, cell.node);
}

static Value load_word(Lowering *l, Cell cell)
{
    return emit_unary(l, OP_ATOMIC_LOAD, cell.word, cell.address, cell.node);
}

static void store(Lowering *l, Cell cell, Value value)
{
    emit(l, OP_ATOMIC_STORE, NO_VALUE, (Value[]){cell.address, to_word(l, cell, value)}, 2,
         cell.node);
}

/* Returns whether it swapped, and sets *seen to the word that was there. */
static Value compare_and_swap(Lowering *l, Cell cell, Value expected, Value desired, Value *seen)
{
    *seen = emit_value(l, OP_ATOMIC_CAS, cell.word, (Value[]){cell.address, expected, desired}, 3,
                       cell.node);
    return lower_operator(l, OP_EQ, *seen, expected, cell.node);
}

Value lower_atomic_read(Lowering *l, Place place, const Node *node)
{
    Cell cell = cell_of(l, place, node);
    return from_word(l, cell, load_word(l, cell));
}

void lower_atomic_write(Lowering *l, Place place, Value value, const Node *node)
{
    store(l, cell_of(l, place, node), value);
}

static Value apply(Lowering *l, Update update, Value old, Value operand, const Node *node)
{
    if (update.op == OP_MOVE)
        return operand;
    const Type *type = type_of(l, old);
    /* Atomic integers wrap. */
    if ((update.op == OP_ADD || update.op == OP_SUB) && type->is_signed &&
        type == type_of(l, operand))
        old = convert(l, old, type_integer_of_size(l->types, type_size(type), false), node);
    Value result = lower_any_operator(l, update.op, old, operand, node);
    if (update.op == OP_LT || update.op == OP_GT)
        return emit_choice(l, result, old, operand, node);
    return update.complements ? emit_unary(l, OP_COMPLEMENT, type_of(l, result), result, node)
                              : result;
}

static Value update_cell(Lowering *l, Cell cell, Update update, Value operand, bool gives_old)
{
    const Node *node = cell.node;
    int retry = new_block(l), done = new_block(l);
    enter_block(l, retry, node);
    Value expected = load_word(l, cell), old = from_word(l, cell, expected), seen;
    Value new = convert(l, apply(l, update, old, operand, node), cell.type, node);
    emit_branch(l, compare_and_swap(l, cell, expected, to_word(l, cell, new), &seen), done, retry,
                node);
    enter_block(l, done, node);
    return gives_old ? old : new;
}

Value lower_atomic_assignment(Lowering *l, const Expr *expr)
{
    Cell cell = cell_of(l, lower_place(l, expr->operands.at[0]), &expr->node);
    Value operand = expr->kind == EXPR_ASSIGN
                        ? lower_value(l, expr->operands.at[1])
                        : value_integer(l->function, basic_type(l, TYPE_INT), 1);
    return update_cell(l, cell, (Update){.op = expr->op}, operand, expr->kind == EXPR_POSTFIX);
}

typedef enum { FAMILY_GNU, FAMILY_C11, FAMILY_SYNC } Family;

/* A builtin whose arguments have been evaluated. */
typedef struct {
    Family family;
    const char *verb; /* the name without its prefix and its size */
    const Value *args;
    const Node *node;
} Call;

static bool is(const Call *call, const char *verb)
{
    return !strcmp(call->verb, verb);
}

static Place pointee(Lowering *l, Cell cell, Value pointer)
{
    return place_at(l, convert(l, pointer, type_pointer(l->types, cell.type), cell.node));
}

static bool lower_fetch(Lowering *l, const Call *call, Cell cell, Value *result)
{
    bool is_sync = call->family == FAMILY_SYNC;
    for (size_t i = 0; i < G_N_ELEMENTS(UPDATES); i++) {
        const char *name = UPDATES[i].name;
        bool gives_old =
            is(call, arena_printf(l->arena, is_sync ? "fetch_and_%s" : "fetch_%s", name));
        if (!gives_old &&
            !is(call, arena_printf(l->arena, is_sync ? "%s_and_fetch" : "%s_fetch", name)))
            continue;
        /* Only the C11 builtins count in elements. */
        bool scales = cell.type->kind == TYPE_POINTER && call->family == FAMILY_C11;
        const Type *type = cell.type;
        if (type->kind == TYPE_POINTER && !scales)
            cell.type = cell.word;
        Value operand = scales ? call->args[1] : convert(l, call->args[1], cell.type, cell.node);
        *result = convert(l, update_cell(l, cell, UPDATES[i], operand, gives_old), type, cell.node);
        return true;
    }
    return false;
}

static Value lower_compare_exchange(Lowering *l, const Call *call, Cell cell)
{
    const Node *node = cell.node;
    Place expected = pointee(l, cell, call->args[1]);
    Value desired = call->args[2], seen;
    if (is(call, "compare_exchange"))
        desired = place_read(l, pointee(l, cell, desired), node);
    Value expected_word = to_word(l, cell, place_read(l, expected, node));
    Value swapped = compare_and_swap(l, cell, expected_word, to_word(l, cell, desired), &seen);
    int failed = new_block(l), done = new_block(l);
    emit_branch(l, swapped, done, failed, node);
    enter_block(l, failed, node);
    place_write(l, expected, from_word(l, cell, seen), node);
    enter_block(l, done, node);
    return swapped;
}

static Value exchange(Lowering *l, Cell cell, Value value)
{
    return update_cell(l, cell, (Update){.op = OP_MOVE}, value, true);
}

/* The GNU forms that take and give every value through a pointer. */
static bool lower_indirect(Lowering *l, const Call *call, Cell cell)
{
    const Value *args = call->args;
    if (is(call, "load")) {
        place_write(l, pointee(l, cell, args[1]), from_word(l, cell, load_word(l, cell)),
                    cell.node);
    } else if (is(call, "store")) {
        store(l, cell, place_read(l, pointee(l, cell, args[1]), cell.node));
    } else if (is(call, "exchange")) {
        Value old = exchange(l, cell, place_read(l, pointee(l, cell, args[1]), cell.node));
        place_write(l, pointee(l, cell, args[2]), old, cell.node);
    } else {
        return false;
    }
    return true;
}

static bool lower_access(Lowering *l, const Call *call, Value *result)
{
    const Value *args = call->args;
    bool is_flag = is(call, "test_and_set") || is(call, "clear");
    const Type *type = is_flag ? basic_type(l, TYPE_UCHAR) : type_of(l, args[0])->base;
    Cell cell = cell_at(l, args[0], type, call->node);
    if (call->family == FAMILY_GNU && lower_indirect(l, call, cell))
        return true;
    if (is(call, "load") || is(call, "load_n")) {
        *result = from_word(l, cell, load_word(l, cell));
    } else if (is(call, "store") || is(call, "store_n") || is(call, "init")) {
        store(l, cell, args[1]);
    } else if (is(call, "clear") || is(call, "lock_release")) {
        store(l, cell, size_constant(l, 0));
    } else if (is(call, "test_and_set")) {
        *result = exchange(l, cell, size_constant(l, 1));
    } else if (g_str_has_prefix(call->verb, "exchange") || is(call, "lock_test_and_set") ||
               is(call, "swap")) {
        *result = exchange(l, cell, args[1]);
    } else if (g_str_has_prefix(call->verb, "compare_exchange")) {
        *result = lower_compare_exchange(l, call, cell);
    } else if (g_str_has_suffix(call->verb, "_compare_and_swap")) {
        Value expected = to_word(l, cell, args[1]), seen;
        *result = compare_and_swap(l, cell, expected, to_word(l, cell, args[2]), &seen);
        if (is(call, "val_compare_and_swap"))
            *result = from_word(l, cell, seen);
    } else {
        return lower_fetch(l, call, cell, result);
    }
    return true;
}

bool lower_atomic_builtin(Lowering *l, const Expr *expr, const char *name, int first, Value *result)
{
    static const char *const PREFIXES[] = {
        [FAMILY_GNU] = "__atomic_", [FAMILY_C11] = "__c11_atomic_", [FAMILY_SYNC] = "__sync_"};
    Call call = {.node = &expr->node};
    while (call.family <= FAMILY_SYNC && !g_str_has_prefix(name, PREFIXES[call.family]))
        call.family++;
    if (call.family > FAMILY_SYNC)
        return false;
    char *verb = arena_strdup(l->arena, name + strlen(PREFIXES[call.family]));
    char *suffix = strrchr(verb, '_');
    if (call.family == FAMILY_SYNC && suffix && g_ascii_isdigit(suffix[1]))
        *suffix = '\0';
    call.verb = verb;

    int count = expr->operands.count - first;
    Value *args = ARENA_ARRAY(l->arena, Value, count + 1);
    for (int i = 0; i < count; i++)
        args[i] = snapshot(l, lower_value(l, expr->operands.at[first + i]), call.node);
    call.args = args;
    *result = NO_VALUE;
    if (is(&call, "synchronize") || g_str_has_suffix(verb, "_fence"))
        emit(l, OP_FENCE, NO_VALUE, NULL, 0, call.node);
    else if (!count || type_of(l, args[0])->kind != TYPE_POINTER || !lower_access(l, &call, result))
        refuse(l, call.node, name);
    if (*result)
        *result = convert(l, *result, expr->type, call.node);
    return true;
}
