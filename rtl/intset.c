/*
 * Integer sets as hash-consed Patricia trees, highest bit first, with 64 members to a leaf.
 *
 * Each node covers an aligned range whose length is a power of two. Trees are reduced: no leaf is
 * empty and a branch has members in both halves, so a set has one shape. Nodes are made in one
 * place, which looks them up first, so a shape has one handle. Trees are at most 26 nodes deep.
 */
#include "rtl/intset.h"

enum { LEAF_HALF = BITMAP_WORD / 2, FIRST_CAPACITY = 64, WINDOW_BITS = 12 };

typedef struct {
    uint32_t middle; /* of the range; its lowest set bit is half the range's length */
    uint32_t count;
    uint64_t content; /* a leaf's members, or the handles of a branch's two halves */
} Node;

struct IntSets {
    Node *nodes; /* node 0 stands for the empty set */
    uint32_t count, capacity;
    IntSet *buckets; /* `capacity` for branches, then as many for leaves */
    IntSet *next_in_bucket;
};

static uint32_t half_of(Node node)
{
    return node.middle & -node.middle;
}

static bool is_leaf(Node node)
{
    return half_of(node) == LEAF_HALF;
}

static bool covers(Node node, uint32_t point)
{
    return point - (node.middle - half_of(node)) < 2 * (uint64_t)half_of(node);
}

static IntSet lower(Node node)
{
    return (IntSet)node.content;
}

static IntSet upper(Node node)
{
    return (IntSet)(node.content >> 32);
}

static IntSet side(Node node, uint32_t point)
{
    return point < node.middle ? lower(node) : upper(node);
}

/*
 * Nodes that are used together get nearby buckets, or every look-up would miss the cache: a leaf
 * goes by its range and a branch by the younger of its halves, each spread over a window.
 */
static IntSet *bucket_of(const IntSets *sets, Node node)
{
    uint64_t spread = (node.content ^ node.content >> 31) * UINT64_C(0x9e3779b97f4a7c15);
    uint64_t start = is_leaf(node) ? 2 * (uint64_t)node.middle : MAX(lower(node), upper(node));
    uint64_t index = (start + (spread >> (64 - WINDOW_BITS))) & (sets->capacity - 1);
    return &sets->buckets[is_leaf(node) ? sets->capacity + index : index];
}

static void link_node(IntSets *sets, IntSet set, IntSet *bucket)
{
    sets->next_in_bucket[set] = *bucket;
    *bucket = set;
}

static void reserve(IntSets *sets, uint32_t capacity)
{
    sets->capacity = capacity;
    sets->nodes = g_renew(Node, sets->nodes, capacity);
    sets->next_in_bucket = g_renew(IntSet, sets->next_in_bucket, capacity);
    g_free(sets->buckets);
    sets->buckets = g_new0(IntSet, 2 * (size_t)capacity);
    for (IntSet set = 1; set < sets->count; set++)
        link_node(sets, set, bucket_of(sets, sets->nodes[set]));
}

static IntSet intern(IntSets *sets, Node node)
{
    if (sets->count == sets->capacity)
        reserve(sets, 2 * sets->capacity);
    IntSet *bucket = bucket_of(sets, node);
    for (IntSet set = *bucket; set; set = sets->next_in_bucket[set])
        if (sets->nodes[set].content == node.content && sets->nodes[set].middle == node.middle)
            return set;
    sets->nodes[sets->count] = node;
    link_node(sets, sets->count, bucket);
    return sets->count++;
}

static IntSet make_leaf(IntSets *sets, uint32_t middle, uint64_t members)
{
    if (!members)
        return INTSET_EMPTY;
    return intern(sets, (Node){middle, (uint32_t)__builtin_popcountll(members), members});
}

static IntSet make_branch(IntSets *sets, uint32_t middle, IntSet low, IntSet high)
{
    if (!low || !high)
        return low | high;
    uint32_t count = sets->nodes[low].count + sets->nodes[high].count;
    return intern(sets, (Node){middle, count, low | (uint64_t)high << 32});
}

/* These two spare the look-up when nothing changes. */
static IntSet with_members(IntSets *sets, IntSet leaf, uint64_t members)
{
    Node node = sets->nodes[leaf];
    return members == node.content ? leaf : make_leaf(sets, node.middle, members);
}

