/*
 * Runs each new block, and the old code that it stands for, on terms from one symbolic state. Both
 * must have the same effects in the same order, leave the same terms in the old registers, and go
 * on to blocks that correspond. The new block may trap only where the old code does.
 *
 * The state at a block is that at the end of its immediate dominator, less the registers that may
 * be set on the way from there, plus its invariant, which each edge into it must establish.
 * Memory and all else outside the registers is one more register, the world, which effects update.
 */
#include "rtl/check/simulation.h"

#include "rtl/check/frame.h"
#include "rtl/check/terms.h"
#include "rtl/dominators.h"
#include "rtl/verify.h"

enum { WORLD = NO_VALUE, UNDECIDED = -1 };

/* With no term, a register holds whatever it held at the start of block `since`. */
typedef struct {
    Value value;
    const Term *term;
    int since;
} Binding;

typedef VEC(Binding) Bindings;

typedef struct {
    Arena *arena;
    const Function *before, *after;
    const Witness *witness;
    const Cfg *cfg; /* of `after` */
    const Dominators *dominators;
    Terms terms;
    Binding *state;
    Bindings trail;          /* what the state held before each change */
    VEC(const Term *) risks; /* the operations that may have trapped */
    int *visited_for;        /* these two serve the search back from a block */
    BlockList pending;
} Checker;

/* The state */

static void bind(Checker *c, Binding binding)
{
    VEC_PUSH(c->arena, c->trail, c->state[binding.value]);
    c->state[binding.value] = binding;
}

static void set(Checker *c, Value value, const Term *term)
{
    bind(c, (Binding){value, term, 0});
}

static void forget(Checker *c, Value value, int block)
{
    if (c->state[value].term || c->state[value].since != block)
        bind(c, (Binding){value, NULL, block});
}

static const Term *get(Checker *c, Value value)
{
    Terms *terms = &c->terms;
    const ValueInfo *info = value_info(c->after, value);
    if (info->kind == VALUE_NUMBER)
        return term_number(terms, info->type, info->bits);
    if (info->kind == VALUE_SYMBOL) {
        const Term *start =
            term_of_type(terms, info->type, (Term){.kind = TERM_SYMBOL, .detail = info->symbol});
        return term_add(terms, start, term_word(terms, start->width, info->offset), 1);
    }
    if (c->state[value].term)
        return c->state[value].term;
    Bits name = {value, c->state[value].since};
    return term_of_type(terms, info->type, (Term){.kind = TERM_UNKNOWN, .bits = name});
}

static void undo(Checker *c, int height)
{
    while (c->trail.count > height) {
        Binding old = c->trail.at[--c->trail.count];
        c->state[old.value] = old;
    }
}

/* Undoes the changes since the trail had this height, and returns where they had led. */
static Bindings take_back(Checker *c, int height)
{
    int count = c->trail.count - height;
    Bindings changes = {ARENA_ARRAY(c->arena, Binding, count), count, count};
    for (int i = 0; i < count; i++)
        changes.at[i] = c->state[c->trail.at[height + i].value];
    undo(c, height);
    return changes;
}

static void apply(Checker *c, Bindings changes)
{
    VEC_EACH (const Binding, change, changes)
        bind(c, *change);
}

static bool old_registers_match(Checker *c, Bindings changes)
{
    VEC_EACH (const Binding, change, changes)
        if (change->value < c->before->values.count && get(c, change->value) != change->term)
            return false;
    return true;
}

/* Instructions */

static const Term *pair(Checker *c, const Term *list, const void *detail, const Term *item)
{
    return term_intern(&c->terms,
                       (Term){.kind = TERM_PAIR, .detail = detail, .left = list, .right = item});
}

static const Term *add_index(Checker *c, const Term *address, Value index, uint64_t scale)
{
    const Term *term = get(c, index);
    if (!term->width)
        term = term_intern(&c->terms,
                           (Term){.kind = TERM_LOW_BITS, .width = address->width, .left = term});
    term = term_resize(&c->terms, term, address->width, value_type(c->after, index)->is_signed);
    return term_add(&c->terms, address, term, scale);
}

