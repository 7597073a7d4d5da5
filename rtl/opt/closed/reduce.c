/*
 * Strength reduction of addresses in innermost loops. An address is written as a polynomial in the
 * values that registers have at the start of an iteration. If those are invariants, or counters
 * with invariant steps, the access takes an invariant base and the counter as its index where the
 * target allows that, and otherwise a new pointer that steps along. Near accesses share either.
 */
#include "rtl/opt/closed/bodies.h"
#include "rtl/opt/closed/code.h"
#include "rtl/opt/closed/draft.h"

#include <stdlib.h>

enum { MOST_ADDENDS = 6, MOST_POINTERS = 16, MOST_NEIGHBOURS = 256 };

/* factor * first * second; `second` is the lesser, and may be NO_VALUE. */
typedef struct {
    Value first, second;
    uint64_t factor;
} Addend;

/* Modulo 2 to the 64. The addends are in order. */
typedef struct {
    Addend addends[MOST_ADDENDS];
    int count;
    uint64_t constant;
    bool is_unknown;
} Form;

static const Form UNKNOWN = {.is_unknown = true};

typedef struct {
    Instr *instr;
    int time;
    Form address;
} Access;

/* What a write in the loop gives. */
typedef struct {
    Form form;
    int time;
} Write;

typedef struct {
    Value holder;
    Form form;
} Pointer;

typedef struct {
    const MachineTraits *machine;
    Function *function;
    Bodies *bodies;
    int latch, now;
    VEC(Access) accesses;
    VEC(Pointer) pointers;
    Code setup, steps; /* for the preheader and the latch */
} Reducer;

/* Polynomials */

static void add_addend(Form *form, Value a, Value b, uint64_t factor)
{
    Addend added = {MAX(a, b), MIN(a, b), factor};
    Addend *at = form->addends, *end = at + form->count;
    while (at != end &&
           (at->first < added.first || (at->first == added.first && at->second < added.second)))
        at++;
    if (at != end && at->first == added.first && at->second == added.second) {
        at->factor += factor;
        if (at->factor)
            return;
        for (form->count--; at + 1 != end; at++)
            at[0] = at[1];
    } else if (factor && form->count == MOST_ADDENDS) {
        form->is_unknown = true;
    } else if (factor) {
        for (form->count++; end != at; end--)
            end[0] = end[-1];
        *at = added;
    }
}

/* form += other * times * factor, where `times` may be NO_VALUE. */
static void add_product(Form *form, const Form *other, Value times, uint64_t factor)
{
    form->is_unknown |= other->is_unknown;
    for (const Addend *addend = other->addends; addend != other->addends + other->count; addend++) {
        form->is_unknown |= times && addend->second;
        add_addend(form, addend->first, times ? times : addend->second, addend->factor * factor);
    }
    if (times)
        add_addend(form, times, NO_VALUE, other->constant * factor);
    else
        form->constant += other->constant * factor;
}

static Form product_of(const Form *a, const Form *b)
{
    Form product = {.is_unknown = b->is_unknown};
    if (!a->count && b->count)
        return product_of(b, a);
    add_product(&product, a, NO_VALUE, b->constant);
    for (const Addend *addend = b->addends; addend != b->addends + b->count; addend++) {
        product.is_unknown |= addend->second != NO_VALUE;
        add_product(&product, a, addend->first, addend->factor);
    }
    return product;
}

static bool differ_by_constant(const Form *a, const Form *b)
{
    Form difference = *a;
    add_product(&difference, b, NO_VALUE, UINT64_MAX);
    return !difference.is_unknown && !difference.count;
}

/* The forms of values */

static bool varies(Reducer *r, Value value)
{
    return value && bodies_usage(r->bodies, value)->writes;
}

