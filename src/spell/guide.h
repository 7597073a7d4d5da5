/*
 * Spelling a printed function as its original was spelled. Left alone, src/spell/ would cut it into
 * other pieces: `i + 1` is one constant once i is 0, and an assignment is code once its value is no
 * longer used. Every cut is a true reading of the text, so a poor guide can only fail the check.
 */
#ifndef SRC_SPELL_GUIDE_H
#define SRC_SPELL_GUIDE_H

#include "src/spell/spell.h"

/* What the RTL holds as constants, text and declarations. Its origins must still be spelled. */
Guide *guide_new(Arena *arena, const Function *printed_from);

/*
 * Where two places read alike and only one was text, or only one was in memory, a spelling has to
 * guess. This moves on from the guesses of the last spelling; false if no others are left.
 */
bool guide_take_alternative(Guide *guide);

/* For spell_function(): after the forms are chosen, and after the locals are typed. */
void guide_forms(Spelled *spelled);
void guide_locals(Spelled *spelled);

#endif
