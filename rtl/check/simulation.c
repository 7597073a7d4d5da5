/*
 * Runs each new block, and the old code that it stands for, on terms from one symbolic state. Both
 * must have the same effects in the same order, leave the same terms in the old registers, and go
 * on to blocks that correspond. What the new block takes for granted, the old code must too:
 * before, or later if nothing can stop it from getting there.
 *
 * The state at a block is that at the end of its immediate dominator, less the registers that may
 * be set on the way from there, plus its invariant, which each edge into it must establish.
 */
#include "rtl/check/simulation.h"

#include "rtl/check/anticipation.h"
#include "rtl/check/frame.h"
#include "rtl/check/lemmas.h"
#include "rtl/check/slots.h"
#include "rtl/verify.h"

enum { UNDECIDED = -1 };

typedef struct {
    Arena *arena;
    const Function *before, *after;
    const Witness *witness;
    const Cfg *cfg; /* of `after` */
    const Dominators *dominators;
    Symbolic *machine;
    SlotTable slots;
    int *visited_for; /* these two serve the search back from a block */
    BlockList pending;
    int last_unknown; /* counts down, to tell what is no block's */
} Checker;

static bool is_old_register(const Checker *c, Value value)
{
    return value < c->before->values.count || c->slots.is_holder[value];
}

static bool old_registers_match(Checker *c, Bindings changes)
{
    VEC_EACH (const Binding, change, changes)
        if (is_old_register(c, change->value) &&
            symbolic_get(c->machine, change->value) != change->term)
            return false;
    return true;
}

/* Control */

/* How a block ends: for the one successor that it must take, or else by `choice`. */
typedef struct {
    const Block *block;
    int successor;
    const Term *choice;
} Exit;

static Exit run_block(Checker *c, const Block *block, bool is_old)
{
    Symbolic *s = c->machine;
    const Instr *end = block_end(block);
    VEC_EACH (const Instr, instr, block->instrs)
        if (!(is_old && slots_run(&c->slots, instr)) && instr != end)
            symbolic_run(s, instr);
    if (end->op == OP_JUMP)
        return (Exit){block, 0, NULL};
    if (end->op == OP_BRANCH) {
        const Term *truth = term_is_true(&s->terms, symbolic_get(s, end->args[0]));
        return (Exit){block, truth->kind == TERM_NUMBER ? !truth->bits.low : UNDECIDED, truth};
    }
    bool may_decide = end->op == OP_SWITCH && !s->arithmetic->is_exact;
    const Term *selector = may_decide ? symbolic_get(s, end->args[0]) : NULL;
    if (!selector || selector->kind != TERM_NUMBER)
        return (Exit){block, UNDECIDED, symbolic_describe(s, end)};
    Bits bits = term_bits(selector, value_type(c->after, end->args[0]));
    return (Exit){block, constant_successor(c->after, end, bits), NULL};
}

static int original_of(const Checker *c, int block)
{
    return c->witness->original_of ? c->witness->original_of[block] : block;
}

/* Runs old blocks until control is at `goal` or has a choice; else the exit has no block. */
static Exit run_old(Checker *c, int block, int goal)
{
    int fuel = c->machine->arithmetic->is_portable ? 1 : 2 * c->before->blocks.count;
    for (; fuel > 0; fuel--) {
        Exit exit = run_block(c, &c->before->blocks.at[block], true);
        if (exit.successor == UNDECIDED)
            return exit;
        block = exit.block->successors.at[exit.successor];
        if (block == goal)
            return exit;
    }
    return (Exit){NULL, UNDECIDED, NULL};
}

/* Runs both ways from an old branch to `goal`, and joins the two states by selections. */
static bool run_both_ways(Checker *c, Exit fork, int goal)
{
    Symbolic *s = c->machine;
    if (!fork.block || block_end(fork.block)->op != OP_BRANCH || s->arithmetic->is_exact)
        return false;
    int height = s->trail.count, fact_count = s->facts.count;
    Bindings ways[2];
    for (int i = 0; i < 2; i++) {
        int start = fork.block->successors.at[i];
        if (start != goal && run_old(c, start, goal).successor == UNDECIDED)
            return false;
        ways[i] = symbolic_take_back(s, height);
        symbolic_drop_facts(s, fact_count);
    }
    Bindings joined = {0};
    for (int i = 0; i < 2; i++)
        VEC_EACH (const Binding, change, ways[i]) {
            const Term *terms[2];
            terms[i] = change->term;
            symbolic_apply(s, ways[!i]);
            terms[!i] = symbolic_get(s, change->value);
            symbolic_undo(s, height);
            const Term *term = term_select(&s->terms, fork.choice, terms[0], terms[1]);
            VEC_PUSH(c->arena, joined, (Binding){change->value, term, 0});
        }
    symbolic_apply(s, joined);
    return true;
}

