/* Finds the streams of a loop, and builds the test that they keep apart at run time. */
#include "targets/kv3/streams.h"

/* Offsets and steps are kept small, so that sums of them cannot overflow. */
enum { LARGEST_BITS = 28 };

static bool advances(const Streams *streams, const CountedLoop *loop, Affine value, int64_t *step)
{
    return value.size == 8 && fits_signed(value.offset, LARGEST_BITS) &&
           streams_is_steady(streams, value.base) &&
           trace_growth(&loop->turn, value.base, 8, step) && fits_signed(*step, LARGEST_BITS);
}

/* Fills in a stream of this one access. Returns false if its address does not advance steadily. */
static bool describe(const Streams *streams, const CountedLoop *loop, const Trace *trace,
                     const MachineInstr *access, Stream *stream)
{
    const Operand *memory = machine_memory_operand(access);
    Affine base = trace_value(trace, operand_reg(memory->reg));
    Affine index =
        memory->scale ? trace_value(trace, operand_reg(memory->index)) : affine_number(0);
    int64_t base_step, index_step;
    if (base.base == NO_REG || !advances(streams, loop, base, &base_step) ||
        !advances(streams, loop, index, &index_step) || !fits_signed(memory->number, LARGEST_BITS))
        return false;
    int64_t offset = base.offset + index.offset * memory->scale + memory->number;
    *stream = (Stream){.base = base.base,
                       .index = index.base,
                       .scale = index.base == NO_REG ? 0 : memory->scale,
                       .step = base_step + index_step * memory->scale,
                       .low = offset,
                       .high = offset + access->size,
                       .stores = machine_is(access, OPCODE_STORES),
                       .object = access->object};
    return true;
}

static Access join_stream(Arena *arena, Streams *streams, Stream single)
{
    VEC_EACH (Stream, stream, streams->all) {
        if (stream->base != single.base || stream->index != single.index ||
            stream->scale != single.scale)
            continue;
        stream->low = MIN(stream->low, single.low);
        stream->high = MAX(stream->high, single.high);
        stream->stores |= single.stores;
        stream->object = stream->object == single.object ? single.object : NULL;
        return (Access){(int)(stream - streams->all.at), single.low};
    }
    VEC_PUSH(arena, streams->all, single);
    return (Access){streams->all.count - 1, single.low};
}

Streams streams_find(Arena *arena, const MachineCode *body, const CountedLoop *loop)
{
    Streams streams = {.accesses = ARENA_ARRAY(arena, Access, body->count),
                       .unsteady = arena_hash_table(arena, NULL, NULL)};
    Trace trace = trace_new(arena);
    VEC_EACH (const MachineInstr, instr, *body) {
        Affine result = trace_result(&trace, instr);
        if (instr->opcode->defs && (!result.size || result.base != instr->operands[0].reg))
            g_hash_table_add(streams.unsteady, GINT_TO_POINTER(instr->operands[0].reg));
        trace_step(&trace, instr);
    }
    trace = trace_new(arena);
    VEC_EACH (const MachineInstr, instr, *body) {
        Stream single;
        bool is_in_stream = machine_is(instr, OPCODE_LOADS | OPCODE_STORES) &&
                            describe(&streams, loop, &trace, instr, &single);
        streams.accesses[instr - body->at] =
            is_in_stream ? join_stream(arena, &streams, single) : (Access){NO_STREAM, 0};
        trace_step(&trace, instr);
    }
    return streams;
}

void streams_emit_pointers(Emitter *out, Streams *streams)
{
    VEC_EACH (Stream, stream, streams->all) {
        stream->pointer = stream->base;
        if (!stream->scale)
            continue;
        stream->pointer = kv3_binary(out, stream->scale == 1 ? KV3_ADD : KV3_ADDX, 8,
                                     operand_reg(stream->index), operand_reg(stream->base))
                              .reg;
        VEC_LAST(*out->code).condition = __builtin_ctz(stream->scale);
    }
}

static bool may_conflict(const Stream *a, const Stream *b)
{
    bool are_distinct = a->object && b->object && a->object != b->object &&
                        !a->object->may_share_memory && !b->object->may_share_memory;
    return (a->stores || b->stores) && !are_distinct;
}

int streams_count_conflicts(const Streams *streams)
{
    int count = 0;
    VEC_EACH (const Stream, a, streams->all)
        for (const Stream *b = streams->all.at; b < a; b++)
            count += may_conflict(a, b);
    return count;
}

/* The stream that a group of turns makes. */
static Stream grouped(const Stream *stream, int factor)
{
    Stream group = *stream;
    group.low += MIN(stream->step, 0) * (factor - 1);
    group.high += MAX(stream->step, 0) * (factor - 1);
    group.step *= factor;
    return group;
}

/*
 * Two groups meet where the distance from a's start to b's is in (a.low - b.high, a.high - b.low).
 * With b the slower one, that distance only falls, so one unsigned comparison covers all groups.
 */
static Affine emit_meeting(Emitter *out, Stream a, Stream b, Affine groups)
{
    if (a.step < b.step)
        return emit_meeting(out, b, a, groups);
    Affine distance =
        affine_compute(out, KV3_SBF, 8, (Affine){a.pointer, 0, 8}, (Affine){b.pointer, 0, 8});
    Affine fall = affine_number(0);
    if (a.step != b.step)
        fall = affine_plus(affine_compute(out, KV3_MULD, 8, groups, affine_number(a.step - b.step)),
                           b.step - a.step);
    int64_t least = a.low - b.high + 1;
    return affine_compare(out, IS_LTU, 8, affine_plus(distance, -least),
                          affine_plus(fall, a.high - b.low - least));
}

Affine streams_emit_overlap(Emitter *out, const Streams *streams, int factor, Affine groups)
{
    Affine any = affine_number(0);
    VEC_EACH (const Stream, a, streams->all)
        for (const Stream *b = streams->all.at; b < a; b++) {
            if (!may_conflict(a, b))
                continue;
            Affine meets = emit_meeting(out, grouped(a, factor), grouped(b, factor), groups);
            any = affine_is_number(any) ? meets : affine_compute(out, KV3_OR, 8, any, meets);
        }
    return any;
}
