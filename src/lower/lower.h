/* Lowering: from the AST to portable RTL with provenance. */
#ifndef SRC_LOWER_LOWER_H
#define SRC_LOWER_LOWER_H

#include "src/ast.h"

struct Spelled;

/*
 * Lowers one definition. With `spelled` (see src/spell/spell.h) the result is for the C printer;
 * with NULL it is closed. Returns NULL and fills *refusal if the function cannot be lowered.
 */
Function *lower_function(Arena *arena, Unit *unit, const Decl *definition, struct Spelled *spelled,
                         Refusal *refusal);

/* Lowers all that the unit defines to closed RTL and initial data, held by the module's symbols. */
bool lower_module(Unit *unit, Refusal *refusal);

#endif
