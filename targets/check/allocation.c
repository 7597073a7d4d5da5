/*
 * Checks register allocation, after Rideau and Leroy (2010).
 *
 * The old and new code must be the same instructions in the same order, apart from copies and
 * constants, which may vanish from the old and appear in the new. Each operand that is read then
 * makes a claim: this old register equals that new location. A claim is followed back along every
 * path. An old copy renames its register, and a new copy its location, until one instruction
 * writes both. Any other write to either of them refutes it.
 */
#include "targets/check/check.h"

/* A physical register, FIRST_VIRTUAL + a slot, or -1 - the step of a constant that was rebuilt. */
typedef int Location;

/* An instruction of the old code, of the new, or of both. */
typedef struct {
    const MachineInstr *old, *new;
} Match;

typedef struct {
    Reg reg;
    Location location;
    int block; /* at whose end it must hold */
} Claim;

typedef VEC(int) Steps;

typedef struct {
    const MachineFunction *before, *after;
    Arena *arena;
    RegSet allocatable;
    VEC(Match) steps;
    int *first_step;                     /* of each block, and of the one after the last */
    Steps *reg_writes, *location_writes; /* the steps that write each */
    GHashTable *followed;
    VEC(Claim) pending;
} Checker;

static bool is_spill_slot(const Checker *checker, const Operand *operand)
{
    Operand whole = operand_slot(operand->slot, 0);
    return operand->slot >= checker->before->slots.count &&
           operand->slot < checker->after->slots.count && machine_operands_equal(operand, &whole);
}

static Location location_of(const Operand *operand)
{
    return operand->kind == OPERAND_REGISTER ? operand->reg : FIRST_VIRTUAL + operand->slot;
}

/* Where the new instruction has what the old one mentions. */
static Location counterpart(const Match *step, const Mention *mention)
{
    const Operand *old = &step->old->operands[mention->operand];
    const Operand *new = &step->new->operands[mention->operand];
    if (old->kind == OPERAND_REGISTER)
        return location_of(new);
    return mention->reg == &old->index ? new->index : new->reg;
}

static bool is_physical(Reg reg)
{
    return reg >= 0 && reg < FIRST_VIRTUAL;
}

static bool may_replace(const Checker *checker, Reg old, Reg new)
{
    if (!reg_is_virtual(old))
        return new == old;
    return is_physical(new) && (checker->allocatable & REG_BIT(new)) &&
           machine_reg_class(checker->before, old) == machine_reg_class(checker->after, new);
}

static bool may_fold(const Checker *checker, const Match *step, int index)
{
    const Operand *slot = &step->new->operands[index];
    Reg reg = step->old->operands[index].reg;
    for (int i = 0; i < step->new->operand_count; i++)
        if (i != index && step->new->operands[i].kind == OPERAND_MEMORY)
            return false;
    if (!(step->old->opcode->slot_operands >> index & 1) || !is_spill_slot(checker, slot) ||
        !reg_is_virtual(reg))
        return false;
    int64_t size = checker->after->slots.at[slot->slot].size;
    return index < step->old->opcode->defs ? step->old->size == size : step->old->size <= size;
}

static bool operands_match(const Checker *checker, const Match *step)
{
    for (int i = 0; i < step->old->operand_count; i++) {
        Operand old = step->old->operands[i], new = step->new->operands[i];
        if (old.kind == OPERAND_REGISTER && new.kind == OPERAND_MEMORY) {
            if (!may_fold(checker, step, i))
                return false;
            continue;
        }
        if (!may_replace(checker, old.reg, new.reg) || !may_replace(checker, old.index, new.index))
            return false;
        old.reg = new.reg;
        old.index = new.index;
        if (!machine_operands_equal(&old, &new))
            return false;
    }
    return true;
}

/* Results must not share a place with each other, nor with operands that are read after them. */
static bool results_are_apart(const Match *step)
{
    Mention mentions[MAX_MENTIONS];
    int count = machine_mentions(step->old, mentions);
    bool is_early = machine_is(step->old, OPCODE_EARLY);
    for (int i = 0; i < count; i++) {
        Location place = counterpart(step, &mentions[i]);
        if (!mentions[i].is_written && !is_early)
            continue;
        RegSet implicit =
            step->old->writes | (is_early && mentions[i].is_written ? step->old->reads : 0);
        if (reg_is_virtual(*mentions[i].reg) && is_physical(place) && (implicit & REG_BIT(place)))
            return false;
        for (int k = 0; k < i; k++)
            if (mentions[k].is_written && counterpart(step, &mentions[k]) == place &&
                *mentions[k].reg != *mentions[i].reg)
                return false;
    }
    return true;
}

