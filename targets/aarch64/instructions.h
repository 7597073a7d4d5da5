/*
 * The instructions, one row each: name, format, the other fields of its Opcode. SHARED rows are
 * those of targets/risc/risc.h. Latencies are those of LLVM's model of Cortex-A53.
 *
 * In formats, a register has the instruction's size, or that of a letter: w or x, h for half of it,
 * o for that of a conversion's operand, v for none. {f1} is a floating constant. {c} is the
 * condition, and {z} whether that is "zero". {b} is the suffix of an access under 4 bytes, {s} that
 * of an extension, and {n} that of a vector of bytes.
 */

/* clang-format off */
#define GIVES(cycles) .defs = 1, .latency = (cycles)
#define CONSTANT(cycles) GIVES(cycles), .flags = OPCODE_CONSTANT
#define MULTIPLIES(cycles) GIVES(cycles), .unit = UNIT_MULTIPLY
#define FLOATS GIVES(6), .unit = UNIT_FLOAT
#define FLOAT_MULTIPLIES(cycles) GIVES(cycles), .unit = UNIT_FLOAT_MULTIPLY
#define LOADS(results) .defs = (results), .latency = 3 + (results), .flags = OPCODE_LOADS, .unit = UNIT_MEMORY
#define STORES .flags = OPCODE_STORES, .unit = UNIT_MEMORY
#define BRANCHES(bits) .flags = OPCODE_BRANCH, .reach = (1 << (bits))

SHARED(MOVE,            "mov {0}, {1}", GIVES(1))
SHARED(FMOVE,           "mov {v0}.{n}, {v1}.{n}", FLOATS)
SHARED(MOVE_TO_FLOAT,   "fmov {0}, {1}", FLOATS)
SHARED(MOVE_FROM_FLOAT, "fmov {0}, {1}", FLOATS)
SHARED(LOAD_SIGNED,     "ldrs{s} {x0}, {1}", LOADS(1))
SHARED(LOAD_UNSIGNED,   "ldr{b} {0}, {1}", LOADS(1))
SHARED(LOAD_FLOAT,      "ldr {0}, {1}", LOADS(1))
SHARED(STORE,           "str{b} {1}, {0}", STORES)
SHARED(STORE_FLOAT,     "str {1}, {0}", STORES)
OWN(LOAD_PAIR,          "ldp {h0}, {h1}, {2}", LOADS(2))
OWN(STORE_PAIR,         "stp {h1}, {h2}, {0}", STORES)

OWN(PAGE,               "adrp {0}, {1}", CONSTANT(1))
SHARED(NEAR_ADDRESS,    "adrp {0}, {1}\nadd {0}, {0}, :lo12:{1}", CONSTANT(2))
SHARED(GOT_ADDRESS,     "adrp {0}, :got:{1}\nldr {0}, [{0}, :got_lo12:{1}]", CONSTANT(5), .unit = UNIT_MEMORY)
SHARED(TLS_ADDRESS,     "adrp {0}, :gottprel:{1}\nldr {0}, [{0}, :gottprel_lo12:{1}]\nmrs x16, tpidr_el0\nadd {0}, {0}, x16",
                        CONSTANT(6), .unit = UNIT_MEMORY + RISC_USES_SCRATCH)
SHARED(FLOAT_ZERO,      "movi {v0}.2d, 0", CONSTANT(6), .unit = UNIT_FLOAT)
SHARED(FLOAT_LITERAL,   "adrp x16, {1}\nldr {0}, [x16, :lo12:{1}]", CONSTANT(5), .unit = UNIT_MEMORY + RISC_USES_SCRATCH)
OWN(FLOAT_NUMBER,       "fmov {0}, {f1}", CONSTANT(6), .unit = UNIT_FLOAT)
/* No constant, lest it be kept across a call, which saves only 8 bytes of a register. */
OWN(VECTOR_ZERO,        "movi {v0}.2d, 0", FLOATS)
/* It takes any number until it is expanded. */
OWN(NUMBER,             "mov {0}, {1}", CONSTANT(1))
OWN(MOVK,               "movk {0}, {1}, lsl {2}", GIVES(1), .flags = OPCODE_TIED)

