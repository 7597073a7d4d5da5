/*
 * The one place that reads input. Bytes are never decoded: any encoding that extends ASCII passes
 * through as it is.
 */
#include "src/input.h"

#include <errno.h>
#include <string.h>

enum { LARGEST_FILE_MIB = 64, CHUNK = 1 << 16, WIDE_SAMPLE = 64 };

static bool has_cxx_name(const char *path)
{
    static const char *const EXTENSIONS[] = {".cc",  ".cpp", ".cxx", ".c++", ".hh",
                                             ".hpp", ".hxx", ".ii",  ".mm",  NULL};
    const char *extension = strrchr(path, '.');
    return extension && g_strv_contains(EXTENSIONS, extension);
}

/* By its byte-order mark, or else because every other byte of ASCII text is 0. */
static const char *wide_encoding(Text text)
{
    if (text.length >= 4 &&
        (!memcmp(text.at, "\xFF\xFE\0\0", 4) || !memcmp(text.at, "\0\0\xFE\xFF", 4)))
        return "UTF-32";
    if (text.length >= 2 && (!memcmp(text.at, "\xFF\xFE", 2) || !memcmp(text.at, "\xFE\xFF", 2)))
        return "UTF-16";
    size_t sample = MIN(text.length, WIDE_SAMPLE), zeroes[2] = {0, 0};
    for (size_t at = 0; at < sample; at++)
        zeroes[at % 2] += text.at[at] == '\0';
    if (MIN(zeroes[0], zeroes[1]) > 0 || MAX(zeroes[0], zeroes[1]) * 4 <= sample)
        return NULL;
    return zeroes[0] ? "UTF-16BE" : "UTF-16LE";
}

bool input_read_stream(FILE *stream, GString *contents, size_t limit)
{
    for (size_t count = CHUNK; count == CHUNK && contents->len <= limit;) {
        size_t length = contents->len;
        g_string_set_size(contents, length + CHUNK);
        count = fread(contents->str + length, 1, CHUNK, stream);
        g_string_truncate(contents, length + count);
    }
    return !ferror(stream);
}

bool input_read_file(Arena *arena, const char *path, size_t limit, Text *text)
{
    GString *contents = arena_string(arena);
    FILE *stream = g_str_equal(path, "-") ? stdin : fopen(path, "rb");
    bool ok = stream && input_read_stream(stream, contents, limit);
    if (!ok)
        report_error(NOWHERE, "cannot read %s: %s", path, strerror(errno));
    if (stream && stream != stdin)
        fclose(stream);
    *text = (Text){contents->str, contents->len};
    return ok;
}

static bool extends_ascii(const char *name, Text text)
{
    const char *encoding = wide_encoding(text);
    return !encoding ||
           report_error((Position){name, 1, 1},
                        "the file is in %s; save it as UTF-8, or use `iconv -f %s -t UTF-8`",
                        encoding, encoding);
}

bool input_read_settings(Arena *arena, const char *path, Text *text)
{
    return input_read_file(arena, path, SIZE_MAX, text) && extends_ascii(path, *text);
}

Source *input_read(Arena *arena, const char *path)
{
    const size_t limit = (size_t)LARGEST_FILE_MIB << 20;
    Text text;
    if (!input_read_file(arena, path, limit, &text))
        return NULL;
    /* libclang would take a name with a leading dash for a flag. */
    const char *name = g_str_equal(path, "-") ? "<stdin>"
                       : path[0] == '-'       ? arena_printf(arena, "./%s", path)
                                              : path;
    Source *source = source_new(arena, name, text);
    Position start = {source->path, 1, 1};
    if (text.length > limit)
        report_error(start, "the file is larger than the limit of %d MiB", LARGEST_FILE_MIB);
    else if (has_cxx_name(path))
        report_error(start, "by its name this file is C++, and c2copt takes only C");
    else if (extends_ascii(name, text))
        return source;
    return NULL;
}
