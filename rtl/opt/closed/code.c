/* New instructions gather in a block of their own, and then go into one of the function's. */
#include "rtl/opt/closed/code.h"

void code_add(Code *code, Instr instr)
{
    VEC_PUSH(code->function->arena, code->block.instrs, instr);
}

void code_set(Code *code, Value dest, Op op, Value a, Value b)
{
    code_add(code, instr_make(code->function, op, dest, (Value[]){a, b}, b ? 2 : 1, code->origin));
}

void code_copy(Code *code, Value dest, Value source)
{
    bool is_same = value_type(code->function, dest) == value_type(code->function, source);
    code_set(code, dest, is_same ? OP_MOVE : OP_CONVERT, source, NO_VALUE);
}

Value code_compute(Code *code, Op op, Value a, Value b)
{
    Function *function = code->function;
    bool compares = OPS[op].signature == SIG_COMPARE;
    Value dest = value_temporary(function, compares ? function_type_of(function, TYPE_INT)
                                                    : value_type(function, a));
    code_set(code, dest, op, a, b);
    return dest;
}

Value code_with_number(Code *code, Op op, Value a, int64_t number)
{
    Function *function = code->function;
    bool shifts = OPS[op].signature == SIG_SHIFT;
    if (op == OP_MUL ? number == 1 : number == 0 && (shifts || op == OP_ADD || op == OP_PTR_ADD))
        return a;
    const Type *type = value_type(function, a);
    if (shifts || op == OP_PTR_ADD)
        type = function_type_of(function, shifts ? TYPE_INT : TYPE_LONG);
    return code_compute(code, op, a, value_integer(function, type, number));
}

Value code_convert(Code *code, const Type *type, Value value)
{
    int64_t number;
    if (value_type(code->function, value) == type)
        return value;
    if (type_is_word(type) && value_as_integer(code->function, value, &number))
        return value_integer(code->function, type, number);
    Value dest = value_temporary(code->function, type);
    code_copy(code, dest, value);
    return dest;
}

void code_replace_block(Code *code, Block *block)
{
    block->instrs = code->block.instrs;
    code->block = (Block){0};
}

void code_insert(Code *code, Block *block, int before)
{
    int added = code->block.instrs.count;
    VEC_EACH (const Instr, instr, code->block.instrs)
        VEC_PUSH(code->function->arena, block->instrs, *instr);
    for (int i = block->instrs.count - 1; i >= before; i--)
        block->instrs.at[i] =
            i >= before + added ? block->instrs.at[i - added] : code->block.instrs.at[i - before];
    code->block = (Block){0};
}

void block_end_in_jump(Function *function, Block *block, int target)
{
    Instr *end = &VEC_LAST(block->instrs);
    *end = (Instr){.op = OP_JUMP, .flags = end->flags & INSTR_UNLIKELY, .origin = end->origin};
    block->successors.count = 0;
    VEC_PUSH(function->arena, block->successors, target);
}

const Type *function_type_of(const Function *function, TypeKind kind)
{
    return type_basic(function->module->types, kind);
}

Value value_number(Function *function, const Type *type, Bits bits)
{
    return value_add(function, (ValueInfo){.kind = VALUE_NUMBER, .type = type, .bits = bits});
}

const Path *legal_path(Function *function, int64_t scale, int64_t offset, const Symbol *object)
{
    Module *module = function->module;
    Step step = {.element =
                     type_array(module->types, function_type_of(function, TYPE_CHAR), scale)};
    return path_intern(module, &step, scale ? 1 : 0, offset, object);
}

Value accessed_value(const Instr *access)
{
    return access->op == OP_STORE ? access->args[access->arg_count - 1] : access->dest;
}

static bool fits_register(const Type *type)
{
    return type_is_scalar(type) && type_size(type) <= 8;
}

bool instr_can_be_speculated(const Function *function, const Instr *instr)
{
    const Type *type = value_type(function, instr->dest);
    if (instr_has_effect(instr) || instr_is(instr, OP_READS) || !fits_register(type) ||
        (instr_is(instr, OP_MAY_TRAP) && !type_is_floating(type)))
        return false;
    for (int i = 0; i < instr->arg_count; i++)
        if (!fits_register(value_type(function, instr->args[i])))
            return false;
    return true;
}

Op comparison_mirrored(Op op)
{
    static const Op mirror[] = {[OP_EQ] = OP_EQ, [OP_NE] = OP_NE, [OP_LT] = OP_GT,
                                [OP_LE] = OP_GE, [OP_GT] = OP_LT, [OP_GE] = OP_LE};
    return mirror[op];
}

Op comparison_negated(Op op)
{
    static const Op negation[] = {[OP_EQ] = OP_NE, [OP_NE] = OP_EQ, [OP_LT] = OP_GE,
                                  [OP_LE] = OP_GT, [OP_GT] = OP_LE, [OP_GE] = OP_LT};
    return negation[op];
}
