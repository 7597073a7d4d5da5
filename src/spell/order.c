/* What each instruction does is noted in the expressions around it, and then looked for beside it.
 */
#include "src/spell/order.h"

enum { READS = 1, WRITES = 2, IS_KNOWN = 4 };

typedef struct {
    GHashTable *within, *beside; /* Expr -> the flags above */
} Actions;

static unsigned actions_in(GHashTable *table, const Expr *expr)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(table, expr));
}

static const Expr *as_expr(const Node *node)
{
    return node && node->class == NODE_EXPR ? (const Expr *)node : NULL;
}

static const Expr *user_of(const Expr *expr)
{
    return as_expr(expr->node.spelling->parent);
}

static unsigned action_of(const Instr *instr)
{
    if (!instr->origin || !as_expr(instr->origin->node) || instr_is(instr, OP_ENDS_BLOCK))
        return 0;
    return instr_has_effect(instr) ? READS | WRITES : instr_is(instr, OP_READS) ? READS : 0;
}

static void note_within(Actions *actions, const Expr *expr, unsigned action)
{
    for (; expr && (action & ~actions_in(actions->within, expr)); expr = user_of(expr))
        g_hash_table_insert(actions->within, (void *)expr,
                            GUINT_TO_POINTER(action | actions_in(actions->within, expr)));
}

static bool orders_operands(const Expr *expr)
{
    return expr->kind == EXPR_AND || expr->kind == EXPR_OR || expr->kind == EXPR_COMMA ||
           expr->kind == EXPR_CONDITIONAL;
}

/* What may run before or after the expression, as the compiler likes. */
static unsigned actions_beside(Actions *actions, const Expr *expr)
{
    const Expr *user = user_of(expr);
    unsigned found = actions_in(actions->beside, expr);
    if (found || !user)
        return found;
    found = IS_KNOWN | actions_beside(actions, user);
    if (!orders_operands(user))
        VEC_EACH (Expr *const, operand, user->operands)
            found |= *operand == expr ? 0 : actions_in(actions->within, *operand);
    g_hash_table_insert(actions->beside, (void *)expr, GUINT_TO_POINTER(found));
    return found;
}

Unordered find_unordered(Arena *arena, const Function *function)
{
    Actions actions = {g_hash_table_new(NULL, NULL), g_hash_table_new(NULL, NULL)};
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, instr, block->instrs)
            if (action_of(instr))
                note_within(&actions, as_expr(instr->origin->node), action_of(instr));
    Unordered unordered = {0};
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (Instr, instr, block->instrs) {
            unsigned own = action_of(instr);
            if (own && (actions_beside(&actions, as_expr(instr->origin->node)) &
                        (own & WRITES ? READS : WRITES)))
                VEC_PUSH(arena, unordered, instr);
        }
    g_hash_table_unref(actions.within);
    g_hash_table_unref(actions.beside);
    return unordered;
}
