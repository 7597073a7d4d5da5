/*
 * Puts the chosen registers into the code, and adds the moves between the parts of each life:
 * within a block where two parts meet, and on each edge whose ends disagree.
 *
 * A slot is kept up to date in the cheaper of two ways: after every definition, or wherever a part
 * that may have changed the value hands it over to the slot.
 */
#include "targets/allocate/allocator.h"

#include <stdlib.h>

/* When a move runs, relative to its instruction. The moves of one phase happen all at once. */
typedef enum { ON_ENTRY, BETWEEN_PARTS, ON_EXIT, BEFORE, AFTER, PHASE_COUNT } Phase;

typedef struct {
    int time;     /* instruction * PHASE_COUNT + phase */
    Reg virtual;  /* NO_REG once it is done */
    Reg to, from; /* NO_REG is the slot */
} Move;

typedef struct {
    int time;
    Part *to, *from;
} Handover;

typedef struct {
    Range range;
    Part *part;
} Span;

typedef struct {
    Allocator *allocator;
    VEC(Move) moves;
    bool *is_dropped; /* for each instruction */
    /* Of the life in hand: */
    VEC(Span) spans;
    VEC(Handover) handovers;
} Rewriter;

static Operand slot_of(Allocator *allocator, Reg virtual)
{
    Life *life = &allocator->lives[virtual];
    int size = allocator->function->virtuals.at[virtual - FIRST_VIRTUAL].size;
    if (!life->slot)
        life->slot = machine_new_slot(allocator->function, size, size);
    return operand_slot(life->slot, 0);
}

static int compare_spans(const void *left, const void *right)
{
    return ((const Span *)left)->range.from - ((const Span *)right)->range.from;
}

static int locate_point(const void *key, const void *item)
{
    int point = *(const int *)key;
    const Span *span = item;
    return (point >= span->range.to) - (point < span->range.from);
}

static Part *part_at(const Rewriter *rewriter, int point)
{
    const Span *span =
        bsearch(&point, rewriter->spans.at, rewriter->spans.count, sizeof *span, locate_point);
    return span ? span->part : NULL;
}

static void add_handover(Rewriter *rewriter, int instr, Phase phase, Part *to, Part *from)
{
    if (from && from != to)
        VEC_PUSH(rewriter->allocator->arena, rewriter->handovers,
                 (Handover){instr * PHASE_COUNT + phase, to, from});
}

static void find_handovers(Rewriter *rewriter, const Span *span)
{
    const Allocator *allocator = rewriter->allocator;
    int from = span->range.from, block = allocator->block_of[from / 2];
    if (from > block_start(allocator, block)) {
        if (from % 2 == 0)
            add_handover(rewriter, from / 2, BETWEEN_PARTS, span->part,
                         part_at(rewriter, from - 1));
        block++;
    }
    for (; block_start(allocator, block) < span->range.to; block++) {
        const MachineBlock *info = &allocator->function->blocks.at[block];
        VEC_EACH (const int, predecessor, info->predecessors) {
            int last = allocator->first_instr[*predecessor + 1] - 1;
            Part *source = part_at(rewriter, 2 * last + 1);
            if (info->predecessors.count == 1)
                add_handover(rewriter, allocator->first_instr[block], ON_ENTRY, span->part, source);
            else
                add_handover(rewriter, last, ON_EXIT, span->part, source);
        }
    }
}

static bool needs_store(const Handover *handover)
{
    return handover->to->reg == NO_REG && handover->from->is_dirty;
}

/* Marks the dirty parts, and returns whether to store after definitions rather than at handovers.
 */
