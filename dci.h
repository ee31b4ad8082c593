/* dci.h 1.0.0: data-consistent inversion in one C99 header. MIT licence, at the end.
 *
 * You have runs of a model on sampled parameters, and measurements of how its outputs really vary.
 * dci_solve weights the runs so that their outputs follow the measurements. The same weights, put
 * on the parameters, tell you how those vary.
 *
 *     #define DCI_IMPLEMENTATION
 *     #include "dci.h"
 *     #include <stdio.h>
 *
 *     int main(void)
 *     {
 *         const double outputs[] = {0, 1, 3, 4}, measured[] = {0.5, 2, 2.5, 3.5};
 *         const dci_samples predicted = {.x = outputs, .n = 4, .dim = 1};
 *         const dci_target observed = {.samples = {.x = measured, .n = 4, .dim = 1}};
 *         double weights[4];
 *         dci_report report;
 *
 *         const dci_status status = dci_solve(&predicted, &observed, NULL, weights, &report);
 *         if (status != DCI_OK) fprintf(stderr, "%s\n", report.message);
 *         if (status < 0) return 1;
 *         for (int i = 0; i < 4; i++) printf("run %d has weight %.3f\n", i, weights[i]);
 *         return 0;
 *     }
 *
 * BUILDING
 *   Define DCI_IMPLEMENTATION in one source file before the include, and link with -lm. Only that
 *   file needs these macros:
 *     DCI_STATIC      every function is static, so several copies can share a program
 *     DCI_NO_SIMD     plain C99. Otherwise gcc and clang pick AVX2 or AVX-512 at run time, and
 *                     AArch64 gets NEON.
 *     DCI_NO_MALLOC   no reference to the heap: give options.memory a buffer or an allocator
 *     DCI_USE_BLAS    factorise with CBLAS and LAPACK (link with -lopenblas, for example)
 *   With -fopenmp the heavy loops use threads, and their number changes no bit of the result.
 *
 * RULES FOR EVERY CALL
 *   - Arguments come in the order inputs, options, outputs, report. `options` and `report` may be
 *     NULL. In every struct zero means the default, so start from {0}, or {} in C++.
 *   - A negative status is an error, and the outputs are untouched. A positive status is a warning,
 *     and the outputs are valid. Either way report->message names the cause. Rows, columns, axes
 *     and cells count from 0.
 *   - You own every array that you pass, and inputs are never written to. The library owns a
 *     dci_partition or dci_study until you pass it to its _free call.
 *   - All memory comes from options.memory. A call without options, or a study, allocates nothing.
 *   - There is no I/O, mutable global, recursion or variable-length array. A call takes under 8 KB
 *     of stack, or 2 KB on a Cortex-M4, besides libm and your callbacks.
 *   - Calls may run at the same time if they share no output and no buffer. Callbacks run on the
 *     calling thread. The same inputs give the same bits with the same build and processor.
 *
 * CONTENTS (search for the tag)
 *   [types] [solve] [partition] [study] [stream] [analysis] [density] [qp] [random]
 *   The implementation has its own list.
 *
 * The method is from K. O. Bergstrom, T. D. Butler and T. Wildey, "A Distributions-based Approach
 * to Data-Consistent Inversion". */
#ifndef DCI_H
#define DCI_H

#include <stddef.h>
#include <stdint.h>

#define DCI_VERSION_MAJOR 1
#define DCI_VERSION_MINOR 0
#define DCI_VERSION_PATCH 0

#if defined(DCI_STATIC) && defined(__GNUC__)
#define DCI_API static __attribute__((unused))
#elif defined(DCI_STATIC)
#define DCI_API static
#else
#define DCI_API extern
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- [types] --------------------------------------------------------------------------------- */

