/* What the passes do and leave undone, on small examples. */
#include "rtl/check/check.h"
#include "rtl/loops.h"
#include "rtl/opt/passes.h"
#include "tests/unit/support/rtl_text.h"

#include <string.h>

static const char PRELUDE[] =
    "rtl 1\n"
    "record $U union tag \"U\" complete size 4\n"
    "members $U {\n .one : int\n .other : int\n}\n"
    "record $S tag \"S\" complete size 16\n"
    "members $S {\n .a : int\n .b : int bit_offset 32\n .u : $U bit_offset 64\n"
    " .bits : int bit_offset 96 bit_field width 3\n}\n"
    "alias $T : int name \"T\" varies\n"
    "alias $nameless : int identity \"1\" varies\n"
    "symbol @g static : [8]int\nsymbol @h static : [8]int\n"
    "symbol @twin static : [8]int may_share_memory\n"
    "symbol @local local : [8]int\n"
    "symbol @use function : old_fn() void name \"use\"\n"
    "symbol @setjmp function : old_fn() void returns_twice\n"
    "symbol @f function : old_fn() int name \"f\"\n"
    "function @f {\n"
    "parameter variable %p : *int name \"p\"\nparameter variable %q : *int name \"q\"\n"
    "parameter variable %s : *$S name \"s\"\nparameter variable %n : int name \"n\"\n"
    "parameter variable %j : int name \"j\"\nparameter variable %odd : $nameless name \"odd\"\n"
    "variable %i : int name \"i\"\nvariable %x : int name \"x\"\n"
    "variable %pin : int name \"pin\" pinned\n"
    "block 0\n";

#define USE(values) "call @use:*old_fn() void, " values " as old_fn() void\n"
/* Reads a place before and after something else. */
#define REREAD(place, between)                                                                     \
    "%1:int = load " place "\n" between "\n%2:int = load " place "\n" USE("%1, %2") "return"
#define TWICE(type, operation, between)                                                            \
    "%1:" type " = " operation "\n" between "\n%2:" type " = " operation "\n" USE("%1, %2") "retu" \
                                                                                            "rn"
/* for (; i < BOUND; i++) BODY */
#define LOOP_TO(bound, body)                                                                       \
    "jump to 1\nblock 1\n%c:int = lt %i, " bound "\nbranch %c to 2, 4\nblock 2" body               \
    "\njump to 3\nblock 3\n%i = add %i, 1:int\njump to 1\nblock 4\nreturn %x"
#define LOOP(body) LOOP_TO("%n", body)
#define INVARIANT_PRODUCT "\n%1:int = mul %n, %j\nstore %p [%i of int], %1"

typedef struct {
    const char *name;
    Consumer consumer;
    const char *flag; /* or NULL */
    Op op;
    int left; /* how many of that operation remain: in loops, if there is one */
    const char *body;
} Example;

