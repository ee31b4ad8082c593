/* Starts, watches and ends the jobs. One loop polls their pipes, and a pipe that signals write to,
 * so no job waits for another. */
#if defined(__unix__) || defined(__APPLE__)
#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#endif
#include "process.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

extern char **environ;

static const double GRACE = 1; /* seconds for a job to tidy up, between SIGTERM and SIGKILL */

enum {
    PIECE = 1 << 16,  /* bytes in one read: what a pipe usually holds */
    LAST_PIECES = 16, /* read after a job has ended, as no pipe holds more */
    LONGEST_WAIT = 60 /* seconds */
};

typedef struct {
    pid_t leader;    /* 0 in a free slot */
    int pipes[2];    /* its standard output and error; -1 once closed */
    double deadline; /* on the pool's clock, or 0 */
    int told_to_end;
    ending_kind why; /* it was told to */
} job;

struct pool {
    size_t slots, turn; /* and the last that was looked at */
    double timeout;
    double
        clock; /* seconds spent in pool_wait. At other times a job may be stuck on a full pipe. */
    int stopping;
    listener *hear;
    void *user;
    job *jobs;
    struct pollfd *watched;
};

/* ---- Signals --------------------------------------------------------------------------------- */

static const int CAUGHT[] = {SIGCHLD, SIGINT, SIGTERM, SIGHUP, SIGQUIT};
enum { CAUGHT_COUNT = sizeof CAUGHT / sizeof *CAUGHT };

static volatile sig_atomic_t stopped_by;
static int wake[2] = {-1, -1};
static struct sigaction former[CAUGHT_COUNT];

static void on_signal(int number)
{
    const int saved = errno;
    if (number != SIGCHLD) stopped_by = number;
    const ssize_t written = write(wake[1], "", 1); /* a full pipe wakes the loop as well */
    (void)written;
    errno = saved;
}

/* A signal that was ignored, as under nohup, stays so. */
static void catch_signals(void)
{
    struct sigaction action = {.sa_flags = SA_RESTART};
    action.sa_handler = on_signal;
    sigemptyset(&action.sa_mask);
    for (int i = 0; i < CAUGHT_COUNT; i++) {
        sigaction(CAUGHT[i], NULL, &former[i]);
        if (CAUGHT[i] == SIGCHLD || former[i].sa_handler != SIG_IGN)
            sigaction(CAUGHT[i], &action, NULL);
    }
}

int stop_signal(void) { return stopped_by; }

void obey_stop_signal(void)
{
    if (stopped_by) raise(stopped_by);
}

/* ---- Starting -------------------------------------------------------------------------------- */

static void shut(int *descriptor)
{
    if (*descriptor >= 0) close(*descriptor);
    *descriptor = -1;
}

/* No job inherits it, and reading it never blocks. */
static int open_pipe(int *ends)
{
    return pipe(ends) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
           fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0 && fcntl(ends[0], F_SETFL, O_NONBLOCK) == 0;
}

int can_run_commands(void) { return 1; }

pool *pool_create(size_t slots, double timeout, listener *hear, void *user, message *error)
{
    pool *p = malloc(sizeof *p);
    job *jobs = calloc(slots, sizeof *jobs);
    struct pollfd *watched = calloc(2 * slots + 1, sizeof *watched);
    if (p && jobs && watched && open_pipe(wake) && fcntl(wake[1], F_SETFL, O_NONBLOCK) == 0) {
        *p = (pool){slots, 0, timeout, 0, 0, hear, user, jobs, watched};
        catch_signals();
        return p;
    }
    say(error, "cannot start any run: %s", strerror(errno));
    free(p);
    free(jobs);
    free(watched);
    return NULL;
}

/* Returns 0 or an errno. The job gets back the signals that this program ignores. */
static int spawn(const char *command, int output, int errors, pid_t *leader)
{
    char *const arguments[] = {"sh", "-c", (char *)command, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t restored;
    sigemptyset(&restored);
    sigaddset(&restored, SIGPIPE);
    sigaddset(&restored, SIGXFSZ);
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause) return cause;
    if ((cause = posix_spawnattr_init(&attributes)) == 0) {
        posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);
        posix_spawnattr_setsigdefault(&attributes, &restored);
        cause = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
        if (!cause) cause = posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
        if (!cause)
            cause =
                posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
        if (!cause)
            cause = posix_spawn(leader, "/bin/sh", &actions, &attributes, arguments, environ);
        posix_spawnattr_destroy(&attributes);
    }
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

int pool_start(pool *p, size_t slot, const char *command, message *error)
{
    int output[2] = {-1, -1}, errors[2] = {-1, -1};
    pid_t leader = 0;
    const int cause = open_pipe(output) && open_pipe(errors)
                          ? spawn(command, output[1], errors[1], &leader)
                          : errno;
    shut(&output[1]);
    shut(&errors[1]);
    if (cause) {
        shut(&output[0]);
        shut(&errors[0]);
        return say(error, "cannot start a run: %s; try fewer --jobs", strerror(cause));
    }
    p->jobs[slot] = (job){.leader = leader,
                          .pipes = {output[0], errors[0]},
                          .deadline = p->timeout > 0 ? p->clock + p->timeout : 0};
    return 1;
}

