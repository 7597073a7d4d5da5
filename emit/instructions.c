/* Turns each instruction into a term of its own, with variables and constants as its leaves. */
#include "emit/printer.h"

typedef struct {
    Printer *printer;
    Item *item;
    const Instr *instr;
} Translation;

static int array_depth(const Type *type)
{
    return type->kind == TYPE_ARRAY ? 1 + array_depth(type->base) : 0;
}

/* Whether the constant points to its whole symbol, and not to the first element of it. */
static bool points_to_whole(const ValueInfo *info)
{
    return info->kind == VALUE_SYMBOL &&
           array_depth(info->type->base) == array_depth(info->symbol->type);
}

static Term *symbol_term(Printer *p, const Symbol *symbol)
{
    Term *term = term_text(p, symbol->name);
    term->symbol = symbol;
    return term;
}

static Term *operand(Translation *t, int index)
{
    Printer *p = t->printer;
    Value value = t->instr->args[index];
    const ValueInfo *info = value_info(p->function, value);
    Term *term;
    if (value_is_register(p->function, value)) {
        term = term_variable(p, &p->variables[value]);
        VEC_PUSH(p->arena, t->item->inputs, term);
    } else if (info->kind == VALUE_SYMBOL) {
        term = symbol_term(p, info->symbol);
        if (points_to_whole(info) && info->symbol->kind != SYMBOL_FUNCTION)
            term = term_unary(p, TERM_PREFIX, "&", NULL, term);
    } else {
        term = term_text(
            p, info->text ? info->text
                          : arena_printf(p->arena, "%" G_GINT64_FORMAT, (gint64)info->bits.low));
        term->node = info->origin ? info->origin->node : NULL;
    }
    term->type = info->type;
    return term;
}

/* The lvalue that the instruction's base and path designate. */
static Term *place_term(Translation *t, const Node *node)
{
    Printer *p = t->printer;
    const Path *path = t->instr->path;
    const ValueInfo *base = value_info(p->function, t->instr->args[0]);
    bool is_pointer = !points_to_whole(base) || (path->step_count && !path->steps[0].member);
    Term *term = is_pointer ? operand(t, 0) : symbol_term(p, base->symbol);
    for (int i = 0, index = 1; i < path->step_count; i++) {
        const Field *member = path->steps[i].member;
        if (member && !member->name)
            continue;
        if (member) {
            term = term_unary(p, TERM_MEMBER, member->name, NULL, term);
            term->is_arrow = is_pointer;
        } else {
            term = term_binary(p, TERM_INDEX, "[]", NULL, term, operand(t, index++));
        }
        is_pointer = false;
    }
    if (is_pointer)
        term = term_unary(p, TERM_PREFIX, "*", NULL, term);
    term->node = node;
    return term;
}

static Term *operator_term(Translation *t, TermKind kind, const char *text)
{
    Term **operands = ARENA_ARRAY(t->printer->arena, Term *, t->instr->arg_count);
    for (int i = 0; i < t->instr->arg_count; i++)
        operands[i] = operand(t, i);
    return term_new(t->printer, kind, text, t->item->node, t->instr->arg_count, operands);
}

static bool is_update(const Node *node)
{
    const Expr *expr = (const Expr *)node;
    return node->class == NODE_EXPR && expr->kind >= EXPR_ASSIGN && expr->kind <= EXPR_POSTFIX &&
           expr->op != OP_MOVE;
}

static Term *instruction_term(Translation *t)
{
    Printer *p = t->printer;
    const Instr *instr = t->instr;
    const Node *node = t->item->node;
    Term *term;
    switch (instr->op) {
    case OP_MOVE:
        return operand(t, 0);
    case OP_CONVERT:
        term = operator_term(t, TERM_CAST,
                             instr->flags & INSTR_IMPLICIT ? NULL : node->spelling->text);
        term->is_implicit = instr->flags & INSTR_IMPLICIT;
        return term;
    case OP_ADDRESS:
        if (instr->flags & INSTR_DECAYS)
            return place_term(t, node);
        return term_unary(p, TERM_PREFIX, "&", node, place_term(t, NULL));
    case OP_LOAD:
        return place_term(t, is_update(node) ? NULL : node);
    case OP_STORE:
        term = place_term(t, &((const Expr *)node)->operands.at[0]->node);
        return term_binary(p, TERM_ASSIGN, "=", node, term, operand(t, instr->arg_count - 1));
    case OP_CALL:
        return operator_term(t, TERM_CALL, "()");
    default:
        if (OPS[instr->op].signature == SIG_TEXT) {
            term = operator_term(t, TERM_TEXT, instr->text);
            t->item->inputs.count = 0;
            return term;
        }
        if (!OPS[instr->op].symbol)
            give_up(p, "it has an operation that C cannot express");
        return operator_term(t, instr->arg_count == 1 ? TERM_PREFIX : TERM_BINARY,
                             OPS[instr->op].symbol);
    }
}

