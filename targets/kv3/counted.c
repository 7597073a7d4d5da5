/*
 * Recognizes counted loops, and computes their number of turns before they start. Arithmetic wraps
 * at this level, so the count is exact for all values, also those for which the loop never ends.
 */
#include "targets/kv3/loops.h"
#include "targets/steps.h"

enum { LARGEST_STEP = 1 << 24, FARTHEST_CONSTANT = 8 };

static const MachineBlock *block_at(const MachineFunction *function, int index)
{
    return &function->blocks.at[index];
}

static bool writes_register(const MachineInstr *instr, Reg reg)
{
    for (int i = 0; i < instr->opcode->defs; i++)
        if (instr->operands[i].reg == reg)
            return true;
    return false;
}

/* The header must have one way in and one way back, the latter straight from a branch. */
static bool find_shape(const MachineFunction *function, CountedLoop *loop)
{
    const MachineBlock *header = block_at(function, loop->header);
    if (header->predecessors.count != 2 || header->label)
        return false;
    bool back_is_first = block_at(function, header->predecessors.at[0])->loop == loop->index;
    loop->back = header->predecessors.at[!back_is_first];
    loop->entry = header->predecessors.at[back_is_first];
    const MachineBlock *back = block_at(function, loop->back);
    if (back->loop != loop->index || back->instrs.count != 1 || back->predecessors.count != 1)
        return false;
    loop->latch = back->predecessors.at[0];
    const MachineBlock *latch = block_at(function, loop->latch);
    if (!KV3_IS(&VEC_LAST(latch->instrs), CB))
        return false;
    loop->exit = latch->successors.at[latch->successors.at[0] == loop->back];
    return block_at(function, loop->exit)->loop != loop->index;
}

/* Forgets what the blocks between the header and the latch write: they may not run. */
static bool survey_blocks(const MachineFunction *function, CountedLoop *loop)
{
    VEC_EACH (const MachineLoop, other, function->loops)
        if (other->parent == loop->index)
            return false;
    for (int i = 0; i < function->blocks.count; i++) {
        const MachineBlock *block = block_at(function, i);
        if (block->loop != loop->index)
            continue;
        VEC_EACH (const int, successor, block->successors)
            loop->has_other_exits |=
                i != loop->latch && block_at(function, *successor)->loop != loop->index;
        VEC_EACH (const MachineInstr, instr, block->instrs) {
            if (machine_is(instr, OPCODE_CALL | OPCODE_BARRIER))
                return false;
            if (i != loop->header && i != loop->latch)
                trace_forget_results(&loop->turn, instr);
        }
    }
    return true;
}

/* Traces the latch, and reads what its branch tests: a comparison, or a register against zero. */
static bool find_test(const MachineBlock *latch, CountedLoop *loop)
{
    const MachineInstr *branch = &VEC_LAST(latch->instrs);
    bool is_comparison = false;
    VEC_EACH (const MachineInstr, instr, latch->instrs) {
        bool decides = writes_register(instr, branch->operands[0].reg);
        if (decides)
            is_comparison = KV3_IS(instr, COMPW) || KV3_IS(instr, COMPD);
        if (decides && is_comparison) {
            loop->tested = trace_value(&loop->turn, instr->operands[1]);
            loop->bound = trace_value(&loop->turn, instr->operands[2]);
            loop->relation = instr->condition;
            loop->size = instr->size;
        }
        trace_step(&loop->turn, instr);
    }
    Relation to_zero = (branch->condition % OF_WORD) ^ (latch->successors.at[0] != loop->back);
    if (is_comparison) {
        loop->relation ^= to_zero == IS_EQ;
    } else {
        loop->tested = trace_value(&loop->turn, branch->operands[0]);
        loop->bound = affine_number(0);
        loop->relation = to_zero;
        loop->size = branch->condition >= OF_WORD ? 4 : 8;
    }
    return branch->condition < IS_EVEN && (!is_comparison || to_zero <= IS_NE) &&
           loop->relation < IS_NONE && MIN(loop->tested.size, loop->bound.size) >= loop->size;
}

static bool ascends(Relation relation)
{
    return relation == IS_LT || relation == IS_LE || relation == IS_LTU || relation == IS_LEU;
}

