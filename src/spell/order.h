/* Where C leaves open the order of two instructions that lowering has put from left to right. */
#ifndef SRC_SPELL_ORDER_H
#define SRC_SPELL_ORDER_H

#include "src/spell/spell.h"

typedef VEC(Instr *) Unordered;

/*
 * The instructions that touch memory in one operand of an operator that may run its operands in any
 * order, when another operand touches it too and one of the two has an effect. Their origins must
 * still be spelled.
 */
Unordered find_unordered(Arena *arena, const Function *function);

#endif
