/*
 * Copies the body of a loop. Accesses go through the pointers of their streams, and additions of
 * constants fold into one another, so that no copy waits for the one before it without need.
 */
#include "targets/kv3/turns.h"

typedef struct {
    const Turn *turn;
    int count;
    /* Registers that the loop sets to anything but their own value plus a constant. */
    GHashTable *unsteady;
    /* Values that follow from the others are only noted here, until something reads them. */
    Trace trace;
    Emitter *out;
} Copier;

static GHashTable *find_unsteady(Arena *arena, const MachineCode *body)
{
    GHashTable *unsteady = arena_hash_table(arena, NULL, NULL);
    Trace trace = trace_new(arena);
    VEC_EACH (const MachineInstr, instr, *body) {
        Affine result = trace_result(&trace, instr);
        if (instr->opcode->defs && (!result.size || result.base != instr->operands[0].reg))
            g_hash_table_add(unsteady, GINT_TO_POINTER(instr->operands[0].reg));
        trace_step(&trace, instr);
    }
    return unsteady;
}

static bool is_steady(const Copier *copier, Reg reg)
{
    return !g_hash_table_contains(copier->unsteady, GINT_TO_POINTER(reg));
}

static bool is_deferred(const Copier *copier, Reg reg, Affine *value)
{
    *value = trace_value(&copier->trace, operand_reg(reg));
    return value->size && (value->base != reg || value->offset);
}

static void settle(Copier *copier, Reg reg)
{
    Affine value;
    if (!is_deferred(copier, reg, &value))
        return;
    affine_into(copier->out, reg, value);
    trace_set(&copier->trace, reg, (Affine){0});
}

/* Returns the operand that now names the stream's pointer, or NULL. */
static const Operand *redirect_access(const Copier *copier, MachineInstr *instr, Access access,
                                      int copy)
{
    if (access.stream == NO_STREAM)
        return NULL;
    if (copier->turn->tags)
        instr->object = &copier->turn->tags[access.stream];
    const Stream *stream = &copier->turn->streams.all.at[access.stream];
    Operand *memory = machine_memory_operand(instr);
    int64_t advance = affine_is_number(stream->step) ? copy * stream->step.offset : 0;
    *memory = operand_memory(stream->pointer, access.offset + advance);
    return memory;
}

/* A store to a fixed place that nothing in the group can read is needed only in the last turn. */
static bool is_overwritten(const Copier *copier, Access access, int copy)
{
    if (access.stream == NO_STREAM)
        return false;
    const Stream *stream = &copier->turn->streams.all.at[access.stream];
    return !stream->loads && affine_is_number(stream->step) && !stream->step.offset &&
           copy < copier->count - 1;
}

static void copy_instr(Copier *copier, int place, int copy)
{
    MachineInstr instr = copier->turn->body.at[place];
    Affine value = trace_result(&copier->trace, &instr);
    if (value.size && is_steady(copier, value.base) && reg_is_virtual(instr.operands[0].reg)) {
        trace_set(&copier->trace, instr.operands[0].reg, value);
        return;
    }
    if (is_overwritten(copier, copier->turn->streams.accesses[place], copy))
        return;
    copier->out->origin = instr.origin;
    instr.operands = arena_copy(copier->out->function->arena, instr.operands,
                                instr.operand_count * sizeof(Operand));
    const Operand *done =
        redirect_access(copier, &instr, copier->turn->streams.accesses[place], copy);
    Mention mentions[MAX_MENTIONS];
    int count = machine_mentions(&instr, mentions);
    for (const Mention *mention = mentions; mention < mentions + count; mention++) {
        if (!mention->is_read || &instr.operands[mention->operand] == done)
            continue;
        if (mention->is_written)
            settle(copier, *mention->reg);
        else if (is_deferred(copier, *mention->reg, &value))
            *mention->reg = affine_register(copier->out, value).reg;
    }
    machine_append(copier->out, &instr);
    trace_forget_results(&copier->trace, &instr);
}

/* A pointer with a constant step moves once for the group, and any other once a turn. */
static void advance_pointers(Copier *copier, int copy)
{
    VEC_EACH (const Stream, stream, copier->turn->streams.all) {
        Operand pointer = operand_reg(stream->pointer);
        if (!affine_is_number(stream->step))
            KV3(copier->out, ADD, 8, pointer, pointer, operand_reg(stream->step.base));
        else if (copy == copier->count - 1)
            affine_into(copier->out, stream->pointer,
                        (Affine){stream->pointer, copier->count * stream->step.offset, 8});
    }
}

void turns_emit(Emitter *out, const Turn *turn, int count)
{
    Arena *arena = out->function->arena;
    Copier copier = {turn, count, find_unsteady(arena, &turn->body), trace_new(arena), out};
    for (int copy = 0; copy < count; copy++) {
        for (int place = 0; place < turn->body.count; place++)
            copy_instr(&copier, place, copy);
        advance_pointers(&copier, copy);
    }
    /* The steady registers are set last, since the other values are in terms of them. */
    for (int steady = 0; steady < 2; steady++)
        VEC_EACH (const MachineInstr, instr, turn->body)
            if (instr->opcode->defs && is_steady(&copier, instr->operands[0].reg) == steady)
                settle(&copier, instr->operands[0].reg);
}
