/* Integer operations, comparisons and conditions. */
#include "tools/kv3sim/alu.h"

bool condition_holds(Condition condition, uint64_t value)
{
    if (condition == IF_ODD || condition == IF_EVEN)
        return (value & 1) == (condition == IF_ODD);
    int64_t number = condition >= IF_WEQZ ? (int32_t)value : (int64_t)value;
    switch (condition >= IF_WEQZ ? condition - IF_WEQZ : condition) {
    case IF_DEQZ:
        return number == 0;
    case IF_DNEZ:
        return number != 0;
    case IF_DLTZ:
        return number < 0;
    case IF_DLEZ:
        return number <= 0;
    case IF_DGTZ:
        return number > 0;
    case IF_DGEZ:
        return number >= 0;
    default:
        return true;
    }
}

static bool compare(IntegerComparison comparison, uint64_t a, uint64_t b)
{
    /* clang-format off */
    switch (comparison) {
    case CMP_EQ:   return a == b;
    case CMP_NE:   return a != b;
    case CMP_LT:   return (int64_t)a < (int64_t)b;
    case CMP_LE:   return (int64_t)a <= (int64_t)b;
    case CMP_GT:   return (int64_t)a > (int64_t)b;
    case CMP_GE:   return (int64_t)a >= (int64_t)b;
    case CMP_LTU:  return a < b;
    case CMP_LEU:  return a <= b;
    case CMP_GTU:  return a > b;
    case CMP_GEU:  return a >= b;
    case CMP_ANY:  return (a & b) != 0;
    case CMP_NONE: return (a & b) == 0;
    case CMP_ALL:  return (a & b) == b;
    default:       return (a & b) != b;
    }
    /* clang-format on */
}

/* Byte i of the result is the exclusive or of the bytes of a that the bits of b's byte i choose. */
static uint64_t multiply_bit_matrices(uint64_t a, uint64_t b)
{
    uint64_t product = 0;
    for (int row = 0; row < 64; row += 8)
        for (int column = 0; column < 8; column++)
            if (b >> (row + column) & 1)
                product ^= (a >> 8 * column & 0xff) << row;
    return product;
}

static uint64_t shift_toward_zero(uint64_t a, int count)
{
    return (int64_t)a < 0 ? -(-a >> count) : a >> count;
}

static uint64_t insert_field(const Instr *instr, uint64_t a, uint64_t d)
{
    uint64_t mask = UINT64_MAX >> (63 - instr->high) & UINT64_MAX << instr->low;
    return (d & ~mask) | (a << instr->low & mask);
}

uint64_t alu_integer(const Instr *instr, uint64_t a, uint64_t b, uint64_t d)
{
    int width = 8 * instr->size, count = (int)(b & (width - 1));
    int above = 63 - instr->high;
    /* clang-format off */
    switch (instr->action) {
    case DO_COPY:  return a;
    case DO_MAKE:  return b;
    case DO_NEG:   return -a;
    case DO_NOT:   return ~a;
    case DO_ABS:   return (int64_t)a < 0 ? -a : a;
    case DO_ABD:   return (int64_t)a < (int64_t)b ? b - a : a - b;
    case DO_ADD:   return b + (a << instr->shift);
    case DO_SBF:   return b - (a << instr->shift);
    case DO_AND:   return a & b;
    case DO_OR:    return a | b;
    case DO_XOR:   return a ^ b;
    case DO_NAND:  return ~(a & b);
    case DO_NOR:   return ~(a | b);
    case DO_NXOR:  return ~(a ^ b);
    case DO_ANDN:  return ~a & b;
    case DO_ORN:   return ~a | b;
    case DO_LAND:  return a && b;
    case DO_LOR:   return a || b;
    case DO_MIN:   return MIN((int64_t)a, (int64_t)b);
    case DO_MAX:   return MAX((int64_t)a, (int64_t)b);
    case DO_MINU:  return MIN(a, b);
    case DO_MAXU:  return MAX(a, b);
    case DO_MUL:   return a * b;
    case DO_MADD:  return d + a * b;
    case DO_MSBF:  return d - a * b;
    case DO_SLL:   return a << count;
    case DO_SRL:   return a >> count;
    case DO_SRA:   return (int64_t)a >> count;
    case DO_SRS:   return shift_toward_zero(a, count);
    case DO_ROL:   return a << count | a >> (32 - count);
    case DO_ROR:   return a >> count | a << (32 - count);
    case DO_EXTFZ: return a << above >> (above + instr->low);
    case DO_EXTFS: return (int64_t)(a << above) >> (above + instr->low);
    case DO_INSF:  return insert_field(instr, a, d);
    case DO_CLZ:   return a ? __builtin_clzll(a) - (64 - width) : width;
    case DO_CTZ:   return a ? __builtin_ctzll(a) : width;
    case DO_CBS:   return __builtin_popcountll(a);
    case DO_SBMM8: return multiply_bit_matrices(a, b);
    case DO_STSU:  return b >= a ? 2 * (b - a) + 1 : 2 * b;
    default:       return compare(instr->comparison, a, b);
    }
    /* clang-format on */
}
