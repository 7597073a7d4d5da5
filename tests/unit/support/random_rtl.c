/*
 * Writes random RTL as text, in the shapes that lowering gives. Expressions and places are drawn
 * from a few seeds for each function, so the same ones come up again and again, with stores, calls
 * and control flow between them. Every index is in bounds.
 */
#include "tests/unit/support/random_rtl.h"

#include "tests/unit/support/rtl_text.h"

#include <stdlib.h>

enum { VARIABLES = 4, SEEDS = 7, GOTO_LABELS = 2, DEEPEST_STATEMENT = 3 };

static const char PRELUDE[] =
    "rtl 1\n"
    "record $U union tag \"U\" complete size 4 align 4\n"
    "members $U {\n .whole : int\n .bytes : [4]uchar\n .half : short\n}\n"
    "record $S tag \"S\" complete size 32 align 4\n"
    "members $S {\n .a : int\n .b : [4]int bit_offset 32\n .u : $U bit_offset 160\n"
    " .low : int bit_offset 192 bit_field width 5\n .high : int bit_offset 197 bit_field width 9\n"
    " .z : int bit_offset 224\n}\n"
    "symbol @g static : [32]int name \"g\" link \"g\" size 128\n"
    "symbol @h static : [32]int name \"h\" link \"h\" size 128\n"
    "symbol @twin static : [32]int name \"twin\" size 128 may_share_memory alias_of \"g\"\n"
    "symbol @records static : [8]$S name \"records\" size 256\n"
    "symbol @local local : [32]int name \"local\" size 128\n"
    "symbol @outside function : fn(int) int name \"outside\"\n"
    "symbol @bump function : fn(*int) void name \"bump\"\n"
    "symbol @f function : fn(*int, *int, *$S, *$S, int) int name \"f\"\n"
    "function @bump {\n parameter variable %p : *int name \"p\"\nblock 0\n"
    " %1:int = load %p\n %2:int = add %1, 1:int\n store %p, %2\n return\n}\n"
    "function @f {\n"
    " parameter variable %p : *int name \"p\"\n parameter variable %q : *int name \"q\"\n"
    " parameter variable %s : *$S name \"s\"\n parameter variable %t : *$S name \"t\"\n"
    " parameter variable %n : int name \"n\"\n variable %r : *int name \"r\"\n"
    " variable %x0 : int name \"x0\"\n variable %x1 : int name \"x1\"\n"
    " variable %x2 : int name \"x2\"\n variable %x3 : int name \"x3\" pinned\n"
    " variable %i0 : int name \"i0\"\n variable %i1 : int name \"i1\"\n"
    " variable %i2 : int name \"i2\"\n variable %i3 : int name \"i3\"\n"
    "block 0\n %r = move %q\n %x0 = move %n\n %x1 = load %p\n %x2 = load %q\n";

typedef struct {
    Arena *arena;
    GString *text; /* with #LABEL for each block number */
    Random random;
    uint64_t expression_seeds[SEEDS], place_seeds[SEEDS];
    VEC(int) block_of_label;
    int temporaries, blocks, statements_left, depth, loop_depth;
    int on_break, on_continue; /* 0 outside loops */
    int goto_labels[GOTO_LABELS];
    bool uses_goto;
} Writer;

typedef struct {
    const char *address, *type;
} Place;

int random_below(Random *random, int bound)
{
    uint64_t x = random->state += UINT64_C(0x9e3779b97f4a7c15);
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return (int)((x ^ x >> 31) % (uint64_t)bound);
}

int seeds_to_try(int sample)
{
    return g_getenv("C2COPT_FULL") ? 40 * sample : sample;
}

#define ONE_OF(random, ...)                                                                        \
    ((const char *[]){__VA_ARGS__}[random_below(random, sizeof((const char *[]){__VA_ARGS__}) /    \
                                                            sizeof(char *))])
#define TEXT(w, ...) arena_printf((w)->arena, __VA_ARGS__)
#define LINE(w, ...) g_string_append_printf((w)->text, "%s\n", TEXT(w, __VA_ARGS__))
#define COMPUTE(w, type, ...) compute(w, type, TEXT(w, __VA_ARGS__))

static const char *compute(Writer *w, const char *type, const char *operation)
{
    const char *name = TEXT(w, "%%%d", ++w->temporaries);
    LINE(w, "%s:%s = %s", name, type, operation);
    return name;
}

/* Expressions */

static const char *leaf(Writer *w, Random *random)
{
    if (!random_below(random, 4))
        return TEXT(w, "%d:int", random_below(random, 5));
    return ONE_OF(random, "%x0", "%x1", "%x2", "%x3", "%n", "%i0", "%i1");
}

