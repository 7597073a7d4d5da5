/*
 * Writes random RTL for the passes of the assembly route: arithmetic in all integer types on
 * constants that have rules, short branches, helpers, local structs, and counted loops over
 * arrays. Every run ends, and int overflows only in the modules where it wraps.
 */
#include "tests/unit/support/random_rtl.h"
#include "tests/unit/support/rtl_text.h"

#include <string.h>

enum { HELPERS = 2, DEEPEST_LOOP = 2, DEEPEST_STATEMENT = 3, PROMOTED_TYPES = 4 };

static const char *const TYPES[] = {"int",   "uint",  "long",   "ulong", "schar",
                                    "uchar", "short", "ushort", "bool"};
enum { TYPE_COUNT = G_N_ELEMENTS(TYPES) };

static const char PRELUDE[] =
    "rtl 1\n"
    "record $S tag \"S\" complete size 16 align 8\n"
    "members $S {\n .a : int\n .b : short bit_offset 32\n .c : long bit_offset 64\n}\n"
    "symbol @g static : [32]int name \"g\" size 128\n"
    "symbol @h static : [32]int name \"h\" size 128\n"
    "symbol @records static : [16]$S name \"records\" size 256\n"
    "symbol @table static : [2]int name \"table\" size 8 defined read_only\n"
    "data @table \"\\01\\02\\03\\84\\FF\\00\\00\\00\"\n"
    "symbol @outside function : fn(int) int name \"outside\"\n"
    "symbol @helper0 function : fn(*int, *$S, int) int name \"helper0\" defined\n"
    "symbol @helper1 function : fn(*int, *$S, int) int name \"helper1\" defined always_inline\n"
    "symbol @f function : fn(*int, *int, *$S, *$S, int) int name \"f\" defined external\n";

typedef struct {
    Arena *arena;
    GString *text;
    Random random;
    bool wraps;
    int function; /* its number; it may call those before it */
    int temporaries, blocks, depth, loop_depth;
} Writer;

#define PICK(w, ...)                                                                               \
    ((const char *[]){                                                                             \
        __VA_ARGS__}[below(w, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))])
#define FORMAT(w, ...) arena_printf((w)->arena, __VA_ARGS__)
#define WRITE(w, ...) g_string_append_printf((w)->text, "%s\n", FORMAT(w, __VA_ARGS__))
#define RESULT(w, type, ...) result(w, type, FORMAT(w, __VA_ARGS__))

static int below(Writer *w, int bound)
{
    return random_below(&w->random, bound);
}

static const char *result(Writer *w, const char *type, const char *operation)
{
    WRITE(w, "%%%d:%s = %s", ++w->temporaries, type, operation);
    return FORMAT(w, "%%%d", w->temporaries);
}

/* Expressions */

static const char *number(Writer *w, const char *type)
{
    const char *text = PICK(w, "0", "0", "1", "1", "-1", "2", "7", "8", "255", "65535", "-128",
                            "2147483647", "-2147483648", "4294967295", "-9223372036854775808");
    return RESULT(w, type, "convert %s:long", text);
}

static const char *variable(Writer *w, const char *type)
{
    return FORMAT(w, "%%%s%d", type, below(w, 2));
}

static const char *expression(Writer *w, const char *type, int depth);

static const char *truth(Writer *w, int depth)
{
    const char *type = TYPES[below(w, PROMOTED_TYPES)], *left = expression(w, type, depth);
    if (!below(w, 5))
        return RESULT(w, "int", "not %s", left);
    const char *right = below(w, 3) ? expression(w, type, 0) : FORMAT(w, "0:%s", type);
    return RESULT(w, "int", "%s %s, %s", PICK(w, "eq", "ne", "lt", "le", "gt", "ge"), left, right);
}

static const char *arithmetic(Writer *w, const char *type, int depth)
{
    const char *left = expression(w, type, depth - 1);
    bool may_overflow = w->wraps || strcmp(type, "int") != 0;
    int choice = below(w, 8);
    if (choice == 0)
        return RESULT(w, type, "%s %s, %s:%s", PICK(w, "div", "mod"), left,
                      PICK(w, "1", "2", "3", "7", "16", "1000"), type);
    if (choice == 1)
        return RESULT(w, type, "%s %s, %s:int", may_overflow ? PICK(w, "shl", "shr") : "shr", left,
                      PICK(w, "0", "1", "3", "16", "31"));
    if (choice == 2)
        return RESULT(w, type, "%s %s", may_overflow ? "neg" : "complement", left);
    const char *right = below(w, 8) ? expression(w, type, below(w, depth)) : left;
    const char *op = may_overflow && below(w, 3) ? PICK(w, "add", "add", "sub", "mul")
                                                 : PICK(w, "and", "and", "or", "xor");
    return RESULT(w, type, "%s %s, %s", op, left, right);
}

