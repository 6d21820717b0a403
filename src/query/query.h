/* What every command of srld-query starts from: the open history, and the form of the answer. */
#ifndef QUERY_QUERY_H
#define QUERY_QUERY_H

#include "base/buffer.h"
#include "console/args.h"
#include "report/text.h"
#include "store/reader.h"

#define PROGRAM "srld-query"

#define WHEN_HELP                                                                                  \
    "T is a date or time in UTC (2026-03-01, 2026-03-01T08:15), an age (2h), or\n"                 \
    "@ID for a record.\n"

enum {
    QUERY_FAILED = 2
};

enum output_form {
    OUTPUT_TEXT,
    OUTPUT_JSON,
    OUTPUT_CSV,
};

struct query {
    const struct args *args;
    char *database;
    struct reader *reader;
    int64_t now;
    enum output_form form;
    struct text_style style;
    struct buffer text;  /* the words in hand; query_run reports if any were lost */
    const char *culprit; /* the file that an error is about, or NULL */
};

typedef bool query_fn(struct query *query, struct srl_error *error);

/* A whole command: opens the history, answers, prints any error, and gives the exit status. */
int query_run(const struct args *args, query_fn *answer);

/* The same in two steps, for a command that reports errors in its own way. Always close it. */
bool query_open(struct query *query, const struct args *args, struct srl_error *error);
void query_close(struct query *query);

/* Empties the words in hand and returns them, for a phrase to be written onto. */
struct buffer *query_words(struct query *query);

#endif
