/*
 * The C printer: one function's portable RTL as structured, readable C. In order, it
 *   - gives each independent use of a temporary its own register (webs.c),
 *   - turns instructions into terms (instructions.c), and nests those again (nest.c),
 *   - folds the branches of &&, || and ?: into terms (segments.c),
 *   - finds the loops, ifs and switches (structure.c), and restores the user's forms and scopes
 *     (tidy.c, scopes.c),
 *   - places, names and qualifies the variables (declare.c, names.c, registers.c),
 *   - and writes the text with the user's macros and comments (write_term.c, write.c).
 */
#ifndef EMIT_PRINT_H
#define EMIT_PRINT_H

#include "rtl/opt/passes.h"
#include "src/spell/spell.h"

typedef struct {
    Consumer consumer;
    bool keep_lines; /* a #line before each statement */
    Outliner *outliner;
} PrintOptions;

typedef struct {
    const char *text;           /* NULL if the function cannot be printed */
    const char *reason;         /* why not */
    VEC(const Node *) culprits; /* expressions that cannot be printed unless they stay as text */
    Marks marks;
    bool sets_line;
    int registers; /* variables of loops that are newly declared `register` */
} Printed;

/* `lowered` is the function before the passes. */
Printed print_as_c(Arena *arena, const Function *function, const Function *lowered,
                   const Spelled *spelled, const PrintOptions *options);

#endif
