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
    for (Value value = 1; value < p->function->values.count; value++) {
        Variable *variable = &p->variables[value];
        bool was_register =
            variable->decl && is_floating(variable) && variable->decl->node.spelling->is_register;
        bool pays = p->options->consumer != FOR_OPTIMIZING && variable->is_in_inner_loop &&
                    can_be_register(variable);
        variable->is_register = was_register || pays;
        p->result.registers += pays && !was_register;
    }
}
