/*
 * The instructions, one row each: name, format, the other fields of its Opcode. SHARED rows are
 * those of targets/risc/risc.h. Latencies are Rocket's, on doubles.
 *
 * In formats, {w} is `w` on 4 bytes, {i} is `i` if the last operand is a number, and {c} is the
 * condition. The size is {b} for an access, {f} for a float and {l} for an integer that is
 * converted; {F} and {L} are those of a conversion's operand. {j} and {t} make a jump near or far.
 */

/* clang-format off */
#define GIVES(cycles) .defs = 1, .latency = (cycles)
#define CONSTANT(cycles) GIVES(cycles), .flags = OPCODE_CONSTANT
#define LOADS GIVES(2), .flags = OPCODE_LOADS
/* The assembler itself turns a branch beyond 4 KiB into one around a jump. */
#define REACH .reach = (1 << 20)

SHARED(MOVE,            "mv {0}, {1}", GIVES(1))
SHARED(FMOVE,           "fmv.d {0}, {1}", GIVES(2))
SHARED(MOVE_TO_FLOAT,   "fmv.{b}.x {0}, {1}", GIVES(2))
SHARED(MOVE_FROM_FLOAT, "fmv.x.{b} {0}, {1}", GIVES(2))
SHARED(LOAD_SIGNED,     "l{b} {0}, {1}", LOADS)
SHARED(LOAD_UNSIGNED,   "l{b}u {0}, {1}", LOADS)
SHARED(LOAD_FLOAT,      "fl{b} {0}, {1}", LOADS)
SHARED(STORE,           "s{b} {1}, {0}", .flags = OPCODE_STORES)
SHARED(STORE_FLOAT,     "fs{b} {1}, {0}", .flags = OPCODE_STORES)

SHARED(NEAR_ADDRESS,    "lla {0}, {1}", CONSTANT(1))
SHARED(GOT_ADDRESS,     "la {0}, {1}", CONSTANT(2))
SHARED(TLS_ADDRESS,     "la.tls.ie {0}, {1}\nadd {0}, {0}, tp", CONSTANT(1))
SHARED(FLOAT_ZERO,      "fmv.{b}.x {0}, zero", CONSTANT(2))
SHARED(FLOAT_LITERAL,   "fl{b} {0}, {1}, t0", CONSTANT(2), .unit = RISC_USES_SCRATCH)
OWN(NUMBER,             "li {0}, {1}", CONSTANT(1))
OWN(NUMBER_UP,          "li {0}, {1}\nslli {0}, {0}, {2}", CONSTANT(1))
OWN(NUMBER_DOWN,        "li {0}, {1}\nsrli {0}, {0}, {2}", CONSTANT(1))
OWN(LITERAL,            "ld {0}, {1}", CONSTANT(2))

SHARED(NEG,             "neg{w} {0}, {1}", GIVES(1))
SHARED(NOT,             "not {0}, {1}", GIVES(1))
SHARED(ADD,             "add{i}{w} {0}, {1}, {2}", GIVES(1))
SHARED(SUB,             "sub{w} {0}, {1}, {2}", GIVES(1))
SHARED(MUL,             "mul{w} {0}, {1}, {2}", GIVES(4))
SHARED(MULH,            "mulh {0}, {1}, {2}", GIVES(4))
SHARED(UMULH,           "mulhu {0}, {1}, {2}", GIVES(4))
SHARED(DIV,             "div{w} {0}, {1}, {2}", GIVES(33))
SHARED(UDIV,            "divu{w} {0}, {1}, {2}", GIVES(33))
OWN(REM,                "rem{w} {0}, {1}, {2}", GIVES(33))
OWN(UREM,               "remu{w} {0}, {1}, {2}", GIVES(33))
SHARED(AND,             "and{i} {0}, {1}, {2}", GIVES(1))
SHARED(OR,              "or{i} {0}, {1}, {2}", GIVES(1))
SHARED(XOR,             "xor{i} {0}, {1}, {2}", GIVES(1))
SHARED(SHL,             "sll{i}{w} {0}, {1}, {2}", GIVES(1))
SHARED(SAR,             "sra{i}{w} {0}, {1}, {2}", GIVES(1))
SHARED(SHR,             "srl{i}{w} {0}, {1}, {2}", GIVES(1))
OWN(EXTEND_WORD,        "sext.w {0}, {1}", GIVES(1))
OWN(SET_LESS,           "slt{i} {0}, {1}, {2}", GIVES(1))
OWN(SET_BELOW,          "slt{i}u {0}, {1}, {2}", GIVES(1))
OWN(SET_BY_ZERO,        "s{c}z {0}, {1}", GIVES(1))

