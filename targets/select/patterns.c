/* Finds the patterns of several instructions that more than one target has a use for. */
#include "targets/select/selection.h"

bool select_is_number(const Selector *selector, Value value, int64_t wanted)
{
    int64_t number;
    return select_number(selector, value, &number) && number == wanted;
}

/* What the value was converted from, unless either is floating; else NO_VALUE. */
static Value converted_integer(const Selector *selector, Value value)
{
    const Instr *source = select_source(selector, value);
    if (!source || source->op != OP_CONVERT || type_is_floating(select_type(selector, value)) ||
        type_is_floating(select_type(selector, source->args[0])))
        return NO_VALUE;
    return source->args[0];
}

Value select_low_bytes(const Selector *selector, Value value, int size)
{
    Value before = converted_integer(selector, value);
    return before && MIN(select_size(selector, before), select_size(selector, value)) >= size
               ? select_low_bytes(selector, before, size)
               : value;
}

Value select_widened_word(const Selector *selector, Value value)
{
    Value word = select_size(selector, value) == 8 ? converted_integer(selector, value) : NO_VALUE;
    return word && select_size(selector, word) <= 4 ? word : NO_VALUE;
}

Value select_shift_count(const Selector *selector, const Instr *shift)
{
    int64_t mask, width_mask = 8 * select_size(selector, shift->dest) - 1;
    Value count = select_low_bytes(selector, shift->args[1], 1);
    const Instr *source = select_source(selector, count);
    bool is_masked = source && source->op == OP_AND &&
                     select_number(selector, source->args[1], &mask) &&
                     (mask & width_mask) == width_mask;
    return is_masked ? source->args[0] : count;
}

bool select_bit_field(const Selector *selector, const Instr *instr, Value *value, int *low,
                      int *width)
{
    const Instr *shift = select_sole_source(selector, instr->args[0], OP_SHR);
    int64_t mask, count;
    if (!shift || !select_number(selector, instr->args[1], &mask) || mask <= 0 ||
        (mask & ((uint64_t)mask + 1)) || !select_number(selector, shift->args[1], &count))
        return false;
    *value = shift->args[0];
    *low = (int)count;
    *width = __builtin_popcountll(mask);
    return count >= 0 && count <= 8 * select_size(selector, instr->dest) - *width;
}

bool select_against_zero(const Selector *selector, Comparison comparison, Op *op)
{
    static const struct {
        Op op;
        bool is_signed;
        int number;
        Op against_zero;
    } equivalents[] = {{OP_LT, true, 1, OP_LE},  {OP_GE, true, 1, OP_GT},  {OP_GT, true, -1, OP_GE},
                       {OP_LE, true, -1, OP_LT}, {OP_GT, false, 0, OP_NE}, {OP_LE, false, 0, OP_EQ},
                       {OP_LT, false, 1, OP_EQ}, {OP_GE, false, 1, OP_NE}};
    for (size_t i = 0; i < G_N_ELEMENTS(equivalents); i++)
        if (equivalents[i].op == comparison.op &&
            equivalents[i].is_signed == comparison.type->is_signed &&
            select_is_number(selector, comparison.right, equivalents[i].number)) {
            *op = equivalents[i].against_zero;
            return true;
        }
    *op = comparison.op;
    return (comparison.type->is_signed || *op == OP_EQ || *op == OP_NE) &&
           select_is_number(selector, comparison.right, 0);
}

/* The register of which a value is a copy of the same size, or the value itself. */
static Value original(const Selector *selector, Value value)
{
    const Instr *source = sources_find(&selector->state->sources, value);
    bool is_copy = source && select_is_copy(selector, source) &&
                   select_size(selector, value) == select_size(selector, source->args[0]);
    return is_copy ? original(selector, source->args[0]) : value;
}

bool select_rotation(const Selector *selector, const Instr *instr, Value *value, int *count)
{
    if (instr->op != OP_OR && instr->op != OP_XOR && instr->op != OP_ADD)
        return false;
    for (int side = 0; side < 2; side++) {
        const Instr *left = select_source(selector, instr->args[side]);
        const Instr *right = select_source(selector, instr->args[!side]);
        int64_t up, down, width = 8 * select_size(selector, instr->dest);
        if (left && right && left->op == OP_SHL && right->op == OP_SHR &&
            !select_type(selector, right->dest)->is_signed &&
            original(selector, left->args[0]) == original(selector, right->args[0]) &&
            select_number(selector, left->args[1], &up) && up > 0 && up < width &&
            select_number(selector, right->args[1], &down) && down == width - up) {
            *value = left->args[0];
            *count = (int)up;
            return true;
        }
    }
    return false;
}
