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
 *     DCI_STREAM_1D   streams have one output, and do not link the QP solver: for small flash
 *     DCI_USE_BLAS    factorise with CBLAS and LAPACK (link with -lopenblas, for example)
 *   With -fopenmp the heavy loops use threads, and their number changes no bit of the result.
 *
 * RULES FOR EVERY CALL
 *   - Arguments come in the order inputs, options, outputs, report. `options` and `report` may be
 *     NULL. In every struct zero means the default, so start from {0}, or {} in C++.
 *   - A negative status is an error, and the outputs are untouched. A positive status is a warning,
 *     and the outputs are valid. Either way report->message names the cause. Rows, columns, axes
 *     and cells count from 0.
 *   - Only one warning is returned, and DCI_WARN_UNCOVERED yields to the others. So after any
 *     warning, read report->uncovered too.
 *   - You own every array that you pass, and inputs are never written to. The library owns a
 *     dci_partition or dci_study until you pass it to its _free call. While one of those lives in
 *     a buffer, give other calls another buffer.
 *   - All memory comes from options.memory. Calls with no such argument need none, or use their
 *     study's.
 *   - There is no I/O, mutable global, recursion or variable-length array. A call takes under 8 KB
 *     of stack, or 4 KB on a Cortex-M4, besides libm and your callbacks.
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

/* The linkage of every function. */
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
    DCI_WARN_SHORTFALL = 4,     /* a study needs more runs, and has budget left for them */
    DCI_WARN_BUDGET = 5,        /* a study needs more runs, and its budget is spent */
    DCI_WARN_STOPPED = 6,       /* a callback stopped a study */
    DCI_ERR_ARGUMENT = -1,      /* a null pointer, an empty or mismatched table, a bad option */
    DCI_ERR_DATA = -2,          /* NaN, infinity, negative or all-zero weights, no usable run */
    DCI_ERR_CALLBACK = -3,      /* a CDF or density returned nonsense, or a model an error */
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

/* Remove wild runs, such as a -9999 that marks a failure, unless the method is binned with
 * automatic cells. Elsewhere they stretch the scale of their output, and blur the fit. */
typedef enum {
    DCI_METHOD_BINNED = 0, /* weights cells of runs: the paper's Algorithm 2 */
    DCI_METHOD_NAIVE = 1,  /* weights each run for the best fit of the outputs: Algorithm 1 */
    DCI_METHOD_SMOOTH = 2, /* naive with a penalty on uneven weights; needs no cells */
    DCI_METHOD_DENSITY = 3 /* the ratio of two Gaussian kernel density estimates */
} dci_method;

typedef enum {
    /* Our choice, which later releases may improve. Runs well outside the range of the observations
     * are in no cell and get weight 0, unless too few others remain. */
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

/* Where memory comes from: a buffer, or both callbacks, or by default malloc and free. */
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

/* The options of other methods are ignored. */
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
    size_t max_iterations;   /* of the QP solver; 0 means 10,000 */
    size_t matrix_limit;     /* bytes for the QP solver's factor, the one thing that grows faster
                                than the data; 0 means 1 GiB. Past it the solver is matrix-free. */
    dci_memory memory;
    int (*progress)(const dci_progress *progress, void *user); /* non-zero stops the call */
    void *user;
} dci_options;

/* A call sets every field; those that do not apply are 0. */
typedef struct {
    double ess; /* effective sample size, 1 / sum of squared weights */
    /* The share of the observed mass that the runs do not reach, which no weights can reproduce:
     * what lies beyond the runs, or far from the nearest run given the spacing of the runs there.
     * It is estimated from 512 observations, so less than 0.01 may go unseen. */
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
 * nearest to them. A grid lists its occupied cells, or in a study all of them, with the last axis
 * running fastest. */
typedef struct {
    size_t cells, dim;
    const double *centres; /* `cells` rows of dim values: the point that stands for each cell */
    const double *weights; /* of each cell; they sum to 1 */
    size_t n;
    const size_t *cell_of; /* for each of the n runs, its cell or DCI_NO_CELL: check before use */
    size_t bins;
    const double *edges; /* for a grid: dim rows of bins + 1 edges; otherwise it may be NULL */
    /* For k-means or given cells without edges: the unit of each axis in which the nearest centre
     * is found, or 0 if the axis is ignored. Otherwise NULL. */
    const double *scales;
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
 * of weight w has the quota ceil(N w). That gives at least N, and often about twice as much.
 *
 * A grid with a range is used from the start, and given centres once a pilot of runs has shown the
 * scale of each axis. Other cells are made from the pilot, and made afresh each time that the runs
 * have doubled. The pilot's runs count like the rest. */
typedef struct {
    size_t parameter_dim, dim; /* parameters and outputs of one run; parameter_dim may be 0 */
    double ess;                /* wanted effective sample size. Give this, quota or cell_quotas. */
    size_t quota;              /* runs wanted in every cell that has weight */
    const size_t *cell_quotas; /* runs wanted in each given cell, or each cell of a ranged grid */
    size_t budget;             /* most runs, failed ones included; required */
    size_t batch;              /* most runs for one call of the model; 0 means 100 */
    size_t pilot;              /* 0 means ess, as that many are needed anyway, but at least 100 */
    double light_mass; /* the lightest cells, up to this weight in all, have no quota; 0 is 0.001 */
} dci_plan;

/* Each callback fills `count` rows. It returns 0 to go on, a positive number to stop the study with
 * DCI_WARN_STOPPED, or a negative one to stop it with DCI_ERR_CALLBACK. */
typedef struct {
    /* Draws parameters from the initial distribution. */
    int (*sample)(size_t count, double *parameters, void *user);
    void *sample_user;
    /* Runs the model. A NaN or infinite output marks a failed run, so parameters that fail get no
     * weight. Outputs start as NaN, so a callback that stops early keeps the runs it finished. */
    int (*evaluate)(size_t count, const double *parameters, double *outputs, void *user);
    void *evaluate_user;
} dci_model;

/* The runs so far, to be read only. The arrays may move in any call on the study. Adding runs makes
 * weights and partition NULL until the next solve. The weights in the two tables are then all 0, so
 * that no call can mistake them for a result. */
typedef struct {
    dci_samples parameters, outputs; /* the finished runs, with their weights */
    const double *weights;
    size_t failed; /* runs that were skipped */
    const dci_partition *partition;
} dci_study;

/* Starts a study with the binned method. The structs are copied, but the arrays that they point to
 * must outlive the study. Start *study as NULL, and it is safe to free after an error. */
DCI_API dci_status dci_study_create(const dci_plan *plan, const dci_target *observed,
                                    const dci_options *options, dci_study **study,
                                    dci_report *report);

/* The whole loop: asks, runs the model and tells until no more runs are needed, then solves.
 * options.progress hears of each batch. After a stop, or any error, the study has every finished
 * run, and the call can be repeated. Room for a batch is found before the model is run. It gives up
 * if the first 100 runs all fail. */
DCI_API dci_status dci_study_run(dci_study *study, const dci_model *model, dci_report *report);

/* For a code that owns its main loop. *more is about how many more runs are needed, within the
 * budget. It is 0 when the study is finished, or with DCI_WARN_BUDGET, the one warning here. */
DCI_API dci_status dci_study_ask(dci_study *study, size_t *more, dci_report *report);

/* Adds `count` runs, in any grouping, but in an order that is unrelated to their values. Telling
 * earlier runs, failed ones included, resumes a study. An error adds none. Runs beyond the budget
 * are taken too, except that a study in a buffer has room for just that many. */
DCI_API dci_status dci_study_tell(dci_study *study, size_t count, const double *parameters,
                                  const double *outputs, dci_report *report);

/* Weights the runs so far, on the cells that they occupy. If more are needed it warns with
 * DCI_WARN_SHORTFALL or DCI_WARN_BUDGET. */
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

/* Compares the weighted EDF of column `axis` with the observed CDF on that axis. *ks is the largest
 * difference, and *l2 the root of the integral of the squared difference. Either may be NULL.
 * DCI_ALL_AXES compares the joint EDFs, and needs observed samples: *ks is then taken over the
 * samples of both, and *l2 over the smallest box that holds them. */
DCI_API dci_status dci_distance(const dci_samples *samples, const dci_target *observed, size_t axis,
                                const dci_options *options, double *ks, double *l2,
                                dci_report *report);

/* Draws `count` rows independently, in proportion to their weights, from options.seed. */
DCI_API dci_status dci_resample(const dci_samples *samples, size_t count,
                                const dci_options *options, size_t *rows, dci_report *report);

/* Rejection sampling: keeps each row with probability weight / largest weight, from options.seed.
 * `rows` needs room for samples->n, and receives *count of them in increasing order. */
DCI_API dci_status dci_rejection_sample(const dci_samples *samples, const dci_options *options,
                                        size_t *rows, size_t *count, dci_report *report);

/* ---- [density] ------------------------------------------------------------------------------- */

/* The weighted Gaussian kernel density estimate at each point. With one column it takes linear time
 * after a sort. The error is then below 1e-10 of the largest value within one kernel deviation of
 * the point, plus e^-50 of what all the samples would give at the least distance between any sample
 * and point. With more columns it is a direct sum over all pairs. */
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
 * semidefinite; that is checked by factorising as much of it as options.matrix_limit allows.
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

#if defined(DCI_IMPLEMENTATION) && !defined(DCI__IMPLEMENTED)
#define DCI__IMPLEMENTED

/* Each section has one job, and calls only those above it.
 *
 *   [setup]     what the build offers            [coverage]   report.uncovered
 *   [numbers]   arithmetic that cannot overflow  [kmeans]     k-means in several dimensions
 *   [call]      status, messages and memory      [cuts]       k-means on a line
 *   [input]     checks at the public boundary    [cells]      their geometry and classification
 *   [random]    the generator                    [choice]     making each kind of cells
 *   [sort]      sorting and searching            [density]    kernel density estimates
 *   [points]    the working form of a table      [solve]      dci_solve
 *   [vector]    the hot loops                    [partition]  handing the cells to the user
 *   [kernel]    sums of the criterion's kernel   [qp]         the public builder and solver
 *   [cholesky]  a factor that follows a support  [quota]      how many more runs are needed
 *   [simplex]   the QP solver                    [stream]     sums on a fixed grid
 *   [target]    the observed distribution        [study]      a store of runs
 *   [closed]    weights on a line or a grid      [loop]       the sampling loop on a study
 *   [optimal]   weights on any nodes             [analysis]   what to do with weights
 *
 * A node is a point that the QP weights; the support is the nodes of positive weight. Mass is the
 * weight that a point comes with. Private functions trust their arguments. One that returns int
 * gives 0 once it has put an error in the call, and its scratch is released by the nearest mark. */

/* ---- [setup] --------------------------------------------------------------------------------- */

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>
#ifndef DCI_NO_MALLOC
#include <stdlib.h>
#endif
#ifdef DCI_USE_BLAS
#include <cblas.h>
#endif

/* Windows is left out because gcc does not align the stack for AVX there, and clang may lack the
 * run-time library that detects it. */
#if !defined(DCI_NO_SIMD) && defined(__GNUC__) && !defined(__TINYC__)
#if defined(__x86_64__) && !defined(_WIN32) && !defined(__CYGWIN__)
#define DCI__X86
#include <immintrin.h>
#elif defined(__aarch64__) && defined(__ARM_NEON)
#define DCI__NEON
#include <arm_neon.h>
#endif
#endif

/* -ffast-math would undo the care taken against overflow, so it is set aside for this code. The
 * program may still flush subnormals to zero, and other compilers may not heed this. */
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__)
#if defined(__clang__) && __clang_major__ >= 11
#define DCI__RESTORE_MATH _Pragma("float_control(pop)")
#pragma float_control(precise, on, push)
#elif defined(__GNUC__) && !defined(__clang__)
#define DCI__RESTORE_MATH _Pragma("GCC pop_options")
#pragma GCC push_options
#pragma GCC optimize("no-fast-math")
#endif
#endif

/* The hot loops take points a block at a time, and a tile of the factor is a block square. */
#if defined(DCI_USE_BLAS)
#define DCI__BLOCK ((size_t)64)
#elif defined(DCI__X86) || defined(DCI__NEON)
#define DCI__BLOCK ((size_t)32)
#else
#define DCI__BLOCK ((size_t)4)
#endif
#define DCI__ALIGN (2 * DCI__BLOCK) /* bytes: a cache line where there are vectors */

#define DCI__PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define DCI__UNROLL DCI__PRAGMA(unroll)
#elif defined(__GNUC__) && __GNUC__ >= 8 && !defined(__OPTIMIZE_SIZE__)
#define DCI__UNROLL DCI__PRAGMA(GCC unroll 16)
#else
#define DCI__UNROLL
#endif
#define DCI__EACH(v)                                                                               \
    DCI__UNROLL                                                                                    \
    for (size_t v = 0; (v) < 4; (v)++)

/* Shares a loop between threads if its work, in arithmetic steps, repays waking them. No such loop
 * sums across its iterations, which is why the number of threads cannot change a result. */
#if defined(_OPENMP) && _OPENMP >= 200805
#define DCI__PARALLEL(work) DCI__PRAGMA(omp parallel for schedule(guided) if ((work) > 2e5))
#else
#define DCI__PARALLEL(work)
#endif

/* ---- [numbers] ------------------------------------------------------------------------------- */

#define DCI__NONE SIZE_MAX
#define DCI__PI 3.14159265358979323846
#define DCI__FAR 1e100 /* the limit of a scaled coordinate, so that sums of squares stay finite */

/* By the bits, because -ffast-math turns isfinite into 1. */
static int dci__finite_at(const double *x)
{
    uint64_t bits;
    memcpy(&bits, x, sizeof bits);
    return (bits >> 52 & 0x7ff) != 0x7ff;
}

/* The volatile hides where the value came from, which -ffast-math would take as proof. */
static int dci__finite(double x)
{
    volatile double hidden = x;
    const double copy = hidden;
    return dci__finite_at(&copy);
}

/* Only an exponent of all ones carries into the sign. */
static int dci__all_finite(const double *x, size_t n)
{
    const uint64_t one = (uint64_t)1 << 52;
    uint64_t carries[4] = {0, 0, 0, 0}, bits;
    for (; n >= 4; n -= 4, x += 4)
        DCI__EACH(v) {
            memcpy(&bits, x + v, sizeof bits);
            carries[v] |= (bits & 0x7ff * one) + one;
        }
    for (; n > 0; n--)
        if (!dci__finite_at(x++)) return 0;
    return !((carries[0] | carries[1] | carries[2] | carries[3]) >> 63);
}

static double dci__min(double a, double b) { return a < b ? a : b; }
static double dci__max(double a, double b) { return a > b ? a : b; }
static size_t dci__fewer(size_t a, size_t b) { return a < b ? a : b; }
static size_t dci__more(size_t a, size_t b) { return a > b ? a : b; }

static double dci__clamp(double x, double low, double high)
{
    return dci__min(dci__max(x, low), high);
}

/* Half of b - a, which unlike the whole is always finite. */
static double dci__half_span(double a, double b) { return 0.5 * b - 0.5 * a; }

/* (x - a) / (b - a) for a <= b, limited to +-DCI__FAR; 0 if a equals b. */
static double dci__fraction(double x, double a, double b)
{
    const int huge = dci__max(fabs(x), dci__max(-a, b)) > DBL_MAX / 4;
    const double offset = huge ? dci__half_span(a, x) : x - a;
    const double width = huge ? dci__half_span(a, b) : b - a;
    if (!(width > 0)) return 0;
    if (fabs(offset) * (1 / DCI__FAR) > width) return offset > 0 ? DCI__FAR : -DCI__FAR;
    return offset / width;
}

/* The same, to rounding, for n values that lie `step` apart. */
static void dci__fractions(const double *x, size_t step, size_t n, double a, double b, double *out)
{
    const double half = dci__half_span(a, b);
    if (half > 1 / DCI__FAR && half < DCI__FAR) {
        const double gain = 0.5 / half;
        for (size_t i = 0; i < n; i++)
            out[i] = dci__clamp((x[i * step] - a) * gain, -DCI__FAR, DCI__FAR);
    } else {
        for (size_t i = 0; i < n; i++) out[i] = dci__fraction(x[i * step], a, b);
    }
}

/* The inverse of dci__fraction for t in [0, 1]. It never decreases in t, nor leaves [a, b]. */
static double dci__between(double a, double b, double t)
{
    if (dci__max(-a, b) > DBL_MAX / 4)
        return dci__clamp(2 * dci__min(0.5 * a + t * dci__half_span(a, b), 0.5 * b), a, b);
    return dci__min(a + t * (b - a), b);
}

/* x + step, held within the finite numbers. */
static double dci__shift(double x, double step) { return dci__clamp(x + step, -DBL_MAX, DBL_MAX); }

/* A number just below x that is not subnormal, as a build may flush those to zero. */
static double dci__just_below(double x)
{
    return dci__shift(x, -dci__max(fabs(x) * DBL_EPSILON, DBL_MIN));
}

/* Here and below, four running values keep the processor from waiting on one. */
static double dci__sum(const double *x, size_t n)
{
    double sums[4] = {0, 0, 0, 0};
    for (; n >= 4; n -= 4, x += 4)
        DCI__EACH(v) sums[v] += x[v];
    for (; n > 0; n--) sums[0] += *x++;
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static double dci__dot(const double *x, const double *y, size_t n)
{
    double sums[4] = {0, 0, 0, 0};
    for (; n >= 4; n -= 4, x += 4, y += 4)
        DCI__EACH(v) sums[v] += x[v] * y[v];
    for (; n > 0; n--) sums[0] += *x++ * *y++;
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static void dci__extent(const double *x, size_t n, double *low, double *high)
{
    double least[4], most[4];
    DCI__EACH(v) least[v] = most[v] = x[dci__fewer(v, n - 1)];
    for (size_t i = n % 4; i < n; i += 4) {
        DCI__EACH(v) least[v] = dci__min(least[v], x[i + v]);
        DCI__EACH(v) most[v] = dci__max(most[v], x[i + v]);
    }
    *low = dci__min(dci__min(least[0], least[1]), dci__min(least[2], least[3]));
    *high = dci__max(dci__max(most[0], most[1]), dci__max(most[2], most[3]));
}

/* Sets negative values to 0 and scales the rest, of which there must be one, to sum to 1. */
static void dci__normalise(double *w, size_t n)
{
    for (size_t i = 0; i < n; i++) w[i] = dci__max(w[i], 0);
    const double total = dci__sum(w, n);
    for (size_t i = 0; i < n; i++) w[i] /= total;
}

/* Sizes saturate at SIZE_MAX, which no allocation accepts. */
static size_t dci__plus(size_t a, size_t b) { return a > SIZE_MAX - b ? SIZE_MAX : a + b; }
static size_t dci__times(size_t a, size_t b) { return b && a > SIZE_MAX / b ? SIZE_MAX : a * b; }
static size_t dci__size(double x) { return x < (double)(SIZE_MAX / 2) ? (size_t)x : SIZE_MAX; }

static size_t dci__round_up(size_t n, size_t unit)
{
    return dci__times(n / unit + (n % unit != 0), unit);
}

static size_t dci__power(size_t base, size_t exponent)
{
    size_t power = 1;
    for (size_t k = 0; k < exponent && base > 1 && power < SIZE_MAX; k++)
        power = dci__times(power, base);
    return power;
}

/* ---- [call] ---------------------------------------------------------------------------------- */

/* Heads a block of scratch that came from an allocator. */
typedef struct dci__chunk {
    struct dci__chunk *previous;
    size_t mark;
} dci__chunk;

/* The state of one public call. Scratch is a stack: `used` is a mark to release to. */
typedef struct {
    dci_options options;
    dci_report report;
    dci_status status;
    size_t used;
    dci__chunk *top;
    size_t enough; /* the buffer size to ask for if the one given runs out */
} dci__call;

static void dci__begin(dci__call *call, const dci_options *options)
{
    memset(call, 0, sizeof *call);
    if (options) call->options = *options;
}

/* Writes value / 10^decimals so that it ends at `end`, and returns its start. */
static const char *dci__digits(char *end, size_t value, int decimals)
{
    *end = '\0';
    for (int place = 0; value || place <= decimals; place++, value /= 10) {
        if (decimals && place == decimals) *--end = '.';
        *--end = (char)('0' + value % 10);
    }
    return end;
}

/* Records the first error, or failing that the first warning. The format knows %s, %z for a size_t
 * and %f for a double from 0 to 1e6: snprintf would bring a heap to a microcontroller. */
static void dci__raise(dci__call *call, dci_status status, const char *format, ...)
{
    if (call->status < 0 || (call->status > 0 && status > 0)) return;
    char *out = call->report.message, digits[24];
    const char *const last = out + sizeof call->report.message - 1;
    va_list values;
    va_start(values, format);
    for (; *format; format++) {
        const char letter[2] = {*format, '\0'};
        const char *text = letter;
        if (*format == '%' && *++format == 's')
            text = va_arg(values, const char *);
        else if (*letter == '%' && *format == 'z')
            text = dci__digits(digits + 23, va_arg(values, size_t), 0);
        else if (*letter == '%')
            text = dci__digits(digits + 23, (size_t)(va_arg(values, double) * 1000 + 0.5), 3);
        while (*text && out < last) *out++ = *text++;
    }
    va_end(values);
    *out = '\0';
    call->status = status;
}

#define DCI__FAIL(...) (dci__raise(__VA_ARGS__), 0)

static int dci__progress(dci__call *call, const char *stage, size_t done, size_t total)
{
    const dci_progress progress = {stage, done, total};
    if (!call->options.progress || !call->options.progress(&progress, call->options.user)) return 1;
    return DCI__FAIL(call, DCI_ERR_STOPPED, "the progress callback stopped the call while %s",
                     stage);
}

static char *dci__align(void *address)
{
    return (char *)address + (DCI__ALIGN - (uintptr_t)address % DCI__ALIGN) % DCI__ALIGN;
}

static int dci__addressable(dci__call *call, size_t bytes)
{
    return bytes <= SIZE_MAX / 2 ||
           DCI__FAIL(call, DCI_ERR_TOO_LARGE, "the memory needed overflows a size_t");
}

static int dci__buffer_holds(dci__call *call, size_t bytes)
{
    const size_t size = call->options.memory.size;
    if (dci__plus(dci__plus(bytes, call->used), DCI__ALIGN) <= size) return 1;
    call->report.bytes = call->enough;
    return DCI__FAIL(call, DCI_ERR_MEMORY, "the buffer of %z bytes is too small: give it %z", size,
                     call->enough);
}

/* A block that outlives the call's scratch, until dci__give_back. In a buffer it is cut from the
 * end, and the call's copy of the buffer shrinks. */
static void *dci__obtain(dci__call *call, size_t bytes)
{
    dci_memory *memory = &call->options.memory;
    void *block = NULL;
    if (!dci__addressable(call, bytes)) return NULL;
    if (memory->buffer) {
        if (!dci__buffer_holds(call, bytes + DCI__ALIGN)) return NULL;
        memory->size -= bytes + DCI__ALIGN;
        return dci__align((char *)memory->buffer + memory->size);
    }
    if (memory->allocate) {
        block = memory->allocate(bytes, memory->user);
    } else {
#ifdef DCI_NO_MALLOC
        call->report.bytes = call->enough;
        dci__raise(call, DCI_ERR_MEMORY, "there is no heap: give options.memory %z bytes",
                   call->enough);
#else
        block = malloc(bytes);
#endif
    }
    if (!block) dci__raise(call, DCI_ERR_MEMORY, "out of memory: no block of %z bytes", bytes);
    return block;
}

static void dci__give_back(const dci_memory *memory, void *block)
{
    if (!block || memory->buffer) return;
    if (memory->release) memory->release(block, memory->user);
#ifndef DCI_NO_MALLOC
    else
        free(block);
#endif
}

/* Uninitialised scratch for `count` items. */
static void *dci__scratch(dci__call *call, size_t count, size_t item)
{
    const size_t bytes = dci__round_up(dci__more(dci__times(count, item), 1), DCI__ALIGN);
    if (call->status < 0 || !dci__addressable(call, bytes)) return NULL;
    char *start;
    if (call->options.memory.buffer) {
        if (!dci__buffer_holds(call, bytes)) return NULL;
        start = dci__align(call->options.memory.buffer) + call->used;
    } else {
        dci__chunk *chunk =
            (dci__chunk *)dci__obtain(call, dci__plus(bytes, sizeof *chunk + DCI__ALIGN));
        if (!chunk) return NULL;
        chunk->previous = call->top;
        chunk->mark = call->used;
        call->top = chunk;
        start = dci__align(chunk + 1);
    }
    call->used += bytes;
    call->report.bytes = dci__more(call->report.bytes, call->used + DCI__ALIGN);
    return start;
}

#define DCI__NEW(call, type, count) ((type *)dci__scratch(call, count, sizeof(type)))

/* Zeros, with room for the hot loops to fill the last block. */
static double *dci__zeros(dci__call *call, size_t count)
{
    const size_t mark = call->used;
    double *zeros = DCI__NEW(call, double, dci__round_up(count, DCI__BLOCK));
    if (zeros) memset(zeros, 0, call->used - mark);
    return zeros;
}

/* Frees the scratch taken since `mark`. Returns whether the call is still free of errors. */
static int dci__release(dci__call *call, size_t mark)
{
    while (call->top && call->top->mark >= mark) {
        dci__chunk *chunk = call->top;
        call->top = chunk->previous;
        dci__give_back(&call->options.memory, chunk);
    }
    call->used = mark;
    return call->status >= 0;
}

static dci_status dci__end(dci__call *call, dci_report *report)
{
    dci__release(call, 0);
    if (report) *report = call->report;
    return call->status;
}

/* Bounds on scratch are counted in words of 8 bytes, as doubles, which do not overflow. This is
 * `count` arrays of n words, with their padding. */
static double dci__words(double count, double n) { return count * (n + 2 * (double)DCI__BLOCK); }

static size_t dci__bytes(double words) { return dci__size(8 * (words + dci__words(4, 0))); }

/* ---- [input] --------------------------------------------------------------------------------- */

/* A checked table, stored by rows or by columns. */
typedef struct {
    const double *x, *weights;
    size_t n, dim, row_step, axis_step;
    double heaviest, unit; /* a row's mass is weight / heaviest * unit; masses sum to 1 */
    size_t rows;           /* those with mass */
} dci__table;

static double dci__value(const dci__table *table, size_t row, size_t axis)
{
    return table->x[row * table->row_step + axis * table->axis_step];
}

static double dci__mass(const dci__table *table, size_t row)
{
    return table->weights ? table->weights[row] / table->heaviest * table->unit : table->unit;
}

/* Gives the table these weights, which may be NULL but not all zero. */
static void dci__table_weigh(dci__table *table, const double *weights)
{
    table->weights = weights;
    table->unit = 1 / (double)table->n;
    table->rows = table->n;
    if (!weights) return;
    double lightest, total = 0;
    dci__extent(weights, table->n, &lightest, &table->heaviest);
    for (size_t i = 0; i < table->n; i++) total += weights[i] / table->heaviest;
    table->unit = 1 / total;
    for (size_t i = 0; i < table->n; i++) table->rows -= !(dci__mass(table, i) > 0);
}

static dci__table dci__table_of_rows(const double *x, size_t n, size_t dim, const double *weights)
{
    dci__table table = {x, NULL, n, dim, dim, 1, 1, 0, 0};
    dci__table_weigh(&table, weights);
    return table;
}

static dci__table dci__table_column(dci__table table, size_t axis)
{
    table.x += axis * table.axis_step;
    table.dim = 1;
    return table;
}

/* Of the rows that have mass. */
static void dci__table_extent(const dci__table *table, size_t axis, double *low, double *high)
{
    double least = DBL_MAX, most = -DBL_MAX;
    for (size_t i = 0; i < table->n; i++) {
        if (!(dci__mass(table, i) > 0)) continue;
        least = dci__min(least, dci__value(table, i, axis));
        most = dci__max(most, dci__value(table, i, axis));
    }
    *low = least;
    *high = most;
}

static int dci__in_box(const dci__table *table, size_t row, const double *low, const double *high)
{
    int inside = 1;
    for (size_t k = 0; k < table->dim; k++) {
        const double x = dci__value(table, row, k);
        inside &= (x >= low[k]) & (x <= high[k]);
    }
    return inside;
}

static int dci__given(dci__call *call, const void *pointer, const char *name)
{
    return pointer ? 1 : DCI__FAIL(call, DCI_ERR_ARGUMENT, "%s is NULL", name);
}

static int dci__is_nan(const double *x)
{
    uint64_t bits;
    memcpy(&bits, x, sizeof bits);
    return bits << 1 > (uint64_t)0x7ff << 53;
}

static const char *dci__not_finite(const double *x) { return dci__is_nan(x) ? "NaN" : "infinite"; }

/* Checks all but the values, and makes a table of equal masses. `dim` is 0 if any will do. */
static int dci__check_shape(dci__call *call, const dci_samples *samples, size_t dim,
                            const char *name, dci__table *table)
{
    if (!dci__given(call, samples, name)) return 0;
    const size_t stride = samples->stride ? samples->stride : samples->dim;
    if (!samples->n || !samples->dim)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "%s is empty: n is %z and dim is %z", name,
                         samples->n, samples->dim);
    if (!samples->x) return DCI__FAIL(call, DCI_ERR_ARGUMENT, "%s: x is NULL", name);
    if (dim && samples->dim != dim)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT,
                         "%s: the number of columns is %z, where %z is expected", name,
                         samples->dim, dim);
    if (stride < samples->dim)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "%s: the stride, %z, is less than dim, %z", name,
                         stride, samples->dim);
    if (dci__times(samples->n, stride) > SIZE_MAX / 2 / sizeof(double))
        return DCI__FAIL(call, DCI_ERR_TOO_LARGE, "%s: %z rows of %z values cannot fit in memory",
                         name, samples->n, stride);
    *table = dci__table_of_rows(samples->x, samples->n, samples->dim, NULL);
    table->row_step = stride;
    return 1;
}

/* Of a table stored by rows. */
static int dci__check_values(dci__call *call, const dci__table *table, const char *name)
{
    if (table->row_step == table->dim && dci__all_finite(table->x, table->n * table->dim)) return 1;
    for (size_t i = 0; i < table->n; i++)
        for (size_t k = 0; k < table->dim; k++) {
            const double *x = table->x + i * table->row_step + k;
            if (!dci__finite_at(x))
                return DCI__FAIL(call, DCI_ERR_DATA, "%s: row %z, column %z is %s", name, i, k,
                                 dci__not_finite(x));
        }
    return 1;
}

static int dci__check_weights(dci__call *call, const dci_samples *samples, const char *name)
{
    for (size_t i = 0; samples->weights && i < samples->n; i++) {
        const double *weight = samples->weights + i;
        if (!dci__finite_at(weight) || *weight < 0)
            return DCI__FAIL(call, DCI_ERR_DATA, "%s: the weight of row %z is %s", name, i,
                             dci__finite_at(weight) ? "negative" : dci__not_finite(weight));
    }
    return 1;
}

/* For a table whose weights are not used. */
static int dci__check_points(dci__call *call, const dci_samples *points, size_t dim,
                             const char *name, dci__table *table)
{
    return dci__check_shape(call, points, dim, name, table) && dci__check_values(call, table, name);
}

static int dci__check_samples(dci__call *call, const dci_samples *samples, size_t dim,
                              const char *name, dci__table *table)
{
    if (!dci__check_points(call, samples, dim, name, table)) return 0;
    if (!dci__check_weights(call, samples, name)) return 0;
    if (samples->weights && !(dci__sum(samples->weights, samples->n) > 0))
        return DCI__FAIL(call, DCI_ERR_DATA, "%s: the weights of all %z rows are zero", name,
                         samples->n);
    dci__table_weigh(table, samples->weights);
    return 1;
}

/* An absent box passes. */
static int dci__check_box(dci__call *call, dci_box box, size_t dim, const char *name)
{
    if (!box.low != !box.high)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "%s needs both low and high", name);
    for (size_t k = 0; box.low && k < dim; k++)
        if (!dci__finite_at(box.low + k) || !dci__finite_at(box.high + k) ||
            !(box.low[k] < box.high[k]))
            return DCI__FAIL(call, DCI_ERR_ARGUMENT,
                             "%s: axis %z needs finite bounds, with low below high", name, k);
    return 1;
}

static int dci__check_number(dci__call *call, const double *x, double most, const char *name)
{
    if (dci__finite_at(x) && *x >= 0 && *x <= most) return 1;
    return DCI__FAIL(call, DCI_ERR_ARGUMENT, "%s is negative, too large or NaN", name);
}

static int dci__check_choice(dci__call *call, int choice, int last, const char *name)
{
    if (choice >= 0 && choice <= last) return 1;
    return DCI__FAIL(call, DCI_ERR_ARGUMENT, "options.%s has an unknown value", name);
}

/* Every call that takes options starts here. */
static int dci__begin_with(dci__call *call, const dci_options *options)
{
    dci__begin(call, options);
    const dci_options *o = &call->options;
    const dci_memory *memory = &o->memory;
    if (!memory->allocate != !memory->release || (memory->buffer && memory->allocate) ||
        (memory->size && !memory->buffer))
        return DCI__FAIL(call, DCI_ERR_ARGUMENT,
                         "options.memory needs either a buffer, or both allocate and release");
    if (!dci__check_number(call, &o->smoothing, 1e12, "options.smoothing") ||
        !dci__check_number(call, &o->bandwidth_factor, 1e6, "options.bandwidth_factor"))
        return 0;
    if (o->bandwidth_factor > 0 && o->bandwidth_factor < 1e-12)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "options.bandwidth_factor is below 1e-12");
    return dci__check_choice(call, (int)o->method, DCI_METHOD_DENSITY, "method") &&
           dci__check_choice(call, (int)o->cells, DCI_CELLS_GIVEN, "cells") &&
           dci__check_choice(call, (int)o->criterion, DCI_CRITERION_CORNER, "criterion") &&
           dci__check_choice(call, (int)o->bandwidth, DCI_BANDWIDTH_SILVERMAN, "bandwidth");
}

/* ---- [random] -------------------------------------------------------------------------------- */

/* A bijection in which each input bit flips about half the output bits (Stafford's Mix13). */
static uint64_t dci__mix(uint64_t x)
{
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return x ^ x >> 31;
}

/* Seed and stream key two rounds that permute the counter, so no sequence is a shift of another. */
DCI_API double dci_rng_uniform(dci_rng *rng)
{
    const uint64_t golden = UINT64_C(0x9e3779b97f4a7c15);
    const uint64_t first_key = dci__mix(rng->seed + golden);
    const uint64_t second_key = dci__mix(first_key + (rng->stream + 1) * golden);
    const uint64_t inner = dci__mix(rng->counter++ * golden + second_key);
    const uint64_t bits = dci__mix(inner ^ (first_key + 2 * second_key));
    return (double)(int64_t)(bits >> 11 | 1) / 9007199254740992.0; /* an odd multiple of 2^-53 */
}

DCI_API double dci_rng_normal(dci_rng *rng)
{
    const double radius = sqrt(-2 * log(dci_rng_uniform(rng)));
    return radius * cos(2 * DCI__PI * dci_rng_uniform(rng));
}

/* The library's own draws use streams from the top, so that they are independent of the draws that
 * a user makes from the same seed. */
static dci_rng dci__private_rng(uint64_t seed, uint64_t purpose)
{
    const dci_rng rng = {seed, ~purpose, 0};
    return rng;
}

enum { DCI__FOR_PROBES, DCI__FOR_KMEANS, DCI__FOR_RESAMPLING };

static size_t dci__draw_below(dci_rng *rng, size_t n)
{
    return dci__fewer((size_t)(dci_rng_uniform(rng) * (double)n), n - 1);
}

/* ---- [sort] ---------------------------------------------------------------------------------- */

typedef struct {
    double key;
    size_t index;
} dci__item;

#define DCI__FEWEST_FOR_RADIX 128

typedef struct {
    dci__item *items, *spare;
    size_t *counts;
} dci__sorter;

/* The values of one digit. Two digits give some 32 places for each item, as far as the caches
 * allow. */
static size_t dci__radix(size_t n)
{
    size_t radix = 64;
    while (radix < 4096 && radix * radix / 32 < n) radix *= 2;
    return n < DCI__FEWEST_FOR_RADIX ? 0 : radix;
}

static double dci__sorter_words(double n)
{
    return dci__words(4, n) + dci__words(2, (double)dci__radix(dci__size(n)));
}

