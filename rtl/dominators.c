/*
 * Dominators by the Semi-NCA method: semidominators as Lengauer and Tarjan find them, with path
 * compression, and then each block's dominator as an ancestor of its parent in the search.
 */
#include "rtl/dominators.h"

/* Vertices are numbered in preorder. */
typedef struct {
    int ancestor; /* the parent in the search at first, and then a shortcut upwards */
    int least;    /* the least semidominator from here to just below `ancestor` */
    int dominator;
    int semidominator;
} Vertex;

/* The least semidominator of `v` and of its ancestors that come after `current`. */
static int least_above(Vertex *vertices, int v, int current, int *stack)
{
    int depth = 0;
    for (int u = v; vertices[u].ancestor > current; u = vertices[u].ancestor)
        stack[depth++] = u;
    while (depth > 0) {
        Vertex *vertex = &vertices[stack[--depth]];
        vertex->least = MIN(vertex->least, vertices[vertex->ancestor].least);
        vertex->ancestor = vertices[vertex->ancestor].ancestor;
    }
    return vertices[v].least;
}

static void find_parents(const Cfg *cfg, int *parent)
{
    Arena *arena = arena_new();
    int count = cfg->preorder.count;
    const int *blocks = cfg->preorder.at;
    int *number = ARENA_ARRAY(arena, int, cfg->block_count);
    int *stack = ARENA_ARRAY(arena, int, count);
    Vertex *vertices = ARENA_ARRAY(arena, Vertex, count);
    for (int v = 1; v < count; v++) {
        number[blocks[v]] = v;
        vertices[v].ancestor = vertices[v].dominator = number[cfg->search_parent[blocks[v]]];
    }
    for (int v = count - 1; v > 0; v--) {
        int least = v;
        VEC_EACH (const int, from, cfg->predecessors[blocks[v]]) {
            if (!cfg_reaches(cfg, *from))
                continue;
            int u = number[*from];
            int candidate = u <= v ? u : least_above(vertices, u, v, stack);
            least = MIN(least, candidate);
        }
        vertices[v].semidominator = vertices[v].least = least;
    }
    for (int v = 1; v < count; v++) {
        while (vertices[v].dominator > vertices[v].semidominator)
            vertices[v].dominator = vertices[vertices[v].dominator].dominator;
        parent[blocks[v]] = blocks[vertices[v].dominator];
    }
    arena_free(arena);
}

/* In preorder a block comes after its dominator, so two sweeps can number the tree. */
static void number_subtrees(const Cfg *cfg, Dominators *tree)
{
    const int *blocks = cfg->preorder.at;
    for (int v = cfg->preorder.count - 1; v >= 0; v--) {
        int block = blocks[v], parent = tree->parent[block];
        tree->size[block]++;
        if (parent != NO_BLOCK) {
            tree->first[block] = 1 + tree->size[parent];
            tree->size[parent] += tree->size[block];
        }
    }
    for (int v = 1; v < cfg->preorder.count; v++)
        tree->first[blocks[v]] += tree->first[tree->parent[blocks[v]]];
}

Dominators *dominators_new(Arena *arena, const Cfg *cfg)
{
    Dominators *tree = ARENA_NEW(arena, Dominators);
    tree->parent = ARENA_ARRAY(arena, int, cfg->block_count);
    tree->first = ARENA_ARRAY(arena, int, cfg->block_count);
    tree->size = ARENA_ARRAY(arena, int, cfg->block_count);
    for (int b = 0; b < cfg->block_count; b++)
        tree->parent[b] = NO_BLOCK;
    find_parents(cfg, tree->parent);
    number_subtrees(cfg, tree);
    return tree;
}
