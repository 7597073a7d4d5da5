/*
 * C leaves open in which order operands are evaluated, but keeps a call in one piece. A copy runs
 * left to right and may be interleaved with the other operands. So a call is inlined only where no
 * order can make a difference, and the program does what it did under any compiler.
 */
#include "src/inline/callees.h"

enum {
    READS = 1 << 0,
    WRITES = 1 << 1, /* memory, or has another effect that a callee could notice */
    ACTS = 1 << 2,   /* it calls a function or sets a variable */
    KNOWN = 1 << 3
};

static unsigned effects_of(Callees *callees, const Node *node);

typedef struct {
    Callees *callees;
    unsigned effects;
} Sum;

static bool add_effects(Node *node, void *context)
{
    Sum *sum = context;
    sum->effects |= effects_of(sum->callees, node);
    return false;
}

static unsigned effects_below(Callees *callees, const Node *node)
{
    Sum sum = {callees, 0};
    any_child((Node *)node, add_effects, &sum);
    return sum.effects;
}

/* The whole object of which the lvalue is a member. */
static const Expr *whole_place(const Expr *place)
{
    place = bare(place);
    return place->kind == EXPR_MEMBER && !place->is_arrow ? whole_place(place->operands.at[0])
                                                          : place;
}

static bool is_place(const Expr *expr)
{
    return expr->kind == EXPR_NAME || expr->kind == EXPR_DEREF || expr->kind == EXPR_INDEX ||
           expr->kind == EXPR_MEMBER;
}

/* Those of finding the lvalue, and then `access` if a callee could reach it. */
static unsigned effects_of_place(Callees *callees, const Expr *place, unsigned access)
{
    const Expr *whole = whole_place(place);
    if (!is_place(whole))
        return effects_of(callees, &whole->node) | access;
    if (access && (place->type->qualifiers & (QUAL_VOLATILE | QUAL_ATOMIC)))
        return effects_below(callees, &whole->node) | READS | WRITES;
    if (whole->kind == EXPR_NAME)
        return whole->decl->symbol || whole->decl->address_taken ? access : 0;
    return effects_below(callees, &whole->node) | access;
}

static unsigned effects_of_callee(Callees *callees, const Decl *function)
{
    const Inlinee *callee = callees_find(callees, function);
    if (callee && !callee->obstacle && !callee->may_assign)
        return effects_of(callees, &function->body->node);
    const Symbol *symbol = function ? function->symbol : NULL;
    bool only_reads = symbol && !symbol->is_defined && symbol->is_tame && !symbol->writes_arguments;
    return only_reads ? READS : READS | WRITES;
}

static unsigned effects_of_expr(Callees *callees, const Expr *expr)
{
    if (is_place(expr)) {
        bool decays = expr->type->kind == TYPE_ARRAY || expr->type->kind == TYPE_FUNCTION;
        return effects_of_place(callees, expr, decays ? 0 : READS);
    }
    switch (expr->kind) {
    case EXPR_ADDRESS:
        return effects_of_place(callees, expr->operands.at[0], 0);
    case EXPR_ASSIGN:
    case EXPR_PREFIX:
    case EXPR_POSTFIX:
        return ACTS | effects_of_place(callees, expr->operands.at[0], READS | WRITES) |
               effects_of(callees, &VEC_LAST(expr->operands)->node);
    case EXPR_CALL:
        return ACTS | effects_below(callees, &expr->node) |
               effects_of_callee(callees, called_function(expr));
    case EXPR_SIZEOF_VLA:
    case EXPR_COMPOUND_LITERAL:
    case EXPR_STATEMENTS:
    case EXPR_BUILTIN:
    case EXPR_UNSUPPORTED:
        return ACTS | READS | WRITES;
    default:
        return effects_below(callees, &expr->node);
    }
}

static unsigned effects_of(Callees *callees, const Node *node)
{
    unsigned effects = GPOINTER_TO_UINT(g_hash_table_lookup(callees->effects, node));
    if (!effects) {
        /* This is what a recursive call finds. */
        g_hash_table_insert(callees->effects, (void *)node,
                            GUINT_TO_POINTER(KNOWN | ACTS | READS | WRITES));
        effects = node->class == NODE_EXPR ? effects_of_expr(callees, (const Expr *)node)
                                           : effects_below(callees, node);
        g_hash_table_insert(callees->effects, (void *)node, GUINT_TO_POINTER(effects | KNOWN));
    }
    return effects & ~(unsigned)KNOWN;
}

/* The store of `a = b` comes after both operands, and the left one is not read. */
static unsigned effects_of_operand(Callees *callees, const Expr *user, const Expr *operand)
{
    if (user->kind == EXPR_ASSIGN && user->op == OP_MOVE && operand == user->operands.at[0])
        return effects_of_place(callees, operand, 0);
    return effects_of(callees, &operand->node);
}

bool operand_is_inert(Callees *callees, const Expr *user, const Expr *operand)
{
    return !effects_of_operand(callees, user, operand);
}

static bool conflict(unsigned a, unsigned b)
{
    return (a & (READS | WRITES)) && (b & (READS | WRITES)) && ((a | b) & WRITES);
}

static bool conflicts_with_others(Callees *callees, const Expr *user, const Node *own,
                                  unsigned effects)
{
    if (user->kind == EXPR_AND || user->kind == EXPR_OR || user->kind == EXPR_COMMA ||
        user->kind == EXPR_CONDITIONAL)
        return false;
    VEC_EACH (Expr *const, operand, user->operands)
        if (&(*operand)->node != own &&
            conflict(effects, effects_of_operand(callees, user, *operand)))
            return true;
    return false;
}

bool call_is_independent(Callees *callees, const Expr *call)
{
    VEC_EACH (Expr *const, argument, call->operands)
        if (conflicts_with_others(callees, call, &(*argument)->node,
                                  effects_of(callees, &(*argument)->node)))
            return false;
    unsigned effects = effects_of(callees, &call->node);
    for (const Node *own = &call->node; own->spelling->parent->class == NODE_EXPR;
         own = own->spelling->parent)
        if (conflicts_with_others(callees, (const Expr *)own->spelling->parent, own, effects))
            return false;
    return true;
}
