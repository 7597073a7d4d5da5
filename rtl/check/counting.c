/*
 * Shows that a pointer meets its end just when a counter fails its test. Both step once in each
 * turn, and the end is the pointer after as many turns as the counter allows.
 *
 * The pointer could meet the end earlier, or the counter skip its bound, only if the pointer went
 * round the whole address space. That is undefined: it is accessed in every turn, and the loop has
 * no other way to end or to stall. A step is a power of two, so a bound that is skipped once always
 * is.
 */
#include "rtl/check/lemmas.h"

enum { UNSEEN, OPEN, DONE, LONGEST_STRIDE = 1 << 30 };

typedef struct {
    Symbolic *machine;
    const Function *function;
    const Cfg *cfg;
    int header, latch, preheader;
    char *visits;
    BlockList blocks;
    /* The loop goes on while `claim` gives `goes_on`, which is while `pointer` is not `end`. */
    const Instr *test, *claim;
    bool goes_on;
    Value pointer, end;
} Loop;

/* Gathers the blocks on the ways from the header to `block`, unless those have a cycle. */
static bool gather(Loop *loop, int block)
{
    if (loop->visits[block] != UNSEEN || !block)
        return loop->visits[block] == DONE;
    loop->visits[block] = OPEN;
    VEC_EACH (const int, from, loop->cfg->predecessors[block])
        if (block != loop->header && cfg_reaches(loop->cfg, *from) && !gather(loop, *from))
            return false;
    loop->visits[block] = DONE;
    VEC_PUSH(loop->machine->arena, loop->blocks, block);
    return true;
}

static bool find_preheader(Loop *loop)
{
    int count = 0;
    VEC_EACH (const int, from, loop->cfg->predecessors[loop->header])
        if (*from != loop->latch && cfg_reaches(loop->cfg, *from)) {
            loop->preheader = *from;
            count++;
        }
    return count == 1 && !loop->visits[loop->preheader];
}

static bool runs_through_memory(const Loop *loop, const Dominators *dominators)
{
    bool is_accessed = false;
    VEC_EACH (const int, b, loop->blocks) {
        const Block *block = &loop->function->blocks.at[*b];
        VEC_EACH (const int, to, block->successors)
            if (*b != loop->latch && !loop->visits[*to])
                return false;
        VEC_EACH (const Instr, instr, block->instrs) {
            if (instr->op == OP_CALL || instr->op == OP_ASM)
                return false;
            is_accessed |= (instr->op == OP_LOAD || instr->op == OP_STORE) &&
                           !instr->path->index_count && instr->args[0] == loop->pointer &&
                           dominates(dominators, *b, loop->latch);
        }
    }
    return is_accessed;
}

/* What each turn adds to the value before the test: 0 if the loop does not set it. */
static bool find_step(const Loop *loop, Value value, int64_t *step)
{
    const Function *function = loop->function;
    *step = 0;
    VEC_EACH (const int, b, loop->blocks)
        VEC_EACH (const Instr, instr, function->blocks.at[*b].instrs) {
            if (instr->dest != value)
                continue;
            if (*step || *b != loop->latch || instr >= loop->test ||
                (instr->op != OP_ADD && instr->op != OP_PTR_ADD) || instr->args[0] != value ||
                !value_as_integer(function, instr->args[1], step))
                return false;
            if (instr->op == OP_PTR_ADD)
                instr_constant_offset(function, instr, step);
            else
                *step = (int64_t)bits_extend(bits_from_signed(*step),
                                             8 * (int)type_size(value_type(function, value)), true)
                            .low;
            if (!*step || *step < -LONGEST_STRIDE || *step > LONGEST_STRIDE)
                return false;
        }
    return true;
}

/* Whether the loop goes on when its first operand is below, at or above its second. */
static bool goes_on_when(const Loop *loop, int order)
{
    static const bool HOLDS[][3] = {[OP_EQ] = {0, 1, 0}, [OP_NE] = {1, 0, 1}, [OP_LT] = {1, 0, 0},
                                    [OP_LE] = {1, 1, 0}, [OP_GT] = {0, 0, 1}, [OP_GE] = {0, 1, 1}};
    return HOLDS[loop->claim->op][order + 1] == loop->goes_on;
}

static const Term *masked(const Loop *loop, Value like, const Term *word, const Term *mask)
{
    Instr instr = {OP_AND, .dest = like, .arg_count = 2, .args = (Value[]){like, like}};
    return term_compute(&loop->machine->terms, loop->function, &instr, word, mask);
}

static int only_predecessor(const Cfg *cfg, int block)
{
    const BlockList *ways_in = &cfg->predecessors[block];
    return ways_in->count == 1 && ways_in->at[0] < block ? ways_in->at[0] : NO_BLOCK;
}

static void run_block(Symbolic *s, const Block *block)
{
    for (const Instr *instr = block->instrs.at; instr != block_end(block); instr++)
        symbolic_run(s, instr);
}

static const Term *truth_of(Terms *terms, const Term *scalar, bool holds)
{
    const Term *truth = term_is_true(terms, scalar);
    return holds ? truth : term_not(terms, truth);
}

