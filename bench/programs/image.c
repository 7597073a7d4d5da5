/* Draws a picture, compresses it as PNG and as JPEG with stb_image_write, and decodes both with
 * stb_image. */
#define STBI_NO_SIMD
#define STB_IMAGE_IMPLEMENTATION
#include <stb/stb_image.h>
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb/stb_image_write.h>

#include "workload.h"

enum { WIDTH = 251, HEIGHT = 190, CHANNELS = 3, SIZE = WIDTH * HEIGHT * CHANNELS, DECODINGS = 4 };

static unsigned char picture[SIZE], encoded[2 * SIZE];
static int encoded_size;

/* Gradients, rings and grain, so that every filter and many codes are used. */
static void draw_picture(void)
{
    unsigned char *pixel = picture;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            *pixel++ = (unsigned char)(x + y / 2);
            *pixel++ = (unsigned char)((x * x + y * y) / 64 & 0xe0);
            *pixel++ = (unsigned char)(y + (x > WIDTH / 2 ? noise() / 16 : 0));
        }
}

static void append(void *context, void *data, int size)
{
    (void)context;
    require(size <= (int)sizeof encoded - encoded_size, "room for the file");
    memcpy(encoded + encoded_size, data, (size_t)size);
    encoded_size += size;
}

static void decode(const char *format, int is_lossless)
{
    add_to_hash(encoded, (size_t)encoded_size);
    for (int i = 0; i < DECODINGS; i++) {
        int width, height, channels;
        stbi_uc *pixels =
            stbi_load_from_memory(encoded, encoded_size, &width, &height, &channels, 0);
        require(pixels && width * height * channels == SIZE, "decoding");
        require(!is_lossless || memcmp(pixels, picture, SIZE) == 0, "the same picture");
        if (i == 0)
            add_to_hash(pixels, SIZE);
        stbi_image_free(pixels);
    }
    print_hash(format);
    encoded_size = 0;
}

int main(void)
{
    draw_picture();
    require(stbi_write_png_to_func(append, NULL, WIDTH, HEIGHT, CHANNELS, picture, 0), "PNG");
    decode("png", 1);
    require(stbi_write_jpg_to_func(append, NULL, WIDTH, HEIGHT, CHANNELS, picture, 85), "JPEG");
    decode("jpeg", 0);
    return 0;
}
