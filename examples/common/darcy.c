#include "darcy.h"

#include "dci.h"

#include <math.h>
#include <stdlib.h>

enum { CELLS = DARCY_ROWS * DARCY_COLUMNS, BAND = DARCY_COLUMNS };

/* ---- Permeability ---------------------------------------------------------------------------- */

/* A sum of waves with normal wave numbers and uniform phases is close to a Gaussian field. */
void darcy_random_field(darcy_slab *slab, uint64_t seed)
{
    enum { WAVES = 64 };
    const double log_sd = 1.5, x_scale = 100, y_scale = 200; /* the scales are in feet */
    const double turn = 6.283185307179586;
    dci_rng rng = {.seed = seed};
    double along_x[WAVES], along_y[WAVES], phase[WAVES];
    for (int k = 0; k < WAVES; k++) {
        along_x[k] = dci_rng_normal(&rng) * DARCY_CELL / x_scale;
        along_y[k] = dci_rng_normal(&rng) * DARCY_CELL / y_scale;
        phase[k] = turn * dci_rng_uniform(&rng);
    }
    for (int row = 0; row < DARCY_ROWS; row++) {
        for (int column = 0; column < DARCY_COLUMNS; column++) {
            double sum = 0;
            for (int k = 0; k < WAVES; k++)
                sum += cos(along_x[k] * column + along_y[k] * row + phase[k]);
            slab->permeability[row][column] = exp(log_sd * sqrt(2.0 / WAVES) * sum);
        }
    }
}

/* ---- Pressure and flow, by two-point finite volumes ------------------------------------------ */

/* The flow through a cell's low face for a unit drop in pressure. Half cells add in series. */
static double conductance_x(const darcy_slab *slab, int row, int column)
{
    if (column == 0 || column == DARCY_COLUMNS) return 0;
    return 2 / (1 / slab->permeability[row][column - 1] + 1 / slab->permeability[row][column]);
}

static double conductance_y(const darcy_slab *slab, int row, int column)
{
    const double below = row > 0 ? 1 / slab->permeability[row - 1][column] : 0;
    const double above = row < DARCY_ROWS ? 1 / slab->permeability[row][column] : 0;
    return 2 / (below + above);
}

/* One equation for each cell: what flows in flows out. The matrix is symmetric and banded, and
 * band[i][d] is its entry in row i and column i + d. */
typedef struct {
    double band[CELLS][BAND + 1];
    double pressure[CELLS]; /* first the right-hand side */
} balance;

static void assemble(const darcy_slab *slab, balance *system)
{
    for (int i = 0; i < CELLS; i++) {
        const int row = i / DARCY_COLUMNS, column = i % DARCY_COLUMNS;
        const double right = conductance_x(slab, row, column + 1);
        const double up = conductance_y(slab, row + 1, column);
        system->band[i][0] =
            conductance_x(slab, row, column) + conductance_y(slab, row, column) + right + up;
        system->band[i][1] = -right;
        if (row + 1 < DARCY_ROWS)
            system->band[i][BAND] = -up;
        else
            system->pressure[i] = up;
    }
}

/* Gaussian elimination. A positive definite matrix needs no pivoting, so the band does not grow. */
static void eliminate(balance *system)
{
    for (int i = 0; i < CELLS; i++) {
        const double *pivot = system->band[i];
        for (int d = 1; d <= BAND && i + d < CELLS; d++) {
            const double factor = pivot[d] / pivot[0];
            for (int e = d; e <= BAND; e++) system->band[i + d][e - d] -= factor * pivot[e];
            system->pressure[i + d] -= factor * system->pressure[i];
        }
    }
    for (int i = CELLS - 1; i >= 0; i--) {
        for (int d = 1; d <= BAND && i + d < CELLS; d++)
            system->pressure[i] -= system->band[i][d] * system->pressure[i + d];
        system->pressure[i] /= system->band[i][0];
    }
}

