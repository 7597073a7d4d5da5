/* Copies and clears blocks of memory: small ones by the widest moves, others through libc. */
#include "targets/select/selection.h"

enum { MOST_COPIES = 8, MOST_CLEARS = 16 };

G_STATIC_ASSERT(MOST_COPIES * 8 >= LARGEST_SMALL_ACCESS);

/* The width of the move at *offset. The last one may step back over bytes that were moved. */
static int next_move(const Target *target, int64_t size, int64_t *offset)
{
    int width = target->widest_move;
    while (width > size || width / 2 >= size - *offset)
        width /= 2;
    *offset = MIN(*offset, size - width);
    return width;
}

static Reg carrier(Selector *selector, int width)
{
    return machine_new_reg(selector->out.function, width > 8 ? CLASS_FLOAT : CLASS_GENERAL, width);
}

static Reg address_reg(Selector *selector, Operand memory)
{
    Reg reg = carrier(selector, 8);
    select_address_into(selector, reg, memory);
    return reg;
}

static Reg number_reg(Selector *selector, int64_t number, int width)
{
    Reg reg = carrier(selector, width);
    select_target(selector)->constant(&selector->out, reg, number, MAX(width, 4));
    return reg;
}

void select_block_copy(Selector *selector, Operand to, Operand from, int64_t size)
{
    const Target *target = select_target(selector);
    if (size > MOST_COPIES * target->widest_move) {
        Reg args[3] = {address_reg(selector, to)};
        args[1] = address_reg(selector, from);
        args[2] = number_reg(selector, size, 8);
        select_library_call(selector, "memmove", args);
        return;
    }
    Piece moves[MOST_COPIES];
    int count = 0;
    for (int64_t offset = 0; offset < size; offset += moves[count++].size) {
        int width = next_move(target, size, &offset);
        moves[count] = (Piece){.reg = carrier(selector, width), .offset = offset, .size = width};
        target->load(&selector->out, moves[count].reg, operand_displaced(from, offset), width,
                     false);
    }
    for (const Piece *move = moves; move < moves + count; move++)
        target->store(&selector->out, operand_displaced(to, move->offset), move->reg,
                      (int)move->size);
}

void select_block_zero(Selector *selector, Operand to, int64_t size)
{
    const Target *target = select_target(selector);
    if (size > MOST_CLEARS * target->widest_move) {
        Reg args[3] = {address_reg(selector, to)};
        args[1] = number_reg(selector, 0, 8);
        args[2] = number_reg(selector, size, 8);
        select_library_call(selector, "memset", args);
        return;
    }
    Reg zeroes[] = {NO_REG, NO_REG};
    for (int64_t offset = 0; offset < size;) {
        int width = next_move(target, size, &offset);
        Reg *zero = &zeroes[width > 8];
        if (*zero == NO_REG)
            *zero = number_reg(selector, 0, MAX(width, 8));
        target->store(&selector->out, operand_displaced(to, offset), *zero, width);
        offset += width;
    }
}
