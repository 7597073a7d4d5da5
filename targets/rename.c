/*
 * Tidies what selection made. It removes the instructions that were folded into their users, and
 * gives a register of its own to each web: definitions that reach a common use. So a variable that
 * is used twice over, or a temporary of an unrolled loop, does not tie unrelated values together.
 * A register that may be read before it is written is set to zero on entry.
 */
#include "targets/liveness.h"
#include "targets/steps.h"

typedef struct {
    MachineFunction *function;
    Arena *arena;
    RegSet allocatable;
    RegList *live_in;
    int *first_web;      /* of each block: those of its live-in registers follow in order */
    VEC(int) parents;    /* union-find over webs */
    VEC(Reg) originals;  /* the register that each web is of */
    int *web, *live_for; /* for each register, its web; it is live if live_for is the block + 1 */
} Renamer;

static int new_web(Renamer *renamer, Reg reg)
{
    VEC_PUSH(renamer->arena, renamer->originals, reg);
    VEC_PUSH(renamer->arena, renamer->parents, renamer->parents.count);
    return renamer->parents.count - 1;
}

static int find(Renamer *renamer, int web)
{
    int *parents = renamer->parents.at;
    while (parents[web] != web)
        web = parents[web] = parents[parents[web]];
    return web;
}

static void make_live(Renamer *renamer, int block, Reg reg, int web)
{
    if (renamer->live_for[reg] == block + 1) {
        int root = find(renamer, renamer->web[reg]);
        renamer->parents.at[find(renamer, web)] = root;
    }
    renamer->live_for[reg] = block + 1;
    renamer->web[reg] = web;
}

static bool is_needed(const Renamer *renamer, int block, const MachineInstr *instr, RegSet live)
{
    if (machine_has_effect(instr) || (instr->writes & live))
        return true;
    for (int i = 0; i < instr->opcode->defs; i++) {
        Reg reg = instr->operands[i].reg;
        if (reg_is_virtual(reg) ? renamer->live_for[reg] == block + 1
                                : ((live | ~renamer->allocatable) & REG_BIT(reg)) != 0)
            return true;
    }
    return false;
}

/* Steps back over an instruction, and leaves FIRST_VIRTUAL + web where its registers were. */
static RegSet rename_instr(Renamer *renamer, int block, MachineInstr *instr, RegSet live)
{
    Mention mentions[MAX_MENTIONS];
    int count = machine_mentions(instr, mentions);
    live &= ~instr->writes;
    /* Results come first among the mentions, and so are dealt with before the reads. */
    for (const Mention *mention = mentions; mention < mentions + count; mention++) {
        Reg reg = *mention->reg;
        if (!reg_is_virtual(reg)) {
            live = mention->is_read ? live | REG_BIT(reg) : live & ~REG_BIT(reg);
            continue;
        }
        if (renamer->live_for[reg] != block + 1)
            renamer->web[reg] = new_web(renamer, reg);
        renamer->live_for[reg] = mention->is_read ? block + 1 : 0;
        *mention->reg = FIRST_VIRTUAL + renamer->web[reg];
    }
    return live | instr->reads;
}

static void rename_block(Renamer *renamer, int index)
{
    MachineBlock *block = &renamer->function->blocks.at[index];
    VEC_EACH (const int, successor, block->successors)
        for (int i = 0; i < renamer->live_in[*successor].count; i++)
            make_live(renamer, index, renamer->live_in[*successor].at[i],
                      renamer->first_web[*successor] + i);

    MachineInstr *end = block->instrs.at + block->instrs.count, *kept = end;
    RegSet live = 0;
    for (int i = block->instrs.count - 1; i >= 0; i--)
        if (is_needed(renamer, index, &block->instrs.at[i], live)) {
            *--kept = block->instrs.at[i];
            live = rename_instr(renamer, index, kept, live);
        }
    block->instrs.at = kept;
    block->instrs.count = block->instrs.capacity = (int)(end - kept);

    for (int i = 0; i < renamer->live_in[index].count; i++)
        make_live(renamer, index, renamer->live_in[index].at[i], renamer->first_web[index] + i);
}

/* Numbers the webs that still appear, and returns the register of each, or 0. */
static Reg *assign_registers(Renamer *renamer)
{
    MachineFunction *function = renamer->function;
    const VirtualReg *old = function->virtuals.at;
    function->virtuals.at = NULL;
    function->virtuals.count = function->virtuals.capacity = 0;
    Reg *regs = ARENA_ARRAY(renamer->arena, Reg, renamer->parents.count);
    VEC_EACH (MachineBlock, block, function->blocks)
        VEC_EACH (MachineInstr, instr, block->instrs) {
            Mention mentions[MAX_MENTIONS];
            int count = machine_mentions(instr, mentions);
            for (int i = 0; i < count; i++) {
                if (!reg_is_virtual(*mentions[i].reg))
                    continue;
                int web = find(renamer, *mentions[i].reg - FIRST_VIRTUAL);
                VirtualReg kind = old[renamer->originals.at[web] - FIRST_VIRTUAL];
                if (!regs[web])
                    regs[web] = machine_new_reg(function, kind.class, kind.size);
                *mentions[i].reg = regs[web];
            }
        }
    return regs;
}

static void define_unset(Renamer *renamer, const Reg *regs)
{
    MachineFunction *function = renamer->function;
    MachineCode old = function->blocks.at[0].instrs, code = {0};
    Emitter out = {function, &code, NULL};
    machine_append(&out, &old.at[0]);
    for (int i = 0; i < renamer->live_in[0].count; i++) {
        Reg reg = regs[find(renamer, renamer->first_web[0] + i)];
        if (reg)
            function->target->constant(&out, reg, 0,
                                       function->virtuals.at[reg - FIRST_VIRTUAL].size);
    }
    for (int i = 1; i < old.count; i++)
        machine_append(&out, &old.at[i]);
    function->blocks.at[0].instrs = code;
}

void machine_rename(MachineFunction *function)
{
    Arena *arena = arena_new();
    Renamer renamer = {.function = function,
                       .arena = arena,
                       .allocatable = machine_allocatable(function),
                       .live_in = machine_live_in(arena, function),
                       .first_web = ARENA_ARRAY(arena, int, function->blocks.count),
                       .web = ARENA_ARRAY(arena, int, machine_reg_limit(function)),
                       .live_for = ARENA_ARRAY(arena, int, machine_reg_limit(function))};
    for (int i = 0; i < function->blocks.count; i++) {
        renamer.first_web[i] = renamer.parents.count;
        VEC_EACH (const Reg, reg, renamer.live_in[i])
            new_web(&renamer, *reg);
    }
    for (int i = 0; i < function->blocks.count; i++)
        rename_block(&renamer, i);
    define_unset(&renamer, assign_registers(&renamer));
    arena_free(arena);
}
