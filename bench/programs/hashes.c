/* Runs the four xxHash functions on keys of every short length, on long inputs and on streams. */
#define XXH_VECTOR 0 /* plain C */
#define XXH_STATIC_LINKING_ONLY
#define XXH_IMPLEMENTATION
#include <xxhash.h>

#include "workload.h"

enum { SIZE = 1 << 16, SHORT_LENGTHS = 300, PIECE = 1000, ROUNDS = 150 };

static unsigned char data[SIZE];

static XXH64_hash_t hash_four_ways(const unsigned char *start, size_t length, XXH64_hash_t seed)
{
    XXH128_hash_t wide = XXH3_128bits_withSeed(start, length, seed);
    return XXH32(start, length, (XXH32_hash_t)seed) + XXH64(start, length, seed) +
           XXH3_64bits_withSeed(start, length, seed) + (wide.low64 ^ wide.high64);
}

static XXH64_hash_t hash_in_pieces(XXH64_hash_t seed)
{
    XXH3_state_t *state = XXH3_createState();
    require(state && XXH3_64bits_reset_withSeed(state, seed) == XXH_OK, "a state");
    for (size_t at = 0; at + PIECE <= SIZE; at += PIECE)
        XXH3_64bits_update(state, data + at, PIECE);
    XXH64_hash_t hash = XXH3_64bits_digest(state);
    XXH3_freeState(state);
    return hash;
}

int main(void)
{
    for (size_t i = 0; i < SIZE; i++)
        data[i] = noise();
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t length = 0; length < SHORT_LENGTHS; length++)
            result_hash += hash_four_ways(data + round, length, result_hash);
        result_hash += hash_four_ways(data, SIZE, result_hash);
        result_hash += hash_in_pieces(result_hash);
    }
    print_hash("xxhash");
    return 0;
}
