/*
 * Splits temporaries, and the variables of inlined functions, into webs. A duplicated block sets
 * the same temporaries as its original, but most such pairs never meet: each copy feeds its own
 * uses. Definitions that reach a common use are united, and each set of them gets a register of its
 * own.
 */
#include "emit/printer.h"
#include "rtl/cfg.h"

/* A node stands for one definition, or for the value of a temporary on entry to a block. */
typedef struct {
    Value temporary;
    int block;
    int parent;
    Value renamed;
} WebNode;

typedef struct {
    Arena *arena;
    Function *function;
    int *definitions;  /* how many each temporary has */
    GHashTable *exits; /* (temporary, block) -> 1 + the node that holds it at the block's end */
    VEC(WebNode) nodes;
    VEC(int) unsolved; /* entry nodes not yet united with their predecessors */
    VEC(int) mentions; /* the node of each use and definition, in order */
} Webs;

static int find_root(Webs *webs, int node)
{
    WebNode *nodes = webs->nodes.at;
    while (nodes[node].parent != node)
        node = nodes[node].parent = nodes[nodes[node].parent].parent;
    return node;
}

static int add_node(Webs *webs, Value temporary, int block)
{
    int node = webs->nodes.count;
    VEC_PUSH(webs->arena, webs->nodes, (WebNode){temporary, block, node, NO_VALUE});
    gint64 key = (gint64)temporary * webs->function->blocks.count + block;
    g_hash_table_insert(webs->exits, arena_copy(webs->arena, &key, sizeof key),
                        GINT_TO_POINTER(node + 1));
    return node;
}

/* The latest node for the temporary in the block; failing one, its value on entry. */
static int current_node(Webs *webs, Value temporary, int block)
{
    gint64 key = (gint64)temporary * webs->function->blocks.count + block;
    int node = GPOINTER_TO_INT(g_hash_table_lookup(webs->exits, &key)) - 1;
    if (node < 0) {
        node = add_node(webs, temporary, block);
        VEC_PUSH(webs->arena, webs->unsolved, node);
    }
    return node;
}

static bool may_split(const Webs *webs, Value value)
{
    const ValueInfo *info = value_info(webs->function, value);
    bool is_inlined =
        info->kind == VALUE_VARIABLE && !info->pinned && info->origin->node->spelling->is_inlined;
    return value && (info->kind == VALUE_TEMPORARY || is_inlined) && webs->definitions[value] > 1;
}

static void find_mentions(Webs *webs)
{
    for (int block = 0; block < webs->function->blocks.count; block++)
        VEC_EACH (const Instr, instr, webs->function->blocks.at[block].instrs) {
            for (int i = 0; i < instr->arg_count; i++)
                if (may_split(webs, instr->args[i]))
                    VEC_PUSH(webs->arena, webs->mentions,
                             current_node(webs, instr->args[i], block));
            if (may_split(webs, instr->dest))
                VEC_PUSH(webs->arena, webs->mentions, add_node(webs, instr->dest, block));
        }
}

static void unite_across_edges(Webs *webs)
{
    const Cfg *cfg = cfg_new(webs->arena, webs->function, EDGES_ALL);
    while (webs->unsolved.count) {
        int entry = webs->unsolved.at[--webs->unsolved.count];
        WebNode node = webs->nodes.at[entry];
        VEC_EACH (const int, from, cfg->predecessors[node.block]) {
            int root = find_root(webs, current_node(webs, node.temporary, *from));
            webs->nodes.at[root].parent = find_root(webs, entry);
        }
    }
}

static Value web_register(Webs *webs, int node)
{
    WebNode *root = &webs->nodes.at[find_root(webs, node)];
    if (!root->renamed)
        root->renamed = value_add(webs->function, *value_info(webs->function, root->temporary));
    return root->renamed;
}

void split_webs(Function *function)
{
    Arena *arena = arena_new();
    Webs webs = {.arena = arena,
                 .function = function,
                 .definitions = ARENA_ARRAY(arena, int, function->values.count),
                 .exits = arena_hash_table(arena, g_int64_hash, g_int64_equal)};
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, instr, block->instrs)
            webs.definitions[instr->dest]++;
    find_mentions(&webs);
    unite_across_edges(&webs);
    int next = 0;
    VEC_EACH (Block, block, function->blocks)
        VEC_EACH (Instr, instr, block->instrs) {
            for (int i = 0; i < instr->arg_count; i++)
                if (next < webs.mentions.count && may_split(&webs, instr->args[i]))
                    instr_set_arg(function, instr, i,
                                  web_register(&webs, webs.mentions.at[next++]));
            if (next < webs.mentions.count && may_split(&webs, instr->dest))
                instr->dest = web_register(&webs, webs.mentions.at[next++]);
        }
    arena_free(arena);
}
