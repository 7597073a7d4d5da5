/*
 * Tidies the graph: edges skip empty blocks, a block takes in a successor that it alone leads to,
 * a jump to a test whose outcome it knows goes straight on, and unreachable blocks go. Blocks keep
 * their order and loops their one way back, which unrolling and rotation rely on.
 */
#include "rtl/cfg.h"
#include "rtl/opt/closed/code.h"
#include "rtl/opt/closed/draft.h"

enum { LONGEST_TEST = 6, LONGEST_LOOK_BACK = 12 };

typedef struct {
    Function *function;
    Block *blocks;
    int *ways_in;      /* edges from blocks in use, and one more for the entry and each label */
    bool *starts_loop; /* an edge leads back to it */
    bool changed;
} Tidier;

static int jump_target(const Block *block)
{
    return block_end(block)->op == OP_JUMP ? block->successors.at[0] : NO_BLOCK;
}

static void count_edges(Tidier *t)
{
    Arena *arena = t->function->arena;
    int count = t->function->blocks.count;
    t->ways_in = ARENA_ARRAY(arena, int, count);
    t->starts_loop = ARENA_ARRAY(arena, bool, count);
    BlockList pending = {0};
    for (int b = 0; b < count; b++)
        if (b == 0 || t->blocks[b].label) {
            t->ways_in[b]++;
            VEC_PUSH(arena, pending, b);
        }
    while (pending.count) {
        int b = pending.at[--pending.count];
        VEC_EACH (const int, to, t->blocks[b].successors) {
            t->starts_loop[*to] |= *to <= b;
            if (!t->ways_in[*to]++)
                VEC_PUSH(arena, pending, *to);
        }
    }
}

static void skip_empty_blocks(Tidier *t)
{
    int count = t->function->blocks.count;
    int *leads_to = ARENA_ARRAY(t->function->arena, int, count);
    for (int b = count - 1; b >= 0; b--) {
        const Block *block = &t->blocks[b];
        int next = jump_target(block);
        bool is_empty = block->instrs.count == 1 && next > b && !block->label &&
                        !t->blocks[next].label && !block_end(block)->flags;
        leads_to[b] = is_empty ? leads_to[next] : b;
    }
    for (int b = 0; b < count; b++)
        VEC_EACH (int, to, t->blocks[b].successors)
            if (leads_to[*to] != *to) {
                *to = leads_to[*to];
                t->changed = true;
            }
}

/* Puts the code and the edges of `tail` in place of the jump that ends `block`. */
static void append(Tidier *t, Block *block, const Block *tail)
{
    Arena *arena = t->function->arena;
    unsigned hint = block_end(block)->flags & INSTR_UNLIKELY;
    block->instrs.count--;
    block->successors.count = 0;
    VEC_EACH (const Instr, instr, tail->instrs)
        VEC_PUSH(arena, block->instrs, *instr);
    VEC_EACH (const int, to, tail->successors)
        VEC_PUSH(arena, block->successors, *to);
    VEC_LAST(block->instrs).flags |= hint;
    t->changed = true;
}

static void merge_blocks(Tidier *t)
{
    count_edges(t);
    for (int b = 0; b < t->function->blocks.count; b++)
        for (int next; t->ways_in[b] && (next = jump_target(&t->blocks[b])) != NO_BLOCK &&
                       next != b && t->ways_in[next] == 1;) {
            append(t, &t->blocks[b], &t->blocks[next]);
            t->blocks[b].unique |= t->blocks[next].unique;
            t->ways_in[next] = 0;
        }
}

/* The bits of a value after `count` instructions, if they compute it from numbers. */
static bool evaluate(const Function *function, const Instr *instrs, int count, Value value,
                     Bits *bits)
{
    if (value_info(function, value)->kind == VALUE_NUMBER) {
        *bits = value_info(function, value)->bits;
        return true;
    }
    while (count > 0 && instrs[count - 1].dest != value)
        count--;
    const Instr *source = count ? &instrs[count - 1] : NULL;
    if (!source || OPS[source->op].signature > SIG_COMPARE ||
        !type_is_word(value_type(function, value)))
        return false;
    Bits operands[2];
    for (int i = 0; i < source->arg_count; i++)
        if (!evaluate(function, instrs, count - 1, source->args[i], &operands[i]))
            return false;
    return constant_result(function, source, operands, bits);
}

static bool is_short_test(const Block *block)
{
    Op op = block_end(block)->op;
    if ((op != OP_BRANCH && op != OP_SWITCH) || block->instrs.count > LONGEST_TEST)
        return false;
    for (const Instr *instr = block->instrs.at; instr != block_end(block); instr++)
        if (instr_has_effect(instr))
            return false;
    return true;
}

/* Where `test` goes when it runs after `block`, or NO_BLOCK. */
static int outcome_after(const Function *function, const Block *block, const Block *test)
{
    Instr path[LONGEST_LOOK_BACK + LONGEST_TEST];
    int count = 0;
    for (int i = MAX(0, block->instrs.count - LONGEST_LOOK_BACK); i < block->instrs.count; i++)
        path[count++] = block->instrs.at[i];
    VEC_EACH (const Instr, instr, test->instrs)
        path[count++] = *instr;
    const Instr *end = block_end(test);
    Bits bits;
    if (!type_is_word(value_type(function, end->args[0])) ||
        !evaluate(function, path, count, end->args[0], &bits))
        return NO_BLOCK;
    return test->successors.at[constant_successor(function, end, bits)];
}

static void thread_jumps(Tidier *t)
{
    count_edges(t);
    for (int b = 0; b < t->function->blocks.count; b++) {
        Block *block = &t->blocks[b];
        for (int test; t->ways_in[b] && (test = jump_target(block)) > b && !t->starts_loop[test] &&
                       is_short_test(&t->blocks[test]);) {
            int outcome = outcome_after(t->function, block, &t->blocks[test]);
            if (outcome <= test)
                break;
            append(t, block, &t->blocks[test]);
            block_end_in_jump(t->function, block, outcome);
        }
    }
}

bool tidy_graph(Draft *draft)
{
    Function *function = draft->function;
    Tidier t = {.function = function, .blocks = function->blocks.at};
    skip_empty_blocks(&t);
    merge_blocks(&t);
    thread_jumps(&t);
    merge_blocks(&t);

    BlockList kept = {0};
    for (int b = 0; b < function->blocks.count; b++)
        if (t.ways_in[b])
            VEC_PUSH(function->arena, kept, b);
    t.changed |= kept.count < function->blocks.count;
    function_reorder_blocks(function, kept.at, kept.count);
    draft->witness.original_of = kept.at;
    return t.changed;
}
