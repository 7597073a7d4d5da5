/* The accesses of each loop, in groups whose addresses differ by known numbers of elements. */
#ifndef RTL_OPT_SITES_H
#define RTL_OPT_SITES_H

#include "rtl/dominators.h"
#include "rtl/opt/duplicate.h"

/* How a value follows, with no load, from what the registers held when the iteration started. */
typedef struct Slice {
    Instr instr;
    struct Slice **operands; /* NULL for one that the iteration has not set */
    int size;                /* in instructions; 0 if the value does not follow so */
    const void *counted_for;
} Slice;

typedef struct {
    int block, index;
    int step_count; /* of its path, that lead to the element; the rest lead into it */
    int offset;     /* in elements, from the group's first site */
    Slice *address; /* of the element */
    int work;       /* of that, as cost_of() counts, less what it shares with earlier sites */
    bool is_sure;   /* to run in each iteration, and `address` can run at its start */
} Site;

typedef struct Group Group;

/* An address is that of the first site of `from`, and `count` elements on, or back. */
typedef struct {
    Group *from; /* NULL if no such thing is known */
    Value count; /* an operand that the loop does not set */
    bool is_back;
} Stride;

struct Group {
    const Type *element;
    VEC(Site) sites;
    int work;      /* of all its sites */
    Stride origin; /* of its first site, from an earlier group */
    /* Where the first site is in the next iteration: `step` elements on, or else at `next`. */
    bool has_step;
    int step;
    Stride next;
    void *plan; /* for the pass */
};

typedef struct {
    Span span;
    bool is_innermost;
    bool is_remainder; /* it goes on with the counter of the loop before it */
    VEC(Group *) groups;
} LoopSites;

typedef VEC(LoopSites *) LoopSitesList;

/* A loop comes before those within it. Nests that a goto leads into are left out. */
LoopSitesList find_sites(Arena *arena, const Cfg *all_edges, const Dominators *dominators);

#endif
