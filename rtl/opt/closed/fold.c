/*
 * Propagates copies and constants in one walk, and applies the rules of identities.c on the way.
 * It knows the definitions in the present trace, a run of blocks with one way in, and those of
 * registers that are set once, as SSA form would. CSE3 carries the other copies over joins.
 */
#include "rtl/opt/closed/fold.h"

enum { MOST_STEPS = 8 };

static const Definition *definition_of(const Folder *f, Value value)
{
    static const Definition none;
    return value < f->value_count ? &f->definitions[value] : &none;
}

static bool is_fixed(const Folder *f, Value value)
{
    const Definition *definition = definition_of(f, value);
    return !definition->count || (definition->count == 1 && definition->instr &&
                                  dominates(f->dominators, definition->block, f->block));
}

const Instr *fold_source(const Folder *f, Value value)
{
    const Definition *definition = definition_of(f, value);
    const Instr *instr = definition->instr;
    if (definition->is_lasting && is_fixed(f, value))
        return instr;
    if (!instr || definition->time <= f->trace_start)
        return NULL;
    for (int i = 0; i < instr->arg_count; i++)
        if (definition_of(f, instr->args[i])->time >= definition->time)
            return NULL;
    return instr;
}

static void note_definition(Folder *f, const Instr *instr)
{
    bool is_lasting = true;
    for (int i = 0; i < instr->arg_count; i++)
        is_lasting &= is_fixed(f, instr->args[i]);
    Definition *definition = &f->definitions[instr->dest];
    *definition = (Definition){instr, f->block, ++f->now, definition->count, is_lasting};
}

static bool forward_operands(Folder *f, Instr *instr)
{
    bool changed = false;
    for (int i = 0; i < instr->arg_count; i++) {
        const Instr *source = fold_source(f, instr->args[i]);
        if (!source)
            continue;
        /* A path has its own types, so any pointer will do for its base. */
        bool is_cast_base = i == 0 && instr->path && source->op == OP_CONVERT &&
                            value_type(f->function, source->args[0])->kind == TYPE_POINTER;
        if (source->op == OP_MOVE || is_cast_base) {
            instr_set_arg(f->function, instr, i, source->args[0]);
            changed = true;
        }
    }
    return changed;
}

static bool fold_block(Folder *f, Block *block)
{
    bool changed = false;
    VEC_EACH (Instr, instr, block->instrs) {
        for (int step = 0; step < MOST_STEPS; step++) {
            changed |= forward_operands(f, instr);
            if (!(instr == block_end(block) ? fold_block_end(f, block) : fold_expression(f, instr)))
                break;
            changed = true;
        }
        if (instr->dest)
            note_definition(f, instr);
    }
    return changed;
}

static void count_definitions(Folder *f)
{
    VEC_EACH (const Block, block, f->function->blocks)
        VEC_EACH (const Instr, instr, block->instrs)
            f->definitions[instr->dest].count++;
    VEC_EACH (const Value, param, f->function->params)
        f->definitions[*param].count += f->definitions[*param].count > 0;
}

bool fold_constants(Draft *draft)
{
    Function *function = draft->function;
    const Cfg *cfg = cfg_new(function->arena, function, EDGES_TAKEN);
    Folder f = {.function = function,
                .machine = draft->machine,
                .dominators = dominators_new(function->arena, cfg),
                .definitions = ARENA_ARRAY(function->arena, Definition, function->values.count),
                .value_count = function->values.count};
    count_definitions(&f);
    bool changed = false;
    VEC_EACH (const int, block, cfg->reverse_postorder) {
        const BlockList *ways_in = &cfg->predecessors[*block];
        if (ways_in->count != 1 || ways_in->at[0] != f.block)
            f.trace_start = f.now;
        f.block = *block;
        changed |= fold_block(&f, &function->blocks.at[*block]);
    }
    return changed;
}
