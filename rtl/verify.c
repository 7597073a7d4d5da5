/*
 * Checks the shape of a function, then each instruction against the signature of its operation.
 * Types are compared by what they are in this build, except in a move.
 */
#include "rtl/verify.h"

#include "rtl/text.h"

#include <string.h>

/* One instruction, whose values are known to exist. */
typedef struct {
    const Function *function;
    const Instr *instr;
    const Type *result; /* void if there is none */
} Subject;

static const Type *arg_type(const Subject *s, int index)
{
    return value_type(s->function, s->instr->args[index]);
}

static bool arg_is_constant(const Subject *s, int index)
{
    return !value_is_register(s->function, s->instr->args[index]);
}

static bool alike(const Type *a, const Type *b)
{
    return a->canonical == b->canonical;
}

static bool is_pointer(const Type *type)
{
    return type->kind == TYPE_POINTER;
}

/*
 * A shape is a letter for the result, then one for each argument: a(rithmetic), i(nteger),
 * k (integer constant), p(ointer), s(calar), v (any value), or - for no result. A capital is a
 * result that may be left out. NULL means that the arguments vary.
 */
static const char *shape_of(Op op)
{
    static const char *const by_signature[SIG_TRAP + 1] = {
        [SIG_MOVE] = "vv",     [SIG_CONVERT] = "vv",     [SIG_UNARY] = "aa",
        [SIG_TEST] = "is",     [SIG_BINARY] = "aaa",     [SIG_SHIFT] = "iii",
        [SIG_COMPARE] = "iss", [SIG_PTR_OFFSET] = "ppi", [SIG_PTR_DIFF] = "ipp",
        [SIG_JUMP] = "-",      [SIG_BRANCH] = "-s",      [SIG_JUMP_TO] = "-p",
        [SIG_TRAP] = "-"};
    static const char *const by_op[OP_COUNT] = {
        [OP_MEMCOPY] = "-ppk",     [OP_MEMZERO] = "-pk",
        [OP_ALLOCA] = "Pik",       [OP_STACK_SAVE] = "p",
        [OP_STACK_RESTORE] = "-p", [OP_VA_START] = "-p",
        [OP_VA_ARG] = "Vp",        [OP_FRAME_ADDRESS] = "p",
        [OP_RETURN_ADDRESS] = "p", [OP_FENCE] = "-",
        [OP_ATOMIC_LOAD] = "Ip",   [OP_ATOMIC_STORE] = "-pi",
        [OP_ATOMIC_CAS] = "Ipii",  [OP_ASM] = "-",
        [OP_SELECT] = "ssss"};
    return by_op[op] ? by_op[op] : by_signature[OPS[op].signature];
}

static bool fits_letter(const Type *type, char letter)
{
    switch (g_ascii_tolower(letter)) {
    case 'a':
        return type_is_arithmetic(type);
    case 'i':
    case 'k':
        return type_is_integer(type);
    case 'p':
        return is_pointer(type);
    case 's':
        return type_is_scalar(type);
    default:
        return letter != '-';
    }
}

static const char *check_shape(const Subject *s, const char *shape)
{
    if (s->instr->arg_count != (int)strlen(shape) - 1)
        return "wrong number of arguments";
    if (s->instr->dest ? !fits_letter(s->result, shape[0]) : g_ascii_islower(shape[0]))
        return "wrong kind of result";
    for (int i = 0; i < s->instr->arg_count; i++) {
        if (!fits_letter(arg_type(s, i), shape[i + 1]) ||
            (instr_is(s->instr, OP_INTEGER) && !type_is_integer(arg_type(s, i))))
            return "wrong kind of argument";
        if (shape[i + 1] == 'k' && !arg_is_constant(s, i))
            return "an argument must be constant";
    }
    return NULL;
}

