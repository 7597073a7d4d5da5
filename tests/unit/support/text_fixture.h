/* Parses C text for the tests of src/text/. All of it lives until the fixture is freed. */
#ifndef TESTS_UNIT_SUPPORT_TEXT_FIXTURE_H
#define TESTS_UNIT_SUPPORT_TEXT_FIXTURE_H

#include "src/text/outline.h"

typedef struct {
    Arena *arena;
    Unit *unit;
    MacroTable *macros;
    Outliner *outliner;
    const char *directory;
} TextFixture;

/*
 * A line `== NAME` in `text` ends the main file or the header before, and begins the header NAME.
 * `flags` are separated by spaces. The text must compile.
 */
TextFixture *text_fixture_new(const char *text, const char *flags);
void text_fixture_free(TextFixture *fixture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TextFixture, text_fixture_free)

/* The main file's text between two comments that hold only an @. */
SourceRange text_fixture_marked(const TextFixture *fixture);

/* The tokens as text, with each outermost expansion that varies put back as its invocation. */
const char *respell(Arena *arena, const Expanded *expanded);

/* Writes the text as the main file, for a compiler to read, and returns its path. */
const char *text_fixture_write(const TextFixture *fixture, const char *text);

#define REFERENCE_CLANG "clang-19"

/* The output of `clang -E` without its pragmas. Errors fail the test unless `errors` takes them. */
Tokens preprocess_with_clang(Arena *arena, const char *path, const char *flags, char **errors);

#endif
