/* Reads the numbers and the lists that flags take. */
#include "cli.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

int parse_choice(const char *word, const char *list)
{
    for (int i = 0;; i++) {
        const size_t length = strcspn(list, "|");
        if (strlen(word) == length && strncmp(word, list, length) == 0) return i;
        if (!list[length]) return -1;
        list += length + 1;
    }
}

int parse_whole(const char *text, int scaled, uint64_t *value)
{
    char *end;
    errno = 0;
    const uint64_t number = strtoull(text, &end, 10);
    if (errno || *text < '0' || *text > '9') return 0;
    const int shift = scaled ? 10 * (1 + parse_choice(end, "K|M|G")) : 0;
    *value = number << shift;
    return (shift || !*end) && number <= UINT64_MAX >> shift;
}

int parse_size(const char *text, int scaled, size_t *size)
{
    uint64_t value;
    if (!parse_whole(text, scaled, &value)) return 0;
    *size = (size_t)value;
    return *size == value && value > 0;
}

/* NaN and infinity are told by their letter n, which also works under -ffast-math. */
const char *take_real(const char *text, double *value)
{
    char *end;
    errno = 0;
    *value = strtod(text, &end);
    return end > text && !errno && text + strcspn(text, "nN") >= end ? end : NULL;
}

int parse_positive(const char *text, double *value)
{
    const char *end = take_real(text, value);
    return end && !*end && *value > 0;
}

size_t parse_bounds(const char *list, double *low, double *high)
{
    for (size_t count = 0;; list++) {
        double from, to;
        list = take_real(list, &from);
        list = list && *list == ':' ? take_real(list + 1, &to) : NULL;
        if (!list || from >= to) return 0;
        if (low) {
            low[count] = from;
            high[count] = to;
        }
        count++;
        if (*list != ',') return *list ? 0 : count;
    }
}

int parse_codes(const char *list, table_codes *codes)
{
    for (; codes->count < TABLE_MAX_CODES; list++) {
        list = take_real(list, &codes->values[codes->count++]);
        if (!list || *list != ',') return list && !*list;
    }
    return 0;
}
