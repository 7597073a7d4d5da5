/* The few functions of libc that are better done in line: small block moves, fabs and sqrt. */
#include "targets/legalize/legalizer.h"

#include <string.h>

void legalize_block_operation(Legalizer *legalizer, Op op, Value to, Value from, int64_t size)
{
    Builder *builder = &legalizer->builder;
    const Type *word = type_integer_of_size(builder->function->module->types, size, false);
    Value length = value_integer(builder->function, builder->uint64, size);
    if (word && size <= 8)
        build_store(builder, to, 0,
                    from ? build_load(builder, word, from, 0) : legal_zero(legalizer, word));
    else if (size && from)
        build_instr(builder, op, NO_VALUE, (Value[]){to, from, length}, 3);
    else if (size)
        build_instr(builder, op, NO_VALUE, (Value[]){to, length}, 2);
}

static bool expand_block_call(Legalizer *legalizer, const Instr *call, const char *name)
{
    const Value *args = call->args + 1;
    int64_t size, filler;
    if (call->arg_count != 4 || old_type(legalizer, args[0])->kind != TYPE_POINTER ||
        !value_as_integer(legalizer->portable, args[2], &size) || size < 0 ||
        (call->dest && old_type(legalizer, call->dest)->kind != TYPE_POINTER))
        return false;
    bool copies = !strcmp(name, "memcpy") && old_type(legalizer, args[1])->kind == TYPE_POINTER;
    bool clears = !strcmp(name, "memset") &&
                  value_as_integer(legalizer->portable, args[1], &filler) && filler == 0;
    if (!copies && !clears)
        return false;
    Value to = legal_value(legalizer, args[0]);
    legalize_block_operation(legalizer, copies ? OP_MEMCOPY : OP_MEMZERO, to,
                             copies ? legal_value(legalizer, args[1]) : NO_VALUE, size);
    legal_assign(legalizer, call->dest, to);
    return true;
}

/* A negative argument still goes to the library, which sets errno. */
static Value expand_square_root(Legalizer *legalizer, const char *name, Value value)
{
    Builder *builder = &legalizer->builder;
    const Type *type = new_type(legalizer, value);
    Value root = value_temporary(builder->function, type);
    Choice choice =
        build_if(builder, build_binary(builder, OP_LT, value, legal_zero(legalizer, type)));
    build_library_call(builder, name, root, &value, 1);
    VEC_LAST(builder->function->blocks.at[builder->block].instrs).flags |= INSTR_UNLIKELY;
    build_else(builder, choice);
    build_instr(builder, OP_SQRT, root, &value, 1);
    build_end_if(builder, choice);
    return root;
}

static bool expand_math_call(Legalizer *legalizer, const Instr *call, const char *name)
{
    if (call->arg_count != 2 || !call->dest)
        return false;
    const Type *type = old_type(legalizer, call->dest)->canonical;
    if (type != old_type(legalizer, call->args[1])->canonical ||
        (type->kind != TYPE_FLOAT && type->kind != TYPE_DOUBLE))
        return false;
    bool is_float = type->kind == TYPE_FLOAT;
    Value value = legal_value(legalizer, call->args[1]);
    if (!strcmp(name, is_float ? "fabsf" : "fabs"))
        value = build_unary(&legalizer->builder, OP_FABS, type, value);
    else if (!strcmp(name, is_float ? "sqrtf" : "sqrt") &&
             legalizer->builder.target->is_native(OP_SQRT, type, type))
        value = expand_square_root(legalizer, name, value);
    else
        return false;
    legal_assign(legalizer, call->dest, value);
    return true;
}

bool legalize_library_call(Legalizer *legalizer, const Instr *call)
{
    const Symbol *callee = value_info(legalizer->portable, call->args[0])->symbol;
    if (!callee || callee->is_defined || !callee->link_name)
        return false;
    return expand_block_call(legalizer, call, callee->link_name) ||
           expand_math_call(legalizer, call, callee->link_name);
}
