/*
 * Checks scalar promotion. It needs no witness: the instructions that changed in a loop tell which
 * places it keeps in which registers. Nothing else in the loop may write such a place, nor read it
 * if its stores are put off. The store after the loop must find the last value in the register, on
 * a path that stored it.
 */
#include "rtl/check/promotion.h"

#include "rtl/check/check.h"
#include "rtl/check/frame.h"
#include "rtl/constants.h"

enum { LONGEST_LOOK_BACK = 8 }; /* blocks */

/* What is true on every path to a point. */
enum {
    EXISTS = 1, /* the place has been read, or written before the loop */
    STORED = 2, /* its memory was last written as the place */
    HELD = 4    /* the holder has its value */
};

static bool is_plain_access(const Instr *instr)
{
    return (instr->op == OP_LOAD || instr->op == OP_STORE) && !(instr->flags & INSTR_VOLATILE);
}

bool accesses_same_place(const Function *function, const Instr *instr, const Instr *access)
{
    if (!is_plain_access(instr) || instr->path != access->path)
        return false;
    for (int i = 0; i <= instr->path->index_count; i++)
        if (instr->args[i] != access->args[i])
            return false;
    return access_of(function, instr).type == access_of(function, access).type;
}

static bool moves_place(const Instr *instr, const Instr *access)
{
    for (int i = 0; i <= access->path->index_count; i++)
        if (instr->dest == access->args[i])
            return true;
    return false;
}

typedef struct {
    const Aliasing *aliasing;
    const Function *function;
    const Cfg *cfg;
    const Promotion *promotion;
    Access place;
} Subject;

static bool is_disjoint(const Subject *s, const Instr *instr)
{
    Access other = access_of(s->function, instr);
    return accesses_are_disjoint(s->aliasing, &s->place, &other);
}

/* What the code just before the loop tells. */
static unsigned facts_on_entry(const Subject *s, Span loop)
{
    const Instr *access = s->promotion->access;
    for (int b = loop.first - 1, left = LONGEST_LOOK_BACK; left; left--) {
        const Block *block = &s->function->blocks.at[b];
        for (int i = block->instrs.count - 2; i >= 0; i--) {
            const Instr *instr = &block->instrs.at[i];
            if (moves_place(instr, access))
                return 0;
            if (accesses_same_place(s->function, instr, access))
                return instr->op == OP_STORE ? EXISTS | STORED : EXISTS;
            if (instr_has_effect(instr) && !(is_plain_access(instr) && is_disjoint(s, instr)))
                return 0;
        }
        if (s->cfg->predecessors[b].count != 1)
            break;
        b = s->cfg->predecessors[b].at[0];
    }
    return 0;
}

static bool pass_own_access(const Subject *s, const Instr *instr, unsigned *facts)
{
    Value holder = s->promotion->holder;
    bool is_new = holder >= s->function->values.count;
    if (instr->op == OP_LOAD) {
        *facts |= EXISTS;
        return is_new && (*facts & HELD);
    }
    *facts |= HELD | STORED;
    return is_new || instr->args[instr->arg_count - 1] == holder;
}

/* Whether the first iteration may end here: the load before the loop must not be a new one. */
static bool may_stop(const Subject *s, unsigned facts)
{
    return !s->promotion->is_preloaded || (facts & EXISTS);
}

/* Updates the facts. Returns false if the instruction is in the way. */
static bool pass_instr(const Subject *s, const Instr *instr, unsigned *facts)
{
    const Promotion *promotion = s->promotion;
    if (moves_place(instr, promotion->access))
        return false;
    if (accesses_same_place(s->function, instr, promotion->access))
        return pass_own_access(s, instr, facts);
    if (instr->dest == promotion->holder)
        *facts &= ~HELD;
    if (instr->op == OP_CALL)
        return may_stop(s, *facts) && !call_may_write(s->aliasing, instr, &s->place) &&
               !(promotion->is_sunk && call_may_read(s->aliasing, instr, &s->place));
    if (!is_plain_access(instr))
        return instr_is(instr, OP_ENDS_BLOCK) ||
               !(instr_has_effect(instr) || (promotion->is_sunk && instr_is(instr, OP_READS)));
    if ((instr->op == OP_LOAD && !promotion->is_sunk) || is_disjoint(s, instr))
        return true;
    /* The memory may now hold an object of that other type, which a late store would destroy. */
    if (instr->op == OP_STORE)
        *facts &= ~STORED;
    Access other = access_of(s->function, instr);
    return accesses_differ_in_type(s->aliasing, &s->place, &other);
}

