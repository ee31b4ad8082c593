/* Calls of every kind and shape, each in a buffer of a given size. This names nothing newer than
 * the header that it is built with, so that each release can say what size it asks for. */
#ifndef SHAPES_H
#define SHAPES_H

#include "dci.h"

#include <stdio.h>

/* One line of sizes.txt, which describes the fields. */
typedef struct {
    char call[16], method[16], form[16], flags[16];
    size_t bins, n, m, dim;
} shape;

/* The data decide which optional steps a call takes, and so how much memory. */
typedef enum {
    PLAIN,
    ROUNDED,    /* the readings, to a coarse step */
    CORRELATED, /* and skewed, which calls for other axes */
    NARROW,     /* the readings, so that hardly a run lies among them */
    DATA_KINDS
} data_kind;

/* Reads the shape at the start of a line. Returns what follows it, or NULL if there is none. */
const char *parse_shape(const char *line, shape *s);

/* The size that this header asks for, or 0 if the shape is newer than it. */
size_t size_asked(const shape *s);

#define ON_THE_HEAP SIZE_MAX /* as a size */

/* The buffer is fresh from malloc, so that a memory checker sees any read before a write. */
dci_status call_in_buffer(const shape *s, data_kind kind, size_t size, dci_report *report);

#endif
