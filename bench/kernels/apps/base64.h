/* The interface of base64.c. */
#ifndef BASE64_H
#define BASE64_H

#include <stddef.h>
#include <stdint.h>

struct text_buffer {
    uint32_t length, capacity;
    char data[];
};

void kernel_base64(struct text_buffer *out, const unsigned char *in, size_t size);

#endif