/* From 0 to 3. */
static const char *small_index(Writer *w, Random *random)
{
    if (random_below(random, 3))
        return TEXT(w, "%d:%s", random_below(random, 4), ONE_OF(random, "int", "int", "long"));
    return COMPUTE(w, "int", "and %s, 3:int", leaf(w, random));
}

static Place record_place(Writer *w, Random *random)
{
    const char *base = ONE_OF(random, "%s", "%s", "%t", "@records:*$S");
    if (!random_below(random, 3))
        base = TEXT(w, "%s [%s of $S]", base, small_index(w, random));
    switch (random_below(random, 5)) {
    case 0:
        return (Place){TEXT(w, "%s .b [%s of int]", base, small_index(w, random)), "int"};
    case 1:
        return (Place){TEXT(w, "%s .u .bytes [%s of uchar]", base, small_index(w, random)),
                       "uchar"};
    case 2:
        return (Place){TEXT(w, "%s .u .half", base), "short"};
    default:
        return (Place){
            TEXT(w, "%s %s", base, ONE_OF(random, ".a", ".z", ".u .whole", ".low", ".high")),
            "int"};
    }
}

/* Rows of two, so that the second index often runs into the next row. */
static Place matrix_place(Writer *w, Random *random, const char *base)
{
    const char *row = TEXT(w, "%s [%s of [2]int]", base, small_index(w, random));
    if (random_below(random, 2))
        row = COMPUTE(w, "*int", "address decays %s", row);
    return (Place){TEXT(w, "%s [%s of int]", row, small_index(w, random)), "int"};
}

static Place place_from(Writer *w, Random *random, int family)
{
    const char *base = ONE_OF(random, "%p", "%p", "%q", "%r");
    const char *object = ONE_OF(random, "@g", "@h", "@twin", "@local");
    const char *type = ONE_OF(random, "int", "uchar", "short", "long");
    switch (family) {
    case 0:
        return (Place){TEXT(w, "%s [%s of int]", base, small_index(w, random)), "int"};
    case 1:
        return (Place){TEXT(w, "%s:*int [%s of int] in %s", object, small_index(w, random), object),
                       "int"};
    case 2:
        return matrix_place(w, random, base);
    case 3:
        return (Place){TEXT(w, "%s [%s of %s]", base, small_index(w, random),
                            random_below(random, 2) ? type : "short"),
                       type};
    case 4:
        if (random_below(random, 2))
            base = TEXT(w, "%s +%d:*char", object, random_below(random, 6));
        return (Place){TEXT(w, "%s offset %d", base, random_below(random, 10)), type};
    case 5:
        base = ONE_OF(random, "@g:*int", "@g +4:*int");
        return (Place){TEXT(w, "%s [%s of int] offset %d", base, small_index(w, random),
                            4 * random_below(random, 2)),
                       "int"};
    default:
        return record_place(w, random);
    }
}

/* A function keeps to a few families of places, so that near misses are common. */
static Place place(Writer *w, Random *random)
{
    uint64_t seed = w->place_seeds[random_below(random, SEEDS)];
    int family = (int)(w->place_seeds[seed % 2] / 2 % 8);
    return place_from(w, &(Random){seed}, family);
}

static const char *read_place(Writer *w, Place from, const char *flags)
{
    const char *value = COMPUTE(w, from.type, "load %s%s", flags, from.address);
    return from.type[0] == 'i' ? value : COMPUTE(w, "int", "convert %s", value);
}

static void write_place(Writer *w, Place to, const char *value, const char *flags)
{
    if (to.type[0] != 'i')
        value = COMPUTE(w, to.type, "convert %s", value);
    LINE(w, "store %s%s, %s", flags, to.address, value);
}

static const char *expression_from(Writer *w, Random *random, int depth)
{
    int choice = random_below(random, depth ? 10 : 4);
    if (choice < 2)
        return leaf(w, random);
    if (choice < 5)
        return read_place(w, place(w, random), "");
    const char *left = expression_from(w, random, depth - 1);
    const char *right = expression_from(w, random, depth - 1);
    if (choice == 5) {
        const char *bounded = COMPUTE(w, "int", "and %s, 7:int", right);
        return COMPUTE(w, "int", "div %s, %s", left, COMPUTE(w, "int", "add %s, 1:int", bounded));
    }
    if (choice == 6) {
        const char *real = COMPUTE(w, "double", "convert %s", left);
        return COMPUTE(w, "int", "convert %s", COMPUTE(w, "double", "mul %s, 0.75:double", real));
    }
    if (!random_below(&w->random, 4)) {
        const char *first = left;
        left = right;
        right = first;
    }
    return COMPUTE(w, "int", "%s %s, %s", ONE_OF(random, "add", "add", "sub", "mul", "xor", "lt"),
                   left, right);
}

