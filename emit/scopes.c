/*
 * RTL has no scopes, but a declaration that is kept as text does. This puts back the braces that
 * end it, around the statements that came from within them.
 */
#include "emit/printer.h"

/* The block or `for` of the source at whose end the declaration's names go out of scope. */
static const Node *scope_of(const Statement *declaration)
{
    const Node *node = statement_of(declaration->node)->node.spelling->parent;
    while (((const Stmt *)node)->kind != STMT_BLOCK && ((const Stmt *)node)->kind != STMT_FOR)
        node = node->spelling->parent;
    return node;
}

void restore_scopes(Printer *p, List *list, const Node *scope)
{
    List outer = {0};
    for (int index = 0; index < list->items.count;) {
        Statement *statement = list->items.at[index];
        const Node *inner = is_declaration(statement) ? scope_of(statement) : scope;
        if (inner == scope) {
            restore_scopes(p, &statement->body, NULL);
            restore_scopes(p, &statement->otherwise, NULL);
            VEC_PUSH(p->arena, outer.items, statement);
            index++;
            continue;
        }
        /* What the source has before the declaration, in the same braces, goes in with it. */
        int first = outer.items.count;
        while (first && !is_declaration(outer.items.at[first - 1]) &&
               outer.items.at[first - 1]->node != inner &&
               node_within(outer.items.at[first - 1]->node, inner))
            first--;
        List rest = {0}, body = {0};
        while (index < list->items.count && node_within(list->items.at[index]->node, inner))
            VEC_PUSH(p->arena, rest.items, list->items.at[index++]);
        restore_scopes(p, &rest, inner);
        for (int i = first; i < outer.items.count; i++)
            VEC_PUSH(p->arena, body.items, outer.items.at[i]);
        add_statements(p, &body, &rest);
        outer.items.count = first;
        if (!scope && !first && index == list->items.count)
            outer = body;
        else
            add_statement(p, &outer,
                          (Statement){.kind = STATEMENT_BLOCK, .node = inner, .body = body});
    }
    *list = outer;
}
