/*
 * The lock that a running daemon holds on its history: one byte of the database file, next to
 * those that SQLite locks. The kernel lets go of it however the daemon ends.
 *
 * Closing any descriptor of a file drops SQLite's locks on it, so both calls come before SQLite
 * opens the file.
 */
#ifndef STORE_LOCK_H
#define STORE_LOCK_H

#include <srl/error.h>

/* Creates the file if need be, and locks it until `descriptor` is closed, after SQLite's own. */
bool lock_take(const char *path, int *descriptor, struct srl_error *error);

/* Whether a daemon is running on this history. Needs only read access; a failure keeps errno. */
bool lock_probe(const char *path, bool *held, struct srl_error *error);

#endif