static bool find_step(CountedLoop *loop)
{
    int64_t bound_step;
    if (!trace_growth(&loop->turn, loop->tested.base, loop->size, &loop->step) ||
        !trace_growth(&loop->turn, loop->bound.base, loop->size, &bound_step) ||
        !loop->step == !bound_step)
        return false;
    if (bound_step) {
        Affine moving = loop->bound;
        loop->bound = loop->tested;
        loop->tested = moving;
        loop->step = bound_step;
        loop->relation = kv3_mirrored(loop->relation);
    }
    if (loop->step < -LARGEST_STEP || loop->step > LARGEST_STEP || loop->relation == IS_EQ)
        return false;
    int64_t stride = ABS(loop->step);
    return loop->relation == IS_NE ||
           (ascends(loop->relation) == (loop->step > 0) && !(stride & (stride - 1)));
}

/* Replaces the base by a constant, if the blocks that lead to the entry set it to one. */
static Affine resolve(const MachineFunction *function, const CountedLoop *loop, Affine value)
{
    Trace untouched = trace_new(loop->turn.arena);
    int block = loop->entry;
    Affine traced = value;
    for (int distance = 0; traced.size && traced.base != NO_REG; distance++) {
        const MachineBlock *at = block_at(function, block);
        for (int i = at->instrs.count - 1; i >= 0 && traced.base != NO_REG; i--) {
            const MachineInstr *instr = &at->instrs.at[i];
            if (!writes_register(instr, traced.base))
                continue;
            Affine source = trace_result(&untouched, instr);
            source.size = MIN(source.size, traced.size);
            traced = affine_plus(source, traced.offset);
        }
        if (at->predecessors.count != 1 || distance == FARTHEST_CONSTANT)
            break;
        block = at->predecessors.at[0];
    }
    return affine_is_number(traced) && traced.size >= value.size ? affine_number(traced.offset)
                                                                 : value;
}

bool counted_loop_find(Arena *arena, const MachineFunction *function, int index, CountedLoop *loop)
{
    *loop = (CountedLoop){
        .index = index, .header = function->loops.at[index].header, .turn = trace_new(arena)};
    if (!find_shape(function, loop))
        return false;
    if (loop->header != loop->latch)
        VEC_EACH (const MachineInstr, instr, block_at(function, loop->header)->instrs)
            trace_step(&loop->turn, instr);
    if (!survey_blocks(function, loop) || !find_test(block_at(function, loop->latch), loop) ||
        !find_step(loop))
        return false;
    loop->tested.size = loop->bound.size = loop->size;
    loop->tested = resolve(function, loop, loop->tested);
    loop->bound = resolve(function, loop, loop->bound);
    return true;
}

Emitter counted_loop_open_entry(MachineFunction *function, const CountedLoop *loop)
{
    MachineCode *code = &function->blocks.at[loop->entry].instrs;
    code->count--;
    return (Emitter){function, code, VEC_LAST(block_at(function, loop->latch)->instrs).origin};
}

/* Keeps a count of nearly 2^64 from wrapping to 0. It matters only if another exit ends the loop.
 */
static Affine plus_turns(Emitter *out, const CountedLoop *loop, Affine turns, int more)
{
    if (loop->size == 8 && ABS(loop->step) % 2 &&
        (loop->has_other_exits || affine_is_number(turns)))
        turns = affine_compute(out, KV3_MINU, 8, turns, affine_number(-1 - more));
    return affine_plus(turns, more);
}

/* Solves tested + k * step = bound, by the inverse of the step's odd part. */
static Affine turns_until_equal(Emitter *out, const CountedLoop *loop, Affine distance)
{
    int shift = __builtin_ctzll(loop->step);
    uint64_t odd = ABS(loop->step) >> shift, inverse = odd;
    while (odd * inverse != 1)
        inverse *= 2 - odd * inverse;
    Affine missed = affine_compute(out, KV3_AND, 8, distance, affine_number((1 << shift) - 1));
    if (odd != 1)
        distance = affine_compute(out, loop->size == 8 ? KV3_MULD : KV3_MULW, loop->size, distance,
                                  affine_number((int64_t)inverse));
    Affine turns = affine_compute(out, KV3_SRL, 8, distance, affine_number(shift));
    return affine_choose(out, IS_NE, missed, affine_number(-1), plus_turns(out, loop, turns, 1));
}

