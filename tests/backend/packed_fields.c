/* Bit-fields that no one access covers, and those of __int128. */
#include <stdio.h>
#include <string.h>

struct __attribute__((packed)) spread {
    unsigned lead : 3;
    long nine_bytes : 64;
    int three_bytes : 18;
    char neighbour;
    unsigned long five_bytes : 39;
    _Bool flag : 1;
};

struct wide {
    unsigned lead : 5;
    __int128 both_halves : 100;
    unsigned __int128 one_half : 23;
};

__attribute__((noinline)) static void fill(struct spread *s, struct wide *w, long x)
{
    s->nine_bytes = x;
    s->three_bytes = (int)x;
    s->five_bytes = (unsigned long)x;
    s->flag = x & 2;
    w->both_halves = (__int128)x * 0x123456789;
    w->one_half = (unsigned long)x;
}

int main(void)
{
    static const long values[] = {0, -1, 0x123456789abcdef, -0x7edcba9876543212};
    for (int i = 0; i < 8; i++) {
        struct spread s;
        struct wide w;
        memset(&s, -(i & 1), sizeof s);
        memset(&w, -(i & 1), sizeof w);
        fill(&s, &w, values[i / 2]);
        __int128 both = w.both_halves;
        printf("%d %lx %d %d %lx %d | %d %lx %lx %lx\n", s.lead, (long)s.nine_bytes, s.three_bytes,
               s.neighbour & 255, (long)s.five_bytes, s.flag, w.lead, (long)(both >> 64),
               (long)both, (long)w.one_half);
    }
}
