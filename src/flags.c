/* Flag patterns, suggestions by edit distance, and lists of words. */
#include "src/flags.h"

#include <string.h>

enum { LONGEST_COMPARED = 64 };

static size_t name_length(const char *pattern)
{
    size_t length = strlen(pattern);
    return strchr("*?!=", pattern[length - 1]) ? length - 1 : length;
}

bool flag_match(const char *pattern, Words words, int index, Flag *flag)
{
    size_t length = name_length(pattern);
    if (strncmp(words.at[index], pattern, length) != 0)
        return false;
    const char *rest = words.at[index] + length;
    char form = pattern[length];
    if (*rest && form != '*' && form != '?' && !(form == '=' && *rest == '='))
        return false;

    *flag = (Flag){&words.at[index], 1, *rest && form == '=' ? rest + 1 : rest};
    if (!*rest && form != '\0' && form != '*') {
        bool has_next = index + 1 < words.count;
        flag->value = has_next ? words.at[index + 1] : NULL;
        flag->count += has_next;
    }
    return true;
}

const char *flag_name(Arena *arena, const char *pattern)
{
    size_t length = name_length(pattern);
    return arena_strndup(arena, pattern, length + (pattern[length] == '='));
}

/* Insertions, deletions, replacements and swaps of neighbours each count one. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length)
{
    int cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            int best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = MIN(best, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[a_length][b_length];
}

static int compared_length(const char *word)
{
    return (int)MIN(strcspn(word, "="), LONGEST_COMPARED);
}

const char *closest_word(const char *typed, Words candidates)
{
    const char *closest = NULL;
    int length = compared_length(typed);
    int least = MIN(length / 3, 3) + 1;
    VEC_EACH (const char *, candidate, candidates) {
        int distance = edit_distance(typed, length, *candidate, compared_length(*candidate));
        if (distance < least) {
            least = distance;
            closest = *candidate;
        }
    }
    return closest;
}

void words_append(Arena *arena, Words *words, const char *const *more, int count)
{
    for (int i = 0; i < count; i++)
        VEC_PUSH(arena, *words, more[i]);
}

const char **words_terminated(Arena *arena, Words words)
{
    const char **copy = ARENA_ARRAY(arena, const char *, words.count + 1);
    for (int i = 0; i < words.count; i++)
        copy[i] = words.at[i];
    return copy;
}

bool words_contain(Words words, const char *word)
{
    VEC_EACH (const char *, candidate, words)
        if (g_str_equal(*candidate, word))
            return true;
    return false;
}