static bool may_be_added(const Checker *checker, const MachineInstr *instr)
{
    if (instr->opcode != &OPCODE_COPY && !machine_is_constant(instr))
        return false;
    const Operand *to = &instr->operands[0], *from = &instr->operands[1];
    bool to_register = to->kind == OPERAND_REGISTER;
    if (to_register ? !is_physical(to->reg) || !(checker->allocatable & REG_BIT(to->reg))
                    : !is_spill_slot(checker, to))
        return false;
    if (instr->opcode != &OPCODE_COPY)
        return true;
    if (from->kind != OPERAND_REGISTER)
        return to_register && is_spill_slot(checker, from);
    return is_physical(from->reg) &&
           (!to_register || machine_reg_class(checker->after, to->reg) ==
                                machine_reg_class(checker->after, from->reg));
}

static void note_writes(Checker *checker, const MachineInstr *instr, Steps *writes)
{
    for (RegSet set = instr->writes; set; set &= set - 1)
        VEC_PUSH(checker->arena, writes[__builtin_ctzll(set)], checker->steps.count);
    for (int i = 0; i < instr->opcode->defs; i++) {
        const Operand *operand = &instr->operands[i];
        if (operand->kind == OPERAND_REGISTER ||
            (writes == checker->location_writes && is_spill_slot(checker, operand)))
            VEC_PUSH(checker->arena, writes[location_of(operand)], checker->steps.count);
    }
}

static const char *add_step(Checker *checker, Match step)
{
    if (!step.new && step.old->opcode != &OPCODE_COPY && !machine_is_constant(step.old))
        return "an instruction is missing";
    if (!step.old && !may_be_added(checker, step.new))
        return "an added instruction is no proper copy or constant";
    if (step.old && step.new &&
        !(machine_same_operation(step.old, step.new) && operands_match(checker, &step)))
        return "an instruction has changed";
    if (step.old && step.new && !results_are_apart(&step))
        return "a result shares its register";
    if (step.old)
        note_writes(checker, step.old, checker->reg_writes);
    if (step.new)
        note_writes(checker, step.new, checker->location_writes);
    VEC_PUSH(checker->arena, checker->steps, step);
    return NULL;
}

/* Between two common instructions, what vanished is put before what appeared. */
static const char *match_block(Checker *checker, const MachineCode *old, const MachineCode *new)
{
    const char *fault = NULL;
    int i = 0;
    for (int k = 0; k < new->count && !fault;) {
        int common = k;
        while (common < new->count && !new->at[common].id)
            common++;
        if (common == new->count)
            return "code follows the end of a block";
        for (; i < old->count && old->at[i].id != new->at[common].id && !fault; i++)
            fault = add_step(checker, (Match){&old->at[i], NULL});
        for (; k < common && !fault; k++)
            fault = add_step(checker, (Match){NULL, &new->at[k]});
        if (!fault && i == old->count)
            return "an instruction is out of place";
        if (!fault)
            fault = add_step(checker, (Match){&old->at[i++], &new->at[k++]});
    }
    return fault || i == old->count ? fault : "the end of a block is missing";
}

static int last_write(const Steps *writes, int before)
{
    int low = 0, high = writes->count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (writes->at[middle] < before)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? writes->at[low - 1] : -1;
}

static bool establishes(const Checker *checker, const Match *step, Claim claim)
{
    if (claim.location < 0)
        return machine_is_constant(step->old) &&
               machine_same_constant(step->old, checker->steps.at[-1 - claim.location].new);
    if (!step->new)
        return false;
    for (int i = 0; i < step->old->opcode->defs; i++)
        if (step->old->operands[i].kind == OPERAND_REGISTER &&
            step->old->operands[i].reg == claim.reg)
            return location_of(&step->new->operands[i]) == claim.location;
    return claim.location == claim.reg && is_physical(claim.reg) &&
           (step->old->writes & REG_BIT(claim.reg));
}

static guint hash_claim(const void *key)
{
    const Claim *claim = key;
    return (claim->reg * 1000003U + claim->block) * 127U + claim->location;
}

