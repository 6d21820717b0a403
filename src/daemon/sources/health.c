/* Whether a source is failing or empty, and whether what it no longer lists is really gone. */
#include <stdlib.h>

#include "base/memory.h"
#include "daemon/sources/state.h"
#include "report/escape.h"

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
        source_save(source);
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

bool source_end_trouble(struct source *source, const char *reason, const char *summary,
                        struct srl_error *error)
{
    struct notice notice = notice_of(source);

    if (source->claimant.trouble) {
        free(source->claimant.trouble);
        source->claimant.trouble = NULL;
        source_save(source);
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
        source_review(source);
    }
}

static void follow_emptiness(struct source *source, int64_t now)
{
    bool empty = source->withdrawn_count > 0 && source->withdrawn_count == source->holdings.count;

    if (empty != (source->empty_clock != NEVER)) {
        source->empty_clock = empty ? now : NEVER;
        source_save(source);
    }
}

bool source_judge(void *context, struct srl_error *error)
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
        return source_end_trouble(
            source, "forgotten",
            "This source has stayed empty, so its topologies count as removed.", error);
    return source_end_trouble(source, "readable", "This source can be read again.", error);
}
