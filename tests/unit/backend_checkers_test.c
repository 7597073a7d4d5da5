/*
 * The allocator and the scheduler on random functions, for every target, with all its registers
 * and with few. Their checkers must accept the results, and reject every corruption of them that
 * changes what machine_run() sees.
 */
#include "targets/backend.h"
#include "targets/check/check.h"
#include "targets/legalize/legalize.h"
#include "targets/steps.h"
#include "tests/unit/support/machine_run.h"
#include "tests/unit/support/random_rtl.h"

enum { MUTANTS = 25, FEW_REGISTERS = 4 };

typedef const char *Checker(const MachineFunction *before, const MachineFunction *after);
typedef void Mutator(Random *random, MachineFunction *function, MachineCode *code, int index);

typedef struct {
    int changed, spills, moved, bad_bundles;
} Tally;

static MachineFunction *selected(Arena *arena, const Target *target, int seed)
{
    BackendOptions *options = ARENA_NEW(arena, BackendOptions);
    options->target = target;
    Refusal refusal = {0};
    Function *rtl = legalize(arena, random_function(arena, seed), target, &refusal);
    g_assert_cmpstr(refusal.reason, ==, NULL);
    legalize_switches(rtl, target);
    flow_prepare(rtl, target);
    MachineFunction *function = ARENA_NEW(arena, MachineFunction);
    *function = (MachineFunction){.arena = arena,
                                  .target = target,
                                  .options = options,
                                  .rtl = rtl,
                                  .has_bundles = true,
                                  .literals = literals_new(arena)};
    machine_select(function);
    machine_rename(function);
    machine_hoist_constants(function);
    return function;
}

/* Leaves only those registers that the code names, and a few more of each class. */
static void take_registers_away(MachineFunction *function)
{
    RegSet named = 0;
    VEC_EACH (const MachineBlock, block, function->blocks)
        VEC_EACH (const MachineInstr, instr, block->instrs)
            for (int i = 0; i < instr->operand_count; i++)
                if (instr->operands[i].reg != NO_REG && !reg_is_virtual(instr->operands[i].reg))
                    named |= REG_BIT(instr->operands[i].reg);
    Reg *order = ARENA_ARRAY(function->arena, Reg, FIRST_VIRTUAL + 1);
    int count = 0, others[CLASS_COUNT] = {0};
    for (const Reg *reg = function->target->allocation_order; *reg != NO_REG; reg++)
        if ((named & REG_BIT(*reg)) || others[machine_reg_class(function, *reg)]++ < FEW_REGISTERS)
            order[count++] = *reg;
    order[count] = NO_REG;
    Target *narrow = arena_copy(function->arena, function->target, sizeof *narrow);
    narrow->allocation_order = order;
    function->target = narrow;
}

static void move_instr(MachineCode *code, int from, int to)
{
    MachineInstr instr = code->at[from];
    for (; from < to; from++)
        code->at[from] = code->at[from + 1];
    for (; from > to; from--)
        code->at[from] = code->at[from - 1];
    code->at[to] = instr;
}

static void displace(Random *random, MachineFunction *function, MachineCode *code, int index)
{
    (void)function;
    int to = index + random_below(random, 9) - 4;
    move_instr(code, index, CLAMP(to, 0, code->count - 1));
}

static void drop(Random *random, MachineFunction *function, MachineCode *code, int index)
{
    (void)random, (void)function;
    move_instr(code, index, code->count - 1);
    code->count--;
}

static void join_next(Random *random, MachineFunction *function, MachineCode *code, int index)
{
    (void)random;
    if (function->is_allocated && function->target->bundle_end)
        code->at[index].flags |= MACHINE_JOINS_NEXT;
}

static Reg any_register(Random *random, const MachineFunction *function)
{
    return function->target->allocation_order[random_below(
        random, __builtin_popcountll(machine_allocatable(function)))];
}

static void change_operand(Random *random, MachineFunction *function, MachineCode *code, int index)
{
    MachineInstr *instr = &code->at[index];
    if (!instr->operand_count)
        return;
    Operand *operand = &instr->operands[random_below(random, instr->operand_count)];
    if (operand->index != NO_REG && random_below(random, 2))
        operand->index = any_register(random, function);
    else if (operand->reg != NO_REG)
        operand->reg = any_register(random, function);
    else if (operand->slot && operand->slot < function->slots.count - 1)
        operand->slot++;
    else
        operand->number++;
}