static int dci__sorter_new(dci__call *call, size_t n, dci__sorter *sorter)
{
    sorter->items = DCI__NEW(call, dci__item, n);
    sorter->spare = DCI__NEW(call, dci__item, n);
    sorter->counts = DCI__NEW(call, size_t, 2 * dci__radix(n));
    return sorter->items && sorter->spare && sorter->counts;
}

static void dci__insertion_sort(dci__item *items, size_t n)
{
    for (size_t i = 1; i < n; i++) {
        const dci__item item = items[i];
        size_t j = i;
        for (; j > 0 && items[j - 1].key > item.key; j--) items[j] = items[j - 1];
        items[j] = item;
    }
}

static void dci__merge_sort(dci__item *items, dci__item *spare, size_t n)
{
    const size_t shortest = 8;
    for (size_t i = 0; i < n; i += shortest)
        dci__insertion_sort(items + i, dci__fewer(shortest, n - i));
    for (size_t width = shortest; width < n; width *= 2)
        for (size_t start = 0; start + width < n; start += 2 * width) {
            const size_t end = dci__fewer(start + 2 * width, n);
            size_t left = 0, right = start + width, out = start;
            if (items[right - 1].key <= items[right].key) continue;
            memcpy(spare, items + start, width * sizeof *items);
            while (left < width) {
                const size_t take_right = right < end && items[right].key < spare[left].key;
                items[out++] = *(take_right ? items + right : spare + left);
                right += take_right;
                left += 1 - take_right;
            }
        }
}

static size_t dci__coarse(double key, double low, double gain)
{
    return (size_t)(int32_t)((key - low) * gain);
}

/* Two radix passes order the keys by their coarse place in the range, and merging settles those
 * that share one. That is linear for most data, and O(n log n) for any. */
static void dci__radix_sort(dci__item *items, dci__item *spare, size_t *counts, size_t n,
                            double low, double high)
{
    const size_t radix = dci__radix(n), mask = radix - 1;
    const double gain = (double)(radix * radix - 1) / (high - low);
    int bits = 0;
    while (mask >> bits) bits++;
    size_t *minor = counts, *major = counts + radix;
    memset(counts, 0, 2 * radix * sizeof *counts);
    for (size_t i = 0; i < n; i++) {
        const double key = items[i].key;
        minor[dci__coarse(key, low, gain) & mask]++;
        major[dci__coarse(key, low, gain) >> bits]++;
    }
    for (size_t digit = 0, minor_start = 0, major_start = 0; digit < radix; digit++) {
        minor_start += minor[digit];
        major_start += major[digit];
        minor[digit] = minor_start - minor[digit];
        major[digit] = major_start - major[digit];
    }
    for (size_t i = 0; i < n; i++)
        spare[minor[dci__coarse(items[i].key, low, gain) & mask]++] = items[i];
    for (size_t i = 0; i < n; i++)
        items[major[dci__coarse(spare[i].key, low, gain) >> bits]++] = spare[i];
    for (size_t i = 1; i < n; i++) {
        if (items[i - 1].key <= items[i].key) continue;
        const size_t place = dci__coarse(items[i].key, low, gain);
        size_t start = i - 1;
        while (start > 0 && dci__coarse(items[start - 1].key, low, gain) == place) start--;
        while (i + 1 < n && dci__coarse(items[i + 1].key, low, gain) == place) i++;
        dci__merge_sort(items + start, spare, i + 1 - start);
    }
}

/* Sorts n of the sorter's items, from `first` on. Equal keys keep their order. */
static void dci__sort(const dci__sorter *sorter, size_t first, size_t n)
{
    dci__item *items = sorter->items + first;
    size_t sorted = 1;
    while (sorted < n && items[sorted - 1].key <= items[sorted].key) sorted++;
    if (sorted >= n) return;
    double low = items[0].key, high = low;
    for (size_t i = n % 2; i < n; i += 2) {
        low = dci__min(low, dci__min(items[i].key, items[i + 1].key));
        high = dci__max(high, dci__max(items[i].key, items[i + 1].key));
    }
    const double span = dci__half_span(low, high);
    if (n >= DCI__FEWEST_FOR_RADIX && span > 1e-280 && span < 1e280)
        dci__radix_sort(items, sorter->spare, sorter->counts, n, low, high);
    else
        dci__merge_sort(items, sorter->spare, n);
}

static void dci__sort_values(const dci__sorter *sorter, const double *values, size_t n)
{
    for (size_t i = 0; i < n; i++) {
        sorter->items[i].key = values[i];
        sorter->items[i].index = i;
    }
    dci__sort(sorter, 0, n);
}

/* How many of the n sorted values are <= x. */
static size_t dci__rank(const double *sorted, size_t n, double x)
{
    size_t first = 0;
    for (; n > 1; n -= n / 2) first += sorted[first + n / 2 - 1] <= x ? n / 2 : 0;
    return first + (n == 1 && sorted[first] <= x);
}

/* ---- [points] -------------------------------------------------------------------------------- */

/* Points stored by columns, each padded with zeros to whole blocks. */
typedef struct {
    double *x, *mass;
    size_t n, dim, pitch;
} dci__points;

static double *dci__axis(const dci__points *points, size_t axis)
{
    return points->x + axis * points->pitch;
}

static int dci__points_new(dci__call *call, size_t n, size_t dim, dci__points *points)
{
    points->n = n;
    points->dim = dim;
    points->pitch = dci__round_up(n, DCI__BLOCK);
    points->x = dci__zeros(call, dci__times(points->pitch, dim));
    points->mass = dci__zeros(call, n);
    return points->x && points->mass;
}

static void dci__copy_point(dci__points *to, size_t i, const dci__points *from, size_t j)
{
    for (size_t k = 0; k < from->dim; k++) dci__axis(to, k)[i] = dci__axis(from, k)[j];
}

/* A view of points `first` onwards, at most n of them. */
static dci__points dci__slice(dci__points points, size_t first, size_t n)
{
    points.x += first;
    points.mass += first;
    points.n = dci__fewer(n, points.n - first);
    return points;
}

static dci__table dci__table_of_points(const dci__points *points, const double *weights)
{
    dci__table table = dci__table_of_rows(points->x, points->n, points->dim, weights);
    table.row_step = 1;
    table.axis_step = points->pitch;
    return table;
}

/* Sorts the n rows that the items name by their first axis, then their second, and so on. Sets
 * starts[i] where item i differs from the one before. */
static void dci__sort_rows(const dci__sorter *sorter, dci__table table, size_t n,
                           unsigned char *starts)
{
    dci__item *items = sorter->items;
    memset(starts, 0, n);
    starts[0] = 1;
    for (size_t k = 0; k < table.dim; k++)
        for (size_t first = 0, end; first < n; first = end) {
            for (end = k ? first + 1 : n; end < n && !starts[end];) end++;
            if (end - first == 1) continue;
            for (size_t i = first; i < end; i++)
                items[i].key = dci__value(&table, items[i].index, k);
            dci__sort(sorter, first, end - first);
            for (size_t i = first + 1; i < end; i++) starts[i] = items[i].key != items[i - 1].key;
        }
}

/* A table's distinct rows that have mass, in lexicographic order. Equal rows pool their mass. */
typedef struct {
    dci__points points;
    size_t *point_of; /* for each row, its point or DCI__NONE */
    size_t rows;      /* that have a point */
} dci__distinct;

static double dci__distinct_words(double n, double dim)
{
    return dci__words(dim + 3, n) + dci__sorter_words(n);
}

static void dci__pool_rows(dci__table table, const dci__item *items, const unsigned char *starts,
                           size_t n, dci__distinct *distinct)
{
    const dci__points points = distinct->points;
    size_t *point_of = distinct->point_of, count = 0;
    for (size_t i = 0; i < n; i++) {
        const size_t row = items[i].index;
        count += starts[i];
        points.x[count - 1] = dci__value(&table, row, 0);
        points.mass[count - 1] += dci__mass(&table, row);
        point_of[row] = count - 1;
    }
    for (size_t k = 1; k < table.dim; k++)
        for (size_t i = 0, j = 0; i < n; i++) {
            j += starts[i];
            dci__axis(&points, k)[j - 1] = dci__value(&table, items[i].index, k);
        }
    distinct->points.n = count;
    distinct->rows = n;
}

/* Leaves out the rows beyond `within`, unless that is NULL; there may then be no points. */
static int dci__find_distinct(dci__call *call, const dci__table *table, const dci_box *within,
                              dci__distinct *distinct)
{
    distinct->point_of = DCI__NEW(call, size_t, table->n);
    if (!distinct->point_of || !dci__points_new(call, table->rows, table->dim, &distinct->points))
        return 0;
    const size_t mark = call->used;
    unsigned char *starts = DCI__NEW(call, unsigned char, table->rows);
    dci__sorter sorter;
    if (!starts || !dci__sorter_new(call, table->rows, &sorter)) return 0;
    size_t n = 0;
    if (table->rows == table->n && !within)
        for (const size_t all = table->n; n < all; n++) sorter.items[n].index = n;
    for (size_t i = n; i < table->n; i++)
        if (dci__mass(table, i) > 0 &&
            (!within || dci__in_box(table, i, within->low, within->high)))
            sorter.items[n++].index = i;
        else
            distinct->point_of[i] = DCI__NONE;
    dci__sort_rows(&sorter, *table, n, starts);
    dci__pool_rows(*table, sorter.items, starts, n, distinct);
    return dci__release(call, mark);
}

/* Shares each point's weight among its rows, in proportion to their mass. */
static void dci__share_out(const dci__table *table, const dci__distinct *distinct,
                           const double *point_weights, double *weights)
{
    const int tied = distinct->points.n < distinct->rows;
    for (size_t i = 0, n = table->n; i < n; i++) {
        const size_t j = distinct->point_of[i];
        weights[i] = j == DCI__NONE ? 0 : point_weights[j];
        if (tied && j != DCI__NONE) weights[i] *= dci__mass(table, i) / distinct->points.mass[j];
    }
}

#define DCI__QUANTILE_SAMPLE 256

/* Estimates the quantiles of x at `count` evenly spaced levels, from `tail` to 1 - tail. */
static int dci__rough_quantiles(dci__call *call, const double *x, size_t n, double tail,
                                size_t count, double *quantiles)
{
    const size_t mark = call->used, taken = dci__fewer(n, DCI__QUANTILE_SAMPLE);
    const size_t skip = (size_t)(tail * (double)taken);
    dci__sorter sorter;
    if (!dci__sorter_new(call, taken, &sorter)) return 0;
    for (size_t i = 0; i < taken; i++) {
        sorter.items[i].key = x[(size_t)(((double)i + 0.5) * (double)n / (double)taken)];
        sorter.items[i].index = i;
    }
    dci__sort(&sorter, 0, taken);
    for (size_t j = 0; j < count; j++)
        quantiles[j] = sorter.items[skip + j * (taken - 1 - 2 * skip) / (count - 1)].key;
    return dci__release(call, mark);
}

/* A range that measures the spread of x, and that a few wild values do not stretch. */
static int dci__bulk_range(dci__call *call, const double *x, size_t n, double *low, double *high)
{
    double deciles[2];
    if (!dci__rough_quantiles(call, x, n, 0.1, 2, deciles)) return 0;
    *low = deciles[0];
    *high = deciles[1];
    if (!(*low < *high)) dci__extent(x, n, low, high);
    return 1;
}

/* ---- [vector] -------------------------------------------------------------------------------- */

/* Each hot loop is written once, as a macro over the operations below, and compiled for every
 * instruction set with DCI__ISA naming it. Plain C is the set whose vector is one double. A loop
 * covers one block of points, four vectors at a time to hide latency. */
#define DCI__PASTE(name, isa) name##_##isa
#define DCI__JOIN(name, isa) DCI__PASTE(name, isa)
#define DCI__OWN(name) DCI__JOIN(name, DCI__ISA)
#define DCI__OP(name) DCI__OWN(DCI__##name)
#define DCI__VEC DCI__OP(VEC)
#define DCI__LANES (sizeof(DCI__VEC) / 8)
#define DCI__LOAD(p) DCI__OP(LOAD)(p)
#define DCI__STORE(p, v) DCI__OP(STORE)(p, v)
#define DCI__SPLAT(x) DCI__OP(SPLAT)(x)
#define DCI__ABS(a) DCI__OP(ABS)(a)
#define DCI__MIN(a, b) DCI__OP(MIN)(a, b)
#define DCI__MAX(a, b) DCI__OP(MAX)(a, b)
#define DCI__FMA(a, b, c) DCI__OP(FMA)(a, b, c)               /* c + a b */
#define DCI__FMS(a, b, c) DCI__OP(FMS)(a, b, c)               /* c - a b */
#define DCI__IF_LESS(a, b, x, y) DCI__OP(IF_LESS)(a, b, x, y) /* a < b ? x : y */
#define DCI__FLOOR(a) DCI__OP(FLOOR)(a)                       /* for a from 0 to INT32_MAX */
#define DCI__STORE_WHOLE(p, a) DCI__OP(STORE_WHOLE)(p, a)     /* the same, as int32_t */
#define DCI__SCALE(a, whole) DCI__OP(SCALE)(a, whole)         /* a 2^whole */
#define DCI__FUNCTION DCI__OP(TARGET) static inline
#define DCI__EACH_GROUP(i) for (size_t i = 0; (i) < DCI__BLOCK; (i) += 4 * DCI__LANES)
#define DCI__AT(i, v) ((i) + (v)*DCI__LANES)

#ifndef DCI__NEON
static inline double dci__power_of_two(double whole)
{
    const uint64_t bits = (uint64_t)((int)whole + 1023) << 52;
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}
#endif

#define DCI__TARGET_plain
#define DCI__COLUMNS_plain 2 /* of a tile's update, whose sums must fit in the registers */
#define DCI__VEC_plain double
#define DCI__LOAD_plain(p) (*(p))
#define DCI__STORE_plain(p, v) (*(p) = (v))
#define DCI__SPLAT_plain(x) (x)
#define DCI__ABS_plain fabs
#define DCI__MIN_plain dci__min
#define DCI__MAX_plain dci__max
#define DCI__FMA_plain(a, b, c) ((c) + (a) * (b))
#define DCI__FMS_plain(a, b, c) ((c) - (a) * (b))
#define DCI__IF_LESS_plain(a, b, x, y) ((a) < (b) ? (x) : (y))
#define DCI__FLOOR_plain(a) ((double)(int32_t)(a))
#define DCI__STORE_WHOLE_plain(p, a) (*(p) = (int32_t)(a))
#define DCI__SCALE_plain(a, whole) ((a)*dci__power_of_two(whole))

#define DCI__TARGET_avx2 __attribute__((target("avx2,fma")))
#define DCI__COLUMNS_avx2 2
#define DCI__VEC_avx2 __m256d
#define DCI__LOAD_avx2 _mm256_loadu_pd
#define DCI__STORE_avx2 _mm256_storeu_pd
#define DCI__SPLAT_avx2 _mm256_set1_pd
#define DCI__ABS_avx2(a) _mm256_and_pd(a, _mm256_castsi256_pd(_mm256_set1_epi64x(INT64_MAX)))
#define DCI__MIN_avx2 _mm256_min_pd
#define DCI__MAX_avx2 _mm256_max_pd
#define DCI__FMA_avx2 _mm256_fmadd_pd
#define DCI__FMS_avx2 _mm256_fnmadd_pd
#define DCI__IF_LESS_avx2(a, b, x, y) _mm256_blendv_pd(y, x, _mm256_cmp_pd(a, b, _CMP_LT_OQ))
#define DCI__FLOOR_avx2 _mm256_floor_pd
#define DCI__STORE_WHOLE_avx2(p, a) _mm_storeu_si128((__m128i *)(p), _mm256_cvttpd_epi32(a))
#define DCI__SCALE_avx2(a, whole) /* adding 2^52 leaves a whole number in the low bits */          \
    ((a)*_mm256_castsi256_pd(_mm256_slli_epi64(                                                    \
        _mm256_castpd_si256((whole) + _mm256_set1_pd(4503599627370496.0 + 1023)), 52)))

/* The masked forms give the same code as the plain ones, on which g++ 12 warns falsely. */
#define DCI__TARGET_avx512 __attribute__((target("avx512f")))
#define DCI__COLUMNS_avx512 4
#define DCI__VEC_avx512 __m512d
#define DCI__LOAD_avx512 _mm512_loadu_pd
#define DCI__STORE_avx512 _mm512_storeu_pd
#define DCI__SPLAT_avx512 _mm512_set1_pd
#define DCI__ABS_avx512 _mm512_abs_pd
#define DCI__MIN_avx512(a, b) _mm512_maskz_min_pd(255, a, b)
#define DCI__MAX_avx512(a, b) _mm512_maskz_max_pd(255, a, b)
#define DCI__FMA_avx512 _mm512_fmadd_pd
#define DCI__FMS_avx512 _mm512_fnmadd_pd
#define DCI__IF_LESS_avx512(a, b, x, y) _mm512_mask_blend_pd(_mm512_cmplt_pd_mask(a, b), y, x)
#define DCI__FLOOR_avx512 _mm512_floor_pd
#define DCI__STORE_WHOLE_avx512(p, a)                                                              \
    _mm256_storeu_si256((__m256i *)(p), _mm512_maskz_cvttpd_epi32(255, a))
#define DCI__SCALE_avx512(a, whole) _mm512_maskz_scalef_pd(255, a, whole)

#define DCI__TARGET_neon
#define DCI__COLUMNS_neon 4
#define DCI__VEC_neon float64x2_t
#define DCI__LOAD_neon vld1q_f64
#define DCI__STORE_neon vst1q_f64
#define DCI__SPLAT_neon vdupq_n_f64
#define DCI__ABS_neon vabsq_f64
#define DCI__MIN_neon vminq_f64
#define DCI__MAX_neon vmaxq_f64
#define DCI__FMA_neon(a, b, c) vfmaq_f64(c, a, b)
#define DCI__FMS_neon(a, b, c) vfmsq_f64(c, a, b)
#define DCI__IF_LESS_neon(a, b, x, y) vbslq_f64(vcltq_f64(a, b), x, y)
#define DCI__FLOOR_neon vrndmq_f64
#define DCI__STORE_WHOLE_neon(p, a) vst1_s32(p, vmovn_s64(vcvtq_s64_f64(a)))
#define DCI__SCALE_neon(a, whole)                                                                  \
    ((a)*vreinterpretq_f64_s64(vshlq_n_s64(vcvtq_s64_f64(whole) + vdupq_n_s64(1023), 52)))

#define DCI__LOG2_E 1.4426950408889634
#define DCI__TERMS 24 /* of the series for a Gaussian sum on a line */

/* clang-format off */

/* Values of K, and squared distances, from the group of points at i to source j. */
#define DCI__DEFINE_PAIRS                                                                          \
DCI__FUNCTION void DCI__OWN(dci__kernels)(const dci__points *points, size_t i,                     \
                                          const dci__points *sources, size_t j, int corner,        \
                                          DCI__VEC *product)                                       \
{                                                                                                  \
    for (size_t k = 0; k < points->dim; k++) {                                                     \
        const double *x = points->x + k * points->pitch;                                           \
        const DCI__VEC y = DCI__SPLAT(sources->x[k * sources->pitch + j]);                         \
        DCI__EACH(v) {                                                                             \
            const DCI__VEC own = DCI__LOAD(x + DCI__AT(i, v));                                     \
            const DCI__VEC loss = corner ? DCI__MAX(own, y) : DCI__ABS(own - y);                   \
            product[v] = DCI__FMS(product[v], loss, product[v]);                                   \
        }                                                                                          \
    }                                                                                              \
}                                                                                                  \
DCI__FUNCTION void DCI__OWN(dci__squares)(const dci__points *points, size_t i,                     \
                                          const dci__points *sources, size_t j, DCI__VEC *square)  \
{                                                                                                  \
    DCI__EACH(v) square[v] = DCI__SPLAT(0.0);                                                      \
    for (size_t k = 0; k < points->dim; k++) {                                                     \
        const double *x = points->x + k * points->pitch;                                           \
        const DCI__VEC y = DCI__SPLAT(sources->x[k * sources->pitch + j]);                         \
        DCI__EACH(v) {                                                                             \
            const DCI__VEC step = DCI__LOAD(x + DCI__AT(i, v)) - y;                                \
            square[v] = DCI__FMA(step, step, square[v]);                                           \
        }                                                                                          \
    }                                                                                              \
}

/* sums[i] += sum over j of mass_j K(point i, source j), and rows[j][i] = K(point i, source j). */
#define DCI__DEFINE_KERNEL                                                                         \
DCI__FUNCTION void DCI__OWN(dci__kernel_sum)(dci__points block, const dci__points *sources,        \
                                             int corner, double *sums)                             \
{                                                                                                  \
    DCI__EACH_GROUP(i) {                                                                           \
        DCI__VEC sum[4], term[4];                                                                  \
        DCI__EACH(v) sum[v] = DCI__SPLAT(0.0);                                                     \
        for (size_t j = 0; j < sources->n; j++) {                                                  \
            DCI__EACH(v) term[v] = DCI__SPLAT(sources->mass[j]);                                   \
            if (corner) DCI__OWN(dci__kernels)(&block, i, sources, j, 1, term);                    \
            else DCI__OWN(dci__kernels)(&block, i, sources, j, 0, term);                           \
            DCI__EACH(v) sum[v] = sum[v] + term[v];                                                \
        }                                                                                          \
        DCI__EACH(v) DCI__STORE(sums + DCI__AT(i, v), DCI__LOAD(sums + DCI__AT(i, v)) + sum[v]);   \
    }                                                                                              \
}                                                                                                  \
DCI__FUNCTION void DCI__OWN(dci__kernel_rows)(dci__points block, dci__points sources, int corner,  \
                                              double *rows)                                        \
{                                                                                                  \
    for (size_t j = 0; j < sources.n; j++, rows += DCI__BLOCK)                                     \
        DCI__EACH_GROUP(i) {                                                                       \
            DCI__VEC term[4];                                                                      \
            DCI__EACH(v) term[v] = DCI__SPLAT(1.0);                                                \
            DCI__OWN(dci__kernels)(&block, i, &sources, j, corner, term);                          \
            DCI__EACH(v) DCI__STORE(rows + DCI__AT(i, v), term[v]);                                \
        }                                                                                          \
}

/* For each point, the first of its nearest sources and the squared distance to it. Returns the
 * least of those distances. */
#define DCI__DEFINE_NEAREST                                                                        \
DCI__FUNCTION double DCI__OWN(dci__nearest)(dci__points block, const dci__points *sources,         \
                                            double *nearest, double *squares)                      \
{                                                                                                  \
    DCI__VEC least = DCI__SPLAT(DBL_MAX);                                                          \
    DCI__EACH_GROUP(i) {                                                                           \
        DCI__VEC best[4], which[4], square[4], number = DCI__SPLAT(0.0);                           \
        DCI__OWN(dci__squares)(&block, i, sources, 0, best);                                       \
        DCI__EACH(v) which[v] = number;                                                            \
        for (size_t j = 1; j < sources->n; j++) {                                                  \
            number = number + DCI__SPLAT(1.0);                                                     \
            DCI__OWN(dci__squares)(&block, i, sources, j, square);                                 \
            DCI__EACH(v) {                                                                         \
                which[v] = DCI__IF_LESS(square[v], best[v], number, which[v]);                     \
                best[v] = DCI__MIN(square[v], best[v]);                                            \
            }                                                                                      \
        }                                                                                          \
        DCI__EACH(v) {                                                                             \
            DCI__STORE(nearest + DCI__AT(i, v), which[v]);                                         \
            DCI__STORE(squares + DCI__AT(i, v), best[v]);                                          \
            least = DCI__MIN(least, best[v]);                                                      \
        }                                                                                          \
    }                                                                                              \
    double lanes[DCI__LANES];                                                                      \
    DCI__STORE(lanes, least);                                                                      \
    for (size_t k = 1; k < DCI__LANES; k++) lanes[0] = dci__min(lanes[0], lanes[k]);               \
    return lanes[0];                                                                               \
}

/* exp(shift - square / 2) to a relative 4e-13, but no less than 2^-900: subnormals are slow. */
#define DCI__DEFINE_BELL                                                                           \
DCI__FUNCTION DCI__VEC DCI__OWN(dci__bell)(DCI__VEC square, double shift)                          \
{                                                                                                  \
    static const double taylor[] = { /* (ln 2)^k / k!, from k = 10 down */                         \
        7.0549116208011233e-9, 1.0178086009239699e-7, 1.3215486790144309e-6,                       \
        1.5252733804059840e-5, 1.5403530393381610e-4, 1.3333558146428443e-3,                       \
        9.6181291076284772e-3, 5.5504108664821580e-2, 2.4022650695910071e-1,                       \
        6.9314718055994531e-1, 1};                                                                 \
    const DCI__VEC exponent = DCI__MAX(DCI__SPLAT(-900.0),                                         \
        DCI__FMS(square, DCI__SPLAT(DCI__LOG2_E / 2), DCI__SPLAT(shift * DCI__LOG2_E)));           \
    const DCI__VEC whole = DCI__FLOOR(exponent + DCI__SPLAT(1000.5)) - DCI__SPLAT(1000.0);         \
    const DCI__VEC part = exponent - whole;                                                        \
    DCI__VEC power = DCI__SPLAT(taylor[0]);                                                        \
    DCI__UNROLL for (size_t k = 1; k < 11; k++)                                                    \
        power = DCI__FMA(power, part, DCI__SPLAT(taylor[k]));                                      \
    return DCI__SCALE(power, whole);                                                               \
}

/* sums[i] = sum over j of mass_j exp(shift - |point i - source j|^2 / 2). */
#define DCI__DEFINE_GAUSS_SUM                                                                      \
DCI__FUNCTION void DCI__OWN(dci__gauss_sum)(dci__points block, const dci__points *sources,         \
                                            double shift, double *sums)                            \
{                                                                                                  \
    DCI__EACH_GROUP(i) {                                                                           \
        DCI__VEC sum[4], square[4];                                                                \
        DCI__EACH(v) sum[v] = DCI__SPLAT(0.0);                                                     \
        for (size_t j = 0; j < sources->n; j++) {                                                  \
            const DCI__VEC mass = DCI__SPLAT(sources->mass[j]);                                    \
            DCI__OWN(dci__squares)(&block, i, sources, j, square);                                 \
            DCI__EACH(v) sum[v] = DCI__FMA(mass, DCI__OWN(dci__bell)(square[v], shift), sum[v]);   \
        }                                                                                          \
        DCI__EACH(v) DCI__STORE(sums + DCI__AT(i, v), sum[v]);                                     \
    }                                                                                              \
}

/* sums[i] += exp(shift - t^2 / 2) times the polynomial at t / reach, if t = x[i] - centre is within
 * reach. */
#define DCI__DEFINE_GAUSS_SERIES                                                                   \
DCI__FUNCTION void DCI__OWN(dci__gauss_series)(const double *x, double centre, double reach,       \
                                               const double *terms, double shift, double *sums)    \
{                                                                                                  \
    const DCI__VEC zero = DCI__SPLAT(0.0), limit = DCI__SPLAT(reach);                              \
    DCI__EACH_GROUP(i) {                                                                           \
        DCI__VEC t[4], u[4], series[4];                                                            \
        DCI__EACH(v) {                                                                             \
            t[v] = DCI__LOAD(x + DCI__AT(i, v)) - DCI__SPLAT(centre);                              \
            t[v] = DCI__MAX(DCI__MIN(t[v], limit), zero - limit);                                  \
            u[v] = t[v] * DCI__SPLAT(1 / reach);                                                   \
            series[v] = DCI__SPLAT(terms[DCI__TERMS - 1]);                                         \
        }                                                                                          \
        for (size_t k = DCI__TERMS - 1; k-- > 0;)                                                  \
            DCI__EACH(v) series[v] = DCI__FMA(series[v], u[v], DCI__SPLAT(terms[k]));              \
        DCI__EACH(v) {                                                                             \
            const DCI__VEC term = series[v] * DCI__OWN(dci__bell)(t[v] * t[v], shift);             \
            DCI__STORE(sums + DCI__AT(i, v), DCI__LOAD(sums + DCI__AT(i, v)) +                     \
                                             DCI__IF_LESS(DCI__ABS(t[v]), limit, term, zero));     \
        }                                                                                          \
    }                                                                                              \
}

/* The whole part and the rest of each value's place, (scale y - start) gain, within [0, last]. */
#define DCI__DEFINE_PLACES                                                                         \
DCI__FUNCTION void DCI__OWN(dci__places)(const double *y, double scale, double start, double gain, \
                                         double last, int32_t *wholes, double *rests)              \
{                                                                                                  \
    DCI__UNROLL for (size_t i = 0; i < DCI__BLOCK; i += DCI__LANES) {                              \
        const DCI__VEC offset = DCI__LOAD(y + i) * DCI__SPLAT(scale) - DCI__SPLAT(start);          \
        const DCI__VEC place =                                                                     \
            DCI__MIN(DCI__MAX(offset * DCI__SPLAT(gain), DCI__SPLAT(0.0)), DCI__SPLAT(last));      \
        DCI__STORE(rests + i, place - DCI__FLOOR(place));                                          \
        DCI__STORE_WHOLE(wholes + i, place);                                                       \
    }                                                                                              \
}

/* A panel is a block of rows, stored column after column. Over its first n columns:
 * y = scale (y - panel x), with x[k * step] for column k; and x -= panel' y. */
#define DCI__DEFINE_PANEL_PRODUCTS                                                                 \
DCI__FUNCTION void DCI__OWN(dci__panel_subtract)(const double *panel, size_t n, const double *x,   \
                                                 size_t step, double scale, double *y)             \
{                                                                                                  \
    DCI__EACH_GROUP(i) {                                                                           \
        DCI__VEC sum[4];                                                                           \
        DCI__EACH(v) sum[v] = DCI__LOAD(y + DCI__AT(i, v));                                        \
        for (size_t k = 0; k < n; k++)                                                             \
            DCI__EACH(v) sum[v] = DCI__FMS(DCI__LOAD(panel + k * DCI__BLOCK + DCI__AT(i, v)),      \
                                           DCI__SPLAT(x[k * step]), sum[v]);                       \
        DCI__EACH(v) DCI__STORE(y + DCI__AT(i, v), sum[v] * DCI__SPLAT(scale));                    \
    }                                                                                              \
}                                                                                                  \
DCI__FUNCTION void DCI__OWN(dci__panel_subtract_dots)(const double *panel, size_t n,               \
                                                      const double *y, double *x)                  \
{                                                                                                  \
    for (size_t k = 0; k < n; k++, panel += DCI__BLOCK) {                                          \
        DCI__VEC sum = DCI__SPLAT(0.0);                                                            \
        double lanes[DCI__LANES], dot = 0;                                                         \
        DCI__UNROLL for (size_t i = 0; i < DCI__BLOCK; i += DCI__LANES)                            \
            sum = DCI__FMA(DCI__LOAD(panel + i), DCI__LOAD(y + i), sum);                           \
        DCI__STORE(lanes, sum);                                                                    \
        DCI__UNROLL for (size_t i = 0; i < DCI__LANES; i++) dot += lanes[i];                       \
        x[k] -= dot;                                                                               \
    }                                                                                              \
}

/* tile -= a b', over n columns of the two panels. Nearly all of a factorisation is spent here. */
#define DCI__DEFINE_TILE_SUBTRACT                                                                  \
DCI__FUNCTION void DCI__OWN(dci__tile_subtract)(const double *a, const double *b, size_t n,        \
                                                double *tile)                                      \
{                                                                                                  \
    enum { columns = DCI__OP(COLUMNS) };                                                           \
    DCI__EACH_GROUP(i)                                                                             \
        for (size_t j = 0; j < DCI__BLOCK; j += columns) {                                         \
            double *out = tile + j * DCI__BLOCK;                                                   \
            DCI__VEC sum[columns][4];                                                              \
            DCI__UNROLL for (size_t c = 0; c < columns; c++)                                       \
                DCI__EACH(v) sum[c][v] = DCI__LOAD(out + c * DCI__BLOCK + DCI__AT(i, v));          \
            for (size_t k = 0; k < n * DCI__BLOCK; k += DCI__BLOCK)                                \
                DCI__UNROLL for (size_t c = 0; c < columns; c++)                                   \
                    DCI__EACH(v) sum[c][v] = DCI__FMS(DCI__LOAD(a + k + DCI__AT(i, v)),            \
                                                      DCI__SPLAT(b[k + j + c]), sum[c][v]);        \
            DCI__UNROLL for (size_t c = 0; c < columns; c++)                                       \
                DCI__EACH(v) DCI__STORE(out + c * DCI__BLOCK + DCI__AT(i, v), sum[c][v]);          \
        }                                                                                          \
}

/* Rotates each of n columns of a panel against x in turn; turns holds cosine and sine pairs. */
#define DCI__DEFINE_PANEL_ROTATE                                                                   \
DCI__FUNCTION void DCI__OWN(dci__panel_rotate)(double *panel, size_t n, const double *turns,       \
                                               double *x)                                          \
{                                                                                                  \
    DCI__EACH_GROUP(i) {                                                                           \
        DCI__VEC rest[4];                                                                          \
        DCI__EACH(v) rest[v] = DCI__LOAD(x + DCI__AT(i, v));                                       \
        for (size_t k = 0; k < n; k++) {                                                           \
            const DCI__VEC c = DCI__SPLAT(turns[2 * k]), s = DCI__SPLAT(turns[2 * k + 1]);         \
            DCI__EACH(v) {                                                                         \
                double *entry = panel + k * DCI__BLOCK + DCI__AT(i, v);                            \
                const DCI__VEC old = DCI__LOAD(entry);                                             \
                DCI__STORE(entry, DCI__FMA(s, rest[v], c * old));                                  \
                rest[v] = DCI__FMA(c, rest[v], DCI__SPLAT(0.0) - s * old);                         \
            }                                                                                      \
        }                                                                                          \
        DCI__EACH(v) DCI__STORE(x + DCI__AT(i, v), rest[v]);                                       \
    }                                                                                              \
}

#define DCI__DEFINE_LOOPS                                                                          \
    DCI__DEFINE_PAIRS DCI__DEFINE_KERNEL DCI__DEFINE_NEAREST DCI__DEFINE_PLACES                    \
    DCI__DEFINE_BELL DCI__DEFINE_GAUSS_SUM DCI__DEFINE_GAUSS_SERIES                                \
    DCI__DEFINE_PANEL_PRODUCTS DCI__DEFINE_TILE_SUBTRACT DCI__DEFINE_PANEL_ROTATE

#ifdef DCI__NEON
#define DCI__ISA neon
#else
#define DCI__ISA plain
#endif
DCI__DEFINE_LOOPS

#ifdef DCI__X86
#undef DCI__ISA
#define DCI__ISA avx2
DCI__DEFINE_LOOPS
#undef DCI__ISA
#define DCI__ISA avx512
DCI__DEFINE_LOOPS
#endif

