/* Remarks at one place stay in the order in which they were made. */
#include "src/explain/remarks.h"

#include <stdlib.h>

static int compare_places(Position a, Position b)
{
    int by_file = g_strcmp0(a.file, b.file);
    if (by_file)
        return by_file;
    return a.line != b.line ? a.line - b.line : a.column - b.column;
}

static int compare_remarks(const void *first, const void *second)
{
    const Remark *a = first, *b = second;
    int by_place = compare_places(a->position, b->position);
    return by_place ? by_place : a->number - b->number;
}

static bool repeats(const Remark *remark, const Remark *earlier, int count)
{
    for (int i = count - 1; i >= 0 && !compare_places(remark->position, earlier[i].position); i--)
        if (g_str_equal(remark->text, earlier[i].text))
            return true;
    return false;
}

void remarks_sort(Remarks *remarks)
{
    if (remarks->count > 1)
        qsort(remarks->at, (size_t)remarks->count, sizeof(Remark), compare_remarks);
    int kept = 0;
    VEC_EACH (const Remark, remark, *remarks)
        if (!repeats(remark, remarks->at, kept))
            remarks->at[kept++] = *remark;
    remarks->count = kept;
}

void remarks_print(Remarks remarks)
{
    VEC_EACH (const Remark, remark, remarks)
        report_remark(remark->position, "%s", remark->text);
}
