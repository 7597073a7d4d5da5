/*
 * The register allocator works on live ranges, as in Chow and Hennessy's and LLVM's.
 *
 * Instructions are numbered through the function. Instruction k reads at point 2k and writes at
 * point 2k + 1. A virtual register's life is a set of points. Lives that a copy joins are merged
 * where they can be, and each is then divided, at even points, into parts that either have one
 * physical register or stay in the register's slot. Moves between the parts are added at the end.
 */
#ifndef TARGETS_ALLOCATE_ALLOCATOR_H
#define TARGETS_ALLOCATE_ALLOCATOR_H

#include "targets/liveness.h"
#include "targets/target.h"

/* The points from `from` up to but not including `to`. */
typedef struct {
    int from, to;
} Range;

/* Sorted, and no two of them touch. */
typedef VEC(Range) Ranges;

/* All that one instruction does with a virtual register. */
typedef struct {
    int instr;
    bool is_read, is_written;
    bool is_folded;         /* the instruction takes the slot itself */
    struct Part *temporary; /* or it takes this, which is loaded before it and stored after */
} Use;

/* How far a part has come. Each failure to get a register moves it on. */
typedef enum {
    STAGE_WHOLE,
    STAGE_LEFTOVER,
    STAGE_LAST_LEFTOVER,
    STAGE_LOCAL,
    STAGE_TEMPORARY
} Stage;

typedef struct Part {
    Reg virtual;
    Reg reg; /* NO_REG while it waits, and for ever if it stays in the slot */
    Stage stage;
    Ranges ranges;
    VEC(Use *) uses;
    int length;
    float cost;   /* of leaving it in the slot */
    float weight; /* cost for its length: a heavier part may take the register of a lighter one */
    bool is_replaced; /* by the parts that it was divided into */
    bool is_dirty;    /* its register may hold what the slot does not */
    int visit;
} Part;

typedef VEC(Part *) Parts;

typedef struct {
    Ranges ranges;
    VEC(int) definitions; /* sorted points */
    VEC(Use) uses;
    Parts parts;
    const MachineInstr *constant; /* its only definition, if that can simply be repeated */
    float definition_cost;        /* of a store after every definition */
    Reg merged_into;              /* or 0 */
    Reg last_reg;                 /* that a part of it was given, or NO_REG */
    int slot;
} Life;

/* What occupies a physical register, point by point. */
typedef struct {
    uint64_t *busy;
    Part **owner; /* NULL where the code itself names the register */
} Timeline;

typedef struct {
    MachineFunction *function;
    Arena *arena;
    int instr_count;
    MachineInstr **instrs;
    int *block_of;    /* each instruction */
    int *first_instr; /* of each block, and of the one after the last */
    bool *has_memory; /* for each instruction: it has a memory operand, or will have */
    Life *lives;      /* indexed by Reg */
    VEC(Reg) order[CLASS_COUNT];
    Timeline timelines[FIRST_VIRTUAL];
    RegSet free_of_charge; /* caller-saved registers, and callee-saved ones already in use */
    Parts ready, deferred;
    int visit;
    struct Bundle *bundles; /* for regions.c */
} Allocator;

static inline float instr_frequency(const Allocator *allocator, int instr)
{
    return allocator->function->blocks.at[allocator->block_of[instr]].frequency;
}

static inline int block_start(const Allocator *allocator, int block)
{
    return 2 * allocator->first_instr[block];
}

static inline bool is_idle_copy(const MachineInstr *instr)
{
    return instr->opcode == &OPCODE_COPY &&
           machine_operands_equal(&instr->operands[0], &instr->operands[1]);
}

/* ranges.c */
/* Appends a range that begins no earlier than the last one does. */
void ranges_append(Arena *arena, Ranges *ranges, Range range);
/* The index of the first range that ends after the point; the count if there is none. */
int ranges_search(const Ranges *ranges, int point);
bool ranges_cover(const Ranges *ranges, int point);
void timeline_mark(Allocator *allocator, Reg reg, Range range, Part *owner, bool is_busy);
/* The first busy point of the range, or range.to. */
int timeline_next_busy(const Timeline *timeline, Range range);

/* lives.c */
void find_lives(Allocator *allocator);
void find_uses(Allocator *allocator);

/* coalesce.c */
void coalesce(Allocator *allocator);

/* assign.c */
/* A part of these ranges, with the uses that fall in them. */
Part *part_new(Allocator *allocator, Reg virtual, Ranges ranges, Stage stage);
void part_assign(Allocator *allocator, Part *part, Reg reg);
/* What a first use of the register costs in the prologue and epilogue. */
float opening_cost(const Allocator *allocator, Reg reg);
/* Returns false if some instruction needs more registers than there are. */
bool assign_registers(Allocator *allocator, bool plainly);

/* split.c */
/* The stretch of a part that lies in one block, without a gap. */
typedef struct {
    int block;
    Range range;
    int first_use, end_use; /* indices into the part's uses */
} Segment;

typedef VEC(Segment) Segments;

Segments part_segments(const Allocator *allocator, Arena *arena, const Part *part);
/* Divides a part that got no register, or leaves it in its slot. New parts become ready. */
void split_part(Allocator *allocator, Part *part);
/* Divides a part into where the function has a frame and where not; false if it lies in only one.
 */
bool split_at_prologue(Allocator *allocator, Part *part, const bool *has_frame, Part *halves[2]);
void spill_part(Allocator *allocator, Part *part);

/* regions.c */
/* The register whose gaps serve the part best, with the ranges to hold there, and their cost. */
typedef struct {
    Reg reg;
    Ranges ranges;
    float cost;
} Region;

/* `reg` is NO_REG if no region costs less than `limit`. */
Region best_region(Allocator *allocator, const Part *part, float limit);

/* rewrite.c */
void rewrite_code(Allocator *allocator);

#endif