/* Calls the version of a loop that suits this processor. */
#ifdef DCI__X86
#ifndef DCI__MOST_LANES
#define DCI__MOST_LANES 8 /* the tests lower it, to run every version */
#endif
#define DCI__RUN(loop, ...)                                                                        \
    (dci__lanes() == 8 ? loop##_avx512 : dci__lanes() == 4 ? loop##_avx2 : loop##_plain)           \
    (__VA_ARGS__)
#else
#define DCI__RUN(loop, ...) DCI__OWN(loop)(__VA_ARGS__)
#endif

static size_t dci__lanes(void)
{
#ifdef DCI__X86
    if (DCI__MOST_LANES >= 8 && __builtin_cpu_supports("avx512f")) return 8;
    if (DCI__MOST_LANES >= 4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return 4;
    return 1;
#else
    return DCI__LANES;
#endif
}

/* clang-format on */

DCI_API const char *dci_simd(void)
{
    const size_t lanes = dci__lanes();
    return lanes == 8 ? "avx512" : lanes == 4 ? "avx2" : lanes == 2 ? "neon" : "none";
}

static dci__points dci__block(const dci__points *points, size_t first)
{
    return dci__slice(*points, first, DCI__BLOCK);
}

/* ---- [kernel] -------------------------------------------------------------------------------- */

/* In two dimensions, sums of K over all pairs take O(n log n). Along one axis K is
 * (1 + s x - x') - (1 + s) max(x - x', 0), where s is 1, or 0 for the corner criterion. So the
 * product over both axes needs only these moments of the points x' to the left of x, of those below
 * it, and of those both to the left and below, which a Fenwick tree gives. */
typedef struct {
    double one, x, y, xy;
} dci__quadrant;

typedef struct {
    size_t *by_x, *by_y; /* the points in order along each axis */
    size_t *height;      /* each point's place in by_y, from 1 */
    dci__quadrant *tree;
} dci__sweep;

/* Below this size the direct sum is faster. */
static int dci__sweep_pays(const dci__points *points)
{
    return points->dim == 2 && points->n > 256 * dci__lanes();
}

static double dci__sweep_words(double n)
{
    return n > 256 ? dci__words(7, n) + dci__sorter_words(n) : 0;
}

static int dci__sweep_new(dci__call *call, const dci__points *points, dci__sweep *sweep)
{
    const size_t n = points->n;
    sweep->by_x = DCI__NEW(call, size_t, n);
    sweep->by_y = DCI__NEW(call, size_t, n);
    sweep->height = DCI__NEW(call, size_t, n);
    sweep->tree = DCI__NEW(call, dci__quadrant, n + 1);
    const size_t mark = call->used;
    dci__sorter sorter;
    if (!sweep->by_x || !sweep->by_y || !sweep->height || !dci__sorter_new(call, n, &sorter))
        return 0;
    dci__sort_values(&sorter, dci__axis(points, 0), n);
    for (size_t i = 0; i < n; i++) sweep->by_x[i] = sorter.items[i].index;
    dci__sort_values(&sorter, dci__axis(points, 1), n);
    for (size_t i = 0; i < n; i++) {
        sweep->by_y[i] = sorter.items[i].index;
        sweep->height[sorter.items[i].index] = i + 1;
    }
    return dci__release(call, mark);
}

static dci__quadrant dci__quadrant_of(double mass, double x, double y)
{
    const dci__quadrant moments = {mass, mass * x, mass * y, mass * x * y};
    return moments;
}

static inline void dci__quadrant_add(dci__quadrant *sum, dci__quadrant term)
{
    sum->one += term.one;
    sum->x += term.x;
    sum->y += term.y;
    sum->xy += term.xy;
}

/* The sum of mass (a - x') (b - y') over the points behind these moments. */
static double dci__quadrant_at(dci__quadrant m, double a, double b)
{
    return a * (b * m.one - m.y) - (b * m.x - m.xy);
}

/* sums[i] = sum over j of mass[j] K(point i, point j). */
static void dci__sweep_sums(const dci__sweep *sweep, const dci__points *points, const double *mass,
                            int corner, double *sums)
{
    const size_t n = points->n;
    const double *x = dci__axis(points, 0), *y = dci__axis(points, 1), s = corner ? 0 : 1;
    const dci__quadrant none = {0, 0, 0, 0};
    dci__quadrant below = none, left = none;
    for (size_t step = 0; step < n; step++) {
        const size_t i = sweep->by_y[step];
        sums[i] = -(1 + s) * dci__quadrant_at(below, 1 + s * x[i], y[i]);
        dci__quadrant_add(&below, dci__quadrant_of(mass[i], x[i], y[i]));
    }
    const dci__quadrant all = below;
    memset(sweep->tree, 0, (n + 1) * sizeof *sweep->tree);
    for (size_t step = 0; step < n; step++) {
        const size_t i = sweep->by_x[step];
        dci__quadrant both = none;
        for (size_t j = sweep->height[i]; j > 0; j &= j - 1)
            dci__quadrant_add(&both, sweep->tree[j]);
        sums[i] += dci__quadrant_at(all, 1 + s * x[i], 1 + s * y[i]) -
                   (1 + s) * dci__quadrant_at(left, x[i], 1 + s * y[i]) +
                   (1 + s) * (1 + s) * dci__quadrant_at(both, x[i], y[i]);
        if (mass[i] == 0) continue;
        const dci__quadrant own = dci__quadrant_of(mass[i], x[i], y[i]);
        dci__quadrant_add(&left, own);
        for (size_t j = sweep->height[i]; j <= n; j += j & (0 - j))
            dci__quadrant_add(sweep->tree + j, own);
    }
}

static void dci__add_direct_sums(const dci__points *points, const dci__points *sources, int corner,
                                 double *sums)
{
    DCI__PARALLEL((double)points->n * (double)sources->n)
    for (size_t i = 0; i < points->n; i += DCI__BLOCK)
        DCI__RUN(dci__kernel_sum, dci__block(points, i), sources, corner, sums + i);
}

static double dci__kernel_sums_words(double n, double sources, double dim)
{
    return dim >= 2 && n > 256 ? dci__words(4, n + sources) + dci__sweep_words(n + sources) : 0;
}

/* sums[i] += sum over j of mass_j K(point i, source j), for coordinates in [0, 1]. */
static int dci__add_kernel_sums(dci__call *call, const dci__points *points,
                                const dci__points *sources, int corner, double *sums)
{
    if (!dci__sweep_pays(points) || !dci__sweep_pays(sources)) {
        dci__add_direct_sums(points, sources, corner, sums);
        return 1;
    }
    const size_t mark = call->used, n = points->n;
    double *joint_sums = dci__zeros(call, n + sources->n);
    dci__points joint;
    dci__sweep sweep;
    if (!joint_sums || !dci__points_new(call, n + sources->n, 2, &joint)) return 0;
    for (size_t i = 0; i < n; i++) dci__copy_point(&joint, i, points, i);
    for (size_t j = 0; j < sources->n; j++) dci__copy_point(&joint, n + j, sources, j);
    memcpy(joint.mass + n, sources->mass, sources->n * sizeof *joint.mass);
    if (!dci__sweep_new(call, &joint, &sweep)) return 0;
    dci__sweep_sums(&sweep, &joint, joint.mass, corner, joint_sums);
    for (size_t i = 0; i < n; i++) sums[i] += joint_sums[i];
    return dci__release(call, mark);
}

static double dci__kernel_diagonal(const dci__points *points, size_t i, int corner)
{
    double product = 1;
    for (size_t k = 0; corner && k < points->dim; k++) product *= 1 - dci__axis(points, k)[i];
    return product;
}

/* The QP's matrix H: either an array, or K on the nodes plus a diagonal ridge, never stored. */
typedef struct {
    size_t n;
    const double *array;
    dci__points nodes;
    int corner;
    const double *ridge;  /* may be NULL */
    double scale;         /* the size of the gradient on the simplex */
    dci__points gathered; /* scratch for some of the nodes */
    dci__sweep sweep;     /* if it pays */
} dci__matrix;

static int dci__matrix_of_nodes(dci__call *call, const dci__points *nodes, int corner,
                                const double *ridge, dci__matrix *matrix)
{
    memset(matrix, 0, sizeof *matrix);
    matrix->n = nodes->n;
    matrix->nodes = *nodes;
    matrix->corner = corner;
    matrix->ridge = ridge;
    for (size_t i = 0; i < nodes->n; i++)
        matrix->scale = dci__max(matrix->scale, dci__kernel_diagonal(nodes, i, corner));
    double conductance = 0; /* the ridge adds about its inverse to the gradient */
    for (size_t i = 0; ridge && i < nodes->n; i++) conductance += 1 / ridge[i];
    matrix->scale = dci__max(matrix->scale, ridge ? 1 / conductance : 1 / DCI__FAR);
    if (!dci__points_new(call, nodes->n, nodes->dim, &matrix->gathered)) return 0;
    return !dci__sweep_pays(nodes) || dci__sweep_new(call, nodes, &matrix->sweep);
}

/* out = H v. */
static void dci__multiply(dci__matrix *matrix, const double *v, double *out)
{
    const size_t n = matrix->n;
    if (matrix->array) {
        memset(out, 0, n * sizeof *out);
        for (size_t j = 0; j < n; j++)
            for (size_t i = 0; v[j] != 0 && i < n; i++) out[i] += v[j] * matrix->array[j * n + i];
    } else if (matrix->sweep.tree) {
        dci__sweep_sums(&matrix->sweep, &matrix->nodes, v, matrix->corner, out);
    } else {
        dci__points *sources = &matrix->gathered;
        size_t count = 0;
        for (size_t j = 0; j < n; j++) {
            dci__copy_point(sources, count, &matrix->nodes, j);
            sources->mass[count] = v[j];
            count += v[j] != 0;
        }
        sources->n = count;
        memset(out, 0, dci__round_up(n, DCI__BLOCK) * sizeof *out);
        dci__add_direct_sums(&matrix->nodes, sources, matrix->corner, out);
    }
    for (size_t i = 0; matrix->ridge && i < n; i++) out[i] += matrix->ridge[i] * v[i];
}

/* ---- [cholesky] ------------------------------------------------------------------------------ */

/* L L' = H on the support, plus two terms that make it definite: `scale` in every entry, which
 * changes nothing where the weights sum to 1, and a small shift of the diagonal, whose effect the
 * solver iterates away. L is stored as panels, each as wide as its rows need, so it can grow. A
 * node that leaves the support leaves a hole, which is a row and column of the identity. */
typedef struct {
    dci__matrix *matrix;
    size_t rows, capacity; /* capacity is whole blocks */
    size_t *node_at;       /* for each row, its node or DCI__NONE */
    double **panels;       /* allocated as they are reached */
    double *work;          /* 3 * capacity values, and a tile */
} dci__factor;

/* Above the rounding of a pivot, and below the gap that the solver must reach. */
#define DCI__PIVOT_SHIFT 1e-13
/* Rounding cannot take a pivot of a semidefinite matrix this far below zero. */
#define DCI__NEGATIVE_PIVOT (-1e-6)

/* The most rows, in whole blocks, that a factor on n nodes may have. */
static size_t dci__factor_capacity(const dci_options *options, size_t n)
{
    const double limit = options->matrix_limit ? (double)options->matrix_limit : 1073741824.0;
    const size_t allowed = (size_t)dci__max(sqrt(limit / 4) - (double)DCI__BLOCK / 2, 0);
    return dci__fewer(allowed / DCI__BLOCK * DCI__BLOCK, dci__round_up(n, DCI__BLOCK));
}

static double dci__factor_words(size_t capacity)
{
    const double rows = (double)capacity, block = (double)DCI__BLOCK;
    return rows * (rows + block) / 2 + dci__words(5, rows) + block * block;
}

static int dci__factor_new(dci__call *call, dci__matrix *matrix, size_t capacity, dci__factor *f)
{
    f->matrix = matrix;
    f->rows = 0;
    f->capacity = capacity;
    f->node_at = DCI__NEW(call, size_t, capacity);
    f->panels = DCI__NEW(call, double *, capacity / DCI__BLOCK);
    f->work = dci__zeros(call, 3 * capacity + DCI__BLOCK * DCI__BLOCK);
    if (!f->node_at || !f->panels || !f->work) return 0;
    for (size_t p = 0; p < capacity / DCI__BLOCK; p++) f->panels[p] = NULL;
    return 1;
}

/* The part of column `column` that lies in the panel of row `row`. */
static double *dci__column(const dci__factor *f, size_t row, size_t column)
{
    return f->panels[row / DCI__BLOCK] + column * DCI__BLOCK;
}

static size_t dci__node_at(const dci__factor *f, size_t row)
{
    return row < f->rows ? f->node_at[row] : DCI__NONE;
}

/* Puts the entries of the matrix in the panel that starts at row `first`. For a kernel matrix the
 * nodes are already gathered in the order of the rows. */
static void dci__fill_panel(const dci__factor *f, size_t first)
{
    const dci__matrix *matrix = f->matrix;
    const size_t width = first + DCI__BLOCK;
    double *panel = dci__column(f, first, 0);
    if (!matrix->array)
        DCI__RUN(dci__kernel_rows, dci__block(&matrix->gathered, first),
                 dci__slice(matrix->gathered, 0, width), matrix->corner, panel);
    for (size_t j = 0; j < width; j++) {
        double *column = panel + j * DCI__BLOCK;
        const size_t node = dci__node_at(f, j);
        for (size_t i = 0; matrix->array && node != DCI__NONE && i < DCI__BLOCK; i++) {
            const size_t other = dci__node_at(f, first + i);
            column[i] = other == DCI__NONE ? 0 : matrix->array[node * matrix->n + other];
        }
        const double scale = matrix->scale;
        if (node == DCI__NONE) memset(column, 0, DCI__BLOCK * sizeof *column);
        for (size_t i = 0; node != DCI__NONE && i < DCI__BLOCK; i++) column[i] += scale;
    }
    for (size_t i = 0; i < DCI__BLOCK; i++) {
        const size_t node = dci__node_at(f, first + i);
        for (size_t j = 0; node == DCI__NONE && j < width; j++) panel[j * DCI__BLOCK + i] = 0;
        double *diagonal = panel + (first + i) * DCI__BLOCK + i;
        *diagonal += matrix->scale * (node == DCI__NONE ? 1 : DCI__PIVOT_SHIFT);
        if (matrix->ridge && node != DCI__NONE) *diagonal += matrix->ridge[node];
    }
}

#ifdef DCI_USE_BLAS
#ifdef __cplusplus
extern "C" {
#endif
void dpotrf_(const char *uplo, const int *n, double *a, const int *lda, int *info, size_t length);
#ifdef __cplusplus
}
#endif
#endif

/* Takes from the tile of `panel` at column `first` its product with the earlier columns. */
static void dci__update_tile(double *panel, const double *pivot_panel, size_t first)
{
    double *tile = panel + first * DCI__BLOCK;
#ifdef DCI_USE_BLAS
    const int side = (int)DCI__BLOCK;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, side, side, (int)first, -1, panel, side,
                pivot_panel, side, 1, tile, side);
#else
    const size_t depth = 64; /* columns at a time, so that both parts stay in the first cache */
    for (size_t k = 0; k < first; k += depth)
        DCI__RUN(dci__tile_subtract, panel + k * DCI__BLOCK, pivot_panel + k * DCI__BLOCK,
                 dci__fewer(depth, first - k), tile);
#endif
}

/* tile = tile / pivots', where `pivots` is a finished diagonal tile. */
static void dci__divide_tile(double *tile, const double *pivots)
{
#ifdef DCI_USE_BLAS
    const int side = (int)DCI__BLOCK;
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, side, side, 1,
                pivots, side, tile, side);
#else
    for (size_t j = 0; j < DCI__BLOCK; j++)
        DCI__RUN(dci__panel_subtract, tile, j, pivots + j, DCI__BLOCK,
                 1 / pivots[j * DCI__BLOCK + j], tile + j * DCI__BLOCK);
#endif
}

/* Factors a diagonal tile, and clears its upper half. Returns 0 if it is indefinite. */
static int dci__factor_tile(const dci__factor *f, double *tile)
{
    int done = 0;
#ifdef DCI_USE_BLAS
    /* LAPACK gives up at a pivot that rounding has spoilt, so it works on a copy. */
    const int side = (int)DCI__BLOCK;
    int info = 0;
    memcpy(f->work, tile, DCI__BLOCK * DCI__BLOCK * sizeof *tile);
    dpotrf_("L", &side, f->work, &side, &info, 1);
    done = info == 0;
    if (done) memcpy(tile, f->work, DCI__BLOCK * DCI__BLOCK * sizeof *tile);
#endif
    for (size_t j = 0; j < DCI__BLOCK; j++) {
        double *column = tile + j * DCI__BLOCK;
        if (!done) {
            DCI__RUN(dci__panel_subtract, tile, j, tile + j, DCI__BLOCK, 1, column);
            if (!(column[j] > DCI__NEGATIVE_PIVOT * f->matrix->scale)) return 0;
            column[j] = sqrt(dci__max(column[j], DCI__PIVOT_SHIFT * f->matrix->scale));
            const double inverse = 1 / column[j];
            for (size_t i = j + 1; i < DCI__BLOCK; i++) column[i] *= inverse;
        }
        memset(column, 0, j * sizeof *column);
    }
    return 1;
}

/* Computes the rows from `first` on. */
static int dci__factor_rows(dci__call *call, dci__factor *f, size_t first)
{
    dci__matrix *matrix = f->matrix;
    const size_t start = first / DCI__BLOCK * DCI__BLOCK, rows = f->rows;
    matrix->gathered.n = rows;
    for (size_t r = 0; !matrix->array && r < rows; r++)
        if (f->node_at[r] != DCI__NONE)
            dci__copy_point(&matrix->gathered, r, &matrix->nodes, f->node_at[r]);
    for (size_t i = start; i < rows; i += DCI__BLOCK) {
        double **panel = f->panels + i / DCI__BLOCK;
        if (!*panel) *panel = DCI__NEW(call, double, (i + DCI__BLOCK) * DCI__BLOCK);
        if (!*panel) return 0;
        dci__fill_panel(f, i);
    }
    for (size_t j = 0; j < rows; j += DCI__BLOCK) {
        double *pivot_panel = dci__column(f, j, 0), *pivots = dci__column(f, j, j);
        if (j >= start) {
            dci__update_tile(pivot_panel, pivot_panel, j);
            if (!dci__factor_tile(f, pivots))
                return DCI__FAIL(call, DCI_ERR_DATA, "h is not positive semidefinite");
        }
        DCI__PARALLEL((double)(rows - dci__more(start, j)) * (double)(j * DCI__BLOCK))
        for (size_t i = dci__more(start, j + DCI__BLOCK); i < rows; i += DCI__BLOCK) {
            dci__update_tile(dci__column(f, i, 0), pivot_panel, j);
            dci__divide_tile(dci__column(f, i, j), pivots);
        }
        if (!dci__progress(call, "factorising", j, rows)) return 0;
    }
    return 1;
}

/* Makes row `hole` a hole. Rotations fold its column into the columns to the right. */
static void dci__factor_remove(dci__factor *f, size_t hole)
{
    double *turns = f->work, *x = f->work + 2 * f->capacity;
    for (size_t j = 0; j < hole; j++) dci__column(f, hole, j)[hole % DCI__BLOCK] = 0;
    const double pivot = dci__column(f, hole, hole)[hole % DCI__BLOCK];
    dci__column(f, hole, hole)[hole % DCI__BLOCK] = 0;
    for (size_t first = hole / DCI__BLOCK * DCI__BLOCK; first < f->rows; first += DCI__BLOCK) {
        const size_t own = dci__more(first, hole + 1); /* the first column whose turn is unknown */
        memcpy(x, dci__column(f, first, hole), DCI__BLOCK * sizeof *x);
        memset(dci__column(f, first, hole), 0, DCI__BLOCK * sizeof *x);
        DCI__RUN(dci__panel_rotate, dci__column(f, first, hole + 1), own - hole - 1,
                 turns + 2 * (hole + 1), x);
        for (size_t j = own; j < first + DCI__BLOCK; j++) {
            double *column = dci__column(f, first, j);
            const double a = column[j - first], b = x[j - first], inverse = 1 / sqrt(a * a + b * b);
            turns[2 * j] = a * inverse;
            turns[2 * j + 1] = b * inverse;
            DCI__RUN(dci__panel_rotate, column, 1, turns + 2 * j, x);
            x[j - first] = 0;
        }
    }
    dci__column(f, hole, hole)[hole % DCI__BLOCK] = pivot;
    f->node_at[hole] = DCI__NONE;
}

/* How many rows to keep when the support becomes `count` nodes: a leaving node within them costs a
 * removal, and every row after them is computed afresh. */
static size_t dci__rows_to_keep(const dci__factor *f, const unsigned char *in_support, size_t count)
{
    const double removal_cost = 8; /* of an entry, against one multiply-add in a factorisation */
    double best_cost = DBL_MAX, holes = 0, leaving = 0, places = 0, squares = 0;
    size_t best = 0;
    for (size_t r = 0; r <= f->rows && (size_t)holes + count <= f->capacity; r++) {
        const int stays = r < f->rows && f->node_at[r] != DCI__NONE && in_support[f->node_at[r]];
        if (stays) continue;
        const double kept = (double)r, rows = (double)count + holes;
        const double rotated = (leaving * kept * kept - 2 * kept * places + squares) / 2;
        const double cost = removal_cost * rotated + (rows * rows * rows - kept * kept * kept) / 6;
        if (cost < best_cost) {
            best_cost = cost;
            best = r;
        }
        holes++;
        if (dci__node_at(f, r) == DCI__NONE) continue;
        leaving++;
        places += kept;
        squares += kept * kept;
    }
    return best;
}

/* Brings the factor to the support, whose `count` nodes are listed with the likeliest to leave
 * last. `listed` is scratch for a flag on each node. */
static int dci__factor_follow(dci__call *call, dci__factor *f, const unsigned char *in_support,
                              const dci__item *support, size_t count, unsigned char *listed)
{
    f->rows = dci__rows_to_keep(f, in_support, count);
    const size_t kept = f->rows;
    memset(listed, 0, f->matrix->n);
    for (size_t r = kept; r-- > 0;) {
        const size_t node = f->node_at[r];
        if (node == DCI__NONE) continue;
        listed[node] = 1;
        if (!in_support[node]) dci__factor_remove(f, r);
    }
    for (size_t i = 0; i < count; i++)
        if (!listed[support[i].index]) f->node_at[f->rows++] = support[i].index;
    /* Rows that were cut from the last panel must not linger there. */
    for (size_t j = 0; f->rows == kept && kept % DCI__BLOCK && j < kept; j++)
        for (size_t i = kept % DCI__BLOCK; i < DCI__BLOCK; i++) dci__column(f, kept, j)[i] = 0;
    return f->rows == kept || dci__factor_rows(call, f, kept);
}

/* out = (L L')^-1 in, on the factor's nodes; other entries of out are left. */
static void dci__factor_solve(const dci__factor *f, const double *in, double *out)
{
    const size_t end = dci__round_up(f->rows, DCI__BLOCK);
    double *x = f->work;
    for (size_t r = 0; r < end; r++) x[r] = dci__node_at(f, r) == DCI__NONE ? 0 : in[f->node_at[r]];
    for (size_t first = 0; first < end; first += DCI__BLOCK) {
        double *y = x + first;
        DCI__RUN(dci__panel_subtract, dci__column(f, first, 0), first, x, 1, 1, y);
        for (size_t j = 0; j < DCI__BLOCK; j++) {
            const double *column = dci__column(f, first, first + j);
            const double solved = y[j] /= column[j];
            for (size_t i = j + 1; i < DCI__BLOCK; i++) y[i] -= column[i] * solved;
        }
    }
    for (size_t first = end; first > 0;) {
        first -= DCI__BLOCK;
        double *y = x + first;
        for (size_t j = DCI__BLOCK; j-- > 0;) {
            const double *column = dci__column(f, first, first + j);
            y[j] = (y[j] - dci__dot(column + j + 1, y + j + 1, DCI__BLOCK - j - 1)) / column[j];
        }
        DCI__RUN(dci__panel_subtract_dots, dci__column(f, first, 0), first, y, x);
    }
    for (size_t r = 0; r < f->rows; r++)
        if (f->node_at[r] != DCI__NONE) out[f->node_at[r]] = x[r];
}

/* ---- [simplex] ------------------------------------------------------------------------------- */

/* Minimises w'Hw / 2 - b'w over the simplex. Projected gradient guesses the support. Then each
 * round minimises on the support, and exchanges every node that breaks the optimality conditions:
 * those with negative weight leave, and those whose gradient is below the support's enter. */
typedef struct {
    dci__matrix *matrix;
    const double *b;
    size_t n, size, limit; /* nodes; nodes in the support; most iterations */
    double *w, *g;         /* g = H w - b */
    double level;          /* the common value of g on the support, at its minimum */
    double *best, best_gap;
    double *residual, *step, *direction, *product, *previous;
    double *balance; /* the preconditioner's inverse times ones, on the support */
    unsigned char *in_support, *listed;
    dci__sorter sorter;
    dci__factor factor;
    int factored; /* whether the factor is the preconditioner; otherwise the diagonal is */
} dci__qp;

/* Tolerances on the gradient, relative to the matrix's scale. Its rounding is up to about 1e-14.
 * A node enters only if it gains more than the residual left on the support could explain. */
#define DCI__RESIDUAL 3e-14
#define DCI__ENTRY 1e-13
#define DCI__GAP_GOAL 2e-13
#define DCI__GAP_ENOUGH 1e-11 /* if rounding or the iteration limit stops the solver sooner */

#define DCI__ITERATIONS 10000 /* by default; a solve with the factor seldom takes 100 */
#define DCI__FACTORED_STEPS 3 /* in a round; any more would only chase rounding */
#define DCI__GUESS_STEPS 20   /* more cost more than they save in factorising */
#define DCI__TRIM 0.1         /* of the guess's weight */

static double dci__simplex_words(double n, size_t capacity)
{
    return dci__words(11, n) + dci__sorter_words(n) + dci__factor_words(capacity);
}

static int dci__qp_new(dci__call *call, dci__matrix *matrix, const double *b, size_t capacity,
                       dci__qp *qp)
{
    const size_t n = matrix->n;
    double **const vectors[] = {&qp->w,        &qp->g,        &qp->best,
                                &qp->residual, &qp->step,     &qp->direction,
                                &qp->product,  &qp->previous, &qp->balance};
    memset(qp, 0, sizeof *qp);
    qp->matrix = matrix;
    qp->b = b;
    qp->n = n;
    qp->limit = call->options.max_iterations ? call->options.max_iterations : DCI__ITERATIONS;
    qp->best_gap = DBL_MAX;
    for (size_t v = 0; v < sizeof vectors / sizeof *vectors; v++) *vectors[v] = dci__zeros(call, n);
    qp->in_support = DCI__NEW(call, unsigned char, n);
    qp->listed = DCI__NEW(call, unsigned char, n);
    return qp->in_support && qp->listed && dci__sorter_new(call, n, &qp->sorter) &&
           dci__factor_new(call, matrix, capacity, &qp->factor);
}

/* Counts an iteration, or returns 0 if there must be no more. */
static int dci__qp_tick(dci__call *call, const dci__qp *qp)
{
    if (call->status < 0 || call->report.iterations >= qp->limit) return 0;
    return dci__progress(call, "solving the QP", call->report.iterations++, qp->limit);
}

/* Keeps w, which must be feasible, if its gap is the least so far. Returns whether that will do. */
static int dci__qp_certify(dci__qp *qp)
{
    double least, most, gap = 0;
    dci__extent(qp->g, qp->n, &least, &most);
    for (size_t i = 0; i < qp->n; i++) gap += qp->w[i] * (qp->g[i] - least);
    if (dci__finite(gap) && gap < qp->best_gap) {
        qp->best_gap = gap;
        memcpy(qp->best, qp->w, qp->n * sizeof *qp->w);
    }
    return qp->best_gap <= DCI__GAP_GOAL * qp->matrix->scale;
}

static void dci__qp_gradient(dci__qp *qp)
{
    dci__multiply(qp->matrix, qp->w, qp->g);
    for (size_t i = 0; i < qp->n; i++) qp->g[i] -= qp->b[i];
}

/* Projects v on the simplex. The threshold rises to its value in a few passes (Michelot). */
static void dci__project(double *v, size_t n)
{
    double least, most;
    dci__extent(v, n, &least, &most);
    for (size_t i = 0; i < n; i++) v[i] -= most;
    double threshold = -1;
    for (size_t before = n + 1;;) {
        double sum = 0;
        size_t count = 0;
        for (size_t i = 0; i < n; i++) {
            sum += dci__max(v[i] - threshold, 0);
            count += v[i] > threshold;
        }
        if (count >= before || count == 0) break;
        before = count;
        threshold += (sum - 1) / (double)count;
    }
    for (size_t i = 0; i < n; i++) v[i] -= threshold;
    dci__normalise(v, n);
}

/* Projected gradient with Barzilai-Borwein steps, which need no bound on H. They do not always
 * descend, so a step that would undo all that was gained is cut to its line's minimum. */
static void dci__qp_guess(dci__call *call, dci__qp *qp, size_t steps)
{
    const size_t n = qp->n;
    double length = 1 / (qp->matrix->scale * (double)n), gained = 0;
    for (size_t s = 0; s < steps && !dci__qp_certify(qp) && dci__qp_tick(call, qp); s++) {
        double *next = qp->step;
        for (size_t i = 0; i < n; i++) next[i] = qp->w[i] - length * qp->g[i];
        dci__project(next, n);
        dci__multiply(qp->matrix, next, qp->product);
        double slope = 0, curvature = 0, square = 0;
        for (size_t i = 0; i < n; i++) {
            const double move = next[i] - qp->w[i];
            qp->product[i] -= qp->b[i] + qp->g[i];
            slope += move * qp->g[i];
            curvature += move * qp->product[i];
            square += move * move;
        }
        if (!(slope < 0)) break;
        const double t = slope + curvature / 2 > gained ? -slope / curvature : 1;
        gained -= t * (slope + t * curvature / 2);
        for (size_t i = 0; i < n; i++) {
            qp->w[i] = (1 - t) * qp->w[i] + t * next[i];
            qp->g[i] += t * qp->product[i];
        }
        length = square / dci__max(curvature, square * qp->matrix->scale * 1e-8);
    }
}

static void dci__qp_precondition(const dci__qp *qp, const double *in, double *out)
{
    const double *ridge = qp->matrix->ridge;
    for (size_t i = 0; i < qp->n; i++)
        out[i] = qp->in_support[i] ? in[i] / (ridge ? ridge[i] : qp->matrix->scale) : 0;
    if (qp->factored) dci__factor_solve(&qp->factor, in, out);
}

/* Readies the preconditioner for the present support. */
static int dci__qp_prepare(dci__call *call, dci__qp *qp)
{
    dci__item *support = qp->sorter.items;
    size_t count = 0;
    for (size_t i = 0; i < qp->n; i++) {
        support[count].key = -qp->w[i];
        support[count].index = i;
        count += qp->in_support[i];
        qp->residual[i] = 1;
    }
    qp->size = count;
    qp->factored = count <= qp->factor.capacity;
    if (qp->factored) {
        dci__sort(&qp->sorter, 0, count);
        if (!dci__factor_follow(call, &qp->factor, qp->in_support, support, count, qp->listed))
            return 0;
    }
    dci__qp_precondition(qp, qp->residual, qp->balance);
    const double total = dci__sum(qp->balance, qp->n);
    for (size_t i = 0; i < qp->n; i++) qp->balance[i] /= total;
    return 1;
}

/* Sets the level, and the residual about it. Returns the largest residual. A node with a vast ridge
 * has too little weight to show in any dot product, or to move the others, so it is solved alone.
 */
static double dci__qp_residual(dci__qp *qp)
{
    const double *ridge = qp->matrix->ridge, vast = 1e5 * (double)qp->n * qp->matrix->scale;
    double largest = 0;
    qp->level = dci__dot(qp->balance, qp->g, qp->n);
    for (size_t i = 0; i < qp->n; i++) {
        if (ridge && ridge[i] > vast && qp->in_support[i]) {
            qp->w[i] += (qp->level - qp->g[i]) / ridge[i];
            qp->g[i] = qp->level;
        }
        qp->residual[i] = qp->in_support[i] ? qp->level - qp->g[i] : 0;
        largest = dci__max(largest, fabs(qp->residual[i]));
    }
    return largest;
}

/* Minimises over the support, whatever the signs, by conjugate gradients along which the sum stays
 * 1. With the factor that takes a step or two. It stops once the residual has shrunk by `shrink`.
 */
static void dci__qp_minimise(dci__call *call, dci__qp *qp, double shrink)
{
    const size_t n = qp->n;
    const double scale = qp->matrix->scale;
    double residual = dci__qp_residual(qp), last_fit = 0;
    const double goal = dci__max(DCI__RESIDUAL * scale, shrink * residual);
    for (size_t left = qp->factored ? DCI__FACTORED_STEPS : SIZE_MAX;
         left > 0 && residual > goal && dci__qp_tick(call, qp); left--) {
        dci__qp_precondition(qp, qp->residual, qp->step);
        const double fit = dci__dot(qp->residual, qp->step, n);
        if (!(fit > 0)) return;
        const double carry = last_fit > 0 ? fit / last_fit : 0;
        for (size_t i = 0; i < n; i++) qp->direction[i] = qp->step[i] + carry * qp->direction[i];
        const double drift = dci__sum(qp->direction, n);
        for (size_t i = 0; i < n; i++) qp->direction[i] -= drift * qp->balance[i];
        dci__multiply(qp->matrix, qp->direction, qp->product);
        /* Where H is flat the minimum is at infinity, and any long step shows who must leave. */
        const double flat = DBL_EPSILON * scale * dci__dot(qp->direction, qp->direction, n);
        const double curvature = dci__dot(qp->direction, qp->product, n);
        if (!(flat > 0)) return;
        const double t = fit / dci__max(curvature, flat);
        for (size_t i = 0; i < n; i++) {
            qp->w[i] += t * qp->direction[i];
            qp->g[i] += t * qp->product[i];
        }
        residual = dci__qp_residual(qp);
        if (curvature < flat) return;
        last_fit = fit;
    }
}

/* The nodes of negative weight leave. Returns their number. */
static size_t dci__qp_leave(dci__qp *qp)
{
    size_t count = 0;
    for (size_t i = 0; i < qp->n; i++) {
        count += qp->w[i] < 0;
        if (qp->w[i] < 0) qp->in_support[i] = 0;
    }
    return count;
}

/* The nodes whose gradient is below the level enter. Returns their number. If they are very many,
 * most would leave again after swelling the factor, so only the steepest are let in. */
static size_t dci__qp_enter(dci__qp *qp)
{
    const double entry = qp->level - DCI__ENTRY * qp->matrix->scale;
    dci__item *entering = qp->sorter.items;
    size_t count = 0;
    for (size_t i = 0; i < qp->n; i++) {
        entering[count].key = qp->g[i];
        entering[count].index = i;
        count += !qp->in_support[i] && qp->w[i] == 0 && qp->g[i] < entry;
    }
    const size_t most = qp->factored ? 32 + qp->size / 6 : count;
    if (count > most) dci__sort(&qp->sorter, 0, count);
    for (size_t j = 0; j < dci__fewer(count, most); j++) qp->in_support[entering[j].index] = 1;
    return count;
}

/* If w has a negative entry, goes back towards the previous point until it has none. The nodes
 * that then stand at zero leave. Returns their number. */
static size_t dci__qp_retreat(dci__qp *qp)
{
    double *reach = qp->step, t = 1;
    size_t changes = 0;
    for (size_t i = 0; i < qp->n; i++) {
        reach[i] = qp->w[i] < 0 ? qp->previous[i] / (qp->previous[i] - qp->w[i]) : 2;
        t = dci__min(t, reach[i]);
    }
    for (size_t i = 0; i < qp->n; i++) {
        const int leaves = reach[i] <= t;
        qp->w[i] = leaves ? 0 : (1 - t) * qp->previous[i] + t * qp->w[i];
        if (leaves) qp->in_support[i] = 0;
        changes += (size_t)leaves;
    }
    return changes;
}

/* The guess spreads a little weight over many nodes. Few of them belong, and they would be dear to
 * factor, so the lightest are cleared. */
static void dci__qp_trim(dci__qp *qp)
{
    const dci__item *items = qp->sorter.items;
    double cleared = 0;
    dci__sort_values(&qp->sorter, qp->w, qp->n);
    for (size_t j = 0; (cleared += items[j].key) < DCI__TRIM; j++) qp->w[items[j].index] = 0;
    dci__normalise(qp->w, qp->n);
}

/* The guard against cycling. Rounds start bold, and exchange everything at once. When that neither
 * reduces the exchanges nor widens the support, they alternate: nodes enter only at a feasible
 * point. If one such point is no lower than the last, rounds turn careful and stay feasible, so
 * that the objective always falls and no support recurs. */
typedef enum { DCI__BOLD, DCI__ALTERNATE, DCI__CAREFUL } dci__pace;

typedef struct {
    dci__pace pace;
    size_t fewest, widest, stale;
    double objective;
} dci__guard;

/* Changes the support after a minimisation, and returns how many nodes should have moved. */
static size_t dci__qp_exchange(dci__qp *qp, dci__guard *guard)
{
    const size_t patience = 5;
    size_t changes = guard->pace == DCI__CAREFUL ? dci__qp_retreat(qp) : dci__qp_leave(qp);
    if (guard->pace == DCI__BOLD) {
        changes += dci__qp_enter(qp);
        guard->stale = changes < guard->fewest || qp->size > guard->widest ? 0 : guard->stale + 1;
        if (changes) guard->fewest = dci__fewer(guard->fewest, changes);
        guard->widest = dci__more(guard->widest, qp->size);
        if (guard->stale >= patience) guard->pace = DCI__ALTERNATE;
    } else if (changes == 0) {
        const double objective = dci__dot(qp->w, qp->g, qp->n) - dci__dot(qp->w, qp->b, qp->n);
        if (objective >= guard->objective) guard->pace = DCI__CAREFUL;
        guard->objective = objective;
        changes = dci__qp_enter(qp);
    }
    return changes;
}