static bool plan_stores(Rewriter *rewriter, const Life *life)
{
    float at_definitions = 0, at_handovers = 0;
    VEC_EACH (Part *, part, life->parts)
        VEC_EACH (Use *, use, (*part)->uses)
            if (!(*part)->is_replaced && (*part)->reg != NO_REG && (*use)->is_written) {
                (*part)->is_dirty = true;
                at_definitions += instr_frequency(rewriter->allocator, (*use)->instr);
            }
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        VEC_EACH (Handover, handover, rewriter->handovers)
            if (handover->from->is_dirty && handover->to->reg != NO_REG && !handover->to->is_dirty)
                has_changed = handover->to->is_dirty = true;
    }
    VEC_EACH (const Handover, handover, rewriter->handovers)
        if (needs_store(handover))
            at_handovers += instr_frequency(rewriter->allocator, handover->time / PHASE_COUNT);
    return at_definitions < at_handovers;
}

static void add_move(Rewriter *rewriter, int time, Reg virtual, Reg to, Reg from)
{
    bool is_needless = to == NO_REG && rewriter->allocator->lives[virtual].constant;
    if (to != from && !is_needless)
        VEC_PUSH(rewriter->allocator->arena, rewriter->moves, (Move){time, virtual, to, from});
}

static void rewrite_use(Rewriter *rewriter, Reg virtual, const Use *use, Reg reg, bool stores)
{
    Allocator *allocator = rewriter->allocator;
    const Life *life = &allocator->lives[virtual];
    MachineInstr *instr = allocator->instrs[use->instr];
    int time = use->instr * PHASE_COUNT;
    if (use->temporary) {
        reg = use->temporary->reg;
        if (use->is_read)
            add_move(rewriter, time + BEFORE, virtual, reg, NO_REG);
    }
    if (reg == NO_REG && life->constant) {
        /* Either its definition, or a copy of it, which emit_instr() turns into the constant. */
        rewriter->is_dropped[use->instr] = use->is_written;
        return;
    }
    if (use->is_written && (stores || use->temporary) &&
        ranges_cover(&life->ranges, 2 * use->instr + 2) && !machine_is(instr, OPCODE_ENDS_BLOCK))
        add_move(rewriter, time + AFTER, virtual, NO_REG, reg);

    Mention mentions[MAX_MENTIONS];
    for (int i = machine_mentions(instr, mentions) - 1; i >= 0; i--)
        if (*mentions[i].reg == virtual && use->is_folded)
            instr->operands[mentions[i].operand] = slot_of(allocator, virtual);
        else if (*mentions[i].reg == virtual)
            *mentions[i].reg = reg;
}

static void rewrite_life(Rewriter *rewriter, Reg virtual)
{
    Allocator *allocator = rewriter->allocator;
    const Life *life = &allocator->lives[virtual];
    rewriter->spans.count = rewriter->handovers.count = 0;
    if (life->parts.count > 1) {
        VEC_EACH (Part *, part, life->parts)
            VEC_EACH (const Range, range, (*part)->ranges)
                if (!(*part)->is_replaced)
                    VEC_PUSH(allocator->arena, rewriter->spans, (Span){*range, *part});
        qsort(rewriter->spans.at, rewriter->spans.count, sizeof(Span), compare_spans);
        VEC_EACH (const Span, span, rewriter->spans)
            find_handovers(rewriter, span);
    }
    bool stores_at_definitions = plan_stores(rewriter, life);
    VEC_EACH (const Handover, handover, rewriter->handovers)
        if (handover->to->reg != NO_REG || (needs_store(handover) && !stores_at_definitions))
            add_move(rewriter, handover->time, virtual, handover->to->reg, handover->from->reg);
    VEC_EACH (Part *, part, life->parts)
        VEC_EACH (Use *, use, (*part)->uses)
            if (!(*part)->is_replaced)
                rewrite_use(rewriter, virtual, *use, (*part)->reg, stores_at_definitions);
}