static IntSet with_halves(IntSets *sets, IntSet branch, IntSet low, IntSet high)
{
    Node node = sets->nodes[branch];
    bool same = low == lower(node) && high == upper(node);
    return same ? branch : make_branch(sets, node.middle, low, high);
}

static IntSet with_side(IntSets *sets, IntSet branch, uint32_t point, IntSet half)
{
    Node node = sets->nodes[branch];
    return point < node.middle ? with_halves(sets, branch, half, upper(node))
                               : with_halves(sets, branch, lower(node), half);
}

/* The middle of the least range that holds two different ones. */
static uint32_t middle_between(uint32_t first, uint32_t second)
{
    uint32_t half = UINT32_C(1) << (31 - __builtin_clz(first ^ second));
    return (first & -half) | half;
}

/* The union of two sets whose ranges are disjoint. */
static IntSet join(IntSets *sets, IntSet a, IntSet b)
{
    uint32_t first = sets->nodes[a].middle, second = sets->nodes[b].middle;
    uint32_t middle = middle_between(first, second);
    return first < second ? make_branch(sets, middle, a, b) : make_branch(sets, middle, b, a);
}

/* Whether the range of `inner` lies within one half of that of `outer`. */
static bool encloses(Node outer, Node inner)
{
    return half_of(outer) > half_of(inner) && covers(outer, inner.middle);
}

static void release(void *table)
{
    IntSets *sets = table;
    g_free(sets->nodes);
    g_free(sets->buckets);
    g_free(sets->next_in_bucket);
}

IntSets *intsets_new(Arena *arena)
{
    IntSets *sets = arena_adopt(arena, ARENA_NEW(arena, IntSets), release);
    reserve(sets, FIRST_CAPACITY);
    sets->nodes[sets->count++] = (Node){0};
    return sets;
}

size_t intsets_bytes(const IntSets *sets)
{
    return sets->count * (sizeof(Node) + sizeof(IntSet)) +
           2 * (size_t)sets->capacity * sizeof(IntSet);
}

bool intset_contains(const IntSets *sets, IntSet set, int member)
{
    Node node = sets->nodes[set];
    while (covers(node, member) && !is_leaf(node))
        node = sets->nodes[side(node, member)];
    return covers(node, member) && node.content >> member % 64 & 1;
}

int intset_count(const IntSets *sets, IntSet set)
{
    return (int)sets->nodes[set].count;
}

int intset_next(const IntSets *sets, IntSet set, int from)
{
    Node node = sets->nodes[set];
    if (!set || (uint32_t)from >= node.middle + half_of(node))
        return -1;
    if (is_leaf(node)) {
        uint64_t rest = covers(node, from) ? node.content >> from % 64 << from % 64 : node.content;
        return rest ? (int)(node.middle - LEAF_HALF) + __builtin_ctzll(rest) : -1;
    }
    int found = intset_next(sets, lower(node), from);
    return found >= 0 ? found : intset_next(sets, upper(node), from);
}

static void append_leaves(const IntSets *sets, IntSet set, Arena *arena, Bitmap *result)
{
    Node node = sets->nodes[set];
    for (; !is_leaf(node); node = sets->nodes[upper(node)])
        append_leaves(sets, lower(node), arena, result);
    VEC_PUSH(arena, *result, (BitmapWord){(int)node.middle - LEAF_HALF, node.content});
}

void intset_to_bitmap(const IntSets *sets, IntSet set, Arena *arena, Bitmap *result)
{
    result->count = 0;
    if (set)
        append_leaves(sets, set, arena, result);
}

IntSet intset_add(IntSets *sets, IntSet set, int member)
{
    Node node = sets->nodes[set];
    uint64_t bit = UINT64_C(1) << member % 64;
    if (!covers(node, member)) {
        IntSet leaf = make_leaf(sets, member - member % 64 + LEAF_HALF, bit);
        return set ? join(sets, set, leaf) : leaf;
    }
    if (is_leaf(node))
        return with_members(sets, set, node.content | bit);
    return with_side(sets, set, member, intset_add(sets, side(node, member), member));
}

