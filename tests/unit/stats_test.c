/* What the user learns of a rejected pass, which no input is known to cause. */
#include "src/stats.h"

#include <string.h>

static void observe_checks(void)
{
    Arena *arena = arena_new();
    Options options = options_default(arena);
    Stats *stats = stats_new(arena, &options);
    stats->source = source_new(arena, "k.c", (Text){"", 0});
    Function function = {.symbol = &(Symbol){.name = "f"}, .origin = &(Origin){"k.c", 3, 5, NULL}};
    stats->observer.checked(stats, "rotate", &function, NULL);
    stats->observer.checked(stats, "cse3", &function, "not inductive");
    g_assert_nonnull(strstr(stats_as_json(stats).at, "{\"passed\": 1, \"rejected\": 1}"));
    arena_free(arena);
}

static void test_rejection(void)
{
    if (g_test_subprocess()) {
        observe_checks();
        return;
    }
    g_test_trap_subprocess(NULL, 0, 0);
    g_test_trap_assert_passed();
    g_test_trap_assert_stderr("k.c:3:5: warning: the checker rejected cse3 on 'f'*not inductive\n");
}

int main(int count, char **arguments)
{
    g_test_init(&count, &arguments, NULL);
    g_test_add_func("/stats/rejection", test_rejection);
    return g_test_run();
}
