/*
 * The operations of RTL, one row each: OP(enumerator, name in RTL text, C operator, signature,
 * properties). rtl/rtl.h explains the signatures and properties.
 */

/* clang-format off */
OP(MOVE,          "move",          NULL, SIG_MOVE,       OP_TRIVIAL)
OP(CONVERT,       "convert",       NULL, SIG_CONVERT,    0) /* as a C cast does */
OP(NEG,           "neg",           "-",  SIG_UNARY,      0)
OP(COMPLEMENT,    "complement",    "~",  SIG_UNARY,      OP_INTEGER)
OP(NOT,           "not",           "!",  SIG_TEST,       OP_TRIVIAL)
OP(ADD,           "add",           "+",  SIG_BINARY,     OP_COMMUTES)
OP(SUB,           "sub",           "-",  SIG_BINARY,     0)
OP(MUL,           "mul",           "*",  SIG_BINARY,     OP_COMMUTES)
OP(DIV,           "div",           "/",  SIG_BINARY,     OP_MAY_TRAP)
OP(MOD,           "mod",           "%",  SIG_BINARY,     OP_INTEGER | OP_MAY_TRAP)
OP(AND,           "and",           "&",  SIG_BINARY,     OP_INTEGER | OP_COMMUTES)
OP(OR,            "or",            "|",  SIG_BINARY,     OP_INTEGER | OP_COMMUTES)
OP(XOR,           "xor",           "^",  SIG_BINARY,     OP_INTEGER | OP_COMMUTES)
OP(SHL,           "shl",           "<<", SIG_SHIFT,      OP_INTEGER)
OP(SHR,           "shr",           ">>", SIG_SHIFT,      OP_INTEGER)
OP(EQ,            "eq",            "==", SIG_COMPARE,    OP_TRIVIAL | OP_COMMUTES)
OP(NE,            "ne",            "!=", SIG_COMPARE,    OP_TRIVIAL | OP_COMMUTES)
OP(LT,            "lt",            "<",  SIG_COMPARE,    OP_TRIVIAL)
OP(LE,            "le",            "<=", SIG_COMPARE,    OP_TRIVIAL)
OP(GT,            "gt",            ">",  SIG_COMPARE,    OP_TRIVIAL)
OP(GE,            "ge",            ">=", SIG_COMPARE,    OP_TRIVIAL)
OP(PTR_ADD,       "ptr_add",       "+",  SIG_PTR_OFFSET, 0)
OP(PTR_SUB,       "ptr_sub",       "-",  SIG_PTR_OFFSET, 0)
OP(PTR_DIFF,      "ptr_diff",      "-",  SIG_PTR_DIFF,   0)

/* Arguments: the base pointer, an index for each index step of the path, then the value stored. */
OP(ADDRESS,       "address",       NULL, SIG_ADDRESS,    0)
OP(LOAD,          "load",          NULL, SIG_LOAD,       OP_READS | OP_MAY_TRAP)
OP(STORE,         "store",         NULL, SIG_STORE,      OP_WRITES | OP_MAY_TRAP)

/* Arguments: a pointer to the function, then its arguments, already converted. */
OP(CALL,          "call",          NULL, SIG_CALL,       OP_READS | OP_WRITES | OP_MAY_TRAP)

/* The user's text, kept as written. Arguments: the variables that it may read, by their names. */
OP(TEXT,          "text",          NULL, SIG_TEXT,       OP_TRIVIAL | OP_MAY_TRAP)
OP(TEXT_READ,     "text_read",     NULL, SIG_TEXT,       OP_TRIVIAL | OP_READS | OP_MAY_TRAP)
OP(TEXT_EFFECT,   "text_effect",   NULL, SIG_TEXT,       OP_READS | OP_WRITES | OP_MAY_TRAP)
/* A declaration, pragma or cast to void: it stays in place and writes nothing that existed. */
OP(TEXT_KEEP,     "text_keep",     NULL, SIG_TEXT,       OP_READS | OP_STAYS | OP_MAY_TRAP)

