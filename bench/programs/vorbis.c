/* Decodes Ogg Vorbis files with stb_vorbis. */
#include <stb/stb_vorbis.h>

#include "workload.h"

int main(int argc, char **argv)
{
    require(argc > 1, "sound files as arguments");
    for (int i = 1; i < argc; i++) {
        size_t size;
        int channels, rate;
        short *samples;
        unsigned char *file = read_file(argv[i], &size);
        int count = stb_vorbis_decode_memory(file, (int)size, &channels, &rate, &samples);
        require(count > 0, "decoding");
        add_to_hash(samples, (size_t)(count * channels) * sizeof *samples);
        printf("%d samples, %d channels, %d Hz: ", count, channels, rate);
        print_hash("hash");
        free(samples);
        free(file);
    }
    return 0;
}