static gboolean claims_equal(const void *left, const void *right)
{
    const Claim *a = left, *b = right;
    return a->reg == b->reg && a->location == b->location && a->block == b->block;
}

/* A slot keeps only so many bytes, which is enough for a register or for the one that it copies. */
static bool is_cut_short(const Checker *checker, Claim claim, int needed)
{
    return claim.location >= FIRST_VIRTUAL &&
           checker->after->slots.at[claim.location - FIRST_VIRTUAL].size < needed;
}

static int size_of(const Checker *checker, Reg reg)
{
    return reg_is_virtual(reg) ? checker->before->virtuals.at[reg - FIRST_VIRTUAL].size : 0;
}

/* Follows a claim that must hold just before step `position` to the start of its block. */
static bool follow(Checker *checker, Claim claim, int position)
{
    for (;;) {
        int latest = last_write(&checker->reg_writes[claim.reg], position);
        if (claim.location >= 0)
            latest = MAX(latest, last_write(&checker->location_writes[claim.location], position));
        if (latest < checker->first_step[claim.block])
            break;
        const Match *step = &checker->steps.at[position = latest];
        if (!step->old && step->new->opcode == &OPCODE_COPY)
            claim.location = location_of(&step->new->operands[1]);
        else if (!step->old)
            claim.location = -1 - latest;
        else if (!step->new && step->old->opcode == &OPCODE_COPY)
            claim.reg = step->old->operands[1].reg;
        else
            return establishes(checker, step, claim);
    }
    if (claim.block == 0)
        return claim.reg == claim.location && is_physical(claim.reg);
    if (is_cut_short(checker, claim, size_of(checker, claim.reg)))
        return false;
    const MachineBlock *block = &checker->before->blocks.at[claim.block];
    VEC_EACH (const int, predecessor, block->predecessors) {
        claim.block = *predecessor;
        if (!g_hash_table_contains(checker->followed, &claim)) {
            g_hash_table_add(checker->followed, arena_copy(checker->arena, &claim, sizeof claim));
            VEC_PUSH(checker->arena, checker->pending, claim);
        }
    }
    return true;
}

static bool reads_hold(Checker *checker, int block, int position)
{
    const Match *step = &checker->steps.at[position];
    if (!step->old || !step->new)
        return true;
    Mention mentions[MAX_MENTIONS];
    bool holds = true;
    for (int i = machine_mentions(step->old, mentions) - 1; i >= 0 && holds; i--)
        if (mentions[i].is_read)
            holds =
                follow(checker, (Claim){*mentions[i].reg, counterpart(step, &mentions[i]), block},
                       position);
    for (RegSet set = step->old->reads; set && holds; set &= set - 1)
        holds =
            follow(checker, (Claim){__builtin_ctzll(set), __builtin_ctzll(set), block}, position);
    while (holds && checker->pending.count) {
        Claim claim = checker->pending.at[--checker->pending.count];
        holds = follow(checker, claim, checker->first_step[claim.block + 1]);
    }
    return holds;
}

static const char *run(Checker *checker)
{
    int block_count = checker->before->blocks.count;
    if (checker->after->blocks.count != block_count)
        return "the blocks have changed";
    for (int i = 0; i < block_count; i++) {
        const char *fault = match_block(checker, &checker->before->blocks.at[i].instrs,
                                        &checker->after->blocks.at[i].instrs);
        if (fault)
            return fault;
        checker->first_step[i + 1] = checker->steps.count;
    }
    for (int i = 0; i < block_count; i++)
        for (int step = checker->first_step[i]; step < checker->first_step[i + 1]; step++)
            if (!reads_hold(checker, i, step))
                return "an operand may hold the wrong value";
    return NULL;
}

const char *check_allocation(const MachineFunction *before, const MachineFunction *after)
{
    Arena *arena = arena_new();
    Checker checker = {
        .before = before,
        .after = after,
        .arena = arena,
        .allocatable = machine_allocatable(before),
        .first_step = ARENA_ARRAY(arena, int, before->blocks.count + 1),
        .reg_writes = ARENA_ARRAY(arena, Steps, FIRST_VIRTUAL + before->virtuals.count),
        .location_writes = ARENA_ARRAY(arena, Steps, FIRST_VIRTUAL + after->slots.count),
        .followed = arena_hash_table(arena, hash_claim, claims_equal)};
    const char *fault = run(&checker);
    arena_free(arena);
    return fault;
}