static const char *expression(Writer *w)
{
    return expression_from(w, &(Random){w->expression_seeds[random_below(&w->random, SEEDS)]}, 2);
}

/* Control flow */

static int new_label(Writer *w)
{
    VEC_PUSH(w->arena, w->block_of_label, 0);
    return w->block_of_label.count - 1;
}

static void start_block(Writer *w, int label, const char *attribute)
{
    w->block_of_label.at[label] = ++w->blocks;
    LINE(w, "block %d%s", w->blocks, attribute);
}

static void jump_and_start(Writer *w, int target, int next)
{
    LINE(w, "jump to #%d", target);
    start_block(w, next, "");
}

static void condition(Writer *w, int if_true, int if_false)
{
    int kind = random_below(&w->random, 6);
    if (kind < 2) {
        int second = new_label(w);
        condition(w, kind ? second : if_true, kind ? if_false : second);
        start_block(w, second, "");
    }
    LINE(w, "branch %s to #%d, #%d", COMPUTE(w, "int", "and %s, 1:int", expression(w)), if_true,
         if_false);
}

static void statements(Writer *w);

static void if_statement(Writer *w)
{
    int then = new_label(w), otherwise = new_label(w), join = new_label(w);
    condition(w, then, otherwise);
    start_block(w, then, "");
    statements(w);
    jump_and_start(w, join, otherwise);
    if (random_below(&w->random, 2))
        statements(w);
    jump_and_start(w, join, join);
}

static void loop_test(Writer *w, int counter, int again, int exit)
{
    const char *bound = ONE_OF(&w->random, "%n", "%n", "3:int");
    int second = random_below(&w->random, 4) ? again : new_label(w);
    LINE(w, "branch %s to #%d, #%d", COMPUTE(w, "int", "lt %%i%d, %s", counter, bound), second,
         exit);
    if (second != again) {
        start_block(w, second, "");
        LINE(w, "branch %s to #%d, #%d", expression(w), again, exit);
    }
}

static void loop_statement(Writer *w)
{
    int head = new_label(w), body = new_label(w), latch = new_label(w), exit = new_label(w);
    int outer_break = w->on_break, outer_continue = w->on_continue, counter = w->loop_depth++;
    enum { DO_ONCE, DO_WHILE } kind = random_below(&w->random, 7);
    w->on_break = exit;
    w->on_continue = latch;
    LINE(w, "%%i%d = move 0:int", counter);
    jump_and_start(w, head, head);
    if (kind > DO_WHILE) {
        loop_test(w, counter, body, exit);
        start_block(w, body, "");
    }
    statements(w);
    jump_and_start(w, latch, latch);
    LINE(w, "%%i%d = add %%i%d, 1:int", counter, counter);
    if (kind == DO_ONCE)
        LINE(w, "branch 0:int to #%d, #%d", head, exit);
    else if (kind == DO_WHILE)
        loop_test(w, counter, head, exit);
    else
        LINE(w, "jump to #%d", head);
    start_block(w, exit, "");
    w->on_break = outer_break;
    w->on_continue = outer_continue;
    w->loop_depth--;
}

static void switch_statement(Writer *w)
{
    int first = new_label(w), second = new_label(w), exit = new_label(w);
    LINE(w, "switch %s, 0:int, 0:int, 1:int, 2:int to #%d, #%d, #%d",
         COMPUTE(w, "int", "and %s, 3:int", expression(w)), exit, first, second);
    start_block(w, first, "");
    statements(w);
    jump_and_start(w, random_below(&w->random, 2) ? exit : second, second);
    statements(w);
    jump_and_start(w, exit, exit);
}

static void place_goto_label(Writer *w, int label)
{
    if (w->block_of_label.at[label])
        return;
    LINE(w, "jump to #%d", label);
    start_block(w, label, ONE_OF(&w->random, "", " unique"));
}

static void leave_statement(Writer *w)
{
    int target = random_below(&w->random, 2) ? w->on_break : w->on_continue;
    if (w->uses_goto && random_below(&w->random, 2))
        target = w->goto_labels[random_below(&w->random, GOTO_LABELS)];
    int leave = new_label(w), stay = new_label(w);
    condition(w, leave, stay);
    start_block(w, leave, "");
    if (target)
        LINE(w, "jump to #%d", target);
    else
        LINE(w, "return %s", expression(w));
    start_block(w, new_label(w), "");
    jump_and_start(w, stay, stay);
}

