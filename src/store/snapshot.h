/*
 * One consistent read of a SQLite file that may be somebody else's, in any journal mode, whether
 * or not its owner has it open. It needs no write access, and creates and changes no file.
 */
#ifndef STORE_SNAPSHOT_H
#define STORE_SNAPSHOT_H

#include <sqlite3.h>

#include <srl/error.h>

struct snapshot {
    sqlite3 *db;    /* in a transaction that has begun to read */
    sqlite3 *guard; /* holds the lock, when `db` takes none */
    char *absent;   /* then, the side file whose coming would spoil the read */
    bool is_wal;
    bool worth_a_retry; /* after a failure: a writer was in the way */
};

/* Waits for a writer up to `patience` milliseconds. Release the snapshot even on failure. */
bool snapshot_open(struct snapshot *snapshot, const char *path, int patience,
                   struct srl_error *error);

/*
 * Outside WAL mode a reader makes the owner's writes wait or fail. Before a read that may be slow,
 * this moves such a database into memory and lets go of it, if it has at most `largest` bytes.
 */
void snapshot_detach(struct snapshot *snapshot, int64_t largest);

/* Whether all that was read so far is sound. If not, the owner came back meanwhile. */
bool snapshot_check(struct snapshot *snapshot, struct srl_error *error);

void snapshot_release(struct snapshot *snapshot);

#endif