typedef enum {
    DCI_OK = 0,
    DCI_WARN_UNCOVERED = 1,     /* report.uncovered is above 0.05 */
    DCI_WARN_NOT_CONVERGED = 2, /* the QP solver ended before it could certify the optimum */
    DCI_WARN_MEAN_RATIO = 3,    /* report.mean_ratio is more than 0.1 from 1 */
    DCI_WARN_SHORT = 4,         /* a study needs more runs, and has budget left for them */
    DCI_WARN_BUDGET = 5,        /* a study needs more runs, and its budget is spent */
    DCI_WARN_STOPPED = 6,       /* a callback stopped a study */
    DCI_ERR_ARGUMENT = -1,      /* a null pointer, an empty or mismatched table, a bad option */
    DCI_ERR_DATA = -2,          /* NaN, infinity, negative or all-zero weights, no usable run */
    DCI_ERR_CALLBACK = -3,      /* a CDF or density returned what no distribution could */
    DCI_ERR_SINGULAR = -4,      /* a density estimate met constant or collinear outputs */
    DCI_ERR_MEMORY = -5,        /* an allocation failed, or the buffer is too small */
    DCI_ERR_TOO_LARGE = -6,     /* a size overflows or passes a stated limit */
    DCI_ERR_STOPPED = -7        /* the progress callback stopped a call before it had a result */
} dci_status;

/* A table of samples. To use some columns of a wider table, point x at the first and set stride. */
typedef struct {
    const double *x; /* n rows of dim values */
    size_t n, dim;
    size_t stride;         /* doubles from one row to the next; 0 means dim */
    const double *weights; /* n values, of any positive scale; NULL means equal */
} dci_samples;

/* The observed distribution. Give one of samples, cdf and joint_cdf. A CDF must accept any finite
 * x, and rise from 0 to 1; it may have kinks and jumps. */
typedef struct {
    dci_samples samples;
    /* P(output `axis` <= x), for one output or for independent ones. Integrated to about 1e-12. */
    double (*cdf)(double x, size_t axis, void *user);
    /* P(every output <= its x), for up to 4 outputs. Approximated on a grid of 512, 64 or 22 slabs
     * along each of 2, 3 or 4 axes. */
    double (*joint_cdf)(const double *x, void *user);
    /* Read by the density method alone, in place of an estimate from samples. It may be the only
     * form given; report.uncovered is then 0. */
    double (*density)(const double *x, void *user);
    void *user;
} dci_target;

/* A closed box, with one bound for each axis in either array. */
typedef struct {
    const double *low, *high;
} dci_box;

typedef enum {
    DCI_METHOD_BINNED = 0, /* weights cells of runs: the paper's Algorithm 2 */
    DCI_METHOD_NAIVE = 1,  /* weights each run for the best fit of the outputs: Algorithm 1 */
    DCI_METHOD_SMOOTH = 2, /* naive with a penalty on uneven weights; needs no cells */
    DCI_METHOD_DENSITY = 3 /* the ratio of two Gaussian kernel density estimates */
} dci_method;

typedef enum {
    /* Our choice, which later releases may improve. Runs outside the range of the observations get
     * weight 0, so a few wild ones do no harm. */
    DCI_CELLS_AUTO = 0,
    DCI_CELLS_GRID = 1,   /* equal boxes; each holds its lower edges, the last its upper too */
    DCI_CELLS_KMEANS = 2, /* k-means on axes divided by the runs' standard deviation */
    DCI_CELLS_GIVEN = 3   /* the nearest of options.centres, on those same axes */
} dci_cells;

/* The distance that the weights minimise. With the outputs scaled to [0, 1] it has the kernel K. */
typedef enum {
    /* K(x, y) = prod(1 - |x_k - y_k|): the L2 distance between CDFs, averaged over every corner
     * from which a CDF can be taken. The sign of an output does not matter. */
    DCI_CRITERION_SYMMETRIC = 0,
    /* K(x, y) = prod(1 - max(x_k, y_k)): the L2 distance between the usual CDFs, as in the paper */
    DCI_CRITERION_CORNER = 1
} dci_criterion;

