/*
 * Declares `register` the variables of innermost loops. gcc honours the word at -O0, where every
 * other variable lives in a stack slot; optimizing compilers and tcc ignore it.
 */
#include "emit/printer.h"

static bool can_be_register(const Variable *variable)
{
    return is_floating(variable) ? type_is_scalar(variable->type)
                                 : variable->decl->node.spelling->may_be_register;
}

void choose_registers(Printer *p)
{
    if (p->options->consumer == FOR_OPTIMIZING)
        return;
    for (Value value = 1; value < p->function->values.count; value++) {
        Variable *variable = &p->variables[value];
        variable->is_register = variable->is_in_inner_loop && can_be_register(variable);
        p->result.registers += variable->is_register &&
                               (!variable->decl || variable->decl->node.spelling->may_be_register);
    }
}
