/*
 * Unrolls counted loops of one block, so that the scheduler can fill bundles from several turns.
 * The copies get registers of their own, and additions of constants fold into their offsets. The
 * loop itself stays behind for the turns that are left over, and for all of them if a test finds
 * that the stores of one turn may meet the accesses of the next few.
 */
#include "targets/kv3/streams.h"

enum {
    LONGEST_UNROLLED = 96, /* instructions: what the scheduler sees at once */
    USUAL_FACTOR = 4,
    LARGEST_FACTOR = 8,
    MOST_CONFLICTS = 12
};

typedef struct {
    MachineFunction *function;
    MachineCode body; /* without its branch */
    int factor;
    Streams streams;
    /* If the streams are tested, an object for each, which tells the scheduler that it is apart. */
    Symbol *tags;
    /* Registers that the loop sets to anything but their own value plus a constant. */
    GHashTable *unsteady;
    /* Values that follow from the others are only noted here, until something reads them. */
    Trace trace;
    Emitter out;
} Unroller;

static GHashTable *find_unsteady(Arena *arena, const MachineCode *body)
{
    GHashTable *unsteady = arena_hash_table(arena, NULL, NULL);
    Trace trace = trace_new(arena);
    VEC_EACH (const MachineInstr, instr, *body) {
        Affine result = trace_result(&trace, instr);
        if (instr->opcode->defs && (!result.size || result.base != instr->operands[0].reg))
            g_hash_table_add(unsteady, GINT_TO_POINTER(instr->operands[0].reg));
        trace_step(&trace, instr);
    }
    return unsteady;
}

static bool is_steady(const Unroller *unroller, Reg reg)
{
    return !g_hash_table_contains(unroller->unsteady, GINT_TO_POINTER(reg));
}

static bool is_deferred(const Unroller *unroller, Reg reg, Affine *value)
{
    *value = trace_value(&unroller->trace, operand_reg(reg));
    return value->size && (value->base != reg || value->offset);
}

static void settle(Unroller *unroller, Reg reg)
{
    Affine value;
    if (!is_deferred(unroller, reg, &value))
        return;
    affine_into(&unroller->out, reg, value);
    trace_set(&unroller->trace, reg, (Affine){0});
}

/* Returns the operand that now names the stream's pointer, or NULL. */
static const Operand *redirect_access(const Unroller *unroller, MachineInstr *instr, Access access,
                                      int turn)
{
    if (unroller->tags)
        instr->object = access.stream == NO_STREAM ? NULL : &unroller->tags[access.stream];
    if (access.stream == NO_STREAM)
        return NULL;
    const Stream *stream = &unroller->streams.all.at[access.stream];
    Operand *memory = machine_memory_operand(instr);
    int64_t advance = affine_is_number(stream->step) ? turn * stream->step.offset : 0;
    *memory = operand_memory(stream->pointer, access.offset + advance);
    return memory;
}

/* A store to a fixed place that nothing in the group can read is needed only in the last turn. */
static bool is_overwritten(const Unroller *unroller, Access access, int turn)
{
    if (access.stream == NO_STREAM || unroller->streams.has_strays || !unroller->tags)
        return false;
    const Stream *stream = &unroller->streams.all.at[access.stream];
    return !stream->loads && affine_is_number(stream->step) && !stream->step.offset &&
           turn < unroller->factor - 1;
}

static void copy_instr(Unroller *unroller, int place, int turn)
{
    MachineInstr instr = unroller->body.at[place];
    Affine value = trace_result(&unroller->trace, &instr);
    if (value.size && is_steady(unroller, value.base) && reg_is_virtual(instr.operands[0].reg)) {
        trace_set(&unroller->trace, instr.operands[0].reg, value);
        return;
    }
    if (is_overwritten(unroller, unroller->streams.accesses[place], turn))
        return;
    unroller->out.origin = instr.origin;
    instr.operands = arena_copy(unroller->function->arena, instr.operands,
                                instr.operand_count * sizeof(Operand));
    const Operand *done =
        redirect_access(unroller, &instr, unroller->streams.accesses[place], turn);
    Mention mentions[MAX_MENTIONS];
    int count = machine_mentions(&instr, mentions);
    for (const Mention *mention = mentions; mention < mentions + count; mention++) {
        if (!mention->is_read || &instr.operands[mention->operand] == done)
            continue;
        if (mention->is_written)
            settle(unroller, *mention->reg);
        else if (is_deferred(unroller, *mention->reg, &value))
            *mention->reg = affine_register(&unroller->out, value).reg;
    }
    machine_append(&unroller->out, &instr);
    trace_forget_results(&unroller->trace, &instr);
}

