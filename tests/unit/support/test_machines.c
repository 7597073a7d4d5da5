/* Each is x86-64 with other addressing modes. */
#include "tests/unit/support/test_machines.h"

#include "targets/legalize/legalize.h"

static bool takes_rich(const Operand *address, G_GNUC_UNUSED int size)
{
    return address->scale <= 8 && !(address->scale & (address->scale - 1));
}

static bool takes_either(const Operand *address, int size)
{
    return !address->scale || (address->scale == size && !address->number);
}

static bool takes_poor(const Operand *address, G_GNUC_UNUSED int size)
{
    return !address->scale && address->number > -12 && address->number < 12;
}

static bool has_operation(G_GNUC_UNUSED Op op, G_GNUC_UNUSED const Type *result,
                          G_GNUC_UNUSED const Type *operand)
{
    return true;
}

static const Target *target_with(Modes modes)
{
    static Target targets[MODES_COUNT];
    Target *target = &targets[modes];
    *target = *target_find("x86_64");
    target->can_address = modes == MODES_RICH     ? takes_rich
                          : modes == MODES_EITHER ? takes_either
                                                  : takes_poor;
    target->is_native = has_operation;
    return target;
}

static bool takes_address(const void *target, int64_t scale, int64_t offset, int size)
{
    return target_takes_address(target, scale, offset, size);
}

static bool selects_all(G_GNUC_UNUSED const void *target, G_GNUC_UNUSED const Type *type)
{
    return true;
}

static bool is_static(G_GNUC_UNUSED const void *target, const Symbol *function)
{
    return !function->is_external;
}

MachineTraits test_machine(Modes modes)
{
    return (MachineTraits){target_with(modes), takes_address, selects_all, is_static, false};
}

Function *legalized(Arena *arena, const Function *portable, Modes modes)
{
    Refusal refusal = {0};
    Function *legal = legalize(arena, portable, target_with(modes), &refusal);
    g_assert_cmpstr(refusal.reason, ==, NULL);
    return legal;
}