static const char *expression(Writer *w, const char *type, int depth)
{
    bool is_promoted = strstr(type, "int") || strstr(type, "long");
    int choice = below(w, depth ? 12 : 3);
    if (choice < 3)
        return choice ? variable(w, type) : number(w, type);
    if (choice == 3)
        return RESULT(w, type, "convert %s", truth(w, depth - 1));
    if (choice == 4)
        return RESULT(w, type, "convert %s",
                      RESULT(w, "short", "load @table:*int [%d:int of short]", below(w, 4)));
    if (choice < 8 || !is_promoted)
        return RESULT(w, type, "convert %s", expression(w, TYPES[below(w, TYPE_COUNT)], depth - 1));
    return arithmetic(w, type, depth);
}

/* Memory. A counter is at most 6, and %n at most 4. */

static const char *element(Writer *w)
{
    const char *index = FORMAT(w, "%%i%d", below(w, MAX(w->loop_depth, 1)));
    if (!below(w, 3))
        index = RESULT(w, "int", "mul %s, %s", index, PICK(w, "2:int", "3:int", "%n"));
    else if (!below(w, 3))
        index = RESULT(w, "int", "add %s, %s", index, PICK(w, "%i0", "%i1", "%n"));
    if (below(w, 2))
        index = RESULT(w, "int", "add %s, %d:int", index, 1 + below(w, 3));
    return FORMAT(w, "%s [%s of int]", PICK(w, "%p", "%p", "@h:*int"), index);
}

static const char *local_struct(Writer *w)
{
    return FORMAT(w, "@%s%d:*$S", PICK(w, "u", "v"), w->function);
}

static const char *any_struct(Writer *w)
{
    return below(w, 4) ? local_struct(w) : "%s";
}

static void struct_statement(Writer *w)
{
    int member = below(w, 3);
    const char *type = (const char *[]){"int", "short", "long"}[member];
    const char *place = FORMAT(w, "%s .%c", any_struct(w), 'a' + member);
    switch (below(w, 12)) {
    case 0:
        WRITE(w, "memzero %s, %s:ulong", local_struct(w), PICK(w, "16", "8", "5"));
        break;
    case 1:
        WRITE(w, "store %s offset %d, %%uchar0", local_struct(w), below(w, 16));
        break;
    case 2:
    case 3:
    case 4:
        place = RESULT(w, "$S", "load %s", any_struct(w));
        WRITE(w, "store %s, %s", any_struct(w), place);
        break;
    default:
        WRITE(w, "%s = load %s", variable(w, type), place);
        WRITE(w, "store %s, %s", place, expression(w, type, 1));
    }
}

static void array_statement(Writer *w)
{
    const char *value = RESULT(w, "int", "load %s", element(w));
    value = RESULT(w, "int", "xor %s, %s", value, expression(w, "int", 1));
    if (below(w, 2))
        WRITE(w, "store %s, %s", element(w), value);
    else
        WRITE(w, "%s = move %s", variable(w, "int"), value);
}

/* Control. A placeholder stands for a block's number until the block starts. */

static void statements(Writer *w, int most);

static const char *new_label(Writer *w)
{
    return FORMAT(w, "#%d#", ++w->temporaries);
}

static void start_block(Writer *w, const char *label)
{
    WRITE(w, "block %d", ++w->blocks);
    g_string_replace(w->text, label, FORMAT(w, "%d", w->blocks), 0);
}

/* With a flag, each arm also sets that to a constant. */
static void choice_statement(Writer *w, const char *condition, const char *flag)
{
    const char *arms[] = {new_label(w), new_label(w)}, *join = new_label(w);
    WRITE(w, "branch %s to %s, %s", condition, arms[0], arms[1]);
    for (int side = 0; side < 2; side++) {
        start_block(w, arms[side]);
        if (below(w, 4))
            statements(w, 1);
        if (flag)
            WRITE(w, "%s = move %d:int", flag, below(w, 2));
        WRITE(w, "jump to %s", join);
    }
    start_block(w, join);
}

static void loop_statement(Writer *w)
{
    const char *counter = FORMAT(w, "%%i%d", w->loop_depth++);
    const char *body = new_label(w), *exit = new_label(w);
    bool rises = below(w, 3), tests_first = below(w, 3);
    const char *limit = PICK(w, "%n", "%n", "5:int");
    const char *test = rises ? FORMAT(w, "%s %s, %s", PICK(w, "lt", "le"), counter, limit)
                             : FORMAT(w, "gt %s, 0:int", counter);
    WRITE(w, "%s = move %s", counter, rises ? PICK(w, "0:int", "1:int") : limit);
    int head = ++w->blocks;
    WRITE(w, "jump to %d\nblock %d", head, head);
    if (tests_first) {
        WRITE(w, "branch %s to %s, %s", result(w, "int", test), body, exit);
        start_block(w, body);
    }
    array_statement(w);
    statements(w, 2);
    WRITE(w, "%s = %s %s, 1:int", counter, rises ? "add" : "sub", counter);
    if (tests_first)
        WRITE(w, "jump to %d", head);
    else
        WRITE(w, "branch %s to %d, %s", result(w, "int", test), head, exit);
    start_block(w, exit);
    if (!rises || below(w, 2))
        WRITE(w, "%s = move 0:int", counter);
    w->loop_depth--;
}

