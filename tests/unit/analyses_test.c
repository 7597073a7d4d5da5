/* Dominators, loops and liveness against their definitions, which are searches of the graph. */
#include "rtl/liveness.h"
#include "rtl/loops.h"
#include "tests/unit/support/random_rtl.h"
#include "tests/unit/support/rtl_text.h"

enum { MOST_BLOCKS = 14, REGISTERS = 4 };

/* Any graph at all, with unreachable blocks and irreducible cycles. */
static Function *random_graph(Arena *arena, int seed)
{
    Random random = {(uint64_t)seed << 32};
    GString *text = g_string_append(arena_string(arena),
                                    "rtl 1\nsymbol @f function : fn() void\nfunction @f {\n");
    for (int i = 0; i < REGISTERS; i++)
        g_string_append_printf(text, "temporary %%%d : int\n", i);
    for (int b = 0, count = 2 + random_below(&random, MOST_BLOCKS - 1); b < count; b++) {
        int first =
            1 + (random_below(&random, 2) ? b % (count - 1) : random_below(&random, count - 1));
        int second = 1 + random_below(&random, count - 1), kind = random_below(&random, 10);
        int dest = random_below(&random, REGISTERS), source = random_below(&random, REGISTERS);
        g_string_append_printf(text, "block %d\n%%%d = neg %%%d\n", b, dest, source);
        if (kind == 0)
            g_string_append(text, "return\n");
        else if (kind < 4)
            g_string_append_printf(text, "jump to %d\n", first);
        else
            g_string_append_printf(text, "branch %s to %d, %d\n", kind == 4 ? "0:int" : "%0", first,
                                   second);
    }
    return parse_function(arena, g_string_append(text, "}\nend")->str);
}

static void mark_reachable(const Cfg *cfg, int from, int avoided, bool *seen)
{
    if (from == avoided || seen[from])
        return;
    seen[from] = true;
    VEC_EACH (const int, to, cfg->successors[from])
        mark_reachable(cfg, *to, avoided, seen);
}

static bool has_path(const Cfg *cfg, int from, int to, int avoided)
{
    bool seen[MOST_BLOCKS] = {0};
    mark_reachable(cfg, from, avoided, seen);
    return seen[to];
}

static bool dominates_by_definition(const Cfg *cfg, int above, int below)
{
    return has_path(cfg, 0, below, NO_BLOCK) && !has_path(cfg, 0, below, above);
}

static bool in_loop_by_definition(const Cfg *cfg, int header, int block)
{
    VEC_EACH (const int, latch, cfg->predecessors[header])
        if (dominates_by_definition(cfg, header, *latch) && has_path(cfg, 0, block, NO_BLOCK) &&
            (block == header || has_path(cfg, block, *latch, header)))
            return true;
    return false;
}

static void test_dominators_and_loops(void)
{
    int nested = 0;
    for (int seed = 0; seed < seeds_to_try(2000); seed++) {
        Arena *arena = arena_new();
        const LoopNest *nest = loop_nest_new(arena, random_graph(arena, seed));
        const Cfg *cfg = nest->cfg;
        for (int b = 0; b < cfg->block_count; b++) {
            int depth = 0;
            for (int a = 0; a < cfg->block_count; a++) {
                g_assert_true(dominates(nest->dominators, a, b) ==
                              dominates_by_definition(cfg, a, b));
                const Loop *loop = nest->of_block[a];
                bool inside = loop && loop->header == a && loop_contains(nest, loop, b);
                g_assert_true(inside == in_loop_by_definition(cfg, a, b));
                g_assert_true(!inside || (loop->first <= b && b <= loop->last));
                depth += inside;
            }
            g_assert_cmpint(loop_depth(nest, b), ==, depth);
            nested += depth > 1;
        }
        arena_free(arena);
    }
    g_assert_cmpint(nested, >, 100);
}

static bool is_read_first(const Function *function, int b, Value value, bool *seen)
{
    if (seen[b])
        return false;
    seen[b] = true;
    VEC_EACH (const Instr, instr, function->blocks.at[b].instrs)
        if (instr_reads(instr, value) || instr->dest == value)
            return instr_reads(instr, value);
    VEC_EACH (const int, to, function->blocks.at[b].successors)
        if (is_read_first(function, *to, value, seen))
            return true;
    return false;
}

static void test_liveness(void)
{
    int faint = 0;
    for (int seed = 0; seed < seeds_to_try(2000); seed++) {
        Arena *arena = arena_new();
        const Function *function = random_graph(arena, seed);
        const Liveness *read = liveness_new(arena, function, LIVE_IF_READ);
        const Liveness *needed = liveness_new(arena, function, LIVE_IF_NEEDED);
        for (int b = 0; b < function->blocks.count; b++)
            for (Value value = 1; value <= REGISTERS; value++) {
                bool seen[MOST_BLOCKS] = {0}, is_read = is_read_first(function, b, value, seen);
                bool is_needed = intset_contains(needed->sets, needed->live_in[b], value);
                g_assert_true(intset_contains(read->sets, read->live_in[b], value) == is_read);
                g_assert_true(is_read || !is_needed);
                faint += is_read && !is_needed;
            }
        arena_free(arena);
    }
    g_assert_cmpint(faint, >, 100);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/analyses/dominators-and-loops", test_dominators_and_loops);
    g_test_add_func("/analyses/liveness", test_liveness);
    return g_test_run();
}