/* While the support is changing, a rough minimum is enough to show the next exchange. */
static void dci__qp_settle(dci__call *call, dci__qp *qp)
{
    const size_t most_idle = 3; /* rounds that change no node, after which rounding has won */
    dci__guard guard = {DCI__BOLD, SIZE_MAX, 0, 0, DBL_MAX};
    for (size_t i = 0; i < qp->n; i++) qp->in_support[i] = qp->w[i] > 0;
    for (size_t idle = 0;;) {
        dci__qp_gradient(qp);
        if (dci__qp_certify(qp) || idle == most_idle || !dci__qp_tick(call, qp)) return;
        if (!dci__qp_prepare(call, qp)) return;
        memcpy(qp->previous, qp->w, qp->n * sizeof *qp->w);
        dci__qp_minimise(call, qp, guard.pace == DCI__BOLD && !idle ? 0.01 : 0);
        if (!dci__all_finite(qp->w, qp->n)) return;
        idle = dci__qp_exchange(qp, &guard) ? 0 : idle + 1;
        dci__normalise(qp->w, qp->n);
    }
}

/* Finds the optimal w, with a factor of up to `capacity` rows. Sets report.gap and iterations. */
static int dci__simplex_solve(dci__call *call, dci__matrix *matrix, const double *b,
                              size_t capacity, double *w)
{
    const size_t mark = call->used, n = matrix->n;
    dci__qp qp;

    if (!dci__qp_new(call, matrix, b, capacity, &qp)) return 0;
    call->report.iterations = 0;
    for (size_t i = 0; i < n; i++) qp.w[i] = matrix->ridge ? 1 / matrix->ridge[i] : 1;
    dci__normalise(qp.w, n);
    memcpy(qp.best, qp.w, n * sizeof *w);
    dci__qp_gradient(&qp);
    dci__qp_guess(call, &qp, DCI__GUESS_STEPS);
    if (!matrix->ridge) dci__qp_trim(&qp);
    dci__qp_settle(call, &qp);
    if (call->status < 0) return 0;
    memcpy(w, qp.best, n * sizeof *w);
    call->report.gap = qp.best_gap;
    if (qp.best_gap > DCI__GAP_ENOUGH * matrix->scale)
        dci__raise(
            call, DCI_WARN_NOT_CONVERGED,
            "the QP solver had not converged after %z iterations; report.gap bounds the loss",
            call->report.iterations);
    return dci__release(call, mark);
}

/* ---- [target] -------------------------------------------------------------------------------- */

/* The observed distribution: a table, or independent marginals. A joint CDF becomes a table. */
typedef struct {
    dci_target given;
    size_t dim;
    dci__table table;   /* x is NULL if there is none */
    double *low, *high; /* for a CDF: all but DCI__TAIL of each axis lies above, and below */
    double *corner;     /* for a joint CDF: a point above all the mass */
} dci__target;

#define DCI__TAIL 1e-10
#define DCI__CDF_SLACK 5e-7 /* a CDF computed in single precision may be off by this much */

static int dci__has_cdf(const dci_target *given) { return given->cdf || given->joint_cdf; }

static int dci__check_target(dci__call *call, const dci_target *given, size_t dim,
                             int density_will_do, dci__target *target)
{
    memset(target, 0, sizeof *target);
    if (!dci__given(call, given, "observed")) return 0;
    const int has_samples = given->samples.x || given->samples.n;
    target->given = *given;
    target->dim = dim;
    if (has_samples + !!given->cdf + !!given->joint_cdf > 1)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "observed: give one of samples, cdf, joint_cdf");
    if (given->joint_cdf && dim > 4)
        return DCI__FAIL(call, DCI_ERR_TOO_LARGE,
                         "observed: a joint CDF may have 4 outputs, not %z; give samples", dim);
    if (given->density && !has_samples && !dci__has_cdf(given))
        return density_will_do ||
               DCI__FAIL(call, DCI_ERR_ARGUMENT, "observed: only the density method reads density");
    return dci__has_cdf(given) ||
           dci__check_samples(call, &given->samples, dim, "observed", &target->table);
}

static double dci__checked_cdf(dci__call *call, double p)
{
    if (dci__finite(p) && p >= -DCI__CDF_SLACK && p <= 1 + DCI__CDF_SLACK)
        return dci__clamp(p, 0, 1);
    dci__raise(call, DCI_ERR_CALLBACK, "the observed CDF returned %s",
               dci__finite(p) ? "a value outside [0, 1]" : "NaN or infinity");
    return 0;
}

static int dci__check_rise(dci__call *call, double rise)
{
    if (rise < -DCI__CDF_SLACK) dci__raise(call, DCI_ERR_CALLBACK, "the observed CDF decreases");
    return call->status >= 0;
}

/* The marginal CDF. After an error it is 0, and the callback is left alone. */
static double dci__cdf(dci__call *call, const dci__target *target, size_t axis, double x)
{
    const dci_target *given = &target->given;
    if (call->status < 0) return 0;
    if (given->cdf) return dci__checked_cdf(call, given->cdf(x, axis, given->user));
    double point[4];
    memcpy(point, target->corner, target->dim * sizeof *point);
    point[axis] = x;
    return dci__checked_cdf(call, given->joint_cdf(point, given->user));
}

/* Narrows (low, high] round the point where the CDF reaches `level`, until it holds no more than
 * `mass` or no other number. */
static void dci__bisect(dci__call *call, const dci__target *target, size_t axis, double level,
                        double mass, double *low, double *high)
{
    double below = dci__cdf(call, target, axis, *low), above = dci__cdf(call, target, axis, *high);
    while (above - below > mass) {
        const double middle = dci__between(*low, *high, 0.5);
        if (!(middle > *low && middle < *high)) return;
        const double p = dci__cdf(call, target, axis, middle);
        if (!dci__check_rise(call, dci__min(p - below, above - p))) return;
        *(p < level ? low : high) = middle;
        *(p < level ? &below : &above) = p;
    }
}

static double dci__cdf_quantile(dci__call *call, const dci__target *target, size_t axis,
                                double level)
{
    double low = target->low[axis], high = target->high[axis];
    dci__bisect(call, target, axis, level, 1e-6, &low, &high);
    return high;
}

/* Moves the bounds outwards, in doubling steps, until they hold nearly all the mass. The upper
 * bounds move together, because the marginals of a joint CDF are taken at their corner. */
static int dci__enclose(dci__call *call, dci__target *target, double *steps, int upwards)
{
    double *bound = upwards ? target->high : target->low, before = 1;
    for (;;) {
        double beyond = 0;
        int moved = 0;
        memcpy(target->corner, target->high, target->dim * sizeof *bound);
        for (size_t k = 0; k < target->dim; k++) {
            const double p = dci__cdf(call, target, k, bound[k]), rest = upwards ? 1 - p : p;
            beyond = dci__max(beyond, rest);
            if (rest <= DCI__TAIL || (upwards ? bound[k] : -bound[k]) >= DBL_MAX) continue;
            bound[k] = dci__shift(bound[k], upwards ? steps[k] : -steps[k]);
            steps[k] = dci__shift(steps[k], steps[k]);
            moved = 1;
        }
        if (!dci__check_rise(call, before - beyond)) return 0;
        if (beyond <= DCI__CDF_SLACK && (!moved || beyond >= before)) return 1;
        if (!moved)
            return DCI__FAIL(call, DCI_ERR_CALLBACK, "the observed CDF does not rise from 0 to 1");
        before = beyond;
    }
}

/* Sets the bounds of a CDF, searching outwards from the extent of `around`. */
static int dci__bound_cdf(dci__call *call, dci__target *target, const dci__table *around)
{
    const size_t dim = target->dim;
    double *store = dci__zeros(call, 5 * dim);
    if (!store) return 0;
    double *steps = store + 3 * dim;
    target->low = store;
    target->high = store + dim;
    target->corner = store + 2 * dim;
    for (size_t k = 0; k < dim; k++) {
        dci__table_extent(around, k, target->low + k, target->high + k);
        const double span = dci__half_span(target->low[k], target->high[k]);
        steps[k] = steps[dim + k] = span > DBL_MIN ? span : dci__max(fabs(target->low[k]), 1);
    }
    if (!dci__enclose(call, target, steps, 1) || !dci__enclose(call, target, steps + dim, 0))
        return 0;
    for (size_t k = 0; k < dim; k++) {
        double low = target->low[k], high = target->high[k];
        const double least = dci__cdf(call, target, k, low), most = dci__cdf(call, target, k, high);
        if (!dci__check_rise(call, most - least)) return 0;
        dci__bisect(call, target, k, least + DCI__TAIL, DCI__TAIL, target->low + k, &high);
        dci__bisect(call, target, k, most - DCI__TAIL, DCI__TAIL, &low, target->high + k);
    }
    return call->status >= 0;
}

/* The mean over [a, b] of the CDF less `level`, or of its square, by Kronrod's 7-point extension of
 * Lobatto's rule. Two null rules, one even and one odd, estimate the error, so that jumps on either
 * side of the middle cannot cancel. */
static double dci__lobatto(dci__call *call, const dci__target *target, size_t axis, double a,
                           double b, const double *level, double *error)
{
    static const double node[3] = {1, 0.81649658092772603, 0.44721359549995794};
    static const double kronrod[4] = {77 / 2940.0, 432 / 2940.0, 625 / 2940.0, 672 / 2940.0};
    static const double lobatto[3] = {1 / 12.0, 0, 5 / 12.0};
    static const double odd_rule[3] = {15 / 4.0, -45 / 7.0, 75 / 28.0};
    double f[7], last = 0;
    for (size_t i = 0; i < 7; i++) {
        const double t = i < 3 ? -node[i] : i > 3 ? node[6 - i] : 0;
        const double p = dci__cdf(call, target, axis, dci__between(a, b, 0.5 + 0.5 * t));
        dci__check_rise(call, p - last);
        last = p;
        f[i] = level ? (p - *level) * (p - *level) : p;
    }
    double mean = kronrod[3] * f[3], rough = 0, odd = 0;
    for (size_t i = 0; i < 3; i++) {
        mean += kronrod[i] * (f[i] + f[6 - i]);
        rough += lobatto[i] * (f[i] + f[6 - i]);
        odd += odd_rule[i] / node[i] * (f[6 - i] - f[i]);
    }
    *error = fabs(mean - rough) + fabs(odd) / 256;
    return mean;
}

/* The same mean, adaptively: the squared form if `level` is not NULL. The pieces are dyadic, so
 * halving and doubling their width walks the tree without a stack. The tolerance eases as the work
 * mounts, so that a noisy CDF cannot take for ever. */
static double dci__mean_cdf(dci__call *call, const dci__target *target, size_t axis, double a,
                            double b, const double *level)
{
    const uint64_t whole = (uint64_t)1 << 46;
    double total = 0, work = 0;
    for (uint64_t start = 0, width = whole; start < whole && call->status >= 0;) {
        const double from = (double)start / (double)whole, share = (double)width / (double)whole;
        double error;
        const double mean = dci__lobatto(call, target, axis, dci__between(a, b, from),
                                         dci__between(a, b, from + share), level, &error);
        work += 1 / 128.0;
        if (width > 1 && error * share > 1e-13 * (1 + work * work)) {
            width /= 2;
            continue;
        }
        total += mean * share;
        start += width;
        width = start & (0 - start);
    }
    return total;
}

/* Cuts an axis into slabs, finer in mass towards the tails, and finds the mean of each. */
static void dci__cut_slabs(dci__call *call, const dci__target *target, size_t axis, size_t slabs,
                           double *edges, double *means)
{
    edges[0] = target->low[axis];
    for (size_t j = 0; j < slabs; j++) {
        const double level = 0.5 - 0.5 * cos(DCI__PI * (double)(j + 1) / (double)slabs);
        const double a = edges[j];
        const double b =
            j + 1 < slabs ? dci__cdf_quantile(call, target, axis, level) : target->high[axis];
        edges[j + 1] = dci__max(a, b);
        const double below = dci__cdf(call, target, axis, a);
        const double above = dci__cdf(call, target, axis, edges[j + 1]);
        const double mean = dci__mean_cdf(call, target, axis, a, edges[j + 1], NULL);
        const double t = 1 - dci__fraction(mean, below, dci__max(above, below));
        means[j] = dci__between(a, edges[j + 1], dci__clamp(t, 0, 1));
    }
}

/* The point of a tensor grid with this index; `values` has `side` of them for each axis. */
static void dci__grid_point(const double *values, size_t side, size_t dim, size_t index, double *x)
{
    for (size_t k = dim; k-- > 0; index /= side) x[k] = values[k * side + index % side];
}

static size_t dci__joint_side(size_t dim) { return dim == 2 ? 513 : dim == 3 ? 65 : 23; }

/* Differences the CDF on a grid into weighted points. The first point along each axis takes the
 * tail below the grid. */
static int dci__tabulate_joint(dci__call *call, dci__target *target)
{
    const size_t dim = target->dim, side = dci__joint_side(dim), count = dci__power(side, dim);
    double *edges = dci__zeros(call, dim * side), *means = dci__zeros(call, dim * side);
    double *mass = dci__zeros(call, count), *x = dci__zeros(call, count * dim);
    if (!edges || !means || !mass || !x) return 0;
    for (size_t k = 0; k < dim; k++) {
        dci__cut_slabs(call, target, k, side - 1, edges + k * side, means + k * side + 1);
        means[k * side] = means[k * side + 1];
    }
    for (size_t i = 0; i < count && call->status >= 0; i++) {
        dci__grid_point(edges, side, dim, i, x);
        mass[i] = dci__checked_cdf(call, target->given.joint_cdf(x, target->given.user));
    }
    for (size_t step = 1; step < count; step *= side)
        for (size_t i = count; i-- > 0;)
            if (i / step % side) mass[i] -= mass[i - step];
    size_t n = 0;
    for (size_t i = 0; i < count; i++) {
        if (!dci__check_rise(call, mass[i] / (double)(1 << dim))) return 0;
        dci__grid_point(means, side, dim, i, x + n * dim);
        mass[n] = mass[i];
        n += mass[i] > 16 * DBL_EPSILON;
    }
    if (n == 0) return DCI__FAIL(call, DCI_ERR_CALLBACK, "the observed CDF holds no mass");
    target->table = dci__table_of_rows(x, n, dim, mass);
    return 1;
}

/* The most rows that the target's table can have. */
static double dci__target_rows(const dci_target *given, size_t dim)
{
    if (given->joint_cdf && dim > 1) return (double)dci__power(dci__joint_side(dim), dim);
    return (double)given->samples.n;
}

static double dci__target_words(const dci_target *given, size_t dim)
{
    const double rows = given->joint_cdf ? dci__target_rows(given, dim) : 0;
    return dci__words(5, (double)dim) + (rows > 0 ? dci__words((double)dim + 2, rows) : 0);
}

/* Readies a checked target for the functions below. */
static int dci__open_target(dci__call *call, dci__target *target, const dci__table *around)
{
    if (!dci__has_cdf(&target->given)) return 1;
    if (!dci__bound_cdf(call, target, around)) return 0;
    return target->given.cdf || target->dim == 1 || dci__tabulate_joint(call, target);
}

/* One row from each of probes->n equal strata of the table's mass. */
static void dci__probe_table(const dci__table *table, dci_rng *rng, dci__points *probes)
{
    size_t row = 0, last = table->n - 1;
    double passed = 0;
    while (!(dci__mass(table, last) > 0)) last--;
    for (size_t i = 0; i < probes->n; i++) {
        const double level = ((double)i + dci_rng_uniform(rng)) / (double)probes->n;
        if (!table->weights) row = dci__fewer((size_t)(level * (double)table->n), last);
        while (table->weights && row < last && passed + dci__mass(table, row) <= level)
            passed += dci__mass(table, row++);
        for (size_t k = 0; k < table->dim; k++) dci__axis(probes, k)[i] = dci__value(table, row, k);
    }
}

/* A Latin hypercube. */
static void dci__probe_marginals(dci__call *call, const dci__target *target, dci_rng *rng,
                                 dci__points *probes)
{
    for (size_t k = 0; k < target->dim; k++) {
        double *x = dci__axis(probes, k);
        for (size_t i = 0; i < probes->n; i++) {
            const size_t j = dci__draw_below(rng, i + 1);
            x[i] = x[j];
            x[j] = dci__cdf_quantile(call, target, k, ((double)i + 0.5) / (double)probes->n);
        }
    }
}

/* Up to `most` weighted points that stand for the target: all its rows, if it has so few. */
static int dci__probe(dci__call *call, const dci__target *target, size_t most, dci__points *probes)
{
    const dci__table *table = &target->table;
    const int all = table->x && table->rows <= most;
    dci_rng rng = dci__private_rng(0, DCI__FOR_PROBES);
    if (!dci__points_new(call, all ? table->rows : most, target->dim, probes)) return 0;
    if (all) {
        for (size_t row = 0, i = 0; i < probes->n; row++) {
            for (size_t k = 0; k < table->dim; k++)
                dci__axis(probes, k)[i] = dci__value(table, row, k);
            probes->mass[i] = dci__mass(table, row);
            i += probes->mass[i] > 0;
        }
        return 1;
    }
    for (size_t i = 0; i < most; i++) probes->mass[i] = 1 / (double)most;
    if (table->x)
        dci__probe_table(table, &rng, probes);
    else
        dci__probe_marginals(call, target, &rng, probes);
    return call->status >= 0;
}

static double dci__probe_words(const dci_target *given, size_t dim, double most)
{
    return dci__words((double)dim + 1,
                      dci__has_cdf(given) ? most : dci__min(most, (double)given->samples.n));
}

static double dci__mass_outside(dci__call *call, const dci__target *target, const double *low,
                                const double *high)
{
    const dci__table *table = &target->table;
    if (!table->x) {
        double inside = 1;
        for (size_t k = 0; k < target->dim; k++)
            inside *= dci__cdf(call, target, k, high[k]) -
                      dci__cdf(call, target, k, dci__just_below(low[k]));
        return 1 - inside;
    }
    double outside = 0;
    for (size_t i = 0; i < table->n; i++)
        if (!dci__in_box(table, i, low, high)) outside += dci__mass(table, i);
    return outside;
}

/* ---- [closed] -------------------------------------------------------------------------------- */

/* The optimal cumulative weight between two neighbouring nodes is the mean of the target's CDF
 * there, so an observation splits its mass linearly between them. On a full grid it splits
 * multilinearly. A line holds the nodes of one axis, with an index to find neighbours quickly. */
typedef struct {
    size_t n;
    size_t axis, step; /* the target's axis; the distance between neighbours in the weights */
    double scale;      /* a power of two that brings the nodes within +-1 */
    double gain;       /* buckets for each unit of x */
    double even_gain;  /* nodes for each unit of x if they are evenly spaced, otherwise 0 */
    double *x, *inverse_gap;
    size_t *first; /* for each bucket, the last node in the buckets before it */
} dci__line;

#define DCI__EVEN 1e-12 /* of a gap: what rounding leaves of a grid's even spacing */

static double dci__line_words(double n) { return dci__words(6, n); }

static size_t dci__bucket(const dci__line *line, double x)
{
    return (size_t)(ptrdiff_t)((x - line->x[0]) * line->gain);
}

/* Of n >= 2 increasing nodes, which lie `step` apart in memory. */
static int dci__line_new(dci__call *call, const double *nodes, size_t n, size_t step, size_t axis,
                         dci__line *line)
{
    const size_t buckets = 3 * n;
    line->x = DCI__NEW(call, double, n);
    line->inverse_gap = DCI__NEW(call, double, n);
    line->first = DCI__NEW(call, size_t, buckets + 2);
    if (!line->x || !line->inverse_gap || !line->first) return 0;
    int exponent;
    frexp(dci__max(-nodes[0], nodes[(n - 1) * step]), &exponent);
    line->scale = ldexp(1, (int)dci__clamp(-exponent, -1000, 1000));
    line->n = n;
    line->axis = axis;
    line->step = step;
    for (size_t i = 0; i < n; i++) line->x[i] = nodes[i * step] * line->scale;
    for (size_t i = 0; i + 1 < n; i++)
        line->inverse_gap[i] = 1 / dci__max(line->x[i + 1] - line->x[i], DBL_MIN);
    line->inverse_gap[n - 1] = 0;
    line->gain = (double)buckets / dci__max(line->x[n - 1] - line->x[0], 1e-200);
    line->even_gain = (double)(n - 1) / (double)buckets * line->gain;
    for (size_t i = 1; i < n && line->even_gain > 0; i++)
        if (fabs((line->x[i] - line->x[0]) * line->even_gain - (double)i) > DCI__EVEN)
            line->even_gain = 0;
    memset(line->first, 0, (buckets + 2) * sizeof *line->first);
    for (size_t i = 1; i + 1 < n; i++) line->first[dci__bucket(line, line->x[i]) + 1] = i;
    for (size_t b = 1, last = 0; b < buckets + 2; b++)
        line->first[b] = last = dci__more(last, line->first[b]);
    return 1;
}

/* The left neighbour of y, and the share of its mass that goes to the right one. */
static inline size_t dci__locate(const dci__line *line, double y, double *share)
{
    const double *x = line->x;
    y = dci__clamp(y * line->scale, x[0], x[line->n - 1]);
    const size_t bucket = dci__bucket(line, y),
                 within = line->first[bucket + 1] - line->first[bucket];
    size_t left = line->first[bucket];
    left += within > 1 ? dci__rank(x + left + 1, within, y) : within & (x[left + 1] <= y);
    *share = dci__min((y - x[left]) * line->inverse_gap[left], 1);
    return left;
}

/* Adds mass to the 2^dim corners of a box of nodes, whose first corner is w[0]. */
static void dci__spread(double mass, size_t dim, const double *shares, const size_t *steps,
                        double *w)
{
    for (size_t corner = 0; corner < (size_t)1 << dim; corner++) {
        double part = mass;
        size_t offset = 0;
        for (size_t k = 0; k < dim; k++) {
            part *= corner >> k & 1 ? shares[k] : 1 - shares[k];
            offset += corner >> k & 1 ? steps[k] : 0;
        }
        w[offset] += part;
    }
}

/* Values of equal mass between evenly spaced nodes need no search. Takes whole blocks of them, and
 * returns how many that was. `shares` is a zero for each node. */
static size_t dci__split_evenly(dci__table column, dci__line line, double *shares, double *w)
{
    size_t first = 0;
    for (; first + DCI__BLOCK <= column.n; first += DCI__BLOCK) {
        int32_t left[DCI__BLOCK];
        double rests[DCI__BLOCK];
        DCI__RUN(dci__places, column.x + first, line.scale, line.x[0], line.even_gain,
                 (double)(line.n - 1), left, rests);
        DCI__UNROLL
        for (size_t i = 0; i < DCI__BLOCK; i++) {
            w[left[i]] += 1;
            shares[left[i]] += rests[i];
        }
    }
    for (size_t j = 0; j < line.n; j++)
        w[j] = (w[j] - shares[j] + (j ? shares[j - 1] : 0)) * column.unit;
    return first;
}

static int dci__split_on_line(dci__call *call, const dci__table *observed, dci__line line,
                              double *w)
{
    const dci__table column = dci__table_column(*observed, line.axis);
    size_t i = 0;
    if (line.even_gain > 0 && line.n < INT32_MAX && !column.weights && column.row_step == 1) {
        double *shares = dci__zeros(call, line.n);
        if (!shares) return 0;
        i = dci__split_evenly(column, line, shares, w);
    }
    for (double share; i < column.n; i++) {
        const size_t left = dci__locate(&line, dci__value(&column, i, 0), &share);
        const double mass = dci__mass(&column, i);
        w[left] += mass - mass * share;
        w[left + 1] += mass * share;
    }
    return 1;
}

static int dci__split_on_grid(dci__call *call, const dci__table *observed, const dci__line *lines,
                              size_t dim, double *w)
{
    double *shares = DCI__NEW(call, double, dim);
    size_t *steps = DCI__NEW(call, size_t, dim);
    if (!shares || !steps) return 0;
    for (size_t k = 0; k < dim; k++) steps[k] = lines[k].step;
    for (size_t i = 0; i < observed->n; i++) {
        size_t first = 0;
        for (size_t k = 0; k < dim; k++)
            first += steps[k] *
                     dci__locate(lines + k, dci__value(observed, i, lines[k].axis), shares + k);
        dci__spread(dci__mass(observed, i), dim, shares, steps, w + first);
    }
    return 1;
}

/* The split of one marginal CDF between n increasing nodes, which lie `step` apart in memory. */
static int dci__split_cdf(dci__call *call, const dci__target *target, size_t axis,
                          const double *nodes, size_t n, size_t step, double *w)
{
    double below = 0;
    for (size_t i = 0; i < n; i++) {
        const double mean = i + 1 < n ? dci__mean_cdf(call, target, axis, nodes[i * step],
                                                      nodes[(i + 1) * step], NULL)
                                      : 1;
        w[i] = dci__max(mean - below, 0);
        below += w[i];
    }
    return call->status >= 0;
}

/* If the nodes, which are distinct and in lexicographic order, are a full grid, sets each axis's
 * number of values. They are 1 apart on the last axis, and so on. */
static int dci__is_grid(const dci__points *nodes, size_t *counts)
{
    size_t step = 1;
    for (size_t k = nodes->dim; k-- > 0; step *= counts[k]) {
        const double *x = dci__axis(nodes, k);
        size_t count = 1;
        for (; count * step < nodes->n && x[count * step] > x[(count - 1) * step]; count++) {
        }
        counts[k] = count;
        if (nodes->n % (count * step)) return 0;
        for (size_t i = 0; count < nodes->n && i < nodes->n; i++)
            if (x[i] != x[i / step % count * step]) return 0;
    }
    return step == nodes->n;
}

static int dci__grid_weights_from_cdf(dci__call *call, const dci__points *nodes,
                                      const size_t *counts, const dci__target *target, double *w)
{
    double *marginal = dci__zeros(call, nodes->n);
    if (!marginal) return 0;
    for (size_t i = 0; i < nodes->n; i++) w[i] = 1;
    for (size_t k = nodes->dim, step = 1; k-- > 0; step *= counts[k]) {
        if (!dci__split_cdf(call, target, k, dci__axis(nodes, k), counts[k], step, marginal))
            return 0;
        for (size_t i = 0; i < nodes->n; i++) w[i] *= marginal[i / step % counts[k]];
    }
    return 1;
}

/* The optimal weights of a full grid of at least two nodes. */
static int dci__grid_weights(dci__call *call, const dci__points *nodes, const size_t *counts,
                             const dci__target *target, double *w)
{
    if (!target->table.x) return dci__grid_weights_from_cdf(call, nodes, counts, target, w);
    dci__line *lines = DCI__NEW(call, dci__line, nodes->dim);
    if (!lines) return 0;
    size_t dim = 0;
    for (size_t k = nodes->dim, step = 1; k-- > 0; step *= counts[k])
        if (counts[k] > 1 &&
            !dci__line_new(call, dci__axis(nodes, k), counts[k], step, k, lines + dim++))
            return 0;
    memset(w, 0, nodes->n * sizeof *w);
    return dim == 1 ? dci__split_on_line(call, &target->table, lines[0], w)
                    : dci__split_on_grid(call, &target->table, lines, dim, w);
}

/* Turns the optimal weights w of nodes x on a line into those with a ridge D, by solving
 * (1 / D + c L) D w' = w. L is the Laplacian with conductance 1 / gap, and c is 1 for the corner
 * criterion and 1/2 for the symmetric one. Written as a ladder of resistors it never subtracts, so
 * near ties cost no accuracy and no weight turns negative. */
static int dci__smooth_on_line(dci__call *call, const dci__points *nodes, const double *ridge,
                               int corner, double *w)
{
    const size_t n = nodes->n;
    const double *x = nodes->x, resistivity = corner ? 1 : 2;
    double *passed = DCI__NEW(call, double, n), conductance = 1 / ridge[0];
    if (!passed) return 0;
    for (size_t i = 0; i + 1 < n; i++) {
        passed[i] = 1 / (1 + conductance * resistivity * (x[i + 1] - x[i]));
        conductance = 1 / ridge[i + 1] + conductance * passed[i];
        w[i + 1] += w[i] * passed[i];
    }
    double potential = w[n - 1] / conductance;
    w[n - 1] = potential / ridge[n - 1];
    for (size_t i = n - 1; i-- > 0;) {
        potential = passed[i] * (potential + w[i] * resistivity * (x[i + 1] - x[i]));
        w[i] = potential / ridge[i];
    }
    return 1;
}

/* ---- [optimal] ------------------------------------------------------------------------------- */

/* The map from outputs to the unit box in which the criterion is taken. */
typedef struct {
    size_t dim;   /* axes kept */
    size_t *axes; /* which they are */
    double *low, *high;
    double top; /* where `high` lands */
    int corner;
} dci__frame;

#define DCI__SMOOTHING_PROBES 2048
#define DCI__LEAST_RIDGE 1e-15     /* less is lost in the rounding of K */
#define DCI__MOST_RIDGE 1e60       /* enough to hold any weight at zero, with a finite square */
#define DCI__MOST_SMOOTH_ROWS 2048 /* beyond this, the ridge makes matrix-free steps the faster */

static int dci__frame_new(dci__call *call, const dci__points *nodes, dci__frame *frame)
{
    const dci_box box = call->options.box;
    frame->axes = DCI__NEW(call, size_t, nodes->dim);
    frame->low = DCI__NEW(call, double, nodes->dim);
    frame->high = DCI__NEW(call, double, nodes->dim);
    if (!frame->axes || !frame->low || !frame->high) return 0;
    frame->corner = call->options.criterion == DCI_CRITERION_CORNER;
    /* The corner kernel vanishes on the upper faces, so the nodes are kept off them. */
    frame->top = frame->corner && !box.low ? 1 / 1.01 : 1;
    frame->dim = 0;
    for (size_t k = 0; k < nodes->dim; k++) {
        double low, high;
        dci__extent(dci__axis(nodes, k), nodes->n, &low, &high);
        if (box.low && (low < box.low[k] || high > box.high[k]))
            return DCI__FAIL(call, DCI_ERR_DATA,
                             "options.box does not hold every run or centre on axis %z", k);
        frame->axes[frame->dim] = k;
        frame->low[frame->dim] = box.low ? box.low[k] : low;
        frame->high[frame->dim] = box.low ? box.high[k] : high;
        frame->dim += box.low || low < high;
    }
    return 1;
}

static double dci__to_unit(const dci__frame *frame, size_t k, double x)
{
    return frame->top * dci__clamp(dci__fraction(x, frame->low[k], frame->high[k]), 0, 1);
}

/* Fills `unit` with the table's rows from `first` on. */
static void dci__rows_to_unit(const dci__frame *frame, const dci__table *table, size_t first,
                              dci__points *unit)
{
    for (size_t i = 0; i < unit->n; i++) {
        for (size_t k = 0; k < frame->dim; k++)
            dci__axis(unit, k)[i] =
                dci__to_unit(frame, k, dci__value(table, first + i, frame->axes[k]));
        unit->mass[i] = dci__mass(table, first + i);
    }
}

static int dci__points_to_unit(dci__call *call, const dci__frame *frame, const dci__points *points,
                               dci__points *unit)
{
    const dci__table table = dci__table_of_points(points, NULL);
    if (!dci__points_new(call, points->n, frame->dim, unit)) return 0;
    dci__rows_to_unit(frame, &table, 0, unit);
    memcpy(unit->mass, points->mass, points->n * sizeof *unit->mass);
    return 1;
}

/* Observations are scaled this many at a time, so that memory does not grow with their number. */
static double dci__chunk_rows(double nodes, double dim, double rows)
{
    return dci__min(rows, dim == 2 ? dci__max(2 * nodes, 1024) : 1024);
}

static int dci__b_from_table(dci__call *call, const dci__frame *frame, const dci__points *unit,
                             const dci__table *observed, double *b)
{
    const size_t most =
        (size_t)dci__chunk_rows((double)unit->n, (double)unit->dim, (double)observed->n);
    dci__points chunk;
    if (!dci__points_new(call, most, frame->dim, &chunk)) return 0;
    for (size_t first = 0; first < observed->n; first += most) {
        chunk.n = dci__fewer(most, observed->n - first);
        dci__rows_to_unit(frame, observed, first, &chunk);
        if (!dci__add_kernel_sums(call, unit, &chunk, frame->corner, b) ||
            !dci__progress(call, "summing the observations", first + chunk.n, observed->n))
            return 0;
    }
    return 1;
}

/* Multiplies b by the factor of axis k. Along it, K is linear between the nodes' values, so the
 * marginal may be replaced by its split between those values. */
static int dci__b_from_marginal(dci__call *call, const dci__frame *frame, size_t k,
                                const dci__points *nodes, const dci__target *target, double *b)
{
    const size_t mark = call->used, n = nodes->n;
    double *x = dci__zeros(call, n + 2), *split = dci__zeros(call, n + 2);
    dci__sorter sorter;
    if (!x || !split || !dci__sorter_new(call, n, &sorter)) return 0;
    dci__sort_values(&sorter, dci__axis(nodes, frame->axes[k]), n);
    x[0] = frame->low[k];
    for (size_t i = 0; i < n; i++) x[i + 1] = sorter.items[i].key;
    x[n + 1] = frame->high[k];
    if (!dci__split_cdf(call, target, frame->axes[k], x, n + 2, 1, split)) return 0;
    for (size_t i = 0; i < n + 2; i++) x[i] = dci__to_unit(frame, k, x[i]);
    const double mean = dci__dot(split, x, n + 2), s = frame->corner ? 0 : 1;
    double mass = 0, excess = 0; /* the mass below x[i], and its mean of max(x[i] - Y, 0) */
    for (size_t i = 1; i <= n; i++) {
        mass += split[i - 1];
        excess += mass * (x[i] - x[i - 1]);
        b[sorter.items[i - 1].index] *= 1 + s * x[i] - mean - (1 + s) * excess;
    }
    return dci__release(call, mark);
}

/* b[i] = E K(node i, Y), where b starts as zeros. */
static int dci__build_b(dci__call *call, const dci__frame *frame, const dci__points *nodes,
                        const dci__points *unit, const dci__target *target, double *b)
{
    const size_t mark = call->used;
    if (target->table.x)
        return dci__b_from_table(call, frame, unit, &target->table, b) && dci__release(call, mark);
    for (size_t i = 0; i < nodes->n; i++) b[i] = 1;
    for (size_t k = 0; k < frame->dim; k++)
        if (!dci__b_from_marginal(call, frame, k, nodes, target, b)) return 0;
    return 1;
}

/* The smooth method's ridge, lambda / (runs * mass), or NULL if it is negligible. lambda is the
 * smoothing times E K(Y, Y) - E K(Y, Y'), which is the squared distance that one observation is
 * expected to lie from its distribution. */
static int dci__build_ridge(dci__call *call, const dci__frame *frame, const dci__points *nodes,
                            size_t runs, const dci__target *target, const double **result)
{
    double *ridge = dci__zeros(call, nodes->n);
    const size_t mark = call->used;
    dci__points probes, unit;
    if (!ridge || !dci__probe(call, target, DCI__SMOOTHING_PROBES, &probes) ||
        !dci__points_to_unit(call, frame, &probes, &unit))
        return 0;
    double *sums = dci__zeros(call, unit.n), lambda = 0;
    if (!sums) return 0;
    dci__add_direct_sums(&unit, &unit, frame->corner, sums);
    for (size_t i = 0; i < unit.n; i++)
        lambda += unit.mass[i] * (dci__kernel_diagonal(&unit, i, frame->corner) - sums[i]);
    lambda *= call->options.smoothing > 0 ? call->options.smoothing : 1;
    for (size_t i = 0; i < nodes->n; i++)
        ridge[i] = lambda / dci__max((double)runs * nodes->mass[i], 1 / DCI__MOST_RIDGE);
    *result = lambda > DCI__LEAST_RIDGE ? ridge : NULL;
    return dci__release(call, mark);
}

static size_t dci__solver_capacity(const dci_options *options, size_t n)
{
    const int smooth = options->method == DCI_METHOD_SMOOTH;
    return dci__factor_capacity(options, smooth ? dci__fewer(n, DCI__MOST_SMOOTH_ROWS) : n);
}

