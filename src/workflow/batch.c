/*
 * Each file has a process of its own, so nothing that one does can stop the rest. What they print
 * is held back and shown in the order of the command line.
 */
#include "src/workflow/batch.h"

#include "src/diagnostics.h"
#include "src/workflow/command.h"
#include "src/workflow/process.h"

#include <unistd.h>

typedef struct {
    const char *path;
    Words given;
    bool is_done;
    Finished finished;
} Item;

typedef struct {
    Arena *arena;
    Item *items;
    int count, started, done, shown;
    Child *children; /* the running ones, with their items at the same indexes */
    Item **running;
    bool shows_progress, has_failed;
} Batch;

static int run_item(const void *context)
{
    const Item *item = context;
    return command_run(item->path, item->given);
}

static void start_next(Batch *batch)
{
    int slot = batch->started - batch->done;
    batch->running[slot] = &batch->items[batch->started++];
    batch->children[slot] = child_start(run_item, batch->running[slot], CAPTURE_BOTH);
}

static void wait_for_one(Batch *batch)
{
    int last = batch->started - batch->done - 1;
    Finished finished;
    int slot = children_wait(batch->arena, batch->children, last + 1, &finished);
    batch->running[slot]->finished = finished;
    batch->running[slot]->is_done = true;
    batch->running[slot] = batch->running[last];
    batch->children[slot] = batch->children[last];
    batch->done++;
}

static void show_finished(Batch *batch)
{
    for (; batch->shown < batch->count && batch->items[batch->shown].is_done; batch->shown++) {
        const Item *item = &batch->items[batch->shown];
        batch->has_failed |= !finished_relay(item->finished) || item->finished.status != EXIT_DONE;
        if (item->finished.status > STATUS_SIGNALLED)
            report_error((Position){.file = item->path}, "c2copt was stopped by signal %d",
                         item->finished.status - STATUS_SIGNALLED);
    }
}

int batch_run(const Options *options, Words given)
{
    int count = options->inputs.count;
    if (count == 1)
        return command_run(options->inputs.at[0], given);
    int jobs = options->jobs ? options->jobs : (int)g_get_num_processors();
    Batch batch = {.arena = options->arena,
                   .items = ARENA_ARRAY(options->arena, Item, count),
                   .count = count,
                   .children = ARENA_ARRAY(options->arena, Child, count),
                   .running = ARENA_ARRAY(options->arena, Item *, count),
                   .shows_progress =
                       isatty(STDERR_FILENO) && g_strcmp0(g_getenv("TERM"), "dumb") != 0};
    for (int i = 0; i < count; i++)
        batch.items[i] = (Item){.path = options->inputs.at[i], .given = given};

    while (batch.done < count) {
        while (batch.started < count && batch.started - batch.done < jobs)
            start_next(&batch);
        if (batch.shows_progress)
            fprintf(stderr, "c2copt: %d of %d files done", batch.done, count);
        wait_for_one(&batch);
        if (batch.shows_progress)
            fputs("\r\033[K", stderr);
        show_finished(&batch);
    }
    return batch.has_failed ? EXIT_BAD_INPUT : EXIT_DONE;
}
