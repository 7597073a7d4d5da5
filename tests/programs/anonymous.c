/* Anonymous members, and types that have no name for a temporary to use. */
#include "expect.h"

struct node {
    int tag;
    union {
        struct { short x, y; };
        struct { union { int length; unsigned mask; }; int width; };
    };
};

static struct { int weight; struct { int low, high; } range[3]; } table[2] = {
    {2, {{1, 2}, {3, 5}, {8, 13}}}, {3, {{2, 7}, {1, 8}, {2, 8}}}};

int kernel_members(struct node *nodes, int n)
{
    int sum = 0;
    for (int i = 0; i < n; i++) {
        nodes[i].length = 0x10002 * (i + 1);
        nodes[0].width += nodes[i].y;
        sum += nodes[i].x * nodes[0].width + (nodes[i].mask & 7);
    }
    return sum;
}

int kernel_types(int row, int n)
{
    enum { FIRST = 1, SECOND = 10 } phase = FIRST;
    struct { int total; } state = {0}, *p = &state;
    for (int i = 0; i < n; i++) {
        struct local { int a, b; } pair = {table[row].range[i].low, table[row].range[i].high};
        p->total += table[row].weight * (pair.b - pair.a) * phase;
        phase = phase == FIRST ? SECOND : FIRST;
    }
    return state.total;
}

int main(void)
{
    struct node nodes[4] = {{.width = 1}};
    EXPECT(kernel_members(nodes, 4), 162);
    EXPECT(kernel_types(0, 3), 52);
    EXPECT(kernel_types(1, 3), 243);
    return wrong;
}