static int dci__general_weights(dci__call *call, const dci__frame *frame, const dci__points *nodes,
                                const double *ridge, const dci__target *target, double *w)
{
    double *b = dci__zeros(call, nodes->n);
    dci__points unit;
    dci__matrix matrix;
    return b && dci__points_to_unit(call, frame, nodes, &unit) &&
           dci__build_b(call, frame, nodes, &unit, target, b) &&
           dci__matrix_of_nodes(call, &unit, frame->corner, ridge, &matrix) &&
           dci__simplex_solve(call, &matrix, b, dci__solver_capacity(&call->options, nodes->n), w);
}

/* The optimal weights of distinct nodes in lexicographic order. `smooth_runs` is 0, or for the
 * smooth method the number of runs behind the nodes. */
static int dci__optimal_weights(dci__call *call, const dci__points *nodes, size_t smooth_runs,
                                const dci__target *target, double *w)
{
    const size_t mark = call->used;
    size_t *counts = DCI__NEW(call, size_t, nodes->dim);
    const double *ridge = NULL;
    dci__frame frame;
    dci__points unit;
    if (!counts || !dci__frame_new(call, nodes, &frame)) return 0;
    w[0] = 1;
    if (nodes->n == 1) return dci__release(call, mark);
    if (smooth_runs && !dci__build_ridge(call, &frame, nodes, smooth_runs, target, &ridge))
        return 0;
    if (call->options.box.low || (ridge && frame.dim > 1) || !dci__is_grid(nodes, counts))
        return dci__general_weights(call, &frame, nodes, ridge, target, w) &&
               dci__release(call, mark);
    if (!dci__grid_weights(call, nodes, counts, target, w)) return 0;
    if (ridge && !(dci__points_to_unit(call, &frame, nodes, &unit) &&
                   dci__smooth_on_line(call, &unit, ridge, frame.corner, w)))
        return 0;
    dci__normalise(w, nodes->n);
    return dci__release(call, mark);
}

/* For up to n nodes and a target of `rows` rows. */
static double dci__optimal_words(const dci_options *options, double n, double dim, double rows)
{
    const int smooth = options->method == DCI_METHOD_SMOOTH;
    const double probes = rows > 0 ? dci__min(rows, DCI__SMOOTHING_PROBES) : DCI__SMOOTHING_PROBES;
    const double always = dci__words(6, dim) + dim * (double)sizeof(dci__line) / 8 +
                          dci__words(dim + 3, n) + (smooth ? dci__words(2 * dim + 3, probes) : 0);
    const double closed = dci__line_words(n) + dci__min(dim, 64) * dci__line_words(2);
    if (dim == 1 && !options->box.low) return always + closed;
    const double chunk = dci__chunk_rows(n, dci__min(dim, 2), rows);
    const double b = dci__words(dim + 1, chunk) + dci__kernel_sums_words(n, chunk, dim);
    const double solver = dci__words(dim + 1, n) + dci__sweep_words(n) +
                          dci__simplex_words(n, dci__solver_capacity(options, dci__size(n)));
    return always + dci__max(closed, dci__max(b, solver));
}

/* The optimal weights of a table's rows; equal rows share theirs, and rows without mass get 0. */
static int dci__optimal_rows(dci__call *call, const dci__table *rows, const dci__target *target,
                             double *weights)
{
    const size_t mark = call->used;
    double *w = dci__zeros(call, rows->rows);
    dci__distinct nodes;
    if (!w || !dci__find_distinct(call, rows, NULL, &nodes) ||
        !dci__optimal_weights(call, &nodes.points, 0, target, w))
        return 0;
    dci__share_out(rows, &nodes, w, weights);
    return dci__release(call, mark);
}

static double dci__optimal_rows_words(const dci_options *options, double n, double dim, double rows)
{
    return dci__words(1, n) + dci__distinct_words(n, dim) +
           dci__optimal_words(options, n, dim, rows);
}

/* ---- [coverage] ------------------------------------------------------------------------------ */

/* An observation is out of reach if it is DCI__REACH times further from its nearest run than that
 * run is from its DCI__NEIGHBOURS-th neighbour. Where the runs' density is locally even, that
 * happens with probability (1 + 1.5^dim)^-8, under 0.001, however sparse they are. */
#define DCI__REACH 1.5
#define DCI__NEIGHBOURS ((size_t)8)
#define DCI__CLOSE 0.05 /* of the observations' spread: nearer than this is always within reach */
#define DCI__COVERAGE_PROBES 512
#define DCI__MOST_UNCOVERED 0.05

/* Scales both sets by the runs' bulk. Sets the square of the distance that is always close. */
static int dci__scale_by_bulk(dci__call *call, const dci__points *runs, dci__points *scaled,
                              dci__points *probes, double *close)
{
    *close = DCI__FAR;
    if (!dci__points_new(call, runs->n, runs->dim, scaled)) return 0;
    for (size_t k = 0; k < runs->dim; k++) {
        const double *x = dci__axis(runs, k);
        double *z = dci__axis(scaled, k), *y = dci__axis(probes, k), low, high, deciles[2];
        if (!dci__bulk_range(call, x, runs->n, &low, &high)) return 0;
        dci__fractions(x, 1, runs->n, low, high, z);
        for (size_t i = runs->n; i < scaled->pitch; i++) z[i] = 1e20 * DCI__FAR;
        dci__fractions(y, 1, probes->n, low, high, y);
        if (!dci__rough_quantiles(call, y, probes->n, 0.1, 2, deciles)) return 0;
        if (low < high)
            *close = dci__min(*close, DCI__CLOSE * dci__clamp(deciles[1] - deciles[0], 1e-9, 1));
    }
    *close *= *close;
    return 1;
}

/* Visits the blocks of runs outwards from a point. They are sorted on the first axis, so the walk
 * ends once that axis alone puts them too far. */
typedef struct {
    const dci__points *runs;
    dci__points point;
    size_t down, up; /* the runs between these have been visited */
    size_t first;    /* the block just visited, and its squared distances: */
    double squares[DCI__BLOCK], least;
} dci__walk;

static void dci__walk_from(dci__walk *walk, const dci__points *runs, dci__points point)
{
    memset(walk, 0, sizeof *walk);
    walk->runs = runs;
    walk->point = point;
    walk->down = walk->up = dci__rank(runs->x, runs->n, point.x[0]) / DCI__BLOCK * DCI__BLOCK;
}

static int dci__walk_on(dci__walk *walk, double square)
{
    const double *x = walk->runs->x, own = walk->point.x[0];
    const double above = walk->up < walk->runs->n ? dci__max(x[walk->up] - own, 0) : 4 * DCI__FAR;
    const double below = walk->down > 0 ? own - x[walk->down - 1] : 4 * DCI__FAR;
    const double gap = dci__min(above, below);
    if (gap >= 4 * DCI__FAR || gap * gap > square) return 0;
    if (above <= below) {
        walk->first = walk->up;
        walk->up += DCI__BLOCK;
    } else {
        walk->first = walk->down -= DCI__BLOCK;
    }
    double unused[DCI__BLOCK];
    walk->least = DCI__RUN(dci__nearest, dci__block(walk->runs, walk->first), &walk->point, unused,
                           walk->squares);
    return 1;
}

/* Whether the runs lie on a line, so densely that every point between them is close to one. */
static int dci__is_gapless(const dci__points *runs, double close)
{
    const double widest = 2 * sqrt(close), *x = runs->x;
    const size_t leap = 16; /* a span this long that is narrow enough needs no closer look */
    for (size_t i = 0; runs->dim == 1 && i + 1 < runs->n;) {
        if (x[i + 1] - x[i] > widest) return 0;
        i += i + leap < runs->n && x[i + leap] - x[i] <= widest ? leap : 1;
    }
    return runs->dim == 1;
}

/* If nearly every run repeats others, the outputs are discrete: more runs would fill no gap. */
static size_t dci__neighbours(size_t distinct, size_t rows)
{
    return rows / 20 >= distinct ? 0 : dci__fewer(DCI__NEIGHBOURS, (distinct + 3) / 4);
}

static int dci__out_of_reach(const dci__points *runs, dci__points probe, double close,
                             size_t neighbours)
{
    dci__walk walk;
    double square = DBL_MAX;
    size_t nearest = 0, around = 0;
    for (dci__walk_from(&walk, runs, probe); dci__walk_on(&walk, square);) {
        if (walk.least <= close) return 0;
        if (walk.least >= square) continue;
        square = walk.least;
        for (size_t i = 0; i < DCI__BLOCK; i++)
            if (walk.squares[i] == square) nearest = walk.first + i;
    }

    square /= DCI__REACH * DCI__REACH;
    for (dci__walk_from(&walk, runs, dci__slice(*runs, nearest, 1)); dci__walk_on(&walk, square);) {
        for (size_t i = 0; walk.least < square && i < DCI__BLOCK; i++)
            around += walk.squares[i] < square;
        if (around > neighbours) return 1;
    }
    return 0;
}

/* The extent of the runs on one axis, widened by a rounding. Wild runs do not count: those that lie
 * a hundred times their bulk from all the probes. */
static int dci__bound_runs(dci__call *call, const double *x, size_t n, const double *probes,
                           size_t count, double *low, double *high)
{
    double from, to, least = DBL_MAX, most = -DBL_MAX;
    if (!dci__bulk_range(call, x, n, &from, &to)) return 0;
    const double margin = 200 * dci__min(dci__half_span(from, to), DBL_MAX / 256);
    dci__extent(x, n, low, high);
    dci__extent(probes, count, &from, &to);
    from = dci__shift(from, -margin);
    to = dci__shift(to, margin);
    for (size_t i = 0; (*low < from || *high > to) && i < n; i++) {
        if (x[i] < from || x[i] > to) continue;
        least = dci__min(least, x[i]);
        most = dci__max(most, x[i]);
    }
    if (least <= most) *low = least, *high = most;
    *low = dci__shift(*low, -1e-12 * fabs(*low));
    *high = dci__shift(*high, 1e-12 * fabs(*high));
    return 1;
}

/* The observed mass beyond the runs' box, less what chance would put there if the observations were
 * drawn like the runs: 2 / (rows + 1) on each axis that varies, and two standard errors of that. */
static double dci__excess_beyond(dci__call *call, const dci__points *runs, size_t rows,
                                 const dci__target *target, const double *low, const double *high)
{
    double expected = 1, least, most;
    for (size_t k = 0; k < runs->dim; k++) {
        dci__extent(dci__axis(runs, k), runs->n, &least, &most);
        if (least < most) expected *= 1 - 2 / ((double)rows + 1);
    }
    if (target->table.x)
        expected -= 2 * sqrt(expected * (1 - expected) / (double)target->table.rows);
    const double within = 1 - dci__mass_outside(call, target, low, high);
    return dci__max(1 - within / dci__max(expected, DBL_EPSILON), 0);
}

static double dci__coverage_words(const dci_target *given, double n, size_t dim)
{
    return dci__words(2, (double)dim) + dci__probe_words(given, dim, DCI__COVERAGE_PROBES) +
           dci__words(1, DCI__COVERAGE_PROBES / 8.0) + dci__words((double)dim + 1, n) +
           dci__sorter_words(DCI__QUANTILE_SAMPLE);
}

/* Sets report.uncovered, for distinct runs in lexicographic order that come from `rows` rows. */
static int dci__measure_coverage(dci__call *call, const dci__points *runs, size_t rows,
                                 const dci__target *target)
{
    const size_t mark = call->used;
    double *low = dci__zeros(call, runs->dim), *high = dci__zeros(call, runs->dim), close;
    unsigned char *inside = DCI__NEW(call, unsigned char, DCI__COVERAGE_PROBES);
    dci__points probes, scaled;
    if (!low || !high || !inside || !dci__probe(call, target, DCI__COVERAGE_PROBES, &probes))
        return 0;
    for (size_t k = 0; k < runs->dim; k++)
        if (!dci__bound_runs(call, dci__axis(runs, k), runs->n, dci__axis(&probes, k), probes.n,
                             low + k, high + k))
            return 0;
    const dci__table table = dci__table_of_points(&probes, NULL);
    for (size_t i = 0; i < probes.n; i++) inside[i] = dci__in_box(&table, i, low, high) != 0;
    /* If any probe is beyond the box, the mass there is measured exactly. */
    const double beyond =
        memchr(inside, 0, probes.n) ? dci__excess_beyond(call, runs, rows, target, low, high) : 0;
    const size_t neighbours = dci__neighbours(runs->n, rows);
    if (!dci__scale_by_bulk(call, runs, &scaled, &probes, &close)) return 0;
    const int gapless = dci__is_gapless(&scaled, close);
    DCI__PARALLEL((double)(runs->dim - 1) * (double)runs->n * 50)
    for (size_t i = 0; i < probes.n; i++)
        if ((gapless && inside[i]) ||
            !dci__out_of_reach(&scaled, dci__slice(probes, i, 1), close, neighbours))
            probes.mass[i] = 0;
    double unreached[2] = {0, 0}; /* outside the box, and inside it */
    for (size_t i = 0; i < probes.n; i++) unreached[inside[i]] += probes.mass[i];
    call->report.uncovered = dci__min(unreached[1] + dci__max(unreached[0], beyond), 1);
    return dci__release(call, mark);
}

static void dci__warn_if_uncovered(dci__call *call)
{
    if (call->report.uncovered > DCI__MOST_UNCOVERED)
        dci__raise(call, DCI_WARN_UNCOVERED,
                   "the runs do not reach %f of the observed mass, so no weights can reproduce it: "
                   "widen the initial distribution, or check the model",
                   call->report.uncovered);
}

/* ---- [kmeans] -------------------------------------------------------------------------------- */

/* Lloyd's method ends when a step gains less than this share of the inertia. */
#define DCI__LEAST_GAIN 1e-4
#define DCI__MOST_LLOYD_STEPS ((size_t)300)

/* The points are cut into parts by their number alone, and each part has its own sums, so that
 * threads do not change the order of any addition. */
typedef struct {
    const dci__points *points;
    size_t parts, part_size;
    double *nearest, *squares; /* for each point */
    double *sums;              /* for each part and centre: mass times each coordinate, then mass */
    double *inertia;           /* for each part */
} dci__lloyd;

static double dci__kmeans_words(double n, double k, double dim)
{
    return dci__words(3, n) + dci__words(dim + 1, dci__min(n, 63 * k) + k) + dci__words(1, 64);
}

/* The point at which the running sum of mass times squared distance passes `level`. */
static size_t dci__draw_distant(const dci__points *points, const double *squares,
                                const double *block_totals, double level)
{
    size_t chosen = 0;
    for (size_t first = 0; first < points->n && level >= 0; first += DCI__BLOCK) {
        const double total = block_totals[first / DCI__BLOCK];
        if (total > 0) chosen = first;
        level -= total;
    }
    level += block_totals[chosen / DCI__BLOCK];
    const size_t end = dci__fewer(chosen + DCI__BLOCK, points->n);
    for (size_t i = chosen; i < end && level >= 0; i++) {
        if (points->mass[i] * squares[i] > 0) chosen = i;
        level -= points->mass[i] * squares[i];
    }
    return chosen;
}

/* k-means++: each centre is drawn in proportion to the squared distance from those before it.
 * There are fewer than centres->n if the points run out. */
static int dci__seed_centres(dci__call *call, const dci__points *points, double *squares,
                             dci__points *centres)
{
    const size_t blocks = dci__round_up(points->n, DCI__BLOCK) / DCI__BLOCK;
    double *totals = dci__zeros(call, blocks);
    dci_rng rng = dci__private_rng(call->options.seed, DCI__FOR_KMEANS);
    if (!totals) return 0;
    for (size_t i = 0; i < points->n; i++) {
        squares[i] = 1;
        totals[i / DCI__BLOCK] += points->mass[i];
    }
    for (size_t c = 0; c < centres->n; c++) {
        const double level = dci__sum(totals, blocks) * dci_rng_uniform(&rng);
        if (c > 0 && !(level > 0)) centres->n = c;
        if (c == centres->n) break;
        dci__copy_point(centres, c, points, dci__draw_distant(points, squares, totals, level));
        const dci__points centre = dci__slice(*centres, c, 1);
        DCI__PARALLEL((double)points->n * 10)
        for (size_t first = 0; first < points->n; first += DCI__BLOCK) {
            double unused[DCI__BLOCK], fresh[DCI__BLOCK], *old = squares + first;
            DCI__RUN(dci__nearest, dci__block(points, first), &centre, unused, fresh);
            for (size_t i = 0; c > 0 && i < DCI__BLOCK; i++) fresh[i] = dci__min(fresh[i], old[i]);
            memcpy(old, fresh, sizeof fresh);
            totals[first / DCI__BLOCK] = dci__dot(points->mass + first, old, DCI__BLOCK);
        }
        if (!dci__progress(call, "seeding k-means", c, centres->n)) return 0;
    }
    return 1;
}

static void dci__assign_part(const dci__lloyd *lloyd, size_t part, const dci__points *centres)
{
    const dci__points *points = lloyd->points;
    const size_t dim = points->dim, start = part * lloyd->part_size;
    const size_t end = dci__fewer(start + lloyd->part_size, points->n);
    double *sums = lloyd->sums + part * centres->n * (dim + 1), inertia = 0;
    memset(sums, 0, centres->n * (dim + 1) * sizeof *sums);
    for (size_t i = start; i < end; i += DCI__BLOCK)
        DCI__RUN(dci__nearest, dci__block(points, i), centres, lloyd->nearest + i,
                 lloyd->squares + i);
    for (size_t i = start; i < end; i++) {
        double *sum = sums + (size_t)(ptrdiff_t)lloyd->nearest[i] * (dim + 1);
        const double mass = points->mass[i];
        inertia += mass * lloyd->squares[i];
        sum[dim] += mass;
        for (size_t k = 0; k < dim; k++) sum[k] += mass * dci__axis(points, k)[i];
    }
    lloyd->inertia[part] = inertia;
}

/* Gives each point to its nearest centre, and sets the centres' mass. Returns the inertia. */
static double dci__assign(const dci__lloyd *lloyd, dci__points *centres)
{
    const size_t dim = centres->dim, width = centres->n * (dim + 1);
    DCI__PARALLEL((double)lloyd->points->n * (double)centres->n)
    for (size_t part = 0; part < lloyd->parts; part++) dci__assign_part(lloyd, part, centres);
    for (size_t part = 1; part < lloyd->parts; part++)
        for (size_t j = 0; j < width; j++) lloyd->sums[j] += lloyd->sums[part * width + j];
    for (size_t c = 0; c < centres->n; c++) centres->mass[c] = lloyd->sums[c * (dim + 1) + dim];
    return dci__sum(lloyd->inertia, lloyd->parts);
}

/* Finds up to centres->n centres, each the nearest to some point, and the nearest to each point. */
static int dci__kmeans(dci__call *call, const dci__points *points, dci__points *centres,
                       double *nearest)
{
    const size_t mark = call->used, n = points->n, dim = points->dim;
    dci__lloyd lloyd;
    lloyd.points = points;
    lloyd.parts = dci__fewer(64, 1 + n / dci__more(centres->n, 2048));
    lloyd.part_size = dci__round_up(n / lloyd.parts + 1, DCI__BLOCK);
    lloyd.nearest = nearest;
    lloyd.squares = dci__zeros(call, n);
    lloyd.sums = dci__zeros(call, dci__times(lloyd.parts * centres->n, dim + 1));
    lloyd.inertia = dci__zeros(call, lloyd.parts);
    if (!lloyd.squares || !lloyd.sums || !lloyd.inertia ||
        !dci__seed_centres(call, points, lloyd.squares, centres))
        return 0;
    double inertia = dci__assign(&lloyd, centres), before = DBL_MAX;
    for (size_t step = 0; step < DCI__MOST_LLOYD_STEPS; step++) {
        if (inertia >= before * (1 - DCI__LEAST_GAIN)) break;
        if (!dci__progress(call, "running k-means", step, DCI__MOST_LLOYD_STEPS)) return 0;
        for (size_t c = 0; c < centres->n; c++)
            for (size_t k = 0; centres->mass[c] > 0 && k < dim; k++)
                dci__axis(centres, k)[c] = lloyd.sums[c * (dim + 1) + k] / centres->mass[c];
        before = inertia;
        inertia = dci__assign(&lloyd, centres);
    }
    size_t kept = 0;
    for (size_t c = 0; c < centres->n; c++)
        if (centres->mass[c] > 0) dci__copy_point(centres, kept++, centres, c);
    if (kept < centres->n) {
        centres->n = kept;
        dci__assign(&lloyd, centres);
    }
    return dci__release(call, mark);
}

/* ---- [cuts] ---------------------------------------------------------------------------------- */

/* On a line, k-means cuts the sorted points into intervals, and dynamic programming does better
 * than random starts. Cuts are lists of indices, from 0 to n; interval c is [cuts[c], cuts[c+1]).
 */
typedef struct {
    double mass, first, second; /* running sums of mass times 1, z and z^2 */
} dci__prefix;

typedef struct {
    size_t n;
    double *z;          /* the points, about their middle one */
    dci__prefix *sums;  /* n + 1; summed outwards from the middle, so wild ends spoil no others */
    size_t *candidates; /* scratch for the search, n + 1 each */
    size_t *back;
    double *cost;
} dci__cutter;

static double dci__cuts_words(double n) { return dci__words(8, n + 1); }

static int dci__cutter_new(dci__call *call, const dci__points *points, dci__cutter *cutter)
{
    const size_t n = points->n, middle = n / 2;
    const double *x = points->x;
    cutter->n = n;
    cutter->z = DCI__NEW(call, double, n);
    cutter->sums = DCI__NEW(call, dci__prefix, n + 1);
    cutter->candidates = DCI__NEW(call, size_t, n + 1);
    cutter->back = DCI__NEW(call, size_t, n + 1);
    cutter->cost = DCI__NEW(call, double, n + 1);
    if (!cutter->z || !cutter->sums || !cutter->candidates || !cutter->back || !cutter->cost)
        return 0;
    const double span = dci__max(dci__half_span(x[0], x[n - 1]), DBL_MIN);
    memset(cutter->sums + middle, 0, sizeof *cutter->sums);
    for (size_t step = 0; step < n; step++) {
        const int up = middle + step < n;
        const size_t i = up ? middle + step : n - 1 - step;
        const double z = cutter->z[i] = dci__half_span(x[middle], x[i]) / span;
        const double mass = up ? points->mass[i] : -points->mass[i];
        dci__prefix sum = cutter->sums[up ? i : i + 1];
        sum.mass += mass;
        sum.first += mass * z;
        sum.second += mass * z * z;
        cutter->sums[up ? i + 1 : i] = sum;
    }
    return 1;
}

static double dci__interval_mean(const dci__cutter *cutter, size_t from, size_t to)
{
    const dci__prefix *a = cutter->sums + from, *b = cutter->sums + to;
    const double mean = (b->first - a->first) / dci__max(b->mass - a->mass, DBL_MIN);
    return dci__clamp(mean, cutter->z[from], cutter->z[to - 1]);
}

static inline double dci__interval_inertia(const dci__cutter *cutter, size_t from, size_t to)
{
    const dci__prefix *a = cutter->sums + from, *b = cutter->sums + to;
    const double first = b->first - a->first;
    return b->second - a->second - first * first / dci__max(b->mass - a->mass, DBL_EPSILON);
}

/* The cuts that minimise inertia plus `penalty` for each interval, among candidates that are about
 * ten to an interval. The best last cut never moves back as the end moves on, so each end tries
 * only a few. Returns the number of intervals. */
static size_t dci__cut_with_penalty(const dci__cutter *cutter, double penalty, size_t *cuts)
{
    const double step = penalty / 2000; /* a tenth of an interval, whose inertia is penalty / 2 */
    size_t *candidates = cutter->candidates, *back = cutter->back, count = 0, intervals = 0;
    double *cost = cutter->cost;
    candidates[0] = back[0] = 0;
    cost[0] = 0;
    for (size_t i = 1; i <= cutter->n; i++) {
        if (i < cutter->n && dci__interval_inertia(cutter, candidates[count], i + 1) < step)
            continue;
        candidates[++count] = i;
        double least = DBL_MAX;
        size_t best = count - 1;
        for (size_t j = back[count - 1]; j < count; j++) {
            const double total = cost[j] + dci__interval_inertia(cutter, candidates[j], i);
            best = total < least ? j : best;
            least = dci__min(total, least);
        }
        cost[count] = least + penalty;
        back[count] = best;
    }
    for (size_t j = count; j > 0; j = back[j]) intervals++;
    cuts[0] = 0;
    for (size_t j = count, c = intervals; j > 0; j = back[j]) cuts[c--] = candidates[j];
    return intervals;
}

/* Searches for the penalty that gives k intervals, whose number goes as its inverse cube root.
 * Returns how many the best cuts have, which may be fewer. */
static size_t dci__search_penalty(const dci__cutter *cutter, size_t k, size_t *trial, size_t *cuts)
{
    double low = 0, high = 0, penalty = dci__interval_inertia(cutter, 0, cutter->n);
    size_t best = 1;
    cuts[0] = 0;
    cuts[1] = cutter->n;
    penalty *= 4 / ((double)k * (double)k * (double)k);
    for (int step = 0; step < 40 && best < k && penalty > 0; step++) {
        const size_t count = dci__cut_with_penalty(cutter, penalty, trial);
        if (count <= k && count > best) {
            best = count;
            memcpy(cuts, trial, (count + 1) * sizeof *cuts);
        }
        *(count > k ? &low : &high) = penalty;
        if (low > 0 && high > 0 && high < low * 1.0001) break;
        const double ratio = (double)count / (double)k;
        penalty *= pow(ratio, 3 + step / 2.0);
        if (low > 0 && high > 0 && !(penalty > low && penalty < high))
            penalty = sqrt(low) * sqrt(high);
    }
    return best;
}

/* The cut at z, or the nearest that leaves a point on either side within [from, to). */
static size_t dci__cut_at(const dci__cutter *cutter, size_t from, size_t to, double z)
{
    return from + 1 + dci__rank(cutter->z + from + 1, to - from - 2, z);
}

/* Splits the interval of most inertia. There must be fewer intervals than points. */
static void dci__split_widest(const dci__cutter *cutter, size_t count, size_t *cuts)
{
    double most = -DBL_MAX;
    size_t widest = 0;
    for (size_t c = 0; c < count; c++) {
        const double inertia = dci__interval_inertia(cutter, cuts[c], cuts[c + 1]);
        if (cuts[c + 1] - cuts[c] < 2 || inertia <= most) continue;
        most = inertia;
        widest = c;
    }
    const size_t from = cuts[widest], to = cuts[widest + 1];
    memmove(cuts + widest + 2, cuts + widest + 1, (count - widest) * sizeof *cuts);
    cuts[widest + 1] = dci__cut_at(cutter, from, to, dci__interval_mean(cutter, from, to));
}

/* Cuts distinct, increasing points into k <= n intervals. Lloyd's steps finish the search. */
static int dci__kmeans_cuts(dci__call *call, const dci__points *points, size_t k, size_t *cuts)
{
    const size_t mark = call->used;
    for (size_t c = 0; c <= k; c++) cuts[c] = c;
    if (k == points->n) return 1;
    size_t *trial = DCI__NEW(call, size_t, points->n + 1);
    dci__cutter cutter;
    if (!trial || !dci__cutter_new(call, points, &cutter)) return 0;
    for (size_t count = dci__search_penalty(&cutter, k, trial, cuts); count < k; count++)
        dci__split_widest(&cutter, count, cuts);
    for (size_t step = 0, moved = 1; moved && step < DCI__MOST_LLOYD_STEPS; step++) {
        moved = 0;
        for (size_t c = 1; c < k; c++) {
            const double left = dci__interval_mean(&cutter, cuts[c - 1], cuts[c]);
            const double right = dci__interval_mean(&cutter, cuts[c], cuts[c + 1]);
            const size_t cut = dci__cut_at(&cutter, cuts[c - 1], cuts[c + 1], (left + right) / 2);
            moved += cut != cuts[c];
            cuts[c] = cut;
        }
    }
    return dci__release(call, mark);
}

/* ---- [cells] --------------------------------------------------------------------------------- */

/* Cells are boxes between edges, or the regions nearest to some centres. */
typedef struct {
    dci_partition view; /* first, so that the user's pointer is one to the whole */
    dci_memory memory;  /* that holds it, if the user does */
    /* Boxes: the bin numbers of each listed cell, in order; or none, if every cell is listed.
     * Nearest: the centres, on the scaled axes. */
    dci__points keys;
    double *low, *high, *gain; /* nearest: a scaled coordinate is gain * fraction(x, low, high) */
    double *knots;  /* nearest: DCI__KNOTS quantiles of each axis, whose rank is added; or NULL */
    double *window; /* nearest: dim lower bounds and dim upper, or NULL for no bounds */
} dci__cells;

#define DCI__KNOTS ((size_t)17)
#define DCI__MOST_BINS ((size_t)1 << 24)

/* One axis of a grid. Without an array of edges they are evenly spaced. */
typedef struct {
    const double *edges;
    size_t bins;
    double low, high;
} dci__ruler;

static double dci__edge(const dci__ruler *ruler, size_t j)
{
    if (ruler->edges) return ruler->edges[j];
    if (j == ruler->bins) return ruler->high;
    return dci__between(ruler->low, ruler->high, (double)j / (double)ruler->bins);
}

static double dci__bin_centre(const dci__ruler *ruler, size_t j)
{
    return dci__between(dci__edge(ruler, j), dci__edge(ruler, j + 1), 0.5);
}

/* The last bin whose lower edge is not above x, or the first. The edges decide, not the arithmetic
 * of the first guess. */
static size_t dci__bin(const dci__ruler *ruler, double x)
{
    const double place = dci__fraction(x, ruler->low, ruler->high) * (double)ruler->bins;
    size_t bin = (size_t)(int32_t)dci__clamp(place, 0, (double)ruler->bins - 1), n = ruler->bins;
    if (dci__edge(ruler, bin) <= x && x < dci__edge(ruler, bin + 1)) return bin;
    for (bin = 0; n > 1; n -= n / 2) bin += dci__edge(ruler, bin + n / 2) <= x ? n / 2 : 0;
    return bin;
}

static dci__ruler dci__ruler_of(const dci_partition *view, size_t axis)
{
    const double *edges = view->edges + axis * (view->bins + 1);
    const dci__ruler ruler = {edges, view->bins, edges[0], edges[view->bins]};
    return ruler;
}

/* Axis by axis, narrows the listed cells to those that agree with the row. */
static size_t dci__find_box(const dci__cells *cells, const dci__table *table, size_t row)
{
    size_t first = 0, count = cells->keys.n;
    for (size_t k = 0; k < table->dim; k++) {
        const dci__ruler ruler = dci__ruler_of(&cells->view, k);
        const double x = dci__value(table, row, k);
        if (x < ruler.low || x > ruler.high) return DCI_NO_CELL;
        const size_t bin = dci__bin(&ruler, x);
        if (!cells->keys.n) {
            first = first * ruler.bins + bin;
            continue;
        }
        const double *keys = dci__axis(&cells->keys, k) + first;
        const size_t before = dci__rank(keys, count, (double)bin - 1);
        count = dci__rank(keys, count, (double)bin) - before;
        first += before;
        if (!count) return DCI_NO_CELL;
    }
    return first;
}

/* A piecewise linear CDF, from 0 at the first knot to 1 at the last. */
static double dci__knot_rank(const double *knots, double x)
{
    const size_t j = dci__rank(knots + 1, DCI__KNOTS - 2, x);
    const double part =
        x < knots[j + 1] ? dci__max(dci__fraction(x, knots[j], knots[j + 1]), 0) : 1;
    return ((double)j + part) / (DCI__KNOTS - 1);
}

/* Fills `scaled` with the table's rows from `first` on. */
static void dci__scale_rows(const dci__cells *cells, const dci__table *table, size_t first,
                            dci__points *scaled)
{
    for (size_t k = 0; k < table->dim; k++) {
        double *z = dci__axis(scaled, k);
        const double *x = dci__table_column(*table, k).x + first * table->row_step;
        dci__fractions(x, table->row_step, scaled->n, cells->low[k], cells->high[k], z);
        for (size_t i = 0; i < scaled->n; i++) z[i] *= cells->gain[k];
        for (size_t i = 0; cells->knots && i < scaled->n; i++)
            z[i] += dci__knot_rank(cells->knots + k * DCI__KNOTS, x[i * table->row_step]);
    }
}

static int dci__classify(dci__call *call, const dci__cells *cells, const dci__table *table,
                         size_t *cell_of)
{
    if (cells->view.edges) {
        for (size_t i = 0; i < table->n; i++) cell_of[i] = dci__find_box(cells, table, i);
        return 1;
    }
    const size_t mark = call->used;
    const double *window = cells->window;
    double nearest[DCI__BLOCK], unused[DCI__BLOCK];
    dci__points block;
    if (!dci__points_new(call, DCI__BLOCK, table->dim, &block)) return 0;
    for (size_t first = 0; first < table->n; first += DCI__BLOCK) {
        block.n = dci__fewer(DCI__BLOCK, table->n - first);
        dci__scale_rows(cells, table, first, &block);
        DCI__RUN(dci__nearest, block, &cells->keys, nearest, unused);
        for (size_t i = 0; i < block.n; i++) {
            const int outside =
                window && !dci__in_box(table, first + i, window, window + table->dim);
            cell_of[first + i] = outside ? DCI_NO_CELL : (size_t)(ptrdiff_t)nearest[i];
        }
    }
    return dci__release(call, mark);
}

/* Copies an array to `*used` bytes into the block, or only counts its bytes if there is no block.
 */
static double *dci__pack(char *block, size_t *used, const void *array, size_t bytes)
{
    void *copy = block && array ? memcpy(block + *used, array, bytes) : NULL;
    *used += array ? dci__round_up(bytes, sizeof(double)) : 0;
    return (double *)copy;
}

/* Copies the cells and all that they point to into one block, and returns its size. */
static size_t dci__pack_cells(const dci__cells *cells, char *block)
{
    const dci_partition *view = &cells->view;
    const size_t row = view->dim * sizeof(double);
    size_t used = dci__round_up(sizeof *cells, sizeof(double));
    dci__cells copy = *cells;
    copy.view.centres = dci__pack(block, &used, view->centres, view->cells * row);
    copy.view.weights = dci__pack(block, &used, view->weights, view->cells * sizeof(double));
    copy.view.cell_of =
        (size_t *)(void *)dci__pack(block, &used, view->cell_of, view->n * sizeof(size_t));
    copy.view.edges = dci__pack(block, &used, view->edges, (view->bins + 1) * row);
    copy.view.scales = dci__pack(block, &used, view->scales, row);
    copy.keys.x = dci__pack(block, &used, cells->keys.x, cells->keys.pitch * row);
    copy.keys.mass = NULL;
    copy.low = dci__pack(block, &used, cells->low, row);
    copy.high = dci__pack(block, &used, cells->high, row);
    copy.gain = dci__pack(block, &used, cells->gain, row);
    copy.knots = dci__pack(block, &used, cells->knots, DCI__KNOTS * row);
    copy.window = dci__pack(block, &used, cells->window, 2 * row);
    if (block) memcpy(block, &copy, sizeof copy);
    return used;
}

/* Bounds both the scratch that holds the cells and their packed form, without the runs' cells. */
static double dci__cells_words(double cells, double bins, double dim)
{
    return dci__words(2 * dim + 3, cells) + dci__words(dim, bins + 1) + dci__words(7, dim) +
           dci__words(dim, DCI__KNOTS) + (double)sizeof(dci__cells) / 8;
}

/* Solves on the cells that have mass; the others get weight 0. */
static int dci__weigh_cells(dci__call *call, const dci_partition *view, const double *mass,
                            const dci__target *target, double *weights)
{
    const dci__table centres = dci__table_of_rows(view->centres, view->cells, view->dim, mass);
    call->report.cells = centres.rows;
    return dci__optimal_rows(call, &centres, target, weights);
}

/* ---- [choice] -------------------------------------------------------------------------------- */

/* The functions here take distinct runs in lexicographic order, and make cells in scratch. */

