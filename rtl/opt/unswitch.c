/*
 * An innermost loop with a branch on invariant registers becomes these blocks, which the C printer
 * reads as an `if` with a loop in each arm:
 *
 *     test,  jump, loop where it holds, jump to the exit,  jump, loop where it does not
 *
 * Each copy has only the blocks that it can still reach. The test runs even if the loop does not,
 * so it can neither trap nor read a register that is not set.
 */
#include "rtl/opt/unswitch.h"

#include "rtl/check/unswitching.h"

/* In instructions. The search for a test also uses up room, since it looks at the whole function.
 */
enum { LARGEST_LOOP = 120, MOST_GROWTH = 480, COST_OF_SEARCH = 8 };

typedef struct {
    Span span;
    const Block *test; /* one of its blocks */
    bool *keeps[2];    /* for each outcome, the blocks that remain, from the span's first */
} Choice;

typedef struct {
    Arena *arena;
    const Function *function;
    int room;
} Chooser;

static bool loop_sets(const Function *function, Span span, Value value)
{
    for (int b = span.first; b <= span.last; b++)
        VEC_EACH (const Instr, instr, function->blocks.at[b].instrs)
            if (instr->dest == value)
                return true;
    return false;
}

/* Whether the operands can be computed before the loop. Collects the registers that they need. */
static bool is_invariant(const Chooser *c, Choice *choice, const Instr *user, BlockList *inputs)
{
    for (int i = 0; i < user->arg_count; i++) {
        Value value = user->args[i];
        const Instr *source = definition_before(choice->test, user, value);
        if (source
                ? !instr_is_total(c->function, source) || !is_invariant(c, choice, source, inputs)
                : value_info(c->function, value)->pinned ||
                      loop_sets(c->function, choice->span, value))
            return false;
        if (!source && value_is_register(c->function, value))
            VEC_PUSH(c->arena, *inputs, value);
    }
    return true;
}

/* The one successor of a block in the copy for an outcome; NO_BLOCK if it keeps them all. */
static int decided_successor(const Function *function, const Choice *choice, const Block *block,
                             int arm)
{
    return same_test(function, choice->test, block) ? block->successors.at[arm] : NO_BLOCK;
}

/* Returns whether it is a loop still. All its edges but those to its first block go forwards. */
static bool find_kept_blocks(const Chooser *c, Choice *choice, int arm, bool *calls)
{
    Span span = choice->span;
    bool *keeps = choice->keeps[arm] = ARENA_ARRAY(c->arena, bool, span.last - span.first + 1);
    keeps[0] = true;
    for (int b = span.first; b <= span.last; b++) {
        const Block *block = &c->function->blocks.at[b];
        if (!keeps[b - span.first])
            continue;
        int only = decided_successor(c->function, choice, block, arm);
        VEC_EACH (const int, to, block->successors) {
            if (only != NO_BLOCK && !span_holds(span, *to))
                return false;
            if (span_holds(span, *to) && (only == NO_BLOCK || *to == only))
                keeps[*to - span.first] = true;
        }
        VEC_EACH (const Instr, instr, block->instrs)
            *calls |= instr->op == OP_CALL;
    }
    return keeps[span.last - span.first];
}

static bool test_can_leave(Chooser *c, Choice *choice)
{
    BlockList inputs = {0};
    bool calls[2] = {false, false};
    /* A test is the same as itself only if it is short. Beside a call, it costs next to nothing. */
    if (!same_test(c->function, choice->test, choice->test) ||
        !is_invariant(c, choice, block_end(choice->test), &inputs) || !inputs.count ||
        !find_kept_blocks(c, choice, 0, &calls[0]) || !find_kept_blocks(c, choice, 1, &calls[1]) ||
        (calls[0] && calls[1]))
        return false;
    c->room -= COST_OF_SEARCH;
    VEC_EACH (const Value, input, inputs)
        if (!is_set_before(c->function, *input, choice->span.first))
            return false;
    return true;
}

/* The printer finds the cases of a switch by blocks that cannot be reached. */
static bool can_be_unswitched(const Cfg *cfg, Span span)
{
    for (int b = span.first; b <= span.last; b++)
        if (block_end(&cfg->function->blocks.at[b])->op > OP_BRANCH &&
            block_end(&cfg->function->blocks.at[b])->op < OP_RETURN)
            return false;
    return span.last + 1 < cfg->block_count && span_can_be_copied(cfg, span);
}

static bool choose_test(Chooser *c, const Cfg *cfg, Choice *choice)
{
    int size = span_instr_count(c->function, choice->span);
    if (size > LARGEST_LOOP || !can_be_unswitched(cfg, choice->span))
        return false;
    for (int b = choice->span.first; b < choice->span.last && size <= c->room; b++) {
        choice->test = &c->function->blocks.at[b];
        if (cfg_reaches(cfg, b) && test_can_leave(c, choice)) {
            c->room -= size;
            return true;
        }
    }
    return false;
}

/* New blocks are appended, and lead to blocks by their present numbers until all are reordered. */
typedef struct {
    Arena *arena;
    const Function *before;
    Function *after;
    BlockList order, original_of;
    int *entry_of; /* for each old block, where the edges that come from outside its loop go */
} Builder;

static void place(Builder *b, int block, int original)
{
    VEC_PUSH(b->arena, b->order, block);
    VEC_PUSH(b->arena, b->original_of, original);
}