static void find_flows(darcy_slab *slab, const double *pressure)
{
    for (int row = 0; row < DARCY_ROWS; row++) {
        const double *p = pressure + row * DARCY_COLUMNS;
        slab->flow_x[row][0] = slab->flow_x[row][DARCY_COLUMNS] = 0;
        for (int column = 1; column < DARCY_COLUMNS; column++)
            slab->flow_x[row][column] =
                conductance_x(slab, row, column) * (p[column - 1] - p[column]);
    }
    for (int row = 0; row <= DARCY_ROWS; row++) {
        for (int column = 0; column < DARCY_COLUMNS; column++) {
            const int i = row * DARCY_COLUMNS + column;
            const double below = row > 0 ? pressure[i - DARCY_COLUMNS] : 0;
            const double above = row < DARCY_ROWS ? pressure[i] : 1;
            slab->flow_y[row][column] = conductance_y(slab, row, column) * (below - above);
        }
    }
}

int darcy_solve(darcy_slab *slab)
{
    for (int i = 0; i < CELLS; i++)
        if (!(slab->permeability[i / DARCY_COLUMNS][i % DARCY_COLUMNS] > 0)) return -1;
    balance *system = calloc(1, sizeof *system);
    if (!system) return -1;
    assemble(slab, system);
    eliminate(system);
    find_flows(slab, system->pressure);
    free(system);
    return 0;
}

/* ---- Streamlines, by Pollock's method -------------------------------------------------------- */

/* Motion along one axis of a cell. The speed is linear between the two faces, so the path through
 * the cell has a closed form. */
typedef struct {
    int cell;
    double place;     /* in the cell, from 0 to 1 */
    double low, high; /* speed at the faces */
} motion;

static double speed_of(const motion *m) { return m->low + m->place * (m->high - m->low); }

static double time_to_face(const motion *m)
{
    const double speed = speed_of(m), at_face = speed > 0 ? m->high : m->low;
    if (speed * at_face <= 0) return HUGE_VAL;
    const double distance = (speed > 0) - m->place, change = (at_face - speed) / speed;
    return distance / speed * (change == 0 ? 1 : log1p(change) / change);
}

static void drift(motion *m, double time)
{
    const double growth = (m->high - m->low) * time;
    const double moved = speed_of(m) * time * (growth == 0 ? 1 : expm1(growth) / growth);
    m->place = fmin(fmax(m->place + moved, 0), 1);
}

static void cross_face(motion *m)
{
    const int forward = speed_of(m) > 0;
    m->cell += forward ? 1 : -1;
    m->place = !forward;
}

static motion start_at(double feet, int cells)
{
    const int cell = (int)fmin(feet / DARCY_CELL, cells - 1);
    return (motion){.cell = cell, .place = feet / DARCY_CELL - cell};
}

double darcy_exit(const darcy_slab *slab, double x, double y)
{
    if (!(x >= 0 && x <= DARCY_WIDTH && y >= 0 && y <= DARCY_LENGTH)) return NAN;
    motion across = start_at(x, DARCY_COLUMNS), along = start_at(y, DARCY_ROWS);
    /* Each step enters a cell of lower pressure, so none is entered twice. */
    for (int step = 0; step < CELLS && along.cell < DARCY_ROWS; step++) {
        across.low = slab->flow_x[along.cell][across.cell];
        across.high = slab->flow_x[along.cell][across.cell + 1];
        along.low = slab->flow_y[along.cell][across.cell];
        along.high = slab->flow_y[along.cell + 1][across.cell];
        const double time_across = time_to_face(&across), time_along = time_to_face(&along);
        const double time = fmin(time_across, time_along);
        if (time == HUGE_VAL) break;
        drift(time_across < time_along ? &along : &across, time);
        cross_face(time_across < time_along ? &across : &along);
        if (along.cell < 0) return (across.cell + across.place) * DARCY_CELL;
    }
    return NAN;
}
