/*
 * The instructions, one row each: INSTRUCTION(name, format, the other fields of its Opcode).
 *
 * In formats, {s} is the size as an integer suffix, {f} as `ss` or `sd`, {t} as an x87 suffix, and
 * {c} is the condition. A register has the instruction's size, or that of a letter b, w, l or q.
 * {m} is the condition as SSE writes it, and {C0} is a callee.
 */

/* clang-format off */
#define READS(slots) .flags = OPCODE_LOADS, .slot_operands = (slots)
#define GIVES(slots) .defs = 1, READS(slots)
#define UPDATES(slots) .defs = 1, .flags = OPCODE_TIED | OPCODE_LOADS, .slot_operands = (slots)
/* Likewise, but operand 0 may be memory, which is then read and written. */
#define MODIFIES(slots) .defs = 1, .flags = OPCODE_TIED | OPCODE_LOADS | OPCODE_STORES, .slot_operands = (slots)
#define CONSTANT .defs = 1, .flags = OPCODE_CONSTANT
#define BRANCHES(slots) .flags = OPCODE_BRANCH | OPCODE_LOADS, .slot_operands = (slots)
#define FIXED .flags = OPCODE_BARRIER

INSTRUCTION(ZERO,          "xorl {l0}, {l0}", CONSTANT)
INSTRUCTION(NUMBER,        "mov{s} {1}, {0}", .defs = 1, .flags = OPCODE_CONSTANT | OPCODE_STORES, .slot_operands = 1)
INSTRUCTION(LONG_NUMBER,   "movabsq {1}, {0}", CONSTANT)
INSTRUCTION(LEA,           "lea{s} {1}, {0}", CONSTANT)
INSTRUCTION(GOT_ADDRESS,   "movq {1}@GOTPCREL(%rip), {0}", CONSTANT, .latency = 4)
INSTRUCTION(TLS_ADDRESS,   "movq %fs:0, {0}\naddq {1}@GOTTPOFF(%rip), {0}", CONSTANT, .latency = 5)
INSTRUCTION(MOVE,          "mov{s} {1}, {0}", GIVES(2))
INSTRUCTION(LOAD,          "mov{s} {1}, {0}", GIVES(0), .latency = 4)
INSTRUCTION(STORE,         "mov{s} {1}, {0}", .flags = OPCODE_STORES)
/* The size is that of the source. */
INSTRUCTION(ZERO_EXTEND,   "movz{s}l {1}, {l0}", GIVES(2))
INSTRUCTION(SIGN_EXTEND,   "movs{s}l {1}, {l0}", GIVES(2))
INSTRUCTION(SIGN_EXTEND_Q, "movs{s}q {1}, {q0}", GIVES(2))

INSTRUCTION(ADD,           "add{s} {1}, {0}", MODIFIES(3))
INSTRUCTION(SUB,           "sub{s} {1}, {0}", MODIFIES(3))
INSTRUCTION(AND,           "and{s} {1}, {0}", MODIFIES(3))
INSTRUCTION(OR,            "or{s} {1}, {0}", MODIFIES(3))
INSTRUCTION(XOR,           "xor{s} {1}, {0}", MODIFIES(3))
INSTRUCTION(NEG,           "neg{s} {0}", MODIFIES(1))
INSTRUCTION(NOT,           "not{s} {0}", MODIFIES(1))
INSTRUCTION(SHL,           "shl{s} {b1}, {0}", MODIFIES(1))
INSTRUCTION(SHR,           "shr{s} {b1}, {0}", MODIFIES(1))
INSTRUCTION(SAR,           "sar{s} {b1}, {0}", MODIFIES(1))
INSTRUCTION(ROL,           "rol{s} {b1}, {0}", MODIFIES(1))
INSTRUCTION(BSWAP,         "bswap{s} {0}", UPDATES(0))
INSTRUCTION(MUL,           "imul{s} {1}, {0}", UPDATES(2), .latency = 3)
INSTRUCTION(MUL_NUMBER,    "imul{s} {2}, {1}, {0}", GIVES(2), .latency = 3)
INSTRUCTION(MUL_WIDE,      "imul{s} {0}", READS(1), .latency = 4)
INSTRUCTION(UMUL_WIDE,     "mul{s} {0}", READS(1), .latency = 4)
INSTRUCTION(SPREAD_SIGN_L, "cltd", .latency = 1)
INSTRUCTION(SPREAD_SIGN_Q, "cqto", .latency = 1)
INSTRUCTION(DIV,           "idiv{s} {0}", READS(1), .latency = 16)
INSTRUCTION(UDIV,          "div{s} {0}", READS(1), .latency = 16)
INSTRUCTION(HIGHEST_BIT,   "bsr{s} {1}, {0}", GIVES(2), .latency = 3)
INSTRUCTION(LOWEST_BIT,    "rep bsf{s} {1}, {0}", GIVES(2), .latency = 3)

