/* The allocator from end to end. targets/allocate/allocator.h has the idea. */
#include "targets/allocate/allocator.h"
#include "targets/steps.h"

static void number_instrs(Allocator *allocator)
{
    const MachineFunction *function = allocator->function;
    Arena *arena = allocator->arena;
    allocator->first_instr = ARENA_ARRAY(arena, int, function->blocks.count + 1);
    for (int i = 0; i < function->blocks.count; i++) {
        allocator->instr_count += function->blocks.at[i].instrs.count;
        allocator->first_instr[i + 1] = allocator->instr_count;
    }
    allocator->instrs = ARENA_ARRAY(arena, MachineInstr *, allocator->instr_count);
    allocator->block_of = ARENA_ARRAY(arena, int, allocator->instr_count);
    allocator->has_memory = ARENA_ARRAY(arena, bool, allocator->instr_count);
    int index = 0;
    for (int i = 0; i < function->blocks.count; i++)
        VEC_EACH (MachineInstr, instr, function->blocks.at[i].instrs) {
            allocator->instrs[index] = instr;
            allocator->block_of[index++] = i;
        }
}

void machine_allocate(MachineFunction *function, bool plainly)
{
    Arena *arena = arena_new();
    Allocator allocator = {.function = function,
                           .arena = arena,
                           .lives = ARENA_ARRAY(arena, Life, machine_reg_limit(function)),
                           .free_of_charge = ~function->target->callee_saved};
    number_instrs(&allocator);
    RegSet allocatable = machine_allocatable(function);
    for (const Reg *reg = function->target->allocation_order; *reg != NO_REG; reg++)
        if (allocatable & REG_BIT(*reg)) {
            VEC_PUSH(arena, allocator.order[machine_reg_class(function, *reg)], *reg);
            allocator.timelines[*reg].busy =
                ARENA_ARRAY(arena, uint64_t, allocator.instr_count / 32 + 1);
        }

    find_lives(&allocator);
    /* After a longjmp, a variable that seemed dead is read again: its slot must be its own. */
    if (!plainly && !function->calls_setjmp)
        coalesce(&allocator);
    find_uses(&allocator);
    function->is_allocated = assign_registers(&allocator, plainly);
    if (function->is_allocated)
        rewrite_code(&allocator);
    arena_free(arena);
}