static const Example EXAMPLES[] = {
    {"alias/other-pointer", FOR_BACKEND, NULL, OP_LOAD, 2, REREAD("%p", "store %q, %n")},
    {"alias/other-object", FOR_BACKEND, NULL, OP_LOAD, 1, REREAD("%p in @g", "store %q in @h, %n")},
    {"alias/switched-off", FOR_BACKEND, "no-cse3-alias-analysis", OP_LOAD, 2,
     REREAD("%p in @g", "store %q in @h, %n")},
    {"alias/shared-object", FOR_BACKEND, NULL, OP_LOAD, 2,
     REREAD("@g:*int", "store @twin:*int, %n")},
    {"alias/other-member", FOR_BACKEND, NULL, OP_LOAD, 1, REREAD("%s .a", "store %s .b, %n")},
    {"alias/union", FOR_BACKEND, NULL, OP_LOAD, 2, REREAD("%s .u .one", "store %s .u .other, %n")},
    {"alias/other-index", FOR_BACKEND, NULL, OP_LOAD, 1,
     REREAD("%p [0:int of int]", "store %p [1:int of int], %n")},
    {"alias/index-respelled", FOR_BACKEND, "no-cse3-store-forwarding", OP_LOAD, 2,
     REREAD("%p [1 \"1\":int of int]", "store %p [1 \"0x1\":long of int], %n")},
    {"alias/spelled-index", FOR_BACKEND, NULL, OP_LOAD, 2,
     REREAD("%p [0:int of int]", "store %p [spelled 1 \"N\":int of int], %n")},
    {"alias/row-overrun", FOR_BACKEND, NULL, OP_LOAD, 2,
     REREAD("%p [0:int of [5]int] [5:int of int]",
            "store %p [1:int of [5]int] [0:int of int], %n")},
    {"alias/same-column", FOR_BACKEND, NULL, OP_LOAD, 1,
     REREAD("%p [0:int of [5]int] [%j of int]", "store %p [1:int of [5]int] [%j of int], %n")},
    {"alias/wider-than-step", FOR_BACKEND, NULL, OP_LOAD, 2,
     REREAD("%p [0:int of char]", "store %p [1:int of char], %n")},
    {"alias/index-and-offset", FOR_BACKEND, NULL, OP_LOAD, 2,
     REREAD("%p [0:int of int] offset 4", "store %p [1:int of int], %n")},
    {"alias/index-and-addend", FOR_BACKEND, NULL, OP_LOAD, 2,
     REREAD("@g +4:*int [0:int of int]", "store @g:*int [1:int of int], %n")},
    {"alias/offsets-apart", FOR_BACKEND, NULL, OP_LOAD, 1,
     REREAD("%p [%j of [4]char]", "store %p [%j of [4]char] offset 4, %n")},
    {"alias/offsets-overlap", FOR_BACKEND, NULL, OP_LOAD, 2,
     REREAD("%p offset 1", "store %p offset 4, %n")},

    {"store/forwarded", FOR_BACKEND, NULL, OP_LOAD, 1, REREAD("%p", "store %p, %n")},
    {"store/switched-off", FOR_BACKEND, "no-cse3-store-forwarding", OP_LOAD, 2,
     REREAD("%p", "store %p, %n")},
    {"store/other-type", FOR_BACKEND, NULL, OP_LOAD, 2, REREAD("%p", "store %p, %odd")},
    {"store/bit-field", FOR_BACKEND, NULL, OP_LOAD, 2, REREAD("%s .bits", "store %s .bits, %n")},
    {"store/volatile", FOR_BACKEND, NULL, OP_LOAD, 2, REREAD("%p", "store volatile %p, %n")},
    {"load/volatile", FOR_BACKEND, NULL, OP_LOAD, 2, REREAD("volatile %p", "")},
    {"load/struct", FOR_BACKEND, NULL, OP_LOAD, 2, TWICE("$S", "load %s", "")},

    {"call/forgets-memory", FOR_BACKEND, NULL, OP_LOAD, 2, REREAD("%p", USE("%n"))},
    {"call/keeps-registers", FOR_ANY, NULL, OP_MUL, 1, TWICE("int", "mul %n, %j", USE("%n"))},
    {"call/forgets-all", FOR_ANY, "no-cse3-across-calls", OP_MUL, 2,
     TWICE("int", "mul %n, %j", USE("%n"))},
    {"call/returns-twice", FOR_ANY, NULL, OP_MUL, 2,
     TWICE("int", "mul %n, %j", USE("@setjmp:*int"))},

    {"chain", FOR_ANY, NULL, OP_ADD, 1,
     "%1:int = mul %n, %j\n%2:int = add %1, %i\n%3:int = mul %j, %n\n%4:int = add %3, %i\n" USE(
         "%2, %4") "return"},
    {"chain/no-glb", FOR_ANY, "no-cse3-glb", OP_ADD, 2,
     "%1:int = mul %n, %j\n%2:int = add %1, %i\n%3:int = mul %n, %j\n%4:int = add %3, %i\n" USE(
         "%2, %4") "return"},
    {"trivial", FOR_BACKEND, NULL, OP_LT, 2, TWICE("int", "lt %n, %j", "")},
    {"trivial/on-request", FOR_BACKEND, "cse3-trivial-ops", OP_LT, 1,
     TWICE("int", "lt %n, %j", "")},

    {"policy/lone-member", FOR_ANY, NULL, OP_LOAD, 2, REREAD("%s .a", "")},
    {"policy/element", FOR_ANY, NULL, OP_LOAD, 1, REREAD("%p [%j of int]", "")},
    {"policy/conversion", FOR_ANY, NULL, OP_CONVERT, 2, TWICE("double", "convert %n", "")},
    {"policy/constant", FOR_ANY, NULL, OP_MUL, 2, TWICE("int", "mul 2:int, 3:int", "")},
    {"policy/nameless", FOR_ANY, NULL, OP_MUL, 2, TWICE("$nameless", "mul %odd, %odd", "")},
    {"policy/other-alias", FOR_BACKEND, NULL, OP_MUL, 2,
     "%1:int = mul %n, %j\n%2:$T = mul %n, %j\n" USE("%1, %2") "return"},
    {"policy/pinned", FOR_ANY, NULL, OP_MUL, 2,
     "%pin = mul %n, %j\n%2:int = mul %n, %j\n" USE("%pin, %2") "return"},
    {"policy/variable-stays", FOR_ANY, NULL, OP_MOVE, 1, "%x = move %n\nreturn %x"},
    {"policy/variable-goes", FOR_BACKEND, NULL, OP_MOVE, 0, "%x = move %n\nreturn %x"},

    {"text/sets-variable", FOR_ANY, NULL, OP_MUL, 2,
     TWICE("int", "mul %n, %j", "text_effect \"INC(n)\" %n\n%n = text_keep \"\"")},
    {"text/declares-local", FOR_ANY, NULL, OP_ADDRESS, 2,
     TWICE("*int", "address @local:*int [%j of int]", "text_keep \"int local[8];\"")},
    {"text/measures-array", FOR_BACKEND, NULL, OP_ADDRESS, 2,
     TWICE("*[node 1]int", "address %p [%j of [node 1]int]", "text_keep \"typedef\" %n")},
    {"text/elsewhere", FOR_ANY, NULL, OP_MUL, 2,
     "%1:int = text \"F(n)\" %n at 1:1\n%2:int = mul %1, %j\n"
     "%3:int = text \"F(n)\" %n at 2:1\n%4:int = mul %3, %j\n" USE("%2, %4") "return"},
    {"text/hoisted", FOR_ANY, NULL, OP_TEXT, 0,
     LOOP("\n%1:int = text \"F(n)\" %n at 1:1\n%2:int = mul %1, %j\nstore %p [%i of int], %2")},

    {"loop/invariant", FOR_ANY, NULL, OP_MUL, 0, LOOP(INVARIANT_PRODUCT)},
    {"loop/no-unroll", FOR_ANY, "no-unroll", OP_MUL, 1, LOOP(INVARIANT_PRODUCT)},
    {"loop/too-large", FOR_ANY, "unroll-threshold=6", OP_MUL, 1, LOOP(INVARIANT_PRODUCT)},
    {"loop/unique", FOR_ANY, NULL, OP_MUL, 1, LOOP(" unique" INVARIANT_PRODUCT)},
    {"loop/for-optimizing", FOR_OPTIMIZING, NULL, OP_MUL, 1, LOOP(INVARIANT_PRODUCT)},
    {"loop/vectorizable", FOR_ANY, NULL, OP_MUL, 1, LOOP_TO("64:int", INVARIANT_PRODUCT)},
    {"loop/for-simple", FOR_SIMPLE, NULL, OP_MUL, 0, LOOP_TO("64:int", INVARIANT_PRODUCT)},
    {"loop/lone-member", FOR_ANY, NULL, OP_LOAD, 0, LOOP("\n%1:int = load %s .a\n%x = add %x, %1")},
    {"loop/nameless", FOR_ANY, NULL, OP_MUL, 0,
     LOOP("\n%1:$nameless = mul %odd, %odd\n%2:int = convert implicit %1\nstore %p [%i of int], "
          "%2")},
    {"loop/rotated", FOR_ANY, NULL, OP_JUMP, 2, LOOP("")},

    {"dce/unused", FOR_ANY, NULL, OP_LOAD, 0, "%1:int = load %p\n%x = move %1\nreturn"},
    {"dce/volatile", FOR_ANY, NULL, OP_LOAD, 1, "%1:int = load volatile %p\nreturn"},
    {"dce/stays", FOR_ANY, NULL, OP_TEXT_KEEP, 1, "%x = text_keep \"\"\nreturn"},
    {"dce/feeds-itself", FOR_ANY, NULL, OP_MUL, 0, LOOP("\n%j = mul %j, %j")},
    {"dce/unreachable", FOR_ANY, NULL, OP_MUL, 1, "return\nblock 1\n%1:int = mul %n, %n\nreturn"},
    {"dce/switched-off", FOR_ANY, "no-dce", OP_LOAD, 1, "%1:int = load %p\nreturn"},
};

