/*
 * The transformation of CSE3. It replays the transfer function through each block, turns a
 * computation into a move where the state names a holder of its result, and forwards operands
 * through the moves that are in the new code. Which of these are worth making is up to cost.c.
 */
#include "rtl/opt/cse3.h"

#include "rtl/opt/cost.h"

/* What is known of a register from its latest definition in the order of the blocks. */
typedef struct {
    Value copy_of;    /* the source, if that is a move in the new code */
    int saving;       /* the work that goes away with it, if its result was there already */
    int unclaimed;    /* the part of that which no reuse has been credited with */
    int position;     /* where it was last set or reused */
    bool is_constant; /* it is computed from constants alone */
} Definition;

typedef struct {
    Arena *arena;
    const Function *function;
    const PassOptions *options;
    const LoopNest *nest;
    Equations *equations;
    Cse3 *result;
    Definition *definitions;
    GHashTable *updated; /* for each loop, the set of the registers that it steps */
    int block, position;
} Rewriter;

static const ValueInfo *info_of(const Rewriter *r, Value value)
{
    return value_info(r->function, value);
}

static Value holder_of(const Rewriter *r, int equation)
{
    return r->result->invariants.catalog.at[equation].dest;
}

static bool is_free_variable(const Rewriter *r, Value value)
{
    return info_of(r, value)->kind == VALUE_VARIABLE && !info_of(r, value)->pinned;
}

/* A variable of the user's among the holders, or one that is a copy of `source`. */
static Value variable_holder(Rewriter *r, IntSet computing, Value source)
{
    IntSets *sets = r->result->invariants.sets;
    Instr copy = {.op = OP_MOVE, .dest = source, .arg_count = 1, .args = &source};
    IntSet all = intset_union(sets, computing, equations_computing(r->equations, &copy));
    INTSET_EACH (equation, sets, all)
        if (is_free_variable(r, holder_of(r, equation)))
            return holder_of(r, equation);
    return NO_VALUE;
}

/* All uses of one value go to one register where they can, so that the others die. */
static Value choose_holder(Rewriter *r, const Instr *instr, IntSet computing)
{
    Value first = holder_of(r, intset_next(r->result->invariants.sets, computing, 0));
    Value source = equations_forward(r->equations, first);
    bool is_copy = equations_equate(r->equations, instr->dest, source);
    Value choices[] = {is_free_variable(r, instr->dest) ? instr->dest : NO_VALUE,
                       cost_prefers_variables(r->options) ? variable_holder(r, computing, source)
                                                          : NO_VALUE,
                       is_copy ? source : NO_VALUE,
                       instr->dest,
                       source,
                       first};
    for (size_t i = 0; i < G_N_ELEMENTS(choices); i++)
        if (choices[i] && !info_of(r, choices[i])->pinned &&
            equations_give(r->equations, choices[i], instr))
            return choices[i];
    return NO_VALUE;
}

static IntSet carried_part(const Rewriter *r, IntSet equations)
{
    const Invariants *invariants = &r->result->invariants;
    const Loop *loop = r->nest->of_block[r->block];
    return loop ? intset_intersection(invariants->sets, equations,
                                      invariants->at_entry[loop->header])
                : INTSET_EMPTY;
}

/* In `for (; i + 3 < n; i += 4)` the sum is there when an iteration starts, but is not invariant.
 * To reuse it would hide the counter from `walk`. */
static bool follows_counter(const Rewriter *r, const Instr *instr)
{
    GHashTable *updated = g_hash_table_lookup(r->updated, r->nest->of_block[r->block]);
    for (int i = 0; updated && !instr_is(instr, OP_READS) && i < instr->arg_count; i++)
        if (g_hash_table_contains(updated, GINT_TO_POINTER(instr->args[i])))
            return true;
    return false;
}

static bool is_constant(const Rewriter *r, const Instr *instr)
{
    for (int i = 0; i < instr->arg_count; i++)
        if (value_is_register(r->function, instr->args[i]) &&
            !r->definitions[instr->args[i]].is_constant)
            return false;
    return instr->op != OP_MOVE && !op_is_text(instr->op) && !instr_is(instr, OP_READS) &&
           !instr_has_effect(instr);
}

/* Returns the register to copy instead of computing, or NO_VALUE. */
static Value find_reuse(Rewriter *r, const Instr *instr, Definition *definition)
{
    IntSet computing = equations_computing(r->equations, instr);
    if (!computing)
        return NO_VALUE;
    definition->saving = definition->unclaimed = cost_of(r->function, instr);
    for (int i = 0; i < instr->arg_count; i++) {
        const Definition *operand = &r->definitions[instr->args[i]];
        definition->saving = MIN(definition->saving + operand->saving, INT16_MAX);
        definition->unclaimed = MIN(definition->unclaimed + operand->unclaimed, INT16_MAX);
    }
    Reuse reuse = {r->block, definition->unclaimed,
                   follows_counter(r, instr) ? INTSET_EMPTY : carried_part(r, computing)};

    Value holder = choose_holder(r, instr, computing);
    ReuseFacts facts = {.instr = instr,
                        .holder = holder,
                        .saving = definition->saving,
                        .distance = r->position - r->definitions[holder].position,
                        .is_constant = definition->is_constant,
                        .leaves_loop = reuse.carried != INTSET_EMPTY};
    if (!holder || !cost_reuse_pays(r->options, r->function, &facts))
        return NO_VALUE;
    r->definitions[holder].position = r->position;
    definition->unclaimed = 0;
    VEC_PUSH(r->arena, r->result->reuses, reuse);
    return holder;
}

