/* Steady flow through a porous slab, in two dimensions: u = -K grad p and div u = 0. The pressure
 * is 1 along y = DARCY_LENGTH and 0 along y = 0, and nothing crosses the sides. Lengths are in
 * feet. Arrays are indexed [row][column], with rows along y and columns along x. */
#ifndef DARCY_H
#define DARCY_H

#include <stdint.h>

enum {
    DARCY_CELL = 20, /* side of a square cell */
    DARCY_COLUMNS = 60,
    DARCY_ROWS = 110,
    DARCY_WIDTH = DARCY_CELL * DARCY_COLUMNS,
    DARCY_LENGTH = DARCY_CELL * DARCY_ROWS
};

typedef struct {
    double permeability[DARCY_ROWS][DARCY_COLUMNS];
    /* Flow through each cell's low face, towards higher x or y. */
    double flow_x[DARCY_ROWS][DARCY_COLUMNS + 1];
    double flow_y[DARCY_ROWS + 1][DARCY_COLUMNS];
} darcy_slab;

/* Fills in a synthetic, roughly log-normal permeability, streaked along the flow. */
void darcy_random_field(darcy_slab *slab, uint64_t seed);

/* Finds the flows from the permeability, which must be positive. Returns non-zero if it is not, or
 * if memory runs out. */
int darcy_solve(darcy_slab *slab);

/* The x at which the streamline from (x, y) leaves through y = 0. NaN if it starts outside the slab
 * or stalls. */
double darcy_exit(const darcy_slab *slab, double x, double y);

#endif
