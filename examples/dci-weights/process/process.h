/* Runs shell commands side by side, and hands on what they print. It knows nothing of studies, and
 * holds all the command's handling of processes and signals. It needs POSIX. */
#ifndef PROCESS_H
#define PROCESS_H

#include "../base/base.h"

/* ---- pool.c ---------------------------------------------------------------------------------- */

typedef struct pool pool;

typedef enum { ENDED_BY_EXIT, ENDED_BY_SIGNAL, ENDED_BY_TIMEOUT, ENDED_BY_STOP } ending_kind;

typedef struct {
    size_t slot;
    ending_kind kind;
    int number; /* the exit status, or the signal */
} ending;

/* Hears each piece that the job in a slot prints: on standard output, or else on standard error. */
typedef void listener(void *user, size_t slot, int is_output, const char *bytes, size_t size);

/* Whether this system has what a pool needs. */
int can_run_commands(void);

/* There may be one pool at a time. It catches the signals that ask the program to stop. `timeout`
 * is in seconds, or 0 for none. Returns NULL after an error. */
pool *pool_create(size_t slots, double timeout, listener *hear, void *user, message *error);

/* Starts a command in a free slot, with no input and in a process group of its own. */
int pool_start(pool *p, size_t slot, const char *command, message *error);

/* Waits until some job has ended; one must be under way. Whatever it started is ended with it. */
ending pool_wait(pool *p);

/* The signal that has asked the program to stop, or 0. Waiting then ends the jobs under way. */
int stop_signal(void);

/* Ends any jobs that are left. NULL is allowed. */
void pool_free(pool *p);

/* If a signal asked the program to stop, it now ends by that, so that a calling script stops too.
 */
void obey_stop_signal(void);

#endif
