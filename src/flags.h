/*
 * Reading a command line against patterns. A pattern is a flag's name, and its last character says
 * where the value is, if there is one:
 *
 *     -W*        the rest of the word, which may be empty
 *     -I?        the rest of the word, or else the next word
 *     -p!        the next word
 *     --stats=   after the equals sign, or else the next word
 */
#ifndef SRC_FLAGS_H
#define SRC_FLAGS_H

#include "rtl/arena.h"

typedef VEC(const char *) Words;

/* A flag as it was given: one word or two. */
typedef struct {
    const char *const *words;
    int count;
    const char *value; /* "" if it takes none, and NULL if it lacks the one that it needs */
} Flag;

/* Whether the flag that begins at words.at[index] fits the pattern. If so, fills *flag. */
bool flag_match(const char *pattern, Words words, int index, Flag *flag);

/* The pattern's name, with its equals sign if it has one. */
const char *flag_name(Arena *arena, const char *pattern);

/* The candidate that `typed` is most likely a slip for, or NULL if none is close. */
const char *closest_word(const char *typed, Words candidates);

void words_append(Arena *arena, Words *words, const char *const *more, int count);
/* The words with a NULL after them. */
const char **words_terminated(Arena *arena, Words words);
bool words_contain(Words words, const char *word);

#endif
