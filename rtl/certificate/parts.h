/* The parts of a witness, as the writer and the reader of certificates must agree on them. */
#ifndef RTL_CERTIFICATE_PARTS_H
#define RTL_CERTIFICATE_PARTS_H

#include "rtl/check/witness.h"
#include "rtl/text_words.h"

/* The first four are pointers to an item for each new block, or NULL. */
typedef enum {
    PART_BLOCK_NUMBERS, /* int */
    PART_BLOCK_FLAGS,   /* bool */
    PART_BLOCK_SETS,    /* IntSet */
    PART_BLOCK_CODE,    /* Block */
    PART_CATALOG,
    PART_FUNCTIONS, /* only Witness.callees */
    PART_RULES
} PartKind;

typedef struct {
    const char *word;
    PartKind kind;
    size_t offset;      /* in Witness */
    size_t sets_offset; /* of the table that holds its sets */
} WitnessPart;

/* Lists that end with a NULL word. */
extern const WitnessPart WITNESS_PARTS[];
extern const Attribute RULE_ATTRIBUTES[];

#endif
