/*
 * Keeps the output free of new warnings about unused variables: a parameter, or a local declared in
 * the user's text, whose last read the passes removed gets a `(void)x;`.
 */
#include "emit/printer.h"

/* Compilers count an address as a read, unless it only leads to an element that is set. */
static bool reads_object(const Instr *instr)
{
    if (!instr->path || !instr->path->object || instr->op == OP_STORE)
        return false;
    const Node *user = with_parentheses(instr->origin->node)->spelling->parent;
    return instr->op == OP_LOAD || user->class != NODE_EXPR ||
           ((const Expr *)user)->kind != EXPR_INDEX;
}

/* The set of the Decls whose register or memory the function reads. */
static GHashTable *find_read(Printer *p, const Function *function)
{
    GHashTable *read = arena_hash_table(p->arena, NULL, NULL);
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, instr, block->instrs) {
            if (OPS[instr->op].signature == SIG_TEXT && *instr->text)
                VEC_EACH (const NamedLocal, mention, instr->origin->node->spelling->mentions)
                    if (!node_within(&mention->variable->node, instr->origin->node))
                        g_hash_table_add(read, (void *)mention->variable);
            if (reads_object(instr))
                g_hash_table_add(read, (void *)instr->path->object->declaration);
            for (int i = 0; i < instr->arg_count; i++) {
                const ValueInfo *info = value_info(function, instr->args[i]);
                if (info->kind == VALUE_VARIABLE && instr->args[i] != instr->dest &&
                    OPS[instr->op].signature != SIG_TEXT)
                    g_hash_table_add(read, (void *)info->origin->node);
            }
        }
    return read;
}

typedef struct {
    Printer *printer;
    GHashTable *before, *after;
} Reads;

static void add_if_unread(const Reads *reads, List *casts, const Decl *decl)
{
    Printer *p = reads->printer;
    if (g_hash_table_contains(reads->before, decl) && !g_hash_table_contains(reads->after, decl))
        add_statement(
            p, casts,
            (Statement){.kind = STATEMENT_TERM,
                        .term = term_unary(p, TERM_CAST, "void", NULL, term_text(p, decl->name))});
}

/* `casts` go after the next run of declarations, or before whatever else comes first. */
static void silence_in(const Reads *reads, List *list, List casts)
{
    Printer *p = reads->printer;
    List silenced = {0};
    for (int index = 0; index <= list->items.count; index++) {
        Statement *statement = index < list->items.count ? list->items.at[index] : NULL;
        if (!statement || !is_declaration(statement) || p->spelled->mixes_declarations) {
            add_statements(p, &silenced, &casts);
            casts.items.count = 0;
        }
        if (!statement)
            break;
        VEC_PUSH(p->arena, silenced.items, statement);
        silence_in(reads, &statement->body, (List){0});
        silence_in(reads, &statement->otherwise, (List){0});
        if (statement->kind == STATEMENT_TEXT)
            VEC_EACH (const NamedLocal, mention, statement->node->spelling->mentions)
                if (node_within(&mention->variable->node, statement->node))
                    add_if_unread(reads, &casts, mention->variable);
    }
    *list = silenced;
}

void silence_unread_variables(Printer *p, const Function *lowered)
{
    Reads reads = {p, find_read(p, lowered), find_read(p, p->function)};
    List casts = {0};
    VEC_EACH (Decl *const, param, p->spelled->definition->params)
        add_if_unread(&reads, &casts, *param);
    silence_in(&reads, &p->body, casts);
}
