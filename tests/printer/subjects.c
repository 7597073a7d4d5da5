/* The functions whose printed form unit/printer_mutation_test.c corrupts, and a way to watch one. */
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define SIZE (4 + 4)
#ifndef SCALE
#define SCALE 3
#endif
#ifndef NOTE
#define NOTE(x) note((x) + total)
#endif

struct pair {
    int low, high;
    unsigned char tag : 3;
    short more[2];
};

int memory[80], total, other;
struct pair pairs[SIZE];
volatile int port;
unsigned trace;

int note(int value)
{
    trace = trace * 31 + (unsigned)value;
    other += value & 3;
    return (int)(trace % 7);
}

int subject_nest(int n, int *a, int *b)
{
    int i, j;
    for (i = 0; i < n; i++)
        for (j = 0; j < n; j++)
            a[i] += b[i * n + j] * (b[i] - SCALE) - (j << 1);
    return a[0];
}

int subject_conversions(int n, int *a, int *b)
{
    double mean = 0;
    unsigned char wrapped = 200;
    for (int i = 0; i < n; i++) {
        wrapped += (short)(a[i] * 1000) >> 2;
        mean += (double)a[i] / (n + 1) + (unsigned)b[i] % 5 - (float)wrapped / (n + 1);
        b[i] = (signed char)(wrapped * (i + 1)) / -(n + 1);
    }
    return (int)(mean * 100) + wrapped;
}

int subject_conditions(int n, int *a, int *b)
{
    int last, seen = 0;
    while (n-- > 0) {
        if ((a[n] > 2 && b[n] != 0) || !(a[n] & 1)) {
            last = b[n] ? a[n] / b[n] : MIN(a[n] + total, b[n + 1] * 2);
            seen++;
        } else if (a[n] == b[n]) {
            continue;
        }
        if (seen && note(last) > 5)
            break;
        total += a[n] < 0 || b[n] >= SIZE - 1;
    }
    return seen;
}

int subject_scopes(int n, int *a, int *b)
{
    int sum = 0, step = 1;
    for (int i = 0; i < n; i++) {
        int window[2] = {a[i], step};
        {
            int step = window[0] - window[1], window[2] = {step, b[i]};
            sum += NOTE(window[1] * step) + other;
        }
        NOTE(window[0]);
        sum ^= window[1] * (n + 1);
        step += total & 1;
    }
    return sum;
}

int subject_records(int n, int *a, int *b)
{
    struct pair *pair = pairs;
    int *end = a + n;
    do {
        pair->low -= note(pair->high + *a);
        pair->more[*a & 1] = pair[1].high = *b++;
        pair->tag += pair->low;
        port = pair->tag + (int)(end - a);
        pair++;
    } while (++a < end);
    return port + pairs[1].more[0];
}

int subject_jumps(int n, int *a, int *b)
{
    int state = 0, i = 0;
again:
    for (; i < n; i++) {
        switch (a[i] & 3) {
        case 0:
            state += b[i] * n;
        case 1:
            b[i] = state - b[i] * n;
            break;
        case SCALE:
            a[i] += 3;
            goto again;
        default:
            if (state > 9)
                return -state;
        }
    }
    for (;;)
        if ((state = state / 2 - note(i)) < 4)
            return state;
}

/* A digest of what the function does to memory, with arrays that are apart and that overlap. */
unsigned observe(int (*subject)(int, int *, int *))
{
    unsigned random = 1;
    for (int trial = 0; trial < 12; trial++) {
        for (int i = 0; i < 80; i++) {
            random = random * 1103515245 + 12345;
            memory[i] = (int)(random >> 16) % 17 - 5;
        }
        note(subject(trial % 6, memory + 2, memory + (trial & 1 ? 40 : trial % 5)));
        note(total + other * 64 + port);
        for (int i = 0; i < 80; i++)
            trace = trace * 31 + (unsigned)memory[i];
        for (int i = 0; i < SIZE; i++)
            note(pairs[i].low + pairs[i].high * 3 + pairs[i].tag * 5 + pairs[i].more[0] * 7 +
                 pairs[i].more[1] * 11);
    }
    return trace;
}
