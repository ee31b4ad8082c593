/* Finds equal values, by sorting them or by hashing. */
#include "problem.h"

#include <string.h>

int ascending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* A slot holds the first row of a group, counted from 1. */
size_t group_keys(const uint64_t *keys, size_t n, size_t *slots, size_t *first)
{
    const size_t size = 2 * n;
    size_t groups = 0;
    memset(slots, 0, size * sizeof *slots);
    for (size_t i = 0; i < n; i++) {
        size_t at = (size_t)(keys[i] % size);
        while (slots[at] && keys[slots[at] - 1] != keys[i]) at = (at + 1) % size;
        if (!slots[at]) slots[at] = i + 1, groups++;
        first[i] = slots[at] - 1;
    }
    return groups;
}
