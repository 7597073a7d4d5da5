/* Initializers: designators, ranges, missing braces, strings, and zeros for all the rest. */
#include "expect.h"

struct record {
    char name[6];
    struct { int x, y; } at[2];
    union { int whole; char part; } u;
    const int *link;
};

static const int squares[] = {[3] = 9, 16, [1] = 1, [6 ... 8] = -1};
static struct record records[] = {
    [1] = {"one", .at[1].y = 4, {7}, &squares[4]}, [0].link = squares + 3, [2] = {"two", 1, 2, 3}};

int kernel_automatic(int n)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        struct record r = {.at = {[1] = {.y = i}}, .name = "ab", .u.part = 3, .link = &n};
        int grid[2][3] = {i, i + 1, [1][1] = sum & 7};
        char text[8] = "hey";
        sum += r.at[0].x + r.at[1].y + r.name[i] + r.u.part + *r.link + text[i + 1];
        sum += grid[0][1] + grid[0][2] + grid[1][1];
        r.at[0].x = grid[0][2] = text[i + 2] = r.name[i + 1] = 99;
    }
    return sum;
}

int kernel_static(int n)
{
    int sum = sizeof squares / sizeof *squares;
    for (int i = 0; i < n; i++) {
        static int calls[2] = {[1] = 5};
        const struct record *r = &records[i];
        sum = sum * 3 + r->name[1] + r->at[1].x + r->at[1].y + r->u.whole + calls[1]++;
        sum += r->link ? *r->link : squares[7];
    }
    return sum;
}

int main(void)
{
    EXPECT(kernel_automatic(4), 474);
    EXPECT(kernel_static(3), 926);
    return wrong;
}
