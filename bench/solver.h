/* dci_solve behind plain types, so that one program can time several builds of the header, even
 * those whose structs differ. solver.c is compiled once for each. */
#ifndef SOLVER_H
#define SOLVER_H

#include <stddef.h>

typedef struct {
    const double *runs, *observed;
    size_t n, m, dim;
    int method, cells;
    size_t bins;
    void *buffer; /* NULL for the heap */
    size_t buffer_size;
    double patience;          /* seconds, after which the call is stopped */
    const double *parameters; /* `dim` for each run, or NULL; only solve_now reads them */
} solver_job;

typedef enum { SOLVER_ABSENT, SOLVER_DONE, SOLVER_STOPPED, SOLVER_FAILED } solver_outcome;

typedef struct {
    solver_outcome outcome;
    double seconds, gap;
    size_t bytes;
    char message[200];
} solver_result;

typedef solver_result solver(const solver_job *job, double *weights);

solver solve_now, solve_base, solve_blas, solve_no_simd, solve_no_simd_blas, solve_threads;

#endif