static void call_statement(Writer *w)
{
    const char *dest = variable(w, "int"), *type = "fn(*int, *$S, int) int";
    if (w->function && below(w, 4))
        WRITE(w, "%s = call @helper%d:*%s, %%p, %s, %s as %s", dest, below(w, w->function), type,
              any_struct(w), PICK(w, "%n", "2:int"), type);
    else
        WRITE(w, "%s = call @outside:*fn(int) int, %%int0 as fn(int) int", dest);
}

static void statement(Writer *w)
{
    const char *type = TYPES[below(w, below(w, 2) ? PROMOTED_TYPES : TYPE_COUNT)];
    int choice = below(w, w->depth > DEEPEST_STATEMENT ? 11 : 18);
    if (choice < 7) {
        const char *value = expression(w, type, below(w, 4));
        WRITE(w, "%s = move %s", variable(w, type), value);
    } else if (choice < 9) {
        array_statement(w);
    } else if (choice < 11) {
        struct_statement(w);
    } else if (choice == 11) {
        call_statement(w);
    } else if (choice == 12) {
        choice_statement(w, truth(w, 1), "%int1");
        choice_statement(w, "%int1", NULL);
    } else if (choice < 15 || w->loop_depth == DEEPEST_LOOP) {
        choice_statement(w, below(w, 2) ? truth(w, 1) : expression(w, type, 2), NULL);
    } else {
        loop_statement(w);
    }
}

static void statements(Writer *w, int most)
{
    w->depth++;
    for (int count = 1 + below(w, most); count > 0; count--)
        statement(w);
    w->depth--;
}

/* Functions */

static void write_heading(Writer *w)
{
    bool is_helper = w->function < HELPERS;
    WRITE(w, "symbol @u%d local : $S size 16 align 8", w->function);
    WRITE(w, "symbol @v%d local : $S size 16 align 8", w->function);
    WRITE(w, "function @%s {", is_helper ? FORMAT(w, "helper%d", w->function) : "f");
    WRITE(w, "parameter variable %%p : *int%s", is_helper ? "" : "\nparameter variable %q : *int");
    WRITE(w, "parameter variable %%s : *$S%s", is_helper ? "" : "\nparameter variable %t : *$S");
    WRITE(w, "parameter variable %%n : int\nvariable %%i0 : int\nvariable %%i1 : int");
    for (int i = 0; i < 2 * TYPE_COUNT; i++)
        WRITE(w, "variable %%%s%d : %s", TYPES[i / 2], i % 2, TYPES[i / 2]);
}

static void write_function(Writer *w)
{
    w->temporaries = w->blocks = 0;
    write_heading(w);
    WRITE(w, "block 0\n%%i0 = move 0:int\n%%i1 = move 0:int");
    WRITE(w, "memzero @u%d:*$S, 16:ulong", w->function);
    WRITE(w, "store @v%d:*$S, %s", w->function, result(w, "$S", "load %s"));
    for (int i = 0; i < 2 * TYPE_COUNT; i++)
        WRITE(w, "%%%s%d = convert %s", TYPES[i / 2], i % 2,
              below(w, 5) ? RESULT(w, "long", "load %%p [%d:int of int]", i) : number(w, "long"));
    statements(w, w->function < HELPERS ? 2 : 8);
    const char *hash = "0:uint";
    for (int i = 0; i < 2 * TYPE_COUNT; i++) {
        const char *value = RESULT(w, "ulong", "convert %%%s%d", TYPES[i / 2], i % 2);
        value =
            RESULT(w, "ulong", "add %s, %s", value, RESULT(w, "ulong", "shr %s, 32:int", value));
        value = RESULT(w, "uint", "convert %s", value);
        hash = RESULT(w, "uint", "add %s, %s", value, RESULT(w, "uint", "mul %s, 31:uint", hash));
    }
    WRITE(w, "return %s\n}", RESULT(w, "int", "convert %s", hash));
}

Function *random_arithmetic_function(Arena *arena, int seed)
{
    Writer w = {.arena = arena,
                .text = g_string_append(arena_string(arena), PRELUDE),
                .random = {(uint64_t)seed << 32},
                .wraps = seed % 3 == 0};
    for (; w.function <= HELPERS; w.function++)
        write_function(&w);
    Function *function = parse_function(arena, g_string_append(w.text, "end\n")->str);
    function->module->signed_overflow_wraps = w.wraps;
    return function;
}
