/*
 * A WAL database is read through its -wal and -shm files, which its owner deletes on closing.
 * SQLite would make them again: that fails without write access, and with it leaves files that
 * the owner may not be allowed to write. So we first take the shared lock, which stops anyone from
 * deleting them, and look. If one is absent nobody has the database open, and we read it alone.
 * Whoever opens it meanwhile creates that file and cannot delete it, which tells us to try again.
 */
#include "store/snapshot.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/memory.h"
#include "store/sql.h"

enum {
    PAUSE_MILLISECONDS = 10,
    READ_VERSION_OFFSET = 19, /* in the file's header */
    READ_VERSION_WAL = 2,
};

static bool fail_busy(struct snapshot *snapshot, struct srl_error *error)
{
    snapshot->worth_a_retry = true;
    return fail(error, SRL_ERROR_SYSTEM,
                "the database is locked by another program; try again when that has finished");
}

static bool explain(struct snapshot *snapshot, struct srl_error *error)
{
    int code = sqlite3_extended_errcode(snapshot->db);

    if (sqlite3_errcode(snapshot->db) == SQLITE_BUSY || code == SQLITE_PROTOCOL ||
        code == SQLITE_READONLY_RECOVERY || code == SQLITE_READONLY_CANTINIT)
        return fail_busy(snapshot, error);
    if (code == SQLITE_NOTADB)
        return fail(error, SRL_ERROR_INPUT, "this is not a SQLite database; name another file");
    if (code == SQLITE_READONLY_ROLLBACK)
        return fail(error, SRL_ERROR_SYSTEM,
                    "a write to the database was cut short; have its owner open it, to undo that");
    if (code == SQLITE_CANTOPEN)
        return fail(error, SRL_ERROR_SYSTEM,
                    "cannot open the database; it takes permission to read the file, and any "
                    "-wal and -shm files beside it");
    return sql_fail(snapshot->db, error);
}

static bool connect_to(struct snapshot *snapshot, const char *path, const char *parameters,
                       struct srl_error *error)
{
    const int flags = SQLITE_OPEN_READONLY | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX;
    struct buffer uri = {0};

    buffer_puts(&uri, path[0] == '/' ? "file://" : "file:./");
    for (; *path; path++)
        buffer_printf(&uri, *path == '%' || *path == '?' || *path == '#' ? "%%%02X" : "%c", *path);
    buffer_printf(&uri, "?%s", parameters);

    bool ok = buffer_check(&uri, error) &&
              (sqlite3_open_v2(uri.data, &snapshot->db, flags, NULL) == SQLITE_OK ||
               explain(snapshot, error));
    buffer_release(&uri);
    return ok;
}

/* Goes through SQLite's own descriptor, since closing another would drop its locks. */
static bool lock_and_look(struct snapshot *snapshot, struct srl_error *error)
{
    sqlite3_file *file = NULL;
    unsigned char version = 0;

    if (sqlite3_file_control(snapshot->db, "main", SQLITE_FCNTL_FILE_POINTER, &file) != SQLITE_OK)
        return sql_fail(snapshot->db, error);

    int code = file->pMethods->xLock(file, SQLITE_LOCK_SHARED);
    if (code == SQLITE_BUSY)
        return fail_busy(snapshot, error);
    if (code == SQLITE_OK)
        code = file->pMethods->xRead(file, &version, 1, READ_VERSION_OFFSET);
    if (code != SQLITE_OK && code != SQLITE_IOERR_SHORT_READ)
        return fail(error, SRL_ERROR_SYSTEM, "cannot read the database: %s", sqlite3_errstr(code));
    snapshot->is_wal = version == READ_VERSION_WAL;
    return true;
}

static bool is_absent(const char *path)
{
    return access(path, F_OK) != 0 && errno == ENOENT;
}

/* Changes to a connection that needs no side file, if the one with this suffix is absent. */
static bool do_without(struct snapshot *snapshot, const char *suffix, const char *parameters,
                       struct srl_error *error)
{
    if (snapshot->guard)
        return true;

    const char *path = sqlite3_db_filename(snapshot->db, "main");
    char *side = text_format(error, "%s%s", path, suffix);
    if (!side)
        return false;
    if (!is_absent(side)) {
        free(side);
        return true;
    }
    snapshot->absent = side;
    snapshot->guard = snapshot->db;
    snapshot->db = NULL;
    /* In this locking mode SQLite keeps the index of the log in memory. */
    return connect_to(snapshot, path, parameters, error) &&
           sqlite3_db_config(snapshot->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL) ==
               SQLITE_OK &&
           sql_run(snapshot->db, "PRAGMA locking_mode = EXCLUSIVE", error);
}

static bool attempt(struct snapshot *snapshot, const char *path, struct srl_error *error)
{
    if (!connect_to(snapshot, path, "readonly_shm=1", error) || !lock_and_look(snapshot, error))
        return false;
    if (snapshot->is_wal && !(do_without(snapshot, "-wal", "immutable=1", error) &&
                              do_without(snapshot, "-shm", "vfs=unix-none", error)))
        return false;
    return sql_run(snapshot->db, "BEGIN; SELECT 1 FROM sqlite_schema LIMIT 1", error) ||
           explain(snapshot, error);
}

bool snapshot_open(struct snapshot *snapshot, const char *path, int patience,
                   struct srl_error *error)
{
    double deadline = clock_seconds() + patience / 1000.0;
    struct stat status;

    *snapshot = (struct snapshot){0};
    if (stat(path, &status) != 0)
        return fail_errno(error, "cannot open the database");
    if (!S_ISREG(status.st_mode))
        return fail(error, SRL_ERROR_INPUT, "this is not a plain file; name a SQLite database");

    while (!attempt(snapshot, path, error)) {
        if (!snapshot->worth_a_retry || clock_seconds() >= deadline)
            return false;
        snapshot_release(snapshot);
        sqlite3_sleep(PAUSE_MILLISECONDS);
    }
    return true;
}

void snapshot_detach(struct snapshot *snapshot, int64_t largest)
{
    const unsigned flags = SQLITE_DESERIALIZE_READONLY | SQLITE_DESERIALIZE_FREEONCLOSE;
    sqlite3_int64 size = 0;
    sqlite3 *copy = NULL;

    /* With this flag, and a database on disk, the call only measures. */
    sqlite3_serialize(snapshot->db, "main", &size, SQLITE_SERIALIZE_NOCOPY);
    if (snapshot->is_wal || size <= 0 || size > largest)
        return;
    if (sqlite3_open_v2(":memory:", &copy, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL) ==
        SQLITE_OK) {
        unsigned char *bytes = sqlite3_serialize(snapshot->db, "main", &size, 0);

        if (bytes && sqlite3_deserialize(copy, "main", bytes, size, size, flags) == SQLITE_OK) {
            sqlite3_close(snapshot->db);
            snapshot->db = copy;
            return;
        }
    }
    sqlite3_close(copy);
}

bool snapshot_check(struct snapshot *snapshot, struct srl_error *error)
{
    if (!snapshot->absent || is_absent(snapshot->absent))
        return true;
    snapshot->worth_a_retry = true;
    return fail(error, SRL_ERROR_SYSTEM, "the database changed while it was read; try again");
}

void snapshot_release(struct snapshot *snapshot)
{
    sqlite3_close(snapshot->db);
    sqlite3_close(snapshot->guard);
    free(snapshot->absent);
    memset(snapshot, 0, sizeof *snapshot);
}
