/*
 * A program as the simulator holds it. Assembling turns each file into sections, symbols and
 * decoded bundles; linking gives them addresses. All of it lives until the process ends.
 */
#ifndef TOOLS_KV3SIM_PROGRAM_H
#define TOOLS_KV3SIM_PROGRAM_H

#include "tools/kv3sim/isa.h"
#include "tools/kv3sim/memory.h"

#include <glib.h>

/* The exit status for every error of the simulator's own, to tell it from the program's. */
enum { EXIT_REJECTED = 125 };

typedef struct {
    const char *file;
    int line;
} Place;

/* Prints the error, with its place if `place.file` is set, and ends the process. */
_Noreturn void reject(Place place, const char *format, ...) G_GNUC_PRINTF(2, 3);

typedef struct Section Section;
typedef struct Symbol Symbol;

typedef enum { PLAIN_ADDRESS, PC_RELATIVE, THREAD_RELATIVE } Relocation;

/* plus - minus + number. Either symbol may be NULL. */
typedef struct {
    Symbol *plus, *minus;
    int64_t number;
    Relocation relocation;
} Expression;

struct Symbol {
    const char *name;
    bool is_global, is_weak, is_common;
    bool is_defined;
    const Section *section; /* NULL if it is defined by `value` */
    uint64_t offset;
    Expression value;
    Place place;
};

/* A register that an instruction reads, and how many cycles later than usual it can do so. */
typedef struct {
    uint8_t reg;
    int8_t slack;
} Use;

/* x widened is ((x & mask) ^ sign) - sign. */
typedef struct {
    uint64_t mask, sign;
} Widening;

typedef struct {
    const Mnemonic *mnemonic;
    uint8_t action, size;
    uint8_t d, a, b, c; /* REG_NONE if absent, which reads as 0 */
    uint8_t written;    /* how many registers, from d on */
    uint8_t shift;      /* of a, or of the index of an access */
    uint8_t high, low;  /* the bits of a field */
    int8_t condition;
    uint8_t comparison, rounding;
    bool is_dismissible;
    uint8_t syllables, latency;
    uint8_t use_count;
    Use uses[7];
    Widening widen_a, widen_b;
    uint64_t immediate; /* added to b; also the address of a label */
    Expression expression;
    Place place;
} Instr;

enum { SYLLABLE_BYTES = 4 };

/* Each section of code ends with a bundle of no instructions, which must never run. */
typedef struct {
    Instr *instrs;
    int count, bytes;
    uint64_t address; /* an offset in the section until linking */
    bool ends_loop;
    Place place;
    const char *function; /* the last label before it that is not local, or NULL */
    uint64_t cycles;      /* spent here so far */
} Bundle;

typedef struct {
    uint64_t offset;
    int size;
    Expression value;
    Place place;
} Fixup;

struct Section {
    const char *name;
    RegionId region;
    uint64_t size, align, address;
    GByteArray *bytes; /* zeroes follow them, up to `size` */
    GArray *bundles, *fixups;
};

typedef struct {
    GPtrArray *sections;
    GPtrArray *symbols; /* of all files; each file has its own Symbol for a name */
    /* Set by linking: */
    GHashTable *globals;
    Bundle **bundle_at; /* by syllable of REGION_CODE; NULL inside a bundle */
    uint64_t code_size;
    GArray *constructors, *destructors; /* addresses, in the order in which they run */
    uint64_t main;
} Program;

/* assemble.c */
void assemble_file(Program *program, const char *path);

/* bundle.c: rejects what one bundle cannot hold. */
void bundle_check(const Bundle *bundle);

/* link.c */
void link_program(Program *program, Memory *memory);

/* The bundle that starts at this address, or NULL. */
static inline Bundle *program_bundle(const Program *program, uint64_t address)
{
    uint64_t offset = address - region_start(REGION_CODE);
    bool is_code = offset < program->code_size && offset % SYLLABLE_BYTES == 0;
    return is_code ? program->bundle_at[offset / SYLLABLE_BYTES] : NULL;
}

#endif
