/* The pieces of the parser of RTL text, for formats that hold functions in their own way. */
#ifndef RTL_TEXT_PARSER_H
#define RTL_TEXT_PARSER_H

#include "rtl/text_reader.h"

typedef struct {
    TextReader reader;
    Function *function;
    GHashTable *registers;
    GHashTable *origins; /* by their numbers, where an exact printer wrote the text; else NULL */
    const char *file;    /* of the last position that named one */
} Parser;

void parser_start(Parser *p, Arena *arena, const char *text, size_t length);

/* Reads what print_module_heading() wrote, and starts a new module. */
void parser_module_heading(TextReader *r);
/* Reads a declaration of a type, a symbol or data, if one comes next. */
bool parser_declaration(TextReader *r);

/* Starts a new function, from after its name to the end of the line. */
void parser_function_heading(Parser *p, const Symbol *symbol);
void parser_register(Parser *p);
Value parser_value(Parser *p);
/* Adds a block. The pointer lasts until the next. */
Block *parser_block_number(Parser *p);
void parser_successors(TextReader *r, Block *block);
/* Its attributes and its instructions. */
void parser_block_body(Parser *p, Block *block);
void parser_instr(Parser *p, Block *block);
/* Verifies the function, and takes its closing brace. */
void parser_function_end(Parser *p);

#endif
