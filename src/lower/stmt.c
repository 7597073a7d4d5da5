/*
 * Statements, as blocks in source order. A loop is [head][body][latch][exit], and each jump has the
 * statement that causes it as its origin; the C printer finds the structure again from both.
 */
#include "src/lower/arithmetic.h"
#include "src/lower/lowering.h"
#include "src/spell/spell.h"

struct Switch {
    const Type *type;
    VEC(Value) args;
    VEC(int) successors;
};

int label_block(Lowering *l, const Decl *label)
{
    int block = GPOINTER_TO_INT(g_hash_table_lookup(l->labels, label)) - 1;
    if (block < 0) {
        block = new_block(l);
        g_hash_table_insert(l->labels, (void *)label, GINT_TO_POINTER(block + 1));
    }
    return block;
}

const Symbol *label_symbol(Unit *unit, Decl *label)
{
    if (!label->symbol) {
        Module *module = unit->module;
        label->symbol = module_add_symbol(module, SYMBOL_LABEL, label->name,
                                          type_basic(module->types, TYPE_VOID));
        label->symbol->link_name = arena_printf(module->arena, ".Llabel.%d", label->symbol->id);
        label->symbol->is_defined = true;
    }
    return label->symbol;
}

static void leave_scopes(Lowering *l, const Cleanup *remaining, const Node *node)
{
    if (l->cleanups != remaining)
        lower_cleanups(l, remaining, node);
}

static void lower_if(Lowering *l, const Stmt *stmt)
{
    int then = new_block(l), join = new_block(l);
    int otherwise = stmt->otherwise ? new_block(l) : join;
    lower_condition(l, stmt->expr, then, otherwise);
    enter_block(l, then, &stmt->node);
    lower_statement(l, stmt->body);
    emit_jump(l, join, &stmt->node);
    if (stmt->otherwise) {
        enter_block(l, otherwise, &stmt->node);
        lower_statement(l, stmt->otherwise);
    }
    enter_block(l, join, &stmt->node);
}

static void lower_loop(Lowering *l, const Stmt *stmt)
{
    const Node *node = &stmt->node;
    const Cleanup *outside = l->cleanups;
    if (stmt->init)
        lower_statement(l, stmt->init);
    int head = new_block(l), latch = new_block(l), exit = new_block(l);
    enter_block(l, head, node);
    if (stmt->kind != STMT_DO && stmt->expr) {
        int body = new_block(l);
        lower_condition(l, stmt->expr, body, exit);
        enter_block(l, body, node);
    }
    Target outer_break = l->on_break, outer_continue = l->on_continue;
    l->on_break = (Target){exit, l->cleanups};
    l->on_continue = (Target){latch, l->cleanups};
    lower_statement(l, stmt->body);
    l->on_break = outer_break;
    l->on_continue = outer_continue;
    enter_block(l, latch, node);
    if (stmt->step)
        lower_effects(l, stmt->step);
    if (stmt->kind == STMT_DO)
        lower_condition(l, stmt->expr, head, exit);
    else
        emit_jump(l, head, node);
    enter_block(l, exit, node);
    leave_scopes(l, outside, node);
    l->cleanups = outside;
}

static void lower_switch(Lowering *l, const Stmt *stmt)
{
    const Node *node = &stmt->node;
    Value selector = lower_value(l, stmt->expr);
    Switch cases = {.type = type_promoted(l->types, type_of(l, selector), l->spelled)};
    int exit = new_block(l);
    VEC_PUSH(l->arena, cases.args, convert(l, selector, cases.type, node));
    VEC_PUSH(l->arena, cases.successors, exit);
    if (l->block < 0)
        enter_block(l, new_block(l), node);
    int dispatch = l->block;
    l->block = -1;

    Switch *outer = l->open_switch;
    Target outer_break = l->on_break;
    l->open_switch = &cases;
    l->on_break = (Target){exit, l->cleanups};
    lower_statement(l, stmt->body);
    emit_jump(l, exit, node);
    l->open_switch = outer;
    l->on_break = outer_break;

    l->block = dispatch;
    emit_end(l, OP_SWITCH, cases.args.at, cases.args.count, cases.successors.at,
             cases.successors.count, node);
    enter_block(l, exit, node);
}

static Value case_value(Lowering *l, const Expr *expr, Bits bits)
{
    const Type *type = l->open_switch->type;
    if (l->spelled)
        return value_add(
            l->function,
            (ValueInfo){.kind = VALUE_SPELLED, .type = type, .text = expr->node.spelling->text});
    if (type_size(type) > sizeof bits.low)
        return value_add(l->function,
                         (ValueInfo){.kind = VALUE_NUMBER, .type = type, .bits = bits});
    return value_integer(l->function, type, (int64_t)bits.low);
}

