/* The System V calling convention: classification by eightbytes, calls and variadic functions. */
#include "targets/builder.h"
#include "targets/x86_64/x86_64.h"

enum { GENERAL_ARGUMENTS = 6, FLOAT_ARGUMENTS = 8 };
/* The fields of a va_list, and the area that holds the argument registers. */
enum { GENERAL_OFFSET = 0, FLOAT_OFFSET = 4, OVERFLOW_AREA = 8, SAVE_AREA = 16 };
enum { FLOAT_SAVES = 8 * GENERAL_ARGUMENTS, SAVE_SIZE = FLOAT_SAVES + 16 * FLOAT_ARGUMENTS };

static const Reg GENERAL_REGISTERS[GENERAL_ARGUMENTS] = {RDI, RSI, RDX, RCX, R8, R9};

typedef enum { NOTHING, SSE, X87, X87_UP, INTEGER, MEMORY } Class;

typedef struct {
    Class words[2];
    bool is_memory;
    int needs[CLASS_COUNT]; /* registers */
} Classes;

static void merge(Class *word, Class class)
{
    if (*word == NOTHING || *word == class)
        *word = class;
    else
        *word = MAX(*word, class) >= INTEGER ? MAX(*word, class) : MEMORY;
}

static void classify_part(const Type *type, uint64_t offset, Class words[2]);

static void classify_field(const Field *field, uint64_t offset, Class words[2])
{
    uint64_t first = offset * 8 + field->bit_offset;
    if (!field->is_bit_field)
        classify_part(field->type->canonical, first / 8, words);
    for (uint64_t word = first / 64;
         field->is_bit_field && field->bit_width && word * 64 < first + field->bit_width; word++)
        merge(&words[word], INTEGER);
}

static void classify_part(const Type *type, uint64_t offset, Class words[2])
{
    uint64_t size = type_size(type);
    if (size == 0)
        return;
    if (type->kind == TYPE_RECORD) {
        for (int i = 0; i < type->record->field_count; i++)
            classify_field(&type->record->fields[i], offset, words);
    } else if (type->kind == TYPE_ARRAY || type->kind == TYPE_COMPLEX) {
        for (uint64_t at = 0; at < size; at += type_size(type->base))
            classify_part(type->base, offset + at, words);
    } else if (offset % size) {
        merge(&words[0], MEMORY);
    } else {
        Class class = type->kind == TYPE_LDOUBLE ? X87 : type_is_floating(type) ? SSE : INTEGER;
        merge(&words[offset / 8], class);
        if (size == 16)
            merge(&words[1], class == X87 ? X87_UP : class);
    }
}

/* A long double counts as memory here, and only a result looks further. */
static Classes classify(const Type *type)
{
    Classes classes = {.is_memory = type_size(type) > 16};
    if (!classes.is_memory)
        classify_part(type->canonical, 0, classes.words);
    for (int i = 0; i < 2; i++) {
        Class word = classes.words[i];
        classes.is_memory |= word == MEMORY || word == X87 || word == X87_UP;
        classes.needs[CLASS_GENERAL] += word == INTEGER;
        classes.needs[CLASS_FLOAT] += word == SSE;
    }
    return classes;
}

static void take_registers(const Type *type, const Classes *classes, const Reg *general,
                           int used[CLASS_COUNT], Passing *passing)
{
    for (int64_t i = 0; i < 2; i++) {
        if (classes->words[i] == NOTHING)
            continue;
        Reg reg =
            classes->words[i] == SSE ? XMM0 + used[CLASS_FLOAT]++ : general[used[CLASS_GENERAL]++];
        passing->pieces[passing->count++] =
            (Piece){.reg = reg, .offset = 8 * i, .size = MIN(8, (int64_t)type_size(type) - 8 * i)};
    }
}

void x86_pass_result(CallState *state, const Type *type, Passing *passing)
{
    Classes classes = classify(type);
    bool is_x87_pair = type->kind == TYPE_COMPLEX && type->base->kind == TYPE_LDOUBLE;
    if (is_x87_pair || (classes.words[0] == X87 && classes.words[1] == X87_UP)) {
        passing->pieces[0] = (Piece){.reg = ST0, .size = 16};
        passing->pieces[1] = (Piece){.reg = ST1, .offset = 16, .size = 16};
        passing->count = 1 + is_x87_pair;
    } else if (classes.is_memory) {
        *passing = (Passing){{{.reg = RDI, .size = 8}}, .count = 1, .is_indirect = true};
        state->registers[CLASS_GENERAL]++;
    } else {
        take_registers(type, &classes, (const Reg[]){RAX, RDX}, (int[CLASS_COUNT]){0}, passing);
    }
}

