/* How a call reports failure and progress. */
#ifndef SRL_ERROR_H
#define SRL_ERROR_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum srl_cause {
    SRL_ERROR_MEMORY = 1, /* an allocation failed */
    SRL_ERROR_SYSTEM,     /* a system call or another library failed */
    SRL_ERROR_INPUT,      /* the data is malformed or ambiguous */
    SRL_ERROR_ARGUMENT,   /* an argument or option makes no sense */
    SRL_ERROR_LIMIT,      /* the data is past a documented limit */
    SRL_ERROR_CANCELLED,  /* the progress callback asked to stop */
    SRL_ERROR_INTERNAL,   /* a result failed its self-check, and was withheld */
};

/* A call that fails returns false or NULL and fills in the caller's error, which is required. */
struct srl_error {
    enum srl_cause cause;
    uint64_t line;      /* in the input, from 1; 0 when no one line is at fault */
    char message[1024]; /* "what is wrong; what to do", in UTF-8 */
};

/*
 * Long work calls `report` often, on the caller's thread, and stops if it returns false.
 * `stage` is a constant, and `total` is 0 when unknown. Wherever a function takes a progress, NULL
 * means none.
 */
struct srl_progress {
    bool (*report)(void *context, const char *stage, uint64_t done, uint64_t total);
    void *context;
};

#ifdef __cplusplus
}
#endif

#endif