/* Each family has these members in this order: by cmp, by test, and by ucomis. */
INSTRUCTION(BRANCH,        "cmp{s} {1}, {0}\nj{c} {2}", BRANCHES(3))
INSTRUCTION(BRANCH_TEST,   "test{s} {1}, {0}\nj{c} {2}", BRANCHES(1))
INSTRUCTION(BRANCH_FLOAT,  "ucomi{f} {1}, {0}\nj{c} {2}", BRANCHES(2))
INSTRUCTION(SET,           "cmp{s} {2}, {1}\nset{c} {b0}\nmovzbl {b0}, {l0}", GIVES(6), .latency = 3)
INSTRUCTION(SET_TEST,      "test{s} {2}, {1}\nset{c} {b0}\nmovzbl {b0}, {l0}", GIVES(2), .latency = 3)
INSTRUCTION(SET_FLOAT,     "ucomi{f} {2}, {1}\nset{c} {b0}\nmovzbl {b0}, {l0}", GIVES(4), .latency = 6)
INSTRUCTION(CMOV,          "cmp{s} {2}, {1}\ncmov{c} {q3}, {q0}", UPDATES(6), .latency = 2)
INSTRUCTION(CMOV_TEST,     "test{s} {2}, {1}\ncmov{c} {q3}, {q0}", UPDATES(2), .latency = 2)
INSTRUCTION(CMOV_FLOAT,    "ucomi{f} {2}, {1}\ncmov{c} {q3}, {q0}", UPDATES(4), .latency = 5)
/* Equality of floats needs the parity flag too. The first becomes the second if it is negated. */
INSTRUCTION(BRANCH_EQUAL,  "ucomi{f} {1}, {0}\njp .LP{=}\nje {2}\n.LP{=}:", BRANCHES(2))
INSTRUCTION(BRANCH_UNEQUAL,"ucomi{f} {1}, {0}\njp {2}\njne {2}", BRANCHES(2))

INSTRUCTION(JUMP,          "jmp {0}", .flags = OPCODE_JUMP)
INSTRUCTION(JUMP_TO,       "jmp *{0}", .flags = OPCODE_LEAVES | OPCODE_LOADS, .slot_operands = 1)
INSTRUCTION(CALL,          "call {C0}", .flags = OPCODE_CALL | OPCODE_LOADS, .slot_operands = 1)
INSTRUCTION(RET,           "ret", .flags = OPCODE_RETURN)
INSTRUCTION(TAIL_CALL,     "jmp {C0}", .flags = OPCODE_RETURN)
INSTRUCTION(TRAP,          "ud2", .flags = OPCODE_LEAVES)
INSTRUCTION(PUSH,          "pushq {0}", FIXED)
INSTRUCTION(POP,           "popq {0}", .defs = 1, FIXED)
INSTRUCTION(TEXT,          "", FIXED)
INSTRUCTION(FENCE,         "mfence", FIXED)
INSTRUCTION(EXCHANGE,      "xchg{s} {0}, {1}", .defs = 1, .flags = OPCODE_TIED | OPCODE_BARRIER)
INSTRUCTION(COMPARE_SWAP,  "lock cmpxchg{s} {1}, {0}", FIXED)
INSTRUCTION(ATOMIC_LOAD,   "mov{s} {1}, {0}", .defs = 1, FIXED)