static bool leads_to(const Checker *c, int old, int new)
{
    const Block *blocks = c->before->blocks.at;
    if (blocks[old].label && blocks[old].label != c->after->blocks.at[new].label)
        return false;
    for (int fuel = c->before->blocks.count; fuel && old != original_of(c, new); fuel--)
        if (blocks[old].instrs.at[0].op == OP_JUMP)
            old = blocks[old].successors.at[0];
    return old == original_of(c, new);
}

static bool choose_alike(Checker *c, Exit old, Exit new)
{
    if (!old.block || old.block->successors.count != new.block->successors.count)
        return false;
    int swapped = old.choice != new.choice;
    if (swapped && (block_end(new.block)->op != OP_BRANCH ||
                    old.choice != term_not(&c->machine->terms, new.choice)))
        return false;
    for (int i = 0; i < old.block->successors.count; i++)
        if (!leads_to(c, old.block->successors.at[i ^ swapped], new.block->successors.at[i]))
            return false;
    return true;
}

/* Whether a new block only sets new registers, and jumps to another with the same original. */
static bool only_prepares(const Checker *c, int b)
{
    const Block *block = &c->after->blocks.at[b];
    const Instr *instr = block->instrs.at;
    while (!instr_has_effect(instr) && !is_old_register(c, instr->dest))
        instr++;
    return instr->op == OP_JUMP && block->successors.at[0] != b &&
           original_of(c, block->successors.at[0]) == original_of(c, b);
}

/* Whether the old code stands still meanwhile. It cannot do so all round a loop. */
static bool stutters(const Checker *c, int b)
{
    if (!only_prepares(c, b))
        return false;
    int next = c->after->blocks.at[b].successors.at[0];
    return next > b || !only_prepares(c, next);
}

static bool old_code_follows(Checker *c, int b, Exit new)
{
    if (new.successor == UNDECIDED)
        return choose_alike(c, run_old(c, original_of(c, b), NO_BLOCK), new);
    if (stutters(c, b))
        return true;
    int goal = original_of(c, new.block->successors.at[new.successor]);
    Exit old = run_old(c, original_of(c, b), goal);
    return old.successor != UNDECIDED || run_both_ways(c, old, goal);
}

/* Invariants */

/* The terms that the block's invariant, run from the present state, gives what it speaks of. */
static Bindings claims_of(Checker *c, int b)
{
    Symbolic *s = c->machine;
    Bindings claims = {0};
    if (!c->witness->invariants)
        return claims;
    const Block *code = &c->witness->invariants[b];
    int height = s->trail.count;
    s->ignores_facts = true;
    VEC_EACH (const Instr, instr, code->instrs)
        symbolic_run(s, instr);
    s->ignores_facts = false;
    VEC_EACH (const Instr, instr, code->instrs)
        if (instr->op == OP_MOVE)
            VEC_PUSH(c->arena, claims, s->state[instr->dest]);
    symbolic_undo(s, height);
    return claims;
}

static bool invariant_holds(Checker *c, int b)
{
    Bindings claims = claims_of(c, b);
    VEC_EACH (const Binding, claim, claims)
        if (symbolic_get(c->machine, claim->value) != claim->term)
            return false;
    return true;
}

static void forget_what_may_change(Checker *c, int b)
{
    Symbolic *s = c->machine;
    symbolic_forget(s, WORLD, b);
    for (int block = b;; block = c->pending.at[--c->pending.count]) {
        VEC_EACH (const int, from, c->cfg->predecessors[block]) {
            if (*from == c->dominators->parent[b] || c->visited_for[*from] == b ||
                !cfg_reaches(c->cfg, *from))
                continue;
            c->visited_for[*from] = b;
            VEC_PUSH(c->arena, c->pending, *from);
            VEC_EACH (const Instr, instr, c->after->blocks.at[*from].instrs) {
                symbolic_forget(s, instr->dest, b);
                if (instr_may_declare(instr))
                    symbolic_forget(s, s->scope, b);
            }
        }
        if (!c->pending.count)
            return;
    }
}

static void enter(Checker *c, int b)
{
    forget_what_may_change(c, b);
    if (!c->witness->invariants)
        return;
    /* Their own words could be too large for the invariant to be multiplied out. */
    VEC_EACH (const Instr, instr, c->witness->invariants[b].instrs)
        for (int i = 0; i < instr->arg_count && !c->machine->arithmetic->is_exact; i++)
            symbolic_forget(c->machine, instr->args[i], b);
    symbolic_apply(c->machine, claims_of(c, b));
}

/* Facts */

