/* Finds the streams of a loop, and builds the test that they keep apart at run time. */
#include "targets/kv3/streams.h"

/* Offsets, steps and counts are kept small, so that their sums and products cannot overflow. */
enum { LARGEST_BITS = 28, MOST_TURNS = 1 << 30 };

static Affine either(Emitter *out, Affine a, Affine b)
{
    if (affine_is_number(a) || affine_is_number(b)) {
        Affine known = affine_is_number(a) ? a : b, other = affine_is_number(a) ? b : a;
        return known.offset ? known : other;
    }
    return affine_compute(out, KV3_OR, 8, a, b);
}

static bool is_small(Affine value)
{
    return fits_signed(value.offset, LARGEST_BITS);
}

static Stream *find_stream(Emitter *out, Streams *streams, Linear base, Linear index, int scale)
{
    VEC_EACH (Stream, stream, streams->all)
        if (stream->base == base.start.base && stream->index == index.start.base &&
            stream->scale == scale)
            return stream;
    Stream stream = {
        .base = base.start.base,
        .index = index.start.base,
        .scale = scale,
        .pointer = machine_new_reg(out->function, CLASS_GENERAL, 8),
        .step = affine_sum(out, base.step, affine_product(out, index.step, affine_number(scale))),
        .low = INT64_MAX,
        .high = INT64_MIN};
    if (!is_small(stream.step))
        return NULL;
    if (!affine_is_number(stream.step))
        stream.step = (Affine){affine_register(out, stream.step).reg, 0, 8};
    if (scale)
        EMIT(out, &KV3_OPCODES[scale == 1 ? KV3_ADD : KV3_ADDX], 8, operand_reg(stream.pointer),
             operand_reg(stream.index), operand_reg(stream.base))
            ->condition = __builtin_ctz(scale);
    else
        machine_copy(out, stream.pointer, stream.base, 8);
    VEC_PUSH(out->function->arena, streams->all, stream);
    return &VEC_LAST(streams->all);
}

static Access add_access(const LinearWalk *walk, Streams *streams, const MachineInstr *instr,
                         uint64_t *doubts)
{
    const Operand *memory = machine_memory_operand(instr);
    Linear base = linear_value(walk, operand_reg(memory->reg));
    Linear index =
        linear_value(walk, memory->scale ? operand_reg(memory->index) : operand_number(0));
    bool is_linear = base.size == 8 && index.size == 8 && base.start.base != NO_REG &&
                     is_small(base.start) && is_small(index.start) &&
                     fits_signed(memory->number, LARGEST_BITS) &&
                     !(instr->flags & MACHINE_VOLATILE);
    Stream *stream = is_linear ? find_stream(walk->out, streams, base, index,
                                             index.start.base == NO_REG ? 0 : memory->scale)
                               : NULL;
    if (!stream) {
        streams->has_strays = true;
        return (Access){NO_STREAM, 0};
    }
    int64_t offset = base.start.offset + index.start.offset * memory->scale + memory->number;
    bool is_first = stream->low > stream->high;
    stream->object = is_first || stream->object == instr->object ? instr->object : NULL;
    stream->low = MIN(stream->low, offset);
    stream->high = MAX(stream->high, offset + instr->size);
    stream->loads |= machine_is(instr, OPCODE_LOADS);
    stream->stores |= machine_is(instr, OPCODE_STORES);
    *doubts |= base.doubts | index.doubts;
    return (Access){(int)(stream - streams->all.at), offset};
}

Streams streams_find(Emitter *out, const MachineCode *body, const CountedLoop *loop, Affine turns)
{
    Streams streams = {.accesses = ARENA_ARRAY(out->function->arena, Access, body->count),
                       .doubt = affine_number(0)};
    LinearWalk walk = linear_walk_new(out, loop, turns);
    uint64_t doubts = 0;
    for (int i = 0; i < body->count; i++) {
        streams.accesses[i] = machine_is(&body->at[i], OPCODE_LOADS | OPCODE_STORES)
                                  ? add_access(&walk, &streams, &body->at[i], &doubts)
                                  : (Access){NO_STREAM, 0};
        linear_step(&walk, &body->at[i]);
    }
    if (doubts)
        streams.doubt = affine_compare(out, IS_GTU, 8, turns, affine_number(MOST_TURNS));
    for (; doubts; doubts &= doubts - 1)
        streams.doubt = either(out, streams.doubt, walk.doubts.at[__builtin_ctzll(doubts)]);
    return streams;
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

/* The least and the greatest of the numbers that some terms can add up to. */
typedef struct {
    Affine least, greatest;
} Span;

/* Adds k * step, for any k from 0 to `most`. */
static void span_extend(Emitter *out, Span *span, Affine step, Affine most)
{
    Affine whole = affine_product(out, most, step);
    if (affine_is_number(step)) {
        Affine *end = step.offset < 0 ? &span->least : &span->greatest;
        *end = affine_sum(out, *end, whole);
        return;
    }
    Affine zero = affine_number(0);
    span->least = affine_sum(out, span->least, affine_compute(out, KV3_MIN, 8, whole, zero));
    span->greatest = affine_sum(out, span->greatest, affine_compute(out, KV3_MAX, 8, whole, zero));
}

/*
 * Turn i of a meets turn j of b only if b's pointer less a's is i * a.step - j * b.step, give or
 * take the bytes of a turn. With equal steps that depends on i - j alone. Every access does happen,
 * so no product can be so large as to overflow.
 */
static Affine emit_meeting(Emitter *out, const Stream *a, const Stream *b, int factor, Affine turns)
{
    /* With the faster one first, the least distance is more often a constant. */
    if (affine_is_number(a->step) && affine_is_number(b->step) && a->step.offset < b->step.offset)
        return emit_meeting(out, b, a, factor, turns);
    Span span = {affine_number(a->low - b->high + 1), affine_number(a->high - b->low - 1)};
    Affine backward = affine_product(out, b->step, affine_number(-1));
    if (affine_is_number(a->step) && affine_is_number(b->step) &&
        a->step.offset == b->step.offset) {
        span_extend(out, &span, b->step, affine_number(factor - 1));
        span_extend(out, &span, backward, affine_number(factor - 1));
    } else {
        span_extend(out, &span, a->step, affine_plus(turns, -1));
        span_extend(out, &span, backward, affine_plus(turns, -1));
    }
    Affine distance =
        affine_compute(out, KV3_SBF, 8, (Affine){a->pointer, 0, 8}, (Affine){b->pointer, 0, 8});
    return affine_compare(out, IS_LEU, 8, affine_compute(out, KV3_SBF, 8, span.least, distance),
                          affine_compute(out, KV3_SBF, 8, span.least, span.greatest));
}

Affine streams_emit_overlap(Emitter *out, const Streams *streams, int factor, Affine turns)
{
    Affine any = streams->doubt;
    VEC_EACH (const Stream, a, streams->all)
        for (const Stream *b = streams->all.at; b < a; b++)
            if (may_conflict(a, b))
                any = either(out, any, emit_meeting(out, a, b, factor, turns));
    return any;
}
