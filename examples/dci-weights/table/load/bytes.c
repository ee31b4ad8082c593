/* Reads a whole file into memory, unless it is too large or is plainly not a table. */
#include "load.h"
#include "../formats/formats.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_BLOCK = 1 << 16 };

int table_check_size(size_t size, const char *name, message *error)
{
    return size <= TABLE_MAX_BYTES ||
           say(error, "%s is larger than 1 GiB, which is the limit", name);
}

/* Refuses a file that is too large without reading it, if it can say how much is left. */
static int check_rest(FILE *file, size_t taken, const char *name, message *error)
{
    const long here = ftell(file);
    if (here < 0 || fseek(file, 0, SEEK_END) != 0) return 1;
    const long end = ftell(file);
    if (fseek(file, here, SEEK_SET) != 0)
        return say(error, "cannot read %s: %s", name, strerror(errno));
    return end < here || table_check_size(taken + (size_t)(end - here), name, error);
}

int table_read_bytes(FILE *file, const char *name, unsigned char **bytes, size_t *size,
                     message *error)
{
    for (size_t room = FIRST_BLOCK;; room = room < TABLE_MAX_BYTES ? 2 * room : room + 1) {
        unsigned char *larger = realloc(*bytes, room);
        if (!larger) return no_memory(name, error);
        *bytes = larger;
        *size += fread(larger + *size, 1, room - *size, file);
        if (ferror(file)) return say(error, "cannot read %s: %s", name, strerror(errno));
        if (!table_check_size(*size, name, error) || !table_check_start(larger, *size, name, error))
            return 0;
        if (*size < room) return 1;
        if (room == FIRST_BLOCK && !check_rest(file, *size, name, error)) return 0;
    }
}
