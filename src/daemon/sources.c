#include "daemon/sources.h"

#include <stdlib.h>

#include "base/memory.h"
#include "daemon/log.h"
#include "daemon/source.h"
#include "report/escape.h"

/* A topology that a source gives, or gave until lately. */
struct holding {
    struct claim claim;
    uint64_t look;              /* the last that found it */
    TAILQ_ENTRY(holding) place; /* among the withdrawn */
};

struct source {
    struct claimant claimant; /* first, so that it leads back to the source */
    struct sources *all;
    struct watches *watches;
    const struct source_type *type;
    void *state; /* NULL unless it is open */
    char *prefix;
    uint64_t rescan; /* as it was opened with */

    struct map holdings;             /* by the topology's whole name */
    TAILQ_HEAD(, holding) withdrawn; /* the oldest first */
    size_t withdrawn_count;
    uint64_t look;
    bool unseen; /* it is open, and its first look has not ended */
    bool is_new; /* it has just joined the configuration, perhaps in the place of another */

    char *failure;       /* of the last look */
    int64_t empty_clock; /* since when all its topologies have been withdrawn, or NEVER */
    int64_t blind_clock; /* since when it has been failing or empty, or NEVER */
    int64_t sight_clock; /* when that last ended */
    struct timer timer;
};

static void review(struct source *source)
{
    timer_hasten(&source->timer, loop_clock(source->watches->loop));
}

static void save(const struct source *source)
{
    state_set_source(source->watches->history, source->claimant.name, source->claimant.trouble,
                     source->empty_clock);
}

static void set_unseen(struct source *source, bool unseen)
{
    source->watches->unseen_sources -= source->unseen;
    source->watches->unseen_sources += unseen;
    source->unseen = unseen;
}

/* ---- Holdings */

static struct holding *holding_add(struct source *source, const char *name, struct srl_error *error)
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
    review(source);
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

static void holding_drop(struct source *source, struct holding *holding)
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
        review(source);
    return holding;
}

/* The rest of a topology's name, or NULL if it does not start with the source's prefix. */
static const char *without_prefix(const struct source *source, const char *name)
{
    size_t length = strlen(source->prefix);

    return strncmp(name, source->prefix, length) == 0 ? name + length : NULL;
}