static int dci__check_cell_options(dci__call *call, size_t dim)
{
    const dci_options *o = &call->options;
    if (!dci__check_box(call, o->box, dim, "options.box")) return 0;
    if (o->method != DCI_METHOD_BINNED) return 1;
    if (o->range.low && o->cells != DCI_CELLS_GRID)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "options.range needs DCI_CELLS_GRID");
    if (o->centres && o->cells != DCI_CELLS_GIVEN)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "options.centres needs DCI_CELLS_GIVEN");
    if (o->cells == DCI_CELLS_GRID && o->bins > DCI__MOST_BINS)
        return DCI__FAIL(call, DCI_ERR_TOO_LARGE, "options.bins is %z; a grid may have %z", o->bins,
                         DCI__MOST_BINS);
    const dci_samples centres = {o->centres, o->bins, dim, 0, NULL};
    dci__table table;
    return dci__check_box(call, o->range, dim, "options.range") &&
           (o->cells != DCI_CELLS_GIVEN ||
            dci__check_points(call, &centres, dim, "options.centres", &table));
}

/* options.bins, or its default for n runs, which never falls as n grows. Beyond three outputs, a
 * cell of many runs is too wide to shape their spread, so there are more cells, as cost allows. */
static size_t dci__bins(const dci_options *options, size_t runs, size_t dim)
{
    const double n = (double)runs, d = (double)dim;
    if (options->bins) return options->bins;
    if (options->cells == DCI_CELLS_GRID) return (size_t)ceil(2 * pow(n, 1 / (d + 2)));
    return (size_t)ceil(dci__min(dci__max(2 * sqrt(n), n * dci__min((d - 3) / 12, 0.5)), 1000));
}

static size_t dci__most_cells(const dci_options *options, size_t n, size_t dim)
{
    const size_t bins = dci__bins(options, n, dim);
    if (options->cells == DCI_CELLS_GIVEN) return bins;
    return dci__fewer(options->cells == DCI_CELLS_GRID ? dci__power(bins, dim) : bins, n);
}

/* Evenly spaced edges over the range, or else over the runs. */
static int dci__grid_edges(dci__call *call, const dci__points *runs, size_t bins,
                           dci_partition *view)
{
    const dci_box range = call->options.range;
    double *edges = dci__zeros(call, dci__times(view->dim, bins + 1));
    if (!edges) return 0;
    for (size_t k = 0; k < view->dim; k++) {
        dci__ruler ruler = {NULL, bins, range.low ? range.low[k] : 0,
                            range.low ? range.high[k] : 0};
        if (!range.low) dci__extent(dci__axis(runs, k), runs->n, &ruler.low, &ruler.high);
        for (size_t j = 0; j <= bins; j++) edges[k * (bins + 1) + j] = dci__edge(&ruler, j);
    }
    view->bins = bins;
    view->edges = edges;
    return 1;
}

static int dci__grid_centres(dci__call *call, dci__cells *cells, size_t count)
{
    const size_t dim = cells->view.dim;
    double *centres = dci__zeros(call, dci__times(count, dim));
    if (!centres) return 0;
    for (size_t k = dim, step = 1; k-- > 0; step = dci__times(step, cells->view.bins)) {
        const dci__ruler ruler = dci__ruler_of(&cells->view, k);
        for (size_t c = 0; c < count; c++)
            centres[c * dim + k] =
                dci__bin_centre(&ruler, cells->keys.n ? (size_t)dci__axis(&cells->keys, k)[c]
                                                      : c / step % ruler.bins);
    }
    cells->view.cells = count;
    cells->view.centres = centres;
    return 1;
}

/* Lists the bins of increasing runs, which are met in order. */
static void dci__walk_bins(const dci__points *runs, dci__cells *cells, size_t *cell_of)
{
    const dci__ruler ruler = dci__ruler_of(&cells->view, 0);
    size_t count = 0;
    for (size_t i = 0, n = runs->n; i < n; count++) {
        const size_t bin = dci__bin(&ruler, runs->x[i]);
        const double end = ruler.edges[bin + 1];
        cells->keys.x[count] = (double)bin;
        for (; i < n && (runs->x[i] < end || bin + 1 == ruler.bins); i++) cell_of[i] = count;
    }
    cells->keys.n = count;
}

/* Lists the distinct rows of bin numbers, whose product might overflow any integer. */
static int dci__sort_bins(dci__call *call, const dci__points *runs, dci__cells *cells,
                          size_t *cell_of)
{
    const size_t mark = call->used;
    dci__points numbers;
    dci__distinct occupied;
    if (!dci__points_new(call, runs->n, runs->dim, &numbers)) return 0;
    for (size_t k = 0; k < runs->dim; k++) {
        const dci__ruler ruler = dci__ruler_of(&cells->view, k);
        for (size_t i = 0; i < runs->n; i++)
            dci__axis(&numbers, k)[i] = (int32_t)dci__bin(&ruler, dci__axis(runs, k)[i]);
    }
    const dci__table table = dci__table_of_points(&numbers, NULL);
    if (!dci__find_distinct(call, &table, NULL, &occupied)) return 0;
    cells->keys.n = occupied.points.n;
    for (size_t c = 0; c < cells->keys.n; c++)
        dci__copy_point(&cells->keys, c, &occupied.points, c);
    memcpy(cell_of, occupied.point_of, runs->n * sizeof *cell_of);
    return dci__release(call, mark);
}

static int dci__occupied_grid(dci__call *call, const dci__points *runs, size_t bins,
                              dci__cells *cells, size_t *cell_of)
{
    const size_t n = runs->n, dim = runs->dim;
    if (!dci__grid_edges(call, runs, bins, &cells->view) ||
        !dci__points_new(call, dci__fewer(dci__power(bins, dim), n), dim, &cells->keys))
        return 0;
    if (dim == 1) dci__walk_bins(runs, cells, cell_of);
    return (dim == 1 || dci__sort_bins(call, runs, cells, cell_of)) &&
           dci__grid_centres(call, cells, cells->keys.n);
}

/* Intervals on a line from cuts of the runs. Each edge lies between the runs on either side, as
 * near to midway between the means as that allows. */
static int dci__cells_from_cuts(dci__call *call, const dci__points *runs, const size_t *cuts,
                                size_t count, const double *window, dci_partition *view)
{
    double *centres = dci__zeros(call, count), *edges = dci__zeros(call, count + 1);
    if (!centres || !edges) return 0;
    const double *x = runs->x;
    for (size_t c = 0; c < count; c++) {
        const double first = x[cuts[c]], last = x[cuts[c + 1] - 1];
        double mass = 0, moment = 0;
        for (size_t i = cuts[c]; i < cuts[c + 1]; i++) {
            mass += runs->mass[i];
            moment += runs->mass[i] * dci__fraction(x[i], first, last);
        }
        centres[c] = dci__between(first, last, moment / mass);
        if (c == 0) continue;
        const double midway = dci__between(centres[c - 1], centres[c], 0.5),
                     before = x[cuts[c] - 1];
        edges[c] = midway > before && midway <= first ? midway : dci__between(before, first, 0.5);
        if (!(edges[c] > before)) edges[c] = first;
    }
    edges[0] = window ? window[0] : -DBL_MAX;
    edges[count] = window ? window[1] : DBL_MAX;
    view->cells = view->bins = count;
    view->centres = centres;
    view->edges = edges;
    return 1;
}

/* Sets each axis's range to that of the runs. The gains are left to the caller. */
static int dci__span_runs(dci__call *call, const dci__points *runs, dci__cells *cells)
{
    cells->low = dci__zeros(call, runs->dim);
    cells->high = dci__zeros(call, runs->dim);
    cells->gain = dci__zeros(call, runs->dim);
    if (!cells->low || !cells->high || !cells->gain) return 0;
    for (size_t k = 0; k < runs->dim; k++)
        dci__extent(dci__axis(runs, k), runs->n, cells->low + k, cells->high + k);
    return 1;
}

/* Sets the scaling that gives the runs a standard deviation of 1 on each axis that varies. */
static int dci__standardise(dci__call *call, const dci__points *runs, dci__cells *cells)
{
    double *scales = dci__zeros(call, runs->dim);
    if (!scales || !dci__span_runs(call, runs, cells)) return 0;
    for (size_t k = 0; k < runs->dim; k++) {
        double mass = 0, mean = 0, square = 0;
        for (size_t i = 0; i < runs->n; i++) {
            const double u = dci__fraction(dci__axis(runs, k)[i], cells->low[k], cells->high[k]);
            mass += runs->mass[i];
            mean += runs->mass[i] * u;
            square += runs->mass[i] * u * u;
        }
        mean /= mass;
        const double deviation = sqrt(dci__max(square / mass - mean * mean, DBL_EPSILON));
        cells->gain[k] = 1 / deviation;
        scales[k] = 2 * deviation * dci__half_span(cells->low[k], cells->high[k]);
    }
    cells->view.scales = scales;
    return 1;
}

/* Sets a scaling that is part rank and part value. The rank spreads out a skewed or heavy-tailed
 * output, and the value keeps its tails apart. */
static int dci__equalise(dci__call *call, const dci__points *runs, dci__cells *cells)
{
    const double value_part = 2;
    cells->knots = dci__zeros(call, runs->dim * DCI__KNOTS);
    if (!cells->knots || !dci__span_runs(call, runs, cells)) return 0;
    for (size_t k = 0; k < runs->dim; k++) {
        cells->gain[k] = value_part;
        if (!dci__rough_quantiles(call, dci__axis(runs, k), runs->n, 0, DCI__KNOTS,
                                  cells->knots + k * DCI__KNOTS))
            return 0;
    }
    return 1;
}

static int dci__given_cells(dci__call *call, const dci__points *runs, dci__cells *cells)
{
    const dci_options *o = &call->options;
    const dci__table centres = dci__table_of_rows(o->centres, o->bins, runs->dim, NULL);
    if (!dci__standardise(call, runs, cells) ||
        !dci__points_new(call, o->bins, runs->dim, &cells->keys))
        return 0;
    dci__scale_rows(cells, &centres, 0, &cells->keys);
    cells->view.cells = o->bins;
    cells->view.centres = o->centres;
    return 1;
}

/* The mean of each cell's runs, as a running mean that cannot overflow. `mass` starts as zeros. */
static void dci__cell_means(const dci__points *runs, const double *nearest, const dci__cells *cells,
                            double *mass, double *means)
{
    for (size_t i = 0; i < runs->n; i++) {
        const size_t c = (size_t)(ptrdiff_t)nearest[i];
        const double t = runs->mass[i] / (mass[c] += runs->mass[i]);
        for (size_t k = 0; k < runs->dim; k++) {
            double *mean = means + c * runs->dim + k;
            const double x = dci__axis(runs, k)[i], half = t * dci__half_span(*mean, x);
            *mean = t < 1 ? dci__clamp(*mean + half + half, cells->low[k], cells->high[k]) : x;
        }
    }
}

/* k-means on axes whose scaling is set. If that is linear, the centres map straight back. */
static int dci__cluster(dci__call *call, const dci__points *runs, size_t count, dci__cells *cells)
{
    const size_t dim = runs->dim;
    const dci__table table = dci__table_of_points(runs, NULL);
    double *centres = dci__zeros(call, count * dim);
    if (!centres || !dci__points_new(call, count, dim, &cells->keys)) return 0;
    const size_t mark = call->used;
    double *nearest = dci__zeros(call, runs->n);
    dci__points scaled;
    if (!nearest || !dci__points_new(call, runs->n, dim, &scaled)) return 0;
    dci__scale_rows(cells, &table, 0, &scaled);
    memcpy(scaled.mass, runs->mass, runs->n * sizeof *scaled.mass);
    if (!dci__kmeans(call, &scaled, &cells->keys, nearest)) return 0;
    memset(cells->keys.mass, 0, count * sizeof *cells->keys.mass);
    if (cells->knots) dci__cell_means(runs, nearest, cells, cells->keys.mass, centres);
    for (size_t c = 0; !cells->knots && c < cells->keys.n; c++)
        for (size_t k = 0; k < dim; k++)
            centres[c * dim + k] = dci__between(cells->low[k], cells->high[k],
                                                dci__axis(&cells->keys, k)[c] / cells->gain[k]);
    cells->view.cells = cells->keys.n;
    cells->view.centres = centres;
    return dci__release(call, mark);
}

static int dci__kmeans_cells(dci__call *call, const dci__points *runs, size_t count,
                             dci__cells *cells)
{
    if (runs->dim > 1)
        return dci__standardise(call, runs, cells) && dci__cluster(call, runs, count, cells);
    size_t *cuts = DCI__NEW(call, size_t, count + 1);
    return cuts && dci__kmeans_cuts(call, runs, count, cuts) &&
           dci__cells_from_cuts(call, runs, cuts, count, NULL, &cells->view);
}

/* The box in which there is observed mass. A table's is widened by the mean gap between its rows. A
 * CDF's is what a table of 10,000 would span, as cells further out would be wasted. */
static void dci__observed_window(dci__call *call, const dci__target *target, double *window)
{
    const dci__table *table = &target->table;
    for (size_t k = 0; k < target->dim; k++) {
        double *low = window + k, *high = window + target->dim + k;
        if (!table->x) {
            double above = *high = target->high[k], below = *low = target->low[k];
            dci__bisect(call, target, k, 1e-4, 1e-6, low, &above);
            dci__bisect(call, target, k, 1 - 1e-4, 1e-6, &below, high);
            continue;
        }
        dci__table_extent(table, k, low, high);
        const double margin = dci__half_span(*low, *high) / ((double)table->rows / 2 + 1);
        *low = dci__shift(*low, -margin);
        *high = dci__shift(*high, margin);
    }
}

/* Widens the window to take in the nearest runs, if it holds fewer than the root of their number.
 * So a very narrow or distant target still has runs to choose between. */
static int dci__widen_window(dci__call *call, const dci__points *runs, double *window)
{
    const size_t mark = call->used, n = runs->n, dim = runs->dim;
    const size_t fewest = (size_t)ceil(sqrt((double)n));
    double *excess = dci__zeros(call, n);
    dci__sorter sorter;
    if (!excess || !dci__sorter_new(call, n, &sorter)) return 0;
    for (size_t k = 0; k < dim; k++) {
        const double *x = dci__axis(runs, k);
        double low, high;
        if (!dci__bulk_range(call, x, n, &low, &high)) return 0;
        for (size_t i = 0; i < n; i++) {
            const double edge = dci__clamp(x[i], window[k], window[dim + k]);
            const double distance = dci__fraction(x[i], low, high) - dci__fraction(edge, low, high);
            excess[i] = dci__max(excess[i], fabs(distance));
        }
    }
    dci__sort_values(&sorter, excess, n);
    for (size_t j = 0; j < n && sorter.items[j].key <= sorter.items[fewest - 1].key; j++)
        for (size_t k = 0; k < dim; k++) {
            const double x = dci__axis(runs, k)[sorter.items[j].index];
            window[k] = dci__min(window[k], x);
            window[dim + k] = dci__max(window[dim + k], x);
        }
    return dci__release(call, mark);
}

/* Copies the runs within the window to `kept`, and returns their number. */
static size_t dci__keep_within(const dci__points *runs, const double *window, dci__points *kept)
{
    const dci__table table = dci__table_of_points(runs, NULL);
    kept->n = 0;
    for (size_t i = 0; i < runs->n; i++) {
        if (!dci__in_box(&table, i, window, window + runs->dim)) continue;
        dci__copy_point(kept, kept->n, runs, i);
        kept->mass[kept->n++] = runs->mass[i];
    }
    memset(kept->mass + kept->n, 0, (kept->pitch - kept->n) * sizeof *kept->mass);
    return kept->n;
}

/* On a line: up to `count` intervals with equal shares of a mixture of the observed mass, which
 * keeps the CDFs close, and the runs' mass, which keeps runs in a gap of the observed apart. */
static int dci__balanced_cells(dci__call *call, const dci__points *runs, size_t count,
                               const dci__target *target, dci__cells *cells)
{
    const double observed_part = 0.6;
    const size_t n = runs->n;
    size_t *cuts = DCI__NEW(call, size_t, count + 1), made = 0, last_share = 0;
    const size_t mark = call->used;
    double *observed = dci__zeros(call, n), passed = 0;
    if (!cuts || !observed || (n > 1 && !dci__grid_weights(call, runs, &n, target, observed)))
        return 0;
    const double total = dci__sum(runs->mass, n);
    for (size_t i = 0; i < n; i++) {
        const double mass =
            observed_part * observed[i] + (1 - observed_part) * runs->mass[i] / total;
        const size_t share = dci__fewer((size_t)((passed + mass / 2) * (double)count), count - 1);
        if (i == 0 || share != last_share || count == n) cuts[made++] = i;
        last_share = share;
        passed += mass;
    }
    cuts[made] = n;
    return dci__release(call, mark) &&
           dci__cells_from_cuts(call, runs, cuts, made, cells->window, &cells->view);
}

static int dci__auto_cells(dci__call *call, const dci__points *runs, size_t rows,
                           const dci__target *target, dci__cells *cells)
{
    dci__points kept;
    cells->window = dci__zeros(call, 2 * runs->dim);
    if (!cells->window || !dci__points_new(call, runs->n, runs->dim, &kept)) return 0;
    dci__observed_window(call, target, cells->window);
    if ((double)dci__keep_within(runs, cells->window, &kept) < sqrt((double)runs->n)) {
        if (!dci__widen_window(call, runs, cells->window)) return 0;
        dci__keep_within(runs, cells->window, &kept);
    }
    const size_t kept_rows = (size_t)((double)kept.n * (double)rows / (double)runs->n);
    const size_t count = dci__fewer(dci__bins(&call->options, kept_rows, kept.dim), kept.n);
    if (kept.dim == 1) return dci__balanced_cells(call, &kept, count, target, cells);
    return dci__equalise(call, &kept, cells) && dci__cluster(call, &kept, count, cells);
}

/* Makes the cells that the options ask for, and finds the cell of each distinct run. Their default
 * number goes by the rows behind the runs, so that each value of a discrete output has its own. */
static int dci__choose_cells(dci__call *call, const dci__points *runs, size_t rows,
                             const dci__target *target, dci__cells *cells, size_t *cell_of)
{
    const dci_cells kind = call->options.cells;
    const size_t bins = dci__bins(&call->options, rows, runs->dim);
    const dci__table table = dci__table_of_points(runs, NULL);
    memset(cells, 0, sizeof *cells);
    cells->view.dim = runs->dim;
    if (kind == DCI_CELLS_GRID) return dci__occupied_grid(call, runs, bins, cells, cell_of);
    if (kind == DCI_CELLS_GIVEN && !dci__given_cells(call, runs, cells)) return 0;
    if (kind == DCI_CELLS_AUTO && !dci__auto_cells(call, runs, rows, target, cells)) return 0;
    if (kind == DCI_CELLS_KMEANS &&
        !dci__kmeans_cells(call, runs, dci__fewer(bins, runs->n), cells))
        return 0;
    return dci__classify(call, cells, &table, cell_of);
}

static double dci__kept_cells_words(const dci_options *options, size_t n, size_t dim, size_t cells)
{
    const size_t bins = options->cells == DCI_CELLS_GRID ? dci__bins(options, n, dim) : cells;
    return dci__cells_words((double)cells, (double)bins, (double)dim);
}

/* Scratch for making the cells of n runs, besides the cells themselves. */
static double dci__choice_words(const dci_options *options, size_t runs, size_t dim)
{
    const double n = (double)runs, d = (double)dim, copy = dci__words(d + 1, n);
    const double k = (double)dci__most_cells(options, runs, dim);
    const double kmeans = dim == 1 ? dci__cuts_words(n) : copy + dci__kmeans_words(n, k, d);
    if (options->cells == DCI_CELLS_GIVEN) return dci__words(d + 1, 0);
    if (options->cells == DCI_CELLS_GRID) return copy + dci__distinct_words(n, d);
    if (options->cells == DCI_CELLS_KMEANS) return kmeans;
    return copy + dci__sorter_words(DCI__QUANTILE_SAMPLE) +
           dci__max(kmeans, dci__words(1, n) + dci__sorter_words(n));
}

/* ---- [density] ------------------------------------------------------------------------------- */

/* A Gaussian kernel density estimate, in coordinates that make the kernel a standard normal. */
typedef struct {
    double *low, *high, *mean; /* a point is first scaled to the samples' box, and centred */
    double *root;      /* dim by dim: the lower Cholesky factor of the kernel's covariance */
    double log_height; /* of one kernel, in the data's units */
    dci__points sources;
} dci__kde;

/* An output whose variance is this well explained by the others is taken as collinear. Rounding
 * leaves about 1e-16, and tables written with seven digits about 1e-14. */
#define DCI__COLLINEAR 1e-12
#define DCI__GAUSS_CUT 50.0     /* on a line, terms below e^-50 of the largest are dropped */
#define DCI__GAUSS_FLOOR 1e-250 /* sums below this may be no more than the floor of dci__bell */
#define DCI__GAUSS_LOST 1e12    /* a squared distance at which rounding swamps the exponents */
#define DCI__RATIO_SLACK 0.1    /* of E(r); smoothing alone moves it by a few hundredths */

static double dci__kde_words(double sources, double points, double dim)
{
    return dci__words(dim + 3, dim) + dci__words(dim + 1, sources) + dci__words(dim + 4, points);
}

static int dci__whiten(dci__call *call, const dci__kde *kde, const dci__points *points,
                       dci__points *white)
{
    const size_t n = points->n, dim = points->dim;
    if (!dci__points_new(call, n, dim, white)) return 0;
    memcpy(white->mass, points->mass, n * sizeof *white->mass);
    for (size_t k = 0; k < dim; k++) {
        const double *x = dci__axis(points, k), *row = kde->root + k * dim, gain = 1 / row[k];
        double *z = dci__axis(white, k);
        const double mean = kde->mean[k];
        dci__fractions(x, 1, n, kde->low[k], kde->high[k], z);
        for (size_t i = 0; i < n; i++) {
            double rest = z[i] - mean;
            for (size_t j = 0; j < k; j++) rest -= row[j] * dci__axis(white, j)[i];
            z[i] = dci__clamp(rest * gain, -DCI__FAR, DCI__FAR);
        }
    }
    return 1;
}

/* Sets the box and the mean, and `root` to the factor of the samples' own covariance. Returns 0
 * without an error if that is singular. */
static int dci__factor_covariance(const dci__points *samples, dci__kde *kde, dci__points *centred)
{
    const size_t n = samples->n, dim = samples->dim;
    for (size_t k = 0; k < dim; k++) {
        const double *x = dci__axis(samples, k);
        double *u = dci__axis(centred, k), *row = kde->root + k * dim;
        dci__extent(x, n, kde->low + k, kde->high + k);
        dci__fractions(x, 1, n, kde->low[k], kde->high[k], u);
        kde->mean[k] = dci__dot(samples->mass, u, n);
        for (size_t i = 0; i < n; i++) u[i] = (u[i] - kde->mean[k]) * sqrt(samples->mass[i]);
        /* Gram-Schmidt on the data, since squaring first would lose half the digits. */
        const double variance = dci__dot(u, u, n);
        for (size_t j = 0; j < k; j++) {
            const double *earlier = dci__axis(centred, j);
            row[j] = dci__dot(u, earlier, n);
            for (size_t i = 0; i < n; i++) u[i] -= row[j] * earlier[i];
        }
        const double rest = dci__dot(u, u, n);
        if (!(rest > DCI__COLLINEAR * variance && rest > 1 / DCI__FAR)) return 0;
        row[k] = sqrt(rest);
        for (size_t i = 0; k + 1 < dim && i < n; i++) u[i] /= row[k];
    }
    return 1;
}

/* `samples` are the distinct rows of the table. */
static int dci__kde_new(dci__call *call, const dci__table *table, const dci__points *samples,
                        const char *name, dci__kde *kde)
{
    const dci_options *o = &call->options;
    const size_t dim = samples->dim;
    double inverse_size = 0;
    for (size_t i = 0; i < table->n; i++) inverse_size += dci__mass(table, i) * dci__mass(table, i);
    kde->low = dci__zeros(call, dim);
    kde->high = dci__zeros(call, dim);
    kde->mean = dci__zeros(call, dim);
    kde->root = dci__zeros(call, samples->n > dim ? dim * dim : 0);
    const size_t mark = call->used;
    if (!kde->low || !kde->high || !kde->mean || !kde->root ||
        !dci__points_new(call, samples->n, dim, &kde->sources))
        return 0;
    if (samples->n <= dim || inverse_size > 1 - DCI__COLLINEAR ||
        !dci__factor_covariance(samples, kde, &kde->sources))
        return DCI__FAIL(call, DCI_ERR_SINGULAR,
                         "%s has no density: its covariance is singular, as with constant or "
                         "collinear outputs. Use the binned method.",
                         name);
    const double d = (double)dim;
    const double size = (o->bandwidth == DCI_BANDWIDTH_SILVERMAN ? (d + 2) / 4 : 1) / inverse_size;
    const double factor = o->bandwidth_factor > 0 ? o->bandwidth_factor : pow(size, -1 / (d + 4));
    for (size_t j = 0; j < dim * dim; j++) kde->root[j] *= factor / sqrt(1 - inverse_size);
    kde->log_height = -d / 2 * log(2 * DCI__PI);
    for (size_t k = 0; k < dim; k++)
        kde->log_height -= log(2 * kde->root[k * dim + k]) +
                           log(dci__max(dci__half_span(kde->low[k], kde->high[k]), DBL_MIN));
    return dci__release(call, mark) && dci__whiten(call, kde, samples, &kde->sources);
}

/* The least squared distance between a point and a source, to within 0.001, and which point has it.
 */
static double dci__closest_pair(const dci__points *points, const dci__points *sources,
                                size_t *closest)
{
    double least = DBL_MAX, unused[DCI__BLOCK], squares[DCI__BLOCK];
    for (size_t i = 0, j = 0; i < points->n && least > 1e-3; i++) {
        double square;
        if (points->dim == 1) {
            const double x = points->x[i], *y = sources->x;
            while (j + 1 < sources->n && y[j + 1] <= x) j++;
            square = dci__min(fabs(x - y[j]), fabs(y[dci__fewer(j + 1, sources->n - 1)] - x));
            square *= square;
        } else {
            if (i % DCI__BLOCK == 0)
                DCI__RUN(dci__nearest, dci__block(points, i), sources, unused, squares);
            square = squares[i % DCI__BLOCK];
        }
        if (square < least) *closest = i;
        least = dci__min(least, square);
    }
    return least;
}

/* The Taylor coefficients, in t / reach, of the sum of mass exp(t s - s^2 / 2) over the sources,
 * where s is a source's offset from the centre. */
static void dci__expand(dci__points sources, double centre, double reach, double *terms)
{
    double sums[DCI__TERMS][4] = {{0}};
    for (size_t j = 0; j < sources.n; j += 4) {
        double x[4], power[4];
        DCI__EACH(v) {
            const double s = sources.x[dci__fewer(j + v, sources.n - 1)] - centre, h = s * s / 2;
            const double tail = 1 / 24.0 - h * (1 / 120.0 - h * (1 / 720.0 - h * (1 / 5040.0)));
            const double bell = 1 - h * (1 - h * (0.5 - h * (1 / 6.0 - h * tail))); /* h < 0.05 */
            x[v] = s * reach;
            power[v] = j + v < sources.n ? sources.mass[j + v] * bell : 0;
        }
        DCI__UNROLL
        for (size_t k = 0; k < DCI__TERMS; k++) {
            DCI__EACH(v) sums[k][v] += power[v];
            DCI__EACH(v) power[v] *= x[v];
        }
    }
    double factorial = 1;
    for (size_t k = 0; k < DCI__TERMS; factorial *= (double)++k)
        terms[k] = dci__sum(sums[k], 4) / factorial;
}

/* The end of the group of increasing values that starts at `first`. Points and sources are taken in
 * groups so narrow that an offset from the centre, times any distance within reach, is at most 3.
 */
static size_t dci__group_end(const dci__points *points, size_t first, double reach)
{
    size_t end = first + 1;
    while (end < points->n && points->x[end] - points->x[first] <= 6 / reach) end++;
    return end;
}

/* Gaussian sums between increasing points and sources, in linear time: each point is within reach
 * of a few dozen groups at most. The series has a relative error below e^3 3^24 / 24! = 1e-11. */
static void dci__sum_series(const dci__points *points, const dci__points *sources, double shift,
                            double reach, double *sums)
{
    const double *x = points->x;
    double terms[DCI__TERMS];
    for (size_t first = 0, end, from = 0; first < sources->n; first = end) {
        end = dci__group_end(sources, first, reach);
        const double centre = 0.5 * (sources->x[first] + sources->x[end - 1]);
        while (from < points->n && centre - x[from] > reach) from++;
        if (from == points->n || x[from] - centre > reach) continue;
        dci__expand(dci__slice(*sources, first, end - first), centre, reach, terms);
        for (size_t i = from - from % DCI__BLOCK; i < points->n && x[i] - centre <= reach;
             i += DCI__BLOCK)
            DCI__RUN(dci__gauss_series, x + i, centre, reach, terms, shift, sums + i);
    }
}

/* Across a group, a sum varies no faster than e^(3u) for u in [-1, 1], which this many Chebyshev
 * points interpolate to 1e-14. A group of many more points is replaced by them. */
#define DCI__CHEBYSHEV ((size_t)20)

/* Evaluates at the group's points the polynomial with these values at the Chebyshev points u. */
static void dci__interpolate(dci__points group, const double *u, const double *values, double *out)
{
    double terms[DCI__CHEBYSHEV] = {0};
    for (size_t j = 0; j < DCI__CHEBYSHEV; j++) {
        double before = u[j], t = 1;
        for (size_t k = 0; k < DCI__CHEBYSHEV; k++) {
            const double next = 2 * u[j] * t - before;
            terms[k] += values[j] * t * (2.0 / DCI__CHEBYSHEV);
            before = t;
            t = next;
        }
    }
    dci__fractions(group.x, 1, group.n, group.x[0], group.x[group.n - 1], out);
    for (size_t i = 0; i < group.n; i += 8) { /* Clenshaw's recurrence, on several at once */
        double twice[8], even[8] = {0}, odd[8] = {0};
        for (size_t v = 0; v < 8; v++) twice[v] = 4 * out[dci__fewer(i + v, group.n - 1)] - 2;
        for (size_t k = DCI__CHEBYSHEV; k > 0; k -= 2) {
            DCI__UNROLL
            for (size_t v = 0; v < 8; v++) odd[v] = terms[k - 1] - odd[v] + twice[v] * even[v];
            DCI__UNROLL
            for (size_t v = 0; v < 8; v++) even[v] = terms[k - 2] - even[v] + twice[v] * odd[v];
        }
        for (size_t v = 0; v < 8 && i + v < group.n; v++)
            out[i + v] = even[v] - 0.5 * (twice[v] * odd[v] + terms[0]);
    }
}

static int dci__gauss_sums_on_line(dci__call *call, const dci__points *points,
                                   const dci__points *sources, double shift, double *sums)
{
    const double reach = sqrt(2 * (shift + DCI__GAUSS_CUT)) + 0.3, *x = points->x;
    double *fewer_sums = dci__zeros(call, points->n), u[DCI__CHEBYSHEV];
    dci__points fewer = {dci__zeros(call, points->n), NULL, 0, 1, 0};
    if (!fewer_sums || !fewer.x) return 0;
    for (size_t j = 0; j < DCI__CHEBYSHEV; j++)
        u[j] = -cos(DCI__PI * ((double)j + 0.5) / DCI__CHEBYSHEV);
    for (size_t first = 0, end; first < points->n; first = end) {
        end = dci__group_end(points, first, reach);
        const int crowded = end - first > 2 * DCI__CHEBYSHEV;
        for (size_t j = 0; j < (crowded ? DCI__CHEBYSHEV : end - first); j++)
            fewer.x[fewer.n++] =
                crowded ? dci__between(x[first], x[end - 1], 0.5 + 0.5 * u[j]) : x[first + j];
    }
    dci__sum_series(&fewer, sources, shift, reach, fewer_sums);
    for (size_t first = 0, end; first < points->n; first = end) {
        end = dci__group_end(points, first, reach);
        const int crowded = end - first > 2 * DCI__CHEBYSHEV;
        if (crowded)
            dci__interpolate(dci__slice(*points, first, end - first), u, fewer_sums, sums + first);
        else
            memcpy(sums + first, fewer_sums, (end - first) * sizeof *sums);
        fewer_sums += crowded ? DCI__CHEBYSHEV : end - first;
    }
    return 1;
}

/* sums[i] = sum over j of mass_j exp(shift - |point i - source j|^2 / 2); they start as zeros. */
static int dci__gauss_sums(dci__call *call, const dci__points *points, const dci__points *sources,
                           double shift, double *sums)
{
    if (points->dim == 1 && !dci__gauss_sums_on_line(call, points, sources, shift, sums)) return 0;
    const size_t share = dci__round_up(dci__more(100000000 / sources->n, 512), DCI__BLOCK);
    for (size_t first = 0; points->dim > 1 && first < points->n; first += share) {
        const size_t end = dci__fewer(first + share, points->n);
        DCI__PARALLEL((double)(end - first) * (double)sources->n)
        for (size_t i = first; i < end; i += DCI__BLOCK)
            DCI__RUN(dci__gauss_sum, dci__block(points, i), sources, shift, sums + i);
        if (!dci__progress(call, "estimating a density", end, points->n)) return 0;
    }
    for (size_t i = 0; i < points->n; i++) sums[i] = sums[i] > DCI__GAUSS_FLOOR ? sums[i] : 0;
    return 1;
}

/* The estimate at distinct points in lexicographic order is values[i] exp(*log_scale). If all the
 * points are far from the samples, the scale takes up what would underflow. */
static int dci__kde_values(dci__call *call, const dci__kde *kde, const dci__points *points,
                           double *values, double *log_scale)
{
    const size_t mark = call->used, n = points->n;
    dci__points white;
    if (!dci__whiten(call, kde, points, &white)) return 0;
    *log_scale = kde->log_height;
    if (points->dim > 1) {
        if (!dci__gauss_sums(call, &white, &kde->sources, 0, values)) return 0;
        if (dci__sum(values, n) > 1 / DCI__FAR) return dci__release(call, mark);
    }
    size_t closest = 0;
    const double square = dci__closest_pair(&white, &kde->sources, &closest);
    *log_scale -= square / 2;
    if (square < DCI__GAUSS_LOST &&
        !dci__gauss_sums(call, &white, &kde->sources, square / 2, values))
        return 0;
    values[closest] = dci__max(values[closest], DCI__GAUSS_FLOOR);
    return dci__release(call, mark);
}

/* The estimate from the rows of a table, whose distinct rows are `samples` if they are known. */
static int dci__estimate_density(dci__call *call, const dci__table *table,
                                 const dci__points *samples, const char *name,
                                 const dci__points *points, double *values, double *log_scale)
{
    const size_t mark = call->used;
    dci__distinct distinct;
    dci__kde kde;
    if (!samples && !dci__find_distinct(call, table, NULL, &distinct)) return 0;
    return dci__kde_new(call, table, samples ? samples : &distinct.points, name, &kde) &&
           dci__kde_values(call, &kde, points, values, log_scale) && dci__release(call, mark);
}

static int dci__given_density(dci__call *call, const dci_target *given, const dci__points *runs,
                              double *values, double *log_scale)
{
    double *x = dci__zeros(call, runs->dim), most = 0;
    if (!x) return 0;
    for (size_t i = 0; i < runs->n; i++) {
        for (size_t k = 0; k < runs->dim; k++) x[k] = dci__axis(runs, k)[i];
        values[i] = given->density(x, given->user);
        if (!dci__finite(values[i]) || values[i] < 0)
            return DCI__FAIL(call, DCI_ERR_CALLBACK,
                             "the observed density returned NaN, infinity or a negative value");
        most = dci__max(most, values[i]);
    }
    if (!(most > 0))
        return DCI__FAIL(call, DCI_ERR_DATA, "the observed density is zero at every run");
    for (size_t i = 0; i < runs->n; i++) values[i] /= most;
    *log_scale = log(most);
    return 1;
}

/* value exp(log_scale), without an overflow on the way or at the end. */
static double dci__unscale(double value, double log_scale)
{
    return value > 0 ? exp(dci__min(log(value) + log_scale, 709)) : 0;
}

static double dci__density_words(double n, double rows, double dim)
{
    return dci__words(2, n) + dci__distinct_words(rows, dim) +
           dci__kde_words(dci__max(n, rows), n, dim);
}

