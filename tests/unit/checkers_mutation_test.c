/*
 * Corrupts what the passes hand to their checkers: code, mappings, catalogs, invariants and live
 * sets. The interpreter tells which mutants change behaviour, and all of those must be rejected.
 * A false witness harms nothing by itself, so code is also made from it, as a faulty pass would.
 */
#include "rtl/check/equivalence.h"
#include "rtl/check/unswitching.h"
#include "rtl/opt/anticipate.h"
#include "rtl/opt/cleanup.h"
#include "rtl/opt/cse3.h"
#include "rtl/opt/duplicate.h"
#include "rtl/opt/promotion.h"
#include "rtl/opt/unswitch.h"
#include "rtl/verify.h"
#include "tests/unit/support/random_rtl.h"
#include "tests/unit/support/rtl_text.h"

enum { FUNCTIONS = 120, MUTANTS_EACH = 12 };

typedef struct {
    Arena *arena;
    Random random;
    const Function *before;
    PassOptions options;
    const Function *unpromoted, *promoted;
    const Function *switching; /* one with a loop that can be unswitched */
} Trial;

typedef struct {
    Function *code; /* NULL if the pass has nothing to corrupt */
    const char *rejection;
    const Function *before; /* NULL for that of the trial */
} Mutant;

typedef Mutant Mutator(Trial *t);

static int pick(Trial *t, int bound)
{
    return random_below(&t->random, bound);
}

/* A value that can stand where `like` does, so that the verifier alone will not notice. */
static Value similar_value(Trial *t, Value like, bool must_be_register)
{
    for (int tries = 0; like && tries < 100; tries++) {
        Value value = 1 + pick(t, t->before->values.count - 1);
        if (value != like && value_type(t->before, value) == value_type(t->before, like) &&
            (!must_be_register || value_is_register(t->before, value)))
            return value;
    }
    return like;
}

static void mutate_instr(Trial *t, Function *code, Instr *instr)
{
    int arg = pick(t, MAX(instr->arg_count, 1)), kind = pick(t, 6);
    Value source = similar_value(t, instr->dest, false);
    if (kind == 0)
        instr->dest = similar_value(t, instr->dest, true);
    else if (kind == 1 && instr->dest)
        *instr = instr_make(code, OP_MOVE, instr->dest, &source, 1, instr->origin);
    else if (kind == 2 && OPS[instr->op].signature == SIG_BINARY)
        instr->op = instr->op == OP_ADD ? OP_SUB : OP_ADD;
    else if (kind == 2 && instr->path)
        instr->flags ^= INSTR_VOLATILE;
    else if (instr->arg_count)
        instr_set_arg(code, instr, arg, similar_value(t, instr->args[arg], false));
}

static void redirect_edge(Trial *t, Function *code, Block *block)
{
    if (block->successors.count)
        block->successors.at[pick(t, block->successors.count)] =
            1 + pick(t, code->blocks.count - 1);
}

static Function *mutate_code(Trial *t, const Function *original)
{
    Function *code = function_copy(t->arena, original);
    Block *block = &code->blocks.at[pick(t, code->blocks.count)];
    int index = pick(t, block->instrs.count), kind = pick(t, 8);
    Instr *instrs = block->instrs.at;
    if (kind == 0) {
        redirect_edge(t, code, block);
    } else if (kind == 1 && index + 1 < block->instrs.count) {
        for (block->instrs.count--; index < block->instrs.count; index++)
            instrs[index] = instrs[index + 1];
    } else if (kind == 2 && index + 2 < block->instrs.count) {
        Instr first = instrs[index];
        instrs[index] = instrs[index + 1];
        instrs[index + 1] = first;
    } else if (kind == 3) {
        Value value = instrs[index].arg_count ? instrs[index].args[0] : NO_VALUE;
        code->values.at[value].bits.low ^= value != NO_VALUE;
    } else {
        mutate_instr(t, code, &instrs[index]);
    }
    return code;
}

static void add_before_end(Trial *t, Block *block, Instr instr)
{
    Instr end = *block_end(block);
    VEC_LAST(block->instrs) = instr;
    VEC_PUSH(t->arena, block->instrs, end);
}

/* Duplication */

static Duplication duplicate(Trial *t)
{
    return (pick(t, 2) ? unroll_loops : rotate_loops)(t->arena, t->before, &t->options);
}

