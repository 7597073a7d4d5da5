/*
 * Orders the blocks so that the frequent edges fall through (Pettis and Hansen, 1990). Blocks are
 * chained along edges by falling frequency, and the chains keep the order of the source, with the
 * cold ones last. A jump to a very short block becomes a copy of it.
 */
#include "targets/steps.h"

#include <stdlib.h>

enum { LONGEST_COPY = 3 };
static const float COLD = 0.02F, WORTH_ALIGNING = 2;

typedef struct {
    int from, to;
    float weight;
} Edge;

typedef struct {
    MachineFunction *function;
    Arena *arena;
    VEC(Edge) edges;
    bool *is_reached;
    int *next, *previous; /* in a chain */
    int *other_end;       /* of the chain, for a block at either end */
    BlockList order;
} Layout;

static MachineInstr *last_instr(const MachineBlock *block)
{
    return &VEC_LAST(block->instrs);
}

static bool is_empty(const MachineBlock *block)
{
    return block->instrs.count == 1 && machine_is(block->instrs.at, OPCODE_JUMP);
}

/* Where control really goes from the start of a block. A label follows, if there is room for it. */
static int destination(MachineFunction *function, int index)
{
    enum { MOST_HOPS = 16 };
    for (int hop = 0; hop < MOST_HOPS && is_empty(&function->blocks.at[index]); hop++) {
        MachineBlock *block = &function->blocks.at[index];
        MachineBlock *next = &function->blocks.at[block->successors.at[0]];
        if (block->label && next->label)
            break;
        if (block->label) {
            next->label = block->label;
            block->label = NULL;
        }
        index = block->successors.at[0];
    }
    return index;
}

static bool is_back_edge(const MachineFunction *function, int from, int to)
{
    for (int loop = function->blocks.at[from].loop; loop != NO_LOOP;
         loop = function->loops.at[loop].parent)
        if (function->loops.at[loop].header == to)
            return true;
    return false;
}

/* Falling through saves a jump a whole instruction, and a branch only the taking: hence the 2. */
static void bypass_empty_blocks(Layout *layout, int from)
{
    MachineFunction *function = layout->function;
    MachineBlock *block = &function->blocks.at[from];
    VEC_EACH (int, successor, block->successors) {
        float weight = block->successors.count == 1 ? 2 * block->frequency
                                                    : function->blocks.at[*successor].frequency;
        int first = *successor;
        *successor = destination(function, first);
        if (machine_is(last_instr(block), OPCODE_JUMP | OPCODE_BRANCH) &&
            !is_back_edge(function, from, *successor))
            VEC_PUSH(layout->arena, layout->edges, (Edge){from, *successor, weight});
    }
    VEC_EACH (int, entry, block->table)
        *entry = destination(function, *entry);
}

static void replace_jump_by_copy(MachineFunction *function, MachineBlock *block)
{
    const MachineBlock *target = &function->blocks.at[block->successors.at[0]];
    Emitter out = {function, &block->instrs, NULL};
    block->instrs.count--;
    VEC_EACH (const MachineInstr, instr, target->instrs)
        machine_append(&out, instr)->operands =
            arena_copy(function->arena, instr->operands, instr->operand_count * sizeof(Operand));
    block->successors.at =
        arena_copy(function->arena, target->successors.at, target->successors.count * sizeof(int));
    block->successors.count = block->successors.capacity = target->successors.count;
}

static bool jumps_to_short_block(const MachineFunction *function, const MachineBlock *block,
                                 unsigned ending)
{
    if (!machine_is(last_instr(block), OPCODE_JUMP))
        return false;
    const MachineBlock *target = &function->blocks.at[block->successors.at[0]];
    VEC_EACH (const MachineInstr, instr, target->instrs)
        if (machine_is(instr, OPCODE_BARRIER | OPCODE_CALL))
            return false;
    return target->instrs.count <= LONGEST_COPY && !target->table_symbol &&
           machine_is(last_instr(target), ending);
}

static void find_reached(Layout *layout)
{
    BlockList pending = {0};
    VEC_PUSH(layout->arena, pending, 0);
    layout->is_reached[0] = true;
    while (pending.count) {
        int index = pending.at[--pending.count];
        VEC_EACH (const int, successor, layout->function->blocks.at[index].successors)
            if (!layout->is_reached[*successor]) {
                layout->is_reached[*successor] = true;
                VEC_PUSH(layout->arena, pending, *successor);
            }
    }
}

static int compare_edges(const void *left, const void *right)
{
    const Edge *a = left, *b = right;
    if (a->weight != b->weight)
        return a->weight > b->weight ? -1 : 1;
    return a->from != b->from ? b->from - a->from : a->to - b->to;
}

