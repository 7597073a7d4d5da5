/* Every conversion between scalar types, at the values where a shortcut would show. */
#include <stdio.h>

static const unsigned long integers[] = {
    0, 1, 127, 128, 255, 256, 32767, 32768, 65535, 0x7fffffff, 0x80000000, 0xffffffff, 0x100000000,
    0x20000020000001, 0x7fffffffffffffff, 0x8000000000000000, 0x8000008000000001,
    0x8000000000000401, 0xffffffffffffff80, 0xffffffffffffffff};
static const double reals[] = {0, 0.75, 127.5, 255, 65535.5, 2147483520.0, 4294967040.0, 0x1p62,
                               0x1p63, 0x1.fffffep63, -0.5, -128, -32768, -0x1p31, -0x1p63};
static unsigned long hash;

static void note(unsigned long value)
{
    hash = (hash ^ value ^ hash >> 31) * 0x100000001b3;
}

static void note_real(double value)
{
    union { double real; unsigned long bits; } both = {value};
    note(both.bits);
}

#define TO_ALL(x)                                                                                  \
    note((_Bool)(x)), note((signed char)(x)), note((unsigned char)(x)), note((short)(x)),          \
        note((unsigned short)(x)), note((int)(x)), note((unsigned)(x)), note((long)(x)),           \
        note_real((float)(x)), note_real((double)(x)), note_real((long double)(x))

/* Each step of a chain counts, though the next one may be wider. */
#define THROUGH(T, x)                                                                              \
    note((signed char)(T)(x)), note((unsigned char)(T)(x)), note((short)(T)(x)),                   \
        note((unsigned short)(T)(x)), note((unsigned)(T)(x)), note((long)(T)(x))

/* From memory, from a register, and from the result of an operation. */
#define FROM(name, T)                                                                              \
    __attribute__((noinline)) static void name(T *place, T value)                                  \
    {                                                                                              \
        TO_ALL(*place), TO_ALL(value), TO_ALL((T)(*place ^ value >> 1)), TO_ALL((unsigned)*place); \
        THROUGH(signed char, value), THROUGH(unsigned char, value), THROUGH(short, value);         \
        THROUGH(unsigned short, value);                                                            \
    }

FROM(from_schar, signed char) FROM(from_uchar, unsigned char)
FROM(from_short, short) FROM(from_ushort, unsigned short)
FROM(from_int, int) FROM(from_uint, unsigned)
FROM(from_long, long) FROM(from_ulong, unsigned long)

#define IF_FITS(T, x, low, high) if ((x) > (low) && (x) < (high)) note((T)(x))
#define FROM_REAL(name, T)                                                                         \
    __attribute__((noinline)) static void name(T x)                                                \
    {                                                                                              \
        IF_FITS(signed char, x, -129, 128);                                                        \
        IF_FITS(unsigned char, x, -1, 256);                                                        \
        IF_FITS(short, x, -32769, 32768);                                                          \
        IF_FITS(unsigned short, x, -1, 65536);                                                     \
        IF_FITS(int, x, -0x1.0000001p31, 0x1p31);                                                  \
        IF_FITS(unsigned, x, -1, 0x1p32);                                                          \
        IF_FITS(long, x, -0x1.0000001p63, 0x1p63);                                                 \
        IF_FITS(unsigned long, x, -1, 0x1p64);                                                     \
        note((_Bool)x), note_real((float)x), note_real((double)x);                                 \
    }

FROM_REAL(from_float, float) FROM_REAL(from_double, double) FROM_REAL(from_long_double, long double)

#define CALL(name, T) name(&(T){(T)integers[i]}, (T)integers[i])

int main(void)
{
    for (unsigned i = 0; i < sizeof integers / sizeof *integers; i++) {
        CALL(from_schar, signed char), CALL(from_uchar, unsigned char);
        CALL(from_short, short), CALL(from_ushort, unsigned short);
        CALL(from_int, int), CALL(from_uint, unsigned);
        CALL(from_long, long), CALL(from_ulong, unsigned long);
        printf("%lx\n", hash);
    }
    for (unsigned i = 0; i < sizeof reals / sizeof *reals; i++) {
        from_float((float)reals[i]), from_double(reals[i]), from_long_double(reals[i]);
        printf("%lx\n", hash);
    }
}