static void lower_case(Lowering *l, const Stmt *stmt)
{
    Switch *cases = l->open_switch;
    int block = new_block(l);
    if (stmt->kind == STMT_DEFAULT) {
        cases->successors.at[0] = block;
    } else {
        Value low = case_value(l, stmt->expr, stmt->low);
        VEC_PUSH(l->arena, cases->args, low);
        VEC_PUSH(l->arena, cases->args, stmt->step ? case_value(l, stmt->step, stmt->high) : low);
        VEC_PUSH(l->arena, cases->successors, block);
    }
    /* Even when it is unreachable, this jump tells the printer which label comes next. */
    if (l->spelled)
        emit_jump(l, block, &stmt->node);
    enter_block(l, block, &stmt->node);
}

void lower_label(Lowering *l, const Stmt *stmt)
{
    int block = label_block(l, stmt->label);
    if (l->cleanups)
        g_hash_table_insert(l->label_cleanups, stmt->label, (Cleanup *)l->cleanups);
    if (l->spelled)
        emit_jump(l, block, &stmt->node);
    enter_block(l, block, &stmt->node);
    l->function->blocks.at[block].unique = l->spelled || stmt->label->address_taken;
    if (stmt->label->address_taken)
        l->function->blocks.at[block].label = label_symbol(l->unit, stmt->label);
}

static void lower_goto(Lowering *l, const Stmt *stmt)
{
    if (stmt->expr) {
        Value target = lower_value(l, stmt->expr);
        if (type_of(l, target)->kind != TYPE_POINTER)
            target = convert(l, target, type_pointer(l->types, type_basic(l->types, TYPE_VOID)),
                             &stmt->node);
        emit(l, OP_JUMP_TO, NO_VALUE, &target, 1, &stmt->node);
        VEC_PUSH(l->arena, l->computed_gotos, l->block);
        l->block = -1;
        return;
    }
    if (l->cleanups)
        lower_scoped_goto(l, stmt);
    else
        emit_jump(l, label_block(l, stmt->label), &stmt->node);
}

static void lower_return(Lowering *l, const Stmt *stmt)
{
    const Type *result = declared_type(l, l->definition)->base;
    Value value = NO_VALUE;
    if (stmt->expr && result->kind == TYPE_VOID)
        lower_effects(l, stmt->expr);
    else if (stmt->expr)
        value = convert(l, lower_value(l, stmt->expr), result, &stmt->node);
    leave_scopes(l, NULL, &stmt->node);
    emit_end(l, OP_RETURN, &value, value ? 1 : 0, NULL, 0, &stmt->node);
}

static void lower_block(Lowering *l, const Stmt *stmt)
{
    const Cleanup *outside = l->cleanups;
    VEC_EACH (Stmt *const, child, stmt->children)
        lower_statement(l, *child);
    leave_scopes(l, outside, &stmt->node);
    l->cleanups = outside;
}

void lower_statement(Lowering *l, const Stmt *stmt)
{
    const Node *node = &stmt->node;
    if (l->spelled && node->spelling->form != FORM_CODE) {
        if (node->spelling->form == FORM_TEXT)
            lower_text(l, node, false);
        return;
    }
    switch (stmt->kind) {
    case STMT_EMPTY:
        break;
    case STMT_EXPR:
        lower_effects(l, stmt->expr);
        break;
    case STMT_DECL:
        if (l->spelled)
            lower_spelled_declaration(l, stmt);
        else
            VEC_EACH (Decl *const, decl, stmt->decls)
                lower_declaration(l, *decl);
        break;
    case STMT_BLOCK:
        lower_block(l, stmt);
        break;
    case STMT_IF:
        lower_if(l, stmt);
        break;
    case STMT_WHILE:
    case STMT_DO:
    case STMT_FOR:
        lower_loop(l, stmt);
        break;
    case STMT_SWITCH:
        lower_switch(l, stmt);
        break;
    case STMT_CASE:
    case STMT_DEFAULT:
        lower_case(l, stmt);
        lower_statement(l, stmt->body);
        break;
    case STMT_LABEL:
        lower_label(l, stmt);
        lower_statement(l, stmt->body);
        break;
    case STMT_GOTO:
        lower_goto(l, stmt);
        break;
    case STMT_BREAK:
    case STMT_CONTINUE: {
        Target target = stmt->kind == STMT_BREAK ? l->on_break : l->on_continue;
        if (!target.block)
            refuse(l, node, "a jump out of a loop's own condition");
        leave_scopes(l, target.cleanups, node);
        emit_jump(l, target.block, node);
        break;
    }
    case STMT_RETURN:
        lower_return(l, stmt);
        break;
    case STMT_ASM:
        lower_asm(l, stmt);
        break;
    case STMT_UNSUPPORTED:
        refuse(l, node, stmt->text);
    }
}