static void emit_move(Allocator *allocator, Emitter *out, Reg virtual, Reg to, Reg from)
{
    const MachineInstr *constant = allocator->lives[virtual].constant;
    if (constant && to == NO_REG)
        return;
    if (constant && from == NO_REG) {
        MachineInstr *again = machine_emit(out, constant->opcode, constant->size,
                                           constant->operands, constant->operand_count);
        again->condition = constant->condition;
        again->operands[0] = operand_reg(to);
        return;
    }
    int size = MAX(8, allocator->function->virtuals.at[virtual - FIRST_VIRTUAL].size);
    EMIT(out, &OPCODE_COPY, size, to == NO_REG ? slot_of(allocator, virtual) : operand_reg(to),
         from == NO_REG ? slot_of(allocator, virtual) : operand_reg(from));
}

/* Does each move once nothing needs its destination. A cycle is broken through a slot. */
static void emit_parallel_moves(Allocator *allocator, Emitter *out, Move *moves, int count)
{
    int readers[FIRST_VIRTUAL] = {0};
    for (int i = 0; i < count; i++)
        if (moves[i].from != NO_REG)
            readers[moves[i].from]++;
    for (int left = count; left;) {
        Move *blocked = NULL;
        int before = left;
        for (Move *move = moves; move < moves + count; move++) {
            if (move->virtual == NO_REG)
                continue;
            if (move->to != NO_REG && readers[move->to]) {
                blocked = move->from == NO_REG ? blocked : move;
                continue;
            }
            emit_move(allocator, out, move->virtual, move->to, move->from);
            if (move->from != NO_REG)
                readers[move->from]--;
            move->virtual = NO_REG;
            left--;
        }
        if (left == before && blocked) {
            emit_move(allocator, out, blocked->virtual, NO_REG, blocked->from);
            readers[blocked->from]--;
            blocked->from = NO_REG;
        }
    }
}

static Move *emit_moves_until(Rewriter *rewriter, Emitter *out, Move *next, int time)
{
    const Move *last = rewriter->moves.at + rewriter->moves.count;
    while (next < last && next->time < time) {
        Move *end = next;
        while (end < last && end->time == next->time)
            end++;
        emit_parallel_moves(rewriter->allocator, out, next, (int)(end - next));
        next = end;
    }
    return next;
}

/* A copy counts as a move of the allocator's own, and so loses its id. */
static void emit_instr(Rewriter *rewriter, Emitter *out, int index)
{
    const MachineInstr *instr = rewriter->allocator->instrs[index];
    if (rewriter->is_dropped[index] || is_idle_copy(instr))
        return;
    if (instr->opcode != &OPCODE_COPY)
        machine_append(out, instr);
    else if (reg_is_virtual(instr->operands[1].reg))
        emit_move(rewriter->allocator, out, instr->operands[1].reg, instr->operands[0].reg, NO_REG);
    else
        machine_append(out, instr)->id = 0;
}

static int compare_moves(const void *left, const void *right)
{
    const Move *a = left, *b = right;
    return a->time != b->time ? a->time - b->time : a->virtual - b->virtual;
}

void rewrite_code(Allocator *allocator)
{
    MachineFunction *function = allocator->function;
    Rewriter rewriter = {.allocator = allocator,
                         .is_dropped = ARENA_ARRAY(allocator->arena, bool, allocator->instr_count)};
    for (Reg reg = FIRST_VIRTUAL; reg < machine_reg_limit(function); reg++)
        rewrite_life(&rewriter, reg);
    VEC_PUSH(allocator->arena, rewriter.moves, (Move){.time = INT_MAX});
    qsort(rewriter.moves.at, rewriter.moves.count, sizeof(Move), compare_moves);

    Move *next = rewriter.moves.at;
    for (int block = 0; block < function->blocks.count; block++) {
        MachineCode code = {0};
        Emitter out = {function, &code, NULL};
        for (int i = allocator->first_instr[block]; i < allocator->first_instr[block + 1]; i++) {
            out.origin = allocator->instrs[i]->origin;
            next = emit_moves_until(&rewriter, &out, next, i * PHASE_COUNT + AFTER);
            emit_instr(&rewriter, &out, i);
            next = emit_moves_until(&rewriter, &out, next, (i + 1) * PHASE_COUNT);
        }
        function->blocks.at[block].instrs = code;
    }
}
