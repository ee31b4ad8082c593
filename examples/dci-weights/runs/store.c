/* Holds a study's file open under a lock, and appends to it. The system drops the lock when the
 * command ends, however that happens. */
#if defined(__unix__) || defined(__APPLE__)
#define HAVE_POSIX
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE /* for flock: the lock of fcntl would go when the file is read */
#endif
#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#elif defined(_WIN32)
#include <fcntl.h>
#include <io.h>
#include <share.h>
#include <sys/stat.h>
#endif

#include "runs.h"

#include <errno.h>
#include <string.h>
#include <time.h>

/* ---- What differs between systems ------------------------------------------------------------ */

#if defined(HAVE_POSIX)

/* Returns a descriptor, or -1 and errno. A file system without locks is no reason to stop. */
static int open_locked(const char *path, int *taken)
{
    struct stat about;
    signal(SIGXFSZ, SIG_IGN); /* a limit on its size is then an error like a full disk */
    const int first = open(path, O_RDWR | O_APPEND | O_CREAT, 0666);
    if (first < 0) return -1;
    const int file = fcntl(first, F_DUPFD_CLOEXEC, 3); /* never in the place of a closed stream */
    close(first);
    if (file < 0) return -1;
    const int ordinary = fstat(file, &about) == 0 && S_ISREG(about.st_mode);
    *taken = ordinary && flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (ordinary && !*taken) return file;
    close(file);
    errno = ESPIPE;
    return -1;
}

static int exists(const char *path) { return access(path, F_OK) == 0; }
static long long size_of(int file) { return lseek(file, 0, SEEK_END); }
static long long write_some(int file, const char *text, size_t n) { return write(file, text, n); }
static int cut(int file, long long size) { return ftruncate(file, (off_t)size) == 0; }
static int flush(int file) { return fsync(file) == 0 || errno == EINVAL; }
static void release(int file) { close(file); }

#elif defined(_WIN32)

static int open_locked(const char *path, int *taken)
{
    const char *name = path_to_write(path);
    const int file =
        _sopen(name, _O_RDWR | _O_APPEND | _O_CREAT | _O_BINARY, _SH_DENYWR, _S_IREAD | _S_IWRITE);
    *taken = file < 0 && errno == EACCES && _access(name, 2) == 0;
    return file;
}

static int exists(const char *path) { return _access(path_to_write(path), 0) == 0; }
static long long size_of(int file) { return _lseeki64(file, 0, SEEK_END); }
static long long write_some(int file, const char *text, size_t n)
{
    return _write(file, text, (unsigned)n);
}
static int cut(int file, long long size) { return _chsize(file, (long)size) == 0; }
static int flush(int file) { return _commit(file) == 0; }
static void release(int file) { _close(file); }

#else /* C99 alone has no lock, so no file opens */

static int open_locked(const char *path, int *taken)
{
    return (void)path, *taken = 0, errno = EDOM, -1;
}
static int exists(const char *path) { return path != NULL; }
static long long size_of(int file) { return file; }
static long long write_some(int file, const char *text, size_t n)
{
    return (void)text, (void)n, file;
}
static int cut(int file, long long size) { return file == size; }
static int flush(int file) { return file; }
static void release(int file) { (void)file; }

#endif

/* ---- The store ------------------------------------------------------------------------------- */

int store_open(const char *path, store *s, message *error)
{
    int taken = 0;
    *s = (store){.created = !exists(path)};
    s->descriptor = open_locked(path, &taken);
    if (taken)
        return say(error, "another call is writing %s: wait for it, or name another file", path);
    if (s->descriptor < 0)
        return say(error, "cannot keep the runs in %s: %s", path,
                   errno == ESPIPE ? "it is not an ordinary file" : strerror(errno));
    s->path = path;
    return 1;
}

static int word_failure(const store *s, int cause, message *error)
{
    return say(error, "cannot write %s: %s. The runs in it are safe, and the same command resumes",
               s->path, strerror(cause));
}

/* It waits for the disk once a second at most, or quick runs would wait for little else. */
int store_append(store *s, const buffer *text, message *error)
{
    if (text->failed) return no_memory(s->path, error);
    const long long size = size_of(s->descriptor), now = (long long)time(NULL);
    for (size_t done = 0; done < text->length;) {
        const long long written = write_some(s->descriptor, text->text + done, text->length - done);
        const int cause = errno;
        if (written > 0) done += (size_t)written;
        if (written > 0 || cause == EINTR) continue;
        if (size >= 0) cut(s->descriptor, size);
        return word_failure(s, cause, error);
    }
    if (now != s->synced && !flush(s->descriptor)) return word_failure(s, errno, error);
    s->synced = now;
    return 1;
}

int store_cut(store *s, size_t size, message *error)
{
    return cut(s->descriptor, (long long)size) || word_failure(s, errno, error);
}

void store_close(store *s)
{
    if (!s->path) return;
    const int unused = s->created && size_of(s->descriptor) == 0;
    const int removed = unused && remove(path_to_write(s->path)) == 0;
    if (!unused) flush(s->descriptor);
    release(s->descriptor);
    if (unused && !removed) remove(path_to_write(s->path)); /* Windows keeps an open file */
    s->path = NULL;
}
