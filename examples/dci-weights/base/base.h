/* What every other folder builds on: messages, UTF-8, and the few calls that differ between
 * operating systems.
 *
 * Throughout the command, a function that takes an `error` returns 1, or 0 and the cause. */
#ifndef BASE_H
#define BASE_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* As isnan, but it also works under -ffast-math. */
static inline int is_nan(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits << 1 > UINT64_C(0x7ff) << 53;
}

/* ---- utf8.c ---------------------------------------------------------------------------------- */

/* The length of the valid UTF-8 sequence that starts the `size` bytes, and its code; or 0. */
size_t utf8_decode(const unsigned char *bytes, size_t size, uint32_t *code);

/* ---- message.c ------------------------------------------------------------------------------- */

#if defined(__GNUC__) && defined(__MINGW32__) && !defined(__clang__)
#define PRINTF_LIKE(at) __attribute__((format(gnu_printf, at, (at) + 1)))
#elif defined(__GNUC__)
#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))
#else
#define PRINTF_LIKE(at)
#endif

/* One line of valid UTF-8 without control characters, so it is safe to show on a terminal. */
typedef struct {
    char text[600];
} message;

/* Formats a message, and returns 0 so that a failing function can return it. */
int say(message *out, const char *format, ...) PRINTF_LIKE(2);

/* Says that there is no memory for the file of this name, and returns 0. */
int no_memory(const char *name, message *error);

/* Adds a name to a list like "a, b and 3 more". It is the one at `place` among `count`. */
void list_name(message *list, const char *name, size_t place, size_t count);

/* ---- platform.c: what C99 lacks -------------------------------------------------------------- */

/* Makes the standard streams carry bytes unchanged, and a closed pipe a failed write. */
void prepare_streams(void);

/* The arguments in UTF-8, which Windows does not give to main. They last until the program ends. */
char **utf8_arguments(int *argc, char **argv);

/* Both take a path from those. The second gives one by which fopen can write the file. */
FILE *open_to_read(const char *path);
const char *path_to_write(const char *path);

int stderr_is_terminal(void);
int same_file(const char *a, const char *b);

/* Whether the stream is redirected to or from this ordinary file. Only POSIX systems tell. */
int is_file_behind(const char *path, FILE *stream);

#endif
