/* The interpreter on programs whose results are worked out here. */
#include "rtl/interpreter.h"
#include "tests/unit/support/rtl_text.h"

#include <string.h>

static const char PRELUDE[] =
    "rtl 1\n"
    "record $S complete size 8\n"
    "members $S {\n.a : int\n.bits : int bit_offset 38 bit_field width 4\n}\n"
    "symbol @table static : [2]int size 8 read_only\ndata @table "
    "\"\\01\\00\\00\\00\\02\\01\\00\\00\"\n"
    "symbol @second static : *int size 8\nrelocation @second 0 8 = @table +4\n"
    "symbol @s local : $S size 8\nsymbol @t local : $S size 8\nsymbol @here label : void\n"
    "symbol @missing function : fn() long\nsymbol @factorial function : fn(long) long\n"
    "symbol @escape function : fn() *$S\nsymbol @pick function : fn(variadic) long\n"
    "symbol @main function : fn() long\n"
    "function @factorial {\nparameter variable %n : long\nblock 0\nbranch %n to 1, 2\nblock 1\n"
    "%1:long = sub %n, 1:long\n%2:long = call @factorial:*void, %1 as fn(long) long\n"
    "%3:long = mul %n, %2\nreturn %3\nblock 2\nreturn 1:long\n}\n"
    "function @escape {\nblock 0\nreturn @s:*$S\n}\n"
    "function @pick {\nblock 0\nva_start @t:*void\n%1:double = va_arg @t:*void\n"
    "%2:long = va_arg @t:*void\nreturn %2\n}\n"
    "function @main {\nvariable %r : long\nblock 0\n";

static Run run_body(Arena *arena, const char *body)
{
    const Function *function =
        parse_function(arena, arena_printf(arena, "%s%s\nreturn %%r\n}\nend", PRELUDE, body));
    return interpret(arena, memory_new(arena, function->module), function, NULL, 0, 10000, NULL);
}

static void test_results(void)
{
    static const struct {
        int64_t result;
        const char *body;
    } cases[] = {
        {3628800, "%r = call @factorial:*void, 10:long as fn(long) long"},
        {258, "%1:*int = load @second:**int\n%2:int = load %1\n%r = convert %2"},
        {258, "%1:int = load @table:*int [2:int of int] offset -4\n%r = convert %1"},
        {-3, "store @s:*$S .bits, 13:int\n%1:int = load @s:*$S .bits\n%r = convert %1"},
        {15L << 38, "store @s:*$S .bits, -1:int\n%r = load @s:*long"},
        {7, "store @s:*long, 7:long\n%1:$S = load @s:*$S\nmemzero @s:*$S, 8:int\n"
            "store @t:*$S, %1\nmemcopy @s:*$S, @t:*$S, 8:int\n%r = load @s:*long"},
        {-2, "%1:*int = ptr_add @table:*int, 2:int\n%r = ptr_diff @table:*int, %1"},
        {9, "%r = call @pick:*void, 1.5:double, 9:long as fn(variadic) long"},
        {5,
         "%1:long = atomic_cas @s:*long, 0:long, 5:long\n%1 = atomic_cas @s:*long, 0:long, 6:long\n"
         "%r = atomic_load @s:*long"},
        {2, "%r = select 0.0:double, 1:long, 2:long"},
        {3, "%1:double = sqrt 9.5:double\n%r = convert %1"},
        {-1, "%r = mul_high -2:long, 3:long"},
        {2, "%1:ulong = mul_high 0xffffffffffffffff:ulong, 3:ulong\n%r = convert %1"},
        {1, "switch -1:int, 0:int, 9:int, -5:int, -1:int to 2, 2, 1\nblock 1\n%r = move 1:long\n"
            "jump_to @here:*void to 2\nblock 2 label @here"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Arena *arena = arena_new();
        Run run = run_body(arena, cases[i].body);
        g_assert_cmpstr(run.fault, ==, NULL);
        g_assert_cmpint(run.status, ==, RUN_RETURNED);
        g_assert_cmpint((int64_t)run.result.bits.low, ==, cases[i].result);
        arena_free(arena);
    }
}

static void test_faults(void)
{
    static const char *const cases[][2] = {
        {"%r = load @table:*long offset 1", "a read outside any object"},
        {"%r = load @table:*long offset -1", "a read outside any object"},
        {"%r = load 0:*long", "a read outside any object"},
        {"store @table:*long, %r", "a write outside any writable object"},
        {"%1:*$S = call @escape:*void as fn() *$S\n%r = load %1", "a read outside any object"},
        {"%1:*void = stack_save\n%2:*long = alloca 8:long, 8:long\nstore %2, %r\n"
         "stack_restore %1\n%r = load %2",
         "a read outside any object"},
        {"%r = div 1:long, %r", "the result is undefined"},
        {"%r = call @missing:*void as fn() long", "the function has no body"},
        {"%r = call @table:*void as fn() long", "there is no function at that address"},
        {"%r = call @main:*void as fn() long", "calls are nested too deep"},
        {"%r = text \"N\"", "it cannot be interpreted"},
        {"trap\nblock 1", "it was reached"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Arena *arena = arena_new();
        Run run = run_body(arena, cases[i][0]);
        g_assert_cmpint(run.status, ==, RUN_FAULTED);
        g_assert_cmpstr(strstr(run.fault, "`: ") + strlen("`: "), ==, cases[i][1]);
        arena_free(arena);
    }
}

static void test_fuel(void)
{
    Arena *arena = arena_new();
    Run run = run_body(arena, "jump to 1\nblock 1\njump to 1\nblock 2");
    g_assert_cmpint(run.status, ==, RUN_OUT_OF_FUEL);
    g_assert_cmpuint(run.executed[OP_JUMP], ==, 10000);
    arena_free(arena);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/interpreter/results", test_results);
    g_test_add_func("/interpreter/faults", test_faults);
    g_test_add_func("/interpreter/fuel", test_fuel);
    return g_test_run();
}
