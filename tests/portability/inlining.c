/* Small functions whose copies must mean what they did: in every build, and under other names.
 * Variant: -DCHECKED
 * Variant: -DWIDE -DROUNDED
 * Variant: -DSATURATING -DNUMBER=double
 * Variant: -DNDEBUG
 */
#include <assert.h>
#include <stdio.h>

#ifndef NUMBER
#define NUMBER int
#endif

#ifdef CHECKED
#define CHECK(x) printf("%s is %d at line %d\n", #x, x, __LINE__)
#else
#define CHECK(x) ((void)0)
#endif

#define LEFT (stream->end - stream->at)

struct stream {
    const unsigned char *at, *end;
};

static int scale = 3;

static NUMBER halved(NUMBER x)
{
    return x / 2;
}

static unsigned char low_byte(long x)
{
    return x;
}

static int checked_sum(int a, int b)
{
    CHECK(a < b);
    return a + b;
}

static int tenth(int x)
{
#ifdef ROUNDED
    x += 5;
#endif
    return x / 10;
}

#ifdef SATURATING
static int plus(int a, int b)
{
    return a + b > 9 ? 9 : a + b;
}
#else
static int plus(int a, int b)
{
    return a + b;
}
#endif

#define BIAS 1
static int biased(int x)
{
    return x + BIAS;
}
#undef BIAS
#define BIAS 100

#ifdef WIDE
#define SHIFT 4
#else
#define SHIFT 1
#endif
static int shifted(int x)
{
    return x << SHIFT;
}
#ifdef WIDE
#undef SHIFT
#define SHIFT 2
#endif

#ifdef WIDE
#define LENGTH long
#else
#define LENGTH
#endif
static LENGTH unsigned all_ones(void)
{
    return -1;
}

static int scaled(int x)
{
    return x * scale;
}

static int line(void)
{
    return __LINE__;
}

static int ticket(void)
{
    static int last;
    return ++last;
}

static int asserted(int x)
{
    assert(x >= 0);
    return x + 1;
}

static int next(struct stream *stream)
{
    if (LEFT <= 0)
        return -1;
    return *stream->at++;
}

static int is_same(int a, int b)
{
    return a == b;
}

static unsigned area(unsigned width, unsigned height)
{
    return width * height;
}

static int is_below(unsigned x, unsigned limit)
{
    return x < limit;
}

static int first(const int *values, int unused)
{
    (void)unused;
    return values ? *values : 0;
}

static void note(int *log, int x)
{
    if (x & 1) {
        if (x > 4)
            return;
        x *= 2;
    }
    *log += x;
}

#ifdef __GNUC__
__attribute__((warn_unused_result))
#endif
int take_ticket(void)
{
    return ticket();
}

static int skip_ticket(void)
{
    return take_ticket();
}

/* Only in another build does it write to memory. */
#ifdef WIDE
#define COUNT() scale++
#else
#define COUNT()
#endif
static int counted(int x)
{
    COUNT();
    return x;
}

int kernel_dropped_result(void)
{
    skip_ticket();
    return counted(0);
}

int kernel_effects(int n)
{
    int i, sum = 0;
    for (i = 0; i < n; i++) {
        sum += scale * n;
        sum += counted(i) * 0 * scale;
    }
    return sum;
}

long kernel_generic(int n, const int *v)
{
    int i = low_byte(258) - 2;
    double sum = halved(n);
    for (; i < low_byte(n + 256); i++)
        sum += halved(v[i]) + halved(3) + low_byte(v[i] * 100L);
    return (long)(sum * 2);
}

int kernel_conditions(int n, const int *v)
{
    int i, sum = 0;
    for (i = 0; i < n; i++)
        sum += checked_sum(v[i], i);
    return sum;
}

int kernel_own_conditional(int n, const int *v)
{
    int i, sum = 0;
    for (i = 0; i < n; i++)
        sum += tenth(v[i] * 7);
    return sum;
}

int kernel_other_definition(int n, const int *v)
{
    int i, sum = 0;
    for (i = 0; i < n; i++)
        sum = plus(sum, v[i]);
    return sum;
}

int kernel_not_inlined(int n, const int *v)
{
    int i, sum = 0, scale = 10;
    for (i = 0; i < n; i++) {
        sum += biased(v[i]) + BIAS;
        sum += shifted(v[i]) + SHIFT;
        sum += scaled(scale);
        sum += line();
        sum += all_ones() % 1000;
        sum += ticket();
        sum += asserted(v[i]);
    }
    return sum + ticket();
}

int kernel_names(struct stream *source, int x)
{
    int c, a = 0, b = 0;
    while ((c = next(source)) >= 0) {
        note(&a, c);
        b += is_same(x, c) + scaled(b);
    }
    return a * 1000 + b;
}

int kernel_no_warnings(int n, int ignored)
{
    int i, count = 0, local = 2;
    for (i = 0; i < n; i++) {
        if (area(i, n))
            count++;
        count += is_same(i, i) + is_below(i, 0) + (is_same(i, n) == 2);
        count <<= plus(i & 1, 0);
        count += first(&local, ignored);
    }
    return count;
}

int main(void)
{
    static const unsigned char bytes[] = {3, 4, 5, 2};
    int v[] = {3, 1, 4, 7};
    struct stream stream;
    stream.at = bytes;
    stream.end = bytes + sizeof bytes;
    printf("%ld\n", kernel_generic(4, v));
    printf("%d\n", kernel_conditions(4, v));
    printf("%d %d\n", kernel_own_conditional(4, v), kernel_other_definition(4, v));
    printf("%d\n", kernel_not_inlined(4, v));
    printf("%d %d\n", kernel_names(&stream, 4), kernel_no_warnings(4, 0));
    printf("%d\n", kernel_dropped_result());
    printf("%d\n", kernel_effects(3));
    return 0;
}