static void end_in_jump(Builder *b, int index, int target, const Origin *origin)
{
    Block *block = &b->after->blocks.at[index];
    VEC_PUSH(b->arena, block->instrs, instr_make(b->after, OP_JUMP, NO_VALUE, NULL, 0, origin));
    VEC_PUSH(b->arena, block->successors, target);
}

static void add_jump(Builder *b, int index, int target, const Origin *origin)
{
    end_in_jump(b, index, target, origin);
    place(b, index, NO_BLOCK);
}

static Instr copy_of(Builder *b, const Instr *instr)
{
    Instr copy = *instr;
    copy.args = arena_copy(b->arena, instr->args, instr->arg_count * sizeof(Value));
    return copy;
}

/* Appends the instruction and those that it needs to block `index`, with new results. */
static Value add_test(Builder *b, int index, const Block *test, const Instr *instr)
{
    Instr copy = copy_of(b, instr);
    for (int i = 0; i < instr->arg_count; i++) {
        const Instr *source = definition_before(test, instr, instr->args[i]);
        if (source)
            copy.args[i] = add_test(b, index, test, source);
    }
    if (instr->dest)
        copy.dest = value_temporary(b->after, value_type(b->after, instr->dest));
    VEC_PUSH(b->arena, b->after->blocks.at[index].instrs, copy);
    return copy.dest;
}

/* Returns the first block of the copy, whose ordinary way out leads to `exit`. */
static int add_copy(Builder *b, const Choice *choice, int arm, int exit, const Origin *origin)
{
    Span span = choice->span;
    int entry = function_add_block(b->after), shift = entry + 1 - span.first;
    add_jump(b, entry, entry + 1, origin);
    for (int old = span.first; old <= span.last; old++) {
        const Block *from = &b->before->blocks.at[old];
        int index = function_add_block(b->after),
            only = decided_successor(b->before, choice, from, arm);
        Block *block = &b->after->blocks.at[index];
        if (!choice->keeps[arm][old - span.first])
            continue;
        place(b, index, old);
        VEC_EACH (const Instr, instr, from->instrs)
            if (instr != block_end(from) || only == NO_BLOCK)
                VEC_PUSH(b->arena, block->instrs, copy_of(b, instr));
        if (only != NO_BLOCK)
            end_in_jump(b, index, only + shift, block_end(from)->origin);
        for (int i = 0; only == NO_BLOCK && i < from->successors.count; i++) {
            int to = from->successors.at[i];
            VEC_PUSH(b->arena, block->successors,
                     span_holds(span, to)  ? to + shift
                     : to == span.last + 1 ? exit
                                           : b->entry_of[to]);
        }
    }
    return entry;
}

/* The last jump in a loop comes from the loop's own statement. */
static const Origin *origin_of_loop(const Function *function, Span span)
{
    int b = span.last;
    while (b > span.first && block_end(&function->blocks.at[b])->op != OP_JUMP)
        b--;
    return block_end(&function->blocks.at[b])->origin;
}

static void add_loops(Builder *b, const Choice *choice)
{
    const Origin *origin = origin_of_loop(b->before, choice->span);
    int test = b->entry_of[choice->span.first], exit = b->entry_of[choice->span.last + 1];
    int between = function_add_block(b->after);
    add_test(b, test, choice->test, block_end(choice->test));
    VEC_LAST(b->after->blocks.at[test].instrs).origin = origin;
    place(b, test, NO_BLOCK);
    for (int arm = 0; arm < 2; arm++) {
        int entry = add_copy(b, choice, arm, arm ? exit : between, origin);
        VEC_PUSH(b->arena, b->after->blocks.at[test].successors, entry);
        if (arm == 0)
            add_jump(b, between, exit, origin);
    }
}

static Duplication build(Arena *arena, const Function *function, const Choice *choices, int count)
{
    int blocks = function->blocks.count;
    Builder b = {arena, function, function_copy(arena, function),
                 .entry_of = ARENA_ARRAY(arena, int, blocks)};
    for (int old = 0; old < blocks; old++)
        b.entry_of[old] = old;
    for (int i = 0; i < count; i++)
        b.entry_of[choices[i].span.first] = function_add_block(b.after);
    for (int old = 0, next = 0; old < blocks; old++) {
        if (next < count && choices[next].span.first == old) {
            add_loops(&b, &choices[next]);
            old = choices[next++].span.last;
            continue;
        }
        place(&b, old, old);
        VEC_EACH (int, to, b.after->blocks.at[old].successors)
            *to = b.entry_of[*to];
    }
    function_reorder_blocks(b.after, b.order.at, b.order.count);
    return (Duplication){b.after, b.original_of.at, count};
}

Duplication unswitch_loops(Arena *arena, const Function *function, const PassOptions *options)
{
    if (options->forbids_growth || function->is_legal)
        return (Duplication){0};
    const Cfg *cfg = cfg_new(arena, function, EDGES_ALL);
    Spans loops = innermost_loop_spans(arena, cfg);
    Chooser chooser = {arena, function, MOST_GROWTH};
    VEC(Choice) choices = {0};
    VEC_EACH (const Span, loop, loops) {
        Choice choice = {.span = *loop};
        if (choose_test(&chooser, cfg, &choice))
            VEC_PUSH(arena, choices, choice);
    }
    return choices.count ? build(arena, function, choices.at, choices.count) : (Duplication){0};
}