static Function *function_of(Arena *arena, const char *body)
{
    return parse_function(arena, arena_printf(arena, "%s%s\n}\nend", PRELUDE, body));
}

static const Function *optimize(const Function *function, Consumer consumer, const char *flag,
                                PassGains *gains)
{
    PassOptions options = pass_options_for_level(1);
    options.consumer = consumer;
    g_assert_true(!flag || pass_options_apply(&options, flag));
    return passes_run(function, &options, &(PassObserver){.checked = refuse_rejection}, gains);
}

static int count_in_innermost_loops(const Function *function, Op op)
{
    const LoopNest *nest = loop_nest_new(function->arena, function);
    int count = 0;
    for (int b = 0; b < function->blocks.count; b++)
        if (!nest->loops.count || (nest->of_block[b] && nest->of_block[b]->is_innermost))
            VEC_EACH (const Instr, instr, function->blocks.at[b].instrs)
                count += instr->op == op;
    return count;
}

static void test_example(const void *data)
{
    const Example *example = data;
    Arena *arena = arena_new();
    const Function *result =
        optimize(function_of(arena, example->body), example->consumer, example->flag, NULL);
    if (count_in_innermost_loops(result, example->op) != example->left)
        g_error("expected %d of %s in\n%s", example->left, OPS[example->op].name,
                function_text(arena, result));
    arena_free(arena);
}