static Form form_of(Reducer *r, Value value, int block)
{
    ValueInfo info = *value_info(r->function, value);
    if (!type_is_word(info.type) || type_size(info.type) != 8)
        return UNKNOWN;
    if (info.kind == VALUE_NUMBER)
        return (Form){.constant = info.bits.low};
    Usage usage = *bodies_usage(r->bodies, value);
    if (usage.writes > 1 || usage.block != NO_BLOCK) {
        const Write *write = bodies_reaching_note(r->bodies, value, block);
        return write ? write->form : UNKNOWN;
    }
    if (info.kind == VALUE_SYMBOL)
        value = value_symbol(r->function, info.type, info.symbol, 0);
    return (Form){{{value, NO_VALUE, 1}}, 1, (uint64_t)info.offset, false};
}

static Form address_of(Reducer *r, const Instr *instr, int block)
{
    Form address = form_of(r, instr->args[0], block);
    if (instr->path->index_count) {
        Form index = form_of(r, instr->args[1], block);
        add_product(&address, &index, NO_VALUE, type_size(instr->path->steps[0].element));
    }
    address.constant += (uint64_t)instr->path->offset;
    return address;
}

static bool is_pointer(const Reducer *r, Value value)
{
    return value_type(r->function, value)->kind == TYPE_POINTER;
}

/* Pointers and integers are kept apart, so that an address keeps the base that it came from. */
static Form result_of(Reducer *r, const Instr *instr, int block)
{
    Op op = instr->op;
    if (op == OP_ADDRESS)
        return address_of(r, instr, block);
    if (OPS[op].signature > SIG_PTR_OFFSET || !type_is_word(value_type(r->function, instr->dest)) ||
        type_size(value_type(r->function, instr->dest)) != 8 ||
        is_pointer(r, instr->dest) != is_pointer(r, instr->args[0]))
        return UNKNOWN;
    Form a = form_of(r, instr->args[0], block);
    if (instr->arg_count == 1 && op != OP_NEG)
        return op == OP_MOVE || op == OP_CONVERT ? a : UNKNOWN;
    int64_t count;
    if (op == OP_NEG)
        return product_of(&a, &(Form){.constant = UINT64_MAX});
    if (op == OP_SHL && value_as_integer(r->function, instr->args[1], &count) &&
        (uint64_t)count < 64)
        return product_of(&a, &(Form){.constant = UINT64_C(1) << count});
    Form b = form_of(r, instr->args[1], block);
    if (op == OP_MUL)
        return product_of(&a, &b);
    add_product(&a, &b, NO_VALUE, op == OP_SUB ? UINT64_MAX : 1);
    return op == OP_ADD || op == OP_SUB || op == OP_PTR_ADD ? a : UNKNOWN;
}

static void walk_block(Reducer *r, int b)
{
    Arena *arena = r->function->arena;
    VEC_EACH (Instr, instr, r->function->blocks.at[b].instrs) {
        r->now++;
        const Type *type = value_type(r->function, accessed_value(instr));
        if ((instr->op == OP_LOAD || instr->op == OP_STORE) && type_is_scalar(type) &&
            type_size(type) <= 8)
            VEC_PUSH(arena, r->accesses, (Access){instr, r->now, address_of(r, instr, b)});
        if (!instr->dest)
            continue;
        Write write = {result_of(r, instr, b), r->now};
        bodies_note(r->bodies, instr->dest, b,
                    write.form.is_unknown ? NULL : arena_copy(arena, &write, sizeof write));
    }
}

/* Counters. These are asked once the walk is over. */

/* What each iteration adds to a register; unknown unless that is invariant. */
static Form step_of(Reducer *r, Value value)
{
    if (bodies_usage(r->bodies, value)->writes != 1)
        return UNKNOWN;
    Form step = form_of(r, value, r->latch);
    add_addend(&step, value, NO_VALUE, UINT64_MAX);
    for (int i = 0; i < step.count; i++)
        step.is_unknown |= varies(r, step.addends[i].first) || varies(r, step.addends[i].second);
    return step;
}

static Form stride_of(Reducer *r, const Form *address)
{
    Form stride = {.is_unknown = address->is_unknown};
    for (int i = 0; i < address->count; i++) {
        Addend addend = address->addends[i];
        bool is_first = varies(r, addend.first), is_second = varies(r, addend.second);
        if (!is_first && !is_second)
            continue;
        Form step =
            is_first && is_second ? UNKNOWN : step_of(r, is_first ? addend.first : addend.second);
        add_product(&stride, &step, is_first ? addend.second : addend.first, addend.factor);
    }
    return stride;
}

