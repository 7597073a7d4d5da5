/* An equalizer: a cascade of second-order sections in transposed direct form II, in place. */
#include "biquad.h"

void kernel_biquad(struct biquad *sections, unsigned section_count, float *samples, size_t count)
{
    for (unsigned s = 0; s < section_count; s++) {
        struct biquad *section = &sections[s];
        for (size_t i = 0; i < count; i++) {
            float in = samples[i];
            float out = section->b0 * in + section->z1;
            section->z1 = section->b1 * in - section->a1 * out + section->z2;
            section->z2 = section->b2 * in - section->a2 * out;
            samples[i] = out;
        }
    }
}