/* The density method's weights for the table's distinct rows. Sets report.mean_ratio. */
static int dci__density_weights(dci__call *call, const dci__table *table, const dci__points *runs,
                                const dci__target *target, double *w)
{
    const size_t mark = call->used;
    const dci_target *given = &target->given;
    double *predicted = dci__zeros(call, runs->n), log_predicted, log_observed;
    if (!given->density && dci__has_cdf(given))
        return DCI__FAIL(call, DCI_ERR_ARGUMENT,
                         "the density method needs observed samples or a density, not a CDF");
    if (!predicted ||
        !dci__estimate_density(call, table, runs, "predicted", runs, predicted, &log_predicted))
        return 0;
    if (given->density ? !dci__given_density(call, given, runs, w, &log_observed)
                       : !dci__estimate_density(call, &target->table, NULL, "observed", runs, w,
                                                &log_observed))
        return 0;
    /* A run's own kernel is part of the estimate there, so this factor is at most 1. Its floor
     * keeps the total from underflowing. */
    for (size_t i = 0; i < runs->n; i++)
        w[i] *= dci__max(runs->mass[i] / dci__max(predicted[i], runs->mass[i]), 1e-50);
    const double ratio = dci__unscale(dci__sum(w, runs->n), log_observed - log_predicted);
    call->report.mean_ratio = ratio;
    dci__normalise(w, runs->n);
    if (fabs(ratio - 1) > DCI__RATIO_SLACK)
        dci__raise(call, DCI_WARN_MEAN_RATIO,
                   "the mean density ratio is %f, not near 1: the runs do not cover the "
                   "observations, or are too few for a density estimate",
                   dci__min(ratio, 1e6));
    return dci__release(call, mark);
}

static int dci__kde_at(dci__call *call, const dci_samples *samples, const dci_samples *points,
                       double *values)
{
    dci__table table, at;
    dci__distinct distinct;
    if (!dci__check_samples(call, samples, 0, "samples", &table) ||
        !dci__check_points(call, points, table.dim, "points", &at) ||
        !dci__given(call, values, "values"))
        return 0;
    const double n = (double)at.n, dim = (double)at.dim;
    call->enough =
        dci__bytes(dci__distinct_words(n, dim) + dci__density_words(n, (double)table.n, dim));
    double *sums = dci__zeros(call, at.n), log_scale;
    if (!sums || !dci__find_distinct(call, &at, NULL, &distinct) ||
        !dci__estimate_density(call, &table, NULL, "samples", &distinct.points, sums, &log_scale))
        return 0;
    for (size_t i = 0; i < at.n; i++)
        values[i] = dci__unscale(sums[distinct.point_of[i]], log_scale);
    return 1;
}

DCI_API dci_status dci_kde(const dci_samples *samples, const dci_samples *points,
                           const dci_options *options, double *values, dci_report *report)
{
    dci__call call;
    if (dci__begin_with(&call, options)) dci__kde_at(&call, samples, points, values);
    return dci__end(&call, report);
}

/* ---- [solve] --------------------------------------------------------------------------------- */

typedef struct {
    dci__table table;
    dci__distinct runs;
    dci__target target;
    double *weights; /* of the distinct runs */
    dci__cells cells;
    size_t *cell_of; /* for the distinct runs */
} dci__problem;

DCI_API size_t dci_solve_size(const dci_samples *predicted, const dci_target *observed,
                              const dci_options *options)
{
    if (!predicted || !observed) return SIZE_MAX;
    dci__call call;
    dci__begin(&call, options);
    const dci_options *o = &call.options;
    const size_t runs = predicted->n, dim = predicted->dim;
    const double n = (double)runs, d = (double)dim, rows = dci__target_rows(observed, dim);
    double method = dci__density_words(n, rows, d);
    if (o->method == DCI_METHOD_BINNED) {
        const size_t cells = dci__most_cells(o, runs, dim);
        /* The cells and each run's cell are held twice when they are handed back. */
        const double binned = 2 * dci__kept_cells_words(o, runs, dim, cells) + dci__words(3, n) +
                              dci__choice_words(o, runs, dim) +
                              dci__optimal_rows_words(o, (double)cells, d, rows);
        method = dci__max(method, binned);
    } else if (o->method != DCI_METHOD_DENSITY) {
        method = dci__max(method, dci__optimal_words(o, n, d, rows));
    }
    const double work = dci__max(dci__sorter_words(n) + dci__words(1, n),
                                 dci__max(method, dci__coverage_words(observed, n, dim)));
    return dci__bytes(dci__words(d + 3, n) + dci__target_words(observed, dim) + work);
}

static int dci__binned_weights(dci__call *call, dci__problem *problem)
{
    const dci__points *runs = &problem->runs.points;
    dci_partition *view = &problem->cells.view;
    size_t *cell_of = problem->cell_of = DCI__NEW(call, size_t, runs->n);
    if (!cell_of || !dci__choose_cells(call, runs, problem->runs.rows, &problem->target,
                                       &problem->cells, cell_of))
        return 0;
    double *mass = dci__zeros(call, view->cells), *weights = dci__zeros(call, view->cells);
    if (!mass || !weights) return 0;
    for (size_t first = 0, end = 0; first < runs->n; first = end) {
        while (end < runs->n && cell_of[end] == cell_of[first]) end++;
        if (cell_of[first] != DCI_NO_CELL)
            mass[cell_of[first]] += dci__sum(runs->mass + first, end - first);
    }
    if (!dci__weigh_cells(call, view, mass, &problem->target, weights)) return 0;
    for (size_t i = 0; i < runs->n; i++)
        if (cell_of[i] != DCI_NO_CELL)
            problem->weights[i] = weights[cell_of[i]] * (runs->mass[i] / mass[cell_of[i]]);
    view->weights = weights;
    return 1;
}

static int dci__check_runs_in_box(dci__call *call, const dci__table *table)
{
    const dci_box box = call->options.box;
    for (size_t i = 0; box.low && i < table->n; i++)
        if (dci__mass(table, i) > 0 && !dci__in_box(table, i, box.low, box.high))
            return DCI__FAIL(call, DCI_ERR_DATA, "row %z lies outside options.box", i);
    return 1;
}

/* Checks the input, and weights the distinct runs. */
static int dci__solve(dci__call *call, const dci_samples *predicted, const dci_target *observed,
                      dci__problem *problem)
{
    const dci_options *o = &call->options;
    const dci__table *table = &problem->table;
    const dci__points *runs = &problem->runs.points;
    dci__target *target = &problem->target;
    if (!dci__check_samples(call, predicted, 0, "predicted", &problem->table) ||
        !dci__check_target(call, observed, table->dim, o->method == DCI_METHOD_DENSITY, target) ||
        !dci__check_cell_options(call, table->dim) || !dci__check_runs_in_box(call, table))
        return 0;
    call->enough = dci_solve_size(predicted, observed, o);
    const int ranged = o->method == DCI_METHOD_BINNED && o->range.low;
    if (!dci__progress(call, "sorting the runs", 0, 1) ||
        !dci__find_distinct(call, table, ranged ? &o->range : NULL, &problem->runs))
        return 0;
    if (runs->n == 0) return DCI__FAIL(call, DCI_ERR_DATA, "no run lies within options.range");
    problem->weights = dci__zeros(call, runs->n);
    if (!problem->weights || !dci__progress(call, "checking coverage", 0, 1) ||
        !dci__open_target(call, target, table))
        return 0;
    if ((target->table.x || dci__has_cdf(observed)) &&
        !dci__measure_coverage(call, runs, problem->runs.rows, target))
        return 0;
    if (!dci__progress(call, "weighting the runs", 0, 1)) return 0;
    if (o->method == DCI_METHOD_BINNED) return dci__binned_weights(call, problem);
    if (o->method == DCI_METHOD_DENSITY)
        return dci__density_weights(call, table, runs, target, problem->weights);
    call->report.cells = runs->n;
    return dci__optimal_weights(call, runs, o->method == DCI_METHOD_SMOOTH ? table->rows : 0,
                                target, problem->weights);
}

/* Writes the rows' weights and completes the report. It cannot fail. */
static void dci__deliver(dci__call *call, const dci__problem *problem, double *weights)
{
    dci__share_out(&problem->table, &problem->runs, problem->weights, weights);
    call->report.ess = 1 / dci__dot(weights, weights, problem->table.n);
    dci__warn_if_uncovered(call);
}

DCI_API dci_status dci_solve(const dci_samples *predicted, const dci_target *observed,
                             const dci_options *options, double *weights, dci_report *report)
{
    dci__call call;
    dci__problem problem;
    if (dci__begin_with(&call, options) && dci__given(&call, weights, "weights") &&
        dci__solve(&call, predicted, observed, &problem))
        dci__deliver(&call, &problem, weights);
    return dci__end(&call, report);
}

DCI_API dci_status dci_ratios(const dci_samples *predicted, const dci_target *observed,
                              const dci_options *options, double *ratios, dci_report *report)
{
    dci__call call;
    dci__problem problem;
    if (!dci__begin_with(&call, options)) return dci__end(&call, report);
    call.options.method = DCI_METHOD_DENSITY;
    if (dci__given(&call, ratios, "ratios") && dci__solve(&call, predicted, observed, &problem)) {
        dci__deliver(&call, &problem, ratios);
        for (size_t i = 0; i < problem.table.n; i++) {
            const double mass = dci__max(dci__mass(&problem.table, i), DBL_MIN);
            ratios[i] = dci__min(ratios[i] / mass * call.report.mean_ratio, DBL_MAX);
        }
    }
    return dci__end(&call, report);
}

/* ---- [partition] ----------------------------------------------------------------------------- */

static int dci__check_binned(dci__call *call)
{
    if (call->options.method == DCI_METHOD_BINNED) return 1;
    return DCI__FAIL(call, DCI_ERR_ARGUMENT, "this call needs options.method to be binned");
}

static int dci__hand_over(dci__call *call, dci__problem *problem, dci_partition **partition)
{
    dci__cells *cells = &problem->cells;
    size_t *cell_of = DCI__NEW(call, size_t, problem->table.n);
    if (!cell_of) return 0;
    for (size_t i = 0; i < problem->table.n; i++) {
        const size_t run = problem->runs.point_of[i];
        cell_of[i] = run == DCI__NONE ? DCI_NO_CELL : problem->cell_of[run];
    }
    cells->view.n = problem->table.n;
    cells->view.cell_of = cell_of;
    cells->memory = call->options.memory;
    void *block = dci__obtain(call, dci__pack_cells(cells, NULL));
    if (!block) return 0;
    dci__pack_cells(cells, (char *)block);
    *partition = (dci_partition *)block;
    return 1;
}

DCI_API dci_status dci_solve_partition(const dci_samples *predicted, const dci_target *observed,
                                       const dci_options *options, double *weights,
                                       dci_partition **partition, dci_report *report)
{
    dci__call call;
    dci__problem problem;
    if (dci__begin_with(&call, options) && dci__check_binned(&call) &&
        dci__given(&call, weights, "weights") && dci__given(&call, partition, "partition") &&
        dci__solve(&call, predicted, observed, &problem) &&
        dci__hand_over(&call, &problem, partition))
        dci__deliver(&call, &problem, weights);
    return dci__end(&call, report);
}

DCI_API dci_status dci_classify(const dci_partition *partition, const dci_samples *points,
                                const dci_options *options, size_t *cell_of, dci_report *report)
{
    dci__call call;
    dci__table table;
    if (!dci__begin_with(&call, options) || !dci__given(&call, partition, "partition") ||
        !dci__check_points(&call, points, partition->dim, "points", &table) ||
        !dci__given(&call, cell_of, "cell_of"))
        return dci__end(&call, report);
    /* In the partition's own buffer, scratch must stay below it. */
    dci_memory *memory = &call.options.memory;
    const size_t offset = (size_t)((uintptr_t)partition - (uintptr_t)memory->buffer);
    if (memory->buffer) memory->size = dci__fewer(memory->size, offset);
    call.enough = dci__bytes(dci__words((double)table.dim + 1, 0));
    dci__classify(&call, (const dci__cells *)(const void *)partition, &table, cell_of);
    return dci__end(&call, report);
}

DCI_API void dci_partition_free(dci_partition *partition)
{
    if (!partition) return;
    const dci_memory memory = ((dci__cells *)(void *)partition)->memory;
    dci__give_back(&memory, partition);
}

/* ---- [qp] ------------------------------------------------------------------------------------ */

static int dci__check_square(dci__call *call, size_t n)
{
    if (dci__times(n, n) <= SIZE_MAX / 2 / sizeof(double)) return 1;
    return DCI__FAIL(call, DCI_ERR_TOO_LARGE, "a matrix of %z rows cannot fit in memory", n);
}

static void dci__write_matrix(const dci__points *unit, int corner, double *rows, double *h)
{
    const size_t n = unit->n;
    for (size_t first = 0; first < n; first += DCI__BLOCK) {
        const dci__points block = dci__block(unit, first);
        DCI__RUN(dci__kernel_rows, block, *unit, corner, rows);
        for (size_t j = 0; j < n; j++)
            memcpy(h + j * n + first, rows + j * DCI__BLOCK, block.n * sizeof *h);
    }
}

static int dci__qp_build(dci__call *call, const dci_samples *samples, const dci_target *observed,
                         double *h, double *b)
{
    dci__table table;
    dci__target target;
    dci__points nodes, unit;
    dci__frame frame;
    if (!dci__check_points(call, samples, 0, "nodes", &table) ||
        (h && !dci__check_square(call, table.n)) ||
        (b && !dci__check_target(call, observed, table.dim, 0, &target)) ||
        !dci__check_box(call, call->options.box, table.dim, "options.box") ||
        !dci__check_runs_in_box(call, &table))
        return 0;
    const double n = (double)table.n, dim = (double)table.dim;
    const double chunk = b ? dci__chunk_rows(n, 2, dci__target_rows(observed, table.dim)) : 0;
    call->enough =
        dci__bytes(dci__words(2 * dim + 5 + (double)DCI__BLOCK, n) + dci__words(3, dim) +
                   dci__sorter_words(n) + (b ? dci__target_words(observed, table.dim) : 0) +
                   dci__words(dim + 1, chunk) + dci__kernel_sums_words(n, chunk, dim));
    double *sums = dci__zeros(call, table.n);
    double *rows = dci__zeros(call, h ? table.n * DCI__BLOCK : 0);
    if (!sums || !rows || !dci__points_new(call, table.n, table.dim, &nodes)) return 0;
    for (size_t i = 0; i < table.n; i++)
        for (size_t k = 0; k < table.dim; k++) dci__axis(&nodes, k)[i] = dci__value(&table, i, k);
    if (!dci__frame_new(call, &nodes, &frame) || !dci__points_to_unit(call, &frame, &nodes, &unit))
        return 0;
    if (b && !(dci__open_target(call, &target, &table) &&
               dci__build_b(call, &frame, &nodes, &unit, &target, sums)))
        return 0;
    if (b) memcpy(b, sums, table.n * sizeof *b);
    if (h) dci__write_matrix(&unit, frame.corner, rows, h);
    return 1;
}

DCI_API dci_status dci_qp_build(const dci_samples *nodes, const dci_target *observed,
                                const dci_options *options, double *h, double *b,
                                dci_report *report)
{
    dci__call call;
    if (dci__begin_with(&call, options)) dci__qp_build(&call, nodes, observed, h, b);
    return dci__end(&call, report);
}

/* Sets the scale, and checks symmetry and convexity along every edge of the simplex. */
static int dci__check_matrix(dci__call *call, const double *h, const double *b, size_t n,
                             dci__matrix *matrix)
{
    const dci_samples square = {h, n, n, 0, NULL}, column = {b, n, 1, 0, NULL};
    dci__table table;
    if (!dci__check_points(call, &square, 0, "h", &table) ||
        !dci__check_points(call, &column, 0, "b", &table))
        return 0;
    memset(matrix, 0, sizeof *matrix);
    matrix->n = n;
    matrix->array = h;
    for (size_t i = 0; i < n; i++) matrix->scale = dci__max(matrix->scale, fabs(h[i * n + i]));
    if (matrix->scale == 0) matrix->scale = 1 / DCI__FAR;
    if (matrix->scale > DCI__FAR || matrix->scale < 1 / DCI__FAR)
        return DCI__FAIL(call, DCI_ERR_DATA, "h must be scaled to within 1e-100 to 1e100");
    const double slack = DCI__GAP_ENOUGH * matrix->scale;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++) {
            if (fabs(h[i * n + j] - h[j * n + i]) > slack)
                return DCI__FAIL(call, DCI_ERR_DATA, "h is not symmetric at row %z, column %z", i,
                                 j);
            if (h[i * n + i] + h[j * n + j] + slack < 2 * fabs(h[i * n + j]))
                return DCI__FAIL(call, DCI_ERR_DATA,
                                 "h is not positive semidefinite in rows %z and %z", j, i);
        }
    return 1;
}

/* On a matrix that is not convex the gap certifies nothing, so it is factored as far as the
 * capacity allows. */
static int dci__check_convex(dci__call *call, dci__matrix *matrix, size_t capacity)
{
    const size_t mark = call->used;
    dci__factor factor;
    if (!dci__factor_new(call, matrix, capacity, &factor)) return 0;
    for (; factor.rows < dci__fewer(matrix->n, capacity); factor.rows++)
        factor.node_at[factor.rows] = factor.rows;
    return dci__factor_rows(call, &factor, 0) && dci__release(call, mark);
}

/* b on the scale of h, with the same solution. A constant changes nothing on the simplex, and a
 * node that trails the best by more than Hw can make up has no weight, however far it trails. */
static double *dci__rescale_b(dci__call *call, const double *b, const dci__matrix *matrix)
{
    double *scaled = dci__zeros(call, matrix->n), least, most;
    dci__extent(b, matrix->n, &least, &most);
    for (size_t i = 0; scaled && i < matrix->n; i++)
        scaled[i] = -2 * dci__min(dci__half_span(b[i], most), 2 * matrix->scale);
    return scaled;
}

/* What rescaling hides of the gap, if the solver stopped with weight on a node that trails. */
static double dci__hidden_gap(const double *b, const double *scaled, const double *w, size_t n)
{
    double least, most, half = 0;
    dci__extent(b, n, &least, &most);
    for (size_t i = 0; i < n; i++) half += w[i] * (dci__half_span(b[i], most) + scaled[i] / 2);
    return dci__shift(half, half);
}

DCI_API dci_status dci_qp_solve(const double *h, const double *b, size_t n,
                                const dci_options *options, double *weights, dci_report *report)
{
    dci__call call;
    dci__matrix matrix;
    if (!dci__begin_with(&call, options) || !dci__given(&call, weights, "weights") ||
        !dci__check_matrix(&call, h, b, n, &matrix))
        return dci__end(&call, report);
    const size_t capacity = dci__factor_capacity(&call.options, n);
    call.enough = dci__bytes(dci__words(1, (double)n) + dci__simplex_words((double)n, capacity));
    const double *scaled = dci__rescale_b(&call, b, &matrix);
    if (scaled && dci__check_convex(&call, &matrix, capacity) &&
        dci__simplex_solve(&call, &matrix, scaled, capacity, weights)) {
        call.report.ess = 1 / dci__dot(weights, weights, n);
        call.report.gap = dci__shift(call.report.gap, dci__hidden_gap(b, scaled, weights, n));
    }
    return dci__end(&call, report);
}

/* ---- [quota] --------------------------------------------------------------------------------- */

static int dci__check_plan(dci__call *call, const dci_plan *plan)
{
    if (!dci__given(call, plan, "plan") || !dci__check_number(call, &plan->ess, 1e15, "plan.ess") ||
        !dci__check_number(call, &plan->light_mass, 0.5, "plan.light_mass"))
        return 0;
    if (!(plan->ess > 0) && !plan->quota && !plan->cell_quotas)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "the plan needs ess, quota or cell_quotas");
    return plan->budget || DCI__FAIL(call, DCI_ERR_ARGUMENT, "the plan needs a budget of runs");
}

/* The greatest weight such that the cells no heavier than it weigh at most `light` together. */
static double dci__light_limit(const double *weights, size_t cells, double light)
{
    double low = 0, high = light;
    for (int step = 0; step < 40; step++) {
        const double middle = (low + high) / 2;
        double total = 0;
        for (size_t c = 0; c < cells; c++) total += weights[c] <= middle ? weights[c] : 0;
        *(total <= light ? &low : &high) = middle;
    }
    return low;
}

/* With ceil(N w) runs in each cell of weight w, the effective sample size is at least N. Returns
 * about how many more runs will meet every quota, if the cells go on filling as they have in `told`
 * runs. An empty cell gives no rate, so it asks for as many again, unless nothing was observed in
 * it: its weight is then only what its neighbours split off. Sets report.shortfall. */
static double dci__runs_for_quotas(dci__call *call, const dci_plan *plan, const double *weights,
                                   const double *counts, const double *observed, size_t cells,
                                   double told)
{
    const double total = dci__sum(weights, cells);
    const double light_mass = plan->light_mass > 0 ? plan->light_mass : 0.001;
    const double light = dci__light_limit(weights, cells, light_mass * total);
    double missing = 0, slowest = 0, shortfall = 0;
    for (size_t c = 0; c < cells; c++) {
        double quota = dci__max(ceil(plan->ess * (weights[c] / total)), (double)plan->quota);
        if (weights[c] <= light || (counts[c] == 0 && observed[c] == 0)) quota = 0;
        if (plan->cell_quotas) quota = dci__max(quota, (double)plan->cell_quotas[c]);
        if (counts[c] >= quota) continue;
        shortfall += weights[c] / total;
        missing += quota - counts[c];
        slowest = dci__max(slowest, counts[c] > 0 ? (quota / counts[c] - 1) * told : told);
    }
    const int empty = dci__sum(counts, cells) == 0;
    call->report.shortfall = empty ? 1 : dci__min(shortfall, 1);
    return ceil(dci__max(dci__max(missing, slowest), empty ? told + 1 : 0));
}

/* Cells without a quota can leave report.ess a little short, even when all quotas are met. */
static double dci__runs_for_ess(const dci__call *call, const dci_plan *plan, double told)
{
    const double ess = call->report.ess;
    return ess >= plan->ess ? 0 : ceil(told * (plan->ess / dci__max(ess, 0.5) - 1));
}

/* The runs wanted, cut to what the budget allows; warns if that is none. */
static size_t dci__within_budget(dci__call *call, const dci_plan *plan, double wanted, double told)
{
    if (wanted > 0 && told >= (double)plan->budget)
        dci__raise(call, DCI_WARN_BUDGET,
                   "the budget of %z runs is spent, with %f of the weight in cells that are short "
                   "of their quota: the model reaches them seldom or never",
                   plan->budget, call->report.shortfall);
    return dci__size(dci__clamp((double)plan->budget - told, 0, wanted));
}

/* ---- [stream] -------------------------------------------------------------------------------- */

#ifdef DCI_STREAM_1D
#define DCI__MOST_STREAM_DIM ((size_t)1)
#else
#define DCI__MOST_STREAM_DIM ((size_t)16)
#endif

/* A line is solved in closed form. If nothing else can occur, the linker drops the QP solver. */
static int dci__is_line(const dci_stream *stream)
{
    return DCI__MOST_STREAM_DIM == 1 || stream->dim == 1;
}

/* The parts of a stream's sums. */
typedef struct {
    size_t cells;
    double *run_mass, *run_squares, *observed, *split;
    double *outside, *told, *failed;
} dci__sums;

static int dci__check_stream(dci__call *call, const dci_stream *stream, dci__sums *sums)
{
    if (!dci__given(call, stream, "stream") || !dci__given(call, stream->sums, "stream.sums") ||
        !dci__given(call, stream->range.low, "stream.range.low"))
        return 0;
    if (!stream->dim || !stream->bins)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "the stream needs dim and bins");
    const size_t cells = sums->cells = dci__power(stream->bins, stream->dim);
    if (stream->dim > DCI__MOST_STREAM_DIM || cells > DCI__MOST_BINS)
        return DCI__FAIL(call, DCI_ERR_TOO_LARGE,
                         "a stream may have at most %z outputs and %z cells", DCI__MOST_STREAM_DIM,
                         DCI__MOST_BINS);
    sums->run_mass = stream->sums;
    sums->run_squares = stream->sums + cells;
    sums->observed = stream->sums + 2 * cells;
    sums->split = stream->sums + 3 * cells;
    sums->outside = stream->sums + 4 * cells;
    sums->told = sums->outside + 1;
    sums->failed = sums->outside + 2;
    return dci__check_box(call, stream->range, stream->dim, "stream.range");
}

static int dci__check_stream_rows(dci__call *call, const dci_stream *stream,
                                  const dci_samples *rows, const char *name, dci__sums *sums,
                                  dci__table *table)
{
    if (!dci__check_stream(call, stream, sums) ||
        !dci__check_shape(call, rows, stream->dim, name, table) ||
        !dci__check_weights(call, rows, name))
        return 0;
    for (size_t i = 0; rows->weights && i < rows->n; i++)
        if (rows->weights[i] > DCI__FAR ||
            (rows->weights[i] > 0 && rows->weights[i] < 1 / DCI__FAR))
            return DCI__FAIL(call, DCI_ERR_DATA,
                             "%s: the weight of row %z is not within 1e-100 to 1e100", name, i);
    return 1;
}

static dci__ruler dci__stream_ruler(const dci_stream *stream, size_t axis)
{
    const dci__ruler ruler = {NULL, stream->bins, stream->range.low[axis],
                              stream->range.high[axis]};
    return ruler;
}

static size_t dci__stream_cell(const dci_stream *stream, const double *x)
{
    size_t cell = 0;
    for (size_t k = 0; k < stream->dim; k++) {
        const dci__ruler ruler = dci__stream_ruler(stream, k);
        if (!dci__finite_at(x + k) || x[k] < ruler.low || x[k] > ruler.high) return DCI_NO_CELL;
        cell = cell * stream->bins + dci__bin(&ruler, x[k]);
    }
    return cell;
}

static void dci__stream_split(const dci_stream *stream, const double *y, double mass, double *split)
{
    double shares[DCI__MOST_STREAM_DIM];
    size_t steps[DCI__MOST_STREAM_DIM];
    const size_t dim = stream->bins > 1 ? stream->dim : 0;
    for (size_t k = dim, step = 1; k-- > 0; step *= stream->bins) {
        const dci__ruler ruler = dci__stream_ruler(stream, k);
        size_t left = dci__bin(&ruler, y[k]);
        if (left > 0 && (left + 1 == ruler.bins || y[k] < dci__bin_centre(&ruler, left))) left--;
        shares[k] = dci__clamp(
            dci__fraction(y[k], dci__bin_centre(&ruler, left), dci__bin_centre(&ruler, left + 1)),
            0, 1);
        steps[k] = step;
        split += left * step;
    }
    dci__spread(mass, dim, shares, steps, split);
}

DCI_API dci_status dci_stream_observe(dci_stream *stream, const dci_samples *observations,
                                      dci_report *report)
{
    dci__call call;
    dci__sums sums;
    dci__table table;
    dci__begin(&call, NULL);
    if (!dci__check_stream_rows(&call, stream, observations, "observations", &sums, &table) ||
        !dci__check_values(&call, &table, "observations"))
        return dci__end(&call, report);
    for (size_t i = 0; i < table.n; i++) {
        const double *y = table.x + i * table.row_step;
        const double mass = observations->weights ? observations->weights[i] : 1;
        const size_t cell = dci__stream_cell(stream, y);
        *(cell == DCI_NO_CELL ? sums.outside : sums.observed + cell) += mass;
        dci__stream_split(stream, y, mass, sums.split);
    }
    return dci__end(&call, report);
}

DCI_API dci_status dci_stream_tell(dci_stream *stream, const dci_samples *runs, dci_report *report)
{
    dci__call call;
    dci__sums sums;
    dci__table table;
    dci__begin(&call, NULL);
    if (!dci__check_stream_rows(&call, stream, runs, "runs", &sums, &table))
        return dci__end(&call, report);
    for (size_t i = 0; i < table.n; i++) {
        const double *x = table.x + i * table.row_step, mass = runs->weights ? runs->weights[i] : 1;
        const size_t cell = dci__stream_cell(stream, x);
        *sums.told += 1;
        *sums.failed += !dci__all_finite(x, table.dim);
        if (cell == DCI_NO_CELL) continue;
        sums.run_mass[cell] += mass;
        sums.run_squares[cell] += mass * mass;
    }
    return dci__end(&call, report);
}

DCI_API dci_status dci_stream_weights(const dci_stream *stream, const double *cell_weights,
                                      const dci_samples *runs, double *weights, dci_report *report)
{
    dci__call call;
    dci__sums sums;
    dci__table table;
    dci__begin(&call, NULL);
    if (!dci__check_stream_rows(&call, stream, runs, "runs", &sums, &table) ||
        !dci__given(&call, cell_weights, "cell_weights") || !dci__given(&call, weights, "weights"))
        return dci__end(&call, report);
    for (size_t i = 0; i < table.n; i++) {
        const size_t cell = dci__stream_cell(stream, table.x + i * table.row_step);
        const double mass = runs->weights ? runs->weights[i] : 1;
        const int occupied = cell != DCI_NO_CELL && sums.run_mass[cell] > 0;
        weights[i] = occupied ? cell_weights[cell] * (mass / sums.run_mass[cell]) : 0;
    }
    return dci__end(&call, report);
}

DCI_API size_t dci_stream_size(const dci_stream *stream, const dci_options *options)
{
    if (!stream) return SIZE_MAX;
    dci__call call;
    dci__begin(&call, options);
    const double cells = (double)dci__power(stream->bins, stream->dim), dim = (double)stream->dim;
    const double solve =
        dci__is_line(stream)
            ? 0
            : dci__words(dim, cells) + dci__optimal_rows_words(&call.options, cells, dim, cells);
    return dci__bytes(dci__words(1, cells) + solve);
}

/* For the calls that solve. The sums may have come from a file or another machine. */
static int dci__check_sums(dci__call *call, const dci_stream *stream, dci__sums *sums)
{
    if (!dci__check_binned(call) || !dci__check_stream(call, stream, sums)) return 0;
    if (call->options.box.low)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "a stream cannot use options.box");
    for (size_t j = 0; j < DCI_STREAM_LENGTH(sums->cells); j++)
        if (!dci__finite_at(stream->sums + j) || stream->sums[j] < 0 || stream->sums[j] > 1e250)
            return DCI__FAIL(call, DCI_ERR_DATA, "stream.sums[%z] is no sum of weights", j);
    if (!(dci__sum(sums->split, sums->cells) > 0))
        return DCI__FAIL(call, DCI_ERR_DATA, "the stream has no observations");
    call->enough = dci_stream_size(stream, &call->options);
    return 1;
}

/* On a line, the split of an empty cell is split again between the occupied cells round it. */
static void dci__close_gaps(const dci__sums *sums, double *w)
{
    for (size_t c = 0, left = DCI__NONE, right = 0; c < sums->cells; c++) {
        while (right < sums->cells && (right < c || !(sums->run_mass[right] > 0))) right++;
        if (right == c) left = c;
        const size_t from = left == DCI__NONE ? right : left,
                     to = right < sums->cells ? right : left;
        const double share = dci__fraction((double)c, (double)from, (double)to);
        w[from] += sums->split[c] * (1 - share);
        w[to] += sums->split[c] * share;
    }
}

/* K is multilinear between the centres, so the split sums, taken as observations at the centres,
 * give the same b as the observations did. Bin numbers serve as coordinates. */
static int dci__solve_occupied(dci__call *call, const dci_stream *stream, const dci__sums *sums,
                               double *w)
{
    const size_t dim = stream->dim;
    double *numbers = dci__zeros(call, sums->cells * dim);
    if (!numbers) return 0;
    for (size_t c = 0; c < sums->cells; c++)
        for (size_t k = dim, rest = c; k-- > 0; rest /= stream->bins)
            numbers[c * dim + k] = (double)(rest % stream->bins);
    const dci__table occupied = dci__table_of_rows(numbers, sums->cells, dim, sums->run_mass);
    dci__target target;
    memset(&target, 0, sizeof target);
    target.dim = dim;
    target.table = dci__table_of_rows(numbers, sums->cells, dim, sums->split);
    return dci__optimal_rows(call, &occupied, &target, w);
}

/* Returns the cells' weights in scratch, or NULL, and fills in the report. */
static double *dci__stream_solve(dci__call *call, const dci_stream *stream, const dci__sums *sums)
{
    double *w = dci__zeros(call, sums->cells), missed = *sums->outside, squares = 0;
    size_t occupied = 0;
    for (size_t c = 0; c < sums->cells; c++) occupied += sums->run_mass[c] > 0;
    if (!occupied) dci__raise(call, DCI_ERR_DATA, "no run lies within the stream's range");
    if (!w || !occupied) return NULL;
    if (dci__is_line(stream) || occupied == sums->cells)
        dci__close_gaps(sums, w);
    else if (!dci__solve_occupied(call, stream, sums, w))
        return NULL;
    dci__normalise(w, sums->cells);
    for (size_t c = 0; c < sums->cells; c++) {
        const double mass = sums->run_mass[c];
        missed += mass > 0 ? 0 : sums->observed[c];
        squares += mass > 0 ? w[c] * w[c] * (sums->run_squares[c] / mass / mass) : 0;
    }
    call->report.cells = occupied;
    call->report.ess = 1 / squares;
    call->report.uncovered = dci__min(missed / dci__sum(sums->split, sums->cells), 1);
    return w;
}

DCI_API dci_status dci_stream_solve(const dci_stream *stream, const dci_options *options,
                                    double *cell_weights, dci_report *report)
{
    dci__call call;
    dci__sums sums;
    if (dci__begin_with(&call, options) && dci__given(&call, cell_weights, "cell_weights") &&
        dci__check_sums(&call, stream, &sums)) {
        const double *w = dci__stream_solve(&call, stream, &sums);
        if (w) memcpy(cell_weights, w, sums.cells * sizeof *w);
        dci__warn_if_uncovered(&call);
    }
    return dci__end(&call, report);
}

static int dci__stream_ask(dci__call *call, const dci_stream *stream, const dci_plan *plan,
                           size_t *more)
{
    dci__sums sums;
    if (!dci__given(call, more, "more") || !dci__check_plan(call, plan) ||
        !dci__check_sums(call, stream, &sums))
        return 0;
    double wanted = dci__runs_for_quotas(call, plan, sums.split, sums.run_mass, sums.observed,
                                         sums.cells, *sums.told);
    if (wanted == 0 && plan->ess > 0) {
        if (!dci__stream_solve(call, stream, &sums)) return 0;
        wanted = dci__runs_for_ess(call, plan, *sums.told);
    }
    *more = dci__within_budget(call, plan, wanted, *sums.told);
    return 1;
}

DCI_API dci_status dci_stream_ask(const dci_stream *stream, const dci_plan *plan,
                                  const dci_options *options, size_t *more, dci_report *report)
{
    dci__call call;
    if (dci__begin_with(&call, options)) dci__stream_ask(&call, stream, plan, more);
    return dci__end(&call, report);
}

/* ---- [study] --------------------------------------------------------------------------------- */

/* A study is two blocks: this struct with its cells, and the runs, which grow unless they are in a
 * buffer. */
typedef struct {
    dci_study view; /* first, so that the user's pointer is one to the whole */
    dci_plan plan;  /* with the defaults filled in */
    dci_options options;
    dci__target target;
    size_t enough;
    size_t n, capacity;
    double *weights, *outputs, *parameters; /* `weights` heads the block of runs */
    size_t *cell_of;
    dci__cells *cells;
    size_t basis;      /* runs that the cells were made from, or DCI__NONE if there are no cells */
    size_t classified; /* runs that are in the counts */
    double *planned, *observed, *counts, *cell_weights; /* for each cell */
} dci__study;

#define DCI__FEWEST_PILOT ((size_t)100)
#define DCI__CELL_PROBES 2048 /* enough to see a cell that has half the default light mass */

static int dci__users_cells(const dci_options *options)
{
    return options->cells == DCI_CELLS_GIVEN || options->range.low;
}

/* Fills in the defaults. The number of cells goes by the pilot, however many runs follow. */
static dci_plan dci__complete_plan(dci_plan plan, dci_options *options)
{
    if (!plan.batch) plan.batch = 100;
    if (!plan.pilot) plan.pilot = dci__more(dci__size(ceil(plan.ess)), DCI__FEWEST_PILOT);
    plan.pilot = dci__fewer(plan.pilot, plan.budget);
    options->bins = dci__bins(options, plan.pilot, plan.dim);
    if (options->cells == DCI_CELLS_AUTO || options->cells == DCI_CELLS_KMEANS)
        options->bins = dci__fewer(options->bins, plan.budget);
    if (options->range.low) plan.pilot = 0;
    return plan;
}