/* A kernel's covariance is factor^2 times that of the samples; N is their effective size. */
typedef enum {
    DCI_BANDWIDTH_SCOTT = 0,    /* factor = N^(-1 / (dim + 4)) */
    DCI_BANDWIDTH_SILVERMAN = 1 /* factor = (N (dim + 2) / 4)^(-1 / (dim + 4)) */
} dci_bandwidth;

/* Where memory comes from: a buffer, or both callbacks, or by default malloc and free. A partition
 * or study that is made in a buffer occupies it until it is freed. */
typedef struct {
    void *buffer; /* of any alignment; dci_solve_size and its like say how large */
    size_t size;  /* bytes in buffer */
    void *(*allocate)(size_t size, void *user); /* aligned as by malloc; NULL on failure */
    void (*release)(void *block, void *user);
    void *user;
} dci_memory;

typedef struct {
    const char *stage;  /* what is being done, in a few words for people */
    size_t done, total; /* steps of that stage; total is an estimate or a limit */
} dci_progress;

typedef struct {
    dci_method method;
    dci_cells cells; /* binned method only, as are bins, centres and range */
    size_t bins;     /* grid: cells along each axis, up to 2^24; otherwise: most cells in all */
    dci_criterion criterion;
    uint64_t seed;         /* for k-means */
    const double *centres; /* DCI_CELLS_GIVEN: `bins` rows of dim values */
    dci_box range; /* DCI_CELLS_GRID: its extent, by default the runs'. Runs outside get 0. */
    dci_box box;   /* integrate the criterion over this box, as the paper's Routine 1 does. It must
                      hold the runs. It rules out the closed forms, so it is slower. */
    double smoothing;        /* smooth method: strength of the penalty; 0 means 1 */
    dci_bandwidth bandwidth; /* density method */
    double bandwidth_factor; /* density method: if not 0, replaces the rule */
    size_t max_iterations;   /* of the QP solver; 0 means 1,000 plus 4 for each node */
    size_t matrix_limit;     /* bytes for the QP solver's factor, the one thing that grows faster
                                than the data; 0 means 1 GiB. Beyond it the solver is matrix-free. */
    dci_memory memory;
    int (*progress)(const dci_progress *progress, void *user); /* non-zero stops the call */
    void *user;
} dci_options;

/* A call sets every field; those that do not apply are 0. */
typedef struct {
    double ess; /* effective sample size, 1 / sum of squared weights */
    /* The share of the observed mass that the runs do not reach, which no weights can reproduce:
     * what lies beyond the runs, or far from the nearest run given the spacing of the runs there.
     * The second part is estimated from 512 observations. */
    double uncovered;
    double gap;        /* the QP's objective is within this of its optimum; 0 for a closed form */
    double mean_ratio; /* density method: E(r), near 1 if the runs cover the observations */
    size_t cells;      /* cells that hold a run; for naive and smooth, distinct runs */
    size_t iterations; /* of the QP solver; 0 for a closed form */
    double shortfall;  /* study or stream: weight of the cells that are short of their quota */
    size_t bytes;      /* the most scratch in use; if a buffer was too small, a size that will do */
    char message[200]; /* the cause of a warning or error, otherwise empty */
} dci_report;

/* ---- [solve] --------------------------------------------------------------------------------- */

/* Weights the runs, whose outputs are `predicted`, so that they follow `observed`. `weights`
 * receives predicted->n values, each >= 0, that sum to 1. predicted->weights are initial weights,
 * for runs that were not drawn from the initial distribution; a run with 0 there keeps 0. */
DCI_API dci_status dci_solve(const dci_samples *predicted, const dci_target *observed,
                             const dci_options *options, double *weights, dci_report *report);

/* A buffer size that is enough for dci_solve, dci_solve_partition or dci_ratios on any data of this
 * shape. No array is read. SIZE_MAX means that no buffer could be, or that an argument is NULL. */
DCI_API size_t dci_solve_size(const dci_samples *predicted, const dci_target *observed,
                              const dci_options *options);

/* The vector instructions in use: "avx512", "avx2", "neon" or "none". */
DCI_API const char *dci_simd(void);

/* ---- [partition] ----------------------------------------------------------------------------- */

