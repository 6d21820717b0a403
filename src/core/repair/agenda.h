/* A priority queue of numbered items by time; equal times leave in the order they came. */
#ifndef CORE_AGENDA_H
#define CORE_AGENDA_H

#include "base/error.h"

struct appointment {
    double time;
    uint32_t turn;
    uint32_t item;
};

struct agenda {
    struct appointment *heap; /* from 1 */
    uint32_t *place;          /* of each item in the heap; 0 when it is not there */
    uint32_t count;
    uint32_t next_turn;
};

/* Makes room for the items 0 to `items` - 1. Release it even on failure. */
bool agenda_init(struct agenda *agenda, uint32_t items, struct srl_error *error);

/* When the item is due; infinity if it is not in the agenda. */
double agenda_time(const struct agenda *agenda, uint32_t item);

/* Adds or moves an item. An urgent one goes before the others of its time. */
void agenda_set(struct agenda *agenda, uint32_t item, double time, bool urgent);

/* Takes an item out, if it is there. */
void agenda_cancel(struct agenda *agenda, uint32_t item);

/* Takes out the earliest appointment; false if there is none. */
bool agenda_pop(struct agenda *agenda, struct appointment *first);

void agenda_release(struct agenda *agenda);

#endif