/* ---- Watching -------------------------------------------------------------------------------- */

static double seconds(void)
{
    struct timespec now = {0, 0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Returns whether there was anything to read. */
static int read_piece(pool *p, size_t slot, int which)
{
    static char bytes[PIECE];
    int *from = &p->jobs[slot].pipes[which];
    const ssize_t size = *from < 0 ? 0 : read(*from, bytes, sizeof bytes);
    if (size == 0) shut(from);
    if (size > 0) p->hear(p->user, slot, which == 0, bytes, (size_t)size);
    return size > 0;
}

/* The leader is left unreaped, so that its group's number cannot pass to another. */
static int has_ended(const job *j)
{
    siginfo_t about;
    memset(&about, 0, sizeof about);
    return waitid(P_PID, (id_t)j->leader, &about, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           about.si_pid != 0;
}

static ending collect(pool *p, size_t slot)
{
    job *j = &p->jobs[slot];
    int status = 0;
    kill(-j->leader, SIGKILL);
    while (waitpid(j->leader, &status, 0) < 0 && errno == EINTR) continue;
    for (int which = 0; which < 2; which++) {
        for (int i = 0; i < LAST_PIECES && read_piece(p, slot, which); i++) continue;
        shut(&j->pipes[which]);
    }
    j->leader = 0;
    if (j->told_to_end) return (ending){slot, j->why, 0};
    if (WIFEXITED(status)) return (ending){slot, ENDED_BY_EXIT, WEXITSTATUS(status)};
    return (ending){slot, ENDED_BY_SIGNAL, WTERMSIG(status)};
}

/* Signals a job whose time is up, and returns how long it may be left alone. */
static double enforce(const pool *p, job *j)
{
    const int stopping = p->stopping || stopped_by,
              late = j->deadline > 0 && p->clock >= j->deadline;
    if (late || (stopping && !j->told_to_end)) {
        kill(-j->leader, j->told_to_end ? SIGKILL : SIGTERM);
        if (!j->told_to_end) j->why = stopping ? ENDED_BY_STOP : ENDED_BY_TIMEOUT;
        j->told_to_end = 1;
        j->deadline = p->clock + GRACE;
    }
    return j->deadline > 0 ? j->deadline - p->clock : LONGEST_WAIT;
}

/* Waits for output, a signal or a deadline. It reads one piece from each job, so that one that
 * floods its pipe starves no other. */
static void watch(pool *p)
{
    const double start = seconds();
    double wait = LONGEST_WAIT;
    char ignored[256];
    for (size_t i = 0; i < 2 * p->slots; i++) {
        job *j = &p->jobs[i / 2];
        p->watched[i] = (struct pollfd){j->leader ? j->pipes[i % 2] : -1, POLLIN, 0};
        if (j->leader && i % 2) wait = fmin(wait, enforce(p, j));
    }
    p->watched[2 * p->slots] = (struct pollfd){wake[0], POLLIN, 0};
    poll(p->watched, (nfds_t)(2 * p->slots + 1), (int)ceil(1000 * wait));
    while (read(wake[0], ignored, sizeof ignored) > 0) continue;
    for (size_t i = 0; i < 2 * p->slots; i++)
        if (p->watched[i].revents) read_piece(p, i / 2, (int)(i % 2));
    p->clock += seconds() - start;
}

/* The search goes round, or quick jobs in the first slots would keep the others from their turn. */
ending pool_wait(pool *p)
{
    for (;; watch(p))
        for (size_t i = 0; i < p->slots; i++) {
            const size_t slot = p->turn = (p->turn + 1) % p->slots;
            if (p->jobs[slot].leader && has_ended(&p->jobs[slot])) return collect(p, slot);
        }
}

void pool_free(pool *p)
{
    if (!p) return;
    p->stopping = 1;
    for (size_t slot = 0; slot < p->slots; slot++)
        while (p->jobs[slot].leader) pool_wait(p);
    for (int i = 0; i < CAUGHT_COUNT; i++) sigaction(CAUGHT[i], &former[i], NULL);
    shut(&wake[0]);
    shut(&wake[1]);
    free(p->jobs);
    free(p->watched);
    free(p);
}

#else /* Without POSIX no pool can be made, so the rest is never called. */

#include "process.h"

int can_run_commands(void) { return 0; }

pool *pool_create(size_t slots, double timeout, listener *hear, void *user, message *error)
{
    (void)slots, (void)timeout, (void)hear, (void)user;
    say(error, "this system cannot start runs");
    return NULL;
}

int pool_start(pool *p, size_t slot, const char *command, message *error)
{
    return (void)p, (void)slot, (void)command, (void)error, 0;
}

ending pool_wait(pool *p) { return (void)p, (ending){0, ENDED_BY_STOP, 0}; }
int stop_signal(void) { return 0; }
void pool_free(pool *p) { (void)p; }
void obey_stop_signal(void) {}

#endif