typedef VEC(Fact) Facts;

static bool are_known(const Checker *c, Facts facts)
{
    VEC_EACH (const Fact, fact, facts)
        if (fact->is_needed && !symbolic_knows(c->machine, fact->term, fact->type, fact->epoch))
            return false;
    return true;
}

/* Whether they follow from what the old code is sure to do from `block` on. */
static bool are_foreseen(Checker *c, Facts facts, int block)
{
    Symbolic *s = c->machine;
    int height = s->trail.count, fact_count = s->facts.count;
    Aliasing aliasing = aliasing_new(c->arena, c->before, false, false);
    Prospect prospect = prospect_from(c->arena, &aliasing, block);
    VEC_EACH (const Upcoming, next, prospect)
        if (next->is_sure)
            symbolic_run(s, next->instr);
        else
            symbolic_forget(s, next->instr->dest, --c->last_unknown);
    bool known = are_known(c, facts);
    symbolic_undo(s, height);
    symbolic_drop_facts(s, fact_count);
    return known;
}

/* Blocks */

/* Leaves the state at the end of the block, with the facts of the old code. */
static const char *check_block(Checker *c, int b)
{
    Symbolic *s = c->machine;
    enter(c, b);
    int height = s->trail.count, fact_count = s->facts.count, epoch = s->epoch;
    Exit exit = run_block(c, &c->after->blocks.at[b], false);
    Bindings new = symbolic_take_back(s, height);
    Facts needs = {.count = s->facts.count - fact_count};
    if (needs.count)
        needs.at = arena_copy(c->arena, s->facts.at + fact_count, needs.count * sizeof(Fact));
    symbolic_drop_facts(s, fact_count);
    s->epoch = epoch;

    bool follows = old_code_follows(c, b, exit);
    if (c->slots.fault || !follows)
        return c->slots.fault ? c->slots.fault : "it does not go where the old code goes";
    bool matches = old_registers_match(c, new);
    Bindings old = symbolic_take_back(s, height);
    symbolic_apply(s, new);
    if (!matches || !old_registers_match(c, old))
        return "its effects or results are not known to be those of the old code";
    if (!are_known(c, needs) &&
        (exit.successor == UNDECIDED || c->witness->slots.count ||
         !are_foreseen(c, needs, original_of(c, exit.block->successors.at[exit.successor]))))
        return "it may trap or be undefined where the old code is not";
    for (int i = 0; i < exit.block->successors.count; i++)
        if ((exit.successor == UNDECIDED || exit.successor == i) &&
            !invariant_holds(c, exit.block->successors.at[i]))
            return "it does not establish the invariant of a successor";
    return NULL;
}

static const char *check_blocks(Checker *c)
{
    const Dominators *tree = c->dominators;
    int count = c->cfg->preorder.count;
    int *in_order = ARENA_ARRAY(c->arena, int, count);
    int *height_after = ARENA_ARRAY(c->arena, int, c->cfg->block_count);
    int *facts_after = ARENA_ARRAY(c->arena, int, c->cfg->block_count);
    VEC_EACH (const int, block, c->cfg->preorder)
        in_order[tree->first[*block] - tree->first[0]] = *block;
    for (int i = 0; i < count; i++) {
        int b = in_order[i];
        symbolic_undo(c->machine, b ? height_after[tree->parent[b]] : 0);
        symbolic_drop_facts(c->machine, b ? facts_after[tree->parent[b]] : 0);
        const char *fault = check_block(c, b);
        if (fault)
            return arena_printf(c->arena, "block %d: %s", b, fault);
        height_after[b] = c->machine->trail.count;
        facts_after[b] = c->machine->facts.count;
    }
    return NULL;
}

/* The witness */

/* Its code is verified as the body of a function would be. */
static const char *check_code(const Checker *c, const Block *by_block, int b, unsigned forbidden)
{
    if (!by_block || !by_block[b].instrs.count)
        return NULL;
    Block block = {0};
    VEC_EACH (const Instr, instr, by_block[b].instrs)
        VEC_PUSH(c->arena, block.instrs, *instr);
    VEC_PUSH(c->arena, block.instrs, (Instr){.op = OP_TRAP});
    const char *fault = rtl_verify_block(c->arena, c->after, &block, b);
    VEC_EACH (const Instr, instr, by_block[b].instrs)
        if (!fault && (instr_has_effect(instr) || instr_is(instr, forbidden) || !instr->dest))
            fault = "the code of the witness does more than compute";
    return fault;
}

