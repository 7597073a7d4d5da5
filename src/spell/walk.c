/* Visits the nodes of the AST without regard to their kinds. */
#include "src/spell/internal.h"

static bool any_operand(Expr *expr, NodeTest *test, void *context)
{
    VEC_EACH (Expr *, operand, expr->operands)
        if (test(&(*operand)->node, context))
            return true;
    if (expr->kind == EXPR_INITIALIZER)
        VEC_EACH (InitEntry, entry, expr->entries)
            if (test(&entry->value->node, context))
                return true;
    return (expr->kind == EXPR_STATEMENTS && test(&expr->body->node, context)) ||
           (expr->kind == EXPR_COMPOUND_LITERAL && test(&expr->decl->node, context));
}

static bool any_part(Stmt *stmt, NodeTest *test, void *context)
{
    if (stmt->kind == STMT_BLOCK)
        VEC_EACH (Stmt *, child, stmt->children)
            if (test(&(*child)->node, context))
                return true;
    if (stmt->kind == STMT_DECL)
        VEC_EACH (Decl *, decl, stmt->decls)
            if ((*decl)->is_local && (*decl)->kind == DECL_VARIABLE &&
                test(&(*decl)->node, context))
                return true;
    bool body_first = stmt->kind == STMT_DO;
    Node *parts[] = {
        (Node *)stmt->init, body_first ? (Node *)stmt->body : NULL, (Node *)stmt->expr,
        (Node *)stmt->step, body_first ? NULL : (Node *)stmt->body, (Node *)stmt->otherwise};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (parts[i] && test(parts[i], context))
            return true;
    return false;
}

bool any_child(Node *node, NodeTest *test, void *context)
{
    if (node->class == NODE_EXPR)
        return any_operand((Expr *)node, test, context);
    if (node->class == NODE_STMT)
        return any_part((Stmt *)node, test, context);
    Decl *decl = (Decl *)node;
    return decl->init && test(&decl->init->node, context);
}

typedef struct {
    NodeTest *test;
    void *context;
} Search;

static bool search_below(Node *node, void *context)
{
    Search *search = context;
    return search->test(node, search->context) || any_child(node, search_below, search);
}

bool any_node(Node *node, NodeTest *test, void *context)
{
    return search_below(node, &(Search){test, context});
}

bool is_real_loop(Node *node, G_GNUC_UNUSED void *unused)
{
    const Stmt *stmt = (const Stmt *)node;
    if (node->class != NODE_STMT || stmt->kind < STMT_WHILE || stmt->kind > STMT_FOR)
        return false;
    return stmt->kind != STMT_DO || bare(stmt->expr)->kind != EXPR_NUMBER;
}
