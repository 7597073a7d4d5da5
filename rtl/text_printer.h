/* The pieces of the printer of RTL text, for formats that hold functions in their own way. */
#ifndef RTL_TEXT_PRINTER_H
#define RTL_TEXT_PRINTER_H

#include "rtl/text_words.h"

/* Unique names for objects, made of a sigil, a readable stem and, if need be, a number. */
typedef struct {
    GHashTable *of_object, *stem_uses;
} Names;

typedef struct {
    Arena *arena; /* its own */
    const Module *module;
    bool whole_module;
    /* It prints all that a checker can tell apart: origins, hidden flags and read-only data. */
    bool is_exact;
    GString *declarations, *body;
    Names names, registers;
    GHashTable *nodes, *opened;
    VEC(const Record *) to_open;   /* the records whose members are yet to be listed */
    VEC(const Symbol *) with_data; /* and the symbols whose data is */
    const Function *function;
    const char *file;
} Printer;

Printer printer_new(const Module *module);

/* These append to `out`. */
void print_string(GString *out, const char *before, const char *text);
void print_attribute_words(GString *out, const Attribute *attributes, const void *object);
void print_successors(GString *out, const Block *block);
/* The rest of the first line, and the data model. */
void print_module_heading(Printer *p, GString *out);
/* Takes the body, and before it the declarations that are new. */
void print_pending(Printer *p, GString *out);

/* These append to the body, up to the end of a line. The first starts on a new function. */
void print_function_heading(Printer *p, const Function *function);
void print_declaration(Printer *p, const char *role, Value value);
void print_block_attributes(Printer *p, const Block *block);
/* With the successors of `ended`, unless that is NULL. */
void print_instr_line(Printer *p, const Instr *instr, const Block *ended);

#endif
