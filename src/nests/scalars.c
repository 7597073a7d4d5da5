/*
 * Whether the value of a variable in a register may still be read, worked out on the syntax tree.
 * It errs towards yes: at any jump, and at any text that another build may expand otherwise.
 */
#include "src/nests/model.h"

typedef struct {
    const Spelled *spelled;
    const Decl *variable;
    int loops; /* around the node, of those being looked through */
} Question;

bool is_in_register(const Decl *variable)
{
    return variable->is_local && variable->kind <= DECL_PARAMETER && variable->node.spelling &&
           !variable->node.spelling->in_memory;
}

const Decl *variable_set_by(const Node *node)
{
    const Expr *expr = (const Expr *)node;
    if (node->class != NODE_EXPR ||
        (expr->kind != EXPR_ASSIGN && expr->kind != EXPR_PREFIX && expr->kind != EXPR_POSTFIX))
        return NULL;
    const Expr *target = bare(expr->operands.at[0]);
    return target->kind == EXPR_NAME ? target->decl : NULL;
}

static bool text_may_read(const Question *q, const Node *node)
{
    const Spelling *spelling = node->spelling;
    if (!spelling || spelling->form != FORM_TEXT)
        return false;
    bool is_plain_store =
        node->class == NODE_EXPR && is_transparent(q->spelled, (const Expr *)node);
    VEC_EACH (const NamedLocal, local, spelling->mentions)
        if (local->variable == q->variable &&
            (!is_plain_store || spelled_tokens_vary(q->spelled, spelling->first, spelling->end)))
            return true;
    return spelling->may_goto;
}

static bool may_read_or_jump(Node *node, void *context)
{
    const Question *q = context;
    if (node->class == NODE_EXPR && ((Expr *)node)->kind == EXPR_NAME)
        return ((Expr *)node)->decl == q->variable;
    if (node->class == NODE_STMT) {
        StmtKind kind = ((Stmt *)node)->kind;
        if (kind == STMT_GOTO || (!q->loops && (kind == STMT_BREAK || kind == STMT_CONTINUE)))
            return true;
    }
    return text_may_read(q, node);
}

static Fate fate(Question q, const Node *node);

static Fate then(Question q, Fate first, const void *node)
{
    return first != LEFT_ALONE || !node ? first : fate(q, node);
}

/* Of code that may not run. */
static Fate perhaps(Fate certain)
{
    return certain == OVERWRITTEN ? LEFT_ALONE : certain;
}

static Fate fate_in_expression(Question q, const Expr *expr)
{
    if (expr->kind == EXPR_COMMA || expr->kind == EXPR_PAREN)
        return then(q, fate(q, &expr->operands.at[0]->node),
                    expr->kind == EXPR_COMMA ? expr->operands.at[1] : NULL);
    if (expr->kind == EXPR_ASSIGN && expr->op == OP_MOVE) {
        Fate value = fate(q, &expr->operands.at[1]->node);
        if (variable_set_by(&expr->node) == q.variable)
            return value == LEFT_ALONE ? OVERWRITTEN : value;
        if (!any_node(&expr->operands.at[0]->node, may_read_or_jump, &q))
            return value;
    }
    return any_node((Node *)&expr->node, may_read_or_jump, &q) ? MAY_BE_READ : LEFT_ALONE;
}

/* Of going round a loop, from any point of it. */
static Fate fate_in_iterations(Question q, const Stmt *loop)
{
    q.loops++;
    const void *parts[] = {loop->expr, loop->body, loop->step};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (then(q, LEFT_ALONE, parts[i]) == MAY_BE_READ)
            return MAY_BE_READ;
    return LEFT_ALONE;
}

static Fate fate_in_statement(Question q, const Stmt *stmt)
{
    Fate result = LEFT_ALONE;
    switch (stmt->kind) {
    case STMT_EXPR:
        return fate(q, &stmt->expr->node);
    case STMT_DECL:
        VEC_EACH (Decl *const, decl, stmt->decls)
            result = then(q, result, *decl);
        return result;
    case STMT_BLOCK:
        VEC_EACH (Stmt *const, child, stmt->children)
            result = then(q, result, *child);
        return result;
    case STMT_IF: {
        Fate tested = fate(q, &stmt->expr->node), taken = then(q, tested, stmt->body),
             otherwise = then(q, tested, stmt->otherwise);
        return taken == otherwise ? taken : MAX(perhaps(taken), perhaps(otherwise));
    }
    case STMT_FOR:
    case STMT_WHILE:
    case STMT_DO:
        result = then(q, result, stmt->init);
        return result == LEFT_ALONE ? fate_in_iterations(q, stmt) : result;
    default:
        return any_node((Node *)&stmt->node, may_read_or_jump, &q) ? MAY_BE_READ : LEFT_ALONE;
    }
}

static Fate fate(Question q, const Node *node)
{
    if (text_may_read(&q, node))
        return MAY_BE_READ;
    if (node->class == NODE_EXPR)
        return fate_in_expression(q, (const Expr *)node);
    if (node->class == NODE_STMT)
        return fate_in_statement(q, (const Stmt *)node);
    const Decl *decl = (const Decl *)node;
    /* The bounds of an array's type are not among the children. */
    if (decl->type && type_is_variably_modified(decl->type))
        return MAY_BE_READ;
    return decl == q.variable ? OVERWRITTEN : then(q, LEFT_ALONE, decl->init);
}

Fate fate_in(const Spelled *spelled, const Node *node, const Decl *variable)
{
    return fate((Question){spelled, variable, 0}, node);
}

/* Of what runs in `parent` once its child is done. */
static Fate fate_after_child(Question q, const Stmt *parent, const Node *child)
{
    Fate result = LEFT_ALONE;
    bool is_past = false;
    if (parent->kind == STMT_BLOCK)
        VEC_EACH (Stmt *const, sibling, parent->children) {
            result = then(q, result, is_past ? *sibling : NULL);
            is_past |= &(*sibling)->node == child;
        }
    bool is_loop = parent->kind >= STMT_WHILE && parent->kind <= STMT_FOR;
    return is_loop ? fate_in_iterations(q, parent) : result;
}

bool is_live_after(const Spelled *spelled, const Stmt *stmt, const Decl *variable)
{
    Question q = {spelled, variable, 0};
    const Node *declaration = variable->node.spelling->parent;
    const Node *scope = variable->kind == DECL_PARAMETER ? NULL : declaration->spelling->parent;
    for (const Node *node = &stmt->node; node != &spelled->definition->body->node;
         node = node->spelling->parent) {
        const Node *parent = node->spelling->parent;
        if (node_within(scope, node))
            return false;
        if (parent->class != NODE_STMT)
            return true;
        Fate next = fate_after_child(q, (const Stmt *)parent, node);
        if (next != LEFT_ALONE)
            return next == MAY_BE_READ;
    }
    return false;
}
