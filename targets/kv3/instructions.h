/*
 * The instructions that the backend writes: INSTRUCTION(name, format, class, immediates, rest of
 * the Opcode). `{w}` is the size letter, `{i}` and `{f}` are the integer and floating comparison,
 * `{c}` is the condition on a register, and `{m}` is all the suffixes of a memory access.
 */

/* clang-format off */
#define GIVES .defs = 1
#define UPDATES .defs = 1, .flags = OPCODE_TIED
#define IS_CONSTANT .defs = 1, .flags = OPCODE_CONSTANT
#define IS_BARRIER .flags = OPCODE_BARRIER
#define UNARY(name, stem, class) INSTRUCTION(name, stem " {0} = {1}", class, NONE, GIVES)
#define BINARY(name, stem, class, immediates)                                                      \
    INSTRUCTION(name, stem " {0} = {1}, {2}", class, immediates, GIVES)
#define SLOW(name, stem, class, immediates, cycles, effect)                                        \
    INSTRUCTION(name, stem " {0} = {1}, {2}", class, immediates, effect, .latency = (cycles))
#define CONVERSION(name, stem)                                                                     \
    INSTRUCTION(name, stem " {0} = {1}, 0", FPU, NONE, GIVES, .latency = 4)

INSTRUCTION(MAKE,          "make {0} = {1}",               TINY, MAKE, IS_CONSTANT)
INSTRUCTION(THREAD_LOCAL,  "addd {0} = $r13, @tlsle({1})", TINY, WORD, IS_CONSTANT)
INSTRUCTION(ADDRESS,       "addd {0} = {b1}, {o1}",        TINY, ANY,  IS_CONSTANT)
UNARY(COPY, "copyd", TINY)
UNARY(SXB, "sxbd", LITE)
UNARY(SXH, "sxhd", LITE)
UNARY(SXW, "sxwd", LITE)
UNARY(ZXB, "zxbd", TINY)
UNARY(ZXH, "zxhd", LITE)
UNARY(ZXW, "zxwd", TINY)
UNARY(NEG, "neg{w}", TINY)
UNARY(NOT, "not{w}", TINY)
UNARY(CLZ, "clz{w}", LITE)
UNARY(CTZ, "ctz{w}", LITE)
UNARY(CBS, "cbs{w}", LITE)

/* sbf subtracts its first source from its second, and andn and orn complement the first. */
BINARY(ADD,    "add{w}",  TINY, ANY)
BINARY(SBF,    "sbf{w}",  TINY, ANY)
BINARY(AND,    "and{w}",  TINY, ANY)
BINARY(OR,     "or{w}",   TINY, ANY)
BINARY(XOR,    "xor{w}",  TINY, ANY)
BINARY(ANDN,   "andn{w}", TINY, ANY)
BINARY(ORN,    "orn{w}",  TINY, ANY)
BINARY(MIN,    "min{w}",  TINY, ANY)
BINARY(MAX,    "max{w}",  TINY, ANY)
BINARY(MINU,   "minu{w}", TINY, ANY)
BINARY(MAXU,   "maxu{w}", TINY, ANY)
BINARY(SLL,    "sll{w}",  TINY, ANY)
BINARY(SRL,    "srl{w}",  TINY, ANY)
BINARY(SRA,    "sra{w}",  TINY, ANY)
BINARY(ROL,    "rolw",    LITE, ANY)
BINARY(SBMM8,  "sbmm8",   LITE, ANY)
BINARY(COMPW,  "compw.{i}", TINY, WORD)
BINARY(COMPD,  "compd.{i}", TINY, ANY)
/* The first source, as it is or widened, is shifted left by `condition` and added to the second. */
BINARY(ADDX,   "add{x}{w}", LITE, WORD)
BINARY(ADDXW,  "add{x}wd",  LITE, WORD)
BINARY(ADDXUW, "add{x}uwd", LITE, WORD)
INSTRUCTION(EXTFZ, "extfz {0} = {1}, {2}, {3}", LITE, NONE, GIVES)
INSTRUCTION(CMOVE, "cmoved.{c} {1}? {0} = {2}", LITE, ANY, UPDATES)

SLOW(MULW,   "mulw",   MULTIPLY,   WORD, 2, GIVES)
SLOW(MULD,   "muld",   MULTIPLY,   ANY,  2, GIVES)
SLOW(MULWD,  "mulwd",  MULTIPLY,   WORD, 2, GIVES)
SLOW(MULUWD, "muluwd", MULTIPLY,   NONE, 2, GIVES)
SLOW(MADDW,  "maddw",  ACCUMULATE, WORD, 2, UPDATES)
SLOW(MADDD,  "maddd",  ACCUMULATE, ANY,  2, UPDATES)
SLOW(MSBF,   "msbf{w}", ACCUMULATE, WORD, 2, UPDATES)
INSTRUCTION(MULDT,  "muldt $r16r17 = {0}, {1}",  MULTIPLY, ANY, .latency = 2)
INSTRUCTION(MULUDT, "muludt $r16r17 = {0}, {1}", MULTIPLY, ANY, .latency = 2)

