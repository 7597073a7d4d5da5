/*
 * Ends a loop when a pointer reaches its last value, where a counter served only to count the
 * turns. rtl/check/counting.c says which loops allow that, and why.
 */
#include "rtl/check/lemmas.h"
#include "rtl/liveness.h"
#include "rtl/opt/closed/bodies.h"
#include "rtl/opt/closed/code.h"
#include "rtl/opt/closed/draft.h"

enum { LONGEST_STRIDE = 1 << 20 };

/* After `counter += step` the loop goes on while `counter op bound`. */
typedef struct {
    Value counter, bound;
    Op op;
    int64_t step;
    bool is_guarded; /* that holds before the first turn */
} Count;

typedef struct {
    Draft *draft;
    Bodies bodies;
    /* These three are made for the first loop that needs them. */
    const Cfg *as_given;
    const Liveness *liveness;
    Symbolic *machine;
    const Body *body;
    Block *latch;
} Replacer;

static bool leaves_only_at_latch(const Replacer *r)
{
    const LoopNest *nest = r->bodies.nest;
    VEC_EACH (const int, b, r->body->blocks) {
        const Block *block = &r->bodies.function->blocks.at[*b];
        VEC_EACH (const Instr, instr, block->instrs)
            if (instr->op == OP_CALL || instr->op == OP_ASM)
                return false;
        VEC_EACH (const int, to, block->successors)
            if (block != r->latch && !loop_contains(nest, r->body->loop, *to))
                return false;
    }
    return true;
}

/* The constant that the latch adds to a register which nothing else sets, or 0. */
static int64_t step_of(Replacer *r, Value value)
{
    int64_t step;
    VEC_EACH (const Instr, instr, r->latch->instrs)
        if (instr->dest == value && (instr->op == OP_ADD || instr->op == OP_PTR_ADD) &&
            instr->args[0] == value && bodies_usage(&r->bodies, value)->writes == 1 &&
            value_as_integer(r->bodies.function, instr->args[1], &step))
            return step;
    return 0;
}

static bool find_count(Replacer *r, const Instr *test, Count *count)
{
    const Function *function = r->bodies.function;
    bool stays_if_true = r->latch->successors.at[0] == r->body->loop->header;
    int side = step_of(r, test->args[0]) ? 0 : 1, exit = r->latch->successors.at[stays_if_true];
    Op op = stays_if_true ? test->op : comparison_negated(test->op);
    *count = (Count){test->args[side], test->args[!side], side ? comparison_mirrored(op) : op,
                     .step = step_of(r, test->args[side])};
    const Type *type = value_type(function, count->counter);
    if (!type_is_integer(type) || !type_is_word(type) || type_size(type) < 4)
        return false;
    count->step =
        (int64_t)bits_extend(bits_from_signed(count->step), 8 * (int)type_size(type), true).low;
    Op rising = count->step > 0 ? count->op : comparison_mirrored(count->op);
    return count->step > -LONGEST_STRIDE && count->step < LONGEST_STRIDE &&
           __builtin_popcountll(ABS(count->step)) == 1 &&
           (rising == OP_LT || rising == OP_LE || rising == OP_NE) &&
           bodies_usage(&r->bodies, count->counter)->reads == 2 &&
           !bodies_usage(&r->bodies, count->bound)->writes &&
           !intset_contains(r->liveness->sets, r->liveness->live_in[exit], count->counter);
}

static Value find_pointer(Replacer *r)
{
    VEC_EACH (const int, b, r->body->blocks) {
        if (!body_always_runs(&r->bodies, r->body, *b))
            continue;
        VEC_EACH (const Instr, instr, r->bodies.function->blocks.at[*b].instrs) {
            bool is_access = instr->op == OP_LOAD || instr->op == OP_STORE;
            int64_t stride =
                is_access && !instr->path->index_count ? step_of(r, instr->args[0]) : 0;
            if (stride && stride > -LONGEST_STRIDE && stride < LONGEST_STRIDE)
                return instr->args[0];
        }
    }
    return NO_VALUE;
}

