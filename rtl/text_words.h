/* The words of RTL text that the printer and the parser must agree on. */
#ifndef RTL_TEXT_WORDS_H
#define RTL_TEXT_WORDS_H

#include "rtl/rtl.h"

/* Lists that end with NULL, indexed by an enumerator or by the position of a flag's bit. */
extern const char *const BASIC_TYPE_WORDS[],
    *const QUALIFIER_WORDS[], *const LONG_DOUBLE_WORDS[], *const SYMBOL_KIND_WORDS[],
                                                              *const VISIBILITY_WORDS[],
                                                                  *const INSTR_FLAG_WORDS[];

/* A member of a struct, written as a word alone if it is true, or as a word and its value. */
typedef struct {
    const char *word;
    enum { ATTRIBUTE_FLAG, ATTRIBUTE_INT, ATTRIBUTE_SIZE, ATTRIBUTE_STRING } kind;
    size_t offset;
} Attribute;

/* Lists that end with a NULL word. Members that are zero are not written. */
extern const Attribute MODULE_ATTRIBUTES[], SYMBOL_ATTRIBUTES[], RECORD_ATTRIBUTES[],
    FIELD_ATTRIBUTES[], ALIAS_ATTRIBUTES[], REGISTER_ATTRIBUTES[];

#endif
