/* Static initializers: constant expressions, addresses, and entries that override others. */
#include "expect.h"

#include <stddef.h>
#include <string.h>

struct inner { short pad; int list[3]; };
struct outer { char c; struct inner in; struct { union { int m; long n; }; }; };
static struct outer object;
static int table[8];

static int *const member = &object.in.list[2] - 1;
static int *const unnamed = &object.m;
static const long address = (long)&table[1] + 4;
static const ptrdiff_t distance = &table[7] - (table + 2);
static const size_t by_hand = (size_t) & ((struct outer *)0)->in.list[1];
static const char *const chosen = sizeof(int) > 1 ? "yes" + 1 : "no";
static const int letter = "abc"[1], has_address = !!table, none = 0 && 1 / 0;
static const int seven = 7, from_constant = seven * 2;
static int *literal = (int[]){4, 5, 6} + 1;
static const unsigned __int128 wide = ((unsigned __int128)0x0123456789abcdef << 64) / 3;
static const long double third = 1.0L / 3, huge = 1e4000L, tiny = 0x1.8p-16400L;
static const float rounded = 16777217, narrowed = 0.1;
static const double minus_zero = -0.0, infinite = __builtin_inf(), from_wide = ~0ULL;
static const _Complex double number = (1.0 + 2.0i) * (3.0 - 1.0i) / 2;
static const _Bool truths[] = {0.5, 256, 0};

static struct { int a : 3, : 2, b : 9; unsigned long long c : 40; } bits = {-2, 200, 1ULL << 39};
static struct { int count; short items[]; } flexible = {3, {1, 2, [4] = 5}};
static struct { char tag; char text[]; } flexible_text = {'t', "hello"};
static int after_flexible = -1;

static struct inner replaced = {.list = {1, 2, 3}, .list = {9}};
static union { struct { int a, b; } pair; char c; } switched = {.pair = {-1, -1}, .c = 1};
static union { struct { int a, b; } pair; char c; } kept = {.pair.a = 1, .pair.b = 2};
static union { int *pointer; long number; } unlinked = {.pointer = table, .number = 5};
static union { struct { int a, b; } pair; } ranged[3] = {[0 ... 2].pair.a = 1, [0].pair.b = 2};
static int grid[3][3] = {[1][2] = 5, [0 ... 1] = {1}, [2][0 ... 1] = 7, 8};
#define CORNER(value) {[1][1] = value}
static int from_macro[2][2] = CORNER(6);
static struct { char name[4]; int id; } people[] = {"ann", 1, {"bobo"}, {{'c'}, 3}};
static const unsigned short utf16[] = u"a\U0001F600\xD800" "b";
static const wchar_t wide_text[] = L"\x1234" "5\0z";

static void addresses(void)
{
    EXPECT(member - object.in.list, 1);
    EXPECT(unnamed == &object.m, 1);
    EXPECT((char *)address - (char *)table, 8);
    EXPECT(distance, 5);
    EXPECT(by_hand, offsetof(struct outer, in.list[1]));
    EXPECT(strcmp(chosen, "es"), 0);
    EXPECT(letter + has_address + none + from_constant, 'b' + 15);
    EXPECT(*literal, 5);
}

static void numbers(void)
{
    volatile long double one = 1;
    EXPECT(wide >> 64, 0x0123456789abcdef / 3);
    EXPECT(third == one / 3, 1);
    EXPECT(huge / 1e3999L > 9.99 && tiny * 0x1p16000L * 0x1p401L == 3, 1);
    EXPECT(rounded, 16777216);
    EXPECT(narrowed == 0.1f && 1 / minus_zero == -infinite && from_wide == 0x1p64, 1);
    EXPECT(__real__ number * 10 + __imag__ number * 100, 275);
    EXPECT(truths[0] + truths[1] + truths[2], 2);
    EXPECT(bits.a * 1000 + bits.b + (long long)(bits.c >> 39), -1799);
}

static void lists(void)
{
    EXPECT(flexible.items[1] + flexible.items[3] + flexible.items[4] + after_flexible, 6);
    EXPECT(strlen(flexible_text.text), 5);
    EXPECT(replaced.list[0] + replaced.list[1] + replaced.list[2], 9);
    EXPECT(switched.c + kept.pair.a + kept.pair.b + unlinked.number, 9);
    EXPECT(ranged[0].pair.a + ranged[0].pair.b + ranged[1].pair.b, 3);
    EXPECT(grid[0][0] + grid[1][0] + grid[1][2] * 10, 2);
    EXPECT(grid[2][0] * 100 + grid[2][1] * 10 + grid[2][2], 778);
    EXPECT(from_macro[1][1] - from_macro[1][0], 6);
    EXPECT(sizeof people / sizeof *people + people[1].name[3] + people[2].id, 6 + 'o');
    EXPECT(utf16[1] == 0xD83D && utf16[2] == 0xDE00 && utf16[3] == 0xD800 && utf16[4] == 'b', 1);
    EXPECT(wide_text[0] == 0x1234 && wide_text[1] == '5' && wide_text[3] == 'z', 1);
}

static void automatic(void)
{
    int calls = 1;
    int once[6] = {[1 ... 4] = calls};
    struct inner again = {.list = {1, 2, 3}, .list = {calls}};
    int many[14] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13};
    char text[100] = "short";
    EXPECT(once[0] + once[1] + once[4] + once[5] + calls, 3);
    EXPECT(again.list[0] + again.list[1] + again.list[2], 1);
    EXPECT(many[12] + many[13] + text[4] + text[99], 13 + 't');
}

int main(void)
{
    addresses();
    numbers();
    lists();
    automatic();
    return wrong;
}
