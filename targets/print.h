/* Writes GNU assembly for ELF. */
#ifndef TARGETS_PRINT_H
#define TARGETS_PRINT_H

#include "targets/backend.h"

typedef struct {
    const BackendOptions *options;
    GString *file_table;      /* the .file directives that -g needs, which go first */
    GHashTable *file_numbers; /* by name */
    int unique;               /* the last number that `{=}` stood for */
    Marks marks;              /* of the function that was printed last, in its arena */
} Printer;

/* print.c */
void print_assembly(Printer *printer, GString *out, const MachineFunction *function);
/* Machine IR at any step, for --dump. */
void print_machine_ir(GString *out, const MachineFunction *function);

/* symbols.c */
/* A string in quotes, with everything but plain characters escaped. */
void print_quoted(GString *out, const char *bytes, size_t length);
/* Opens the section of a defined function or object. */
void print_section(GString *out, const Symbol *symbol);
/* Binding, visibility and, if it is defined, type. */
void print_attributes(GString *out, const Symbol *symbol);
void print_alias(GString *out, const Symbol *alias);

/* data.c */
void print_object(GString *out, const Symbol *object);
/* The entries of a constructor or destructor; nothing for another function. */
void print_startup_entries(GString *out, const Symbol *function);

#endif