static Mutant duplicated_code(Trial *t)
{
    Duplication honest = duplicate(t);
    if (!honest.function)
        return (Mutant){0};
    Function *code = mutate_code(t, honest.function);
    return (Mutant){code,
                    .rejection = check_duplication(t->arena, t->before, code, honest.original_of)};
}

/* A block takes on another's code, with or without its edges, and the mapping says so. */
static Mutant mapping(Trial *t)
{
    Duplication result = duplicate(t);
    Function *code = result.function;
    if (!code)
        return (Mutant){0};
    int victim = pick(t, code->blocks.count), model = pick(t, code->blocks.count);
    result.original_of[victim] = pick(t, 10) ? result.original_of[model] : pick(t, 1000) - 500;
    code->blocks.at[victim].instrs = code->blocks.at[model].instrs;
    if (pick(t, 4))
        code->blocks.at[victim].successors = code->blocks.at[model].successors;
    return (Mutant){code,
                    .rejection = check_duplication(t->arena, t->before, code, result.original_of)};
}

/* Anticipation */

/* An instruction from further on, which may trap or overwrite something, joins an added block. */
static void anticipate_rashly(Trial *t, Function *code, int added)
{
    Block *block = &code->blocks.at[added];
    const Block *later = &code->blocks.at[MIN(added + 1 + pick(t, 4), code->blocks.count - 1)];
    if (later->instrs.count > 1)
        add_before_end(t, block, later->instrs.at[pick(t, later->instrs.count - 1)]);
}

static Mutant anticipated_code(Trial *t)
{
    const Function *rotated = rotate_loops(t->arena, t->before, &t->options).function;
    Duplication honest =
        rotated ? anticipate_invariants(t->arena, rotated, &t->options) : (Duplication){0};
    Function *code = honest.function;
    if (!code)
        return (Mutant){0};
    if (pick(t, 2))
        code = mutate_code(t, code);
    for (int b = 0; b < code->blocks.count && code == honest.function; b++)
        if (honest.original_of[b] == NO_BLOCK)
            anticipate_rashly(t, code, b);
    const Liveness *liveness =
        liveness_new(t->arena, pick(t, 2) ? code : honest.function, LIVE_IF_READ);
    return (Mutant){code,
                    .rejection = check_anticipation(t->arena, rotated, code, honest.original_of,
                                                    liveness->sets, liveness->live_in)};
}

/* CSE3 */

static Mutant rewritten_code(Trial *t)
{
    Cse3 honest = cse3_run(t->arena, t->before, &t->options);
    if (!honest.function)
        return (Mutant){0};
    Function *code = mutate_code(t, honest.function);
    return (Mutant){code, .rejection = check_cse3(t->arena, t->before, code, &honest.invariants)};
}

static void reuse_all(Equations *equations, const Invariants *invariants, Function *code, int b)
{
    equations_assume(equations, invariants->at_entry[b]);
    VEC_EACH (Instr, instr, code->blocks.at[b].instrs) {
        Instr old = *instr;
        IntSet computing = equations_computing(equations, &old);
        if (computing && old.op != OP_MOVE) {
            Value holder = invariants->catalog.at[intset_next(invariants->sets, computing, 0)].dest;
            if (!value_info(code, holder)->pinned)
                *instr = instr_make(code, OP_MOVE, old.dest, &holder, 1, old.origin);
        }
        equations_step(equations, &old);
    }
}

/* Makes the code of a pass that believes the invariants and replaces all that it can. */
static Mutant believe(Trial *t, const Invariants *invariants, const bool *rewritten)
{
    Function *code = function_copy(t->arena, t->before);
    Equations *equations = equations_of_catalog(t->arena, t->before, invariants->sets,
                                                invariants->rules, invariants->catalog);
    for (int b = 0; b < code->blocks.count; b++)
        if (rewritten[b])
            reuse_all(equations, invariants, code, b);
    return (Mutant){code, .rejection = check_cse3(t->arena, t->before, code, invariants)};
}

static Mutant honest_invariants(Trial *t)
{
    Invariants invariants = cse3_run(t->arena, t->before, &t->options).invariants;
    return believe(t, &invariants, invariants.reached);
}

