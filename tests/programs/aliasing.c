/* Accesses that look apart and are not, beside ones that are: each alias rule at its edge. */
#include "expect.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct pair {
    int first, second;
};

static int *remembered;
int total, limit = 5;

void remember(int *p) { remembered = p; }
void poke(void) { ++*remembered; }
static int square(int x) { return x * x; }
static void set(int *p, int x) { *p = x; }
static void set_through(int **p) { **p += 1; }
static void count(void) { total++; }
static int read_total(void) { return total; }
static int *pass_on(int *p) { return p; }
static void keep(int *p, int **place) { *place = p; }

int local_given_away(int n)
{
    int kept[2], given[2], sum = 0;
    kept[0] = given[0] = n;
    remember(given);
    for (int i = 0; i < n; i++) {
        sum += kept[0] * 3 + given[0] * 5;
        poke();
    }
    return sum;
}

int local_by_other_names(int n, int *outer)
{
    int a[1] = {0}, b[1] = {0}, c[1] = {0}, d[1] = {0}, e[1] = {0}, sum = 0, *kept;
    int *chosen = n > 2 ? a : outer, *returned = pass_on(b), *counted = (int *)(size_t)c;
    int *listed[] = {d};
    keep(e, &kept);
    for (int i = 0; i < n; i++) {
        sum += a[0] * 2 + b[0] * 3 + c[0] * 5 + d[0] * 7 + e[0] * 11;
        ++*chosen, ++*returned, ++*counted, ++*listed[0], ++*kept;
    }
    return sum;
}

int restrict_and_its_copies(int n, int *restrict p, int *other, int **slot)
{
    int *copy = n > 2 ? p : other;
    *slot = p;
    for (int i = 0; i < n; i++) {
        *p += 1;
        *copy += 10;
        **slot += 100;
    }
    return *p;
}

int callees(int n, int *p)
{
    int local[1] = {0}, sum = 0, *q = p;
    for (int i = 0; i < n; i++) {
        sum += limit * 3 + square(i) + *p * 2 + local[0] * 7 + total * 5;
        set(local, i);
        set_through(&q);
        count();
    }
    for (int i = 0; i < n; i++) {
        total += i;
        sum += read_total();
    }
    return sum;
}

int library(int n, int *error, char *text, double x)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        *error = 0;
        x += log(-1.0 - i) > 0;
        sum += (*error == EDOM) * 100 + text[1] * 2;
        memset(text, i, 2);
    }
    return sum + (int)x;
}

int members(int n, struct pair *a, struct pair *b, int *any, char *bytes)
{
    for (int i = 0; i < n; i++)
        a->first += b->second + b->first;
    for (int i = 0; i < n; i++)
        a->second += *any;
    for (int i = 0; i < n; i++)
        a->first += bytes[0] != 0;
    return a->first * 1000 + a->second;
}

/* Allocated memory takes the type of the last store, which must stay the last. */
void memory_changes_type(int n, float *real, int *whole)
{
    for (int i = 0; i < n; i++) {
        *real = (float)i;
        *whole = 7;
    }
}

void never_stored(int n, const int *values, int *greatest)
{
    for (int i = 0; i < n; i++)
        if (values[i] > 100 + *greatest)
            total = values[i], *greatest = values[i];
}

int ways_out(int n, const float *values)
{
    total = 0;
    for (int i = 0; i < n; i++) {
        if (values[i] < 0)
            break;
        if (values[i] > 1)
            total += 2;
    }
    for (int i = 0; i < n; i++) {
        total++;
        if (values[i] < 0)
            return total;
    }
    return -1;
}

/* These run only where the loop has something to do. */
long guarded(int n, int m, int a, int b, double x)
{
    long sum = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++)
            sum += a * b + a / (b - a) + (int)x + (1 << a);
    return sum;
}

int main(void)
{
    static const int untouchable = 1, small[] = {1, 2, 3};
    static const float values[] = {2, 0, 3, -1, 5};
    int one = 1, other = 0, *slot, *memory = malloc(sizeof *memory);
    char text[2] = {0, 9};
    struct pair pair = {1, 2};

    EXPECT(local_given_away(4), 158);
    EXPECT(local_by_other_names(4, &other), 168);
    EXPECT(restrict_and_its_copies(3, &one, &other, &slot), 334);
    one = 1;
    EXPECT(callees(4, &one), 171);
    EXPECT(library(3, &errno, text, 0), 320);
    EXPECT(members(3, &pair, &pair, &pair.second, (char *)&pair.first), 25016);
    memory_changes_type(3, (float *)memory, memory);
    EXPECT(*memory, 7);
    free(memory);
    never_stored(3, small, (int *)&untouchable);
    EXPECT(ways_out(5, values), 8);
    EXPECT(total, 8);
    EXPECT(guarded(3, 0, 2000000000, 2000000000, 1e300), 0);
    return wrong;
}
