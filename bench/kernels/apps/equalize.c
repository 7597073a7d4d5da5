/* Histogram equalization of each channel of an interleaved 8-bit image, in place. */
#include "../kernel.h"

enum { LEVELS = 256 };

void kernel_equalize(unsigned char *pixels, size_t width, size_t height, size_t channels)
{
    for (size_t c = 0; c < channels; c++) {
        unsigned long histogram[LEVELS];
        unsigned char mapping[LEVELS];
        unsigned long seen = 0;

        for (int level = 0; level < LEVELS; level++)
            histogram[level] = 0;
        for (size_t y = 0; y < height; y++)
            for (size_t x = 0; x < width; x++)
                histogram[pixels[(y * width + x) * channels + c]]++;
        for (int level = 0; level < LEVELS; level++) {
            seen += histogram[level];
            mapping[level] = (unsigned char)((double)seen * (LEVELS - 1) / (width * height));
        }
        for (size_t y = 0; y < height; y++)
            for (size_t x = 0; x < width; x++)
                pixels[(y * width + x) * channels + c] =
                    mapping[pixels[(y * width + x) * channels + c]];
    }
}