void x86_pass_argument(CallState *state, const Type *type, bool is_named, Passing *passing)
{
    (void)is_named;
    Classes classes = classify(type);
    if (!classes.is_memory &&
        state->registers[CLASS_GENERAL] + classes.needs[CLASS_GENERAL] <= GENERAL_ARGUMENTS &&
        state->registers[CLASS_FLOAT] + classes.needs[CLASS_FLOAT] <= FLOAT_ARGUMENTS) {
        take_registers(type, &classes, GENERAL_REGISTERS, state->registers, passing);
        return;
    }
    int64_t size = (int64_t)type_size(type);
    int64_t offset = align_up(state->stack_size, MAX(8, (int64_t)type_align(type)));
    passing->pieces[passing->count++] = (Piece){NO_REG, 0, size, offset};
    state->stack_size = offset + align_up(size, 8);
}

MachineInstr *x86_call(Emitter *out, Operand callee, const CallState *state, bool is_variadic)
{
    if (is_variadic)
        x86_constant(out, RAX, state->registers[CLASS_FLOAT], 4);
    if (callee.symbol)
        callee.modifier = !symbol_binds_locally(out->function->options, callee.symbol);
    MachineInstr *call = X86(out, CALL, 8, callee);
    call->reads = is_variadic ? REG_BIT(RAX) : 0;
    return call;
}

/* Every x86-64 has SSE, so the vector registers are saved whatever %al says. */
void x86_save_variadic(Selector *selector)
{
    int slot = selector->variadic_slot = machine_new_slot(selector->out.function, SAVE_SIZE, 16);
    for (int i = selector->incoming.registers[CLASS_GENERAL]; i < GENERAL_ARGUMENTS; i++)
        x86_store(&selector->out, operand_slot(slot, 8 * i), GENERAL_REGISTERS[i], 8);
    for (int i = selector->incoming.registers[CLASS_FLOAT]; i < FLOAT_ARGUMENTS; i++)
        x86_store(&selector->out, operand_slot(slot, FLOAT_SAVES + 16 * i), XMM0 + i, 16);
}

void x86_start_variadic(Selector *selector, Value list)
{
    const CallState *named = &selector->incoming;
    Reg base = select_reg(selector, list);
    X86(&selector->out, STORE, 4, operand_memory(base, GENERAL_OFFSET),
        operand_number(8 * named->registers[CLASS_GENERAL]));
    X86(&selector->out, STORE, 4, operand_memory(base, FLOAT_OFFSET),
        operand_number(FLOAT_SAVES + 16 * named->registers[CLASS_FLOAT]));
    select_store_address(selector, operand_memory(base, OVERFLOW_AREA),
                         operand_slot(SLOT_INCOMING, named->stack_size));
    select_store_address(selector, operand_memory(base, SAVE_AREA),
                         operand_slot(selector->variadic_slot, 0));
}

static Value next_on_stack(Builder *builder, Value list, const Type *type)
{
    return builder_va_arg_in_slots(builder, build_offset(builder, list, OVERFLOW_AREA), type,
                                   UINT64_MAX, UINT64_MAX);
}

/* The address of the next saved register of a class. */
static Value next_saved(Builder *builder, Value list, Class class)
{
    int field = class == SSE ? FLOAT_OFFSET : GENERAL_OFFSET;
    Value offset = build_load(builder, builder->uint32, list, field);
    build_store(builder, list, field,
                build_with_number(builder, OP_ADD, offset, class == SSE ? 16 : 8));
    Value area = build_load(builder, builder->pointer, list, SAVE_AREA);
    return build_binary(builder, OP_PTR_ADD, area, build_convert(builder, builder->int64, offset));
}

static Value next_in_registers(Builder *builder, Value list, const Type *type,
                               const Classes *classes)
{
    if (type_size(type) <= 8)
        return next_saved(builder, list, classes->words[0]);
    Value joined = build_local(builder, 16, 16);
    for (int i = 0; i < 2; i++)
        if (classes->words[i] != NOTHING) {
            Value saved = next_saved(builder, list, classes->words[i]);
            build_store(builder, joined, 8 * i, build_load(builder, builder->int64, saved, 0));
        }
    return joined;
}

static Value has_room(Builder *builder, Value list, int field, int last_offset)
{
    return build_with_number(builder, OP_LE, build_load(builder, builder->uint32, list, field),
                             last_offset);
}

Value x86_next_variadic(Builder *builder, Value list, const Type *type)
{
    Classes classes = classify(type);
    int general = classes.needs[CLASS_GENERAL], floating = classes.needs[CLASS_FLOAT];
    if (classes.is_memory)
        return next_on_stack(builder, list, type);
    if (general + floating == 0)
        return build_local(builder, MAX(type_size(type), 1), 16);
    Value fits = general ? has_room(builder, list, GENERAL_OFFSET, FLOAT_SAVES - 8 * general) : 0;
    if (floating) {
        Value floats_fit = has_room(builder, list, FLOAT_OFFSET, SAVE_SIZE - 16 * floating);
        fits = fits ? build_binary(builder, OP_AND, fits, floats_fit) : floats_fit;
    }
    Value place = value_temporary(builder->function, builder->pointer);
    Choice choice = build_if(builder, fits);
    build_move(builder, place, next_in_registers(builder, list, type, &classes));
    build_else(builder, choice);
    build_move(builder, place, next_on_stack(builder, list, type));
    build_end_if(builder, choice);
    return place;
}