static Mutant false_invariants(Trial *t)
{
    Invariants invariants = cse3_run(t->arena, t->before, &t->options).invariants;
    int count = t->before->blocks.count, victim = pick(t, count), kind = pick(t, 4);
    const bool *reached = arena_copy(t->arena, invariants.reached, count * sizeof(bool));
    IntSet claim = invariants.at_entry[pick(t, count)];
    for (int i = 0; i < 4; i++)
        claim = intset_add(invariants.sets, claim, pick(t, invariants.catalog.count));
    /* The claim is made at one block, from there on, or everywhere. */
    for (int b = 0; b < count; b++)
        if (b == victim || (kind == 1 && b > victim) || kind == 2)
            invariants.at_entry[b] = intset_union(invariants.sets, invariants.at_entry[b], claim);
    /* Or the edges that would refute it are said never to be taken. */
    const Cfg *cfg = cfg_new(t->arena, t->before, EDGES_ALL);
    VEC_EACH (const int, from, cfg->predecessors[victim])
        invariants.reached[*from] &= kind != 3;
    return believe(t, &invariants, kind == 3 ? invariants.reached : reached);
}

static Mutant false_catalog(Trial *t)
{
    Invariants invariants = cse3_run(t->arena, t->before, &t->options).invariants;
    IntSet claimed = invariants.at_entry[pick(t, t->before->blocks.count)];
    Function *scratch = function_copy(t->arena, t->before);
    INTSET_EACH (number, invariants.sets, claimed) {
        Equation *equation = &invariants.catalog.at[number];
        int arg = pick(t, equation->arg_count), kind = pick(t, 6);
        if (kind == 0)
            equation->dest = similar_value(t, equation->dest, true);
        else if (kind == 1)
            instr_set_arg(scratch, equation, arg, similar_value(t, equation->args[arg], false));
        else if (kind == 2)
            *equation = invariants.catalog.at[pick(t, invariants.catalog.count)];
    }
    return believe(t, &invariants, invariants.reached);
}

/* Promotion */

/* A function in which a loop keeps a place, before and after; the same throughout a trial. */
static Function *promoted(Trial *t, Function **before)
{
    PassOptions options = pass_options_for_level(2);
    options.consumer = t->options.consumer;
    options.scalar_promotion = false;
    for (int count = 0; !t->promoted;) {
        const Function *ready =
            passes_run(random_function(t->arena, pick(t, INT32_MAX)), &options, NULL, NULL);
        Function *enclosed = enclose_promoting_loops(t->arena, ready, &options).function;
        t->unpromoted = enclosed ? enclosed : ready;
        t->promoted = promote_places(t->arena, t->unpromoted, &options, &count);
    }
    *before = function_copy(t->arena, t->unpromoted);
    return function_copy(t->arena, t->promoted);
}

/* A block that the pass has changed, or one beside it. */
static int block_near_change(Trial *t, const Function *before, const Function *after)
{
    for (int shift = pick(t, 5) / 2 - 1;;) {
        int b = pick(t, before->blocks.count);
        const Block *old = &before->blocks.at[b], *new = &after->blocks.at[b];
        for (int i = 0; i < old->instrs.count; i++)
            if (!instr_equal(&old->instrs.at[i], &new->instrs.at[i]))
                return CLAMP(b + shift, 0, before->blocks.count - 1);
    }
}

static Mutant promoted_code(Trial *t)
{
    Function *before, *code = promoted(t, &before);
    Block *block = &code->blocks.at[block_near_change(t, before, code)];
    int index = pick(t, block->instrs.count);
    t->before = code;
    if (pick(t, 3) || index + 1 == block->instrs.count)
        mutate_instr(t, code, &block->instrs.at[index]);
    else
        for (block->instrs.count--; index < block->instrs.count; index++)
            block->instrs.at[index] = block->instrs.at[index + 1];
    return (Mutant){code, check_promotion(t->arena, before, code), before};
}

