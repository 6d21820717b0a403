/*
 * The first flow, in one pass over the links.
 *
 * Each agent takes the controllers that can best afford it: those with the most room for each
 * link still to come. That keeps scarce controllers for the agents that have no other, and
 * leaves a few percent of the flow to the searches even when there is no room to spare.
 */
#include <stdlib.h>
#include <string.h>

#include "core/flow.h"

enum {
    TOP_SCORE = 511, /* room for all that is to come; 0 is no room at all */
    SHORT_ROW = 64,  /* a score and a place in such a row fit one 16-bit key */
    LANES = 8,
};

typedef int16_t lanes __attribute__((vector_size(LANES * sizeof(int16_t))));

/* Kept side by side, as the pass reaches them in random order. */
struct stock {
    int32_t room;
    int32_t to_come;
};

static int32_t score_of(struct stock stock)
{
    int32_t room = stock.room < stock.to_come ? stock.room : stock.to_come;

    return (int32_t)((float)room / (float)stock.to_come * (TOP_SCORE - 1)) + (room > 0);
}

/* Ranks the row by comparing all pairs, which vectorises and has no branch to mispredict. */
static uint32_t take_from_short_row(struct stock *stock, const uint32_t *row, uint32_t degree,
                                    uint32_t level, uint64_t *taken)
{
    int16_t key[SHORT_ROW];
    int16_t rank[SHORT_ROW];
    uint32_t count = 0;

    memset(key, 0, sizeof key);
    for (uint32_t i = 0; i < degree; i++)
        key[i] = (int16_t)(score_of(stock[row[i]]) * SHORT_ROW + (int32_t)i);
    for (uint32_t first = 0; first < degree; first += LANES) {
        lanes keys;
        lanes better = {0};

        memcpy(&keys, key + first, sizeof keys);
        for (uint32_t i = 0; i < degree; i++)
            better -= key[i] > keys;
        memcpy(rank + first, &better, sizeof better);
    }
    *taken = 0;
    for (uint32_t i = 0; i < degree; i++) {
        bool take = ((uint32_t)rank[i] < level) & (key[i] >= SHORT_ROW);

        stock[row[i]].room -= take;
        stock[row[i]].to_come--;
        *taken |= (uint64_t)take << i;
        count += take;
    }
    return count;
}

/* Finds the lowest score worth taking from a histogram of the row's scores. */
static uint32_t take_from_long_row(struct stock *stock, const uint32_t *row, uint32_t degree,
                                   uint32_t level, uint64_t *used, uint32_t first_link)
{
    uint32_t with_score[TOP_SCORE + 1] = {0};
    int32_t lowest = TOP_SCORE;
    uint32_t at_lowest = level;
    uint32_t count = 0;

    for (uint32_t i = 0; i < degree; i++)
        with_score[score_of(stock[row[i]])]++;
    for (; lowest > 1 && with_score[lowest] < at_lowest; lowest--)
        at_lowest -= with_score[lowest];
    for (uint32_t i = 0; i < degree; i++) {
        int32_t score = score_of(stock[row[i]]);
        bool tie = (score == lowest) & (at_lowest > 0);
        bool take = (score > lowest) | tie;

        at_lowest -= tie;
        stock[row[i]].room -= take;
        stock[row[i]].to_come--;
        bitset_add_if(used, first_link + i, take);
        count += take;
    }
    return count;
}

static uint32_t take_links(struct flow *flow, struct stock *stock, uint32_t agent, uint32_t level)
{
    uint32_t first = flow->sparsity->start[agent];
    uint32_t degree = sparsity_degree(flow->sparsity, agent);
    const uint32_t *row = flow->sparsity->controller + first;
    uint64_t taken;

    if (degree > SHORT_ROW)
        return take_from_long_row(stock, row, degree, level, flow->used, first);
    uint32_t count = take_from_short_row(stock, row, degree, level, &taken);
    bitset_add_window(flow->used, first, taken);
    return count;
}

bool flow_start_within_room(struct flow *flow, uint32_t level, struct srl_error *error)
{
    const struct sparsity *sparsity = flow->sparsity;
    struct stock *stock = array_new(sparsity->controllers, sizeof *stock, error);

    if (!stock)
        return false;
    for (uint32_t c = 0; c < sparsity->controllers; c++)
        stock[c] = (struct stock){(int32_t)flow->room[c], (int32_t)flow->degree[c]};
    memset(flow->used, 0, bitset_words(sparsity_links(sparsity)) * sizeof *flow->used);
    flow->shortfall = 0;

    for (uint32_t agent = 0; agent < sparsity->agents; agent++) {
        flow->need[agent] = level - take_links(flow, stock, agent, level);
        flow->shortfall += flow->need[agent];
    }

    for (uint32_t c = 0; c < sparsity->controllers; c++)
        flow->room[c] = (uint32_t)stock[c].room;
    free(stock);
    return true;
}
