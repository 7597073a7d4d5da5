/* Finds the live ranges of all registers, by one walk back through the code, and their uses. */
#include "targets/allocate/allocator.h"

typedef struct {
    Allocator *allocator;
    RegSet allocatable;
    int *live_until; /* for each register: where its open range ends, or 0 */
    RegList open;    /* those that have been live in this block */
} Walk;

/* Ranges and definitions are gathered backwards, and turned round at the end. */
static void add_range(Walk *walk, Reg reg, Range range)
{
    Ranges *ranges = &walk->allocator->lives[reg].ranges;
    if (!reg_is_virtual(reg))
        timeline_mark(walk->allocator, reg, range, NULL, true);
    else if (ranges->count && VEC_LAST(*ranges).from <= range.to)
        VEC_LAST(*ranges).from = MIN(VEC_LAST(*ranges).from, range.from);
    else
        VEC_PUSH(walk->allocator->arena, *ranges, range);
}

static bool is_tracked(const Walk *walk, Reg reg)
{
    return reg_is_virtual(reg) || (walk->allocatable & REG_BIT(reg));
}

static void note_read(Walk *walk, Reg reg, int until)
{
    if (walk->live_until[reg] || !is_tracked(walk, reg))
        return;
    walk->live_until[reg] = until;
    VEC_PUSH(walk->allocator->arena, walk->open, reg);
}

static void note_write(Walk *walk, Reg reg, int instr, bool is_early)
{
    if (!is_tracked(walk, reg))
        return;
    int from = 2 * instr + !is_early;
    add_range(walk, reg, (Range){from, MAX(walk->live_until[reg], 2 * instr + 2)});
    walk->live_until[reg] = 0;
    for (int point = 2 * instr + 1; point >= from && reg_is_virtual(reg); point--)
        VEC_PUSH(walk->allocator->arena, walk->allocator->lives[reg].definitions, point);
}

static void walk_instr(Walk *walk, int index)
{
    const MachineInstr *instr = walk->allocator->instrs[index];
    bool is_early = machine_is(instr, OPCODE_EARLY);
    Mention mentions[MAX_MENTIONS];
    int count = machine_mentions(instr, mentions);
    for (RegSet set = instr->writes; set; set &= set - 1)
        note_write(walk, __builtin_ctzll(set), index, is_early);
    for (int i = 0; i < count; i++)
        if (mentions[i].is_written)
            note_write(walk, *mentions[i].reg, index, is_early);
    for (RegSet set = instr->reads; set; set &= set - 1)
        note_read(walk, __builtin_ctzll(set), 2 * index + 1);
    for (int i = 0; i < count; i++)
        if (mentions[i].is_read)
            note_read(walk, *mentions[i].reg, 2 * index + 1);
}

#define VEC_REVERSE(T, vec)                                                                        \
    for (int low = 0, high = (vec).count - 1; low < high; low++, high--) {                         \
        T item = (vec).at[low];                                                                    \
        (vec).at[low] = (vec).at[high];                                                            \
        (vec).at[high] = item;                                                                     \
    }

void find_lives(Allocator *allocator)
{
    const MachineFunction *function = allocator->function;
    const RegList *live_in = machine_live_in(allocator->arena, function);
    Walk walk = {.allocator = allocator,
                 .allocatable = machine_allocatable(function),
                 .live_until = ARENA_ARRAY(allocator->arena, int, machine_reg_limit(function))};
    for (int block = function->blocks.count - 1; block >= 0; block--) {
        VEC_EACH (const int, successor, function->blocks.at[block].successors)
            VEC_EACH (const Reg, reg, live_in[*successor])
                note_read(&walk, *reg, block_start(allocator, block + 1));
        for (int i = allocator->first_instr[block + 1] - 1; i >= allocator->first_instr[block]; i--)
            walk_instr(&walk, i);
        VEC_EACH (const Reg, reg, walk.open) {
            if (walk.live_until[*reg])
                add_range(&walk, *reg,
                          (Range){block_start(allocator, block), walk.live_until[*reg]});
            walk.live_until[*reg] = 0;
        }
        walk.open.count = 0;
    }
    for (Reg reg = FIRST_VIRTUAL; reg < machine_reg_limit(function); reg++) {
        VEC_REVERSE(Range, allocator->lives[reg].ranges)
        VEC_REVERSE(int, allocator->lives[reg].definitions)
    }
}

static void note_use(Allocator *allocator, int index, const Mention *mention)
{
    Life *life = &allocator->lives[*mention->reg];
    if (!life->uses.count || VEC_LAST(life->uses).instr != index)
        VEC_PUSH(allocator->arena, life->uses, (Use){.instr = index});
    VEC_LAST(life->uses).is_read |= mention->is_read;
    VEC_LAST(life->uses).is_written |= mention->is_written;
    if (!mention->is_written)
        return;
    const MachineInstr *instr = allocator->instrs[index];
    life->constant = life->definition_cost == 0 && machine_is_constant(instr) ? instr : NULL;
    life->definition_cost += instr_frequency(allocator, index);
}

void find_uses(Allocator *allocator)
{
    for (int index = 0; index < allocator->instr_count; index++) {
        const MachineInstr *instr = allocator->instrs[index];
        Mention mentions[MAX_MENTIONS];
        int count = is_idle_copy(instr) ? 0 : machine_mentions(instr, mentions);
        for (int i = 0; i < count; i++)
            if (reg_is_virtual(*mentions[i].reg))
                note_use(allocator, index, &mentions[i]);
        allocator->has_memory[index] = machine_memory_operand(instr) != NULL;
    }
}