/* The successors of each block, as in "1 2,4 3 1 -". */
static const char *shape_of(const Function *function)
{
    GString *shape = arena_string(function->arena);
    VEC_EACH (const Block, block, function->blocks) {
        g_string_append(shape, shape->len ? " " : "");
        g_string_append(shape, block->successors.count ? "" : "-");
        for (int i = 0; i < block->successors.count; i++)
            g_string_append_printf(shape, i ? ",%d" : "%d", block->successors.at[i]);
    }
    return shape->str;
}

static void assert_shape(const char *body, const char *flag, const char *expected)
{
    Arena *arena = arena_new();
    g_assert_cmpstr(shape_of(optimize(function_of(arena, body), FOR_SIMPLE, flag, NULL)), ==,
                    expected);
    arena_free(arena);
}

static void test_unrolled_shapes(void)
{
    assert_shape(LOOP(INVARIANT_PRODUCT), "no-rotate", "1 2,7 3 4 5,7 6 4 -");
    assert_shape(LOOP(INVARIANT_PRODUCT), NULL, "1 2,8 3 4 5,8 6 7 5,8 -");
    /* A loop that gains nothing, or gains as much without, is not left unrolled. */
    assert_shape(LOOP(""), "no-rotate", "1 2,4 3 1 -");
    assert_shape("%9:int = mul %n, %j\n" LOOP(INVARIANT_PRODUCT), "no-rotate", "1 2,4 3 1 -");
    assert_shape(LOOP(""), "no-unroll-rollback", "1 2,8 3 4 5,8 6 7 5,8 -");
    /* The path of a `break` is copied with the loop. */
    assert_shape("jump to 1\nblock 1" INVARIANT_PRODUCT "\nbranch %x to 2, 3\nblock 2\njump to 4\n"
                 "block 3\njump to 1\nblock 4\nreturn",
                 NULL, "1 2,3 7 4 5,6 7 4 -");
    assert_shape("jump to 1\nblock 1\nbranch 0:int to 1, 2\nblock 2\nreturn", "no-unroll-rollback",
                 "1 1,2 -");
    assert_shape("switch %n to 1\nblock 1\nbranch %n to 1, 2\nblock 2\nreturn",
                 "no-unroll-rollback", "1 1,2 -");
    assert_shape(
        "branch %n to 1, 2\nblock 1\njump to 2\nblock 2\nbranch %j to 1, 3\nblock 3\nreturn",
        "no-unroll-rollback", "1,2 2 1,3 -");
}

