/* The start of every generated loop program: its macros, its memory and the hash of it. */
#include <stdio.h>
#include <string.h>
#ifndef N
#define N 7
#endif
#ifndef M
#define M 4
#endif
#ifndef STEP
#define STEP 2
#endif
#ifndef SCALE
#define SCALE 3
#endif
#ifndef REAL
#define REAL double
#endif
#ifdef TRACING
#define TRACE(x) (hash = hash * 3 + (unsigned)(x))
#else
#define TRACE(x)
#endif
#define COLUMNS 16
#define POOL 960
#define LARGER(a, b) ((a) > (b) ? (a) : (b))
#define AT(i, j) ((i) * N + (j))
#define EACH(i, n) for (i = 0; i < (n); i++)
enum { FEW = 3, SOME = 9 };
struct item { unsigned key; short weight; unsigned low : 3; signed int mid : 7; REAL value; };
union word { unsigned whole; unsigned short half[2]; unsigned char byte[4]; };
struct shape { int rows, columns; unsigned total; unsigned *data; };
unsigned words[POOL];
int smalls[POOL];
short shorts[POOL];
REAL reals[POOL];
float floats[POOL];
struct item items[POOL];
union word unions[POOL];
struct shape the_shape;
unsigned hash, g_word;
int g_small, g_bound;
REAL g_real;
volatile unsigned g_port;
static unsigned blend(unsigned x, int y)
{
    return x * 33 + y;
}
static unsigned tick(unsigned x)
{
    g_word += x;
    words[20 + x % 8] ^= g_word;
    return g_word & 1;
}
static void bump(unsigned *where, unsigned by)
{
    *where = *where * 5 + by;
}
static void mix(unsigned long long x)
{
    hash = (hash ^ (unsigned)x ^ (unsigned)(x >> 31)) * 16777619u + (hash >> 15);
}
static void mix_real(double x)
{
    unsigned long long bits = 0;
    if (x == x)
        memcpy(&bits, &x, sizeof x);
    mix(bits);
}
static void reset(unsigned state)
{
    for (int i = 0; i < POOL; i++) {
        state = state * 1664525u + 1013904223u;
        words[i] = unions[i].whole = items[i].key = state ^ state >> 13;
        smalls[i] = (int)(state >> 20) % 41 - 20;
        shorts[i] = items[i].weight = (short)(state >> 11);
        items[i].low = state >> 29;
        items[i].mid = smalls[i];
        floats[i] = reals[i] = items[i].value = ((int)(state >> 22) - 500) / 1100.0;
    }
    hash = g_word = g_port = the_shape.total = 1;
    g_small = -5;
    g_real = 0.3;
}
static void set_shape(int rows, int columns, int offset)
{
    the_shape.rows = rows;
    the_shape.columns = g_bound = columns;
    the_shape.data = words + offset;
}
static void report(const char *name)
{
    for (int i = 0; i < POOL; i++) {
        mix(words[i] + 3u * smalls[i] + 5u * shorts[i] + 7u * unions[i].whole);
        mix(items[i].key + 3u * items[i].weight + 5u * items[i].low + 41u * items[i].mid);
        mix_real(reals[i]);
        mix_real(floats[i]);
        mix_real(items[i].value);
    }
    mix(g_word + 3u * g_small + 5u * g_port + 7u * the_shape.total);
    mix_real(g_real);
    printf("%s %08x\n", name, hash);
}
