/* Parses a file with libclang and does nothing else: the least that c2copt could cost. */
#include <clang-c/Index.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("usage: bare_parse FILE.c\n", stderr);
        return 2;
    }
    const char *const flags[] = {"-resource-dir=" RESOURCE_DIR};
    CXTranslationUnit unit = clang_parseTranslationUnit(clang_createIndex(0, 1), argv[1], flags, 1,
                                                        NULL, 0, CXTranslationUnit_None);
    return !unit || clang_getNumDiagnostics(unit) > 0;
}
