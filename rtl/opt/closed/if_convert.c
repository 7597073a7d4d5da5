/*
 * Replaces a branch around a few cheap instructions by selections. Both arms run into new
 * registers, and each register that either arm sets is then selected. Most of those selections
 * are dead, and cost nothing once they are removed.
 */
#include "rtl/liveness.h"
#include "rtl/opt/closed/code.h"
#include "rtl/opt/closed/draft.h"

enum { LONGEST_ARM = 8, MOST_WORK = 5, MOST_SELECTIONS = 2 };

typedef struct {
    Value target;
    Value results[2]; /* after each arm */
} Outcome;

typedef struct {
    const Block *arms[2]; /* NULL for an edge that goes straight to the join */
    int join;
    Outcome outcomes[2 * LONGEST_ARM];
    int outcome_count;
} Diamond;

typedef struct {
    const Draft *draft;
    const Cfg *cfg;
    const Liveness *liveness; /* computed when first needed */
} Converter;

/* Floating arithmetic is left where it is, since it could raise an exception flag. */
static bool is_cheap(const Function *function, const Instr *instr)
{
    Op op = instr->op;
    if (!instr_can_be_speculated(function, instr) || op == OP_MUL_HIGH ||
        OPS[op].signature == SIG_TEST)
        return false;
    if (op == OP_MOVE || op == OP_SELECT || op == OP_NEG || op == OP_FABS ||
        OPS[op].signature == SIG_COMPARE)
        return true;
    return type_is_word(value_type(function, instr->dest)) &&
           type_is_word(value_type(function, instr->args[0]));
}

static bool is_arm(const Converter *c, int b)
{
    const Function *function = c->draft->function;
    const Block *block = &function->blocks.at[b];
    if (c->cfg->predecessors[b].count != 1 || block->label || block_end(block)->op != OP_JUMP ||
        block->instrs.count > LONGEST_ARM)
        return false;
    VEC_EACH (const Instr, instr, block->instrs)
        if ((instr->flags & INSTR_UNLIKELY) ||
            (instr != block_end(block) && !is_cheap(function, instr)))
            return false;
    return true;
}

static bool find_diamond(const Converter *c, const Block *head, Diamond *diamond)
{
    const Block *blocks = c->draft->function->blocks.at;
    int joins[2];
    for (int side = 0; side < 2; side++) {
        int next = head->successors.at[side];
        diamond->arms[side] = is_arm(c, next) ? &blocks[next] : NULL;
        joins[side] = diamond->arms[side] ? blocks[next].successors.at[0] : next;
    }
    diamond->join = joins[0];
    return joins[0] == joins[1] && (diamond->arms[0] || diamond->arms[1]);
}

static Outcome *find_outcome(Diamond *diamond, Value target)
{
    for (int i = 0; i < diamond->outcome_count; i++)
        if (diamond->outcomes[i].target == target)
            return &diamond->outcomes[i];
    return NULL;
}

/* Returns how many instructions that took. */
static int speculate(Code *code, Diamond *diamond, int side)
{
    const Block *arm = diamond->arms[side];
    int work = 0;
    for (int i = 0; arm && i < arm->instrs.count - 1; i++) {
        Instr instr = arm->instrs.at[i];
        for (int k = 0; k < instr.arg_count; k++) {
            const Outcome *operand = find_outcome(diamond, instr.args[k]);
            if (operand)
                instr_set_arg(code->function, &instr, k, operand->results[side]);
        }
        Outcome *outcome = find_outcome(diamond, instr.dest);
        if (!outcome) {
            outcome = &diamond->outcomes[diamond->outcome_count++];
            *outcome = (Outcome){instr.dest, {instr.dest, instr.dest}};
        }
        if (instr.op == OP_MOVE) {
            outcome->results[side] = instr.args[0];
            continue;
        }
        instr.dest = value_temporary(code->function, value_type(code->function, instr.dest));
        outcome->results[side] = instr.dest;
        code_add(code, instr);
        work += instr.op == OP_MUL ? 3 : 1;
    }
    return work;
}

static bool selections_pay(const Converter *c, const Diamond *diamond)
{
    const MachineTraits *machine = c->draft->machine;
    int count = 0;
    for (int i = 0; i < diamond->outcome_count; i++) {
        Value target = diamond->outcomes[i].target;
        const Type *type = value_type(c->draft->function, target);
        bool is_live =
            intset_contains(c->liveness->sets, c->liveness->live_in[diamond->join], target);
        if (!machine->can_select(machine->context, type) || (is_live && type_size(type) < 4))
            return false;
        count += is_live;
    }
    return count <= MOST_SELECTIONS;
}

static bool convert_branch(Converter *c, Block *head)
{
    Function *function = c->draft->function;
    Instr branch = *block_end(head);
    Diamond diamond = {0};
    if (branch.op != OP_BRANCH || !find_diamond(c, head, &diamond))
        return false;
    if (!c->liveness)
        c->liveness = liveness_new(function->arena, function, LIVE_IF_READ);
    Code code = {.function = function, .origin = branch.origin};
    int work = speculate(&code, &diamond, 0);
    if (work + speculate(&code, &diamond, 1) > MOST_WORK || !selections_pay(c, &diamond))
        return false;

    /* All are selected before any is set, since one may be the condition or another's result. */
    Value selected[2 * LONGEST_ARM];
    for (int i = 0; i < diamond.outcome_count; i++) {
        const Outcome *outcome = &diamond.outcomes[i];
        Value args[] = {branch.args[0], outcome->results[0], outcome->results[1]};
        selected[i] = value_temporary(function, value_type(function, outcome->target));
        code_add(&code, instr_make(function, OP_SELECT, selected[i], args, 3, branch.origin));
    }
    for (int i = 0; i < diamond.outcome_count; i++)
        code_copy(&code, diamond.outcomes[i].target, selected[i]);
    code_insert(&code, head, head->instrs.count - 1);
    block_end_in_jump(function, head, diamond.join);
    return true;
}

bool convert_branches(Draft *draft)
{
    Function *function = draft->function;
    Converter c = {draft, cfg_new(function->arena, function, EDGES_ALL), NULL};
    bool changed = false;
    /* A head comes before its arms, so no arm has been converted itself. */
    VEC_EACH (const int, block, c.cfg->reverse_postorder)
        changed |= convert_branch(&c, &function->blocks.at[*block]);
    return changed;
}