static void test_rotated_shapes(void)
{
    assert_shape(LOOP(""), NULL, "1 2,5 3 4 2,5 -");
    assert_shape("jump to 1\nblock 1\nbranch %i to 2, 5\nblock 2\nbranch %j to 3, 5\n"
                 "block 3\njump to 4\nblock 4\n%i = neg %i\njump to 1\nblock 5\nreturn",
                 NULL, "1 2,7 3,7 4 5 6,7 3,7 -");
    /* `continue` joins the latch. */
    assert_shape("jump to 1\nblock 1\nbranch %i to 2, 5\nblock 2\nbranch %j to 3, 4\n"
                 "block 3\njump to 4\nblock 4\n%i = neg %i\njump to 1\nblock 5\nreturn",
                 NULL, "1 2,6 3,4 4 5 2,6 -");
    assert_shape("jump to 1\nblock 1\nbranch 1:int to 2, 3\nblock 2\n%i = neg %i\njump to 1\n"
                 "block 3\nreturn",
                 NULL, "1 2,3 1 -");
}

static void test_rotation_hoists_condition(void)
{
    Arena *arena = arena_new();
    PassGains gains = {0};
    const Function *result =
        optimize(function_of(arena, "jump to 1\nblock 1\n%1:int = load %s .a\n%2:int = lt %i, %1\n"
                                    "branch %2 to 2, 3\nblock 2\n%i = add %i, 1:int\njump to 1\n"
                                    "block 3\nreturn %i"),
                 FOR_ANY, NULL, &gains);
    g_assert_cmpint(count_in_innermost_loops(result, OP_LOAD), ==, 0);
    g_assert_cmpint(gains.loops_unrolled, ==, 0);
    g_assert_cmpint(gains.loops_rotated, ==, 1);
    g_assert_cmpint(gains.hoisted, ==, 1);
    arena_free(arena);
}

/* Each variable is needed only for the one before it, in the next iteration. */
static void test_long_chain_of_need(void)
{
    enum { LINKS = 100 };
    Arena *arena = arena_new();
    GString *body = arena_string(arena);
    for (int i = 0; i <= LINKS; i++)
        g_string_append_printf(body, "%%%d:int = load volatile %%p\n", i);
    g_string_append(body, "jump to 1\nblock 1\n%x = mul %n, %n\n");
    for (int i = 0; i < LINKS; i++)
        g_string_append_printf(body, "%%%d = neg %%%d\n", i, i + 1);
    g_string_append(body, "branch %n to 1, 2\nblock 2\nreturn %0");
    const Function *result = optimize(function_of(arena, body->str), FOR_ANY, "no-cse3", NULL);
    g_assert_cmpint(count_in_innermost_loops(result, OP_NEG), ==, LINKS);
    g_assert_cmpint(count_in_innermost_loops(result, OP_MUL), ==, 0);
    arena_free(arena);
}

static void count_rejection(void *context, G_GNUC_UNUSED const char *pass,
                            G_GNUC_UNUSED const Function *function, const char *rejection)
{
    *(int *)context += rejection != NULL;
}

