/* The functions of a file on their way along the C route, from the first reading to the output. */
#ifndef SRC_CANDIDATES_H
#define SRC_CANDIDATES_H

#include "emit/splice.h"
#include "src/reading.h"
#include "src/spell/order.h"

typedef struct {
    const Decl *original; /* as the user wrote it */
    /* What is rewritten in its place: the original, unless a stage has read an edited text. */
    const Reading *reading;
    const Decl *definition;
    PassGains gains; /* of those edits */
    Inlined inlined;
    Rewrite rewrite;
    /* For the check of the printer; NULL if there will be none. */
    const Function *printed_from;
    Guide *guide;
    Unordered unordered; /* of `printed_from` */
} Candidate;

typedef struct {
    const Reading *reading; /* of the originals */
    Candidate *at;
    int count;
} Candidates;

/* Those of the main file, in order. */
Candidates candidates_list(Job *job, const Reading *reading);

/* Rewrites each one. Appends its RTL to `rtl`, unless that is NULL. */
void candidates_rewrite(Job *job, Candidates candidates, GString *rtl);

/* One for each candidate. Of those that share an invocation, the first has it all. */
Replacement *candidates_replacements(Job *job, Candidates candidates);

/* The user's text with a region for each rewritten function. */
Text candidates_splice(Job *job, Candidates candidates);

/* Adds what became of each to the job's account. */
void candidates_account(Job *job, Candidates candidates);

#endif
