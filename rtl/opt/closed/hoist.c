/*
 * Computes invariants that cannot trap before their loop, in new registers, and leaves moves in
 * their place. Inner loops go first, so a value can leave a whole nest. Loads and divisions are
 * left to unrolling and CSE3.
 */
#include "rtl/opt/closed/bodies.h"
#include "rtl/opt/closed/code.h"
#include "rtl/opt/closed/draft.h"
#include "rtl/opt/cost.h"

/* Each value that leaves takes a register for the whole loop. */
enum { MOST_HOISTED = 48, LARGEST_FOR_CONDITIONAL = 300 };

/* It is written into the preheader only when something that pays needs it. */
typedef struct Invariant {
    Instr instr;
    struct Invariant **operands; /* NULL for one that the loop does not set */
    int cost;                    /* with that of its operands */
    Value result;
} Invariant;

typedef struct {
    Bodies bodies;
    const Body *body;
    Code preheader;
    int hoisted;
} Hoister;

static Value compute_before_loop(Hoister *h, Invariant *invariant)
{
    Function *function = h->bodies.function;
    Instr *instr = &invariant->instr;
    if (invariant->result)
        return invariant->result;
    for (int i = 0; i < instr->arg_count; i++)
        if (invariant->operands[i])
            instr_set_arg(function, instr, i, compute_before_loop(h, invariant->operands[i]));
    if (instr->op == OP_MOVE)
        return invariant->result = instr->args[0];
    instr->dest = value_temporary(function, value_type(function, instr->dest));
    code_add(&h->preheader, *instr);
    return invariant->result = instr->dest;
}

/* A change of type that keeps the size costs nothing, and a portable one may vanish in an address.
 */
static int own_cost(const Function *function, const Instr *instr)
{
    const Type *to = value_type(function, instr->dest),
               *from = value_type(function, instr->args[0]);
    if (instr->op == OP_CONVERT && type_is_word(to) && type_is_word(from))
        return type_size(to) > type_size(from);
    if (OPS[instr->op].signature == SIG_PTR_OFFSET && !function->is_legal &&
        !value_is_register(function, instr->args[1]))
        return 0;
    return cost_of(function, instr);
}

static Invariant *as_invariant(Hoister *h, const Instr *instr, int block)
{
    enum { DEAREST = 100 };
    Function *function = h->bodies.function;
    if (!instr_can_be_speculated(function, instr))
        return NULL;
    for (int i = 0; i < instr->arg_count; i++)
        if (bodies_usage(&h->bodies, instr->args[i])->writes &&
            !bodies_reaching_note(&h->bodies, instr->args[i], block))
            return NULL;
    Invariant *invariant = ARENA_NEW(function->arena, Invariant);
    *invariant = (Invariant){*instr, ARENA_ARRAY(function->arena, Invariant *, instr->arg_count),
                             own_cost(function, instr), NO_VALUE};
    invariant->instr.flags &= ~INSTR_UNLIKELY;
    for (int i = 0; i < instr->arg_count; i++) {
        Invariant *operand = bodies_reaching_note(&h->bodies, instr->args[i], block);
        invariant->operands[i] = operand;
        invariant->cost += operand ? MAX(operand->cost, 1) : 0;
    }
    return invariant->cost <= DEAREST ? invariant : NULL;
}

static bool pays(const Hoister *h, const Invariant *invariant, bool always_runs)
{
    const Function *function = h->bodies.function;
    const Instr *instr = &invariant->instr;
    if (!own_cost(function, instr) || h->hoisted == MOST_HOISTED)
        return false;
    /* Across a call the value takes one of the few saved registers, or a place in the frame. */
    if (h->body->calls)
        return always_runs && invariant->cost > 1;
    return always_runs || h->body->size <= LARGEST_FOR_CONDITIONAL;
}

static bool is_floating(const Function *function, const Instr *instr)
{
    return type_is_floating(value_type(function, instr->dest)) ||
           (instr->arg_count && type_is_floating(value_type(function, instr->args[0])));
}

static void hoist_from_block(Hoister *h, int b)
{
    Function *function = h->bodies.function;
    bool always_runs = body_always_runs(&h->bodies, h->body, b);
    VEC_EACH (Instr, instr, function->blocks.at[b].instrs) {
        bool may_leave = always_runs || !is_floating(function, instr);
        Invariant *invariant = may_leave ? as_invariant(h, instr, b) : NULL;
        if (invariant && pays(h, invariant, always_runs)) {
            Value result = compute_before_loop(h, invariant);
            *instr = instr_make(function, OP_MOVE, instr->dest, &result, 1, instr->origin);
            h->hoisted++;
        }
        bodies_note(&h->bodies, instr->dest, b, invariant);
    }
}

bool hoist_invariants(Draft *draft)
{
    Function *function = draft->function;
    Hoister h = {.bodies = bodies_of(function), .preheader.function = function};
    bool changed = false;
    VEC_EACH (const Body, body, h.bodies.bodies) {
        if (body->preheader == NO_BLOCK)
            continue;
        h.body = body;
        h.hoisted = 0;
        bodies_survey(&h.bodies, body);
        VEC_EACH (const int, b, body->blocks)
            if (h.bodies.nest->of_block[*b] == body->loop)
                hoist_from_block(&h, *b);
        Block *preheader = &function->blocks.at[body->preheader];
        code_insert(&h.preheader, preheader, preheader->instrs.count - 1);
        changed |= h.hoisted > 0;
    }
    return changed;
}
