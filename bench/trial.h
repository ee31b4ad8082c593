/* Made problems, and the timing of solvers on them, for the tables of scale.c and options.c. */
#ifndef TRIAL_H
#define TRIAL_H

#include "dci.h"
#include "solver.h"

typedef enum {
    FLAT,   /* uniform runs, and observations from Beta(4, 4) */
    NORMAL, /* standard normal runs, and narrower observations */
    MAPPED, /* a mildly curved map of parameters drawn as for NORMAL, which the solver is given */
    DRUMS   /* the lowest tones of a rectangular drum, whose two sides are drawn as for FLAT */
} trial_shape;

typedef struct {
    const char *name; /* NULL ends a list */
    size_t dim, n, m;
    trial_shape shape;
    dci_method method;
    dci_cells cells;
    size_t bins;
} problem;

/* The last three fields of a problem. */
#define NAIVE DCI_METHOD_NAIVE, 0, 0
#define SMOOTH DCI_METHOD_SMOOTH, 0, 0
#define DENSITY DCI_METHOD_DENSITY, 0, 0
#define ENTROPY DCI_METHOD_ENTROPY, 0, 0
#define DEFAULT DCI_METHOD_BINNED, DCI_CELLS_AUTO, 0
#define GRID(bins) DCI_METHOD_BINNED, DCI_CELLS_GRID, bins
#define KMEANS(bins) DCI_METHOD_BINNED, DCI_CELLS_KMEANS, bins

typedef struct {
    solver_job job;
    double *weights[2];
    double repeat; /* seconds for which short calls are repeated */
} trial;

/* Draws the same data every time. Ends the program if memory runs out. */
trial trial_new(const problem *p, double patience);
void trial_free(trial *t);

/* Whether the problem's label, such as "density, 2-D", holds the word. */
int trial_matches(const problem *p, const char *word);

/* The quickest call of each solver. They take turns for a short while, so both meet the same heap
 * and load. The second may be NULL. */
void trial_time(const trial *t, solver *first, solver *second, solver_result results[2]);

/* Cells of a Markdown row, each with the bar that ends it. What was not measured is a dash. */
void print_problem(const problem *p);
void print_time(solver_result result);
void print_gain(solver_result before, solver_result after);
void print_difference(const trial *t, const solver_result results[2]); /* of the weights, in L1 */

/* Names a failure on stderr, and returns whether there was one. */
int report_failure(const problem *p, solver_result result);

#endif
