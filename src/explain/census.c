/*
 * Instructions keep their origin through every pass. So work whose deepest copy now lies in fewer
 * loops was hoisted, and work that has no copy left was done away with, in the pass's own way.
 */
#include "src/explain/census.h"

#include "rtl/loops.h"

/* The deepest of the instructions that have one origin and one operation. */
typedef struct {
    const Origin *origin;
    Op op;
    const Expr *subject;
    int depth;
    Value base; /* of an access */
} Work;

struct Census {
    Arena *arena;
    GHashTable *set;
    VEC(Work *) works;
    bool is_legal;
};

typedef enum { LEAVES_LOOPS, VANISHES, GETS_NEW_BASE } Change;

#define ANY_OP OP_COUNT

typedef struct {
    const char *pass;
    Change change;
    Op op;
    FindingKind kind;
    const char *predicate;
} Meaning;

static const char REUSED[] = "is not computed again: its earlier value is reused";
static const char PROMOTED[] = "is kept in a variable while the loop runs";
static const char STEPPED[] = "is reached by stepping from its last address";
static const char DIVIDED[] = "is computed without a division";

/* What a change means when that pass makes it. The first row that fits counts. */
static const Meaning MEANINGS[] = {
    {"cse3", LEAVES_LOOPS, ANY_OP, FOUND_HOISTED, NULL},
    {"cse3", VANISHES, OP_LOAD, FOUND_REUSED, "is not loaded again: its earlier value is reused"},
    {"cse3", VANISHES, ANY_OP, FOUND_REUSED, REUSED},
    {"scalar-promotion", LEAVES_LOOPS, ANY_OP, FOUND_REPLACED, PROMOTED},
    {"scalar-promotion", VANISHES, ANY_OP, FOUND_REPLACED, PROMOTED},
    {"walk", GETS_NEW_BASE, ANY_OP, FOUND_REPLACED, STEPPED},
    {"hoist", LEAVES_LOOPS, ANY_OP, FOUND_HOISTED, NULL},
    {"unswitch", VANISHES, OP_BRANCH, FOUND_REPLACED, "is tested once, before the loop"},
    {"inline", VANISHES, OP_CALL, FOUND_REPLACED, "is inlined"},
    {"divide", VANISHES, OP_DIV, FOUND_REPLACED, DIVIDED},
    {"divide", VANISHES, OP_MOD, FOUND_REPLACED, DIVIDED},
    {"if-convert", VANISHES, OP_BRANCH, FOUND_REPLACED, "selects a value, without a branch"},
    {"reduce", GETS_NEW_BASE, ANY_OP, FOUND_REPLACED, STEPPED},
};

static guint hash_work(const void *work)
{
    return g_direct_hash(((const Work *)work)->origin) + ((const Work *)work)->op;
}

static gboolean same_work(const void *first, const void *second)
{
    const Work *a = first, *b = second;
    return a->origin == b->origin && a->op == b->op;
}

static void count(Census *census, const Instr *instr, int depth)
{
    Work found = {instr->origin, instr->op, subject_of(instr), depth,
                  op_takes_path(instr->op) ? instr->args[0] : NO_VALUE};
    if (!found.subject)
        return;
    Work *known = g_hash_table_lookup(census->set, &found);
    if (!known) {
        VEC_PUSH(census->arena, census->works, arena_copy(census->arena, &found, sizeof found));
        g_hash_table_add(census->set, VEC_LAST(census->works));
    } else if (depth > known->depth) {
        *known = found;
    }
}

Census *census_take(const Function *function)
{
    Arena *arena = arena_new();
    Census *census = ARENA_NEW(arena, Census);
    *census = (Census){arena, arena_hash_table(arena, hash_work, same_work),
                       .is_legal = function->is_legal};
    const LoopNest *nest = loop_nest_new(arena, function);
    for (int b = 0; b < function->blocks.count; b++)
        VEC_EACH (const Instr, instr, function->blocks.at[b].instrs)
            count(census, instr, loop_depth(nest, b));
    return census;
}

void census_free(Census *census)
{
    if (census)
        arena_free(census->arena);
}

static bool has_changed(Change change, const Work *before, const Work *after)
{
    if (!after || change == VANISHES)
        return !after && change == VANISHES;
    if (change == LEAVES_LOOPS)
        return after->depth < before->depth;
    return after->depth > 0 && after->base != before->base;
}

static const Meaning *meaning_of(const char *pass, const Work *before, const Work *after)
{
    for (const Meaning *row = MEANINGS; row != MEANINGS + G_N_ELEMENTS(MEANINGS); row++)
        if ((row->op == ANY_OP || row->op == before->op) &&
            has_changed(row->change, before, after) && g_str_equal(row->pass, pass))
            return row;
    return NULL;
}

void census_compare(Arena *arena, const char *pass, const Census *before, const Census *after,
                    Findings *findings)
{
    VEC_EACH (Work *const, item, before->works) {
        const Work *was = *item, *now = g_hash_table_lookup(after->set, was);
        const Meaning *row = meaning_of(pass, was, now);
        /* Legal arithmetic may be a fraction of its expression, such as the scaling of an index. */
        if (!row || (after->is_legal &&
                     !instr_is(&(Instr){.op = was->op}, OP_READS | OP_WRITES | OP_ENDS_BLOCK)))
            continue;
        findings_add(arena, findings,
                     (Finding){row->kind, was->subject, was->op, now ? was->depth - now->depth : 0,
                               row->predicate});
    }
}
