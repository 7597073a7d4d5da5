/* RTL from text and back, for tests. A fault in the text fails the test. */
#ifndef TESTS_UNIT_SUPPORT_RTL_TEXT_H
#define TESTS_UNIT_SUPPORT_RTL_TEXT_H

#include "rtl/rtl.h"

Module *parse_module(Arena *arena, const char *text);
/* The last function that the text defines. */
Function *parse_function(Arena *arena, const char *text);
const Symbol *find_symbol(const Module *module, const char *name);

const char *function_text(Arena *arena, const Function *function);
const char *module_text(Arena *arena, const Module *module);
/* The text with its temporaries numbered in order of appearance, since reading renumbers them. */
const char *renumbered(Arena *arena, const char *text);

/*
 * Takes any bytes. They must be refused with a position, or else print, read back the same, and
 * go through the passes with no rejection. Returns whether they were RTL.
 */
bool exercise_rtl_text(const char *text, size_t length);

/* A PassObserver's `checked` that fails the test at a rejection. */
void refuse_rejection(void *context, const char *pass, const Function *function,
                      const char *rejection);

#endif
