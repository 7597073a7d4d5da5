/* Counted loops in machine IR, and the steps that make the most of a VLIW core. */
#ifndef TARGETS_KV3_LOOPS_H
#define TARGETS_KV3_LOOPS_H

#include "targets/kv3/kv3.h"

/* A register plus a constant, or only the constant. So many low bytes are known: 0, 4 or 8. */
typedef struct {
    Reg base;
    int64_t offset;
    int size;
} Affine;

static inline Affine affine_number(int64_t number)
{
    return (Affine){NO_REG, number, 8};
}

static inline Affine affine_plus(Affine value, int64_t number)
{
    return (Affine){value.base, (int64_t)((uint64_t)value.offset + number), value.size};
}

static inline bool affine_is_number(Affine value)
{
    return value.size && value.base == NO_REG;
}

/* ---- affine.c ---- */

/* What the registers hold, in terms of what they held where the trace began. */
typedef struct {
    Arena *arena;
    GHashTable *written;
} Trace;

Trace trace_new(Arena *arena);
Affine trace_value(const Trace *trace, Operand operand);
/* What the instruction would give; its size is 0 unless it copies or adds a constant. */
Affine trace_result(const Trace *trace, const MachineInstr *instr);
void trace_set(Trace *trace, Reg reg, Affine value);
void trace_step(Trace *trace, const MachineInstr *instr);
void trace_forget_results(Trace *trace, const MachineInstr *instr);
/* Whether the low `size` bytes of the register have only grown by a constant, which may be 0. */
bool trace_growth(const Trace *trace, Reg reg, int size, int64_t *growth);

/* These emit what they cannot fold. A result of 4 bytes is zero-extended. */
Operand affine_register(Emitter *out, Affine value);
void affine_into(Emitter *out, Reg to, Affine value);
Affine affine_compute(Emitter *out, Instruction instruction, int size, Affine a, Affine b);
/* On 8 bytes. */
Affine affine_sum(Emitter *out, Affine a, Affine b);
Affine affine_product(Emitter *out, Affine a, Affine b);
Affine affine_compare(Emitter *out, Relation relation, int size, Affine a, Affine b);
/* `chosen` if the low 4 bytes of `value` have the relation to zero, else `otherwise`. */
Affine affine_choose(Emitter *out, Relation relation, Affine value, Affine chosen,
                     Affine otherwise);

/* ---- counted.c ---- */

/*
 * An innermost loop without calls. Its latch goes round again if `tested` has the relation to
 * `bound`, and each turn adds `step` to `tested`. Both are in terms of the registers on entry.
 */
typedef struct {
    int index, header, latch;
    int entry, back, exit; /* the blocks before the header, and the latch's two successors */
    bool has_other_exits;
    Trace turn; /* of one turn */
    Affine tested, bound;
    int64_t step;
    Relation relation;
    int size;
} CountedLoop;

bool counted_loop_find(Arena *arena, const MachineFunction *function, int index, CountedLoop *loop);
/* Takes the jump off the entry block, to add code there. */
Emitter counted_loop_open_entry(MachineFunction *function, const CountedLoop *loop);
/* How often the body runs unless another exit is taken: at least once, and all ones for ever. */
Affine counted_loop_turns(Emitter *out, const CountedLoop *loop);
/* Makes the latch count a register down to 0 with `instruction`, in place of its own test. */
void counted_loop_close(MachineFunction *function, const CountedLoop *loop, Reg counter,
                        Instruction instruction);
/* Removes what the old tests needed, and gives each web a register of its own. */
void counted_loops_tidy(MachineFunction *function);

/* ---- The steps ---- */

void kv3_unroll(MachineFunction *function);
void kv3_drop_tags(MachineFunction *function);
void kv3_count_loops(MachineFunction *function);
void kv3_place_loopdo(MachineFunction *function);
void kv3_speculate(MachineFunction *function);
void kv3_speculate_loads(MachineFunction *function);

#endif