SLOW(FADD, "fadd{w}", FPU, NONE, 4, GIVES)
SLOW(FSBF, "fsbf{w}", FPU, NONE, 4, GIVES)
SLOW(FMUL, "fmul{w}", FPU, NONE, 4, GIVES)
BINARY(FCOMP, "fcomp{w}.{f}", LITE, NONE)
UNARY(FNEG,    "fneg{w}",   LITE)
UNARY(FABS,    "fabs{w}",   LITE)
UNARY(FWIDEN,  "fwidenlwd", LITE)
UNARY(FNARROW, "fnarrowdw", FULL)
CONVERSION(FLOAT,  "float{w}.rn")
CONVERSION(FLOATU, "floatu{w}.rn")
CONVERSION(FIXED,  "fixed{w}.rz")
CONVERSION(FIXEDU, "fixedu{w}.rz")

/* For a load, `condition` holds LOAD_ flags. */
INSTRUCTION(LOAD,     "l{m} {r0} = {1}", LOAD,  ANY, GIVES, .flags = OPCODE_LOADS, .latency = 3)
INSTRUCTION(STORE,    "s{m} {0} = {r1}", STORE, ANY, .flags = OPCODE_STORES)
INSTRUCTION(FENCE,    "fence",           LOAD,  NONE, IS_BARRIER)
/*
 * Operands: the old bits, a scratch register, the address, the mask of the bits, their expected
 * value, and the bits to flip. acswap stores $r16 if memory holds $r17, and says so in $r16.
 */
INSTRUCTION(CAS,
            ".Lretry{=}:\nl{u}.u $r17 = 0[{2}]\n;;\n"
            "and{w} {0} = $r17, {3}\nxor{w} $r16 = $r17, {5}\n;;\n"
            "comp{w}.ne {1} = {0}, {4}\n;;\ncb.dnez {1}? .Ldone{=}\n;;\n"
            "acswap{w} 0[{2}] = $r16r17\n;;\ncb.deqz $r16? .Lretry{=}\n;;\n.Ldone{=}:\nfence",
            ALONE, NONE, .defs = 2, .flags = OPCODE_EARLY | OPCODE_BARRIER)
INSTRUCTION(ASM,      "",                ALONE, NONE, IS_BARRIER)
INSTRUCTION(NOP,      "nop",             TINY,  NONE, .defs = 0)

INSTRUCTION(GET_RA,   "get {0} = $ra",   GET,     NONE, GIVES)
INSTRUCTION(SET_RA,   "set $ra = {0}",   CONTROL, NONE, .defs = 0)
INSTRUCTION(CB,       "cb.{c} {0}? {1}", CONTROL, NONE, .flags = OPCODE_BRANCH, .reach = 1 << 18)
INSTRUCTION(GOTO,     "goto {0}",        CONTROL, NONE, .flags = OPCODE_JUMP)
INSTRUCTION(IGOTO,    "igoto {0}",       CONTROL, NONE, .flags = OPCODE_LEAVES)
INSTRUCTION(CALL,     "call {0}",        CONTROL, NONE, .flags = OPCODE_CALL)
INSTRUCTION(ICALL,    "icall {0}",       CONTROL, NONE, .flags = OPCODE_CALL)
INSTRUCTION(RET,      "ret",             CONTROL, NONE, .flags = OPCODE_RETURN)
INSTRUCTION(TAIL_CALL,  "goto {0}",      CONTROL, NONE, .flags = OPCODE_RETURN)
INSTRUCTION(TAIL_ICALL, "igoto {0}",     CONTROL, NONE, .flags = OPCODE_RETURN)
INSTRUCTION(TRAP,     "errop",           ALONE,   NONE, .flags = OPCODE_LEAVES)
INSTRUCTION(LOOPDO,   "loopdo {0}, {1}", ALONE,   NONE, IS_BARRIER)
/*
 * Steps a counter that nothing else reads but the branch after it, so that loopdo can replace both.
 * As a barrier it stays beside that branch, and layout does not copy it.
 */
INSTRUCTION(COUNT_DOWN, "addd {0} = {1}, {2}", TINY, ANY, GIVES, IS_BARRIER)

#undef GIVES
#undef UPDATES
#undef IS_CONSTANT
#undef IS_BARRIER
#undef UNARY
#undef BINARY
#undef SLOW
#undef CONVERSION
/* clang-format on */
