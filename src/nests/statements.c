/* Reads a statement of a nest for what it accesses, and refuses one that can do anything else. */
#include "src/lower/fold.h"
#include "src/nests/model.h"

enum { MOST_STATEMENTS = 32 };

static NestStatement *current(const Model *m)
{
    return VEC_LAST(m->works).model;
}

static void read_place(Model *m, const Expr *lvalue, bool reads, bool writes)
{
    lvalue = without_parentheses(lvalue);
    if (lvalue->kind != EXPR_NAME || !is_in_register(lvalue->decl)) {
        read_access(m, lvalue, reads, writes);
    } else if (counter_of(m, lvalue->decl) != NO_COUNTER) {
        current(m)->is_scalar = true;
        if (writes)
            refuse_nest(m, &lvalue->node, "its body changes the counter %s");
        if (!type_text(m->arena, lvalue->decl->node.spelling->type))
            refuse_nest(m, &lvalue->node, "the type of %s has no name in every build");
    } else if (g_hash_table_contains(m->changed, lvalue->decl)) {
        read_scalar(m, &lvalue->node, lvalue->decl, writes);
    }
}

static bool is_one_instruction(const Expr *call)
{
    return is_of_family(stem_of(call), "fabs");
}

static void count_operation(Model *m, const Expr *expr)
{
    bool is_slow = (expr->kind == EXPR_CALL && !is_one_instruction(expr)) ||
                   (expr->kind != EXPR_CAST && (expr->op == OP_DIV || expr->op == OP_MOD));
    current(m)->operations += expr->kind != EXPR_ASSIGN || expr->op != OP_MOVE;
    current(m)->slow_operations += is_slow;
    current(m)->is_scalar |= is_slow && type_is_integer(expr->type);
}

static void read_call(Model *m, const Expr *call)
{
    CallKind kind = kind_of_call(m->reading, call);
    if (kind == CALL_HAS_EFFECTS)
        refuse_nest(m, &call->operands.at[0]->node, "it calls %s, which may touch any memory");
    if (kind == CALL_SETS_ERRNO)
        read_errno(m, &call->node);
    current(m)->is_scalar |= !is_one_instruction(call);
    for (int i = 1; i < call->operands.count; i++)
        read_value(m, call->operands.at[i]);
}

static void read_operands(Model *m, const Expr *expr)
{
    bool was_sure = m->is_sure;
    bool branches =
        expr->kind == EXPR_AND || expr->kind == EXPR_OR || expr->kind == EXPR_CONDITIONAL;
    current(m)->is_scalar |= branches;
    VEC_EACH (Expr *const, operand, expr->operands) {
        read_value(m, *operand);
        m->is_sure &= !branches;
    }
    m->is_sure = was_sure;
}

void read_value(Model *m, const Expr *expr)
{
    expr = without_parentheses(expr);
    if (expr->node.spelling->form == FORM_CONSTANT || is_opaque(expr)) {
        if (!is_invariant(m, expr))
            refuse_nest(m, &expr->node, "%s may mean something else in another build");
        return;
    }
    if (!is_transparent(m->spelled, expr))
        refuse_nest(m, &expr->node, "%s has to stay as it is written");
    if (expr->kind == EXPR_NAME || (expr->kind >= EXPR_DEREF && expr->kind <= EXPR_MEMBER)) {
        read_place(m, expr, true, false);
        return;
    }
    if (expr->kind == EXPR_ADDRESS)
        refuse_nest(m, &expr->node, "it takes the address %s");
    count_operation(m, expr);
    if (expr->kind == EXPR_CALL) {
        read_call(m, expr);
    } else if (expr->kind >= EXPR_ASSIGN && expr->kind <= EXPR_POSTFIX) {
        read_place(m, expr->operands.at[0], expr->kind != EXPR_ASSIGN || expr->op != OP_MOVE, true);
        if (expr->kind == EXPR_ASSIGN)
            read_value(m, expr->operands.at[1]);
    } else {
        read_operands(m, expr);
    }
}

static void read_declaration(Model *m, const Decl *decl)
{
    if (!is_in_register(decl) || decl->has_attributes ||
        (decl->init && decl->init->kind == EXPR_INITIALIZER))
        refuse_nest(m, &decl->node, "it declares %s, which needs memory of its own");
    if (decl->init)
        read_value(m, decl->init);
    read_scalar(m, &decl->node, decl, true);
}

static void read_part(Model *m, const Stmt *stmt)
{
    if (stmt->kind != STMT_DECL && stmt->node.spelling->form != FORM_CODE)
        refuse_nest(m, &stmt->node, "%s has to stay as it is written");
    bool was_sure = m->is_sure;
    switch (stmt->kind) {
    case STMT_EMPTY:
        break;
    case STMT_EXPR:
        read_value(m, stmt->expr);
        break;
    case STMT_DECL:
        require_plain_declaration(m, stmt);
        VEC_EACH (Decl *const, decl, stmt->decls)
            read_declaration(m, *decl);
        break;
    case STMT_BLOCK:
        VEC_EACH (Stmt *const, child, stmt->children)
            read_part(m, *child);
        break;
    case STMT_IF:
        read_value(m, stmt->expr);
        current(m)->is_scalar = true;
        m->is_sure = false;
        read_part(m, stmt->body);
        if (stmt->otherwise)
            read_part(m, stmt->otherwise);
        m->is_sure = was_sure;
        break;
    default:
        refuse_nest(m, &stmt->node,
                    stmt->kind >= STMT_WHILE && stmt->kind <= STMT_FOR
                        ? "it holds a loop that is under a condition, or is not a `for`"
                        : "it holds a jump, a label or a switch");
    }
}

void require_plain_declaration(Model *m, const Stmt *stmt)
{
    const Spelling *spelling = stmt->node.spelling;
    bool is_plain = spelling->form == FORM_CODE;
    /* Lowering leaves a declaration as text also when other text merely mentions its variable. */
    if (spelling->form == FORM_TEXT && !spelling->escapes &&
        !spelled_tokens_vary(m->spelled, spelling->first, spelling->end))
        is_plain = true;
    VEC_EACH (Decl *const, decl, stmt->decls)
        is_plain &= (*decl)->kind == DECL_VARIABLE && is_in_register(*decl);
    if (!is_plain)
        refuse_nest(m, &stmt->node, "%s declares something that is not a plain scalar");
}

NestStatement *read_statement(Model *m, const Node *node)
{
    if (m->works.count == MOST_STATEMENTS)
        refuse_nest(m, node, "it has too many statements");
    NestStatement *statement = ARENA_NEW(m->arena, NestStatement);
    statement->index = m->works.count;
    statement->depth = m->loops.count;
    for (int depth = 0; depth < m->loops.count; depth++)
        statement->counters[depth] = m->around[depth];
    VEC_PUSH(m->arena, m->works, (Work){node, statement, arena_hash_table(m->arena, NULL, NULL)});
    VEC_PUSH(m->arena, m->nest.statements, statement);
    if (node->class == NODE_DECL)
        read_declaration(m, (const Decl *)node);
    else
        read_part(m, (const Stmt *)node);
    return statement;
}