static const char *check_witness(const Checker *c)
{
    const Block *invariants = c->witness->invariants;
    if (original_of(c, 0) != 0 || (invariants && invariants[0].instrs.count))
        return "the entry is not the old one, or something is claimed there";
    const char *fault = NULL;
    for (int b = 0; b < c->after->blocks.count && !fault; b++) {
        if (original_of(c, b) < 0 || original_of(c, b) >= c->before->blocks.count)
            return "a block has no original";
        fault = check_code(c, invariants, b, OP_READS | OP_MAY_TRAP);
        fault = fault ? fault : check_code(c, c->witness->restated, b, OP_READS);
    }
    return fault;
}

/* C text keeps code that never runs, and some blocks declare what must exist just once. */
static const char *check_printable(const Checker *c)
{
    int *copies = ARENA_ARRAY(c->arena, int, c->before->blocks.count);
    for (int b = 0; b < c->after->blocks.count; b++) {
        const Block *new = &c->after->blocks.at[b], *old = &c->before->blocks.at[original_of(c, b)];
        bool is_copy = !stutters(c, b);
        copies[original_of(c, b)] += is_copy;
        if (new->label != (is_copy ? old->label : NULL) || (is_copy && new->unique != old->unique))
            return arena_printf(c->arena, "block %d: its label changed", b);
        if (is_copy && !cfg_reaches(c->cfg, b) && !has_same_instrs(old, new))
            return arena_printf(c->arena, "block %d: unreachable code was changed", b);
    }
    for (int b = 0; b < c->before->blocks.count; b++)
        if (copies[b] != 1 && (c->before->blocks.at[b].unique || c->before->blocks.at[b].label))
            return arena_printf(c->arena, "block %d of the input has %d copies", b, copies[b]);
    return NULL;
}

/* Puts each restated instruction, once it is shown to be right, in the place of the real one. */
static const char *restate(Checker *c)
{
    Function *restated = function_copy(c->arena, c->after);
    for (int b = 0; b < c->after->blocks.count; b++)
        VEC_EACH (const Instr, claim, c->witness->restated[b].instrs) {
            const Block *block = &c->after->blocks.at[b];
            const Instr *instr = block_end(block);
            while (instr != block->instrs.at && instr->dest != claim->dest)
                instr--;
            bool holds = instr->dest == claim->dest && !instr_has_effect(instr);
            if (claim->op == OP_DIV || claim->op == OP_MOD)
                holds = holds && block_divides(c->after, block, instr, claim);
            else
                holds = holds && OPS[claim->op].signature == SIG_COMPARE &&
                        latch_counts(c->machine, c->cfg, c->dominators, b, instr, claim);
            symbolic_undo(c->machine, 0);
            if (!holds)
                return rtl_fault_at(c->arena, c->after, b, (int)(instr - block->instrs.at),
                                    "it is not known to give what the witness says");
            restated->blocks.at[b].instrs.at[instr - block->instrs.at] = *claim;
        }
    c->after = restated;
    return NULL;
}

static const char *simulate(Checker *c, const Arithmetic *arithmetic)
{
    const char *fault = check_values_kept(c->arena, c->before, c->after);
    fault = fault ? fault : check_witness(c);
    if (fault)
        return fault;
    c->cfg = cfg_new(c->arena, c->after, EDGES_TAKEN);
    c->dominators = dominators_new(c->arena, c->cfg);
    c->machine = symbolic_new(c->arena, c->after, arithmetic);
    c->slots = slots_new(c->machine, c->before, c->witness->slots);
    c->visited_for = ARENA_ARRAY(c->arena, int, c->after->blocks.count);
    fault = c->slots.fault;
    if (!fault && c->witness->restated)
        fault = arithmetic->is_exact ? "only words can be restated" : restate(c);
    if (!fault && arithmetic->is_portable)
        fault = check_printable(c);
    return fault ? fault : check_blocks(c);
}

static const char *check_with(const Arithmetic *arithmetic, Arena *arena, const Function *before,
                              const Function *after, const Witness *witness)
{
    Checker c = {.arena = arena_new(), .before = before, .after = after, .witness = witness};
    const char *fault = simulate(&c, arithmetic);
    fault = fault ? arena_strdup(arena, fault) : NULL;
    arena_free(c.arena);
    return fault;
}

const char *check_simulation(Arena *arena, const Function *before, const Function *after,
                             const Witness *witness)
{
    return check_with(&WRAPPING_ARITHMETIC, arena, before, after, witness);
}

const char *check_exact_simulation(Arena *arena, const Function *before, const Function *after,
                                   const Witness *witness)
{
    return check_with(&EXACT_ARITHMETIC, arena, before, after, witness);
}

const char *check_portable_simulation(Arena *arena, const Function *before, const Function *after,
                                      const Witness *witness)
{
    return check_with(&PORTABLE_ARITHMETIC, arena, before, after, witness);
}