SHARED(FNEG,            "fneg.{f} {0}, {1}", GIVES(2))
SHARED(FABS,            "fabs.{f} {0}, {1}", GIVES(2))
SHARED(FSQRT,           "fsqrt.{f} {0}, {1}", GIVES(25))
SHARED(FADD,            "fadd.{f} {0}, {1}, {2}", GIVES(6))
SHARED(FSUB,            "fsub.{f} {0}, {1}, {2}", GIVES(6))
SHARED(FMUL,            "fmul.{f} {0}, {1}, {2}", GIVES(7))
SHARED(FDIV,            "fdiv.{f} {0}, {1}, {2}", GIVES(20))
SHARED(FRESIZE,         "fcvt.{f}.{F} {0}, {1}", GIVES(2))
SHARED(FROM_SIGNED,     "fcvt.{f}.{L} {0}, {1}", GIVES(2))
SHARED(FROM_UNSIGNED,   "fcvt.{f}.{L}u {0}, {1}", GIVES(2))
SHARED(TO_SIGNED,       "fcvt.{l}.{F} {0}, {1}, rtz", GIVES(2))
SHARED(TO_UNSIGNED,     "fcvt.{l}u.{F} {0}, {1}, rtz", GIVES(2))
OWN(FCOMPARE,           "f{c}.{f} {0}, {1}, {2}", GIVES(2))

OWN(BRANCH,             "b{c} {0}, {1}, {2}", .flags = OPCODE_BRANCH, REACH)
SHARED(JUMP,            "{j} {0}{t}", .flags = OPCODE_JUMP, REACH)
SHARED(JUMP_TO,         "jr {0}", .flags = OPCODE_LEAVES)
SHARED(CALL,            "call {0}", .flags = OPCODE_CALL)
SHARED(CALL_REGISTER,   "jalr {0}", .flags = OPCODE_CALL)
SHARED(TAIL_CALL,       "tail {0}", .flags = OPCODE_RETURN)
SHARED(TAIL_CALL_REGISTER, "jr {0}", .flags = OPCODE_RETURN)
SHARED(RET,             "ret", .flags = OPCODE_RETURN)
SHARED(TRAP,            "ebreak", .flags = OPCODE_LEAVES)
SHARED(TEXT,            "", .flags = OPCODE_BARRIER)

/* With fences on both sides, these agree with either of the mappings that compilers have used. */
SHARED(FENCE,           "fence rw, rw", .flags = OPCODE_BARRIER)
SHARED(ATOMIC_LOAD,     "fence rw, rw\nl{b} {0}, {1}\nfence r, rw", .defs = 1, .flags = OPCODE_BARRIER)
SHARED(ATOMIC_STORE,    "fence rw, w\ns{b} {1}, {0}\nfence rw, rw", .flags = OPCODE_BARRIER)
/* Operands: the old word, its address, a mask, what is expected under it, and the bits to flip. */
OWN(COMPARE_SWAP,       ".LA{=}: lr.{b}.aqrl {0}, ({1})\nand t0, {0}, {2}\nbne t0, {3}, .LZ{=}\nxor t0, {0}, {4}\n"
                        "sc.{b}.rl t0, t0, ({1})\nbnez t0, .LA{=}\n.LZ{=}: fence rw, rw",
                        .defs = 1, .flags = OPCODE_BARRIER | OPCODE_EARLY)

#undef GIVES
#undef CONSTANT
#undef LOADS
#undef REACH
/* clang-format on */
