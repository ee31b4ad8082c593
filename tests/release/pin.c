/* Writes expected.txt, or compares with it. A line is a name and up to DIGEST numbers. A longer
 * array is stood for by DIGEST sums with random factors, which any one changed value moves. */
#include "release.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DIGEST = 4, NAME = 80, MOST_VALUES = 4096 };

int recording;
static FILE *expected;
static char current_case[NAME / 2];
static long unread;

FILE *open_record(const char *name)
{
    char path[NAME];
    snprintf(path, sizeof path, "tests/release/%s", name);
    FILE *file = fopen(path, recording ? "w" : "r");
    if (!file) {
        perror(path);
        exit(1);
    }
    return file;
}

void pin_start(const char *name, int record)
{
    recording = record;
    expected = open_record(name);
    for (int c; !recording && (c = getc(expected)) != EOF;) unread += c == '\n';
}

void pin_case(const char *name, size_t dim)
{
    snprintf(current_case, sizeof current_case, "%s/%dd", name, (int)dim);
}

/* Returns the size of the array, to which a tolerance is relative. */
static double digest(const double *values, size_t n, double *sums)
{
    uint32_t state = 1;
    double squares = 0;
    for (size_t i = 0; i < n; i++) {
        squares += values[i] * values[i];
        if (n <= DIGEST) sums[i] = values[i];
        for (size_t j = 0; n > DIGEST && j < DIGEST; j++) {
            state = state * 1664525u + 1013904223u;
            sums[j] += values[i] * ((double)(state >> 16) - 32767.5) / 32768;
        }
    }
    return sqrt(squares);
}

/* The numbers that follow the key in the file, or NULL. */
static char *find(const char *key, char *line, int size)
{
    const size_t length = strlen(key);
    rewind(expected);
    while (fgets(line, size, expected))
        if (strncmp(line, key, length) == 0 && line[length] == ' ') return line + length;
    return NULL;
}

void pin(const char *name, const double *values, size_t n, double tolerance)
{
    char key[NAME], line[4 * NAME];
    double sums[DIGEST] = {0};
    const double size = digest(values, n, sums);
    const size_t count = n < DIGEST ? n : DIGEST;
    snprintf(key, sizeof key, "%s/%s", current_case, name);
    if (recording) {
        fputs(key, expected);
        for (size_t j = 0; j < count; j++) fprintf(expected, " %.17g", sums[j]);
        CHECK(fputc('\n', expected) != EOF);
        return;
    }
    char *text = find(key, line, sizeof line);
    if (!check_true(text != NULL, key, "expected.txt", 0) || !text) return;
    unread--;
    for (size_t j = 0; j < count; j++)
        if (!check_near(sums[j], strtod(text, &text), tolerance * size, key, "expected.txt", 0))
            break;
}

double pinned(const char *name, double value)
{
    char key[NAME], line[4 * NAME];
    snprintf(key, sizeof key, "%s/%s", current_case, name);
    const char *text = recording ? NULL : find(key, line, sizeof line);
    const double recorded = text ? strtod(text, NULL) : value;
    pin_value(name, recorded, 0);
    return recorded;
}

void pin_value(const char *name, double value, double tolerance)
{
    pin(name, &value, 1, tolerance);
}

/* The digest of small integers is exact. */
void pin_indices(const char *name, const size_t *indices, size_t n)
{
    static double values[MOST_VALUES];
    if (!CHECK(n <= MOST_VALUES)) return;
    for (size_t i = 0; i < n; i++) values[i] = indices[i] == DCI_NO_CELL ? -1 : (double)indices[i];
    pin(name, values, n, 0);
}

void pin_count(const char *name, size_t count) { pin_indices(name, &count, 1); }

void pin_fields(const char *type, const size_t *offsets, size_t count)
{
    for (size_t j = 1; j < count; j++) CHECK(offsets[j - 1] < offsets[j]);
    if (sizeof(void *) == 8)
        pin_indices(type, offsets, count);
    else
        unread--;
}

/* The outer edges of cells on a line may be the largest doubles, which would swamp the digest. */
static void pin_edges(const double *edges, size_t n)
{
    static double values[MOST_VALUES];
    if (!CHECK(n <= MOST_VALUES)) return;
    for (size_t i = 0; i < n; i++) values[i] = fmax(-10, fmin(edges[i], 10));
    pin("edges", values, n, ROUNDING);
}

void pin_partition(const dci_partition *partition)
{
    const size_t cells = partition->cells, dim = partition->dim;
    const size_t shape[] = {cells, dim, partition->n, partition->edges ? partition->bins : 0};
    pin_indices("shape", shape, COUNT(shape));
    pin("centres", partition->centres, cells * dim, ROUNDING);
    pin("cell-weights", partition->weights, cells, SOLVED);
    pin_indices("cell-of", partition->cell_of, partition->n);
    if (partition->edges) pin_edges(partition->edges, dim * (partition->bins + 1));
    if (partition->scales) pin("scales", partition->scales, dim, ROUNDING);
}

void pin_finish(void)
{
    CHECK(unread == 0 || getenv("CHECK_ONLY"));
    CHECK(fclose(expected) == 0);
}
