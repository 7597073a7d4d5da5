/* What the RTL passes did to the expressions of one function, and what they had to leave. */
#ifndef SRC_EXPLAIN_FINDINGS_H
#define SRC_EXPLAIN_FINDINGS_H

#include "src/ast.h"

typedef enum { FOUND_HOISTED, FOUND_REUSED, FOUND_REPLACED, FOUND_STAYING } FindingKind;

typedef struct {
    FindingKind kind;
    const Expr *subject;
    Op op;
    int loops;             /* that it has left */
    const char *predicate; /* the rest of a sentence that begins with the subject */
} Finding;

typedef VEC(Finding) Findings;

/* The expression that an instruction computes, loads, stores to or tests. NULL if the instruction
 * is only a step on the way to one, such as an implicit conversion. */
const Expr *subject_of(const Instr *instr);

/* A variable that to its author is no memory. It is loaded only if a macro may take its address. */
bool is_plain_local(const Expr *expr);

/* Ignores a finding with no subject. */
void findings_add(Arena *arena, Findings *findings, Finding finding);

/* The sentence for a finding of `function`, or NULL if another finding says all that it would. */
const char *finding_text(Arena *arena, Findings all, const Finding *finding, const Decl *function);

#endif