/* Only in closed RTL. Bit counts give an int, and the first two are undefined for 0. */
OP(CLZ,           "clz",           NULL, SIG_TEST,       OP_INTEGER)
OP(CTZ,           "ctz",           NULL, SIG_TEST,       OP_INTEGER)
OP(POPCOUNT,      "popcount",      NULL, SIG_TEST,       OP_INTEGER)
OP(BSWAP,         "bswap",         NULL, SIG_UNARY,      OP_INTEGER)
OP(FABS,          "fabs",          NULL, SIG_UNARY,      0)
OP(SQRT,          "sqrt",          NULL, SIG_UNARY,      0) /* as IEEE 754 has it: errno is not set */
OP(MUL_HIGH,      "mul_high",      NULL, SIG_BINARY,     OP_INTEGER | OP_COMMUTES) /* the upper half of the product, on 8 bytes */
OP(SELECT,        "select",        NULL, SIG_FREE,       0)                        /* a scalar, the result if it is not zero, the result if it is */
OP(MEMCOPY,       "memcopy",       NULL, SIG_FREE,       OP_READS | OP_WRITES | OP_MAY_TRAP) /* to, from, constant size */
OP(MEMZERO,       "memzero",       NULL, SIG_FREE,       OP_WRITES | OP_MAY_TRAP)  /* to, constant size */
OP(ALLOCA,        "alloca",        NULL, SIG_FREE,       OP_WRITES)                /* size, constant alignment */
OP(STACK_SAVE,    "stack_save",    NULL, SIG_FREE,       OP_WRITES)
OP(STACK_RESTORE, "stack_restore", NULL, SIG_FREE,       OP_WRITES)                /* what stack_save gave */
OP(VA_START,      "va_start",      NULL, SIG_FREE,       OP_READS | OP_WRITES)     /* address of the list */
OP(VA_ARG,        "va_arg",        NULL, SIG_FREE,       OP_READS | OP_WRITES)     /* address of the list */
OP(FRAME_ADDRESS, "frame_address", NULL, SIG_FREE,       OP_STAYS)
OP(RETURN_ADDRESS,"return_address",NULL, SIG_FREE,       OP_STAYS)
/* All are sequentially consistent, on integers. Other atomic updates are loops around atomic_cas. */
OP(FENCE,         "fence",         NULL, SIG_FREE,       OP_READS | OP_WRITES)
OP(ATOMIC_LOAD,   "atomic_load",   NULL, SIG_FREE,       OP_READS | OP_WRITES | OP_MAY_TRAP) /* address */
OP(ATOMIC_STORE,  "atomic_store",  NULL, SIG_FREE,       OP_READS | OP_WRITES | OP_MAY_TRAP) /* address, value */
OP(ATOMIC_CAS,    "atomic_cas",    NULL, SIG_FREE,       OP_READS | OP_WRITES | OP_MAY_TRAP) /* address, expected, desired; gives the old value */
OP(ASM,           "asm",           NULL, SIG_FREE,       OP_READS | OP_WRITES)     /* text with no operands */

OP(JUMP,          "jump",          NULL, SIG_JUMP,       OP_ENDS_BLOCK)
/* To the first successor if the scalar is not zero, else to the second. */
OP(BRANCH,        "branch",        NULL, SIG_BRANCH,     OP_ENDS_BLOCK)
/* Arguments: the selector, then the lowest and highest constant of each case. Successor 0 is the default. */
OP(SWITCH,        "switch",        NULL, SIG_SWITCH,     OP_ENDS_BLOCK)
/* Computed goto. The successors are all the blocks whose address is taken. */
OP(JUMP_TO,       "jump_to",       NULL, SIG_JUMP_TO,    OP_ENDS_BLOCK)
/* On to successor 0, unless the user's text just before it has gone to one of the others. */
OP(TEXT_JUMP,     "text_jump",     NULL, SIG_JUMP,       OP_ENDS_BLOCK)
/* The value may be absent in any function, as when control reaches its closing brace. */
OP(RETURN,        "return",        NULL, SIG_RETURN,     OP_ENDS_BLOCK)
OP(TRAP,          "trap",          NULL, SIG_TRAP,       OP_ENDS_BLOCK)
/* clang-format on */
