#include "base/outfile.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

enum {
    MOST_SYMLINKS = 40,
    MOST_ATTEMPTS = 1000,
};

static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash ? (int)(slash + 1 - path) : 0;
}

/* Where `path` leads, even if nothing is there yet. */
static char *follow_symlinks(const char *path, struct srl_error *error)
{
    char *place = text_copy(path, error);
    char target[PATH_MAX];

    for (int i = 0; place && i < MOST_SYMLINKS; i++) {
        ssize_t length = readlink(place, target, sizeof target);
        if (length <= 0)
            break;
        char *next = text_format(error, "%.*s%.*s", target[0] == '/' ? 0 : folder_length(place),
                                 place, (int)length, target);
        free(place);
        place = next;
    }
    return place;
}

/* Unlike mkstemp, this lets the umask set the permissions. Returns a descriptor, or -1. */
static int create_temporary(struct outfile *file, struct srl_error *error)
{
    for (int attempt = 0;; attempt++) {
        char *name = text_format(error, "%.*s.srl-%ld-%d.tmp", folder_length(file->path),
                                 file->path, (long)getpid(), attempt);
        if (!name)
            return -1;
        int descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0) {
            file->temporary = name;
            return descriptor;
        }
        bool taken = errno == EEXIST;
        error_set_errno(error, "cannot create the file");
        free(name);
        if (!taken || attempt == MOST_ATTEMPTS)
            return -1;
    }
}

/* Only root may give a file away, and some file systems have no modes: neither is a failure. */
static bool inherit_access(int descriptor, const struct stat *old)
{
    if (fchown(descriptor, old->st_uid, old->st_gid) != 0 &&
        fchown(descriptor, (uid_t)-1, old->st_gid) != 0 && errno == EIO)
        return false;
    return fchmod(descriptor, old->st_mode & 0777) == 0 || errno != EIO;
}

static bool open_beside(struct outfile *file, const char *path, const struct stat *old,
                        struct srl_error *error)
{
    file->path = follow_symlinks(path, error);
    int descriptor = file->path ? create_temporary(file, error) : -1;

    if (descriptor >= 0) {
        if (!old || inherit_access(descriptor, old))
            file->stream = fdopen(descriptor, "w");
        if (file->stream)
            return true;
        error_set_errno(error, "cannot create the file");
        close(descriptor);
    }
    outfile_discard(file);
    return false;
}

bool outfile_open(struct outfile *file, const char *path, struct srl_error *error)
{
    struct stat old;

    *file = (struct outfile){0};
    if (strcmp(path, "-") == 0) {
        file->stream = stdout;
        return true;
    }
    if (stat(path, &old) != 0)
        return errno == ENOENT ? open_beside(file, path, NULL, error)
                               : fail_errno(error, "cannot create the file");
    if (S_ISREG(old.st_mode))
        return open_beside(file, path, &old, error);
    file->stream = fopen(path, "we");
    return file->stream || fail_errno(error, "cannot write");
}

static bool close_stream(struct outfile *file)
{
    FILE *stream = file->stream;

    file->stream = NULL;
    /* Any failure is the caller's to report now, and not again when the program ends. */
    if (stream == stdout)
        clearerr(stream);
    return !stream || stream == stdout || fclose(stream) == 0;
}

static bool put_in_place(struct outfile *file, struct srl_error *error)
{
    if (fflush(file->stream) != 0 || ferror(file->stream) ||
        (file->temporary && fsync(fileno(file->stream)) != 0) || !close_stream(file))
        return fail_errno(error, "cannot write");
    if (file->temporary && rename(file->temporary, file->path) != 0)
        return fail_errno(error, "cannot replace the file");
    free(file->temporary);
    file->temporary = NULL;
    return true;
}

bool outfile_commit(struct outfile *file, struct srl_error *error)
{
    bool ok = put_in_place(file, error);

    outfile_discard(file);
    return ok;
}

void outfile_discard(struct outfile *file)
{
    close_stream(file);
    if (file->temporary)
        unlink(file->temporary);
    free(file->temporary);
    free(file->path);
    *file = (struct outfile){0};
}
