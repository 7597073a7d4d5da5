/* Appends the Base64 form of some bytes to a buffer, in lines of the length that MIME asks for. */
#include "base64.h"

#define LINE_LENGTH 76

static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static void put(struct text_buffer *out, char c)
{
    if (out->length < out->capacity)
        out->data[out->length++] = c;
}

void kernel_base64(struct text_buffer *out, const unsigned char *in, size_t size)
{
    unsigned column = 0;

    for (size_t at = 0; at < size; at += 3) {
        size_t taken = size - at < 3 ? size - at : 3;
        unsigned long group = 0;
        for (size_t i = 0; i < taken; i++)
            group |= (unsigned long)in[at + i] << (16 - 8 * i);
        for (size_t i = 0; i < 4; i++)
            put(out, i <= taken ? alphabet[group >> (18 - 6 * i) & 63] : '=');
        column += 4;
        if (column == LINE_LENGTH) {
            put(out, '\n');
            column = 0;
        }
    }
}
