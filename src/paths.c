/* GLib's path functions, with their results in an arena. */
#include "src/paths.h"

#include <string.h>
#include <sys/stat.h>

const char *path_base(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_directory(Arena *arena, const char *path)
{
    return arena_adopt(arena, g_path_get_dirname(path), g_free);
}

const char *path_in(Arena *arena, const char *directory, const char *path)
{
    return path[0] == '/' ? path
                          : arena_adopt(arena, g_build_filename(directory, path, NULL), g_free);
}

const char *path_absolute(Arena *arena, const char *directory, const char *path)
{
    const char *whole = directory ? path_in(arena, directory, path) : path;
    return arena_adopt(arena, g_canonicalize_filename(whole, NULL), g_free);
}

const char *path_with_extension(Arena *arena, const char *path, const char *extension)
{
    const char *dot = strrchr(path_base(path), '.');
    return arena_printf(arena, "%.*s%s", (int)(dot ? (size_t)(dot - path) : strlen(path)), path,
                        extension);
}

bool paths_are_one_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}
