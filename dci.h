/* dci.h 1.2.0: data-consistent inversion in one C99 header. MIT licence, at the end.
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
 * TERMS
 *   The runs' parameters are drawn from your guess, the initial distribution. The target is the
 *   distribution of the measurements. A cell is a region of outputs whose runs share one weight.
 *   A CDF is a cumulative distribution function, and an EDF is that of a table. The QP is the
 *   quadratic programme that finds the weights whose EDF is nearest to the target's CDF.
 *
 * BUILDING
 *   Define DCI_IMPLEMENTATION in one source file before the include, and link with -lm. Only that
 *   file needs these macros:
 *     DCI_STATIC        every function is static, so several copies can share a program
 *     DCI_NO_SIMD       plain C99. Otherwise gcc and clang pick AVX2 or AVX-512 at run time, and
 *                       AArch64 gets NEON.
 *     DCI_NO_MALLOC     no reference to the heap: give options.memory a buffer or an allocator
 *     DCI_USE_BLAS      where there are no vector loops, hand large matrix products to CBLAS (link
 *                       with -lopenblas, for example). Ours are as fast otherwise.
 *   With -fopenmp the heavy loops use threads, and their number changes no bit of the result.
 *
 *   These leave parts out, to save flash. A call that needs such a part gives an error that names
 *   the macro, and the rest give the same weights.
 *     DCI_ONE_OUTPUT    solves, studies and streams have one output, and no options.box
 *     DCI_NO_DENSITY    no density method, dci_ratios or dci_kde
 *     DCI_NO_ENTROPY    no entropy method, options.parameters, plan.guess, dci_estimate,
 *                       dci_explained or dci_choose_outputs
 *     DCI_NO_CDF        a target cannot be a CDF
 *     DCI_DEFAULT_ONLY  solves and studies use only the binned method, with automatic cells
 *     DCI_STREAM_1D     streams have one output, and do not link the QP solver
 *
 * RULES FOR EVERY CALL
 *   - Arguments come in the order inputs, options, outputs, report. `options` and `report` may be
 *     NULL. In every struct zero means the default, so start from {0}, or {} in C++.
 *   - A negative status is an error, and the outputs are untouched. A positive status is a warning,
 *     and the outputs are valid. Either way report->message names the cause. Rows, columns, axes
 *     and cells count from 0.
 *   - Only one warning is returned: first the solver's or the study's, and then that of uncovered
 *     mass, of misfit or of a low effective size. report->warnings has them all. If a wild run
 *     is to blame, the message names that.
 *   - You own every array that you pass. An output may be the same array as an input of its size;
 *     otherwise inputs are never written to. The library owns a dci_partition or dci_study until
 *     you pass it to its _free call. One in a buffer needs no such call: it ends when you give that
 *     buffer to any call but dci_classify, and must not be used or freed after that.
 *   - All memory comes from options.memory. Calls with no such argument need none, or use their
 *     study's.
 *   - There is no I/O, mutable global, recursion or variable-length array. A call takes under 8 KB
 *     of stack (20 KB if unoptimised), or 4 KB on a Cortex-M4, besides libm and your callbacks.
 *   - Built by gcc, or by clang for x86-64, no call raises an invalid, divide-by-zero or overflow
 *     exception on ordinary data, so traps may be on. Values near DBL_MAX may overflow, harmlessly.
 *   - Calls may run at the same time if they share no output and no buffer. Callbacks run on the
 *     calling thread. The same inputs give the same bits with the same build and processor. With
 *     DCI_USE_BLAS the last bits can also change with the number of threads that the BLAS uses.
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
#define DCI_VERSION_MINOR 2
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
    DCI_WARN_NOT_CONVERGED = 2, /* the solver ended before it could certify the optimum */
    DCI_WARN_MEAN_RATIO = 3,    /* report.mean_ratio is more than 0.1 from 1 */
    DCI_WARN_SHORTFALL = 4,     /* a study needs more runs, and has budget left for them */
    DCI_WARN_BUDGET = 5,        /* a study needs more runs, and its budget is spent */
    DCI_WARN_STOPPED = 6,       /* a callback stopped a study */
    DCI_WARN_MISFIT = 7,        /* a weighted output is further from the observed than by chance */
    DCI_WARN_LOW_ESS = 8,       /* too few runs lie where the observations do to carry the weight */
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

/* A counter-based generator, not for cryptography. Set any seed and stream, and draw: different
 * pairs give independent sequences. One stream for each run makes a parallel code reproducible. */
typedef struct {
    uint64_t seed, stream;
    uint64_t counter; /* advanced by each draw */
} dci_rng;

/* The observed distribution. Give one of samples, cdf, joint_cdf and means. A CDF must accept any
 * finite x, and rise from 0 to 1; it may have kinks and jumps. The weights of samples are shares,
 * not counts: a table is worth its effective size, unless it is plainly a histogram of one
 * output. */
typedef struct dci_target {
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
    /* The rest needs the entropy method; the others refuse it. */
    /* The outputs that this experiment measured; NULL means all, in order. The columns of samples,
     * the axes of a CDF, noise and means then all go by the place in this list. */
    const size_t *columns;
    size_t column_count;
    const double *noise; /* the standard deviation of each one's measurement error; 0 is exact */
    const double *means; /* in place of samples: only the means are known; noise is their error */
    /* A further experiment, on other specimens; up to 1,000. Tables of the same outputs are pooled.
     * Many tables that each have outputs of their own and under 4 rows are refused. */
    const struct dci_target *next;
    /* The instrument: turns one run's outputs, as in `columns` and with any `noise` added, into one
     * simulated reading, in place. It may add noise that grows with the signal, clamp to a sensor's
     * limits, wrap an angle, and so on. Draw only from `rng`, and the result is the same on every
     * call. A solve calls it about 35 times for each run, and keeps those readings. Tables are
     * pooled only if they have the same measure, user and columns. With `means`, those are of the
     * simulated readings. */
    void (*measure)(double *outputs, dci_rng *rng, void *user);
} dci_target;

/* A closed box, with one bound for each axis in either array. */
typedef struct {
    const double *low, *high;
} dci_box;

/* A wild run is one far from the rest, such as a -9999 that marks a failure. Automatic cells and
 * the entropy method give those no weight, and let a rounded reading stand for its whole step. The
 * other methods take the data as they are, and warn; so does entropy if it has only means to go by.
 * A run is not wild if some reading is as far out. */
typedef enum {
    DCI_METHOD_BINNED = 0,  /* weights cells of runs: the paper's Algorithm 2 */
    DCI_METHOD_NAIVE = 1,   /* weights each run for the best fit of the outputs: Algorithm 1 */
    DCI_METHOD_SMOOTH = 2,  /* naive with a penalty on uneven weights; needs no cells */
    DCI_METHOD_DENSITY = 3, /* the ratio of two Gaussian kernel density estimates */
    DCI_METHOD_ENTROPY = 4  /* the least change of the initial weights that matches the data */
} dci_method;

typedef enum {
    /* Our choice, which later releases may improve. Runs well outside the range of the observations
     * are in no cell and get weight 0, unless too few others remain. */
    DCI_CELLS_AUTO = 0,
    DCI_CELLS_GRID = 1,   /* equal boxes; each holds its lower edges, the last its upper too */
    DCI_CELLS_KMEANS = 2, /* k-means on axes divided by the runs' standard deviation */
    DCI_CELLS_GIVEN = 3   /* the nearest of options.centres, on those same axes */
} dci_cells;

/* The coordinates in which the outputs are fitted. Principal axes straighten outputs that span
 * decades, and replace correlated ones by up to 12 components that each add something new. They
 * cannot be combined with options.box, range or centres, or with a target's density. With one
 * output, only entropy uses them. */
typedef enum {
    DCI_AXES_AUTO = 0, /* for automatic cells and entropy, as far as they help; otherwise GIVEN */
    DCI_AXES_GIVEN = 1,
    DCI_AXES_PRINCIPAL = 2
} dci_axes;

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

/* Where memory comes from: a buffer, or both callbacks, or by default malloc and free. A buffer
 * of the size that is asked for gives the same result as the heap. A size that an earlier release
 * asked for stays enough, and less may do, but then optional work gives way: the call is slower,
 * its checks use smaller samples, and at the last it leaves the outputs on their own axes. */
typedef struct {
    void *buffer; /* of any alignment and contents; dci_solve_size and its like say how large */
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
    uint64_t seed;         /* of every random choice that a call makes */
    const double *centres; /* DCI_CELLS_GIVEN: `bins` rows of dim values */
    dci_box range; /* DCI_CELLS_GRID: its extent, by default the runs'. Runs outside get 0. */
    dci_box box;   /* integrate the criterion over this box, as the paper's Routine 1 does. It must
                      hold the runs. It rules out the closed forms, so it is slower. */
    double smoothing;        /* smooth method: strength of the penalty; 0 means 1 */
    dci_bandwidth bandwidth; /* density method */
    double bandwidth_factor; /* density method: if not 0, replaces the rule */
    size_t max_iterations;   /* of the QP solver, where 0 means 10,000; for entropy, 300 */
    size_t matrix_limit; /* bytes for the QP solver's factor, dense or sparse, the one thing that
                            may grow faster than the data; 0 means 1 GiB. Past it the solver is
                            matrix-free. */
    dci_memory memory;
    int (*progress)(const dci_progress *progress, void *user); /* non-zero stops the call */
    void *user;
    dci_axes axes;
    /* The runs' parameters, row for row; their weights are not read. Give them if you can. From
     * them we learn what each reading says of each parameter, which no choice of axes can find on a
     * curved model. Entropy fits those estimates too, and gives no weight to a run far beyond them,
     * unless its outputs show it to be another preimage. Every method warns if it misses them, or
     * their spread. They need two or more outputs in one experiment. Columns that the outputs say
     * nothing of do no harm. A study uses its own. */
    dci_samples parameters;
} dci_options;

/* What lies behind an error or a DCI_WARN_MISFIT, for a program that words its own messages. Later
 * releases may add causes, so take any that you do not know as DCI_CAUSE_NONE. */
typedef enum {
    DCI_CAUSE_NONE = 0,      /* the status says all that is known */
    DCI_CAUSE_VALUE = 1,     /* a value or the weight of report.row is refused */
    DCI_CAUSE_HEAVY_ROW = 2, /* the weight of report.row dwarfs the rest */
    DCI_CAUSE_COLLINEAR = 3, /* outputs are constant or collinear, and so have no density */
    DCI_CAUSE_BOX = 4,       /* run report.row, or else some centre, lies outside options.box */
    DCI_CAUSE_RANGE = 5,     /* no run lies within options.range */
    DCI_CAUSE_WILD_RUN = 6,  /* run report.row is wild in report.worst_output */
    DCI_CAUSE_ROUNDED = 7,   /* the readings are rounded, and the method takes them as exact */
    DCI_CAUSE_LONG_TAIL = 8, /* the output has a long tail, which the method does not allow for */
    DCI_CAUSE_THIN = 9,      /* the misfit is across correlated outputs: use principal axes */
    DCI_CAUSE_LOTS = 10,     /* report.experiment disagrees with those that it is pooled with */
    DCI_CAUSE_PARAMETER = 11 /* the weights miss the shape or spread of report.parameter */
} dci_cause;

/* A call sets every field; those that do not apply are 0. */
typedef struct {
    double ess; /* effective sample size, 1 / sum of squared weights */
    /* The share of the observed mass that the runs do not reach, which no weights can reproduce:
     * what lies beyond the runs, or far from the nearest run given the spacing of the runs there.
     * It is estimated from 512 observations, so less than 0.01 may go unseen. */
    double uncovered;
    double gap;        /* the objective is within this of its optimum; for entropy, about this */
    double mean_ratio; /* density method: the ratios' mean, near 1 if the runs cover the data */
    size_t cells;      /* cells that hold a run; for naive and smooth, distinct runs */
    size_t iterations; /* of the solver; 0 for a closed form, as is the gap */
    double shortfall;  /* study or stream: weight of the cells that are short of their quota */
    size_t bytes;      /* the most scratch in use; if a buffer was too small, a size that will do */
    char message[200]; /* the cause of a warning or error, otherwise empty */
    /* The largest difference between the CDF of a weighted output and the observed one (the KS
     * distance), allowing for noise and rounding. It is taken at 512 or more values of each. */
    double misfit;
    size_t worst_output; /* that misfits most; with DCI_WARN_UNCOVERED, the least covered */
    unsigned warnings;   /* bit s is set for every warning status s that applies */
    dci_cause cause;
    size_t row;
    /* The target that an error or a misfit is about: 1 for `observed`, 2 for its next, and so on.
     * 0 means none, or the runs. A pool goes by one of its experiments. */
    size_t experiment;
    size_t parameter; /* with DCI_CAUSE_PARAMETER: a column of options.parameters */
} dci_report;

/* ---- [solve] --------------------------------------------------------------------------------- */

/* Weights the runs, whose outputs are `predicted`, so that they follow `observed`. `weights`
 * receives predicted->n values, each >= 0, that sum to 1. predicted->weights are initial weights,
 * for runs that were not drawn from the initial distribution; a run with 0 there keeps 0. */
DCI_API dci_status dci_solve(const dci_samples *predicted, const dci_target *observed,
                             const dci_options *options, double *weights, dci_report *report);

/* One output in single precision, with no scratch memory and no options. It weights n runs by m
 * readings, about as well as dci_solve does, in under 1 KB of stack and, where float is in
 * hardware, 3 KB of code. It works in `weights`, so unlike other calls it refuses one that overlaps
 * an input. Of the report's figures it gives ess, uncovered and cells. It warns of uncovered mass,
 * of an effective size below both 10 and n / 4, and of misfit only if the readings have more narrow
 * peaks than its cells can fit. */
DCI_API dci_status dci_solve_tiny(const float *outputs, size_t n, const float *readings, size_t m,
                                  float *weights, dci_report *report);

/* A buffer size that is enough for dci_solve, dci_solve_partition or dci_ratios on any data of this
 * shape. For one output it is mostly dci_ratios's need, and so far less in a build with no density
 * method. No array is read. SIZE_MAX means that no buffer could be, or that an argument is NULL. */
DCI_API size_t dci_solve_size(const dci_samples *predicted, const dci_target *observed,
                              const dci_options *options);

/* dci_solve as if the runs and the measurements had been drawn afresh: their weights are multiplied
 * by random factors, which depend on options.seed and `index`. The standard deviation of any result
 * over some 20 indices is its standard error. Each row counts as one reading, even in a histogram.
 * That leaves out a poor initial guess, the model's error and the method's bias. A buffer needs
 * more than dci_solve_size: the error says how much. */
DCI_API dci_status dci_replicate(const dci_samples *predicted, const dci_target *observed,
                                 const dci_options *options, size_t index, double *weights,
                                 dci_report *report);

/* report.misfit output by output, for any `weights` of the runs; NULL means their initial weights.
 * Pass the other inputs as to dci_solve. `misfits` receives predicted->dim values for each
 * experiment in turn, with 0 for an output that it did not measure. A pooled experiment has its
 * pool's values, unless it disagrees with them. For a mean, the value is the miss in standard
 * errors. `steps` receives in the same way the step to which the readings are rounded, or 0; it may
 * be NULL. No warning is given. A buffer needs more than dci_solve_size: the error says how
 * much. */
DCI_API dci_status dci_misfits(const dci_samples *predicted, const dci_target *observed,
                               const double *weights, const dci_options *options, double *misfits,
                               double *steps, dci_report *report);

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
     * is found, or 0 if the axis is ignored. Otherwise NULL. On principal axes there are neither
     * edges nor scales, a centre is the mean of its runs, and dci_classify finds the cells. */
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

/* A study draws runs until it has enough, by one of two rules. If the guess may be much wider than
 * the answer, give plan.guess and plan.ess.
 *
 * QUOTAS are the paper's rule, and the default. For a wanted effective sample size N, a cell of
 * weight w has the quota ceil(N w). That gives at least N, and often about twice as much. A grid
 * with a range is used from the start, and given centres once a pilot of runs has shown the scale
 * of each axis. Other cells are made from the pilot, and made afresh each time that the runs have
 * doubled. The pilot's runs count like the rest. The method must be binned.
 *
 * STOP_AT_ESS takes any method and target, and gives the weights of dci_solve. It ends when their
 * effective size is at least N, with no warning of uncovered mass or misfit: nearly always
 * below 1.25 N, if N is in the hundreds. If such a warning lasts, it gives up with it, by half the
 * budget at the latest. A larger budget makes it look longer for a target that the model seldom
 * reaches.
 *
 * With SCREEN as well, a surrogate fitted to the runs so far gives each candidate a chance c of
 * being run, from 0.02 to 1. A run then stands for 1 / c candidates, which is its initial weight,
 * so a poor surrogate costs runs and not correctness. options.smoothing is multiplied by the share
 * of candidates that were run. The naive method cannot be screened.
 *
 * With a GUESS, the study is steered: it draws the parameters itself, more and more from where the
 * answer is, and each run's initial weight undoes that. The answer is that of plain runs of the
 * guess, from two or three runs for each unit of effective size, however wide the guess, or seven
 * with 20 parameters. Runs made for other readings may be told too: they count towards the budget,
 * but not against the study. It also waits until its estimates of the parameters have settled. Up
 * to 32 parameters are steered, of those that move the outputs. What it draws next depends only on
 * the plan, the target, options.seed and the runs told, in their order. Any method but naive will
 * do, but the others have two or three times entropy's error. */
typedef struct {
    size_t parameter_dim, dim; /* parameters and outputs of one run; parameter_dim may be 0 */
    double ess;                /* wanted effective sample size. Give this, quota or cell_quotas. */
    size_t quota;              /* runs wanted in every cell that has weight */
    const size_t *cell_quotas; /* runs wanted in each given cell, or each cell of a ranged grid */
    size_t budget;             /* most runs, failed ones included; required */
    size_t batch;              /* most runs for one call of the model; 0 means 100 */
    size_t pilot; /* 0 means ess, as that many are needed anyway, but at least 100 for quotas, and
                     at most 150 with a screen; 150 with a guess */
    double light_mass; /* the lightest cells, up to this weight in all, have no quota; 0 is 0.001 */
    int stop_at_ess;   /* stop once the weights reach `ess`, whatever the quotas */
    int screen;        /* skip most candidates that would get no weight; implies stop_at_ess */
    /* Steers the study: the quantile function of the guess for parameter `axis`, at a level
     * strictly between 0 and 1. The parameters are independent, and may be discrete. It implies
     * stop_at_ess, and replaces the screen. The default method is then entropy, unless you set
     * cells or bins. */
    double (*guess)(double level, size_t axis, void *user);
    void *guess_user;
} dci_plan;

/* Each callback fills `count` rows. It returns 0 to go on, a positive number to stop the study with
 * DCI_WARN_STOPPED, or a negative one to stop it with DCI_ERR_CALLBACK. */
typedef struct {
    /* Draws parameters from the initial distribution. It is not used with plan.guess. */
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
    size_t failed;                  /* runs that were skipped */
    const dci_partition *partition; /* binned method only */
    /* With plan.screen or plan.guess, each run's initial weight: save it with the run. While
     * model.evaluate runs, those of its batch follow the finished runs'. Otherwise NULL. */
    const double *initial_weights;
} dci_study;

/* Starts a study. The three structs are copied, but all that they point to must outlive the study.
 * Start *study as NULL, and it is safe to free after an error. */
DCI_API dci_status dci_study_create(const dci_plan *plan, const dci_target *observed,
                                    const dci_options *options, dci_study **study,
                                    dci_report *report);

/* The whole loop: asks, runs the model and tells until no more runs are needed, then solves.
 * options.progress hears of each batch. After a stop, or any error, the study has every finished
 * run, and the call can be repeated. Room for a batch is found before the model is run. It gives up
 * if the first 100 runs all fail. */
DCI_API dci_status dci_study_run(dci_study *study, const dci_model *model, dci_report *report);

/* For a code that owns its main loop. *more is about how many more runs to tell before asking
 * again, within the budget; it does not know of runs under way. It is 0 when the study is finished,
 * or with a warning that the budget is spent or the study has given up. From the pilot on, the
 * report has the uncovered mass, as last checked. */
DCI_API dci_status dci_study_ask(dci_study *study, size_t *more, dci_report *report);

/* Adds `count` runs, in any grouping and order. Telling earlier runs, failed ones included, resumes
 * a study. An error adds none. Runs beyond the budget are taken too, except that a study in a
 * buffer has room for just that many. */
DCI_API dci_status dci_study_tell(dci_study *study, size_t count, const double *parameters,
                                  const double *outputs, dci_report *report);

/* With plan.screen: decides which of `count` candidates, freshly drawn from the initial
 * distribution, to run. Each gets 0 if it is to be dropped, and otherwise its initial weight.
 * Screen a candidate once. */
DCI_API dci_status dci_study_screen(dci_study *study, size_t count, const double *parameters,
                                    double *initial_weights, dci_report *report);

/* With plan.guess: `count` rows of parameters to run next, and their initial weights. They are
 * independent draws, so take as many as you can keep running. The first are plain draws from the
 * guess, with initial weight 1. */
DCI_API dci_status dci_study_propose(dci_study *study, size_t count, double *parameters,
                                     double *initial_weights, dci_report *report);

/* dci_study_tell for runs that passed a screen or were proposed, by this study or by one that it
 * resumes, however long ago. Tell every one in the end: leaving out the slow ones biases the
 * answer. A plain draw from the guess has initial weight 1. */
DCI_API dci_status dci_study_tell_screened(dci_study *study, size_t count, const double *parameters,
                                           const double *outputs, const double *initial_weights,
                                           dci_report *report);

/* Weights the runs so far. If more are needed it warns with DCI_WARN_SHORTFALL or DCI_WARN_BUDGET.
 * For stop_at_ess, report.shortfall is the share of the wanted size that is missing. */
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

/* As dci_study_ask, for runs of weight 1. Of the plan it reads the quotas and the budget. */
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
 * correction for sample size. Either may be NULL; neither may be one of the samples' arrays. */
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
 * difference, and *l2 the root of the integral of the squared difference, which is infinite if
 * the CDF has a tail as heavy as 1 / sqrt(x). Either may be NULL.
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

/* The share of each parameter's variance that the outputs explain, judged on rows that the fit did
 * not see: 1 if they fix it, and 0 if its answer is only the initial guess, or if they fix all but
 * its sign or its turn. The tables go row for row, and count by the weights of `parameters`, or
 * failing those of `outputs`. Copies of a row count as one heavier row, and a parameter with a long
 * tail is taken on a logarithmic scale. `noise` is NULL, or the standard deviation of each output's
 * measurement error. */
DCI_API dci_status dci_explained(const dci_samples *parameters, const dci_samples *outputs,
                                 const double *noise, const dci_options *options, double *shares,
                                 dci_report *report);

/* Each observed row's own parameters, and the standard error of each: m rows of k values, where
 * `observed` has m rows of samples and options.parameters has k columns. `errors` may be NULL. The
 * columns, noise and measure of `observed` are read, but not `next`. A parameter that the outputs
 * do not fix gets the mean and the spread that it has in the runs near that row. One with a long
 * tail is learnt on a logarithmic scale. It takes 24 distinct runs. A buffer needs
 * more than dci_solve_size: the error says how much. */
DCI_API dci_status dci_estimate(const dci_samples *predicted, const dci_target *observed,
                                const dci_options *options, double *estimates, double *errors,
                                dci_report *report);

/* Picks `count` of the outputs to measure, each the one that most raises the parameters' mean
 * share. explained[j] is that mean with chosen[0] to chosen[j]; it may be NULL. */
DCI_API dci_status dci_choose_outputs(const dci_samples *parameters, const dci_samples *outputs,
                                      const double *noise, size_t count, const dci_options *options,
                                      size_t *chosen, double *explained, dci_report *report);

/* ---- [density] ------------------------------------------------------------------------------- */

/* The weighted Gaussian kernel density estimate at each point. With up to three columns it takes
 * close to linear time. The error is then below 1e-10 of the largest value within one kernel
 * deviation of the point, plus e^-50 of what all the samples would give at the least distance
 * between any sample and point. With more columns it is a direct sum over all pairs, as it is with
 * two or three if the rows are few or every point is over 20 deviations from the samples. */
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
 * GROUNDWORK
 *   [setup]      what the build offers           [sort]       sorting and searching
 *   [numbers]    arithmetic that cannot overflow [points]     a table's working form, and samples
 *   [call]       status, messages and memory     [vector]     the hot loops
 *   [input]      checks at the public boundary   [dense]      small symmetric matrices
 *   [random]     the generator
 * THE QUADRATIC PROGRAMME (QP): the weights whose distribution function is nearest the observed
 *   [kernel]     sums of the criterion's kernel  [target]     the observed distribution
 *   [cholesky]   a factor that follows a support [bins]       finding bins, and splitting mass
 *   [precondition] for supports too large for it [closed]     weights on a line or a grid
 *   [simplex]    the QP solver                   [optimal]    weights on any nodes
 * THE DATA AS THEY REALLY COME
 *   [experiment] probes, and rounded readings    [axes]       other coordinates for the outputs
 *   [pool]       experiments on the same outputs [principal]  choosing them
 *   [coverage]   report.uncovered                [measure]    simulated readings of the runs
 * CELLS
 *   [search]     the nearest centre, pruned      [grid]       equal boxes
 *   [kmeans]     k-means in several dimensions   [clusters]   k-means and given cells
 *   [cuts]       k-means on a line               [automatic]  the default cells
 *   [cells]      geometry and classification     [choice]     picking between those
 *   [count]      their options and number
 * THE DENSITY AND ENTROPY METHODS
 *   [gauss]      Gaussian sums on a lattice      [gram]       sums of the features' products
 *   [density]    kernel density estimates        [entropy]    Newton's method on them
 *   [features]   what entropy matches
 * THE PARAMETERS, LEARNT BACK FROM THE OUTPUTS
 *   [local]      one local regression            [ranges]     where the readings' estimates lie
 *   [estimator]  many of them, cross-fitted      [estimates]  its estimates, as an experiment
 * ONE SOLVE
 *   [answer]     each row's weight               [solve]      dci_solve, and two like it
 *   [checks]     the misfit, and the warnings    [tiny]       dci_solve_tiny
 *   [prepare]    moving a problem to its axes    [replicate]  dci_replicate
 *   [sizes]      dci_solve_size                  [partition]  handing the cells to the user
 *                                                [qp]         the public builder and solver
 * DRAWING RUNS
 *   [quota]      how many more runs are needed   [steering]   drawing where the answer is
 *   [stream]     sums on a fixed grid            [study]      a store of runs
 *   [surrogate]  a cheap guess of the outputs    [filling]    a study's cells and quotas
 *   [screen]     a candidate's chance of a run   [interim]    solving for its runs so far
 *   [scores]     the guess as a normal law       [stages]     when a steered study learns
 *   [mixture]    normal laws fitted to a cloud   [review]     stopping at an effective size
 *   [survey]     where the runs put the answer   [loop]       the sampling loop on a study
 *   [scouts]     looking for other preimages
 * AFTERWARDS
 *   [analysis]   what to do with weights         [explained]  what the outputs say of a parameter
 *   [specimens]  dci_estimate
 *
 * The paper's Routine 1, the QP, is dci__optimal_weights; dci_qp_build and dci_qp_solve are its two
 * steps. Algorithm 1 (naive) is dci__distinct_answer. Algorithm 2 (binning) is dci__binned_answer
 * for runs that are already made; its quotas are dci__runs_for_quotas and its loop dci__study_loop.
 * The density-based approach that it compares with is dci__density_weights.
 *
 * WORDS
 *   node      a point that the QP weights; the support is the nodes of positive weight
 *   mass      the weight that a point comes with
 *   probes    a sample that stands for a target
 *   bulk      the range of an output from the runs' first decile to their last
 *   wild      far beyond all the values of the other table: see DCI__WILD
 *   block     as many points as a vector loop takes at once; a panel has a block in each column
 *   word      8 bytes of scratch
 *
 * Private functions trust their arguments. One that returns int gives 0 once it has put an error in
 * the call, and its scratch is released by the nearest mark.
 *
 * Each tuning value has its reason beside it. Those that change only the time are judged by
 * `make bench` and `make bench-scale`. Those that change an answer or a warning are judged by the
 * studies of `make accuracy`: moments for the number of cells and for entropy's penalties, awkward
 * and axes for [experiment], [axes] and [principal], noise for the errors in [features], spreads
 * for [ranges], and warnings for [coverage] and [checks]. */

/* ---- [setup] --------------------------------------------------------------------------------- */

/* What this compiler and processor offer, and which parts are left out. Everything that differs
 * between builds is settled here, so the rest reads as plain C99. */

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

#if DBL_MANT_DIG != 53 || DBL_MAX_EXP != 1024
#error "dci.h needs a 64-bit IEEE double (with avr-gcc 10 or later, add -mdouble=64)"
#endif

/* Compilers that follow MSVC are left out: they may lack the library that detects AVX. */
#if !defined(DCI_NO_SIMD) && defined(__GNUC__) && !defined(__TINYC__)
#if defined(__x86_64__) && !defined(_MSC_VER) && !defined(__CYGWIN__)
#define DCI__X86
#include <immintrin.h>
#elif defined(__aarch64__) && defined(__ARM_NEON)
#define DCI__NEON
#include <arm_neon.h>
#endif
#endif

/* On Windows gcc spills vectors with aligned moves to a stack that it has not aligned. The
 * assembler is told to use the unaligned ones, which are as fast. -flto can join several copies of
 * this, so only the first counts. It can also part this from the loops, and then needs
 * -Wa,-muse-unaligned-vector-move. */
#if defined(DCI__X86) && defined(_WIN32) && !defined(__clang__)
#define DCI__UNALIGN(from, to) ".macro " #from " operands:vararg\n" #to " \\operands\n.endm\n"
/* clang-format off */
__asm__(".ifndef dci__unaligned\n.set dci__unaligned, 1\n"
        DCI__UNALIGN(vmovapd, vmovupd) DCI__UNALIGN(vmovaps, vmovups) DCI__UNALIGN(vmovdqa, vmovdqu)
        DCI__UNALIGN(vmovdqa32, vmovdqu32) DCI__UNALIGN(vmovdqa64, vmovdqu64) ".endif\n");
/* clang-format on */
#endif

/* -ffast-math would undo the care taken against overflow, so it is set aside for this code. Where
 * clang has no pragma for that, all but the hot loops go unoptimised. The program may still flush
 * subnormals to zero, and other compilers may not heed this. */
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__)
#if defined(__clang__) &&                                                                          \
    (((defined(__x86_64__) || defined(__i386__)) && __clang_major__ >= 11) ||                      \
     (defined(__aarch64__) && __clang_major__ >= 16))
#define DCI__RESTORE_MATH _Pragma("float_control(pop)")
#pragma float_control(precise, on, push)
#elif defined(__clang__)
#define DCI__CAREFUL_MATH _Pragma("clang optimize off")
#define DCI__HOT_MATH _Pragma("clang optimize on")
#define DCI__RESTORE_MATH DCI__HOT_MATH
#elif defined(__GNUC__)
#define DCI__RESTORE_MATH _Pragma("GCC pop_options")
#pragma GCC push_options
#pragma GCC optimize("no-fast-math")
#endif
#elif defined(__clang__) && __clang_major__ >= 13 && defined(__x86_64__)
/* Unless told, clang works out both sides of a guard, which stops a program that has traps on. The
 * hot loops have no guards, and are faster without this. */
#define DCI__CAREFUL_MATH _Pragma("clang fp exceptions(maytrap)")
#define DCI__HOT_MATH _Pragma("clang fp exceptions(ignore)")
#define DCI__RESTORE_MATH _Pragma("float_control(pop)")
#pragma float_control(push)
#endif
#ifndef DCI__CAREFUL_MATH
#define DCI__CAREFUL_MATH
#define DCI__HOT_MATH
#endif
DCI__CAREFUL_MATH

/* The hot loops take points a block at a time, and a tile of the factor is a block square. */
#if defined(DCI__X86) || defined(DCI__NEON)
#define DCI__BLOCK ((size_t)32)
#else
#define DCI__BLOCK ((size_t)4)
#endif
#define DCI__ALIGN (2 * DCI__BLOCK) /* bytes: a cache line where there are vectors */

/* Parts that a build may leave out. Their callers test these constants, so that the compiler drops
 * what can no longer be reached. */
#ifdef DCI_ONE_OUTPUT
#define DCI__WITH_SEVERAL 0
#else
#define DCI__WITH_SEVERAL 1
#endif
#ifdef DCI_NO_CDF
#define DCI__WITH_CDF 0
#else
#define DCI__WITH_CDF 1
#endif
#ifdef DCI_DEFAULT_ONLY
#define DCI__WITH_CHOICE 0
#else
#define DCI__WITH_CHOICE 1
#endif
#ifdef DCI_NO_DENSITY
#define DCI__WITH_DENSITY 0
#else
#define DCI__WITH_DENSITY 1
#endif
#ifdef DCI_NO_ENTROPY
#define DCI__WITH_ENTROPY 0
#else
#define DCI__WITH_ENTROPY 1
#endif
#if DCI__WITH_ENTROPY && DCI__WITH_SEVERAL
#define DCI__WITH_ESTIMATES 1
#else
#define DCI__WITH_ESTIMATES 0
#endif
#define DCI__SEVERAL(dim) (DCI__WITH_SEVERAL && (dim) > 1)
#define DCI__METHOD(options) (DCI__WITH_CHOICE ? (options)->method : DCI_METHOD_BINNED)
#define DCI__CELLS(options) (DCI__WITH_CHOICE ? (options)->cells : DCI_CELLS_AUTO)
#define DCI__IS_CDF(target) (DCI__WITH_CDF && !(target)->table.x)

#define DCI__PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define DCI__UNROLL DCI__PRAGMA(unroll)
#define DCI__UNROLL_SOME /* for a loop of unknown length, at which clang would warn */
#elif defined(__GNUC__) && __GNUC__ >= 8 && !defined(__OPTIMIZE_SIZE__)
#define DCI__UNROLL DCI__PRAGMA(GCC unroll 16)
#define DCI__UNROLL_SOME DCI__UNROLL
#else
#define DCI__UNROLL
#define DCI__UNROLL_SOME
#endif

/* Keeps a large stack frame out of its caller's, where other callees would pile on it. */
#ifdef __GNUC__
#define DCI__APART __attribute__((noinline))
#else
#define DCI__APART
#endif
/* For a function that returns a vector: if it outlives the compiler, MinGW's -flto warns of it. */
#ifdef DCI__X86
#define DCI__INLINED __attribute__((always_inline))
#else
#define DCI__INLINED
#endif
/* Where doubles are done in software, these few steps are far longer than a call. */
#ifdef __OPTIMIZE_SIZE__
#define DCI__SHARED DCI__APART
#else
#define DCI__SHARED
#endif
#define DCI__EACH(v)                                                                               \
    DCI__UNROLL                                                                                    \
    for (size_t v = 0; (v) < 4; (v)++)

/* Shares a loop between threads if its work repays waking them, which takes about as long as
 * 200,000 arithmetic steps. Callers count those steps roughly. No such loop sums across its
 * iterations, which is why the number of threads cannot change a result. */
#if defined(_OPENMP) && _OPENMP >= 200805
#define DCI__PARALLEL(work) DCI__PRAGMA(omp parallel for schedule(guided) if ((work) > 2e5))
#else
#define DCI__PARALLEL(work)
#endif

/* ---- [numbers] ------------------------------------------------------------------------------- */

/* Arithmetic that stays finite for any finite input, and sums over arrays. Outputs may be as large
 * as DBL_MAX, where even b - a overflows, so differences are taken as halves and sizes saturate. */

#define DCI__NONE SIZE_MAX
#define DCI__PI 3.14159265358979323846
#define DCI__ROUNDING 1e-12    /* of a value: what many steps of arithmetic may have lost of it */
#define DCI__LEAST_WIDTH 1e-15 /* of a value: a few units in its last place */
#define DCI__LEAST_EXPONENT (-600.0) /* whose exp can still be scaled without a subnormal */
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

DCI__SHARED static double dci__min(double a, double b) { return a < b ? a : b; }
DCI__SHARED static double dci__max(double a, double b) { return a > b ? a : b; }
static size_t dci__fewer(size_t a, size_t b) { return a < b ? a : b; }
static size_t dci__more(size_t a, size_t b) { return a > b ? a : b; }

DCI__SHARED static double dci__clamp(double x, double low, double high)
{
    return dci__min(dci__max(x, low), high);
}

/* x as a double holds it. x87 registers keep more bits, so that a search would always find a number
 * between two neighbours, and an edge would differ from its stored copy. */
static double dci__rounded(double x)
{
#if defined(FLT_EVAL_METHOD) && FLT_EVAL_METHOD != 0
    const volatile double stored = x;
    return stored;
#else
    return x;
#endif
}

/* Half of b - a, which unlike the whole is always finite. */
DCI__SHARED static double dci__half_span(double a, double b) { return 0.5 * b - 0.5 * a; }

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
        return dci__clamp(2 * dci__min(dci__rounded(0.5 * a + t * dci__half_span(a, b)), 0.5 * b),
                          a, b);
    return dci__min(dci__rounded(a + t * (b - a)), b);
}

/* x + step, held within the finite numbers. */
DCI__SHARED static double dci__shift(double x, double step)
{
#ifdef __FAST_MATH__
    /* clang then drops a clamp to the finite numbers, whatever its pragma says. */
    if (!dci__finite(x + step)) return step > 0 ? DBL_MAX : -DBL_MAX;
#endif
    return dci__rounded(dci__clamp(x + step, -DBL_MAX, DBL_MAX));
}

/* A number just below x that is not subnormal, as a build may flush those to zero. */
static double dci__just_below(double x)
{
    return dci__shift(x, -dci__max(fabs(x) * DBL_EPSILON, DBL_MIN));
}

/* exp(x) for x <= 0, but 0 where it would be all but subnormal, which is slow. */
static double dci__exp(double x) { return x > DCI__LEAST_EXPONENT ? exp(x) : 0; }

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

/* y += a x. */
static void dci__add_multiple(double a, const double *x, size_t n, double *y)
{
    for (; n >= 4; n -= 4, x += 4, y += 4) {
        double sums[4];
        DCI__EACH(v) sums[v] = y[v] + a * x[v];
        DCI__EACH(v) y[v] = sums[v];
    }
    for (; n > 0; n--) *y++ += a * *x++;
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

/* The place of the first of the largest values. */
static size_t dci__largest(const double *x, size_t n)
{
    size_t best = 0;
    for (size_t i = 1; i < n; i++) best = x[i] > x[best] ? i : best;
    return best;
}

/* Sets negative values to 0 and scales the rest, of which there must be one, to sum to 1. */
static void dci__normalise(double *w, size_t n)
{
    for (size_t i = 0; i < n; i++) w[i] = dci__max(w[i], 0);
    const double total = dci__sum(w, n);
    for (; n >= 4; n -= 4, w += 4)
        DCI__EACH(v) w[v] /= total;
    for (; n > 0; n--) *w++ /= total;
}

/* Sizes saturate at SIZE_MAX, which no allocation accepts. */
static size_t dci__plus(size_t a, size_t b) { return a > SIZE_MAX - b ? SIZE_MAX : a + b; }
static size_t dci__times(size_t a, size_t b) { return b && a > SIZE_MAX / b ? SIZE_MAX : a * b; }
DCI__SHARED static size_t dci__size(double x)
{
    return x < (double)(SIZE_MAX / 2) ? (size_t)x : SIZE_MAX;
}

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

/* What every public call carries: its options, its status and message, and its memory. Scratch is
 * an arena, taken from the user's buffer or an allocator, and freed by going back to a mark. So a
 * function that fails just returns, and nothing can leak. */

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
    size_t enough;      /* the buffer size to ask for if the one given runs out */
    int thrift;         /* how often it has run out: see dci__retry */
    int in_study;       /* where the parameters are our own choice, and so give way to thrift */
    const void *opened; /* in a study: its first target as a dci__target, if that is open */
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
    if (status > 0) call->report.warnings |= 1u << status;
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

/* Notes the cause of the error that is about to be raised. Returns the call, to raise it in. */
static dci__call *dci__blame(dci__call *call, dci_cause cause, size_t row)
{
    call->report.cause = cause;
    call->report.row = row;
    return call;
}

#define DCI__LEFT_OUT(call, part, macro)                                                           \
    DCI__FAIL(call, DCI_ERR_ARGUMENT, "%s is left out by %s", part, macro)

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
static double dci__words(double count, double n)
{
    return count * (double)dci__round_up(dci__size(n + 2), DCI__BLOCK);
}

static size_t dci__bytes(double words) { return dci__size(8 * (words + dci__words(4, 0))); }

/* A buffer whose size an earlier release asked for must stay enough, though later ones do more. So
 * a call that runs out of its buffer starts again at the next level of thrift. Each level keeps the
 * savings of those before it. */
enum {
    DCI__NO_SPEED_UPS = 1, /* and at each of the next three levels, samples are halved */
    DCI__OWN_AXES = 5,     /* only axes that the user asked for are made, and no pools */
    DCI__CHECK_LAST = 6    /* the checks wait until the weights are found, and halve once more */
};
#define DCI__LEAST_SAMPLE ((size_t)64) /* with fewer, one odd reading would move a check by 2% */

/* After a step has failed: whether to try it again, from `mark`. */
static int dci__retry(dci__call *call, size_t mark)
{
    if (call->status != DCI_ERR_MEMORY || !call->options.memory.buffer ||
        call->thrift == DCI__CHECK_LAST)
        return 0;
    memset(&call->report, 0, sizeof call->report);
    call->status = DCI_OK;
    call->used = mark;
    return ++call->thrift;
}

static int dci__may_speed_up(const dci__call *call) { return call->thrift < DCI__NO_SPEED_UPS; }

/* The size of a sample that would be n, after the halvings that the call's thrift demands. */
static size_t dci__afford(const dci__call *call, size_t n)
{
    for (int level = DCI__NO_SPEED_UPS; level < call->thrift && level + 1 < DCI__OWN_AXES; level++)
        n = dci__more(n / 2, dci__fewer(n, DCI__LEAST_SAMPLE));
    return call->thrift < DCI__CHECK_LAST ? n
                                          : dci__more(n / 2, dci__fewer(n, DCI__LEAST_SAMPLE / 4));
}

static double dci__afford_rows(const dci__call *call, double rows, double most)
{
    return (double)dci__afford(call, (size_t)dci__min(rows, most));
}

/* ---- [input] --------------------------------------------------------------------------------- */

/* Input is checked once, here, and each error names the table, row and column. What passes becomes
 * a dci__table, a view of the user's array that copies nothing. */

/* A checked table, stored by rows or by columns. */
typedef struct {
    const double *x, *weights;
    size_t n, dim, row_step, axis_step;
    double heaviest, unit; /* a row's mass is weight / heaviest * unit; masses sum to 1 */
    size_t rows;           /* those with mass */
    const size_t *columns; /* the stored column of each axis, or NULL if they are in order */
} dci__table;

static const double *dci__column_start(const dci__table *table, size_t axis)
{
    return table->x + (table->columns ? table->columns[axis] : axis) * table->axis_step;
}

static double dci__value(const dci__table *table, size_t row, size_t axis)
{
    return dci__column_start(table, axis)[row * table->row_step];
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
    dci__table table = {x, NULL, n, dim, dim, 1, 1, 0, 0, NULL};
    dci__table_weigh(&table, weights);
    return table;
}

static dci__table dci__table_column(dci__table table, size_t axis)
{
    table.x = dci__column_start(&table, axis);
    table.columns = NULL;
    table.dim = 1;
    return table;
}

/* How many rows of equal mass the table is worth. */
static double dci__effective_size(const dci__table *table)
{
    double squares = 0;
    if (!table->weights) return (double)table->n;
    for (size_t i = 0; i < table->n; i++) squares += dci__mass(table, i) * dci__mass(table, i);
    return 1 / squares;
}

/* Sets the extent of the rows that have mass and lie between two bounds, unless there is none. */
DCI__SHARED static void dci__scan_extent(const dci__table *table, size_t axis, double from,
                                         double to, double *low, double *high)
{
    const double *x = dci__column_start(table, axis);
    const int all = table->rows == table->n;
    double least = DBL_MAX, most = -DBL_MAX;
    for (size_t i = 0; i < table->n; i++) {
        const double own = x[i * table->row_step];
        if (own < from || own > to || (!all && !(dci__mass(table, i) > 0))) continue;
        least = dci__min(least, own);
        most = dci__max(most, own);
    }
    if (least <= most) *low = least, *high = most;
}

/* Of the rows that have mass. */
static void dci__table_extent(const dci__table *table, size_t axis, double *low, double *high)
{
    *low = DBL_MAX, *high = -DBL_MAX;
    if (DCI__BLOCK > 4 && table->rows == table->n && table->row_step == 1)
        dci__extent(dci__column_start(table, axis), table->n, low, high);
    else
        dci__scan_extent(table, axis, -DBL_MAX, DBL_MAX, low, high);
}

/* The same for those that lie between two bounds, unless none does. Returns whether some do not. */
static int dci__extent_within(const dci__table *table, size_t axis, double from, double to,
                              double *low, double *high)
{
    dci__table_extent(table, axis, low, high);
    if (*low >= from && *high <= to) return 0;
    dci__scan_extent(table, axis, from, to, low, high);
    return 1;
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
                return DCI__FAIL(dci__blame(call, DCI_CAUSE_VALUE, i), DCI_ERR_DATA,
                                 "%s: row %z, column %z is %s", name, i, k, dci__not_finite(x));
        }
    return 1;
}

static int dci__check_weights(dci__call *call, const dci_samples *samples, const char *name)
{
    for (size_t i = 0; samples->weights && i < samples->n; i++) {
        const double *weight = samples->weights + i;
        if (!dci__finite_at(weight) || *weight < 0)
            return DCI__FAIL(dci__blame(call, DCI_CAUSE_VALUE, i), DCI_ERR_DATA,
                             "%s: the weight of row %z is %s", name, i,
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
    const double most_smoothing = 1e12; /* these keep the ridge and the kernels finite */
    const double least_factor = 1e-12, most_factor = 1e6;
    dci__begin(call, options);
    const dci_options *o = &call->options;
    const dci_memory *memory = &o->memory;
    if (!memory->allocate != !memory->release || (memory->buffer && memory->allocate) ||
        (memory->size && !memory->buffer))
        return DCI__FAIL(call, DCI_ERR_ARGUMENT,
                         "options.memory needs either a buffer, or both allocate and release");
    if (!dci__check_number(call, &o->smoothing, most_smoothing, "options.smoothing") ||
        !dci__check_number(call, &o->bandwidth_factor, most_factor, "options.bandwidth_factor"))
        return 0;
    if (o->bandwidth_factor > 0 && o->bandwidth_factor < least_factor)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "options.bandwidth_factor is below 1e-12");
    return dci__check_choice(call, (int)o->method, DCI_METHOD_ENTROPY, "method") &&
           dci__check_choice(call, (int)o->axes, DCI_AXES_PRINCIPAL, "axes") &&
           dci__check_choice(call, (int)o->cells, DCI_CELLS_GIVEN, "cells") &&
           dci__check_choice(call, (int)o->criterion, DCI_CRITERION_CORNER, "criterion") &&
           dci__check_choice(call, (int)o->bandwidth, DCI_BANDWIDTH_SILVERMAN, "bandwidth");
}

/* ---- [random] -------------------------------------------------------------------------------- */

/* A counter-based generator in the manner of SplitMix: each draw is a hash of the seed, the stream
 * and a counter. So it needs no warming up, and gives the same bits on any machine. Its sequences
 * are stored data, and must never change. */

/* A bijection in which each input bit flips about half the output bits (Stafford's Mix13). */
static uint64_t dci__mix(uint64_t x)
{
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return x ^ x >> 31;
}

/* Seed and stream key two rounds that permute the counter, so no sequence is a shift of another. */
static inline double dci__uniform(dci_rng *rng)
{
    const uint64_t golden = UINT64_C(0x9e3779b97f4a7c15);
    const uint64_t first_key = dci__mix(rng->seed + golden);
    const uint64_t second_key = dci__mix(first_key + (rng->stream + 1) * golden);
    const uint64_t inner = dci__mix(rng->counter++ * golden + second_key);
    const uint64_t bits = dci__mix(inner ^ (first_key + 2 * second_key));
    return (double)(int64_t)(bits >> 11 | 1) / 9007199254740992.0; /* an odd multiple of 2^-53 */
}

DCI_API double dci_rng_uniform(dci_rng *rng) { return dci__uniform(rng); }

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

enum { DCI__FOR_PROBES, DCI__FOR_KMEANS, DCI__FOR_RESAMPLING, DCI__FOR_NOISE, DCI__FOR_REPLICATES };
#define DCI__FOR_STEERING (UINT64_C(1) << 62) /* past any replicate */

static size_t dci__draw_below(dci_rng *rng, size_t n)
{
    return dci__fewer((size_t)(dci_rng_uniform(rng) * (double)n), n - 1);
}

/* ---- [sort] ---------------------------------------------------------------------------------- */

/* A stable sort of keys with their rows, and binary search. The methods on a line spend most of
 * their time here, so long arrays get a radix sort, and the rest a merge sort. qsort would be
 * several times slower, and may use the heap. */

typedef struct {
    double key;
    size_t index;
} dci__item;

#ifdef __OPTIMIZE_SIZE__
/* below this, clearing the counts costs more than merging */
#define DCI__FEWEST_FOR_RADIX SIZE_MAX
#else
#define DCI__FEWEST_FOR_RADIX 128
#endif

typedef struct {
    dci__item *items, *spare;
    size_t *counts;
} dci__sorter;

/* The number of values that one digit of the radix sort takes. */
static size_t dci__radix(size_t n)
{
    const size_t least = 64, most = 4096; /* the counts must stay in the first cache */
    const size_t places = 32; /* that two digits give for each item, so that few items share one */
    size_t radix = least;
    while (radix < most && radix * radix / places < n) radix *= 2;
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
    const size_t shortest = 8; /* up to here, insertion is the quicker */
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

/* A key's place in the range, as a whole number for the radix sort. */
static size_t dci__coarse(double key, double low, double gain)
{
    return (size_t)(int32_t)dci__rounded(dci__rounded(key - low) * gain);
}

/* Two radix passes order the keys by their coarse place in the range, and merging settles those
 * that share one. That is linear for most data, and O(n log n) for any. */
static void dci__radix_sort(dci__item *items, dci__item *spare, size_t *counts, size_t n,
                            double low, double high)
{
    const size_t radix = dci__radix(n), mask = radix - 1;
    const double gain = dci__rounded((double)(radix * radix - 1) / (high - low));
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
    const double widest = 1e280; /* span: the radix sort scales by its inverse */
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
    if (DCI__FEWEST_FOR_RADIX < SIZE_MAX && n >= DCI__FEWEST_FOR_RADIX && span > 1 / widest &&
        span < widest)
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

/* So few values are sorted in place: without vectors, memory is likelier to be scarce than time. */
#define DCI__MOST_IN_PLACE (DCI__BLOCK > 4 ? 255 : 2048)

static double dci__sort_array_words(double n)
{
    return n > DCI__MOST_IN_PLACE ? dci__sorter_words(n) : 0;
}

static int dci__sort_array(dci__call *call, double *x, size_t n)
{
    const size_t mark = call->used;
    dci__sorter sorter;
    if (n > DCI__MOST_IN_PLACE) {
        if (!dci__sorter_new(call, n, &sorter)) return 0;
        dci__sort_values(&sorter, x, n);
        for (size_t i = 0; i < n; i++) x[i] = sorter.items[i].key;
        return dci__release(call, mark);
    }
    for (size_t gap = 1093; gap > 0; gap /= 3) /* Shell's method, with Knuth's gaps */
        for (size_t i = gap; i < n; i++) {
            const double value = x[i];
            size_t j = i;
            for (; j >= gap && x[j - gap] > value; j -= gap) x[j] = x[j - gap];
            x[j] = value;
        }
    return 1;
}

/* Drops the sorted values that are within `slack` of the one before. Returns how many remain. */
static size_t dci__unique(double *x, size_t n, double slack)
{
    size_t count = n > 0;
    for (size_t i = 1; i < n; i++)
        if (x[i] > dci__shift(x[count - 1], slack)) x[count++] = x[i];
    return count;
}

/* The quantile at a level up to 1/2, from the low end of the sorted values or from the high. */
static double dci__from_low(const double *sorted, size_t n, double level)
{
    return sorted[(size_t)(level * (double)n)];
}

static double dci__from_high(const double *sorted, size_t n, double level)
{
    return sorted[n - 1 - (size_t)(level * (double)n)];
}

/* How many of the n sorted values are <= x. */
static size_t dci__rank(const double *sorted, size_t n, double x)
{
    size_t first = 0;
    for (; n > 1; n -= n / 2) first += sorted[first + n / 2 - 1] <= x ? n / 2 : 0;
    return first + (n == 1 && sorted[first] <= x);
}

/* ---- [points] -------------------------------------------------------------------------------- */

/* The working form of a table, stored by columns so that the vector loops can read it; its distinct
 * rows; and stratified samples of its rows, which bound the cost of every step that needs only the
 * shape of the data. */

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

static void dci__get_point(const dci__points *points, size_t i, double *point)
{
    for (size_t k = 0; k < points->dim; k++) point[k] = dci__axis(points, k)[i];
}

/* Fills the last block with the last point, for loops in which a point at 0 could overflow. */
static void dci__pad_with_last(dci__points *points)
{
    for (size_t i = points->n; i % DCI__BLOCK; i++)
        dci__copy_point(points, i, points, points->n - 1);
}

/* A view of points `first` onwards, at most n of them. */
static dci__points dci__slice(dci__points points, size_t first, size_t n)
{
    points.x += first;
    points.mass += first;
    points.n = dci__fewer(n, points.n - first);
    return points;
}

static void dci__swap_points(dci__points *points, size_t i, size_t j)
{
    for (size_t k = 0; k <= points->dim; k++) {
        double *x = k < points->dim ? dci__axis(points, k) : points->mass, own = x[i];
        x[i] = x[j];
        x[j] = own;
    }
}

/* Puts the points in an order that is random, but depends only on their number. */
static void dci__shuffle(dci__points *points)
{
    dci_rng rng = dci__private_rng(0, DCI__FOR_PROBES);
    for (size_t i = 1; i < points->n; i++)
        dci__swap_points(points, i, dci__draw_below(&rng, i + 1));
}

/* A whole block of one column from row `first` on, of which n values count. It may be a copy. */
static const double *dci__column_block(const dci__table *table, size_t axis, size_t first, size_t n,
                                       double *copy)
{
    const double *x = dci__column_start(table, axis) + first * table->row_step;
    if (table->row_step == 1 && n == DCI__BLOCK) return x;
    for (size_t i = 0; i < DCI__BLOCK; i++) copy[i] = i < n ? x[i * table->row_step] : 0;
    return copy;
}

/* Up to a block of rows, by their numbers. */
typedef struct {
    size_t n, row[DCI__BLOCK];
} dci__rows;

/* Up to a block of the rows from `first` on, `step` apart, that are below `end`. */
static dci__rows dci__rows_from(size_t first, size_t step, size_t end)
{
    dci__rows rows;
    rows.n = dci__fewer(DCI__BLOCK, (end - first - 1) / step + 1);
    for (size_t i = 0; i < rows.n; i++) rows.row[i] = first + i * step;
    return rows;
}

/* Lists one of n rows, if it is `wanted`. Returns whether the list is due for use: full, or at the
 * end. */
static int dci__list_row(dci__rows *rows, size_t row, int wanted, size_t n)
{
    if (wanted) rows->row[rows->n++] = row;
    return rows->n == DCI__BLOCK || (rows->n && row + 1 == n);
}

/* Copies the rows to a panel, with a column for each axis, and returns that as a table. The last
 * row is repeated to fill the block. */
static dci__table dci__gather(const dci__table *table, const dci__rows *rows, double *panel)
{
    dci__table block = dci__table_of_rows(panel, DCI__BLOCK, table->dim, NULL);
    for (size_t k = 0; k < table->dim; k++, panel += DCI__BLOCK) {
        const double *x = dci__column_start(table, k);
        for (size_t i = 0; i < rows->n; i++) panel[i] = x[rows->row[i] * table->row_step];
        for (size_t i = rows->n; i < DCI__BLOCK; i++) panel[i] = panel[i - 1];
    }
    block.row_step = 1;
    block.axis_step = DCI__BLOCK;
    return block;
}

/* The masses of a whole block of rows from `first` on, with 0 beyond the last. */
static void dci__block_masses(const dci__table *table, size_t first, double *mass)
{
    const double unit = table->unit;
    for (size_t i = 0; i < DCI__BLOCK; i++) mass[i] = unit;
    for (size_t i = 0; (table->weights || first + DCI__BLOCK > table->n) && i < DCI__BLOCK; i++)
        mass[i] = first + i < table->n ? dci__mass(table, first + i) : 0;
}

static dci__table dci__table_of_points(const dci__points *points, const double *weights)
{
    dci__table table = dci__table_of_rows(points->x, points->n, points->dim, weights);
    table.row_step = 1;
    table.axis_step = points->pitch;
    return table;
}

/* Mixes a row's values into a hash. Adding 0 makes the two zeros one. */
static uint64_t dci__hash_row(const dci__table *table, size_t row, uint64_t hash)
{
    for (size_t k = 0; k < table->dim; k++) {
        const double x = dci__value(table, row, k) + 0.0;
        uint64_t bits;
        memcpy(&bits, &x, sizeof bits);
        hash = dci__mix(hash + 1) ^ bits;
    }
    return dci__mix(hash);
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
        points.x[count - 1] = table.dim == 1 && n > 1 ? items[i].key : dci__value(&table, row, 0);
        points.mass[count - 1] += dci__mass(&table, row);
        point_of[row] = count - 1;
    }
    for (size_t k = 1; k < table.dim; k++)
        for (size_t i = 0, j = 0; i < n; i++) {
            j += starts[i];
            dci__axis(&points, k)[j - 1] = dci__value(&table, items[i].index, k);
        }
    distinct->points.n = count;
}

/* The room for the points first serves the sort, as fresh memory is slow to map. */
static int dci__find_distinct(dci__call *call, const dci__table *table, dci__distinct *distinct)
{
    const size_t rows = table->rows, pitch = dci__round_up(rows, DCI__BLOCK);
    const size_t words = dci__times(pitch, table->dim + 1);
    double *room = DCI__NEW(call, double, words);
    distinct->point_of = DCI__NEW(call, size_t, table->n);
    const size_t mark = call->used;
    unsigned char *starts = DCI__NEW(call, unsigned char, rows);
    dci__sorter sorter = {DCI__NEW(call, dci__item, rows), (dci__item *)(void *)room, NULL};
    sorter.counts = DCI__NEW(call, size_t, 2 * dci__radix(rows));
    if (!room || !distinct->point_of || !starts || !sorter.items || !sorter.counts) return 0;
    size_t n = 0;
    if (rows == table->n)
        for (; n < rows; n++) sorter.items[n].index = n;
    for (size_t i = n; i < table->n; i++)
        if (dci__mass(table, i) > 0)
            sorter.items[n++].index = i;
        else
            distinct->point_of[i] = DCI__NONE;
    dci__sort_rows(&sorter, *table, n, starts);
    const dci__points points = {room, room + words - pitch, n, table->dim, pitch};
    memset(room, 0, words * sizeof *room);
    distinct->points = points;
    dci__pool_rows(*table, sorter.items, starts, n, distinct);
    return dci__release(call, mark);
}

/* Shares each point's weight among its rows, in proportion to their mass. */
static void dci__share_out(const dci__table *table, const dci__distinct *distinct,
                           const double *point_weights, double *weights)
{
    const int tied = distinct->points.n < table->rows;
    for (size_t i = 0, n = table->n; i < n; i++) {
        const size_t j = distinct->point_of[i];
        weights[i] = j == DCI__NONE ? 0 : point_weights[j];
        if (tied && j != DCI__NONE) weights[i] *= dci__mass(table, i) / distinct->points.mass[j];
    }
}

/* Picks up to `most` of the rows that have mass and lie in a window, one from each of equal strata.
 * A window is dim lower bounds and then dim upper, or NULL. */
typedef struct {
    const dci__table *table;
    const double *window;
    size_t eligible, count; /* rows that could be picked, and that will be */
    size_t picked, passed, row;
} dci__picker;

static inline int dci__is_eligible(const dci__table *table, const double *window, size_t row)
{
    return (table->rows == table->n || dci__mass(table, row) > 0) &&
           (!window || dci__in_box(table, row, window, window + table->dim));
}

static dci__picker dci__picker_of(const dci__table *table, const double *window, size_t most)
{
    dci__picker picker = {table, window, window ? 0 : table->rows, 0, 0, 0, 0};
    const dci__table own = *table; /* which the compiler can then keep in registers */
    size_t eligible = 0;
    for (size_t i = 0; window && i < own.n; i++)
        eligible += (size_t)dci__is_eligible(&own, window, i);
    picker.eligible += eligible;
    picker.count = dci__fewer(picker.eligible, most);
    return picker;
}

/* A picker for work that can make do with fewer rows. */
static dci__picker dci__thrifty_picker(const dci__call *call, const dci__table *table,
                                       const double *window, size_t most)
{
    dci__picker picker = dci__picker_of(table, window, most);
    picker.count = dci__afford(call, picker.count);
    return picker;
}

/* A picker of the rows near a box. `core` has its lower bounds, its upper bounds and a width for
 * each axis, and then room for the window. That grows until it holds `enough` rows, or failing that
 * all. */
static dci__picker dci__picker_near(const dci__table *table, double *core, size_t enough,
                                    size_t most)
{
    const int widest = 1024; /* quarters of the width, on either side */
    const size_t dim = table->dim;
    double *window = core + 3 * dim;
    for (int quarters = 1; quarters <= widest; quarters *= 4) {
        for (size_t j = 0; j < dim; j++) {
            const double margin = quarters / 4.0 * dci__min(core[2 * dim + j], DBL_MAX / widest);
            window[j] = dci__shift(core[j], -margin);
            window[dim + j] = dci__shift(core[dim + j], margin);
        }
        const dci__picker picker = dci__picker_of(table, window, most);
        if (picker.eligible >= enough) return picker;
    }
    return dci__picker_of(table, NULL, most);
}

/* The next row. Its place in its stratum is random, so that a periodic design cannot alias. */
static size_t dci__pick(dci__picker *p)
{
    size_t wanted = p->picked++;
    if (p->count < p->eligible) {
        const double width = (double)p->eligible / (double)p->count;
        const ptrdiff_t first = (ptrdiff_t)((double)wanted * width),
                        end = (ptrdiff_t)((double)p->picked * width);
        const double jitter = (double)(int32_t)(dci__mix(p->picked) >> 33) / 2147483648.0;
        wanted = dci__fewer((size_t)(first + (ptrdiff_t)(jitter * (double)(end - first))),
                            p->eligible - 1);
    }
    if (p->eligible == p->table->n) return wanted;
    while (!dci__is_eligible(p->table, p->window, p->row) || p->passed++ < wanted) p->row++;
    return p->row++;
}

static int dci__pick_points(dci__call *call, dci__picker picker, dci__points *points)
{
    const dci__table *table = picker.table;
    if (!dci__points_new(call, picker.count, table->dim, points)) return 0;
    for (size_t i = 0; i < points->n; i++) {
        const size_t row = dci__pick(&picker);
        for (size_t k = 0; k < table->dim; k++) dci__axis(points, k)[i] = dci__value(table, row, k);
        points->mass[i] = dci__mass(table, row);
    }
    return 1;
}

/* The distinct rows among those picked, in lexicographic order. */
static int dci__pick_distinct(dci__call *call, dci__picker picker, dci__points *points)
{
    dci__distinct distinct;
    if (!dci__pick_points(call, picker, points)) return 0;
    const size_t mark = call->used;
    const dci__table table = dci__table_of_points(points, points->mass);
    if (!dci__find_distinct(call, &table, &distinct)) return 0;
    points->n = distinct.points.n;
    for (size_t i = 0; i < points->n; i++) dci__copy_point(points, i, &distinct.points, i);
    memcpy(points->mass, distinct.points.mass, distinct.points.pitch * sizeof *points->mass);
    return dci__release(call, mark);
}

static double dci__pick_distinct_words(double n, double dim)
{
    return dci__words(dim + 1, n) + dci__distinct_words(n, dim);
}

/* One column of the picked rows, in increasing order and in scratch; or NULL. */
static double *dci__pick_sorted(dci__call *call, dci__picker picker, size_t axis)
{
    double *x = dci__zeros(call, picker.count);
    for (size_t i = 0; x && i < picker.count; i++)
        x[i] = dci__value(picker.table, dci__pick(&picker), axis);
    return x && dci__sort_array(call, x, picker.count) ? x : NULL;
}

static double dci__pick_sorted_words(double n, double most)
{
    return dci__words(1, dci__min(n, most)) + dci__sort_array_words(dci__min(n, most));
}

#define DCI__DECILE 0.1      /* the share of the rows on either side of the bulk */
#define DCI__BULK_SAMPLE 256 /* rows, which fix a decile to about 2% of the mass */
static int dci__bulk_range(dci__call *call, const dci__table *table, size_t axis, double *low,
                           double *high)
{
    const size_t mark = call->used;
    const dci__picker picker = dci__picker_of(table, NULL, DCI__BULK_SAMPLE);
    double *x = dci__pick_sorted(call, picker, axis);
    if (!x) return 0;
    const size_t n = dci__unique(x, picker.count, 0); /* so that no repeated value is the bulk */
    *low = dci__from_low(x, n, DCI__DECILE);
    *high = dci__from_high(x, n, DCI__DECILE);
    if (n == 1) dci__table_extent(table, axis, low, high);
    return dci__release(call, mark);
}

/* ---- [vector] -------------------------------------------------------------------------------- */

/* The hot loops. Each is written once, as a macro over the operations below, and compiled for every
 * instruction set with DCI__ISA naming it. Plain C is the set whose vector is one double. A loop
 * covers one block of points, four vectors at a time to hide latency. DCI__RUN calls the version
 * that suits the processor, so no other section knows which that is. */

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
#define DCI__SQRT(a) DCI__OP(SQRT)(a)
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

DCI__HOT_MATH

#ifndef DCI__NEON
static inline double dci__power_of_two(double whole)
{
    const uint64_t bits = (uint64_t)((int)whole + 1023) << 52;
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

/* Copies, because clang inlines nothing across DCI__HOT_MATH. */
static inline double dci__min_plain(double a, double b) { return a < b ? a : b; }
static inline double dci__max_plain(double a, double b) { return a > b ? a : b; }
#endif

#define DCI__TARGET_plain
#define DCI__COLUMNS_plain 2 /* of a tile's update, whose sums must fit in the registers */
#define DCI__VEC_plain double
#define DCI__LOAD_plain(p) (*(p))
#define DCI__STORE_plain(p, v) (*(p) = (v))
#define DCI__SPLAT_plain(x) (x)
#define DCI__ABS_plain fabs
#define DCI__SQRT_plain sqrt
#define DCI__MIN_plain dci__min_plain
#define DCI__MAX_plain dci__max_plain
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
#define DCI__SQRT_avx2 _mm256_sqrt_pd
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
#define DCI__SQRT_avx512(a) _mm512_maskz_sqrt_pd(255, a)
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
#define DCI__SQRT_neon vsqrtq_f64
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
    for (size_t k = 1; k < DCI__LANES; k++) lanes[0] = lanes[0] < lanes[k] ? lanes[0] : lanes[k];  \
    return lanes[0];                                                                               \
}

/* exp(shift - square / 2) to a relative 4e-13, but no less than 2^-900: subnormals are slow. */
#define DCI__DEFINE_BELL                                                                           \
DCI__INLINED DCI__FUNCTION DCI__VEC DCI__OWN(dci__bell)(DCI__VEC square, double shift)             \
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
    const DCI__VEC zero = DCI__SPLAT(0.0), most = DCI__SPLAT((last + 1) / gain);                   \
    DCI__UNROLL for (size_t i = 0; i < DCI__BLOCK; i += DCI__LANES) {                              \
        const DCI__VEC offset = DCI__LOAD(y + i) * DCI__SPLAT(scale) - DCI__SPLAT(start);          \
        const DCI__VEC inside = DCI__MIN(DCI__MAX(offset, zero), most); /* or it might overflow */ \
        const DCI__VEC place = DCI__MIN(inside * DCI__SPLAT(gain), DCI__SPLAT(last));              \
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

/* The dot product, for rows so long that they repay the choice of a loop. */
#define DCI__DEFINE_LONG_DOT                                                                       \
DCI__FUNCTION double DCI__OWN(dci__long_dot)(const double *x, const double *y, size_t n)           \
{                                                                                                  \
    DCI__VEC sum[4];                                                                               \
    double lanes[DCI__LANES], dot = 0;                                                             \
    size_t i = 0;                                                                                  \
    DCI__EACH(v) sum[v] = DCI__SPLAT(0.0);                                                         \
    for (; i + 4 * DCI__LANES <= n; i += 4 * DCI__LANES)                                           \
        DCI__EACH(v)                                                                               \
            sum[v] = DCI__FMA(DCI__LOAD(x + DCI__AT(i, v)), DCI__LOAD(y + DCI__AT(i, v)), sum[v]); \
    for (; i + DCI__LANES <= n; i += DCI__LANES)                                                   \
        sum[0] = DCI__FMA(DCI__LOAD(x + i), DCI__LOAD(y + i), sum[0]);                             \
    DCI__STORE(lanes, (sum[0] + sum[1]) + (sum[2] + sum[3]));                                      \
    for (; i < n; i++) dot += x[i] * y[i];                                                         \
    DCI__UNROLL for (size_t k = 0; k < DCI__LANES; k++) dot += lanes[k];                           \
    return dot;                                                                                    \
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

/* The loops of the entropy method. Each writes columns of a panel: (1 - rate distance / 64)^64 to
 * each source, a kernel as good as the exponential and far cheaper; exp(x - top), as dci__exp gives
 * it; ramps, given as pairs of a start and a slope; and the columns of another panel times w, to
 * which `plus` is added unless it is NULL. */
#define DCI__DEFINE_FEATURES                                                                       \
DCI__FUNCTION void DCI__OWN(dci__decays)(dci__points block, const dci__points *sources,            \
                                         double rate, double *out)                                 \
{                                                                                                  \
    for (size_t j = 0; j < sources->n; j++, out += DCI__BLOCK)                                     \
        DCI__EACH_GROUP(i) {                                                                       \
            DCI__VEC square[4];                                                                    \
            DCI__OWN(dci__squares)(&block, i, sources, j, square);                                 \
            DCI__EACH(v) {                                                                         \
                DCI__VEC k = DCI__SPLAT(1.0) - DCI__SQRT(square[v]) * DCI__SPLAT(rate / 64);       \
                DCI__UNROLL for (size_t doubling = 0; doubling < 6; doubling++) k = k * k;         \
                DCI__STORE(out + DCI__AT(i, v), k);                                                \
            }                                                                                      \
        }                                                                                          \
}                                                                                                  \
DCI__FUNCTION void DCI__OWN(dci__exponentials)(const double *x, double top, double *out)           \
{                                                                                                  \
    DCI__UNROLL for (size_t i = 0; i < DCI__BLOCK; i += DCI__LANES) {                              \
        const DCI__VEC below = DCI__SPLAT(top) - DCI__LOAD(x + i), most = DCI__SPLAT(600.0);       \
        const DCI__VEC power = DCI__OWN(dci__bell)(DCI__MIN(below, most) * DCI__SPLAT(2.0), 0);    \
        DCI__STORE(out + i, DCI__IF_LESS(below, most, power, DCI__SPLAT(0.0)));                    \
    }                                                                                              \
}                                                                                                  \
DCI__FUNCTION void DCI__OWN(dci__ramps)(const double *x, const double *ramps, size_t n,            \
                                        double *out)                                               \
{                                                                                                  \
    for (size_t j = 0; j < n; j++, out += DCI__BLOCK) {                                            \
        const DCI__VEC start = DCI__SPLAT(ramps[2 * j]), slope = DCI__SPLAT(ramps[2 * j + 1]);     \
        DCI__UNROLL for (size_t i = 0; i < DCI__BLOCK; i += DCI__LANES) {                          \
            const DCI__VEC rise = (DCI__LOAD(x + i) - start) * slope;                              \
            DCI__STORE(out + i, DCI__MIN(DCI__MAX(rise, DCI__SPLAT(0.0)), DCI__SPLAT(1.0)));       \
        }                                                                                          \
    }                                                                                              \
}                                                                                                  \
DCI__FUNCTION void DCI__OWN(dci__panel_scale)(const double *panel, size_t n, const double *w,      \
                                              const double *plus, double *out)                     \
{                                                                                                  \
    for (size_t k = 0; k < n * DCI__BLOCK; k += DCI__BLOCK)                                        \
        DCI__UNROLL for (size_t i = 0; i < DCI__BLOCK; i += DCI__LANES)                            \
            DCI__STORE(out + k + i, DCI__FMA(DCI__LOAD(panel + k + i), DCI__LOAD(w + i),           \
                                             plus ? DCI__LOAD(plus + k + i) : DCI__SPLAT(0.0)));   \
}

/* For each centre j, the least of |x - centre j|^2 - |x - anchor|^2 + |middle - anchor|^2 over the
 * box of x within `half` of `middle`. */
#define DCI__DEFINE_MARGINS                                                                        \
DCI__FUNCTION void DCI__OWN(dci__margins)(const dci__points *centres, size_t anchor,               \
                                          dci__points middle, dci__points half, double *margins)   \
{                                                                                                  \
    for (size_t i = 0; i < centres->n; i += 4 * DCI__LANES) {                                      \
        DCI__VEC margin[4];                                                                        \
        DCI__OWN(dci__squares)(centres, i, &middle, 0, margin);                                    \
        for (size_t k = 0; k < centres->dim; k++) {                                                \
            const double *x = dci__axis(centres, k);                                               \
            const DCI__VEC side = DCI__SPLAT(2 * dci__axis(&half, k)[0]);                          \
            DCI__EACH(v) margin[v] = DCI__FMS(                                                     \
                side, DCI__ABS(DCI__LOAD(x + DCI__AT(i, v)) - DCI__SPLAT(x[anchor])), margin[v]);  \
        }                                                                                          \
        DCI__EACH(v) DCI__STORE(margins + DCI__AT(i, v), margin[v]);                               \
    }                                                                                              \
}

/* A matrix whose entry i, j is x[i * down + j * across]. */
typedef struct {
    double *x;
    size_t down, across;
} dci__strided;

/* Loops over n rows that lie `width` apart, a multiple of 8. The first sets `count` entries of
 * each to exp(-(starts[i] + j step)^2). The second scales row i by scales[i * step]. The third is
 * c += a b, in whole groups of 8 rows, where b and c have an `across` of 1. */
#define DCI__DEFINE_ROWS                                                                           \
DCI__FUNCTION void DCI__OWN(dci__bell_rows)(const double *starts, double step, size_t count,       \
                                            size_t n, size_t width, double *rows)                  \
{                                                                                                  \
    static const double lanes[] = {0, 1, 2, 3, 4, 5, 6, 7};                                        \
    for (size_t j = 0; j < count; j += DCI__LANES) {                                               \
        const DCI__VEC offset = (DCI__LOAD(lanes) + DCI__SPLAT((double)j)) * DCI__SPLAT(step);     \
        for (size_t i = 0; i < n; i++) {                                                           \
            const DCI__VEC t = DCI__SPLAT(starts[i]) + offset;                                     \
            DCI__STORE(rows + i * width + j, DCI__OWN(dci__bell)(t * (t + t), 0));                 \
        }                                                                                          \
    }                                                                                              \
}                                                                                                  \
DCI__FUNCTION void DCI__OWN(dci__rows_times)(const double *rows, const double *scales,             \
                                             size_t step, size_t n, size_t width, double *out)     \
{                                                                                                  \
    for (size_t i = 0; i < n; i++)                                                                 \
        for (size_t j = i * width; j < (i + 1) * width; j += DCI__LANES)                           \
            DCI__STORE(out + j, DCI__LOAD(rows + j) * DCI__SPLAT(scales[i * step]));               \
}                                                                                                  \
DCI__FUNCTION void DCI__OWN(dci__add_product)(const dci__strided *a, const dci__strided *b,        \
                                              const dci__strided *c, size_t rows, size_t depth,    \
                                              size_t width)                                        \
{                                                                                                  \
    for (size_t i = 0; i < rows; i += 8)                                                           \
        for (size_t j = 0, down = c->down; j < width; j += DCI__LANES) {                           \
            const double *x = a->x + i * a->down, *y = b->x + j;                                   \
            double *out = c->x + i * down + j;                                                     \
            DCI__VEC sum[8];                                                                       \
            DCI__UNROLL for (size_t r = 0; r < 8; r++) sum[r] = DCI__LOAD(out + r * down);         \
            for (size_t k = 0; k < depth; k++)                                                     \
                DCI__UNROLL for (size_t r = 0; r < 8; r++)                                         \
                    sum[r] = DCI__FMA(DCI__SPLAT(x[r * a->down + k * a->across]),                  \
                                      DCI__LOAD(y + k * b->down), sum[r]);                         \
            DCI__UNROLL for (size_t r = 0; r < 8; r++) DCI__STORE(out + r * down, sum[r]);         \
        }                                                                                          \
}

/* For a greedy regression: which of n candidates, padded to whole blocks, explains most; and the
 * covariances and variances of a block of them, once a Cholesky column is taken out. */
#define DCI__DEFINE_REGRESSION                                                                     \
DCI__FUNCTION size_t DCI__OWN(dci__best_regressor)(const double *covariance, const double *variance, \
                                                 size_t n)                                         \
{                                                                                                  \
    DCI__VEC most = DCI__SPLAT(0.0), where = most;                                                 \
    double gains[DCI__LANES], places[DCI__LANES];                                                  \
    size_t best = 0;                                                                               \
    for (size_t i = 0; i < n; i += DCI__LANES) {                                                   \
        const DCI__VEC own = DCI__LOAD(covariance + i), gain = own * own / DCI__LOAD(variance + i);\
        where = DCI__IF_LESS(most, gain, DCI__SPLAT((double)(int)i), where);                       \
        most = DCI__MAX(most, gain);                                                               \
    }                                                                                              \
    DCI__STORE(gains, most);                                                                       \
    DCI__STORE(places, where);                                                                     \
    for (size_t k = 1; k < DCI__LANES; k++) best = gains[k] > gains[best] ? k : best;              \
    return (size_t)(int)places[best] + best;                                                       \
}                                                                                                  \
DCI__FUNCTION void DCI__OWN(dci__condition)(const double *column, double share, double least,      \
                                            double *covariance, double *variance)                  \
{                                                                                                  \
    DCI__UNROLL for (size_t i = 0; i < DCI__BLOCK; i += DCI__LANES) {                              \
        const DCI__VEC entry = DCI__LOAD(column + i);                                              \
        const DCI__VEC rest = DCI__FMS(entry, entry, DCI__LOAD(variance + i));                     \
        DCI__STORE(covariance + i, DCI__FMS(entry, DCI__SPLAT(share), DCI__LOAD(covariance + i))); \
        DCI__STORE(variance + i, DCI__MAX(rest, DCI__SPLAT(least)));                               \
    }                                                                                              \
}

#define DCI__DEFINE_LOOPS                                                                          \
    DCI__DEFINE_PAIRS DCI__DEFINE_KERNEL DCI__DEFINE_NEAREST DCI__DEFINE_PLACES                    \
    DCI__DEFINE_BELL DCI__DEFINE_GAUSS_SUM DCI__DEFINE_GAUSS_SERIES DCI__DEFINE_REGRESSION         \
    DCI__DEFINE_PANEL_PRODUCTS DCI__DEFINE_TILE_SUBTRACT DCI__DEFINE_LONG_DOT                      \
    DCI__DEFINE_MARGINS DCI__DEFINE_ROWS DCI__DEFINE_FEATURES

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

DCI__CAREFUL_MATH

DCI_API const char *dci_simd(void)
{
    const size_t lanes = dci__lanes();
    return lanes == 8 ? "avx512" : lanes == 4 ? "avx2" : lanes == 2 ? "neon" : "none";
}

static dci__points dci__block(const dci__points *points, size_t first)
{
    return dci__slice(*points, first, DCI__BLOCK);
}

/* squares[j] = |point - points j|^2, up to the end of the last block. */
static void dci__squares_from(double *point, const dci__points *points, double *squares)
{
    const dci__points source = {point, NULL, 1, points->dim, 1};
    double unused[DCI__BLOCK];
    for (size_t j = 0; j < points->n; j += DCI__BLOCK)
        DCI__RUN(dci__nearest, dci__block(points, j), &source, unused, squares + j);
}

/* ---- [dense] --------------------------------------------------------------------------------- */

/* The Cholesky factor and the eigenvectors of a small symmetric matrix, such as a covariance or a
 * Hessian. Matrices are stored by rows. The factor reads only the lower half. */

/* Replaces a by L, where L L' = a. Returns 0 if it is not positive definite. */
static int dci__dense_factor(double *a, size_t n)
{
    for (size_t i = 0; i < n; i++) {
        double *row = a + i * n;
        for (size_t j = 0; j < i; j++)
            row[j] = (row[j] - DCI__RUN(dci__long_dot, row, a + j * n, j)) / a[j * n + j];
        const double pivot = row[i] - dci__dot(row, row, i);
        if (!(pivot > DBL_EPSILON * row[i])) return 0;
        row[i] = sqrt(pivot);
    }
    return 1;
}

/* x = (L L')^-1 x. */
static void dci__dense_solve(const double *l, size_t n, double *x)
{
    for (size_t i = 0; i < n; i++) x[i] = (x[i] - dci__dot(l + i * n, x, i)) / l[i * n + i];
    for (size_t i = n; i-- > 0;) {
        const double solved = x[i] /= l[i * n + i];
        for (size_t j = 0; j < i; j++) x[j] -= l[i * n + j] * solved;
    }
}

/* Turns two vectors, whose entries lie `step` apart, by the angle with this cosine and sine. */
static void dci__turn(double *x, double *y, size_t step, size_t n, double c, double s)
{
    for (size_t i = 0; i < n * step; i += step) {
        const double old = x[i];
        x[i] = c * old - s * y[i];
        y[i] = s * old + c * y[i];
    }
}

/* Jacobi's method. It leaves the eigenvalues on the diagonal of a, and sets the rows of
 * `vectors`. */
static void dci__dense_eigen(double *a, size_t n, double *vectors)
{
    const double slight = 1e-6; /* a squared correlation between two axes that is left alone */
    const int most_sweeps = 30; /* only a guard: it takes about five */
    for (size_t j = 0; j < n * n; j++) vectors[j] = j % (n + 1) == 0;
    for (int sweep = 0, turned = 1; turned && sweep < most_sweeps; sweep++) {
        turned = 0;
        for (size_t p = 0; p < n; p++)
            for (size_t q = p + 1; q < n; q++) {
                const double both = a[p * n + q], first = a[p * n + p], second = a[q * n + q];
                if (both * both <= slight * fabs(first * second) + DBL_MIN) continue;
                const double half = (second - first) / 2, root = sqrt(half * half + both * both);
                const double t = both / (half < 0 ? half - root : half + root),
                             c = 1 / sqrt(1 + t * t);
                dci__turn(a + p * n, a + q * n, 1, n, c, c * t);
                dci__turn(a + p, a + q, n, n, c, c * t);
                dci__turn(vectors + p * n, vectors + q * n, 1, n, c, c * t);
                turned = 1;
            }
    }
}

/* ---- [kernel] -------------------------------------------------------------------------------- */

/* The squared L2 distance between two CDFs is a quadratic form in the weights, whose matrix is H =
 * K(node i, node j): see dci_criterion. H is too large to store, so this section multiplies by it.
 * In general that is a sum over all pairs. In two dimensions a plane sweep with a Fenwick tree does
 * it in O(n log n). */

/* Along one axis K is (1 + s x - x') - (1 + s) max(x - x', 0), where s is 1, or 0 for the corner
 * criterion. So the product over two axes needs only these moments of the points x' to the left of
 * x, of those below it, and of those both to the left and below. */
typedef struct {
    double one, x, y, xy;
} dci__quadrant;

/* The points are cut into strips along x. Pairs within a strip are summed directly, and so the tree
 * needs a leaf only for each strip, and stays in the cache. Parts of the sweep up y each start from
 * a tree of their own, so that threads can share them. */
/* points in a strip: two blocks, where there are vectors */
#define DCI__STRIP ((size_t)(DCI__BLOCK < 32 ? 16 : 64))
#define DCI__PARTS ((size_t)4) /* fixed, so that the number of threads changes no sum */
typedef struct {
    dci__points across, up; /* the points in order of x, and of y */
    size_t *by_x, *by_y;    /* the point at each place across; the place across of each place up */
    size_t *height;         /* the inverse of by_y */
    size_t leaves;          /* a power of two, above the number of strips */
    dci__quadrant *tree;    /* a heap for each part, and the moments to the left of each strip */
} dci__sweep;

/* Points for each lane of a vector: below, all pairs are faster. */
#define DCI__FEWEST_FOR_SWEEP 256

static int dci__sweep_pays(const dci__points *points)
{
    return points->dim == 2 && points->n > DCI__FEWEST_FOR_SWEEP * dci__lanes();
}

static double dci__sweep_words(double n)
{
    const double tree = 8 * (2 * (double)DCI__PARTS + 1) * (n / (double)DCI__STRIP + 2);
    return n > DCI__FEWEST_FOR_SWEEP ? dci__words(9, n) + dci__words(1, tree) + dci__sorter_words(n)
                                     : 0;
}

static int dci__sweep_new(dci__call *call, const dci__points *points, dci__sweep *sweep)
{
    const size_t n = points->n;
    for (sweep->leaves = 1; (sweep->leaves - 1) * DCI__STRIP < n;) sweep->leaves *= 2;
    sweep->by_x = DCI__NEW(call, size_t, n);
    sweep->by_y = DCI__NEW(call, size_t, n);
    sweep->height = DCI__NEW(call, size_t, n);
    sweep->tree = DCI__NEW(call, dci__quadrant, (2 * DCI__PARTS + 1) * sweep->leaves);
    if (!dci__points_new(call, n, 2, &sweep->across) || !dci__points_new(call, n, 2, &sweep->up))
        return 0;
    const size_t mark = call->used;
    dci__sorter sorter;
    if (!dci__sorter_new(call, n, &sorter)) return 0;
    dci__sort_values(&sorter, dci__axis(points, 0), n);
    for (size_t i = 0; i < n; i++)
        dci__copy_point(&sweep->across, i, points, sweep->by_x[i] = sorter.items[i].index);
    dci__sort_values(&sorter, dci__axis(&sweep->across, 1), n);
    for (size_t i = 0; i < n; i++) {
        dci__copy_point(&sweep->up, i, &sweep->across, sweep->by_y[i] = sorter.items[i].index);
        sweep->height[sorter.items[i].index] = i;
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

/* Gathers the masses of one part, and adds their moments to the leaves of the next part's tree. */
static void dci__sweep_gather(const dci__sweep *sweep, size_t part)
{
    const dci__points up = sweep->up;
    dci__quadrant *strips = sweep->tree + (2 * part + 2 + (part + 1 < DCI__PARTS)) * sweep->leaves;
    for (size_t i = part * up.n / DCI__PARTS; i < (part + 1) * up.n / DCI__PARTS; i++) {
        const size_t place = sweep->by_y[i];
        up.mass[i] = sweep->across.mass[place];
        dci__quadrant_add(strips + place / DCI__STRIP,
                          dci__quadrant_of(up.mass[i], up.x[i], up.x[up.pitch + i]));
    }
}

/* Replaces each mass of one part with the terms from lower points in other strips. The walk up the
 * tree has no branch to mispredict: a left child adds entry 0, which stays empty. */
static void dci__sweep_up(const dci__sweep *sweep, double s, size_t part)
{
    const dci__points up = sweep->up;
    const size_t leaves = sweep->leaves;
    dci__quadrant *tree = sweep->tree + 2 * part * leaves;
    for (size_t j = 2 * leaves; j-- > 2;) dci__quadrant_add(tree + j / 2, tree[j]);
    for (size_t i = part * up.n / DCI__PARTS; i < (part + 1) * up.n / DCI__PARTS; i++) {
        const double x = up.x[i], y = up.x[up.pitch + i];
        const dci__quadrant own = dci__quadrant_of(up.mass[i], x, y);
        size_t j = leaves + sweep->by_y[i] / DCI__STRIP;
        const double below =
            dci__quadrant_at(tree[1], 1 + s * x, y) - dci__quadrant_at(tree[j], 1 + s * x, y);
        dci__quadrant both = tree[0];
        for (size_t level = leaves; level > 0; level /= 2, j /= 2) {
            dci__quadrant_add(&both, tree[(j - 1) & (0 - j % 2)]);
            dci__quadrant_add(tree + j, own);
        }
        up.mass[i] = (1 + s) * ((1 + s) * dci__quadrant_at(both, x, y) - below);
    }
}

/* Completes the sums of the strip that starts at `first`. */
static void dci__sweep_strip(const dci__sweep *sweep, int corner, size_t first, double *sums)
{
    const dci__points strip = dci__slice(sweep->across, first, DCI__STRIP);
    const dci__quadrant *lefts = sweep->tree + 2 * DCI__PARTS * sweep->leaves;
    const dci__quadrant left = lefts[first / DCI__STRIP], next = lefts[first / DCI__STRIP + 1];
    const dci__quadrant all = lefts[sweep->leaves - 1];
    const double s = corner ? 0 : 1;
    double own[DCI__STRIP];
    for (size_t i = strip.n; i < DCI__STRIP; i++) own[i] = 0;
    for (size_t i = 0; i < strip.n; i++) {
        const double x = strip.x[i], a = 1 + s * x, b = 1 + s * strip.x[strip.pitch + i];
        own[i] = sweep->up.mass[sweep->height[first + i]] + dci__quadrant_at(all, a, b) -
                 dci__quadrant_at(next, a, b) + dci__quadrant_at(left, a, b) -
                 (1 + s) * dci__quadrant_at(left, x, b);
    }
    for (size_t i = 0; i < strip.n; i += DCI__BLOCK)
        DCI__RUN(dci__kernel_sum, dci__block(&strip, i), &strip, corner, own + i);
    for (size_t i = 0; i < strip.n; i++) sums[sweep->by_x[first + i]] = own[i];
}

/* sums[i] = sum over j of mass[j] K(point i, point j). */
static void dci__sweep_sums(const dci__sweep *sweep, const double *mass, int corner, double *sums)
{
    const size_t n = sweep->up.n, leaves = sweep->leaves;
    dci__quadrant *lefts = sweep->tree + 2 * DCI__PARTS * leaves, left = {0, 0, 0, 0};
    for (size_t i = 0; i < n; i++) sweep->across.mass[i] = mass[sweep->by_x[i]];
    memset(sweep->tree, 0, (2 * DCI__PARTS + 1) * leaves * sizeof *sweep->tree);
    DCI__PARALLEL(50 * (double)n)
    for (size_t part = 0; part < DCI__PARTS; part++) dci__sweep_gather(sweep, part);
    for (size_t j = 0; j < leaves; j++) {
        dci__quadrant *leaf = sweep->tree + leaves + j, strip = lefts[j];
        for (size_t part = 1; part < DCI__PARTS; part++, leaf += 2 * leaves)
            dci__quadrant_add(leaf + 2 * leaves, *leaf);
        dci__quadrant_add(&strip, *leaf);
        lefts[j] = left;
        dci__quadrant_add(&left, strip);
    }
    DCI__PARALLEL(50 * (double)n)
    for (size_t part = 0; part < DCI__PARTS; part++) dci__sweep_up(sweep, corner ? 0 : 1, part);
    DCI__PARALLEL(50 * (double)n)
    for (size_t i = 0; i < n; i += DCI__STRIP) dci__sweep_strip(sweep, corner, i, sums);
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
    return dim >= 2 && n > DCI__FEWEST_FOR_SWEEP
               ? dci__words(4, n + sources) + dci__sweep_words(n + sources)
               : 0;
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
    dci__sweep_sums(&sweep, joint.mass, corner, joint_sums);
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
            if (v[j] != 0) dci__add_multiple(v[j], matrix->array + j * n, n, out);
    } else if (matrix->sweep.tree) {
        dci__sweep_sums(&matrix->sweep, v, matrix->corner, out);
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

/* A blocked Cholesky factorisation of H on the support, with which the QP solver minimises there
 * exactly. When the support changes, the rows before the first node that left are kept, and the
 * rest are computed again. */

/* L L' = H on the support, plus two terms that make it definite: `scale` in every entry, which
 * changes nothing where the weights sum to 1, and a small shift of the diagonal, whose effect the
 * solver iterates away. L is stored as panels, each as wide as its rows need, so it can grow. The
 * last panel is padded with rows of the identity. */
typedef struct {
    dci__matrix *matrix;
    size_t rows, capacity; /* capacity is whole blocks */
    size_t *node_at;       /* for each row */
    double **panels;       /* allocated as they are reached */
    double *work;          /* `capacity` values */
} dci__factor;

/* Above the rounding of a pivot, and below the gap that the solver must reach. */
#define DCI__PIVOT_SHIFT 1e-13
/* Rounding cannot take a pivot of a semidefinite matrix this far below zero. */
#define DCI__NEGATIVE_PIVOT (-1e-6)

static double dci__matrix_limit(const dci_options *options)
{
    const double gibibyte = 1073741824.0;
    return options->matrix_limit ? (double)options->matrix_limit : gibibyte;
}

/* The most rows, in whole blocks, that a factor on n nodes may have. */
static size_t dci__factor_capacity(const dci_options *options, size_t n)
{
    const double limit = dci__matrix_limit(options);
    const size_t allowed = (size_t)dci__max(sqrt(limit / 4) - (double)DCI__BLOCK / 2, 0);
    return dci__fewer(allowed / DCI__BLOCK * DCI__BLOCK, dci__round_up(n, DCI__BLOCK));
}

#ifdef DCI_USE_BLAS
#define DCI__STRIPE ((size_t)128)         /* columns that go to BLAS together */
#define DCI__FEWEST_NEW_ROWS ((size_t)16) /* that repay copying the stripes */
#else
#define DCI__STRIPE ((size_t)0)
#endif

static double dci__factor_words(const dci__call *call, size_t capacity)
{
    const double rows = (double)capacity, block = (double)DCI__BLOCK;
    return rows * (rows + block) / 2 +
           dci__words(3.0 + (dci__may_speed_up(call) ? 2.0 * DCI__STRIPE : 0), rows);
}

static int dci__factor_new(dci__call *call, dci__matrix *matrix, size_t capacity, dci__factor *f)
{
    f->matrix = matrix;
    f->rows = 0;
    f->capacity = capacity;
    f->node_at = DCI__NEW(call, size_t, capacity);
    f->panels = DCI__NEW(call, double *, capacity / DCI__BLOCK);
    f->work = dci__zeros(call, capacity);
    if (!f->node_at || !f->panels || !f->work) return 0;
    for (size_t p = 0; p < capacity / DCI__BLOCK; p++) f->panels[p] = NULL;
    return 1;
}

/* The part of column `column` that lies in the panel of row `row`. */
static double *dci__column(const dci__factor *f, size_t row, size_t column)
{
    return f->panels[row / DCI__BLOCK] + column * DCI__BLOCK;
}

/* Puts the entries of the matrix in the panel that starts at row `first`. For a kernel matrix the
 * nodes are already gathered in the order of the rows. */
static void dci__fill_panel(const dci__factor *f, size_t first)
{
    const dci__matrix *matrix = f->matrix;
    const size_t rows = dci__fewer(DCI__BLOCK, f->rows - first), *nodes = f->node_at + first;
    const double scale = matrix->scale;
    double *panel = dci__column(f, first, 0);
    if (!matrix->array)
        DCI__RUN(dci__kernel_rows, dci__block(&matrix->gathered, first),
                 dci__slice(matrix->gathered, 0, first + rows), matrix->corner, panel);
    for (size_t j = 0; j < first + DCI__BLOCK; j++) {
        double *column = panel + j * DCI__BLOCK;
        const size_t filled = j < f->rows ? rows : 0;
        for (size_t i = 0; matrix->array && i < filled; i++)
            column[i] = matrix->array[nodes[i] * matrix->n + f->node_at[j]];
        for (size_t i = filled; i < DCI__BLOCK; i++) column[i] = -scale;
        for (size_t i = 0; i < DCI__BLOCK; i++) column[i] += scale;
    }
    for (size_t i = 0; i < DCI__BLOCK; i++) {
        double *diagonal = panel + (first + i) * DCI__BLOCK + i;
        *diagonal += scale * (i < rows ? DCI__PIVOT_SHIFT : 1);
        if (matrix->ridge && i < rows) *diagonal += matrix->ridge[nodes[i]];
    }
}

/* Takes from the tile of `panel` at column `first` its product with the earlier columns. */
static void dci__update_tile(double *panel, const double *pivot_panel, size_t first)
{
    const size_t depth = 64; /* columns at a time, so that both parts stay in the first cache */
    for (size_t k = 0; k < first; k += depth)
        DCI__RUN(dci__tile_subtract, panel + k * DCI__BLOCK, pivot_panel + k * DCI__BLOCK,
                 dci__fewer(depth, first - k), panel + first * DCI__BLOCK);
}

/* tile = tile / pivots', where `pivots` is a finished diagonal tile. */
static void dci__divide_tile(double *tile, const double *pivots)
{
    for (size_t j = 0; j < DCI__BLOCK; j++)
        DCI__RUN(dci__panel_subtract, tile, j, pivots + j, DCI__BLOCK,
                 1 / pivots[j * DCI__BLOCK + j], tile + j * DCI__BLOCK);
}

/* Factors a diagonal tile, and clears its upper half. Returns 0 if it is indefinite. */
static int dci__factor_tile(double *tile, double scale)
{
    for (size_t j = 0; j < DCI__BLOCK; j++) {
        double *column = tile + j * DCI__BLOCK;
        DCI__RUN(dci__panel_subtract, tile, j, tile + j, DCI__BLOCK, 1, column);
        if (!(column[j] > DCI__NEGATIVE_PIVOT * scale)) return 0;
        column[j] = sqrt(dci__max(column[j], DCI__PIVOT_SHIFT * scale));
        const double inverse = 1 / column[j];
        for (size_t i = j + 1; i < DCI__BLOCK; i++) column[i] *= inverse;
        memset(column, 0, j * sizeof *column);
    }
    return 1;
}

/* Turns the triangle of rows and columns from `first` to `end`, which holds entries of about
 * `scale`, into its factor. Rows before `start` are done already. If it is indefinite, returns 0
 * with no error. */
static int dci__factor_triangle(dci__call *call, const dci__factor *f, size_t first, size_t start,
                                size_t end, double scale)
{
    for (size_t j = first; j < end; j += DCI__BLOCK) {
        double *pivot_panel = dci__column(f, j, first), *pivots = dci__column(f, j, j);
        if (j >= start) {
            dci__update_tile(pivot_panel, pivot_panel, j - first);
            if (!dci__factor_tile(pivots, scale)) return 0;
        }
        DCI__PARALLEL((double)(end - dci__more(start, j)) * (double)((j - first) * DCI__BLOCK))
        for (size_t i = dci__more(start, j + DCI__BLOCK); i < end; i += DCI__BLOCK) {
            dci__update_tile(dci__column(f, i, first), pivot_panel, j - first);
            dci__divide_tile(dci__column(f, i, j), pivots);
        }
        if (!dci__progress(call, "factorising", j, f->rows)) return 0;
    }
    return 1;
}

#ifdef DCI_USE_BLAS
/* For rows `first` to `end` and `width` columns from `column`, below the diagonal, with a dense
 * array of rows `width` apart: the array is set to them if keep < 0, and otherwise they are set to
 * the array plus `keep` times themselves. */
static void dci__transfer(const dci__factor *f, size_t first, size_t end, size_t column,
                          size_t width, double keep, double *dense)
{
    for (size_t i = first; i < end; i += 4, dense += 4 * width) {
        const size_t stored = dci__fewer(width, i / DCI__BLOCK * DCI__BLOCK + DCI__BLOCK - column);
        double *entries = dci__column(f, i, column) + i % DCI__BLOCK;
        for (size_t j = 0; keep < 0 && j < stored; j++)
            DCI__EACH(v) dense[v * width + j] = entries[j * DCI__BLOCK + v];
        for (size_t j = 0; keep >= 0 && j < stored; j++, entries += DCI__BLOCK)
            DCI__EACH(v) entries[v] = keep * entries[v] + dense[v * width + j];
    }
}

/* BLAS divides a stripe of columns by its triangle, and takes its square from what is left. */
static int dci__factor_by_stripes(dci__call *call, const dci__factor *f, size_t start, double scale)
{
    const size_t mark = call->used, end = dci__round_up(f->rows, DCI__BLOCK);
    double *stripe = DCI__NEW(call, double, 2 * DCI__STRIPE * end);
    size_t j = 0;
    for (size_t next; stripe && j < end; j = next) {
        next = dci__fewer(j + DCI__STRIPE, j < start ? start : end);
        if (j >= start && !dci__factor_triangle(call, f, j, j, next, scale)) break;
        const size_t width = next - j, fresh = dci__more(start, next);
        const int w = (int)width;
        double *product = stripe + DCI__STRIPE * end;
        dci__transfer(f, j, end, j, width, -1, stripe);
        cblas_dtrsm(CblasRowMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit,
                    (int)(end - fresh), w, 1, stripe, w, stripe + (fresh - j) * width, w);
        dci__transfer(f, fresh, end, j, width, 0, stripe + (fresh - j) * width);
        for (size_t i = fresh; i < end; i += DCI__STRIPE) {
            const size_t last = dci__fewer(i + DCI__STRIPE, end);
            cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)(last - i),
                        (int)(last - next), w, -1, stripe + (i - j) * width, w,
                        stripe + width * width, w, 0, product, (int)(last - next));
            dci__transfer(f, i, last, next, last - next, 1, product);
        }
    }
    return dci__release(call, mark) && j == end;
}
#endif

/* The same for all the rows from `start` on. Our vector loops are as fast as BLAS, so it is called
 * only in their absence, and where there are enough new rows to repay the copying. */
static int dci__eliminate(dci__call *call, const dci__factor *f, size_t start, double scale)
{
#ifdef DCI_USE_BLAS
    if (dci__lanes() == 1 && f->rows > 2 * DCI__STRIPE && f->rows >= start + DCI__FEWEST_NEW_ROWS &&
        dci__may_speed_up(call))
        return dci__factor_by_stripes(call, f, start, scale);
#endif
    return dci__factor_triangle(call, f, 0, start, f->rows, scale);
}

/* Allocates the panels that so many rows need. */
static int dci__factor_reach(dci__call *call, const dci__factor *f, size_t rows)
{
    for (size_t i = 0; i < rows; i += DCI__BLOCK) {
        double **panel = f->panels + i / DCI__BLOCK;
        if (!*panel) *panel = DCI__NEW(call, double, (i + DCI__BLOCK) * DCI__BLOCK);
    }
    return call->status >= 0;
}

/* Computes the rows from `first` on. */
static int dci__factor_rows(dci__call *call, dci__factor *f, size_t first)
{
    dci__matrix *matrix = f->matrix;
    const size_t start = first / DCI__BLOCK * DCI__BLOCK, rows = f->rows;
    if (!dci__factor_reach(call, f, rows)) return 0;
    matrix->gathered.n = rows;
    for (size_t r = 0; !matrix->array && r < rows; r++)
        dci__copy_point(&matrix->gathered, r, &matrix->nodes, f->node_at[r]);
    DCI__PARALLEL((double)(rows - start) * (double)rows)
    for (size_t i = start; i < rows; i += DCI__BLOCK) dci__fill_panel(f, i);
    return dci__eliminate(call, f, start, matrix->scale) ||
           DCI__FAIL(call, DCI_ERR_DATA, "h is not positive semidefinite");
}

/* Brings the factor to the support. The rows before the first node that left are kept, so the
 * support's `count` nodes are listed with the likeliest to leave last. `listed` is scratch for a
 * flag on each node. */
static int dci__factor_follow(dci__call *call, dci__factor *f, const unsigned char *in_support,
                              const dci__item *support, size_t count, unsigned char *listed)
{
    size_t kept = 0;
    memset(listed, 0, f->matrix->n);
    while (kept < f->rows && in_support[f->node_at[kept]]) listed[f->node_at[kept++]] = 1;
    f->rows = kept;
    for (size_t i = 0; i < count; i++)
        if (!listed[support[i].index]) f->node_at[f->rows++] = support[i].index;
    return dci__factor_rows(call, f, kept);
}

/* out = (L L')^-1 in, on the factor's nodes; other entries of out are left. */
static void dci__factor_solve(const dci__factor *f, const double *in, double *out)
{
    const size_t end = dci__round_up(f->rows, DCI__BLOCK);
    double *x = f->work;
    for (size_t r = 0; r < end; r++) x[r] = r < f->rows ? in[f->node_at[r]] : 0;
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
    for (size_t r = 0; r < f->rows; r++) out[f->node_at[r]] = x[r];
}

/* ---- [precondition] -------------------------------------------------------------------------- */

/* Two preconditioners for conjugate gradients, where the support is too large to factor: a sparse
 * approximate inverse in a plane, and a low-rank one where there is a ridge.
 *
 * The first is U'U, for a sparse triangle U: Vecchia's approximation. Think of H as a covariance.
 * Row i of U is then node i less its regression on a few earlier nodes, chosen greedily, and scaled
 * to a variance of 1. */

#define DCI__ROW ((size_t)24)
#define DCI__CANDIDATES ((size_t)64) /* nodes that are tried for a row; whole blocks */
#define DCI__SEEN ((size_t)256)      /* size of the hash table that keeps repeats out of those */
#define DCI__LEAST_EXPLAINED 2e-3    /* of the variance: a node that explains less saves no steps */

typedef struct {
    uint32_t length, node[DCI__ROW]; /* itself first, then the most useful; length is in fours */
    float value[DCI__ROW];
} dci__row;

/* The candidates for one row, with their covariances given those already chosen. */
typedef struct {
    double x[2 * DCI__CANDIDATES], variance[DCI__CANDIDATES], covariance[DCI__CANDIDATES];
    double panels[DCI__CANDIDATES * DCI__ROW]; /* the Cholesky columns of the chosen */
    double share[DCI__ROW];
    size_t count, chosen[DCI__ROW];
    uint32_t node[DCI__CANDIDATES], seen[DCI__SEEN];
} dci__regression;

typedef struct {
    const dci__matrix *matrix; /* with a sweep and a ridge, and its nodes in order of x */
    const unsigned char *in_support;
    dci__row *rows, *old;
    dci__regression *regressions; /* one for each part, as are the sums */
    double *sums;
} dci__sparse;

static double dci__sparse_words(double n)
{
    return dci__words(2, n * (double)sizeof(dci__row) / 8) +
           dci__words((double)DCI__PARTS, n + (double)sizeof(dci__regression) / 8);
}

static int dci__sparse_new(dci__call *call, const dci__matrix *matrix,
                           const unsigned char *in_support, dci__sparse *sparse)
{
    sparse->matrix = matrix;
    sparse->in_support = in_support;
    sparse->rows = DCI__NEW(call, dci__row, matrix->n);
    sparse->old = DCI__NEW(call, dci__row, matrix->n);
    sparse->regressions = DCI__NEW(call, dci__regression, DCI__PARTS);
    sparse->sums = DCI__NEW(call, double, DCI__PARTS * matrix->n);
    if (!sparse->sums) return 0;
    memset(sparse->rows, 0, matrix->n * sizeof *sparse->rows);
    memset(sparse->regressions, 0, DCI__PARTS * sizeof *sparse->regressions);
    return 1;
}

/* Lists node j as a candidate for predicting node i, unless it is unfit. Returns whether it is
 * fit. */
static inline int dci__propose(const dci__sparse *sparse, size_t i, size_t j, dci__regression *r)
{
    const double noisiest = 20; /* times the ridge of node i: a node with more tells little */
    const dci__matrix *matrix = sparse->matrix;
    if (j >= i || !sparse->in_support[j] ||
        matrix->ridge[j] > noisiest * (matrix->ridge[i] + matrix->scale / (double)matrix->n))
        return 0;
    if (r->count < DCI__CANDIDATES && r->seen[j % DCI__SEEN] != j)
        r->seen[j % DCI__SEEN] = r->node[r->count++] = (uint32_t)j;
    return 1;
}

/* The candidates are the row's old nodes; those that span an empty rectangle with node i; and the
 * old rows of its old nodes. So the rows improve each time that they are made. */
static void dci__propose_all(const dci__sparse *sparse, size_t i, dci__regression *r)
{
    const dci__sweep *sweep = &sparse->matrix->sweep;
    const dci__row *old = sparse->old + i;
    const size_t n = sparse->matrix->n, height = sweep->height[i];
    size_t lowest = 0, highest = n, latest[2] = {0, 0};
    memset(r->seen, 0xff, sizeof r->seen);
    r->count = 0;
    for (size_t k = 1; k < old->length; k++) dci__propose(sparse, i, old->node[k], r);
    for (size_t t = 1; t <= i && 2 * t * t <= n; t++) {
        const size_t other = sweep->height[i - t];
        if (other - lowest < highest - lowest && dci__propose(sparse, i, i - t, r))
            *(other < height ? &lowest : &highest) = other;
        for (size_t side = 0; side < 2; side++) {
            const size_t place = side ? height + t : height - t,
                         j = place < n ? sweep->by_y[place] : i;
            if (j - latest[side] < i - latest[side] && dci__propose(sparse, i, j, r))
                latest[side] = j;
        }
    }
    for (size_t sum = 2; sum < old->length && r->count < DCI__CANDIDATES; sum++)
        for (size_t k = 1; k < sum; k++) {
            const dci__row *other = sparse->old + old->node[k];
            if (sum - k < other->length) dci__propose(sparse, i, other->node[sum - k], r);
        }
}

/* The place of candidate j in the first Cholesky column; its later ones are a block apart. */
static double *dci__candidate(dci__regression *r, size_t j)
{
    return r->panels + j / DCI__BLOCK * DCI__BLOCK * DCI__ROW + j % DCI__BLOCK;
}

/* Chooses the candidate that explains most of what is left of node i's variance, again and again.
 * Returns how many were worth it. */
static size_t dci__choose(const dci__matrix *matrix, size_t i, dci__regression *r, double *rest)
{
    const double shift = DCI__PIVOT_SHIFT * matrix->scale;
    dci__points nearby = {r->x, r->x, r->count, 2, DCI__CANDIDATES};
    for (size_t j = 0; j < DCI__CANDIDATES; j++) r->variance[j] = DCI__FAR;
    for (size_t j = 0; j < nearby.n; j++) {
        dci__copy_point(&nearby, j, &matrix->nodes, r->node[j]);
        r->variance[j] =
            dci__kernel_diagonal(&nearby, j, matrix->corner) + matrix->ridge[r->node[j]];
    }
    for (size_t j = 0; j < nearby.n; j += DCI__BLOCK)
        DCI__RUN(dci__kernel_rows, dci__block(&nearby, j), dci__slice(matrix->nodes, i, 1),
                 matrix->corner, r->covariance + j);
    *rest = dci__kernel_diagonal(&matrix->nodes, i, matrix->corner) + matrix->ridge[i];
    for (size_t k = 0;; k++) {
        const size_t best = DCI__RUN(dci__best_regressor, r->covariance, r->variance, nearby.n);
        const double root = sqrt(r->variance[best]), share = r->covariance[best] / root;
        if (k + 1 == DCI__ROW || share * share <= DCI__LEAST_EXPLAINED * *rest) return k;
        r->chosen[k] = best;
        r->share[k] = share;
        r->variance[best] = DCI__FAR;
        *rest = dci__max(*rest - share * share, shift);
        for (size_t j = 0; j < nearby.n; j += DCI__BLOCK) {
            double *panel = dci__candidate(r, j), *column = panel + k * DCI__BLOCK;
            DCI__RUN(dci__kernel_rows, dci__block(&nearby, j), dci__slice(nearby, best, 1),
                     matrix->corner, column);
            DCI__RUN(dci__panel_subtract, panel, k, dci__candidate(r, best), DCI__BLOCK, 1 / root,
                     column);
            DCI__RUN(dci__condition, column, share, shift, r->covariance + j, r->variance + j);
        }
        dci__candidate(r, best)[k * DCI__BLOCK] = root;
    }
}

static void dci__make_row(const dci__sparse *sparse, size_t i, dci__regression *r)
{
    dci__row *row = sparse->rows + i;
    double rest;
    memset(row, 0, sizeof *row);
    if (!sparse->in_support[i]) return;
    dci__propose_all(sparse, i, r);
    const size_t count = dci__choose(sparse->matrix, i, r, &rest);
    const double gain = 1 / sqrt(rest);
    row->length = (uint32_t)dci__round_up(count + 1, 4);
    for (size_t k = 0; k < row->length; k++) row->node[k] = (uint32_t)i;
    row->value[0] = (float)gain;
    for (size_t k = count; k-- > 0;) {
        const double *entries = dci__candidate(r, r->chosen[k]);
        const double slope = r->share[k] / entries[k * DCI__BLOCK];
        for (size_t j = 0; j < k; j++) r->share[j] -= slope * entries[j * DCI__BLOCK];
        row->node[k + 1] = r->node[r->chosen[k]];
        row->value[k + 1] = (float)(-slope * gain);
    }
}

/* Brings the rows to the present ridge and support. */
static void dci__sparse_follow(dci__sparse *sparse)
{
    const size_t n = sparse->matrix->n;
    dci__row *const spare = sparse->old;
    sparse->old = sparse->rows;
    sparse->rows = spare;
    DCI__PARALLEL(5000 * (double)n)
    for (size_t part = 0; part < DCI__PARTS; part++)
        for (size_t i = part; i < n; i += DCI__PARTS)
            dci__make_row(sparse, i, sparse->regressions + part);
}

/* out = U'U in. */
static void dci__sparse_solve(const dci__sparse *sparse, const double *in, double *out)
{
    const size_t n = sparse->matrix->n;
    DCI__PARALLEL(50 * (double)n)
    for (size_t part = 0; part < DCI__PARTS; part++) {
        double *sums = sparse->sums + part * n;
        memset(sums, 0, n * sizeof *sums);
        for (size_t i = part * n / DCI__PARTS; i < (part + 1) * n / DCI__PARTS; i++) {
            const dci__row *row = sparse->rows + i;
            double dots[4] = {0, 0, 0, 0};
            for (size_t k = 0; k < row->length; k += 4)
                DCI__EACH(v) dots[v] += row->value[k + v] * in[row->node[k + v]];
            const double dot = (dots[0] + dots[1]) + (dots[2] + dots[3]);
            for (size_t k = 0; k < row->length; k += 4)
                DCI__EACH(v) sums[row->node[k + v]] += row->value[k + v] * dot;
        }
    }
    DCI__PARALLEL(10 * (double)n)
    for (size_t i = 0; i < n; i++) {
        double sum = 0;
        DCI__UNROLL
        for (size_t part = 0; part < DCI__PARTS; part++) sum += sparse->sums[part * n + i];
        out[i] = sum;
    }
}

/* With a ridge D, only the leading eigenvectors of K slow the solver. The columns C of K at a few
 * landmarks span them: that is Nystrom's approximation, here called the sketch. By Woodbury's
 * identity the inverse is then 1/D - 1/D C (K + C' 1/D C)^-1 C' 1/D, with K on the landmarks. That
 * small core is summed in the second half of the factor's panels, and factored in the first. */
typedef struct {
    dci__factor *factor;
    dci__points landmarks; /* whole blocks of them */
    double *columns;       /* two panels for each block of landmarks */
    double *held;          /* what the core holds of each node's 1 / D */
    double missed;         /* about what the landmarks miss of K's diagonal, which D takes on */
    double most;           /* the largest entry that the core has had */
} dci__sketch;

#define DCI__INTAKE ((size_t)64) /* nodes that enter the core together */
#define DCI__CORE_SHIFT 1e-11 /* above the rounding of its long sums, so that it stays definite */

/* The number of landmarks: as many as cost a good part of a product with H, which is far cheaper in
 * a plane. 0 if there can be none. */
static size_t dci__sketch_rank(const dci__factor *f)
{
    const size_t in_plane = 64 + 16 * dci__lanes(), nodes_for_each = 8;
    const dci__matrix *matrix = f->matrix;
    const size_t wanted = matrix->sweep.tree ? in_plane : matrix->n / nodes_for_each + DCI__BLOCK;
    return matrix->ridge ? dci__fewer(wanted, f->capacity / 2) / DCI__BLOCK * DCI__BLOCK : 0;
}

static double dci__sketch_words(double n, double dim, size_t capacity)
{
    return dci__words(dim + 1 + 2 * (double)DCI__INTAKE, (double)capacity / 2) + dci__words(1, n);
}

/* Draws the landmarks from equal strata of the nodes. A node's chance grows with 1 / ridge, and
 * with its distance from the centre, as a far node has an eigenvector to itself. `reach` starts as
 * zeros. Returns the mean of that distance. */
static double dci__draw_landmarks(const dci__matrix *matrix, double *reach, dci__points *landmarks)
{
    const size_t n = matrix->n;
    double *chance = matrix->gathered.mass, passed = 0;
    dci_rng rng = dci__private_rng(0, DCI__FOR_PROBES);
    for (size_t i = 0; i < n; i++) chance[i] = 1 / matrix->ridge[i];
    dci__normalise(chance, n);
    for (size_t k = 0; k < landmarks->dim; k++) {
        const double *x = dci__axis(&matrix->nodes, k), centre = dci__dot(chance, x, n);
        for (size_t i = 0; i < n; i++) reach[i] += fabs(x[i] - centre);
    }
    const double spread = dci__dot(chance, reach, n) + DBL_EPSILON;
    for (size_t i = 0; i < n; i++) chance[i] *= (1 + 2 * reach[i] / spread) / 3;
    for (size_t j = 0, i = 0; j < landmarks->n; j++) {
        const double level = ((double)j + dci_rng_uniform(&rng)) / (double)landmarks->n;
        while (i + 1 < n && passed + chance[i] < level) passed += chance[i++];
        dci__copy_point(landmarks, j, &matrix->nodes, i);
    }
    return spread;
}

static int dci__sketch_new(dci__call *call, dci__factor *f, dci__sketch *sketch)
{
    const size_t rank = dci__sketch_rank(f);
    const dci__matrix *matrix = f->matrix;
    dci__points *landmarks = &sketch->landmarks;
    sketch->factor = f;
    sketch->most = 0;
    sketch->columns = dci__zeros(call, 2 * DCI__INTAKE * rank);
    sketch->held = dci__zeros(call, matrix->n);
    if (!dci__points_new(call, rank, matrix->nodes.dim, landmarks) ||
        !dci__factor_reach(call, f, 2 * rank))
        return 0;
    sketch->missed =
        dci__draw_landmarks(matrix, sketch->held, landmarks) * matrix->scale / (double)rank;
    memset(sketch->held, 0, matrix->n * sizeof *sketch->held);
    for (f->rows = 0; f->rows < rank; f->rows++) f->node_at[f->rows] = f->rows;
    for (size_t j = 0; j < rank; j += DCI__BLOCK)
        DCI__RUN(dci__kernel_rows, dci__block(landmarks, j), *landmarks, matrix->corner,
                 dci__column(f, rank + j, 0));
    return 1;
}

/* Adds to the core the outer products of the batch's columns, times their masses. */
static void dci__sketch_add(const dci__sketch *sketch, dci__points batch)
{
    const size_t rank = sketch->landmarks.n;
    double *const columns = sketch->columns, *const scaled = columns + DCI__INTAKE * rank;
    DCI__PARALLEL(20 * (double)(rank * batch.n))
    for (size_t i = 0; i < rank; i += DCI__BLOCK) {
        const size_t first = i * DCI__INTAKE;
        DCI__RUN(dci__kernel_rows, dci__block(&sketch->landmarks, i), batch,
                 sketch->factor->matrix->corner, columns + first);
        for (size_t k = 0; k < batch.n * DCI__BLOCK; k++)
            scaled[first + k] = -batch.mass[k / DCI__BLOCK] * columns[first + k];
    }
    DCI__PARALLEL((double)(rank * rank * batch.n))
    for (size_t i = 0; i < rank; i += DCI__BLOCK)
        for (size_t j = 0; j <= i; j += DCI__BLOCK)
            DCI__RUN(dci__tile_subtract, columns + i * DCI__INTAKE, scaled + j * DCI__INTAKE,
                     batch.n, dci__column(sketch->factor, rank + i, j));
}

/* Brings the core to the support, and factors it. */
static int dci__sketch_follow(dci__call *call, dci__sketch *sketch, const unsigned char *in_support)
{
    const dci__matrix *matrix = sketch->factor->matrix;
    const dci__factor *f = sketch->factor;
    const size_t rank = sketch->landmarks.n;
    dci__points changed = matrix->gathered;
    changed.n = 0;
    for (size_t i = 0; i < matrix->n; i++) {
        const double wanted = in_support[i] ? 1 / (matrix->ridge[i] + sketch->missed) : 0;
        if (wanted == sketch->held[i]) continue;
        dci__copy_point(&changed, changed.n, &matrix->nodes, i);
        changed.mass[changed.n++] = wanted - sketch->held[i];
        sketch->held[i] = wanted;
    }
    for (size_t i = 0; i < changed.n; i += DCI__INTAKE)
        dci__sketch_add(sketch, dci__slice(changed, i, DCI__INTAKE));
    for (size_t j = 0; j < rank; j++)
        sketch->most = dci__max(sketch->most, dci__column(f, rank + j, j)[j % DCI__BLOCK]);
    for (size_t j = 0; j < rank; j += DCI__BLOCK)
        memcpy(dci__column(f, j, 0), dci__column(f, rank + j, 0),
               (j + DCI__BLOCK) * DCI__BLOCK * sizeof(double));
    for (size_t j = 0; j < rank; j++)
        dci__column(f, j, j)[j % DCI__BLOCK] += DCI__CORE_SHIFT * sketch->most;
    return dci__eliminate(call, f, 0, sketch->most);
}

/* out = the inverse times `in`, on the support. */
static void dci__sketch_solve(const dci__sketch *sketch, const double *in, double *out)
{
    dci__matrix *matrix = sketch->factor->matrix;
    const dci__points *landmarks = &sketch->landmarks, *support = &matrix->gathered;
    double *sums = support->mass;
    matrix->gathered.n = 0;
    for (size_t i = 0; i < matrix->n; i++) {
        dci__copy_point(&matrix->gathered, support->n, &matrix->nodes, i);
        support->mass[support->n] = in[i] * sketch->held[i];
        matrix->gathered.n += sketch->held[i] > 0;
    }
    memset(landmarks->mass, 0, landmarks->n * sizeof *landmarks->mass);
    dci__add_direct_sums(landmarks, support, matrix->corner, landmarks->mass);
    dci__factor_solve(sketch->factor, landmarks->mass, landmarks->mass);
    memset(sums, 0, support->n * sizeof *sums);
    dci__add_direct_sums(support, landmarks, matrix->corner, sums);
    for (size_t i = 0, j = 0; i < matrix->n; i++) {
        out[i] = (in[i] - sums[j]) * sketch->held[i];
        j += sketch->held[i] > 0;
    }
}

/* ---- [simplex] ------------------------------------------------------------------------------- */

/* The QP solver: it minimises w'Hw / 2 - b'w over w >= 0 with sum 1. It is an active-set method, as
 * those end at the exact optimum. Projected gradient guesses the support. Each round then minimises
 * on the support by preconditioned conjugate gradients, and exchanges the nodes that break the
 * optimality (KKT) conditions: those with negative weight leave, and those whose gradient is below
 * the support's enter. The Frank-Wolfe gap certifies the result. A large support in a plane is
 * found by an interior-point method instead. */

typedef enum { DCI__DIAGONAL, DCI__FACTOR, DCI__SKETCH, DCI__SPARSE } dci__preconditioner;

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
    dci__sparse sparse;
    dci__sketch sketch;
    dci__preconditioner preconditioner;
} dci__qp;

/* Tolerances on the gradient, relative to the matrix's scale. Its rounding is up to about 1e-14.
 * A node enters only if it gains more than the residual left on the support could explain. */
#define DCI__RESIDUAL 3e-14
#define DCI__ENTRY 1e-13
#define DCI__GAP_GOAL 2e-13
#define DCI__GAP_ENOUGH 1e-11 /* if rounding or the iteration limit stops the solver sooner */

#define DCI__ITERATIONS 10000 /* by default; a solve with the factor seldom takes 100 */
#define DCI__FACTORED_STEPS 3 /* in a round; any more would only chase rounding */
#define DCI__IDLE_ROUNDS 3    /* that change no node, after which only rounding is left */
#define DCI__GUESS_STEPS 20   /* more cost more than they save in factorising */
#define DCI__FEW_STEPS 3      /* of the guess: enough to show whether the support will be small */
#define DCI__TRIM 0.1         /* of the guess's weight, on its lightest nodes: see dci__qp_trim */

static double dci__simplex_words(const dci__call *call, double n, size_t capacity)
{
    return dci__words(11, n) + dci__sorter_words(n) + dci__factor_words(call, capacity);
}

static int dci__qp_new(dci__call *call, dci__matrix *matrix, const double *b, dci__qp *qp)
{
    const size_t n = matrix->n;
    double **const vectors[] = {&qp->w,        &qp->g,        &qp->best,
                                &qp->residual, &qp->step,     &qp->direction,
                                &qp->product,  &qp->previous, &qp->balance};
    memset(qp, 0, sizeof *qp);
    qp->matrix = matrix;
    qp->b = b;
    qp->n = n;
    qp->best_gap = DBL_MAX;
    for (size_t v = 0; v < sizeof vectors / sizeof *vectors; v++) *vectors[v] = dci__zeros(call, n);
    qp->in_support = DCI__NEW(call, unsigned char, n);
    qp->listed = DCI__NEW(call, unsigned char, n);
    return qp->in_support && qp->listed && dci__sorter_new(call, n, &qp->sorter);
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

/* Guesses the support by projected gradient with Barzilai-Borwein steps, which need no bound on H.
 * Those do not always descend, so a step that would undo all that was gained is cut to the minimum
 * along its line. It stops early if a few steps leave `too_many` nodes with weight. */
static void dci__qp_guess(dci__call *call, dci__qp *qp, size_t too_many)
{
    const double flattest = 1e-8; /* curvature, of the scale: it keeps a step finite */
    const size_t n = qp->n;
    double length = 1 / (qp->matrix->scale * (double)n), gained = 0;
    for (size_t s = 0; s < DCI__GUESS_STEPS && !dci__qp_certify(qp) && dci__qp_tick(call, qp);
         s++) {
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
        size_t size = 0;
        for (size_t i = 0; s == DCI__FEW_STEPS && i < n; i++) size += next[i] > 0;
        if (size >= too_many) break;
        length = square / dci__max(curvature, square * qp->matrix->scale * flattest);
    }
}

static void dci__qp_precondition(const dci__qp *qp, const double *in, double *out)
{
    const double *ridge = qp->matrix->ridge;
    if (qp->preconditioner == DCI__SPARSE) {
        dci__sparse_solve(&qp->sparse, in, out);
    } else if (qp->preconditioner == DCI__SKETCH) {
        dci__sketch_solve(&qp->sketch, in, out);
    } else {
        for (size_t i = 0; i < qp->n; i++)
            out[i] = qp->in_support[i] ? in[i] / (ridge ? ridge[i] : qp->matrix->scale) : 0;
        if (qp->preconditioner == DCI__FACTOR) dci__factor_solve(&qp->factor, in, out);
    }
}

/* Sets qp->balance, for a new preconditioner. Taking a multiple of it from a step keeps the sum of
 * the weights at 1, at the least cost in the preconditioner's norm. */
static void dci__qp_balance(dci__qp *qp)
{
    for (size_t i = 0; i < qp->n; i++) qp->residual[i] = 1;
    dci__qp_precondition(qp, qp->residual, qp->balance);
    const double total = dci__sum(qp->balance, qp->n);
    for (size_t i = 0; i < qp->n; i++) qp->balance[i] /= total;
}

/* Readies a preconditioner for the present support. The sketch, once made, keeps the factor. */
static int dci__qp_prepare(dci__call *call, dci__qp *qp)
{
    dci__item *support = qp->sorter.items;
    qp->preconditioner = DCI__DIAGONAL;
    if (qp->size <= qp->factor.capacity && !qp->sketch.held) {
        qp->preconditioner = DCI__FACTOR;
        for (size_t i = 0, count = 0; i < qp->n; count += qp->in_support[i++]) {
            support[count].key = -qp->w[i];
            support[count].index = i;
        }
        dci__sort(&qp->sorter, 0, qp->size);
        dci__factor_follow(call, &qp->factor, qp->in_support, support, qp->size, qp->listed);
    } else if (dci__sketch_rank(&qp->factor) > 0 &&
               (qp->sketch.held || dci__sketch_new(call, &qp->factor, &qp->sketch)) &&
               dci__sketch_follow(call, &qp->sketch, qp->in_support)) {
        qp->preconditioner = DCI__SKETCH;
    }
    if (call->status >= 0) dci__qp_balance(qp);
    return call->status >= 0;
}

/* Sets the level, and the residual about it. Returns the largest residual. A node with a vast ridge
 * has too little weight to show in any dot product, or move the others, so it is solved alone. */
static double dci__qp_residual(dci__qp *qp)
{
    const double negligible =
        1e5; /* a ridge this many times n H leaves a node no weight to speak of */
    const double *ridge = qp->matrix->ridge, vast = negligible * (double)qp->n * qp->matrix->scale;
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
 * 1. With the factor that takes a step or two. It stops once the residual has shrunk by `shrink`,
 * or when about `slack` / 2 is left to gain. */
static void dci__qp_minimise(dci__call *call, dci__qp *qp, double shrink, double slack)
{
    const size_t n = qp->n;
    const double scale = qp->matrix->scale;
    double residual = dci__qp_residual(qp), last_fit = 0;
    const double goal = dci__max(DCI__RESIDUAL * scale, shrink * residual);
    for (size_t left = qp->preconditioner == DCI__FACTOR ? DCI__FACTORED_STEPS : SIZE_MAX;
         left > 0 && residual > goal && dci__qp_tick(call, qp); left--) {
        dci__qp_precondition(qp, qp->residual, qp->step);
        const double fit = dci__dot(qp->residual, qp->step, n);
        if (!(fit > slack)) return;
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
    const size_t always = 32, one_in = 6; /* nodes that may enter; and more, of the support */
    const double entry = qp->level - DCI__ENTRY * qp->matrix->scale;
    dci__item *entering = qp->sorter.items;
    size_t count = 0;
    for (size_t i = 0; i < qp->n; i++) {
        entering[count].key = qp->g[i];
        entering[count].index = i;
        count += !qp->in_support[i] && qp->w[i] == 0 && qp->g[i] < entry;
    }
    const size_t most = qp->preconditioner == DCI__FACTOR ? always + qp->size / one_in : count;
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

/* The guard against cycling. At first each round exchanges every node at once, which is block
 * principal pivoting. When that neither reduces the exchanges nor widens the support, rounds
 * alternate: nodes enter only at a feasible point. If one such point is no lower than the last, the
 * rounds stay feasible, as in Lawson and Hanson's active-set method. The objective then always
 * falls, so no support recurs. */
typedef enum { DCI__ALL_AT_ONCE, DCI__ALTERNATE, DCI__FEASIBLE } dci__rule;

typedef struct {
    dci__rule rule;
    size_t fewest, widest; /* exchanges in a round, and support, so far */
    size_t stale;          /* rounds since either record was beaten */
    double objective;      /* at the last feasible point */
} dci__guard;

/* Changes the support after a minimisation, and returns how many nodes should have moved. */
static size_t dci__qp_exchange(dci__qp *qp, dci__guard *guard)
{
    const size_t patience = 5; /* stale rounds; fewer would slow solves that do converge */
    size_t changes = guard->rule == DCI__FEASIBLE ? dci__qp_retreat(qp) : dci__qp_leave(qp);
    if (guard->rule == DCI__ALL_AT_ONCE) {
        changes += dci__qp_enter(qp);
        guard->stale = changes < guard->fewest || qp->size > guard->widest ? 0 : guard->stale + 1;
        if (changes) guard->fewest = dci__fewer(guard->fewest, changes);
        guard->widest = dci__more(guard->widest, qp->size);
        if (guard->stale >= patience) guard->rule = DCI__ALTERNATE;
    } else if (changes == 0) {
        const double objective = dci__dot(qp->w, qp->g, qp->n) - dci__dot(qp->w, qp->b, qp->n);
        if (objective >= guard->objective) guard->rule = DCI__FEASIBLE;
        guard->objective = objective;
        changes = dci__qp_enter(qp);
    }
    return changes;
}

/* Minimises and exchanges until the optimum is certified. Returns whether it ran to its end, which
 * it does not if the support starts above `most` nodes or grows to twice that. */
static int dci__qp_settle(dci__call *call, dci__qp *qp, size_t most)
{
    /* While the support is changing, shrinking the residual this far shows the next exchange. The
     * sketch removes the smooth part of the error first, so it must go further to get the detail
     * right. */
    const double plain_shrink = 0.01, sketch_shrink = qp->matrix->sweep.tree ? 1e-4 : 1e-3;

    dci__guard guard = {DCI__ALL_AT_ONCE, SIZE_MAX, 0, 0, DBL_MAX};
    for (size_t i = 0; i < qp->n; i++) qp->in_support[i] = qp->w[i] > 0;
    for (size_t idle = 0;;) {
        dci__qp_gradient(qp);
        if (dci__qp_certify(qp) || idle == DCI__IDLE_ROUNDS) return 1;
        qp->size = 0;
        for (size_t i = 0; i < qp->n; i++) qp->size += qp->in_support[i];
        if (qp->size > (qp->factor.rows ? 2 * most : most)) return 0;
        if (!dci__qp_tick(call, qp) || !dci__qp_prepare(call, qp)) return 0;
        memcpy(qp->previous, qp->w, qp->n * sizeof *qp->w);
        const double rough = qp->preconditioner == DCI__SKETCH ? sketch_shrink : plain_shrink;
        dci__qp_minimise(call, qp, guard.rule == DCI__ALL_AT_ONCE && !idle ? rough : 0, 0);
        if (!dci__all_finite(qp->w, qp->n)) return 0;
        idle = dci__qp_exchange(qp, &guard) ? 0 : idle + 1;
        dci__normalise(qp->w, qp->n);
    }
}

/* Gives every node weight, in proportion to its mass if there is a ridge. */
static void dci__qp_spread(dci__qp *qp)
{
    for (size_t i = 0; i < qp->n; i++) qp->w[i] = qp->matrix->ridge ? 1 / qp->matrix->ridge[i] : 1;
    dci__normalise(qp->w, qp->n);
}

/* Solves by exchanges, with a factor of up to `capacity` rows. Returns what dci__qp_settle does. */
static int dci__qp_by_exchange(dci__call *call, dci__qp *qp, size_t capacity, size_t most)
{
    const size_t mark = call->used, n = qp->n;
    const dci__matrix *matrix = qp->matrix;
    if (!dci__factor_new(call, qp->matrix, capacity, &qp->factor)) return 0;
    const int sketched = n > capacity && dci__sketch_rank(&qp->factor) > 0;
    qp->sketch.held = NULL;
    dci__qp_spread(qp);
    if (qp->best_gap == DBL_MAX) memcpy(qp->best, qp->w, n * sizeof *qp->w);
    dci__qp_gradient(qp);
    const int plane = sketched && matrix->sweep.tree;
    dci__qp_guess(call, qp, plane ? 2 * n / 3 : sketched ? 2 * capacity : SIZE_MAX);
    size_t size = 0;
    for (size_t i = 0; i < n; i++) size += qp->w[i] > 0;
    if (plane && size > 2 * capacity) dci__qp_spread(qp); /* a wide guess only adds rounds */
    if (!matrix->ridge) dci__qp_trim(qp);
    const int settled = dci__qp_settle(call, qp, most);
    return dci__release(call, mark) && settled;
}

/* A large support in a plane is found by a primal-dual interior-point method. It keeps weights
 * u > 0 and estimates z > 0 of the gradient above the level, and steers every product u z to a
 * common value that it lowers in each round. Unlike an exchange, a round bears a rough minimum, and
 * some 20 will do at any size. */
typedef struct {
    dci__matrix *ridged; /* H, with z / u added to its ridge */
    double *u, *z, *ridge;
} dci__path;

/* The sum of u z at the path's end, relative to the scale. It is far below the gap, as
 * the error in a weight near zero goes with its root. */
#define DCI__PATH_END 1e-16
/* The factor by which a round lowers u z, and the most that u or z may fall. */
#define DCI__PATH_FALL 10
#define DCI__PATH_ROUNDS 60 /* twice the most that have been needed */

/* A Newton step from w towards u z = aim. Each value is kept from falling too far on its own, since
 * a line search would let a few nodes shorten the step for all. Returns the number of weights that
 * were limited in that way. */
static size_t dci__qp_newton_step(dci__call *call, dci__qp *qp, dci__path *path, double aim,
                                  double slack)
{
    dci__matrix *const matrix = qp->matrix;
    /* This keeps the rounding of the gradient from swinging weight between near ties. */
    const double damping = DCI__PIVOT_SHIFT * matrix->scale * (double)qp->n;
    double *u = path->u, *z = path->z;
    size_t limited = 0;
    for (size_t i = 0; i < qp->n; i++) {
        path->ridge[i] = z[i] / u[i] + damping + (matrix->ridge ? matrix->ridge[i] : 0);
        if (qp->in_support[i]) qp->g[i] -= aim / u[i];
    }
    memcpy(qp->previous, qp->w, qp->n * sizeof *qp->w);
    qp->matrix = path->ridged;
    dci__sparse_follow(&qp->sparse);
    dci__qp_balance(qp);
    dci__qp_minimise(call, qp, 0, slack);
    qp->matrix = matrix;
    for (size_t i = 0; i < qp->n; i++) {
        if (!qp->in_support[i]) continue;
        limited += qp->w[i] < u[i] / DCI__PATH_FALL;
        z[i] = dci__max((aim - z[i] * (qp->w[i] - qp->previous[i])) / u[i], z[i] / DCI__PATH_FALL);
        u[i] = dci__max(qp->w[i], u[i] / DCI__PATH_FALL);
    }
    return limited;
}

/* Moves to the path's weights on the support. Returns whether to go on from there. */
static int dci__qp_move_to_path(dci__call *call, dci__qp *qp, const dci__path *path)
{
    for (size_t i = 0; i < qp->n; i++) qp->w[i] = qp->in_support[i] ? path->u[i] : 0;
    dci__normalise(qp->w, qp->n);
    dci__qp_gradient(qp);
    return !dci__qp_certify(qp) && dci__qp_tick(call, qp);
}

static int dci__qp_unfinished(const dci__call *call, const dci__qp *qp)
{
    return call->status >= 0 && qp->best_gap > DCI__GAP_ENOUGH * qp->matrix->scale;
}

/* At the end of the path, the nodes that are bound for zero leave and the minimum is made exact.
 * Any that should have stayed come back. One that does may need more rounds, as its z falls by only
 * so much in each. */
static void dci__qp_finish_path(dci__call *call, dci__qp *qp, dci__path *path)
{
    const double light = 0.01; /* of the mean weight: a heavier node stays whatever its z */
    const double scale = qp->matrix->scale, n = (double)qp->n;
    for (size_t i = 0; i < qp->n; i++)
        qp->in_support[i] = path->u[i] * n > light || path->z[i] * n < path->u[i] * scale;
    size_t limited = 1, idle = 0;
    for (size_t r = 0;
         r < DCI__PATH_ROUNDS && (idle < DCI__IDLE_ROUNDS || dci__qp_unfinished(call, qp)) &&
         dci__qp_move_to_path(call, qp, path);
         r++) {
        for (size_t i = 0; !limited && i < qp->n; i++)
            if (!qp->in_support[i] && qp->g[i] < qp->level - DCI__ENTRY * scale) {
                qp->in_support[i] = 1;
                idle = 0;
            }
        limited = dci__qp_newton_step(call, qp, path, DCI__PATH_END * scale / n, 0);
        idle = limited ? 0 : idle + 1;
    }
}

/* Starts from equal weights, with z as large as the best point so far may call for. */
static void dci__qp_by_path(dci__call *call, dci__qp *qp)
{
    const size_t n = qp->n, mark = call->used;
    const double scale = qp->matrix->scale, end = DCI__PATH_END * scale;
    const double roughness = 1e-3; /* of the gap; with more, light nodes stray from the path */
    dci__path path;
    path.u = dci__zeros(call, n);
    path.z = dci__zeros(call, n);
    dci__matrix *ridged = path.ridged = DCI__NEW(call, dci__matrix, 1);
    if (!ridged) return;
    *ridged = *qp->matrix;
    ridged->ridge = path.ridge = dci__zeros(call, n);
    if (!dci__sparse_new(call, ridged, qp->in_support, &qp->sparse)) return;
    qp->preconditioner = DCI__SPARSE;
    double least, most;
    memcpy(qp->w, qp->best, n * sizeof *qp->w);
    dci__qp_gradient(qp);
    dci__extent(qp->g, n, &least, &most);
    double gap = most - least + end;
    for (size_t i = 0; i < n; i++) {
        qp->in_support[i] = 1;
        path.u[i] = 1 / (double)n;
        path.z[i] = gap;
    }
    for (size_t r = 0;
         r < DCI__PATH_ROUNDS && gap > 3 * end && dci__qp_move_to_path(call, qp, &path); r++) {
        dci__qp_newton_step(call, qp, &path, dci__max(gap / DCI__PATH_FALL, end) / (double)n,
                            roughness * gap);
        gap = dci__dot(path.u, path.z, n);
    }
    if (call->status >= 0 && gap <= 3 * end) dci__qp_finish_path(call, qp, &path);
    dci__release(call, mark);
}

/* Finds the optimal w, with a factor of up to `capacity` rows. Sets report.gap and iterations. In a
 * plane, exchanges go only as far as they are cheaper than the path. They have the last word if it
 * fails, or if too few iterations are allowed for it. */
static int dci__simplex_solve(dci__call *call, dci__matrix *matrix, const double *b,
                              size_t capacity, double *w)
{
    const double path_flops = 2e5; /* for each node and lane: what the path costs, as rows^3 */
    const dci_options *o = &call->options;
    const size_t mark = call->used, n = matrix->n,
                 reserve = 200; /* iterations kept for exchanges */
    const size_t limit = o->max_iterations ? o->max_iterations : DCI__ITERATIONS;
    dci__qp qp;
    if (!dci__qp_new(call, matrix, b, &qp)) return 0;
    call->report.iterations = 0;
    if (matrix->sweep.tree && dci__may_speed_up(call) && limit > 2 * reserve && n < UINT32_MAX &&
        8 * dci__sparse_words((double)n) <= dci__matrix_limit(o)) {
        /* The path costs as much as so many rows of a factor, or so many steps with the sketch. */
        const size_t rows = (size_t)pow(path_flops * (double)dci__lanes() * (double)n, 1 / 3.0),
                     steps = 1000;
        const size_t most = matrix->ridge ? n : dci__fewer(rows, capacity < n ? capacity / 2 : n);
        qp.limit = dci__fewer(limit - reserve, steps);
        const int settled = dci__qp_by_exchange(call, &qp, capacity, most);
        qp.limit = limit - reserve;
        if (!settled || dci__qp_unfinished(call, &qp)) dci__qp_by_path(call, &qp);
    }
    qp.limit = limit;
    if (dci__qp_unfinished(call, &qp)) dci__qp_by_exchange(call, &qp, capacity, n);
    if (call->status < 0) return 0;
    memcpy(w, qp.best, n * sizeof *w);
    call->report.gap = qp.best_gap;
    if (dci__qp_unfinished(call, &qp))
        dci__raise(
            call, DCI_WARN_NOT_CONVERGED,
            "the QP solver had not converged after %z iterations; report.gap bounds the loss",
            call->report.iterations);
    return dci__release(call, mark);
}

/* ---- [target] -------------------------------------------------------------------------------- */

/* The observed distribution in one form for all the methods. A table is used as it is. A CDF is
 * only a callback, so it is bracketed, inverted by bisection and integrated by adaptive
 * Gauss-Lobatto quadrature, and checked at each step. A joint CDF is differenced into a weighted
 * table. */

/* The observed distribution: a table, or independent marginals. A joint CDF becomes a table. */
typedef struct {
    dci_target given;
    size_t dim;
    dci__table table;   /* x is NULL if there is none */
    double *low, *high; /* for a CDF: all but DCI__TAIL of each axis lies above, and below */
    double *corner;     /* for a joint CDF: a point above all the mass */
    double size;        /* the effective number of observations; DCI__FAR for a CDF */
} dci__target;

#define DCI__TAIL 1e-10         /* the mass of a CDF that may lie beyond either of its bounds */
#define DCI__QUANTILE_MASS 1e-6 /* the error in a quantile's level: far below any sample's */
#define DCI__CDF_SLACK 5e-7     /* a CDF computed in single precision may be off by this much */

/* Notes that the error is about experiment x, counted from 0, unless it is one of memory or of a
 * stop. Returns 0. */
static int dci__blame_target(dci__call *call, size_t x)
{
    if (call->status != DCI_ERR_MEMORY && call->status != DCI_ERR_STOPPED)
        call->report.experiment = x + 1;
    return 0;
}

static int dci__has_cdf(const dci_target *given)
{
    return DCI__WITH_CDF && (given->cdf || given->joint_cdf);
}

/* Checks the form of the distribution, for `dim` measured outputs. */
static int dci__check_law(dci__call *call, const dci_target *given, size_t dim, int density_will_do,
                          dci__target *target)
{
    const int has_samples = given->samples.x || given->samples.n;
    memset(target, 0, sizeof *target);
    target->given = *given;
    target->dim = dim;
    target->size = DCI__FAR;
    if (has_samples + !!given->cdf + !!given->joint_cdf + !!given->means > 1)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT,
                         "observed: give one of samples, cdf, joint_cdf, means");
    if (!DCI__WITH_CDF && (given->cdf || given->joint_cdf))
        return DCI__LEFT_OUT(call, "a CDF", "DCI_NO_CDF");
    if (!DCI__WITH_SEVERAL && given->joint_cdf && dim > 1)
        return DCI__LEFT_OUT(call, "a joint CDF", "DCI_ONE_OUTPUT");
    if (DCI__WITH_SEVERAL && given->joint_cdf && dim > 4)
        return DCI__FAIL(call, DCI_ERR_TOO_LARGE,
                         "observed: a joint CDF may have 4 outputs, not %z; give samples", dim);
    if (dci__has_cdf(given) || given->means) return 1;
    if (given->density && !has_samples)
        return density_will_do ||
               DCI__FAIL(call, DCI_ERR_ARGUMENT, "observed: only the density method reads density");
    if (!dci__check_samples(call, &given->samples, dim, "observed", &target->table)) return 0;
    target->size = dci__effective_size(&target->table);
    return 1;
}

/* For all but the entropy method. */
static int dci__check_target(dci__call *call, const dci_target *given, size_t dim,
                             int density_will_do, dci__target *target)
{
    if (!dci__given(call, given, "observed")) return 0;
    if (given->columns || given->column_count || given->noise || given->means || given->next ||
        given->measure)
        return DCI__FAIL(
            call, DCI_ERR_ARGUMENT,
            "observed: only the entropy method reads columns, noise, means, next, measure");
    return dci__check_law(call, given, dim, density_will_do, target);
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
    dci__bisect(call, target, axis, level, DCI__QUANTILE_MASS, &low, &high);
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
    const double odd_scale = 256; /* brings the odd rule to about the size of the even one */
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
    *error = fabs(mean - rough) + fabs(odd) / odd_scale;
    return mean;
}

/* The same mean, adaptively: the squared form if `level` is not NULL. The pieces are dyadic, so
 * halving and doubling their width walks the tree without a stack. The tolerance eases as the work
 * mounts, so that a noisy CDF cannot take for ever. */
static double dci__mean_cdf(dci__call *call, const dci__target *target, size_t axis, double a,
                            double b, const double *level)
{
    const double tolerance = 1e-13;           /* of one piece, for 1e-12 in all */
    const double usual_pieces = 128;          /* beyond which the tolerance eases */
    const uint64_t whole = (uint64_t)1 << 46; /* the finest piece is still some ulps wide */
    double total = 0, work = 0;
    for (uint64_t start = 0, width = whole; start < whole && call->status >= 0;) {
        const double from = (double)start / (double)whole, share = (double)width / (double)whole;
        double error;
        const double mean = dci__lobatto(call, target, axis, dci__between(a, b, from),
                                         dci__between(a, b, from + share), level, &error);
        work += 1 / usual_pieces;
        if (width > 1 && error * share > tolerance * (1 + work * work)) {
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

/* Points along each axis of the grid for a joint CDF, which then has about 2^18. */
static size_t dci__joint_side(size_t dim) { return dim == 2 ? 513 : dim == 3 ? 65 : 23; }

/* Differences the CDF on a grid into weighted points. The first point along each axis takes the
 * tail below the grid. */
static int dci__tabulate_joint(dci__call *call, dci__target *target)
{
    const double noise = 16 * DBL_EPSILON; /* of a difference over 16 corners */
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
        n += mass[i] > noise;
    }
    if (n == 0) return DCI__FAIL(call, DCI_ERR_CALLBACK, "the observed CDF holds no mass");
    target->table = dci__table_of_rows(x, n, dim, mass);
    return 1;
}

/* The most rows that the target's table can have. */
static double dci__target_rows(const dci_target *given, size_t dim)
{
    if (given->joint_cdf && DCI__SEVERAL(dim)) return (double)dci__power(dci__joint_side(dim), dim);
    return (double)given->samples.n;
}

static double dci__target_words(const dci_target *given, size_t dim)
{
    const double rows = DCI__WITH_SEVERAL && given->joint_cdf ? dci__target_rows(given, dim) : 0;
    return (dci__has_cdf(given) ? dci__words(1, 5 * (double)dim) : 0) +
           (rows > 0 ? dci__words((double)dim + 2, rows) : 0);
}

/* Readies a checked target for the functions below, unless it is ready. */
static int dci__open_target(dci__call *call, dci__target *target, const dci__table *around)
{
    if (!dci__has_cdf(&target->given) || target->low) return 1;
    if (!dci__bound_cdf(call, target, around)) return 0;
    return target->given.cdf || !DCI__SEVERAL(target->dim) || dci__tabulate_joint(call, target);
}

/* One row from each of probes->n equal strata of the table's mass. */
static void dci__probe_table(const dci__table *table, dci_rng rng, dci__points *probes)
{
    size_t row = 0, last = table->n - 1;
    double passed = 0;
    while (!(dci__mass(table, last) > 0)) last--;
    for (size_t i = 0; i < probes->n; i++) {
        const double level = ((double)i + dci__uniform(&rng)) / (double)probes->n;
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

/* Fills `probes` with points that each stand for an equal share of the target. */
static int dci__draw_probes(dci__call *call, const dci__target *target, dci__points *probes)
{
    dci_rng rng = dci__private_rng(0, DCI__FOR_PROBES);
    if (!DCI__IS_CDF(target))
        dci__probe_table(&target->table, rng, probes);
    else
        dci__probe_marginals(call, target, &rng, probes);
    return call->status >= 0;
}

/* Up to `most` weighted points that stand for the target: all its rows, if it has so few. */
static int dci__probe(dci__call *call, const dci__target *target, size_t most, dci__points *probes)
{
    const dci__table *table = &target->table;
    const int all = table->x && table->rows <= most;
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
    return dci__draw_probes(call, target, probes);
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
    if (DCI__IS_CDF(target)) {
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

/* ---- [bins] ---------------------------------------------------------------------------------- */

/* Finding the bin of a value between increasing edges, and linear binning, which splits the value's
 * mass between the two edges of its bin in proportion to their nearness. Grids, intervals, streams
 * and the closed forms all use these. */

/* The edges of one axis. Even ones need no search; for others an index of equal buckets narrows it
 * to a step or two. */
typedef struct {
    const double *edges; /* bins + 1 of them; or NULL, if they are evenly spaced */
    size_t bins;
    double low, high;
    size_t buckets; /* equal parts of the range */
    double gain;    /* buckets for each unit of dci__half_span */
    size_t *index;  /* for each bucket, the bin in which it starts; or NULL, if they are the bins */
} dci__ruler;

/* Three buckets for each bin leave few with two edges. Beyond the caches their memory costs more
 * than the search that they save, so a long ruler has half a bucket for each. */
#define DCI__BUCKETS ((size_t)3)
#define DCI__LONG_RULER ((size_t)100000)

static dci__ruler dci__even_ruler(size_t bins, size_t buckets, double low, double high)
{
    const double half = dci__half_span(low, high);
    const double gain = dci__rounded((double)buckets / dci__clamp(half, 1 / DCI__FAR, DBL_MAX / 4));
    const dci__ruler ruler = {NULL, bins, low, high, buckets, gain, NULL};
    return ruler;
}

static dci__ruler dci__ruler_on(const double *edges, size_t bins)
{
    dci__ruler ruler = dci__even_ruler(bins, bins, edges[0], edges[bins]);
    ruler.edges = edges;
    return ruler;
}

static inline double dci__edge(const dci__ruler *ruler, size_t j)
{
    if (ruler->edges) return ruler->edges[j];
    if (j == ruler->bins) return ruler->high;
    return dci__between(ruler->low, ruler->high, dci__rounded((double)j / (double)ruler->bins));
}

static double dci__bin_centre(const dci__ruler *ruler, size_t j)
{
    return dci__between(dci__edge(ruler, j), dci__edge(ruler, j + 1), 0.5);
}

/* For x within the range. It never falls as x rises, which makes an index exact. */
static inline size_t dci__bucket(const dci__ruler *ruler, double x)
{
    const double place = dci__rounded(dci__rounded(dci__half_span(ruler->low, x)) * ruler->gain);
    return dci__fewer((size_t)(ptrdiff_t)place, ruler->buckets - 1);
}

static double dci__index_words(double bins) { return dci__words(1, DCI__BUCKETS * bins); }

static int dci__index_ruler(dci__call *call, dci__ruler *ruler)
{
    const double *edges = ruler->edges;
    const size_t bins = ruler->bins, buckets = bins > DCI__LONG_RULER
                                                   ? dci__fewer(bins / 2, INT32_MAX)
                                                   : DCI__BUCKETS * bins;
    *ruler = dci__even_ruler(bins, buckets, ruler->low, ruler->high);
    ruler->edges = edges;
    size_t *index = ruler->index = DCI__NEW(call, size_t, buckets + 1);
    if (!index) return 0;
    memset(index, 0, (buckets + 1) * sizeof *index);
    for (size_t j = 1; j < bins; j++) index[dci__bucket(ruler, edges[j]) + 1] = j;
    for (size_t b = 1, last = 0; b <= buckets; b++) index[b] = last = dci__more(last, index[b]);
    return 1;
}

/* The last bin whose lower edge is not above x, which is within the range and in this bucket. The
 * edges decide, not the arithmetic of the bucket. */
static inline size_t dci__bin_from(const dci__ruler *ruler, size_t bucket, double x)
{
    size_t bin = bucket, count = ruler->bins;
    if (ruler->index) {
        count = ruler->index[bin + 1] - ruler->index[bin] + 1;
        bin = ruler->index[bin];
        if (count <= 2) return bin + ((count - 1) & (ruler->edges[bin + 1] <= x));
    } else {
        if (dci__edge(ruler, bin) <= x && x < dci__edge(ruler, bin + 1)) return bin;
        bin = 0;
    }
    for (; count > 1; count -= count / 2)
        bin += dci__edge(ruler, bin + count / 2) <= x ? count / 2 : 0;
    return bin;
}

static size_t dci__bin(const dci__ruler *ruler, double x)
{
    x = dci__clamp(x, ruler->low, ruler->high);
    return dci__bin_from(ruler, dci__bucket(ruler, x), x);
}

/* The buckets of a block of values. `work` is a block too. */
static void dci__bucket_block(const dci__ruler *ruler, const double *x, int32_t *buckets,
                              double *work)
{
    DCI__RUN(dci__places, x, 0.5, 0.5 * ruler->low, ruler->gain, (double)(ruler->buckets - 1),
             buckets, work);
}

/* The bins of n rows from `first` on, at most a block, or DCI_NO_CELL beyond the edges. */
static void dci__find_bins(dci__ruler ruler, const dci__table *table, size_t axis, size_t first,
                           size_t n, size_t *bins)
{
    int32_t buckets[DCI__BLOCK];
    double copy[DCI__BLOCK], work[DCI__BLOCK];
    const double *x = dci__column_block(table, axis, first, n, copy);
    dci__bucket_block(&ruler, x, buckets, work);
    for (size_t i = 0; i < n; i++)
        bins[i] = x[i] >= ruler.low && x[i] <= ruler.high
                      ? dci__bin_from(&ruler, (size_t)buckets[i], x[i])
                      : DCI_NO_CELL;
}

/* For n values of a block: the lower edge of each one's bin, and the share of its mass that goes to
 * the upper. Beyond the range it all goes to the end. */
static void dci__split_block(dci__ruler ruler, const double *y, size_t n, size_t *lefts,
                             double *shares)
{
    const double unit =
        dci__max(-ruler.low, ruler.high) > DCI__FAR ? 0.5 : 1; /* against overflow */
    int32_t buckets[DCI__BLOCK];
    dci__bucket_block(&ruler, y, buckets, shares);
    for (size_t i = 0; i < n; i++) {
        const double x = dci__clamp(y[i], ruler.low, ruler.high);
        const size_t bin = lefts[i] = dci__bin_from(&ruler, (size_t)buckets[i], x);
        const double from = unit * dci__edge(&ruler, bin),
                     gap = unit * dci__edge(&ruler, bin + 1) - from;
        shares[i] = gap > 0 ? (unit * x - from) / gap : 0;
    }
}

/* Adds mass to the 2^dim corners of a box, whose first corner is w[0]. Along axis k the upper side
 * is steps[k] further on, and gets shares[k]. */
static inline void dci__spread(double mass, size_t dim, const double *shares, const size_t *steps,
                               double *w)
{
    if (dim == 1) {
        w[0] += mass - mass * *shares;
        w[*steps] += mass * *shares;
    }
    for (size_t corner = 0; dim != 1 && corner < (size_t)1 << dim; corner++) {
        double part = mass;
        size_t offset = 0;
        for (size_t k = 0; k < dim; k++) {
            part *= corner >> k & 1 ? shares[k] : 1 - shares[k];
            offset += corner >> k & 1 ? steps[k] : 0;
        }
        w[offset] += part;
    }
}

/* Adds the rows of a table of one column to the edges of a ruler. */
static void dci__split_rows(const dci__ruler *ruler, const dci__table *table, double *w)
{
    const dci__table own = *table; /* which the compiler can then keep in registers */
    double copy[DCI__BLOCK], shares[DCI__BLOCK];
    for (size_t first = 0, lefts[DCI__BLOCK], step = 1; first < table->n; first += DCI__BLOCK) {
        const size_t n = dci__fewer(DCI__BLOCK, table->n - first);
        dci__split_block(*ruler, dci__column_block(table, 0, first, n, copy), n, lefts, shares);
        for (size_t i = 0; i < n; i++)
            dci__spread(dci__mass(&own, first + i), 1, shares + i, &step, w + lefts[i]);
    }
}

/* ---- [closed] -------------------------------------------------------------------------------- */

/* Where the QP has a closed form. On a line, the best cumulative weight between two neighbouring
 * nodes is the mean of the target's CDF there, which is what linear binning gives. On a full grid
 * the same holds along each axis. The smooth method adds one tridiagonal solve. */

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

/* Adds the observations to a grid with an axis for each ruler. */
static int dci__split_on_grid(dci__call *call, const dci__table *observed, const dci__ruler *rulers,
                              double *w)
{
    const size_t all = observed->dim;
    double *shares = DCI__NEW(call, double, dci__times(all, DCI__BLOCK)), copy[DCI__BLOCK],
           own[DCI__BLOCK];
    size_t *steps = DCI__NEW(call, size_t, all), lefts[DCI__BLOCK];
    for (size_t first = 0; shares && steps && first < observed->n; first += DCI__BLOCK) {
        const size_t n = dci__fewer(DCI__BLOCK, observed->n - first);
        size_t dim = 0, corners[DCI__BLOCK] = {0};
        for (size_t k = all, step = 1; k-- > 0; step *= rulers[k].bins + 1) {
            if (rulers[k].bins == 0) continue;
            dci__split_block(rulers[k], dci__column_block(observed, k, first, n, copy), n, lefts,
                             own);
            for (size_t i = 0; i < n; i++) corners[i] += step * lefts[i];
            for (size_t i = 0; i < n; i++) shares[i * all + dim] = own[i];
            steps[dim++] = step;
        }
        for (size_t i = 0; i < n; i++)
            dci__spread(dci__mass(observed, first + i), dim, shares + i * all, steps,
                        w + corners[i]);
    }
    return shares && steps;
}

/* The optimal weights of a full grid of at least two nodes. */
static int dci__grid_weights(dci__call *call, const dci__points *nodes, const size_t *counts,
                             const dci__target *target, double *w)
{
    if (DCI__IS_CDF(target)) return dci__grid_weights_from_cdf(call, nodes, counts, target, w);
    dci__ruler *rulers = DCI__NEW(call, dci__ruler, nodes->dim);
    if (!rulers) return 0;
    for (size_t k = nodes->dim, step = 1; k-- > 0; step *= counts[k]) {
        double *x = dci__axis(nodes, k), *edges = step > 1 ? dci__zeros(call, counts[k]) : x;
        if (!edges) return 0;
        for (size_t j = 0; step > 1 && j < counts[k]; j++) edges[j] = x[j * step];
        rulers[k] = dci__ruler_on(edges, counts[k] - 1);
        if (counts[k] > 1 && !dci__index_ruler(call, rulers + k)) return 0;
    }
    memset(w, 0, nodes->n * sizeof *w);
    if (DCI__SEVERAL(nodes->dim)) return dci__split_on_grid(call, &target->table, rulers, w);
    dci__split_rows(rulers, &target->table, w);
    return 1;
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

/* The paper's Routine 1: the weights of any nodes that bring their EDF nearest to the target. It
 * scales the outputs to the unit box, and uses a closed form if there is one. Otherwise it builds
 * b, and calls the QP solver. */

/* The map from outputs to the unit box in which the criterion is taken. */
typedef struct {
    size_t dim;   /* axes kept */
    size_t *axes; /* which they are */
    double *low, *high;
    double top; /* where `high` lands */
    int corner;
} dci__frame;

#define DCI__SMOOTHING_PROBES 2048 /* which fix the ridge to a few percent */
#define DCI__LEAST_RIDGE 1e-15     /* less is lost in the rounding of K */
#define DCI__MOST_RIDGE 1e60       /* enough to hold any weight at zero, with a finite square */
#define DCI__MOST_SMOOTH_ROWS 2048 /* beyond this, the ridge makes matrix-free steps the faster */

static int dci__frame_new(dci__call *call, const dci__points *nodes, dci__frame *frame)
{
    const double headroom = 0.01; /* a part of dci_qp_build's contract */
    const dci_box box = call->options.box;
    frame->axes = DCI__NEW(call, size_t, nodes->dim);
    frame->low = DCI__NEW(call, double, nodes->dim);
    frame->high = DCI__NEW(call, double, nodes->dim);
    if (!frame->axes || !frame->low || !frame->high) return 0;
    frame->corner = call->options.criterion == DCI_CRITERION_CORNER;
    /* The corner kernel vanishes on the upper faces, so the nodes are kept off them. */
    frame->top = frame->corner && !box.low ? 1 / (1 + headroom) : 1;
    frame->dim = 0;
    for (size_t k = 0; k < nodes->dim; k++) {
        double low, high;
        dci__extent(dci__axis(nodes, k), nodes->n, &low, &high);
        if (box.low && (low < box.low[k] || high > box.high[k]))
            return DCI__FAIL(dci__blame(call, DCI_CAUSE_BOX, 0), DCI_ERR_DATA,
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
    const double least = 1024; /* in a plane, a sweep must have enough rows to repay its nodes */
    return dci__min(rows, dim == 2 ? dci__max(2 * nodes, least) : least);
}

static int dci__b_from_table(dci__call *call, const dci__frame *frame, const dci__points *unit,
                             const dci__table *observed, double *b)
{
    const size_t most = dci__afford(
        call, (size_t)dci__chunk_rows((double)unit->n, (double)unit->dim, (double)observed->n));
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
    if (!DCI__IS_CDF(target))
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
    const int smooth = DCI__METHOD(options) == DCI_METHOD_SMOOTH;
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
    counts[0] = nodes->n;
    if (DCI__WITH_SEVERAL &&
        (call->options.box.low || (ridge && frame.dim > 1) || !dci__is_grid(nodes, counts)))
        return dci__general_weights(call, &frame, nodes, ridge, target, w) &&
               dci__release(call, mark);
    const size_t before = call->used;
    if (!dci__grid_weights(call, nodes, counts, target, w) || !dci__release(call, before)) return 0;
    if (ridge && !(dci__points_to_unit(call, &frame, nodes, &unit) &&
                   dci__smooth_on_line(call, &unit, ridge, frame.corner, w)))
        return 0;
    dci__normalise(w, nodes->n);
    return dci__release(call, mark);
}

/* For up to n nodes and a target of `rows` rows. */
static double dci__optimal_words(const dci__call *call, double n, double dim, double rows)
{
    const dci_options *options = &call->options;
    const int smooth = DCI__METHOD(options) == DCI_METHOD_SMOOTH;
    const double probes = rows > 0 ? dci__min(rows, DCI__SMOOTHING_PROBES) : DCI__SMOOTHING_PROBES;
    const double always = dci__words(6, dim) + dim * (double)sizeof(dci__ruler) / 8 +
                          dci__words(dim + 3, n) + (smooth ? dci__words(2 * dim + 3, probes) : 0);
    const double closed =
        dci__index_words(n) +
        (DCI__SEVERAL(dim) ? dci__words(1, n) + dci__words(dim, 3 * DCI__BLOCK) : 0);
    if (!DCI__WITH_SEVERAL || (dim == 1 && !options->box.low)) return always + closed;
    const double chunk = dci__chunk_rows(n, dci__min(dim, 2), rows);
    const double b = dci__words(dim + 1, chunk) + dci__kernel_sums_words(n, chunk, dim);
    const size_t capacity = dci__solver_capacity(options, dci__size(n));
    const double exchange =
        dci__simplex_words(call, n, capacity) + (smooth ? dci__sketch_words(n, dim, capacity) : 0);
    const double sparse = dci__min(dci__sparse_words(n), dci__matrix_limit(options) / 8);
    const double path = n > DCI__FEWEST_FOR_SWEEP && dci__may_speed_up(call)
                            ? dci__simplex_words(call, n, 0) + dci__words(4, n) + sparse
                            : 0;
    const double solver = dci__words(dim + 1, n) + dci__sweep_words(n) + dci__max(exchange, path);
    return always + dci__max(closed, dci__max(b, solver));
}

/* The optimal weights of a table's rows; equal rows share theirs, and rows without mass get 0. */
static int dci__optimal_rows(dci__call *call, const dci__table *rows, const dci__target *target,
                             double *weights)
{
    const size_t mark = call->used;
    double *w = dci__zeros(call, rows->rows);
    dci__distinct nodes;
    if (!w || !dci__find_distinct(call, rows, &nodes) ||
        !dci__optimal_weights(call, &nodes.points, 0, target, w))
        return 0;
    dci__share_out(rows, &nodes, w, weights);
    return dci__release(call, mark);
}

static double dci__optimal_rows_words(const dci__call *call, double n, double dim, double rows)
{
    return dci__words(1, n) + dci__distinct_words(n, dim) + dci__optimal_words(call, n, dim, rows);
}

/* ---- [experiment] ---------------------------------------------------------------------------- */

/* A target made ready for use beside the runs: a sample of it, the scale of each output, and what
 * counts as wild. Rounded readings would put all the weight on the few runs that happen to equal
 * them, so each is replaced by values from across its step, which is known as jittering. */

/* One target beside the runs' outputs that it measured, with what several steps need of both. */
typedef struct {
    dci__table runs;
    dci__target target;      /* its rounded readings are spread over their steps */
    dci__table readings;     /* the target's table as it was given */
    dci__points probes;      /* that stand for the target; none for means or a bare density */
    double *sorted;          /* the probes again, with each column in increasing order */
    double *low, *high;      /* the runs' bulk on each axis */
    double *step;            /* the usual step of each axis's rounding, or 0 */
    const size_t *estimated; /* if the axes are estimates, the parameter of each; otherwise NULL */
    size_t leader;           /* the place in the chain of the experiment that its pool goes by */
    /* These two are narrow, to fit a released buffer size. */
    unsigned pooled; /* how many others are in that pool */
    unsigned draws;  /* versions of the runs, each a table like `runs` that follows the last */
} dci__experiment;

#define DCI__PROBES 512                      /* which show a share of the mass to within 0.002 */
#define DCI__MOST_EXPERIMENTS ((size_t)1000) /* so that a circular chain ends in an error */
#define DCI__SAME_GAP 0.01 /* gaps that agree this well are one step, saved with few digits */
#define DCI__SPREAD_ROWS ((size_t)2048) /* that fill the steps of few rounded readings */
#define DCI__FEWEST_FOR_SPREAD 8 /* readings: fewer may be of one specimen, and show no spread */
#define DCI__STEP_SAMPLE 16384   /* runs that show how to spread a reading */

static const double *dci__sorted_probes(const dci__experiment *e, size_t axis)
{
    return e->sorted + axis * e->probes.pitch;
}

static size_t dci__output_of(const dci__experiment *e, size_t axis)
{
    return DCI__WITH_ENTROPY && e->target.given.columns ? e->target.given.columns[axis] : axis;
}

static double dci__noise_of(const dci__experiment *e, size_t axis)
{
    return DCI__WITH_ENTROPY && e->target.given.noise ? e->target.given.noise[axis] : 0;
}

static dci__table dci__draw_of(dci__table runs, size_t draw)
{
    runs.x += draw * runs.dim * runs.axis_step;
    return runs;
}

/* A run or a reading is wild if it lies this many times the runs' bulk, or the noise's, beyond the
 * whole of the other table. For a normal law that is 26 standard deviations. */
#define DCI__WILD 10.0
#define DCI__RUINOUS (10 * DCI__WILD) /* so wild a value leaves the rest 1% of the range */

/* Widens the range of one table on an axis to the bounds beyond which the other's values are
 * wild. */
static void dci__widen_to_wild(const dci__experiment *e, size_t axis, double *low, double *high)
{
    const double half =
        dci__max(dci__half_span(e->low[axis], e->high[axis]), dci__noise_of(e, axis));
    const double margin = 2 * DCI__WILD * dci__min(half, DBL_MAX / 4 / DCI__WILD);
    *low = dci__shift(*low, -margin);
    *high = dci__shift(*high, margin);
}

/* The bounds on an axis beyond which a run is wild. */
static void dci__tame_runs(const dci__experiment *e, size_t axis, double *low, double *high)
{
    const double *means = DCI__WITH_ENTROPY ? e->target.given.means : NULL;
    *low = means ? means[axis] : dci__sorted_probes(e, axis)[0];
    *high = means ? means[axis] : dci__sorted_probes(e, axis)[e->probes.n - 1];
    dci__widen_to_wild(e, axis, low, high);
}

static int dci__sort_probes(dci__call *call, dci__experiment *e)
{
    const size_t pitch = e->probes.pitch, dim = e->probes.dim;
    memcpy(e->sorted, e->probes.x, pitch * dim * sizeof *e->sorted);
    for (size_t k = 0; k < dim; k++)
        if (!dci__sort_array(call, e->sorted + k * pitch, e->probes.n)) return 0;
    return 1;
}

/* A picker of up to `most` runs from round the readings. `core` has room for 5 values an axis. */
static dci__picker dci__picker_near_readings(const dci__experiment *e, double *core, size_t enough,
                                             size_t most)
{
    const double end = 0.01; /* of the readings, left out of their range; and its least, in bulks */
    const size_t dim = e->runs.dim;
    for (size_t k = 0; k < dim; k++) {
        core[k] = dci__from_low(dci__sorted_probes(e, k), e->probes.n, end);
        core[dim + k] = dci__from_high(dci__sorted_probes(e, k), e->probes.n, end);
        core[2 * dim + k] = dci__max(dci__half_span(core[k], core[dim + k]),
                                     end * dci__half_span(e->low[k], e->high[k]));
    }
    return dci__picker_near(&e->runs, core, enough, most);
}

/* Whether sorted readings look rounded: many of their values repeat. */
static int dci__looks_rounded(const double *y, size_t n)
{
    size_t values = 1, repeated = 0;
    for (size_t i = 1; i < n; i++) {
        values += y[i] > y[i - 1];
        repeated += y[i] == y[i - 1] && (i == 1 || y[i - 1] > y[i - 2]);
    }
    return repeated >= 2 && values >= 3 && 3 * repeated >= values;
}

/* Whether the readings are the rows of a histogram: weighted, distinct and mostly evenly spaced. */
static int dci__is_histogram(const dci__experiment *e)
{
    const double *y = e->sorted;
    size_t even = 0;
    if (!e->readings.weights || e->runs.dim > 1 || e->probes.n < 4) return 0;
    for (size_t i = 2; i < e->probes.n; i++) {
        const double gap = dci__half_span(y[i - 1], y[i]),
                     before = dci__half_span(y[i - 2], y[i - 1]);
        if (gap == 0 || before == 0) return 0;
        even += fabs(gap - before) < DCI__SAME_GAP * gap;
    }
    return 2 * even >= e->probes.n - 1;
}

static int dci__is_rounded(const dci__experiment *e, size_t axis)
{
    return dci__looks_rounded(dci__sorted_probes(e, axis), e->probes.n) || dci__is_histogram(e);
}

/* Half the step of the rounding, below value `at` of the n distinct values read, or above it. If
 * the gap there equals one beside it, it is the step, which may change along the axis, as when
 * readings keep two digits. Otherwise some values were never read, and the step is the least gap
 * nearby. */
static double dci__half_step(const double *values, size_t n, size_t at, int above)
{
    const size_t nearby = 3; /* gaps on either side */
    const size_t gap = dci__fewer(dci__more(at + (size_t)above, 1), n - 1);
    const double own = dci__half_span(values[gap - 1], values[gap]);
    double least = own;
    size_t alike = 0;
    for (size_t j = gap > nearby ? gap - nearby : 1; j < dci__fewer(gap + nearby + 1, n); j++) {
        const double half = dci__half_span(values[j - 1], values[j]);
        alike += j + 1 >= gap && j <= gap + 1 && fabs(half - own) < DCI__SAME_GAP * own;
        least = dci__min(least, half);
    }
    return alike > 1 ? own : least;
}

/* Moves each of n readings to the value of some run within its step. That follows the edges and the
 * point masses of the runs. Where those are as discrete as the readings, nothing moves. */
static int dci__spread_axis(dci__call *call, dci__experiment *e, size_t axis, double *y, size_t n)
{
    const size_t mark = call->used;
    const double *sorted = dci__sorted_probes(e, axis), last = sorted[e->probes.n - 1];
    const dci__picker picker = dci__thrifty_picker(call, &e->runs, NULL, DCI__STEP_SAMPLE);
    double *values = DCI__NEW(call, double, e->probes.n);
    const double *x = dci__pick_sorted(call, picker, axis);
    if (!values || !x) return 0;
    memcpy(values, sorted, e->probes.n * sizeof *values);
    const size_t count =
        dci__unique(values, e->probes.n, DCI__ROUNDING * dci__half_span(*sorted, last));
    size_t among = 0; /* distinct runs within the readings' range */
    for (size_t i = 1; i < picker.count; i++)
        among += x[i] > x[i - 1] && x[i] >= *sorted && x[i] <= last;
    if (count < 2 || among <= 2 * count) return dci__release(call, mark);
    const double turn = sqrt(4 * (double)axis + 3); /* irrational, so its multiples spread evenly */
    for (size_t i = 0; i < n; i++) {
        const size_t at = dci__rank(values + 1, count - 1, y[i]);
        const size_t first =
            dci__rank(x, picker.count, dci__shift(y[i], -dci__half_step(values, count, at, 0)));
        const size_t end =
            dci__rank(x, picker.count, dci__shift(y[i], dci__half_step(values, count, at, 1)));
        const double place = (double)i * turn;
        if (first < end) y[i] = x[first + (size_t)((place - floor(place)) * (double)(end - first))];
    }
    const double half = dci__half_step(values, count, count / 2, 0);
    e->step[axis] = dci__shift(half, half);
    return dci__release(call, mark);
}

/* Whether the cells or features are our own choice, which set wild runs aside and allow for
 * rounding. */
static int dci__is_automatic(const dci_options *o)
{
    return DCI__METHOD(o) == DCI_METHOD_ENTROPY ||
           (DCI__METHOD(o) == DCI_METHOD_BINNED && DCI__CELLS(o) == DCI_CELLS_AUTO);
}

/* How many of m rounded readings are spread over their steps, and how many copies of each. Twice
 * the n runs are enough, as their own noise then hides what more could add. If the method takes the
 * readings as they are, only the checks use them, and few will do. */
static size_t dci__spread_rows(const dci__call *call, size_t n, size_t m, size_t *copies)
{
    const size_t limit = (size_t)1 << 20; /* rows, to bound the memory */
    const dci_options *o = &call->options;
    const size_t most = call->thrift > DCI__NO_SPEED_UPS ? DCI__SPREAD_ROWS : limit;
    const size_t to_fit = dci__fewer(dci__plus(dci__times(n, 2), DCI__PROBES), most);
    *copies =
        dci__more(dci__afford(call, dci__fewer(n / 2, DCI__SPREAD_ROWS)) / dci__more(m, 1), 1);
    return dci__is_automatic(o) || o->axes == DCI_AXES_PRINCIPAL
               ? dci__fewer(m, to_fit)
               : dci__afford(call, dci__fewer(m, DCI__SPREAD_ROWS));
}

static int dci__spread_readings(dci__call *call, dci__experiment *e)
{
    const double most_binned = 1000; /* readings that a histogram is taken to stand for */
    const dci__table *read = &e->readings;
    size_t copies;
    const size_t m = dci__fewer(dci__spread_rows(call, e->runs.n, read->n, &copies), read->rows);
    dci__points spread = {NULL, NULL, m * copies, read->dim, m * copies}, rows;
    spread.x = DCI__NEW(call, double, spread.n *(read->dim + (read->weights != NULL)));
    const size_t mark = call->used;
    if (!spread.x || !dci__probe(call, &e->target, m, &rows)) return 0;
    if (read->weights) spread.mass = dci__axis(&spread, read->dim);
    for (size_t i = 0; i < spread.n; i++) {
        dci__copy_point(&spread, i, &rows, i / copies);
        if (spread.mass) spread.mass[i] = rows.mass[i / copies];
    }
    dci__release(call, mark);
    for (size_t k = 0; k < read->dim; k++)
        if (dci__is_rounded(e, k) && !dci__spread_axis(call, e, k, dci__axis(&spread, k), spread.n))
            return 0;
    if (!(dci__sum(e->step, read->dim) > 0)) return 1;
    e->target.table = dci__table_of_points(&spread, spread.mass);
    if (call->thrift > DCI__NO_SPEED_UPS) e->target.size = dci__min(e->target.size, (double)m);
    /* The rows of a histogram stand for more readings: it takes some k^3 to fill k bins. */
    const double size = e->target.size;
    if (dci__is_histogram(e))
        e->target.size = dci__max(size, dci__min(size * size * size, most_binned));
    if (!dci__probe(call, &e->target, e->probes.n, &rows)) return 0;
    memcpy(e->probes.x, rows.x, rows.pitch * rows.dim * sizeof *rows.x);
    memcpy(e->probes.mass, rows.mass, rows.n * sizeof *rows.mass);
    return dci__release(call, mark) && dci__sort_probes(call, e);
}

/* The most probes that an experiment has. */
static double dci__probe_count(const dci__call *call, const dci_target *given, size_t dim)
{
    return dci__afford_rows(call, dci__has_cdf(given) ? DCI__PROBES : dci__target_rows(given, dim),
                            DCI__PROBES);
}

/* What an open experiment holds, and the most that opening it takes besides. */
static double dci__experiment_words(const dci__call *call, const dci_target *given, size_t n,
                                    size_t dim, double *besides)
{
    const double d = (double)dim, probes = dci__probe_count(call, given, dim);
    size_t copies;
    const double m = (double)dci__spread_rows(call, n, given->samples.n, &copies);
    *besides =
        dci__max(dci__words(1, probes) +
                     dci__pick_sorted_words((double)n, m > 0 ? DCI__STEP_SAMPLE : DCI__BULK_SAMPLE),
                 dci__max(dci__words(d + 1, m), dci__sort_array_words(probes)));
    return dci__target_words(given, dim) + 3 * d + dci__words(2 * d + 1, probes) +
           dci__words(1, (d + (given->samples.weights != NULL)) * m * (double)copies);
}

/* Fills in all but the runs and the checked target. */
DCI__APART static int dci__open_experiment(dci__call *call, dci__experiment *e)
{
    const size_t dim = e->runs.dim;
    e->low = DCI__NEW(call, double, 3 * dim);
    if (!e->low || !dci__open_target(call, &e->target, &e->runs)) return 0;
    memset(e->low, 0, 3 * dim * sizeof *e->low);
    e->high = e->low + dim;
    e->step = e->high + dim;
    e->readings = e->target.table;
    memset(&e->probes, 0, sizeof e->probes);
    for (size_t k = 0; k < dim; k++)
        if (!dci__bulk_range(call, &e->runs, k, e->low + k, e->high + k)) return 0;
    if (!e->readings.x && !dci__has_cdf(&e->target.given)) return 1;
    if (!dci__probe(call, &e->target,
                    dci__afford(call, e->readings.x ? dci__fewer(e->readings.rows, DCI__PROBES)
                                                    : DCI__PROBES),
                    &e->probes))
        return 0;
    e->sorted = DCI__NEW(call, double, e->probes.pitch *dim);
    if (!e->sorted || !dci__sort_probes(call, e)) return 0;
    for (size_t k = 0; e->target.given.samples.x && k < dim; k++)
        if (dci__is_rounded(e, k)) return dci__spread_readings(call, e);
    return 1;
}

/* One with target.measure is opened only once its readings are simulated: see [measure]. */
static int dci__open_unless_measured(dci__call *call, dci__experiment *e)
{
    e->readings = e->target.table;
    return (DCI__WITH_ENTROPY && e->target.given.measure) || dci__open_experiment(call, e);
}

/* ---- [pool] ---------------------------------------------------------------------------------- */

/* Experiments that measured the same outputs are samples of one distribution, so their readings are
 * pooled and fitted as one. Fitted apart, each small one would be followed in all its noise. */

/* Noises within this ratio mix to nearly a normal law: its kurtosis is at most 3.5. */
#define DCI__LIKE_NOISE 1.5
#define DCI__LEAST_POOL 20.0             /* readings: fewer lose more alone than by a wrong noise */
#define DCI__FEWEST_READINGS ((size_t)4) /* with fewer, a dozen experiments halve the spread */
#define DCI__MOST_TINY ((size_t)4)       /* experiments with fewer readings than that */
static int dci__pools(const dci__call *call, size_t count)
{
    return DCI__WITH_ENTROPY && count > 1 && call->thrift < DCI__OWN_AXES;
}

/* The axis on which the experiment has this output, or its number of axes. */
static size_t dci__axis_of(const dci__experiment *e, size_t output)
{
    size_t axis = 0;
    while (axis < e->runs.dim && dci__output_of(e, axis) != output) axis++;
    return axis;
}

static int dci__may_pool(const dci__experiment *a, const dci__experiment *b, int any_noise)
{
    const dci_target *first = &a->target.given, *second = &b->target.given;
    if (!first->samples.x || !second->samples.x || a->runs.dim != b->runs.dim ||
        first->measure != second->measure || (first->measure && first->user != second->user))
        return 0;
    for (size_t k = 0; k < a->runs.dim; k++) {
        const size_t axis = dci__axis_of(b, dci__output_of(a, k));
        if (axis == b->runs.dim || (first->measure && axis != k)) return 0;
        const double own = dci__noise_of(a, k), other = dci__noise_of(b, axis);
        if (!any_noise && dci__max(own, other) / DCI__LIKE_NOISE > dci__min(own, other)) return 0;
    }
    return 1;
}

/* Sets each experiment's leader. Like noise makes a pool, and then one too small to stand alone
 * joins the largest that has its outputs. `rows` starts as zeros. */
static void dci__find_leaders(dci__experiment *given, size_t count, double *rows)
{
    for (size_t x = 0; x < count; x++) {
        size_t l = 0;
        while (l < x && !(given[l].leader == l && dci__may_pool(given + l, given + x, 0))) l++;
        given[x].leader = l;
        rows[l] += (double)given[x].readings.rows;
    }
    for (size_t x = 0; x < count; x++) {
        size_t largest = x;
        for (size_t l = 0; rows[x] > 0 && rows[x] < DCI__LEAST_POOL && l < count; l++)
            if (l != x && rows[l] >= rows[largest] && dci__may_pool(given + l, given + x, 1))
                largest = l;
        if (largest == x) continue;
        rows[largest] += rows[x];
        rows[x] = 0;
        for (size_t y = 0; y < count; y++)
            if (given[y].leader == x) given[y].leader = largest;
    }
}

/* Gives `pool`, a copy of the leader, the readings of all its members. Each counts by its effective
 * size, and the noise is their root mean square. */
static int dci__fill_pool(dci__call *call, const dci__experiment *given, size_t count,
                          dci__experiment *pool)
{
    const size_t dim = pool->runs.dim;
    size_t rows = 0, row = 0;
    double size = 0;
    int weighted = 0;
    for (size_t x = 0; x < count; x++) {
        if (given[x].leader != pool->leader) continue;
        rows = dci__plus(rows, given[x].readings.n);
        weighted |= given[x].readings.weights != NULL;
        size += given[x].target.size;
    }
    double *y = dci__zeros(call, dci__times(rows, dim + 1)), *noise = dci__zeros(call, dim);
    if (!y || !noise) return 0;
    double *mass = y + rows * dim;
    for (const dci__experiment *e = given; e < given + count; e++) {
        if (e->leader != pool->leader) continue;
        for (size_t k = 0; k < dim; k++) {
            const size_t axis = dci__axis_of(e, dci__output_of(pool, k));
            noise[k] = hypot(noise[k], dci__noise_of(e, axis) * sqrt(e->target.size / size));
            for (size_t i = 0; i < e->readings.n; i++)
                y[(row + i) * dim + k] = dci__value(&e->readings, i, axis);
        }
        for (size_t i = 0; i < e->readings.n; i++)
            mass[row++] = e->target.size * dci__mass(&e->readings, i);
    }
    pool->target.given.noise = noise;
    pool->target.size = size;
    pool->target.table = dci__table_of_rows(y, rows, dim, weighted ? mass : NULL);
    return dci__open_unless_measured(call, pool);
}

/* Whether most readings are in experiments too small to show a spread. Each would be taken for a
 * point, and many such points contradict each other. A few are allowed, as of one specimen. */
static int dci__check_pools(dci__call *call, const dci__experiment *pools, size_t count)
{
    double readings[2] = {0, 0};
    size_t tiny = 0;
    for (const dci__experiment *e = pools; e < pools + count; e++) {
        const int is_tiny = e->target.given.samples.x && e->readings.rows < DCI__FEWEST_READINGS;
        if (e->target.given.samples.x) readings[is_tiny] += (double)e->readings.rows;
        tiny += (size_t)is_tiny;
    }
    return tiny <= DCI__MOST_TINY || readings[1] < readings[0] ||
           DCI__FAIL(call, DCI_ERR_DATA,
                     "observed: %z experiments each have under %z readings of their own outputs, "
                     "too few to show a spread. Measure the same outputs on more specimens, or use "
                     "a mixed-effects fit",
                     tiny, DCI__FEWEST_READINGS);
}

/* Pools `count` open experiments into `pools`. Returns how many those are, or 0 after an error. */
static size_t dci__pool_experiments(dci__call *call, dci__experiment *given, size_t count,
                                    dci__experiment *pools)
{
    double *rows = dci__zeros(call, count);
    size_t made = 0;
    if (!rows) return 0;
    dci__find_leaders(given, count, rows);
    for (size_t x = 0; x < count; x++) given[given[x].leader].pooled += given[x].leader != x;
    for (size_t x = 0; x < count; x++) {
        given[x].pooled = given[given[x].leader].pooled;
        if (given[x].leader != x) continue;
        pools[made++] = given[x];
        if (given[x].pooled && !dci__fill_pool(call, given, count, pools + made - 1)) return 0;
    }
    return dci__check_pools(call, pools, made) ? made : 0;
}

/* ---- [coverage] ------------------------------------------------------------------------------ */

/* report.uncovered: the share of the observations that have no run near them. No weights can
 * reproduce those, and a good fit of the rest would hide that. It is a nearest-neighbour test, like
 * the local outlier factor: near is judged by the spacing of the runs at that place. */

/* An observation is out of reach if it is DCI__REACH times further from its nearest run than that
 * run is from its DCI__NEIGHBOURS-th neighbour. Where the runs' density is locally even, that
 * happens with probability (1 + 1.5^dim)^-8, under 0.001, however sparse they are. */
#define DCI__REACH 1.5
#define DCI__NEIGHBOURS ((size_t)8)
#define DCI__CLOSE 0.05 /* of the observations' spread: nearer than this is always within reach */
#define DCI__COVERAGE_SAMPLE 131072 /* runs; more would show only finer holes */
#define DCI__PRESAMPLE 256          /* runs on a line, which are often close to every observation */
#define DCI__REPEATS 20 /* of each distinct run, on average, that show discrete outputs */

/* The square of the distance that is always close, in units of the runs' bulk. */
static double dci__close_square(const dci__experiment *e)
{
    const double narrowest = 1e-9; /* of the bulk, for a target that is a point */
    double close = DCI__FAR;
    for (size_t k = 0; k < e->runs.dim; k++) {
        const double *y = dci__sorted_probes(e, k), low = e->low[k], high = e->high[k];
        const double spread =
            dci__fraction(dci__from_high(y, e->probes.n, DCI__DECILE), low, high) -
            dci__fraction(dci__from_low(y, e->probes.n, DCI__DECILE), low, high);
        if (low < high) close = dci__min(close, DCI__CLOSE * dci__clamp(spread, narrowest, 1));
    }
    return close * close;
}

/* Puts points in units of the runs' bulk, and their padding far away. */
static void dci__scale_by_bulk(const dci__experiment *e, const dci__points *points, dci__points *to)
{
    const double away = 1e20 * DCI__FAR; /* beyond any point, with a finite square */
    for (size_t k = 0; k < points->dim; k++) {
        double *z = dci__axis(to, k);
        dci__fractions(dci__axis(points, k), 1, points->n, e->low[k], e->high[k], z);
        for (size_t i = points->n; i < to->pitch; i++) z[i] = away;
    }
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

/* How many neighbours set the spacing of the runs. If nearly every run repeats others, the outputs
 * are discrete: more runs would fill no gap, and so there are none. */
static size_t dci__neighbours(size_t distinct, size_t rows)
{
    return rows / DCI__REPEATS >= distinct ? 0 : dci__fewer(DCI__NEIGHBOURS, (distinct + 3) / 4);
}

/* The nearest run if the probe is out of reach, and otherwise DCI__NONE. */
static size_t dci__out_of_reach(const dci__points *runs, dci__points probe, double close,
                                size_t neighbours)
{
    dci__walk walk;
    double square = DBL_MAX;
    size_t nearest = 0, around = 0;
    for (dci__walk_from(&walk, runs, probe); dci__walk_on(&walk, square);) {
        if (walk.least <= close) return DCI__NONE;
        if (walk.least >= square) continue;
        square = walk.least;
        for (size_t i = 0; i < DCI__BLOCK; i++)
            if (walk.squares[i] == square) nearest = walk.first + i;
    }

    square /= DCI__REACH * DCI__REACH;
    for (dci__walk_from(&walk, runs, dci__slice(*runs, nearest, 1)); dci__walk_on(&walk, square);) {
        for (size_t i = 0; walk.least < square && i < DCI__BLOCK; i++)
            around += walk.squares[i] < square;
        if (around > neighbours) return nearest;
    }
    return DCI__NONE;
}

/* The extent on one axis of the runs that are not wild, widened by a rounding. */
static void dci__bound_runs(const dci__experiment *e, const dci__table *runs, size_t axis,
                            double *low, double *high)
{
    double from, to;
    dci__tame_runs(e, axis, &from, &to);
    dci__extent_within(runs, axis, from, to, low, high);
    *low = dci__shift(*low, -DCI__ROUNDING * fabs(*low));
    *high = dci__shift(*high, DCI__ROUNDING * fabs(*high));
}

/* The observed mass beyond the runs' box, less what chance would put there if the observations were
 * drawn like the runs: 2 / (rows + 1) on each axis that varies, and two standard errors of that. */
static double dci__excess_beyond(dci__call *call, const dci__experiment *e, size_t rows,
                                 const double *box)
{
    double expected = 1;
    for (size_t k = 0; k < e->runs.dim; k++)
        if (e->low[k] < e->high[k]) expected *= 1 - dci__min(2 / ((double)rows + 1), 1);
    if (e->readings.x) expected -= 2 * sqrt(expected * (1 - expected) / (double)e->readings.rows);
    const double within = 1 - dci__mass_outside(call, &e->target, box, box + e->runs.dim);
    return dci__max(1 - within / dci__max(expected, DBL_EPSILON), 0);
}

/* How far the readings scatter about the model's values, through noise or, off a line, rounding. */
static double dci__blur_of(const dci__experiment *e, size_t axis)
{
    /* A reading is rounded and then spread over its step. Two uniform errors have this
     * deviation. */
    const double deviation = 0.4;
    const double of_step = DCI__SEVERAL(e->runs.dim) ? deviation * e->step[axis] : 0;
    const double noise = dci__noise_of(e, axis), larger = dci__max(noise, of_step);
    const double ratio = dci__fraction(dci__min(noise, of_step), 0, larger);
    return larger * sqrt(1 + ratio * ratio);
}

/* If the readings keep to a few exact values on an axis, its levels, half the least gap between
 * those. Otherwise 0. */
static double dci__half_level_gap(const dci__experiment *e, size_t axis)
{
    const size_t most = 8;    /* levels, so that each may have runs enough for a fit */
    const double repeats = 3; /* of each, on average */
    const double *y = dci__sorted_probes(e, axis);
    double least = DBL_MAX;
    size_t count = 1;
    if (dci__blur_of(e, axis) > 0) return 0;
    for (size_t i = 1; i < e->probes.n && count <= most; i++)
        if (y[i] > y[i - 1]) count++, least = dci__min(least, dci__half_span(y[i - 1], y[i]));
    return count > 1 && count <= most && e->target.size >= repeats * (double)count ? least : 0;
}

/* Replaces `runs` by a sample of them that is blurred like the readings, if those are. */
static int dci__blur_runs(dci__call *call, const dci__experiment *e, const double **window,
                          dci__table *runs)
{
    dci_rng rng = dci__private_rng(0, DCI__FOR_NOISE);
    dci__points points = {NULL, NULL, 0, 0, 0};
    for (size_t k = 0; (DCI__WITH_SEVERAL || DCI__WITH_ENTROPY) && k < runs->dim; k++) {
        const double blur = dci__blur_of(e, k);
        if (blur == 0) continue;
        if (!points.x &&
            !dci__pick_points(call, dci__thrifty_picker(call, runs, *window, DCI__COVERAGE_SAMPLE),
                              &points))
            return 0;
        double *x = dci__axis(&points, k);
        for (size_t i = 0; i < points.n; i++) x[i] = dci__shift(x[i], blur * dci_rng_normal(&rng));
    }
    if (points.n) *runs = dci__table_of_points(&points, NULL), *window = NULL;
    return 1;
}

/* The picked runs: distinct, in lexicographic order and in units of their bulk. */
static int dci__reaching_runs(dci__call *call, const dci__experiment *e, dci__picker picker,
                              dci__points *runs)
{
    if (DCI__SEVERAL(e->runs.dim)) {
        if (!dci__pick_distinct(call, picker, runs)) return 0;
    } else {
        runs->x = runs->mass = dci__pick_sorted(call, picker, 0);
        if (!runs->x) return 0;
        runs->n = dci__unique(runs->x, picker.count, 0);
        runs->dim = 1;
        runs->pitch = dci__round_up(runs->n, DCI__BLOCK);
    }
    dci__scale_by_bulk(e, runs, runs);
    return 1;
}

/* A shortcut on a line: whether a small sample of the runs is already close to nearly all the
 * probes. */
static int dci__covered_by_few(dci__call *call, const dci__experiment *e, dci__picker picker)
{
    const size_t one_in = 128; /* probes may be missed, which is below what the report promises */
    const size_t mark = call->used;
    const double reach =
        2 * sqrt(dci__close_square(e)) * dci__min(dci__half_span(*e->low, *e->high), DCI__FAR);
    size_t missed = 0;
    picker.count = DCI__PRESAMPLE;
    const double *x = dci__pick_sorted(call, picker, 0), *y = e->sorted;
    for (size_t i = 0, j = 0; x && i < e->probes.n; i++) {
        while (j + 1 < DCI__PRESAMPLE && x[j] < y[i] - reach) j++;
        missed += fabs(dci__half_span(x[j], y[i])) > reach / 2;
    }
    return dci__release(call, mark) && missed <= (e->readings.weights ? 0 : e->probes.n / one_in);
}

/* Adds up the probes out of reach, outside the box and inside it, and their offsets along each
 * axis from the nearest run. */
static int dci__sum_unreached(dci__call *call, const dci__experiment *e, dci__picker picker,
                              const double *box, double *unreached, double *offsets)
{
    const size_t count = e->probes.n, dim = e->runs.dim;
    if (DCI__BLOCK > 4 && dim == 1 && picker.count > 4 * DCI__PRESAMPLE &&
        dci__covered_by_few(call, e, picker))
        return 1;
    size_t *nearest = DCI__NEW(call, size_t, count);
    dci__points runs, probes = e->probes;
    probes.x = DCI__NEW(call, double, probes.pitch *dim);
    if (!nearest || !probes.x || !dci__reaching_runs(call, e, picker, &runs)) return 0;
    dci__scale_by_bulk(e, &e->probes, &probes);
    const size_t neighbours = dci__neighbours(runs.n, picker.count);
    const double close = dci__close_square(e);
    DCI__PARALLEL((double)(dim - 1) * (double)runs.n * 50)
    for (size_t i = 0; i < count; i++)
        nearest[i] = dci__out_of_reach(&runs, dci__slice(probes, i, 1), close, neighbours);
    const dci__table table = dci__table_of_points(&e->probes, NULL);
    for (size_t i = 0; i < count; i++) {
        if (nearest[i] == DCI__NONE) continue;
        unreached[dci__in_box(&table, i, box, box + dim)] += probes.mass[i];
        for (size_t k = 0; k < dim; k++)
            offsets[k] +=
                probes.mass[i] *
                dci__min(fabs(dci__axis(&probes, k)[i] - dci__axis(&runs, k)[nearest[i]]), 1);
    }
    return 1;
}

static double dci__coverage_words(const dci__call *call, const dci_target *given, double n,
                                  size_t dim)
{
    const double d = (double)dim, sample = dci__afford_rows(call, n, DCI__COVERAGE_SAMPLE);
    return dci__words(1, 5 * d) + dci__words(d + 1, dci__probe_count(call, given, dim)) +
           (DCI__SEVERAL(dim) || (DCI__WITH_ENTROPY && given->noise) ? dci__words(d + 1, sample)
                                                                     : 0) +
           (DCI__SEVERAL(dim) ? dci__pick_distinct_words(sample, d)
                              : dci__pick_sorted_words(n, sample));
}

/* Raises report.uncovered to the experiment's, and then sets report.worst_output. Runs outside a
 * grid's `range` can get no weight, so they cover nothing. Its bounds lie `step` apart. */
static int dci__measure_coverage(dci__call *call, const dci__experiment *e, dci_box range,
                                 size_t step)
{
    const size_t mark = call->used, dim = e->runs.dim;
    dci__table runs = e->runs;
    double *box = dci__zeros(call, 5 * dim), unreached[2] = {0, 0};
    if (!box) return 0;
    const double *window = DCI__WITH_CHOICE && range.low ? box + 3 * dim : NULL;
    for (size_t k = 0; window && k < dim; k++) {
        box[3 * dim + k] = range.low[k * step];
        box[4 * dim + k] = range.high[k * step];
    }
    if (!dci__blur_runs(call, e, &window, &runs)) return 0;
    const dci__picker picker = dci__picker_of(
        &runs, window, dci__afford(call, dci__fewer(e->runs.rows, DCI__COVERAGE_SAMPLE)));
    double *offsets = box + 2 * dim;
    int spills = 0; /* if any probe is beyond the box, the mass there is measured exactly */
    for (size_t k = 0; k < dim; k++) {
        const double *y = dci__sorted_probes(e, k);
        dci__bound_runs(e, &runs, k, box + k, box + dim + k);
        if (window) box[k] = dci__max(box[k], window[k]);
        if (window) box[dim + k] = dci__min(box[dim + k], window[dim + k]);
        const size_t spilt = e->probes.n - dci__rank(y, e->probes.n, box[dim + k]) +
                             dci__rank(y, e->probes.n, dci__just_below(box[k]));
        offsets[k] = (double)spilt / (double)e->probes.n;
        spills |= spilt > 0;
    }
    const double beyond = spills ? dci__excess_beyond(call, e, picker.eligible, box) : 0;
    if (picker.count && !dci__sum_unreached(call, e, picker, box, unreached, offsets)) return 0;
    const double uncovered = picker.count ? unreached[1] + dci__max(unreached[0], beyond) : 1;
    if (uncovered > call->report.uncovered) {
        call->report.uncovered = dci__min(uncovered, 1);
        call->report.worst_output = dci__output_of(e, dci__largest(offsets, dim));
    }
    return dci__release(call, mark);
}

/* ---- [axes] ---------------------------------------------------------------------------------- */

/* The update is the same under any one-to-one map of the outputs, so it may be fitted where that is
 * easiest. This section applies such a map. Each output is scaled, and straightened by a logarithm
 * if it has a long tail. If the outputs are correlated, each axis is then a principal component,
 * less the polynomial in the axes before it that predicts it best. That flattens a thin, curved
 * sheet of runs. */

typedef struct {
    size_t dim, count; /* outputs and axes; a count of 0 means the outputs as given */
    double *scalings; /* for each output: the values that go to 0 and 1, and whether to take logs */
    double *weights; /* for each axis, of the outputs and then the monomials; NULL if not rotated */
} dci__axes;

#define DCI__MOST_AXES ((size_t)12)       /* the products of more would be too many features */
#define DCI__BENDING_AXES ((size_t)6)     /* the first axes, of which the polynomials are made */
#define DCI__MONOMIALS ((size_t)38)       /* to the third degree in 3 axes, and the second in 6 */
#define DCI__AXES_SAMPLE 2048             /* runs, which fix a correlation to about 0.02 */
#define DCI__WILD_ON_AXES (3 * DCI__WILD) /* in their units, of about a third of the bulk */
#define DCI__CORRELATED 0.05 /* the least eigenvalue over the largest; rotating blurs any edges */
#define DCI__LEAST_VARIANCE 1e-8 /* of a component: less may be the rounding of a written table */
#define DCI__MOST_STRAYS 0.05    /* observations beyond the runs on a component that shows noise */
#define DCI__NOTHING_NEW 0.4     /* how far neighbours differ on an axis, against any two runs */

/* How many monomials there are in the first `count` axes. */
static size_t dci__monomials(size_t count)
{
    static const unsigned char totals[] = {1, 4, 10, 20, 25, 31, DCI__MONOMIALS};
    return totals[dci__fewer(count, DCI__BENDING_AXES)];
}

static size_t dci__axes_width(size_t dim) { return dim + dci__monomials(dim - 1); }

/* Monomial `term` at n points, whose coordinates on axis k are z[k]. */
static void dci__monomial(size_t term, const double *const *z, size_t n, double *out)
{
    /* The axes whose product each one is. Those that need only the first few come first. */
    static const char factors[DCI__MONOMIALS][4] = {
        "",   "0",   "00",  "000", "1",   "10",  "100", "11", "110", "111", "2",  "20", "200",
        "21", "210", "211", "22",  "220", "221", "222", "3",  "30",  "31",  "32", "33", "4",
        "40", "41",  "42",  "43",  "44",  "5",   "50",  "51", "52",  "53",  "54", "55"};
    const double most = 1e6; /* spreads of the runs, so that a cube's square is finite */
    for (size_t i = 0; i < n; i++) out[i] = 1;
    for (const char *axis = factors[term]; *axis; axis++)
        for (size_t i = 0; i < n; i++) out[i] *= dci__clamp(z[*axis - '0'][i], -most, most);
}

static void dci__straighten(const dci__axes *axes, size_t output, const double *x, size_t step,
                            size_t n, double *t)
{
    const double *scaling = axes->scalings + 3 * output;
    dci__fractions(x, step, n, scaling[0], scaling[1], t);
    for (size_t i = 0; scaling[2] != 0 && i < n; i++)
        t[i] = t[i] < 0 ? -log(1 - t[i]) : log(1 + t[i]);
}

/* Maps the table's rows from `first` on into one block. `work` has a block for each output. */
static void dci__map_block(const dci__axes *axes, const dci__table *table, size_t first,
                           double *work, dci__points *block)
{
    const size_t dim = axes->dim, step = table->row_step;
    for (size_t j = 0; j < dim; j++)
        dci__straighten(axes, j, dci__column_start(table, j) + first * step, step, block->n,
                        axes->weights ? work + j * DCI__BLOCK : dci__axis(block, j));
    const double *earlier[DCI__BENDING_AXES];
    for (size_t k = 0; axes->weights && k < axes->count; k++) {
        const double *weights = axes->weights + k * dci__axes_width(dim);
        double z[DCI__BLOCK] = {0}, monomial[DCI__BLOCK];
        DCI__RUN(dci__panel_subtract, work, dim, weights, 1, -1, z);
        for (size_t term = 1; term < dci__monomials(k); term++) {
            if (weights[dim + term] == 0) continue;
            dci__monomial(term, earlier, block->n, monomial);
            dci__add_multiple(weights[dim + term], monomial, block->n, z);
        }
        for (size_t i = 0; i < block->n; i++)
            dci__axis(block, k)[i] = dci__clamp(z[i] + weights[dim], -DCI__FAR, DCI__FAR);
        if (k < DCI__BENDING_AXES) earlier[k] = dci__axis(block, k);
    }
}

static double dci__map_words(double n, size_t dim)
{
    return dci__words((double)dim, n) + (double)(dim * DCI__BLOCK);
}

/* Replaces the table by its image in scratch, with the same masses. */
static int dci__map_table(dci__call *call, const dci__axes *axes, dci__table *table)
{
    const size_t pitch = dci__round_up(table->n, DCI__BLOCK);
    double *x = DCI__NEW(call, double, dci__times(pitch, axes->count));
    const size_t mark = call->used;
    double *work = dci__zeros(call, axes->dim * DCI__BLOCK);
    if (!x || !work) return 0;
    for (size_t first = 0; first < table->n; first += DCI__BLOCK) {
        dci__points block = {x + first, NULL, dci__fewer(DCI__BLOCK, table->n - first), axes->count,
                             pitch};
        dci__map_block(axes, table, first, work, &block);
    }
    table->x = x;
    table->dim = axes->count;
    table->row_step = 1;
    table->axis_step = pitch;
    table->columns = NULL;
    return dci__release(call, mark);
}

/* If some of m sorted readings lie at or past an end, half the distance from it to the nearest of
 * the others. Otherwise 0. */
static double dci__half_gap_at(double end, int is_lower, const double *y, size_t m)
{
    const size_t below = dci__rank(y, m, is_lower ? end : dci__just_below(end));
    return below == 0 || below == m ? 0 : fabs(dci__half_span(end, y[below - !is_lower]));
}

/* Chooses an output's scaling from n distinct, increasing runs, and the sorted probes y. The
 * logarithm starts from the short end, at the scale that makes the lower half of the runs like a
 * normal law's. Readings that overshoot that end show noise, which it must not magnify. Nor must it
 * magnify a gap between a few readings there, such as zeros, and the rest. */
static void dci__choose_scaling(const double *x, size_t n, const double *y, size_t m,
                                double *scaling)
{
    const double end = 0.01, quartile = 0.25; /* levels */
    const double midway =
        0.122;                 /* for a normal law, the level midway between `end` and the median */
    const double spill = 0.05; /* of the readings, that may pass the short end by chance */
    const double lopsided = 5; /* one side over the other, as for a log-normal law with sigma 0.7 */
    const double heavy = 10;   /* the range over the quartiles'; 3.4 for a normal law */
    const size_t fewest = 50;  /* runs that can show such tails */
    const double low = dci__from_low(x, n, end), high = dci__from_high(x, n, end),
                 middle = x[n / 2];
    const double below = dci__half_span(low, middle), above = dci__half_span(middle, high);
    const double quartiles =
        dci__half_span(dci__from_low(x, n, quartile), dci__from_high(x, n, quartile));

    /* Of two long tails, one is often many times the other, and yet there is no short end. */
    const int has_short_end = n < fewest || dci__min(below, above) / heavy <= quartiles;
    const int up = above / lopsided > below;
    const int skewed = has_short_end && (up || below / lopsided > above);
    double origin = middle, half = quartiles;
    if (skewed) {
        origin = up ? low : high;
        const double next = up ? dci__from_low(x, n, midway) : dci__from_high(x, n, midway);
        const double a = fabs(dci__half_span(origin, next)), b = up ? below : above;
        const double overshoot = up ? dci__half_span(dci__from_low(y, m, spill), low)
                                    : dci__half_span(high, dci__from_high(y, m, spill));
        half = dci__max(a * (a / dci__max(b - a - a, dci__max(a / 4, DBL_MIN))), overshoot);
        const double gap = dci__half_gap_at(origin, up, y, m);
        if (gap / heavy > half) half = gap;
    }
    scaling[0] = origin;
    scaling[1] = dci__shift(origin, dci__max(half, DCI__LEAST_WIDTH * fabs(origin)));
    scaling[1] = dci__shift(scaling[1], half);
    scaling[2] = skewed || (n >= fewest && (below + above) / heavy > quartiles);
}

/* Sets the scalings. Returns through `bent` whether any takes a logarithm. */
static int dci__fit_scalings(dci__call *call, const dci__experiment *e, int may_bend,
                             dci__axes *axes, int *bent)
{
    const dci__picker picker = dci__picker_of(&e->runs, NULL, DCI__AXES_SAMPLE);
    for (size_t j = 0; j < axes->dim; j++) {
        const size_t mark = call->used;
        double *x = dci__pick_sorted(call, picker, j), *scaling = axes->scalings + 3 * j;
        if (!x) return 0;
        dci__choose_scaling(x, dci__unique(x, picker.count, 0), dci__sorted_probes(e, j),
                            e->probes.n, scaling);
        if (!may_bend) scaling[2] = 0;
        *bent |= scaling[2] != 0;
        dci__release(call, mark);
    }
    return 1;
}

/* ---- [principal] ----------------------------------------------------------------------------- */

/* Chooses the axes by principal component analysis of the runs near the observations. A thin
 * component may hold all that is known of a parameter, or only noise, so its variance cannot
 * decide. It is kept if the observations stay within the runs along it, and if it is not just a
 * function of the axes before it. */

/* The state of that search. Each column holds a sample of n runs, and then the probes. */
typedef struct {
    size_t n, all;
    dci__points rest;      /* the standardised outputs, less the components taken so far */
    dci__points monomials; /* of the axes kept */
    dci__points kept;      /* those axes, for the runs alone */
    double *means, *gains; /* that standardised each output */
    double *direction, *score, *spare, *gram;
    const double *mass; /* of the probes */
} dci__pca;

/* Keeps the runs near the observations, where the axes matter, unless too few would be left. */
static int dci__keep_near(dci__call *call, dci__points *runs, const dci__points *probes)
{
    const size_t enough = 200;    /* runs, for the polynomials of a few axes */
    const double narrowest = 0.1; /* range, in the runs' spreads, so that a point target can grow */
    const size_t mark = call->used, dim = runs->dim;
    const dci__table table = dci__table_of_points(runs, NULL);
    double *low = dci__zeros(call, 5 * dim);
    if (!low) return 0;
    for (size_t j = 0; j < dim; j++) {
        double *high = low + dim;
        dci__extent(dci__axis(probes, j), probes->n, low + j, high + j);
        low[j] = dci__max(low[j], dci__min(high[j], -DCI__RUINOUS)); /* but for wild probes */
        high[j] = dci__min(high[j], dci__max(low[j], DCI__RUINOUS));
        high[dim + j] = dci__max(high[j] - low[j], narrowest);
    }
    dci__picker picker =
        dci__picker_near(&table, low, dci__fewer(runs->n / 2 + 1, enough), runs->n);
    for (size_t i = 0; i < picker.count; i++) dci__copy_point(runs, i, runs, dci__pick(&picker));
    runs->n = picker.count;
    return dci__release(call, mark);
}

static int dci__pca_new(dci__call *call, const dci__experiment *e, const dci__axes *axes,
                        dci__points runs, dci__pca *s)
{
    const size_t dim = axes->dim;
    dci__points probes;
    if (!dci__points_new(call, e->probes.n, dim, &probes)) return 0;
    for (size_t j = 0; j < dim; j++) {
        dci__straighten(axes, j, dci__axis(&runs, j), 1, runs.n, dci__axis(&runs, j));
        dci__straighten(axes, j, dci__axis(&e->probes, j), 1, probes.n, dci__axis(&probes, j));
    }
    if (!dci__keep_near(call, &runs, &probes)) return 0;
    s->n = runs.n;
    s->all = runs.n + probes.n;
    s->mass = e->probes.mass;
    s->means = dci__zeros(call, 3 * dim);
    s->score = dci__zeros(call, s->all);
    s->spare = dci__zeros(call, s->all);
    s->gram = dci__zeros(call, dci__monomials(dim - 1) * dci__monomials(dim - 1));
    if (!s->means || !s->score || !s->spare || !s->gram ||
        !dci__points_new(call, s->all, dim, &s->rest) ||
        !dci__points_new(call, s->all, dci__monomials(dim - 1), &s->monomials) ||
        !dci__points_new(call, s->n, dci__fewer(dim, DCI__MOST_AXES), &s->kept))
        return 0;
    s->gains = s->means + dim;
    s->direction = s->gains + dim;
    s->kept.dim = 0;
    for (size_t i = 0; i < s->all; i++) s->monomials.x[i] = 1;
    for (size_t j = 0; j < dim; j++) {
        double *u = dci__axis(&s->rest, j);
        const double mean = s->means[j] = dci__sum(dci__axis(&runs, j), s->n) / (double)s->n;
        for (size_t i = 0; i < s->all; i++)
            u[i] = (i < s->n ? dci__axis(&runs, j)[i] : dci__axis(&probes, j)[i - s->n]) - mean;
        const double variance = dci__dot(u, u, s->n) / (double)s->n;
        s->gains[j] = variance > DCI__ROUNDING * DCI__ROUNDING ? 1 / sqrt(variance) : 0;
        for (size_t i = 0; i < s->all; i++) u[i] *= s->gains[j];
    }
    return 1;
}

/* Takes the leading component out of the rest, by power iteration from the widest output. Between
 * like eigenvalues that stays near the given axes. Returns its variance. */
static double dci__take_component(dci__pca *s)
{
    const size_t iterations = 8; /* they part eigenvalues a factor of two apart, and need no more */
    const double tie = 1e-9;     /* so that ties go to the first, whatever the rounding */
    const size_t dim = s->rest.dim;
    double *v = s->direction;

    for (size_t j = 0; j < dim; j++)
        v[j] =
            dci__dot(dci__axis(&s->rest, j), dci__axis(&s->rest, j), s->n) * (1 - tie * (double)j);
    const size_t widest = dci__largest(v, dim);
    if (v[widest] * (double)dim < DCI__LEAST_VARIANCE * (double)s->n) return 0;
    memcpy(s->score, dci__axis(&s->rest, widest), s->all * sizeof *s->score);
    for (size_t step = 0; step < iterations; step++) {
        for (size_t j = 0; j < dim; j++) v[j] = dci__dot(dci__axis(&s->rest, j), s->score, s->n);
        const double length = sqrt(dci__dot(v, v, dim));
        memset(s->score, 0, s->all * sizeof *s->score);
        for (size_t j = 0; j < dim; j++)
            dci__add_multiple(v[j] /= length, dci__axis(&s->rest, j), s->all, s->score);
    }
    for (size_t j = 0; j < dim; j++)
        dci__add_multiple(-v[j], s->score, s->all, dci__axis(&s->rest, j));
    return dci__dot(s->score, s->score, s->n) / (double)s->n;
}

/* Takes from the score the polynomial that fits it best, if that is most of it. A lesser one gains
 * little, and carries the noise of the other axes into this one: see the noise and warnings
 * studies. */
static void dci__unbend(dci__pca *s, double *coefficients)
{
    const double ridge = 1e-10; /* as monomials of discrete axes may be collinear */
    const size_t terms = dci__monomials(s->kept.dim);
    double c[DCI__MONOMIALS], products[DCI__MONOMIALS];
    for (size_t a = 0; a < terms; a++) {
        const double *column = dci__axis(&s->monomials, a);
        c[a] = products[a] = dci__dot(column, s->score, s->n);
        for (size_t b = 0; b <= a; b++)
            s->gram[a * terms + b] =
                dci__dot(column, dci__axis(&s->monomials, b), s->n) * (a == b ? 1 + ridge : 1);
    }
    if (!dci__dense_factor(s->gram, terms)) return;
    dci__dense_solve(s->gram, terms, c);
    if (dci__dot(c, products, terms) < dci__dot(s->score, s->score, s->n) / 2) return;
    for (size_t a = 0; a < terms; a++) {
        dci__add_multiple(-c[a], dci__axis(&s->monomials, a), s->all, s->score);
        coefficients[a] -= c[a];
    }
}

/* Sets *half to the runs' spread in the score, and *stray to whether too many observations lie
 * beyond the runs there. A few are too many if they spread more than the runs, which is the sign of
 * noise. Narrow ones may sit at an edge of the runs, so half of them may lie beyond. */
static int dci__judge_score(dci__call *call, dci__pca *s, double *half, int *stray)
{
    const double end = 0.002, one_sigma = 0.16; /* levels */
    const double to_deviation = 1.25; /* from the mean absolute deviation, for a normal law */
    const double least_spread = 30;   /* the range over this, if most runs share one value */
    const size_t n = s->n, probes = s->all - n;
    memcpy(s->spare, s->score, n * sizeof *s->spare);
    if (!dci__sort_array(call, s->spare, n)) return 0;
    const double low = dci__from_low(s->spare, n, end), high = dci__from_high(s->spare, n, end);
    const double *y = s->score + n, mean = dci__dot(s->mass, y, probes);
    double outside = -1 / (double)probes - 4 / (double)n, spread = 0;
    for (size_t i = 0; i < probes; i++) {
        outside += y[i] < low || y[i] > high ? s->mass[i] : 0;
        spread += to_deviation * s->mass[i] * fabs(y[i] - mean);
    }
    *half = dci__max(dci__half_span(dci__from_low(s->spare, n, one_sigma),
                                    dci__from_high(s->spare, n, one_sigma)),
                     dci__half_span(low, high) / least_spread);
    *stray = outside > (spread > *half ? DCI__MOST_STRAYS : 0.5);
    return 1;
}

/* Whether the score is more than a function of the axes kept: if so, runs that are neighbours on
 * those axes still differ in it. Some runs are compared with their nearest neighbour, and with a
 * run at random. One that is close to both, as on a point mass, is not counted. */
static int dci__is_new(const dci__pca *s)
{
    const size_t most = 256; /* trials, which fix a share to 0.03 */
    /* A clear majority, as dropping a true axis is the worse fault. On a single axis neighbours are
     * so close that a function of it would win nearly every vote. */
    const size_t votes = s->kept.dim == 1 ? 7 : 5, of = 9;
    const size_t trials = dci__fewer(s->n / 4, most);
    const dci__points others = dci__slice(s->kept, trials, s->n);
    const double *score = s->score + trials;
    double nearest[DCI__BLOCK], unused[DCI__BLOCK], close = 0;
    size_t closer = 0, informative = 0;
    for (size_t i = 0; i < trials; i++)
        close += DCI__NOTHING_NEW * fabs(s->score[i] - score[i]) / (double)trials;
    for (size_t i = 0; i < trials; i++) {
        if (i % DCI__BLOCK == 0)
            DCI__RUN(dci__nearest, dci__block(&s->kept, i), &others, nearest, unused);
        const double own = s->score[i], to_any = fabs(own - score[i]);
        const double to_neighbour = fabs(own - score[(size_t)nearest[i % DCI__BLOCK]]);
        if (dci__max(to_any, to_neighbour) < close) continue;
        informative++;
        closer += to_neighbour < DCI__NOTHING_NEW * to_any;
    }
    return of * closer <= votes * informative;
}

/* Makes the score the next axis, unless it adds nothing or shows only noise. */
static int dci__try_component(dci__call *call, dci__pca *s, dci__axes *axes)
{
    const size_t dim = axes->dim, width = dci__axes_width(dim), k = s->kept.dim;
    double *row = axes->weights + k * width, half;
    int stray;
    memset(row, 0, width * sizeof *row);
    for (size_t j = 0; j < dim; j++) row[j] = s->direction[j] * s->gains[j];
    row[dim] = -dci__dot(row, s->means, dim);
    if (k > 0) dci__unbend(s, row + dim);
    if (!dci__judge_score(call, s, &half, &stray)) return 0;
    if (k > 0 && (stray || half * half < DCI__LEAST_VARIANCE || !dci__is_new(s))) return 1;
    half = dci__max(half, DCI__LEAST_VARIANCE);
    for (size_t j = 0; j < width; j++) row[j] /= half;
    for (size_t i = 0; i < s->all; i++) s->score[i] /= half;
    memcpy(dci__axis(&s->kept, s->kept.dim++), s->score, s->n * sizeof *s->score);
    const double *z[DCI__BENDING_AXES];
    for (size_t a = 0; a < dci__fewer(k + 1, DCI__BENDING_AXES); a++)
        z[a] = a < k ? dci__axis(&s->monomials, dci__monomials(a)) : s->score;
    for (size_t term = dci__monomials(k); k + 1 < dim && term < dci__monomials(k + 1); term++)
        dci__monomial(term, z, s->all, dci__axis(&s->monomials, term));
    return 1;
}

/* Whether the least of the leading eigenvalues is small. The search is left as it was. */
static int dci__is_correlated(dci__call *call, const dci__pca *s, int *correlated)
{
    const size_t mark = call->used;
    dci__pca trial = *s;
    size_t varying = 0;
    if (!dci__points_new(call, s->all, s->rest.dim, &trial.rest)) return 0;
    memcpy(trial.rest.x, s->rest.x, s->rest.pitch * s->rest.dim * sizeof *s->rest.x);
    for (size_t j = 0; j < s->rest.dim; j++) varying += s->gains[j] > 0;
    varying = dci__fewer(varying, DCI__MOST_AXES);
    const double largest = dci__take_component(&trial);
    *correlated = 0;
    for (size_t k = 1; k < varying && !*correlated; k++)
        *correlated = dci__take_component(&trial) < DCI__CORRELATED * largest;
    return dci__release(call, mark);
}

/* Scratch for fitting the axes, besides the axes themselves. */
static double dci__fit_axes_words(double runs, double probes, size_t dim)
{
    const double d = (double)dim, n = dci__min(runs, DCI__AXES_SAMPLE),
                 terms = (double)dci__monomials(dim - 1);
    if (dim == 1) return dci__pick_sorted_words(n, n);
    const double search = dci__words(d + 1, probes) + dci__words(d + terms + 4, n + probes) +
                          dci__words(dci__min(d, DCI__MOST_AXES) + 1, n) + dci__words(1, 3 * d) +
                          dci__words(1, terms * terms) +
                          dci__max(dci__words(d + 1, n + probes), dci__sort_array_words(n));
    return dci__words(d + 1, n) + dci__max(search, dci__distinct_words(n, d));
}

/* Sets the weights and the count, if the runs are correlated or `always`. */
static int dci__rotate(dci__call *call, const dci__experiment *e, int always, dci__axes *axes,
                       size_t *count)
{
    const dci__picker picker = dci__thrifty_picker(call, &e->runs, NULL, DCI__AXES_SAMPLE);
    dci__points runs;
    dci__pca s;
    if (!dci__pick_distinct(call, picker, &runs)) return 0;

    dci__shuffle(&runs); /* as dci__is_new takes the first */
    int wanted = always;
    if (!dci__pca_new(call, e, axes, runs, &s) ||
        (!always && !dci__is_correlated(call, &s, &wanted)))
        return 0;
    for (size_t k = 0; wanted && k < dci__fewer(axes->dim, DCI__MOST_AXES); k++) {
        if (dci__take_component(&s) < DCI__LEAST_VARIANCE) break;
        if (!dci__try_component(call, &s, axes)) return 0;
    }
    *count = s.kept.dim;
    return 1;
}

static double dci__axes_words(size_t dim)
{
    return dci__words(1, 3 * (double)dim) +
           dci__words(1, (double)dci__fewer(dim, DCI__MOST_AXES) * (double)dci__axes_width(dim));
}

/* Fits axes of the kind asked for. If the outputs will do as given, they are only scaled and *plain
 * is set. */
static int dci__fit_axes(dci__call *call, const dci__experiment *e, dci_axes kind, dci__axes *axes,
                         int *plain)
{
    const size_t dim = axes->dim = e->runs.dim;
    axes->scalings = dci__zeros(call, 3 * dim);
    axes->weights = dci__zeros(call, dci__fewer(dim, DCI__MOST_AXES) * dci__axes_width(dim));
    const size_t mark = call->used;
    size_t count = 0;
    int bent = 0;
    if (!axes->scalings || !axes->weights ||
        !dci__fit_scalings(call, e, kind != DCI_AXES_GIVEN, axes, &bent) ||
        (DCI__SEVERAL(dim) && kind != DCI_AXES_GIVEN &&
         !dci__rotate(call, e, kind == DCI_AXES_PRINCIPAL, axes, &count)))
        return 0;
    axes->count = count ? count : dim;
    if (!count) axes->weights = NULL;
    *plain = !count && !bent;
    return dci__release(call, mark);
}

#define DCI__LAW_PROBES 8192 /* that stand for a CDF on other axes than its own */

/* How many rows stand for the target on other axes. */
static size_t dci__mapped_rows(const dci_target *given, size_t n, size_t dim)
{
    const size_t spread =
        dci__more(given->samples.n, given->samples.n ? dci__fewer(n / 2, DCI__SPREAD_ROWS) : 0);
    if (given->cdf || (given->joint_cdf && dim == 1)) return DCI__LAW_PROBES;
    return given->joint_cdf ? dci__size(dci__target_rows(given, dim)) : spread;
}

/* Moves the runs and the target to the axes. A CDF becomes a table. */
static int dci__map_problem(dci__call *call, const dci__axes *axes, dci__table *runs,
                            dci__target *target)
{
    dci__points rows;
    if (!target->table.x) {
        if (!dci__probe(call, target, dci__afford(call, DCI__LAW_PROBES), &rows)) return 0;
        target->table = dci__table_of_points(&rows, NULL);
    }
    target->given.cdf = NULL;
    target->given.joint_cdf = NULL;
    target->dim = axes->count;
    return dci__map_table(call, axes, runs) && dci__map_table(call, axes, &target->table);
}

/* ---- [measure] ------------------------------------------------------------------------------- */

/* Simulated readings of the runs. Plain noise is added wherever it is needed. But target.measure
 * may only be called on the calling thread, so its readings are made beforehand, in several draws.
 * They take the place of the runs' outputs: every later step sees the first draw as exact, and the
 * features and the estimates are averaged over the draws as they are over the noise. */

#define DCI__DRAWS ((size_t)8) /* of each run, for its estimates; twice as many gain under 1% */

/* Turns a panel of runs' outputs into simulated readings. Draws 1 and 2 have opposite errors, as do
 * 3 and 4, and so on; draw 0 is for training. The errors go by the row, whatever block it is in. */
static void dci__add_noise(const dci__experiment *e, const dci__rows *rows, size_t draw,
                           double *panel)
{
    for (size_t k = 0; k < e->runs.dim; k++, panel += DCI__BLOCK) {
        const double blur = draw % 2 ? -dci__blur_of(e, k) : dci__blur_of(e, k);
        dci_rng rng = dci__private_rng(3 + (draw + 1) / 2, DCI__FOR_NOISE);
        for (size_t i = 0; blur != 0 && i < rows->n; i++) {
            rng.counter = 2 * ((uint64_t)rows->row[i] * e->runs.dim + k);
            panel[i] = dci__shift(panel[i], blur * dci_rng_normal(&rng));
        }
    }
}

/* Gives a table new values, in scratch and by columns, and keeps its masses. There is room for
 * `draws` versions of `dim` columns. Returns the first, to be filled. */
static dci__points dci__renew_table(dci__call *call, dci__table *table, size_t dim, size_t draws)
{
    const dci__points points = {DCI__NEW(call, double, dci__times(table->n, dim * draws)), NULL,
                                table->n, dim, table->n};
    table->x = points.x;
    table->dim = dim;
    table->row_step = 1;
    table->axis_step = table->n;
    table->columns = NULL;
    return points;
}

/* The features' mean over d draws undoes all but 1 / d of the noise's variance. Very large tables
 * get fewer, down to those that the estimates use. */
static size_t dci__measure_draws(size_t n, size_t dim)
{
    const double most = 33, most_values = 3e7; /* one and 16 pairs; 240 MB */
    return (size_t)dci__clamp(most_values / ((double)n * (double)dim + 1), DCI__DRAWS + 1, most);
}

/* Simulates one draw of a block of runs, at the start of `work`. Each reading depends only on its
 * row and draw, so those of a study stay as they are while it grows. */
static int dci__measure_block(dci__call *call, const dci__experiment *e, const dci__rows *rows,
                              size_t draw, double *work)
{
    const size_t dim = e->runs.dim;
    const dci_target *given = &e->target.given;
    double *reading = work + dim * DCI__BLOCK;
    dci__gather(&e->runs, rows, work);
    /* These are other errors than those that the estimator may add for rounding. */
    if (!given->means) dci__add_noise(e, rows, draw + 2 * DCI__DRAWS, work);
    for (size_t i = 0; i < rows->n; i++) {
        dci_rng rng = dci__private_rng(((uint64_t)draw + 1) << 48 | rows->row[i], DCI__FOR_NOISE);
        if (!(dci__mass(&e->runs, rows->row[i]) > 0)) continue;
        for (size_t k = 0; k < dim; k++) reading[k] = work[k * DCI__BLOCK + i];
        given->measure(reading, &rng, given->user);
        if (!dci__all_finite(reading, dim))
            return DCI__FAIL(dci__blame(call, DCI_CAUSE_NONE, rows->row[i]), DCI_ERR_CALLBACK,
                             "observed: measure gave NaN or infinity for run %z", rows->row[i]);
        for (size_t k = 0; k < dim; k++) work[k * DCI__BLOCK + i] = reading[k];
    }
    return 1;
}

/* Makes `read` a table of the runs' readings in so many draws. */
static int dci__simulate(dci__call *call, const dci__experiment *e, size_t draws, dci__table *read)
{
    const size_t n = e->runs.n, dim = e->runs.dim;
    double *work = dci__zeros(call, dim * (DCI__BLOCK + 1));
    *read = e->runs;
    dci__points out = dci__renew_table(call, read, dim, draws);
    if (!work || !out.x) return 0;
    for (size_t draw = 0; draw < draws; draw++, out.x += dim * n) {
        if (!dci__progress(call, "simulating the readings", draw, draws)) return 0;
        for (size_t first = 0; first < n; first += DCI__BLOCK) {
            const dci__rows rows = dci__rows_from(first, 1, n);
            if (!dci__measure_block(call, e, &rows, draw, work)) return 0;
            for (size_t k = 0; k < dim; k++)
                memcpy(dci__axis(&out, k) + first, work + k * DCI__BLOCK, rows.n * sizeof *work);
        }
    }
    return 1;
}

/* Replaces the first draw by the mean of them all. */
static void dci__average_draws(double *x, size_t size, size_t draws)
{
    for (size_t i = 0; i < size; i++) x[i] /= (double)draws;
    for (size_t draw = 1; draw < draws; draw++)
        dci__add_multiple(1 / (double)draws, x + draw * size, size, x);
}

/* Opens an experiment that has target.measure, on up to `most` draws. If two draws are the same,
 * the instrument is not random, and one will do. */
DCI__APART static int dci__open_measured(dci__call *call, dci__experiment *e, size_t most)
{
    dci_target *given = &e->target.given;
    const size_t size = e->runs.n * e->runs.dim;
    dci__table read;
    e->step = dci__zeros(call, e->runs.dim);
    const size_t mark = call->used;
    if (!e->step || !dci__simulate(call, e, 2, &read)) return 0;
    if (memcmp(read.x, read.x + size, size * sizeof *read.x) != 0) {
        e->draws = (unsigned)dci__fewer(given->means ? SIZE_MAX : most,
                                        dci__measure_draws(e->runs.n, e->runs.dim));
        if (e->draws > 2 && !(dci__release(call, mark) && dci__simulate(call, e, e->draws, &read)))
            return 0;
    }
    if (given->means) {
        dci__average_draws((double *)read.x, size, e->draws);
        e->draws = 1;
    } else {
        given->noise = NULL;
    }
    e->runs = read;
    given->measure = NULL;
    return dci__open_experiment(call, e);
}

/* What that holds besides the open experiment, and what it takes to split off the noise. */
static double dci__measure_words(const dci_target *given, size_t n, size_t dim)
{
    if (!DCI__WITH_ENTROPY || !given->measure) return 0;
    return dci__words(2, (double)dim * (DCI__BLOCK + 5)) +
           dci__words((double)dim + 1, dci__min((double)n, DCI__AXES_SAMPLE)) +
           dci__words(1, (double)dci__measure_draws(n, dim) * (double)n * (double)dim);
}

/* ---- [search] -------------------------------------------------------------------------------- */

/* Finds the centre nearest to each of many points, with the very result of trying them all. It is
 * the filtering algorithm of Kanungo and others, on one level. The points are sorted into leaves
 * with small boxes. A leaf's anchor is the centre nearest to its mean, and the leaf tries only the
 * centres that beat the anchor somewhere in its box. */

#define DCI__LEAF ((size_t)64)        /* whole blocks */
#define DCI__SEARCH_PARTS ((size_t)8) /* fixed, so that the number of threads changes nothing */
#define DCI__SEARCH_SLACK 1e-9        /* of a squared distance: far more than its rounding */

typedef struct {
    dci__points sorted;                   /* a point's mass is its number before the sort */
    dci__points means, middles, halves;   /* of each leaf; a half's mass is its square */
    dci__points tried[DCI__SEARCH_PARTS]; /* each part's own; a centre's mass is its number */
} dci__finder;

static double dci__finder_words(double n, double centres, double dim)
{
    return dci__words(1, n) + dci__words(3 * (dim + 1), n / DCI__LEAF + 1) +
           dci__max(dci__sorter_words(n),
                    dci__words(dim, n) + dci__words(DCI__SEARCH_PARTS * (dim + 1), centres));
}

/* The points in a slab that the axes before `axis` have cut. Each axis makes about as many cuts. */
static size_t dci__slab_size(const dci__points *points, size_t axis)
{
    size_t size = DCI__LEAF;
    for (size_t k = points->dim; k > axis; k--)
        size *= (size_t)dci__max(pow((double)points->n / (double)size, 1 / (double)k) + 0.5, 1);
    return axis ? size : points->n;
}

/* The sorter is released before the points are copied, so that the two never add up. */
static int dci__sort_into_leaves(dci__call *call, const dci__points *points, dci__points *sorted)
{
    const size_t n = points->n;
    *sorted = *points;
    sorted->mass = dci__zeros(call, n);
    const size_t mark = call->used;
    dci__sorter sorter;
    if (!sorted->mass || !dci__sorter_new(call, n, &sorter)) return 0;
    for (size_t i = 0; i < n; i++) sorter.items[i].index = i;
    for (size_t k = 0; k < points->dim; k++) {
        const size_t size = dci__slab_size(points, k);
        if (size <= dci__slab_size(points, k + 1)) continue;
        for (size_t i = 0; i < n; i++)
            sorter.items[i].key = dci__axis(points, k)[sorter.items[i].index];
        for (size_t i = 0; i < n; i += size) dci__sort(&sorter, i, dci__fewer(size, n - i));
    }
    for (size_t i = 0; i < n; i++) sorted->mass[i] = (double)sorter.items[i].index;
    dci__release(call, mark);
    sorted->x = dci__zeros(call, points->pitch * points->dim);
    for (size_t i = 0; sorted->x && i < n; i++)
        dci__copy_point(sorted, i, points, (size_t)(ptrdiff_t)sorted->mass[i]);
    return sorted->x != NULL;
}

static int dci__finder_new(dci__call *call, const dci__points *points, size_t centres,
                           dci__finder *search)
{
    const size_t n = points->n, dim = points->dim, leaves = (n - 1) / DCI__LEAF + 1;
    if (!dci__points_new(call, leaves, dim, &search->means) ||
        !dci__points_new(call, leaves, dim, &search->middles) ||
        !dci__points_new(call, leaves, dim, &search->halves) ||
        !dci__sort_into_leaves(call, points, &search->sorted))
        return 0;
    for (size_t l = 0; l < leaves; l++)
        for (size_t k = 0; k < dim; k++) {
            const dci__points leaf = dci__slice(search->sorted, l * DCI__LEAF, DCI__LEAF);
            double low, high;
            dci__extent(dci__axis(&leaf, k), leaf.n, &low, &high);
            const double middle = dci__axis(&search->middles, k)[l] = (low + high) / 2;
            const double half = dci__axis(&search->halves, k)[l] =
                dci__max(high - middle, middle - low);
            search->halves.mass[l] += half * half;
            dci__axis(&search->means, k)[l] =
                dci__sum(dci__axis(&leaf, k), leaf.n) / (double)leaf.n;
        }
    for (size_t p = 0; p < DCI__SEARCH_PARTS; p++)
        if (!dci__points_new(call, centres, dim, search->tried + p)) return 0;
    return 1;
}

/* Returns how many centres it tried. */
static size_t dci__search_leaf(const dci__finder *search, size_t l, size_t anchor,
                               const dci__points *centres, dci__points tried, double *nearest,
                               double *squares)
{
    const dci__points leaf = dci__slice(search->sorted, l * DCI__LEAF, DCI__LEAF);
    double *numbers = tried.mass, which[DCI__BLOCK], found[DCI__BLOCK];
    DCI__RUN(dci__margins, centres, anchor, dci__slice(search->middles, l, 1),
             dci__slice(search->halves, l, 1), numbers);
    const double slack = DCI__SEARCH_SLACK * (numbers[anchor] + search->halves.mass[l]) + DBL_MIN;
    const double limit = numbers[anchor] + slack;
    double number = 0;
    tried.n = 0;
    for (size_t j = 0; j < centres->n; j++) {
        const size_t kept = numbers[j] <= limit;
        numbers[tried.n] = number++;
        tried.n += kept;
    }
    for (size_t j = 0; j < tried.n; j++)
        dci__copy_point(&tried, j, centres, (size_t)(ptrdiff_t)numbers[j]);
    for (size_t first = 0; first < leaf.n; first += DCI__BLOCK) {
        const dci__points block = dci__block(&leaf, first);
        DCI__RUN(dci__nearest, block, &tried, which, found);
        for (size_t i = 0; i < block.n; i++) {
            nearest[(ptrdiff_t)block.mass[i]] = numbers[(ptrdiff_t)which[i]];
            squares[(ptrdiff_t)block.mass[i]] = found[i];
        }
    }
    return tried.n;
}

/* For each point, the first of its nearest centres and the squared distance to it.  Returns whether
 * that was quicker than trying every centre. */
static int dci__find_nearest(const dci__finder *search, const dci__points *centres, double *nearest,
                             double *squares)
{
    /* Pruning costs a leaf as much as trying this share of the centres, and this many more. */
    const double share_cost = 0.4, fixed_cost = 12;
    const size_t leaves = search->means.n;
    const size_t share = dci__round_up(leaves / DCI__SEARCH_PARTS + 1, DCI__BLOCK);
    double tries[DCI__SEARCH_PARTS] = {0};
    DCI__PARALLEL((double)search->sorted.n * (double)centres->n)
    for (size_t p = 0; p < DCI__SEARCH_PARTS; p++) {
        double anchors[DCI__BLOCK] = {0}, unused[DCI__BLOCK], tried = 0;
        for (size_t l = p * share; l < dci__fewer((p + 1) * share, leaves); l++) {
            if (l % DCI__BLOCK == 0)
                DCI__RUN(dci__nearest, dci__block(&search->means, l), centres, anchors, unused);
            tried += (double)dci__search_leaf(search, l, (size_t)anchors[l % DCI__BLOCK], centres,
                                              search->tried[p], nearest, squares);
        }
        tries[p] = tried;
    }
    return dci__sum(tries, DCI__SEARCH_PARTS) <
           ((1 - share_cost) * (double)centres->n - fixed_cost) * (double)leaves;
}

/* ---- [kmeans] -------------------------------------------------------------------------------- */

/* k-means in several dimensions, for cells that follow the runs: k-means++ seeds the centres, and
 * Lloyd's method refines them. The inertia is the weighted sum of the squared distances to the
 * nearest centres. */

/* Lloyd's method ends when a step gains less than this share of the inertia. */
#define DCI__LEAST_GAIN 1e-4
#define DCI__LLOYD_PARTS ((size_t)64)       /* at most, for threads */
#define DCI__PART_ROWS ((size_t)2048)       /* at least, so that a part repays its own sums */
#define DCI__MOST_LLOYD_STEPS ((size_t)300) /* only a guard: the gain ends them far sooner */
/* The points are cut into parts by their number alone, and each part has its own sums, so that
 * threads do not change the order of any addition. */
typedef struct {
    const dci__points *points;
    const dci__finder *search; /* of the points, for as long as it pays; or NULL */
    size_t parts, part_size;
    double *nearest, *squares; /* for each point */
    double *sums;              /* for each part and centre: mass times each coordinate, then mass */
    double *inertia;           /* for each part */
} dci__lloyd;

/* Whether a search may repay its sort, and its work for each point. */
static int dci__kmeans_searches(const dci__call *call, double n, double k)
{
    const double fewest_points = 4096, fewest_centres = 64;
    return n >= fewest_points && k >= fewest_centres && dci__may_speed_up(call);
}

static double dci__kmeans_words(const dci__call *call, double n, double k, double dim)
{
    return dci__words(3, n) + dci__words(dim + 1, dci__min(n, (DCI__LLOYD_PARTS - 1) * k) + k) +
           dci__words(1, DCI__LLOYD_PARTS) +
           (dci__kmeans_searches(call, n, k) ? dci__finder_words(n, k, dim) : 0);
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
            if (c == 0) memcpy(old, fresh, sizeof fresh);
            for (size_t i = 0; i < DCI__BLOCK; i++) old[i] = dci__min(fresh[i], old[i]);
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
    for (size_t i = start; !lloyd->search && i < end; i += DCI__BLOCK)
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
static double dci__assign(dci__lloyd *lloyd, dci__points *centres)
{
    const size_t dim = centres->dim, width = centres->n * (dim + 1);
    const int paid =
        lloyd->search && dci__find_nearest(lloyd->search, centres, lloyd->nearest, lloyd->squares);
    DCI__PARALLEL((double)lloyd->points->n * (double)centres->n)
    for (size_t part = 0; part < lloyd->parts; part++) dci__assign_part(lloyd, part, centres);
    if (!paid) lloyd->search = NULL;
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
    dci__finder search;
    dci__lloyd lloyd;
    lloyd.points = points;
    lloyd.parts = dci__fewer(DCI__LLOYD_PARTS, 1 + n / dci__more(centres->n, DCI__PART_ROWS));
    lloyd.part_size = dci__round_up(n / lloyd.parts + 1, DCI__BLOCK);
    lloyd.nearest = nearest;
    lloyd.squares = dci__zeros(call, n);
    lloyd.sums = dci__zeros(call, dci__times(lloyd.parts * centres->n, dim + 1));
    lloyd.inertia = dci__zeros(call, lloyd.parts);
    lloyd.search = dci__kmeans_searches(call, (double)n, (double)centres->n) ? &search : NULL;
    if (!lloyd.squares || !lloyd.sums || !lloyd.inertia ||
        (lloyd.search && !dci__finder_new(call, points, centres->n, &search)) ||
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

/* k-means on a line, where it cuts the sorted points into intervals. Dynamic programming then does
 * better than random starts. A penalty for each interval stands in for their number (a Lagrangian
 * relaxation), so the time is about linear. Cuts are lists of indices, from 0 to n; interval c
 * starts at cuts[c]. */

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
    /* At the optimum an interval's inertia is about penalty / 2, and goes as the cube of its
     * width. */
    const double candidates_in_each = 10,
                 step =
                     penalty / (2 * candidates_in_each * candidates_in_each * candidates_in_each);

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
    const int most_steps = 40;    /* enough to close any bracket */
    const double closed = 1.0001; /* a bracket so narrow holds no penalty that gives k */
    double low = 0, high = 0, penalty = dci__interval_inertia(cutter, 0, cutter->n);
    size_t best = 1;
    cuts[0] = 0;
    cuts[1] = cutter->n;
    penalty *= 4 / ((double)k * (double)k * (double)k);
    for (int step = 0; step < most_steps && best < k && penalty > 0; step++) {
        const size_t count = dci__cut_with_penalty(cutter, penalty, trial);
        if (count <= k && count > best) {
            best = count;
            memcpy(cuts, trial, (count + 1) * sizeof *cuts);
        }
        *(count > k ? &low : &high) = penalty;
        if (low > 0 && high > 0 && high < low * closed) break;
        const double ratio = (double)count / (double)k;
        /* The cube of the ratio, and a higher power each time, to get past a plateau. */
        for (int half = 0; half < 2 * 3 + step; half++) penalty *= sqrt(ratio);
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

/* What every kind of cell shares: finding the cell of a row, summing the runs in each, weighting
 * them, and packing them for the user. A cell is a box between edges, or the region nearest to a
 * centre (a Voronoi cell). */

typedef struct {
    dci_partition shown; /* to the user; first, so that their pointer is one to the whole */
    dci_memory memory;   /* that holds it, if the user does */
    dci__axes axes;
    dci_partition view;  /* the cells on those axes */
    double *mass;        /* of the runs in each cell, while they are in scratch */
    dci__ruler *indexed; /* the same: for intervals, their ruler with an index; or NULL */
    size_t *listed;      /* the same: for each box of a small grid, its cell or DCI_NO_CELL */
    /* Boxes: the bin numbers of each listed cell, in order; or none, if every cell is listed.
     * Nearest: the centres, on the scaled axes. */
    dci__points keys;
    double *low, *high, *gain; /* nearest: a scaled coordinate is gain * fraction(x, low, high) */
    double *knots;  /* nearest: DCI__KNOTS quantiles of each axis, whose rank is added; or NULL */
    double *window; /* nearest: dim lower bounds and dim upper, or NULL for no bounds */
} dci__cells;

#define DCI__KNOTS ((size_t)17)        /* quantiles of an axis, 1/16 apart */
#define DCI__SLICES ((size_t)768)      /* the least for a condensed target: its misfit needs them */
#define DCI__ROWS_IN_SLICE ((size_t)8) /* on average, for condensing to pay */
#define DCI__CLASSIFIED ((size_t)1024) /* rows at a time */
/* so that a bin's number fits the vector loops' integers */
#define DCI__MOST_BINS ((size_t)1 << 24)
static dci__ruler dci__ruler_of(const dci_partition *view, size_t axis)
{
    return dci__ruler_on(view->edges + axis * (view->bins + 1), view->bins);
}

/* Axis by axis, narrows the listed cells to those that agree with the row. */
static size_t dci__search_boxes(const dci__cells *cells, const dci__table *table, size_t row)
{
    size_t first = 0, count = cells->keys.n, bin;
    for (size_t k = 0; k < table->dim; k++) {
        const double *keys = dci__axis(&cells->keys, k) + first;
        dci__find_bins(dci__ruler_of(&cells->view, k), table, k, row, 1, &bin);
        if (bin == DCI_NO_CELL) return DCI_NO_CELL;
        const size_t before = dci__rank(keys, count, (double)bin - 1);
        count = dci__rank(keys, count, (double)bin) - before;
        first += before;
        if (!count) return DCI_NO_CELL;
    }
    return first;
}

/* The boxes of n rows from `first` on, which are at most a block. */
static void dci__find_boxes(const dci__cells *cells, const dci__table *table, size_t first,
                            size_t n, size_t *cell_of)
{
    if (cells->keys.n && !cells->listed && DCI__WITH_CHOICE) {
        for (size_t i = 0; i < n; i++) cell_of[i] = dci__search_boxes(cells, table, first + i);
        return;
    }
    for (size_t k = 0, bins[DCI__BLOCK]; k == 0 || k < table->dim; k++) {
        dci__find_bins(cells->indexed ? *cells->indexed : dci__ruler_of(&cells->view, k), table, k,
                       first, n, k ? bins : cell_of);
        for (size_t i = 0; k && i < n; i++)
            cell_of[i] = cell_of[i] == DCI_NO_CELL || bins[i] == DCI_NO_CELL
                             ? DCI_NO_CELL
                             : cell_of[i] * cells->view.bins + bins[i];
    }
    for (size_t i = 0; cells->listed && i < n; i++)
        if (cell_of[i] != DCI_NO_CELL) cell_of[i] = cells->listed[cell_of[i]];
}

/* A piecewise linear CDF, from 0 at the first knot to 1 at the last. */
static double dci__knot_rank(const double *knots, double x)
{
    const size_t above = dci__rank(knots, DCI__KNOTS, x);
    if (above == 0) return 0;
    const double part = above < DCI__KNOTS ? dci__fraction(x, knots[above - 1], knots[above]) : 0;
    return ((double)(above - 1) + part) / (DCI__KNOTS - 1);
}

/* Fills `scaled` with the table's rows from `first` on. */
static void dci__scale_rows(const dci__cells *cells, const dci__table *table, size_t first,
                            dci__points *scaled)
{
    for (size_t k = 0; k < table->dim; k++) {
        double *z = dci__axis(scaled, k);
        const double *x = dci__column_start(table, k) + first * table->row_step;
        dci__fractions(x, table->row_step, scaled->n, cells->low[k], cells->high[k], z);
        for (size_t i = 0; i < scaled->n; i++) z[i] *= cells->gain[k];
        for (size_t i = 0; DCI__WITH_SEVERAL && cells->knots && i < scaled->n; i++)
            z[i] += dci__knot_rank(cells->knots + k * DCI__KNOTS, x[i * table->row_step]);
    }
}

/* The nearest centres to the rows from `first` on, as many as the block has points. */
static void dci__find_centres(const dci__cells *cells, const dci__table *table, size_t first,
                              dci__points block, size_t *cell_of)
{
    double nearest[DCI__BLOCK], unused[DCI__BLOCK];
    dci__scale_rows(cells, table, first, &block);
    DCI__RUN(dci__nearest, block, &cells->keys, nearest, unused);
    for (size_t i = 0; i < block.n; i++) {
        const double *window = cells->window;
        const int outside = window && !dci__in_box(table, first + i, window, window + table->dim);
        cell_of[i] = outside ? DCI_NO_CELL : (size_t)(ptrdiff_t)nearest[i];
    }
}

/* Of rows that are on the cells' axes. */
static int dci__classify(dci__call *call, const dci__cells *cells, const dci__table *table,
                         size_t *cell_of)
{
    const size_t mark = call->used, n = table->n;
    if (cells->view.edges || !(DCI__WITH_SEVERAL || DCI__WITH_CHOICE)) {
        for (size_t i = 0; i < n; i += DCI__BLOCK)
            dci__find_boxes(cells, table, i, dci__fewer(DCI__BLOCK, n - i), cell_of + i);
        return 1;
    }
    const size_t most = dci__fewer(dci__round_up(n, DCI__BLOCK), DCI__CLASSIFIED);
    dci__points scaled;
    if (!dci__points_new(call, most, table->dim, &scaled)) return 0;
    for (size_t first = 0; first < n; first += most) {
        scaled.n = dci__fewer(most, n - first);
        DCI__PARALLEL((double)scaled.n * (double)cells->keys.n)
        for (size_t i = 0; i < scaled.n; i += DCI__BLOCK)
            dci__find_centres(cells, table, first + i, dci__block(&scaled, i), cell_of + first + i);
    }
    return dci__release(call, mark);
}

static double dci__classify_words(double n, size_t dim)
{
    return dci__words((double)dim + 1, dci__min(n, DCI__CLASSIFIED));
}

/* Of rows of outputs as they are given. With thrift they go a block at a time; if the buffer holds
 * the first, it holds the rest. */
static int dci__classify_outputs(dci__call *call, const dci__cells *cells, const dci__table *table,
                                 size_t *cell_of)
{
    const size_t mark = call->used, most = dci__may_speed_up(call) ? table->n : DCI__BLOCK;
    for (size_t first = 0; first < table->n; first += most) {
        dci__table rows = *table;
        rows.x += first * rows.row_step;
        rows.n = dci__fewer(most, table->n - first);
        if ((DCI__WITH_SEVERAL && cells->axes.count &&
             !dci__map_table(call, &cells->axes, &rows)) ||
            !dci__classify(call, cells, &rows, cell_of + first))
            return 0;
        dci__release(call, mark);
    }
    return 1;
}

/* Sets the mass of each cell. Without `cell_of`, the cells are boxes and are found on the way. */
static int dci__sum_cells(dci__call *call, const dci__table *runs, const size_t *cell_of,
                          dci__cells *cells)
{
    double *mass = cells->mass = dci__zeros(call, cells->view.cells);
    for (size_t first = 0, found[DCI__BLOCK]; mass && first < runs->n; first += DCI__BLOCK) {
        const size_t n = dci__fewer(DCI__BLOCK, runs->n - first),
                     *own = cell_of ? cell_of + first : found;
        if (!cell_of) dci__find_boxes(cells, runs, first, n, found);
        for (size_t i = 0; i < n; i++)
            if (own[i] != DCI_NO_CELL)
                mass[own[i]] += runs->weights ? dci__mass(runs, first + i) : 1;
    }
    for (size_t c = 0; mass && !runs->weights && c < cells->view.cells; c++) mass[c] *= runs->unit;
    return mass != NULL;
}

/* The mean of each cell's rows, as a running mean that cannot overflow; or NULL. */
static double *dci__cell_means(dci__call *call, const dci__table *rows, const size_t *cell_of,
                               size_t cells)
{
    double *means = dci__zeros(call, cells * rows->dim);
    const size_t mark = call->used;
    double *mass = dci__zeros(call, cells);
    for (size_t i = 0; mass && i < rows->n; i++) {
        const size_t c = cell_of[i];
        const double own = dci__mass(rows, i);
        if (c == DCI_NO_CELL || !(own > 0)) continue;
        const double t = own / (mass[c] += own);
        for (size_t k = 0; k < rows->dim; k++) {
            double *mean = means + c * rows->dim + k;
            const double x = dci__value(rows, i, k), half = t * dci__half_span(*mean, x);
            *mean =
                t < 1 ? dci__clamp(*mean + half + half, dci__min(*mean, x), dci__max(*mean, x)) : x;
        }
    }
    return dci__release(call, mark) ? means : NULL;
}

/* Sets what the user sees of the cells, given the outputs whose cells are `cell_of`. */
static int dci__show_cells(dci__call *call, dci__cells *cells, const dci__table *outputs,
                           const size_t *cell_of)
{
    dci_partition *shown = &cells->shown;
    *shown = cells->view;
    if (!DCI__WITH_SEVERAL || !cells->axes.count) return 1;
    shown->dim = outputs->dim;
    shown->bins = 0;
    shown->edges = shown->scales = NULL;
    shown->centres = dci__cell_means(call, outputs, cell_of, shown->cells);
    return shown->centres != NULL;
}

/* Copies an array to `*used` bytes into the block, or with no block only counts its bytes. */
static double *dci__pack(char *block, size_t *used, const void *array, size_t bytes)
{
    void *copy = block && array ? memcpy(block + *used, array, bytes) : NULL;
    *used += array ? dci__round_up(bytes, sizeof(double)) : 0;
    return (double *)copy;
}

/* Copies the cells and all that they point to into one block, and returns its size. */
static size_t dci__pack_cells(const dci__cells *cells, char *block)
{
    const dci_partition *view = &cells->view, *shown = &cells->shown;
    const dci__axes *axes = &cells->axes;
    const size_t row = view->dim * sizeof(double);
    size_t used = dci__round_up(sizeof *cells, sizeof(double));
    dci__cells copy = *cells;
    copy.view.centres = dci__pack(block, &used, view->centres, view->cells * row);
    copy.view.edges = dci__pack(block, &used, view->edges, (view->bins + 1) * row);
    copy.view.scales = dci__pack(block, &used, view->scales, row);
    copy.keys.x = dci__pack(block, &used, cells->keys.x, cells->keys.pitch * row);
    copy.keys.mass = NULL;
    copy.low = dci__pack(block, &used, cells->low, row);
    copy.high = dci__pack(block, &used, cells->high, row);
    copy.gain = dci__pack(block, &used, cells->gain, row);
    copy.knots = dci__pack(block, &used, cells->knots, DCI__KNOTS * row);
    copy.window = dci__pack(block, &used, cells->window, 2 * row);
    copy.mass = NULL;
    copy.indexed = NULL;
    copy.listed = NULL;
    if (DCI__WITH_SEVERAL && axes->count) {
        const size_t outputs = axes->dim * sizeof(double), width = dci__axes_width(axes->dim);
        copy.axes.scalings = dci__pack(block, &used, axes->scalings, 3 * outputs);
        copy.axes.weights =
            dci__pack(block, &used, axes->weights, axes->count * width * sizeof(double));
        copy.shown.centres = dci__pack(block, &used, shown->centres, view->cells * outputs);
    } else {
        copy.shown = copy.view;
    }
    copy.shown.n = shown->n;
    copy.shown.weights = dci__pack(block, &used, shown->weights, view->cells * sizeof(double));
    if (block) memcpy(block, &copy, sizeof copy);
    return used;
}

/* Bounds both the scratch that holds the cells and their packed form, without the runs' cells. */
static double dci__cells_words(double cells, double bins, size_t dim)
{
    const double d = (double)dim;
    const double nearest =
        dci__words(5, 2 * d) + dci__words(1, d * DCI__KNOTS) + dci__axes_words(dim);
    return dci__words(3 * d + 1, cells) + dci__words(1, d * (bins + 1)) +
           (DCI__SEVERAL(dim) ? nearest : dci__words(2, 0)) + (double)sizeof(dci__cells) / 8;
}

/* The split between a grid's centres is linear within each half of a bin. So on a line, many
 * observations can give way to their means within equal slices of those halves, which later steps
 * take in far less time. That is not exact where the centres round by much, far from 0. */
static int dci__condense(dci__call *call, const dci_partition *view, dci__table *observed)
{
    const double furthest = 100; /* from 0, in half ranges: beyond, the centres round too much */
    const dci__ruler ruler = dci__ruler_of(view, 0);
    const size_t slices = 2 * ruler.bins * (1 + DCI__SLICES / 2 / ruler.bins);
    const double half = dci__half_span(ruler.low, ruler.high), width = 2 * half / (double)slices;
    if (observed->weights || observed->n / DCI__ROWS_IN_SLICE < slices || half > DCI__FAR ||
        half < 1 / DCI__FAR || dci__max(-ruler.low, ruler.high) > furthest * half)
        return 1;
    double *sums = dci__zeros(call, 2 * (slices + 2)), *mass = dci__zeros(call, slices + 2),
           copy[DCI__BLOCK];
    if (!sums || !mass) return 0;
    for (size_t first = 0; first < observed->n; first += DCI__BLOCK) {
        const size_t n = dci__fewer(DCI__BLOCK, observed->n - first);
        int32_t places[DCI__BLOCK];
        double rests[DCI__BLOCK];
        DCI__RUN(dci__places, dci__column_block(observed, 0, first, n, copy), 1, ruler.low - width,
                 1 / width, (double)slices + 1.5, places, rests);
        DCI__UNROLL_SOME
        for (size_t i = 0; i < n; i++) {
            double *sum = sums + 2 * (size_t)(uint32_t)places[i];
            const double count = sum[0] + 1, rest = sum[1] + rests[i];
            sum[0] = count;
            sum[1] = rest;
        }
    }
    size_t rows = 0;
    for (size_t j = 0; j < slices + 2; j++) {
        if (!((mass[rows] = sums[2 * j]) > 0)) continue;
        sums[rows] = ruler.low + width * ((double)j - 1 + sums[2 * j + 1] / mass[rows]);
        rows++;
    }
    *observed = dci__table_of_rows(sums, rows, 1, mass);
    return 1;
}

/* Solves on the cells that have mass; the others get weight 0. */
static int dci__weigh_cells(dci__call *call, const dci_partition *view, const double *mass,
                            const dci__target *target, double *weights)
{
    const dci__table centres = dci__table_of_rows(view->centres, view->cells, view->dim, mass);
    call->report.cells = centres.rows;
    return dci__optimal_rows(call, &centres, target, weights);
}

/* ---- [count] --------------------------------------------------------------------------------- */

/* The options for cells, and how many cells there are by default. As with the bins of a histogram,
 * more cells blur less, but follow the noise more. The rules are judged by the moments study. */

#define DCI__MOST_DEFAULT_CELLS 1000.0  /* whose QP takes about 10 ms */
#define DCI__CELL_SAMPLE ((size_t)8192) /* runs, at least, that our own cells are made from */

static size_t dci__cell_sample(size_t cells, size_t dim)
{
    const size_t for_each = dim > 1 ? 128 : 32; /* runs that place one cell well */
    return dci__more(DCI__CELL_SAMPLE, dci__times(cells, for_each));
}

static int dci__check_cell_options(dci__call *call, size_t dim)
{
    const dci_options *o = &call->options;
    const int binned = DCI__METHOD(o) == DCI_METHOD_BINNED;
    if (!dci__check_box(call, o->box, dim, "options.box")) return 0;
    if (!DCI__WITH_SEVERAL && (dim > 1 || o->box.low))
        return DCI__LEFT_OUT(call, dim > 1 ? "more than one output" : "options.box",
                             "DCI_ONE_OUTPUT");
    if (o->axes == DCI_AXES_PRINCIPAL && DCI__SEVERAL(dim) &&
        (o->box.low || (binned && (o->range.low || DCI__CELLS(o) == DCI_CELLS_GIVEN))))
        return DCI__FAIL(call, DCI_ERR_ARGUMENT,
                         "principal axes rule out options.box, range and centres");
    if (!binned) return 1;
    if (o->range.low && DCI__CELLS(o) != DCI_CELLS_GRID)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "options.range needs DCI_CELLS_GRID");
    if (o->centres && DCI__CELLS(o) != DCI_CELLS_GIVEN)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "options.centres needs DCI_CELLS_GIVEN");
    if (DCI__CELLS(o) == DCI_CELLS_GRID && o->bins > DCI__MOST_BINS)
        return DCI__FAIL(call, DCI_ERR_TOO_LARGE, "options.bins is %z; a grid may have %z", o->bins,
                         DCI__MOST_BINS);
    const dci_samples centres = {o->centres, o->bins, dim, 0, NULL};
    dci__table table;
    return dci__check_box(call, o->range, dim, "options.range") &&
           (DCI__CELLS(o) != DCI_CELLS_GIVEN ||
            dci__check_points(call, &centres, dim, "options.centres", &table));
}

/* options.bins, or its default for n runs, which never falls as n grows. Beyond three outputs, a
 * cell of many runs is too wide to shape their spread, so there are more cells, as cost allows. */
static size_t dci__bins(const dci_options *options, size_t runs, size_t dim)
{
    const double share_for_each = 12; /* each output beyond three adds a cell for so many runs */
    const double n = (double)runs, d = (double)dim;
    if (options->bins) return options->bins;
    if (DCI__CELLS(options) == DCI_CELLS_GRID) { /* 2 n^(1 / (d + 2)); firmware is spared pow */
        size_t bins = DCI__SEVERAL(dim) ? (size_t)ceil(2 * pow(n, 1 / (d + 2))) : 2;
        while (dim == 1 && (double)bins * (double)bins * (double)bins < 8 * n) bins++;
        return bins;
    }
    return (size_t)ceil(dci__min(dci__max(2 * sqrt(n), n * dci__min((d - 3) / share_for_each, 0.5)),
                                 DCI__MOST_DEFAULT_CELLS));
}

/* The automatic cells that a narrow target needs, where a share of the runs lie `beside` it. Those
 * within it are then spread evenly, so most cells fall where hardly a reading does, and the rest
 * are too wide to shape the spread. On guesses 2 to 5 times too wide, this takes a quarter off the
 * error with 3 to 5 axes. Too many cells for each reading only follow its noise. */
static size_t dci__narrow_cells(const dci__call *call, double beside, size_t dim, double readings)
{
    const double per_axis = dci__min(250 * beside, 0.6 * readings), axes = (double)dim - 1.5;
    if (!DCI__SEVERAL(dim) || call->options.bins || call->thrift > DCI__NO_SPEED_UPS) return 0;
    return (size_t)dci__min(dci__min(per_axis * axes, 2 * readings), DCI__MOST_DEFAULT_CELLS);
}

static size_t dci__most_cells(const dci__call *call, size_t n, size_t dim)
{
    const dci_options *options = &call->options;
    size_t bins = dci__bins(options, n, dim);
    if (DCI__CELLS(options) == DCI_CELLS_GIVEN) return bins;
    if (DCI__CELLS(options) == DCI_CELLS_GRID) bins = dci__power(bins, dim);
    if (DCI__CELLS(options) == DCI_CELLS_AUTO)
        bins = dci__more(bins, dci__narrow_cells(call, 1, dim, DCI__FAR));
    return dci__fewer(bins, n);
}

/* ---- [grid] ---------------------------------------------------------------------------------- */

/* The paper's regular grid. Only the occupied boxes are listed, as in many dimensions nearly all
 * are empty. */

/* Evenly spaced edges over the range, or else over the runs. */
static int dci__grid_edges(dci__call *call, const dci__table *runs, size_t bins,
                           dci_partition *view)
{
    const dci_box range = call->options.range;
    double *edges = dci__zeros(call, dci__times(view->dim, bins + 1));
    if (!edges) return 0;
    for (size_t k = 0; k < view->dim; k++) {
        double low = range.low ? range.low[k] : 0, high = range.low ? range.high[k] : 0;
        if (!range.low) dci__table_extent(runs, k, &low, &high);
        const dci__ruler ruler = dci__even_ruler(bins, bins, low, high);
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

/* Whether a grid has so few boxes that each can have a number. */
static int dci__grid_is_small(size_t bins, size_t n, size_t dim)
{
    return !DCI__SEVERAL(dim) || dci__power(bins, dim) <= n;
}

/* Lists the occupied boxes of a small grid, by counting the runs in every box. */
static int dci__count_boxes(dci__call *call, const dci__table *runs, dci__cells *cells,
                            size_t *cell_of)
{
    const size_t bins = cells->view.bins, boxes = cells->view.cells = dci__power(bins, runs->dim);
    size_t *listed = DCI__NEW(call, size_t, boxes), count = 0;
    if (!listed || (cell_of && !dci__classify(call, cells, runs, cell_of)) ||
        !dci__sum_cells(call, runs, cell_of, cells) ||
        !dci__points_new(call, dci__fewer(boxes, runs->n), runs->dim, &cells->keys))
        return 0;
    for (size_t box = 0; box < boxes; box++) {
        listed[box] = cells->mass[box] > 0 ? count : DCI_NO_CELL;
        if (listed[box] == DCI_NO_CELL) continue;
        for (size_t k = runs->dim, rest = box; k-- > 0; rest /= bins)
            dci__axis(&cells->keys, k)[count] = (double)(rest % bins);
        cells->mass[count++] = cells->mass[box];
    }
    for (size_t i = 0; cell_of && count < boxes && i < runs->n; i++)
        if (cell_of[i] != DCI_NO_CELL) cell_of[i] = listed[cell_of[i]];
    cells->keys.n = count;
    cells->listed = listed;
    return 1;
}

/* Lists the distinct rows of bin numbers, whose product might overflow any integer. */
static int dci__sort_boxes(dci__call *call, const dci__table *runs, dci__cells *cells,
                           size_t *cell_of)
{
    dci__points numbers;
    dci__distinct occupied;
    if (!dci__points_new(call, runs->n, runs->dim, &cells->keys)) return 0;
    const size_t mark = call->used;
    if (!dci__points_new(call, runs->n, runs->dim, &numbers)) return 0;
    for (size_t i = 0; i < runs->n; i++) numbers.mass[i] = dci__mass(runs, i) > 0;
    for (size_t k = 0; k < runs->dim; k++) {
        for (size_t i = 0; i < runs->n; i += DCI__BLOCK)
            dci__find_bins(dci__ruler_of(&cells->view, k), runs, k, i,
                           dci__fewer(DCI__BLOCK, runs->n - i), cell_of + i);
        for (size_t i = 0; i < runs->n; i++) {
            if (cell_of[i] == DCI_NO_CELL)
                numbers.mass[i] = 0;
            else
                dci__axis(&numbers, k)[i] = (double)cell_of[i];
        }
    }
    cells->keys.n = 0;
    if (!(dci__sum(numbers.mass, runs->n) > 0)) return 1;
    const dci__table table = dci__table_of_points(&numbers, numbers.mass);
    if (!dci__find_distinct(call, &table, &occupied)) return 0;
    cells->view.cells = cells->keys.n = occupied.points.n;
    for (size_t c = 0; c < cells->keys.n; c++)
        dci__copy_point(&cells->keys, c, &occupied.points, c);
    memcpy(cell_of, occupied.point_of, runs->n * sizeof *cell_of);
    return dci__release(call, mark) && dci__sum_cells(call, runs, cell_of, cells);
}

static int dci__occupied_grid(dci__call *call, const dci__table *runs, size_t bins,
                              dci__cells *cells, size_t *cell_of)
{
    if (!dci__grid_edges(call, runs, bins, &cells->view) ||
        !(dci__grid_is_small(bins, runs->n, runs->dim)
              ? dci__count_boxes(call, runs, cells, cell_of)
              : dci__sort_boxes(call, runs, cells, cell_of)))
        return 0;
    if (!cells->keys.n)
        return DCI__FAIL(dci__blame(call, DCI_CAUSE_RANGE, 0), DCI_ERR_DATA,
                         "no run lies within options.range");
    return dci__grid_centres(call, cells, cells->keys.n);
}

/* ---- [clusters] ------------------------------------------------------------------------------ */

/* Cells round centres, which k-means finds or the user gives, on axes that are scaled to like
 * spreads. The runs here are distinct, and in lexicographic order. */

/* Intervals on a line from cuts of the runs. Each edge lies between the runs on either side, as
 * near to midway between the means as that allows. Runs without masses count alike. The edges go
 * after the centres. */
static void dci__cells_from_cuts(const dci__points *runs, const size_t *cuts, size_t count,
                                 const double *window, double *centres, dci_partition *view)
{
    double *edges = centres + count;
    const double *x = runs->x;
    for (size_t c = 0; c < count; c++) {
        const double first = x[cuts[c]], last = x[cuts[c + 1] - 1];
        double mass = 0, moment = 0;
        for (size_t i = cuts[c]; i < cuts[c + 1]; i++) {
            const double own = runs->mass ? runs->mass[i] : 1;
            mass += own;
            moment += own * dci__fraction(x[i], first, last);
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
    const double value_part = 2; /* of the whole range, against 1 for the rank */
    cells->knots = dci__zeros(call, runs->dim * DCI__KNOTS);
    if (!cells->knots || !dci__span_runs(call, runs, cells)) return 0;
    const dci__table table = dci__table_of_points(runs, NULL);
    const dci__picker picker = dci__picker_of(&table, NULL, DCI__AXES_SAMPLE);
    for (size_t k = 0, mark = call->used; k < runs->dim; k++) {
        const double *x = dci__pick_sorted(call, picker, k);
        if (!x) return 0;
        for (size_t j = 0; j < DCI__KNOTS; j++)
            cells->knots[k * DCI__KNOTS + j] =
                x[(j * (picker.count - 1) + DCI__KNOTS / 2) / (DCI__KNOTS - 1)];
        cells->gain[k] = value_part;
        dci__release(call, mark);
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

/* k-means on axes whose scaling is set. If that is linear, the centres map straight back, and so
 * the runs are scaled in place. */
static int dci__cluster(dci__call *call, const dci__points *runs, size_t count, dci__cells *cells,
                        size_t *cell_of)
{
    const size_t dim = runs->dim;
    const dci__table table = dci__table_of_points(runs, runs->mass);
    if (!dci__points_new(call, count, dim, &cells->keys)) return 0;
    const size_t mark = call->used;
    double *nearest = dci__zeros(call, runs->n);
    dci__points scaled = *runs;
    if (cells->knots) scaled.x = dci__zeros(call, runs->pitch * dim);
    if (!nearest || !scaled.x) return 0;
    dci__scale_rows(cells, &table, 0, &scaled);
    if (!dci__kmeans(call, &scaled, &cells->keys, nearest)) return 0;
    for (size_t i = 0; i < runs->n; i++) cell_of[i] = (size_t)(ptrdiff_t)nearest[i];
    dci__release(call, mark);
    count = cells->view.cells = cells->keys.n;
    double *centres = cells->knots ? dci__cell_means(call, &table, cell_of, count)
                                   : dci__zeros(call, count * dim);
    for (size_t c = 0; centres && !cells->knots && c < count; c++)
        for (size_t k = 0; k < dim; k++)
            centres[c * dim + k] = dci__between(cells->low[k], cells->high[k],
                                                dci__axis(&cells->keys, k)[c] / cells->gain[k]);
    cells->view.centres = centres;
    return centres != NULL;
}

/* k-means or given cells, and the cell of each row. */
static int dci__nearest_cells(dci__call *call, const dci__table *table, size_t count,
                              dci__cells *cells, size_t *cell_of)
{
    dci__distinct distinct;
    const dci__points *runs = &distinct.points;
    if (!dci__find_distinct(call, table, &distinct)) return 0;
    if (DCI__CELLS(&call->options) == DCI_CELLS_GIVEN)
        return dci__given_cells(call, runs, cells) && dci__classify(call, cells, table, cell_of);
    count = dci__fewer(count, runs->n);
    size_t *own = DCI__NEW(call, size_t, runs->n + 1); /* each distinct run's cell */
    if (!own) return 0;
    if (DCI__SEVERAL(runs->dim)) {
        if (!dci__standardise(call, runs, cells) || !dci__cluster(call, runs, count, cells, own))
            return 0;
    } else {
        double *centres = DCI__NEW(call, double, 2 * count + 1);
        if (!centres || !dci__kmeans_cuts(call, runs, count, own)) return 0;
        dci__cells_from_cuts(runs, own, count, NULL, centres, &cells->view);
        /* `own` holds the cuts. Going backwards, each is read before a run's cell replaces it. */
        for (size_t i = runs->n, c = count - 1; i-- > 0;) {
            if (i < own[c]) c--;
            own[i] = c;
        }
    }
    for (size_t i = 0; i < table->n; i++)
        cell_of[i] = distinct.point_of[i] == DCI__NONE ? DCI_NO_CELL : own[distinct.point_of[i]];
    return 1;
}

/* ---- [automatic] ----------------------------------------------------------------------------- */

/* The default cells. They cover only the runs that lie where the observations do, so that none is
 * wasted and no wild run can stretch them. On a line they are intervals of equal count, and
 * otherwise k-means cells on axes that are partly ranks. */

/* The box in which there is observed mass. A table's is widened by the mean gap between its rows.
 * It leaves out a reading such as -9999, whose share would go to the edge of the guess. A CDF's is
 * what a table of 10,000 would span, as cells further out would be wasted. */
static void dci__observed_window(dci__call *call, const dci__table *runs, const dci__target *target,
                                 double *window)
{
    const double tail = 1e-4; /* of a CDF */
    const dci__table *table = &target->table;
    for (size_t k = 0; k < target->dim; k++) {
        double *low = window + k, *high = window + target->dim + k;
        if (DCI__IS_CDF(target)) {
            double above = *high = target->high[k], below = *low = target->low[k];
            dci__bisect(call, target, k, tail, DCI__QUANTILE_MASS, low, &above);
            dci__bisect(call, target, k, 1 - tail, DCI__QUANTILE_MASS, &below, high);
            continue;
        }
        dci__table_extent(runs, k, low, high);
        if (dci__extent_within(table, k, *low, *high, low, high)) {
            const double reach = DCI__RUINOUS * dci__min(dci__half_span(*low, *high), DCI__FAR);
            dci__extent_within(table, k, dci__shift(*low, -reach), dci__shift(*high, reach), low,
                               high);
        }
        const double margin = dci__half_span(*low, *high) / ((double)table->rows / 2 + 1);
        *low = dci__shift(*low, -margin);
        *high = dci__shift(*high, margin);
    }
}

/* How far a row lies outside the window, in units of the runs' bulk, which is another such box. */
static double dci__excess(const dci__table *runs, size_t row, const double *window,
                          const double *bulk)
{
    double excess = 0;
    for (size_t k = 0, dim = runs->dim; k < dim; k++) {
        const double x = dci__value(runs, row, k), edge = dci__clamp(x, window[k], window[dim + k]);
        excess = dci__max(excess, fabs(dci__fraction(x, bulk[k], bulk[dim + k]) -
                                       dci__fraction(edge, bulk[k], bulk[dim + k])));
    }
    return excess;
}

/* Widens the window to take in the nearest runs, as many as the root of their number. So a very
 * narrow or distant target still has runs to choose between. */
static int dci__widen_window(dci__call *call, const dci__table *runs, double *window)
{
    const double tie = 1e-9; /* runs as far as the last one are taken too */
    const size_t mark = call->used, dim = runs->dim;
    dci__picker picker = dci__picker_of(runs, NULL, DCI__CELL_SAMPLE);
    double *bulk = dci__zeros(call, 4 * dim);
    for (size_t k = 0; bulk && k < dim; k++)
        if (!dci__bulk_range(call, runs, k, bulk + k, bulk + dim + k)) return 0;
    double *excess = dci__zeros(call, picker.count);
    if (!bulk || !excess) return 0;
    for (size_t i = 0; i < picker.count; i++)
        excess[i] = dci__excess(runs, dci__pick(&picker), window, bulk);
    if (!dci__sort_array(call, excess, picker.count)) return 0;
    const double most = excess[(size_t)ceil((double)picker.count / sqrt((double)runs->rows)) - 1];
    const double *narrow = (const double *)memcpy(bulk + 2 * dim, window, 2 * dim * sizeof *window);
    for (size_t i = 0; i < runs->n; i++) {
        if (!(dci__mass(runs, i) > 0) || dci__excess(runs, i, narrow, bulk) > most * (1 + tie))
            continue;
        for (size_t k = 0; k < dim; k++) {
            window[k] = dci__min(window[k], dci__value(runs, i, k));
            window[dim + k] = dci__max(window[dim + k], dci__value(runs, i, k));
        }
    }
    return dci__release(call, mark);
}

/* The first of the increasing points, from i on, that is above x. */
static size_t dci__pass(const dci__points *points, size_t i, double x)
{
    while (i < points->n && points->x[i] <= x) i++;
    return i;
}

/* How many of k probes make a peak in one of `count` cells. That is 8 times its share, which smooth
 * laws seldom give, or a third of them, so that two cells cannot hide one between them. But a gap
 * in the runs may leave one cell wide and heavy, and the fit out by a third of its mass. So half
 * the shares will do, if that is over 0.025 and beyond the noise of `size` readings. */
static size_t dci__peak_probes(size_t k, size_t count, double size)
{
    const size_t shown = dci__size((double)k * dci__max(4 / sqrt(size), 0.075));
    return dci__fewer(8 * (k / count + 1), dci__fewer(dci__more(shown, 4 * k / count), k / 3));
}

/* Cuts increasing runs into up to `count` intervals of equal count, as nearly as ties allow.
 * Cells that crowd where the readings do would follow their noise, and make the weights uneven. But
 * if that leaves a `peak` of the increasing probes in one cell, as when a wild reading has
 * stretched the window, they are counted too. Returns the number of intervals. */
static size_t dci__equal_cuts(const dci__points *runs, const dci__points *probes, size_t count,
                              size_t peak, size_t *cuts)
{
    const size_t n = runs->n;
    size_t made = 0;
    for (size_t pull = 0; !made; pull = 2 * n / probes->n) { /* runs that one probe counts as */
        const size_t width = (2 * (n + pull * probes->n) - 1) / count + 1;
        for (size_t i = 0, first = 0, seen = 0, last_share = SIZE_MAX; i < n;) {
            const size_t end = dci__pass(runs, i, runs->x[i]), before = seen;
            seen = dci__pass(probes, seen, runs->x[i]);
            const size_t share = (i + end + pull * (before + seen)) / width; /* at their middle */
            if (share != last_share) cuts[made++] = i, first = before;
            last_share = share;
            i = end;
            if (!pull && seen - first > peak) made = 0, i = n;
        }
    }
    cuts[made] = n;
    return made;
}

/* The cells on a line. */
static int dci__balanced_cells(dci__call *call, dci__picker picker, size_t count,
                               const dci__target *target, dci__cells *cells)
{
    double *centres = DCI__NEW(call, double, 2 * count + 1);
    const size_t mark = call->used, n = picker.count;
    size_t *cuts = DCI__NEW(call, size_t, count + 1), distinct = 1;
    const dci__points runs = {dci__pick_sorted(call, picker, 0), NULL, n, 1, n};
    const size_t k = dci__fewer(n, 255); /* probes: so few are sorted in place */
    dci__points probes = {dci__zeros(call, k), NULL, k, 1, k};
    if (!centres || !cuts || !runs.x || !probes.x || !dci__draw_probes(call, target, &probes) ||
        !dci__sort_array(call, probes.x, k))
        return 0;
    for (size_t i = 1; i < n; i++) distinct += runs.x[i] > runs.x[i - 1];
    /* With more cells than readings, each reading would get a cell of one or two runs. */
    if (distinct > 4 * count && !call->options.bins)
        count = dci__fewer(dci__size(target->size) / 2 + 2, count);
    count = count < distinct ? dci__more(count, 1) : SIZE_MAX;
    count = dci__equal_cuts(&runs, &probes, count, dci__peak_probes(k, count, target->size), cuts);
    dci__cells_from_cuts(&runs, cuts, count, cells->window, centres, &cells->view);
    return dci__release(call, mark);
}

/* Whether so many runs repay an index to the intervals. */
static int dci__indexes_intervals(double runs, double bins)
{
    const double runs_for_each = 16;
    return DCI__BLOCK > 4 && runs >= runs_for_each * bins;
}

static int dci__index_intervals(dci__call *call, size_t runs, dci__cells *cells)
{
    if (!dci__indexes_intervals((double)runs, (double)cells->view.bins)) return 1;
    cells->indexed = DCI__NEW(call, dci__ruler, 1);
    if (cells->indexed) *cells->indexed = dci__ruler_of(&cells->view, 0);
    return cells->indexed && dci__index_ruler(call, cells->indexed);
}

/* Of the runs in a box three times as wide as the window, the share that are not among the `within`
 * in the window itself. That box is put after the window. */
static double dci__share_beside(const dci__table *runs, double *window, size_t within)
{
    double *wider = window + 2 * runs->dim;
    for (size_t k = 0, dim = runs->dim; k < dim; k++) {
        const double half = dci__half_span(window[k], window[dim + k]);
        wider[k] = dci__shift(dci__shift(window[k], -half), -half);
        wider[dim + k] = dci__shift(dci__shift(window[dim + k], half), half);
    }
    return 1 - (double)within / (double)dci__picker_of(runs, wider, 0).eligible;
}

/* The number of cells goes by the rows, so that each value of a discrete output has its own, and by
 * the outputs, as a few axes that stand for many must be cut as finely. */
static int dci__auto_cells(dci__call *call, const dci__table *runs, size_t outputs,
                           const dci__target *target, dci__cells *cells, size_t *spare)
{
    double *window = cells->window =
        DCI__NEW(call, double, (DCI__SEVERAL(runs->dim) ? 4 : 2) * runs->dim);
    if (!window) return 0;
    dci__observed_window(call, runs, target, window);
    dci__picker picker = dci__picker_of(runs, window, SIZE_MAX);
    if ((double)picker.count < sqrt((double)runs->rows)) {
        if (!dci__widen_window(call, runs, window)) return 0;
        picker = dci__picker_of(runs, window, SIZE_MAX);
    }
    size_t count = dci__bins(&call->options, picker.count, runs->dim > 1 ? outputs : 1);
    if (count < dci__narrow_cells(call, 1, runs->dim, target->size))
        count =
            dci__more(count, dci__narrow_cells(call, dci__share_beside(runs, window, picker.count),
                                               runs->dim, target->size));
    count = dci__fewer(count, picker.count);
    picker.count = dci__fewer(picker.count, dci__cell_sample(count, runs->dim));
    if (!DCI__SEVERAL(runs->dim))
        return dci__balanced_cells(call, picker, count, target, cells) &&
               dci__index_intervals(call, runs->n, cells);
    dci__points kept;
    return dci__pick_distinct(call, picker, &kept) && dci__equalise(call, &kept, cells) &&
           dci__cluster(call, &kept, dci__fewer(count, kept.n), cells, spare);
}

/* ---- [choice] -------------------------------------------------------------------------------- */

/* Makes the cells that the options ask for, and bounds the memory of each kind. */

/* Whether each run's cell is found again when it is needed, rather than kept in an array. Only
 * boxes are quick enough to find. With few runs that spares a small buffer, and with very many it
 * is the faster, as fresh memory is slow to map. In between, the array saves a quarter of a grid's
 * time. */
static int dci__finds_again(const dci_options *options, size_t n, size_t dim)
{
    const size_t few = 1000, many = (size_t)1 << 18;
    if (DCI__BLOCK > 4 && n > few && n < many) return 0;
    if (DCI__CELLS(options) != DCI_CELLS_GRID)
        return DCI__CELLS(options) == DCI_CELLS_AUTO && dim == 1;
    return dim == 1 || (options->axes != DCI_AXES_PRINCIPAL && !options->range.low &&
                        dci__grid_is_small(dci__bins(options, n, dim), n, dim));
}

/* Makes the cells that the options ask for, on the axes of the runs and the target, and sums the
 * runs in them. `cell_of` may be NULL if dci__finds_again. */
static int dci__choose_cells(dci__call *call, const dci__table *runs, size_t outputs,
                             const dci__target *target, dci__cells *cells, size_t *cell_of)
{
    const dci_options *o = &call->options;
    const dci_box range = o->range;
    size_t rows = runs->rows;
    for (size_t i = 0; DCI__WITH_CHOICE && range.low && !o->bins && i < runs->n; i++)
        rows -= dci__mass(runs, i) > 0 && !dci__in_box(runs, i, range.low, range.high);
    const size_t bins = dci__bins(o, dci__more(rows, 1), runs->dim);
    memset(cells, 0, sizeof *cells);
    cells->view.dim = runs->dim;
    if (DCI__CELLS(o) == DCI_CELLS_GRID)
        return dci__occupied_grid(call, runs, bins, cells, cell_of);
    if (DCI__CELLS(o) == DCI_CELLS_AUTO
            ? !dci__auto_cells(call, runs, outputs, target, cells, cell_of) ||
                  (cell_of && !dci__classify(call, cells, runs, cell_of))
            : !dci__nearest_cells(call, runs, bins, cells, cell_of))
        return 0;
    return dci__sum_cells(call, runs, cell_of, cells);
}

static double dci__kept_cells_words(const dci_options *options, size_t n, size_t dim, size_t cells)
{
    const size_t bins = DCI__CELLS(options) == DCI_CELLS_GRID ? dci__bins(options, n, dim) : cells;
    return dci__cells_words((double)cells, (double)bins, dim);
}

/* The scratch that stays in use once the cells of n runs are made, and the most besides. */
static double dci__choice_words(const dci__call *call, size_t runs, size_t dim, double *besides)
{
    const dci_options *options = &call->options;
    const size_t cells = dci__most_cells(call, runs, dim), bins = dci__bins(options, runs, dim);
    const double d = (double)dim, k = (double)cells;
    const double own = dim == 1 && DCI__CELLS(options) == DCI_CELLS_AUTO
                           ? dci__words(4, k + 1)
                           : dci__kept_cells_words(options, runs, dim, cells);
    const double n = (double)(DCI__CELLS(options) == DCI_CELLS_AUTO
                                  ? dci__fewer(runs, dci__cell_sample(cells, dim))
                                  : runs);
    const double copy = dci__words(d + 1, n), classify = dci__classify_words((double)runs, dim);
    const double kmeans = !DCI__SEVERAL(dim)
                              ? dci__cuts_words(n)
                              : dci__words(d + 2, n) + dci__kmeans_words(call, n, k, d);
    if (DCI__CELLS(options) == DCI_CELLS_GRID) {
        const int counted =
            dci__grid_is_small(bins, runs, dim) && options->axes != DCI_AXES_PRINCIPAL;
        *besides = counted ? 0 : copy + dci__distinct_words(n, d);
        return own +
               dci__words(2, (double)dci__fewer(dci__power(bins, dim), dci__more(runs, bins))) +
               (counted ? 0 : copy);
    }
    if (DCI__CELLS(options) != DCI_CELLS_AUTO) {
        *besides = dci__max(dci__sorter_words(n) + dci__words(1, n / 8),
                            DCI__CELLS(options) == DCI_CELLS_GIVEN ? classify : kmeans);
        return own + copy + dci__words(2, n) + dci__words(3, d);
    }
    *besides = dci__words(1, dci__max(k, 4 * d)) + dci__words(1, n) +
               dci__max(dci__sort_array_words(n), dci__words(1, n));
    if (!DCI__SEVERAL(dim))
        return own + (dci__indexes_intervals((double)runs, 1)
                          ? dci__index_words(dci__min(k, (double)runs / 16)) +
                                (double)sizeof(dci__ruler) / 8
                          : 0);
    *besides = dci__max(dci__max(kmeans, classify), dci__distinct_words(n, d));
    return own + copy;
}

/* ---- [gauss] --------------------------------------------------------------------------------- */

/* A fast Gauss transform in two and three dimensions. exp(-|x - y|^2 / 2) is a constant times the
 * integral over z of exp(-|x - z|^2) exp(-|z - y|^2), which the trapezoidal rule on a lattice gives
 * to the same relative error for every pair. So the sources are spread onto a lattice, and the
 * points gather from it. No term is negative, which keeps the tails accurate. Terms below e^-cut
 * are left out. */

#define DCI__SPACING 0.4375     /* h, for a relative error of 2 dim exp(-pi^2 / 2 h^2) < 4e-11 */
#define DCI__TILE ((size_t)5)   /* spacings along a tile, whose points share a window of nodes */
#define DCI__BATCH ((size_t)32) /* points of one tile that make a matrix product */

/* Each team holds a slab of the lattice at a time: some layers along the first axis. */
typedef struct {
    dci__points sides[2];       /* the sources, and the points, whose mass is their sum's number */
    size_t *heads[2], *next[2]; /* for each side, a linked list of what lies in each tile */
    double low[3];
    size_t tiles[3], steps[3]; /* along each axis: the tiles, and the words from node to node */
    size_t window, slab, teams, words; /* nodes, layers, 1 or 2, and a team's scratch */
} dci__lattice;

/* With fewer sources or points, a sum over all pairs is as quick. */
static int dci__lattice_pays(double sources, double points, double dim)
{
    const double fewest = dim == 2 ? 600 : 2000;
    return DCI__SEVERAL(dim) && dim <= 3 && dci__min(sources, points) >= fewest;
}

#define DCI__MOST_PARTS ((size_t)64) /* that wait while the points are halved */

/* The most words for all the teams' slabs and rows, given the number of sources and points. It
 * grows with the data, up to 8 MB. */
static double dci__slab_room(double both) { return dci__min(16 * both, 1 << 20); }

static double dci__lattice_words(double both)
{
    return dci__words(3, both) + dci__words(1, dci__slab_room(both)) + dci__words(4, 0) +
           dci__words(3, DCI__MOST_PARTS);
}

/* Lays out a lattice, unless it would not fit in `room`, or sums over the nearby pairs would be
 * quicker. Times are in units of one such pair. */
static int dci__plan_lattice(dci__lattice *lattice, double cut, double room)
{
    const double pair_cost = 12;  /* multiply-adds of a matrix product */
    const double two_teams = 3e7; /* pairs' worth of work that repays a second thread */
    const double thin =
        8; /* layers of a slab in three dimensions, so that the teams share evenly */
    const dci__points *sides = lattice->sides;
    const size_t dim = sides->dim;
    const double window = 8 * ceil((2 * ceil(sqrt(cut) / DCI__SPACING) + DCI__TILE - 1) / 8);
    const double both = (double)(sides[0].n + sides[1].n),
                 each = pow(window, (double)dim) / pair_cost;
    double pairs = (double)sides[0].n * (double)sides[1].n, all_tiles = 1, nodes[3] = {1, 1, 1};
    for (size_t k = 0; k < dim; k++) {
        double low[2], high[2];
        for (size_t s = 0; s < 2; s++)
            dci__extent(dci__axis(sides + s, k), sides[s].n, low + s, high + s);
        lattice->low[k] = dci__min(low[0], low[1]);
        const double length = dci__max(high[0], high[1]) - lattice->low[k];
        const double tiles = floor(length / (DCI__TILE * DCI__SPACING)) + 1;
        if ((all_tiles *= tiles) > both) return 0;
        lattice->tiles[k] = (size_t)tiles;
        nodes[k] = (tiles - 1) * DCI__TILE + window;
        pairs /= dci__max(length / (3 * sqrt(2 * cut)), 1);
    }
    const double teams = both * each > two_teams ? 2 : 1, layer = nodes[1] * nodes[2];
    const double spare = 5 * DCI__BATCH * window + 8 * nodes[dim == 2 ? 1 : 2];
    const double thickest = floor(dci__min((room / teams - spare) / layer, dim == 2 ? both : thin));
    if (thickest < 4) return 0;
    const double slab = ceil(nodes[0] / (teams * ceil(nodes[0] / (teams * thickest))));
    if ((both + all_tiles) * each + both * window * (2 + window / slab) > pairs) return 0;
    lattice->steps[0] = (size_t)layer;
    lattice->steps[1] = (size_t)nodes[2];
    lattice->steps[2] = 1;
    lattice->window = (size_t)window;
    lattice->slab = (size_t)slab;
    lattice->teams = (size_t)teams;
    lattice->words = dci__round_up((size_t)(slab * layer + spare), DCI__BLOCK);
    return 1;
}

static int dci__list_by_tile(dci__call *call, dci__lattice *lattice, size_t s, size_t tiles)
{
    const dci__points *side = lattice->sides + s;
    size_t *heads = lattice->heads[s] = DCI__NEW(call, size_t, tiles);
    size_t *next = lattice->next[s] = DCI__NEW(call, size_t, side->n);
    if (!heads || !next) return 0;
    for (size_t tile = 0; tile < tiles; tile++) heads[tile] = DCI__NONE;
    for (size_t i = side->n; i-- > 0;) {
        size_t tile = 0;
        for (size_t k = 0; k < side->dim; k++) {
            const size_t place =
                dci__coarse(dci__axis(side, k)[i], lattice->low[k], 1 / (DCI__TILE * DCI__SPACING));
            tile = tile * lattice->tiles[k] + dci__fewer(place, lattice->tiles[k] - 1);
        }
        next[i] = heads[tile];
        heads[tile] = i;
    }
    return 1;
}

/* Some members of one tile, and the part of its window in the slab from layer `bottom`. */
typedef struct {
    size_t side, tile, bottom, n, members[DCI__BATCH];
    size_t corner, layers;
} dci__batch;

/* Finds that part, and writes for each axis a row for each member: its kernel at those nodes. */
static void dci__window_rows(const dci__lattice *lattice, dci__batch *batch, double *rows)
{
    const dci__points *side = lattice->sides + batch->side;
    const size_t width = lattice->window, margin = (width - DCI__TILE) / 2;
    double starts[DCI__BATCH];
    batch->corner = 0;
    for (size_t k = side->dim, tile = batch->tile; k-- > 0; tile /= lattice->tiles[k]) {
        const size_t start = DCI__TILE * (tile % lattice->tiles[k]), bottom = k ? 0 : batch->bottom;
        const size_t first = dci__more(start, bottom);
        const double node = ((double)first - (double)margin) * DCI__SPACING;
        batch->layers = k ? width : dci__fewer(start + width, bottom + lattice->slab) - first;
        batch->corner += (first - bottom) * lattice->steps[k];
        for (size_t i = 0; i < batch->n; i++)
            starts[i] = node - (dci__axis(side, k)[batch->members[i]] - lattice->low[k]);
        DCI__RUN(dci__bell_rows, starts, DCI__SPACING, (batch->layers + 7) / 8 * 8, batch->n, width,
                 rows + k * DCI__BATCH * width);
    }
}

/* Spreads a batch of sources onto the slab, or adds to `sums` what a batch of points gathers from
 * it. `work` holds five batches of rows, and then the slab: one for each of three axes; `own`, the
 * last axis times the mass, or what is gathered; and `rest`, the product of the other axes. */
static void dci__pass_batch(const dci__lattice *lattice, dci__batch *batch, double *work,
                            double *sums)
{
    const dci__points *side = lattice->sides + batch->side;
    const size_t dim = side->dim, n = batch->n, width = lattice->window, size = DCI__BATCH * width;
    const int gather = batch->side == 1;
    double *last = work + (dim - 1) * size, mass[DCI__BATCH];
    const dci__strided own = {work + 3 * size, width, 1};
    const dci__strided rest = {dim == 2 ? work : work + 4 * size, gather ? width : 1,
                               gather ? 1 : width};
    dci__window_rows(lattice, batch, work);
    for (size_t i = 0; i < n; i++) mass[i] = gather ? 0 : side->mass[batch->members[i]];
    DCI__RUN(dci__rows_times, last, mass, 1, n, width, own.x);
    const size_t planes = dim == 2 ? 1 : batch->layers, rows = dim == 2 ? batch->layers : width;
    for (size_t l = 0; l < planes; l++) {
        const dci__strided plane = {work + 5 * size + batch->corner + l * lattice->steps[0],
                                    lattice->steps[dim - 2], 1};
        if (dim == 3) DCI__RUN(dci__rows_times, work + size, work + l, width, n, width, rest.x);
        if (gather) DCI__RUN(dci__add_product, &rest, &plane, &own, n, rows, width);
        if (!gather) DCI__RUN(dci__add_product, &rest, &own, &plane, rows, n, width);
    }
    for (size_t i = 0; gather && i < n; i++)
        sums[batch->members[i]] += dci__dot(own.x + i * width, last + i * width, width);
}

/* Spreads the sources onto the slab that starts at layer `bottom`, and has the points gather. */
static void dci__pass_slab(const dci__lattice *lattice, size_t bottom, size_t across, double *work,
                           double *sums)
{
    const size_t low = bottom < lattice->window ? 0 : (bottom - lattice->window) / DCI__TILE + 1;
    const size_t high = dci__fewer((bottom + lattice->slab - 1) / DCI__TILE + 1, lattice->tiles[0]);
    dci__batch batch = {0, 0, bottom, 0, {0}, 0, 0};
    memset(work, 0, lattice->words * sizeof *work);
    for (batch.side = 0; batch.side < 2; batch.side++)
        for (batch.tile = low * across; batch.tile < high * across; batch.tile++)
            for (size_t i = lattice->heads[batch.side][batch.tile]; i != DCI__NONE;) {
                for (batch.n = 0; batch.n < DCI__BATCH && i != DCI__NONE;
                     i = lattice->next[batch.side][i])
                    batch.members[batch.n++] = i;
                dci__pass_batch(lattice, &batch, work, sums);
            }
}

/* Each team has its own sums, so that threads do not change the order of any addition. */
static int dci__lattice_sums(dci__call *call, dci__lattice *lattice, double *sums)
{
    const dci__points *points = lattice->sides + 1;
    const size_t mark = call->used, n = points->n, teams = lattice->teams, slab = lattice->slab;
    const size_t across = lattice->tiles[1] * (points->dim == 3 ? lattice->tiles[2] : 1);
    const size_t layers = (lattice->tiles[0] - 1) * DCI__TILE + lattice->window;
    const double scale = pow(DCI__SPACING * sqrt(2 / DCI__PI), (double)points->dim);
    double *work = DCI__NEW(call, double, teams * lattice->words);
    double *own = dci__zeros(call, teams * n);
    for (size_t s = 0; s < 2; s++)
        if (!work || !own || !dci__list_by_tile(call, lattice, s, lattice->tiles[0] * across))
            return 0;
    for (size_t bottom = 0; bottom < layers; bottom += teams * slab) {
        DCI__PARALLEL(1e6 * (double)(teams - 1))
        for (size_t t = 0; t < teams; t++)
            dci__pass_slab(lattice, bottom + t * slab, across, work + t * lattice->words,
                           own + t * n);
        if (!dci__progress(call, "summing on a lattice", bottom, layers)) return 0;
    }
    for (size_t i = 0; i < n; i++)
        sums[(ptrdiff_t)points->mass[i]] = scale * (teams == 1 ? own[i] : own[i] + own[n + i]);
    return dci__release(call, mark);
}

/* Moves to the front the points whose coordinate lies from low to high, and counts only those. */
static void dci__narrow(dci__points *points, size_t axis, double low, double high)
{
    const double *x = dci__axis(points, axis);
    for (size_t i = points->n; i-- > 0;)
        if (!(x[i] >= low && x[i] <= high)) dci__swap_points(points, i, --points->n);
}

/* Narrows the points to those within `reach` of the others' box. Returns whether any are left. */
static int dci__narrow_to(dci__points *points, const dci__points *others, double reach)
{
    for (size_t k = 0; k < points->dim; k++) {
        double low, high;
        dci__extent(dci__axis(others, k), others->n, &low, &high);
        dci__narrow(points, k, low - reach, high + reach);
    }
    return points->n > 0;
}

/* Cuts the points' box across its longest side, and returns how many are in the first half; or all,
 * if they are too few or too close together for that to put many pairs out of reach. */
static size_t dci__halve(dci__points points, double reach)
{
    const size_t fewest = 128;
    size_t axis = 0;
    double longest = 2 * reach, middle = DBL_MAX, low, high;
    for (size_t k = 0; k < points.dim && points.n > fewest; k++) {
        dci__extent(dci__axis(&points, k), points.n, &low, &high);
        if (high - low <= longest) continue;
        longest = high - low;
        middle = low + longest / 2;
        axis = k;
    }
    dci__narrow(&points, axis, -DBL_MAX, middle);
    return points.n;
}

static void dci__pair_sums(const dci__points *points, const dci__points *sources, double *sums)
{
    DCI__PARALLEL((double)points->n * (double)sources->n)
    for (size_t first = 0; first < points->n; first += DCI__BLOCK) {
        double x[3 * DCI__BLOCK], found[DCI__BLOCK];
        dci__points block = {x, NULL, DCI__BLOCK, points->dim, DCI__BLOCK};
        for (size_t i = 0; i < DCI__BLOCK; i++)
            dci__copy_point(&block, i, points, dci__fewer(first + i, points->n - 1));
        DCI__RUN(dci__gauss_sum, block, sources, 0, found);
        for (size_t i = 0; i < DCI__BLOCK && first + i < points->n; i++)
            sums[(size_t)(ptrdiff_t)points->mass[first + i]] = found[i];
    }
}

/* Some points that wait for their sums, and how many sources may be near them. */
typedef struct {
    size_t first, n, sources;
} dci__part;

/* Halves the points until each part suits a lattice or direct sums. A part's sources are moved to
 * the front of those of the whole. The smaller half is taken first, so that few parts wait. */
static int dci__near_sums(dci__call *call, dci__points points, dci__points sources, double cut,
                          double *sums)
{
    const double reach = sqrt(2 * cut), room = dci__slab_room((double)(points.n + sources.n));
    const dci__part all = {0, points.n, sources.n};
    dci__part *parts = DCI__NEW(call, dci__part, DCI__MOST_PARTS);
    dci__lattice lattice;
    if (!parts) return 0;
    parts[0] = all;
    dci__points *nearby = lattice.sides, *part = lattice.sides + 1;
    for (size_t waiting = 1, done = 0; waiting-- > 0;) {
        const size_t first = parts[waiting].first;
        *part = dci__slice(points, first, parts[waiting].n);
        *nearby = dci__slice(sources, 0, parts[waiting].sources);
        if (!dci__narrow_to(nearby, part, reach) || !dci__narrow_to(part, nearby, reach)) continue;
        const int planned = dci__plan_lattice(&lattice, cut, room);
        const size_t n = part->n, half = planned ? n : dci__halve(*part, reach);
        for (size_t p = 0; half < n && p < 2; p++, waiting++) {
            const int upper = (p == 0) == (half < n - half);
            parts[waiting].first = upper ? first + half : first;
            parts[waiting].n = upper ? n - half : half;
            parts[waiting].sources = nearby->n;
        }
        if (half < n) continue;
        if (!planned) dci__pair_sums(part, nearby, sums);
        if ((planned && !dci__lattice_sums(call, &lattice, sums)) ||
            !dci__progress(call, "estimating a density", done += n, points.n))
            return 0;
    }
    return 1;
}

/* ---- [density] ------------------------------------------------------------------------------- */

/* The density method: a run's weight is the ratio of the observed density to the predicted one at
 * its outputs, each from a Gaussian kernel density estimate. On a line the sums are a fast Gauss
 * transform by Taylor series; in two or three dimensions they use the lattice; beyond, they are
 * direct. */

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
    return dci__words(dim + 3, dim) + dci__words(dim + 1, sources) + dci__words(dim + 4, points) +
           (dci__lattice_pays(sources, points, dim) ? dci__lattice_words(sources + points) : 0);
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

static int dci__fail_singular(dci__call *call, const dci__table *table, const char *name)
{
    if (table->rows <= table->dim)
        return DCI__FAIL(call, DCI_ERR_SINGULAR,
                         "%s has no density: its covariance is singular, with only %z rows. Use "
                         "the binned method.",
                         name, table->rows);
    const size_t heaviest = table->weights ? dci__largest(table->weights, table->n) : 0;
    if (table->weights && dci__effective_size(table) < (double)table->dim + 0.5)
        return DCI__FAIL(dci__blame(call, DCI_CAUSE_HEAVY_ROW, heaviest), DCI_ERR_SINGULAR,
                         "%s has no density: the weight of row %z dwarfs the rest, so too few rows "
                         "count. Check the weights, or use the binned method.",
                         name, heaviest);
    return DCI__FAIL(dci__blame(call, DCI_CAUSE_COLLINEAR, 0), DCI_ERR_SINGULAR,
                     "%s has no density: its covariance is singular, as with constant or collinear "
                     "outputs. Use principal axes, or the binned method.",
                     name);
}

/* `samples` are the distinct rows of the table. */
static int dci__kde_new(dci__call *call, const dci__table *table, const dci__points *samples,
                        const char *name, dci__kde *kde)
{
    const dci_options *o = &call->options;
    const size_t dim = samples->dim;
    const double inverse_size = 1 / dci__effective_size(table);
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
        return dci__fail_singular(call, table, name);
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

/* The least squared distance between a point and a source, nearly, and that point. */
static double dci__closest_pair(const dci__points *points, const dci__points *sources,
                                size_t *closest)
{
    const double enough = 1e-3; /* it only sets a scale */
    double least = DBL_MAX, unused[DCI__BLOCK], squares[DCI__BLOCK];
    for (size_t i = 0, j = 0; i < points->n && least > enough; i++) {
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

#define DCI__SERIES_RANGE 3.0 /* the most that t s may be below, for DCI__TERMS to be enough */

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
 * groups so narrow that an offset from the centre, times any distance in reach, is in range. */
static size_t dci__group_end(const dci__points *points, size_t first, double reach)
{
    const double width = dci__rounded(2 * DCI__SERIES_RANGE / dci__rounded(reach));
    size_t end = first + 1;
    while (end < points->n && dci__rounded(points->x[end] - points->x[first]) <= width) end++;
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
 * points interpolate to 1e-14. A group of many more points is replaced by them, which makes a
 * large solve up to five times faster. */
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
    const double half_group = 0.3; /* the most that a source lies from its group's centre */
    const double reach = sqrt(2 * (shift + DCI__GAUSS_CUT)) + half_group, *x = points->x;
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
    dci__pad_with_last(&fewer);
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
    const size_t pairs = 100000000, fewest = 512; /* between reports of progress, and points */
    if (points->dim == 1 && !dci__gauss_sums_on_line(call, points, sources, shift, sums)) return 0;
    const size_t share = dci__round_up(dci__more(pairs / sources->n, fewest), DCI__BLOCK);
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

/* The sums in two or three dimensions, which start as zeros. What they leave out is below e^-50 of
 * the largest, unless that is under 1 / DCI__FAR, and below e^-30 of every point's mass: a run's
 * density may be no more than its own kernel. Reorders the sources. */
DCI__APART static int dci__fast_gauss_sums(dci__call *call, const dci__kde *kde,
                                           const dci__points *points, double *sums)
{
    const double own_cut = 30, slack = 1e-3; /* below a point's own kernel; and of a cut */
    const double usual_cut = 62;             /* the most that a window of 40 nodes serves */
    const size_t mark = call->used, n = points->n;
    double least, most;
    dci__points white;
    if (!dci__whiten(call, kde, points, &white)) return 0;
    for (size_t i = 0; i < n; i++) white.mass[i] = (double)i;
    dci__extent(points->mass, n, &least, &most);
    double needed = dci__max(own_cut - log(dci__max(least, DCI__GAUSS_FLOOR)), usual_cut);
    for (double cut = 0; needed > cut + slack;) {
        cut = needed;
        const size_t before = call->used;
        if (!dci__near_sums(call, white, kde->sources, cut, sums) || !dci__release(call, before))
            return 0;
        dci__extent(sums, n, &least, &most);
        needed = DCI__GAUSS_CUT - log(dci__max(most, 1 / DCI__FAR / (double)n));
    }
    for (size_t i = 0; i < n; i++) sums[i] = sums[i] > DCI__GAUSS_FLOOR ? sums[i] : 0;
    return dci__release(call, mark);
}

/* The estimate at distinct points in lexicographic order is values[i] exp(*log_scale). If all the
 * points are far from the samples, the scale takes up what would underflow. */
static int dci__kde_values(dci__call *call, const dci__kde *kde, const dci__points *points,
                           double *values, double *log_scale)
{
    const size_t mark = call->used, n = points->n, dim = points->dim;
    const double sources = (double)kde->sources.n;
    const int fast = dci__lattice_pays(sources, (double)n, (double)dim) && dci__may_speed_up(call);
    dci__points white;
    *log_scale = kde->log_height;
    if (fast && !dci__fast_gauss_sums(call, kde, points, values)) return 0;
    if (fast && dci__sum(values, n) > 1 / DCI__FAR) return 1;
    if (!dci__whiten(call, kde, points, &white)) return 0;
    if (dim > 1 && !fast) {
        if (!dci__gauss_sums(call, &white, &kde->sources, 0, values)) return 0;
        if (dci__sum(values, n) > 1 / DCI__FAR) return dci__release(call, mark);
    }
    dci__pad_with_last(&white); /* at 0 a shifted kernel would overflow */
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
    if (!samples && !dci__find_distinct(call, table, &distinct)) return 0;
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
    const double log_max = 709; /* just under log(DBL_MAX) */
    return value > 0 ? exp(dci__min(log(value) + log_scale, log_max)) : 0;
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
    const double least_factor = 1e-50;
    const size_t mark = call->used;
    const dci_target *given = &target->given;
    double *predicted = dci__zeros(call, runs->n), log_predicted, log_observed;
    if (!predicted ||
        !dci__estimate_density(call, table, runs, "predicted", runs, predicted, &log_predicted))
        return 0;
    if (given->density ? !dci__given_density(call, given, runs, w, &log_observed)
                       : !dci__estimate_density(call, &target->table, NULL, "observed", runs, w,
                                                &log_observed))
        return dci__blame_target(call, 0);
    /* A run's own kernel is part of the estimate there, so this factor is at most 1. Its floor
     * keeps the total from underflowing. */
    for (size_t i = 0; i < runs->n; i++)
        w[i] *= dci__max(runs->mass[i] / dci__max(predicted[i], runs->mass[i]), least_factor);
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
    if (!DCI__WITH_DENSITY) return DCI__LEFT_OUT(call, "dci_kde", "DCI_NO_DENSITY");
    if (!dci__check_samples(call, samples, 0, "samples", &table) ||
        !dci__check_points(call, points, table.dim, "points", &at) ||
        !dci__given(call, values, "values"))
        return 0;
    const double n = (double)at.n, dim = (double)at.dim;
    call->enough =
        dci__bytes(dci__distinct_words(n, dim) + dci__density_words(n, (double)table.n, dim));
    double *sums = dci__zeros(call, at.n), log_scale;
    if (!sums || !dci__find_distinct(call, &at, &distinct) ||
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
    if (dci__begin_with(&call, options))
        while (!dci__kde_at(&call, samples, points, values) && dci__retry(&call, 0)) continue;
    return dci__end(&call, report);
}

/* ---- [features] ------------------------------------------------------------------------------ */

/* The entropy method matches the means of some functions of the outputs, its features. They are:
 * linear and quadratic terms on whitened axes, for the mean and covariance; kernels round some
 * landmarks (Nystrom features), for the joint shape; and ramps between each output's quantiles, for
 * its own CDF. With noise, a run's feature is its mean over a fixed set of errors, which
 * deconvolves the noise. Features are made a block of rows at a time, as the columns of a panel. */

typedef struct {
    size_t count;
    int of_estimates; /* whether they are functions of estimates, and not of outputs */
    dci__table runs;  /* their outputs, or the first of several draws: see dci__experiment */
    size_t draws;
    dci__axes sensors;  /* scales the outputs, and drops directions that are mostly noise */
    dci__points errors; /* on those axes; none without noise */
    dci__axes axes;     /* from the sensors' axes on; a count of 0 means no features but those */
    double *whitening;  /* for each axis, the weights of 1 and of the axes up to it */
    /* How far the readings' covariance is from a multiple of the identity, beyond sampling noise
     * and in units of it: 0 if it could be one. */
    double shape;
    double reach; /* the squared Mahalanobis distance beyond which a run is far from the readings */
    dci__points landmarks;
    double rate;       /* at which a landmark's kernel decays */
    size_t knots;      /* ramps on each of the sensors' axes */
    double *ramps;     /* a start and a slope for each */
    double *stiffness; /* the penalty on each */
} dci__features;

#define DCI__LANDMARKS ((size_t)96) /* more gain little, and the time goes as their square */
#define DCI__FEATURE_PROBES 2048    /* readings that shape the features */
#define DCI__ERRORS ((size_t)32)    /* simulated readings of each run, with noise */
#define DCI__RAMPS 12       /* on each output, unless they are few and well measured, or many */
#define DCI__FEW_RAMPS 48   /* in all, up to which more readings bring more */
#define DCI__MOST_RAMPS 144 /* in all, but for two on each output */
#define DCI__SQUASH 7.0     /* observed deviations, at which the whitened axes level off */

/* Products of two axes: all among the first few, and only the squares of the rest. */
static size_t dci__quadratics(size_t axes)
{
    const size_t crossed = dci__fewer(axes, DCI__MOST_AXES);
    return crossed * (crossed - 1) / 2 + axes;
}

/* Ramps on each output. More readings can fix more of them, but many outputs must share. */
static size_t dci__ramp_count(size_t dim, double readings)
{
    const size_t wanted = (size_t)dci__clamp(sqrt(readings) / 4, DCI__RAMPS,
                                             dci__max(DCI__FEW_RAMPS / (double)dim, DCI__RAMPS));
    return dci__more(dci__fewer(wanted, DCI__MOST_RAMPS / dci__more(dim, 1)), 2);
}

static size_t dci__most_features(size_t dim, double readings, size_t landmarks)
{
    const size_t ramps = dim * dci__ramp_count(dim, readings);
    return dim + dci__quadratics(dim) + landmarks +
           (dim > DCI__MOST_AXES ? dci__more(ramps, DCI__MOST_RAMPS)
                                 : dci__more(ramps, dim > 1 ? DCI__FEW_RAMPS : 0));
}

/* Columns of the panel in which the features of `dim` outputs are made. */
static size_t dci__feature_work(size_t dim, size_t count) { return 5 * dim + 1 + count; }

static dci__points dci__panel_points(double *panel, size_t n, size_t dim)
{
    const dci__points points = {panel, NULL, n, dim, DCI__BLOCK};
    return points;
}

/* Whitened and squashed coordinates, in z, of n points on the sensors' axes. The first column of
 * `work` receives their squared Mahalanobis distances from the readings' mean. */
static void dci__whiten_block(const dci__features *f, double *u, size_t n, double *work, double *z)
{
    const size_t r = f->axes.count;
    const dci__points in = dci__panel_points(u, n, f->axes.dim);
    const dci__table table = dci__table_of_points(&in, NULL);
    dci__points mapped = dci__panel_points(work + DCI__BLOCK, n, r);
    double squares[DCI__BLOCK] = {0};
    dci__map_block(&f->axes, &table, 0, work + (r + 1) * DCI__BLOCK, &mapped);
    for (size_t i = 0; i < DCI__BLOCK; i++) work[i] = 1;
    memset(z, 0, r * DCI__BLOCK * sizeof *z);
    for (size_t k = 0; k < r; k++) {
        double *own = z + k * DCI__BLOCK;
        DCI__RUN(dci__panel_subtract, work, k + 2, f->whitening + k * (r + 1), 1, -1, own);
        DCI__RUN(dci__panel_scale, own, 1, own, squares, squares);
    }
    const double gain = 1 / (DCI__SQUASH * DCI__SQUASH + 2 * (double)r);
    memcpy(work, squares, sizeof squares);
    for (size_t i = 0; i < DCI__BLOCK; i++) squares[i] = 1 / sqrt(1 + squares[i] * gain);
    DCI__RUN(dci__panel_scale, z, r, squares, NULL, z);
}

/* The features of n exact points on the sensors' axes. */
static void dci__exact_features(const dci__features *f, double *u, size_t n, double *work,
                                double *out)
{
    const size_t r = f->axes.count;
    double *z = out;
    dci__whiten_block(f, u, n, work, z);
    out += r * DCI__BLOCK;
    for (size_t k = 0; k < r; k++) {
        const size_t first = k < DCI__MOST_AXES ? 0 : k;
        DCI__RUN(dci__panel_scale, z + first * DCI__BLOCK, k + 1 - first, z + k * DCI__BLOCK, NULL,
                 out);
        out += (k + 1 - first) * DCI__BLOCK;
    }
    DCI__RUN(dci__decays, dci__panel_points(z, n, r), &f->landmarks, f->rate, out);
    out += f->landmarks.n * DCI__BLOCK;
    for (size_t k = 0; k < f->axes.dim; k++, out += f->knots * DCI__BLOCK)
        DCI__RUN(dci__ramps, u + k * DCI__BLOCK, f->ramps + 2 * k * f->knots, f->knots, out);
}

/* Puts a block of the table's rows on the sensors' axes, at the start of `work`. */
static void dci__sense_block(const dci__features *f, const dci__table *table, const dci__rows *rows,
                             double *work)
{
    const size_t size = f->sensors.dim * DCI__BLOCK;
    const dci__table block = dci__gather(table, rows, work + size);
    dci__points u = dci__panel_points(work, DCI__BLOCK, f->sensors.count);
    dci__map_block(&f->sensors, &block, 0, work + 2 * size, &u);
}

/* The features of a block of readings. */
static void dci__reading_features(const dci__features *f, const dci__table *table,
                                  const dci__rows *rows, double *work, double *out)
{
    dci__sense_block(f, table, rows, work);
    if (f->axes.count)
        dci__exact_features(f, work, DCI__BLOCK, work + f->sensors.dim * DCI__BLOCK, out);
    else
        memcpy(out, work, f->count * DCI__BLOCK * sizeof *out);
}

/* The features of a block of runs: their mean over the errors, or over the draws. */
static void dci__run_features(const dci__features *f, const dci__rows *rows, double *work,
                              double *out)
{
    const size_t size = f->sensors.dim * DCI__BLOCK, count = dci__more(f->errors.n, f->draws);
    double *noisy = work + size, *one = noisy + size, *rest = one + f->count * DCI__BLOCK,
           share[DCI__BLOCK];
    if (count <= 1) dci__reading_features(f, &f->runs, rows, work, out);
    for (size_t i = 0; i < DCI__BLOCK; i++) share[i] = 1 / (double)count;
    for (size_t j = 0; count > 1 && j < count; j++) {
        const dci__table draw = dci__draw_of(f->runs, f->draws > 1 ? j % f->draws : 0);
        if (j == 0 || f->draws > 1) dci__sense_block(f, &draw, rows, work);
        for (size_t k = 0; f->errors.n && k < f->sensors.count; k++)
            for (size_t i = k * DCI__BLOCK; i < (k + 1) * DCI__BLOCK; i++)
                noisy[i] = work[i] + dci__axis(&f->errors, k)[j % f->errors.n];
        dci__exact_features(f, f->errors.n ? noisy : work, DCI__BLOCK, rest, one);
        DCI__RUN(dci__panel_scale, one, f->count, share, j ? out : NULL, out);
    }
}

/* The squared Mahalanobis distances of a block of runs from the readings, which are in `work`. */
static const double *dci__distance_block(const dci__features *f, const dci__rows *rows,
                                         double *work)
{
    double *z = work + f->sensors.dim * DCI__BLOCK, *squares = z + f->sensors.dim * DCI__BLOCK;
    dci__sense_block(f, &f->runs, rows, work);
    dci__whiten_block(f, work, DCI__BLOCK, squares, z);
    return squares;
}

/* Pairs of opposite errors. Along each axis they are a normal law's quantiles (by Tukey's
 * formula) in a random order, and they are made orthogonal, so their covariance is exact. */
static int dci__make_errors(dci__call *call, const double *deviations, dci__features *f)
{
    const double lambda = 0.14; /* at which Tukey's law is nearest to the normal */
    const size_t dim = f->sensors.count, half = dci__more(DCI__ERRORS / 2, dim + 1);
    dci_rng rng = dci__private_rng(0, DCI__FOR_NOISE);
    if (!dci__points_new(call, 2 * half, dim, &f->errors)) return 0;
    for (size_t k = 0; k < dim; k++) {
        double *e = dci__axis(&f->errors, k);
        for (size_t i = 0; i < half; i++) {
            const double p = 0.5 + ((double)i + 0.5) / (double)(2 * half);
            const size_t j = dci__draw_below(&rng, i + 1);
            e[i] = e[j];
            e[j] = (pow(p, lambda) - pow(1 - p, lambda)) * (dci_rng_uniform(&rng) < 0.5 ? -1 : 1);
        }
        for (size_t j = 0; j < k; j++) {
            const double *earlier = dci__axis(&f->errors, j);
            dci__add_multiple(-dci__dot(e, earlier, half), earlier, half, e);
        }
        const double length = sqrt(dci__dot(e, e, half));
        for (size_t i = 0; i < half; i++) e[i] /= length;
    }
    for (size_t k = 0; k < dim; k++) {
        double *e = dci__axis(&f->errors, k);
        for (size_t i = 0; i < half; i++)
            e[half + i] = -(e[i] *= sqrt((double)half) * deviations[k]);
    }
    return 1;
}

/* Makes `runs` a sample of the runs, free of noise. If their readings are simulated, it has the
 * mean draws of some near the observations. `errors` then has the rest of their first draw, on the
 * sensors' axes, and `deviations` is set to its size. Otherwise errors->n is 0. */
static int dci__split_noise(dci__call *call, const dci__experiment *e, const dci__axes *sensors,
                            dci__points *runs, dci__points *errors, double *deviations)
{
    const size_t dim = e->runs.dim, enough = 200; /* runs, which fix a deviation to 5% */
    errors->n = 0;
    if (dci__sum(deviations, dim) > 0)
        return dci__pick_points(call, dci__picker_of(&e->runs, NULL, DCI__AXES_SAMPLE), runs);
    double *core = dci__zeros(call, 5 * dim);
    if (!core) return 0;
    dci__picker picker = dci__picker_near_readings(e, core, enough, DCI__AXES_SAMPLE);
    if (!dci__points_new(call, picker.count, dim, runs) ||
        !dci__points_new(call, picker.count, dim, errors))
        return 0;
    for (size_t i = 0; i < runs->n; i++)
        for (size_t k = 0, row = dci__pick(&picker); k < dim; k++) {
            double ends[2] = {dci__value(&e->runs, row, k), 0};
            for (size_t draw = 0; draw < e->draws; draw++) {
                const dci__table drawn = dci__draw_of(e->runs, draw);
                ends[1] += dci__value(&drawn, row, k) / (double)e->draws;
            }
            dci__axis(runs, k)[i] = ends[1];
            dci__straighten(sensors, k, ends, 1, 2, ends);
            const double error = dci__axis(errors, k)[i] = ends[0] - ends[1];
            deviations[k] += error * error / (double)runs->n;
        }
    for (size_t k = 0; k < dim; k++) deviations[k] = sqrt(deviations[k]);
    return 1;
}

/* The variance of the errors on an axis with these weights; 1 if there are none. */
static double dci__variance_along(const dci__points *errors, const double *weights)
{
    if (!errors->n) return 1;
    memset(errors->mass, 0, errors->n * sizeof *errors->mass);
    for (size_t k = 0; k < errors->dim; k++)
        dci__add_multiple(weights[k], dci__axis(errors, k), errors->n, errors->mass);
    return dci__dot(errors->mass, errors->mass, errors->n) / (double)errors->n;
}

/* In units of the noise, finds the principal directions in which the runs outweigh it. If that is
 * not all of them, the sensors' axes become those, and their deviations 1. The others say
 * only how large the noise is, so to fit them would magnify any error in its declared level.
 * Simulated noise may be correlated, and then a thin direction may be a clear one. */
static int dci__drop_noisy_axes(dci__call *call, const dci__experiment *e, double *deviations,
                                dci__axes *sensors)
{
    const double exact = 1e-6; /* of its spread: the noise given to an output that has none */
    const double least = 0.25; /* the signal-to-noise ratio, in variance, of a direction kept */
    const size_t patience = 4; /* noisy directions to look past, if the noise is simulated */
    const size_t dim = sensors->dim, width = dci__axes_width(dim);
    double *weights = dci__zeros(call, dim * width);
    const size_t mark = call->used;
    dci__points runs, errors;
    dci__pca s;
    if (!weights || !dci__split_noise(call, e, sensors, &runs, &errors, deviations) ||
        !dci__pca_new(call, e, sensors, runs, &s))
        return 0;
    for (size_t j = 0; j < dim; j++) {
        const double gain = s.gains[j] > 0 ? 1 / dci__max(deviations[j], exact / s.gains[j]) : 0;
        for (size_t i = 0; gain > 0 && i < s.all; i++)
            dci__axis(&s.rest, j)[i] *= gain / s.gains[j];
        s.gains[j] = gain;
    }
    size_t count = 0;
    for (size_t tried = 0; tried < dci__fewer(count + 1 + (errors.n ? patience : 0), dim);
         tried++) {
        const double signal = dci__take_component(&s);
        double *row = weights + count * width;
        for (size_t j = 0; j < dim; j++) row[j] = s.direction[j] * s.gains[j];
        count += signal > (count ? least * dci__variance_along(&errors, row) : 0);
    }
    if (count == 0 || count == dim) return dci__release(call, mark);
    sensors->weights = weights;
    sensors->count = count;
    for (size_t k = 0; k < count; k++) deviations[k] = 1;
    return dci__release(call, mark);
}

/* Scales each output by the runs' bulk, about any `origins`, and readies the noise. */
static int dci__fit_sensors(dci__call *call, const dci__experiment *e, const double *origins,
                            dci__features *f)
{
    const size_t dim = e->runs.dim;
    double *scalings = dci__zeros(call, 4 * dim);
    if (!scalings) return 0;
    double *deviations = scalings + 3 * dim;
    memset(f, 0, sizeof *f);
    f->runs = e->runs;
    f->draws = e->draws;
    f->of_estimates = e->estimated != NULL;
    f->sensors.dim = f->sensors.count = f->count = dim;
    f->sensors.scalings = scalings;
    for (size_t k = 0; k < dim; k++) {
        const double origin = origins ? origins[k] : e->low[k],
                     half = dci__half_span(e->low[k], e->high[k]);
        scalings[3 * k] = origin;
        scalings[3 * k + 1] =
            dci__shift(origin, half > 0 ? dci__max(half, DCI__LEAST_WIDTH * fabs(origin)) : 0);
        deviations[k] =
            dci__fraction(dci__blur_of(e, k), 0, dci__half_span(origin, scalings[3 * k + 1])) / 2;
    }
    const int blurred = dci__sum(deviations, dim) > 0;
    if (origins || !(blurred || (e->draws > 1 && !e->estimated))) return 1;
    return (!DCI__SEVERAL(dim) || call->options.axes == DCI_AXES_GIVEN ||
            dci__drop_noisy_axes(call, e, deviations, &f->sensors)) &&
           (!blurred || dci__make_errors(call, deviations, f));
}

/* Moves points to the sensors' axes. */
static int dci__sense(dci__call *call, const dci__features *f, dci__points *points)
{
    dci__table table = dci__table_of_points(points, NULL);
    if (!dci__map_table(call, &f->sensors, &table)) return 0;
    points->dim = table.dim;
    for (size_t k = 0; k < table.dim; k++)
        memcpy(dci__axis(points, k), dci__column_start(&table, k), points->n * sizeof *points->x);
    return 1;
}

/* Shrinks the correlations in a covariance from `size` readings towards 0, by the share of them
 * that sampling noise explains (James-Stein shrinkage). Returns the features' `shape`. */
static double dci__shrink_correlations(double *c, size_t r, double size)
{
    const double most = 0.995; /* of a correlation, so that the covariance stays definite */
    const double pairs = (double)r * (double)(r - 1) / 2, terms = pairs + (double)r - 1;
    double crossed = 0, uneven = 0, level = 0;
    if (r == 1) return 0;
    for (size_t k = 0; k < r; k++) level += log(c[k * r + k]) / (double)r;
    for (size_t k = 0; k < r; k++) {
        uneven += (log(c[k * r + k]) - level) * (log(c[k * r + k]) - level) / 2;
        for (size_t j = 0; j < k; j++)
            crossed += c[k * r + j] * c[k * r + j] / (c[k * r + k] * c[j * r + j]);
    }
    const double chance = (pairs + sqrt(2 * pairs)) / size; /* with one standard deviation more */
    const double kept = crossed > chance ? most * (1 - chance / crossed) : 0;
    for (size_t k = 0; k < r; k++)
        for (size_t j = 0; j < k; j++) c[k * r + j] *= kept;
    return dci__max((crossed + uneven) * size / terms - 1 - 2 * sqrt(2 / terms), 0);
}

/* Whitens the probes' covariance, shrunk towards its diagonal as far as they are few. A little of
 * the runs' is added, so that a point target has a scale. */
static int dci__fit_whitening(dci__call *call, const dci__points *probes, double size,
                              dci__features *f)
{
    /* Of the runs' variance: always, and more for a handful of readings, whose own is unsure. */
    const double least = 1e-4 + 0.3 / (size * size);
    const size_t mark = call->used, r = f->axes.count, n = probes->n, width = r + 1;
    dci__table z = dci__table_of_points(probes, NULL);
    double *moments = dci__zeros(call, width * width), *x = dci__zeros(call, 2 * width);
    if (!moments || !x || !dci__map_table(call, &f->axes, &z)) return 0;
    double *mean = x + width;
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < r; k++)
            mean[k] += probes->mass[i] *
                       dci__clamp(dci__value(&z, i, k), -DCI__WILD_ON_AXES, DCI__WILD_ON_AXES);
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < r; k++) {
            x[k] =
                dci__clamp(dci__value(&z, i, k), -DCI__WILD_ON_AXES, DCI__WILD_ON_AXES) - mean[k];
            dci__add_multiple(probes->mass[i] * x[k], x, k + 1, moments + k * r);
        }
    for (size_t k = 0; k < r; k++) moments[k * r + k] += least;
    f->shape = dci__shrink_correlations(moments, r, dci__min(size, (double)n));
    dci__dense_factor(moments, r);
    /* The rows of the inverse factor, and of its product with the mean. */
    for (size_t k = 0; k < r; k++) {
        double *row = f->whitening + k * width;
        row[0] = -mean[k];
        row[k + 1] = 1;
        for (size_t j = 0; j < k; j++)
            dci__add_multiple(-moments[k * r + j], f->whitening + j * width, j + 2, row);
        for (size_t j = 0; j < k + 2; j++) row[j] /= moments[k * r + k];
    }
    return dci__release(call, mark);
}

/* Adds landmarks, up to `total`, from evenly spaced points within `reach` of the origin. */
static void dci__add_landmarks(dci__features *f, const dci__points *points, size_t total,
                               double reach, double *work)
{
    const size_t r = f->axes.count;
    const dci__table table = dci__table_of_points(points, NULL);
    dci__picker picker =
        dci__picker_of(&table, NULL, reach < DCI__FAR ? points->n : total - f->landmarks.n);
    dci__points u = dci__panel_points(work, 0, points->dim);
    dci__points z = dci__panel_points(work + points->dim * DCI__BLOCK, 0, r);
    while (picker.picked < picker.count && f->landmarks.n < total) {
        for (u.n = 0; u.n < DCI__BLOCK && picker.picked < picker.count; u.n++)
            dci__copy_point(&u, u.n, points, dci__pick(&picker));
        dci__whiten_block(f, u.x, u.n, z.x + r * DCI__BLOCK, z.x);
        for (size_t i = 0; i < u.n && f->landmarks.n < total; i++) {
            double square = 0;
            for (size_t k = 0; k < r; k++) square += dci__axis(&z, k)[i] * dci__axis(&z, k)[i];
            if (square <= reach * reach) dci__copy_point(&f->landmarks, f->landmarks.n++, &z, i);
        }
    }
}

/* Sets the reach, a squared distance, from the furthest probe's. */
static void dci__set_reach(dci__features *f, const dci__points *probes, double size, double *work)
{
    const double further = 1.5, margin = 4; /* the tail goes on beyond the last reading */
    const double unsure = 100 * (double)f->axes.count / size; /* few readings may not show it */
    const size_t dim = probes->dim;
    dci__points u = dci__panel_points(work + (2 * dim + 1) * DCI__BLOCK, 0, dim);
    double furthest = 0;
    for (size_t first = 0; first < probes->n; first += DCI__BLOCK) {
        for (u.n = 0; u.n < DCI__BLOCK && first + u.n < probes->n; u.n++)
            dci__copy_point(&u, u.n, probes, first + u.n);
        dci__whiten_block(f, u.x, u.n, work, u.x + dim * DCI__BLOCK);
        furthest = dci__max(furthest, work[dci__largest(work, u.n)]);
    }
    f->reach = further * furthest + margin + unsure;
}

/* How many runs have a value on an axis from `low` to `high`. */
static double dci__count_within(const dci__points *runs, size_t axis, double low, double high)
{
    size_t count = 0;
    for (const double *x = dci__axis(runs, axis); x < dci__axis(runs, axis) + runs->n; x++)
        count += *x >= low && *x <= high;
    return (double)count;
}

/* Penalties on ramps. Tied values are sure signs of a jump, so a step is hardly held back. At a
 * limit or a hole the guess may have much mass to be rid of, so there a ramp is all but free. */
#define DCI__ON_RAMP 0.7
#define DCI__ON_STEP 0.03
#define DCI__ON_EDGE 1e-4

static void dci__set_ramp(dci__features *f, size_t j, double from, double to, double stiffness)
{
    const double narrowest = 1e-30; /* so that a slope is finite */
    const double least = to > from ? 0 : DCI__ROUNDING * fabs(from) + narrowest;
    f->stiffness[j] = stiffness;
    f->ramps[2 * j] = from - least;
    f->ramps[2 * j + 1] = 1 / dci__max(to - from + 2 * least, narrowest);
}

/* Sets `count` ramps, from number `first` on, between quantiles of n sorted values. */
static void dci__quantile_ramps(dci__features *f, size_t first, size_t count, const double *y,
                                size_t n, double stiffness)
{
    for (size_t j = 0; j < count; j++) {
        const double from = y[(j * (n - 1) + count / 2) / count],
                     to = y[((j + 1) * (n - 1) + count / 2) / count];
        dci__set_ramp(f, first + j, from, to, to > from ? stiffness : DCI__ON_STEP);
    }
}

/* How many of the sorted probes lie below a hole; 0 if there is none. A hole is wider than all the
 * rest of their range, as when an angle wraps. Or an instrument's stray reading leaves a narrow one
 * that holds much of the runs in that range: it is sought round the first few of them. */
static size_t dci__below_hole(const dci__experiment *sensed, const dci__points *runs, size_t axis)
{
    const double fewest = 12; /* readings, among which chance seldom leaves a wide hole */
    const double much = 0.2 + fewest / sensed->target.size;
    const size_t n = sensed->probes.n, tries = sensed->draws > 1 && !sensed->estimated ? 64 : 0;
    const double *y = dci__sorted_probes(sensed, axis);
    for (size_t i = 1; sensed->target.size >= fewest && i < n; i++)
        if (y[i] - y[i - 1] > (y[n - 1] - y[0]) / 2) return i;
    const double in_range = tries ? dci__count_within(runs, axis, *y, y[n - 1]) : 0;
    for (size_t j = 0; j < dci__fewer(tries, runs->n); j++) {
        const size_t i = dci__rank(y, n, dci__axis(runs, axis)[j]);
        if (i > 0 && i < n &&
            dci__count_within(runs, axis, -dci__just_below(-y[i - 1]), dci__just_below(y[i])) >
                much * in_range)
            return i;
    }
    return 0;
}

/* If the readings keep to a few of the runs' own values, sets a step below each of those and above
 * the last, which fixes their shares. Returns whether it did. If the values are more than
 * the steps, the rare ones share theirs. */
static int dci__discrete_ramps(const dci__experiment *sensed, const dci__points *runs, size_t axis,
                               dci__features *f)
{
    const double repeats = 3; /* of each value, on average, that show a share */
    const double *y = dci__sorted_probes(sensed, axis);
    const size_t n = sensed->probes.n, first = axis * f->knots;
    size_t count = 0, j = 0;
    if (f->draws > 1) return 0; /* to undo a noise so exactly would magnify that of the sample */
    for (size_t i = 0; i < n; i++) {
        if (i > 0 && y[i] == y[i - 1]) continue;
        if (++count > 4 * f->knots || dci__count_within(runs, axis, y[i], y[i]) < 2) return 0;
    }
    if (sensed->target.size < repeats * (double)count) return 0;
    const double nudge = DCI__ROUNDING * (1 + fabs(*y) + fabs(y[n - 1]));
    for (size_t i = 0, left = count; i < n; i++) {
        if (i > 0 && y[i] == y[i - 1]) continue;
        if (left-- >= f->knots - j && i * (f->knots - 1) < j * n) continue;
        if (j + 1 < f->knots) dci__set_ramp(f, first + j++, y[i] - nudge, y[i], DCI__ON_EDGE);
    }
    for (; j < f->knots; j++) dci__set_ramp(f, first + j, y[n - 1], y[n - 1] + nudge, DCI__ON_EDGE);
    return 1;
}

/* Where a hole's side ends, if it starts at `edge` and would end at `end`. Runs on the side pass in
 * part for the readings at the edge, so it is made steeper until it holds few of those in the hole.
 * If runs lie on the edge itself, those readings have runs of their own. */
static double dci__end_of_side(const dci__points *runs, size_t axis, double edge, double end,
                               double in_hole)
{
    const double few = 5 + 0.3 * in_hole; /* evenly spread runs put up to a fifth of them there */
    if (dci__count_within(runs, axis, edge, edge) > 0) return end;
    for (double side = end - edge;
         dci__count_within(runs, axis, dci__min(edge, end), dci__max(edge, end)) > few;)
        end = edge + (side /= 2);
    return end;
}

/* The ramps of one axis. A limit at which the runs are piled gets a step, however few readings lie
 * on it. A hole in the readings gets a ramp down each of its sides, or the runs within it would
 * pass for either. If it is wide, the other features are too broad to show any shape beside it, so
 * the ramps there are hardly held back. */
static void dci__fit_ramps(const dci__experiment *sensed, const dci__points *runs, size_t axis,
                           dci__features *f)
{
    const double steep = 0.2; /* the width of a hole's sides, over its own or the rest's */
    const double pile = 0.02; /* of the runs, that make a limit with no reading on it */
    const size_t n = sensed->probes.n;
    const double *y = dci__sorted_probes(sensed, axis);
    size_t first = axis * f->knots, count = f->knots;
    double ends[2];
    dci__table_extent(&sensed->runs, axis, ends, ends + 1);
    for (const double *end = ends; end < ends + 2 && count > 1; end++) {
        const double least = *end == *y || *end == y[n - 1] ? 1 : 1 + pile * (double)runs->n;
        if (dci__count_within(runs, axis, *end, *end) <= least) continue;
        dci__set_ramp(f, first++, *end, *end, DCI__ON_EDGE);
        count--;
    }
    const size_t below = count >= 4 ? dci__below_hole(sensed, runs, axis) : 0;
    if (!below) {
        dci__quantile_ramps(f, first, count, y, n, DCI__ON_RAMP);
        return;
    }
    const size_t own = 1 + (count - 3) * below / n;
    const double from = y[below - 1], to = y[below], rest = y[n - 1] - to + from - y[0];
    const double side = steep * dci__min(rest, to - from);
    const double stiffness = to - from > rest ? DCI__ON_STEP : DCI__ON_RAMP;
    const double in_hole =
        dci__count_within(runs, axis, -dci__just_below(-from), dci__just_below(to));
    dci__quantile_ramps(f, first, own, y, below, stiffness);
    dci__set_ramp(f, first + own, from, dci__end_of_side(runs, axis, from, from + side, in_hole),
                  DCI__ON_EDGE);
    dci__set_ramp(f, first + own + 1, dci__end_of_side(runs, axis, to, to - side, in_hole), to,
                  DCI__ON_EDGE);
    dci__quantile_ramps(f, first + own + 2, count - 2 - own, y + below, n - below, stiffness);
}

/* `sensed` has a sample of the runs, with noise, and the probes, on the sensors' axes. */
static int dci__fit_shape(dci__call *call, const dci__experiment *sensed, const dci__points *runs,
                          size_t landmarks, dci__features *f)
{
    const double nearby = 3; /* deviations past the usual distance, for a run to be a landmark */
    const size_t dim = runs->dim;
    int plain;
    if (!dci__fit_axes(call, sensed, sensed->estimated ? DCI_AXES_GIVEN : call->options.axes,
                       &f->axes, &plain))
        return 0;
    const size_t r = f->axes.count;
    f->knots = dci__ramp_count(dim, sensed->target.size);
    f->whitening = dci__zeros(call, r * (r + 1));
    f->ramps = dci__zeros(call, 3 * dim * f->knots);
    double *work = dci__zeros(call, dci__feature_work(dim, 0) * DCI__BLOCK);
    if (!f->whitening || !f->ramps || !work ||
        !dci__points_new(call, landmarks, r, &f->landmarks) ||
        !dci__fit_whitening(call, &sensed->probes, sensed->target.size, f))
        return 0;
    f->stiffness = f->ramps + 2 * dim * f->knots;
    dci__set_reach(f, &sensed->probes, sensed->target.size, work);
    f->landmarks.n = 0;
    f->rate = 1 / (2 * sqrt((double)r));
    dci__add_landmarks(f, &sensed->probes, 2 * landmarks / 3, DCI__FAR, work);
    dci__add_landmarks(f, runs, landmarks, sqrt((double)r) + nearby, work);
    for (size_t k = 0; k < dim; k++)
        if (!dci__discrete_ramps(sensed, runs, k, f)) dci__fit_ramps(sensed, runs, k, f);
    f->count = r + dci__quadratics(r) + f->landmarks.n + dim * f->knots;
    return 1;
}

/* Fits the features to an experiment. Those of means are the outputs themselves. */
static int dci__features_new(dci__call *call, const dci__experiment *e, size_t landmarks,
                             dci__features *f)
{
    const double *means = e->target.given.means;
    dci_rng rng = dci__private_rng(1, DCI__FOR_NOISE);
    dci__experiment sensed = *e;
    dci__points runs;
    if (!dci__fit_sensors(call, e, means, f)) return 0;
    if (means) return 1;
    if (!dci__pick_points(call, dci__picker_of(&e->runs, NULL, DCI__AXES_SAMPLE), &runs) ||
        !dci__probe(call, &e->target, DCI__FEATURE_PROBES, &sensed.probes) ||
        !dci__sense(call, f, &runs) || !dci__sense(call, f, &sensed.probes))
        return 0;
    for (size_t k = 0; f->errors.n && k < runs.dim; k++) {
        const double *errors = dci__axis(&f->errors, k);
        const double deviation = sqrt(dci__dot(errors, errors, f->errors.n) / (double)f->errors.n);
        for (size_t i = 0; i < runs.n; i++)
            dci__axis(&runs, k)[i] += deviation * dci_rng_normal(&rng);
    }
    dci__shuffle(&runs);
    sensed.runs = dci__table_of_points(&runs, NULL);
    sensed.sorted = DCI__NEW(call, double, sensed.probes.pitch *runs.dim);
    if (!sensed.sorted || !dci__sort_probes(call, &sensed) ||
        !dci__fit_shape(call, &sensed, &runs, landmarks, f))
        return 0;
    /* The shape was taken against the runs as they lie. Initial weights that are more uneven than a
     * replicate's, which halve the effective size, give the guess a shape of its own. */
    f->shape += dci__max((double)e->runs.rows / dci__effective_size(&e->runs) - 2, 0);
    return 1;
}

/* What the features of one experiment hold, and the most that fitting them takes besides. */
static double dci__features_words(double runs, double rows, size_t dim, size_t landmarks,
                                  double *besides)
{
    const double d = (double)dim, n = dci__min(runs, DCI__AXES_SAMPLE),
                 probes = dci__min(rows, DCI__FEATURE_PROBES);
    *besides = dci__fit_axes_words(runs, probes, dim) + dci__map_words(dci__max(n, probes), dim) +
               dci__words(2, (d + 1) * (d + 1)) + dci__sort_array_words(probes);
    return dci__words(1, 4 * d) + dci__words(2, d * (double)dci__axes_width(dim)) +
           dci__words(d + 1, 2 * dci__max(d + 1, DCI__ERRORS)) + dci__words(2 * d + 1, n) +
           dci__words(3 * d + 1, probes) + dci__axes_words(dim) +
           dci__words(1, 6 * d + 3 * DCI__MOST_RAMPS) +
           (double)(dci__feature_work(dim, 0) * DCI__BLOCK) + dci__words(d + 1, (double)landmarks);
}

/* Adds the penalty on the features' coefficients, times `rho`, to a matrix whose rows are `pitch`
 * apart. That of the kernels is their norm in the kernel's own space, as in kernel ridge
 * regression. The quadratic terms are many, so each is held back, unless the readings clearly have
 * a shape of their own. The sum of the squares hardly is, as measurements are nearly always
 * narrower than the runs. The strengths are the broad optimum of the errors in the moments
 * study. */
static void dci__add_penalty(const dci__features *f, double rho, double *matrix, size_t pitch)
{
    /* The outputs' features often hold the estimates' moments and joint shape already, and to fit
     * those twice would follow their noise. What estimates add is the shape of each one. With noise
     * their kernels must also be free, to undo its blur. The curved study set these factors. */
    const double moments = f->of_estimates ? 4 : 1, marginals = f->of_estimates ? 0.2 : 1;
    const double joint = !f->of_estimates ? 1 : f->draws > 1 ? 0.3 : 4;
    const double on_linear = 2 * moments, on_quadratic = 4 * moments, on_kernels = joint / 4;
    const double on_sum_of_squares = 0.3;
    const double jitter = 1e-6; /* as landmarks may coincide */
    const double release = 8;   /* how fast a clear shape frees the quadratic terms */
    const size_t r = f->axes.count, first = r + dci__quadratics(r), end = first + f->landmarks.n;
    const double others = dci__max((double)(r * r - 1), 1 / DCI__FAR);
    const double square = 1 + 1 / (1 / others + release * rho * f->shape);
    const double ramps = (double)(f->axes.dim * f->knots);
    for (size_t j = 0; j < f->count; j++)
        matrix[j * (pitch + 1)] += rho * (j < r       ? on_linear
                                          : j < first ? on_quadratic * square
                                          : j < end   ? jitter
                                                      : f->stiffness[j - end] * ramps * marginals);
    for (size_t k = 1; k <= r; k++)
        for (size_t l = 1; l <= r; l++)
            matrix[(r + dci__quadratics(k) - 1) * pitch + r + dci__quadratics(l) - 1] -=
                rho * on_quadratic * (square - on_sum_of_squares) / (double)r;
    for (size_t j = 0; j < f->landmarks.n; j++)
        for (size_t i = 0; i <= j; i++) {
            double distance = 0;
            for (size_t k = 0; k < r; k++) {
                const double *x = dci__axis(&f->landmarks, k);
                distance += (x[i] - x[j]) * (x[i] - x[j]);
            }
            const double kernel =
                pow(1 - f->rate * sqrt(distance) / 64, 64); /* as in dci__decays */
            matrix[(first + j) * pitch + first + i] += rho * on_kernels * kernel;
            if (i < j) matrix[(first + i) * pitch + first + j] += rho * on_kernels * kernel;
        }
}

/* ---- [gram] ---------------------------------------------------------------------------------- */

/* The Gram matrix of the features: the sums of the products of every two, over weighted rows. The
 * rows are gathered into panels, one for each block of features, so that the factor's tile loop
 * does the work. For BLAS there is one panel, and one tile, as wide as all the features. */

typedef struct {
    size_t count, side, width; /* features; tiles along the sums; and features along a tile */
    size_t filled;             /* rows that wait in the panels */
    double *panels, *tiles;
} dci__gram;

#ifdef DCI_USE_BLAS
#define DCI__GRAM_ROWS ((size_t)256) /* in a panel: enough to repay a call of BLAS */
#define DCI__GRAM_WIDTH(count) (dci__lanes() == 1 ? dci__round_up(count, DCI__BLOCK) : DCI__BLOCK)
#define DCI__GRAM_SYRK(g)                                                                          \
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, (int)(g)->width, (int)(g)->filled, -1,      \
                (g)->panels, (int)(g)->width, 1, (g)->tiles, (int)(g)->width)
#else
#define DCI__GRAM_ROWS ((size_t)64) /* in a panel: two then fit in the first cache */
#define DCI__GRAM_WIDTH(count) DCI__BLOCK
#define DCI__GRAM_SYRK(g) ((void)0)
#endif

static double dci__gram_words(double count)
{
    const double all = dci__words(1, count);
    return all * DCI__GRAM_ROWS + all * (all + (double)DCI__GRAM_WIDTH(dci__size(count))) / 2;
}

static int dci__gram_new(dci__call *call, size_t count, dci__gram *gram)
{
    const size_t all = dci__round_up(count, DCI__BLOCK);
    gram->count = count;
    gram->width = DCI__GRAM_WIDTH(count);
    gram->side = all / gram->width;
    gram->filled = 0;
    gram->panels = dci__zeros(call, all * DCI__GRAM_ROWS);
    gram->tiles = dci__zeros(call, all * (all + gram->width) / 2);
    return gram->panels && gram->tiles;
}

static double *dci__gram_tile(const dci__gram *gram, size_t a, size_t b)
{
    return gram->tiles + (a * (a + 1) / 2 + b) * gram->width * gram->width;
}

static void dci__gram_flush(dci__gram *gram)
{
    const size_t size = DCI__GRAM_ROWS * DCI__BLOCK,
                 side = gram->width == DCI__BLOCK ? gram->side : 0;
    if (!side) DCI__GRAM_SYRK(gram);
    DCI__PARALLEL((double)(side * side * DCI__BLOCK * DCI__BLOCK))
    for (size_t a = 0; a < side; a++)
        for (size_t b = 0; b <= a; b++)
            DCI__RUN(dci__tile_subtract, gram->panels + b * size, gram->panels + a * size,
                     gram->filled, dci__gram_tile(gram, a, b));
    gram->filled = 0;
}

/* Adds one row, whose features lie a block apart, about their `centre`. */
static void dci__gram_add(dci__gram *gram, const double *row, const double *centre, double weight)
{
    const double root = sqrt(weight);
    for (size_t first = 0; first < gram->count; first += gram->width) {
        double *out = gram->panels + first * DCI__GRAM_ROWS + gram->filled * gram->width;
        for (size_t j = 0, n = dci__fewer(gram->width, gram->count - first); j < n; j++)
            out[j] = root * (row[(first + j) * DCI__BLOCK] - centre[first + j]);
    }
    if (++gram->filled == DCI__GRAM_ROWS) dci__gram_flush(gram);
}

/* Adds the sums to the lower half of a dense matrix, and starts afresh. */
static void dci__gram_finish(dci__gram *gram, double *matrix)
{
    const size_t width = gram->width;
    dci__gram_flush(gram);
    for (size_t i = 0; i < gram->count; i++)
        for (size_t first = 0; first <= i; first += width)
            dci__add_multiple(-1,
                              dci__gram_tile(gram, i / width, first / width) + i % width * width,
                              dci__fewer(width, i + 1 - first), matrix + i * gram->count + first);
    memset(gram->tiles, 0,
           (size_t)(dci__gram_tile(gram, gram->side, 0) - gram->tiles) * sizeof *matrix);
}

/* ---- [entropy] ------------------------------------------------------------------------------- */

/* Of all weights that give the features their observed means, those nearest to the initial masses a
 * in relative entropy are w_i = a_i exp(theta'f_i) / Z. That is exponential tilting, also known as
 * entropy balancing. Newton's method finds the theta that minimises the convex dual, log Z -
 * theta'goal + theta'R theta / 2. The penalty R leaves each mean as loose as its own error. Each
 * experiment brings its own features. */

typedef struct {
    const dci__features *sets;
    size_t experiments, count; /* and features in all */
    double *goal, *penalty;
    double *exactness; /* for each feature of a mean, its squared error; otherwise -1 */
    double *theta, *trial, *step, *mean, *gradient, *hessian;
    double *moves, *turns; /* of theta and of the gradient, in each step since the last Hessian */
    size_t remembered;     /* of those steps */
    size_t n;              /* runs that may get weight */
    double *kept;          /* their rows, as doubles, in the array that will receive the weights */
    double *scores, *next; /* for each of them, log(a_i) + theta'f_i: at theta, and at the trial */
    double log_z;          /* at the last pass over the runs */
    size_t parts, work_size;
    double *work;  /* for each part: the features' sums, a panel of them, and room to make them */
    double *store; /* all the runs' features, if noise makes them dear and they are few */
    dci__gram gram;
} dci__tilt;

#define DCI__MOST_FEATURES ((size_t)4096) /* whose two matrices take 270 MB */
#define DCI__MOST_STORED 4e6              /* values of features */
#define DCI__HESSIAN_ROWS 4096  /* its error then slows the steps less than more rows would */
#define DCI__MEMORY ((size_t)8) /* quasi-Newton steps on one Hessian; they seldom need more */
#define DCI__EXACT 1e-10 /* the least penalty on a mean, in units of the runs' spread squared */
#define DCI__NEWTON_STEPS 300 /* by default; it seldom takes 20 */

#define DCI__NO_SCORE (-DBL_MAX / 4) /* the logarithm of no mass */
#define DCI__TILT_PARTS 8            /* at most, for threads */
static size_t dci__tilt_parts(size_t n)
{
    return dci__fewer(1 + n / DCI__PART_ROWS, DCI__TILT_PARTS);
}

/* Many experiments share the landmarks, as the work grows with the square of the features. */
static size_t dci__landmarks(size_t dim, size_t experiments)
{
    const size_t on_line = 32, fewest = 6, in_all = 3 * DCI__LANDMARKS;
    return dci__more(dci__fewer(dim == 1 ? on_line : DCI__LANDMARKS, in_all / experiments), fewest);
}

static void dci__tilt_features(const dci__tilt *t, const dci__rows *rows, double *work, double *out)
{
    for (size_t x = 0; x < t->experiments; out += t->sets[x++].count * DCI__BLOCK)
        dci__run_features(t->sets + x, rows, work, out);
}

/* Sets the next scores of one part of the runs. Sums their features, negated, and their mass, each
 * times exp(score - top), where totals[0] is that top and totals[1] the mass. */
static void dci__tilt_part(const dci__tilt *t, size_t part, int stored, double *totals)
{
    const size_t share = dci__round_up(t->n / t->parts + 1, DCI__BLOCK);
    const size_t end = dci__fewer((part + 1) * share, t->n);
    double *sums = t->work + part * t->work_size,
           *panel = sums + dci__round_up(t->count, DCI__BLOCK);
    double top = -DCI__FAR * DCI__FAR, mass = 0;
    memset(sums, 0, t->count * sizeof *sums);
    for (size_t first = part * share; first < end; first += DCI__BLOCK) {
        double *features = t->store ? t->store + first * t->count : panel, *s = t->next + first,
               w[DCI__BLOCK], low, high;
        dci__rows rows = dci__rows_from(first, 1, end);
        for (size_t i = 0; i < rows.n; i++) rows.row[i] = (size_t)(ptrdiff_t)t->kept[first + i];
        if (!stored) dci__tilt_features(t, &rows, panel + t->count * DCI__BLOCK, features);
        memcpy(s, t->scores + first, sizeof w);
        DCI__RUN(dci__panel_subtract, features, t->count, t->step, 1, 1, s);
        dci__extent(s, DCI__BLOCK, &low, &high);
        if (high > top) {
            const double fall = dci__exp(top - high);
            for (size_t j = 0; j < t->count; j++) sums[j] *= fall;
            mass *= fall;
            top = high;
        }
        DCI__RUN(dci__exponentials, s, top, w);
        mass += dci__sum(w, DCI__BLOCK);
        DCI__RUN(dci__panel_subtract_dots, features, t->count, w, sums);
    }
    totals[0] = top;
    totals[1] = mass;
}

/* Sets the next scores, log Z and the features' mean, at the trial. */
static void dci__tilt_runs(dci__tilt *t, int stored)
{
    double totals[DCI__TILT_PARTS][2], top = -DBL_MAX, mass = 0;
    for (size_t j = 0; j < t->count; j++) t->step[j] = t->theta[j] - t->trial[j];
    DCI__PARALLEL((double)t->n * (double)t->count)
    for (size_t part = 0; part < t->parts; part++) dci__tilt_part(t, part, stored, totals[part]);
    for (size_t part = 0; part < t->parts; part++) top = dci__max(top, totals[part][0]);
    for (size_t part = 0; part < t->parts; part++)
        mass += totals[part][1] * dci__exp(totals[part][0] - top);
    memset(t->mean, 0, t->count * sizeof *t->mean);
    for (size_t part = 0; part < t->parts; part++)
        dci__add_multiple(-dci__exp(totals[part][0] - top) / mass, t->work + part * t->work_size,
                          t->count, t->mean);
    t->log_z = top + log(mass);
}

/* The objective at the trial, given its log Z. */
static double dci__tilt_objective(const dci__tilt *t, double log_z)
{
    double penalty = 0;
    for (size_t j = 0; j < t->count; j++)
        penalty += t->trial[j] * dci__dot(t->penalty + j * t->count, t->trial, t->count);
    return log_z - dci__dot(t->trial, t->goal, t->count) + penalty / 2;
}

/* Adds some rows to the Hessian, and empties the list. */
static void dci__add_to_hessian(dci__tilt *t, dci__rows *rows, const double *mass)
{
    dci__tilt_features(t, rows, t->work + t->count * DCI__BLOCK, t->work);
    for (size_t i = 0; i < rows->n; i++) dci__gram_add(&t->gram, t->work + i, t->mean, mass[i]);
    rows->n = 0;
}

/* Factors the penalty plus the features' covariance. The light runs are thinned, so that no more
 * than `rows` count. A little more on the diagonal keeps rounding from spoiling a pivot. */
static int dci__factor_hessian(dci__tilt *t, double rows)
{
    const double jitter = 1e-14;
    const size_t count = t->count;
    dci__rows picked = {0, {0}};
    double passed = 0.5, weights[DCI__BLOCK], mass[DCI__BLOCK];
    for (size_t i = 0; i < t->n; i++) {
        if (i % DCI__BLOCK == 0) DCI__RUN(dci__exponentials, t->scores + i, t->log_z, weights);
        const double w = weights[i % DCI__BLOCK], chance = dci__min(w * rows, 1);
        if ((passed += chance) < 1) continue;
        passed -= 1;
        if (t->store) {
            dci__gram_add(&t->gram, t->store + (i - i % DCI__BLOCK) * count + i % DCI__BLOCK,
                          t->mean, w / chance);
            continue;
        }
        picked.row[picked.n] = (size_t)(ptrdiff_t)t->kept[i];
        mass[picked.n++] = w / chance;
        if (picked.n == DCI__BLOCK) dci__add_to_hessian(t, &picked, mass);
    }
    if (picked.n) dci__add_to_hessian(t, &picked, mass);
    t->remembered = 0;
    memcpy(t->hessian, t->penalty, count * count * sizeof *t->hessian);
    dci__gram_finish(&t->gram, t->hessian);
    for (size_t j = 0; j < count; j++) t->hessian[j * count + j] *= 1 + jitter;
    return dci__dense_factor(t->hessian, count);
}

/* log Z part of the way from the scores to the next. */
static double dci__log_z_between(const dci__tilt *t, double part)
{
    double top = -DBL_MAX, mass = 0;
    for (size_t i = 0; i < t->n; i++)
        top = dci__max(top, t->scores[i] + part * (t->next[i] - t->scores[i]));
    for (size_t i = 0; i < t->n; i++)
        mass += dci__exp(t->scores[i] + part * (t->next[i] - t->scores[i]) - top);
    return top + log(mass);
}

static void dci__accept_trial(dci__tilt *t)
{
    double *scores = t->scores;
    t->scores = t->next;
    t->next = scores;
    memcpy(t->theta, t->trial, t->count * sizeof *t->theta);
}

/* Moves towards the trial, as far as lowers the objective by a fair part of the promised `gain`.
 * Scores are linear in theta, so shorter steps are tried without the features. Returns 0 if
 * rounding leaves none. */
static int dci__tilt_step(dci__tilt *t, double objective, double gain)
{
    const double armijo = 0.1, shortest = 1e-30; /* the fair part, and the least step tried */
    const double rounding = 64 * DBL_EPSILON * (1 + fabs(objective) + fabs(t->log_z));
    const double log_z = t->log_z;
    double part = 1;
    dci__tilt_runs(t, t->store != NULL);
    for (double next = t->log_z;
         !(dci__tilt_objective(t, next) <= objective - armijo * part * gain + rounding);) {
        if ((part /= 2) < shortest) return t->log_z = log_z, 0;
        for (size_t j = 0; j < t->count; j++) t->trial[j] = 0.5 * (t->theta[j] + t->trial[j]);
        next = dci__log_z_between(t, part);
    }
    if (part < 1) dci__tilt_runs(t, t->store != NULL);
    dci__accept_trial(t);
    return part * gain > rounding;
}

/* Sets the step to the inverse Hessian times the gradient. The factored Hessian comes from a
 * sample, and perhaps from an earlier theta, so the steps since then correct it, as in L-BFGS. */
static void dci__quasi_newton_step(dci__tilt *t)
{
    const size_t count = t->count;
    double parts[DCI__MEMORY];
    memcpy(t->step, t->gradient, count * sizeof *t->step);
    for (size_t j = t->remembered; j-- > 0;) {
        const double *move = t->moves + j * count, *turn = t->turns + j * count;
        parts[j] = dci__dot(move, t->step, count) / dci__dot(move, turn, count);
        dci__add_multiple(-parts[j], turn, count, t->step);
    }
    dci__dense_solve(t->hessian, count, t->step);
    for (size_t j = 0; j < t->remembered; j++) {
        const double *move = t->moves + j * count, *turn = t->turns + j * count;
        dci__add_multiple(parts[j] - dci__dot(turn, t->step, count) / dci__dot(move, turn, count),
                          move, count, t->step);
    }
}

/* Sets the gradient at theta. After a step that began with `moves` holding the old theta, it
 * remembers that step, unless rounding hides its curvature. Returns whether it did. */
static int dci__tilt_gradient(dci__tilt *t, int stepped)
{
    const size_t count = t->count;
    double *move = t->moves + t->remembered * count, *turn = t->turns + t->remembered * count;
    for (size_t j = 0; j < count; j++) {
        const double old = t->gradient[j];
        t->gradient[j] =
            t->mean[j] - t->goal[j] + dci__dot(t->penalty + j * count, t->theta, count);
        turn[j] = t->gradient[j] - old;
        move[j] = t->theta[j] - move[j];
    }
    const int curved = stepped && dci__dot(move, turn, count) > 1 / DCI__FAR;
    t->remembered += (size_t)curved;
    return curved;
}

/* Steps until they promise less than `enough`. Sets report.gap to that promise. Far from the
 * optimum the Hessian changes with each step, so a small sample of it will do. Near it, one serves
 * for many steps; if those run out, the sample was too small. */
static int dci__tilt_minimise(dci__call *call, dci__tilt *t, double enough)
{
    const double large_gain = 0.3;  /* above which a quarter of the usual sample will do */
    const double small_gain = 0.05; /* below which the weights change by under a quarter */
    const double stalled = 1e-3; /* of the gain: a step was cut short by runs too light to sample */
    const size_t count = t->count, limit = call->options.max_iterations
                                               ? call->options.max_iterations
                                               : DCI__NEWTON_STEPS;
    double rows = DCI__HESSIAN_ROWS, gain = DBL_MAX;
    t->remembered = 0;
    for (int stepped = 0;; stepped = 1) {
        memcpy(t->trial, t->theta, count * sizeof *t->trial);
        const double objective = dci__tilt_objective(t, t->log_z);
        const int reuse = dci__tilt_gradient(t, stepped) && gain < small_gain;
        call->report.gap = 1; /* unless the factor can tell better */
        const int spent = t->remembered == DCI__MEMORY;
        if (spent) rows = dci__min(4 * rows, DCI__FAR);
        if ((!reuse || spent) && !dci__factor_hessian(t, gain > large_gain ? rows / 4 : rows))
            return 1;
        dci__quasi_newton_step(t);
        gain = dci__dot(t->gradient, t->step, count);
        call->report.gap = gain / 2 / (1 + fabs(objective));
        if (!(gain > enough) || call->report.iterations >= limit) return 1;
        for (size_t j = 0; j < count; j++) t->trial[j] = t->theta[j] - t->step[j];
        memcpy(t->moves + t->remembered * count, t->theta, count * sizeof *t->theta);
        if (!dci__progress(call, "matching the features", call->report.iterations++, limit))
            return 0;
        if (!dci__tilt_step(t, objective, gain)) return 1;
        if (objective - dci__tilt_objective(t, t->log_z) < stalled * gain)
            rows = dci__min(4 * rows, DCI__FAR);
    }
}

/* Sets the trial near the optimum, by taking the long first steps on a sample of the runs. That
 * spares about a third of the passes over them all. The sample is kept in the next scores. */
static int dci__start_on_sample(dci__call *call, dci__tilt *t)
{
    const size_t thinning = 8;
    const double enough = 0.02; /* a gain: the sample's own optimum is further off than that */
    dci__tilt sample = *t;
    sample.n = t->n / thinning / DCI__BLOCK * DCI__BLOCK;
    if (t->store || sample.n < DCI__HESSIAN_ROWS / 2) return 1;
    sample.kept = t->next;
    sample.scores = sample.kept + sample.n;
    sample.next = sample.scores + sample.n;
    for (size_t i = 0; i < sample.n; i++) {
        sample.kept[i] = t->kept[i * thinning];
        sample.scores[i] = t->scores[i * thinning];
    }
    dci__tilt_runs(&sample, 0);
    dci__accept_trial(&sample);
    if (!dci__tilt_minimise(call, &sample, enough)) return 0;
    memcpy(t->trial, t->theta, t->count * sizeof *t->trial);
    memset(t->theta, 0, t->count * sizeof *t->theta);
    return 1;
}

/* Gives no mass to wild readings, such as a -9999 that marks a failure, unless all are wild:
 * the fit would chase features that no run has. The checks still see them. */
static int dci__drop_wild_readings(dci__call *call, dci__experiment *e)
{
    dci__table *table = &e->target.table;
    double *mass = NULL;
    for (size_t k = 0; table->x && k < table->dim; k++) {
        const double *y = dci__sorted_probes(e, k);
        double low, high;
        dci__table_extent(&e->runs, k, &low, &high);
        dci__widen_to_wild(e, k, &low, &high);
        if (y[0] >= low && y[e->probes.n - 1] <= high) continue;
        const int fresh = !mass;
        if (fresh && !(mass = dci__zeros(call, table->n))) return 0;
        for (size_t i = 0; i < table->n; i++) {
            const double x = dci__value(table, i, k);
            mass[i] = x < low || x > high ? 0 : fresh ? dci__mass(table, i) : mass[i];
        }
    }
    if (mass && dci__sum(mass, table->n) > 0) dci__table_weigh(table, mass);
    return 1;
}

/* Sums the features of up to n readings times their mass, negated, at the start of `work`. */
static void dci__sum_readings(const dci__features *f, const dci__table *table, size_t first,
                              size_t n, double *work)
{
    double w[DCI__BLOCK], *panel = work + dci__round_up(f->count, DCI__BLOCK);
    memset(work, 0, f->count * sizeof *work);
    for (size_t row = first; row < dci__fewer(first + n, table->n); row += DCI__BLOCK) {
        const dci__rows rows = dci__rows_from(row, 1, table->n);
        dci__block_masses(table, row, w);
        dci__reading_features(f, table, &rows, panel + f->count * DCI__BLOCK, panel);
        DCI__RUN(dci__panel_subtract_dots, panel, f->count, w, work);
    }
}

/* The observed means of an experiment's features, and the penalty on them. Both the readings and
 * the runs are only samples, which is what the penalty allows for. */
static int dci__set_goal(dci__call *call, dci__tilt *t, const dci__experiment *e,
                         const dci__features *f, size_t first, double readings)
{
    /* Each mean has a variance of about 1 / size. A few readings still count for something, so some
     * more are credited to the experiments. The runs count by their number, as the initial weights
     * may be uneven only where the answer has no weight. These were set by the moments study. */
    const double credit = 60, on_readings = 6, on_runs = 3;
    const double repeated = 1.5; /* on the outputs, if estimates say much of the same again */
    const size_t mark = call->used;
    dci__table table = e->target.table;
    dci__points probes;
    for (size_t j = 0; j < f->count; j++) {
        const double error = f->axes.count ? 0 : f->sensors.scalings[3 * f->count + j];
        t->exactness[first + j] = f->axes.count ? -1 : error * error;
    }
    if (!f->axes.count) return 1;
    if (!table.x && !dci__probe(call, &e->target, DCI__LAW_PROBES, &probes)) return 0;
    if (!table.x) table = dci__table_of_points(&probes, NULL);
    const size_t rows = dci__round_up(table.n / t->parts + 1, DCI__BLOCK);
    DCI__PARALLEL((double)table.n * (double)f->count)
    for (size_t part = 0; part < t->parts; part++)
        dci__sum_readings(f, &table, part * rows, rows, t->work + part * t->work_size);
    for (size_t part = 0; part < t->parts; part++)
        dci__add_multiple(-1, t->work + part * t->work_size, f->count, t->goal + first);

    const double size =
        e->target.given.samples.x ? e->target.size * (1 + credit / readings) : 4 * DCI__LAW_PROBES;
    const double shared =
        !f->of_estimates && t->sets[t->experiments - 1].of_estimates ? repeated : 1;
    const double rho = shared * (on_readings / size + on_runs / (double)e->runs.rows);
    dci__add_penalty(f, rho, t->penalty + first * (t->count + 1), t->count);
    return dci__release(call, mark);
}

/* Experiments on estimates come last, and are left out if there is no room for their features. */
static int dci__tilt_new(dci__call *call, const dci__table *runs,
                         const dci__experiment *experiments, size_t count, dci__tilt *t)
{
    dci__features *sets = DCI__NEW(call, dci__features, count);
    double **const vectors[] = {&t->goal, &t->exactness, &t->theta,   &t->trial,
                                &t->step, &t->mean,      &t->gradient};
    size_t widest = 0, measured = count;
    memset(t, 0, sizeof *t);
    while (measured > 0 && experiments[measured - 1].estimated) measured--;
    for (size_t x = 0; x < count; x++, t->experiments++) {
        const size_t dim = experiments[x].runs.dim;
        const size_t landmarks = x < measured ? dci__landmarks(dim, measured) : DCI__LANDMARKS / 2;
        if (!sets || !dci__features_new(call, experiments + x, landmarks, sets + x)) return 0;
        const int too_many = t->count + sets[x].count > DCI__MOST_FEATURES;
        if (too_many && x >= measured) break;
        if (too_many)
            return DCI__FAIL(
                call, DCI_ERR_TOO_LARGE,
                "the experiments need over %z features: give fewer of them, or fewer outputs",
                DCI__MOST_FEATURES);
        t->count += sets[x].count;
        widest = dci__more(widest, dci__feature_work(dim, sets[x].count));
    }
    t->sets = sets;
    t->parts = dci__tilt_parts(runs->n);

    t->work_size = dci__round_up(t->count, DCI__BLOCK) + (t->count + widest) * DCI__BLOCK;
    for (size_t v = 0; v < sizeof vectors / sizeof *vectors; v++)
        *vectors[v] = dci__zeros(call, t->count);
    t->penalty = dci__zeros(call, t->count * t->count);
    t->hessian = dci__zeros(call, t->count * t->count);
    t->next = dci__zeros(call, runs->n);
    t->scores = dci__zeros(call, runs->n);
    t->work = dci__zeros(call, t->parts * t->work_size);
    t->moves = dci__zeros(call, DCI__MEMORY * t->count);
    t->turns = dci__zeros(call, DCI__MEMORY * t->count);
    return dci__gram_new(call, t->count, &t->gram);
}

/* Sets the penalty on each mean to its squared error, but at least `least`. Returns whether that
 * held any of them back. */
static int dci__loosen_means(dci__tilt *t, double least)
{
    int held = 0;
    for (size_t j = 0; j < t->count; j++) {
        if (t->exactness[j] < 0) continue;
        t->penalty[j * (t->count + 1)] = dci__max(t->exactness[j], least);
        held |= t->exactness[j] < least;
    }
    return held;
}

/* The logarithms of the initial masses, to a whole block. Wild runs have none, unless all are. */
static void dci__initial_scores(const dci__table *runs, const dci__experiment *experiments,
                                size_t count, double *scores)
{
    const double none = DCI__NO_SCORE;
    for (size_t i = 0; i < dci__round_up(runs->n, DCI__BLOCK); i++)
        scores[i] = i >= runs->n || !(dci__mass(runs, i) > 0) ? none
                    : runs->weights                           ? log(dci__mass(runs, i))
                                                              : 0;
    for (const dci__experiment *e = experiments; e < experiments + count; e++)
        for (size_t k = 0; e->probes.n && k < e->runs.dim; k++) {
            const dci__table column = dci__table_column(e->runs, k);
            double low, high;
            size_t tame = 0;
            dci__tame_runs(e, k, &low, &high);
            if (e->target.table.x) { /* a rare mode may be among the readings but not the probes */
                dci__table_extent(&e->target.table, k, &low, &high);
                dci__widen_to_wild(e, k, &low, &high);
            }
            while (tame < runs->n &&
                   !(scores[tame] > none && dci__in_box(&column, tame, &low, &high)))
                tame++;
            for (size_t i = 0; tame < runs->n && i < runs->n; i++)
                if (!dci__in_box(&column, i, &low, &high)) scores[i] = none;
        }
}

/* Raises each run's excess, its squared distance from the readings over their reach. With an
 * `axis`, only runs that have this `level` there are measured. */
static void dci__raise_excess(const dci__tilt *t, const dci__features *f, size_t axis, double level)
{
    dci__rows rows = {0, {0}};
    for (size_t row = 0; row < f->runs.n; row++) {
        const int wanted = axis == DCI__NONE || dci__value(&f->runs, row, axis) == level;
        if (!dci__list_row(&rows, row, wanted, f->runs.n)) continue;
        const double *squares = dci__distance_block(f, &rows, t->work);
        for (size_t i = 0; i < rows.n; i++)
            t->next[rows.row[i]] = dci__max(t->next[rows.row[i]], squares[i] / f->reach);
        rows.n = 0;
    }
}

/* The readings at one level of a discrete output, such as a dose, are a cluster with a reach of its
 * own. That of them all would let a run pass for a specimen of another level. */
static int dci__raise_excess_at(dci__call *call, const dci__tilt *t, const dci__experiment *e,
                                dci__features f, size_t axis, double level)
{
    const size_t mark = call->used;
    dci__points own;
    f.whitening = dci__zeros(call, f.axes.count * (f.axes.count + 1));
    if (!f.whitening || !dci__points_new(call, e->probes.n, e->probes.dim, &own)) return 0;
    own.n = 0;
    for (size_t i = 0; i < e->probes.n; i++) {
        if (dci__axis(&e->probes, axis)[i] != level) continue;
        own.mass[own.n] = e->probes.mass[i];
        dci__copy_point(&own, own.n++, &e->probes, i);
    }
    const double size = dci__min(dci__sum(own.mass, own.n) * e->target.size, (double)own.n);
    if (size < DCI__FEWEST_FOR_SPREAD) return dci__release(call, mark);
    dci__normalise(own.mass, own.n);
    if (!dci__sense(call, &f, &own) || !dci__fit_whitening(call, &own, size, &f)) return 0;
    dci__set_reach(&f, &own, size, t->work);
    dci__raise_excess(t, &f, axis, level);
    return dci__release(call, mark);
}

static double dci__level_words(double readings, size_t dim)
{
    const double d = (double)dim, probes = dci__min(readings, DCI__PROBES);
    return dci__words(d + 1, probes) + 2 * dci__map_words(probes, dim) +
           dci__words(3, (d + 1) * (d + 1));
}

/* Sets each run's excess, in the next scores. */
static int dci__find_excess(dci__call *call, const dci__tilt *t, const dci__experiment *e)
{
    for (const dci__features *f = t->sets; f < t->sets + t->experiments; f++, e++) {
        if (!f->axes.count || f->of_estimates) continue;
        dci__raise_excess(t, f, DCI__NONE, 0);
        for (size_t k = 0; e->runs.dim > 1 && dci__may_speed_up(call) && k < e->runs.dim; k++) {
            const double *y = dci__sorted_probes(e, k);
            if (dci__half_level_gap(e, k) == 0) continue;
            for (size_t i = 0; i < e->probes.n; i++)
                if ((i == 0 || y[i] > y[i - 1]) && !dci__raise_excess_at(call, t, e, *f, k, y[i]))
                    return 0;
        }
    }
    return 1;
}

/* Keeps the runs that have a score, and are within the reach of every experiment. The rest would
 * get next to no weight, and under a wide guess they would take most of the time. The reach grows
 * until enough runs are left. */
static void dci__keep_near_runs(dci__tilt *t, size_t n)
{
    const size_t enough = 60; /* runs: fewer could not follow even a mean and a covariance */
    double *excess = t->next, *scores = t->scores, limit = 1;
    for (;; limit *= 2) {
        size_t within = 0, all = 0;
        for (size_t i = 0; i < n; i++) {
            all += scores[i] > DCI__NO_SCORE;
            within += scores[i] > DCI__NO_SCORE && excess[i] <= limit;
        }
        if (within >= dci__fewer(all, enough)) break;
    }
    for (size_t i = 0; i < n; i++) {
        if (!(scores[i] > DCI__NO_SCORE && excess[i] <= limit)) continue;
        t->kept[t->n] = (double)i;
        scores[t->n++] = scores[i];
    }
    for (size_t i = t->n; i % DCI__BLOCK; i++) scores[i] = DCI__NO_SCORE;
}

/* Makes room for the kept runs' features, if they are dear to make and not too many. */
static int dci__make_store(dci__call *call, dci__tilt *t)
{
    int dear = 0;
    for (size_t x = 0; x < t->experiments; x++) dear |= t->sets[x].errors.n || t->sets[x].draws > 1;
    if (dear && dci__may_speed_up(call) && (double)t->n * (double)t->count <= DCI__MOST_STORED)
        t->store = DCI__NEW(call, double, dci__round_up(t->n, DCI__BLOCK) * t->count);
    return call->status >= 0;
}

static void dci__write_tilt(const dci__tilt *t, size_t n, double *w)
{
    const double top = t->scores[dci__largest(t->scores, t->n)];
    memset(t->next, 0, n * sizeof *t->next);
    for (size_t i = 0; i < t->n; i++) t->next[(ptrdiff_t)t->kept[i]] = dci__exp(t->scores[i] - top);
    memcpy(w, t->next, n * sizeof *w);
    dci__normalise(w, n);
}

/* The weights of all the runs, in w, which starts with any excess that each has in its parameters.
 * Exact means are reached by tightening them in stages, since theta has no bound if the runs cannot
 * meet them. */
static int dci__entropy_weights(dci__call *call, const dci__table *runs,
                                const dci__experiment *given, size_t count, double *w)
{
    /* The gains at which Newton's method stops: in an early stage; far below a sample's noise; and
     * at rounding, for means alone, which have none. A gap above the last is a warning. */
    const double in_stage = 1e-4, for_samples = 1e-8, for_means = 1e-22, most_gap = 1e-6;
    const double tighten = 100; /* the penalty on exact means falls by this in each stage */
    const size_t mark = call->used;
    dci__experiment *experiments = DCI__NEW(call, dci__experiment, count);
    dci__tilt t;
    for (size_t x = 0; experiments && x < count; x++) {
        experiments[x] = given[x];
        if (!dci__drop_wild_readings(call, experiments + x)) return 0;
    }
    if (!experiments || !dci__tilt_new(call, runs, experiments, count, &t)) return 0;
    dci__initial_scores(runs, experiments, count, t.scores);
    memcpy(t.next, w, runs->n * sizeof *w);
    t.kept = w;
    if (!dci__find_excess(call, &t, experiments)) return 0;
    dci__keep_near_runs(&t, runs->n);
    if (!dci__make_store(call, &t)) return 0;
    double readings = 0;
    for (size_t x = 0; x < count; x++)
        readings += experiments[x].target.given.samples.x && !experiments[x].estimated
                        ? experiments[x].target.size
                        : 0;
    int only_means = 1;
    for (size_t x = 0, first = 0; x < t.experiments; first += t.sets[x++].count) {
        only_means &= !t.sets[x].axes.count;
        if (!dci__set_goal(call, &t, experiments + x, t.sets + x, first, readings)) return 0;
    }
    double least = 1 / tighten;
    dci__loosen_means(&t, least);
    if (!dci__start_on_sample(call, &t)) return 0;
    dci__tilt_runs(&t, 0);
    dci__accept_trial(&t);

    const double enough = only_means ? for_means : for_samples;
    for (int last = 0; !last;) {
        last = !dci__loosen_means(&t, least) || least < 10 * DCI__EXACT;
        least /= tighten;
        if (!dci__tilt_minimise(call, &t, last ? enough : in_stage)) return 0;
    }
    if (!(call->report.gap < most_gap))
        dci__raise(call, DCI_WARN_NOT_CONVERGED,
                   "the entropy method had not converged after %z steps", call->report.iterations);
    dci__write_tilt(&t, runs->n, w);
    return dci__release(call, mark);
}

/* The outputs that an experiment measured, of the runs' `dim`. */
static size_t dci__measured(const dci_target *given, size_t dim)
{
    return given->columns ? given->column_count : dim;
}

static size_t dci__count_experiments(const dci_target *given)
{
    size_t count = 0;
    for (; given && count <= DCI__MOST_EXPERIMENTS; given = given->next) count++;
    return count;
}

/* For a chain of targets, and `more` experiments on `estimates` of the parameters. */
static double dci__entropy_words(const dci__call *call, const dci_target *given, size_t runs,
                                 size_t outputs, size_t more, const dci_target *estimates)
{
    const size_t experiments = dci__count_experiments(given);
    const double n = (double)runs;
    double kept = 0, fitting = 0, probing = 0, count = 0, widest = 0, besides;
    int noisy = 0;
    for (size_t x = 0; x < experiments + more; x++, given = given->next) {
        if (x >= experiments) given = estimates;
        const size_t dim =
            dci__more(x < experiments ? dci__measured(given, outputs) : given->samples.dim, 1);
        const size_t landmarks =
            x < experiments ? dci__landmarks(dim, experiments) : DCI__LANDMARKS / 2;
        const double readings =
            given->samples.n && x < experiments ? 2 * (double)given->samples.n : DCI__FAR;
        const double rows = (double)dci__mapped_rows(given, runs, dim);
        const size_t features = given->means ? dim : dci__most_features(dim, readings, landmarks);
        besides = 0;
        kept += (double)(sizeof(dci__features) + sizeof(dci__experiment)) / 8 +
                dci__words(1, rows) +
                (given->means ? dci__words(1, 4 * (double)dim)
                              : dci__features_words(n, rows, dim, landmarks, &besides));
        fitting = dci__max(fitting, besides);
        if (dci__has_cdf(given))
            probing = dci__max(probing, dci__words((double)dim + 1, DCI__LAW_PROBES));
        if (dim > 1 && dci__may_speed_up(call))
            probing = dci__max(probing, dci__level_words(rows, dim));
        count += (double)features;
        widest = dci__max(widest, (double)dci__feature_work(dim, features));
        noisy |= !given->means && (given->noise || given->measure || (dim > 1 && given->samples.n));
    }
    count = dci__min(count, DCI__MOST_FEATURES);
    const double work = (double)dci__tilt_parts(runs) * (count + (1 + count + widest) * DCI__BLOCK);
    const double store = noisy && dci__may_speed_up(call)
                             ? dci__min(n * count, DCI__MOST_STORED) + 2 * DCI__BLOCK * count
                             : 0;
    const double tilt = dci__words(7 + 2 * DCI__MEMORY, count) + dci__words(2, count * count) +
                        dci__words(2, n) + work + store + dci__gram_words(count);
    return kept + dci__max(fitting, tilt + probing);
}

/* ---- [local] --------------------------------------------------------------------------------- */

/* One local linear regression of the parameters on the outputs, fitted to the runs round a point.
 * It is ridge regression, on the neighbours' principal axes, where every ridge can be tried for
 * little cost. Each parameter takes the ridge with the least leave-one-out error. A prediction
 * raises that as far as it must to keep its own leverage low, so that a reading off a thin sheet of
 * runs is projected onto the sheet. */

typedef struct {
    size_t dim, count; /* axes of the outputs, and parameters */
    double *centre;    /* the neighbours' mean outputs */
    double *vectors;   /* a row for each of their principal axes */
    double *inverses;  /* for each ridge and principal axis: 1 / (its sum of squares + the ridge) */
    double *products;  /* for each parameter and principal axis: the sum of their products */
    double *means, *ridges, *errors; /* for each parameter; a ridge is given by its number */
} dci__local;

#define DCI__RIDGES ((size_t)9) /* a decade apart, as the error is flat near the best */
/* Of the neighbours' variance: thinner axes may be only rounding. */
#define DCI__LEAST_LOCAL_RIDGE 1e-7
/* Beyond it a fit extrapolates, and magnifies any noise in a reading. */
#define DCI__MOST_LEVERAGE 2.0
#define DCI__MOST_LOCAL_AXES ((size_t)32) /* a fit's time goes as their cube */

static size_t dci__local_size(size_t dim, size_t count)
{
    return dci__plus(dim * (1 + dim + DCI__RIDGES), dci__times(count, dim + 3));
}

/* Lays out a fit in dci__local_size values. */
static dci__local dci__local_at(double *store, size_t dim, size_t count)
{
    double *inverses = store + dim * (1 + dim), *means = inverses + dim * (DCI__RIDGES + count);
    const dci__local fit = {dim,         count,         store,
                            store + dim, inverses,      inverses + dim * DCI__RIDGES,
                            means,       means + count, means + 2 * count};
    return fit;
}

/* Takes out the mean of n values, and returns it. */
static double dci__centre(double *x, size_t n)
{
    const double mean = dci__sum(x, n) / (double)n;
    for (size_t i = 0; i < n; i++) x[i] -= mean;
    return mean;
}

static size_t dci__local_work(size_t dim, size_t n)
{
    return dim * dim + (2 * dim + DCI__RIDGES + 2) * dci__round_up(n, DCI__BLOCK);
}

/* Fits the part that all parameters share, to n neighbours. `work` starts with a column for each of
 * their axes. After it come their scores on the principal axes, and for each ridge the factors
 * 1 / (1 - leverage) that turn their residuals into leave-one-out errors. */
static void dci__local_axes(const dci__local *fit, size_t n, double *work)
{
    const size_t dim = fit->dim;
    double *scores = work + dim * n, *factors = scores + dim * n, *gram = factors + DCI__RIDGES * n;
    double ridge = 1 / DCI__FAR;
    for (size_t a = 0; a < dim; a++) {
        fit->centre[a] = dci__centre(work + a * n, n);
        for (size_t b = 0; b <= a; b++)
            gram[a * dim + b] = gram[b * dim + a] = dci__dot(work + a * n, work + b * n, n);
        ridge += DCI__LEAST_LOCAL_RIDGE * gram[a * dim + a];
    }
    dci__dense_eigen(gram, dim, fit->vectors);
    memset(scores, 0, dim * n * sizeof *scores);
    for (size_t i = 0; i < DCI__RIDGES * n; i++) factors[i] = 1 - 1 / (double)n;
    for (size_t a = 0; a < dim; a++)
        for (size_t b = 0; b < dim; b++)
            dci__add_multiple(fit->vectors[a * dim + b], work + b * n, n, scores + a * n);
    for (size_t i = 0; i < dim * n; i++) work[i] = scores[i] * scores[i];
    for (size_t r = 0; r < DCI__RIDGES; r++, ridge *= 10)
        for (size_t a = 0; a < dim; a++) {
            fit->inverses[r * dim + a] = 1 / (dci__max(gram[a * dim + a], 0) + ridge);
            dci__add_multiple(-fit->inverses[r * dim + a], work + a * n, n, factors + r * n);
        }
    for (size_t i = 0; i < DCI__RIDGES * n; i++)
        factors[i] = 1 / dci__max(factors[i], DCI__ROUNDING);
}

/* Then fits parameter j, whose values z it overwrites, with the ridge of least leave-one-out
 * error. */
static void dci__local_parameter(const dci__local *fit, size_t j, double *z, size_t n, double *work)
{
    const size_t dim = fit->dim;
    const double *scores = work + dim * n, *factors = scores + dim * n;
    double *products = fit->products + j * dim, *errors = work, least = DBL_MAX;
    fit->means[j] = dci__centre(z, n);
    for (size_t a = 0; a < dim; a++) products[a] = dci__dot(scores + a * n, z, n);
    for (size_t r = 0; r < DCI__RIDGES; r++) {
        memcpy(errors, z, n * sizeof *z);
        for (size_t a = 0; a < dim; a++)
            dci__add_multiple(-products[a] * fit->inverses[r * dim + a], scores + a * n, n, errors);
        for (size_t i = 0; i < n; i++) errors[i] *= factors[r * n + i];
        const double square = dci__dot(errors, errors, n);
        if (square < least) fit->ridges[j] = (double)r;
        least = dci__min(least, square);
    }
    fit->errors[j] = sqrt(least / (double)n);
}

static double dci__local_value(const dci__local *fit, size_t j, size_t ridge, const double *scores)
{
    const double *inverses = fit->inverses + ridge * fit->dim,
                 *products = fit->products + j * fit->dim;
    double value = fit->means[j];
    for (size_t a = 0; a < fit->dim; a++) value += scores[a] * inverses[a] * products[a];
    return value;
}

/* The fit at the point x, which it overwrites. Parameter j goes to values[j * DCI__BLOCK], and its
 * error likewise to `errors`, unless that is NULL. What a raised ridge takes from the value may
 * have been real, and so is added to the error. Returns the point's leverage, with the least ridge.
 */
static double dci__local_predict(const dci__local *fit, double *x, double *values, double *errors)
{
    const size_t dim = fit->dim;
    double t[DCI__MOST_LOCAL_AXES];
    size_t least = 0; /* ridge that does not extrapolate */
    dci__add_multiple(-1, fit->centre, dim, x);
    for (size_t a = 0; a < dim; a++) t[a] = dci__dot(fit->vectors + a * dim, x, dim);
    for (size_t a = 0; a < dim; a++) x[a] = t[a] * t[a];
    while (least + 1 < DCI__RIDGES &&
           dci__dot(x, fit->inverses + least * dim, dim) > DCI__MOST_LEVERAGE)
        least++;
    for (size_t j = 0; j < fit->count; j++) {
        const size_t own = (size_t)(int)fit->ridges[j], at = j * DCI__BLOCK;
        values[at] = dci__local_value(fit, j, dci__more(own, least), t);
        if (errors)
            errors[at] = hypot(fit->errors[j], values[at] - dci__local_value(fit, j, own, t));
    }
    return dci__dot(x, fit->inverses, dim);
}

/* ---- [estimator] ----------------------------------------------------------------------------- */

/* Learns the parameters back from the outputs of one experiment. Local fits are made at some
 * hundreds of anchors, and each row uses the nearest. A run must not be in the fit that estimates
 * it, or the runs' estimates would be sharper than the readings'. So the rows are dealt into folds
 * by a hash of their outputs, and each fold has its own anchors, fitted to the other folds. That is
 * cross-fitting. The hash puts copies in one fold, and treats runs and readings alike. With noise,
 * it learns from one simulated reading of each run. */

typedef struct {
    const dci__experiment *e;
    dci__table parameters; /* those that it estimates */
    size_t *columns;       /* which they are */
    dci__axes scales;      /* of each column, on which the fits take it */
    dci__axes axes;
    dci__points anchors;        /* on those axes, and one more that keeps the folds apart */
    double *fits;               /* one for each anchor */
    size_t *rows, n;            /* the training set: some of the runs */
    size_t *nearby, near_count; /* the places in it of those that are near the observations */
    dci__points readings;       /* one simulated of each, on the axes; its mass is its fold */
    size_t work_size;
    double *work; /* for each part */
} dci__estimator;

#define DCI__FOLDS ((size_t)4)            /* of a cross-validation; ten do no better */
#define DCI__NO_FOLD DCI__FOLDS           /* which leaves no run out of a fit */
#define DCI__FOLD_GAP (1e20 * DCI__FAR)   /* beyond any point, but with a finite square */
#define DCI__LOCAL_ROWS ((size_t)4096)    /* to train on: the readings' noise hides any more */
#define DCI__FEWEST_TO_LEARN ((size_t)24) /* distinct runs, for a fit on a few axes */
#define DCI__NEAR_PROBES ((size_t)256)    /* a run is near the observations if for one of these */
#define DCI__NEAR_EACH 15                 /* it is among this many nearest */
#define DCI__MOST_ANCHORS ((size_t)256)   /* on near runs, in one fold; a row tries them all */
#define DCI__OVERLAP ((size_t)8)          /* fits of one fold that each near run is in */
#define DCI__ROUGH_OVERLAP ((size_t)2)    /* enough to tell which parameters can be estimated */
#define DCI__LOCAL_RANGE 1e6 /* the limit of a scaled value, so that fourth powers stay finite */

static int dci__is_noisy(const dci__experiment *e)
{
    for (size_t k = 0; k < e->runs.dim; k++)
        if (dci__blur_of(e, k) > 0) return 1;
    return e->draws > 1;
}

static size_t dci__fold_of(const dci__table *table, size_t row)
{
    return (size_t)(dci__hash_row(table, row, 0) % DCI__FOLDS);
}

/* Puts a block of the table's rows on the axes, in `u`. They are runs in this draw, or if that is
 * DCI__NONE, they are taken as they are. */
static void dci__place_block(const dci__estimator *s, const dci__table *table,
                             const dci__rows *rows, size_t draw, double *work, dci__points u)
{
    const dci__table drawn = dci__draw_of(*table, draw < s->e->draws ? draw : 0);
    const dci__table block = dci__gather(&drawn, rows, work);
    if (draw != DCI__NONE) dci__add_noise(s->e, rows, draw, work);
    u.n = DCI__BLOCK;
    dci__map_block(&s->axes, &block, 0, work + table->dim * DCI__BLOCK, &u);
    for (size_t k = 0; k < s->axes.count; k++)
        for (size_t i = 0; i < DCI__BLOCK; i++)
            dci__axis(&u, k)[i] =
                dci__clamp(dci__axis(&u, k)[i], -DCI__LOCAL_RANGE, DCI__LOCAL_RANGE);
}

/* The same for one row, which it copies to `point`. Returns what is left of s->work. */
static double *dci__place_row(const dci__estimator *s, const dci__table *table, size_t row,
                              size_t draw, double *point)
{
    const dci__rows rows = dci__rows_from(row, 1, row + 1);
    const dci__points u =
        dci__panel_points(s->work + 2 * table->dim * DCI__BLOCK, DCI__BLOCK, s->axes.count);
    dci__place_block(s, table, &rows, draw, s->work, u);
    dci__get_point(&u, 0, point);
    return u.x + u.dim * DCI__BLOCK;
}

/* Up to a block of the training set's rows, from place `first` on: of the near ones, or of all. */
static dci__rows dci__training_rows(const dci__estimator *s, size_t first, int only_near)
{
    dci__rows rows = dci__rows_from(first, 1, only_near ? s->near_count : s->n);
    for (size_t i = 0; i < rows.n; i++)
        rows.row[i] = s->rows[only_near ? s->nearby[first + i] : first + i];
    return rows;
}

/* Puts the training set's readings on the present axes. */
static void dci__place_training(dci__estimator *s)
{
    s->readings.dim = s->axes.count;
    DCI__PARALLEL((double)s->n * (double)s->axes.dim * 20)
    for (size_t part = 0; part < DCI__PARTS; part++)
        for (size_t first = part * DCI__BLOCK; first < s->n; first += DCI__PARTS * DCI__BLOCK) {
            const dci__rows rows = dci__training_rows(s, first, 0);
            dci__place_block(s, &s->e->runs, &rows, 0, s->work + part * s->work_size,
                             dci__block(&s->readings, first));
        }
}

/* Lists the `count` readings nearest to a point, outside one fold, and returns how many there are.
 * `squares` is scratch for one value for each reading. */
static size_t dci__neighbours_of(const dci__points *readings, double *point, size_t fold,
                                 size_t count, double *squares, dci__item *nearest)
{
    size_t n = 0;
    double furthest = DBL_MAX;
    dci__squares_from(point, readings, squares);
    for (size_t i = 0; i < readings->n; i++) {
        if (squares[i] >= furthest || readings->mass[i] == (double)(int)fold) continue;
        size_t j = n < count ? n++ : n - 1;
        for (; j > 0 && nearest[j - 1].key > squares[i]; j--) nearest[j] = nearest[j - 1];
        nearest[j].key = squares[i];
        nearest[j].index = i;
        if (n == count) furthest = nearest[n - 1].key;
    }
    return n;
}

/* Sorts n items again, after mixing their row of the table into each key that is tied. */
static void dci__break_ties(const dci__sorter *sorter, size_t n, const dci__table *table)
{
    dci__item *items = sorter->items;
    int tied = 0;
    for (size_t first = 0, end; first < n; first = end) {
        const double key = items[first].key;
        for (end = first + 1; end < n && items[end].key == key;) end++;
        tied |= end - first > 1;
        for (size_t i = first; end - first > 1 && i < end; i++)
            items[i].key = (double)(dci__hash_row(table, items[i].index, (uint64_t)key) >> 11);
    }
    if (tied) dci__sort(sorter, 0, n);
}

/* Chooses the training set from the runs round the observations, in a random order. Copies of a run
 * would crowd out its other neighbours, so one stands for all. Runs with only the same outputs,
 * as at a sensor's limit, are no copies: together they show what that reading leaves open. */
static int dci__choose_training(dci__call *call, dci__estimator *s)
{
    const dci__experiment *e = s->e;
    const size_t mark = call->used, dim = e->runs.dim;
    double *core = dci__zeros(call, 5 * dim);
    dci__sorter sorter;
    if (!core || !dci__sorter_new(call, s->readings.n, &sorter)) return 0;
    dci__picker picker = dci__picker_near_readings(
        e, core, e->runs.rows > s->readings.n ? s->readings.n / 2 : e->runs.rows, s->readings.n);
    dci__item *items = sorter.items;
    for (size_t i = 0; i < picker.count; i++) {
        items[i].index = dci__pick(&picker);
        items[i].key = (double)(dci__hash_row(&e->runs, items[i].index, 0) >> 11);
    }
    dci__sort(&sorter, 0, picker.count);
    dci__break_ties(&sorter, picker.count, &s->parameters);
    for (size_t i = 0; i < picker.count; i++) {
        if (i > 0 && items[i].key == items[i - 1].key) continue;
        s->readings.mass[s->n] = (double)dci__fold_of(&e->runs, items[i].index);
        s->rows[s->n++] = items[i].index;
    }
    s->readings.n = s->n;
    return dci__release(call, mark);
}

/* Lists the training runs that are among the `each` nearest to some probe. */
static int dci__find_near(dci__call *call, dci__estimator *s, size_t each)
{
    const size_t mark = call->used;
    const dci__table probes = dci__table_of_points(&s->e->probes, NULL);
    const size_t step = (probes.n - 1) / DCI__NEAR_PROBES + 1;
    double *squares = dci__zeros(call, s->n), *point = dci__zeros(call, s->axes.count);
    dci__item nearest[DCI__NEAR_EACH];
    dci__points u;
    if (!squares || !point || !dci__points_new(call, DCI__BLOCK, s->axes.count, &u)) return 0;
    memset(s->nearby, 0, s->n * sizeof *s->nearby);
    for (size_t first = 0; first < probes.n; first += step * DCI__BLOCK) {
        const dci__rows rows = dci__rows_from(first, step, probes.n);
        dci__place_block(s, &probes, &rows, DCI__NONE, s->work, u);
        for (size_t i = 0; i < rows.n; i++) {
            dci__get_point(&u, i, point);
            for (size_t j =
                     dci__neighbours_of(&s->readings, point, DCI__NO_FOLD, each, squares, nearest);
                 j-- > 0;)
                s->nearby[nearest[j].index] = 1;
        }
    }
    s->near_count = 0;
    for (size_t i = 0; i < s->n; i++)
        if (s->nearby[i]) s->nearby[s->near_count++] = i;
    return dci__release(call, mark);
}

/* If there are more than `most` outputs, the axes become that many principal components of the near
 * runs, or fewer if the rest are only rounding. */
static int dci__project_outputs(dci__call *call, dci__estimator *s, size_t most)
{
    const size_t dim = s->axes.dim, width = dci__axes_width(dim);
    double *weights = dim > most ? dci__zeros(call, most * width) : NULL;
    const size_t mark = call->used;
    dci__pca pca;
    if (dim <= most) return 1;
    pca.n = pca.all = s->near_count;
    pca.rest = s->readings;
    pca.rest.dim = dim;
    pca.direction = dci__zeros(call, dim);
    pca.score = dci__zeros(call, pca.n);
    if (!weights || !pca.direction || !pca.score) return 0;
    for (size_t first = 0; first < pca.n; first += DCI__BLOCK) {
        const dci__rows rows = dci__training_rows(s, first, 1);
        dci__place_block(s, &s->e->runs, &rows, DCI__NONE, s->work, dci__block(&pca.rest, first));
    }
    for (size_t k = 0; k < dim; k++) dci__centre(dci__axis(&pca.rest, k), pca.n);
    size_t count = 0;
    for (; count < most && dci__take_component(&pca) > 0; count++)
        memcpy(weights + count * width, pca.direction, dim * sizeof *weights);
    s->axes.weights = weights;
    s->axes.count = dci__more(count, 1);
    return dci__release(call, mark);
}

/* The neighbours in one fit: enough to show an error, and three for each axis. */
static size_t dci__neighbour_count(size_t axes)
{
    const size_t fewest = 30, spare = 8;
    return dci__more(fewest, 3 * axes + spare);
}

static double dci__scaled_parameter(const dci__estimator *s, size_t row, size_t j)
{
    double z = dci__value(&s->parameters, row, j);
    dci__straighten(&s->scales, s->columns[j], &z, 1, 1, &z);
    return z;
}

static dci__local dci__fit_of(const dci__estimator *s, size_t anchor)
{
    const size_t dim = s->axes.count, count = s->parameters.dim;
    return dci__local_at(s->fits + anchor * dci__local_size(dim, count), dim, count);
}

/* Fits to the `count` neighbours of a point outside one fold, or inside it if there is no other.
 * `work` has room for the fit, and for a distance to each reading. */
static void dci__fit_at(const dci__estimator *s, double *point, size_t fold, size_t count,
                        dci__local fit, double *work, dci__item *nearest)
{
    double *z = work + dci__local_work(fit.dim, count) - count;
    size_t n = dci__neighbours_of(&s->readings, point, fold, count, work, nearest);
    if (n == 0) n = dci__neighbours_of(&s->readings, point, DCI__NO_FOLD, count, work, nearest);
    for (size_t a = 0; a < fit.dim; a++)
        for (size_t i = 0; i < n; i++)
            work[a * n + i] = dci__axis(&s->readings, a)[nearest[i].index];
    dci__local_axes(&fit, n, work);
    for (size_t j = 0; j < fit.count; j++) {
        for (size_t i = 0; i < n; i++)
            z[i] = dci__scaled_parameter(s, s->rows[nearest[i].index], j);
        dci__local_parameter(&fit, j, z, n, work);
    }
}

/* Places the anchors of each fold on near runs, and fits them. */
static int dci__fit_anchors(dci__call *call, dci__estimator *s, size_t overlap)
{
    const size_t dim = s->axes.count, count = dci__neighbour_count(dim);
    const size_t each = dci__fewer(overlap * s->near_count / count + 1, DCI__MOST_ANCHORS);
    if (!dci__points_new(call, DCI__FOLDS * each, dim + 1, &s->anchors)) return 0;
    s->fits =
        DCI__NEW(call, double, dci__times(s->anchors.n, dci__local_size(dim, s->parameters.dim)));
    const size_t mark = call->used,
                 size = dci__more(dci__local_work(dim, count), s->readings.pitch);
    double *work = dci__zeros(call, DCI__PARTS * size);
    dci__item *nearest = DCI__NEW(call, dci__item, DCI__PARTS * count);
    if (!s->fits || !work || !nearest) return 0;
    for (size_t a = 0; a < s->anchors.n; a++) {
        const size_t fold = a / each;
        dci__copy_point(&s->anchors, a, &s->readings, s->nearby[a % s->near_count]);
        dci__axis(&s->anchors, dim)[a] = (double)fold * DCI__FOLD_GAP;
    }
    DCI__PARALLEL((double)s->anchors.n * (double)s->n)
    for (size_t part = 0; part < DCI__PARTS; part++)
        for (size_t a = part; a < s->anchors.n; a += DCI__PARTS) {
            double point[DCI__MOST_LOCAL_AXES + 1];
            dci__get_point(&s->anchors, a, point);
            dci__fit_at(s, point, a / each, count, dci__fit_of(s, a), work + part * size,
                        nearest + part * count);
        }
    return dci__release(call, mark) && dci__progress(call, "learning the parameters", 1, 1);
}

/* Estimates a block of the table's rows, as dci__place_block takes them, each from the nearest
 * anchor of its fold. It returns a panel in `work`. Unless `leverages` is NULL, it receives those
 * of the rows, and the panel goes on with the errors. */
static double *dci__estimate_block(const dci__estimator *s, const dci__table *table,
                                   const dci__rows *rows, size_t draw, double *work,
                                   double *leverages)
{
    const size_t dim = s->axes.count;
    const dci__points u =
        dci__panel_points(work + 2 * table->dim * DCI__BLOCK, DCI__BLOCK, dim + 1);
    double *out = u.x + (dim + 1) * DCI__BLOCK, *nearest = work, point[DCI__MOST_LOCAL_AXES + 1];
    dci__place_block(s, table, rows, draw, work, u);
    for (size_t i = 0; i < DCI__BLOCK; i++)
        dci__axis(&u, dim)[i] =
            DCI__FOLD_GAP * (double)(i < rows->n ? dci__fold_of(table, rows->row[i]) : 0);
    DCI__RUN(dci__nearest, u, &s->anchors, nearest, work + DCI__BLOCK);
    for (size_t i = 0; i < rows->n; i++) {
        const dci__local fit = dci__fit_of(s, (size_t)(int)nearest[i]);
        dci__get_point(&u, i, point);
        if (leverages)
            leverages[i] =
                dci__local_predict(&fit, point, out + i, out + i + fit.count * DCI__BLOCK);
        else
            dci__local_predict(&fit, point, out + i, NULL);
    }
    return out;
}

/* Sets each parameter's mean error on the near runs, over that of its mean there, and at most 1. */
static int dci__judge_estimates(dci__call *call, const dci__estimator *s, double *errors)
{
    const size_t count = s->parameters.dim;
    double *z = dci__zeros(call, s->near_count);
    memset(errors, 0, count * sizeof *errors);
    for (size_t first = 0; first < s->near_count; first += DCI__BLOCK) {
        const dci__rows rows = dci__training_rows(s, first, 1);
        const double *values = dci__estimate_block(s, &s->e->runs, &rows, 0, s->work, NULL);
        for (size_t j = 0; j < count; j++)
            for (size_t i = 0; i < rows.n; i++)
                errors[j] +=
                    fabs(values[j * DCI__BLOCK + i] - dci__scaled_parameter(s, rows.row[i], j));
    }
    for (size_t j = 0; z && j < count; j++) {
        double spread = 0;
        for (size_t i = 0; i < s->near_count; i++)
            z[i] = dci__scaled_parameter(s, s->rows[s->nearby[i]], j);
        dci__centre(z, s->near_count);
        for (size_t i = 0; i < s->near_count; i++) spread += fabs(z[i]);
        errors[j] = spread > 0 ? dci__min(errors[j] / spread, 1) : 1;
    }
    return z != NULL;
}

static int dci__copies_an_output(const dci__estimator *s, size_t j)
{
    for (size_t k = 0; k < s->e->runs.dim; k++) {
        size_t i = 0;
        while (i < s->n &&
               dci__value(&s->parameters, s->rows[i], j) == dci__value(&s->e->runs, s->rows[i], k))
            i++;
        if (i == s->n) return 1;
    }
    return 0;
}

/* Keeps the parameters whose errors are clearly below 1, but no more than a fit may have axes. The
 * best come first, and copies of the outputs last, so that they crowd out no other. */
static int dci__keep_predicted(dci__call *call, dci__estimator *s, double *errors)
{
    const double worst = 0.9; /* for a normal law, a fifth of the variance is then explained */
    const size_t count = dci__fewer(s->parameters.dim, DCI__MOST_LOCAL_AXES);
    size_t kept = 0;
    dci__sorter sorter;
    if (!dci__sorter_new(call, s->parameters.dim, &sorter)) return 0;
    for (size_t j = 0; j < s->parameters.dim; j++)
        if (dci__copies_an_output(s, j)) errors[j] = dci__just_below(worst);
    dci__sort_values(&sorter, errors, s->parameters.dim);
    for (; kept < count && sorter.items[kept].key < worst; kept++)
        s->columns[kept] = sorter.items[kept].index;
    s->parameters.dim = kept;
    return 1;
}

/* The axes for so many parameters: a curved sheet needs more than its own dimension. */
static size_t dci__local_axes_for(size_t parameters)
{
    const size_t fewest = 8;
    return dci__fewer(dci__more(dci__times(parameters, 2), fewest), DCI__MOST_LOCAL_AXES);
}

/* A parameter is scaled by its bulk. If it has a long tail or a wild value it is straightened like
 * an output, or its few largest values would decide every fit, and hide the rest. That goes by a
 * sample of the `guess`: steered runs crowd in a way that only looks like long tails. */
static int dci__scale_parameter(dci__call *call, const dci__table *table, const dci__table *guess,
                                size_t j, double *scaling)
{
    const size_t mark = call->used, fewest = 50; /* distinct values that can show a tail */
    const dci__picker picker = dci__picker_of(guess, NULL, DCI__BULK_SAMPLE);
    double *x = dci__pick_sorted(call, picker, j), low, high;
    if (!x) return 0;
    const size_t n = dci__unique(x, picker.count, 0);
    if (n >= fewest) dci__choose_scaling(x, n, x, n, scaling);
    if (scaling[2] == 0 && !dci__bulk_range(call, n > 1 ? guess : table, j, scaling, scaling + 1))
        return 0;
    dci__table_extent(table, j, &low, &high);
    if (dci__fraction(low, scaling[0], scaling[1]) < -DCI__WILD ||
        dci__fraction(high, scaling[0], scaling[1]) > 1 + DCI__WILD)
        scaling[2] = 1;
    return dci__release(call, mark);
}

/* A row is in the sample of the guess if its mass covers one of some evenly spaced levels. */
static int dci__scale_parameters(dci__call *call, dci__estimator *s)
{
    const size_t mark = call->used;
    dci__table guess = s->parameters;
    double *picked = guess.weights ? dci__zeros(call, guess.n) : NULL, passed = 0.5;
    for (size_t i = 0; picked && i < guess.n; i++) {
        passed += DCI__BULK_SAMPLE * dci__mass(&guess, i);
        picked[i] = passed >= 1;
        passed -= floor(passed);
    }
    dci__table_weigh(&guess, picked);
    for (size_t j = 0; j < guess.dim; j++)
        if (!dci__scale_parameter(call, &s->parameters, &guess, j, s->scales.scalings + 3 * j))
            return 0;
    return dci__release(call, mark);
}

/* Scales the outputs as for any axes. But the levels of a discrete one, such as a dose, are set far
 * apart. Otherwise a run could pass for a specimen of another level, with other parameters. */
static int dci__scale_outputs(dci__call *call, dci__estimator *s, int may_bend, int *bent)
{
    const double apart = 10; /* bulks of the other outputs */
    if (!dci__fit_scalings(call, s->e, may_bend, &s->axes, bent)) return 0;
    for (size_t k = 0; k < s->axes.dim; k++) {
        const double half = dci__half_level_gap(s->e, k);
        double *scaling = s->axes.scalings + 3 * k;
        if (half == 0) continue;
        scaling[0] = *dci__sorted_probes(s->e, k);
        scaling[1] =
            dci__shift(*scaling, dci__max(half / (apart / 2), DCI__LEAST_WIDTH * fabs(*scaling)));
        scaling[2] = 0;
    }
    return 1;
}

/* Readies all but the rotation and the fits. The outputs are scaled and straightened as for any
 * axes. */
static int dci__estimator_new(dci__call *call, const dci__experiment *e,
                              const dci__table *parameters, dci__estimator *s)
{
    const size_t dim = e->runs.dim, count = parameters->dim,
                 most = dci__fewer(e->runs.rows, DCI__LOCAL_ROWS);
    int bent = 0;
    memset(s, 0, sizeof *s);
    s->e = e;
    s->parameters = *parameters;
    dci__table_weigh(&s->parameters, e->runs.weights);
    s->parameters.columns = s->columns = DCI__NEW(call, size_t, count);
    s->scales.scalings = dci__zeros(call, 3 * count);
    s->axes.dim = s->axes.count = dim;
    s->axes.scalings = dci__zeros(call, 3 * dim);
    s->rows = DCI__NEW(call, size_t, most);
    s->nearby = DCI__NEW(call, size_t, most);
    s->work_size = (3 * dim + 1 + 2 * count) * DCI__BLOCK;
    s->work = dci__zeros(call, dci__times(DCI__PARTS, s->work_size));
    if (!dci__points_new(call, most, dim, &s->readings) || !dci__scale_outputs(call, s, 1, &bent))
        return 0;
    for (size_t j = 0; j < count; j++) s->columns[j] = j;
    if (!dci__scale_parameters(call, s) || !dci__choose_training(call, s)) return 0;
    dci__place_training(s);
    return dci__find_near(call, s, DCI__NEAR_EACH);
}

/* Puts the training set on the axes that suit the present parameters. It may be called again, from
 * the same mark. */
static int dci__choose_local_axes(dci__call *call, dci__estimator *s)
{
    s->axes.count = s->axes.dim;
    s->axes.weights = NULL;
    if (!dci__project_outputs(call, s, dci__local_axes_for(s->parameters.dim))) return 0;
    dci__place_training(s);
    return 1;
}

/* Finds by rough fits which parameters the outputs predict, and keeps those, which may be none.
 * Their number then sets that of the axes, so that idle parameters cost the real fits nothing.
 * Logarithms straighten an output that spans decades, but bend one that is only skewed, so both are
 * tried. */
static int dci__find_predicted(dci__call *call, dci__estimator *s)
{
    const size_t mark = call->used, count = s->parameters.dim;
    double *errors = dci__zeros(call, dci__times(count, 2));
    int bent = 0;
    for (size_t k = 0; k < s->axes.dim; k++) bent |= s->axes.scalings[3 * k + 2] != 0;
    for (int plain = 0; errors && plain <= bent; plain++) {
        const size_t before = call->used;
        if ((plain && !dci__scale_outputs(call, s, 0, &bent)) || !dci__choose_local_axes(call, s) ||
            !dci__fit_anchors(call, s, DCI__ROUGH_OVERLAP) ||
            !dci__judge_estimates(call, s, errors + (plain ? count : 0)))
            return 0;
        dci__release(call, before);
    }
    if (!errors) return 0;
    const int plain = bent && dci__sum(errors + count, count) < dci__sum(errors, count);
    return (!bent || dci__scale_outputs(call, s, !plain, &bent)) &&
           dci__keep_predicted(call, s, errors + (plain ? count : 0)) && dci__release(call, mark);
}

/* For n runs, `outputs` of them measured, and `count` parameters. */
static double dci__estimator_words(double n, size_t outputs, size_t count)
{
    const size_t axes = dci__fewer(outputs, dci__local_axes_for(count));
    const double rows = dci__min(n, DCI__LOCAL_ROWS), d = (double)outputs, k = (double)count;
    const double anchors = DCI__FOLDS * dci__min(rows, DCI__MOST_ANCHORS);
    const size_t neighbours = dci__neighbour_count(axes);
    const double kept = dci__words(4, k + d) + dci__words(d + 3, rows) +
                        DCI__PARTS * DCI__BLOCK * (3 * d + 2 + 2 * k);
    const double fits = dci__words(1, (double)(axes * dci__axes_width(outputs))) +
                        dci__words((double)(axes + 2 + dci__local_size(axes, count)), anchors);
    const double work =
        dci__words(DCI__PARTS,
                   rows + (double)(dci__local_work(axes, neighbours) + 2 * neighbours)) +
        dci__sorter_words(rows + k) + dci__words(d + 8, DCI__BLOCK) + dci__words(6, d + k);
    return kept + fits + work;
}

/* ---- [ranges] -------------------------------------------------------------------------------- */

/* What the readings' estimates say of each parameter, set beside the runs' own values. If one
 * parameter is much tighter than the rest, the readings lie on a thin sheet. A run far off it is
 * estimated as if it lay on it, so no feature can turn it away, and 1% of the weight on such runs
 * makes a spread many times too wide. The spreads study judges the tuning values. */

/* The readings' estimates of one parameter, on the estimator's scale. */
typedef struct {
    double low, high, mean, variance;
    double runs[2];        /* the extent of the runs' own values */
    double least_variance; /* with their tails cut back, as a few readings may be wild */
    double error;          /* the mean of their standard errors */
    double root_square;    /* and their root mean square */
} dci__range;

typedef struct {
    dci__estimator s;
    dci__range *ranges; /* for each parameter that it estimates */
    double size;        /* what the readings are worth */
} dci__learnt;

#define DCI__FINEST_ERROR 1e-4 /* of the guess's bulk, as no run can be steered any closer */

/* The variance of an axis's probes, if each is first clamped to the range. Sets its mean. */
static double dci__clamped_variance(const dci__points *probes, size_t axis, dci__range *r)
{
    const double *y = dci__axis(probes, axis);
    double variance = r->mean = 0;
    for (size_t i = 0; i < probes->n; i++)
        r->mean += probes->mass[i] * dci__clamp(y[i], r->low, r->high);
    for (size_t i = 0; i < probes->n; i++) {
        const double offset = dci__clamp(y[i], r->low, r->high) - r->mean;
        variance += probes->mass[i] * offset * offset;
    }
    return variance;
}

/* Fills `sample` with the errors of every `step`th reading's estimates, and with its mass. Returns
 * their mean leverage. */
static double dci__sample_errors(const dci__estimator *s, const dci__table *readings, size_t step,
                                 const dci__points *sample)
{
    double leverages[DCI__BLOCK], sum = 0;
    for (size_t first = 0; first < sample->n; first += DCI__BLOCK) {
        const dci__rows rows = dci__rows_from(first * step, step, readings->n);
        const double *errors =
            dci__estimate_block(s, readings, &rows, DCI__NONE, s->work, leverages) +
            sample->dim * DCI__BLOCK;
        for (size_t i = 0; i < rows.n; i++) {
            sample->mass[first + i] = dci__mass(readings, rows.row[i]) + DBL_MIN;
            sum += sample->mass[first + i] * dci__min(leverages[i], DCI__MOST_LEVERAGE);
            for (size_t j = 0; j < sample->dim; j++)
                dci__axis(sample, j)[first + i] = errors[j * DCI__BLOCK + i];
        }
    }
    return sum / dci__sum(sample->mass, sample->n) + DCI__ROUNDING;
}

/* Stretches the ranges to each estimate, less its error. A specimen just outside the guess has no
 * runs round it, and its estimate of a tight parameter can be out by ten such errors. So the error
 * is taken to grow with the square of its leverage, beyond the `mean` one. */
static void dci__stretch_ranges(const dci__learnt *learnt, const dci__table *readings,
                                const dci__table *estimates, double mean)
{
    const size_t count = estimates->dim;
    double leverages[DCI__BLOCK];
    dci__rows rows = {0, {0}};
    for (size_t row = 0; row < readings->n; row++) {
        int outside = 0, among_runs = dci__mass(readings, row) > 0;
        for (size_t j = 0; j < count; j++) {
            const dci__range *r = learnt->ranges + j;
            const double z = dci__value(estimates, row, j);
            outside |= z < r->low || z > r->high;
            among_runs &= z >= r->runs[0] && z <= r->runs[1];
        }
        if (!dci__list_row(&rows, row, outside && among_runs, readings->n)) continue;
        const double *panel =
            dci__estimate_block(&learnt->s, readings, &rows, DCI__NONE, learnt->s.work, leverages);
        for (size_t j = 0; j < count; j++)
            for (size_t i = 0; i < rows.n; i++) {
                const double ratio = dci__clamp(leverages[i] / mean, 1, DCI__LOCAL_RANGE);
                const double z = panel[j * DCI__BLOCK + i],
                             error = ratio * ratio * panel[(count + j) * DCI__BLOCK + i];
                dci__range *r = learnt->ranges + j;
                r->low = dci__min(r->low, z + error);
                r->high = dci__max(r->high, z - error);
            }
        rows.n = 0;
    }
}

/* `made` is the open experiment on the estimates of these readings. */
static int dci__find_ranges(dci__call *call, const dci__table *readings,
                            const dci__experiment *made, dci__learnt *learnt)
{
    const double tail = 0.05; /* of the estimates, which on either side may be wild */
    const dci__table *estimates = &made->target.table;
    const size_t count = estimates->dim, step = (readings->n - 1) / DCI__PROBES + 1;
    learnt->ranges = DCI__NEW(call, dci__range, count);
    const size_t mark = call->used;
    dci__points sample;
    if (!learnt->ranges || !dci__points_new(call, (readings->n - 1) / step + 1, count, &sample))
        return 0;
    const double leverage = dci__sample_errors(&learnt->s, readings, step, &sample);
    learnt->size = made->target.size;
    for (size_t j = 0; j < count; j++) {
        dci__range *r = learnt->ranges + j;
        r->low = dci__from_low(dci__sorted_probes(made, j), made->probes.n, tail);
        r->high = dci__from_high(dci__sorted_probes(made, j), made->probes.n, tail);
        dci__table_extent(&learnt->s.parameters, j, r->runs, r->runs + 1);
        dci__straighten(&learnt->s.scales, learnt->s.columns[j], r->runs, 1, 2, r->runs);
        r->least_variance = dci__clamped_variance(&made->probes, j, r);
    }
    dci__stretch_ranges(learnt, readings, estimates, leverage);
    for (size_t j = 0; j < count; j++) {
        dci__range *r = learnt->ranges + j;
        double total = DBL_MIN, sum = 0, squares = 0;
        for (size_t i = 0; i < sample.n; i++) {
            const double z = dci__value(estimates, i * step, j), error = dci__axis(&sample, j)[i];
            const double mass = z >= r->low && z <= r->high ? sample.mass[i] : 0;
            total += mass;
            sum += mass * error;
            squares += mass * error * error;
        }
        r->variance = dci__clamped_variance(&made->probes, j, r);
        r->error = dci__max(sum / total, DCI__FINEST_ERROR);
        r->root_square = dci__max(sqrt(squares / total), r->error);
    }
    return dci__release(call, mark);
}

/* How far z lies beyond a range, in units of part of its spread and so many of its errors. Few
 * readings leave more of the tails unseen: the moments study set that. */
static double dci__beyond_range(const dci__learnt *learnt, size_t j, double z, double errors)
{
    const dci__range *r = learnt->ranges + j;
    const double spreads = 0.4 + 50 / learnt->size;
    return dci__max(dci__max(r->low - z, z - r->high), 0) /
           (spreads * sqrt(r->variance) + errors * r->error + DCI__FINEST_ERROR);
}

/* The square of the furthest that a run's own parameters lie beyond their ranges, where 1 is too
 * far. */
static double dci__stray_excess(const dci__learnt *learnt, size_t row)
{
    const double errors = 2;
    double most = 0;
    for (size_t j = 0; j < learnt->s.parameters.dim; j++)
        most = dci__max(
            most, dci__beyond_range(learnt, j, dci__scaled_parameter(&learnt->s, row, j), errors));
    most = dci__min(most, DCI__LOCAL_RANGE);
    return most * most;
}

/* Whether a run's outputs could be a reading, by its estimates and their errors, which are a column
 * of a panel. Off the readings' sheet the errors are far larger. */
static int dci__is_like_reading(const dci__learnt *learnt, const double *column)
{
    const double usual = 4; /* times their root mean square, which hardly any reading's passes */
    const size_t count = learnt->s.parameters.dim;
    int alike = 1;
    for (size_t j = 0; j < count; j++)
        alike &= dci__beyond_range(learnt, j, column[j * DCI__BLOCK], 0) <= 1 &&
                 column[(count + j) * DCI__BLOCK] <= usual * learnt->ranges[j].root_square;
    return alike;
}

/* Raises the excess of each run whose parameters stray, unless its outputs are like a reading's:
 * that run is of another preimage, and has a right to its weight. */
DCI__APART static void dci__raise_strays(const dci__learnt *learnt, double *excess)
{
    const dci__estimator *s = &learnt->s;
    const size_t n = s->e->runs.n;
    double leverages[DCI__BLOCK], own[DCI__BLOCK];
    dci__rows rows = {0, {0}};
    for (size_t row = 0; learnt->size >= DCI__FEWEST_FOR_SPREAD && row < n; row++) {
        own[rows.n] = dci__stray_excess(learnt, row);
        if (!dci__list_row(&rows, row, own[rows.n] > 1, n)) continue;
        const double *values =
            dci__estimate_block(s, &s->e->runs, &rows, DCI__NONE, s->work, leverages);
        for (size_t i = 0; i < rows.n; i++)
            if (!dci__is_like_reading(learnt, values + i))
                excess[rows.row[i]] = dci__max(excess[rows.row[i]], own[i]);
        rows.n = 0;
    }
}

/* ---- [estimates] ----------------------------------------------------------------------------- */

/* The update does not change if a function of the outputs is added to them, and the most useful are
 * the estimates of the parameters. A thin, curved direction of the outputs, which no rotation
 * finds, is a plain axis among those. So they become one more experiment, which entropy fits and
 * the checks judge. The outputs are fitted still, as an estimate loses what they say of a parameter
 * with two preimages. The tuning values here are judged by the curved study. */

#define DCI__MOST_ESTIMATED ((size_t)4) /* experiments with estimates, as each adds features */

/* Fills `out`, a table by columns, with the estimates of a table's rows. */
static void dci__estimate_table(const dci__estimator *s, const dci__table *table, size_t draw,
                                const dci__points *out)
{
    DCI__PARALLEL((double)table->n * (double)s->anchors.n)
    for (size_t part = 0; part < DCI__PARTS; part++)
        for (size_t first = part * DCI__BLOCK; first < table->n; first += DCI__PARTS * DCI__BLOCK) {
            const dci__rows rows = dci__rows_from(first, 1, table->n);
            const double *values =
                dci__estimate_block(s, table, &rows, draw, s->work + part * s->work_size, NULL);
            for (size_t j = 0; j < s->parameters.dim; j++)
                memcpy(dci__axis(out, j) + first, values + j * DCI__BLOCK, rows.n * sizeof *values);
        }
}

/* Makes `made` the experiment that measures the estimates from `e`. Its runs.dim is 0 if there are
 * none. Otherwise `learnt` has their estimator and their ranges. */
DCI__APART static int dci__estimated_experiment(dci__call *call, const dci__experiment *e,
                                                const dci__table *parameters, dci__experiment *made,
                                                dci__learnt *learnt)
{
    const size_t mark = call->used;
    dci__table readings = e->target.table;
    dci__estimator *s = &learnt->s;
    memset(made, 0, sizeof *made);
    if (!dci__estimator_new(call, e, parameters, s)) return 0;
    if (s->n < DCI__FEWEST_TO_LEARN) return dci__release(call, mark);
    if (!dci__find_predicted(call, s)) return 0;
    const size_t count = s->parameters.dim;
    if (!count) return dci__release(call, mark);
    if (!dci__choose_local_axes(call, s) || !dci__fit_anchors(call, s, DCI__OVERLAP)) return 0;
    if (!readings.x) {
        dci__points law;
        if (!dci__probe(call, &e->target, DCI__LAW_PROBES, &law)) return 0;
        readings = dci__table_of_points(&law, NULL);
    }
    made->runs = e->runs;
    made->target.table = readings;
    made->target.dim = count;
    made->target.size = e->target.size;
    made->draws = dci__is_noisy(e) ? (unsigned)DCI__DRAWS : 1;
    made->estimated = s->columns;
    made->leader = e->leader;
    dci__points runs = dci__renew_table(call, &made->runs, count, made->draws);
    const dci__points observed = dci__renew_table(call, &made->target.table, count, 1);
    if (!runs.x || !observed.x) return 0;
    dci__estimate_table(s, &readings, DCI__NONE, &observed);
    for (size_t draw = 0; draw < made->draws; draw++, runs.x += count * runs.pitch) {
        if (!dci__progress(call, "estimating the parameters", draw, made->draws)) return 0;
        dci__estimate_table(s, &e->runs, draw + 1, &runs);
    }
    if (!dci__open_experiment(call, made)) return 0;
    /* This comes after the opening, as estimates are not to be taken for rounded readings. */
    made->target.given.samples.x = e->target.given.samples.x;
    return dci__find_ranges(call, &readings, made, learnt);
}

/* Whether pool p gets estimates. One output is fitted in full without them. If there are many
 * pools, those with the most outputs come first, and of those the best measured. */
static int dci__gets_estimates(const dci__experiment *pools, size_t count, size_t p)
{
    const dci__experiment *own = pools + p;
    size_t ahead = 0;
    for (const dci__experiment *e = pools; e < pools + count; e++)
        ahead +=
            e->probes.n && (e->runs.dim != own->runs.dim         ? e->runs.dim > own->runs.dim
                            : e->target.size != own->target.size ? e->target.size > own->target.size
                                                                 : e < own);
    return own->runs.dim > 1 && own->probes.n && ahead < DCI__MOST_ESTIMATED;
}

/* ---- [answer] -------------------------------------------------------------------------------- */

/* The weights of the rows, held as the weights of groups, such as cells, which their rows share by
 * mass. They are worked out when they are needed, so that many rows take no array, and the user's
 * array is written only once nothing can fail. */

typedef struct {
    dci__table rows;
    const size_t *group_of;  /* or NULL: the group is the row's box, or failing that the row */
    const dci__cells *cells; /* or NULL */
    const double *weights;   /* of each group */
    const double *mass;      /* of each group, or NULL if `weights` are those of each of its rows */
} dci__answer;

/* `mass` is overwritten, so that rows of equal mass need no division. */
static void dci__share_by_mass(dci__answer *answer, const double *weights, double *mass,
                               size_t groups)
{
    const int equal = !answer->rows.weights;
    for (size_t g = 0; g < groups; g++) {
        if (!(mass[g] > 0)) mass[g] = 1;
        if (equal) mass[g] = weights[g] * (answer->rows.unit / mass[g]);
    }
    answer->weights = equal ? mass : weights;
    answer->mass = equal ? NULL : mass;
}

/* The groups of a block of n rows; they may be put in `found`. */
static const size_t *dci__groups(const dci__answer *answer, size_t first, size_t n, size_t *found)
{
    if (answer->group_of) return answer->group_of + first;
    if (answer->cells) dci__find_boxes(answer->cells, &answer->rows, first, n, found);
    for (size_t i = 0; !answer->cells && i < n; i++) found[i] = first + i;
    return found;
}

/* The weights of the block of rows from `first` on. Returns how many there are. */
static size_t dci__row_weights(const dci__answer *answer, size_t first, double *w)
{
    const size_t n = dci__fewer(DCI__BLOCK, answer->rows.n - first);
    size_t found[DCI__BLOCK];
    const size_t *groups = dci__groups(answer, first, n, found);
    for (size_t i = 0; !answer->mass && i < n; i++)
        w[i] = groups[i] == DCI__NONE ? 0 : answer->weights[groups[i]];
    for (size_t i = 0; answer->mass && i < n; i++) {
        const size_t g = groups[i];
        w[i] = g == DCI__NONE
                   ? 0
                   : answer->weights[g] * (dci__mass(&answer->rows, first + i) / answer->mass[g]);
    }
    return n;
}

static void dci__write_weights(const dci__answer *answer, double *weights)
{
    for (size_t first = 0; first < answer->rows.n; first += DCI__BLOCK)
        dci__row_weights(answer, first, weights + first);
}

/* ---- [checks] -------------------------------------------------------------------------------- */

/* Every solve is checked, as a wrong answer with no warning is the worst result. Each weighted
 * output is compared with the observed one by a two-sample Kolmogorov-Smirnov (KS) test, and a
 * failure is traced to its cause where that can be done. The warnings study measures how often the
 * checks are right. */

/* How far the weights miss one output of one experiment. */
typedef struct {
    double excess;   /* the distance over what is allowed: above 1 it is a warning */
    double distance; /* a KS distance, or -1 for a mean, or -2 for the spread of a parameter */
    dci_cause cause;
    size_t experiment, output, row; /* as in the report */
} dci__misfit;

/* The worst that the checks found, which is told after any warning of the solver or the study. */
typedef struct {
    dci__misfit worst;
    size_t rows;     /* of the runs, that have mass */
    int too_wide;    /* whether the weighted runs spread far more than the readings */
    double *misfits; /* for dci_misfits: where the present experiment's go; otherwise NULL */
} dci__verdict;

#define DCI__MOST_UNCOVERED 0.05 /* of the observed mass, as DCI_WARN_UNCOVERED promises */
#define DCI__SOUND_ESS 100       /* from here on, the KS test can see a spread twice too large */
#define DCI__BIAS 0.05 /* the KS distance that a sound fit may have, however many the data */
#define DCI__SLOTS (2 * DCI__PROBES + 1) /* at each probe, between two, and beyond */
/* Runs and readings are compared by the slots that they fall in: at each sorted probe, and between
 * two. If there are many readings and the probes are nowhere crowded, even slots do as well and
 * need no search. Returns their width then, and otherwise 0. */
static double dci__even_slots(const dci__experiment *e, size_t axis)
{
    const size_t crowd = 8; /* probes, or 1.6% of the mass, that no even slot may hold */
    const double *y = dci__sorted_probes(e, axis);
    if (!e->target.table.x || e->readings.rows <= 2 * DCI__PROBES || e->probes.n < DCI__PROBES)
        return 0;
    const double half = dci__half_span(y[0], y[DCI__PROBES - 1]) / (DCI__SLOTS - 2);
    for (size_t i = 0; i + crowd < DCI__PROBES; i++)
        if (!(dci__half_span(y[i], y[i + crowd]) > half)) return 0;
    return half > 1 / DCI__FAR && half < DCI__FAR ? 2 * half : 0;
}

/* Adds the weights of a block of n values to their slots. */
static void dci__fill_slots(const dci__experiment *e, size_t axis, double width, const double *x,
                            const double *w, size_t n, double *slots)
{
    const double *y = dci__sorted_probes(e, axis);
    if (DCI__BLOCK > 4 && width > 0) {
        int32_t places[DCI__BLOCK];
        double unused[DCI__BLOCK];
        DCI__RUN(dci__places, x, 1, y[0] - width, 1 / width, DCI__SLOTS - 1, places, unused);
        DCI__UNROLL_SOME
        for (size_t i = 0; i < n; i++) slots[places[i]] += w[i];
        return;
    }
    for (size_t i = 0; i < n; i++) {
        const size_t above = dci__rank(y, e->probes.n, x[i]);
        slots[2 * above - (above && y[above - 1] == x[i])] += w[i];
    }
}

/* Adds the weighted runs, as noisy as the readings, to the slots of each axis. Sets report.ess. */
static void dci__slot_runs(dci__call *call, const dci__experiment *e, const dci__answer *answer,
                           const double *widths, size_t pitch, double *slots)
{
    dci_rng rng = dci__private_rng(2, DCI__FOR_NOISE);
    double w[DCI__BLOCK], copy[DCI__BLOCK], squares = 0;
    for (size_t first = 0; first < e->runs.n; first += DCI__BLOCK) {
        const size_t n = dci__row_weights(answer, first, w);
        squares += dci__dot(w, w, n);
        for (size_t k = 0; k < e->runs.dim; k++) {
            const double *x = dci__column_block(&e->runs, k, first, n, copy);
            const double noise = dci__noise_of(e, k);
            if (e->target.given.means) {
                for (size_t i = 0; i < n; i++)
                    slots[k] += w[i] * dci__half_span(e->target.given.means[k], x[i]);
                continue;
            }
            for (size_t i = 0; noise > 0 && i < DCI__BLOCK; i++)
                copy[i] = dci__shift(x[i], noise * dci_rng_normal(&rng));
            if (e->probes.n)
                dci__fill_slots(e, k, widths[k], noise > 0 ? copy : x, w, n, slots + k * pitch);
        }
    }
    call->report.ess = 1 / squares;
}

/* Takes the observed mass from the slots of each axis. */
static void dci__slot_target(dci__call *call, const dci__experiment *e, const double *widths,
                             size_t pitch, double *slots)
{
    const dci__table *table = &e->target.table;
    double w[DCI__BLOCK], copy[DCI__BLOCK];
    for (size_t first = 0; table->x && first < table->n; first += DCI__BLOCK) {
        const size_t n = dci__fewer(DCI__BLOCK, table->n - first);
        for (size_t i = 0; (table->weights || !first) && i < n; i++)
            w[i] = -dci__mass(table, first + i);
        for (size_t k = 0; k < table->dim; k++)
            dci__fill_slots(e, k, widths[k], dci__column_block(table, k, first, n, copy), w, n,
                            slots + k * pitch);
    }
    for (size_t k = 0; DCI__IS_CDF(&e->target) && k < e->runs.dim; k++) {
        const double *y = dci__sorted_probes(e, k);
        double passed = 0;
        for (size_t j = 0; j < e->probes.n; j++) {
            if (j + 1 < e->probes.n && y[j + 1] == y[j]) continue;
            const double below = dci__cdf(call, &e->target, k, dci__just_below(y[j]));
            const double at = dci__cdf(call, &e->target, k, y[j]);
            slots[k * pitch + 2 * dci__rank(y, e->probes.n, dci__just_below(y[j]))] -=
                below - passed;
            slots[k * pitch + 2 * j + 1] -= at - below;
            passed = at;
        }
    }
}

/* The run at the far end of an axis, if it is wild; otherwise DCI__NONE. Sets how many bulks it
 * lies from the runs' middle, and whether it only ends a long tail, as other runs lead up to it. */
static size_t dci__wild_run(const dci__experiment *e, size_t axis, double *bulks, int *in_tail)
{
    const double from = e->low[axis], to = e->high[axis], tail = 3; /* bulks: past any normal law */
    double least, most, low, high;
    dci__tame_runs(e, axis, &least, &most);
    dci__table_extent(&e->runs, axis, &low, &high);
    const int below = dci__half_span(low, least) > dci__half_span(most, high);
    const double end = below ? low : high, sign = below ? -1 : 1;
    *bulks = sign * (dci__fraction(end, from, to) - 0.5);
    /* A target that all the runs miss makes none of them wild. */
    if ((end >= least && end <= most) || *bulks <= DCI__WILD) return DCI__NONE;
    size_t row = DCI__NONE, between = 0;
    for (size_t i = e->runs.n; i-- > 0;) {
        const double x = dci__value(&e->runs, i, axis),
                     own = sign * (dci__fraction(x, from, to) - 0.5);
        if (!(dci__mass(&e->runs, i) > 0)) continue;
        if (x == end) row = i;
        between += own > tail && own < dci__min(*bulks / tail, DCI__RUINOUS);
    }
    *in_tail = between > 1 && *bulks <= DCI__RUINOUS * DCI__RUINOUS * (double)between;
    return row;
}

/* The weight of the cells that have runs on both sides of a value, or on a grid that share its bin.
 * That much misfit there is only their coarseness. */
static double dci__coarseness(dci__call *call, const dci__experiment *e, const dci__answer *answer,
                              size_t axis, double at)
{
    const dci_partition *view = &answer->cells->view;
    unsigned char *sides = DCI__NEW(call, unsigned char, view->cells);
    double weight = 0, from = at, to = at;
    if (!sides) return 0;
    if (view->edges && !answer->cells->axes.count) {
        const dci__ruler ruler = dci__ruler_of(view, axis);
        const size_t bin = dci__bin(&ruler, at);
        from = ruler.edges[bin];
        to = ruler.edges[bin + 1];
    }
    memset(sides, 0, view->cells);
    for (size_t first = 0, found[DCI__BLOCK]; first < e->runs.n; first += DCI__BLOCK) {
        const size_t n = dci__fewer(DCI__BLOCK, e->runs.n - first),
                     *groups = dci__groups(answer, first, n, found);
        for (size_t i = 0; i < n; i++) {
            const double x = dci__value(&e->runs, first + i, axis);
            if (groups[i] != DCI__NONE)
                sides[groups[i]] |= (unsigned char)((x <= to) + 2 * (x >= from));
        }
    }
    for (size_t c = 0; c < view->cells; c++) weight += sides[c] == 3 ? view->weights[c] : 0;
    return weight;
}

/* Keeps the misfit if it is the worst so far. A wild run outranks any other. */
static void dci__note_misfit(dci__verdict *verdict, dci__misfit misfit)
{
    if (misfit.cause == DCI_CAUSE_WILD_RUN) misfit.excess = DCI__FAR * (2 + misfit.distance);
    if (misfit.excess > verdict->worst.excess) verdict->worst = misfit;
}

/* The KS distance from an axis's slots. Sets the value at which it is found. */
static double dci__slot_distance(const dci__experiment *e, size_t axis, const double *slots,
                                 double width, double *at)
{
    const double *y = dci__sorted_probes(e, axis);
    double distance = 0, running = 0;
    size_t worst = 0;
    for (size_t j = 0; j < 2 * e->probes.n; j++)
        if (fabs(running += slots[j]) > distance) distance = fabs(running), worst = j;
    *at = width > 0 ? y[0] + (double)worst * width : y[worst / 2];
    return dci__min(distance, 1);
}

/* Judges the distance on one axis. Even unfitted weights would seldom pass `allowed` on any of the
 * axes by chance. However many the data, every method has some bias, and more if it smooths a
 * density or has cells in several outputs. With several outputs, a wild run spoils the joint fit of
 * any method that it scales, whatever the distance. */
static void dci__judge_axis(dci__call *call, const dci__experiment *e, const dci__answer *answer,
                            size_t axis, double distance, double at, dci__verdict *verdict)
{
    /* A fit that has gone wrong at all, in errors and in itself, is searched for a wild run. */
    const double suspect_errors = 0.7, suspect_distance = 0.02;
    const dci_options *o = &call->options;
    const size_t dim = e->runs.dim;
    const int binned = DCI__METHOD(o) == DCI_METHOD_BINNED, ours = dci__is_automatic(o);
    const int coarse = answer->cells && (!ours || o->bins), rounded = e->step[axis] > 0 && !ours;
    /* If only the runs on a lattice get weight, that is no reason to allow more. */
    const double runs = rounded && !binned ? (double)e->runs.rows : call->report.ess;
    const double error = sqrt(1 / e->target.size + 1 / runs);
    const double bias =
        DCI__METHOD(o) == DCI_METHOD_DENSITY || (binned && dim > 1) ? 2 * DCI__BIAS : DCI__BIAS;
    /* Kolmogorov's points for a chance of 2% in all: 1.5 errors for one axis, and 2.1 for 50. */
    const double errors = DCI__SEVERAL(dim) ? sqrt(log(100 * (double)dim) / 2) : 1.5;
    double allowed = dci__max(errors * error, bias), bulks = 0;
    size_t row = DCI__NONE;
    int in_tail = 0;
    if (!ours && !(binned && o->range.low) &&
        (dim > 1 || distance > dci__max(suspect_errors * error, suspect_distance)))
        row = dci__wild_run(e, axis, &bulks, &in_tail);
    const int is_far = row != DCI__NONE;
    if (in_tail || ((coarse || distance <= allowed) && bulks <= DCI__RUINOUS)) row = DCI__NONE;
    if (coarse && row == DCI__NONE && distance > allowed)
        allowed += dci__coarseness(call, e, answer, axis, at);
    call->report.misfit = dci__max(call->report.misfit, distance);
    const dci_cause cause = row != DCI__NONE ? DCI_CAUSE_WILD_RUN
                            : rounded        ? DCI_CAUSE_ROUNDED
                            : is_far         ? DCI_CAUSE_LONG_TAIL
                                             : DCI_CAUSE_NONE;
    const dci__misfit misfit = {dci__fraction(distance, 0, allowed),
                                distance,
                                cause,
                                e->leader + 1,
                                dci__output_of(e, axis),
                                row};
    if (verdict->misfits) verdict->misfits[misfit.output] = distance;
    dci__note_misfit(verdict, misfit);
}

/* A mean may be off by a few of its errors, as there may be many. It is no better if a little
 * weight on one wild run has met it. */
static void dci__judge_mean(const dci__experiment *e, const dci__answer *answer, size_t axis,
                            double half_miss, dci__verdict *verdict)
{
    const double exact = 1e-4; /* of the spread: how well a mean with no error must be met */
    const double moved = 0.02; /* of the bulk: how far one wild run may move the mean */
    const double spread = dci__half_span(e->low[axis], e->high[axis]),
                 mean = e->target.given.means[axis];
    const double errors = 4.5 - 1.2 / sqrt((double)e->runs.dim); /* 3.3 for one mean, 4.4 for 100 */
    const double least = dci__max(dci__max(exact * spread, DCI__ROUNDING * fabs(mean)), DBL_MIN);
    const double half_error = dci__max(dci__noise_of(e, axis) / 2, least / errors);
    const double miss = dci__fraction(fabs(half_miss), 0, half_error);
    double bulks;
    int in_tail;
    const size_t row = dci__wild_run(e, axis, &bulks, &in_tail);
    const int wild = row != DCI__NONE && !in_tail && bulks > DCI__RUINOUS &&
                     answer->weights[row] * bulks > moved;
    const dci__misfit misfit = {
        miss / errors,           -1, wild ? DCI_CAUSE_WILD_RUN : DCI_CAUSE_NONE, e->leader + 1,
        dci__output_of(e, axis), row};
    if (verdict->misfits) verdict->misfits[misfit.output] = miss;
    dci__note_misfit(verdict, misfit);
}

/* With few runs near the observations, the KS test allows almost anything. But the weights were
 * fitted, and so have no excuse for spreading much more than the readings. This compares the mean
 * squares about the readings' median, clipped so that no long tail decides. */
static int dci__is_too_wide(const dci__experiment *e, const dci__answer *answer, size_t axis)
{
    const double clip = 2; /* of the readings' bulk: five deviations of a normal law */
    /* Over the readings' spread, which is only a sample's. The warnings study set this. */
    const double widest = 1.4 * (1 + 1.5 / sqrt(e->target.size));
    const double *y = dci__sorted_probes(e, axis), middle = y[e->probes.n / 2];
    const double half = dci__half_span(dci__from_low(y, e->probes.n, DCI__DECILE),
                                       dci__from_high(y, e->probes.n, DCI__DECILE));
    const double noise = dci__min(dci__fraction(dci__noise_of(e, axis), 0, half) / 2, clip);
    double observed = 0, weighted = noise * noise, w[DCI__BLOCK];
    for (size_t i = 0; i < e->probes.n; i++) {
        const double t = dci__min(
            dci__fraction(fabs(dci__half_span(middle, dci__axis(&e->probes, axis)[i])), 0, half),
            clip);
        observed += e->probes.mass[i] * t * t;
    }
    for (size_t first = 0; first < e->runs.n; first += DCI__BLOCK)
        for (size_t i = 0, n = dci__row_weights(answer, first, w); i < n; i++) {
            const double t = dci__min(
                dci__fraction(fabs(dci__half_span(middle, dci__value(&e->runs, first + i, axis))),
                              0, half),
                clip);
            weighted += w[i] * t * t;
        }
    return weighted > widest * widest * observed;
}

/* How far the weighted spread of parameter j is from that of the readings' estimates, over what is
 * allowed. It is the runs' own values that count, and not their estimates. The errors of the
 * estimates may have widened or narrowed those, so a parameter that they do not fix passes. */
static double dci__spread_excess(const dci__learnt *learnt, size_t j, const dci__answer *answer,
                                 double ess)
{
    /* The spreads study set this: 1.32 for 200 readings and an effective size of 400. Fewer runs
     * make a spread wrong more often, but no less wrong. */
    const double allowed = 1.15 + 2 * sqrt(1 / learnt->size + 1 / dci__max(ess, DCI__SOUND_ESS));
    const dci__range *r = learnt->ranges + j;
    double w[DCI__BLOCK], mean = 0, square = 0;
    for (size_t first = 0; first < answer->rows.n; first += DCI__BLOCK)
        for (size_t i = 0, n = dci__row_weights(answer, first, w); i < n; i++) {
            if (!(w[i] > 0)) continue;
            const double z = dci__scaled_parameter(&learnt->s, first + i, j) - r->mean;
            mean += w[i] * z;
            square += w[i] * z * z;
        }
    const double variance = dci__max(square - mean * mean, 0);
    /* Less than the errors' mean square, which a few poorly known readings would decide. */
    const double unknown = r->error * r->root_square;
    return sqrt(dci__max(variance / (r->variance + unknown),
                         r->least_variance / (variance + unknown))) /
           allowed;
}

static double dci__misfit_words(const dci__call *call, const dci_target *given, size_t dim,
                                double cells)
{
    const double probes = dci__probe_count(call, given, dim);
    return dci__words(1, (double)dim * (2 * probes + 2)) + dci__words((double)dim, cells / 8);
}

/* Sets report.ess, and raises report.misfit and the verdict to those of one experiment. */
DCI__APART static int dci__measure_misfit(dci__call *call, const dci__experiment *e,
                                          const dci__answer *answer, dci__verdict *verdict)
{
    const size_t mark = call->used, dim = e->runs.dim, pitch = 2 * e->probes.n + 1;
    double *slots = dci__zeros(call, dim * (pitch + 1));
    if (!slots) return 0;
    double *widths = slots + dim * pitch;
    for (size_t k = 0; DCI__BLOCK > 4 && e->probes.n && k < dim; k++)
        widths[k] = dci__even_slots(e, k);
    dci__slot_runs(call, e, answer, widths, pitch, slots);
    if (e->probes.n) dci__slot_target(call, e, widths, pitch, slots);
    for (size_t k = 0; e->probes.n && k < dim; k++) {
        double at;
        const double distance = dci__slot_distance(e, k, slots + k * pitch, widths[k], &at);
        dci__judge_axis(call, e, answer, k, distance, at, verdict);
        if (DCI__WITH_SEVERAL && call->report.ess < DCI__SOUND_ESS &&
            e->target.size >= DCI__FEWEST_FOR_SPREAD &&
            !(answer->cells && !dci__is_automatic(&call->options)))
            verdict->too_wide |= dci__is_too_wide(e, answer, k);
    }
    for (size_t k = 0; DCI__WITH_ENTROPY && e->target.given.means && k < dim; k++)
        dci__judge_mean(e, answer, k, slots[k], verdict);
    verdict->rows = answer->rows.rows;
    return dci__release(call, mark);
}

static void dci__warn_if_uncovered(dci__call *call)
{
    if (call->report.uncovered > DCI__MOST_UNCOVERED)
        dci__raise(call, DCI_WARN_UNCOVERED,
                   "the runs do not reach %f of the observed mass, most of all in output %z: widen "
                   "the initial distribution, or look for sensor noise or a fault in the model",
                   call->report.uncovered, call->report.worst_output);
}

static const char *dci__advice(dci_cause cause)
{
    if (DCI__WITH_CHOICE && cause == DCI_CAUSE_ROUNDED)
        return "its readings are rounded, so use the default cells or entropy";
    if (DCI__WITH_CHOICE && cause == DCI_CAUSE_LONG_TAIL)
        return "it has a long tail, so use the default cells or entropy";
    if (DCI__WITH_SEVERAL && cause == DCI_CAUSE_THIN)
        return "that is across the outputs it is correlated with, so use principal axes";
    if (DCI__WITH_ENTROPY && cause == DCI_CAUSE_LOTS)
        return "the experiments on it disagree, and may be of different lots, which are pooled";
    return "look for an offset in its sensor, noise or a fault in the model, or add runs";
}

/* A wild run is the root of any other trouble, so its message replaces that of an earlier
 * warning. */
static void dci__warn_of_misfit(dci__call *call, const dci__misfit *misfit)
{
    const int of_mean = DCI__WITH_ENTROPY && misfit->distance < 0;
    call->report.cause = misfit->cause;
    call->report.experiment = misfit->experiment;
    if (DCI__WITH_CHOICE && misfit->cause == DCI_CAUSE_WILD_RUN) {
        const dci_status first = call->status;
        call->status = DCI_OK;
        call->report.row = misfit->row;
        call->report.worst_output = misfit->output;
        dci__raise(call, DCI_WARN_MISFIT,
                   "row %z lies far from the other runs in output %z, and spoils the fit: "
                   "remove that run%s",
                   misfit->row, misfit->output,
                   of_mean ? "" : ", or use the default cells or entropy");
        if (first != DCI_OK) call->status = first;
    } else if (DCI__WITH_ESTIMATES && misfit->distance == -2) {
        dci__raise(call, DCI_WARN_MISFIT,
                   "the weights give parameter %z another spread than the outputs say it has: %s",
                   call->report.parameter,
                   call->options.method == DCI_METHOD_ENTROPY
                       ? "add runs where the answer is, as a study with plan.guess does"
                       : "use entropy, which fits that");
    } else if (DCI__WITH_ENTROPY && misfit->cause == DCI_CAUSE_PARAMETER) {
        dci__raise(call, DCI_WARN_MISFIT,
                   "the weights miss what the outputs say of parameter %z by %f, which is more "
                   "than chance: %s",
                   call->report.parameter, misfit->distance,
                   call->options.method == DCI_METHOD_ENTROPY
                       ? "declare any noise, look for a fault in the model, or add runs"
                       : "use entropy, which fits that");
    } else if (of_mean) {
        dci__raise(
            call, DCI_WARN_MISFIT,
            "the weights miss the mean of output %z: it lies beyond the runs, or the other data "
            "contradict it. Check it and its error, or widen the initial distribution",
            misfit->output);
    } else {
        dci__raise(
            call, DCI_WARN_MISFIT,
            "the weights miss the observed CDF of output %z by %f, which is more than chance: %s",
            misfit->output, misfit->distance, dci__advice(misfit->cause));
    }
}

/* Raises the warnings of the checks. */
static void dci__raise_warnings(dci__call *call, const dci__verdict *verdict)
{
    const double handful = 10, one_in = 30; /* an effective size is low if it is below both */
    if (call->report.uncovered <= DCI__MOST_UNCOVERED)
        call->report.worst_output = verdict->worst.output;
    dci__warn_if_uncovered(call);
    if (verdict->worst.excess > 1) dci__warn_of_misfit(call, &verdict->worst);
    if (call->report.ess < dci__min(handful, (double)verdict->rows / one_in) || verdict->too_wide)
        dci__raise(
            call, DCI_WARN_LOW_ESS,
            "the weights are worth only %f of the %z runs, as few lie where the observations do "
            "(see output %z): add runs there, or check the initial weights",
            call->report.ess, verdict->rows, verdict->worst.output);
}

/* ---- [prepare] ------------------------------------------------------------------------------- */

/* Moves the runs and the target to the axes on which a method other than entropy will weight them.
 * Entropy does that within its features. */

/* Whether the runs may be moved to other axes before a method other than entropy weights them. */
static int dci__may_map(const dci__call *call, size_t dim)
{
    const dci_options *o = &call->options;
    const int ours = dci__is_automatic(o) && !o->box.low && call->thrift < DCI__OWN_AXES;
    return DCI__SEVERAL(dim) &&
           (o->axes == DCI_AXES_PRINCIPAL || (o->axes == DCI_AXES_AUTO && ours));
}

/* Whether to check for a thin direction between correlated outputs, which these methods miss. */
static int dci__misses_thin_axes(const dci__call *call, size_t dim)
{
    const dci_options *o = &call->options;
    return DCI__SEVERAL(dim) && o->axes != DCI_AXES_PRINCIPAL && call->thrift < DCI__OWN_AXES &&
           (DCI__METHOD(o) == DCI_METHOD_NAIVE || DCI__METHOD(o) == DCI_METHOD_SMOOTH);
}

/* The runs and the target as such a method sees them. Rounded readings are spread if the cells or
 * the axes are our own. */
static int dci__onto_axes(dci__call *call, const dci__experiment *e, const dci__axes *axes,
                          dci__table *runs, dci__target *target)
{
    *runs = e->runs;
    *target = e->target;
    if (DCI__WITH_SEVERAL && axes->count) return dci__map_problem(call, axes, runs, target);
    if (!dci__is_automatic(&call->options)) target->table = e->readings;
    return 1;
}

/* The same, after choosing the axes. axes->count is 0 if the outputs stay as given. */
static int dci__prepare(dci__call *call, const dci__experiment *e, dci__axes *axes,
                        dci__table *runs, dci__target *target)
{
    const size_t mark = call->used;
    int plain = 1;
    if (dci__may_map(call, e->runs.dim) &&
        !dci__fit_axes(call, e, call->options.axes, axes, &plain))
        return 0;
    if (plain) memset(axes, 0, sizeof *axes);
    if (plain) dci__release(call, mark);
    return dci__onto_axes(call, e, axes, runs, target);
}

/* Scratch that dci__prepare leaves in use, and the most that it takes besides. */
static double dci__prepare_words(const dci_target *given, size_t n, size_t dim, double *besides)
{
    const double rows = (double)dci__mapped_rows(given, n, dim), d = (double)dim;
    *besides = dci__max(dci__fit_axes_words((double)n, dci__min(rows, DCI__PROBES), dim),
                        dci__map_words(0, dim));
    return dci__axes_words(dim) + dci__words(d, (double)n) +
           dci__words(given->cdf ? 2 * d + 1 : d, rows);
}

/* ---- [sizes] --------------------------------------------------------------------------------- */

/* dci_solve_size. Each step has a function, named for it with _words, that bounds its scratch for
 * any data of a given shape. Here they are added up in the order in which the steps hold memory. */

/* For any method but entropy, once the experiment is open. */
static double dci__method_words(const dci__call *call, const dci_target *given, size_t runs,
                                size_t dim)
{
    const dci_options *o = &call->options;
    const double n = (double)runs, d = (double)dim, m = dci__target_rows(given, dim);
    const double rows = dci__may_map(call, dim) ? (double)dci__mapped_rows(given, runs, dim) : m;
    double preparing = 0, work, groups = 0;
    double kept = dci__may_map(call, dim) ? dci__prepare_words(given, runs, dim, &preparing) : 0;
    if (DCI__METHOD(o) == DCI_METHOD_BINNED) {
        const size_t cells = dci__most_cells(call, runs, dim);
        const double cell_of = dci__words(1, n * sizeof(size_t) / 8);
        groups = (double)cells;
        kept += (dci__finds_again(o, runs, dim) ? 0 : cell_of) +
                dci__choice_words(call, runs, dim, &work);
        if (DCI__CELLS(o) == DCI_CELLS_GRID && DCI__BLOCK > 4 && dim == 1 &&
            m >= DCI__ROWS_IN_SLICE * DCI__SLICES)
            kept += dci__words(3, dci__min(m / DCI__ROWS_IN_SLICE,
                                           2 * (double)dci__bins(o, runs, 1) + DCI__SLICES) +
                                      2);
        /* The cells and each run's cell are held twice when they are handed back. */
        work = dci__max(dci__max(work, dci__optimal_rows_words(call, groups, d, rows)),
                        cell_of + dci__kept_cells_words(o, runs, dim, cells) +
                            dci__words(d + 1, groups));
    } else {
        kept += dci__words(d + 3, n);
        work = DCI__WITH_DENSITY && DCI__METHOD(o) == DCI_METHOD_DENSITY
                   ? dci__density_words(n, rows, d)
                   : dci__optimal_words(call, n, d, rows);
        work = dci__max(work, dci__sorter_words(n) + dci__words(1, n / 8));
    }
    if (dci__misses_thin_axes(call, dim)) {
        double fitting;
        const double mapped = dci__prepare_words(given, runs, dim, &fitting);
        work = dci__max(work, mapped + fitting + dci__words(4 * d + 6, DCI__PROBES + 1));
    }
    return dci__max((DCI__SEVERAL(dim) ? dci__axes_words(dim) : 0) + preparing,
                    kept + dci__max(work, dci__misfit_words(call, given, dim, groups)));
}

/* What the estimates for a chain of targets hold. Sets `made` to a target of their shape, and
 * *count to the most experiments on them. */
static double dci__estimates_words(const dci__call *call, const dci_target *given, size_t n,
                                   size_t outputs, dci_target *made, size_t *count)
{
    const size_t parameters =
        call->in_study && !dci__may_speed_up(call) ? 0 : call->options.parameters.dim;
    const size_t experiments = dci__count_experiments(given);
    double besides, draws = 1;
    memset(made, 0, sizeof *made);
    *count = DCI__WITH_ESTIMATES && outputs > 1 && parameters
                 ? dci__fewer(experiments, DCI__MOST_ESTIMATED)
                 : 0;
    if (!*count) return 0;
    for (size_t x = 0; given && x < experiments; x++, given = given->next) {
        made->samples.n =
            dci__plus(made->samples.n,
                      dci__mapped_rows(given, n, dci__more(dci__measured(given, outputs), 1)));
        if (given->noise || given->measure || given->samples.n)
            draws = DCI__DRAWS; /* readings may be rounded */
    }
    const size_t dim = made->samples.dim = dci__fewer(parameters, DCI__MOST_LOCAL_AXES);
    const double tables = dci__words((double)dim * draws, (double)n) +
                          dci__words((double)(dim + outputs + 1), (double)made->samples.n);
    const double open =
        dci__experiment_words(call, made, n, dim, &besides) + dci__misfit_words(call, made, dim, 0);
    const double ranges =
        dci__words(2, (double)(sizeof(dci__learnt) + dim * sizeof(dci__range)) / 8) +
        dci__words((double)dim + 1, dci__min((double)made->samples.n, DCI__PROBES));
    return dci__words(2, (double)(experiments * sizeof(dci__experiment)) / 8) + besides +
           (double)*count *
               (dci__estimator_words((double)n, outputs, parameters) + tables + open + ranges);
}

/* What pools may add. That is a copy of each experiment, and the work of one with all the
 * readings. */
static double dci__pool_words(const dci__call *call, const dci_target *given, size_t count,
                              size_t n, size_t outputs)
{
    dci_target all;
    double words = dci__words(2, (double)(count * sizeof(dci__experiment)) / 8), besides;
    memset(&all, 0, sizeof all);
    for (size_t x = 0; given && x < count; x++, given = given->next) {
        const size_t dim = dci__more(dci__measured(given, outputs), 1);
        words += dci__experiment_words(call, given, n, dim, &besides) +
                 dci__words((double)dim + 2, (double)given->samples.n);
        all.samples.n = dci__plus(all.samples.n, given->samples.n);
        all.samples.dim = dci__more(all.samples.dim, dim);
    }
    words += dci__experiment_words(call, &all, n, all.samples.dim, &besides);
    return words + besides + dci__entropy_words(call, &all, n, all.samples.dim, 0, NULL);
}

static size_t dci__solve_size(const dci__call *call, const dci_samples *predicted,
                              const dci_target *observed)
{
    const dci_options *o = &call->options;
    const int entropy = DCI__WITH_ENTROPY && DCI__METHOD(o) == DCI_METHOD_ENTROPY;
    const size_t n = predicted->n, count = entropy ? dci__count_experiments(observed) : 1;
    double open = dci__words(1, (double)(count * sizeof(dci__experiment)) / 8), opening = 0,
           checking = 0, besides;
    const dci_target *given = observed;
    for (size_t x = 0; given && x < count; x++, given = given->next) {
        const size_t dim =
            dci__more(entropy ? dci__measured(given, predicted->dim) : predicted->dim, 1);
        open += dci__experiment_words(call, given, n, dim, &besides) +
                dci__measure_words(given, n, dim);
        opening =
            dci__max(opening, dci__max(besides, dci__coverage_words(call, given, (double)n, dim)));
        checking = dci__max(checking, dci__misfit_words(call, given, dim, 0));
    }
    if (dci__pools(call, count)) open += dci__pool_words(call, observed, count, n, predicted->dim);
    dci_target estimates;
    size_t more;
    open += dci__estimates_words(call, observed, n, predicted->dim, &estimates, &more);
    const double method =
        !entropy ? dci__method_words(call, observed, n, dci__more(predicted->dim, 1))
        : DCI__WITH_ENTROPY
            ? dci__words(1, (double)n) +
                  dci__max(dci__entropy_words(call, observed, n, predicted->dim, more, &estimates),
                           checking)
            : 0;
    return dci__bytes(open + dci__max(opening, method));
}

DCI_API size_t dci_solve_size(const dci_samples *predicted, const dci_target *observed,
                              const dci_options *options)
{
    if (!predicted || !observed) return SIZE_MAX;
    dci__call call;
    dci__begin(&call, options);
    const size_t size = dci__solve_size(&call, predicted, observed);
    if (!DCI__WITH_DENSITY) return size;
    if (!DCI__WITH_CHOICE || call.options.method == DCI_METHOD_ENTROPY) return size;
    call.options.method = DCI_METHOD_DENSITY; /* as dci_ratios makes it */
    return dci__more(size, dci__solve_size(&call, predicted, observed));
}

/* ---- [solve] --------------------------------------------------------------------------------- */

/* One solve from end to end: check the input, open the experiments, check the coverage, weight the
 * runs, check the fit, and only then write the weights. */

typedef struct {
    dci__table table, parameters; /* the runs' outputs; parameters.x is NULL if there are none */
    dci__experiment *experiments, *pools; /* as given, and as fitted; only entropy has several */
    size_t count, pool_count;
    size_t fitted_count; /* the pools, and after them the experiments on their estimates */
    dci__learnt *learnt; /* for each of those last */
    dci__cells cells;
    dci__answer answer;
    dci__verdict verdict;
} dci__problem;

/* Checks the fields that only the entropy method reads, and gives the experiment its columns. */
static int dci__check_experiment(dci__call *call, const dci_target *given, dci__experiment *e)
{
    const size_t dim = dci__measured(given, e->runs.dim);
    if (!given->columns != !given->column_count && (given->columns || given->column_count != dim))
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "observed: give both columns and column_count");
    for (size_t k = 0; k < dim; k++) {
        const size_t output = given->columns ? given->columns[k] : k;
        if (output >= e->runs.dim)
            return DCI__FAIL(call, DCI_ERR_ARGUMENT,
                             "observed: there is no output %z, as dim is %z", output, e->runs.dim);
        for (size_t j = 0; given->columns && j < k; j++)
            if (given->columns[j] == output)
                return DCI__FAIL(call, DCI_ERR_ARGUMENT, "observed: columns lists output %z twice",
                                 output);
        if (given->noise && (!dci__finite_at(given->noise + k) || given->noise[k] < 0))
            return DCI__FAIL(call, DCI_ERR_ARGUMENT,
                             "observed: the noise of output %z is negative or not finite", output);
        if (given->means && !dci__finite_at(given->means + k))
            return DCI__FAIL(call, DCI_ERR_DATA, "observed: the mean of output %z is %s", output,
                             dci__not_finite(given->means + k));
    }
    e->runs.columns = given->columns;
    e->runs.dim = dim;
    return dci__check_law(call, given, dim, 0, &e->target);
}

static int dci__check_runs_in_box(dci__call *call, const dci__table *table)
{
    const dci_box box = call->options.box;
    for (size_t i = 0; DCI__WITH_SEVERAL && box.low && i < table->n; i++)
        if (dci__mass(table, i) > 0 && !dci__in_box(table, i, box.low, box.high))
            return DCI__FAIL(dci__blame(call, DCI_CAUSE_BOX, i), DCI_ERR_DATA,
                             "row %z lies outside options.box", i);
    return 1;
}

/* On principal axes a CDF becomes samples, but a density would need their Jacobian. */
static int dci__check_density_target(dci__call *call, const dci_target *given, size_t dim)
{
    const int mapped = dci__may_map(call, dim);
    if (given->density && mapped)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT,
                         "principal axes need observed samples, not a density");
    return given->density || mapped || !dci__has_cdf(given) ||
           DCI__FAIL(call, DCI_ERR_ARGUMENT,
                     "the density method needs observed samples or a density, not a CDF");
}

/* Checks the options against the method, and every experiment against the runs. The experiments are
 * kept if there is an array for them. */
DCI__APART static int dci__check_problem(dci__call *call, const dci__table *runs,
                                         const dci_target *observed, dci__experiment *experiments)
{
    dci_options *o = &call->options;
    const int entropy = o->method == DCI_METHOD_ENTROPY, density = o->method == DCI_METHOD_DENSITY;
    if (!DCI__WITH_CHOICE && (o->method || o->cells))
        return DCI__LEFT_OUT(call, "any other method or cells", "DCI_DEFAULT_ONLY");
    if (entropy && !DCI__WITH_ENTROPY)
        return DCI__LEFT_OUT(call, "the entropy method", "DCI_NO_ENTROPY");
    if (density && !DCI__WITH_DENSITY)
        return DCI__LEFT_OUT(call, "the density method", "DCI_NO_DENSITY");
    const dci_target *first = observed;
    if (DCI__WITH_CHOICE && (entropy || density)) o->box.low = o->box.high = NULL;
    if (!dci__given(call, observed, "observed")) return 0;
    if (entropy && dci__count_experiments(observed) > DCI__MOST_EXPERIMENTS)
        return DCI__FAIL(call, DCI_ERR_TOO_LARGE,
                         "observed: next leads to over %z experiments, or in a circle",
                         DCI__MOST_EXPERIMENTS);
    for (size_t x = 0; observed; x++, observed = observed->next) {
        dci__experiment unkept, *e = experiments ? experiments + x : &unkept;
        e->runs = *runs;
        e->draws = 1;
        e->estimated = NULL;
        e->leader = x;
        e->pooled = 0;
        if (DCI__WITH_ENTROPY && DCI__METHOD(o) == DCI_METHOD_ENTROPY
                ? !dci__check_experiment(call, observed, e)
                : !dci__check_target(call, observed, runs->dim, density, &e->target))
            return dci__blame_target(call, x);
    }
    return dci__check_cell_options(call, runs->dim) &&
           (!density || dci__check_density_target(call, first, runs->dim));
}

static int dci__binned_answer(dci__call *call, dci__problem *problem, dci__target *target)
{
    const dci__table *runs = &problem->answer.rows;
    dci__cells *cells = &problem->cells;
    const int keep = !dci__finds_again(&call->options, runs->n, problem->table.dim);
    size_t *cell_of = keep ? DCI__NEW(call, size_t, runs->n) : NULL;
    if ((keep && !cell_of) ||
        !dci__choose_cells(call, runs, problem->table.dim, target, cells, cell_of))
        return 0;
    dci__experiment *e = problem->experiments;
    if (DCI__BLOCK > 4 && DCI__CELLS(&call->options) == DCI_CELLS_GRID && problem->table.dim == 1 &&
        !call->options.box.low && target->table.x && *e->step == 0) {
        if (!dci__condense(call, &cells->view, &target->table)) return 0;
        e->target.table = target->table;
    }
    double *weights = dci__zeros(call, cells->view.cells);
    if (!weights || !dci__weigh_cells(call, &cells->view, cells->mass, target, weights)) return 0;
    cells->view.weights = weights;
    problem->answer.group_of = cell_of;
    problem->answer.cells = cells;
    dci__share_by_mass(&problem->answer, weights, cells->mass, cells->view.cells);
    return 1;
}

/* The methods that weight each distinct run. */
static int dci__distinct_answer(dci__call *call, dci__answer *answer, const dci__target *target)
{
    const dci_method method = DCI__METHOD(&call->options);
    const dci__table *table = &answer->rows;
    dci__distinct runs;
    double *w = dci__zeros(call, table->rows);
    if (!w || !dci__find_distinct(call, table, &runs)) return 0;
    if (method != DCI_METHOD_DENSITY) call->report.cells = runs.points.n;
    if (DCI__WITH_DENSITY && method == DCI_METHOD_DENSITY
            ? !dci__density_weights(call, table, &runs.points, target, w)
            : !dci__optimal_weights(call, &runs.points,
                                    method == DCI_METHOD_SMOOTH ? table->rows : 0, target, w))
        return 0;
    answer->group_of = runs.point_of;
    answer->weights = w;
    if (runs.points.n < table->rows) dci__share_by_mass(answer, w, runs.points.mass, runs.points.n);
    return 1;
}

/* Adds the experiments on the estimates after the pools. */
DCI__APART static int dci__add_estimates(dci__call *call, dci__problem *problem)
{
    const size_t count = problem->fitted_count = problem->pool_count;
    if (!DCI__WITH_ESTIMATES || !problem->parameters.x) return 1;
    dci__experiment *all = DCI__NEW(call, dci__experiment, 2 * count);
    problem->learnt = DCI__NEW(call, dci__learnt, dci__fewer(count, DCI__MOST_ESTIMATED));
    if (!all || !problem->learnt) return 0;
    problem->pools = (dci__experiment *)memcpy(all, problem->pools, count * sizeof *all);
    for (size_t p = 0; p < count; p++) {
        dci__experiment *made = all + problem->fitted_count;
        if (!dci__gets_estimates(all, count, p)) continue;
        if (!dci__estimated_experiment(call, all + p, &problem->parameters, made,
                                       problem->learnt + (problem->fitted_count - count)))
            return 0;
        problem->fitted_count += made->runs.dim > 0;
    }
    return 1;
}

DCI__APART static int dci__find_answer(dci__call *call, dci__problem *problem)
{
    const dci__table *table = &problem->table;
    dci__answer *answer = &problem->answer;
    dci__target target;
    dci__axes axes;
    if (DCI__WITH_ENTROPY && DCI__METHOD(&call->options) == DCI_METHOD_ENTROPY) {
        double *w = dci__zeros(call, table->n);
        answer->rows = *table;
        answer->weights = w;
        for (size_t x = 0;
             DCI__WITH_ESTIMATES && w && problem->pool_count + x < problem->fitted_count; x++)
            dci__raise_strays(problem->learnt + x, w);
        return w && dci__entropy_weights(call, table, problem->pools, problem->fitted_count, w);
    }
    if (!dci__prepare(call, problem->experiments, &axes, &answer->rows, &target)) return 0;
    if (DCI__METHOD(&call->options) != DCI_METHOD_BINNED)
        return dci__distinct_answer(call, answer, &target);
    if (!dci__binned_answer(call, problem, &target)) return 0;
    problem->cells.axes = axes;
    return 1;
}

/* Checks the weights on other axes than the outputs, and leaves report.misfit as it is. Sets *found
 * to the worst misfit there. Returns whether that is a warning, and the outputs gave none. */
static int dci__misfits_across(dci__call *call, dci__problem *problem, const dci__experiment *e,
                               dci__misfit *found)
{
    const double misfit = call->report.misfit;
    dci__verdict verdict;
    memset(&verdict, 0, sizeof verdict);
    dci__measure_misfit(call, e, &problem->answer, &verdict);
    call->report.misfit = misfit;
    problem->verdict.too_wide |= verdict.too_wide && e->estimated;
    *found = verdict.worst;
    return found->excess > 1 && found->distance > 2 * DCI__BIAS &&
           problem->verdict.worst.excess <= 1;
}

/* Naive and smooth may fit each of some correlated outputs well, and yet miss the thin direction
 * between them, which can hold all that is known of a parameter. */
DCI__APART static int dci__check_thin_axes(dci__call *call, dci__problem *problem)
{
    const size_t mark = call->used;
    dci__experiment e = *problem->experiments;
    dci__misfit found;
    dci__axes axes;
    int plain;
    if (!dci__fit_axes(call, &e, DCI_AXES_AUTO, &axes, &plain)) return 0;
    e.target.given.samples.x = NULL; /* its readings are spread already */
    if (axes.weights && dci__map_problem(call, &axes, &e.runs, &e.target) &&
        dci__open_experiment(call, &e) && dci__misfits_across(call, problem, &e, &found)) {
        double *loadings = axes.weights + found.output * dci__axes_width(axes.dim);
        for (size_t j = 0; j < axes.dim; j++) loadings[j] = fabs(loadings[j]);
        found.cause = DCI_CAUSE_THIN;
        found.output = dci__largest(loadings, axes.dim);
        problem->verdict.worst = found;
    }
    return dci__release(call, mark);
}

/* A little weight on far runs, which no KS test sees, may make a parameter's spread wrong. */
DCI__APART static void dci__check_spreads(dci__call *call, dci__problem *problem)
{
    dci__misfit *worst = &problem->verdict.worst;
    const size_t count = worst->excess > 1 ? 0 : problem->fitted_count - problem->pool_count;
    for (const dci__learnt *learnt = problem->learnt; count && learnt < problem->learnt + count;
         learnt++)
        for (size_t j = 0; learnt->size >= DCI__FEWEST_FOR_SPREAD && j < learnt->s.parameters.dim;
             j++) {
            const double excess = dci__spread_excess(learnt, j, &problem->answer, call->report.ess);
            if (excess <= dci__max(worst->excess, 1)) continue;
            const dci__misfit found = {
                excess, -2, DCI_CAUSE_PARAMETER, learnt->s.e->leader + 1, worst->output, DCI__NONE};
            call->report.parameter = learnt->s.columns[j];
            *worst = found;
        }
}

/* Weights may fit every output, and yet miss what the outputs together say of a parameter. */
static int dci__check_estimates(dci__call *call, dci__problem *problem)
{
    dci__misfit found;
    for (size_t p = problem->pool_count; DCI__WITH_ENTROPY && p < problem->fitted_count; p++) {
        if (!dci__misfits_across(call, problem, problem->pools + p, &found)) continue;
        call->report.parameter = problem->pools[p].estimated[found.output];
        found.cause = DCI_CAUSE_PARAMETER;
        found.output = problem->verdict.worst.output;
        problem->verdict.worst = found;
    }
    if (DCI__WITH_ESTIMATES) dci__check_spreads(call, problem);
    return call->status >= 0;
}

/* Opens and pools the experiments, with up to `draws` simulated readings of each run. */
static int dci__open_experiments(dci__call *call, dci__problem *problem, size_t draws)
{
    for (size_t x = 0; x < problem->count; x++)
        if (!dci__progress(call, "checking coverage", x, problem->count) ||
            !dci__open_unless_measured(call, problem->experiments + x))
            return dci__blame_target(call, x);
    if (!DCI__WITH_ENTROPY) return 1;
    if (dci__pools(call, problem->count)) {
        problem->pools = DCI__NEW(call, dci__experiment, problem->count);
        if (!problem->pools) return 0;
        problem->pool_count =
            dci__pool_experiments(call, problem->experiments, problem->count, problem->pools);
    }
    for (dci__experiment *e = problem->pools; e < problem->pools + problem->pool_count; e++)
        if (e->target.given.measure && !dci__open_measured(call, e, draws))
            return dci__blame_target(call, e->leader);
    return problem->pool_count > 0;
}

/* The same, and checks that the runs cover them, and estimates their parameters. */
static int dci__open_problem(dci__call *call, dci__problem *problem)
{
    const dci_options *o = &call->options;
    const dci_box none = {NULL, NULL};
    if (!dci__open_experiments(call, problem, SIZE_MAX)) return 0;
    for (size_t p = 0; p < problem->pool_count; p++)
        if (problem->pools[p].probes.n &&
            !dci__measure_coverage(call, problem->pools + p,
                                   DCI__METHOD(o) == DCI_METHOD_BINNED ? o->range : none, 1))
            return 0;
    return dci__add_estimates(call, problem);
}

/* Checks the weights against experiment x of a pool, as it may be of another lot than the rest.
 * Being one of many, it must be further off: by Bonferroni's rule, Kolmogorov's bound grows as the
 * root of log(tests / 1%). And that is beyond `shared`, the distance by which the pools themselves
 * fail, if they do. Otherwise its misfit is mostly its own noise, and does not count. */
DCI__APART static int dci__check_member(dci__call *call, dci__problem *problem, size_t x,
                                        double shared, double *misfits)
{
    const double before = call->report.misfit;
    dci__experiment e = problem->experiments[x];
    dci__verdict verdict;
    dci__misfit *own = &verdict.worst, *worst = &problem->verdict.worst;
    memset(&verdict, 0, sizeof verdict);
    e.leader = x;
    if (e.target.given.measure && !dci__open_measured(call, &e, 1)) return 0;
    e.target.size /= 1 + log((double)e.pooled + 1) / log(100.0);
    if (e.target.size < 2) return 1; /* its bound is above 1 */
    if (!dci__measure_misfit(call, &e, &problem->answer, &verdict)) return 0;
    if (own->excess * (own->distance - shared) <= own->distance) {
        call->report.misfit = before;
        return 1;
    }
    own->cause = DCI_CAUSE_LOTS;
    if (worst->cause != DCI_CAUSE_LOTS || own->distance > worst->distance) *worst = *own;
    verdict.misfits = misfits ? misfits + x * problem->table.dim : NULL;
    return !misfits || dci__measure_misfit(call, &e, &problem->answer, &verdict);
}

/* `values` has a row of outputs for each experiment. Gives each the row of its pool. */
static void dci__copy_from_leaders(const dci__problem *problem, double *values)
{
    for (size_t x = 0, dim = problem->table.dim; x < problem->count; x++)
        memmove(values + x * dim, values + problem->experiments[x].leader * dim,
                dim * sizeof *values);
}

/* Checks the weights against every pool, and then against its members. `misfits` is NULL, or zeros
 * for dci_misfits. */
static int dci__check_experiments(dci__call *call, dci__problem *problem, double *misfits)
{
    const size_t dim = problem->table.dim, count = DCI__WITH_ENTROPY ? problem->count : 0;
    for (size_t p = 0; p < problem->pool_count; p++) {
        problem->verdict.misfits = misfits ? misfits + problem->pools[p].leader * dim : NULL;
        if (!dci__progress(call, "checking the fit", p, problem->pool_count) ||
            !dci__measure_misfit(call, problem->pools + p, &problem->answer, &problem->verdict))
            return 0;
    }
    if (DCI__WITH_ENTROPY && misfits) dci__copy_from_leaders(problem, misfits);
    const dci__misfit *worst = &problem->verdict.worst;
    const double shared = worst->excess > 1 ? dci__max(worst->distance, 0) : 0;
    for (size_t x = 0, mark = call->used; x < count; x++, dci__release(call, mark))
        if (problem->experiments[x].pooled && !dci__check_member(call, problem, x, shared, misfits))
            return 0;
    return 1;
}

static int dci__check_run_parameters(dci__call *call, dci__problem *problem)
{
    const dci_samples *given = &call->options.parameters;
    if (!(given->x || given->n || given->dim) || (call->in_study && !dci__may_speed_up(call)))
        return 1;
    if (!DCI__WITH_ENTROPY) return DCI__LEFT_OUT(call, "options.parameters", "DCI_NO_ENTROPY");
    return dci__check_points(call, given, 0, "options.parameters", &problem->parameters) &&
           (given->n == problem->table.n ||
            DCI__FAIL(call, DCI_ERR_ARGUMENT,
                      "options.parameters has %z rows, but predicted has %z", given->n,
                      problem->table.n));
}

/* Checks the input, and lists its experiments. */
static int dci__problem_new(dci__call *call, const dci_samples *predicted,
                            const dci_target *observed, dci__problem *problem)
{
    const dci_options *o = &call->options;
    memset(problem, 0, sizeof *problem);
    if (!dci__check_samples(call, predicted, 0, "predicted", &problem->table) ||
        !dci__given(call, observed, "observed"))
        return 0;
    if (!call->enough) call->enough = dci_solve_size(predicted, observed, o);
    problem->count = DCI__WITH_ENTROPY && DCI__METHOD(o) == DCI_METHOD_ENTROPY
                         ? dci__count_experiments(observed)
                         : 1;
    problem->pool_count = problem->count;
    problem->pools = problem->experiments = DCI__NEW(call, dci__experiment, problem->count);
    return problem->experiments &&
           dci__check_problem(call, &problem->table, observed, problem->experiments) &&
           dci__check_runs_in_box(call, &problem->table) &&
           dci__check_run_parameters(call, problem);
}

/* Checks the input, weights the runs and checks the result. At the last level of thrift, a method
 * that needs no probes goes first, so that its scratch is free again before they are made. */
static int dci__try_solve(dci__call *call, const dci_samples *predicted, const dci_target *observed,
                          dci__problem *problem)
{
    const dci_options *o = &call->options;
    if (!dci__problem_new(call, predicted, observed, problem)) return 0;
    dci__experiment *first = problem->experiments;
    if (call->opened) first->target = *(const dci__target *)call->opened;
    const int late = call->thrift == DCI__CHECK_LAST && DCI__METHOD(o) != DCI_METHOD_BINNED &&
                     !dci__is_automatic(o) && o->axes != DCI_AXES_PRINCIPAL;
    if (late && dci__open_target(call, &first->target, &problem->table))
        first->readings = first->target.table;
    if (call->status < 0 || (!late && !dci__open_problem(call, problem)) ||
        !dci__progress(call, "weighting the runs", 0, 1) || !dci__find_answer(call, problem) ||
        (late && !dci__open_problem(call, problem)) || !dci__check_experiments(call, problem, NULL))
        return 0;
    return (!dci__misses_thin_axes(call, problem->table.dim) ||
            dci__check_thin_axes(call, problem)) &&
           dci__check_estimates(call, problem);
}

static int dci__solve(dci__call *call, const dci_samples *predicted, const dci_target *observed,
                      dci__problem *problem)
{
    for (const size_t mark = call->used; !dci__try_solve(call, predicted, observed, problem);)
        if (!dci__retry(call, mark)) return 0;
    return 1;
}

/* Writes the rows' weights and raises the checks' warnings. It cannot fail. */
static void dci__deliver(dci__call *call, const dci__problem *problem, double *weights)
{
    dci__write_weights(&problem->answer, weights);
    dci__raise_warnings(call, &problem->verdict);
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
    if (!dci__given(&call, ratios, "ratios") || !dci__solve(&call, predicted, observed, &problem))
        return dci__end(&call, report);
    for (size_t first = 0; first < problem.table.n; first += DCI__BLOCK) {
        double w[DCI__BLOCK];
        for (size_t i = 0, n = dci__row_weights(&problem.answer, first, w); i < n; i++) {
            const double mass = dci__max(dci__mass(&problem.table, first + i), DBL_MIN);
            ratios[first + i] = dci__min(w[i] / mass * call.report.mean_ratio, DBL_MAX);
        }
    }
    dci__raise_warnings(&call, &problem.verdict);
    return dci__end(&call, report);
}

static int dci__misfits(dci__call *call, const dci_samples *predicted, const dci_target *observed,
                        const double *weights, double *misfits, double *steps)
{
    dci__problem problem;
    dci__table weighted;
    if (!dci__given(call, misfits, "misfits") || !dci__given(call, predicted, "predicted"))
        return 0;
    dci_samples runs = *predicted;
    if (weights) runs.weights = weights;
    const size_t size = dci__times(dci__count_experiments(observed), runs.dim);
    call->enough =
        dci__plus(dci_solve_size(predicted, observed, &call->options),
                  dci__bytes(dci__words(1, (double)runs.n) + dci__words(1, (double)size)));
    if (!dci__problem_new(call, predicted, observed, &problem)) return 0;
    double *w = dci__zeros(call, runs.n), *found = dci__zeros(call, size);
    if (!w || !found || !dci__check_samples(call, &runs, 0, "weights", &weighted)) return 0;
    for (size_t i = 0; i < runs.n; i++) w[i] = dci__mass(&weighted, i);
    problem.answer.rows = problem.table;
    problem.answer.weights = w;
    if (!dci__open_experiments(call, &problem, 1) || !dci__check_experiments(call, &problem, found))
        return 0;
    memcpy(misfits, found, size * sizeof *found);
    if (steps) memset(steps, 0, size * sizeof *steps);
    for (const dci__experiment *e = problem.pools; steps && e < problem.pools + problem.pool_count;
         e++)
        for (size_t k = 0; k < e->runs.dim; k++)
            steps[e->leader * runs.dim + dci__output_of(e, k)] = e->step[k];
    if (steps) dci__copy_from_leaders(&problem, steps);
    call->report.worst_output = problem.verdict.worst.output;
    return 1;
}

DCI_API dci_status dci_misfits(const dci_samples *predicted, const dci_target *observed,
                               const double *weights, const dci_options *options, double *misfits,
                               double *steps, dci_report *report)
{
    dci__call call;
    if (dci__begin_with(&call, options))
        dci__misfits(&call, predicted, observed, weights, misfits, steps);
    return dci__end(&call, report);
}

/* ---- [tiny] ---------------------------------------------------------------------------------- */

/* dci_solve_tiny: the binned method on a line, in float. The runs are sorted in the weights' array,
 * and those within the readings' range are cut into cells of equal count. A cell with too many of
 * the readings is halved, as when a wild one has stretched that range. The tuning values are judged
 * by the tiny study.
 *
 * To save flash, nothing here does arithmetic in double, nor adds two floats: on a Cortex-M0 that
 * would link a routine of 770 bytes, beside the one that subtracts. */

#define DCI__TINY_EQUAL ((size_t)24) /* most cells of equal count: the rest are for halving */
#define DCI__TINY_CELLS ((size_t)48) /* in all; each takes 12 bytes of stack */

typedef struct {
    const float *x, *y; /* the runs in increasing order, and the readings as given */
    size_t n, m, cells;
    size_t distinct; /* readings, up to DCI__TINY_CELLS */
    float half_step; /* half the least gap between those, to which they may be rounded */
    size_t cuts[DCI__TINY_CELLS + 1]; /* cell c has the runs from cuts[c] up to cuts[c + 1] */
    float below[DCI__TINY_CELLS + 1]; /* each cut's share of the readings; later, of the weight */
    float values[DCI__TINY_CELLS];    /* scratch */
} dci__tiny;

/* Half the distance between a and b, which unlike the whole is always finite. */
static float dci__tiny_half(float a, float b) { return fabsf(0.5f * b - 0.5f * a); }

static uint32_t dci__tiny_bits(float x)
{
    uint32_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

/* (double)x, for 0 or a positive normal number. The cast would link 900 bytes on a Cortex-M4F. */
static double dci__tiny_widen(float x)
{
    const uint64_t narrow = dci__tiny_bits(x), bias = DBL_MAX_EXP - FLT_MAX_EXP;
    const uint64_t bits = narrow ? (narrow << 29) + (bias << 52) : 0;
    double wide;
    memcpy(&wide, &bits, sizeof wide);
    return wide;
}

/* Records an error, or a warning in place of those before it. */
static dci_status dci__tiny_raise(dci_report *report, dci_status status, const char *message)
{
    if (!report) return status;
    if (status > 0) report->warnings |= 1u << status;
    for (char *out = report->message; (*out++ = *message++) != '\0';) {
    }
    return status;
}

/* Checks the runs, as experiment 0, or the readings. */
static dci_status dci__tiny_check(const float *x, size_t count, size_t experiment,
                                  const float *weights, size_t n, dci_report *report)
{
    const uintptr_t from = (uintptr_t)x, to = (uintptr_t)weights;
    if (!x || !count || !weights)
        return dci__tiny_raise(report, DCI_ERR_ARGUMENT, "an array is NULL or empty");
    if (to - from < count * sizeof *x || from - to < n * sizeof *x)
        return dci__tiny_raise(report, DCI_ERR_ARGUMENT, "weights overlaps an input");
    for (size_t i = 0; i < count; i++) {
        if ((dci__tiny_bits(x[i]) >> 23 & 0xff) != 0xff) continue;
        if (report) {
            report->cause = DCI_CAUSE_VALUE;
            report->row = i;
            report->experiment = experiment;
        }
        return dci__tiny_raise(report, DCI_ERR_DATA,
                               experiment ? "a reading is not finite" : "an output is not finite");
    }
    return DCI_OK;
}

/* Puts a value in the hole at the root of a heap, and lets it sink to its place. */
static void dci__tiny_sink(float *x, size_t n, size_t hole, float value)
{
    for (size_t child; (child = 2 * hole + 1) < n; hole = child) {
        if (child + 1 < n && x[child] < x[child + 1]) child++;
        if (x[child] <= value) break;
        x[hole] = x[child];
    }
    x[hole] = value;
}

/* A heapsort, which needs no memory and has no slow case. */
static void dci__tiny_sort(const float *from, size_t n, float *x)
{
    for (size_t i = n; i-- > 0;) dci__tiny_sink(x, n, i, from[i]);
    while (--n > 0) {
        const float value = x[n];
        x[n] = x[0];
        dci__tiny_sink(x, n, 0, value);
    }
}

/* How many of n increasing values are at most `value`. */
static size_t dci__tiny_rank(const float *x, size_t n, float value)
{
    size_t low = 0;
    while (low < n) {
        const size_t middle = (low + n) / 2;
        if (x[middle] <= value)
            low = middle + 1;
        else
            n = middle;
    }
    return low;
}

/* The run nearest to y. Of equal runs, it is the one on y's side. */
static size_t dci__tiny_nearest(const dci__tiny *t, float y)
{
    const size_t i = dci__tiny_rank(t->x, t->n - 1, y);
    return i - (i > 0 && dci__tiny_half(t->x[i - 1], y) <= dci__tiny_half(y, t->x[i]));
}

/* Counts the distinct readings. It takes three to show a step, as one of two may be wild. */
static void dci__tiny_find_step(dci__tiny *t)
{
    float least = FLT_MAX;
    size_t count = 0;
    for (size_t i = 0; i < t->m && count < DCI__TINY_CELLS; i++) {
        size_t j = 0;
        for (; j < count && t->values[j] != t->y[i]; j++) {
            const float half = dci__tiny_half(t->values[j], t->y[i]);
            if (half < least) least = half;
        }
        if (j == count) t->values[count++] = t->y[i];
    }
    t->distinct = count;
    t->half_step = count >= 3 ? least : 0;
}

/* Makes one cell of the runs within the readings' range, widened by the mean gap between readings,
 * and of those nearest to its ends. */
static void dci__tiny_window(dci__tiny *t)
{
    const float *x = t->x;
    float low = t->y[0], high = low;
    for (size_t i = 1; i < t->m; i++) {
        if (t->y[i] < low) low = t->y[i];
        if (t->y[i] > high) high = t->y[i];
    }
    const float margin = dci__tiny_half(low, high) / (float)(t->distinct + 2);
    size_t first = dci__tiny_nearest(t, low), last = dci__tiny_nearest(t, high);
    while (first > 0 && (x[first - 1] == x[first] || dci__tiny_half(x[first - 1], low) < margin))
        first--;
    while (last + 1 < t->n &&
           (x[last + 1] == x[last] || dci__tiny_half(high, x[last + 1]) < margin))
        last++;
    t->cells = 1;
    t->cuts[0] = first;
    t->cuts[1] = last + 1;
    t->below[0] = 0;
    t->below[1] = 1;
}

static int dci__tiny_varies(const dci__tiny *t, size_t c)
{
    return t->x[t->cuts[c]] < t->x[t->cuts[c + 1] - 1];
}

/* The mean of the readings' EDF from a to b. Whole readings are counted apart, as a float would
 * lose the fractions of a long table. */
static float dci__tiny_mean_edf(const dci__tiny *t, float a, float b)
{
    const float gap = dci__tiny_half(a, b);
    size_t whole = 0;
    float excess = 0; /* of `whole` over the sum */
    for (const float *y = t->y, *end = y + t->m; y < end; y++) {
        if (*y <= a) {
            whole++;
        } else if (*y < b && gap > 0) {
            excess -= dci__tiny_half(*y, b) / gap;
            if (excess < 0) excess = 1 - fabsf(excess), whole++;
        }
    }
    return ((float)whole - excess) / (float)t->m;
}

/* Cuts the first of so many equal parts off a cell whose runs vary, as nearly as ties allow. */
static void dci__tiny_split(dci__tiny *t, size_t c, size_t parts)
{
    const float *x = t->x;
    const size_t from = t->cuts[c], to = t->cuts[c + 1];
    size_t down = from + dci__more((to - from) / parts, 1), up = down;
    while (x[down - 1] == x[down] && x[up - 1] == x[up]) {
        down -= down > from + 1;
        up += up + 1 < to;
    }
    const size_t cut = x[down - 1] == x[down] ? up : down;
    size_t j = t->cells++;
    for (; t->cuts[j] > cut; j--) {
        t->cuts[j + 1] = t->cuts[j];
        t->below[j + 1] = t->below[j];
    }
    t->cuts[j + 1] = cut;
    t->below[j + 1] = dci__tiny_mean_edf(t, x[cut - 1], x[cut]);
}

/* The heaviest cell that should be halved, or DCI__NONE. Discrete runs should be until each value
 * has its own cell. Others should be if they hold over `limit` of the readings, but not to below
 * the step of those, or all the weight would go to the runs that happen to equal them. */
static size_t dci__tiny_heaviest(const dci__tiny *t, float limit)
{
    size_t heaviest = DCI__NONE;
    float most = 0;
    for (size_t c = 0; c < t->cells; c++) {
        const float weight = t->below[c + 1] - t->below[c];
        const size_t from = t->cuts[c], to = t->cuts[c + 1], middle = (from + to) / 2;
        if (weight <= most || !dci__tiny_varies(t, c)) continue;
        if (t->x[middle - 1] == t->x[middle] || t->x[from] == t->x[from + 1] ||
            (weight > limit && dci__tiny_half(t->x[from], t->x[to - 1]) / 2 >= t->half_step))
            heaviest = c, most = weight;
    }
    return heaviest;
}

/* Cuts the window into cells. Returns whether there was room for all that the readings need. */
static int dci__tiny_cut(dci__tiny *t)
{
    /* There are sqrt(3 m), as more would follow the noise, and about one to a step of rounding. */
    size_t equal = dci__fewer(DCI__TINY_EQUAL, t->distinct + 2);
    while ((equal - 1) * (equal - 1) >= 3 * t->m) equal--;
    for (size_t parts = equal; parts > 1 && dci__tiny_varies(t, t->cells - 1); parts--)
        dci__tiny_split(t, t->cells - 1, parts);
    /* A peak has 4 times its share of the readings, which smooth laws seldom give; or a third of
     * them, so that two cells cannot hide one between them. Once one is found the range is suspect,
     * and a third as much will do. */
    const float peak = 4 / (float)dci__more(equal, 12);
    size_t c;
    for (float limit = peak; (c = dci__tiny_heaviest(t, limit)) != DCI__NONE; limit = peak / 3) {
        if (t->cells == DCI__TINY_CELLS) return t->below[c + 1] - t->below[c] <= peak;
        dci__tiny_split(t, c, 2);
    }
    return 1;
}

/* The median of a cell's runs, which no wild run can move. */
static float dci__tiny_centre(const dci__tiny *t, size_t c)
{
    const size_t ends = t->cuts[c] + t->cuts[c + 1];
    const float upper = t->x[ends / 2];
    return upper - dci__tiny_half(t->x[(ends - 1) / 2], upper);
}

/* The centre of the cell in which the weights reach a level below 1. */
static float dci__tiny_quantile(const dci__tiny *t, float level)
{
    return dci__tiny_centre(t, dci__tiny_rank(t->below + 1, t->cells - 1, level));
}

/* The test of [coverage], for every reading. On a line, the neighbours of its nearest run all lie
 * on the far side of that run. Readings beyond the cells count too, less what chance puts there. */
static float dci__tiny_uncovered(const dci__tiny *t)
{
    const float *x = t->x, decile = (float)DCI__DECILE;
    const float close = (float)DCI__CLOSE * dci__tiny_half(dci__tiny_quantile(t, decile),
                                                           dci__tiny_quantile(t, 1 - decile));
    const size_t first = t->cuts[0], end = t->cuts[t->cells];
    const size_t neighbours = dci__fewer(DCI__NEIGHBOURS, t->n / 4);
    size_t unreached = 0, beyond = 0;
    for (size_t j = 0; j < t->m; j++) {
        const float y = t->y[j];
        const size_t i = dci__tiny_nearest(t, y);
        const size_t other = y < x[i] ? i + neighbours : i - neighbours; /* which may wrap */
        const float distance = dci__tiny_half(x[i], y);
        if (distance <= close) continue;
        if (other < t->n && dci__tiny_half(x[other], x[i]) < distance / (float)DCI__REACH)
            unreached++;
        else if (y < x[first] || y > x[end - 1])
            beyond++;
    }
    const size_t by_chance = 2 * t->m / (end - first + 1) + 1;
    return (float)(unreached + beyond - dci__fewer(beyond, by_chance)) / (float)t->m;
}

/* Replaces the sorted runs by each run's weight. Returns the effective sample size. */
static float dci__tiny_share_out(dci__tiny *t, const float *outputs, float *weights)
{
    const float top = t->x[t->cuts[t->cells] - 1];
    float minus_squares = 0, *each = t->below;
    for (size_t c = 0; c < t->cells; c++) {
        const float weight = fabsf(t->below[c + 1] - t->below[c]); /* rounding may go below 0 */
        t->values[c] = t->x[t->cuts[c]];
        each[c] = weight / (float)(t->cuts[c + 1] - t->cuts[c]);
        minus_squares -= weight * each[c];
    }
    for (size_t i = 0; i < t->n; i++) {
        const size_t above = outputs[i] > top ? 0 : dci__tiny_rank(t->values, t->cells, outputs[i]);
        weights[i] = above ? each[above - 1] : 0;
    }
    return -1 / minus_squares;
}

DCI_API dci_status dci_solve_tiny(const float *outputs, size_t n, const float *readings, size_t m,
                                  float *weights, dci_report *report)
{
    const size_t handful = 10, one_in = 4; /* an effective size is low if it is below both */
    if (report) memset(report, 0, sizeof *report);
    dci_status status = dci__tiny_check(outputs, n, 0, weights, n, report);
    if (status == DCI_OK) status = dci__tiny_check(readings, m, 1, weights, n, report);
    if (status != DCI_OK) return status;

    dci__tiny t;
    t.x = weights, t.n = n, t.y = readings, t.m = m;
    dci__tiny_sort(outputs, n, weights);
    dci__tiny_find_step(&t);
    dci__tiny_window(&t);
    const int resolved = dci__tiny_cut(&t);
    for (size_t c = 1; c < t.cells; c++) /* the closed form: see [closed] */
        t.below[c] = dci__tiny_mean_edf(&t, dci__tiny_centre(&t, c - 1), dci__tiny_centre(&t, c));
    const float uncovered = dci__tiny_uncovered(&t);
    const float ess = dci__tiny_share_out(&t, outputs, weights);

    if (ess < (float)dci__fewer(handful, n / one_in))
        status = dci__tiny_raise(report, DCI_WARN_LOW_ESS, "too few runs lie among the readings");
    if (!resolved)
        status = dci__tiny_raise(report, DCI_WARN_MISFIT, "too many peaks: use dci_solve");
    if (uncovered > (float)DCI__MOST_UNCOVERED)
        status = dci__tiny_raise(report, DCI_WARN_UNCOVERED, "the runs do not reach the readings");
    if (report) {
        report->ess = dci__tiny_widen(ess);
        report->uncovered = dci__tiny_widen(uncovered);
        report->cells = t.cells;
    }
    return status;
}

/* ---- [replicate] ----------------------------------------------------------------------------- */

/* Standard errors by the Bayesian bootstrap: the same solve, with random factors on the weights of
 * the runs and of the readings. Unlike resampling, that makes no ties and drops no row. */

/* Gives the samples new weights in scratch: their own times Exp(1) draws, which is the Bayesian
 * bootstrap. Where only the presence of a row counts, the rows are drawn with replacement. */
static int dci__redraw(dci__call *call, dci_rng *rng, int by_presence, const char *name,
                       dci_samples *samples)
{
    dci__table table;
    if (!dci__check_samples(call, samples, 0, name, &table)) return 0;
    double *weights = dci__zeros(call, table.n);
    if (!weights) return 0;
    for (size_t drawn = 0; by_presence && drawn < table.rows;) {
        const size_t row = dci__draw_below(rng, table.n);
        drawn += dci__mass(&table, row) > 0;
        weights[row] += dci__mass(&table, row);
    }
    for (size_t i = 0; !by_presence && i < table.n; i++)
        weights[i] = -log(dci_rng_uniform(rng)) * dci__mass(&table, i);
    samples->weights = weights;
    return 1;
}

/* Replaces the target's data by a replicate's. A mean moves by its error, and a CDF is exact. */
static int dci__redraw_target(dci__call *call, dci_rng *rng, size_t outputs, dci_target *target)
{
    if (target->samples.x) return dci__redraw(call, rng, 0, "observed", &target->samples);
    if (!target->means || !target->noise) return 1;
    const size_t dim = dci__measured(target, outputs);
    double *means = dci__zeros(call, dim);
    for (size_t k = 0; means && k < dim; k++)
        means[k] = dci__shift(target->means[k], target->noise[k] * dci_rng_normal(rng));
    target->means = means;
    return means != NULL;
}

static int dci__replicate(dci__call *call, const dci_samples *predicted, const dci_target *observed,
                          size_t index, double *weights)
{
    dci__table table;
    if (!observed) return dci__given(call, observed, "observed");
    if (!dci__given(call, weights, "weights") ||
        !dci__check_samples(call, predicted, 0, "predicted", &table) ||
        !dci__check_problem(call, &table, observed, NULL))
        return 0;
    const size_t count = dci__count_experiments(observed);
    double words =
        dci__words(1, (double)table.n) + dci__words(1, (double)(count * sizeof *observed) / 8);
    for (const dci_target *given = observed; given; given = given->next)
        words += dci__words(2, (double)(dci__mapped_rows(given, table.n, table.dim) + table.dim));
    call->enough = dci__plus(dci__solve_size(call, predicted, observed), dci__bytes(words));
    dci_rng rng = dci__private_rng(call->options.seed, DCI__FOR_REPLICATES + (uint64_t)index);
    dci_samples runs = *predicted;
    dci_target *targets = DCI__NEW(call, dci_target, count);
    if (!targets || !dci__redraw(call, &rng, DCI__METHOD(&call->options) == DCI_METHOD_NAIVE,
                                 "predicted", &runs))
        return 0;
    for (size_t x = 0; observed; x++, observed = observed->next) {
        targets[x] = *observed;
        targets[x].next = x + 1 < count ? targets + x + 1 : NULL;
        if (!dci__redraw_target(call, &rng, table.dim, targets + x)) return 0;
    }
    dci__problem problem;
    if (!dci__solve(call, &runs, targets, &problem)) return 0;
    dci__deliver(call, &problem, weights);
    return 1;
}

DCI_API dci_status dci_replicate(const dci_samples *predicted, const dci_target *observed,
                                 const dci_options *options, size_t index, double *weights,
                                 dci_report *report)
{
    dci__call call;
    if (dci__begin_with(&call, options)) dci__replicate(&call, predicted, observed, index, weights);
    return dci__end(&call, report);
}

/* ---- [partition] ----------------------------------------------------------------------------- */

/* Hands the cells to the user in one block, which holds all that they point to. */

static int dci__check_binned(dci__call *call)
{
    if (call->options.method == DCI_METHOD_BINNED) return 1;
    return DCI__FAIL(call, DCI_ERR_ARGUMENT, "this call needs options.method to be binned");
}

/* A run without mass is in no cell. */
static void dci__write_cells(const dci__answer *answer, size_t *cell_of)
{
    for (size_t first = 0, found[DCI__BLOCK]; first < answer->rows.n; first += DCI__BLOCK) {
        const size_t n = dci__fewer(DCI__BLOCK, answer->rows.n - first),
                     *groups = dci__groups(answer, first, n, found);
        for (size_t i = 0; i < n; i++)
            cell_of[first + i] = dci__mass(&answer->rows, first + i) > 0 ? groups[i] : DCI_NO_CELL;
    }
}

/* Copies the cells to a block that the user will own. */
static int dci__hand_over(dci__call *call, dci__problem *problem, dci_partition **partition)
{
    dci__cells *cells = &problem->cells;
    cells->view.n = problem->table.n;
    if (!dci__show_cells(call, cells, &problem->table, problem->answer.group_of)) return 0;
    const size_t bytes = dci__pack_cells(cells, NULL);
    char *block = (char *)dci__obtain(call, bytes + problem->table.n * sizeof(size_t));
    if (!block) return 0;
    cells->memory = call->options.memory;
    dci__pack_cells(cells, block);
    size_t *cell_of = (size_t *)(void *)(block + bytes);
    dci__write_cells(&problem->answer, cell_of);
    *partition = (dci_partition *)(void *)block;
    (*partition)->cell_of = cell_of;
    return 1;
}

static int dci__solve_with_cells(dci__call *call, const dci_samples *predicted,
                                 const dci_target *observed, dci__problem *problem,
                                 dci_partition **partition)
{
    const size_t mark = call->used;
    while (!dci__try_solve(call, predicted, observed, problem) ||
           !dci__hand_over(call, problem, partition))
        if (!dci__retry(call, mark)) return 0;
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
        dci__solve_with_cells(&call, predicted, observed, &problem, partition))
        dci__deliver(&call, &problem, weights);
    return dci__end(&call, report);
}

DCI_API dci_status dci_classify(const dci_partition *partition, const dci_samples *points,
                                const dci_options *options, size_t *cell_of, dci_report *report)
{
    dci__call call;
    dci__table table;
    const dci__cells *cells = (const dci__cells *)(const void *)partition;
    if (!dci__begin_with(&call, options) || !dci__given(&call, partition, "partition") ||
        !dci__check_points(&call, points, partition->dim, "points", &table) ||
        !dci__given(&call, cell_of, "cell_of"))
        return dci__end(&call, report);
    /* In the partition's own buffer, scratch must stay below it. */
    if (cells->memory.buffer && cells->memory.buffer == call.options.memory.buffer)
        call.options.memory = cells->memory;
    call.enough = dci__bytes(dci__classify_words((double)table.n, table.dim) +
                             (cells->axes.count ? dci__map_words((double)table.n, table.dim) : 0));
    while (!dci__classify_outputs(&call, cells, &table, cell_of) && dci__retry(&call, 0)) continue;
    return dci__end(&call, report);
}

DCI_API void dci_partition_free(dci_partition *partition)
{
    if (!partition) return;
    const dci_memory memory = ((dci__cells *)(void *)partition)->memory;
    dci__give_back(&memory, partition);
}

/* ---- [qp] ------------------------------------------------------------------------------------ */

/* The two steps of the QP as public calls, for those who want its matrix, or have one of their own.
 * A user's matrix is checked to be convex, as the solver's certificate needs that. */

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
    if (dci__begin_with(&call, options))
        while (!dci__qp_build(&call, nodes, observed, h, b) && dci__retry(&call, 0)) continue;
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
    call.enough =
        dci__bytes(dci__words(2, (double)n) + dci__simplex_words(&call, (double)n, capacity));
    const double *scaled = dci__rescale_b(&call, b, &matrix);
    double *w = dci__zeros(&call, n); /* as `weights` may be b */
    if (scaled && w && dci__check_convex(&call, &matrix, capacity) &&
        dci__simplex_solve(&call, &matrix, scaled, capacity, w)) {
        call.report.ess = 1 / dci__dot(w, w, n);
        call.report.gap = dci__shift(call.report.gap, dci__hidden_gap(b, scaled, w, n));
        memcpy(weights, w, n * sizeof *w);
    }
    return dci__end(&call, report);
}

/* ---- [quota] --------------------------------------------------------------------------------- */

/* The paper's rule for when there are enough runs: each cell needs a number in proportion to its
 * weight, as in stratified sampling with proportional allocation. Streams and studies share it. */

/* By default: quotas for less would take far more runs than they repay. */
#define DCI__LIGHT_MASS 0.001

static int dci__check_plan(dci__call *call, const dci_plan *plan)
{
    const double most = 1e15; /* so that a quota is a whole number in a double */
    if (!dci__given(call, plan, "plan") || !dci__check_number(call, &plan->ess, most, "plan.ess") ||
        !dci__check_number(call, &plan->light_mass, 0.5, "plan.light_mass"))
        return 0;
    if (!(plan->ess > 0) && !plan->quota && !plan->cell_quotas)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "the plan needs ess, quota or cell_quotas");
    return plan->budget || DCI__FAIL(call, DCI_ERR_ARGUMENT, "the plan needs a budget of runs");
}

/* The greatest weight such that the cells no heavier than it weigh at most `light` together. */
static double dci__light_limit(const double *weights, size_t cells, double light)
{
    const int halvings = 40; /* to 1e-12 of `light` */
    double low = 0, high = light;
    for (int step = 0; step < halvings; step++) {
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
    const double light_mass = plan->light_mass > 0 ? plan->light_mass : DCI__LIGHT_MASS;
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

/* The binned method from running sums, for a microcontroller or a parallel code. On a fixed grid,
 * the runs' counts and the linearly binned observations are sufficient statistics for the weights,
 * and they add across machines. */

#if defined(DCI_STREAM_1D) || defined(DCI_ONE_OUTPUT)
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
    if (DCI__MOST_STREAM_DIM == 1 && stream->dim > 1)
        return DCI__FAIL(call, DCI_ERR_TOO_LARGE, "a stream may have only one output with %s",
                         DCI__WITH_SEVERAL ? "DCI_STREAM_1D" : "DCI_ONE_OUTPUT");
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
            return DCI__FAIL(dci__blame(call, DCI_CAUSE_VALUE, i), DCI_ERR_DATA,
                             "%s: the weight of row %z is not within 1e-100 to 1e100", name, i);
    return 1;
}

static dci__ruler dci__stream_ruler(const dci_stream *stream, size_t axis)
{
    return dci__even_ruler(stream->bins, stream->bins, stream->range.low[axis],
                           stream->range.high[axis]);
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
        const dci__ruler bins = dci__stream_ruler(stream, k);
        const size_t last = bins.bins - 1;
        const dci__ruler centres =
            dci__even_ruler(last, last, dci__bin_centre(&bins, 0), dci__bin_centre(&bins, last));
        const size_t left = dci__bin(&centres, y[k]);
        shares[k] = dci__clamp(
            dci__fraction(y[k], dci__edge(&centres, left), dci__edge(&centres, left + 1)), 0, 1);
        split += left * step;
        steps[k] = step;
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
    if (weights == cell_weights)
        dci__raise(&call, DCI_ERR_ARGUMENT, "the weights cannot be written over cell_weights");
    for (size_t i = 0; call.status == DCI_OK && i < table.n; i++) {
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
            : dci__words(dim, cells) + dci__optimal_rows_words(&call, cells, dim, cells);
    return dci__bytes(dci__words(1, cells) + solve);
}

/* For the calls that solve. The sums may have come from a file or another machine. */
static int dci__check_sums(dci__call *call, const dci_stream *stream, dci__sums *sums)
{
    const double most = 1e250; /* beyond any sum of squared weights */
    if (!dci__check_binned(call) || !dci__check_stream(call, stream, sums)) return 0;
    if (call->options.box.low)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "a stream cannot use options.box");
    for (size_t j = 0; j < DCI_STREAM_LENGTH(sums->cells); j++)
        if (!dci__finite_at(stream->sums + j) || stream->sums[j] < 0 || stream->sums[j] > most)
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
        const size_t step = to - from;
        dci__spread(sums->split[c], 1, &share, &step, w + from);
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
        if (call.report.uncovered > DCI__MOST_UNCOVERED)
            dci__raise(&call, DCI_WARN_UNCOVERED,
                       "the runs do not reach %f of the observed mass: add runs, widen the initial "
                       "distribution or the range, or check the model",
                       call.report.uncovered);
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

/* ---- [surrogate] ----------------------------------------------------------------------------- */

/* A cheap guess of the outputs from the parameters: kernel ridge regression on a few hundred runs,
 * its centres. The kernel is Matern's (1 + d) e^-d, which suits rough models as well as smooth. Its
 * length along each parameter, and the ridge, are chosen by leave-one-out error. */

typedef struct {
    dci__points centres;      /* their parameters times the gains */
    dci__points coefficients; /* an axis for each output */
    double *shape;            /* the gain of each parameter, then the ridge; 0 until a first fit */
    double *squares, *kernel; /* from the last point guessed at, to each centre */
} dci__surrogate;

/* What a surrogate is fitted to, and the scratch of the fit. */
typedef struct {
    dci__points inputs, outputs;
    dci__points errors;      /* of each centre's outputs, when it is left out of the fit */
    double *matrix, *best;   /* the kernel's factor, and the best shape so far */
    double *point, *guesses; /* one row of parameters, and two of outputs */
} dci__training;

#define DCI__MOST_CENTRES ((size_t)320) /* a fit then takes a few milliseconds */
#define DCI__LEAST_SURROGATE_RIDGE 1e-9 /* far above the rounding of the factor */

static int dci__surrogate_new(dci__call *call, size_t n, size_t inputs, size_t dim,
                              dci__surrogate *surrogate)
{
    surrogate->shape = dci__zeros(call, inputs + 1);
    surrogate->squares = dci__zeros(call, n);
    surrogate->kernel = dci__zeros(call, n);
    return dci__points_new(call, n, inputs, &surrogate->centres) &&
           dci__points_new(call, n, dim, &surrogate->coefficients);
}

static int dci__training_new(dci__call *call, size_t n, size_t inputs, size_t dim,
                             dci__training *training)
{
    training->matrix = dci__zeros(call, n * n);
    training->best = dci__zeros(call, 2 * inputs + 1);
    training->guesses = dci__zeros(call, 2 * dim);
    if (!training->guesses) return 0;
    training->point = training->best + inputs + 1;
    return dci__points_new(call, n, inputs, &training->inputs) &&
           dci__points_new(call, n, dim, &training->outputs) &&
           dci__points_new(call, n, dim, &training->errors);
}

static void dci__surrogate_kernel(const dci__surrogate *surrogate, double *point)
{
    dci__squares_from(point, &surrogate->centres, surrogate->squares);
    for (size_t j = 0; j < surrogate->centres.n; j++) {
        const double d = sqrt(surrogate->squares[j]);
        surrogate->kernel[j] = (1 + d) * exp(-d);
    }
}

static void dci__guess(const dci__surrogate *surrogate, double *point, double *outputs)
{
    dci__surrogate_kernel(surrogate, point);
    for (size_t k = 0; k < surrogate->coefficients.dim; k++)
        outputs[k] = dci__dot(dci__axis(&surrogate->coefficients, k), surrogate->kernel,
                              surrogate->centres.n);
}

/* Entry j on the diagonal of (L L')^-1. */
static double dci__inverse_diagonal(const double *l, size_t n, size_t j, double *x)
{
    for (size_t i = j; i < n; i++)
        x[i] = ((i == j) - dci__dot(l + i * n + j, x + j, i - j)) / l[i * n + i];
    return dci__dot(x + j, x + j, n - j);
}

/* Fits with the present shape, and returns the loss: the sum of the logarithms of the outputs' mean
 * errors, so that one output which cannot be learnt does not decide for the rest. */
static double dci__surrogate_fit(dci__surrogate *surrogate, const dci__training *training)
{
    const size_t n = training->inputs.n, inputs = training->inputs.dim;
    double loss = 0, *diagonal = training->errors.mass;
    for (size_t k = 0; k < inputs; k++)
        for (size_t i = 0; i < n; i++)
            dci__axis(&surrogate->centres, k)[i] =
                dci__axis(&training->inputs, k)[i] * surrogate->shape[k];
    for (size_t i = 0; i < n; i++) {
        dci__get_point(&surrogate->centres, i, training->point);
        dci__surrogate_kernel(surrogate, training->point);
        memcpy(training->matrix + i * n, surrogate->kernel, n * sizeof(double));
        training->matrix[i * n + i] += surrogate->shape[inputs];
    }
    if (!dci__dense_factor(training->matrix, n)) return DBL_MAX;
    for (size_t i = 0; i < n; i++)
        diagonal[i] = dci__inverse_diagonal(training->matrix, n, i, surrogate->kernel);
    for (size_t k = 0; k < training->outputs.dim; k++) {
        double *c = dci__axis(&surrogate->coefficients, k), total = DBL_EPSILON;
        memcpy(c, dci__axis(&training->outputs, k), n * sizeof *c);
        dci__dense_solve(training->matrix, n, c);
        for (size_t i = 0; i < n; i++)
            total += fabs(dci__axis(&training->errors, k)[i] = c[i] / diagonal[i]);
        loss += log(total);
    }
    return loss;
}

/* Shares the gains out by how far each parameter moves the guess, on a walk that redraws one
 * parameter at a time. Those that do not matter then stop keeping the centres apart. */
static void dci__share_gains(dci__surrogate *surrogate, const dci__training *training, dci_rng *rng)
{
    const size_t guesses = 1000; /* about, in all: a small part of the cost of a fit */
    const dci__points *centres = &surrogate->centres;
    const size_t inputs = centres->dim, dim = training->outputs.dim,
                 laps = 2 + guesses / (inputs + 4);
    double *gains = surrogate->shape, *now = training->guesses, *before = now + dim;
    const double length = sqrt(dci__dot(gains, gains, inputs));
    dci__get_point(centres, 0, training->point);
    for (size_t step = 0; step < laps * inputs; step++) {
        const size_t k = step % inputs;
        training->point[k] = dci__axis(centres, k)[dci__draw_below(rng, centres->n)];
        memcpy(before, now, dim * sizeof *now);
        dci__guess(surrogate, training->point, now);
        if (step < inputs) gains[k] = DBL_EPSILON;
        for (size_t j = 0; step >= inputs && j < dim; j++) gains[k] += fabs(now[j] - before[j]);
    }
    const double scale = length / sqrt(dci__dot(gains, gains, inputs));
    for (size_t k = 0; k < inputs; k++) gains[k] *= scale;
}

/* Tries a few changes of shape, and keeps those that lower the loss. */
static void dci__improve_shape(dci__surrogate *surrogate, const dci__training *training,
                               dci_rng *rng)
{
    const double most_ridge = 10; /* the outputs are then all but noise */
    /* Factors on the gains and on the ridge. The first move shares the gains out instead. */
    static const double moves[][2] = {{1, 1}, {2, 1}, {0.5, 0.1}, {1, 20}, {1, 0.05}};
    const size_t inputs = training->inputs.dim, bytes = (inputs + 1) * sizeof(double);
    double *shape = surrogate->shape, least = dci__surrogate_fit(surrogate, training);
    for (size_t move = 0; move < sizeof moves / sizeof *moves; move++) {
        memcpy(training->best, shape, bytes);
        if (move == 0) dci__share_gains(surrogate, training, rng);
        for (size_t k = 0; k < inputs; k++) shape[k] *= moves[move][0];
        shape[inputs] =
            dci__clamp(shape[inputs] * moves[move][1], DCI__LEAST_SURROGATE_RIDGE, most_ridge);
        const double loss = dci__surrogate_fit(surrogate, training);
        if (loss >= least) memcpy(shape, training->best, bytes);
        least = dci__min(least, loss);
    }
}

/* The first fit searches longer; later ones go on from its shape. Returns whether it fits. */
static int dci__surrogate_learn(dci__surrogate *surrogate, const dci__training *training,
                                dci_rng *rng)
{
    const double ridge = 1e-3; /* to start from */
    const int first_passes = 4;
    const size_t inputs = training->inputs.dim;
    const int first = surrogate->shape[inputs] == 0;
    surrogate->centres.n = training->inputs.n;
    for (size_t k = 0; first && k <= inputs; k++)
        surrogate->shape[k] = k < inputs ? 1 / sqrt((double)inputs) : ridge;
    for (int pass = 0; pass < (first ? first_passes : 1); pass++)
        dci__improve_shape(surrogate, training, rng);
    return dci__surrogate_fit(surrogate, training) < DBL_MAX;
}

/* ---- [screen] -------------------------------------------------------------------------------- */

/* Gives a candidate its chance of being run. That is importance sampling by Russian roulette, with
 * 1 / chance as the initial weight. With r the ratio of a run's weight to its initial weight, the
 * fewest runs for an effective sample size come from chances in proportion to the root of the mean
 * of r^2. That mean is taken over the centres whose outputs are near the surrogate's guess, where
 * near allows for the errors that it makes round the candidate. The tuning values are judged by
 * `make bench-runs`. */

typedef struct {
    dci__surrogate surrogate; /* the mass of a centre is the square of its error */
    dci__points outputs;      /* of the centres, with the initial mass that each stands for */
    double *needs;            /* that mass times r^2 */
    double *bulk;             /* low and high for each parameter */
    double *point, *guess;
    double gain;  /* a chance is gain * root, within its limits */
    double share; /* the mean chance; 1 while nothing is screened */
    size_t runs;  /* that it has learnt from */
    dci_rng rng;
} dci__screen;

#define DCI__LEAST_CHANCE 0.02 /* what the surrogate misses is still found, one time in 50 */
#define DCI__GENEROSITY 1.3    /* the chance of a typical weighted run, before it is cut to 1 */
#define DCI__LEAST_UNIT 1e-4   /* of a squashed output, which may be constant */

/* Bounds both what a screen keeps and, but for its matrix, the scratch of its training. */
static double dci__screen_words(double inputs, double dim)
{
    return dci__words(inputs + 2 * dim + 6, DCI__MOST_CENTRES) + dci__words(4, inputs + dim + 1);
}

static double dci__training_words(double inputs, double dim)
{
    return dci__screen_words(inputs, dim) + dci__words(DCI__MOST_CENTRES, DCI__MOST_CENTRES) +
           dci__pick_sorted_words(DCI__MOST_CENTRES, DCI__BULK_SAMPLE);
}

/* The call's buffer has the room, so this cannot fail. */
static dci__screen *dci__screen_new(dci__call *call, size_t inputs, size_t dim)
{
    dci__screen *screen = DCI__NEW(call, dci__screen, 1);
    if (!screen) return NULL;
    memset(screen, 0, sizeof *screen);
    screen->share = 1;
    dci__surrogate_new(call, DCI__MOST_CENTRES, inputs, dim, &screen->surrogate);
    screen->bulk = dci__zeros(call, 2 * inputs);
    screen->point = dci__zeros(call, inputs);
    screen->guess = dci__zeros(call, dim);
    dci__points_new(call, DCI__MOST_CENTRES, dim, &screen->outputs);
    screen->needs = screen->surrogate.coefficients.mass;
    return screen;
}

/* Nearly linear within the bulk, or in its logarithm if the bulk spans decades. Beyond, it is
 * bounded, so that wild values do little harm. */
static double dci__squash(double x, const double *bulk)
{
    const double wide = 30;  /* the ratio across a bulk that spans decades */
    const double bend = 0.3; /* which bounds the result at 1.8 times the bulk's edge */
    const int decades = bulk[0] > 0 && bulk[1] / wide > bulk[0];
    const double low = decades ? log(bulk[0]) : bulk[0], high = decades ? log(bulk[1]) : bulk[1];
    const double t = 2 * dci__fraction(decades ? log(dci__max(x, DBL_MIN)) : x, low, high) - 1;
    return t / sqrt(1 + bend * t * t);
}

/* Picks the centres: a third each by weight, by initial mass and evenly, or else every run. The
 * mass of the training outputs is the weight that each stands for. */
static void dci__pick_centres(dci__screen *screen, const double *parameters, const dci__table *runs,
                              const double *weights, dci__training *training)
{
    const size_t inputs = training->inputs.dim, most = DCI__MOST_CENTRES;
    size_t n = 0;
    double due = 0.5;
    for (size_t i = 0; i < runs->n && n < most; i++) {
        const double mass = dci__mass(runs, i);
        const double mixture = (weights[i] + mass + 1 / (double)runs->n) / 3;
        const double chance = runs->n > most ? dci__min(mixture * (double)most, 1) : 1;
        if ((due += chance) < 1) continue;
        due -= 1;
        for (size_t k = 0; k < inputs; k++)
            dci__axis(&training->inputs, k)[n] = parameters[i * inputs + k];
        for (size_t k = 0; k < runs->dim; k++)
            dci__axis(&training->outputs, k)[n] = dci__value(runs, i, k);
        training->outputs.mass[n] = weights[i] / chance;
        screen->outputs.mass[n] = mass / chance;
        screen->needs[n++] = weights[i] / chance * (weights[i] / mass);
    }
    training->inputs.n = training->outputs.n = screen->outputs.n = n;
    dci__normalise(training->outputs.mass, n);
}

/* Squashes each axis. `bulk` receives its low and high. */
static int dci__squash_points(dci__call *call, const dci__points *points, double *bulk)
{
    const dci__table table = dci__table_of_points(points, NULL);
    for (size_t k = 0; k < points->dim; k++, bulk += 2) {
        double *x = dci__axis(points, k);
        if (!dci__bulk_range(call, &table, k, bulk, bulk + 1)) return 0;
        for (size_t i = 0; i < points->n; i++) x[i] = dci__squash(x[i], bulk);
    }
    return 1;
}

/* Gives each output the unit within which values count as near: part of the weighted runs' spread,
 * less as they grow in number, together with the surrogate's errors at them. */
static void dci__set_units(dci__screen *screen, const dci__training *training, double ess)
{
    const double most_ess = 100; /* the centres are too few to resolve more */
    const size_t n = training->outputs.n;
    const double *w = training->outputs.mass, part = 0.5 / cbrt(dci__min(ess, most_ess));
    double *misses = screen->surrogate.centres.mass;
    memset(misses, 0, n * sizeof *misses);
    for (size_t k = 0; k < training->outputs.dim; k++) {
        const double *z = dci__axis(&training->outputs, k), mean = dci__dot(w, z, n);
        double *e = dci__axis(&training->errors, k), variance = 0, error = DCI__LEAST_UNIT;
        for (size_t i = 0; i < n; i++) variance += w[i] * (z[i] - mean) * (z[i] - mean);
        for (size_t i = 0; i < n; i++) error += w[i] * fabs(e[i]);
        const double gain = 1 / sqrt(part * variance + error * error);
        for (size_t i = 0; i < n; i++) {
            dci__axis(&screen->outputs, k)[i] = z[i] * gain;
            dci__axis(&screen->surrogate.coefficients, k)[i] *= gain;
            e[i] *= gain;
            misses[i] = dci__max(misses[i], e[i] * e[i]);
        }
    }
}

/* The root of the mean of r^2 for screen->guess, by kernel regression over the centres' outputs.
 * The surrogate's `squares` hold the squared distances from the candidate to the centres. Centre
 * `skip` is left out, unless that is DCI__NONE. */
static double dci__root_need(const dci__screen *screen, size_t skip)
{
    const double width = 6; /* (1 + d^2 / 6)^-4 is close to a unit normal bell near its top */
    const size_t n = screen->outputs.n;
    double *squares = screen->surrogate.squares, *kernel = screen->surrogate.kernel;
    /* The errors round the candidate are those of the nearest few centres. */
    for (size_t j = 0; j < n; j++)
        kernel[j] = 1 / (DCI__ROUNDING * DCI__ROUNDING + squares[j] * squares[j] * squares[j]);
    if (skip < n) kernel[skip] = 0;
    const double blur =
        1 + dci__dot(kernel, screen->surrogate.centres.mass, n) / dci__sum(kernel, n);
    dci__squares_from(screen->guess, &screen->outputs, squares);
    for (size_t j = 0; j < n; j++) { /* a bell of about unit width, with long tails */
        const double t = width * blur / (width * blur + squares[j]);
        kernel[j] = (t * t) * (t * t);
    }
    if (skip < n) kernel[skip] = 0;
    return sqrt(dci__dot(kernel, screen->needs, n) / dci__dot(kernel, screen->outputs.mass, n));
}

/* Scales the chances, by trying them on each centre as if it were a new candidate. */
static void dci__set_chances(dci__screen *screen, const dci__training *training)
{
    const size_t n = training->outputs.n;
    const double *mass = screen->outputs.mass, total = dci__sum(mass, n);
    double *roots = training->inputs.mass, share = 0;
    for (size_t i = 0; i < n; i++) {
        dci__get_point(&screen->surrogate.centres, i, screen->point);
        dci__squares_from(screen->point, &screen->surrogate.centres, screen->surrogate.squares);
        for (size_t k = 0; k < screen->outputs.dim; k++)
            screen->guess[k] =
                dci__axis(&screen->outputs, k)[i] - dci__axis(&training->errors, k)[i];
        roots[i] = dci__root_need(screen, i);
    }
    screen->gain =
        DCI__GENEROSITY / dci__max(dci__dot(training->outputs.mass, roots, n), 1 / DCI__FAR);
    for (size_t i = 0; i < n; i++)
        share += mass[i] / total * dci__clamp(screen->gain * roots[i], DCI__LEAST_CHANCE, 1);
    screen->share = dci__min(share, 1);
}

/* Learns from the runs, which carry their initial weights, and from their weights. */
DCI__APART static int dci__screen_learn(dci__call *call, dci__screen *screen,
                                        const double *parameters, const dci__table *runs,
                                        const double *weights)
{
    const size_t mark = call->used, inputs = screen->surrogate.centres.dim, dim = runs->dim;
    const size_t n = dci__fewer(runs->n, DCI__MOST_CENTRES);
    const double ess = 1 / dci__dot(weights, weights, runs->n);
    dci__training training;
    screen->share = 1;
    if (!dci__training_new(call, n, inputs, dim, &training)) return 0;
    dci__pick_centres(screen, parameters, runs, weights, &training);
    if (!dci__squash_points(call, &training.inputs, screen->bulk) ||
        !dci__squash_points(call, &training.outputs, training.guesses))
        return 0;
    /* A resumed study must not repeat the draws that it made before. */
    screen->rng = dci__private_rng(call->options.seed, DCI__FOR_NOISE);
    screen->rng.counter = (uint64_t)(screen->runs = runs->n) << 32;
    if (dci__surrogate_learn(&screen->surrogate, &training, &screen->rng)) {
        dci__set_units(screen, &training, ess);
        dci__set_chances(screen, &training);
    }
    return dci__release(call, mark);
}

/* Draws whether to run a candidate. Returns 0 if not, and otherwise 1 / its chance. */
static double dci__screen_draw(dci__screen *screen, const double *parameters)
{
    const dci__surrogate *surrogate = &screen->surrogate;
    if (screen->share == 1) return 1;
    for (size_t k = 0; k < surrogate->centres.dim; k++)
        screen->point[k] = dci__squash(parameters[k], screen->bulk + 2 * k) * surrogate->shape[k];
    dci__guess(surrogate, screen->point, screen->guess);
    const double chance =
        dci__clamp(screen->gain * dci__root_need(screen, DCI__NONE), DCI__LEAST_CHANCE, 1);
    return dci_rng_uniform(&screen->rng) < chance ? 1 / chance : 0;
}

/* ---- [scores] -------------------------------------------------------------------------------- */

/* A steered study works in normal scores, where the guess is N(0, I) whatever its laws. A parameter
 * is its quantile function at the normal CDF of its score. The way back only guides the steering,
 * and need not be exact, so it goes by a table of each quantile function. */

#define DCI__MOST_SCORE 6.0            /* beyond it lies 1e-9 of the guess */
#define DCI__SCORE_NODES ((size_t)256) /* between which a score is good to about 0.001 */
#define DCI__SCORE_STEP (2 * DCI__MOST_SCORE / (DCI__SCORE_NODES - 1))

/* The standard normal CDF, by Marsaglia's series, as small C libraries have no erfc. */
static double dci__level_of(double score)
{
    const double z = dci__clamp(score, -DCI__MOST_SCORE, DCI__MOST_SCORE);
    double term = z, sum = z;
    for (int odd = 3; fabs(term) > DBL_EPSILON * fabs(sum); odd += 2) sum += term *= z * z / odd;
    return 0.5 + sum * exp(-z * z / 2) / sqrt(2 * DCI__PI);
}

static int dci__ask_guess(dci__call *call, const dci_plan *plan, double level, size_t axis,
                          double *x)
{
    *x = plan->guess(level, axis, plan->guess_user);
    return dci__finite_at(x) ||
           DCI__FAIL(call, DCI_ERR_CALLBACK, "plan.guess gave %s for parameter %z at level %f",
                     dci__not_finite(x), axis, level);
}

/* Fills a row of nodes with their levels, and then one for each parameter with its quantiles. */
static int dci__tabulate_guess(dci__call *call, const dci_plan *plan, double *levels)
{
    for (size_t i = 0; i < DCI__SCORE_NODES; i++)
        levels[i] = dci__level_of((double)i * DCI__SCORE_STEP - DCI__MOST_SCORE);
    for (size_t j = 0; j < plan->parameter_dim; j++)
        for (size_t i = 0; i < DCI__SCORE_NODES; i++) {
            double *x = levels + (j + 1) * DCI__SCORE_NODES + i;
            if (!dci__ask_guess(call, plan, levels[i], j, x)) return 0;
            if (i > 0 && *x < dci__shift(x[-1], -DCI__ROUNDING * fabs(x[-1])))
                return DCI__FAIL(call, DCI_ERR_CALLBACK,
                                 "plan.guess falls for parameter %z at level %f: it must be a "
                                 "quantile function, which rises with the level",
                                 j, levels[i]);
            if (i > 0) *x = dci__max(*x, x[-1]);
        }
    return 1;
}

static double dci__score_among(const double *nodes, double x)
{
    const size_t i =
        dci__fewer(dci__more(dci__rank(nodes, DCI__SCORE_NODES, x), 1), DCI__SCORE_NODES - 1);
    const double part = dci__clamp(dci__fraction(x, nodes[i - 1], nodes[i]), 0, 1);
    return ((double)(i - 1) + part) * DCI__SCORE_STEP - DCI__MOST_SCORE;
}

/* The scores of n rows of parameters. A discrete value has a range, and gets one at random. */
static int dci__find_scores(dci__call *call, const double *levels, const dci__table *parameters,
                            dci__points *scores)
{
    if (!dci__points_new(call, parameters->n, parameters->dim, scores)) return 0;
    for (size_t j = 0; j < scores->dim; j++) {
        const double *nodes = levels + (j + 1) * DCI__SCORE_NODES;
        dci_rng rng = dci__private_rng(j, DCI__FOR_PROBES);
        for (size_t i = 0; i < scores->n; i++) {
            const double x = dci__value(parameters, i, j);
            const size_t first = dci__rank(nodes, DCI__SCORE_NODES, dci__just_below(x)),
                         end = dci__rank(nodes, DCI__SCORE_NODES, x);
            dci__axis(scores, j)[i] =
                end > first + 1 ? dci__score_among(
                                      levels, levels[first] + dci_rng_uniform(&rng) *
                                                                  (levels[end - 1] - levels[first]))
                                : dci__score_among(nodes, x);
        }
    }
    return 1;
}

/* ---- [mixture] ------------------------------------------------------------------------------- */

/* A mixture of normal laws, from which a steered study draws. Whatever share its parts leave goes
 * to N(0, I), the guess. Parts are fitted to a cloud of points by k-means, and their number is
 * chosen by a penalised likelihood. */

/* A part is its share, its mean, and the variance and the direction of each principal axis. */
typedef struct {
    double *share, *mean, *variances, *vectors;
} dci__normal;

typedef struct {
    size_t count, dim;
    double *parts;
} dci__mixture;

#define DCI__CLOUD_PARTS ((size_t)16)  /* at most: enough for a bent ridge or a few modes */
#define DCI__LEAST_SCORE_VARIANCE 1e-8 /* of a part: a guess 10,000 times too wide */

static size_t dci__normal_size(size_t dim) { return 1 + dim * (2 + dim); }

static dci__normal dci__part_of(const dci__mixture *m, size_t c)
{
    double *x = m->parts + c * dci__normal_size(m->dim);
    const dci__normal part = {x, x + 1, x + 1 + m->dim, x + 1 + 2 * m->dim};
    return part;
}

static double dci__share_left(const dci__mixture *m)
{
    double left = 1;
    for (size_t c = 0; c < m->count; c++) left -= *dci__part_of(m, c).share;
    return left;
}

/* The logarithm of a part's share times its density over that of N(0, I), at z. */
static double dci__log_part(dci__normal part, size_t dim, const double *z)
{
    double centred[DCI__MOST_LOCAL_AXES], squares = dci__dot(z, z, dim), volume = 1;
    for (size_t a = 0; a < dim; a++) centred[a] = z[a] - part.mean[a];
    for (size_t a = 0; a < dim; a++) {
        const double t = dci__dot(part.vectors + a * dim, centred, dim);
        squares -= t * t / part.variances[a];
        volume *= part.variances[a];
    }
    return log(*part.share) + (squares - log(volume)) / 2;
}

/* The logarithm of the mixture's density over that of N(0, I), at z. */
static double dci__log_mixture(const dci__mixture *m, const double *z)
{
    double sum = log(dci__max(dci__share_left(m), DBL_MIN));
    for (size_t c = 0; c < m->count; c++) {
        const double own = dci__log_part(dci__part_of(m, c), m->dim, z);
        sum = dci__max(sum, own) + log(1 + dci__exp(-fabs(sum - own)));
    }
    return sum;
}

static void dci__draw_mixture(const dci__mixture *m, dci_rng *rng, double *z)
{
    double level = dci_rng_uniform(rng);
    size_t c = 0;
    while (c < m->count && (level -= *dci__part_of(m, c).share) >= 0) c++;
    const dci__normal part = dci__part_of(m, c < m->count ? c : 0);
    for (size_t a = 0; a < m->dim; a++) z[a] = c < m->count ? part.mean[a] : dci_rng_normal(rng);
    for (size_t a = 0; c < m->count && a < m->dim; a++)
        dci__add_multiple(sqrt(part.variances[a]) * dci_rng_normal(rng), part.vectors + a * m->dim,
                          m->dim, z);
}

/* Fits a part to the points of a cloud that are `nearest` to centre c. `work` is a matrix. */
static void dci__fit_part(const dci__points *cloud, const double *nearest,
                          const dci__points *centres, size_t c, dci__normal part, double *work)
{
    const size_t dim = cloud->dim;
    double z[DCI__MOST_LOCAL_AXES];
    *part.share = centres->mass[c] / (double)cloud->n;
    dci__get_point(centres, c, part.mean);
    memset(work, 0, dim * dim * sizeof *work);
    for (size_t i = 0; i < cloud->n; i++) {
        if (nearest[i] != (double)c) continue;
        for (size_t a = 0; a < dim; a++) z[a] = dci__axis(cloud, a)[i] - part.mean[a];
        for (size_t a = 0; a < dim; a++)
            dci__add_multiple(z[a] / centres->mass[c], z, dim, work + a * dim);
    }
    dci__dense_eigen(work, dim, part.vectors);
    for (size_t a = 0; a < dim; a++)
        part.variances[a] = dci__max(work[a * (dim + 1)], DCI__LEAST_SCORE_VARIANCE);
}

/* Fits up to m->count parts to a cloud whose points have a mass of 1, and sets their mean
 * log-likelihood, each in its own part. */
static int dci__fit_parts(dci__call *call, const dci__points *cloud, dci__mixture *m,
                          double *likelihood)
{
    const size_t mark = call->used, dim = cloud->dim;
    double *work = dci__zeros(call, dim * dim), *nearest = dci__zeros(call, cloud->n);
    dci__points centres;
    if (!dci__points_new(call, m->count, dim, &centres) ||
        !dci__kmeans(call, cloud, &centres, nearest))
        return 0;
    m->count = centres.n;
    *likelihood = 0;
    for (size_t c = 0; c < m->count; c++) {
        const dci__normal part = dci__part_of(m, c);
        dci__fit_part(cloud, nearest, &centres, c, part, work);
        *likelihood += *part.share * log(*part.share);
        for (size_t a = 0; a < dim; a++) *likelihood -= *part.share * log(part.variances[a]) / 2;
    }
    return dci__release(call, mark);
}

/* Widens a part, but not much beyond the guess. Along an axis whose spread is within sampling noise
 * of 1 it takes the guess's. By the Marchenko-Pastur law, that noise goes by the number of axes
 * `for_each` point that the part was fitted to. */
static void dci__widen_part(dci__normal part, size_t dim, double for_each, double factor)
{
    const double noise = dci__min(1.3 * sqrt(for_each), 0.7), widest = 1.05;
    for (double *v = part.variances; v < part.variances + dim; v++)
        *v = fabs(sqrt(*v) - 1) < noise ? widest : dci__min(factor * *v, dci__max(*v, widest));
}

/* Adds parts with this `share` in all, fitted to a cloud that is worth `size` independent points.
 * Up to `loose` of its axes may be the guess's. Each part comes twice: a little wider than its
 * points, and much wider, for their tails. */
static int dci__add_cloud(dci__call *call, const dci__points *cloud, double size, double loose,
                          double coarseness, double share, dci__mixture *m)
{
    const double widening[] = {1.3, 4}, shares[] = {0.9, 0.1};
    /* In log-likelihood, of each value that is fitted. */
    const double price = coarseness * dci__max(0.005, 0.5 / size);
    const size_t mark = call->used, dim = m->dim, each = dci__normal_size(dim);
    dci__mixture best = {0, dim, dci__zeros(call, DCI__CLOUD_PARTS * each)},
                 trial = {0, dim, dci__zeros(call, DCI__CLOUD_PARTS * each)};
    double most = -DBL_MAX, likelihood;
    for (size_t count = 1;
         count == 1 || (count <= DCI__CLOUD_PARTS && (double)(2 * count * (dim + 1)) <= size);
         count *= 2) {
        trial.count = count;
        if (!best.parts || !trial.parts || !dci__fit_parts(call, cloud, &trial, &likelihood))
            return 0;
        likelihood -= price * (double)(trial.count * (dim + 1) * (dim + 2)) / 2;
        if (likelihood <= most) continue;
        most = likelihood;
        best.count = trial.count;
        memcpy(best.parts, trial.parts, trial.count * each * sizeof *best.parts);
    }
    for (size_t c = 0; c < 2 * best.count; c++) {
        const dci__normal part = dci__part_of(m, m->count++);
        memcpy(part.share, dci__part_of(&best, c / 2).share, each * sizeof *part.share);
        dci__widen_part(part, dim, loose / (size * *part.share), widening[c % 2]);
        *part.share *= share * shares[c % 2];
    }
    return dci__release(call, mark);
}

/* ---- [survey] -------------------------------------------------------------------------------- */

/* What a steered study knows from its runs: which parameters matter, and where the answer lies. The
 * weights show that only once many runs are there. Long before, the neighbours of a reading can be
 * moved along their own regression to where they would have given that reading. That is the
 * regression adjustment of approximate Bayesian computation. The tuning values from here to
 * [steering] are judged by `make bench-runs`. */

typedef struct {
    dci__points scores;       /* of the runs; once those to steer are chosen, of those alone */
    const dci__experiment *e; /* whose readings are used, or NULL if there are none to learn from */
    dci__estimator s;
    size_t predicted; /* how many of the steered parameters it predicts; they come first */
    double *fit_work;
    dci__item *nearest;
    dci_rng rng;
} dci__survey;

#define DCI__CLOUD ((size_t)600) /* points, which fix a variance to 6% */

/* Standardises n values to a mean of 0 and a length of 1, unless they are all alike. */
static void dci__to_unit_length(double *x, size_t n)
{
    dci__centre(x, n);
    const double length = sqrt(dci__dot(x, x, n)) + DCI__ROUNDING;
    for (size_t i = 0; i < n; i++) x[i] /= length;
}

static void dci__list_once(size_t *list, size_t *count, size_t item)
{
    size_t place = 0;
    while (place < *count && list[place] != item) place++;
    if (place == *count && place < DCI__MOST_LOCAL_AXES) list[(*count)++] = item;
}

/* Lists the parameters that clearly move the ranks of some output. It is a greedy regression
 * (matching pursuit) on their scores and the sizes of those. To steer the rest would only add noise
 * to the initial weights. */
static int dci__list_movers(dci__call *call, const dci__points *scores, const dci__table *runs,
                            size_t *list, size_t *count)
{
    const double clear = 4; /* standard errors, which chance passes once in 16,000 */
    const size_t mark = call->used, n = dci__fewer(scores->n, DCI__AXES_SAMPLE), k = scores->dim;
    double *products = dci__zeros(call, 2 * k);
    dci__points terms;
    dci__sorter sorter;
    if (!products || !dci__points_new(call, n, 2 * k, &terms) || !dci__sorter_new(call, n, &sorter))
        return 0;
    for (size_t t = 0; t < 2 * k; t++) {
        const double *z = dci__axis(scores, t / 2);
        for (size_t i = 0; i < n; i++) dci__axis(&terms, t)[i] = t % 2 ? fabs(z[i]) : z[i];
        dci__to_unit_length(dci__axis(&terms, t), n);
    }
    for (size_t output = 0; output < runs->dim; output++) {
        double *rest = terms.mass;
        for (size_t i = 0; i < n; i++) rest[i] = dci__value(runs, i, output);
        dci__sort_values(&sorter, rest, n);
        for (size_t i = 0, rank = 0; i < n; i++) {
            if (sorter.items[i].key != sorter.items[rank].key) rank = i;
            rest[sorter.items[i].index] = (double)rank;
        }
        for (size_t step = 0; step < DCI__MOST_LOCAL_AXES; step++) {
            dci__to_unit_length(rest, n);
            for (size_t t = 0; t < 2 * k; t++)
                products[t] = fabs(dci__dot(dci__axis(&terms, t), rest, n));
            const size_t best = dci__largest(products, 2 * k);
            if (products[best] * sqrt((double)n) < clear) break;
            dci__list_once(list, count, best / 2);
            dci__add_multiple(-dci__dot(dci__axis(&terms, best), rest, n), dci__axis(&terms, best),
                              n, rest);
        }
    }
    return dci__release(call, mark);
}

/* Chooses the parameters to steer: those that the outputs predict, and those that move them. Then
 * readies the estimator for those. v->scores has all the parameters at first, and v->e is set. */
static int dci__survey_runs(dci__call *call, const dci__table *runs, dci__survey *v,
                            size_t *steered)
{
    dci__estimator *s = &v->s;
    const dci__points all = v->scores;
    const dci__table table = dci__table_of_points(&all, NULL);
    size_t count = 0;
    if (v->e && !dci__estimator_new(call, v->e, &table, s)) return 0;
    if (v->e && s->n < DCI__FEWEST_TO_LEARN) v->e = NULL;
    for (size_t j = 0; v->e && j < 3 * all.dim; j++)
        s->scales.scalings[j] = j % 3 == 1; /* scores need none */
    if (v->e && !dci__find_predicted(call, s)) return 0;
    for (; v->e && count < s->parameters.dim; count++) steered[count] = s->columns[count];
    v->predicted = count;
    if (!dci__list_movers(call, &all, runs, steered, &count) ||
        !dci__points_new(call, all.n, count, &v->scores))
        return 0;
    for (size_t a = 0; a < count; a++)
        memcpy(dci__axis(&v->scores, a), dci__axis(&all, steered[a]), all.n * sizeof *all.x);
    if (!v->e || !count) return 1;
    memcpy(s->columns, steered, count * sizeof *steered);
    s->parameters.dim = count;
    if (!dci__choose_local_axes(call, s)) return 0;
    const size_t dim = s->axes.count, neighbours = dci__neighbour_count(dim);
    s->fits = dci__zeros(call, dci__local_size(dim, count));
    v->fit_work = dci__zeros(call, dci__local_work(dim, neighbours) + s->readings.pitch);
    v->nearest = DCI__NEW(call, dci__item, neighbours);
    return call->status >= 0;
}

/* Draws one of n places, in proportion to their weights. */
static size_t dci__draw_by_weight(const double *weights, size_t n, dci_rng *rng)
{
    double level = dci__sum(weights, n) * dci_rng_uniform(rng);
    size_t i = 0;
    while (i + 1 < n && (level -= weights[i]) >= 0) i++;
    return i;
}

/* Draws a reading, and puts it on the estimator's axes. */
static void dci__draw_reading(dci__survey *v, double *point)
{
    const dci__table probes = dci__table_of_points(&v->e->probes, NULL);
    const size_t row = dci__draw_by_weight(v->e->probes.mass, probes.n, &v->rng);
    dci__place_row(&v->s, &probes, row, DCI__NONE, point);
}

/* Fits round a point, without one fold. v->nearest then lists the neighbours. */
static void dci__fit_round(const dci__survey *v, double *point, size_t fold)
{
    dci__fit_at(&v->s, point, fold, dci__neighbour_count(v->s.axes.count), dci__fit_of(&v->s, 0),
                v->fit_work, v->nearest);
}

/* Adds `sign` times the last fit's estimates at a point to z. */
static void dci__add_estimates_at(const dci__survey *v, const double *point, double sign, double *z)
{
    double x[DCI__MOST_LOCAL_AXES];
    const dci__local fit = dci__fit_of(&v->s, 0);
    memcpy(x, point, fit.dim * sizeof *x);
    dci__local_predict(&fit, x, v->s.work, NULL);
    for (size_t a = 0; a < fit.count; a++) z[a] += sign * v->s.work[a * DCI__BLOCK];
}

/* Fills a cloud with neighbours of the readings, each moved to its reading. They are drawn by their
 * weights, which know the guess and the other experiments. Returns what the cloud is worth: its
 * scatter off the regression comes from only so many runs, and the rest from only so many readings.
 * Sets *loose to the share of that scatter in its variance. `uses` is zeros, one for each run. */
static double dci__jump_to_readings(dci__survey *v, const double *weights, double *uses,
                                    dci__points *cloud, double *loose)
{
    const size_t each = 3; /* points from one fit, which takes most of the time */
    const size_t count = dci__fewer(dci__neighbour_count(v->s.axes.count), v->s.n);
    double point[DCI__MOST_LOCAL_AXES], z[DCI__MOST_LOCAL_AXES], *chances = v->fit_work;
    double scatter = 0, variance = DCI__LEAST_SCORE_VARIANCE;
    for (size_t first = 0; first < cloud->n; first += each) {
        double estimates[DCI__MOST_LOCAL_AXES] = {0};
        dci__draw_reading(v, point);
        dci__fit_round(v, point, DCI__NO_FOLD);
        dci__add_estimates_at(v, point, 1, estimates);
        for (size_t j = 0; j < count; j++)
            chances[j] = weights[v->s.rows[v->nearest[j].index]] + DCI__ROUNDING;

        for (size_t i = first; i < dci__fewer(first + each, cloud->n); i++) {
            const size_t place = v->nearest[dci__draw_by_weight(chances, count, &v->rng)].index;
            uses[v->s.rows[place]] += 1 / (double)cloud->n;
            dci__get_point(&v->scores, v->s.rows[place], z);
            dci__get_point(&v->s.readings, place, point);
            dci__add_estimates_at(v, point, -1, z);
            scatter += dci__dot(z, z, cloud->dim);
            for (size_t a = 0; a < cloud->dim; a++)
                dci__axis(cloud, a)[i] =
                    dci__clamp(z[a] + estimates[a], 1 - DCI__MOST_SCORE, DCI__MOST_SCORE - 1);
        }
    }
    for (size_t a = 0; a < cloud->dim; a++) {
        const double *x = dci__axis(cloud, a), sum = dci__sum(x, cloud->n);
        variance += dci__dot(x, x, cloud->n) - sum * sum / (double)cloud->n;
    }
    *loose = dci__min(scatter / variance, 1);
    return 1 / (dci__dot(uses, uses, v->scores.n) + 1 / v->e->target.size);
}

/* Whether the estimates have settled: their errors at the readings would be much the same without
 * the latest runs. Until then the weights may be even, and yet wrong. The estimates themselves are
 * not compared, as with noise they differ for ever. An error counts up to the answer's spread, or a
 * few readings with two preimages would decide. `weights` may go on beyond the survey's runs. */
static int dci__has_settled(dci__survey *v, const double *weights)
{
    const size_t trials = 200, count = v->predicted, n = v->scores.n;
    const size_t latest = dci__fewer(n / 5, 200); /* no more, as the rest may be another lot's */
    const double most = 0.06; /* of that spread, by which the mean error may have fallen */
    const double total = dci__sum(weights, n) + DBL_MIN;
    double point[DCI__MOST_LOCAL_AXES], spreads[DCI__MOST_LOCAL_AXES],
        falls[DCI__MOST_LOCAL_AXES] = {0};
    if (!count) return 1;
    for (size_t a = 0; a < count; a++) {
        const double *z = dci__axis(&v->scores, a), mean = dci__dot(weights, z, n) / total;
        double variance = DCI__LEAST_SCORE_VARIANCE;
        for (size_t i = 0; i < n; i++)
            variance += weights[i] / total * (z[i] - mean) * (z[i] - mean);
        spreads[a] = sqrt(variance);
    }
    for (size_t i = 0; i < v->s.n; i++) v->s.readings.mass[i] = v->s.rows[i] >= n - latest;
    for (size_t i = 0; i < 2 * trials; i++) {
        if (i % 2 == 0) dci__draw_reading(v, point);
        dci__fit_round(v, point, i % 2 ? DCI__NO_FOLD : 1);
        const double *errors = dci__fit_of(&v->s, 0).errors;
        for (size_t a = 0; a < count; a++)
            falls[a] += dci__min(errors[a] / spreads[a], 1) * (i % 2 ? -1 : 1);
    }
    return falls[dci__largest(falls, count)] <= most * (double)trials;
}

/* ---- [scouts] -------------------------------------------------------------------------------- */

/* Other parameters than those found so far may give the same readings, and no weight can show them
 * before a run has been there. So a surrogate of the model is searched for places that give a
 * reading, and small parts of the mixture are put on those that have the fewest runs nearby. */

#define DCI__SCOUTS ((size_t)24) /* parts: about one for each run that they get in a stage */
#define DCI__SCOUT_CENTRES                                                                         \
    ((size_t)128)                   /* of the surrogate, which is fitted afresh in each stage */
#define DCI__SEARCHES ((size_t)192) /* one of which starts near a preimage with 2% of the guess */

/* Fits the surrogate to runs that k-means++ spreads over the training set, whose scores are `z`.
 * `bulks` receives those of the scores, and then those of the readings. */
static int dci__fit_forward(dci__call *call, dci__survey *v, const dci__points *z,
                            dci__surrogate *surrogate, double *bulks)
{
    const dci__points *readings = &v->s.readings;
    double *squares = dci__zeros(call, z->n), *nearest = dci__zeros(call, DCI__SCOUT_CENTRES);
    dci__training training;
    if (!dci__surrogate_new(call, DCI__SCOUT_CENTRES, z->dim, readings->dim, surrogate) ||
        !dci__training_new(call, DCI__SCOUT_CENTRES, z->dim, readings->dim, &training) ||
        !dci__seed_centres(call, z, squares, &training.inputs))
        return 0;
    training.outputs.n = training.inputs.n;
    for (size_t i = 0; i < training.inputs.n; i++) {
        if (i % DCI__BLOCK == 0)
            DCI__RUN(dci__nearest, dci__block(&training.inputs, i), z, nearest + i, squares);
        dci__copy_point(&training.outputs, i, readings, (size_t)(int)nearest[i]);
    }
    if (!dci__squash_points(call, &training.inputs, bulks) ||
        !dci__squash_points(call, &training.outputs, bulks + 2 * z->dim))
        return 0;
    if (!dci__surrogate_learn(surrogate, &training, &v->rng)) surrogate->centres.n = 0;
    return 1;
}

/* Searches for scores z at which the surrogate gives some reading, from a draw of the guess, by
 * random steps that shrink. Returns the squared distance that is left. */
static double dci__search_forward(dci__survey *v, const dci__surrogate *surrogate,
                                  const double *bulks, double *z)
{
    const int steps = 20;
    const double shrink = 0.85; /* so that the last step is a twentieth of the guess's spread */
    const size_t inputs = v->scores.dim, dim = v->s.axes.count;
    double reading[DCI__MOST_LOCAL_AXES], *trial = v->fit_work, *point = trial + inputs,
                                          *guess = point + inputs;
    double least = DBL_MAX, length = 1;
    dci__draw_reading(v, reading);
    for (size_t k = 0; k < dim; k++) reading[k] = dci__squash(reading[k], bulks + 2 * (inputs + k));
    memset(z, 0, inputs * sizeof *z);
    for (int step = 0; step < steps; step++, length *= shrink) {
        for (size_t a = 0; a < inputs; a++) {
            trial[a] = sqrt(1 - length * length) * z[a] + length * dci_rng_normal(&v->rng);
            point[a] = dci__squash(trial[a], bulks + 2 * a) * surrogate->shape[a];
        }
        dci__guess(surrogate, point, guess);
        dci__add_multiple(-1, reading, dim, guess);
        const double square = dci__dot(guess, guess, dim);
        if (square < least) memcpy(z, trial, inputs * sizeof *z);
        least = dci__min(least, square);
    }
    return least;
}

/* Adds scouts with this `share` in all. They go to the better half of the searches' ends, each in
 * proportion to the volume round it that holds only a few runs. */
static int dci__add_scouts(dci__call *call, dci__survey *v, double share, dci__mixture *m)
{
    enum { few = 4 };
    const size_t mark = call->used, dim = m->dim;
    double *bulks = dci__zeros(call, 2 * (dim + v->s.axes.count)),
           *gaps = dci__zeros(call, DCI__SEARCHES);
    double *volumes = dci__zeros(call, DCI__SEARCHES),
           *ends = dci__zeros(call, DCI__SEARCHES * dim), *squares = dci__zeros(call, v->s.n);
    dci__surrogate surrogate;
    dci__sorter sorter;
    dci__points z;
    if (!dci__sorter_new(call, DCI__SEARCHES, &sorter) || !dci__points_new(call, v->s.n, dim, &z))
        return 0;
    for (size_t i = 0; i < z.n; i++)
        dci__copy_point(&z, i, &v->scores, v->s.rows[i]), z.mass[i] = 1;
    if (!dci__fit_forward(call, v, &z, &surrogate, bulks)) return 0;
    if (!surrogate.centres.n) return dci__release(call, mark);
    for (size_t i = 0; i < DCI__SEARCHES; i++)
        gaps[i] = dci__search_forward(v, &surrogate, bulks, ends + i * dim);
    dci__sort_values(&sorter, gaps, DCI__SEARCHES);
    for (size_t i = 0; i < DCI__SEARCHES / 2; i++) {
        dci__item nearest[few];
        dci__neighbours_of(&z, ends + sorter.items[i].index * dim, DCI__NO_FOLD, few, squares,
                           nearest);
        gaps[i] = dci__clamp(nearest[few - 1].key / 4, DCI__LEAST_SCORE_VARIANCE, 1);
        volumes[i] = pow(gaps[i], (double)dim / 2);
    }
    for (size_t scout = 0; scout < DCI__SCOUTS; scout++) {
        const size_t i = dci__draw_by_weight(volumes, DCI__SEARCHES / 2, &v->rng);
        const dci__normal part = dci__part_of(m, m->count++);
        *part.share = share / DCI__SCOUTS;
        memcpy(part.mean, ends + sorter.items[i].index * dim, dim * sizeof *ends);
        for (size_t a = 0; a < dim; a++) part.variances[a] = gaps[i];
        for (size_t a = 0; a < dim * dim; a++) part.vectors[a] = a % (dim + 1) == 0;
    }
    return dci__release(call, mark);
}

/* ---- [steering] ------------------------------------------------------------------------------ */

/* Adaptive importance sampling. Each stage draws from a mixture g that is fitted to the runs before
 * it, and a run's initial weight is guess / g, so a poor mixture costs runs and not correctness.
 * Each stage may scale those by any factor. It is chosen so that a new run at the answer weighs as
 * much as those that count so far. So a run with a huge initial weight, from a poor stage or from
 * another lot's study, counts as one run more, and cannot drown the later ones. */

typedef struct {
    double *levels;  /* the table of the guess */
    size_t *steered; /* the parameters that the mixture draws; the rest follow the guess */
    dci__mixture mixture;
    double offset; /* the logarithm of the initial weights' scale */
    size_t runs;   /* that it has learnt from */
    int untried;   /* whether the latest of those were drawn for another place than it now is */
    dci_rng rng;   /* whose stream is a hash of the runs told, so that none is drawn again */
} dci__steering;

#define DCI__SHORTEST_STAGE ((size_t)75) /* runs, which are half a pilot */
#define DCI__MIXTURE_PARTS (4 * DCI__CLOUD_PARTS + DCI__SCOUTS)
#define DCI__MOST_STEERED_WEIGHT 1e100 /* and 1 / that the least, so that a square is finite */

static double dci__steering_words(size_t parameters)
{
    const size_t dim = dci__fewer(parameters, DCI__MOST_LOCAL_AXES);
    return dci__words((double)parameters + 1, DCI__SCORE_NODES) +
           dci__words(2, (double)dim + sizeof(dci__steering) / 8.0) +
           dci__words(1, (double)(DCI__MIXTURE_PARTS * dci__normal_size(dim)));
}

/* The call's buffer has the room, so this cannot fail. */
static dci__steering *dci__steering_new(dci__call *call, size_t parameters, uint64_t seed)
{
    const size_t dim = dci__fewer(parameters, DCI__MOST_LOCAL_AXES);
    dci__steering *steering = DCI__NEW(call, dci__steering, 1);
    if (!steering) return NULL;
    memset(steering, 0, sizeof *steering);
    steering->levels = dci__zeros(call, (parameters + 1) * DCI__SCORE_NODES);
    steering->steered = DCI__NEW(call, size_t, dim);
    steering->mixture.parts = dci__zeros(call, DCI__MIXTURE_PARTS * dci__normal_size(dim));
    steering->rng = dci__private_rng(seed, DCI__FOR_STEERING);
    return steering;
}

/* The scratch of a survey of n runs, and of learning from it. */
static double dci__survey_words(const dci__call *call, double n, size_t parameters, size_t outputs)
{
    const size_t steered = dci__fewer(parameters, DCI__MOST_LOCAL_AXES);
    const double k = (double)parameters, d = (double)steered, axes = DCI__MOST_LOCAL_AXES,
                 sample = dci__min(n, DCI__AXES_SAMPLE);
    const double movers =
        dci__words(2 * k + 1, sample) + dci__words(1, 2 * k) + dci__sorter_words(sample);
    const double clouds = dci__words(2, (double)(DCI__CLOUD_PARTS * dci__normal_size(steered))) +
                          dci__words(d + 4, DCI__CLOUD) +
                          dci__kmeans_words(call, DCI__CLOUD, DCI__CLOUD_PARTS, d);
    const double scouts =
        dci__words(d + 4, dci__min(n, DCI__LOCAL_ROWS)) + dci__words(d + 8, DCI__SEARCHES) +
        dci__words(2 * d + 3 * axes + DCI__SCOUT_CENTRES + 24, DCI__SCOUT_CENTRES);
    return dci__words(k + d + 5, n) + dci__estimator_words(n, outputs, parameters) +
           dci__words(d + 1, DCI__CLOUD) + dci__max(movers, dci__max(clouds, scouts));
}

/* Evens out the weights, by taking roots until they are worth `wanted` runs, or half of those that
 * have any (tempering). Returns what they are worth. */
static double dci__temper(double *weights, size_t n, double wanted)
{
    double some = 0;
    for (size_t i = 0; i < n; i++) some += weights[i] > 0;
    while (1 / dci__dot(weights, weights, n) < dci__min(wanted, some / 2)) {
        for (size_t i = 0; i < n; i++) weights[i] = pow(weights[i], 0.75);
        dci__normalise(weights, n);
    }
    return 1 / dci__dot(weights, weights, n);
}

/* The weighted mean logarithm of the initial weights: that of the runs which count. */
static double dci__log_typical(const double *weights, const double *initial, size_t n)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++) sum += weights[i] * log(initial[i]);
    return sum;
}

/* The mean logarithm of the mixture's density over the guess's, at points with these weights. */
static double dci__mean_log_mixture(const dci__mixture *m, const dci__points *points,
                                    const double *weights)
{
    double z[DCI__MOST_LOCAL_AXES], sum = 0;
    for (size_t i = 0; i < points->n; i++) {
        dci__get_point(points, i, z);
        sum += weights[i] > 0 ? weights[i] * dci__log_mixture(m, z) : 0;
    }
    return sum / dci__sum(weights, points->n);
}

/* Whether the latest runs were drawn for somewhere else than a cloud, as for another lot. `parts`
 * are those fitted to it, and a stage of their own puts over half of its runs near their peak. Runs
 * in the guess's far tails are a try too: they chase data out of reach, and never catch up. */
static int dci__is_untried(const dci__mixture *parts, const dci__points *cloud,
                           const dci__points *scores)
{
    const double tail = 2.75; /* scores: 0.3% of the guess lies beyond */
    const double mean = dci__mean_log_mixture(parts, cloud, cloud->mass);
    const size_t latest = dci__fewer(scores->n, DCI__SHORTEST_STAGE);
    double z[DCI__MOST_LOCAL_AXES], low, high, sum = mean;
    size_t tries = 0, below = 1;
    for (size_t i = 0; i < cloud->n; i++) { /* one narrow part must not set the level for all */
        dci__get_point(cloud, i, z);
        const double own = dci__log_mixture(parts, z);
        if (own < mean) sum += own, below++;
    }
    const double peak = sum / (double)below;
    for (size_t i = scores->n - latest; i < scores->n; i++) {
        dci__get_point(scores, i, z);
        dci__extent(z, scores->dim, &low, &high);
        tries += dci__log_mixture(parts, z) >= peak || low < -tail || high > tail;
    }
    return 5 * tries < 2 * latest;
}

/* Fits the mixture to a survey, and to its runs' weights, which it overwrites. One cloud is drawn
 * by those, and the other is the jump to the readings. */
DCI__APART static int dci__steering_learn(dci__call *call, dci__survey *v, double *weights,
                                          const double *initial, dci__steering *steering)
{
    const double for_scouts = 0.2, for_cloud = v->e ? 0.375 : 0.75; /* the rest is the guess's */
    const size_t n = v->scores.n, dim = v->scores.dim;
    const double sound = dci__max(40, 8 * (double)dim); /* an ESS that shows a covariance */
    const double typical = dci__log_typical(weights, initial, n);
    const double size = dci__min(dci__temper(weights, n, sound), DCI__CLOUD / 2.0);
    dci__mixture *m = &steering->mixture;
    double *uses = dci__zeros(call, n), loose;
    dci__points cloud;
    m->dim = dim;
    if (!uses || !dci__points_new(call, DCI__CLOUD, dim, &cloud)) return 0;
    for (size_t i = 0; i < cloud.n; i++) {
        dci__copy_point(&cloud, i, &v->scores, dci__draw_by_weight(weights, n, &v->rng));
        cloud.mass[i] = 1;
        /* Too few runs show no shape, so they are searched round. */
        for (size_t a = 0; size <= (double)dim + 2 && a < dim; a++)
            dci__axis(&cloud, a)[i] += dci_rng_normal(&v->rng) / 4;
    }
    if (!dci__add_cloud(call, &cloud, size, (double)dim, 1, for_cloud, m)) return 0;
    if (v->e) {
        const double coarse = 6; /* so that the estimates still get runs round the answer */
        const double worth = dci__jump_to_readings(v, weights, uses, &cloud, &loose);
        dci__mixture jump = {0, dim, dci__part_of(m, m->count).share};
        if (!dci__add_cloud(call, &cloud, worth, loose * (double)dim, coarse, for_cloud, &jump))
            return 0;
        m->count += jump.count;
        steering->untried = dci__is_untried(&jump, &cloud, &v->scores);
        if (!dci__add_scouts(call, v, for_scouts, m)) return 0;
    }
    /* The answer is at the last cloud, unless the mixture fits the weighted runs far more closely.
     */
    const double flattery = 1; /* of a fit to few runs, judged on those same runs */
    const double at_cloud = dci__mean_log_mixture(m, &cloud, cloud.mass),
                 at_runs = dci__mean_log_mixture(m, &v->scores, weights);
    steering->offset = typical + (at_runs > at_cloud + flattery ? at_runs : at_cloud);
    return 1;
}

/* Draws one row of parameters, and its initial weight. */
static int dci__steering_draw(dci__call *call, const dci_plan *plan, dci__steering *steering,
                              double *parameters, double *initial)
{
    const double most = log(DCI__MOST_STEERED_WEIGHT) - 1;
    const dci__mixture *m = &steering->mixture;
    double z[DCI__MOST_LOCAL_AXES], unkept;
    dci__draw_mixture(m, &steering->rng, z);
    *initial = exp(dci__clamp(steering->offset - dci__log_mixture(m, z), -most, most));
    for (size_t j = 0; j < plan->parameter_dim; j++) {
        double level = dci_rng_uniform(&steering->rng);
        for (size_t a = 0; a < m->dim; a++)
            if (steering->steered[a] == j) level = dci__level_of(z[a]);
        if (!dci__ask_guess(call, plan, level, j, parameters ? parameters + j : &unkept)) return 0;
    }
    return 1;
}

/* ---- [study] --------------------------------------------------------------------------------- */

/* The store of a study, and adding runs to it. It is two blocks: this struct with its cells and its
 * screen, and the runs, which grow unless they are in a buffer. A study either fills quotas or
 * stops at an effective sample size; [filling] and [review] have one rule each. */

typedef struct {
    dci_study view; /* first, so that the user's pointer is one to the whole */
    dci_plan plan;  /* with the defaults filled in */
    dci_options options;
    dci__target target;
    size_t enough;
    size_t n, capacity;
    double *weights, *outputs, *parameters; /* `weights` heads the block of runs */
    dci_memory store;                       /* holds the opened target, or the screen */
    size_t checked;   /* runs at the last check of coverage, or runs told at the last review */
    dci_report found; /* by that check or review */
    /* For quotas: */
    size_t *cell_of;
    dci__cells *cells;
    size_t compared;   /* runs when the basis was last compared with the rest */
    size_t basis;      /* runs that the cells were made from, or DCI__NONE if there are no cells */
    size_t classified; /* runs that are in the counts */
    double *planned, *observed, *counts, *cell_weights; /* for each cell */
    /* For stop_at_ess: */
    dci_partition *partition;
    double goal;     /* runs told at which the next review is due */
    double forecast; /* and at which the study may end */
    double *initial; /* NULL without a screen or a guess; in the place of cell_of */
    /* These are in the store, or NULL, and the rest is packed, to fit a released buffer size. */
    dci__screen *screen;
    dci__steering *steering;
    dci_status verdict;   /* the status of the last review's solve */
    unsigned skipped : 1; /* whether it has handed out any initial weight but 1 */
    unsigned moving : 1;  /* whether the last review found enough runs, but not yet settled */
} dci__study;

#define DCI__FEWEST_PILOT ((size_t)100) /* runs, for 20 cells on a line */
#define DCI__SCREEN_PILOT 150.0         /* enough for a first surrogate */
#define DCI__MOST_INITIAL 1e6           /* leaves later releases room to lower DCI__LEAST_CHANCE */
#define DCI__CELL_PROBES 2048 /* enough to see a cell that has half the default light mass */

static int dci__users_cells(const dci_options *options)
{
    return options->cells == DCI_CELLS_GIVEN || options->range.low;
}

/* What a study gives its solves as options.parameters: its own, if they are finite, for entropy or
 * when it is steered. */
static dci_samples dci__study_parameters(const dci_plan *plan, const dci_options *options,
                                         const double *x, size_t n)
{
    const dci_samples own = {x, n, plan->parameter_dim, 0, NULL}, none = {NULL, 0, 0, 0, NULL};
    const int wanted =
        DCI__WITH_ENTROPY && (options->method == DCI_METHOD_ENTROPY || plan->guess) && own.dim;
    return wanted && (!x || dci__all_finite(x, n * own.dim)) ? own : none;
}

static void dci__choose_study_method(const dci_plan *plan, dci_options *o)
{
    if (plan->guess && !o->method && !o->cells && !o->bins) o->method = DCI_METHOD_ENTROPY;
}

/* Fills in the defaults. For quotas the number of cells goes by the pilot, whatever follows. */
static dci_plan dci__complete_plan(dci_plan plan, dci_options *options)
{
    const size_t spare = 10,
                 batch = 100; /* runs beyond the outputs, for a first solve; the default */
    plan.stop_at_ess = plan.stop_at_ess || plan.screen || plan.guess;
    if (plan.guess) plan.screen = 0;
    if (plan.guess && !plan.pilot) plan.pilot = (size_t)DCI__SCREEN_PILOT;
    const size_t fewest = plan.stop_at_ess ? dci__plus(plan.dim, spare) : DCI__FEWEST_PILOT;
    const double size = plan.screen ? dci__min(plan.ess, DCI__SCREEN_PILOT) : plan.ess;
    dci__choose_study_method(&plan, options);
    if (!plan.batch) plan.batch = batch;
    if (!plan.pilot) plan.pilot = dci__more(dci__size(ceil(size)), fewest);
    plan.pilot = dci__fewer(plan.pilot, plan.budget);
    options->parameters = dci__study_parameters(&plan, options, NULL, 0);
    if (plan.stop_at_ess) return plan;
    options->bins = dci__bins(options, plan.pilot, plan.dim);
    if (options->cells == DCI_CELLS_AUTO || options->cells == DCI_CELLS_KMEANS)
        options->bins = dci__fewer(options->bins, plan.budget);
    if (options->range.low) plan.pilot = 0;
    return plan;
}

/* A study's grid lists every cell, because later runs may reach any of them. */
static size_t dci__study_cells(const dci_plan *plan, const dci_options *options)
{
    if (plan->stop_at_ess) return 0;
    return options->cells == DCI_CELLS_GRID ? dci__power(options->bins, plan->dim) : options->bins;
}

static double dci__study_head_words(const dci_plan *plan, const dci_options *options)
{
    const double cells = (double)dci__study_cells(plan, options);
    return ceil((double)sizeof(dci__study) / 8) + 4 * cells +
           (cells > 0 ? dci__cells_words(cells, (double)options->bins, plan->dim) : 0);
}

static size_t dci__store_bytes(const dci_plan *plan, const dci_target *observed)
{
    const double screen =
        plan->screen ? dci__screen_words((double)plan->parameter_dim, (double)plan->dim) : 0;
    const double steering = plan->guess ? dci__steering_words(plan->parameter_dim) : 0;
    return dci__bytes(screen + steering + dci__target_words(observed, plan->dim));
}

static size_t dci__run_bytes(const dci_plan *plan, size_t runs)
{
    return dci__times(dci__times(dci__plus(dci__plus(plan->parameter_dim, plan->dim), 2), 8), runs);
}

/* The scratch of a study with quotas. */
static double dci__filling_words(const dci__call *call, const dci_plan *plan,
                                 const dci_target *observed)
{
    const dci_options *o = &call->options;
    const size_t n = plan->budget, dim = plan->dim;
    const int mapped = dci__may_map(call, dim);
    const double cells = (double)dci__study_cells(plan, o);
    const double rows =
        dci__max(dci__target_rows(observed, dim), (double)dci__mapped_rows(observed, n, dim));
    const double classified = dci__may_speed_up(call) ? (double)n : (double)DCI__BLOCK;
    double opening, preparing = 0, choosing;
    const double open =
        dci__experiment_words(call, observed, n, dim, &opening) - dci__target_words(observed, dim);
    const double prepared = mapped ? dci__prepare_words(observed, n, dim, &preparing) : 0;
    /* Each of these steps releases its scratch before the next. */
    const double steps[] = {
        preparing,
        dci__choice_words(call, n, dim, &choosing),
        dci__cells_words(cells, (double)o->bins, dim),
        dci__classify_words(classified, dim) + (mapped ? dci__map_words(classified, dim) : 0),
        dci__optimal_rows_words(call, cells, (double)dim, rows),
        dci__users_cells(o)
            ? dci__probe_words(observed, dim + 1, DCI__CELL_PROBES) +
                  dci__classify_words(dci__may_speed_up(call) ? DCI__CELL_PROBES : DCI__BLOCK, dim)
            : 0,
        dci__words(1, cells) + dci__misfit_words(call, observed, dim, cells),
        dci__coverage_words(call, observed, (double)n, dim)};
    const double most =
        dci__max(steps[dci__largest(steps, sizeof steps / sizeof *steps)], steps[1] + choosing);
    return dci__max(open + dci__max(opening, prepared + most), dci__sorter_words((double)n));
}

/* A survey opens the experiments as a solve does, but makes none of that solve's estimates. */
DCI__APART static size_t dci__survey_size(const dci__call *call, const dci_plan *plan,
                                          const dci_samples *runs, const dci_target *observed)
{
    dci__call opening = *call;
    opening.options.parameters.dim = 0;
    return dci__plus(
        dci__solve_size(&opening, runs, observed),
        dci__size(8 * dci__survey_words(call, (double)runs->n, plan->parameter_dim, plan->dim)));
}

/* The buffer that a study needs, at the call's thrift. The plan and the options are complete. */
static size_t dci__study_size(const dci__call *call, const dci_plan *plan,
                              const dci_target *observed)
{
    const dci_samples runs = {NULL, plan->budget, plan->dim, 0, NULL};
    double words = dci__study_head_words(plan, &call->options);
    words += plan->stop_at_ess ? dci__words(1, (double)sizeof(dci__problem) / 8)
                               : dci__filling_words(call, plan, observed);
    if (plan->screen) words += dci__training_words((double)plan->parameter_dim, (double)plan->dim);
    size_t solve = plan->stop_at_ess ? dci__solve_size(call, &runs, observed) : 0;
    if (DCI__WITH_ENTROPY && plan->guess)
        solve = dci__more(solve, dci__survey_size(call, plan, &runs, observed));
    return dci__plus(
        dci__plus(dci__bytes(words), solve),
        dci__plus(dci__run_bytes(plan, plan->budget), dci__store_bytes(plan, observed)));
}

DCI_API size_t dci_study_size(const dci_plan *plan, const dci_target *observed,
                              const dci_options *options)
{
    if (!plan || !observed) return SIZE_MAX;
    dci__call call;
    dci__begin(&call, options);
    const dci_plan full = dci__complete_plan(*plan, &call.options);
    return dci__study_size(&call, &full, observed);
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
    study->view.initial_weights = study->initial;
    study->view.partition = solved ? study->partition : NULL;
    if (!solved || study->plan.stop_at_ess) return;
    study->view.partition = &study->cells->shown;
    study->cells->view.weights = study->cells->shown.weights = study->cell_weights;
    study->cells->shown.n = n;
    study->cells->shown.cell_of = study->cell_of;
}

/* Moves the runs to a new block with room for `capacity`. */
static int dci__study_move(dci__call *call, dci__study *study, size_t capacity)
{
    const size_t n = study->n, dim = study->plan.dim, parameter_dim = study->plan.parameter_dim;
    double *block = (double *)dci__obtain(call, dci__run_bytes(&study->plan, capacity));
    if (!block) return 0;
    double *outputs = block + capacity, *parameters = outputs + capacity * dim;
    double *initial = parameters + capacity * parameter_dim;
    size_t *cell_of = (size_t *)(void *)initial;
    if (n > 0) {
        memset(block, 0, n * sizeof *block);
        memcpy(outputs, study->outputs, n * dim * sizeof *block);
        memcpy(parameters, study->parameters, n * parameter_dim * sizeof *block);
        memcpy(cell_of, study->cell_of, study->classified * sizeof *cell_of);
        if (study->initial) memcpy(initial, study->initial, n * sizeof *block);
    }
    dci__give_back(&call->options.memory, study->weights);
    study->capacity = capacity;
    study->weights = block;
    study->outputs = outputs;
    study->parameters = parameters;
    study->cell_of = cell_of;
    study->initial = study->plan.screen || study->plan.guess ? initial : NULL;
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

static int dci__check_rule(dci__call *call, const dci_plan *plan)
{
    const dci_options *o = &call->options;
    const char *uneven = plan->guess ? "plan.guess" : plan->screen ? "plan.screen" : NULL;
    if (plan->guess && !DCI__WITH_ENTROPY) return DCI__LEFT_OUT(call, uneven, "DCI_NO_ENTROPY");
    if (plan->stop_at_ess || uneven) {
        if (!(plan->ess > 0))
            return DCI__FAIL(call, DCI_ERR_ARGUMENT, "stop_at_ess, screen and guess need plan.ess");
    } else if (o->method != DCI_METHOD_BINNED) {
        return DCI__FAIL(
            call, DCI_ERR_ARGUMENT,
            "quotas need options.method to be binned: for another, set plan.stop_at_ess");
    } else if (plan->cell_quotas && !(dci__users_cells(o) && o->bins)) {
        return DCI__FAIL(call, DCI_ERR_ARGUMENT,
                         "plan.cell_quotas needs given centres, or a grid with bins and a range");
    }
    if (uneven && !plan->parameter_dim)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "%s needs plan.parameter_dim", uneven);
    if (uneven && o->method == DCI_METHOD_NAIVE)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT,
                         "%s would bias the naive method, which ignores the size of an "
                         "initial weight: use another method, or plan.stop_at_ess alone",
                         uneven);
    return 1;
}

/* Finds now what a solve would refuse, before any run is paid for. */
static int dci__check_study(dci__call *call, const dci_plan *plan, const dci_target *observed,
                            dci__target *target)
{
    if (!dci__check_plan(call, plan) || !dci__check_rule(call, plan)) return 0;
    if (!plan->dim) return DCI__FAIL(call, DCI_ERR_ARGUMENT, "plan.dim is 0");
    dci__choose_study_method(plan, &call->options);
    const dci__table runs = dci__table_of_rows(NULL, 1, plan->dim, NULL);
    if (!dci__check_problem(call, &runs, observed, NULL)) return 0;
    target->given = *observed;
    return observed->columns || dci__check_law(call, observed, plan->dim, 1, target);
}

/* Starts a call whose scratch is the study's store, where it outlasts the call. */
static void dci__begin_store(dci__call *call, const dci__study *study)
{
    dci__begin(call, NULL);
    call->options.memory = study->store;
}

/* Shares out the block that the study is about to be copied to. */
static void dci__study_lay_out(dci__study *study, char *block, size_t head, size_t cells)
{
    dci__call store;
    study->planned = (double *)(void *)block + (sizeof *study + 7) / 8;
    study->observed = study->planned + cells;
    study->counts = study->observed + cells;
    study->cell_weights = study->counts + cells;
    study->cells = (dci__cells *)(void *)(study->cell_weights + cells);
    study->basis = DCI__NONE;
    study->store.buffer = block + head;
    dci__begin_store(&store, study);
    if (study->plan.screen)
        study->screen = dci__screen_new(&store, study->plan.parameter_dim, study->plan.dim);
    if (study->plan.guess)
        study->steering = dci__steering_new(&store, study->plan.parameter_dim, study->options.seed);
    study->store.buffer = block + head + store.used; /* the rest is the target's */
    study->store.size -= store.used;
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
    call->enough = draft.enough = dci__study_size(call, &draft.plan, observed);
    /* A buffer is checked now, so that it cannot run out after runs have been paid for. */
    call->thrift = plan->guess ? 0 : DCI__OWN_AXES;
    call->in_study = 1;
    if (o->memory.buffer &&
        !dci__buffer_holds(call, dci__study_size(call, &draft.plan, observed) - DCI__ALIGN))
        return 0;
    const size_t head = dci__size(8 * dci__study_head_words(&draft.plan, o));
    draft.store.size = dci__store_bytes(&draft.plan, observed);
    void *block = dci__obtain(call, dci__plus(head, draft.store.size));
    if (!block) return 0;
    draft.options.seed = o->seed;
    dci__study_lay_out(&draft, (char *)block, head, cells);
    if ((plan->guess && !dci__tabulate_guess(call, plan, draft.steering->levels)) ||
        !dci__study_move(call, &draft, o->memory.buffer ? plan->budget : 1)) {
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
    dci__give_back(&memory, whole->partition);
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
                              const double *initial, size_t count, int others_failed)
{
    const size_t dim = study->plan.dim, parameter_dim = study->plan.parameter_dim;
    const dci__table rows = dci__table_of_rows(parameters, count, parameter_dim, NULL);
    for (size_t i = 0; i < count; i++) {
        const int finished = dci__all_finite(outputs + i * dim, dim);
        if (study->plan.guess && (finished || others_failed)) {
            study->steering->rng.stream += dci__hash_row(&rows, i, 0);
            study->steering->rng.counter = 0;
        }
        study->view.failed += !finished && others_failed;
        if (!finished) continue;
        memmove(study->outputs + study->n * dim, outputs + i * dim, dim * sizeof *outputs);
        if (parameter_dim)
            memmove(study->parameters + study->n * parameter_dim, parameters + i * parameter_dim,
                    parameter_dim * sizeof *parameters);
        if (study->initial) study->initial[study->n] = initial ? initial[i] : 1;
        study->weights[study->n++] = 0;
        dci__study_show(study, 0);
    }
}

/* Only a screen or a guess needs the parameters, so only then must they be finite. */
static int dci__check_parameters(dci__call *call, const dci__study *study, size_t count,
                                 const double *parameters)
{
    const dci_samples rows = {parameters, count, study->plan.parameter_dim, 0, NULL};
    dci__table table;
    return !rows.dim ||
           (dci__given(call, parameters, "parameters") &&
            (!study->initial || dci__check_points(call, &rows, 0, "parameters", &table)));
}

static int dci__check_initial(dci__call *call, const dci__study *study, size_t count,
                              const double *initial)
{
    const int steered = study->plan.guess != NULL;
    const char *source = steered ? "dci_study_propose" : "dci_study_screen";
    const double most = steered ? DCI__MOST_STEERED_WEIGHT : DCI__MOST_INITIAL,
                 least = steered ? 1 / most : 1;
    if (!initial && study->skipped)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT,
                         "%s runs need their initial weights: pass those from "
                         "%s to dci_study_tell_screened",
                         steered ? "steered" : "screened", source);
    for (size_t i = 0; initial && i < count; i++)
        if (!dci__finite_at(initial + i) || initial[i] < least || initial[i] > most)
            return DCI__FAIL(dci__blame(call, DCI_CAUSE_VALUE, i), DCI_ERR_DATA,
                             "the initial weight of row %z is not one that %s gives to a run", i,
                             source);
    return !initial || study->initial ||
           DCI__FAIL(call, DCI_ERR_ARGUMENT, "initial weights need plan.screen or plan.guess");
}

DCI_API dci_status dci_study_tell_screened(dci_study *study, size_t count, const double *parameters,
                                           const double *outputs, const double *initial_weights,
                                           dci_report *report)
{
    dci__call call;
    dci__study *whole = dci__begin_study(&call, study);
    if (whole && count && dci__given(&call, outputs, "outputs") &&
        dci__check_parameters(&call, whole, count, parameters) &&
        dci__check_initial(&call, whole, count, initial_weights) &&
        dci__study_make_room(&call, whole, count))
        dci__study_append(whole, parameters, outputs, initial_weights, count, 1);
    return dci__end(&call, report);
}

DCI_API dci_status dci_study_tell(dci_study *study, size_t count, const double *parameters,
                                  const double *outputs, dci_report *report)
{
    return dci_study_tell_screened(study, count, parameters, outputs, NULL, report);
}

/* ---- [filling] ------------------------------------------------------------------------------- */

/* A study with quotas keeps its cells, and counts the runs into them, so that asking for more runs
 * seldom needs a solve. The cells are made from the first runs, its basis. */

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
    if (!dci__classify_outputs(call, study->cells, &fresh, study->cell_of + first)) return 0;
    for (size_t i = first; i < end; i++)
        if (study->cell_of[i] != DCI_NO_CELL) study->counts[study->cell_of[i]] += 1;
    study->classified = end;
    return 1;
}

/* Whether an output of the first runs is spread unlike that of the rest, as when they were told in
 * sorted order. By chance, this Kolmogorov-Smirnov test fails 3 times in 10^8. */
static int dci__study_is_ordered(dci__call *call, const dci__study *study, size_t first)
{
    const size_t mark = call->used, n = study->n, dim = study->plan.dim;
    const double steps[2] = {1 / (double)first, -1 / (double)(n - first)};
    double most = 0;
    dci__sorter sorter;
    if (!dci__sorter_new(call, n, &sorter)) return 0;
    dci__item *items = sorter.items;
    for (size_t k = 0; k < dim; k++) {
        double gap = 0;
        for (size_t i = 0; i < n; i++)
            items[i].key = study->outputs[i * dim + k], items[i].index = i;
        dci__sort(&sorter, 0, n);
        for (size_t i = 0; i + 1 < n; i++) {
            gap += steps[items[i].index >= first];
            if (items[i].key < items[i + 1].key) most = dci__max(most, fabs(gap));
        }
    }
    return dci__release(call, mark) && most > 3 * sqrt(steps[0] - steps[1]);
}

/* How many of the first runs the cells are made from. That depends only on the number of runs, so
 * how they were grouped changes nothing. But if the first runs are unlike the rest, it is all of
 * them. That test takes a sort, so it is made only if `thorough`, or once the runs have grown a
 * little. */
static size_t dci__study_basis(dci__call *call, dci__study *study, int thorough)
{
    const size_t one_in = 32;
    const size_t n = study->n;
    size_t basis = dci__fewer(n, study->plan.pilot);
    while (!dci__users_cells(&study->options) && basis <= n / 2) basis *= 2;
    if (study->basis != DCI__NONE) basis = dci__more(basis, study->basis);
    if (!basis || basis == n || (!thorough && n - study->compared <= n / one_in)) return basis;
    study->compared = n;
    return dci__study_is_ordered(call, study, basis) ? n : basis;
}

/* A CDF is dear to open, so that is done the first time, and kept in the store. Its bounds are
 * sought from the first run, or from the grid's corner in a study with no pilot. So it does not
 * matter when that time comes, and a resumed study finds the very same weights. */
DCI__APART static int dci__study_open_target(dci__call *call, dci__study *study)
{
    const double *first = study->plan.pilot ? study->outputs : study->options.range.low;
    const dci__table start = dci__table_of_rows(first, 1, study->plan.dim, NULL);
    dci__call store;
    dci__target target = study->target;
    dci__begin_store(&store, study);
    if (!dci__open_target(&store, &target, &start))
        return DCI__FAIL(call, store.status, "%s", store.report.message);
    study->target = target;
    return 1;
}

static int dci__study_open(dci__call *call, dci__study *study, dci__table rows, dci__experiment *e)
{
    if (!dci__study_open_target(call, study)) return 0;
    e->runs = rows;
    e->target = study->target;
    e->draws = 1;
    e->estimated = NULL;
    e->leader = e->pooled = 0;
    return dci__open_experiment(call, e);
}

/* Stores cells made from the experiment's runs in the study. Gives the target on their axes. */
static int dci__study_make_cells(dci__call *call, dci__study *study, const dci__experiment *e,
                                 dci__target *target)
{
    const size_t bins = call->options.bins;
    dci__table runs;
    dci__axes axes;
    dci__cells cells;
    if (!dci__prepare(call, e, &axes, &runs, target)) return 0;
    const size_t mark = call->used;
    memset(&cells, 0, sizeof cells);
    cells.view.dim = runs.dim;
    if (call->options.cells == DCI_CELLS_GRID && !axes.count
            ? !dci__grid_edges(call, &runs, bins, &cells.view) ||
                  !dci__grid_centres(call, &cells, dci__power(bins, runs.dim))
            : !dci__choose_cells(call, &runs, e->runs.dim, target, &cells, study->cell_of))
        return 0;
    cells.axes = axes;
    cells.memory = call->options.memory;
    if (!dci__show_cells(call, &cells, &e->runs, study->cell_of)) return 0;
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
    if (!cell_of || !dci__classify_outputs(call, study->cells, &table, cell_of)) return 0;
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
    dci__experiment e;
    dci__target target;
    study->basis = DCI__NONE;
    dci__study_show(study, 0);
    if (!dci__study_open(call, study, rows, &e) ||
        !dci__study_make_cells(call, study, &e, &target) || !dci__study_count(call, study, basis) ||
        !dci__weigh_cells(call, &study->cells->view, dci__users_cells(o) ? NULL : study->counts,
                          &target, study->planned) ||
        !dci__study_observe(call, study, &target))
        return 0;
    study->basis = basis;
    return dci__release(call, mark);
}

/* Weights the runs on their occupied cells, or equally if none is in a cell. Given a verdict, it
 * checks their fit too. */
static int dci__study_weigh(dci__call *call, dci__study *study, const dci__experiment *e,
                            dci__verdict *verdict)
{
    const size_t mark = call->used, n = study->n, count = study->cells->view.cells;
    const dci__cells *cells = study->cells;
    const int any = dci__sum(study->counts, count) > 0;
    dci__answer answer = {e->runs, study->cell_of, cells, NULL, NULL};
    dci__table runs;
    dci__target target;
    if (!dci__onto_axes(call, e, &cells->axes, &runs, &target) ||
        !dci__weigh_cells(call, &cells->view, any ? study->counts : NULL, &target,
                          study->cell_weights))
        return 0;
    dci__release(call, mark);
    double *mass = dci__zeros(call, count);
    if (!mass) return 0;
    dci__add_multiple(e->runs.unit, study->counts, count, mass);
    dci__share_by_mass(&answer, study->cell_weights, mass, count);
    dci__write_weights(&answer, study->weights);
    for (size_t i = 0; !any && i < n; i++) study->weights[i] = e->runs.unit;
    if (!any) call->report.cells = 0;
    call->report.ess = 1 / dci__dot(study->weights, study->weights, n);
    dci__study_show(study, 1);
    return (!verdict || !any || dci__measure_misfit(call, e, &answer, verdict)) &&
           dci__release(call, mark);
}

/* Brings the cells and counts up to date, and estimates the runs still wanted. If the quotas are
 * met, only the weights can tell. Coverage is checked as the runs double, and at the end. Given a
 * verdict to fill in, it weights and checks the runs in any case. */
DCI__APART static int dci__study_assess(dci__call *call, dci__study *study, dci__verdict *verdict,
                                        double *wanted)
{
    const dci_plan *plan = &study->plan;
    const size_t mark = call->used, n = study->n,
                 basis = dci__study_basis(call, study, verdict != NULL);
    const double told = dci__study_told(study);
    if (call->status < 0 || (basis != study->basis && !dci__study_plan(call, study, basis)) ||
        !dci__study_count(call, study, n))
        return 0;
    *wanted = dci__runs_for_quotas(call, plan, study->planned, study->counts, study->observed,
                                   study->cells->view.cells, told);
    const int spent = told >= (double)plan->budget, sized = *wanted == 0 && plan->ess > 0;
    const int due =
        verdict || (n > study->checked && (n / 2 >= study->checked || *wanted == 0 || spent));
    dci__experiment e;
    const dci_partition *view = &study->cells->view;
    const int grid = call->options.cells == DCI_CELLS_GRID && !study->cells->axes.count;
    const dci_box range = {grid ? view->edges : NULL, grid ? view->edges + view->bins : NULL};
    call->report.uncovered = due ? 0 : study->found.uncovered;
    call->report.worst_output = study->found.worst_output;
    if (((sized || due) && !dci__study_open(call, study, dci__study_rows(study, 0, n), &e)) ||
        ((verdict || sized) && !dci__study_weigh(call, study, &e, verdict)) ||
        (due && !dci__measure_coverage(call, &e, range, view->bins + 1)))
        return 0;
    if (due) study->checked = n;
    if (due) study->found = call->report;
    if (sized) *wanted = dci__runs_for_ess(call, plan, told);
    if (!spent) *wanted = dci__max(*wanted, (double)plan->pilot - (double)n);
    return dci__release(call, mark);
}

/* ---- [interim] ------------------------------------------------------------------------------- */

/* Solving for the runs that a study has so far, as dci_solve would. */

/* How many plain runs the study's first n stand for. */
static double dci__candidates(const dci__study *study, size_t n)
{
    return study->initial ? dci__sum(study->initial, n) : (double)n;
}

/* Readies the call to solve for the first n runs. The smooth method's penalty goes by the number of
 * runs. Here that must be the candidates, or a screen or a guess would blur the answer. */
static int dci__ready_solve(dci__call *call, dci__study *study, size_t n, dci_samples *runs)
{
    const dci_samples first = {study->outputs, n, study->plan.dim, 0, study->initial};
    dci_options *o = &call->options;
    *runs = first;
    o->smoothing = (o->smoothing > 0 ? o->smoothing : 1) * ((double)n / dci__candidates(study, n));
    o->parameters = dci__study_parameters(&study->plan, o, study->parameters, n);
    call->in_study = 1;
    if (!dci__has_cdf(&study->target.given) || study->target.given.columns) return 1;
    call->opened = &study->target;
    return dci__study_open_target(call, study);
}

static int dci__study_fit(dci__call *call, dci__study *study)
{
    dci_samples runs;
    dci__problem *problem = DCI__NEW(call, dci__problem, 1); /* the stack is deep here */
    dci__study_show(study, 0);
    dci__give_back(&call->options.memory, study->partition);
    study->partition = NULL;
    if (!problem || !dci__ready_solve(call, study, study->n, &runs) ||
        !(call->options.method == DCI_METHOD_BINNED
              ? dci__solve_with_cells(call, &runs, &study->target.given, problem, &study->partition)
              : dci__solve(call, &runs, &study->target.given, problem)))
        return 0;
    dci__deliver(call, problem, study->weights);
    dci__study_show(study, 1);
    return dci__release(call, 0);
}

/* Whether a solve's error only means that no run is near the target yet. */
static int dci__is_early(const dci__call *call, const dci__study *study)
{
    return call->status == DCI_ERR_DATA && (call->options.range.low || study->target.given.density);
}

/* ---- [stages] -------------------------------------------------------------------------------- */

/* When a steered study learns, and from which runs. It learns only as a stage begins, and keeps
 * nothing from the stage before, so what it draws is a function of the runs that it was told. */

/* A steered study's stages go by its finished runs alone, so that a resumed one has the same.
 * Returns where the stage that follows n runs ends, and sets where it starts. */
static size_t dci__steered_stage(const dci__study *study, size_t n, size_t *start)
{
    const size_t one_in = 8; /* of the runs before, to overshoot little */
    /* However many runs it has from another lot, it must learn a few times on the way to its aim.
     */
    const size_t most = dci__size(study->plan.ess / 2);
    size_t end = study->plan.pilot;
    for (*start = 0; end <= n;
         end += dci__more(dci__fewer(end / one_in, most), DCI__SHORTEST_STAGE))
        *start = end;
    return end;
}

/* Surveys the first n runs, with the readings of one experiment, which is drawn by its outputs. */
DCI__APART static int dci__study_survey(dci__call *call, dci__study *study, size_t n,
                                        dci__survey *v, size_t *steered)
{
    const dci__table parameters =
        dci__table_of_rows(study->parameters, n, study->plan.parameter_dim, NULL);
    dci__problem *problem = DCI__NEW(call, dci__problem, 1);
    dci_samples runs;
    if (!problem || !dci__ready_solve(call, study, n, &runs) ||
        !dci__problem_new(call, &runs, &study->target.given, problem))
        return 0;
    if (call->opened) problem->experiments->target = study->target;
    if (!dci__open_experiments(call, problem, 1)) return 0;
    v->rng = dci__private_rng(call->options.seed + n, DCI__FOR_RESAMPLING);
    v->e = NULL;
    double seen = 0;
    for (const dci__experiment *e = problem->pools; e < problem->pools + problem->pool_count; e++) {
        const double own = e->probes.n ? (double)e->runs.dim : 0;
        if (own > dci_rng_uniform(&v->rng) * (seen += own)) v->e = e;
    }
    return dci__find_scores(call, study->steering->levels, &parameters, &v->scores) &&
           dci__survey_runs(call, &problem->table, v, steered);
}

/* Sets study->moving, by the runs before the present stage, so that a late result cannot turn it.
 */
DCI__APART static int dci__study_settle(dci__call *call, dci__study *study)
{
    dci__survey *v = DCI__NEW(call, dci__survey, 1);
    size_t *steered = DCI__NEW(call, size_t, DCI__MOST_LOCAL_AXES);
    size_t start;
    dci__steered_stage(study, study->n, &start);
    if (!v || !steered || !dci__study_survey(call, study, start ? start : study->n, v, steered))
        return 0;
    study->moving = !dci__has_settled(v, study->weights);
    return dci__release(call, 0);
}

/* Fits the mixture to the runs before the present stage, whose weights it may have to find. If no
 * run is near the target yet, the guess must do. */
DCI__APART static int dci__learn_stage(dci__call *call, dci__study *study, size_t n)
{
    dci__steering *steering = study->steering;
    dci__survey *v = DCI__NEW(call, dci__survey, 1);
    double *weights = dci__zeros(call, n);
    const size_t mark = call->used;
    dci__problem *problem = DCI__NEW(call, dci__problem, 1);
    dci_samples runs;
    steering->mixture.count = steering->mixture.dim = 0;
    steering->offset = 0;
    steering->untried = 0;
    if (!v || !weights || !problem) return 0;
    if (n == study->n && study->view.weights)
        memcpy(weights, study->weights, n * sizeof *weights);
    else if (dci__ready_solve(call, study, n, &runs) &&
             dci__solve(call, &runs, &study->target.given, problem))
        dci__write_weights(&problem->answer, weights);
    if (!dci__release(call, mark)) return dci__is_early(call, study);
    return dci__study_survey(call, study, n, v, steering->steered) &&
           (!v->scores.dim || dci__steering_learn(call, v, weights, study->initial, steering));
}

/* Brings the mixture up to date. The call then starts afresh. */
static int dci__study_steer(dci__call *call, dci__study *study)
{
    size_t start;
    dci__steered_stage(study, study->n, &start);
    if (!DCI__WITH_ENTROPY || start == study->steering->runs) return 1;
    if (!dci__learn_stage(call, study, start)) return 0;
    study->steering->runs = start;
    dci__end(call, NULL);
    return dci__begin_study(call, &study->view) != NULL;
}

/* ---- [review] -------------------------------------------------------------------------------- */

/* A study that stops at an effective sample size goes in stages. After each it is reviewed: solved
 * as by dci_solve, to see how far it has come and to teach the screen. */

#define DCI__PATIENCE 1000.0 /* runs before a target is taken to be out of reach */

/* The share of the observed mass that the fit misses, or 0 if the fit is sound. A target given as a
 * density alone has only the mean ratio to show it. A missed mean or a wild run spoils it all. */
static double dci__missed(const dci__study *study)
{
    const dci_report *found = &study->found;
    if (found->uncovered > DCI__MOST_UNCOVERED) return found->uncovered;
    if (study->options.method == DCI_METHOD_DENSITY && found->mean_ratio < 0.5)
        return 1 - found->mean_ratio;
    if (!(found->warnings & 1u << DCI_WARN_MISFIT)) return 0;
    if (DCI__WITH_ESTIMATES && found->cause == DCI_CAUSE_PARAMETER) return DCI__MOST_UNCOVERED;
    return found->misfit > DCI__MOST_UNCOVERED ? found->misfit : 1;
}

/* Whether to give up on a fit that is not sound. If n runs have missed a share u of the mass, a run
 * reaches it less than about once in n, so an effective size N would take over N u^2 n runs. The
 * study gives up when that is far beyond the budget; or when it has spent a fair part of the
 * budget; or when it has twice the effective size wanted, and the fit is still no good. A steered
 * study reaches any data soon or never, whatever its budget. */
static int dci__is_hopeless(const dci__study *study, double missed)
{
    const double margin = study->initial ? 50 : 10; /* on the budget; a screen may save that much */
    const double most_runs = 1e4; /* for each unit of effective size, whatever the budget */
    const double if_uncovered = 10, if_covered = 2; /* the fair part is the budget over these */
    const dci_plan *plan = &study->plan;
    const double told = dci__study_told(study), budget = (double)plan->budget;
    const double needed = plan->ess * missed * missed * told / margin;
    const double enough =
        study->found.uncovered > DCI__MOST_UNCOVERED ? budget / if_uncovered : budget / if_covered;
    const double steered = (double)dci__fewer(plan->parameter_dim, DCI__MOST_LOCAL_AXES);
    if (plan->guess && missed <= DCI__MOST_UNCOVERED && study->found.ess < plan->ess) return 0;
    if (plan->guess && missed > 0.5 && told >= DCI__PATIENCE * (1 + steered / 10)) return 1;
    return told >= dci__min(DCI__PATIENCE, budget / 2) &&
           (needed >= dci__min(budget, most_runs * plan->ess) || told >= enough ||
            study->found.ess >= 2 * plan->ess);
}

/* A stage has a third of the runs that the rate so far calls for, so as not to overshoot. */
static void dci__plan_stage(dci__study *study)
{
    const double least_growth = 0.06; /* or the last stages would be a review for every few runs */
    const double n = (double)study->n, told = dci__study_told(study);
    const double growth =
        dci__max(fabs(study->plan.ess / dci__max(study->found.ess, 1) - 1), least_growth);
    const double share = study->screen ? study->screen->share : 1;
    const double runs = growth * dci__candidates(study, study->n) * share * told / n;
    size_t start;
    study->goal = told + ceil(dci__min(runs / 3, told / 2));
    study->forecast = told + runs;
    if (study->plan.guess) { /* once it is on target, it takes two runs for each that counts */
        study->goal = (double)dci__steered_stage(study, study->n, &start);
        study->forecast =
            told + dci__max(2 * (study->plan.ess - study->found.ess), study->goal - n);
    }
    study->forecast = dci__min(study->forecast, (double)study->plan.budget);
}

/* Solves, and sets the goal of the next stage. The call then starts afresh: the solve's warnings
 * are kept for dci_study_solve, and so is its error, if that only means that no run is near the
 * target. */
static int dci__study_review(dci__call *call, dci__study *study)
{
    const size_t one_in = 5; /* of the runs must be new for the screen to learn again */
    dci__begin_study(call, &study->view);
    const int fitted = dci__study_fit(call, study);
    const int early = dci__is_early(call, study);
    if (early) call->report.uncovered = 1;
    study->found = call->report;
    const double missed = dci__missed(study);
    int done = missed > 0 ? dci__is_hopeless(study, missed) : study->found.ess >= study->plan.ess;
    study->moving = 0;
    if (DCI__WITH_ENTROPY && fitted && done && !(missed > 0) && study->plan.guess &&
        dci__study_settle(call, study))
        done = !study->moving;
    if (fitted && !done && study->plan.screen &&
        study->n - study->n / one_in >= study->screen->runs) {
        const dci__table runs =
            dci__table_of_rows(study->outputs, study->n, study->plan.dim, study->initial);
        dci__screen_learn(call, study->screen, study->parameters, &runs, study->weights);
    }
    study->verdict = dci__end(call, &study->found);
    study->checked = 0;
    study->goal = study->forecast = 0;
    if (study->verdict < 0 && !early) return 0;
    dci__begin_study(call, &study->view);
    /* A place is tried before it is given up. */
    if (DCI__WITH_ENTROPY && study->plan.guess && done && missed > 0) {
        if (!dci__study_steer(call, study)) return 0;
        done = !study->steering->untried;
    }
    study->checked = study->n + study->view.failed;
    if (!done) dci__plan_stage(study);
    return 1;
}

/* The runs that count towards the goal of a stage. */
static double dci__towards_goal(const dci__study *study)
{
    return study->plan.guess ? (double)study->n : dci__study_told(study);
}

/* Reviews the study if runs were told since the last review and the stage is over. If it is
 * `solving`, any new run calls for a review, and so do missing weights. */
static int dci__study_catch_up(dci__call *call, dci__study *study, int solving)
{
    const size_t told = study->n + study->view.failed;
    const int over = dci__towards_goal(study) >= study->goal || told >= study->plan.budget;
    const int due = told == study->checked ? solving && !study->view.weights : solving || over;
    return !due || dci__study_review(call, study);
}

/* Gives the report of the last review, without its warnings, and the runs left in this stage. Warns
 * if the study has ended short of its aim. */
static size_t dci__stage_left(dci__call *call, const dci__study *study)
{
    const dci_plan *plan = &study->plan;
    const size_t told = study->n + study->view.failed;
    const double ess = study->found.ess;
    const double tiny = 0.02; /* of the runs; a steered study has about 0.3 */
    const char *advice =
        !plan->guess && ess < tiny * (double)told ? " (for a wide guess, set plan.guess)" : "";
    call->report = study->found;
    call->report.message[0] = '\0';
    call->report.warnings = 0;
    call->report.shortfall = dci__max(1 - ess / plan->ess, 0);
    if (study->goal > 0 && told >= plan->budget)
        dci__raise(call, DCI_WARN_BUDGET,
                   "the budget of %z runs is spent, with an effective sample size of %z where %z "
                   "is wanted%s",
                   plan->budget, (size_t)ess, dci__size(ceil(plan->ess)),
                   study->moving ? ", but the estimates of the parameters are still moving"
                                 : advice);
    if (study->goal == 0 && dci__missed(study) > 0)
        dci__raise(call, study->verdict > 0 ? study->verdict : DCI_WARN_UNCOVERED,
                   "the study gave up after %z runs%s: %s", told, advice, study->found.message);
    return dci__size(dci__max(
        dci__min(study->goal - dci__towards_goal(study), (double)plan->budget - (double)told), 0));
}

/* Raises the study's own warning, if it is unfinished, and then those of the last review. */
static int dci__review_warn(dci__call *call, const dci__study *study, dci_status unfinished,
                            const char *verb)
{
    if (unfinished)
        dci__raise(call, unfinished,
                   "the study %s about %z runs to go, and an effective sample size of %z so far",
                   verb, dci__size(ceil(dci__max(study->forecast - dci__study_told(study), 0))),
                   (size_t)call->report.ess);
    if (study->verdict) dci__raise(call, study->verdict, "%s", study->found.message);
    call->report.warnings |= study->found.warnings;
    return call->status >= 0;
}

/* ---- [loop] ---------------------------------------------------------------------------------- */

/* The calls that drive a study by either rule: ask and tell for a code that owns its loop, and
 * dci_study_run, which is that loop. */

/* During the pilot no solve is needed to know that more runs are. */
static int dci__in_pilot(const dci__study *study)
{
    return study->n < study->plan.pilot &&
           (dci__study_told(study) < (double)study->plan.budget || !study->n);
}

/* Sets *more, by whichever rule the plan has. Given a verdict, the runs get their weights too. */
static int dci__study_ask(dci__call *call, dci__study *study, dci__verdict *verdict, size_t *more)
{
    const int in_pilot = !verdict && dci__in_pilot(study);
    double wanted = (double)study->plan.pilot - (double)study->n;
    call->report.shortfall = 1;
    if (!in_pilot && study->plan.stop_at_ess) {
        if (!dci__study_catch_up(call, study, verdict != NULL)) return 0;
        *more = dci__stage_left(call, study);
        return 1;
    }
    while (!in_pilot && !dci__study_assess(call, study, verdict, &wanted))
        if (!dci__retry(call, 0)) return 0;
    if (!study->n && study->view.failed >= study->plan.budget)
        dci__raise(call, DCI_WARN_BUDGET, "the budget is spent, and all %z runs failed",
                   study->view.failed);
    *more = dci__within_budget(call, &study->plan, wanted, dci__study_told(study));
    return 1;
}

DCI_API dci_status dci_study_ask(dci_study *study, size_t *more, dci_report *report)
{
    dci__call call;
    dci__study *whole = dci__begin_study(&call, study);
    if (whole && dci__given(&call, more, "more")) dci__study_ask(&call, whole, NULL, more);
    return dci__end(&call, report);
}

DCI_API dci_status dci_study_screen(dci_study *study, size_t count, const double *parameters,
                                    double *initial_weights, dci_report *report)
{
    dci__call call;
    dci__study *whole = dci__begin_study(&call, study);
    if (whole &&
        (whole->plan.screen ||
         DCI__FAIL(&call, DCI_ERR_ARGUMENT, "this call needs plan.screen, and no plan.guess")) &&
        count && dci__given(&call, initial_weights, "initial_weights") &&
        dci__check_parameters(&call, whole, count, parameters) &&
        (dci__in_pilot(whole) || dci__study_catch_up(&call, whole, 0)))
        for (size_t i = 0; i < count; i++) {
            initial_weights[i] =
                dci__screen_draw(whole->screen, parameters + i * whole->plan.parameter_dim);
            if (initial_weights[i] != 1) whole->skipped = 1;
        }
    return dci__end(&call, report);
}

/* Draws `count` rows from the present mixture. If the arrays are NULL, they are only tried. */
static int dci__propose_rows(dci__call *call, dci__study *study, size_t count, double *parameters,
                             double *initial)
{
    dci__steering steering = *study->steering;
    for (size_t i = 0; i < count; i++) {
        double weight;
        if (!dci__steering_draw(call, &study->plan, &steering,
                                parameters ? parameters + i * study->plan.parameter_dim : NULL,
                                &weight))
            return 0;
        if (initial) initial[i] = weight;
    }
    if (parameters) study->steering->rng = steering.rng;
    return 1;
}

DCI_API dci_status dci_study_propose(dci_study *study, size_t count, double *parameters,
                                     double *initial_weights, dci_report *report)
{
    dci__call call;
    dci__study *whole = dci__begin_study(&call, study);
    /* The rows are tried first, so that a fault of the guess leaves the arrays untouched. */
    if (whole &&
        (whole->plan.guess || DCI__FAIL(&call, DCI_ERR_ARGUMENT, "this call needs plan.guess")) &&
        count && dci__given(&call, parameters, "parameters") &&
        dci__given(&call, initial_weights, "initial_weights") && dci__study_steer(&call, whole) &&
        dci__propose_rows(&call, whole, count, NULL, NULL) &&
        dci__propose_rows(&call, whole, count, parameters, initial_weights) &&
        whole->steering->mixture.count > 0)
        whole->skipped = 1;
    return dci__end(&call, report);
}

static int dci__study_solve(dci__call *call, dci__study *study, int stopped)
{
    const char *verb = stopped ? "was stopped with" : "has";
    dci__verdict verdict;
    size_t more;
    memset(&verdict, 0, sizeof verdict);
    if (!study->n)
        return DCI__FAIL(call, stopped ? DCI_ERR_STOPPED : DCI_ERR_DATA,
                         "the study %s no finished run; %z have failed", verb, study->view.failed);
    if (!dci__study_ask(call, study, &verdict, &more)) return 0;
    const dci_status unfinished = stopped ? DCI_WARN_STOPPED : more ? DCI_WARN_SHORTFALL : DCI_OK;
    if (study->plan.stop_at_ess) return dci__review_warn(call, study, unfinished, verb);
    if (unfinished)
        dci__raise(call, unfinished,
                   "the study %s about %z runs to go, with %f of the weight in cells that are "
                   "short of their quota",
                   verb, more, call->report.shortfall);
    dci__raise_warnings(call, &verdict);
    return 1;
}

DCI_API dci_status dci_study_solve(dci_study *study, dci_report *report)
{
    dci__call call;
    dci__study *whole = dci__begin_study(&call, study);
    if (whole) dci__study_solve(&call, whole, 0);
    return dci__end(&call, report);
}

/* Draws candidates into the room after the last run, until `count` have passed the screen, if there
 * is one. Returns what the sampler did, or -1 after an error. */
static int dci__study_draw(dci__call *call, dci__study *study, const dci_model *model, size_t count)
{
    const size_t width = study->plan.parameter_dim, end = study->n + count;
    if (study->plan.guess)
        return dci__study_steer(call, study) &&
                       dci__propose_rows(call, study, count, study->parameters + study->n * width,
                                         study->initial + study->n)
                   ? 0
                   : -1;
    for (size_t kept = study->n; kept < end;) {
        const int answer =
            model->sample(end - kept, study->parameters + kept * width, model->sample_user);
        if (answer || !study->initial) return answer;
        if (!dci__check_parameters(call, study, end - kept, study->parameters + kept * width))
            return -1;
        for (size_t i = kept; i < end; i++) {
            memmove(study->parameters + kept * width, study->parameters + i * width,
                    width * sizeof(double));
            study->initial[kept] =
                dci__screen_draw(study->screen, study->parameters + kept * width);
            kept += study->initial[kept] > 0;
        }
    }
    return 0;
}

/* Runs the model in the room after the last run. Returns what its callbacks did. */
static int dci__study_batch(dci__call *call, dci__study *study, const dci_model *model,
                            size_t count)
{
    const uint64_t nan = (uint64_t)0x7ff8 << 48;
    double *parameters = study->parameters + study->n * study->plan.parameter_dim;
    double *outputs = study->outputs + study->n * study->plan.dim;
    for (size_t j = 0; j < count * study->plan.dim; j++) memcpy(outputs + j, &nan, sizeof nan);
    int answer = dci__study_draw(call, study, model, count);
    if (answer == 0) answer = model->evaluate(count, parameters, outputs, model->evaluate_user);
    dci__study_append(study, parameters, outputs, study->initial ? study->initial + study->n : NULL,
                      count, answer == 0);
    return answer;
}

/* Runs batches until none is needed or allowed, or a callback sets *stopped. */
static int dci__study_loop(dci__call *call, dci__study *study, const dci_model *model, int *stopped)
{
    const dci_options *o = &study->options;
    const size_t hopeless = study->view.failed + DCI__FEWEST_PILOT;
    for (size_t more; !*stopped && (study->n || study->view.failed < hopeless);) {
        if (!dci__study_ask(call, study, NULL, &more)) return 0;
        const size_t told = study->n + study->view.failed;
        const size_t count = dci__fewer(more, study->plan.batch);
        const dci_progress progress = {"running the model", told,
                                       dci__more(told + more, dci__size(study->forecast))};
        *stopped = o->progress && o->progress(&progress, o->user) && more;
        if (*stopped || !more) break;
        if (!dci__study_make_room(call, study, count)) return 0;
        *stopped = dci__study_batch(call, study, model, count);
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
    if ((!model->sample && !whole->plan.guess) || !model->evaluate) {
        dci__raise(&call, DCI_ERR_ARGUMENT,
                   "the model needs both sample and evaluate, or evaluate and plan.guess");
    } else if (dci__study_loop(&call, whole, model, &stopped)) {
        dci__end(&call, NULL); /* the solve gives its own account */
        dci__begin_study(&call, study);
        dci__study_solve(&call, whole, stopped);
    }
    return dci__end(&call, report);
}

/* ---- [analysis] ------------------------------------------------------------------------------ */

/* Statistics of any weighted table: moments, quantiles, probabilities, distances between
 * distributions, and resampling. None of them knows how the weights were found. */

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

static double dci__covariance(const dci__table *table, size_t j, double mean_j, size_t k)
{
    const double mean_k = k == j ? mean_j : dci__column_mean(table, k);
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
    if (table.n > 1 && (mean == table.x || covariance == table.x ||
                        (table.weights && (mean == table.weights || covariance == table.weights))))
        dci__raise(&call, DCI_ERR_ARGUMENT, "the moments cannot be written over the samples");
    for (size_t j = 0; call.status == DCI_OK && j < table.dim; j++) {
        const double own = dci__column_mean(&table, j);
        if (mean) mean[j] = own;
        for (size_t k = 0; covariance && k <= j; k++)
            covariance[j * table.dim + k] = covariance[k * table.dim + j] =
                dci__covariance(&table, j, own, k);
    }
    return dci__end(&call, report);
}

/* A weighted EDF: distinct points in lexicographic order, and their running mass, up to 1. */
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
    if (!edf->running || !dci__find_distinct(call, table, &distinct)) return 0;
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

/* Half the integral of the square of a CDF's tail, from x out to its bound. A tail may be far
 * longer than it is heavy, so it is taken in octaves, from the far end. If those fall by a steady
 * ratio it is a power law, whose remainder beyond the bound is a geometric series. */
static double dci__tail_square(dci__call *call, const dci__target *target, size_t axis, double x,
                               double bound, double level)
{
    const double steady = 1e-3; /* how well two ratios of octaves must agree */
    const double level_ratio = 1.99, divergent = 0.9999; /* just under 2 and 1, for rounding */
    double half = dci__half_span(x, bound), total = 0, octaves[3] = {0, 0, 0}, outer = bound;
    const double at_x = fabs(dci__cdf(call, target, axis, x) - level);
    for (size_t j = 0; outer != x && call->status >= 0; j++) {
        const int flat = j >= 3 && fabs(dci__cdf(call, target, axis, outer) - level) >= at_x / 2;
        const double inner = flat ? x : x + half, a = dci__min(inner, outer),
                     b = dci__max(inner, outer);
        const double part = dci__half_span(a, b) * dci__mean_cdf(call, target, axis, a, b, &level);
        if (j < 3) octaves[j] = part;
        total += part;
        outer = inner;
        half /= 2;
    }
    const double ratio = dci__fraction(octaves[0], 0, octaves[1]);
    const double rest = fabs(dci__cdf(call, target, axis, bound) - level);
    if (fabs(dci__fraction(octaves[1], 0, octaves[2]) - ratio) > steady * ratio ||
        ratio > level_ratio || rest > 4 * DCI__TAIL)
        return total;
    return ratio < divergent ? total + octaves[0] * ratio / (1 - ratio) : HUGE_VAL;
}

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
        half += i == 0   ? dci__tail_square(call, target, axis, b, a, 0)
                : i == n ? dci__tail_square(call, target, axis, a, b, 1)
                         : dci__half_span(a, b) * dci__mean_cdf(call, target, axis, a, b, &level);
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
    dci__sweep sweep;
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
    if (!dci__sweep_pays(&both))
        dci__add_direct_sums(&both, &both, 1, sums);
    else if (dci__sweep_new(call, &both, &sweep))
        dci__sweep_sums(&sweep, both.mass, 1, sums);
    else
        return 0;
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
                              (joint ? dci__sweep_words(n) : 0));
    if (joint && table.dim > 1) {
        if (!target.table.x)
            return DCI__FAIL(call, DCI_ERR_ARGUMENT, "DCI_ALL_AXES needs a target of samples");
        return dci__edf_new(call, &table, &first) && dci__edf_new(call, &target.table, &second) &&
               dci__joint_distances(call, &first, &second, with_ks, distances);
    }
    if (joint) axis = 0;
    const dci__table column = dci__table_column(table, axis);
    if (!dci__edf_new(call, &column, &first)) return 0;
    if (!DCI__IS_CDF(&target)) {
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

/* ---- [explained] ----------------------------------------------------------------------------- */

/* How much of each parameter the outputs fix: the cross-validated R^2 of a ridge regression of the
 * parameter on the features of the noisy outputs. The rows are dealt into folds, and each fold is
 * predicted from the others; sums of products are all that either needs. Outputs are chosen by
 * forward selection on that R^2. */

typedef struct {
    dci__points parameters; /* a sample of the rows, standardised */
    dci__points outputs;    /* the same rows, with noise */
    double size;            /* their effective number */
} dci__training_set;

#define DCI__TRAINING_ROWS 16384 /* which fix a share to about 0.01 */
#define DCI__RANKING_ROWS 3072   /* and which tell two candidates apart, unless it hardly matters */

/* Centres a column, and gives it a variance of 1, or of 0 if it is constant. A long tail is first
 * straightened, or its few furthest rows would be all the variance. */
static int dci__standardise_column(dci__call *call, const dci__points *points, size_t axis)
{
    const size_t mark = call->used, n = points->n;
    const dci__table table = dci__table_of_points(points, NULL);
    const dci__picker picker = dci__picker_of(&table, NULL, DCI__AXES_SAMPLE);
    double *x = dci__axis(points, axis), *sorted = dci__pick_sorted(call, picker, axis);
    double scaling[3], low, high, variance = 0;
    const dci__axes axes = {1, 1, scaling, NULL};
    if (!sorted) return 0;
    const size_t count = dci__unique(sorted, picker.count, 0);
    dci__choose_scaling(sorted, count, sorted, count, scaling);
    if (scaling[2] != 0) dci__straighten(&axes, 0, x, 1, n, x);
    dci__extent(x, n, &low, &high);
    dci__fractions(x, 1, n, low, high, x);
    const double mean = dci__dot(points->mass, x, n);
    for (size_t i = 0; i < n; i++) variance += points->mass[i] * (x[i] - mean) * (x[i] - mean);
    for (size_t i = 0; i < n; i++)
        x[i] = variance > 1 / DCI__FAR ? (x[i] - mean) / sqrt(variance) : 0;
    return dci__release(call, mark);
}

/* The chance that a row is in the sample: heavy rows always are, and light ones are thinned. */
static double dci__row_chance(const dci__table *table, size_t row)
{
    const double mass = dci__mass(table, row);
    return table->rows > DCI__TRAINING_ROWS ? dci__min(mass * DCI__TRAINING_ROWS, 1) : mass > 0;
}

/* Lists a sample of the rows in the order of their hashes. That brings copies together, and lets no
 * fold fall in step with a design. Returns how many there are. */
static size_t dci__list_rows(const dci__table *p, const dci__table *q, const dci__sorter *sorter)
{
    dci_rng rng = dci__private_rng(0, DCI__FOR_PROBES);
    size_t n = 0;
    double passed = 0, due = dci_rng_uniform(&rng); /* one row from each stratum of chance 1 */
    for (size_t i = 0; i < p->n && n < DCI__TRAINING_ROWS; i++) {
        if ((passed += dci__row_chance(p, i)) < due) continue;
        sorter->items[n].key = (double)(dci__hash_row(q, i, dci__hash_row(p, i, 0)) >> 11);
        sorter->items[n++].index = i;
        due = dci__between(dci__max(passed, (double)n), (double)n + 1, dci_rng_uniform(&rng));
    }
    dci__sort(sorter, 0, n);
    return n;
}

/* Copies that sample. The copies of a row become one, or a fold would be predicted from itself; but
 * not if so few rows differ that they can only be the levels of discrete parameters. */
static int dci__sample_rows(dci__call *call, const dci__table *p, const dci__table *q,
                            dci__training_set *set)
{
    const size_t most = dci__fewer(p->rows, DCI__TRAINING_ROWS);
    dci__points *parameters = &set->parameters, *outputs = &set->outputs;
    dci__sorter sorter;
    if (!dci__points_new(call, most, p->dim, parameters) ||
        !dci__points_new(call, most, q->dim, outputs))
        return 0;
    const size_t mark = call->used;
    if (!dci__sorter_new(call, most, &sorter)) return 0;
    const dci__item *items = sorter.items;
    const size_t listed = dci__list_rows(p, q, &sorter);
    size_t distinct = 1, n = 0;
    for (size_t i = 1; i < listed; i++) distinct += items[i].key != items[i - 1].key;
    for (size_t i = 0; i < listed; i++) {
        const size_t row = items[i].index;
        n += i == 0 || distinct <= 2 * DCI__FOLDS || items[i].key != items[i - 1].key;
        for (size_t k = 0; k < p->dim; k++) dci__axis(parameters, k)[n - 1] = dci__value(p, row, k);
        for (size_t k = 0; k < q->dim; k++) dci__axis(outputs, k)[n - 1] = dci__value(q, row, k);
        outputs->mass[n - 1] += dci__mass(p, row) / dci__row_chance(p, row);
    }
    parameters->n = outputs->n = n;
    parameters->mass = outputs->mass;
    dci__normalise(outputs->mass, n);
    return dci__release(call, mark);
}

/* Scratch for the shares of `count` parameters that `dim` outputs explain. */
static double dci__shares_words(const dci__call *call, double n, size_t count, size_t dim)
{
    dci_target given;
    memset(&given, 0, sizeof given);
    given.samples.n = dci__size(n);
    given.samples.dim = dim;
    const size_t features = dci__most_features(dim, n, DCI__LANDMARKS);
    const double side = (double)(1 + features + count);
    double opening, fitting;
    const double kept = dci__experiment_words(call, &given, given.samples.n, dim, &opening) +
                        dci__features_words(n, n, dim, DCI__LANDMARKS, &fitting);
    return kept + dci__max(opening, fitting) + dci__words(DCI__FOLDS + 2, side * side) +
           dci__words(4, side) + dci__gram_words(side) +
           (side + (double)dci__feature_work(dim, features)) * DCI__BLOCK;
}

static int dci__training_set_new(dci__call *call, const dci_samples *parameters,
                                 const dci_samples *outputs, const double *noise,
                                 size_t most_outputs, dci__training_set *set)
{
    dci__table p, q;
    dci_rng rng = dci__private_rng(call->options.seed, DCI__FOR_NOISE);
    if (!DCI__WITH_ENTROPY) return DCI__LEFT_OUT(call, "this call", "DCI_NO_ENTROPY");
    if (!dci__check_samples(call, parameters, 0, "parameters", &p) ||
        !dci__check_samples(call, outputs, 0, "outputs", &q))
        return 0;
    if (p.n != q.n)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT, "parameters has %z rows, but outputs has %z", p.n,
                         q.n);
    for (size_t k = 0; noise && k < q.dim; k++)
        if (!dci__check_number(call, noise + k, DBL_MAX, "a noise")) return 0;
    dci__table_weigh(p.weights ? &q : &p, p.weights ? p.weights : q.weights);
    const double n = dci__min((double)p.n, DCI__TRAINING_ROWS);
    const size_t dim = dci__fewer(dci__more(most_outputs, 1), q.dim);
    if (dci__most_features(dim, n, DCI__LANDMARKS) + p.dim > DCI__MOST_FEATURES)
        return DCI__FAIL(call, DCI_ERR_TOO_LARGE,
                         "so many outputs and parameters need over %z features",
                         DCI__MOST_FEATURES);
    call->enough = dci__bytes(
        dci__words((double)(p.dim + q.dim + 2), n) + dci__words(4, (double)(p.dim + dim)) +
        dci__max(dci__sorter_words(n), dci__shares_words(call, n, p.dim, dim)));
    if (!dci__sample_rows(call, &p, &q, set)) return 0;
    const size_t rows = set->outputs.n;
    const double *mass = set->outputs.mass;
    for (size_t j = 0; j < p.dim; j++)
        if (!dci__standardise_column(call, &set->parameters, j)) return 0;
    for (size_t k = 0; noise && k < q.dim; k++) {
        double *x = dci__axis(&set->outputs, k);
        for (size_t i = 0; i < rows; i++) x[i] = dci__shift(x[i], noise[k] * dci_rng_normal(&rng));
    }
    set->size = 1 / dci__dot(mass, mass, rows);
    return 1;
}

/* For each fold, the sums of products of 1, the features and the parameters, over rows `step`
 * apart. */
static int dci__sum_folds(dci__call *call, const dci__training_set *set, const dci__features *f,
                          size_t step, size_t side, double *sums)
{
    const dci__table parameters = dci__table_of_points(&set->parameters, NULL);
    const size_t n = parameters.n;
    double *panel =
               dci__zeros(call, (side + dci__feature_work(f->runs.dim, f->count)) * DCI__BLOCK),
           *zeros = dci__zeros(call, side);
    dci__gram gram;
    if (!panel || !zeros || !dci__gram_new(call, side, &gram)) return 0;
    for (size_t i = 0; i < DCI__BLOCK; i++) panel[i] = 1;
    for (size_t fold = 0; fold < DCI__FOLDS; fold++) {
        for (size_t first = fold * step; first < n; first += DCI__BLOCK * DCI__FOLDS * step) {
            const dci__rows rows = dci__rows_from(first, DCI__FOLDS * step, n);
            dci__reading_features(f, &f->runs, &rows, panel + side * DCI__BLOCK,
                                  panel + DCI__BLOCK);
            dci__gather(&parameters, &rows, panel + (side - parameters.dim) * DCI__BLOCK);
            for (size_t i = 0; i < rows.n; i++)
                dci__gram_add(&gram, panel + i, zeros, set->outputs.mass[rows.row[i]]);
        }
        dci__gram_finish(&gram, sums + fold * side * side);
    }
    return 1;
}

/* Adds each parameter's squared error in one fold, under the fit to the others with penalty rho. */
static void dci__add_errors(const dci__features *f, const double *sums, size_t side, size_t fold,
                            double rho, double *work, double *errors)
{
    const size_t terms = 1 + f->count;
    const double *own = sums + fold * side * side;
    double *c = work + side * side;
    memset(work, 0, side * side * sizeof *work);
    for (size_t other = 0; other < DCI__FOLDS; other++)
        for (size_t i = 0; other != fold && i < side; i++)
            dci__add_multiple(1, sums + (other * side + i) * side, dci__fewer(i + 1, terms),
                              work + i * terms);
    work[0] += DCI__ROUNDING; /* in case the other folds have no mass */
    dci__add_penalty(f, rho, work + terms + 1, terms);
    const int solved = dci__dense_factor(work, terms);
    for (size_t j = terms; j < side; j++) {
        for (size_t i = 0; i < terms; i++) c[i] = solved ? work[j * terms + i] : 0;
        if (solved) dci__dense_solve(work, terms, c);
        errors[j - terms] += own[j * side + j] - 2 * dci__dot(own + j * side, c, terms);
        for (size_t i = 0; i < terms; i++)
            errors[j - terms] +=
                c[i] * (2 * dci__dot(own + i * side, c, i) + own[i * side + i] * c[i]);
    }
}

/* The shares that some columns explain. Ranking uses fewer rows and landmarks, and one penalty;
 * otherwise each parameter takes the best of three. */
static int dci__shares(dci__call *call, const dci__training_set *set, const size_t *columns,
                       size_t dim, int ranking, double *shares)
{
    const double penalties[] = {0.3, 0.01, 10}; /* over the size: usual, for exact, and for noisy */
    const size_t mark = call->used, count = set->parameters.dim, n = set->outputs.n;
    dci__experiment e;
    dci__features f;
    memset(&e, 0, sizeof e);
    e.runs = dci__table_of_points(&set->outputs, set->outputs.mass);
    e.runs.columns = columns;
    e.runs.dim = e.target.dim = dim;
    e.target.table = e.runs;
    e.target.size = set->size;
    if (!dci__open_experiment(call, &e) ||
        !dci__features_new(call, &e, ranking ? DCI__LANDMARKS / 2 : DCI__LANDMARKS, &f))
        return 0;
    const size_t step = ranking ? dci__more(n / DCI__RANKING_ROWS, 1) : 1;
    const size_t side = 1 + f.count + count;
    double *sums = dci__zeros(call, DCI__FOLDS * side * side),
           *work = dci__zeros(call, side * (side + 1)), *errors = dci__zeros(call, count);
    if (!sums || !work || !errors || !dci__sum_folds(call, set, &f, step, side, sums)) return 0;
    memset(shares, 0, count * sizeof *shares);
    for (size_t p = 0; p < (ranking ? 1 : 3); p++) {
        memset(errors, 0, count * sizeof *errors);
        for (size_t fold = 0; fold < DCI__FOLDS; fold++)
            dci__add_errors(&f, sums, side, fold, penalties[p] / set->size, work, errors);
        for (size_t j = 0; j < count; j++) {
            double total = 0;
            for (size_t fold = 0; fold < DCI__FOLDS; fold++)
                total += sums[fold * side * side + (side - count + j) * (side + 1)];
            if (total > 0) shares[j] = dci__clamp(1 - errors[j] / total, shares[j], 1);
        }
    }
    return dci__release(call, mark);
}

DCI_API dci_status dci_explained(const dci_samples *parameters, const dci_samples *outputs,
                                 const double *noise, const dci_options *options, double *shares,
                                 dci_report *report)
{
    dci__call call;
    dci__training_set set;
    if (dci__begin_with(&call, options) && dci__given(&call, shares, "shares") &&
        dci__training_set_new(&call, parameters, outputs, noise, SIZE_MAX, &set) &&
        dci__shares(&call, &set, NULL, set.outputs.dim, 0, shares))
        call.report.ess = set.size;
    return dci__end(&call, report);
}

/* Sets chosen[place] to the output that does most with those before it. */
static int dci__choose_next(dci__call *call, const dci__training_set *set, size_t *chosen,
                            size_t place, size_t count, double *shares)
{
    const size_t dim = set->outputs.dim;
    double most = -1;
    size_t best = 0;
    for (size_t k = 0; k < dim; k++) {
        size_t taken = 0;
        while (taken < place && chosen[taken] != k) taken++;
        if (taken < place) continue;
        chosen[place] = k;
        if (!dci__progress(call, "choosing outputs", place * dim + k, count * dim) ||
            !dci__shares(call, set, chosen, place + 1, 1, shares))
            return 0;
        const double total = dci__sum(shares, set->parameters.dim);
        if (total > most) most = total, best = k;
    }
    chosen[place] = best;
    return 1;
}

static int dci__choose_outputs(dci__call *call, const dci__training_set *set, size_t count,
                               size_t *chosen, double *explained)
{
    const size_t parameters = set->parameters.dim;
    if (count == 0 || count > set->outputs.dim)
        return DCI__FAIL(call, DCI_ERR_ARGUMENT,
                         "count is %z, but must be from 1 to the %z outputs", count,
                         set->outputs.dim);
    size_t *picks = DCI__NEW(call, size_t, count);
    double *means = dci__zeros(call, count), *shares = dci__zeros(call, parameters);
    if (!picks || !means || !shares) return 0;
    for (size_t j = 0; j < count; j++) {
        if (!dci__choose_next(call, set, picks, j, count, shares) ||
            !dci__shares(call, set, picks, j + 1, 0, shares))
            return 0;
        /* One more output can always be ignored, so a fall is only the noise of the fit. */
        means[j] =
            dci__max(dci__sum(shares, parameters) / (double)parameters, j ? means[j - 1] : 0);
    }
    memcpy(chosen, picks, count * sizeof *chosen);
    if (explained) memcpy(explained, means, count * sizeof *explained);
    call->report.ess = set->size;
    return 1;
}

DCI_API dci_status dci_choose_outputs(const dci_samples *parameters, const dci_samples *outputs,
                                      const double *noise, size_t count, const dci_options *options,
                                      size_t *chosen, double *explained, dci_report *report)
{
    dci__call call;
    dci__training_set set;
    if (dci__begin_with(&call, options) && dci__given(&call, chosen, "chosen") &&
        dci__training_set_new(&call, parameters, outputs, noise, count, &set))
        dci__choose_outputs(&call, &set, count, chosen, explained);
    return dci__end(&call, report);
}

/* ---- [specimens] ----------------------------------------------------------------------------- */

/* Each specimen's own parameters. Each gets a fit of its own, as an odd specimen may be far from
 * any anchor. A fit's error is that of its whole neighbourhood, and is unsure if that is curved or
 * small. So the errors are scaled until their intervals hold the truth as often as they should, on
 * runs near the observations, each left out of its fit. That is conformal prediction. */

/* Undoes any logarithm in the value z of parameter j, and in its error unless that is NULL. */
static double dci__unstraighten(const dci__estimator *s, size_t j, double z, double *error)
{
    if (s->scales.scalings[3 * j + 2] == 0) return z;
    const double slope = exp(dci__min(fabs(z), log(DCI__FAR)));
    if (error) *error *= slope;
    return z < 0 ? 1 - slope : slope - 1;
}

/* Estimates a row from a fit round it, without one fold. Returns its column in a panel of the
 * values and then their errors. s->fits has room for that fit and its work. */
static const double *dci__estimate_row(const dci__estimator *s, const dci__table *table, size_t row,
                                       size_t draw, size_t fold, dci__item *nearest)
{
    const dci__local fit = dci__fit_of(s, 0);
    double point[DCI__MOST_LOCAL_AXES];
    double *values = dci__place_row(s, table, row, draw, point),
           *errors = values + fit.count * DCI__BLOCK;
    dci__fit_at(s, point, fold, dci__neighbour_count(fit.dim), fit,
                s->fits + dci__round_up(dci__local_size(fit.dim, fit.count), DCI__BLOCK), nearest);
    dci__local_predict(&fit, point, values, errors);
    for (size_t j = 0, at = 0; j < fit.count; j++, at += DCI__BLOCK) {
        errors[at] += DBL_EPSILON;
        values[at] = dci__unstraighten(s, j, values[at], errors + at);
    }
    return values;
}

/* Sets the factor on each parameter's errors, from the runs that are most like the specimens. It
 * leaves all the runs in fold 0. */
static int dci__calibrate(dci__call *call, dci__estimator *s, dci__item *nearest, double *factors)
{
    const double outside = 0.1, deviations = 1.645; /* of a normal law's 90% interval */
    const size_t fewest = 30;                       /* runs, of which three then lie outside */
    s->near_count = 0;
    for (size_t each = 1; each <= DCI__NEAR_EACH && s->near_count < fewest; each = 2 * each + 1)
        if (!dci__find_near(call, s, each)) return 0;
    const size_t mark = call->used, count = s->parameters.dim, n = s->near_count;
    dci__points ratios;
    if (!dci__points_new(call, n, count, &ratios)) return 0;
    memset(s->readings.mass, 0, s->n * sizeof *s->readings.mass);
    for (size_t i = 0; i < n; i++) {
        const size_t place = s->nearby[i], row = s->rows[place];
        s->readings.mass[place] = 1;
        const double *values = dci__estimate_row(s, &s->e->runs, row, 1, 1, nearest);
        s->readings.mass[place] = 0;
        for (size_t j = 0; j < count; j++, values += DCI__BLOCK) {
            const double truth = dci__unstraighten(s, j, dci__scaled_parameter(s, row, j), NULL);
            dci__axis(&ratios, j)[i] = fabs(*values - truth) / values[count * DCI__BLOCK];
        }
    }
    for (size_t j = 0; j < count; j++) {
        if (!dci__sort_array(call, dci__axis(&ratios, j), n)) return 0;
        factors[j] = dci__from_high(dci__axis(&ratios, j), n, outside) / deviations;
    }
    return dci__release(call, mark);
}

/* Copies the training set's parameters to scratch, as the results may overwrite the user's. */
static int dci__copy_parameters(dci__call *call, dci__estimator *s)
{
    const dci__table given = s->parameters;
    s->parameters.n = s->n;
    const dci__points copy = dci__renew_table(call, &s->parameters, given.dim, 1);
    for (size_t i = 0; copy.x && i < s->n; i++) {
        for (size_t j = 0; j < copy.dim; j++)
            dci__axis(&copy, j)[i] = dci__value(&given, s->rows[i], j);
        s->rows[i] = i;
    }
    return copy.x != NULL;
}

static int dci__write_estimates(dci__call *call, dci__estimator *s, double *estimates,
                                double *errors)
{
    const size_t dim = s->axes.count, count = s->parameters.dim,
                 neighbours = dci__neighbour_count(dim);
    double *factors = dci__zeros(call, count);
    dci__item *nearest = DCI__NEW(call, dci__item, neighbours);
    s->fits = dci__zeros(call, dci__local_size(dim, count) + DCI__BLOCK +
                                   dci__local_work(dim, neighbours) + s->readings.pitch);
    if (!factors || !nearest || !s->fits || !dci__calibrate(call, s, nearest, factors) ||
        !dci__copy_parameters(call, s))
        return 0;
    for (size_t row = 0; row < s->e->readings.n; row++) {
        const double *values =
            dci__estimate_row(s, &s->e->readings, row, DCI__NONE, DCI__NO_FOLD, nearest);
        for (size_t j = 0; j < count; j++, values += DCI__BLOCK) {
            const double *ends = s->scales.scalings + 3 * j, half = dci__half_span(*ends, ends[1]);
            /* If runs tie with the reading, their scatter is its error, whatever others show. */
            const double factor = nearest[1].key > 0 ? factors[j] : 1;
            const double error = half * factor * values[count * DCI__BLOCK];
            estimates[row * count + j] =
                dci__shift(dci__shift(*ends, half * *values), half * *values);
            if (errors) errors[row * count + j] = dci__shift(error, error);
        }
    }
    return 1;
}

/* A solve spreads a rounded reading over its step, but here it is taken as it is. So the rounding
 * is one uniform error, which joins the noise. */
static int dci__take_steps_as_noise(dci__call *call, dci__experiment *e)
{
    double *noise = dci__zeros(call, e->runs.dim);
    for (size_t k = 0; noise && k < e->runs.dim; k++) {
        noise[k] = dci__min(hypot(dci__noise_of(e, k), e->step[k] / sqrt(12.0)), DBL_MAX);
        e->step[k] = 0;
    }
    e->target.given.noise = noise;
    return noise != NULL;
}

/* Checks the input and the coverage, and opens the one experiment. */
DCI__APART static const dci__experiment *dci__open_specimens(dci__call *call,
                                                             const dci_samples *predicted,
                                                             dci_target observed,
                                                             dci__table *parameters)
{
    const dci_box none = {NULL, NULL};
    const double n = (double)predicted->n, count = (double)call->options.parameters.dim;
    dci__problem problem;
    observed.next = NULL;
    call->options.method = DCI_METHOD_ENTROPY;
    call->enough =
        dci__plus(dci_solve_size(predicted, &observed, &call->options),
                  dci__bytes(dci__estimator_words(n, predicted->dim, call->options.parameters.dim) +
                             dci__words(count + 2, dci__min(n, DCI__LOCAL_ROWS) + count)));
    if (!dci__given(call, observed.samples.x, "observed.samples.x") ||
        !dci__given(call, call->options.parameters.x, "options.parameters.x") ||
        !dci__problem_new(call, predicted, &observed, &problem))
        return NULL;
    *parameters = problem.parameters;
    return dci__open_experiments(call, &problem, 2) &&
                   dci__measure_coverage(call, problem.experiments, none, 1) &&
                   dci__take_steps_as_noise(call, problem.experiments)
               ? problem.experiments
               : NULL;
}

static int dci__estimate(dci__call *call, const dci_samples *predicted, const dci_target *observed,
                         double *estimates, double *errors)
{
    dci__table parameters;
    dci__estimator s;
    if (!DCI__WITH_ENTROPY) return DCI__LEFT_OUT(call, "dci_estimate", "DCI_NO_ENTROPY");
    if (!dci__given(call, predicted, "predicted") || !dci__given(call, observed, "observed") ||
        !dci__given(call, estimates, "estimates"))
        return 0;
    const dci__experiment *e = dci__open_specimens(call, predicted, *observed, &parameters);
    if (!e || !dci__estimator_new(call, e, &parameters, &s)) return 0;
    if (s.n < DCI__FEWEST_TO_LEARN)
        return DCI__FAIL(call, DCI_ERR_DATA,
                         "predicted: %z distinct runs are too few to learn from; give %z or more",
                         s.n, DCI__FEWEST_TO_LEARN);
    if (!dci__find_predicted(call, &s) || !dci__choose_local_axes(call, &s)) return 0;
    for (size_t j = 0; j < parameters.dim; j++) s.columns[j] = j;
    s.parameters.dim = parameters.dim;
    if (!dci__write_estimates(call, &s, estimates, errors)) return 0;
    dci__warn_if_uncovered(call);
    return 1;
}

DCI_API dci_status dci_estimate(const dci_samples *predicted, const dci_target *observed,
                                const dci_options *options, double *estimates, double *errors,
                                dci_report *report)
{
    dci__call call;
    if (dci__begin_with(&call, options))
        dci__estimate(&call, predicted, observed, estimates, errors);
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
