/*
 * Declarations, and what must be undone when their scope is left: variable arrays give back their
 * stack, and variables with a cleanup attribute have their function called.
 */
#include "src/lower/arithmetic.h"
#include "src/lower/closed.h"

struct Cleanup {
    const Cleanup *outer;
    const Decl *variable; /* whose cleanup function to call, or NULL */
    Value stack;          /* to restore, or NO_VALUE */
};

/* A goto that waits in `block` until it is known which scopes hold its label. */
struct ScopedGoto {
    const Stmt *jump;
    int block;
    const Cleanup *cleanups;
};

void lower_bounds(Lowering *l, const Type *type)
{
    for (; type; type = type->base) {
        if (!type->bound || g_hash_table_contains(l->bounds, type->bound))
            continue;
        Value length = convert(l, lower_value(l, (const Expr *)type->bound),
                               type_of_sizeof(l->types, false), type->bound);
        g_hash_table_insert(l->bounds, (Node *)type->bound,
                            GINT_TO_POINTER(snapshot(l, length, type->bound)));
    }
}

Value lower_size_of(Lowering *l, const Type *type, const Node *node)
{
    if (!type_has_variable_size(type))
        return size_constant(l, type_size(type));
    Value length = type->length >= 0 ? size_constant(l, (uint64_t)type->length)
                                     : GPOINTER_TO_INT(g_hash_table_lookup(l->bounds, type->bound));
    if (!length)
        refuse(l, node, "a variable array whose length is not known here");
    return lower_operator(l, OP_MUL, length, lower_size_of(l, type->base, node), node);
}

static void push_cleanup(Lowering *l, const Decl *variable, Value stack)
{
    Cleanup cleanup = {l->cleanups, variable, stack};
    l->cleanups = arena_copy(l->arena, &cleanup, sizeof cleanup);
}

static Place allocate_variable_array(Lowering *l, const Decl *decl)
{
    const Node *node = &decl->node;
    const Type *anything = type_pointer(l->types, basic_type(l, TYPE_VOID));
    Value size = lower_size_of(l, decl->type, node);
    push_cleanup(l, NULL, emit_value(l, OP_STACK_SAVE, anything, NULL, 0, node));
    Value align = size_constant(l, MAX(decl->align, type_align(decl->type)));
    Value start =
        emit_binary(l, OP_ALLOCA, type_pointer(l->types, decl->type->canonical), size, align, node);
    /* Without the move, an assignment that comes next could take this register for its own. */
    Place place = place_at(l, emit_unary(l, OP_MOVE, type_of(l, start), start, node));
    g_hash_table_insert(l->places, (Decl *)decl, arena_copy(l->arena, &place, sizeof place));
    return place;
}

void lower_declaration(Lowering *l, const Decl *decl)
{
    if (decl->kind != DECL_VARIABLE && decl->kind != DECL_TYPEDEF)
        return;
    lower_bounds(l, decl->type);
    if (decl->kind == DECL_TYPEDEF || decl->symbol)
        return;
    if (decl->unsupported)
        refuse(l, &decl->node, decl->unsupported);
    Place place = type_has_variable_size(decl->type) ? allocate_variable_array(l, decl)
                                                     : place_of_variable(l, decl);
    if (decl->init)
        lower_initializer(l, place, decl->init);
    if (decl->cleanup)
        push_cleanup(l, decl, NO_VALUE);
}

static void call_cleanup_function(Lowering *l, const Decl *variable, const Node *node)
{
    const Decl *function = variable->cleanup;
    const Type *signature = function->type->canonical;
    Value args[] = {place_of_variable(l, function).base,
                    place_address(l, place_of_variable(l, variable), node)};
    bool returns = signature->base->kind != TYPE_VOID;
    Value dest = returns ? value_temporary(l->function, signature->base) : NO_VALUE;
    emit(l, OP_CALL, dest, args, 2, node)->signature = signature;
}

void lower_cleanups(Lowering *l, const Cleanup *remaining, const Node *node)
{
    bool returns = node->class == NODE_STMT && ((const Stmt *)node)->kind == STMT_RETURN;
    for (const Cleanup *cleanup = l->cleanups; cleanup != remaining; cleanup = cleanup->outer) {
        if (!cleanup)
            refuse(l, node, "a jump into the scope of a variable array or of a cleanup");
        if (cleanup->variable)
            call_cleanup_function(l, cleanup->variable, node);
        else if (!returns)
            emit(l, OP_STACK_RESTORE, NO_VALUE, &cleanup->stack, 1, node);
    }
}

void lower_scoped_goto(Lowering *l, const Stmt *jump)
{
    ScopedGoto pending = {jump, new_block(l), l->cleanups};
    emit_jump(l, pending.block, &jump->node);
    VEC_PUSH(l->arena, l->scoped_gotos, arena_copy(l->arena, &pending, sizeof pending));
}

void link_scoped_gotos(Lowering *l)
{
    VEC_EACH (const ScopedGoto *const, pending, l->scoped_gotos) {
        const Stmt *jump = (*pending)->jump;
        enter_block(l, (*pending)->block, &jump->node);
        l->cleanups = (*pending)->cleanups;
        lower_cleanups(l, g_hash_table_lookup(l->label_cleanups, jump->label), &jump->node);
        emit_jump(l, label_block(l, jump->label), &jump->node);
    }
}

static Value lower_last_statement(Lowering *l, const Stmt *stmt, const Expr *whole)
{
    if (stmt->kind == STMT_EXPR)
        return snapshot(l, convert(l, lower_value(l, stmt->expr), whole->type, &whole->node),
                        &whole->node);
    if (stmt->kind != STMT_LABEL)
        refuse(l, &stmt->node, "this ending of a statement expression");
    lower_label(l, stmt);
    return lower_last_statement(l, stmt->body, whole);
}

Value lower_statement_expression(Lowering *l, const Expr *expr)
{
    const Stmt *block = expr->body;
    if (expr->type->kind == TYPE_VOID) {
        lower_statement(l, block);
        return NO_VALUE;
    }
    const Cleanup *outside = l->cleanups;
    int last = block->children.count - 1;
    while (block->children.at[last]->kind == STMT_EMPTY)
        last--;
    for (int i = 0; i < last; i++)
        lower_statement(l, block->children.at[i]);
    Value value = lower_last_statement(l, block->children.at[last], expr);
    lower_cleanups(l, outside, &block->node);
    l->cleanups = outside;
    return value;
}
