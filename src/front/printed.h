/*
 * Declarations as clang prints them, free of macros. This is the only place where libclang shows
 * attributes' arguments, asm templates, the empty parts of a `for` and some type names.
 */
#ifndef SRC_FRONT_PRINTED_H
#define SRC_FRONT_PRINTED_H

#include "src/front/converter.h"

/* One token. A list of them ends with an empty one. */
typedef struct {
    const char *text;
    bool space_before;
} Word;

/* Something that can be recognized both among the cursors and in the printed text. */
typedef struct {
    bool (*is_cursor)(Converter *c, CXCursor cursor);
    bool (*is_text)(const Word *word);
} Construct;

const Word *split_words(Converter *c, const char *text);
/* QUAL_CONST or another, or 0 if the word is no qualifier. */
unsigned word_qualifier(const Word *word);
bool word_is(const Word *word, const char *text);
/* The next word at the same depth of brackets. */
const Word *word_after(const Word *word);
/* The first `text` at this depth of brackets, or else the word that ends this depth. */
const Word *word_find(const Word *word, const char *text);

/* Without its body or initializer. */
const Word *printed_declaration(Converter *c, CXCursor declaration);
/* The whole of the definition that is being converted. */
const Word *printed_definition(Converter *c);
/* Where that prints one cursor, found by counting its like; NULL if the counts disagree. */
const Word *printed_construct(Converter *c, const Construct *construct, CXCursor cursor);

/*
 * Reads a type name and moves *word past it; NULL if it cannot. `bounds` are the sizes of its
 * arrays, innermost first, and may be NULL if all are constant.
 */
const Type *parse_type_name(Converter *c, const Word **word, const Cursors *bounds);
/* Reads the operand of _Alignas or of an attribute. Returns 0 if it cannot. */
uint64_t parse_alignment(Converter *c, const Word **word);

#endif
