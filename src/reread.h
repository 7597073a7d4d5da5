/* The check of the printer: the new definitions are parsed, lowered and compared with their RTL. */
#ifndef SRC_REREAD_H
#define SRC_REREAD_H

#include "src/candidates.h"

/* Copies what the check will need of a function that has just been rewritten. */
void reread_prepare(const Job *job, Candidate *candidate, const Function *printed_from);

/*
 * Checks the candidates that were prepared and that splicing has found a place for. If any fails,
 * it is no longer rewritten, and the result is false.
 */
bool reread_candidates(Job *job, Candidates candidates);

#endif
