/*
 * Liveness by walking back from the uses of one register at a time, so that the work is
 * proportional to the size of the answer.
 */
#include "targets/liveness.h"
#include "rtl/cfg.h"

typedef struct {
    BlockList exposed; /* blocks that read it before they write it */
    BlockList written;
} Appearances;

static bool ends_with(const BlockList *list, int block)
{
    return list->count && VEC_LAST(*list) == block;
}

static void note_block(Arena *arena, const MachineBlock *block, int index, Appearances *table)
{
    VEC_EACH (const MachineInstr, instr, block->instrs) {
        Mention mentions[MAX_MENTIONS];
        int count = machine_mentions(instr, mentions);
        for (int i = 0; i < count; i++) {
            Appearances *seen = &table[*mentions[i].reg];
            if (mentions[i].is_read && !ends_with(&seen->written, index) &&
                !ends_with(&seen->exposed, index))
                VEC_PUSH(arena, seen->exposed, index);
        }
        for (int i = 0; i < count; i++) {
            Appearances *seen = &table[*mentions[i].reg];
            if (mentions[i].is_written && !ends_with(&seen->written, index))
                VEC_PUSH(arena, seen->written, index);
        }
    }
}

RegList *machine_live_in(Arena *arena, const MachineFunction *function)
{
    Arena *scratch = arena_new();
    int block_count = function->blocks.count;
    Appearances *table = ARENA_ARRAY(scratch, Appearances, machine_reg_limit(function));
    for (int i = 0; i < block_count; i++)
        note_block(scratch, &function->blocks.at[i], i, table);

    RegList *live_in = ARENA_ARRAY(arena, RegList, block_count);
    /* The register that the walk has to stop for in each block: it is written or already live. */
    Reg *stops = ARENA_ARRAY(scratch, Reg, block_count);
    for (Reg reg = FIRST_VIRTUAL; reg < machine_reg_limit(function); reg++) {
        BlockList *pending = &table[reg].exposed;
        VEC_EACH (const int, block, table[reg].written)
            stops[*block] = reg;
        VEC_EACH (const int, block, *pending)
            stops[*block] = reg;
        while (pending->count) {
            int block = pending->at[--pending->count];
            VEC_PUSH(arena, live_in[block], reg);
            VEC_EACH (const int, predecessor, function->blocks.at[block].predecessors)
                if (stops[*predecessor] != reg) {
                    stops[*predecessor] = reg;
                    VEC_PUSH(scratch, *pending, *predecessor);
                }
        }
    }
    arena_free(scratch);
    return live_in;
}