static const Term *address_of(Checker *c, const Instr *instr)
{
    const Term *address = get(c, instr->args[0]);
    const Value *index = instr->args + 1;
    if (!instr->path) {
        uint64_t size = type_size(value_type(c->after, instr->args[0])->base);
        return add_index(c, address, *index, instr->op == OP_PTR_SUB ? -size : size);
    }
    uint64_t offset = instr->path->offset;
    for (int i = 0; i < instr->path->step_count; i++) {
        Step step = instr->path->steps[i];
        if (step.member)
            offset += step.member->bit_offset / 8;
        else
            address = add_index(c, address, *index++, type_size(step.element));
    }
    return term_add(&c->terms, address, term_word(&c->terms, address->width, offset), 1);
}

/* All that the instruction is given, with no meaning attached. */
static const Term *description(Checker *c, const Instr *instr)
{
    const Type *result = value_type(c->after, instr->dest)->canonical;
    Bits operation = {instr->op, instr->flags & INSTR_VOLATILE};
    const Term *list =
        term_intern(&c->terms, (Term){.kind = TERM_PAIR, .detail = result, .bits = operation});
    if (instr->signature || instr->text)
        list = pair(c, pair(c, list, instr->signature, NULL), instr->text, NULL);
    if (instr->path)
        list = pair(c, pair(c, list, instr->path->object, NULL), path_bit_field(instr->path),
                    address_of(c, instr));
    for (int i = instr->path ? 1 + instr->path->index_count : 0; i < instr->arg_count; i++)
        list =
            pair(c, list, value_type(c->after, instr->args[i])->canonical, get(c, instr->args[i]));
    return list;
}

static const Term *result_of(Checker *c, const Instr *instr, const Term *event)
{
    return term_of_type(&c->terms, value_type(c->after, instr->dest),
                        (Term){.kind = instr->op, .left = event});
}

static const Term *load(Checker *c, const Instr *instr)
{
    const Type *type = value_type(c->after, instr->dest);
    int64_t offset;
    Bits bits;
    const Symbol *object = term_symbol(address_of(c, instr), &offset);
    if (object && !path_bit_field(instr->path) &&
        constant_in_object(c->terms.model, object, offset, type, &bits))
        return term_number(&c->terms, type, bits);
    const Term *event = pair(c, get(c, WORLD), NULL, description(c, instr));
    VEC_PUSH(c->arena, c->risks, event);
    return result_of(c, instr, event);
}

static const Term *evaluate(Checker *c, const Instr *instr)
{
    const Value *args = instr->args;
    Signature signature = OPS[instr->op].signature;
    if (instr->op == OP_LOAD)
        return load(c, instr);
    if (signature == SIG_ADDRESS || signature == SIG_PTR_OFFSET)
        return address_of(c, instr);
    if (instr->op == OP_SELECT)
        return term_select(&c->terms, term_is_true(&c->terms, get(c, args[0])), get(c, args[1]),
                           get(c, args[2]));
    if (signature > SIG_COMPARE)
        return result_of(c, instr, description(c, instr));
    const Term *result = term_compute(&c->terms, c->after, instr, get(c, args[0]),
                                      instr->arg_count > 1 ? get(c, args[1]) : NULL);
    if (instr_is(instr, OP_MAY_TRAP) && type_is_integer(value_type(c->after, instr->dest)))
        VEC_PUSH(c->arena, c->risks, pair(c, get(c, WORLD), NULL, description(c, instr)));
    return result;
}

static void run_instrs(Checker *c, const Instr *instrs, int count)
{
    for (const Instr *instr = instrs; instr != instrs + count; instr++) {
        bool has_effect = instr_has_effect(instr) || op_is_text(instr->op);
        if (has_effect)
            set(c, WORLD, pair(c, get(c, WORLD), NULL, description(c, instr)));
        if (instr->dest)
            set(c, instr->dest,
                has_effect ? result_of(c, instr, get(c, WORLD)) : evaluate(c, instr));
    }
}

/* Control */

/* How a block ends: for the one successor that it must take, or else by `choice`. */
typedef struct {
    const Block *block;
    int successor;
    const Term *choice;
} Exit;

static Exit run_block(Checker *c, const Block *block)
{
    run_instrs(c, block->instrs.at, block->instrs.count - 1);
    const Instr *end = block_end(block);
    if (end->op == OP_JUMP)
        return (Exit){block, 0, NULL};
    if (end->op == OP_BRANCH) {
        const Term *truth = term_is_true(&c->terms, get(c, end->args[0]));
        return (Exit){block, truth->kind == TERM_NUMBER ? !truth->bits.low : UNDECIDED, truth};
    }
    const Term *selector = end->op == OP_SWITCH ? get(c, end->args[0]) : NULL;
    if (!selector || selector->kind != TERM_NUMBER)
        return (Exit){block, UNDECIDED, description(c, end)};
    Bits bits = term_bits(selector, value_type(c->after, end->args[0]));
    return (Exit){block, constant_successor(c->after, end, bits), NULL};
}