/* A pointer with a constant step moves once for the group, and any other once a turn. */
static void advance_pointers(Unroller *unroller, int turn)
{
    VEC_EACH (const Stream, stream, unroller->streams.all) {
        Operand pointer = operand_reg(stream->pointer);
        if (!affine_is_number(stream->step))
            KV3(&unroller->out, ADD, 8, pointer, pointer, operand_reg(stream->step.base));
        else if (turn == unroller->factor - 1)
            affine_into(&unroller->out, stream->pointer,
                        (Affine){stream->pointer, unroller->factor * stream->step.offset, 8});
    }
}

/* The steady registers are set last, since the other values are in terms of them. */
static void emit_group(Unroller *unroller)
{
    for (int turn = 0; turn < unroller->factor; turn++) {
        for (int place = 0; place < unroller->body.count; place++)
            copy_instr(unroller, place, turn);
        advance_pointers(unroller, turn);
    }
    for (int steady = 0; steady < 2; steady++)
        VEC_EACH (const MachineInstr, instr, unroller->body)
            if (instr->opcode->defs && is_steady(unroller, instr->operands[0].reg) == steady)
                settle(unroller, instr->operands[0].reg);
}

/* ---- The blocks around the copies ---- */

static int add_block(MachineFunction *function, int loop, float frequency)
{
    VEC_PUSH(function->arena, function->blocks,
             (MachineBlock){.frequency = frequency, .loop = loop});
    return function->blocks.count - 1;
}

static Emitter emitter_at(MachineFunction *function, int block)
{
    return (Emitter){function, &function->blocks.at[block].instrs, NULL};
}

static void link_blocks(MachineFunction *function, int from, int to)
{
    VEC_PUSH(function->arena, function->blocks.at[from].successors, to);
    VEC_PUSH(function->arena, function->blocks.at[to].predecessors, from);
}

static void unlink_blocks(MachineFunction *function, int from, int to)
{
    MachineBlock *source = &function->blocks.at[from], *target = &function->blocks.at[to];
    source->successors.at[source->successors.at[0] != to] = VEC_LAST(source->successors);
    source->successors.count--;
    target->predecessors.at[target->predecessors.at[0] != from] = VEC_LAST(target->predecessors);
    target->predecessors.count--;
}

static void end_with_jump(MachineFunction *function, int from, int to)
{
    Emitter out = emitter_at(function, from);
    KV3(&out, GOTO, 0, operand_block(to));
    link_blocks(function, from, to);
}

/* A branch reaches its targets through blocks of their own. Returns the one for this edge. */
static int add_edge(MachineFunction *function, int from, int to, int loop, float share)
{
    int edge = add_block(function, loop, share * function->blocks.at[from].frequency);
    link_blocks(function, from, edge);
    end_with_jump(function, edge, to);
    return edge;
}

/* Returns the block on the edge that is taken if the register is not zero. */
static int end_with_test(MachineFunction *function, int from, Operand reg, int if_not_zero,
                         int if_zero, float share)
{
    int taken = add_edge(function, from, if_not_zero, function->blocks.at[from].loop, share);
    add_edge(function, from, if_zero, function->blocks.at[if_zero].loop, 1 - share);
    Emitter out = emitter_at(function, from);
    KV3(&out, CB, 0, reg, operand_block(taken))->condition = IS_NE;
    return taken;
}

/* A counter starts just before its loop, so that nothing keeps it if loopdo does the counting. */
static Reg start_counter(MachineFunction *function, int block, Operand turns)
{
    Emitter out = emitter_at(function, block);
    MachineInstr jump = out.code->at[--out.code->count];
    Reg counter = machine_new_reg(function, CLASS_GENERAL, 8);
    machine_copy(&out, counter, turns.reg, 8);
    machine_append(&out, &jump);
    return counter;
}

