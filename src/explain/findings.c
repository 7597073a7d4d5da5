/* Puts findings into words. Of `a * b` and `a * b + c`, only the larger is worth a remark. */
#include "src/explain/findings.h"

#include "src/explain/quote.h"

static bool is_update(const Expr *expr)
{
    return expr->kind == EXPR_ASSIGN || expr->kind == EXPR_PREFIX || expr->kind == EXPR_POSTFIX;
}

static bool is_place(const Expr *expr)
{
    return expr->kind == EXPR_NAME || expr->kind == EXPR_INDEX || expr->kind == EXPR_MEMBER ||
           expr->kind == EXPR_DEREF;
}

static bool is_computed_by(const Expr *expr, const Instr *instr)
{
    switch (instr->op) {
    case OP_BRANCH:
        return true;
    case OP_LOAD:
    case OP_STORE:
        return is_place(expr);
    case OP_ADDRESS:
        return expr->kind == EXPR_ADDRESS || (is_place(expr) && instr->path->index_count > 0);
    case OP_CALL:
        return expr->kind == EXPR_CALL;
    case OP_CONVERT:
        return expr->kind == EXPR_CAST && !(instr->flags & INSTR_IMPLICIT);
    case OP_PTR_ADD:
    case OP_PTR_SUB:
    case OP_PTR_DIFF:
        return expr->kind == EXPR_BINARY ||
               (expr->kind == EXPR_INDEX && expr->type->kind == TYPE_ARRAY);
    default:
        return instr->op != OP_MOVE && expr->op == instr->op &&
               (expr->kind == EXPR_BINARY || expr->kind == EXPR_UNARY || expr->kind == EXPR_ASSIGN);
    }
}

const Expr *subject_of(const Instr *instr)
{
    const Node *node = instr->origin ? instr->origin->node : NULL;
    if (!node || node->class != NODE_EXPR)
        return NULL;
    const Expr *expr = (const Expr *)node;
    if ((instr->op == OP_LOAD || instr->op == OP_STORE) && is_update(expr))
        for (expr = expr->operands.at[0]; expr->kind == EXPR_PAREN;)
            expr = expr->operands.at[0];
    return is_computed_by(expr, instr) ? expr : NULL;
}

bool is_plain_local(const Expr *expr)
{
    return expr->kind == EXPR_NAME && expr->decl->is_local && !expr->decl->address_taken &&
           !(expr->decl->type->qualifiers & QUAL_VOLATILE);
}

void findings_add(Arena *arena, Findings *findings, Finding finding)
{
    if (!finding.subject || (finding.kind != FOUND_STAYING && is_plain_local(finding.subject)))
        return;
    VEC_EACH (Finding, earlier, *findings) {
        if (earlier->subject == finding.subject && earlier->op == finding.op &&
            earlier->kind == finding.kind) {
            earlier->loops += finding.loops;
            return;
        }
    }
    VEC_PUSH(arena, *findings, finding);
}

static bool holds(const Node *outer, const Node *inner)
{
    return outer->range.file == inner->range.file && outer->range.begin <= inner->range.begin &&
           inner->range.end <= outer->range.end;
}

static bool covers(const Finding *outer, const Finding *inner)
{
    if (outer->subject == inner->subject)
        return inner->kind == FOUND_STAYING && outer > inner && outer->op == inner->op &&
               outer->kind <= FOUND_REUSED;
    if (!holds(&outer->subject->node, &inner->subject->node) ||
        (outer > inner && holds(&inner->subject->node, &outer->subject->node)))
        return false;
    if (inner->kind == FOUND_STAYING)
        return outer->kind == FOUND_STAYING && inner->op != OP_LOAD;
    return inner->kind != FOUND_REPLACED && outer->kind <= FOUND_REUSED &&
           (outer->kind == FOUND_REUSED || outer->loops >= inner->loops);
}

static const char *hoisting_text(Arena *arena, const Finding *finding, const Decl *function)
{
    const char *subject = quote_expression(arena, finding->subject);
    const char *loops =
        finding->loops > 1 ? arena_printf(arena, "%d loops", finding->loops) : "the loop";
    if (!holds(&function->node, &finding->subject->node))
        loops = arena_printf(arena, "%s in `%s`", loops, function->name);
    return arena_printf(arena, "hoisted %s%s out of %s",
                        finding->op == OP_LOAD ? "the load of " : "", subject, loops);
}

const char *finding_text(Arena *arena, Findings all, const Finding *finding, const Decl *function)
{
    VEC_EACH (const Finding, other, all)
        if (other != finding && covers(other, finding))
            return NULL;
    if (finding->kind == FOUND_HOISTED)
        return hoisting_text(arena, finding, function);
    return arena_printf(arena, "%s %s", quote_expression(arena, finding->subject),
                        finding->predicate);
}
