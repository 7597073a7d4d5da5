/*
 * Selection builds a constant anew wherever it is needed. This step moves each to the coldest
 * block before the loops around it, and merges equal ones that meet in a block. It need not mind
 * register pressure: the allocator builds a constant again where it has no room to keep it.
 */
#include "targets/liveness.h"
#include "targets/steps.h"

typedef struct {
    MachineInstr instr;
    int block;
    int stretch; /* constants in place are not shared across calls; -1 for hoisted ones */
} Placed;

typedef struct {
    MachineFunction *function;
    Arena *arena;
    int *definitions; /* how many each register has */
    Reg *replacement; /* or 0 */
    GHashTable *placed;
    MachineCode *arrivals; /* for each block */
} Hoister;

static guint hash_placed(const void *key)
{
    const Placed *placed = key;
    guint hash = g_direct_hash(placed->instr.opcode) + 31U * placed->block + 7U * placed->stretch;
    for (int i = 1; i < placed->instr.operand_count; i++) {
        const Operand *operand = &placed->instr.operands[i];
        hash = hash * 31 + g_int64_hash(&operand->number) + g_direct_hash(operand->symbol) +
               operand->slot;
    }
    return hash;
}

static gboolean placed_equal(const void *left, const void *right)
{
    const Placed *a = left, *b = right;
    return a->block == b->block && a->stretch == b->stretch &&
           machine_same_constant(&a->instr, &b->instr);
}

static int coldest_place(const MachineFunction *function, int block)
{
    const MachineBlock *blocks = function->blocks.at;
    int best = block;
    for (int loop = blocks[block].loop; loop != NO_LOOP; loop = function->loops.at[loop].parent) {
        int before = function->loops.at[loop].dominator;
        if (blocks[before].frequency * 1.5F < blocks[best].frequency)
            best = before;
    }
    return best;
}

static bool same_kind(const MachineFunction *function, Reg a, Reg b)
{
    VirtualReg first = function->virtuals.at[a - FIRST_VIRTUAL];
    VirtualReg second = function->virtuals.at[b - FIRST_VIRTUAL];
    return first.class == second.class && first.size == second.size;
}

/* Returns whether the instruction stays where it is. */
static bool place_constant(Hoister *hoister, const MachineInstr *instr, int block, int stretch)
{
    Reg reg = instr->operands[0].reg;
    if (!reg_is_virtual(reg) || hoister->definitions[reg] != 1)
        return true;
    int place = coldest_place(hoister->function, block);
    Placed placed = {*instr, place, place == block ? stretch : -1};
    const Placed *equal = g_hash_table_lookup(hoister->placed, &placed);
    if (equal && same_kind(hoister->function, reg, equal->instr.operands[0].reg)) {
        hoister->replacement[reg] = equal->instr.operands[0].reg;
        return false;
    }
    g_hash_table_add(hoister->placed, arena_copy(hoister->arena, &placed, sizeof placed));
    if (place != block) {
        placed.instr.origin = NULL;
        VEC_PUSH(hoister->arena, hoister->arrivals[place], placed.instr);
    }
    return place == block;
}

static void rebuild_block(Hoister *hoister, int index)
{
    MachineFunction *function = hoister->function;
    MachineCode *code = &function->blocks.at[index].instrs;
    MachineInstr end = code->at[--code->count];
    VEC_EACH (const MachineInstr, instr, hoister->arrivals[index])
        VEC_PUSH(function->arena, *code, *instr);
    VEC_PUSH(function->arena, *code, end);
    VEC_EACH (MachineInstr, instr, *code) {
        Mention mentions[MAX_MENTIONS];
        for (int i = machine_mentions(instr, mentions) - 1; i >= 0; i--)
            if (hoister->replacement[*mentions[i].reg])
                *mentions[i].reg = hoister->replacement[*mentions[i].reg];
    }
}

void machine_hoist_constants(MachineFunction *function)
{
    Arena *arena = arena_new();
    Hoister hoister = {.function = function,
                       .arena = arena,
                       .definitions = ARENA_ARRAY(arena, int, machine_reg_limit(function)),
                       .replacement = ARENA_ARRAY(arena, Reg, machine_reg_limit(function)),
                       .placed = arena_hash_table(arena, hash_placed, placed_equal),
                       .arrivals = ARENA_ARRAY(arena, MachineCode, function->blocks.count)};
    VEC_EACH (const MachineBlock, block, function->blocks)
        VEC_EACH (const MachineInstr, instr, block->instrs)
            for (int i = 0; i < instr->opcode->defs; i++)
                if (instr->operands[i].kind == OPERAND_REGISTER)
                    hoister.definitions[instr->operands[i].reg]++;

    for (int i = 0; i < function->blocks.count; i++) {
        MachineCode *code = &function->blocks.at[i].instrs;
        int kept = 0, stretch = 0;
        VEC_EACH (const MachineInstr, instr, *code) {
            stretch += machine_is(instr, OPCODE_CALL);
            if (!machine_is_constant(instr) || place_constant(&hoister, instr, i, stretch))
                code->at[kept++] = *instr;
        }
        code->count = kept;
    }
    for (int i = 0; i < function->blocks.count; i++)
        rebuild_block(&hoister, i);
    arena_free(arena);
}