/* Puts the loop of `groups` groups before the old one, which then runs `rest` turns. */
static void insert_loop(MachineFunction *function, const CountedLoop *loop, MachineCode group,
                        Operand groups, Operand rest)
{
    const float turns = 4, rest_share = 0.6F;
    MachineLoop outline = function->loops.at[loop->index];
    float entries = function->blocks.at[loop->entry].frequency;
    int main = add_block(function, function->loops.count, turns * entries);
    int after = add_block(function, outline.parent, entries);
    int before_rest = add_block(function, outline.parent, rest_share * entries);
    function->loops.at[loop->index].dominator = before_rest;
    outline.header = main;
    outline.dominator = loop->entry;
    VEC_PUSH(function->arena, function->loops, outline);

    function->blocks.at[main].instrs = group;
    unlink_blocks(function, loop->entry, loop->header);
    int before_main = end_with_test(function, loop->entry, groups, main, before_rest, 0.9F);
    Reg counter = start_counter(function, before_main, groups);
    Emitter out = emitter_at(function, main);
    affine_into(&out, counter, (Affine){counter, -1, 8});
    end_with_test(function, main, operand_reg(counter), main, after, 1 - 1 / turns);
    end_with_jump(function, before_rest, loop->header);

    counted_loop_close(function, loop, start_counter(function, before_rest, rest), KV3_ADD);
    function->blocks.at[loop->header].frequency = 1.5F * entries;
    function->blocks.at[loop->back].frequency = (1.5F - rest_share) * entries;
    unlink_blocks(function, loop->latch, loop->exit);
    add_edge(function, loop->latch, loop->exit, function->blocks.at[loop->exit].loop,
             rest_share / 1.5F);
    end_with_test(function, after, rest, before_rest, loop->exit, rest_share);
}

/* ---- The choice ---- */

/* A known number of turns is better served by a factor that leaves few over. Gives 1 for none. */
static int choose_factor(const MachineCode *body, Affine turns)
{
    int largest = MIN(LONGEST_UNROLLED / body->count, LARGEST_FACTOR);
    if (!affine_is_number(turns))
        return largest >= USUAL_FACTOR ? USUAL_FACTOR : largest >= 2 ? 2 : 1;
    uint64_t count = turns.offset;
    int best = 1;
    double least = (double)count;
    for (int factor = 2; factor <= largest; factor++) {
        /* Each group and each turn that is left over waits for the whole chain of latencies. */
        uint64_t waits = count / factor + count % factor;
        if ((double)waits < least) {
            least = (double)waits;
            best = factor;
        }
    }
    return best;
}

static bool unroll_loop(MachineFunction *function, const CountedLoop *loop)
{
    Arena *arena = function->arena;
    Unroller unroller = {.function = function,
                         .body = function->blocks.at[loop->header].instrs,
                         .trace = trace_new(arena)};
    unroller.body.count--;
    Emitter out = counted_loop_open_entry(function, loop);
    Affine turns = counted_loop_turns(&out, loop);
    int factor = choose_factor(&unroller.body, turns);
    if (factor == 1) {
        KV3(&out, GOTO, 0, operand_block(loop->header));
        return false;
    }

    unroller.factor = factor;
    unroller.unsteady = find_unsteady(arena, &unroller.body);
    unroller.streams = streams_find(&out, &unroller.body, loop, turns);
    Affine groups =
        affine_is_number(turns)
            ? affine_number((int64_t)((uint64_t)turns.offset / factor))
            : affine_compute(&out, KV3_SRL, 8, turns, affine_number(__builtin_ctz(factor)));
    Affine rest = affine_is_number(turns)
                      ? affine_number((int64_t)((uint64_t)turns.offset % factor))
                      : affine_compute(&out, KV3_AND, 8, turns, affine_number(factor - 1));
    Affine unsafe = unroller.streams.doubt;
    int conflicts = streams_count_conflicts(&unroller.streams);
    if (conflicts && conflicts <= MOST_CONFLICTS) {
        unsafe = streams_emit_overlap(&out, &unroller.streams, factor, turns);
        unroller.tags = ARENA_ARRAY(arena, Symbol, unroller.streams.all.count);
    }
    groups = affine_choose(&out, IS_NE, unsafe, affine_number(0), groups);
    rest = affine_choose(&out, IS_NE, unsafe, turns, rest);
    Operand group_count = affine_register(&out, groups), rest_count = affine_register(&out, rest);

    MachineCode group = {0};
    unroller.out = (Emitter){function, &group, out.origin};
    emit_group(&unroller);
    insert_loop(function, loop, group, group_count, rest_count);
    return true;
}

void kv3_unroll(MachineFunction *function)
{
    int count = function->has_bundles ? function->loops.count : 0;
    bool has_changed = false;
    for (int i = 0; i < count; i++) {
        CountedLoop loop;
        if (counted_loop_find(function->arena, function, i, &loop) && loop.header == loop.latch)
            has_changed |= unroll_loop(function, &loop);
    }
    if (has_changed)
        counted_loops_tidy(function);
}