static void add_copy(Random *random, MachineFunction *function, MachineCode *code, int index)
{
    Emitter out = {function, code, NULL};
    Reg to = any_register(random, function);
    EMIT(&out, &OPCODE_COPY, 8, operand_reg(to), operand_reg(any_register(random, function)));
    move_instr(code, code->count - 1, index);
}

/* machine_function_copy() numbers the instructions anew, which would hide what a step did. */
static MachineFunction *copy_with_ids(const MachineFunction *function)
{
    Arena *arena = function->arena;
    MachineFunction *copy = arena_copy(arena, function, sizeof *function);
    copy->blocks.at = arena_copy(arena, copy->blocks.at, copy->blocks.count * sizeof(MachineBlock));
    return copy;
}

static void unshare(Arena *arena, MachineCode *code)
{
    MachineCode own = {0};
    VEC_EACH (const MachineInstr, instr, *code) {
        VEC_PUSH(arena, own, *instr);
        VEC_LAST(own).operands =
            arena_copy(arena, instr->operands, instr->operand_count * sizeof(Operand));
    }
    *code = own;
}

static void try_mutants(MachineFunction *before, const MachineFunction *after, Checker *check,
                        int seed, Tally *tally)
{
    static Mutator *const mutators[] = {displace,       displace, displace, change_operand,
                                        change_operand, drop,     add_copy, join_next};
    uint64_t expected = machine_run(before, before->slots.count);
    g_assert_cmpstr(check(before, after), ==, NULL);
    g_assert_cmpuint(machine_run(after, before->slots.count), ==, expected);
    Random random = {seed};
    for (int i = 0; i < MUTANTS; i++) {
        MachineFunction *mutant = copy_with_ids(after);
        MachineCode *code = &mutant->blocks.at[random_below(&random, after->blocks.count)].instrs;
        if (!code->count)
            continue;
        unshare(mutant->arena, code);
        /* Only the schedule's checker looks at bundles. */
        Mutator *mutate =
            mutators[random_below(&random, G_N_ELEMENTS(mutators) - (check != check_schedule))];
        mutate(&random, mutant, code, random_below(&random, code->count));
        if (machine_run(mutant, before->slots.count) == expected)
            continue;
        tally->changed++;
        tally->bad_bundles += mutate == join_next;
        if (!check(before, mutant))
            g_error("%s, seed %d: mutant %d was accepted", after->target->name, seed, i);
    }
}

static void test_allocation(const void *target)
{
    Tally tally = {0};
    int seeds = seeds_to_try(45);
    for (int seed = 0; seed < seeds; seed++) {
        Arena *arena = arena_new();
        MachineFunction *before = selected(arena, target, seed);
        if (seed % 3)
            take_registers_away(before);
        MachineFunction *after = machine_function_copy(before);
        machine_allocate(after, seed % 9 == 0);
        g_assert_true(after->is_allocated);
        tally.spills += after->slots.count - before->slots.count;
        try_mutants(before, after, check_allocation, seed, &tally);
        arena_free(arena);
    }
    g_assert_cmpint(tally.spills, >, seeds);
    g_assert_cmpint(tally.changed, >, seeds * MUTANTS / 10);
}

static void test_scheduling(const void *target)
{
    Tally tally = {0};
    int seeds = seeds_to_try(30);
    for (int seed = 0; seed < seeds; seed++) {
        Arena *arena = arena_new();
        MachineFunction *before = selected(arena, target, seed);
        if (seed % 2) {
            machine_allocate(before, false);
            machine_linearize(before);
            machine_build_frame(before);
        }
        MachineFunction *after = machine_function_copy(before);
        machine_schedule(after);
        VEC_EACH (const MachineBlock, block, after->blocks)
            for (int i = 1; i < block->instrs.count; i++)
                tally.moved += block->instrs.at[i].id < block->instrs.at[i - 1].id;
        try_mutants(before, after, check_schedule, seed, &tally);
        arena_free(arena);
    }
    g_assert_cmpint(tally.moved, >, seeds);
    if (((const Target *)target)->bundle_end)
        g_assert_cmpint(tally.bad_bundles, >, 0);
    g_assert_cmpint(tally.changed, >, seeds * MUTANTS / 10);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (const Target *const *target = TARGETS; *target; target++) {
        g_autofree char *allocation = g_strconcat("/allocation/", (*target)->name, NULL);
        g_autofree char *scheduling = g_strconcat("/scheduling/", (*target)->name, NULL);
        g_test_add_data_func(allocation, *target, test_allocation);
        g_test_add_data_func(scheduling, *target, test_scheduling);
    }
    return g_test_run();
}