static const char *check_access(const Subject *s)
{
    const Instr *instr = s->instr;
    const Path *path = instr->path;
    bool stores = instr->op == OP_STORE;
    if (!path || instr->arg_count != 1 + path->index_count + stores)
        return "the arguments do not match the path";
    if (!is_pointer(arg_type(s, 0)))
        return "the base is not a pointer";
    for (int i = 1; i <= path->index_count; i++)
        if (!type_is_integer(arg_type(s, i)))
            return "an index is not an integer";
    for (int i = 0; i < path->step_count; i++) {
        const Field *member = path->steps[i].member;
        if (!member == !path->steps[i].element)
            return "a step must be either a member or an element";
        if (member && member->is_bit_field && (i + 1 < path->step_count || instr->op == OP_ADDRESS))
            return "a bit-field has no address";
    }
    if (stores != !instr->dest || (instr->op == OP_ADDRESS && !is_pointer(s->result)))
        return "wrong kind of result";

    const Type *accessed = stores ? arg_type(s, instr->arg_count - 1) : s->result;
    const Field *last = path->step_count ? path->steps[path->step_count - 1].member : NULL;
    if (instr->op == OP_ADDRESS || !last || path->offset)
        return NULL;
    if (last->is_bit_field)
        return type_is_integer(accessed) ? NULL : "a bit-field holds an integer";
    if (type_is_scalar(last->type) && !alike(accessed, last->type))
        return "the member has another type";
    return NULL;
}

static bool comparable(const Type *a, const Type *b)
{
    return alike(a, b) || (is_pointer(a) && is_pointer(b));
}

static bool returns_as(const Subject *s, const Type *value, const Type *declared)
{
    return comparable(value, declared) ||
           (s->function->is_legal && type_size(value) == type_size(declared));
}

/* C text leaves it to the next compiler to convert complex numbers and vectors, or make a union. */
static bool converts(const Subject *s, const Type *to, const Type *from)
{
    if ((type_is_scalar(to) && type_is_scalar(from)) || alike(to, from))
        return true;
    bool is_extended = to->kind == TYPE_COMPLEX || from->kind == TYPE_COMPLEX ||
                       to->kind == TYPE_OPAQUE || from->kind == TYPE_OPAQUE;
    return !s->function->is_legal &&
           (is_extended || (to->kind == TYPE_RECORD && to->record->is_union));
}

/* The arguments' types are free, for the same reason. */
static const char *check_call(const Subject *s)
{
    const Type *signature = s->instr->signature;
    int count = s->instr->arg_count - 1;
    if (count < 0 || !is_pointer(arg_type(s, 0)))
        return "the callee is not a pointer";
    if (!signature || signature->kind != TYPE_FUNCTION)
        return "a call needs a function type";
    if (s->instr->dest && !returns_as(s, s->result, signature->base))
        return "the function returns another type";
    if (!signature->has_prototype)
        return NULL;
    if (count < signature->param_count ||
        (count > signature->param_count && !signature->is_variadic))
        return "wrong number of arguments";
    return NULL;
}

static const char *check_switch(const Subject *s)
{
    if (s->instr->dest || s->instr->arg_count % 2 == 0)
        return "a switch takes a selector and pairs of bounds";
    for (int i = 0; i < s->instr->arg_count; i++)
        if (!type_is_integer(arg_type(s, i)) || (i > 0 && !arg_is_constant(s, i)))
            return "a switch takes an integer and integer constants";
    return NULL;
}

static const char *check_return(const Subject *s)
{
    const Type *type = s->function->symbol->type;
    if (s->instr->dest || s->instr->arg_count > 1)
        return "wrong number of arguments";
    if (s->instr->arg_count && type->kind == TYPE_FUNCTION &&
        !returns_as(s, arg_type(s, 0), type->base))
        return "the function returns another type";
    return NULL;
}

static const char *require(bool condition, const char *fault)
{
    return condition ? NULL : fault;
}

static const char *check_types(const Subject *s)
{
    static const char differ[] = "the types differ";
    switch (OPS[s->instr->op].signature) {
    case SIG_MOVE:
        return require(s->result == arg_type(s, 0), differ);
    case SIG_CONVERT:
        return require(converts(s, s->result, arg_type(s, 0)), "there is no such conversion");
    case SIG_UNARY:
    case SIG_SHIFT:
        return require(alike(s->result, arg_type(s, 0)), differ);
    case SIG_BINARY:
        return require(alike(s->result, arg_type(s, 0)) && alike(s->result, arg_type(s, 1)),
                       differ);
    case SIG_COMPARE:
        if (!comparable(arg_type(s, 0), arg_type(s, 1)))
            return differ;
        G_GNUC_FALLTHROUGH;
    case SIG_TEST:
        return require(s->result->kind == TYPE_INT, "the result is not an int");
    case SIG_ADDRESS:
    case SIG_LOAD:
    case SIG_STORE:
        return check_access(s);
    case SIG_CALL:
        return check_call(s);
    case SIG_SWITCH:
        return check_switch(s);
    case SIG_RETURN:
        return check_return(s);
    default:
        return require(s->instr->op != OP_SELECT || (comparable(s->result, arg_type(s, 1)) &&
                                                     comparable(s->result, arg_type(s, 2))),
                       differ);
    }
}