static bool is_at_hand(Reducer *r, Value value)
{
    return !varies(r, value) || !step_of(r, value).is_unknown;
}

static int pointer_count(const Reducer *r, const Form *form)
{
    int count = 0;
    for (int i = 0; i < form->count; i++)
        count += is_pointer(r, form->addends[i].first);
    return count;
}

/* New code */

/* The sum of the integer addends. Those that vary come last, so that the rest can be hoisted. */
static Value compute_integer(Reducer *r, const Form *form)
{
    Code *code = &r->setup;
    const Type *type = function_type_of(r->function, TYPE_LONG);
    Value sum = NO_VALUE;
    for (int varying = 0; varying < 2; varying++)
        for (const Addend *addend = form->addends; addend != form->addends + form->count;
             addend++) {
            if (is_pointer(r, addend->first) ||
                varying != (varies(r, addend->first) || varies(r, addend->second)))
                continue;
            Value term = code_convert(code, type, addend->first);
            if (addend->second)
                term = code_compute(code, OP_MUL, term, code_convert(code, type, addend->second));
            term = code_with_number(code, OP_MUL, term, (int64_t)addend->factor);
            sum = sum ? code_compute(code, OP_ADD, sum, term) : term;
        }
    return sum ? code_with_number(code, OP_ADD, sum, (int64_t)form->constant)
               : value_integer(r->function, type, (int64_t)form->constant);
}

/* The move makes it a claim of the loop's invariant. */
static Value hold(Reducer *r, Value value)
{
    Value holder = value_temporary(r->function, value_type(r->function, value));
    code_copy(&r->setup, holder, value);
    return holder;
}

static Value new_pointer(Reducer *r, const Form *form)
{
    const Addend *base = form->addends;
    while (!is_pointer(r, base->first))
        base++;
    Value pointer =
        hold(r, code_compute(&r->setup, OP_PTR_ADD, base->first, compute_integer(r, form)));
    Form stride = stride_of(r, form);
    if (stride.count || stride.constant) {
        Value step = compute_integer(r, &stride);
        code_set(&r->steps, pointer, OP_PTR_ADD, pointer, stride.count ? hold(r, step) : step);
    }
    VEC_PUSH(r->function->arena, r->pointers, (Pointer){pointer, *form});
    return pointer;
}

/* Makes the access use base + index * scale, with a pointer that is near enough or a new one. */
static bool rebase(Reducer *r, Instr *instr, const Form *base, Value index, int64_t scale)
{
    int size = (int)type_size(value_type(r->function, accessed_value(instr)));
    Value pointer = NO_VALUE;
    int64_t offset = 0;
    VEC_EACH (const Pointer, known, r->pointers) {
        int64_t distance = (int64_t)(base->constant - known->form.constant);
        if (!pointer && differ_by_constant(base, &known->form) &&
            r->machine->can_address(r->machine->context, scale, distance, size)) {
            pointer = known->holder;
            offset = distance;
        }
    }
    if (!pointer && r->pointers.count == MOST_POINTERS)
        return false;
    r->setup.origin = r->steps.origin = instr->origin;
    Value args[3] = {pointer ? pointer : new_pointer(r, base), index};
    int count = index ? 2 : 1;
    if (instr->op == OP_STORE)
        args[count++] = accessed_value(instr);
    instr->args = arena_copy(r->function->arena, args, count * sizeof(Value));
    instr->arg_count = count;
    instr->path = legal_path(r->function, scale, offset, instr->path->object);
    return true;
}

/* The one addend that varies, if it is a counter that the access could take as its index. */
static const Addend *index_of(Reducer *r, const Access *access)
{
    const Addend *found = NULL;
    for (int i = 0; i < access->address.count; i++) {
        const Addend *addend = &access->address.addends[i];
        if (!varies(r, addend->first) && !varies(r, addend->second))
            continue;
        if (found || addend->second || is_pointer(r, addend->first))
            return NULL;
        found = addend;
    }
    int size = (int)type_size(value_type(r->function, accessed_value(access->instr)));
    return found && r->machine->can_address(r->machine->context, (int64_t)found->factor, 0, size)
               ? found
               : NULL;
}