/* Statements */

static void rare_statement(Writer *w, const char *variable)
{
    Random *random = &w->random;
    switch (random_below(random, 8)) {
    case 0:
        LINE(w, "%s = call @outside:*fn(int) int, %s as fn(int) int", variable, expression(w));
        break;
    case 1:
        LINE(w, "call @bump:*fn(*int) void, %s as fn(*int) void", ONE_OF(random, "%p", "%r"));
        break;
    case 2:
        LINE(w, "store %%s, %s", COMPUTE(w, "$S", "load %%t [%s of $S]", small_index(w, random)));
        break;
    case 3:
        read_place(w, place(w, random), "volatile ");
        break;
    case 4: {
        const char *value = expression(w);
        write_place(w, place(w, random), value, "volatile ");
        break;
    }
    case 5:
        LINE(w, "%%r = move %s", ONE_OF(random, "%p", "%q", "@local:*int", "@h:*int"));
        break;
    case 6:
        LINE(w, "%%r = ptr_add %%p, %s", small_index(w, random));
        break;
    default:
        LINE(w, "memzero %%q, 6:ulong");
    }
}

static void simple_statement(Writer *w)
{
    Random *random = &w->random;
    const char *variable = TEXT(w, "%%x%d", random_below(random, VARIABLES));
    int choice = random_below(random, 12);
    if (choice >= 10) {
        rare_statement(w, variable);
        return;
    }
    const char *value = random_below(random, 4) ? expression(w) : leaf(w, random);
    if (choice < 2) {
        LINE(w, "%s = move %s", variable, value);
    } else if (choice < 3) {
        LINE(w, "%s = add %s, %s", variable, leaf(w, random), value);
    } else if (choice < 5) {
        LINE(w, "%s = add %s, %s", variable, variable, value);
    } else {
        Place to = place(w, random);
        if (choice < 8)
            value = COMPUTE(w, "int", "add %s, %s", read_place(w, to, ""), value);
        write_place(w, to, value, "");
    }
}

static void statement(Writer *w)
{
    int choice = random_below(&w->random, 20);
    w->statements_left--;
    if (w->depth > DEEPEST_STATEMENT || choice > 7)
        simple_statement(w);
    else if (choice < 3)
        loop_statement(w);
    else if (choice < 5)
        if_statement(w);
    else if (choice == 5)
        switch_statement(w);
    else if (choice == 6)
        leave_statement(w);
    else if (w->uses_goto)
        place_goto_label(w, w->goto_labels[random_below(&w->random, GOTO_LABELS)]);
}

static void statements(Writer *w)
{
    w->depth++;
    for (int count = 1 + random_below(&w->random, 4); count > 0; count--)
        statement(w);
    w->depth--;
}

static const char *with_block_numbers(const Writer *w)
{
    GString *result = arena_string(w->arena);
    for (char *c = w->text->str; *c;)
        if (*c == '#')
            g_string_append_printf(result, "%d", w->block_of_label.at[strtol(c + 1, &c, 10)]);
        else
            g_string_append_c(result, *c++);
    return result->str;
}

const char *random_rtl_text(Arena *arena, int seed, int statement_count)
{
    Writer w = {.arena = arena,
                .text = g_string_append(arena_string(arena), PRELUDE),
                .random = {(uint64_t)seed << 32},
                .statements_left = statement_count,
                .uses_goto = seed % 4 == 3};
    new_label(&w);
    for (int i = 0; i < GOTO_LABELS; i++)
        w.goto_labels[i] = new_label(&w);
    for (int i = 0; i < SEEDS; i++) {
        w.expression_seeds[i] = random_below(&w.random, INT32_MAX);
        w.place_seeds[i] = random_below(&w.random, INT32_MAX);
    }
    while (w.statements_left > 0)
        statement(&w);
    for (int i = 0; w.uses_goto && i < GOTO_LABELS; i++)
        place_goto_label(&w, w.goto_labels[i]);
    const char *sum = "%x0";
    for (int i = 1; i < VARIABLES; i++)
        sum = COMPUTE(&w, "int", "add %s, %%x%d", COMPUTE(&w, "int", "mul %s, 31:int", sum), i);
    LINE(&w, "return %s\n}\nend", sum);
    return with_block_numbers(&w);
}

Function *random_function(Arena *arena, int seed)
{
    return parse_function(arena, random_rtl_text(arena, seed, 4 + seed % 20));
}