/* How far the counter moves after the first turn, which runs in any case, as a long. */
static Value span_of(Code *code, Count count)
{
    TypeTable *types = code->function->module->types;
    const Type *type = value_type(code->function, count.counter);
    int64_t size = ABS(count.step), is_strict = count.op == OP_LT || count.op == OP_GT;
    Value first = code_with_number(code, OP_ADD, count.counter, count.step);
    Value span = count.step > 0 ? code_compute(code, OP_SUB, count.bound, first)
                                : code_compute(code, OP_SUB, first, count.bound);
    if (count.op != OP_NE) {
        span = code_with_number(code, OP_ADD, span, size - is_strict);
        span = size > 1 ? code_with_number(code, OP_AND, span, -size) : span;
    }
    if (count.op != OP_NE && !count.is_guarded) {
        Value goes_on = code_convert(code, type, code_compute(code, count.op, first, count.bound));
        span = code_compute(code, OP_AND, span, code_compute(code, OP_NEG, goes_on, NO_VALUE));
    }
    span = code_convert(code, type_integer_of_size(types, type_size(type), false), span);
    return code_convert(code, type_basic(types, TYPE_LONG), span);
}

/* How far a pointer moves in all the turns. */
static Value distance_of(Code *code, Count count, int64_t stride)
{
    const Type *type = value_type(code->function, count.counter);
    if (ABS(count.step) > 1 || type_size(type) < 8 || !(count.is_guarded || count.op == OP_NE)) {
        Value bytes =
            code_with_number(code, OP_MUL, span_of(code, count), stride / ABS(count.step));
        return code_with_number(code, OP_ADD, bytes, stride);
    }
    Value turns = count.step > 0 ? code_compute(code, OP_SUB, count.bound, count.counter)
                                 : code_compute(code, OP_SUB, count.counter, count.bound);
    turns = code_with_number(code, OP_ADD, turns, count.op == OP_LE || count.op == OP_GE);
    turns = code_convert(code, function_type_of(code->function, TYPE_LONG), turns);
    return code_with_number(code, OP_MUL, turns, stride);
}

static void analyze(Replacer *r)
{
    Arena *arena = r->bodies.function->arena;
    const Function *function = function_copy(arena, r->bodies.function);
    r->as_given = cfg_new(arena, function, EDGES_TAKEN);
    r->liveness = liveness_new(arena, function, LIVE_IF_READ);
    r->machine = symbolic_new(arena, function, &WRAPPING_ARITHMETIC);
}

static bool replace_test(Replacer *r)
{
    Function *function = r->bodies.function;
    Instr *branch = &VEC_LAST(r->latch->instrs);
    if (branch->op != OP_BRANCH || r->latch->instrs.count < 2 || !leaves_only_at_latch(r))
        return false;
    Instr *test = branch - 1;
    if (test->dest != branch->args[0] || OPS[test->op].signature != SIG_COMPARE)
        return false;
    bodies_survey(&r->bodies, r->body);
    Value pointer = find_pointer(r);
    Count count;
    if (!pointer)
        return false;
    if (!r->as_given)
        analyze(r);
    if (!find_count(r, test, &count) || step_of(r, pointer) % count.step)
        return false;

    Code code = {.function = function, .origin = test->origin};
    bool goes_on = r->latch->successors.at[0] == r->body->loop->header;
    count.is_guarded =
        test_is_known_after(r->machine, r->as_given, r->body->preheader, test, goes_on);
    Value bytes = distance_of(&code, count, step_of(r, pointer));
    Value args[] = {pointer, code_compute(&code, OP_PTR_ADD, pointer, bytes)};
    Block *preheader = &function->blocks.at[r->body->preheader];
    code_insert(&code, preheader, preheader->instrs.count - 1);
    draft_restate(r->draft, r->body->loop->latches.at[0], *test);
    *test = instr_make(function, goes_on ? OP_NE : OP_EQ, test->dest, args, 2, test->origin);
    return true;
}

bool replace_exit_tests(Draft *draft)
{
    Replacer r = {draft, .bodies = bodies_of(draft->function)};
    bool changed = false;
    VEC_EACH (const Body, body, r.bodies.bodies) {
        r.body = body;
        r.latch = &draft->function->blocks.at[body->loop->latches.at[0]];
        changed |= body_is_simple(&r.bodies, body) && replace_test(&r);
    }
    return changed;
}