static IntSet tree_of(IntSets *sets, const BitmapWord *first, const BitmapWord *last, IntSet like)
{
    uint32_t middle = first == last ? (uint32_t)first->start + LEAF_HALF
                                    : middle_between(first->start, last->start);
    while (encloses(sets->nodes[like], (Node){.middle = middle}))
        like = side(sets->nodes[like], middle);
    Node node = sets->nodes[like];
    bool is_alike = node.middle == middle;
    if (first == last)
        return is_alike ? with_members(sets, like, first->bits)
                        : make_leaf(sets, middle, first->bits);
    const BitmapWord *split = first;
    while ((uint32_t)split->start < middle)
        split++;
    IntSet low = tree_of(sets, first, split - 1, is_alike ? lower(node) : like);
    IntSet high = tree_of(sets, split, last, is_alike ? upper(node) : like);
    return is_alike ? with_halves(sets, like, low, high) : make_branch(sets, middle, low, high);
}

IntSet intset_of_bitmap(IntSets *sets, const Bitmap *members, IntSet like)
{
    return members->count ? tree_of(sets, members->at, &VEC_LAST(*members), like) : INTSET_EMPTY;
}

IntSet intset_remove(IntSets *sets, IntSet set, int member)
{
    Node node = sets->nodes[set];
    if (!covers(node, member))
        return set;
    if (is_leaf(node))
        return with_members(sets, set, node.content & ~(UINT64_C(1) << member % 64));
    return with_side(sets, set, member, intset_remove(sets, side(node, member), member));
}

IntSet intset_union(IntSets *sets, IntSet a, IntSet b)
{
    if (a == b || !a || !b)
        return a | b;
    Node x = sets->nodes[a], y = sets->nodes[b];
    if (encloses(x, y))
        return with_side(sets, a, y.middle, intset_union(sets, side(x, y.middle), b));
    if (encloses(y, x))
        return intset_union(sets, b, a);
    if (x.middle != y.middle)
        return join(sets, a, b);
    if (is_leaf(x))
        return with_members(sets, a, x.content | y.content);
    IntSet low = intset_union(sets, lower(x), lower(y));
    return with_halves(sets, a, low, intset_union(sets, upper(x), upper(y)));
}

IntSet intset_intersection(IntSets *sets, IntSet a, IntSet b)
{
    if (a == b || !a || !b)
        return a & b;
    Node x = sets->nodes[a], y = sets->nodes[b];
    if (encloses(x, y))
        return intset_intersection(sets, side(x, y.middle), b);
    if (encloses(y, x))
        return intset_intersection(sets, a, side(y, x.middle));
    if (x.middle != y.middle)
        return INTSET_EMPTY;
    if (is_leaf(x))
        return with_members(sets, a, x.content & y.content);
    IntSet low = intset_intersection(sets, lower(x), lower(y));
    return with_halves(sets, a, low, intset_intersection(sets, upper(x), upper(y)));
}

IntSet intset_difference(IntSets *sets, IntSet a, IntSet b)
{
    if (a == b || !a || !b)
        return a == b ? INTSET_EMPTY : a;
    Node x = sets->nodes[a], y = sets->nodes[b];
    if (encloses(x, y))
        return with_side(sets, a, y.middle, intset_difference(sets, side(x, y.middle), b));
    if (encloses(y, x))
        return intset_difference(sets, a, side(y, x.middle));
    if (x.middle != y.middle)
        return a;
    if (is_leaf(x))
        return with_members(sets, a, x.content & ~y.content);
    IntSet low = intset_difference(sets, lower(x), lower(y));
    return with_halves(sets, a, low, intset_difference(sets, upper(x), upper(y)));
}

bool intset_is_subset(const IntSets *sets, IntSet part, IntSet whole)
{
    if (part == whole || !part)
        return true;
    Node x = sets->nodes[part], y = sets->nodes[whole];
    if (x.count >= y.count)
        return false;
    if (encloses(y, x))
        return intset_is_subset(sets, part, side(y, x.middle));
    if (x.middle != y.middle)
        return false;
    if (is_leaf(x))
        return !(x.content & ~y.content);
    return intset_is_subset(sets, lower(x), lower(y)) && intset_is_subset(sets, upper(x), upper(y));
}