SHARED(NEG,             "neg {0}, {1}", GIVES(1))
SHARED(NOT,             "mvn {0}, {1}", GIVES(1))
SHARED(ADD,             "add {0}, {1}, {2}", GIVES(1))
SHARED(SUB,             "sub {0}, {1}, {2}", GIVES(1))
SHARED(AND,             "and {0}, {1}, {2}", GIVES(1))
SHARED(OR,              "orr {0}, {1}, {2}", GIVES(1))
SHARED(XOR,             "eor {0}, {1}, {2}", GIVES(1))
OWN(AND_NOT,            "bic {0}, {1}, {2}", GIVES(1))
OWN(OR_NOT,             "orn {0}, {1}, {2}", GIVES(1))
OWN(XOR_NOT,            "eon {0}, {1}, {2}", GIVES(1))
SHARED(SHL,             "lsl {0}, {1}, {2}", GIVES(2))
SHARED(SAR,             "asr {0}, {1}, {2}", GIVES(2))
SHARED(SHR,             "lsr {0}, {1}, {2}", GIVES(2))
OWN(ROTATE,             "ror {0}, {1}, {2}", GIVES(2))
OWN(EXTRACT,            "ubfx {0}, {1}, {2}, {3}", GIVES(2))
OWN(INSERT,             "bfi {0}, {1}, {2}, {3}", GIVES(2), .flags = OPCODE_TIED)
OWN(PLACE_SIGNED,       "sbfiz {0}, {1}, {2}, {3}", GIVES(2))
OWN(PLACE_UNSIGNED,     "ubfiz {0}, {1}, {2}, {3}", GIVES(2))
OWN(EXTEND_SIGNED,      "sxt{s} {0}, {1}", GIVES(2))
OWN(EXTEND_WORD,        "sxtw {0}, {w1}", GIVES(2))
OWN(CLEAR_UPPER,        "mov {0}, {1}", GIVES(1))
OWN(CLZ,                "clz {0}, {1}", GIVES(1))
OWN(CTZ,                "rbit {0}, {1}\nclz {0}, {0}", GIVES(3))
OWN(BYTE_SWAP,          "rev {0}, {1}", GIVES(2))
OWN(COUNT_ONES,         "cnt {v0}.8b, {v1}.8b\naddv {0}, {v0}.8b", GIVES(12), .unit = UNIT_FLOAT)

SHARED(MUL,             "mul {0}, {1}, {2}", MULTIPLIES(4))
SHARED(MULH,            "smulh {0}, {1}, {2}", MULTIPLIES(6))
SHARED(UMULH,           "umulh {0}, {1}, {2}", MULTIPLIES(6))
SHARED(DIV,             "sdiv {0}, {1}, {2}", MULTIPLIES(12))
SHARED(UDIV,            "udiv {0}, {1}, {2}", MULTIPLIES(12))
OWN(MADD,               "madd {0}, {1}, {2}, {3}", MULTIPLIES(4))
OWN(MSUB,               "msub {0}, {1}, {2}, {3}", MULTIPLIES(4))
OWN(SMADDL,             "smaddl {0}, {w1}, {w2}, {3}", MULTIPLIES(4))
OWN(SMSUBL,             "smsubl {0}, {w1}, {w2}, {3}", MULTIPLIES(4))
OWN(UMADDL,             "umaddl {0}, {w1}, {w2}, {3}", MULTIPLIES(4))
OWN(UMSUBL,             "umsubl {0}, {w1}, {w2}, {3}", MULTIPLIES(4))

