/* What the workloads of the real programs share: input, made-up data and a hash of the results. */
#ifndef WORKLOAD_H
#define WORKLOAD_H

#include <stdio.h>
#include <stdlib.h>

static unsigned long long result_hash;

static inline void require(int condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "failed: %s\n", what);
        exit(1);
    }
}

/* Cheap, so that little of a workload's time goes here. */
static inline void add_to_hash(const void *data, size_t size)
{
    const unsigned char *bytes = data;
    unsigned long long hash = result_hash;
    for (size_t i = 0; i < size; i++)
        hash = hash * 33 + bytes[i];
    result_hash = hash;
}

static inline void print_hash(const char *label)
{
    printf("%s %016llx\n", label, result_hash);
}

static inline unsigned char noise(void)
{
    static unsigned state = 1;
    state = state * 1664525u + 1013904223u;
    return (unsigned char)(state >> 24);
}

/* The whole file, with a NUL after it. */
static inline unsigned char *read_file(const char *path, size_t *size)
{
    FILE *file = fopen(path, "rb");
    require(file && fseek(file, 0, SEEK_END) == 0, path);
    *size = (size_t)ftell(file);
    rewind(file);
    unsigned char *contents = calloc(*size + 1, 1);
    require(contents && fread(contents, 1, *size, file) == *size, path);
    fclose(file);
    return contents;
}

#endif
