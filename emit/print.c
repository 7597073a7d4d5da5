/* Runs the stages of the C printer. */
#include "emit/printer.h"

void give_up(Printer *p, const char *reason)
{
    p->result.reason = reason;
    longjmp(p->escape, 1);
}

void blame_expression(Printer *p, const Node *node)
{
    while (node && node->spelling->parent->class == NODE_EXPR)
        node = node->spelling->parent;
    if (node)
        VEC_PUSH(p->arena, p->result.culprits, node);
}

static void list_variables(Printer *p)
{
    const Function *function = p->function;
    p->variables = ARENA_ARRAY(p->arena, Variable, function->values.count);
    for (Value value = 1; value < function->values.count; value++) {
        const ValueInfo *info = value_info(function, value);
        Variable *variable = &p->variables[value];
        variable->type = info->type;
        if (info->kind == VALUE_VARIABLE) {
            variable->decl = (const Decl *)info->origin->node;
            variable->name = is_floating(variable) ? NULL : info->text;
            g_hash_table_insert(p->of_local, (void *)variable->decl, variable);
        }
    }
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, instr, block->instrs) {
            p->variables[instr->dest].writes++;
            for (int i = 0; i < instr->arg_count; i++)
                p->variables[instr->args[i]].reads++;
        }
}

Printed print_as_c(Arena *arena, const Function *function, const Function *lowered,
                   const Spelled *spelled, const PrintOptions *options)
{
    Printer *p = ARENA_NEW(arena, Printer);
    *p = (Printer){.arena = arena,
                   .function = function_copy(arena, function),
                   .spelled = spelled,
                   .options = options,
                   .of_local = arena_hash_table(arena, NULL, NULL)};
    if (setjmp(p->escape))
        return p->result;
    split_webs(p->function);
    list_variables(p);
    find_structure(p, find_segments(p));
    tidy_statements(p);
    restore_scopes(p, &p->body, &spelled->definition->body->node);
    weigh_variables(p);
    choose_registers(p);
    declare_variables(p);
    silence_unread_variables(p, lowered);
    name_variables(p);
    write_function(p);
    return p->result;
}
