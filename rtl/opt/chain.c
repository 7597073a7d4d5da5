/*
 * A simple compiler stores a variable at each assignment and loads it at the next, which takes
 * longer than the arithmetic. A value that is read only by the next update of its variable moves to
 * a temporary here, and the printer nests it. The order of the operations stays as it is.
 */
#include "rtl/opt/chain.h"

#include "rtl/loops.h"
#include "rtl/opt/cost.h"

enum { FURTHEST_UPDATE = 256 /* instructions */ };

typedef struct {
    const Function *function;
    const PassOptions *options;
    int *reads;  /* for each register, in the whole function */
    int *writes; /* likewise */
} Chainer;

/* Whether the printer nests the value into its one use. */
static bool is_nested(const Chainer *c, Value value)
{
    return value_info(c->function, value)->kind == VALUE_TEMPORARY && c->reads[value] == 1 &&
           c->writes[value] == 1;
}

/* Whether the expression that ends at instruction `at` reads the register. */
static bool expression_reads(const Chainer *c, const Instr *instrs, int at, Value value)
{
    if (instr_reads(&instrs[at], value))
        return true;
    for (int i = 0; i < instrs[at].arg_count; i++) {
        int earlier = is_nested(c, instrs[at].args[i]) ? at - 1 : -1;
        while (earlier >= 0 && instrs[earlier].dest != instrs[at].args[i])
            earlier--;
        if (earlier >= 0 && expression_reads(c, instrs, earlier, value))
            return true;
    }
    return false;
}

static int reads_of(const Instr *instr, Value value)
{
    int count = 0;
    for (int i = 0; i < instr->arg_count; i++)
        count += instr->args[i] == value;
    return count;
}

/* The one instruction that reads what instruction `at` sets, if it is part of the next update and
 * nothing stands in the way; else NULL. */
static Instr *find_update(const Chainer *c, Block *block, int at)
{
    Instr *instrs = block->instrs.at, *reader = NULL;
    Value variable = instrs[at].dest, flowing = variable;
    for (int i = at + 1; i < block->instrs.count && i < at + FURTHEST_UPDATE; i++) {
        Instr *instr = &instrs[i];
        int reads = reads_of(instr, variable);
        if (instr_has_effect(instr) || (reads && (reader || reads > 1 || op_is_text(instr->op))))
            return NULL;
        reader = reads ? instr : reader;
        bool takes_it = instr_reads(instr, flowing);
        if (instr->dest == variable)
            return takes_it ? reader : NULL;
        if (takes_it ? !is_nested(c, instr->dest) || instr->path
                     : !is_nested(c, instr->dest) && expression_reads(c, instrs, at, instr->dest))
            return NULL;
        flowing = takes_it ? instr->dest : flowing;
    }
    return NULL;
}

static bool is_constant(const Function *function, const Instr *instr)
{
    return instr->arg_count == 1 && !instr->path && !value_is_register(function, instr->args[0]);
}

static int chain_block(Chainer *c, Function *function, Block *block, int *lengths)
{
    int count = 0;
    for (int at = 0; at < block->instrs.count; at++) {
        Instr *instr = &block->instrs.at[at];
        Value variable = instr->dest;
        const ValueInfo *info = value_info(function, variable);
        if (!variable || info->pinned || is_nested(c, variable) || instr_has_effect(instr) ||
            !type_is_arithmetic(info->type) || !type_is_nameable(info->type) ||
            info->type->alias.assumption || is_constant(function, instr))
            continue;
        int longest = cost_longest_chain(c->options, instr->op == OP_CONVERT);
        Instr *reader = ++lengths[variable] <= longest ? find_update(c, block, at) : NULL;
        if (!reader) {
            lengths[variable] = 0;
            continue;
        }
        instr->dest = value_temporary(function, info->type);
        c->reads[instr->dest] = c->writes[instr->dest] = 1;
        for (int i = 0; i < reader->arg_count; i++)
            if (reader->args[i] == variable)
                instr_set_arg(function, reader, i, instr->dest);
        count++;
    }
    return count;
}

Function *chain_updates(Arena *arena, const Function *function, const PassOptions *options,
                        int *count)
{
    Function *result = function_copy(arena, function);
    int most = function->values.count + function_instr_count(function), before = *count;
    Chainer c = {result, options, ARENA_ARRAY(arena, int, most), ARENA_ARRAY(arena, int, most)};
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, instr, block->instrs) {
            c.writes[instr->dest]++;
            for (int i = 0; i < instr->arg_count; i++)
                c.reads[instr->args[i]]++;
        }
    const LoopNest *nest = loop_nest_new(arena, function);
    int *lengths = ARENA_ARRAY(arena, int, most);
    for (int b = 0; b < function->blocks.count; b++)
        if (nest->of_block[b])
            *count += chain_block(&c, result, &result->blocks.at[b], lengths);
    return *count > before ? result : NULL;
}
