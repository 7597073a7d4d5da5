/*
 * Checks CSE3 in one sweep, with tables that it builds anew from the catalog.
 *
 * The invariants are inductive if nothing is claimed at the entry, and if the transfer function
 * carries each block's invariant to one that includes those of its successors. They then hold in
 * every run of the input. Each new instruction must do just what the old one does in any state that
 * satisfies them, so the two functions go through the same states.
 */
#include "rtl/cfg.h"
#include "rtl/check/check.h"
#include "rtl/check/frame.h"
#include "rtl/verify.h"

typedef struct {
    Arena *arena;
    const Function *before, *after;
    const Invariants *invariants;
    Equations *equations;
} Checker;

static bool has_equal_operands(const Checker *c, const Instr *old, const Instr *new)
{
    for (int i = 0; i < old->arg_count; i++)
        if (value_type(c->before, old->args[i]) != value_type(c->before, new->args[i]) ||
            !equations_equate(c->equations, old->args[i], new->args[i]))
            return false;
    return true;
}

static const char *check_change(const Checker *c, const Instr *old, const Instr *new)
{
    if (op_is_text(old->op))
        return "the user's text was changed";
    if (new->dest != old->dest || new->origin != old->origin)
        return "the destination or the origin changed";
    for (int i = 0; i < new->arg_count; i++)
        if (value_info(c->after, new->args[i])->pinned && !instr_reads(old, new->args[i]))
            return "a pinned register became an operand";
    if (instr_same_operation(old, new))
        return has_equal_operands(c, old, new) ? NULL : "an operand is not known to be the same";
    if (new->op == OP_MOVE && !new->flags && equations_give(c->equations, new->args[0], old))
        return NULL;
    return "it is not known to give the same result";
}

static const char *check_block(const Checker *c, int b)
{
    const Invariants *invariants = c->invariants;
    const Block *old = &c->before->blocks.at[b], *new = &c->after->blocks.at[b];
    if (old->instrs.count != new->instrs.count)
        return arena_printf(c->arena, "block %d: its length changed", b);

    bool reached = invariants->reached[b];
    equations_assume(c->equations, invariants->at_entry[b]);
    for (int i = 0; i < old->instrs.count; i++) {
        const Instr *instr = &old->instrs.at[i];
        const char *fault = NULL;
        if (!instr_is_unchanged(instr, &new->instrs.at[i]))
            fault = reached ? check_change(c, instr, &new->instrs.at[i])
                            : "unreachable code was changed";
        if (fault)
            return rtl_fault_at(c->arena, c->after, b, i, fault);
        if (reached)
            equations_step(c->equations, instr);
    }
    IntSet state = equations_state(c->equations);
    for (int i = 0; reached && i < old->successors.count; i++) {
        int to = old->successors.at[i];
        if (block_takes_edge(c->before, old, i) &&
            !(invariants->reached[to] &&
              intset_is_subset(invariants->sets, invariants->at_entry[to], state)))
            return arena_printf(c->arena, "the invariant of block %d fails after block %d", to, b);
    }
    return NULL;
}

const char *check_cse3(Arena *arena, const Function *before, const Function *after,
                       const Invariants *invariants)
{
    const char *fault = check_same_graph(arena, before, after);
    if (fault)
        return fault;
    if (!invariants->reached[0] || invariants->at_entry[0] != INTSET_EMPTY)
        return "something is claimed at the entry";
    Checker checker = {arena, before, after, invariants,
                       equations_of_catalog(arena, before, invariants->sets, invariants->rules,
                                            invariants->catalog)};
    if (!checker.equations)
        return "the catalog holds a malformed equation";
    for (int b = 0; b < before->blocks.count && !fault; b++)
        fault = check_block(&checker, b);
    return fault;
}
