/* Reads the tokens and expressions of one line of assembly. Whatever is expected must be there. */
#ifndef TOOLS_KV3SIM_READER_H
#define TOOLS_KV3SIM_READER_H

#include "tools/kv3sim/program.h"

typedef struct {
    const char *at;
    Place place;
    Program *program;
    GHashTable *symbols; /* of this file, by name */
    Section *section;    /* the present one, which `.` is in */
} Reader;

/* The next character after blanks and comments; 0 at the end of the line. */
char reader_peek(Reader *reader);
bool reader_accept(Reader *reader, char c);
void reader_expect(Reader *reader, char c);
void reader_expect_end(Reader *reader);

/* A name, bare or in quotes, as an interned string; NULL if none comes next. */
const char *reader_try_name(Reader *reader);
const char *reader_name(Reader *reader);
/* Appends the bytes of a string in quotes. */
void reader_string(Reader *reader, GString *bytes);

/* The file's symbol with this interned name, made at its first mention. */
Symbol *reader_symbol(Reader *reader, const char *name);
/* Defines the label that opens the rest of the line and returns it, or returns NULL. */
Symbol *reader_try_label(Reader *reader);
/* Marks a symbol as defined on this line, which it may be only once. */
void reader_define(Reader *reader, Symbol *symbol);
/* Defines it as the present position in the present section. */
void reader_define_here(Reader *reader, Symbol *symbol);

Expression reader_expression(Reader *reader);
/* An expression with no symbol, whose value is in the range. */
int64_t reader_number(Reader *reader, int64_t least, int64_t most);

/* decode.c: the instruction that the rest of the line holds after its first word. */
Instr decode_instr(Reader *reader, const char *word);

#endif