/* An ill-typed instruction makes the verifier refuse whatever a pass proposes. */
static void test_rejection_keeps_code(void)
{
    Arena *arena = arena_new();
    Function *function = function_of(arena, LOOP(INVARIANT_PRODUCT));
    instr_set_arg(function, &function->blocks.at[2].instrs.at[0], 0, function->params.at[0]);
    PassOptions options = pass_options_for_level(1);
    PassGains gains = {0};
    int rejections = 0;
    PassObserver observer = {.context = &rejections, .checked = count_rejection};
    g_assert_true(passes_run(function, &options, &observer, &gains) == function);
    g_assert_cmpint(rejections, ==, 2);
    g_assert_cmpint(gains.loops_unrolled + gains.loops_rotated, ==, 0);
    arena_free(arena);
}

/* Changes that keep the behaviour, but that could not be printed as C. */
static void test_printer_rules(void)
{
    Arena *arena = arena_new();
    const Function *before = function_of(
        arena,
        "%pin = move %n\n%x = move %n\ntext_keep \"(void)x\" %x\nreturn %x\nblock 1 unique\ntrap");
    const Instr *moves = before->blocks.at[0].instrs.at;
    Invariants invariants = {.sets = intsets_new(arena),
                             .catalog = {arena_copy(arena, moves, 2 * sizeof *moves), 2, 2},
                             .reached = (bool[]){true, false},
                             .at_entry = (IntSet[]){INTSET_EMPTY, INTSET_EMPTY}};
    Function *after = function_copy(arena, before);
    Instr *instrs = after->blocks.at[0].instrs.at;
    instr_set_arg(after, &instrs[3], 0, moves[0].args[0]);
    g_assert_cmpstr(check_cse3(arena, before, after, &invariants), ==, NULL);
    instr_set_arg(after, &instrs[3], 0, moves[0].dest);
    g_assert_nonnull(strstr(check_cse3(arena, before, after, &invariants), "pinned"));
    instr_set_arg(after, &instrs[2], 0, moves[0].args[0]);
    g_assert_nonnull(strstr(check_cse3(arena, before, after, &invariants), "text was changed"));

    after = function_copy(arena, before);
    VEC_PUSH(arena, after->blocks, before->blocks.at[1]);
    g_assert_cmpstr(check_duplication(arena, before, after, (int[]){0, 1, 1}), ==,
                    "block 1 of the input has 2 copies");
    arena_free(arena);
}

static void test_switches(void)
{
    PassOptions options = pass_options_for_level(2);
    g_assert_true(pass_options_apply(&options, "no-loop-nests") && !options.loop_nests);
    g_assert_true(pass_options_apply(&options, "unroll-threshold=7"));
    g_assert_cmpint(options.unroll_threshold, ==, 7);
    const char *const wrong[] = {"",
                                 "no-",
                                 "unroll=1",
                                 "unroll-threshold",
                                 "cse",
                                 "no-no-dce",
                                 "unroll-threshold=-1",
                                 "unroll-threshold=",
                                 "cse3-",
                                 "no-unroll-threshold=1"};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++)
        g_assert_false(pass_options_apply(&options, wrong[i]));
    g_assert_true(pass_exists("cse3") && !pass_exists("cse3-glb"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(EXAMPLES); i++) {
        char *path = g_strconcat("/passes/", EXAMPLES[i].name, NULL);
        g_test_add_data_func(path, &EXAMPLES[i], test_example);
        g_free(path);
    }
    g_test_add_func("/passes/unrolled-shapes", test_unrolled_shapes);
    g_test_add_func("/passes/rotated-shapes", test_rotated_shapes);
    g_test_add_func("/passes/rotation-hoists-condition", test_rotation_hoists_condition);
    g_test_add_func("/passes/long-chain-of-need", test_long_chain_of_need);
    g_test_add_func("/passes/rejection-keeps-code", test_rejection_keeps_code);
    g_test_add_func("/passes/printer-rules", test_printer_rules);
    g_test_add_func("/passes/switches", test_switches);
    return g_test_run();
}
