/* Which topologies a source gives, by what it tells through source.h. */
#include <stdlib.h>

#include "base/memory.h"
#include "daemon/sources/state.h"

struct holding *holding_add(struct source *source, const char *name, struct srl_error *error)
{
    struct watch *watch = watches_get(source->watches, name, error);
    struct holding *holding =
        watch ? map_add(&source->holdings, name, sizeof *holding, error) : NULL;

    if (holding)
        claim_init(&holding->claim, &source->claimant, watch);
    return holding;
}

static void withdraw(struct source *source, struct holding *holding)
{
    if (holding->claim.withdrawn != NEVER)
        return;
    TAILQ_INSERT_TAIL(&source->withdrawn, holding, place);
    source->withdrawn_count++;
    claim_set_withdrawn(&holding->claim, loop_clock(source->watches->loop));
    source_review(source);
}

/* Returns whether it was among them. */
static bool leave_withdrawn(struct source *source, struct holding *holding)
{
    if (holding->claim.withdrawn == NEVER)
        return false;
    TAILQ_REMOVE(&source->withdrawn, holding, place);
    source->withdrawn_count--;
    return true;
}

void holding_drop(struct source *source, struct holding *holding)
{
    state_drop_claim(source->watches->history, map_name(holding), source->claimant.name);
    leave_withdrawn(source, holding);
    claim_release(&holding->claim);
    map_remove(&source->holdings, holding);
}

/* Finds or adds the holding for a name without its prefix. NULL means that the loop has failed. */
static struct holding *hold(struct source *source, const char *name)
{
    struct srl_error error;
    char *whole = text_format(&error, "%s%s", source->prefix, name);
    struct holding *holding = whole ? map_find(&source->holdings, whole) : NULL;

    if (whole && !holding) {
        holding = holding_add(source, whole, &error);
        state_add_claim(source->watches->history, whole, source->claimant.name);
    }
    free(whole);
    if (!holding) {
        loop_fail(source->watches->loop, &error);
        return NULL;
    }
    holding->look = source->look;
    claim_set_doubted(&holding->claim, false);
    if (leave_withdrawn(source, holding))
        claim_set_withdrawn(&holding->claim, NEVER);
    if (source->empty_clock != NEVER)
        source_review(source);
    return holding;
}

static void adopt_orphans(struct source *source)
{
    const struct strings *orphans = &source->all->orphans;

    for (size_t i = 0; i < orphans->count; i++) {
        const struct watch *watch = map_find(&source->watches->by_name, orphans->items[i]);
        const char *name = source_without_prefix(source, orphans->items[i]);
        struct holding *holding =
            name && watch && LIST_EMPTY(&watch->claims) ? hold(source, name) : NULL;

        if (holding)
            claim_set_doubted(&holding->claim, true);
    }
}

/*
 * An edited path or query makes a new source. If that cannot be read, as after a slip, it takes
 * over the topologies that nobody gives any more, so that their alerts do not resolve.
 */
static void settle_orphans(struct sources *all)
{
    for (struct source *source = map_first(&all->by_name); source; source = map_next(source)) {
        if (source->is_new && source->failure)
            adopt_orphans(source);
        source->is_new = false;
    }
    strings_release(&all->orphans);
}

/* ---- What a source calls */

void source_keep(struct source *source, const char *name)
{
    hold(source, name);
}

void source_offer(struct source *source, const char *name, const struct content *content)
{
    struct holding *holding = hold(source, name);
    struct srl_error error;

    if (holding && !claim_offer(&holding->claim, content, &error))
        loop_fail(source->watches->loop, &error);
}

void source_withdraw(struct source *source, const char *name)
{
    struct srl_error error;
    char *whole = text_format(&error, "%s%s", source->prefix, name);
    struct holding *holding = whole ? map_find(&source->holdings, whole) : NULL;

    if (holding)
        withdraw(source, holding);
    if (!whole)
        loop_fail(source->watches->loop, &error);
    free(whole);
}

void source_begin_look(struct source *source)
{
    source->look++;
}

void source_end_look(struct source *source, const char *failure)
{
    struct srl_error error;

    for (struct holding *held = map_first(&source->holdings); held; held = map_next(held)) {
        if (held->look == source->look)
            continue;
        if (failure)
            claim_set_doubted(&held->claim, true);
        else
            withdraw(source, held);
    }
    if (!text_replace(&source->failure, failure, &error))
        loop_fail(source->watches->loop, &error);
    source_set_unseen(source, false);
    if (source->watches->unseen_sources == 0)
        settle_orphans(source->all);
    source_review(source);
}

bool source_is_congested(const struct source *source)
{
    return scheduler_is_congested(&source->watches->scheduler);
}