static Value forward(const Rewriter *r, Value value)
{
    Value source = r->definitions[value].copy_of;
    bool forwards = source && !info_of(r, source)->pinned &&
                    cost_forwarding_pays(r->options, r->function, value, source) &&
                    equations_equate(r->equations, value, source);
    return forwards ? source : value;
}

/* The function is copied only once something changes. */
static Instr *new_instr(Rewriter *r, int index)
{
    if (!r->result->function)
        r->result->function = function_copy(r->arena, r->function);
    return &r->result->function->blocks.at[r->block].instrs.at[index];
}

static void rewrite_instr(Rewriter *r, int index, const Instr *instr)
{
    Definition definition = {.position = r->position, .is_constant = is_constant(r, instr)};
    Value source = instr->op == OP_MOVE ? NO_VALUE : find_reuse(r, instr, &definition);
    if (source) {
        Instr *move = new_instr(r, index);
        *move = instr_make(r->result->function, OP_MOVE, instr->dest, &source, 1, instr->origin);
    } else if (!op_is_text(instr->op)) {
        for (int i = 0; i < instr->arg_count; i++) {
            Value operand = forward(r, instr->args[i]);
            if (operand != instr->args[i]) {
                Instr *changed = new_instr(r, index);
                instr_set_arg(r->result->function, changed, i, operand);
            }
            source = instr->op == OP_MOVE ? operand : NO_VALUE;
        }
    }
    if (!instr->dest)
        return;
    /* A variable is kept for its own sake, and has other definitions. */
    if (info_of(r, instr->dest)->kind == VALUE_VARIABLE)
        definition = (Definition){.position = r->position};
    definition.copy_of = source == instr->dest ? r->definitions[source].copy_of : source;
    r->definitions[instr->dest] = definition;
}

EquationRules cse3_rules(const PassOptions *options)
{
    return (EquationRules){.alias_analysis = options->cse3_alias_analysis,
                           .alias_by_type = cost_uses_types(options),
                           .alias_by_root = options->level > 1,
                           .store_forwarding = options->cse3_store_forwarding,
                           .across_calls = options->cse3_across_calls,
                           .glb = options->cse3_glb,
                           .constants = cost_forwards_constants(options)};
}

static GHashTable *find_updated(Arena *arena, const LoopNest *nest, const PassOptions *options)
{
    const Function *function = nest->cfg->function;
    GHashTable *of_loop = arena_hash_table(arena, NULL, NULL);
    for (int b = 0; b < function->blocks.count && options->walk && cost_walks_may_pay(options);
         b++) {
        Loop *loop = nest->of_block[b];
        if (!loop)
            continue;
        if (!g_hash_table_contains(of_loop, loop))
            g_hash_table_insert(of_loop, loop, arena_hash_table(arena, NULL, NULL));
        VEC_EACH (const Instr, instr, function->blocks.at[b].instrs)
            if (instr_reads(instr, instr->dest))
                g_hash_table_add(g_hash_table_lookup(of_loop, loop), GINT_TO_POINTER(instr->dest));
    }
    return of_loop;
}

Cse3 cse3_run(Arena *arena, const Function *function, const PassOptions *options)
{
    Cse3 result = {.invariants = {.rules = cse3_rules(options), .sets = intsets_new(arena)}};
    Invariants *invariants = &result.invariants;
    Rewriter r = {.arena = arena,
                  .function = function,
                  .options = options,
                  .nest = loop_nest_new(arena, function),
                  .equations = equations_new(arena, function, invariants->sets, invariants->rules),
                  .result = &result,
                  .definitions = ARENA_ARRAY(arena, Definition, function->values.count)};
    r.updated = find_updated(arena, r.nest, options);
    cse3_analyze(arena, r.nest->cfg, r.equations, invariants);

    for (r.block = 0; r.block < function->blocks.count; r.block++) {
        const Block *block = &function->blocks.at[r.block];
        equations_assume(r.equations, invariants->at_entry[r.block]);
        for (int i = 0; invariants->reached[r.block] && i < block->instrs.count; i++) {
            r.position++;
            rewrite_instr(&r, i, &block->instrs.at[i]);
            equations_step(r.equations, &block->instrs.at[i]);
        }
    }
    return result;
}
