/* Lists the edges of a function and searches it depth first, with a stack of its own. */
#include "rtl/cfg.h"

static void list_edges(Arena *arena, Cfg *cfg, EdgeChoice edges)
{
    for (int b = 0; b < cfg->block_count; b++) {
        const Block *block = &cfg->function->blocks.at[b];
        for (int i = 0; i < block->successors.count; i++) {
            if (edges == EDGES_TAKEN && !block_takes_edge(cfg->function, block, i))
                continue;
            VEC_PUSH(arena, cfg->successors[b], block->successors.at[i]);
            VEC_PUSH(arena, cfg->predecessors[block->successors.at[i]], b);
        }
    }
}

/* Successors are taken last to first, which keeps the reverse postorder near the source order. */
static void search(Arena *arena, Cfg *cfg)
{
    int *edges_taken = g_new0(int, cfg->block_count);
    BlockList *order = &cfg->reverse_postorder;
    VEC_PUSH(arena, cfg->preorder, 0);
    for (int block = 0; block != NO_BLOCK;) {
        const BlockList *successors = &cfg->successors[block];
        if (edges_taken[block] == successors->count) {
            VEC_PUSH(arena, *order, block);
            block = cfg->search_parent[block];
            continue;
        }
        int next = successors->at[successors->count - ++edges_taken[block]];
        if (!cfg_reaches(cfg, next)) {
            cfg->search_parent[next] = block;
            VEC_PUSH(arena, cfg->preorder, next);
            block = next;
        }
    }
    for (int i = 0, j = order->count - 1; i < j; i++, j--) {
        int block = order->at[i];
        order->at[i] = order->at[j];
        order->at[j] = block;
    }
    g_free(edges_taken);
}

Cfg *cfg_new(Arena *arena, const Function *function, EdgeChoice edges)
{
    int count = function->blocks.count;
    Cfg *cfg = ARENA_NEW(arena, Cfg);
    *cfg = (Cfg){.function = function,
                 .block_count = count,
                 .successors = ARENA_ARRAY(arena, BlockList, count),
                 .predecessors = ARENA_ARRAY(arena, BlockList, count),
                 .search_parent = ARENA_ARRAY(arena, int, count)};
    for (int b = 0; b < count; b++)
        cfg->search_parent[b] = NO_BLOCK;
    list_edges(arena, cfg, edges);
    search(arena, cfg);
    return cfg;
}
