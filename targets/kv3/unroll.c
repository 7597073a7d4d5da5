/*
 * Unrolls counted loops of one block, so that the scheduler can fill bundles from several turns.
 * Renaming gives each copy registers of its own. The loop runs groups of turns, and straight code
 * after it runs those that are left over. Where the stores of one turn might meet the accesses of
 * the next few, a test comes first, and chooses a plain copy of the loop if they do.
 */
#include "rtl/cfg.h"
#include "targets/kv3/turns.h"

enum {
    LONGEST_UNROLLED = 96, /* instructions: what the scheduler sees at once */
    LARGEST_FACTOR = 8,
    MOST_CONFLICTS = 12
};

static const float RARELY = 0.1F;

typedef struct {
    MachineFunction *function;
    const CountedLoop *loop;
    Turn turn;
    int outer;     /* the loop around it */
    float entries; /* how often it is entered */
    int open;      /* the block that is being written, which has no end yet */
} Unroller;

/* ---- Blocks ---- */

static MachineBlock *block_at(const Unroller *unroller, int index)
{
    return &unroller->function->blocks.at[index];
}

static int add_block(const Unroller *unroller, int loop, float frequency)
{
    MachineFunction *function = unroller->function;
    VEC_PUSH(function->arena, function->blocks,
             (MachineBlock){.frequency = frequency, .loop = loop});
    return function->blocks.count - 1;
}

/* It is good until the next block is added. */
static Emitter emitter_at(const Unroller *unroller, int block)
{
    return (Emitter){unroller->function, &block_at(unroller, block)->instrs, NULL};
}

static void link_blocks(const Unroller *unroller, int from, int to)
{
    VEC_PUSH(unroller->function->arena, block_at(unroller, from)->successors, to);
    VEC_PUSH(unroller->function->arena, block_at(unroller, to)->predecessors, from);
}

/* Neither block has more than two edges on that side. */
static void unlink_blocks(const Unroller *unroller, int from, int to)
{
    MachineBlock *source = block_at(unroller, from), *target = block_at(unroller, to);
    source->successors.at[source->successors.at[0] != to] = VEC_LAST(source->successors);
    source->successors.count--;
    target->predecessors.at[target->predecessors.at[0] != from] = VEC_LAST(target->predecessors);
    target->predecessors.count--;
}

static void end_with_jump(const Unroller *unroller, int from, int to)
{
    Emitter out = emitter_at(unroller, from);
    KV3(&out, GOTO, 0, operand_block(to));
    link_blocks(unroller, from, to);
}

static int add_successor(const Unroller *unroller, int from, int loop, float share)
{
    int successor = add_block(unroller, loop, share * block_at(unroller, from)->frequency);
    link_blocks(unroller, from, successor);
    return successor;
}

/* Ends the open block with a branch, opens the way on, and returns the block where it is taken. */
static int branch_off(Unroller *unroller, Operand reg, int condition, int loop, float share)
{
    int from = unroller->open, taken = add_successor(unroller, from, loop, share);
    unroller->open = add_successor(unroller, from, unroller->outer, 1 - share);
    Emitter out = emitter_at(unroller, from);
    KV3(&out, CB, 0, reg, operand_block(taken))->condition = condition;
    return taken;
}

/* Opens a block where the open one and `other` meet. */
static void rejoin(Unroller *unroller, int other)
{
    int meeting = add_block(unroller, unroller->outer, unroller->entries);
    end_with_jump(unroller, unroller->open, meeting);
    end_with_jump(unroller, other, meeting);
    unroller->open = meeting;
}

/* ---- The parts, in the order in which they run ---- */

static Operand emit_register(const Unroller *unroller, Affine value)
{
    Emitter out = emitter_at(unroller, unroller->open);
    return affine_register(&out, value);
}

/* Adds the loop as it was, for the case that `unsafe` is not 0. */
static void add_plain_loop(Unroller *unroller, Affine unsafe, MachineInstr branch)
{
    MachineFunction *function = unroller->function;
    int entry =
        branch_off(unroller, emit_register(unroller, unsafe), IS_NE, unroller->outer, RARELY);
    int way_on = unroller->open, index = function->loops.count;
    float frequency = block_at(unroller, unroller->loop->header)->frequency;
    MachineLoop outline = function->loops.at[unroller->loop->index];
    outline.dominator = entry;
    outline.header = unroller->open = add_block(unroller, index, RARELY * frequency);
    VEC_PUSH(function->arena, function->loops, outline);
    end_with_jump(unroller, entry, outline.header);

    Emitter out = emitter_at(unroller, outline.header);
    VEC_EACH (const MachineInstr, instr, unroller->turn.body)
        machine_append(&out, instr)->operands =
            arena_copy(function->arena, instr->operands, instr->operand_count * sizeof(Operand));
    int back = branch_off(unroller, branch.operands[0], branch.condition, index,
                          1 - MIN(unroller->entries / frequency, 1));
    end_with_jump(unroller, back, outline.header);
    end_with_jump(unroller, unroller->open, unroller->loop->exit);
    unroller->open = way_on;
}

