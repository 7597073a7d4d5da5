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

#endif