static Item *new_item(Printer *p, const Instr *instr)
{
    Item *item = ARENA_NEW(p->arena, Item);
    item->node = instr->origin->node;
    item->dest = instr->dest ? &p->variables[instr->dest] : NULL;
    return item;
}

static Item *translate(Printer *p, const Instr *instr)
{
    Translation t = {p, new_item(p, instr), instr};
    Term *term = t.item->term = instruction_term(&t);
    t.item->reads_target = instr->op == OP_LOAD && is_update(t.item->node);
    if (instr->dest)
        term->type = value_type(p->function, instr->dest);
    /* A division may trap, so like a load it keeps its place among calls. */
    if (instr_is(instr, OP_READS) ||
        ((instr->op == OP_DIV || instr->op == OP_MOD) && type_is_integer(term->type)))
        term->effects |= READS_MEMORY;
    if (instr_has_effect(instr))
        term->effects |= WRITES_MEMORY;
    return t.item;
}

/* Notes in the user's text that it sets a variable. */
static void add_setting(Printer *p, Term *text, Variable *variable)
{
    Term **operands = ARENA_ARRAY(p->arena, Term *, text->count + 1);
    for (int i = 0; i < text->count; i++)
        operands[i] = text->operands[i];
    operands[text->count++] = term_unary(p, TERM_POSTFIX, "", NULL, term_variable(p, variable));
    text->operands = operands;
    text->effects |= SETS_VARIABLE;
}

/* The store that makes `load` the first half of a compound assignment, with nothing else using it.
 */
static bool is_fused_load(Printer *p, const Instr *load)
{
    if (load->op != OP_LOAD || !is_update(load->origin->node))
        return false;
    bool has_operator = false;
    for (const Instr *instr = load; instr->origin == load->origin; instr++) {
        if (instr->op == OP_STORE)
            return has_operator && instr->path == load->path &&
                   instr->args[instr->arg_count - 1] == instr[-1].dest &&
                   !memcmp(instr->args, load->args, load->arg_count * sizeof(Value));
        const Variable *result = &p->variables[instr->dest];
        if (!instr->dest || result->decl || result->reads != 1 || result->writes != 1 ||
            instr->op == OP_MOVE)
            return false;
        has_operator |= OPS[instr->op].symbol != NULL;
    }
    return false;
}

static Item *translate_fused_load(Printer *p, const Instr *load)
{
    for (int i = 0; i < load->arg_count; i++)
        p->variables[load->args[i]].reads--;
    Item *item = new_item(p, load);
    item->term = term_new(p, TERM_TARGET, NULL, NULL, 0, NULL);
    item->term->effects = READS_MEMORY;
    return item;
}

void append_item(Items *items, Item *item)
{
    *(items->last ? &items->last->next : &items->first) = item;
    items->last = item;
}

Segment translate_block(Printer *p, const Block *block)
{
    Segment segment = {.end = block_end(block), .node = block_end(block)->origin->node};
    for (const Instr *instr = block->instrs.at; instr != segment.end; instr++) {
        Item *previous = segment.items.last;
        if (instr->op == OP_TEXT_KEEP && instr->dest && previous)
            add_setting(p, previous->term, &p->variables[instr->dest]);
        else
            append_item(&segment.items, is_fused_load(p, instr) ? translate_fused_load(p, instr)
                                                                : translate(p, instr));
    }
    if (segment.end->arg_count) {
        Translation t = {p, new_item(p, segment.end), segment.end};
        t.item->term = operand(&t, 0);
        segment.last = t.item;
    }
    VEC_EACH (const int, successor, block->successors)
        VEC_PUSH(p->arena, segment.targets, *successor);
    return segment;
}