/* Turns the loop itself into one of `groups` groups, and opens the block after it. */
static void run_groups(Unroller *unroller, Affine groups, int factor)
{
    MachineFunction *function = unroller->function;
    const CountedLoop *loop = unroller->loop;
    Operand count = emit_register(unroller, groups);
    int bypass = affine_is_number(groups)
                     ? NO_BLOCK
                     : branch_off(unroller, count, IS_EQ, unroller->outer, RARELY);
    Reg counter = machine_new_reg(function, CLASS_GENERAL, 8);
    Emitter out = emitter_at(unroller, unroller->open);
    machine_copy(&out, counter, count.reg, 8);
    end_with_jump(unroller, unroller->open, loop->header);
    function->loops.at[loop->index].dominator = unroller->open;

    out = emitter_at(unroller, loop->header);
    MachineInstr branch = VEC_LAST(*out.code);
    *out.code = (MachineCode){0};
    turns_emit(&out, &unroller->turn, factor);
    machine_append(&out, &branch);
    counted_loop_close(function, loop, counter, KV3_ADD);

    unlink_blocks(unroller, loop->latch, loop->exit);
    unroller->open = add_block(unroller, unroller->outer, unroller->entries);
    link_blocks(unroller, loop->latch, unroller->open);
    if (bypass != NO_BLOCK)
        rejoin(unroller, bypass);
}

static void run_turns(const Unroller *unroller, int count)
{
    Emitter out = emitter_at(unroller, unroller->open);
    turns_emit(&out, &unroller->turn, count);
}

static void run_turns_if(Unroller *unroller, Operand flag, int count)
{
    int bypass = branch_off(unroller, flag, IS_EQ, unroller->outer, 0.45F);
    run_turns(unroller, count);
    rejoin(unroller, bypass);
}

/* The factor is 2 or 4. Each bit of the number that is left over gets its code. */
static void run_unknown_count(Unroller *unroller, Affine turns, int factor)
{
    Emitter out = emitter_at(unroller, unroller->open);
    Affine two = affine_compute(&out, KV3_AND, 8, turns, affine_number(2));
    Affine one = affine_compute(&out, KV3_AND, 8, turns, affine_number(1));
    run_groups(unroller,
               affine_compute(&out, KV3_SRL, 8, turns, affine_number(__builtin_ctz(factor))),
               factor);
    if (factor == 4)
        run_turns_if(unroller, operand_reg(two.base), 2);
    run_turns_if(unroller, operand_reg(one.base), 1);
}

/* ---- The choice ---- */

/* A known number of turns is better served by a factor that leaves few over. Gives 1 for none. */
static int choose_factor(const MachineCode *body, Affine turns)
{
    int largest = MIN(LONGEST_UNROLLED / body->count, LARGEST_FACTOR);
    if (!affine_is_number(turns))
        return largest >= 4 ? 4 : largest >= 2 ? 2 : 1;
    uint64_t count = turns.offset;
    int best = 1;
    for (int factor = 2; factor <= largest && (uint64_t)factor <= count; factor++)
        if (count / factor + (count % factor != 0) < count / best + (count % best != 0))
            best = factor;
    return best;
}

/* Whether the turns would have to run one after the other anyway. */
static bool is_held_by_stores(const Turn *turn)
{
    bool stores = false;
    VEC_EACH (const MachineInstr, instr, turn->body)
        stores |= machine_stores(instr);
    return streams_count_conflicts(&turn->streams) > MOST_CONFLICTS ||
           (stores && turn->streams.has_strays);
}

static void unroll_loop(MachineFunction *function, const CountedLoop *loop)
{
    const MachineBlock *header = &function->blocks.at[loop->header];
    Unroller unroller = {.function = function,
                         .loop = loop,
                         .turn = {.body = header->instrs},
                         .outer = function->loops.at[loop->index].parent,
                         .entries = function->blocks.at[loop->entry].frequency,
                         .open = loop->entry};
    Turn *turn = &unroller.turn;
    MachineInstr branch = turn->body.at[--turn->body.count];
    branch.condition ^= header->successors.at[0] != loop->back;

    Emitter out = counted_loop_open_entry(function, loop);
    Affine turns = counted_loop_turns(&out, loop);
    int factor = choose_factor(&turn->body, turns);
    turn->streams = streams_find(&out, &turn->body, loop, turns);
    if (factor == 1 || is_held_by_stores(turn)) {
        KV3(&out, GOTO, 0, operand_block(loop->header));
        return;
    }
    Affine unsafe = streams_emit_overlap(&out, &turn->streams, factor, turns);
    if (streams_count_conflicts(&turn->streams))
        turn->tags = ARENA_ARRAY(function->arena, Symbol, turn->streams.all.count);

    unlink_blocks(&unroller, loop->entry, loop->header);
    if (!affine_is_number(unsafe) || unsafe.offset)
        add_plain_loop(&unroller, unsafe, branch);
    if (affine_is_number(turns)) {
        run_groups(&unroller, affine_number((int64_t)((uint64_t)turns.offset / factor)), factor);
        run_turns(&unroller, (int)((uint64_t)turns.offset % factor));
    } else {
        run_unknown_count(&unroller, turns, factor);
    }
    end_with_jump(&unroller, unroller.open, loop->exit);
}

void kv3_unroll(MachineFunction *function)
{
    int count = function->has_bundles ? function->loops.count : 0;
    bool has_changed = false;
    for (int i = 0; i < count; i++) {
        CountedLoop loop;
        if (counted_loop_find(function->arena, function, i, &loop) && loop.header == loop.latch) {
            unroll_loop(function, &loop);
            has_changed = true;
        }
    }
    if (has_changed)
        counted_loops_tidy(function);
}

/* A tag, which has no type, means nothing beside the code that layout may copy into its block. */
void kv3_drop_tags(MachineFunction *function)
{
    VEC_EACH (MachineBlock, block, function->blocks)
        VEC_EACH (MachineInstr, instr, block->instrs)
            if (instr->object && !instr->object->type)
                instr->object = NULL;
}