static const char *check_instr(const Function *function, const Instr *instr)
{
    if (instr->dest && !value_is_register(function, instr->dest))
        return "the destination is not a register";
    if (op_takes_path(instr->op) != (instr->path != NULL))
        return "addresses, loads and stores have a path, and nothing else has";
    if ((op_is_text(instr->op) || instr->op == OP_ASM) && !instr->text)
        return "the text is missing";
    Subject s = {function, instr, value_type(function, instr->dest)};
    const char *shape = shape_of(instr->op);
    const char *fault = shape ? check_shape(&s, shape) : NULL;
    return fault ? fault : check_types(&s);
}

static bool values_exist(const Function *function, const Instr *instr)
{
    for (int i = 0; i < instr->arg_count; i++)
        if (instr->args[i] <= NO_VALUE || instr->args[i] >= function->values.count)
            return false;
    return instr->dest >= NO_VALUE && instr->dest < function->values.count;
}

static int successors_wanted(const Block *block)
{
    switch (block_end(block)->op) {
    case OP_JUMP:
        return 1;
    case OP_BRANCH:
        return 2;
    case OP_SWITCH:
        return 1 + block_end(block)->arg_count / 2;
    case OP_JUMP_TO:
    case OP_TEXT_JUMP:
        return block->successors.count;
    default:
        return 0;
    }
}

static const char *check_block_shape(const Function *function, const Block *block)
{
    if (!block->instrs.count)
        return "it is empty";
    VEC_EACH (const Instr, instr, block->instrs) {
        if ((unsigned)instr->op >= OP_COUNT || !values_exist(function, instr))
            return "an operation or a value does not exist";
        if (instr_is(instr, OP_ENDS_BLOCK) != (instr == block_end(block)))
            return "its last instruction, and no other, must end it";
    }
    if (block->successors.count != successors_wanted(block))
        return "wrong number of successors";
    VEC_EACH (const int, successor, block->successors) {
        if (*successor <= 0 || *successor >= function->blocks.count)
            return "a successor is the entry or does not exist";
        if (block_end(block)->op == OP_JUMP_TO && !function->blocks.at[*successor].label)
            return "a computed goto leads to a block with no label";
    }
    return NULL;
}

static const char *check_value(const ValueInfo *info)
{
    if (info->type != info->type->unqualified)
        return "its type is qualified";
    if (info->kind == VALUE_NUMBER && !type_is_scalar(info->type))
        return "a number must be a scalar";
    if (info->kind == VALUE_SYMBOL && (!info->symbol || !is_pointer(info->type)))
        return "the address of a symbol must be a pointer";
    return require(info->kind != VALUE_SPELLED || info->text, "its spelling is missing");
}

static const char *fault_in(Arena *arena, const Function *function, int block, const Instr *instr,
                            const char *fault)
{
    GString *message = arena_string(arena);
    g_string_append_printf(message, "block %d, `", block);
    rtl_print_instr(message, function, instr);
    g_string_append_printf(message, "`: %s", fault);
    return message->str;
}

const char *rtl_fault_at(Arena *arena, const Function *function, int block, int index,
                         const char *fault)
{
    return fault_in(arena, function, block, &function->blocks.at[block].instrs.at[index], fault);
}

const char *rtl_verify_block(Arena *arena, const Function *function, const Block *block, int number)
{
    const char *fault = check_block_shape(function, block);
    if (fault)
        return arena_printf(arena, "block %d: %s", number, fault);
    VEC_EACH (const Instr, instr, block->instrs) {
        fault = check_instr(function, instr);
        if (fault)
            return fault_in(arena, function, number, instr, fault);
    }
    return NULL;
}

const char *rtl_verify(Arena *arena, const Function *function)
{
    for (Value value = 1; value < function->values.count; value++) {
        const char *fault = check_value(value_info(function, value));
        if (fault)
            return arena_printf(arena, "value %d: %s", value, fault);
    }
    VEC_EACH (const Value, param, function->params)
        if (*param < 0 || *param >= function->values.count || !value_is_register(function, *param))
            return "a parameter is not a register";
    if (!function->blocks.count)
        return "there is no entry block";
    const char *fault = NULL;
    for (int b = 0; b < function->blocks.count && !fault; b++)
        fault = rtl_verify_block(arena, function, &function->blocks.at[b], b);
    return fault;
}
