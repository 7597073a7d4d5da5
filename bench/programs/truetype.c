/* Renders a font's letters with stb_truetype, as bitmaps of several sizes and as distance fields.
 */
#define STB_TRUETYPE_IMPLEMENTATION
#include <stb/stb_truetype.h>

#include "workload.h"

static void render_bitmaps(const stbtt_fontinfo *font, float pixel_height)
{
    float scale = stbtt_ScaleForPixelHeight(font, pixel_height);
    for (int letter = '!'; letter <= 0x17f; letter++) {
        int width, height;
        int kerning = stbtt_GetCodepointKernAdvance(font, 'A', letter);
        unsigned char *bitmap =
            stbtt_GetCodepointBitmap(font, scale, scale, letter, &width, &height, NULL, NULL);
        add_to_hash(&kerning, sizeof kerning);
        add_to_hash(bitmap, (size_t)(width * height));
        stbtt_FreeBitmap(bitmap, NULL);
    }
}

static void render_distance_fields(const stbtt_fontinfo *font)
{
    float scale = stbtt_ScaleForPixelHeight(font, 24);
    for (int letter = 'a'; letter <= 'm'; letter++) {
        int width, height;
        unsigned char *field =
            stbtt_GetCodepointSDF(font, scale, letter, 3, 128, 32, &width, &height, NULL, NULL);
        require(field != NULL, "a distance field");
        add_to_hash(field, (size_t)(width * height));
        stbtt_FreeSDF(field, NULL);
    }
}

int main(int argc, char **argv)
{
    size_t size;
    stbtt_fontinfo font;
    require(argc == 2, "one argument, the font");
    unsigned char *file = read_file(argv[1], &size);
    require(stbtt_InitFont(&font, file, 0), "reading the font");
    for (int height = 10; height <= 60; height += 10)
        render_bitmaps(&font, (float)height);
    print_hash("bitmaps");
    render_distance_fields(&font);
    print_hash("distance fields");
    free(file);
    return 0;
}