SHARED(FNEG,            "fneg {0}, {1}", FLOATS)
SHARED(FABS,            "fabs {0}, {1}", FLOATS)
SHARED(FADD,            "fadd {0}, {1}, {2}", FLOATS)
SHARED(FSUB,            "fsub {0}, {1}, {2}", FLOATS)
SHARED(FMUL,            "fmul {0}, {1}, {2}", FLOAT_MULTIPLIES(6))
SHARED(FDIV,            "fdiv {0}, {1}, {2}", FLOAT_MULTIPLIES(33))
SHARED(FSQRT,           "fsqrt {0}, {1}", FLOAT_MULTIPLIES(32))
SHARED(FRESIZE,         "fcvt {0}, {o1}", FLOATS)
SHARED(FROM_SIGNED,     "scvtf {0}, {o1}", FLOATS)
SHARED(FROM_UNSIGNED,   "ucvtf {0}, {o1}", FLOATS)
SHARED(TO_SIGNED,       "fcvtzs {0}, {o1}", FLOATS)
SHARED(TO_UNSIGNED,     "fcvtzu {0}, {o1}", FLOATS)

/* Until they are expanded, these two stand for one of the comparisons and one of its readers. */
OWN(TEST_AND_BRANCH,    "test and branch", .flags = OPCODE_BRANCH)
OWN(TEST_AND_CHOOSE,    "test and choose", GIVES(2))
OWN(CMP,                "cmp {0}, {1}", .latency = 1)
OWN(CMN,                "cmn {0}, {1}", .latency = 1)
OWN(TST,                "tst {0}, {1}", .latency = 1)
OWN(FCMP,               "fcmp {0}, {1}", .latency = 6, .unit = UNIT_FLOAT)
OWN(FCMP_ZERO,          "fcmp {0}, #0.0", .latency = 6, .unit = UNIT_FLOAT)
OWN(BRANCH,             "b.{c} {0}", BRANCHES(20))
OWN(CSET,               "cset {0}, {c}", GIVES(1))
OWN(CSEL,               "csel {0}, {1}, {2}, {c}", GIVES(1))
OWN(CSINC,              "csinc {0}, {1}, {2}, {c}", GIVES(1))
OWN(CSINV,              "csinv {0}, {1}, {2}, {c}", GIVES(1))
OWN(CSNEG,              "csneg {0}, {1}, {2}, {c}", GIVES(1))
OWN(FCSEL,              "fcsel {0}, {1}, {2}, {c}", FLOATS)

OWN(BRANCH_BY_ZERO,     "cb{z} {0}, {1}", BRANCHES(20))
OWN(BRANCH_BY_BIT,      "tb{z} {0}, {1}, {2}", BRANCHES(15))
SHARED(JUMP,            "b {0}", .flags = OPCODE_JUMP)
SHARED(JUMP_TO,         "br {0}", .flags = OPCODE_LEAVES)
SHARED(CALL,            "bl {0}", .flags = OPCODE_CALL)
SHARED(CALL_REGISTER,   "blr {0}", .flags = OPCODE_CALL)
SHARED(TAIL_CALL,       "b {0}", .flags = OPCODE_RETURN)
SHARED(TAIL_CALL_REGISTER, "br {0}", .flags = OPCODE_RETURN)
SHARED(RET,             "ret", .flags = OPCODE_RETURN)
SHARED(TRAP,            "brk 1000", .flags = OPCODE_LEAVES)
SHARED(TEXT,            "", .flags = OPCODE_BARRIER)

SHARED(FENCE,           "dmb ish", .flags = OPCODE_BARRIER)
SHARED(ATOMIC_LOAD,     "ldar{b} {0}, {1}", .defs = 1, .flags = OPCODE_BARRIER)
SHARED(ATOMIC_STORE,    "stlr{b} {1}, {0}", .flags = OPCODE_BARRIER)
/* Operands: old value, memory, expected, desired. The __sync builtins promise the full barrier. */
OWN(COMPARE_SWAP,       ".LA{=}: ldaxr{b} {0}, {1}\ncmp {0}, {2}\nb.ne .LZ{=}\n"
                        "stlxr{b} w16, {3}, {1}\ncbnz w16, .LA{=}\n.LZ{=}: dmb ish",
                        .defs = 1, .flags = OPCODE_BARRIER | OPCODE_EARLY)

#undef GIVES
#undef CONSTANT
#undef MULTIPLIES
#undef FLOATS
#undef FLOAT_MULTIPLIES
#undef LOADS
#undef STORES
#undef BRANCHES
/* clang-format on */
