/* The tokens of RTL text, and its names and types. A fault in the text leaves through `escape`. */
#ifndef RTL_TEXT_READER_H
#define RTL_TEXT_READER_H

#include "rtl/text_words.h"

#include <setjmp.h>

typedef enum {
    TEXT_END,
    TEXT_NEWLINE, /* one for any run of line ends and comments */
    TEXT_WORD,    /* or a punctuation mark */
    TEXT_NAME,    /* with its sigil */
    TEXT_NUMBER,
    TEXT_STRING
} TextTokenKind;

typedef struct {
    Arena *arena;
    Module *module;
    const char *next, *end, *line_start;
    int line;

    TextTokenKind kind; /* of the token that is yet to be taken */
    GString *token;     /* without the quotes and escapes of a string */
    int token_line, token_column;

    GHashTable *names; /* of types, members and symbols */
    GHashTable *nodes;
    int type_depth, deepest_type;
    const char *error;
    jmp_buf escape;
} TextReader;

_Noreturn void reader_fail(TextReader *r, const char *format, ...) G_GNUC_PRINTF(2, 3);
_Noreturn void reader_expected(TextReader *r, const char *what);
void reader_advance(TextReader *r);

bool reader_sees(const TextReader *r, const char *word);
bool reader_sees_name(const TextReader *r, char sigil);
bool reader_accept(TextReader *r, const char *word);
/* Returns the position in `words` of the word that it took, or -1. */
int reader_accept_one_of(TextReader *r, const char *const *words);
/* Takes any of `words`, and returns a bit for the position of each. */
unsigned reader_flags(TextReader *r, const char *const *words);

void reader_expect(TextReader *r, const char *word);
int reader_expect_one_of(TextReader *r, const char *const *words, const char *what);
void reader_end_line(TextReader *r);
int64_t reader_integer(TextReader *r, int64_t least, int64_t most);
uint64_t reader_size(TextReader *r);
const char *reader_string(TextReader *r);
void reader_attributes(TextReader *r, const Attribute *attributes, void *object);

/* Takes a name that `table` does not have yet, or one that it has and returns its meaning. */
char *reader_new_name(TextReader *r, GHashTable *table, char sigil);
void *reader_known_name(TextReader *r, GHashTable *table, char sigil);

/* From text_parse_types.c. The declarations are read from after their first word. */
const Type *reader_type(TextReader *r);
void reader_record(TextReader *r);
void reader_members(TextReader *r);
void reader_alias(TextReader *r);
DataModel reader_model(TextReader *r);

#endif
