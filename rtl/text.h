/* RTL as versioned text with source positions. docs/rtl.md gives the grammar. */
#ifndef RTL_TEXT_H
#define RTL_TEXT_H

#include "rtl/rtl.h"

enum { RTL_TEXT_VERSION = 1 };

/* Each appends one document, from `rtl 1` to `end`, that declares all that it mentions. */
void rtl_print_function(GString *out, const Function *function);
void rtl_print_module(GString *out, const Module *module);

/* Appends one instruction, with no declarations, position or line end. For messages. */
void rtl_print_instr(GString *out, const Function *function, const Instr *instr);

/*
 * Reads the first document of text[0..length) into a new module; each function is the body of its
 * symbol, and has passed the verifier. *used, if given, is set to the length of that document.
 * Returns NULL and sets *error, as "LINE:COLUMN: what", if the text is at fault.
 */
Module *rtl_parse(Arena *arena, const char *text, size_t length, size_t *used, const char **error);

#endif
