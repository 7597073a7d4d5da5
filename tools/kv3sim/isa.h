/* The part of the kv3-1 instruction set that the simulator knows, as a table of mnemonics. */
#ifndef TOOLS_KV3SIM_ISA_H
#define TOOLS_KV3SIM_ISA_H

#include <stdbool.h>
#include <stdint.h>

/* What an instruction does. Those before DO_COMPUTED only compute one register from others. */
/* clang-format off */
typedef enum {
    DO_COPY, DO_MAKE, DO_NEG, DO_NOT, DO_ABS, DO_ABD, DO_ADD, DO_SBF,
    DO_AND, DO_OR, DO_XOR, DO_NAND, DO_NOR, DO_NXOR, DO_ANDN, DO_ORN, DO_LAND, DO_LOR,
    DO_MIN, DO_MAX, DO_MINU, DO_MAXU, DO_MUL, DO_MADD, DO_MSBF,
    DO_SLL, DO_SRL, DO_SRA, DO_SRS, DO_ROL, DO_ROR, DO_EXTFZ, DO_EXTFS, DO_INSF,
    DO_CLZ, DO_CTZ, DO_CBS, DO_SBMM8, DO_STSU, DO_COMP,
    DO_FADD, DO_FSBF, DO_FMUL, DO_FFMA, DO_FFMS, DO_FNEG, DO_FABS, DO_FMIN, DO_FMAX, DO_FCOMP,
    DO_FWIDEN, DO_FNARROW, DO_FLOAT, DO_FLOATU, DO_FIXED, DO_FIXEDU, DO_FREC, DO_FRSR,
    DO_COMPUTED,
    DO_CMOVE, DO_COPYQ, DO_MULT, DO_MULUT, DO_PCREL, DO_LOAD, DO_STORE, DO_ACSWAP,
    DO_GET, DO_SET, DO_WFXL, DO_NOTHING,
    DO_CB, DO_GOTO, DO_CALL, DO_IGOTO, DO_ICALL, DO_RET, DO_LOOPDO, DO_SCALL, DO_ERROP
} Action;
/* clang-format on */

/* How the operands are written. */
typedef enum {
    FORM_BARE,
    FORM_MAKE,     /* d = immediate */
    FORM_UNARY,    /* d = a */
    FORM_BINARY,   /* d = a, b */
    FORM_FIELD,    /* d = a, high, low */
    FORM_CMOVE,    /* c? d = b */
    FORM_LOAD,     /* [c?] d = b[a] */
    FORM_STORE,    /* [c?] b[a] = d */
    FORM_GET,      /* d = system register */
    FORM_SET,      /* system register = a */
    FORM_REGISTER, /* a */
    FORM_NUMBER,   /* b */
    FORM_LABEL,
    FORM_BRANCH, /* c? label */
    FORM_LOOP    /* a, label */
} Form;

/* The sizes in bits of the immediates that take one, two and three syllables. */
typedef enum {
    IMM_NONE,
    IMM_16_43_64,
    IMM_10_37_64,
    IMM_10_32,
    IMM_32,    /* always two syllables */
    IMM_27_54, /* the offset of a conditional access: two or three */
    IMM_6,     /* unsigned */
    IMM_12     /* unsigned */
} ImmediateKind;

typedef enum {
    UNIT_TINY,
    UNIT_LITE,
    UNIT_FULL,
    UNIT_MULTIPLY,
    UNIT_ACCUMULATE,
    UNIT_LOAD,
    UNIT_STORE,
    UNIT_CONTROL,
    UNIT_GET,
    UNIT_ALONE,
    UNIT_COUNT
} Unit;

/* How an input, or the value that a load reads, is widened to 64 bits. */
typedef enum { AS_IS, S8, U8, S16, U16, S32, U32 } Extension;

typedef struct {
    const char *name;
    Action action;
    Form form;
    Unit unit;
    ImmediateKind immediate;
    int size; /* in bytes: of the result, or of the memory accessed */
    Extension a, b;
    int shift; /* a is shifted left by so much first */
} Mnemonic;

/* The suffixes, in the order of their names in decode.c. */
/* clang-format off */
typedef enum {
    CMP_EQ, CMP_NE, CMP_LT, CMP_LE, CMP_GT, CMP_GE, CMP_LTU, CMP_LEU, CMP_GTU, CMP_GEU,
    CMP_ANY, CMP_NONE, CMP_ALL, CMP_NALL
} IntegerComparison;
typedef enum {
    CMP_OEQ, CMP_ONE, CMP_OLT, CMP_OGE, CMP_UEQ, CMP_UNE, CMP_ULT, CMP_UGE
} FloatComparison;
typedef enum {
    IF_ALWAYS = -1,
    IF_DEQZ, IF_DNEZ, IF_DLTZ, IF_DLEZ, IF_DGTZ, IF_DGEZ,
    IF_WEQZ, IF_WNEZ, IF_WLTZ, IF_WLEZ, IF_WGTZ, IF_WGEZ, IF_ODD, IF_EVEN
} Condition;
/* clang-format on */
typedef enum { ROUND_NEAREST, ROUND_ZERO, ROUND_UP, ROUND_DOWN } Rounding;

/* The system registers follow the general ones. Nothing ever writes REG_NONE. */
enum {
    REG_SP = 12,
    REG_TP = 13,
    REG_FP = 14,
    GENERAL_COUNT = 64,
    REG_RA = GENERAL_COUNT,
    REG_LS,
    REG_LE,
    REG_LC,
    REG_PS,
    REG_NONE,
    REGISTER_COUNT
};

/* NULL if there is none of this name, which has no suffixes. */
const Mnemonic *mnemonic_find(const char *name);

#endif
