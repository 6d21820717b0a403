#include "core/repair/agenda.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

bool agenda_init(struct agenda *agenda, uint32_t items, struct srl_error *error)
{
    *agenda = (struct agenda){
        .heap = array_new((size_t)items + 1, sizeof *agenda->heap, error),
        .place = array_zeroed(items, sizeof *agenda->place, error),
    };
    return agenda->heap && agenda->place;
}

double agenda_time(const struct agenda *agenda, uint32_t item)
{
    return agenda->place[item] ? agenda->heap[agenda->place[item]].time : HUGE_VAL;
}

static bool is_before(const struct appointment *a, const struct appointment *b)
{
    return (a->time < b->time) | ((a->time == b->time) & (a->turn < b->turn));
}

static void put(struct agenda *agenda, uint32_t place, struct appointment appointment)
{
    agenda->heap[place] = appointment;
    agenda->place[appointment.item] = place;
}

/* Fills the hole at `place`, after moving it up or down to where the appointment belongs. */
static void settle(struct agenda *agenda, uint32_t place, struct appointment appointment)
{
    const struct appointment *heap = agenda->heap;

    for (; place > 1 && is_before(&appointment, &heap[place / 2]); place /= 2)
        put(agenda, place, heap[place / 2]);
    for (uint32_t child; (child = 2 * place) <= agenda->count; place = child) {
        child += child < agenda->count && is_before(&heap[child + 1], &heap[child]);
        if (!is_before(&heap[child], &appointment))
            break;
        put(agenda, place, heap[child]);
    }
    put(agenda, place, appointment);
}

void agenda_set(struct agenda *agenda, uint32_t item, double time, bool urgent)
{
    uint32_t place = agenda->place[item] ? agenda->place[item] : ++agenda->count;

    settle(agenda, place, (struct appointment){time, urgent ? 0 : ++agenda->next_turn, item});
}

void agenda_cancel(struct agenda *agenda, uint32_t item)
{
    uint32_t place = agenda->place[item];

    if (place == 0)
        return;
    struct appointment last = agenda->heap[agenda->count--];
    if (place <= agenda->count)
        settle(agenda, place, last);
    agenda->place[item] = 0;
}

bool agenda_pop(struct agenda *agenda, struct appointment *first)
{
    if (agenda->count == 0)
        return false;
    *first = agenda->heap[1];
    agenda_cancel(agenda, first->item);
    return true;
}

void agenda_release(struct agenda *agenda)
{
    free(agenda->heap);
    free(agenda->place);
    *agenda = (struct agenda){0};
}
