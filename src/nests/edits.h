/* The edits that rewrite the nests of one function. */
#ifndef SRC_NESTS_EDITS_H
#define SRC_NESTS_EDITS_H

#include "src/reading.h"

typedef VEC(Edit) Edits;

/* Adds them in order, and counts them in *gains. */
void edit_nests(Job *job, const Reading *reading, const Decl *definition, Edits *edits,
                PassGains *gains);

#endif