/* Both the old and the new code gain an instruction or an edge, as if the pass had missed it. */
static Mutant overlooked_obstacle(Trial *t)
{
    Function *before, *code = promoted(t, &before);
    int b = block_near_change(t, before, code);
    Block *old = &before->blocks.at[b], *new = &code->blocks.at[b];
    const Block *source = &before->blocks.at[pick(t, before->blocks.count)];
    Instr extra = source->instrs.at[pick(t, source->instrs.count)];
    Value p = before->params.at[pick(t, 2)], n = before->params.at[4];
    if (!pick(t, 4) && old->successors.count) {
        int edge = pick(t, old->successors.count), target = b + 1 + pick(t, 6);
        old->successors.at[edge] = new->successors.at[edge] = MIN(target, before->blocks.count - 1);
    } else {
        if (!instr_is(&extra, OP_READS | OP_WRITES)) {
            extra = instr_make(before, OP_STORE, NO_VALUE, (Value[]){p, n}, 2, NULL);
            extra.path = path_intern(before->module, NULL, 0, 4 * pick(t, 4), NULL);
        }
        add_before_end(t, old, extra);
        add_before_end(t, new, extra);
    }
    return (Mutant){code, check_promotion(t->arena, before, code), before};
}

/* Unswitching */

/* Most random functions have no such loop, so the tests of their loops are made invariant. */
static Duplication unswitched(Trial *t, Function **before)
{
    while (!t->switching) {
        Function *code = function_copy(t->arena, random_function(t->arena, pick(t, INT32_MAX)));
        VEC_EACH (Block, block, code->blocks)
            if (block_end(block)->op == OP_BRANCH && !pick(t, 4))
                instr_set_arg(code, &VEC_LAST(block->instrs), 0, code->params.at[4]);
        if (unswitch_loops(t->arena, code, &t->options).function && !observe(t->arena, code).fault)
            t->switching = code;
    }
    *before = function_copy(t->arena, t->switching);
    return unswitch_loops(t->arena, *before, &t->options);
}

static Mutant checked_unswitching(Trial *t, const Function *before, Function *code,
                                  const int *original_of)
{
    return (Mutant){
        code, check_unswitching(t->arena, before, code, &(Witness){.original_of = original_of}),
        before};
}

static Mutant unswitched_code(Trial *t)
{
    Function *before;
    Duplication honest = unswitched(t, &before);
    t->before = honest.function;
    return checked_unswitching(t, before, mutate_code(t, honest.function), honest.original_of);
}

/* The test is another, or its arms are exchanged, or the loop changes what it reads after all. */
static Mutant false_test(Trial *t)
{
    Function *before;
    Duplication result = unswitched(t, &before);
    Function *code = result.function;
    int b = 0, kind = pick(t, 3);
    while (result.original_of[b] != NO_BLOCK)
        b++;
    Block *test = &code->blocks.at[b];
    Instr *first = &test->instrs.at[0];
    if (kind == 0) {
        int *arms = test->successors.at, other = arms[0];
        arms[0] = arms[1];
        arms[1] = other;
    } else if (kind == 1) {
        instr_set_arg(code, first, 0, similar_value(t, first->args[0], false));
    } else if (value_is_register(before, first->args[0])) {
        int victim = result.original_of[b + 2] + 1;
        Value zero = value_integer(before, value_type(before, first->args[0]), 0);
        Instr change = instr_make(before, OP_MOVE, first->args[0], &zero, 1, NULL);
        result = unswitch_loops(t->arena, before, &t->options);
        code = result.function;
        add_before_end(t, &before->blocks.at[victim], change);
        for (b = 0; b < code->blocks.count; b++)
            if (result.original_of[b] == victim)
                add_before_end(t, &code->blocks.at[b], change);
    }
    return checked_unswitching(t, before, code, result.original_of);
}

/* The check of inlined text */

static Mutant equivalent_code(Trial *t)
{
    Function *code = mutate_code(t, t->before);
    /* The interpreter starts a register at its bits, but RTL gives a meaning only to a number's. */
    VEC_EACH (ValueInfo, info, code->values)
        if (info->kind != VALUE_NUMBER)
            info->bits.low = 0;
    return (Mutant){code, check_closed_equivalence(t->arena, t->before, code, NULL), t->before};
}

/* Removal */

static Mutant code_without_self_moves(Trial *t)
{
    Function *honest = remove_self_moves(t->arena, t->before);
    Function *code = mutate_code(t, honest ? honest : t->before);
    return (Mutant){code, .rejection = check_self_move_removal(t->arena, t->before, code)};
}

static Mutant checked_removal(Trial *t, Function *code, const Liveness *liveness)
{
    return (Mutant){code, .rejection = check_dead_code_removal(t->arena, t->before, code,
                                                               liveness->sets, liveness->live_in)};
}