#define DCI_NO_CELL SIZE_MAX

/* The cells of the binned method. Given centres keep their numbers, with weight 0 if no run is
 * nearest to them. Of a grid only the occupied cells are listed, with the last axis running
 * fastest. */
typedef struct {
    size_t cells, dim;
    const double *centres; /* `cells` rows of dim values: the point that stands for each cell */
    const double *weights; /* of each cell; they sum to 1 */
    size_t n;
    const size_t *cell_of; /* for each of the n runs, its cell or DCI_NO_CELL */
    size_t bins;
    const double *edges;  /* if cells are boxes: dim rows of bins + 1 edges; otherwise NULL */
    const double *scales; /* otherwise: what each axis is divided by to find the nearest centre */
} dci_partition;

/* dci_solve with the binned method, which also hands back the cells. */
DCI_API dci_status dci_solve_partition(const dci_samples *predicted, const dci_target *observed,
                                       const dci_options *options, double *weights,
                                       dci_partition **partition, dci_report *report);

/* The cell of each point, or DCI_NO_CELL if it lies in none. */
DCI_API dci_status dci_classify(const dci_partition *partition, const dci_samples *points,
                                const dci_options *options, size_t *cell_of, dci_report *report);

DCI_API void dci_partition_free(dci_partition *partition); /* NULL is allowed */

/* ---- [study] --------------------------------------------------------------------------------- */

/* A study draws runs until every cell has its quota. For a wanted effective sample size N, a cell
 * of weight w has the quota ceil(N w). A grid with a range is used whole from the start. Any other
 * cells are fixed once the pilot runs are in, and those runs count like the rest. */
typedef struct {
    size_t parameter_dim, dim; /* parameters and outputs of one run; parameter_dim may be 0 */
    double ess;                /* wanted effective sample size. Give this, quota or quotas. */
    size_t quota;              /* runs wanted in every cell that has weight */
    const size_t *quotas;      /* runs wanted in each given cell, or each cell of a whole grid */
    size_t budget;             /* most runs, failed ones included; required */
    size_t batch;              /* most runs for one call of the model; 0 means 100 */
    size_t pilot;              /* 0 means ess, as that many are needed anyway, but at least 100 */
    double light_mass; /* the lightest cells, up to this weight in all, have no quota; 0 is 0.001 */
} dci_plan;

/* Each callback fills `count` rows, and returns non-zero to stop the study. */
typedef struct {
    /* Draws parameters from the initial distribution. */
    int (*sample)(size_t count, double *parameters, void *user);
    void *sample_user;
    /* Runs the model. A NaN or infinite output marks a failed run. Outputs start as NaN, so a
     * callback that stops part of the way through keeps the runs that it finished. */
    int (*evaluate)(size_t count, const double *parameters, double *outputs, void *user);
    void *evaluate_user;
} dci_model;

/* The runs so far, to be read only. The arrays may move in any call on the study. */
typedef struct {
    dci_samples parameters, outputs; /* the finished runs; their weights are those below */
    const double *weights;           /* NULL if runs were added since the last solve */
    size_t failed;                   /* runs that were skipped */
    const dci_partition *partition;  /* NULL when weights is */
} dci_study;

/* Starts a study with the binned method. The structs are copied, but the arrays that they point to
 * must outlive the study. */
DCI_API dci_status dci_study_create(const dci_plan *plan, const dci_target *observed,
                                    const dci_options *options, dci_study **study,
                                    dci_report *report);

/* The whole loop: asks, runs the model and tells until no more runs are needed, then solves.
 * options.progress hears of each batch. After a stop, or any error, the study has every finished
 * run, and the call can be repeated. Room for a batch is found before the model is run. */
DCI_API dci_status dci_study_run(dci_study *study, const dci_model *model, dci_report *report);

/* For a code that owns its main loop. *more is about how many more runs are needed, within the
 * budget. It is 0 when the study is finished, or with DCI_WARN_BUDGET. */
DCI_API dci_status dci_study_ask(dci_study *study, size_t *more, dci_report *report);

