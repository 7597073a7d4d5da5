/* Structs as values: assigned, chosen, passed and returned, small and large. */
#include "expect.h"

typedef struct { int x, y; } Point;
typedef struct { double weight; char tag; } Mixed;
typedef struct { long long cell[5]; } Large;

static Point turn(Point p) { return (Point){-p.y + 1, p.x + 2}; }
static Mixed heavier(Mixed a, Mixed b) { return a.weight > b.weight ? a : b; }

static Large rotate(Large l)
{
    Large out;
    for (int i = 0; i < 5; i++)
        out.cell[i] = l.cell[(i + 1) % 5]++ + i;
    return out;
}

int kernel_copies(Point *path, int n)
{
    Point last = path[0], saved;
    int sum = 0;
    for (int i = 1; i < n; i++) {
        saved = path[i] = turn(last);
        path[i].x *= 2;
        last = i & 1 ? saved : path[i];
        sum = sum * 3 + saved.x + turn(path[i - 1]).y + (sum, last).y;
    }
    return sum;
}

int kernel_mixed(const Mixed *m, int n)
{
    Mixed best = m[0];
    for (int i = 1; i < n; i++)
        best = heavier(best, m[i]);
    return best.tag;
}

long long kernel_large(Large l, int n)
{
    long long sum = 0;
    while (n--) {
        l = rotate(l);
        sum += rotate(l).cell[n % 5] * l.cell[0];
    }
    return sum;
}

int main(void)
{
    Point path[6] = {{3, 4}};
    Mixed m[] = {{1.5, 'a'}, {7.25, 'b'}, {2, 'c'}};
    Large l = {{1, 2, 3, 4, 5}};
    EXPECT(kernel_copies(path, 6), 314);
    EXPECT(kernel_mixed(m, 3), 98);
    EXPECT(kernel_large(l, 7), 891);
    EXPECT(l.cell[1], 2);
    return wrong;
}