/* Whether an index would part it from a neighbour with which it could share a pointer. */
static bool needs_offsets(const Reducer *r, const Access *access, int64_t scale)
{
    const MachineTraits *machine = r->machine;
    int size = (int)type_size(value_type(r->function, accessed_value(access->instr)));
    for (int i = 0; i < MIN(r->accesses.count, MOST_NEIGHBOURS); i++) {
        const Form *other = &r->accesses.at[i].address;
        int64_t distance = (int64_t)(other->constant - access->address.constant);
        if (!machine->can_address(machine->context, scale, distance, size) &&
            (machine->can_address(machine->context, 0, distance, size) ||
             machine->can_address(machine->context, 0, (int64_t)-(uint64_t)distance, size)) &&
            differ_by_constant(other, &access->address))
            return true;
    }
    return false;
}

static bool reduce_access(Reducer *r, const Access *access)
{
    Instr *instr = access->instr;
    Form base = access->address, stride = stride_of(r, &base);
    if (stride.is_unknown || pointer_count(r, &base) != 1 || pointer_count(r, &stride))
        return false;
    const Addend *index = index_of(r, access);
    if (index && needs_offsets(r, access, (int64_t)index->factor))
        index = NULL;
    else if (is_at_hand(r, instr->args[0]) &&
             (!instr->path->index_count || is_at_hand(r, instr->args[1])))
        return false;
    if (!index)
        return rebase(r, instr, &base, NO_VALUE, 0);
    add_addend(&base, index->first, NO_VALUE, -index->factor);
    const Write *step = bodies_usage(r->bodies, index->first)->note;
    if (step->time < access->time)
        add_product(&base, &stride, NO_VALUE, UINT64_MAX);
    return !base.is_unknown && rebase(r, instr, &base, index->first, (int64_t)index->factor);
}

/* The lowest of some neighbours gets their pointer, since offsets reach further upward. */
static int by_constant(const void *left, const void *right)
{
    const Access *a = left, *b = right;
    if (a->address.constant == b->address.constant)
        return a->time - b->time;
    return (int64_t)a->address.constant < (int64_t)b->address.constant ? -1 : 1;
}

static bool reduce_loop(Draft *draft, Bodies *bodies, const Body *body)
{
    Function *function = draft->function;
    Reducer r = {.machine = draft->machine,
                 .function = function,
                 .bodies = bodies,
                 .latch = body->loop->latches.at[0],
                 .setup.function = function,
                 .steps.function = function};
    bodies_survey(bodies, body);
    VEC_EACH (const int, b, body->blocks)
        walk_block(&r, *b);
    if (r.accesses.count)
        qsort(r.accesses.at, r.accesses.count, sizeof(Access), by_constant);
    bool changed = false;
    VEC_EACH (const Access, access, r.accesses)
        changed |= reduce_access(&r, access);

    draft->witness.invariants[body->loop->header] = r.setup.block;
    Block *preheader = &function->blocks.at[body->preheader],
          *latch = &function->blocks.at[r.latch];
    code_insert(&r.setup, preheader, preheader->instrs.count - 1);
    /* A comparison stays next to its branch. */
    int end = latch->instrs.count - 1;
    code_insert(&r.steps, latch,
                end - (end && OPS[latch->instrs.at[end - 1].op].signature == SIG_COMPARE));
    return changed;
}

bool reduce_addresses(Draft *draft)
{
    Function *function = draft->function;
    Bodies bodies = bodies_of(function);
    draft->witness.invariants = ARENA_ARRAY(function->arena, Block, function->blocks.count);
    bool changed = false;
    VEC_EACH (const Body, body, bodies.bodies)
        if (body_is_simple(&bodies, body))
            changed |= reduce_loop(draft, &bodies, body);
    return changed;
}