/* Adds `count` runs, in any grouping; telling earlier runs resumes a study. Failed runs are counted
 * and skipped. An error adds none. Only a study in a buffer refuses runs beyond its budget. */
DCI_API dci_status dci_study_tell(dci_study *study, const double *parameters, const double *outputs,
                                  size_t count, dci_report *report);

/* Weights the runs so far, on the cells that they occupy. May be called at any time. */
DCI_API dci_status dci_study_solve(dci_study *study, dci_report *report);

/* A buffer size that is enough for the whole life of a study; see dci_solve_size. */
DCI_API size_t dci_study_size(const dci_plan *plan, const dci_target *observed,
                              const dci_options *options);

DCI_API void dci_study_free(dci_study *study); /* NULL is allowed */

/* ---- [stream] -------------------------------------------------------------------------------- */

/* The binned method on a fixed grid, without keeping runs or observations. The grid has
 * cells = bins^dim cells, numbered with the last axis running fastest.
 *
 * The whole state is `sums`, which starts as zeros. States of one grid merge by adding them element
 * by element. Their layout is fixed, so they may be stored. There are four arrays of `cells`:
 *     the runs' weight; the runs' squared weight; the observed weight in the cell;
 *     the observed weight split multilinearly between the cells' centres;
 * then the observed weight outside the range, and the numbers of runs and of failed runs told. */
typedef struct {
    size_t dim, bins; /* 1 to 16 outputs; cells along each axis */
    dci_box range;
    double *sums; /* DCI_STREAM_LENGTH(cells) values */
} dci_stream;

#define DCI_STREAM_LENGTH(cells) (4 * (cells) + 3)

/* Add one or more observations, or runs. Weights are added as they are, 1 by default, so use one
 * scale throughout, within 1e-100 to 1e100. Failed runs are counted and skipped. */
DCI_API dci_status dci_stream_observe(dci_stream *stream, const dci_samples *observations,
                                      dci_report *report);
DCI_API dci_status dci_stream_tell(dci_stream *stream, const dci_samples *runs, dci_report *report);

/* As dci_study_ask, for runs of weight 1. The plan's dimensions, batch and pilot are not read. */
DCI_API dci_status dci_stream_ask(const dci_stream *stream, const dci_plan *plan,
                                  const dci_options *options, size_t *more, dci_report *report);

/* The weight of each cell, as from dci_solve on this grid. Here report.uncovered is the observed
 * mass in cells without a run, or outside the range. */
DCI_API dci_status dci_stream_solve(const dci_stream *stream, const dci_options *options,
                                    double *cell_weights, dci_report *report);

/* The weights of any of the runs that were told; over all of them they sum to 1. */
DCI_API dci_status dci_stream_weights(const dci_stream *stream, const double *cell_weights,
                                      const dci_samples *runs, double *weights, dci_report *report);

/* A buffer size that is enough for dci_stream_ask and dci_stream_solve; see dci_solve_size. */
DCI_API size_t dci_stream_size(const dci_stream *stream, const dci_options *options);

/* ---- [analysis] ------------------------------------------------------------------------------ */

/* These calls take any weighted table, such as the parameters with the weights from dci_solve. */

/* The mean (dim values) and covariance (dim by dim) of the weighted distribution itself, without a
 * correction for sample size. Either may be NULL. */
DCI_API dci_status dci_moments(const dci_samples *samples, double *mean, double *covariance,
                               dci_report *report);

/* For each of `count` levels in [0, 1], the smallest value of column `axis` at which the weighted
 * EDF reaches it. Samples of weight zero are ignored. */
DCI_API dci_status dci_quantiles(const dci_samples *samples, size_t axis, const double *levels,
                                 size_t count, const dci_options *options, double *values,
                                 dci_report *report);

/* The weighted EDF at each point: the weight of the samples that are <= it on every axis. It takes
 * a sort in one dimension, and otherwise up to samples->n steps for each point. */