/* Whether the test holds even for the last value before `tested` wraps, and so for all. */
static Affine never_ends(Emitter *out, const CountedLoop *loop)
{
    int64_t low_bits = ABS(loop->step) - 1;
    uint64_t least = loop->relation >= IS_LTU ? 0 : UINT64_C(1) << (8 * loop->size - 1);
    int64_t extreme = (int64_t)(loop->step > 0 ? least - 1 : least) & ~low_bits;
    Affine residue = affine_compute(out, KV3_AND, 4, loop->tested, affine_number(low_bits));
    return affine_compare(out, loop->relation, loop->size, affine_plus(residue, extreme),
                          loop->bound);
}

Affine counted_loop_turns(Emitter *out, const CountedLoop *loop)
{
    Affine low = loop->step > 0 ? loop->tested : loop->bound;
    Affine high = loop->step > 0 ? loop->bound : loop->tested;
    Relation relation = loop->relation;
    if (relation == IS_NE)
        return turns_until_equal(out, loop, affine_compute(out, KV3_SBF, loop->size, low, high));

    bool is_strict =
        relation == IS_LT || relation == IS_GT || relation == IS_LTU || relation == IS_GTU;
    if (is_strict && ABS(loop->step) == 1) {
        high = affine_compute(out, relation >= IS_LTU ? KV3_MAXU : KV3_MAX, loop->size, high, low);
        return plus_turns(out, loop, affine_compute(out, KV3_SBF, loop->size, low, high), 1);
    }
    Affine room = affine_compute(out, KV3_SBF, loop->size, affine_plus(low, is_strict), high);
    Affine turns =
        affine_compute(out, KV3_SRL, 8, room, affine_number(__builtin_ctzll(loop->step)));
    Affine repeats = affine_compare(out, relation, loop->size, loop->tested, loop->bound);
    turns = affine_choose(out, IS_EQ, repeats, affine_number(1), plus_turns(out, loop, turns, 2));
    return affine_choose(out, IS_NE, never_ends(out, loop), affine_number(-1), turns);
}

void counted_loop_close(MachineFunction *function, const CountedLoop *loop, Reg counter,
                        Instruction instruction)
{
    MachineBlock *latch = &function->blocks.at[loop->latch];
    Emitter out = {function, &latch->instrs, latch->instrs.at[--latch->instrs.count].origin};
    EMIT(&out, &KV3_OPCODES[instruction], 8, operand_reg(counter), operand_reg(counter),
         operand_number(-1));
    KV3(&out, CB, 0, operand_reg(counter), operand_block(loop->back))->condition = IS_NE;
    latch->successors.at[0] = loop->back;
    latch->successors.at[1] = loop->exit;
}

static bool is_wanted(const MachineInstr *instr, const bool *is_needed)
{
    bool wanted = machine_has_effect(instr) || instr->writes;
    for (int i = 0; i < instr->opcode->defs; i++)
        wanted |= !reg_is_virtual(instr->operands[i].reg) || is_needed[instr->operands[i].reg];
    return wanted;
}

/* Returns whether more registers are needed than were known to be. */
static bool mark_needed(const MachineFunction *function, bool *is_needed)
{
    bool found_more = false;
    for (int block = function->blocks.count - 1; block >= 0; block--) {
        const MachineCode *code = &block_at(function, block)->instrs;
        for (int i = code->count - 1; i >= 0; i--) {
            Mention mentions[MAX_MENTIONS];
            int count =
                is_wanted(&code->at[i], is_needed) ? machine_mentions(&code->at[i], mentions) : 0;
            for (int k = 0; k < count; k++) {
                found_more |= !is_needed[*mentions[k].reg];
                is_needed[*mentions[k].reg] = true;
            }
        }
    }
    return found_more;
}

/* Renaming alone would keep a variable that only feeds its own next value. */
void counted_loops_tidy(MachineFunction *function)
{
    machine_rename(function);
    bool *is_needed = ARENA_ARRAY(function->arena, bool, FIRST_VIRTUAL + function->virtuals.count);
    while (mark_needed(function, is_needed))
        continue;
    VEC_EACH (MachineBlock, block, function->blocks) {
        int kept = 0;
        VEC_EACH (const MachineInstr, instr, block->instrs)
            if (is_wanted(instr, is_needed))
                block->instrs.at[kept++] = *instr;
        block->instrs.count = kept;
    }
}