/* A study's grid lists every cell, because later runs may reach any of them. */
static size_t dci__study_cells(const dci_plan *plan, const dci_options *options)
{
    return options->cells == DCI_CELLS_GRID ? dci__power(options->bins, plan->dim) : options->bins;
}

static double dci__study_head_words(const dci_plan *plan, const dci_options *options)
{
    const double cells = (double)dci__study_cells(plan, options);
    return ceil((double)sizeof(dci__study) / 8) + 4 * cells +
           dci__cells_words(cells, (double)options->bins, (double)plan->dim);
}

static size_t dci__run_bytes(const dci_plan *plan, size_t runs)
{
    return dci__times(dci__times(dci__plus(dci__plus(plan->parameter_dim, plan->dim), 2), 8), runs);
}

DCI_API size_t dci_study_size(const dci_plan *plan, const dci_target *observed,
                              const dci_options *options)
{
    if (!plan || !observed) return SIZE_MAX;
    dci__call call;
    dci__begin(&call, options);
    dci_options *o = &call.options;
    const dci_plan full = dci__complete_plan(*plan, o);
    const double n = (double)full.budget, dim = (double)full.dim;
    const double cells = (double)dci__study_cells(&full, o),
                 rows = dci__target_rows(observed, full.dim);
    const double planning = dci__choice_words(o, full.budget, full.dim) +
                            dci__optimal_rows_words(o, cells, dim, rows) +
                            2 * dci__probe_words(observed, full.dim, DCI__CELL_PROBES);
    const double scratch = dci__distinct_words(n, dim) + dci__target_words(observed, full.dim) +
                           dci__max(planning, dci__coverage_words(observed, n, full.dim));
    return dci__plus(dci__bytes(2 * dci__study_head_words(&full, o) + scratch),
                     dci__run_bytes(&full, full.budget));
}

/* Brings the user's view up to date. Unless `solved`, any weights in it are withdrawn. */
static void dci__study_show(dci__study *study, int solved)
{
    const size_t n = study->n;
    const dci_samples parameters = {study->parameters, n, study->plan.parameter_dim, 0,
                                    study->weights};
    const dci_samples outputs = {study->outputs, n, study->plan.dim, 0, study->weights};
    if (study->view.weights && !solved) memset(study->weights, 0, n * sizeof *study->weights);
    study->view.parameters = parameters;
    study->view.outputs = outputs;
    study->view.weights = solved ? study->weights : NULL;
    study->view.partition = solved ? &study->cells->view : NULL;
    if (!solved) return;
    study->cells->view.weights = study->cell_weights;
    study->cells->view.n = n;
    study->cells->view.cell_of = study->cell_of;
}

/* Moves the runs to a new block with room for `capacity`. */
static int dci__study_move(dci__call *call, dci__study *study, size_t capacity)
{
    const size_t n = study->n, dim = study->plan.dim, parameter_dim = study->plan.parameter_dim;
    double *block = (double *)dci__obtain(call, dci__run_bytes(&study->plan, capacity));
    if (!block) return 0;
    double *outputs = block + capacity, *parameters = outputs + capacity * dim;
    size_t *cell_of = (size_t *)(void *)(parameters + capacity * parameter_dim);
    if (n > 0) {
        memset(block, 0, n * sizeof *block);
        memcpy(outputs, study->outputs, n * dim * sizeof *block);
        memcpy(parameters, study->parameters, n * parameter_dim * sizeof *block);
        memcpy(cell_of, study->cell_of, study->classified * sizeof *cell_of);
    }
    dci__give_back(&call->options.memory, study->weights);
    study->capacity = capacity;
    study->weights = block;
    study->outputs = outputs;
    study->parameters = parameters;
    study->cell_of = cell_of;
    dci__study_show(study, 0);
    return 1;
}

static int dci__study_make_room(dci__call *call, dci__study *study, size_t count)
{
    const size_t needed = dci__plus(study->n, count);
    if (needed <= study->capacity) return 1;
    if (call->options.memory.buffer)
        return DCI__FAIL(call, DCI_ERR_MEMORY, "a study in a buffer holds only its budget, %z runs",
                         study->plan.budget);
    const size_t doubled = dci__times(study->capacity, 2), budget = study->plan.budget;
    return dci__study_move(
        call, study, dci__more(needed, needed > budget ? doubled : dci__fewer(doubled, budget)));
}

static int dci__check_study(dci__call *call, const dci_plan *plan, const dci_target *observed,
                            dci__target *target)
{
    const dci_options *o = &call->options;
    if (!dci__check_binned(call) || !dci__check_plan(call, plan)) return 0;
    if (!plan->dim) return DCI__FAIL(call, DCI_ERR_ARGUMENT, "plan.dim is 0");
    if (plan->cell_quotas && !(dci__users_cells(o) && o->bins))
        return DCI__FAIL(call, DCI_ERR_ARGUMENT,
                         "plan.cell_quotas needs given centres, or a grid with bins and a range");
    return dci__check_target(call, observed, plan->dim, 0, target) &&
           dci__check_cell_options(call, plan->dim);
}

static int dci__study_create(dci__call *call, const dci_plan *plan, const dci_target *observed,
                             dci_study **result)
{
    dci_options *o = &call->options;
    dci__study draft;
    memset(&draft, 0, sizeof draft);
    if (!dci__given(call, result, "study") ||
        !dci__check_study(call, plan, observed, &draft.target))
        return 0;
    draft.plan = dci__complete_plan(*plan, o);
    const size_t cells = dci__study_cells(&draft.plan, o);
    if (cells > DCI__MOST_BINS)
        return DCI__FAIL(call, DCI_ERR_TOO_LARGE, "a study may have %z cells: use k-means cells",
                         DCI__MOST_BINS);
    call->enough = draft.enough = dci_study_size(plan, observed, o);
    /* A buffer is checked now, so that it cannot run out after runs have been paid for. */
    if (o->memory.buffer && !dci__buffer_holds(call, draft.enough - DCI__ALIGN)) return 0;
    void *block = dci__obtain(call, dci__size(8 * dci__study_head_words(&draft.plan, o)));
    if (!block) return 0;
    draft.planned = (double *)block + (sizeof draft + 7) / 8;
    draft.basis = DCI__NONE;
    draft.observed = draft.planned + cells;
    draft.counts = draft.observed + cells;
    draft.cell_weights = draft.counts + cells;
    draft.cells = (dci__cells *)(void *)(draft.cell_weights + cells);
    if (!dci__study_move(call, &draft, o->memory.buffer ? plan->budget : 1)) {
        dci__give_back(&o->memory, block);
        return 0;
    }
    draft.options = *o;
    memcpy(block, &draft, sizeof draft);
    *result = (dci_study *)block;
    return 1;
}

DCI_API dci_status dci_study_create(const dci_plan *plan, const dci_target *observed,
                                    const dci_options *options, dci_study **study,
                                    dci_report *report)
{
    dci__call call;
    if (dci__begin_with(&call, options)) dci__study_create(&call, plan, observed, study);
    return dci__end(&call, report);
}

DCI_API void dci_study_free(dci_study *study)
{
    if (!study) return;
    dci__study *whole = (dci__study *)(void *)study;
    const dci_memory memory = whole->options.memory;
    dci__give_back(&memory, whole->weights);
    dci__give_back(&memory, whole);
}

/* The solves within a study report no progress, so a stop cannot cost it its weights. */
static dci__study *dci__begin_study(dci__call *call, dci_study *view)
{
    dci__study *study = (dci__study *)(void *)view;
    dci__begin(call, study ? &study->options : NULL);
    if (!dci__given(call, study, "study")) return NULL;
    call->options.progress = NULL;
    call->enough = study->enough;
    return study;
}

static double dci__study_told(const dci__study *study)
{
    return (double)study->n + (double)study->view.failed;
}

/* Adds the rows whose outputs are finite, which may already lie after the study's last run. */
static void dci__study_append(dci__study *study, const double *parameters, const double *outputs,
                              size_t count, int others_failed)
{
    const size_t dim = study->plan.dim, parameter_dim = study->plan.parameter_dim;
    for (size_t i = 0; i < count; i++) {
        if (!dci__all_finite(outputs + i * dim, dim)) {
            study->view.failed += others_failed != 0;
            continue;
        }
        memmove(study->outputs + study->n * dim, outputs + i * dim, dim * sizeof *outputs);
        if (parameter_dim)
            memmove(study->parameters + study->n * parameter_dim, parameters + i * parameter_dim,
                    parameter_dim * sizeof *parameters);
        study->weights[study->n++] = 0;
        dci__study_show(study, 0);
    }
}

DCI_API dci_status dci_study_tell(dci_study *study, size_t count, const double *parameters,
                                  const double *outputs, dci_report *report)
{
    dci__call call;
    dci__study *whole = dci__begin_study(&call, study);
    if (whole && count && dci__given(&call, outputs, "outputs") &&
        (!whole->plan.parameter_dim || dci__given(&call, parameters, "parameters")) &&
        dci__study_make_room(&call, whole, count))
        dci__study_append(whole, parameters, outputs, count, 1);
    return dci__end(&call, report);
}

/* ---- [loop] ---------------------------------------------------------------------------------- */

static dci__table dci__study_rows(const dci__study *study, size_t first, size_t end)
{
    const size_t dim = study->plan.dim;
    return dci__table_of_rows(study->outputs + first * dim, end - first, dim, NULL);
}

/* Counts the runs that are new since the last call, up to run `end`. */
static int dci__study_count(dci__call *call, dci__study *study, size_t end)
{
    const size_t first = study->classified;
    if (first >= end) return 1;
    const dci__table fresh = dci__study_rows(study, first, end);
    if (!dci__classify(call, study->cells, &fresh, study->cell_of + first)) return 0;
    for (size_t i = first; i < end; i++)
        if (study->cell_of[i] != DCI_NO_CELL) study->counts[study->cell_of[i]] += 1;
    study->classified = end;
    return 1;
}

/* How many of the first runs the cells are made from. It goes by the number of runs alone, so how
 * they were grouped changes nothing. */
static size_t dci__study_basis(const dci__study *study)
{
    size_t basis = dci__fewer(study->n, study->plan.pilot);
    while (!dci__users_cells(&study->options) && basis <= study->n / 2) basis *= 2;
    return basis;
}

/* Stores cells made from these rows in the study. */
static int dci__study_make_cells(dci__call *call, dci__study *study, const dci__table *rows,
                                 const dci__target *target)
{
    const size_t mark = call->used, bins = call->options.bins;
    dci__distinct runs;
    dci__cells cells;
    memset(&cells, 0, sizeof cells);
    cells.view.dim = rows->dim;
    if (!dci__find_distinct(call, rows, NULL, &runs)) return 0;
    if (call->options.cells == DCI_CELLS_GRID
            ? !dci__grid_edges(call, &runs.points, bins, &cells.view) ||
                  !dci__grid_centres(call, &cells, dci__power(bins, rows->dim))
            : !dci__choose_cells(call, &runs.points, rows->n, target, &cells, runs.point_of))
        return 0;
    dci__pack_cells(&cells, (char *)(void *)study->cells);
    memset(study->counts, 0, cells.view.cells * sizeof *study->counts);
    study->classified = 0;
    return dci__release(call, mark);
}

/* Estimates the observed mass in each cell. It matters only where a cell has weight but no run,
 * which our own cells never do. */
static int dci__study_observe(dci__call *call, dci__study *study, const dci__target *target)
{
    dci__points probes;
    memset(study->observed, 0, study->cells->view.cells * sizeof *study->observed);
    if (!dci__users_cells(&call->options)) return 1;
    if (!dci__probe(call, target, DCI__CELL_PROBES, &probes)) return 0;
    const dci__table table = dci__table_of_points(&probes, NULL);
    size_t *cell_of = DCI__NEW(call, size_t, probes.n);
    if (!cell_of || !dci__classify(call, study->cells, &table, cell_of)) return 0;
    for (size_t i = 0; i < probes.n; i++)
        if (cell_of[i] != DCI_NO_CELL) study->observed[cell_of[i]] += probes.mass[i];
    return 1;
}

/* Makes the cells, and the weights behind their quotas. The user's cells are all planned for, even
 * if no run has reached them; of our own, only the occupied. With no runs, the lower corner of the
 * grid's range stands in for them. */
static int dci__study_plan(dci__call *call, dci__study *study, size_t basis)
{
    const size_t mark = call->used;
    const dci_options *o = &call->options;
    const dci__table rows = basis ? dci__study_rows(study, 0, basis)
                                  : dci__table_of_rows(o->range.low, 1, study->plan.dim, NULL);
    dci__target target = study->target;
    study->basis = DCI__NONE;
    dci__study_show(study, 0);
    if (!dci__open_target(call, &target, &rows) ||
        !dci__study_make_cells(call, study, &rows, &target) ||
        !dci__study_count(call, study, basis) ||
        !dci__weigh_cells(call, &study->cells->view, dci__users_cells(o) ? NULL : study->counts,
                          &target, study->planned) ||
        !dci__study_observe(call, study, &target))
        return 0;
    study->basis = basis;
    return dci__release(call, mark);
}

/* Weights the runs on their occupied cells, or equally if none is in a cell. */
static int dci__study_weigh(dci__call *call, dci__study *study)
{
    const size_t mark = call->used, n = study->n;
    const int any = dci__sum(study->counts, study->cells->view.cells) > 0;
    const dci__table rows = dci__study_rows(study, 0, n);
    dci__target target = study->target;
    if (!dci__open_target(call, &target, &rows) ||
        !dci__weigh_cells(call, &study->cells->view, any ? study->counts : NULL, &target,
                          study->cell_weights))
        return 0;
    for (size_t i = 0; i < n; i++) {
        const size_t c = study->cell_of[i];
        study->weights[i] = !any               ? 1 / (double)n
                            : c == DCI_NO_CELL ? 0
                                               : study->cell_weights[c] / study->counts[c];
    }
    if (!any) call->report.cells = 0;
    call->report.ess = 1 / dci__dot(study->weights, study->weights, n);
    dci__study_show(study, 1);
    return dci__release(call, mark);
}

/* Runs outside a grid can get no weight, so they cover nothing. */
static int dci__study_coverage(dci__call *call, const dci__study *study)
{
    const size_t mark = call->used, dim = study->plan.dim;
    const dci__table rows = dci__study_rows(study, 0, study->n);
    const int grid = call->options.cells == DCI_CELLS_GRID;
    double *bounds = dci__zeros(call, 2 * dim);
    dci__target target = study->target;
    dci__distinct runs;
    if (!bounds) return 0;
    for (size_t k = 0; grid && k < dim; k++) {
        bounds[k] = dci__ruler_of(&study->cells->view, k).low;
        bounds[dim + k] = dci__ruler_of(&study->cells->view, k).high;
    }
    const dci_box within = {bounds, bounds + dim};
    call->report.uncovered = 1;
    return dci__open_target(call, &target, &rows) &&
           dci__find_distinct(call, &rows, grid ? &within : NULL, &runs) &&
           (!runs.points.n || dci__measure_coverage(call, &runs.points, runs.rows, &target)) &&
           dci__release(call, mark);
}

/* Brings the cells and counts up to date, and estimates the runs still wanted. If the quotas are
 * met, only the weights can tell. */
static int dci__study_assess(dci__call *call, dci__study *study, double *wanted)
{
    const dci_plan *plan = &study->plan;
    const size_t basis = dci__study_basis(study);
    const double told = dci__study_told(study);
    if ((basis != study->basis && !dci__study_plan(call, study, basis)) ||
        !dci__study_count(call, study, study->n))
        return 0;
    *wanted = dci__runs_for_quotas(call, plan, study->planned, study->counts, study->observed,
                                   study->cells->view.cells, told);
    if (*wanted == 0 && plan->ess > 0) {
        if (!dci__study_weigh(call, study)) return 0;
        *wanted = dci__runs_for_ess(call, plan, told);
    }
    if (told < (double)plan->budget)
        *wanted = dci__max(*wanted, (double)plan->pilot - (double)study->n);
    return 1;
}

/* During the pilot no cells are needed to know that more runs are. */
static int dci__study_ask(dci__call *call, dci__study *study, size_t *more)
{
    const double told = dci__study_told(study);
    double wanted = (double)study->plan.pilot - (double)study->n;
    const int in_pilot = wanted > 0 && (told < (double)study->plan.budget || !study->n);
    call->report.shortfall = 1;
    if (!in_pilot && !dci__study_assess(call, study, &wanted)) return 0;
    *more = dci__within_budget(call, &study->plan, wanted, told);
    return 1;
}

DCI_API dci_status dci_study_ask(dci_study *study, size_t *more, dci_report *report)
{
    dci__call call;
    dci__study *whole = dci__begin_study(&call, study);
    if (whole && dci__given(&call, more, "more")) dci__study_ask(&call, whole, more);
    return dci__end(&call, report);
}

static int dci__study_solve(dci__call *call, dci__study *study, int stopped)
{
    const char *verb = stopped ? "was stopped with" : "has";
    double wanted;
    if (!study->n)
        return DCI__FAIL(call, stopped ? DCI_ERR_STOPPED : DCI_ERR_DATA,
                         "the study %s no finished run; %z have failed", verb, study->view.failed);
    /* Assessing may already have weighed the runs, which sets report.ess. */
    if (!dci__study_assess(call, study, &wanted) ||
        (call->report.ess == 0 && !dci__study_weigh(call, study)) ||
        !dci__study_coverage(call, study))
        return 0;
    const size_t more = dci__within_budget(call, &study->plan, wanted, dci__study_told(study));
    if (stopped || more)
        dci__raise(call, stopped ? DCI_WARN_STOPPED : DCI_WARN_SHORTFALL,
                   "the study %s about %z runs to go, with %f of the weight in cells that are "
                   "short of their quota",
                   verb, more, call->report.shortfall);
    dci__warn_if_uncovered(call);
    return 1;
}

DCI_API dci_status dci_study_solve(dci_study *study, dci_report *report)
{
    dci__call call;
    dci__study *whole = dci__begin_study(&call, study);
    if (whole) dci__study_solve(&call, whole, 0);
    return dci__end(&call, report);
}

/* Runs the model in the room after the last run. Returns what its callbacks did. */
static int dci__study_batch(dci__study *study, const dci_model *model, size_t count)
{
    const uint64_t nan = (uint64_t)0x7ff8 << 48;
    double *parameters = study->parameters + study->n * study->plan.parameter_dim;
    double *outputs = study->outputs + study->n * study->plan.dim;
    for (size_t j = 0; j < count * study->plan.dim; j++) memcpy(outputs + j, &nan, sizeof nan);
    int answer = model->sample(count, parameters, model->sample_user);
    if (answer == 0) answer = model->evaluate(count, parameters, outputs, model->evaluate_user);
    dci__study_append(study, parameters, outputs, count, answer == 0);
    return answer;
}

/* Runs batches until none is needed or allowed, or a callback sets *stopped. */
static int dci__study_loop(dci__call *call, dci__study *study, const dci_model *model, int *stopped)
{
    const dci_options *o = &study->options;
    const size_t hopeless = study->view.failed + DCI__FEWEST_PILOT;
    for (size_t more; !*stopped && (study->n || study->view.failed < hopeless);) {
        if (!dci__study_ask(call, study, &more)) return 0;
        const size_t told = study->n + study->view.failed;
        const size_t count = dci__fewer(more, study->plan.batch);
        const dci_progress progress = {"running the model", told, told + more};
        *stopped = o->progress && o->progress(&progress, o->user) && more;
        if (*stopped || !more) break;
        if (!dci__study_make_room(call, study, count)) return 0;
        *stopped = dci__study_batch(study, model, count);
    }
    return *stopped >= 0 ||
           DCI__FAIL(call, DCI_ERR_CALLBACK, "the model reported an error after %z finished runs",
                     study->n);
}

DCI_API dci_status dci_study_run(dci_study *study, const dci_model *model, dci_report *report)
{
    dci__call call;
    dci__study *whole = dci__begin_study(&call, study);
    int stopped = 0;
    if (!whole || !dci__given(&call, model, "model")) return dci__end(&call, report);
    if (!model->sample || !model->evaluate) {
        dci__raise(&call, DCI_ERR_ARGUMENT, "the model needs both sample and evaluate");
    } else if (dci__study_loop(&call, whole, model, &stopped)) {
        dci__end(&call, NULL); /* the solve gives its own account */
        dci__begin_study(&call, study);
        dci__study_solve(&call, whole, stopped);
    }
    return dci__end(&call, report);
}

/* ---- [analysis] ------------------------------------------------------------------------------ */

/* Taken about the heaviest row, so that a large common offset costs no accuracy. */
static double dci__column_mean(const dci__table *table, size_t axis)
{
    size_t heaviest = 0;
    while (table->weights && table->weights[heaviest] < table->heaviest) heaviest++;
    const double origin = dci__value(table, heaviest, axis);
    double half = 0;
    for (size_t i = 0; i < table->n; i++)
        half += dci__mass(table, i) * dci__half_span(origin, dci__value(table, i, axis));
    return dci__shift(dci__shift(origin, half), half);
}

static double dci__covariance(const dci__table *table, size_t j, size_t k)
{
    const double mean_j = dci__column_mean(table, j), mean_k = dci__column_mean(table, k);
    double quarter = 0;
    for (size_t i = 0; i < table->n; i++) {
        const double term = dci__mass(table, i) * dci__half_span(mean_j, dci__value(table, i, j)) *
                            dci__half_span(mean_k, dci__value(table, i, k));
        quarter += dci__clamp(term, -DBL_MAX, DBL_MAX);
    }
    return 4 * quarter;
}

DCI_API dci_status dci_moments(const dci_samples *samples, double *mean, double *covariance,
                               dci_report *report)
{
    dci__call call;
    dci__table table;
    dci__begin(&call, NULL);
    if (!dci__check_samples(&call, samples, 0, "samples", &table)) return dci__end(&call, report);
    for (size_t j = 0; j < table.dim; j++) {
        if (mean) mean[j] = dci__column_mean(&table, j);
        for (size_t k = 0; covariance && k <= j; k++)
            covariance[j * table.dim + k] = covariance[k * table.dim + j] =
                dci__covariance(&table, j, k);
    }
    return dci__end(&call, report);
}

/* A weighted EDF: distinct points in lexicographic order, and their running mass, which ends at 1.
 */
typedef struct {
    dci__points points;
    double *running;
} dci__edf;

static double dci__edf_words(double n, double dim)
{
    return dci__distinct_words(n, dim) + dci__words(1, n);
}

static int dci__edf_new(dci__call *call, const dci__table *table, dci__edf *edf)
{
    dci__distinct distinct;
    edf->running = dci__zeros(call, table->rows);
    if (!edf->running || !dci__find_distinct(call, table, NULL, &distinct)) return 0;
    edf->points = distinct.points;
    double total = 0;
    for (size_t i = 0; i < edf->points.n; i++) edf->running[i] = total += edf->points.mass[i];
    for (size_t i = 0; i < edf->points.n; i++) edf->running[i] /= total;
    return 1;
}

static double dci__edf_at(const dci__edf *edf, const dci__table *at, size_t row)
{
    const dci__points *points = &edf->points;
    const size_t left = dci__rank(points->x, points->n, dci__value(at, row, 0));
    if (points->dim == 1) return left ? edf->running[left - 1] : 0;
    double total = 0;
    for (size_t first = 0; first < left; first += DCI__BLOCK) {
        double mass[DCI__BLOCK];
        memcpy(mass, points->mass + first, sizeof mass);
        for (size_t k = 1; k < points->dim; k++) {
            const double *x = dci__axis(points, k) + first, bound = dci__value(at, row, k);
            for (size_t i = 0; i < DCI__BLOCK; i++) mass[i] = x[i] <= bound ? mass[i] : 0;
        }
        total += dci__sum(mass, dci__fewer(DCI__BLOCK, left - first));
    }
    return dci__min(total, 1);
}

DCI_API dci_status dci_edf(const dci_samples *samples, const dci_samples *points,
                           const dci_options *options, double *values, dci_report *report)
{
    dci__call call;
    dci__table table, at;
    dci__edf edf;
    if (!dci__begin_with(&call, options) ||
        !dci__check_samples(&call, samples, 0, "samples", &table) ||
        !dci__check_points(&call, points, table.dim, "points", &at) ||
        !dci__given(&call, values, "values"))
        return dci__end(&call, report);
    call.enough = dci__bytes(dci__edf_words((double)table.n, (double)table.dim));
    if (dci__edf_new(&call, &table, &edf))
        for (size_t i = 0; i < at.n; i++) values[i] = dci__edf_at(&edf, &at, i);
    return dci__end(&call, report);
}

static int dci__check_axis(dci__call *call, size_t axis, size_t dim)
{
    if (axis < dim) return 1;
    return DCI__FAIL(call, DCI_ERR_ARGUMENT, "there is no axis %z, as dim is %z", axis, dim);
}

static int dci__quantiles(dci__call *call, const dci_samples *samples, size_t axis,
                          const double *levels, size_t count, double *values)
{
    dci__table table;
    dci__edf edf;
    if (!dci__check_samples(call, samples, 0, "samples", &table) ||
        !dci__check_axis(call, axis, table.dim) || !dci__given(call, levels, "levels") ||
        !dci__given(call, values, "values"))
        return 0;
    for (size_t j = 0; j < count; j++)
        if (!dci__check_number(call, levels + j, 1, "a level")) return 0;
    table = dci__table_column(table, axis);
    call->enough = dci__bytes(dci__edf_words((double)table.n, 1));
    if (!dci__edf_new(call, &table, &edf)) return 0;
    /* The running sum may fall short of a level that it reaches exactly by this much. */
    const double rounding = ((double)table.n + 4) * DBL_EPSILON;
    const size_t last = edf.points.n - 1;
    for (size_t j = 0; j < count; j++) {
        const size_t below = dci__rank(edf.running, last, levels[j] * (1 - rounding));
        values[j] = edf.points.x[levels[j] < 1 ? below : last];
    }
    return 1;
}

DCI_API dci_status dci_quantiles(const dci_samples *samples, size_t axis, const double *levels,
                                 size_t count, const dci_options *options, double *values,
                                 dci_report *report)
{
    dci__call call;
    if (dci__begin_with(&call, options))
        dci__quantiles(&call, samples, axis, levels, count, values);
    return dci__end(&call, report);
}

static int dci__check_event(dci__call *call, const dci_event *event, size_t dim)
{
    if (!dci__given(call, event, "event")) return 0;
    const dci_box box = event->box;
    for (size_t k = 0; k < dim; k++)
        if ((box.low && dci__is_nan(box.low + k)) || (box.high && dci__is_nan(box.high + k)))
            return DCI__FAIL(call, DCI_ERR_ARGUMENT, "event.box: a bound of axis %z is NaN", k);
    return 1;
}

static int dci__in_event(const dci_event *event, const double *x, size_t dim)
{
    const dci_box box = event->box;
    for (size_t k = 0; k < dim; k++)
        if ((box.low && x[k] < box.low[k]) || (box.high && x[k] > box.high[k])) return 0;
    return !event->contains || event->contains(x, event->user);
}

DCI_API dci_status dci_probability(const dci_samples *samples, const dci_event *event,
                                   double *probability, dci_report *report)
{
    dci__call call;
    dci__table table;
    dci__begin(&call, NULL);
    if (dci__check_samples(&call, samples, 0, "samples", &table) &&
        dci__check_event(&call, event, table.dim) &&
        dci__given(&call, probability, "probability")) {
        double mass[2] = {0, 0}; /* outside and inside */
        for (size_t i = 0; i < table.n; i++)
            mass[dci__in_event(event, table.x + i * table.row_step, table.dim)] +=
                dci__mass(&table, i);
        *probability = mass[1] / (mass[0] + mass[1]);
    }
    return dci__end(&call, report);
}

typedef struct {
    double ks, l2;
} dci__distances;

/* The EDF is level between its points, and beyond them out to the CDF's bounds. */
static dci__distances dci__distances_to_cdf(dci__call *call, const dci__edf *edf,
                                            const dci__target *target, size_t axis)
{
    const double *x = edf->points.x;
    const size_t n = edf->points.n;
    double ks = 0, half = 0;
    for (size_t i = 0; i <= n; i++) {
        const double level = i > 0 ? edf->running[i - 1] : 0;
        const double a = i > 0 ? x[i - 1] : dci__min(target->low[axis], x[0]);
        const double b = i < n ? x[i] : dci__max(target->high[axis], x[n - 1]);
        if (i > 0) ks = dci__max(ks, fabs(dci__cdf(call, target, axis, a) - level));
        if (i < n)
            ks = dci__max(ks, fabs(dci__cdf(call, target, axis, dci__just_below(b)) - level));
        half += dci__half_span(a, b) * dci__mean_cdf(call, target, axis, a, b, &level);
    }
    const dci__distances distances = {ks, sqrt(half) * sqrt(2.0)};
    return distances;
}

static dci__distances dci__distances_on_line(const dci__edf *first, const dci__edf *second)
{
    const dci__points *p = &first->points, *q = &second->points;
    double ks = 0, half = 0, difference = 0, before = dci__min(p->x[0], q->x[0]);
    for (size_t i = 0, j = 0; i < p->n || j < q->n;) {
        const double x = dci__min(i < p->n ? p->x[i] : DBL_MAX, j < q->n ? q->x[j] : DBL_MAX);
        half += dci__half_span(before, x) * difference * difference;
        i += i < p->n && p->x[i] == x;
        j += j < q->n && q->x[j] == x;
        difference = (i ? first->running[i - 1] : 0) - (j ? second->running[j - 1] : 0);
        ks = dci__max(ks, fabs(difference));
        before = x;
    }
    const dci__distances distances = {ks, sqrt(half) * sqrt(2.0)};
    return distances;
}

/* With the second set's mass negated, the squared L2 distance is the corner kernel's quadratic form
 * on both sets together. KS takes quadratic time, so it is found only if wanted. */
static int dci__joint_distances(dci__call *call, const dci__edf *first, const dci__edf *second,
                                int with_ks, dci__distances *distances)
{
    const dci__points *p = &first->points, *q = &second->points;
    double *sums = dci__zeros(call, p->n + q->n), root_volume = 1;
    dci__points both;
    if (!sums || !dci__points_new(call, p->n + q->n, p->dim, &both)) return 0;
    const dci__table table = dci__table_of_points(&both, NULL);
    for (size_t i = 0; i < both.n; i++) {
        dci__copy_point(&both, i, i < p->n ? p : q, i < p->n ? i : i - p->n);
        both.mass[i] = i < p->n ? p->mass[i] : -q->mass[i - p->n];
        if (with_ks)
            distances->ks = dci__max(distances->ks, fabs(dci__edf_at(first, &table, i) -
                                                         dci__edf_at(second, &table, i)));
    }
    for (size_t k = 0; k < both.dim; k++) {
        double *x = dci__axis(&both, k), low, high;
        dci__extent(x, both.n, &low, &high);
        dci__fractions(x, 1, both.n, low, high, x);
        root_volume = dci__min(root_volume * sqrt(dci__half_span(low, high)) * sqrt(2.0), DBL_MAX);
    }
    if (!dci__add_kernel_sums(call, &both, &both, 1, sums)) return 0;
    distances->l2 = sqrt(dci__max(dci__dot(both.mass, sums, both.n), 0)) * root_volume;
    return 1;
}

static int dci__distance(dci__call *call, const dci_samples *samples, const dci_target *given,
                         size_t axis, int with_ks, dci__distances *distances)
{
    dci__table table;
    dci__target target;
    dci__edf first, second;
    const int joint = axis == DCI_ALL_AXES;
    if (!dci__check_samples(call, samples, 0, "samples", &table) ||
        !dci__check_target(call, given, table.dim, 0, &target) ||
        (!joint && !dci__check_axis(call, axis, table.dim)))
        return 0;
    const double n = (double)table.n + (double)target.table.n, dim = (double)table.dim;
    call->enough = dci__bytes(2 * dci__edf_words(n, dim) + dci__words(5, dim) +
                              (joint ? dci__kernel_sums_words(n, n, dim) : 0));
    if (joint && table.dim > 1) {
        if (!target.table.x)
            return DCI__FAIL(call, DCI_ERR_ARGUMENT, "DCI_ALL_AXES needs a target of samples");
        return dci__edf_new(call, &table, &first) && dci__edf_new(call, &target.table, &second) &&
               dci__joint_distances(call, &first, &second, with_ks, distances);
    }
    if (joint) axis = 0;
    const dci__table column = dci__table_column(table, axis);
    if (!dci__edf_new(call, &column, &first)) return 0;
    if (target.table.x) {
        const dci__table other = dci__table_column(target.table, axis);
        if (!dci__edf_new(call, &other, &second)) return 0;
        *distances = dci__distances_on_line(&first, &second);
        return 1;
    }
    if (!dci__bound_cdf(call, &target, &table)) return 0;
    *distances = dci__distances_to_cdf(call, &first, &target, axis);
    return call->status >= 0;
}

DCI_API dci_status dci_distance(const dci_samples *samples, const dci_target *observed, size_t axis,
                                const dci_options *options, double *ks, double *l2,
                                dci_report *report)
{
    dci__call call;
    dci__distances distances = {0, 0};
    if (dci__begin_with(&call, options) &&
        dci__distance(&call, samples, observed, axis, ks != NULL, &distances)) {
        if (ks) *ks = distances.ks;
        if (l2) *l2 = distances.l2;
    }
    return dci__end(&call, report);
}

DCI_API dci_status dci_resample(const dci_samples *samples, size_t count,
                                const dci_options *options, size_t *rows, dci_report *report)
{
    dci__call call;
    dci__table table;
    if (!dci__begin_with(&call, options) ||
        !dci__check_samples(&call, samples, 0, "samples", &table) ||
        !dci__given(&call, rows, "rows"))
        return dci__end(&call, report);
    call.enough = dci__bytes(dci__words(1, (double)table.n));
    dci_rng rng = dci__private_rng(call.options.seed, DCI__FOR_RESAMPLING);
    double *running = dci__zeros(&call, table.n), total = 0;
    size_t last = 0;
    for (size_t i = 0; running && i < table.n; i++) {
        running[i] = total += dci__mass(&table, i);
        if (dci__mass(&table, i) > 0) last = i;
    }
    for (size_t j = 0; running && j < count; j++)
        rows[j] = dci__rank(running, last, total * dci_rng_uniform(&rng));
    return dci__end(&call, report);
}

DCI_API dci_status dci_rejection_sample(const dci_samples *samples, const dci_options *options,
                                        size_t *rows, size_t *count, dci_report *report)
{
    dci__call call;
    dci__table table;
    if (dci__begin_with(&call, options) &&
        dci__check_samples(&call, samples, 0, "samples", &table) &&
        dci__given(&call, rows, "rows") && dci__given(&call, count, "count")) {
        dci_rng rng = dci__private_rng(call.options.seed, DCI__FOR_RESAMPLING);
        *count = 0;
        for (size_t i = 0; i < table.n; i++)
            if (dci_rng_uniform(&rng) * table.unit < dci__mass(&table, i)) rows[(*count)++] = i;
    }
    return dci__end(&call, report);
}

#ifdef DCI__RESTORE_MATH
DCI__RESTORE_MATH
#endif
#endif /* DCI_IMPLEMENTATION */

/* MIT License
 *
 * Copyright (c) 2026 The dci.h contributors
 *
 * Permission is hereby granted, free of charge, to any person obtaining a copy
 * of this software and associated documentation files (the "Software"), to deal
 * in the Software without restriction, including without limitation the rights
 * to use, copy, modify, merge, publish, distribute, sublicense, and/or sell
 * copies of the Software, and to permit persons to whom the Software is
 * furnished to do so, subject to the following conditions:
 *
 * The above copyright notice and this permission notice shall be included in all
 * copies or substantial portions of the Software.
 *
 * THE SOFTWARE IS PROVIDED "AS IS", WITHOUT WARRANTY OF ANY KIND, EXPRESS OR
 * IMPLIED, INCLUDING BUT NOT LIMITED TO THE WARRANTIES OF MERCHANTABILITY,
 * FITNESS FOR A PARTICULAR PURPOSE AND NONINFRINGEMENT. IN NO EVENT SHALL THE
 * AUTHORS OR COPYRIGHT HOLDERS BE LIABLE FOR ANY CLAIM, DAMAGES OR OTHER
 * LIABILITY, WHETHER IN AN ACTION OF CONTRACT, TORT OR OTHERWISE, ARISING FROM,
 * OUT OF OR IN CONNECTION WITH THE SOFTWARE OR THE USE OR OTHER DEALINGS IN THE
 * SOFTWARE. */
