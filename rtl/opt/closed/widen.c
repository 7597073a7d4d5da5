/*
 * Gives 64 bits to the int counters of loops that end up in an index, and to the sums and products
 * on the way there. Signed overflow is undefined, so the wide arithmetic gives the same values, and
 * the address needs no extension. Any other use takes the low half. The old registers are still
 * set, so that the witness can relate the new ones to them; dead code removal then takes them away.
 */
#include "rtl/liveness.h"
#include "rtl/loops.h"
#include "rtl/opt/closed/code.h"
#include "rtl/opt/closed/draft.h"

enum { SWEEPS = 2 };

typedef struct {
    bool feeds_index;
    Value wide;
} Fate;

typedef struct {
    Code code;
    const LoopNest *nest;
    const Type *wide_type;
    Fate *fates;
} Widener;

static bool is_int(const Function *function, Value value)
{
    return value_type(function, value)->kind == TYPE_INT;
}

/* Whether it gives the same on wide operands. */
static bool is_exact(const Function *function, const Instr *instr)
{
    return (instr->op == OP_MOVE || op_is_polynomial(instr->op)) && is_int(function, instr->dest);
}

/* Whether the operand counts by its value, in a type of 64 bits. */
static bool is_index(const Function *function, const Instr *instr, int operand)
{
    const Type *result = value_type(function, instr->dest);
    if (instr->op == OP_CONVERT)
        return type_is_integer(result) && type_size(result) == 8;
    if (instr->path)
        return operand >= 1 && operand <= instr->path->index_count;
    return OPS[instr->op].signature == SIG_PTR_OFFSET && operand == 1;
}

static void find_what_feeds_indices(Widener *w, int b)
{
    const Function *function = w->code.function;
    const Block *block = &function->blocks.at[b];
    for (int i = block->instrs.count - 1; i >= 0; i--) {
        const Instr *instr = &block->instrs.at[i];
        bool passes_on = is_exact(function, instr) && w->fates[instr->dest].feeds_index;
        for (int k = 0; k < instr->arg_count; k++)
            if (passes_on || (is_index(function, instr, k) && is_int(function, instr->args[k])))
                w->fates[instr->args[k]].feeds_index = true;
    }
}

/* i = i + x, perhaps by way of a temporary. */
static bool is_step(const Block *block, const Instr *instr)
{
    Value counter = instr->dest;
    if (instr->op == OP_MOVE && instr != block->instrs.at && instr[-1].dest == instr->args[0])
        instr--;
    return (instr->op == OP_ADD || instr->op == OP_SUB) && instr_reads(instr, counter);
}

static bool reads_widened(const Widener *w, const Instr *instr)
{
    for (int i = 0; i < instr->arg_count; i++)
        if (w->fates[instr->args[i]].wide)
            return true;
    return false;
}

static bool choose_in_block(Widener *w, int b)
{
    Function *function = w->code.function;
    const Block *block = &function->blocks.at[b];
    bool found = false;
    VEC_EACH (const Instr, instr, block->instrs) {
        Fate *fate = &w->fates[instr->dest];
        if (fate->feeds_index && !fate->wide && is_exact(function, instr) &&
            (is_step(block, instr) || reads_widened(w, instr))) {
            fate->wide = value_temporary(function, w->wide_type);
            found = true;
        }
    }
    return found;
}

static bool choose(Widener *w)
{
    int count = w->code.function->blocks.count;
    bool found = false;
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (int b = count - 1; b >= 0; b--)
            if (loop_depth(w->nest, b))
                find_what_feeds_indices(w, b);
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (int b = 0; b < count; b++)
            if (loop_depth(w->nest, b))
                found |= choose_in_block(w, b);
    return found;
}

static void rewrite(Widener *w, Instr instr)
{
    Code *code = &w->code;
    Function *function = code->function;
    Value wide_dest = w->fates[instr.dest].wide;
    bool computes_wide = wide_dest && is_exact(function, &instr);
    bool takes_wide =
        computes_wide || (OPS[instr.op].signature == SIG_COMPARE && reads_widened(w, &instr));
    code->origin = instr.origin;
    if (computes_wide)
        code_add(code, instr);
    for (int i = 0; i < instr.arg_count; i++) {
        Value operand = instr.args[i], wide = w->fates[operand].wide;
        if (wide && !takes_wide && !is_index(function, &instr, i))
            operand = code_convert(code, value_type(function, operand), wide);
        else if (wide || takes_wide)
            operand = wide ? wide : code_convert(code, w->wide_type, operand);
        instr_set_arg(function, &instr, i, operand);
    }
    if (computes_wide)
        instr.dest = wide_dest;
    code_add(code, instr);
    if (wide_dest && !computes_wide)
        code_copy(code, wide_dest, instr.dest);
}

/* Code that sets the wide form of each live register from the register itself. */
static void widen_live_registers(Widener *w, const Liveness *liveness, int b)
{
    INTSET_EACH (value, liveness->sets, liveness->live_in[b])
        if (w->fates[value].wide)
            code_copy(&w->code, w->fates[value].wide, code_convert(&w->code, w->wide_type, value));
}

/* A block with one way in has the state of its predecessor. */
static Block *write_invariants(Widener *w, const Liveness *liveness)
{
    const Function *function = w->code.function;
    Block *invariants = ARENA_ARRAY(function->arena, Block, function->blocks.count);
    for (int b = 1; b < function->blocks.count; b++)
        if (w->nest->cfg->predecessors[b].count > 1) {
            widen_live_registers(w, liveness, b);
            code_replace_block(&w->code, &invariants[b]);
        }
    return invariants;
}

bool widen_counters(Draft *draft)
{
    Function *function = draft->function;
    Widener w = {{.function = function, .origin = function->origin},
                 loop_nest_new(function->arena, function),
                 type_integer_of_size(function->module->types, 8, true),
                 ARENA_ARRAY(function->arena, Fate, function->values.count)};
    if (function_wraps(function) || !choose(&w))
        return false;
    const Liveness *liveness = liveness_new(function->arena, function, LIVE_IF_READ);
    draft->witness.invariants = write_invariants(&w, liveness);
    widen_live_registers(&w, liveness, 0);
    VEC_EACH (Block, block, function->blocks) {
        VEC_EACH (const Instr, instr, block->instrs)
            rewrite(&w, *instr);
        code_replace_block(&w.code, block);
    }
    return true;
}