INSTRUCTION(FZERO,         "xorps {0}, {0}", CONSTANT)
INSTRUCTION(FCONSTANT,     "mov{f} {1}, {0}", CONSTANT, .latency = 5)
INSTRUCTION(FMOVE,         "movaps {1}, {0}", GIVES(0))
INSTRUCTION(FLOAD,         "mov{f} {1}, {0}", GIVES(0), .latency = 6)
INSTRUCTION(FSTORE,        "mov{f} {1}, {0}", .flags = OPCODE_STORES)
INSTRUCTION(CROSS,         "movq {q1}, {q0}", GIVES(0), .latency = 3)
INSTRUCTION(FADD,          "add{f} {1}, {0}", UPDATES(2), .latency = 3)
INSTRUCTION(FSUB,          "sub{f} {1}, {0}", UPDATES(2), .latency = 3)
INSTRUCTION(FMUL,          "mul{f} {1}, {0}", UPDATES(2), .latency = 4)
INSTRUCTION(FDIV,          "div{f} {1}, {0}", UPDATES(2), .latency = 13)
INSTRUCTION(FMIN,          "min{f} {1}, {0}", UPDATES(2), .latency = 2)
INSTRUCTION(FMAX,          "max{f} {1}, {0}", UPDATES(2), .latency = 2)
INSTRUCTION(FSQRT,         "sqrt{f} {0}, {0}", UPDATES(0), .latency = 18)
INSTRUCTION(FAND,          "andps {1}, {0}", UPDATES(0))
INSTRUCTION(FAND_NOT,      "andnps {1}, {0}", UPDATES(0))
INSTRUCTION(FOR,           "orps {1}, {0}", UPDATES(0))
INSTRUCTION(FXOR,          "xorps {1}, {0}", UPDATES(0))
INSTRUCTION(FMASK,         "cmp{m}{f} {1}, {0}", UPDATES(2), .latency = 2)
/* These write half of a register, so they clear it first rather than wait for its old value. */
#define CONVERTS .defs = 1, .flags = OPCODE_EARLY | OPCODE_LOADS, .slot_operands = 2, .latency = 5
INSTRUCTION(TO_FLOAT,      "xorps {0}, {0}\ncvtsi2ss{s} {1}, {0}", CONVERTS)
INSTRUCTION(TO_DOUBLE,     "xorps {0}, {0}\ncvtsi2sd{s} {1}, {0}", CONVERTS)
INSTRUCTION(WIDEN,         "cvtss2sd {0}, {0}", UPDATES(0), .latency = 4)
INSTRUCTION(NARROW,        "cvtsd2ss {0}, {0}", UPDATES(0), .latency = 4)
INSTRUCTION(TO_INT,        "cvtt{f}2si {1}, {l0}", GIVES(2), .latency = 6)
INSTRUCTION(TO_LONG,       "cvtt{f}2si {1}, {q0}", GIVES(2), .latency = 6)

/* The x87 stack is empty between RTL instructions, and nothing moves across these. */
INSTRUCTION(X87_LOAD,      "fld{t} {0}", FIXED)
INSTRUCTION(X87_STORE,     "fstp{t} {0}", FIXED)
INSTRUCTION(X87_LOAD_INT,  "fildq {0}", FIXED)
INSTRUCTION(X87_STORE_INT, "fnstcw {1}\nfnstcw {2}\norw $0xc00, {2}\nfldcw {2}\nfistpq {0}\nfldcw {1}", FIXED)
INSTRUCTION(X87_SET,       "fucomip %st(1), %st\nfstp %st(0)\nset{c} {b0}\nmovzbl {b0}, {l0}", .defs = 1, FIXED)
INSTRUCTION(X87_EQUAL,     "fucomip %st(1), %st\nfstp %st(0)\nsete {b0}\nsetnp {b1}\nandb {b1}, {b0}\nmovzbl {b0}, {l0}", .defs = 2, FIXED)

#undef READS
#undef GIVES
#undef UPDATES
#undef MODIFIES
#undef CONSTANT
#undef BRANCHES
#undef FIXED
#undef CONVERTS
/* clang-format on */
