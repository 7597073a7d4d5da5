/*
 * The mnemonics. An operation on words is its twin on double words with the inputs widened first
 * and the result cut to 4 bytes, so most rows come in families.
 */
#include "tools/kv3sim/isa.h"

#include <glib.h>

/* clang-format off */
#define ROW(name, action, form, unit, immediate, size, a, b, shift)                                \
    {name, DO_##action, FORM_##form, UNIT_##unit, IMM_##immediate, size, a, b, shift}
#define PLAIN(name, action, form, unit, immediate)                                                 \
    ROW(name, action, form, unit, immediate, 8, AS_IS, AS_IS, 0)
#define BOTH(stem, action, form, unit, double_immediate, word_immediate, word)                     \
    PLAIN(stem "d", action, form, unit, double_immediate),                                         \
    ROW(stem "w", action, form, unit, word_immediate, 4, word, word, 0)
#define UNARY(stem, action, unit, word) BOTH(stem, action, UNARY, unit, NONE, NONE, word)
#define BINARY(stem, action, unit, word) BOTH(stem, action, BINARY, unit, 10_37_64, 10_32, word)
#define SHIFT(stem, action, unit, word) BOTH(stem, action, BINARY, unit, 6, 6, word)
#define FLOATING(stem, action, unit) BOTH(stem, action, BINARY, unit, 10_37_64, 10_37_64, U32)
#define EXTEND(name, unit, how) ROW(name, COPY, UNARY, unit, NONE, 8, how, AS_IS, 0)
#define WIDENING(stem, action, shift)                                                              \
    ROW(stem "wd", action, BINARY, LITE, 32, 8, S32, AS_IS, shift),                                \
    ROW(stem "uwd", action, BINARY, LITE, 32, 8, U32, AS_IS, shift)
#define SCALED(stem, action, shift)                                                                \
    ROW(stem "d", action, BINARY, LITE, 32, 8, AS_IS, AS_IS, shift),                               \
    ROW(stem "w", action, BINARY, LITE, 32, 4, U32, U32, shift), WIDENING(stem, action, shift)
#define PRODUCT(stem, action, unit, double_immediate)                                              \
    BOTH(stem, action, BINARY, unit, double_immediate, 32, U32),                                   \
    ROW(stem "wd", action, BINARY, unit, 32, 8, S32, S32, 0),                                      \
    ROW(stem "uwd", action, BINARY, unit, NONE, 8, U32, U32, 0)
#define LOAD(name, size, how) ROW(name, LOAD, LOAD, LOAD, 10_37_64, size, how, AS_IS, 0)
#define STORE(name, action, size) ROW(name, action, STORE, STORE, 10_37_64, size, AS_IS, AS_IS, 0)

static const Mnemonic MNEMONICS[] = {
    PLAIN("make", MAKE, MAKE, TINY, 16_43_64), PLAIN("pcrel", PCREL, MAKE, FULL, 16_43_64),
    PLAIN("cmoved", CMOVE, CMOVE, LITE, 10_37_64),
    ROW("copyq", COPYQ, BINARY, MULTIPLY, NONE, 16, AS_IS, AS_IS, 0),
    UNARY("copy", COPY, TINY, U32), UNARY("neg", NEG, TINY, U32), UNARY("not", NOT, TINY, U32),
    UNARY("abs", ABS, LITE, S32),
    UNARY("clz", CLZ, LITE, U32), UNARY("ctz", CTZ, LITE, U32), UNARY("cbs", CBS, LITE, U32),
    EXTEND("sxbd", LITE, S8), EXTEND("sxhd", LITE, S16), EXTEND("sxwd", LITE, S32),
    EXTEND("zxbd", TINY, U8), EXTEND("zxhd", LITE, U16), EXTEND("zxwd", TINY, U32),

    BINARY("add", ADD, TINY, U32), BINARY("sbf", SBF, TINY, U32), BINARY("abd", ABD, LITE, S32),
    WIDENING("add", ADD, 0), WIDENING("sbf", SBF, 0),
    SCALED("addx2", ADD, 1), SCALED("addx4", ADD, 2), SCALED("addx8", ADD, 3),
    SCALED("addx16", ADD, 4),
    SCALED("sbfx2", SBF, 1), SCALED("sbfx4", SBF, 2), SCALED("sbfx8", SBF, 3),
    SCALED("sbfx16", SBF, 4),
    BINARY("and", AND, TINY, U32), BINARY("nand", NAND, TINY, U32), BINARY("andn", ANDN, TINY, U32),
    BINARY("or", OR, TINY, U32), BINARY("nor", NOR, TINY, U32), BINARY("orn", ORN, TINY, U32),
    BINARY("ior", OR, TINY, U32), BINARY("nior", NOR, TINY, U32), BINARY("iorn", ORN, TINY, U32),
    BINARY("xor", XOR, TINY, U32), BINARY("nxor", NXOR, TINY, U32),
    BINARY("eor", XOR, TINY, U32), BINARY("neor", NXOR, TINY, U32),
    BOTH("land", LAND, BINARY, LITE, 32, 32, U32), BOTH("lor", LOR, BINARY, LITE, 32, 32, U32),
    BINARY("min", MIN, TINY, S32), BINARY("minu", MINU, TINY, U32),
    BINARY("max", MAX, TINY, S32), BINARY("maxu", MAXU, TINY, U32),
    /* Sign extension keeps the unsigned order too. */
    BOTH("comp", COMP, BINARY, TINY, 10_37_64, 32, S32),

    SHIFT("sll", SLL, TINY, U32), SHIFT("srl", SRL, TINY, U32), SHIFT("sra", SRA, TINY, S32),
    SHIFT("srs", SRS, LITE, S32),
    ROW("rolw", ROL, BINARY, LITE, 6, 4, U32, U32, 0),
    ROW("rorw", ROR, BINARY, LITE, 6, 4, U32, U32, 0),
    PLAIN("extfz", EXTFZ, FIELD, LITE, NONE), PLAIN("extfs", EXTFS, FIELD, LITE, NONE),
    PLAIN("insf", INSF, FIELD, LITE, NONE), PLAIN("sbmm8", SBMM8, BINARY, LITE, 10_37_64),
    BOTH("stsu", STSU, BINARY, LITE, NONE, NONE, U32),

    PRODUCT("mul", MUL, MULTIPLY, 10_37_64), PRODUCT("madd", MADD, ACCUMULATE, 10_37_64),
    PRODUCT("msbf", MSBF, ACCUMULATE, 32),
    ROW("muldt", MULT, BINARY, MULTIPLY, 10_37_64, 16, AS_IS, AS_IS, 0),
    ROW("muludt", MULUT, BINARY, MULTIPLY, 10_37_64, 16, AS_IS, AS_IS, 0),

    FLOATING("fadd", FADD, MULTIPLY), FLOATING("fsbf", FSBF, MULTIPLY),
    FLOATING("fmul", FMUL, MULTIPLY),
    FLOATING("ffma", FFMA, ACCUMULATE), FLOATING("ffms", FFMS, ACCUMULATE),
    UNARY("fneg", FNEG, LITE, U32), UNARY("fabs", FABS, LITE, U32),
    BOTH("fmin", FMIN, BINARY, LITE, NONE, NONE, U32),
    BOTH("fmax", FMAX, BINARY, LITE, NONE, NONE, U32),
    BOTH("fcomp", FCOMP, BINARY, LITE, 32, 32, U32),
    SHIFT("float", FLOAT, MULTIPLY, S32), SHIFT("floatu", FLOATU, MULTIPLY, U32),
    SHIFT("fixed", FIXED, MULTIPLY, U32), SHIFT("fixedu", FIXEDU, MULTIPLY, U32),
    PLAIN("fwidenlwd", FWIDEN, UNARY, LITE, NONE), PLAIN("fnarrowdw", FNARROW, UNARY, FULL, NONE),
    ROW("frecw", FREC, UNARY, FULL, NONE, 4, U32, U32, 0),
    ROW("frsrw", FRSR, UNARY, FULL, NONE, 4, U32, U32, 0),

    LOAD("lbs", 1, S8), LOAD("lbz", 1, U8), LOAD("lhs", 2, S16), LOAD("lhz", 2, U16),
    LOAD("lws", 4, S32), LOAD("lwz", 4, U32),
    LOAD("ld", 8, AS_IS), LOAD("lq", 16, AS_IS), LOAD("lo", 32, AS_IS),
    STORE("sb", STORE, 1), STORE("sh", STORE, 2), STORE("sw", STORE, 4),
    STORE("sd", STORE, 8), STORE("sq", STORE, 16), STORE("so", STORE, 32),
    STORE("acswapw", ACSWAP, 4), STORE("acswapd", ACSWAP, 8),

    PLAIN("get", GET, GET, GET, NONE), PLAIN("set", SET, SET, CONTROL, NONE),
    PLAIN("wfxl", WFXL, SET, ALONE, NONE),
    PLAIN("nop", NOTHING, BARE, TINY, NONE), PLAIN("fence", NOTHING, BARE, LOAD, NONE),
    PLAIN("barrier", NOTHING, BARE, ALONE, NONE), PLAIN("errop", ERROP, BARE, ALONE, NONE),
    PLAIN("cb", CB, BRANCH, CONTROL, NONE), PLAIN("ret", RET, BARE, CONTROL, NONE),
    PLAIN("goto", GOTO, LABEL, CONTROL, NONE), PLAIN("igoto", IGOTO, REGISTER, CONTROL, NONE),
    PLAIN("call", CALL, LABEL, CONTROL, NONE), PLAIN("icall", ICALL, REGISTER, CONTROL, NONE),
    PLAIN("loopdo", LOOPDO, LOOP, ALONE, NONE), PLAIN("scall", SCALL, NUMBER, ALONE, 12),
};
/* clang-format on */

const Mnemonic *mnemonic_find(const char *name)
{
    static GHashTable *by_name;
    if (!by_name) {
        by_name = g_hash_table_new(g_str_hash, g_str_equal);
        for (size_t i = 0; i < G_N_ELEMENTS(MNEMONICS); i++)
            g_hash_table_insert(by_name, (void *)MNEMONICS[i].name, (void *)&MNEMONICS[i]);
    }
    return g_hash_table_lookup(by_name, name);
}
