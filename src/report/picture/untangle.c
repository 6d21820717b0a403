/*
 * Sifting: move one node at a time to the place in its column where it crosses least, until no
 * move helps. That finds only a local best, so it starts twice: from the given order, and from a
 * breadth-first order, which keeps neighbours close and components apart.
 */
#include "report/picture/untangle.h"

#include <stdbool.h>
#include <string.h>

enum {
    MOST_ROUNDS = 8
};

struct place {
    enum side side;
    unsigned node;
};

static enum side other(enum side side)
{
    return side == LEFT ? RIGHT : LEFT;
}

void tangle_join(struct tangle *tangle, unsigned left, unsigned right)
{
    tangle->lines[LEFT][left] |= node_bit(right);
    tangle->lines[RIGHT][right] |= node_bit(left);
}

/* For each node of a side, the rows in which its lines end. */
static void find_ends(const struct tangle *tangle, const struct arrangement *arrangement,
                      enum side side, uint64_t ends[static TANGLE_MOST_NODES])
{
    memset(ends, 0, TANGLE_MOST_NODES * sizeof *ends);
    for (unsigned row = 0; row < tangle->count[other(side)]; row++) {
        uint64_t neighbours = tangle->lines[other(side)][arrangement->node[other(side)][row]];

        for (; neighbours; neighbours &= neighbours - 1)
            ends[__builtin_ctzll(neighbours)] |= node_bit(row);
    }
}

/* The crossings between the lines of two nodes, given by their ends. */
static int crossings_between(uint64_t upper, uint64_t lower)
{
    int count = 0;

    for (; upper; upper &= upper - 1)
        count += __builtin_popcountll(lower & (node_bit((unsigned)__builtin_ctzll(upper)) - 1));
    return count;
}

unsigned tangle_crossings(const struct tangle *tangle, const struct arrangement *arrangement)
{
    const unsigned *node = arrangement->node[LEFT];
    uint64_t ends[TANGLE_MOST_NODES];
    int count = 0;

    find_ends(tangle, arrangement, LEFT, ends);
    for (unsigned upper = 0; upper < tangle->count[LEFT]; upper++)
        for (unsigned lower = upper + 1; lower < tangle->count[LEFT]; lower++)
            count += crossings_between(ends[node[upper]], ends[node[lower]]);
    return (unsigned)count;
}

/* Moves the node in row `from` to its best row, and tells whether that is another. */
static bool sift_node(unsigned *column, int rows, int from, const uint64_t *ends)
{
    unsigned node = column[from];
    int best_row = from;
    int best_gain = 0;

    for (int step = -1; step <= 1; step += 2) {
        int gain = 0;

        for (int row = from + step; row >= 0 && row < rows; row += step) {
            gain += step * (crossings_between(ends[node], ends[column[row]]) -
                            crossings_between(ends[column[row]], ends[node]));
            if (gain > best_gain) {
                best_gain = gain;
                best_row = row;
            }
        }
    }
    for (int row = from, step = best_row < from ? -1 : 1; row != best_row; row += step)
        column[row] = column[row + step];
    column[best_row] = node;
    return best_row != from;
}

static bool sift_side(const struct tangle *tangle, struct arrangement *arrangement, enum side side)
{
    int rows = (int)tangle->count[side];
    uint64_t ends[TANGLE_MOST_NODES];
    bool moved = false;

    find_ends(tangle, arrangement, side, ends);
    for (int row = 0; row < rows; row++)
        moved |= sift_node(arrangement->node[side], rows, row, ends);
    return moved;
}

static void sift(const struct tangle *tangle, struct arrangement *arrangement)
{
    bool moved = true;

    for (int round = 0; moved && round < MOST_ROUNDS; round++) {
        moved = sift_side(tangle, arrangement, RIGHT);
        moved |= sift_side(tangle, arrangement, LEFT);
    }
}

/* Lists the component of `start` breadth first, adds it to `seen`, and returns its size. */
static unsigned explore(const struct tangle *tangle, struct place start, uint64_t seen[static 2],
                        struct place *queue)
{
    unsigned size = 0;

    queue[size++] = start;
    seen[start.side] |= node_bit(start.node);
    for (unsigned next = 0; next < size; next++) {
        enum side far = other(queue[next].side);
        uint64_t fresh = tangle->lines[queue[next].side][queue[next].node] & ~seen[far];

        seen[far] |= fresh;
        for (; fresh; fresh &= fresh - 1)
            queue[size++] = (struct place){far, (unsigned)__builtin_ctzll(fresh)};
    }
    return size;
}

static struct arrangement breadth_first(const struct tangle *tangle)
{
    struct arrangement arrangement = {0};
    struct place queue[2 * TANGLE_MOST_NODES];
    uint64_t seen[2] = {0};
    unsigned rows[2] = {0};

    for (enum side side = LEFT; side <= RIGHT; side++) {
        for (unsigned node = 0; node < tangle->count[side]; node++) {
            uint64_t scouted[2] = {0};

            if (seen[side] & node_bit(node))
                continue;
            /* The node that a first search finds last lies at an end of the component. */
            unsigned size = explore(tangle, (struct place){side, node}, scouted, queue);
            explore(tangle, queue[size - 1], seen, queue);
            while (size-- > 0)
                arrangement.node[queue[size].side][rows[queue[size].side]++] = queue[size].node;
        }
    }
    return arrangement;
}

struct arrangement untangle(const struct tangle *tangle)
{
    struct arrangement given;
    struct arrangement searched = breadth_first(tangle);

    for (unsigned node = 0; node < TANGLE_MOST_NODES; node++)
        given.node[LEFT][node] = given.node[RIGHT][node] = node;
    sift(tangle, &given);
    sift(tangle, &searched);
    return tangle_crossings(tangle, &searched) < tangle_crossings(tangle, &given) ? searched
                                                                                  : given;
}

void tangle_gather(const struct tangle *tangle, struct arrangement *arrangement, uint64_t group)
{
    unsigned *column = arrangement->node[LEFT];
    unsigned members[TANGLE_MOST_NODES];
    unsigned member_count = 0;
    unsigned other_count = 0;
    unsigned above = 0; /* the others that lie above the group's middle */

    for (unsigned row = 0; row < tangle->count[LEFT]; row++) {
        if (group & node_bit(column[row])) {
            members[member_count++] = column[row];
        } else {
            above += 2 * member_count < (unsigned)__builtin_popcountll(group);
            column[other_count++] = column[row];
        }
    }
    memmove(column + above + member_count, column + above, (other_count - above) * sizeof *column);
    memcpy(column + above, members, member_count * sizeof *column);
    sift_side(tangle, arrangement, RIGHT);
}
