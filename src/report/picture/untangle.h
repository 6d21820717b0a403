/* Ordering two columns of nodes so that few of the lines between them cross. */
#ifndef REPORT_PICTURE_UNTANGLE_H
#define REPORT_PICTURE_UNTANGLE_H

#include <stdint.h>

/* So that a set of nodes is one word. */
enum {
    TANGLE_MOST_NODES = 64
};

enum side {
    LEFT,
    RIGHT,
};

struct tangle {
    unsigned count[2];
    uint64_t lines[2][TANGLE_MOST_NODES]; /* each node's neighbours on the other side */
};

/* The nodes of each side, from the top. */
struct arrangement {
    unsigned node[2][TANGLE_MOST_NODES];
};

static inline uint64_t node_bit(unsigned node)
{
    return UINT64_C(1) << node;
}

void tangle_join(struct tangle *tangle, unsigned left, unsigned right);

unsigned tangle_crossings(const struct tangle *tangle, const struct arrangement *arrangement);

/* A heuristic, since the problem is NP-hard. It keeps the given order where that is as good. */
struct arrangement untangle(const struct tangle *tangle);

/* Moves a set of the left nodes into neighbouring rows, and untangles the right ones again. */
void tangle_gather(const struct tangle *tangle, struct arrangement *arrangement, uint64_t group);

#endif