/* Runs from the last branch before `block` to its end. Returns what that branch found, or NULL. */
static const Term *run_from_guard(Symbolic *s, const Cfg *cfg, int block)
{
    int from = only_predecessor(cfg, block);
    if (from == NO_BLOCK)
        return NULL;
    const Block *guard = &cfg->function->blocks.at[from];
    const Term *found = NULL;
    if (block_end(guard)->op == OP_JUMP) {
        found = run_from_guard(s, cfg, from);
    } else if (block_end(guard)->op == OP_BRANCH &&
               guard->successors.at[0] != guard->successors.at[1]) {
        run_block(s, guard);
        found = truth_of(&s->terms, symbolic_get(s, block_end(guard)->args[0]),
                         guard->successors.at[0] == block);
    }
    run_block(s, &cfg->function->blocks.at[block]);
    return found;
}

bool test_is_known_after(Symbolic *s, const Cfg *cfg, int block, const Instr *test, bool holds)
{
    int height = s->trail.count;
    const Term *found = run_from_guard(s, cfg, block);
    symbolic_run(s, test);
    bool is_known = found == truth_of(&s->terms, symbolic_get(s, test->dest), holds);
    symbolic_undo(s, height);
    return is_known;
}

/*
 * How far the counter moves after the first turn; NULL if it does not move toward its bound. It is
 * guarded if the test would pass before that turn too.
 */
static const Term *span_of(const Loop *loop, int side, int64_t step, bool is_guarded)
{
    Symbolic *s = loop->machine;
    Terms *terms = &s->terms;
    Value counter = loop->claim->args[side];
    const Term *tested[2], *start = symbolic_get(s, counter);
    int width = start->width, before_bound = (step > 0) == (side == 0) ? -1 : 1;
    tested[side] = term_add(terms, start, term_word(terms, width, step), 1);
    tested[!side] = symbolic_get(s, loop->claim->args[!side]);
    const Term *span =
        term_add(terms, tested[before_bound < 0], tested[before_bound > 0], UINT64_MAX);
    if (!goes_on_when(loop, before_bound))
        return NULL;
    if (goes_on_when(loop, -before_bound))
        return span;
    span = term_add(terms, span, term_word(terms, width, ABS(step) - !goes_on_when(loop, 0)), 1);
    span = masked(loop, counter, span, term_word(terms, width, -ABS(step)));
    if (is_guarded)
        return span;
    const Term *test = term_compute(terms, loop->function, loop->claim, tested[0], tested[1]);
    const Term *truth = term_resize(terms, truth_of(terms, test, loop->goes_on), width, false);
    return masked(loop, counter, span,
                  term_add(terms, term_word(terms, width, 0), truth, UINT64_MAX));
}

/* Runs the last part of the preheader, in which only the end is set up. */
static void run_preheader(const Loop *loop)
{
    const Block *block = &loop->function->blocks.at[loop->preheader];
    const Instr *instr = block_end(block);
    while (instr != block->instrs.at && instr[-1].dest != loop->pointer &&
           !instr_reads(loop->claim, instr[-1].dest))
        instr--;
    for (; instr != block_end(block); instr++)
        symbolic_run(loop->machine, instr);
}

static bool end_lies_at(const Loop *loop, const Term *span, int64_t stride, int64_t step_size)
{
    if (!span)
        return false;
    Symbolic *s = loop->machine;
    const Term *end = symbolic_get(s, loop->pointer);
    end = term_add(&s->terms, end, term_word(&s->terms, end->width, stride), 1);
    end = term_add(&s->terms, end, term_resize(&s->terms, span, end->width, false),
                   stride / step_size);
    return symbolic_get(s, loop->end) == end;
}

static bool ends_together(const Loop *loop, bool is_guarded)
{
    int64_t steps[2], stride, drift;
    if (!find_step(loop, loop->claim->args[0], &steps[0]) ||
        !find_step(loop, loop->claim->args[1], &steps[1]) || !steps[0] == !steps[1] ||
        !find_step(loop, loop->pointer, &stride) || !find_step(loop, loop->end, &drift) || drift)
        return false;
    int side = !steps[0];
    int64_t size = ABS(steps[side]);
    if (!stride || (size & (size - 1)) || stride % size)
        return false;
    run_preheader(loop);
    return end_lies_at(loop, span_of(loop, side, steps[side], false), stride, size) ||
           (is_guarded && end_lies_at(loop, span_of(loop, side, steps[side], true), stride, size));
}

bool latch_counts(Symbolic *machine, const Cfg *cfg, const Dominators *dominators, int latch,
                  const Instr *instr, const Instr *claim)
{
    const Function *function = cfg->function;
    const Block *block = &function->blocks.at[latch];
    const Type *type = value_type(function, claim->args[0]);
    if (!function->is_legal || block_end(block)->op != OP_BRANCH ||
        block_end(block)->args[0] != instr->dest || (instr->op != OP_NE && instr->op != OP_EQ) ||
        value_type(function, instr->args[0])->kind != TYPE_POINTER || !type_is_word(type) ||
        type->kind < TYPE_INT || type->kind == TYPE_POINTER)
        return false;
    bool goes_on = instr->op == OP_NE;
    Loop loop = {machine,
                 function,
                 cfg,
                 block->successors.at[!goes_on],
                 latch,
                 .visits = ARENA_ARRAY(machine->arena, char, cfg->block_count),
                 .test = instr,
                 .claim = claim,
                 .goes_on = goes_on,
                 .pointer = instr->args[0],
                 .end = instr->args[1]};
    if (!gather(&loop, latch) || loop.visits[block->successors.at[goes_on]] ||
        !find_preheader(&loop) || !runs_through_memory(&loop, dominators))
        return false;
    bool is_guarded = test_is_known_after(machine, cfg, loop.preheader, claim, goes_on);
    return ends_together(&loop, is_guarded);
}
