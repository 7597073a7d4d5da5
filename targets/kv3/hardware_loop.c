/*
 * Hardware loops, in two steps. Before allocation, a counted loop gets a counter of its own, which
 * is right as it stands. After layout, where the counter has kept one register and the blocks lie
 * as loopdo needs them, loopdo takes its place and that of the closing branch.
 */
#include "rtl/cfg.h"
#include "targets/kv3/loops.h"

enum {
    FEWEST_TURNS = 3,   /* loopdo costs as much as two taken branches */
    LONGEST_BODY = 8192 /* instructions; well within its reach */
};

/* Starts a new web for each variable of the block, so that it can die with the old test. */
static void restart_variables(Emitter *out, const CountedLoop *loop, int block)
{
    VEC_EACH (const MachineInstr, instr, out->function->blocks.at[block].instrs) {
        int64_t growth;
        if (instr->opcode->defs && trace_growth(&loop->turn, instr->operands[0].reg, 4, &growth))
            EMIT(out, &OPCODE_COPY, 8, instr->operands[0], instr->operands[0]);
    }
}

void kv3_count_loops(MachineFunction *function)
{
    bool has_changed = false;
    for (int i = 0; i < function->loops.count; i++) {
        CountedLoop loop;
        if (!counted_loop_find(function->arena, function, i, &loop))
            continue;
        Emitter out = counted_loop_open_entry(function, &loop);
        Affine turns = counted_loop_turns(&out, &loop);
        if (!affine_is_number(turns) || (uint64_t)turns.offset >= FEWEST_TURNS) {
            Reg counter = machine_new_reg(function, CLASS_GENERAL, 8);
            affine_into(&out, counter, turns);
            restart_variables(&out, &loop, loop.latch);
            counted_loop_close(function, &loop, counter, KV3_COUNT_DOWN);
            has_changed = true;
        }
        KV3(&out, GOTO, 0, operand_block(loop.header));
    }
    if (has_changed)
        counted_loops_tidy(function);
}

typedef struct {
    int header, latch;
    int count_down; /* its place in the latch; the branch is next */
    Operand counter;
} Candidate;

static bool find_candidate(const MachineFunction *function, int latch, Candidate *loop)
{
    const MachineCode *code = &function->blocks.at[latch].instrs;
    int place = code->count - 2 - (code->count && KV3_IS(&VEC_LAST(*code), GOTO));
    if (place < 0 || !KV3_IS(&code->at[place], COUNT_DOWN) || !KV3_IS(&code->at[place + 1], CB))
        return false;
    const MachineInstr *step = &code->at[place], *branch = step + 1;
    *loop = (Candidate){(int)branch->operands[1].number, latch, place, step->operands[0]};
    return branch->condition == IS_NE && loop->header <= latch &&
           step->operands[1].reg == loop->counter.reg &&
           branch->operands[0].reg == loop->counter.reg;
}

static bool can_be_in_body(const MachineInstr *instr, Reg counter)
{
    Mention mentions[MAX_MENTIONS];
    for (int i = machine_mentions(instr, mentions) - 1; i >= 0; i--)
        if (*mentions[i].reg == counter)
            return false;
    return !machine_is(instr, OPCODE_CALL | OPCODE_BARRIER);
}

/* Walks back from the latch to the header, which is to be entered from outside only. */
static bool is_closed(Arena *arena, const MachineFunction *function, const Candidate *loop)
{
    bool *is_inside = ARENA_ARRAY(arena, bool, function->blocks.count);
    BlockList pending = {0};
    VEC_PUSH(arena, pending, loop->latch);
    is_inside[loop->latch] = true;
    while (pending.count) {
        int index = pending.at[--pending.count];
        const MachineBlock *block = &function->blocks.at[index];
        for (int i = 0; i < (index == loop->latch ? loop->count_down : block->instrs.count); i++)
            if (!can_be_in_body(&block->instrs.at[i], loop->counter.reg))
                return false;
        VEC_EACH (const int, successor, block->successors)
            if (*successor == loop->header && index != loop->latch)
                return false;
        if (index == 0)
            return false;
        VEC_EACH (const int, predecessor, block->predecessors)
            if (index != loop->header && !is_inside[*predecessor]) {
                is_inside[*predecessor] = true;
                VEC_PUSH(arena, pending, *predecessor);
            }
    }
    return true;
}

static bool is_within_reach(const MachineFunction *function, const Candidate *loop)
{
    int length = 0;
    for (int i = loop->header; i <= loop->latch; i++)
        VEC_EACH (const MachineInstr, instr, function->blocks.at[i].instrs)
            length += kv3_class(instr->opcode) == ISSUE_ALONE ? LONGEST_BODY : 1;
    return length < LONGEST_BODY;
}

static void convert(MachineFunction *function, const Candidate *loop)
{
    MachineCode *latch = &function->blocks.at[loop->latch].instrs;
    MachineInstr last = VEC_LAST(*latch);
    Emitter out = {function, latch, last.origin};
    latch->count = loop->count_down;
    /* The body needs a last bundle without a branch, on which the other blocks can land. */
    if (!latch->count)
        machine_emit(&out, &KV3_OPCODES[KV3_NOP], 0, NULL, 0);
    Operand end = operand_block(loop->latch + 1);
    if (KV3_IS(&last, GOTO)) {
        end = operand_block(-1 - loop->latch);
        EMIT(&out, &OPCODE_LABEL, 0, end);
        machine_append(&out, &last);
    }

    MachineCode body = function->blocks.at[loop->header].instrs;
    out.code = &function->blocks.at[loop->header].instrs;
    *out.code = (MachineCode){0};
    KV3(&out, LOOPDO, 0, loop->counter, end);
    VEC_EACH (const MachineInstr, instr, body)
        machine_append(&out, instr);
}

void kv3_place_loopdo(MachineFunction *function)
{
    for (int i = 0; i < function->blocks.count; i++) {
        Candidate loop;
        if (find_candidate(function, i, &loop) && is_closed(function->arena, function, &loop) &&
            is_within_reach(function, &loop))
            convert(function, &loop);
    }
}