static void form_chains(Layout *layout)
{
    for (int i = 0; i < layout->function->blocks.count; i++) {
        layout->next[i] = layout->previous[i] = NO_BLOCK;
        layout->other_end[i] = i;
    }
    if (layout->edges.count)
        qsort(layout->edges.at, layout->edges.count, sizeof(Edge), compare_edges);
    VEC_EACH (const Edge, edge, layout->edges) {
        const MachineBlock *from = &layout->function->blocks.at[edge->from];
        int head = layout->other_end[edge->from], tail = layout->other_end[edge->to];
        if (!layout->is_reached[edge->from] || machine_is(last_instr(from), OPCODE_LEAVES) ||
            layout->next[edge->from] != NO_BLOCK || layout->previous[edge->to] != NO_BLOCK ||
            head == edge->to)
            continue;
        layout->next[edge->from] = edge->to;
        layout->previous[edge->to] = edge->from;
        layout->other_end[head] = tail;
        layout->other_end[tail] = head;
    }
}

static void order_chains(Layout *layout, bool takes_cold)
{
    const MachineFunction *function = layout->function;
    for (int head = 0; head < function->blocks.count; head++) {
        if (!layout->is_reached[head] || layout->previous[head] != NO_BLOCK)
            continue;
        bool is_cold = true;
        for (int i = head; i != NO_BLOCK; i = layout->next[i])
            is_cold &= function->blocks.at[i].frequency < COLD;
        for (int i = head; i != NO_BLOCK && is_cold == takes_cold; i = layout->next[i])
            VEC_PUSH(layout->arena, layout->order, i);
    }
}

static void renumber(Layout *layout)
{
    MachineFunction *function = layout->function;
    int *position = ARENA_ARRAY(layout->arena, int, function->blocks.count);
    MachineBlock *blocks = ARENA_ARRAY(function->arena, MachineBlock, layout->order.count);
    for (int i = 0; i < layout->order.count; i++) {
        position[layout->order.at[i]] = i;
        blocks[i] = function->blocks.at[layout->order.at[i]];
        blocks[i].predecessors.count = 0;
    }
    function->blocks.at = blocks;
    function->blocks.count = function->blocks.capacity = layout->order.count;
    VEC_EACH (MachineBlock, block, function->blocks) {
        VEC_EACH (int, successor, block->successors)
            *successor = position[*successor];
        VEC_EACH (int, entry, block->table)
            *entry = position[*entry];
    }
    VEC_EACH (MachineLoop, loop, function->loops) {
        loop->header = position[loop->header];
        loop->dominator = position[loop->dominator];
    }
}

static void make_jumps_explicit(MachineFunction *function, int index)
{
    MachineBlock *block = &function->blocks.at[index];
    MachineInstr *end = last_instr(block);
    if (!machine_is(end, OPCODE_JUMP | OPCODE_BRANCH))
        return;
    Emitter out = {function, &block->instrs, end->origin};
    int taken = block->successors.at[0], otherwise = VEC_LAST(block->successors);
    if (machine_is(end, OPCODE_JUMP)) {
        block->instrs.count--;
    } else {
        /* Where neither successor is next, the branch should take the way round a loop. */
        if (taken == index + 1 || (otherwise <= index && taken > index)) {
            end->condition ^= 1;
            taken = otherwise;
            otherwise = block->successors.at[0];
        }
        end->operands[end->operand_count - 1] = operand_block(taken);
    }
    if (otherwise != index + 1)
        EMIT(&out, function->target->jump, 0, operand_block(otherwise));
}

static void link_and_align(MachineFunction *function, int index)
{
    const MachineBlock *block = &function->blocks.at[index];
    VEC_EACH (const int, successor, block->successors) {
        MachineBlock *to = &function->blocks.at[*successor];
        VEC_PUSH(function->arena, to->predecessors, index);
        to->is_aligned |= *successor <= index && is_back_edge(function, index, *successor) &&
                          to->frequency >= WORTH_ALIGNING;
    }
}

void machine_linearize(MachineFunction *function)
{
    Arena *arena = arena_new();
    int count = function->blocks.count;
    Layout layout = {.function = function,
                     .arena = arena,
                     .is_reached = ARENA_ARRAY(arena, bool, count),
                     .next = ARENA_ARRAY(arena, int, count),
                     .previous = ARENA_ARRAY(arena, int, count),
                     .other_end = ARENA_ARRAY(arena, int, count)};
    for (int i = 0; i < count; i++)
        bypass_empty_blocks(&layout, i);
    /* Each computed goto gets its own jump again, which predicts far better than a shared one. */
    VEC_EACH (MachineBlock, block, function->blocks)
        if (jumps_to_short_block(function, block, OPCODE_LEAVES))
            replace_jump_by_copy(function, block);
    find_reached(&layout);
    form_chains(&layout);
    order_chains(&layout, false);
    order_chains(&layout, true);
    renumber(&layout);
    for (int i = 0; i < function->blocks.count; i++) {
        MachineBlock *block = &function->blocks.at[i];
        if (block->frequency >= COLD &&
            jumps_to_short_block(function, block, OPCODE_BRANCH | OPCODE_RETURN) &&
            block->successors.at[0] != i + 1)
            replace_jump_by_copy(function, block);
    }
    for (int i = 0; i < function->blocks.count; i++) {
        make_jumps_explicit(function, i);
        link_and_align(function, i);
    }
    arena_free(arena);
}