static int original_of(const Checker *c, int block)
{
    return c->witness->original_of ? c->witness->original_of[block] : block;
}

static bool only_jumps(const Block *block)
{
    return block->instrs.at[0].op == OP_JUMP;
}

/* Runs old blocks until control is at `goal`, or has a choice. Its block is NULL if it does
 * neither.
 */
static Exit run_old(Checker *c, int block, int goal)
{
    for (int fuel = 2 * c->before->blocks.count; fuel > 0; fuel--) {
        Exit exit = run_block(c, &c->before->blocks.at[block]);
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
    if (!fork.block || block_end(fork.block)->op != OP_BRANCH)
        return false;
    int height = c->trail.count, risk_count = c->risks.count;
    Bindings ways[2];
    for (int i = 0; i < 2; i++) {
        int start = fork.block->successors.at[i];
        if (start != goal && run_old(c, start, goal).successor == UNDECIDED)
            return false;
        ways[i] = take_back(c, height);
    }
    c->risks.count = risk_count;

    Bindings joined = {0};
    for (int i = 0; i < 2; i++)
        VEC_EACH (const Binding, change, ways[i]) {
            const Term *terms[2];
            terms[i] = change->term;
            apply(c, ways[!i]);
            terms[!i] = get(c, change->value);
            undo(c, height);
            const Term *term = term_select(&c->terms, fork.choice, terms[0], terms[1]);
            VEC_PUSH(c->arena, joined, (Binding){change->value, term, 0});
        }
    apply(c, joined);
    return true;
}

static bool leads_to(const Checker *c, int old, int new)
{
    const Block *blocks = c->before->blocks.at;
    if (blocks[old].label && blocks[old].label != c->after->blocks.at[new].label)
        return false;
    for (int fuel = c->before->blocks.count; fuel && old != original_of(c, new); fuel--)
        if (only_jumps(&blocks[old]))
            old = blocks[old].successors.at[0];
    return old == original_of(c, new);
}

static bool choose_alike(Checker *c, Exit old, Exit new)
{
    if (!old.block || old.block->successors.count != new.block->successors.count)
        return false;
    int swapped = old.choice != new.choice;
    if (swapped &&
        (block_end(new.block)->op != OP_BRANCH || old.choice != term_not(&c->terms, new.choice)))
        return false;
    for (int i = 0; i < old.block->successors.count; i++)
        if (!leads_to(c, old.block->successors.at[i ^ swapped], new.block->successors.at[i]))
            return false;
    return true;
}

/* Whether a new block only jumps to another with the same original. */
static bool stutters(const Checker *c, int b)
{
    const Block *block = &c->after->blocks.at[b];
    return only_jumps(block) && original_of(c, block->successors.at[0]) == original_of(c, b);
}

/* The old code takes a step for at least every second new one, so no endless loop is added. */
static bool old_code_follows(Checker *c, int b, Exit new)
{
    if (new.successor == UNDECIDED)
        return choose_alike(c, run_old(c, original_of(c, b), NO_BLOCK), new);
    int next = new.block->successors.at[new.successor];
    if (stutters(c, b) && !stutters(c, next))
        return true;
    Exit old = run_old(c, original_of(c, b), original_of(c, next));
    return old.successor != UNDECIDED || run_both_ways(c, old, original_of(c, next));
}

/* Invariants */

/* The terms that the block's invariant, run from the present state, gives what it speaks of. */
static Bindings claims_of(Checker *c, int b)
{
    Bindings claims = {0};
    if (!c->witness->invariants || !c->witness->invariants[b].instrs.count)
        return claims;
    const Block *code = &c->witness->invariants[b];
    int height = c->trail.count;
    run_instrs(c, code->instrs.at, code->instrs.count);
    VEC_EACH (const Instr, instr, code->instrs)
        if (instr->op == OP_MOVE)
            VEC_PUSH(c->arena, claims, c->state[instr->dest]);
    undo(c, height);
    return claims;
}

static bool invariant_holds(Checker *c, int b)
{
    Bindings claims = claims_of(c, b);
    VEC_EACH (const Binding, claim, claims)
        if (get(c, claim->value) != claim->term)
            return false;
    return true;
}

static void forget_what_may_change(Checker *c, int b)
{
    forget(c, WORLD, b);
    for (int block = b;; block = c->pending.at[--c->pending.count]) {
        VEC_EACH (const int, from, c->cfg->predecessors[block]) {
            if (*from == c->dominators->parent[b] || c->visited_for[*from] == b ||
                !cfg_reaches(c->cfg, *from))
                continue;
            c->visited_for[*from] = b;
            VEC_PUSH(c->arena, c->pending, *from);
            VEC_EACH (const Instr, instr, c->after->blocks.at[*from].instrs)
                forget(c, instr->dest, b);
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
    /* Their own terms could be too large for the invariant to be multiplied out. */
    VEC_EACH (const Instr, instr, c->witness->invariants[b].instrs)
        for (int i = 0; i < instr->arg_count; i++)
            forget(c, instr->args[i], b);
    apply(c, claims_of(c, b));
}

/* Blocks */

/* The risks of the new block come first, and then those of the old code. Both are in order. */
static bool adds_no_risk(const Checker *c, int new_count)
{
    int matched = 0;
    for (int i = new_count; i < c->risks.count && matched < new_count; i++)
        matched += c->risks.at[i] == c->risks.at[matched];
    return matched == new_count;
}

/* Leaves the state at the end of the block. */
static const char *check_block(Checker *c, int b)
{
    enter(c, b);
    int height = c->trail.count;
    c->risks.count = 0;
    Exit exit = run_block(c, &c->after->blocks.at[b]);
    int risk_count = c->risks.count;
    Bindings new = take_back(c, height);
    if (!old_code_follows(c, b, exit))
        return "it does not go where the old code goes";
    bool matches = old_registers_match(c, new);
    Bindings old = take_back(c, height);
    apply(c, new);
    if (!matches || !old_registers_match(c, old))
        return "its effects or results are not known to be those of the old code";
    if (!adds_no_risk(c, risk_count))
        return "it may trap where the old code does not";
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
    VEC_EACH (const int, block, c->cfg->preorder)
        in_order[tree->first[*block] - tree->first[0]] = *block;
    for (int i = 0; i < count; i++) {
        int b = in_order[i];
        undo(c, b ? height_after[tree->parent[b]] : 0);
        const char *fault = check_block(c, b);
        if (fault)
            return arena_printf(c->arena, "block %d: %s", b, fault);
        height_after[b] = c->trail.count;
    }
    return NULL;
}

/* An invariant is verified as the body of a function would be. */
static const char *check_invariant_shape(const Checker *c, const Block *code)
{
    Block block = {0};
    VEC_EACH (const Instr, instr, code->instrs)
        VEC_PUSH(c->arena, block.instrs, *instr);
    VEC_PUSH(c->arena, block.instrs, (Instr){.op = OP_TRAP});
    Function host = *c->after;
    host.blocks.at = &block;
    host.blocks.count = 1;
    const char *fault = rtl_verify(c->arena, &host);
    VEC_EACH (const Instr, instr, code->instrs)
        if (!fault && (instr_has_effect(instr) || instr_is(instr, OP_READS | OP_MAY_TRAP)))
            fault = "an invariant does more than compute";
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
        if (invariants && invariants[b].instrs.count)
            fault = check_invariant_shape(c, &invariants[b]);
    }
    return fault;
}

const char *check_simulation(Arena *arena, const Function *before, const Function *after,
                             const Witness *witness)
{
    Arena *scratch = arena_new();
    Checker c = {.arena = scratch, .before = before, .after = after, .witness = witness};
    const char *fault = check_values_kept(scratch, before, after);
    fault = fault ? fault : check_witness(&c);
    if (!fault) {
        c.cfg = cfg_new(scratch, after, EDGES_TAKEN);
        c.dominators = dominators_new(scratch, c.cfg);
        c.terms = terms_new(scratch, function_model(after));
        c.visited_for = ARENA_ARRAY(scratch, int, after->blocks.count);
        c.state = ARENA_ARRAY(scratch, Binding, after->values.count);
        for (Value value = 0; value < after->values.count; value++)
            c.state[value].value = value;
        fault = check_blocks(&c);
    }
    fault = fault ? arena_strdup(arena, fault) : NULL;
    arena_free(scratch);
    return fault;
}