static void adopt_orphans(struct source *source)
{
    const struct strings *orphans = &source->all->orphans;

    for (size_t i = 0; i < orphans->count; i++) {
        const struct watch *watch = map_find(&source->watches->by_name, orphans->items[i]);
        const char *name = without_prefix(source, orphans->items[i]);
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
    set_unseen(source, false);
    if (source->watches->unseen_sources == 0)
        settle_orphans(source->all);
    review(source);
}

bool source_is_congested(const struct source *source)
{
    return scheduler_is_congested(&source->watches->scheduler);
}

/* ---- Judging a source */

static struct notice notice_of(const struct source *source)
{
    const struct loop *loop = source->watches->loop;

    return (struct notice){.kind = ALERT_SOURCE_UNREADABLE,
                           .name = source->claimant.name,
                           .now = loop_now(loop),
                           .threshold = loop->config->threshold};
}

static bool report_trouble(struct source *source, const char *trouble, struct srl_error *error)
{
    struct alerts *alerts = source->watches->alerts;
    struct notice notice = notice_of(source);
    struct buffer text = {0};

    if (!source->claimant.trouble || strcmp(source->claimant.trouble, trouble) != 0) {
        if (!text_replace(&source->claimant.trouble, trouble, error))
            return false;
        save(source);
    }
    if (alerts_is_firing(alerts, notice.kind, notice.name))
        return true;
    buffer_puts(&text, "This source cannot be read: ");
    escape_terminal_append(&text, trouble);
    notice.summary = buffer_text(&text);
    notice.error = trouble;

    bool fired = buffer_check(&text, error) && alerts_fire(alerts, &notice, error);
    buffer_release(&text);
    return fired;
}

static bool end_trouble(struct source *source, const char *reason, const char *summary,
                        struct srl_error *error)
{
    struct notice notice = notice_of(source);

    if (source->claimant.trouble) {
        free(source->claimant.trouble);
        source->claimant.trouble = NULL;
        save(source);
    }
    notice.reason = reason;
    notice.summary = summary;
    return alerts_resolve(source->watches->alerts, &notice, error);
}

/* A directory that is being replaced, for one, is gone for a moment, which is no trouble. */
static bool judge_blind(struct source *source, int64_t now, struct srl_error *error)
{
    static const char emptied[] = "all its topologies have vanished; check that it is mounted, or "
                                  "wait for `forget` to pass if they are meant to be gone";

    source->blind_clock = earlier(source->blind_clock, now);
    int64_t due = source->blind_clock + loop_grace(source->watches->loop);
    if (now >= due)
        return report_trouble(source, source->failure ? source->failure : emptied, error);
    timer_hasten(&source->timer, due);
    return true;
}

/* An editor may delete a file to write it anew, and a source that is back may still be filling. */
static void drop_the_gone(struct source *source, int64_t now)
{
    int64_t grace = loop_grace(source->watches->loop);

    for (struct holding *held = TAILQ_FIRST(&source->withdrawn), *next; held; held = next) {
        int64_t due = later(held->claim.withdrawn, source->sight_clock) + grace;

        if (now < due) {
            timer_hasten(&source->timer, due);
            return;
        }
        next = TAILQ_NEXT(held, place);
        holding_drop(source, held);
        review(source);
    }
}

static void follow_emptiness(struct source *source, int64_t now)
{
    bool empty = source->withdrawn_count > 0 && source->withdrawn_count == source->holdings.count;

    if (empty != (source->empty_clock != NEVER)) {
        source->empty_clock = empty ? now : NEVER;
        save(source);
    }
}

static bool on_timer(void *context, struct srl_error *error)
{
    struct source *source = context;
    const struct loop *loop = source->watches->loop;
    int64_t now = loop_clock(loop);

    if (source->unseen)
        return true;
    if (source->failure)
        return judge_blind(source, now, error);

    follow_emptiness(source, now);
    bool empty = source->empty_clock != NEVER;
    int64_t forgotten = empty ? source->empty_clock + milliseconds(loop->config->forget) : now;
    if (now < forgotten) {
        timer_hasten(&source->timer, forgotten);
        return judge_blind(source, now, error);
    }

    if (source->blind_clock != NEVER && !empty)
        source->sight_clock = now;
    source->blind_clock = NEVER;
    drop_the_gone(source, now);
    if (empty)
        return end_trouble(source, "forgotten",
                           "This source has stayed empty, so its topologies count as removed.",
                           error);
    return end_trouble(source, "readable", "This source can be read again.", error);
}

/* ---- Opening and closing */

static void offer_again(struct claimant *claimant, const char *topology)
{
    struct source *source = (struct source *)claimant;

    /* A name from before a change of prefix is no longer this source's. */
    const char *name = source->state ? without_prefix(source, topology) : NULL;
    if (name)
        source->type->offer_again(source->state, name);
}

static struct source *source_get(struct sources *all, const char *name, struct srl_error *error)
{
    struct source *source = map_find(&all->by_name, name);

    if (source)
        return source;
    source = map_add(&all->by_name, name, sizeof *source, error);
    if (!source)
        return NULL;
    *source = (struct source){.claimant = {.name = map_name(source), .offer_again = offer_again},
                              .all = all,
                              .watches = all->watches,
                              .empty_clock = NEVER,
                              .blind_clock = NEVER};
    TAILQ_INIT(&source->withdrawn);
    return timer_init(&source->timer, all->watches->loop, on_timer, source, error) ? source : NULL;
}

static void source_close(struct source *source)
{
    if (source->state)
        source->type->close(source->state);
    source->state = NULL;
    set_unseen(source, false);
}

static bool source_open(struct source *source, const struct source_config *config,
                        struct srl_error *error)
{
    struct loop *loop = source->watches->loop;
    const struct source_type *type = source_type_of(config->kind);

    review(source);
    if (source->state && source->type == type && strcmp(source->prefix, config->prefix) == 0 &&
        source->rescan == loop->config->rescan)
        return true;
    source_close(source);
    if (!text_replace(&source->prefix, config->prefix, error))
        return false;
    save(source);
    set_unseen(source, true);
    source->rescan = loop->config->rescan;
    source->type = type;
    log_message(LOG_INFO, "watching %s", config->name);
    source->state = type->open(source, config, loop, error);
    return source->state != NULL;
}

/* Returns the next. */
static struct source *source_free(struct sources *all, struct source *source)
{
    source_close(source);
    map_release(&source->holdings);
    timer_release(&source->timer);
    free(source->prefix);
    free(source->failure);
    free(source->claimant.trouble);
    return map_remove(&all->by_name, source);
}

static bool dismiss(struct source *source, struct srl_error *error)
{
    while (source->holdings.count > 0) {
        struct holding *holding = map_first(&source->holdings);

        if (!strings_add(&source->all->orphans, map_name(holding), error))
            return false;
        holding_drop(source, holding);
    }
    if (!end_trouble(source, "removed", "This source is no longer configured.", error))
        return false;
    state_drop_source(source->watches->history, source->claimant.name);
    return true;
}

static bool is_configured(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->source_count; i++)
        if (strcmp(config->sources[i].name, name) == 0)
            return true;
    return false;
}

bool sources_configure(struct sources *all, struct srl_error *error)
{
    const struct config *config = all->watches->loop->config;

    if (config->source_count == 0)
        log_message(LOG_WARNING, "there is nothing to watch; list some `sources`");
    for (struct source *source = map_first(&all->by_name); source;) {
        if (is_configured(config, source->claimant.name))
            source = map_next(source);
        else if (dismiss(source, error))
            source = source_free(all, source);
        else
            return false;
    }
    for (size_t i = 0; i < config->source_count; i++) {
        bool is_new = !map_find(&all->by_name, config->sources[i].name);
        struct source *source = source_get(all, config->sources[i].name, error);

        if (!source || !source_open(source, &config->sources[i], error))
            return false;
        source->is_new = source->is_new || is_new;
    }
    return true;
}

bool sources_restore(struct sources *all, const char *name, const char *failure,
                     int64_t empty_clock, struct srl_error *error)
{
    struct source *source = source_get(all, name, error);

    if (!source)
        return false;
    source->empty_clock = empty_clock;
    return text_replace(&source->claimant.trouble, failure, error);
}

bool sources_restore_claim(struct sources *all, const char *topology, const char *source,
                           struct srl_error *error)
{
    struct source *claimant = source_get(all, source, error);

    return claimant && holding_add(claimant, topology, error);
}

bool sources_are_busy(const struct sources *all)
{
    int64_t now = loop_clock(all->watches->loop);

    for (const struct source *source = map_first(&all->by_name); source; source = map_next(source))
        if (source->timer.due <= now || source->type->is_busy(source->state))
            return true;
    return false;
}

void sources_close(struct sources *all)
{
    for (struct source *source = map_first(&all->by_name); source;)
        source = source_free(all, source);
    map_release(&all->by_name);
    strings_release(&all->orphans);
}