/* `lost` has for each block the facts that fail on some way into it. */
static bool pass_block(const Subject *s, Span loop, int b, unsigned *lost)
{
    const Block *block = &s->function->blocks.at[b];
    bool is_sunk = s->promotion->is_sunk;
    unsigned facts = ~lost[b - loop.first];
    VEC_EACH (const int, from, s->cfg->predecessors[b])
        if (b == loop.first ? *from < b - 1 || *from > loop.last : *from < loop.first || *from >= b)
            return false;
    VEC_EACH (const Instr, instr, block->instrs)
        if (!pass_instr(s, instr, &facts))
            return false;
    VEC_EACH (const int, to, block->successors) {
        if ((*to <= b || *to > loop.last) && !may_stop(s, facts))
            return false;
        if (span_holds(loop, *to))
            lost[*to - loop.first] |= ~facts;
        else if (is_sunk && (*to != loop.last + 1 || !(facts & HELD) || !(facts & STORED)))
            return false;
    }
    return block->successors.count || (!is_sunk && may_stop(s, facts));
}

bool promotion_is_sound(Arena *arena, const Aliasing *aliasing, const Cfg *all_edges, Span loop,
                        const Promotion *promotion)
{
    const Function *function = aliasing->function;
    Subject s = {aliasing, function, all_edges, promotion, access_of(function, promotion->access)};
    if (!type_is_scalar(s.place.type) || path_bit_field(s.place.path))
        return false;
    unsigned *lost = ARENA_ARRAY(arena, unsigned, loop.last - loop.first + 1);
    lost[0] = ~(facts_on_entry(&s, loop) | (promotion->is_preloaded ? HELD : 0));
    /* All edges back go to the first block, so the second round settles it. */
    for (int round = 0; round < 2; round++)
        for (int b = loop.first; b <= loop.last; b++)
            if (!pass_block(&s, loop, b, lost))
                return false;
    return !promotion->is_preloaded || promotion->holder >= function->values.count;
}

bool loop_has_own_entry(const Cfg *all_edges, Span loop)
{
    const Block *entry = &all_edges->function->blocks.at[loop.first - 1];
    return block_end(entry)->op == OP_JUMP && entry->successors.at[0] == loop.first;
}

bool loop_has_own_exit(const Cfg *all_edges, Span loop)
{
    if (loop.last + 1 == all_edges->block_count)
        return false;
    VEC_EACH (const int, from, all_edges->predecessors[loop.last + 1])
        if (!span_holds(loop, *from))
            return false;
    return true;
}

Instr promotion_access(Arena *arena, const Promotion *promotion, const Instr *model, Op op)
{
    int count = 1 + model->path->index_count;
    Instr instr = {op,
                   .dest = op == OP_LOAD ? promotion->holder : NO_VALUE,
                   .arg_count = count + (op == OP_STORE),
                   .args = ARENA_ARRAY(arena, Value, count + 1),
                   .path = model->path,
                   .origin = model->origin};
    for (int i = 0; i <= count; i++)
        instr.args[i] = i < count ? model->args[i] : promotion->holder;
    return instr;
}

/* The checker. It works on a copy of the new code, in which it undoes what it has justified. */

typedef struct {
    Arena *arena;
    const Function *before;
    Function *after;
    const Cfg *cfg;
    Aliasing aliasing;
    VEC(Promotion) promotions; /* of the loop at hand */
    bool *is_taken;            /* for each new register, whether it holds a place already */
} Checker;

/* Removes the instruction at this position if it is the promotion's load or store. */
static bool take_access(Checker *c, Block *block, int at, const Promotion *promotion, Op op)
{
    Instr expected = promotion_access(c->arena, promotion, promotion->access, op);
    if (at >= block->instrs.count || !instr_equal(&block->instrs.at[at], &expected))
        return false;
    for (block->instrs.count--; at < block->instrs.count; at++)
        block->instrs.at[at] = block->instrs.at[at + 1];
    return true;
}

static Promotion *promotion_for(Checker *c, const Instr *instr)
{
    VEC_EACH (Promotion, promotion, c->promotions)
        if (accesses_same_place(c->before, instr, promotion->access))
            return promotion;
    return NULL;
}