static Mutant code_without_dead_code(Trial *t)
{
    const Liveness *liveness = liveness_new(t->arena, t->before, LIVE_IF_NEEDED);
    Function *honest = remove_dead_code(t->arena, t->before, liveness);
    return checked_removal(t, mutate_code(t, honest ? honest : t->before), liveness);
}

static Mutant false_liveness(Trial *t)
{
    Liveness *liveness = liveness_new(t->arena, t->before, LIVE_IF_NEEDED);
    IntSets *sets = liveness->sets;
    int count = t->before->blocks.count;
    Value forgotten = intset_next(sets, liveness->live_in[pick(t, count)], pick(t, 12));
    for (int b = 0, last = pick(t, 2 * count); forgotten > 0 && b < count && b <= last; b++) {
        liveness->live_in[b] = intset_remove(sets, liveness->live_in[b], forgotten);
        liveness->live_out[b] = intset_remove(sets, liveness->live_out[b], forgotten);
    }
    Function *code = remove_dead_code(t->arena, t->before, liveness);
    return code ? checked_removal(t, code, liveness) : (Mutant){0};
}

/* Running the mutants */

typedef struct {
    int made, harmful, accepted;
} Tally;

static Tally run_mutants(Mutator *mutate, int mutants_each)
{
    Tally tally = {0};
    for (int seed = 0; seed < seeds_to_try(FUNCTIONS); seed++) {
        Arena *arena = arena_new();
        Trial t = {
            arena, {seed}, random_function(arena, seed), .options = pass_options_for_level(1)};
        t.options.consumer = seed % 2 ? FOR_BACKEND : FOR_SIMPLE;
        t.options.unroll_rollback = false;
        t.options.level = 1 + seed / 2 % 2;
        Behaviour expected = observe(arena, t.before);
        for (int i = 0; i < mutants_each; i++) {
            Mutant mutant = mutate(&t);
            if (!mutant.code)
                continue;
            bool runs = !rtl_verify(arena, mutant.code);
            const Function *before = mutant.before ? mutant.before : t.before;
            Behaviour wanted = mutant.before ? observe(arena, before) : expected;
            bool harmful = runs && !wanted.fault &&
                           behaviours_differ(wanted, observe(arena, mutant.code),
                                             mutate == anticipated_code || mutant.before);
            if (!mutant.rejection && (harmful || !runs))
                g_error("a wrong mutant was accepted:\n%s%s", function_text(arena, before),
                        function_text(arena, mutant.code));
            tally.made++;
            tally.harmful += harmful;
            tally.accepted += !mutant.rejection;
        }
        arena_free(arena);
    }
    g_test_message("%d mutants: %d well formed and harmful, all rejected; %d accepted", tally.made,
                   tally.harmful, tally.accepted);
    return tally;
}

typedef struct {
    const char *path;
    Mutator *mutate;
} Mutation;

static void test_mutation(const void *data)
{
    Tally tally = run_mutants(((const Mutation *)data)->mutate, MUTANTS_EACH);
    g_assert_cmpint(tally.harmful, >, tally.made / 25);
}

/* The checker does not hold a pass to the cost policy. */
static void test_any_sound_rewrite(void)
{
    Tally tally = run_mutants(honest_invariants, 1);
    g_assert_cmpint(tally.accepted, ==, tally.made);
}

int main(int argc, char **argv)
{
    static const Mutation mutations[] = {{"/mutants/duplication/code", duplicated_code},
                                         {"/mutants/duplication/mapping", mapping},
                                         {"/mutants/anticipation/code", anticipated_code},
                                         {"/mutants/cse3/code", rewritten_code},
                                         {"/mutants/cse3/invariants", false_invariants},
                                         {"/mutants/cse3/catalog", false_catalog},
                                         {"/mutants/promotion/code", promoted_code},
                                         {"/mutants/promotion/obstacle", overlooked_obstacle},
                                         {"/mutants/closed-equivalence/code", equivalent_code},
                                         {"/mutants/unswitching/code", unswitched_code},
                                         {"/mutants/unswitching/test", false_test},
                                         {"/mutants/self-moves/code", code_without_self_moves},
                                         {"/mutants/dce/code", code_without_dead_code},
                                         {"/mutants/dce/liveness", false_liveness}};
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(mutations); i++)
        g_test_add_data_func(mutations[i].path, &mutations[i], test_mutation);
    g_test_add_func("/mutants/cse3/none", test_any_sound_rewrite);
    return g_test_run();
}
