/*
 * The one place that reads input. Bytes are never decoded: any encoding that extends ASCII passes
 * through as it is. The signs of C++ or of a binary file are weighed only after a parse has failed,
 * so they can never turn away a file that is valid.
 */
#include "src/input.h"

#include <errno.h>
#include <string.h>

enum { LARGEST_FILE_MIB = 64, CHUNK = 1 << 16, WIDE_SAMPLE = 64 };

static const char ONLY_C[] = "c2copt takes only C";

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
        report_error(start, "by its name this file is C++, and %s", ONLY_C);
    else if (extends_ascii(name, text))
        return source;
    return NULL;
}

void input_add_parser_flags(const Source *source, Words *flags)
{
    static const char *const GCC_TYPES[] = {
        "-D_Float32=float",       "-D_Float64=double",
        "-D_Float32x=double",     "-D_Float64x=long double",
#ifdef __x86_64__
        "-D_Float128=__float128",
#else
        "-D_Float128=long double",
#endif
    };
    Text text = source->text;
    if (!g_str_has_suffix(source->path, ".i") &&
        line_at(text, text_start(text)).kind != LINE_NUMBER)
        return;
    if (text_mentions(text, "__malloc__ ("))
        VEC_PUSH(source->arena, *flags, "-D__malloc__(...)=__malloc__");
    if (text_mentions(text, "_Float") && !text_mentions(text, "typedef float _Float32"))
        words_append(source->arena, flags, GCC_TYPES, G_N_ELEMENTS(GCC_TYPES));
}

/* Whether these tokens come next. "" stands for any identifier. */
static bool tokens_follow(Scanner scanner, const char *const *tokens)
{
    for (; *tokens; tokens++) {
        Lexeme lexeme = scan_token(&scanner);
        if (**tokens ? !lexeme_is(scanner.text, lexeme, *tokens) : lexeme.kind != LEXEME_NAME)
            return false;
    }
    return true;
}

static bool find_cxx(Text text, size_t *offset)
{
    static const char *const SIGNS[][5] = {
        {"include", "<", "", ">"}, {"namespace", "", "{"}, {"using", "namespace"},
        {"template", "<", "", ""}, {"class", "", "{"},     {"class", "", ":", ""},
        {"std", ":", ":"},         {"public", ":"},        {"extern", "\"C\""},
    };
    Scanner scanner = {text.at, 0, text.length};
    for (Lexeme lexeme = scan_token(&scanner); lexeme.kind != LEXEME_END;
         lexeme = scan_token(&scanner)) {
        /* A file that tests this is meant for both languages. */
        if (lexeme_is(text.at, lexeme, "__cplusplus"))
            return false;
        *offset = lexeme.begin;
        for (size_t i = 0; i < G_N_ELEMENTS(SIGNS); i++)
            if (lexeme_is(text.at, lexeme, SIGNS[i][0]) && tokens_follow(scanner, SIGNS[i] + 1))
                return true;
    }
    return false;
}

static void print_relocated(Source *parsed, const char *message)
{
    size_t length = strlen(parsed->path);
    if (strncmp(message, parsed->path, length) == 0 && message[length] == ':') {
        char *rest;
        int line = (int)g_ascii_strtoll(message + length + 1, &rest, 10);
        if (line > 0 && rest[0] == ':' && g_ascii_isdigit(rest[1])) {
            int column = (int)g_ascii_strtoll(rest + 1, &rest, 10);
            Position position = source_position_of_line(parsed, line, column);
            fprintf(stderr, "%s:%d:%d", position.file, position.line, position.column);
            message = rest;
        }
    }
    fprintf(stderr, "%s\n", message);
}

void input_report_errors(Source *parsed, const char *errors)
{
    size_t offset;
    if (memchr(parsed->text.at, '\0', MIN(parsed->text.length, WIDE_SAMPLE))) {
        report_error(source_position(parsed, 0), "this is a binary file, not C text");
        return;
    }
    if (find_cxx(parsed->text, &offset))
        report_error(source_position(parsed, offset), "this looks like C++, and %s", ONLY_C);

    char **messages =
        arena_adopt(parsed->arena, g_strsplit(errors, "\n", -1), (GDestroyNotify)g_strfreev);
    for (char **message = messages; *message; message++)
        if (**message)
            print_relocated(parsed, *message);
}