/* An access that is the first to its place, and has become a move, starts a promotion. */
static Promotion *start_promotion(Checker *c, Span loop, const Instr *old, const Instr *move)
{
    Promotion promotion = {old, .holder = old->op == OP_LOAD ? move->args[0] : move->dest};
    if (!value_is_register(c->after, promotion.holder) || c->is_taken[promotion.holder])
        return NULL;
    c->is_taken[promotion.holder] = promotion.holder >= c->before->values.count;
    int end = c->before->blocks.at[loop.first - 1].instrs.count - 1;
    Block *blocks = c->after->blocks.at;
    promotion.is_preloaded = loop_has_own_entry(c->cfg, loop) &&
                             take_access(c, &blocks[loop.first - 1], end, &promotion, OP_LOAD);
    promotion.is_sunk = loop_has_own_exit(c->cfg, loop) &&
                        take_access(c, &blocks[loop.last + 1], 0, &promotion, OP_STORE);
    if (!promotion_is_sound(c->arena, &c->aliasing, c->cfg, loop, &promotion))
        return NULL;
    VEC_PUSH(c->arena, c->promotions, promotion);
    return &VEC_LAST(c->promotions);
}

static bool undo_block(Checker *c, Span loop, int b, GPtrArray *unchanged)
{
    const Block *old = &c->before->blocks.at[b];
    Block *new = &c->after->blocks.at[b];
    for (int i = 0; i < old->instrs.count && i < new->instrs.count; i++) {
        const Instr *instr = &old->instrs.at[i], *move = &new->instrs.at[i];
        if (!is_plain_access(instr) || move->op != OP_MOVE) {
            g_ptr_array_add(unchanged, (void *)instr);
            continue;
        }
        Promotion *promotion = promotion_for(c, instr);
        promotion = promotion ? promotion : start_promotion(c, loop, instr, move);
        bool stores = instr->op == OP_STORE;
        if (!promotion || move->dest != (stores ? promotion->holder : instr->dest) ||
            move->args[0] != (stores ? instr->args[instr->arg_count - 1] : promotion->holder) ||
            (stores && !promotion->is_sunk && !take_access(c, new, i + 1, promotion, OP_STORE)))
            return false;
        new->instrs.at[i] = *instr;
    }
    return true;
}

static bool undo_loop(Checker *c, Span loop)
{
    g_autoptr(GPtrArray) unchanged = g_ptr_array_new();
    c->promotions.count = 0;
    for (int b = loop.first; b <= loop.last; b++)
        if (!undo_block(c, loop, b, unchanged))
            return false;
    for (guint i = 0; i < unchanged->len; i++)
        if (promotion_for(c, unchanged->pdata[i]))
            return false;
    return true;
}

/* The loop that starts at this block, if it holds no other. */
static bool find_innermost_loop(const Cfg *cfg, int first, Span *loop)
{
    const BlockList *from = cfg->predecessors;
    *loop = (Span){first, from[first].count ? VEC_LAST(from[first]) : NO_BLOCK};
    for (int b = first + 1; b <= loop->last; b++)
        if (from[b].count && VEC_LAST(from[b]) >= b)
            return false;
    return loop->last >= first;
}

const char *check_promotion(Arena *arena, const Function *before, const Function *after)
{
    const char *fault = check_values_kept(arena, before, after);
    if (fault || before->blocks.count != after->blocks.count)
        return fault ? fault : "the number of blocks changed";
    Checker c = {arena,
                 before,
                 function_copy(arena, after),
                 cfg_new(arena, before, EDGES_ALL),
                 aliasing_new(arena, before, true, true),
                 .is_taken = ARENA_ARRAY(arena, bool, after->values.count)};
    Span loop;
    for (int b = 1; b < before->blocks.count; b++)
        if (find_innermost_loop(c.cfg, b, &loop) && !undo_loop(&c, loop))
            return arena_printf(arena, "the loop at block %d cannot keep a place in a register", b);
    /* What is left must be the old code. */
    c.after->values.count = before->values.count;
    for (int b = 0; b < before->blocks.count; b++)
        if (c.after->blocks.at[b].instrs.count != before->blocks.at[b].instrs.count)
            return arena_printf(arena, "block %d changed", b);
    return check_self_move_removal(arena, before, c.after);
}
