/* Loop nests at the edges of what can be modelled: types, scopes, names and places in the text. */
#include <limits.h>
#include <stddef.h>
#include <stdint.h>

#include "expect.h"

#define FOR(i, n) for (int i = 0; i < (n); i++)
#define AT(m, r, c) ((m)->cells[(r) * (m)->width + (c)])

enum colour { RED, GREEN, LAST = 20 };
typedef long i0;
typedef struct { int width; unsigned *cells; } grid;
struct body { float at[3], mass; };

static unsigned words[4096], results[64];
static int bound = 24;

static unsigned digest(void)
{
    unsigned sum = 0, i = 0;
    while (i < 4096) {
        sum = sum * 31 + words[i] + results[i % 64];
        words[i] = i * 7 % 13;
        i++;
    }
    return sum;
}

void kernel_macros(grid *m, unsigned *out)
{
    FOR(r, m->width) FOR(c, m->width) out[r] += AT(m, c, r) * 3u;
}

void kernel_names(int n, unsigned *out, const unsigned *j0)
{
    i0 tile0 = 2, out_0 = 5;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            out[i] += j0[j * n + i] * (unsigned)(tile0 + out_0);
}

int kernel_places(int n, int which, unsigned *out, const unsigned *in)
{
    switch (which) {
    case 0:
        for (int i = 0; i < n; i++)
            out[i] = in[i] + 1;
        break;
    default:
        if (which > 1)
            for (int i = 0; i < n; i++) // a comment to the end of the line
                out[i] += in[i + 1];
        else
        again:
            for (int i = 0; i < n; i++)
                out[i] ^= in[i];
    }
    if (which-- == 3)
        goto again;
    return __LINE__;
}

void kernel_bound_in_the_array(int *cells)
{
    for (int i = 0; i < bound; i++)
        for (int j = 0; j < bound; j++)
            cells[0] -= j == 5;
}

void kernel_wraps(unsigned first, unsigned end, unsigned *out)
{
    for (unsigned i = first; i != end; i++)
        out[i - first] += words[i - first + 1];
    for (unsigned char c = 250; c != (unsigned char)end; c++)
        out[c % 8] += c;
}

void kernel_near_the_limit(int first, unsigned *out, const unsigned *in)
{
    for (int i = first; i < INT_MAX; i++)
        out[i - first] += in[i - first] * 3;
}

void kernel_before_the_pointer(ptrdiff_t n, unsigned *out, const unsigned *middle)
{
    for (ptrdiff_t i = 0; i < n; i++)
        for (int16_t k = -5; k <= 5; k++)
            out[i] += middle[i - k];
}

void kernel_enumerated(unsigned *out, unsigned (*rows)[LAST])
{
    for (enum colour c = RED; c < LAST; c++)
        for (register int r = LAST - 1; r >= 0; r--)
            out[c] += rows[r][c] * c;
}

float kernel_bodies(int n, struct body *bodies)
{
    float last = 0;
    for (int i = 0; i < n; i++) {
        struct body *const b = &bodies[i];
        for (int d = 0; d < 3; d++)
            last = b->at[d] += b->mass * (float)d;
    }
    return last;
}

void kernel_cube(int n, int m, unsigned *cube)
{
    for (int k = 1; k < m; k++)
        for (int i = 1; i < n; i++)
            for (int j = 0; j < n; j++)
                cube[(i * n + j) * m + k] += cube[(i * n + j) * m + k - n * m];
}

unsigned kernel_sometimes_set(int n, unsigned *out, const unsigned *in)
{
    unsigned kept = 1;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            if (in[j * n + i] > 10)
                kept = in[j];
            out[i] += kept;
        }
    return 0;
}

int main(void)
{
    static struct body bodies[9];
    unsigned total = digest();
    for (int overlaps = 0; overlaps < 2; overlaps++) {
        unsigned *out = overlaps ? words + 3 : results;
        kernel_macros(&(grid){19, words}, out);
        kernel_names(17, out, words);
        total = total * 3 + digest();
        for (int which = 0; which < 4; which++)
            EXPECT(kernel_places(37, which, out, words), 61);
        kernel_wraps(UINT_MAX - 20, 9, out);
        kernel_near_the_limit(INT_MAX - 30, out, words);
        total = total * 3 + digest();
        kernel_before_the_pointer(41, out, words + 6);
        kernel_enumerated(out, (unsigned(*)[LAST])words);
        kernel_sometimes_set(18, out, words);
        kernel_cube(9, 11, words);
        total = total * 3 + digest();
    }
    printf("%u\n", total);
    kernel_bound_in_the_array(&bound);
    EXPECT(bound, 12);
    for (int i = 0; i < 9; i++)
        bodies[i].mass = (float)i;
    EXPECT(kernel_bodies(9, bodies), 16);
    return wrong;
}