DCI_API dci_status dci_edf(const dci_samples *samples, const dci_samples *points,
                           const dci_options *options, double *values, dci_report *report);

/* The points that lie in the box and satisfy the predicate. A part left NULL admits every point,
 * and bounds may be infinite. */
typedef struct {
    dci_box box;
    int (*contains)(const double *x, void *user);
    void *user;
} dci_event;

DCI_API dci_status dci_probability(const dci_samples *samples, const dci_event *event,
                                   double *probability, dci_report *report);

#define DCI_ALL_AXES SIZE_MAX

/* Compares the weighted EDF of column `axis` with the target's CDF on that axis. *ks is the largest
 * difference, and *l2 the root of the integral of the squared difference. Either may be NULL.
 * DCI_ALL_AXES compares the joint EDFs, and needs a target of samples: *ks is then taken over the
 * samples of both, and *l2 over the smallest box that holds them. */
DCI_API dci_status dci_distance(const dci_samples *samples, const dci_target *target, size_t axis,
                                const dci_options *options, double *ks, double *l2,
                                dci_report *report);

/* Draws `count` rows independently, in proportion to their weights, from options.seed. */
DCI_API dci_status dci_resample(const dci_samples *samples, size_t count,
                                const dci_options *options, size_t *rows, dci_report *report);

/* Rejection sampling: keeps each row with probability weight / largest weight, from options.seed.
 * `rows` needs room for samples->n, and receives *count of them in increasing order. */
DCI_API dci_status dci_reject(const dci_samples *samples, const dci_options *options, size_t *rows,
                              size_t *count, dci_report *report);

/* ---- [density] ------------------------------------------------------------------------------- */

/* The weighted Gaussian kernel density estimate at each point. With one column it takes linear time
 * after a sort: each sample's term has a relative error below 2e-11, and terms below e^-50 of the
 * closest pair's are dropped. With more it is a direct sum over all pairs. */
DCI_API dci_status dci_kde(const dci_samples *samples, const dci_samples *points,
                           const dci_options *options, double *values, dci_report *report);

/* The density method's r = observed density / predicted density at each run, or 0 for a run of
 * initial weight 0. Its weights are in proportion to r times the initial weight. */
DCI_API dci_status dci_ratios(const dci_samples *predicted, const dci_target *observed,
                              const dci_options *options, double *ratios, dci_report *report);

/* ---- [qp] ------------------------------------------------------------------------------------ */

/* The QP whose solution is the optimal weights of the nodes: h[i * n + j] = K(node i, node j) and
 * b[i] = E K(node i, Y), with Y observed. Either may be NULL. The nodes' weights are not used.
 * Axes on which the nodes agree are dropped, Y is clamped to the nodes' bounding box, and that box
 * is scaled to [0, 1], after adding 1% at the top for the corner criterion. options.box replaces
 * that box, on every axis. */
DCI_API dci_status dci_qp_build(const dci_samples *nodes, const dci_target *observed,
                                const dci_options *options, double *h, double *b,
                                dci_report *report);

/* Minimises w'hw / 2 - b'w over w >= 0 with sum 1. h is n by n, symmetric and positive
 * semidefinite; one that is seen not to be is refused, but that check is not complete.
 * report.gap is w'g - min(g), where g = hw - b. */
DCI_API dci_status dci_qp_solve(const double *h, const double *b, size_t n,
                                const dci_options *options, double *weights, dci_report *report);

/* ---- [random] -------------------------------------------------------------------------------- */

/* A counter-based generator, not for cryptography. Set any seed and stream, and draw: different
 * pairs give independent sequences. One stream for each run makes a parallel code reproducible. */
typedef struct {
    uint64_t seed, stream;
    uint64_t counter; /* advanced by each draw */
} dci_rng;

DCI_API double dci_rng_uniform(dci_rng *rng); /* strictly between 0 and 1; the same bits anywhere */
DCI_API double dci_rng_normal(dci_rng *rng);  /* mean 0, standard deviation 1 */

#ifdef __cplusplus
}
#endif

#endif /* DCI_H */
