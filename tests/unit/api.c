/* Pins the public interface, on which released programs depend. Add to it; change nothing in it. */
#include "support.h"

/* The field has this type, and follows the one before it with nothing between. */
#define FIELD(type, name)                                                                          \
    do {                                                                                           \
        typedef type pinned;                                                                       \
        struct {                                                                                   \
            char first;                                                                            \
            pinned second;                                                                         \
        } pair;                                                                                    \
        const pinned *field = &s.name;                                                             \
        const size_t alignment = (size_t)((char *)&pair.second - &pair.first);                     \
        end = (end + alignment - 1) / alignment * alignment;                                       \
        CHECK((const char *)field == (char *)&s + end);                                            \
        end += sizeof pair - alignment;                                                            \
    } while (0)

#define STRUCT(type, ...)                                                                          \
    do {                                                                                           \
        type s;                                                                                    \
        size_t end = 0;                                                                            \
        __VA_ARGS__;                                                                               \
    } while (0)

typedef const double *values;
typedef double (*marginal_callback)(double, size_t, void *);
typedef double (*point_callback)(const double *, void *);
typedef void (*measure_callback)(double *, dci_rng *, void *);
typedef void *(*allocate_callback)(size_t, void *);
typedef void (*release_callback)(void *, void *);
typedef int (*progress_callback)(const dci_progress *, void *);
typedef int (*sample_callback)(size_t, double *, void *);
typedef int (*evaluate_callback)(size_t, const double *, double *, void *);
typedef int (*contains_callback)(const double *, void *);

/* clang-format off */
static void fields_keep_their_types_and_order(void)
{
    STRUCT(dci_samples, FIELD(values, x); FIELD(size_t, n); FIELD(size_t, dim);
           FIELD(size_t, stride); FIELD(values, weights));
    STRUCT(dci_target, FIELD(dci_samples, samples); FIELD(marginal_callback, cdf);
           FIELD(point_callback, joint_cdf); FIELD(point_callback, density); FIELD(void *, user);
           FIELD(const size_t *, columns); FIELD(size_t, column_count); FIELD(values, noise);
           FIELD(values, means); FIELD(const dci_target *, next); FIELD(measure_callback, measure));
    STRUCT(dci_box, FIELD(values, low); FIELD(values, high));
    STRUCT(dci_memory, FIELD(void *, buffer); FIELD(size_t, size);
           FIELD(allocate_callback, allocate); FIELD(release_callback, release);
           FIELD(void *, user));
    STRUCT(dci_progress, FIELD(const char *, stage); FIELD(size_t, done); FIELD(size_t, total));
    STRUCT(dci_options, FIELD(dci_method, method); FIELD(dci_cells, cells); FIELD(size_t, bins);
           FIELD(dci_criterion, criterion); FIELD(uint64_t, seed); FIELD(values, centres);
           FIELD(dci_box, range); FIELD(dci_box, box); FIELD(double, smoothing);
           FIELD(dci_bandwidth, bandwidth); FIELD(double, bandwidth_factor);
           FIELD(size_t, max_iterations); FIELD(size_t, matrix_limit); FIELD(dci_memory, memory);
           FIELD(progress_callback, progress); FIELD(void *, user); FIELD(dci_axes, axes);
           FIELD(dci_samples, parameters));
    STRUCT(dci_report, FIELD(double, ess); FIELD(double, uncovered); FIELD(double, gap);
           FIELD(double, mean_ratio); FIELD(size_t, cells); FIELD(size_t, iterations);
           FIELD(double, shortfall); FIELD(size_t, bytes);
           CHECK(s.message == (char *)&s + end && sizeof s.message == 200); end += 200;
           FIELD(double, misfit); FIELD(size_t, worst_output); FIELD(unsigned, warnings);
           FIELD(dci_cause, cause); FIELD(size_t, row); FIELD(size_t, experiment);
           FIELD(size_t, parameter));
    STRUCT(dci_partition, FIELD(size_t, cells); FIELD(size_t, dim); FIELD(values, centres);
           FIELD(values, weights); FIELD(size_t, n); FIELD(const size_t *, cell_of);
           FIELD(size_t, bins); FIELD(values, edges); FIELD(values, scales));
    STRUCT(dci_plan, FIELD(size_t, parameter_dim); FIELD(size_t, dim); FIELD(double, ess);
           FIELD(size_t, quota); FIELD(const size_t *, cell_quotas); FIELD(size_t, budget);
           FIELD(size_t, batch); FIELD(size_t, pilot); FIELD(double, light_mass);
           FIELD(int, stop_at_ess); FIELD(int, screen); FIELD(marginal_callback, guess); FIELD(void *, guess_user));
    STRUCT(dci_model, FIELD(sample_callback, sample); FIELD(void *, sample_user);
           FIELD(evaluate_callback, evaluate); FIELD(void *, evaluate_user));
    STRUCT(dci_study, FIELD(dci_samples, parameters); FIELD(dci_samples, outputs);
           FIELD(values, weights); FIELD(size_t, failed); FIELD(const dci_partition *, partition);
           FIELD(values, initial_weights));
    STRUCT(dci_stream, FIELD(size_t, dim); FIELD(size_t, bins); FIELD(dci_box, range);
           FIELD(double *, sums));
    STRUCT(dci_event, FIELD(dci_box, box); FIELD(contains_callback, contains); FIELD(void *, user));
    STRUCT(dci_rng, FIELD(uint64_t, seed); FIELD(uint64_t, stream); FIELD(uint64_t, counter));
}

static void constants_keep_their_values(void)
{
    const int statuses[] = {
        DCI_ERR_STOPPED, DCI_ERR_TOO_LARGE, DCI_ERR_MEMORY, DCI_ERR_SINGULAR, DCI_ERR_CALLBACK,
        DCI_ERR_DATA, DCI_ERR_ARGUMENT, DCI_OK, DCI_WARN_UNCOVERED, DCI_WARN_NOT_CONVERGED,
        DCI_WARN_MEAN_RATIO, DCI_WARN_SHORTFALL, DCI_WARN_BUDGET, DCI_WARN_STOPPED,
        DCI_WARN_MISFIT, DCI_WARN_LOW_ESS};
    for (int i = 0; i < (int)COUNT(statuses); i++) CHECK(statuses[i] == i - 7);
    const int causes[] = {
        DCI_CAUSE_NONE, DCI_CAUSE_VALUE, DCI_CAUSE_HEAVY_ROW, DCI_CAUSE_COLLINEAR, DCI_CAUSE_BOX,
        DCI_CAUSE_RANGE, DCI_CAUSE_WILD_RUN, DCI_CAUSE_ROUNDED, DCI_CAUSE_LONG_TAIL, DCI_CAUSE_THIN,
        DCI_CAUSE_LOTS, DCI_CAUSE_PARAMETER};
    for (int i = 0; i < (int)COUNT(causes); i++) CHECK(causes[i] == i);
    CHECK(DCI_METHOD_BINNED == 0 && DCI_METHOD_NAIVE == 1);
    CHECK(DCI_METHOD_SMOOTH == 2 && DCI_METHOD_DENSITY == 3 && DCI_METHOD_ENTROPY == 4);
    CHECK(DCI_AXES_AUTO == 0 && DCI_AXES_GIVEN == 1 && DCI_AXES_PRINCIPAL == 2);
    CHECK(DCI_CELLS_AUTO == 0 && DCI_CELLS_GRID == 1);
    CHECK(DCI_CELLS_KMEANS == 2 && DCI_CELLS_GIVEN == 3);
    CHECK(DCI_CRITERION_SYMMETRIC == 0 && DCI_CRITERION_CORNER == 1);
    CHECK(DCI_BANDWIDTH_SCOTT == 0 && DCI_BANDWIDTH_SILVERMAN == 1);
    CHECK(DCI_NO_CELL + 1 == 0 && DCI_ALL_AXES + 1 == 0 && DCI_STREAM_LENGTH(1 + 1) == 11);
    CHECK(DCI_VERSION_MAJOR * 10000 + DCI_VERSION_MINOR * 100 + DCI_VERSION_PATCH >= 10000);
}

/* A function whose type has changed no longer compiles here. */
typedef const dci_samples *S;
typedef const dci_target *T;
typedef const dci_options *O;
typedef dci_report *R;
DCI_API dci_status dci_solve(S, T, O, double *, R);
DCI_API dci_status dci_solve_tiny(const float *, size_t, const float *, size_t, float *, R);
DCI_API size_t dci_solve_size(S, T, O);
DCI_API const char *dci_simd(void);
DCI_API dci_status dci_solve_partition(S, T, O, double *, dci_partition **, R);
DCI_API dci_status dci_classify(const dci_partition *, S, O, size_t *, R);
DCI_API void dci_partition_free(dci_partition *);
DCI_API dci_status dci_study_create(const dci_plan *, T, O, dci_study **, R);
DCI_API dci_status dci_study_run(dci_study *, const dci_model *, R);
DCI_API dci_status dci_study_ask(dci_study *, size_t *, R);
DCI_API dci_status dci_study_tell(dci_study *, size_t, values, values, R);
DCI_API dci_status dci_study_screen(dci_study *, size_t, values, double *, R);
DCI_API dci_status dci_study_propose(dci_study *, size_t, double *, double *, R);
DCI_API dci_status dci_study_tell_screened(dci_study *, size_t, values, values, values, R);
DCI_API dci_status dci_study_solve(dci_study *, R);
DCI_API size_t dci_study_size(const dci_plan *, T, O);
DCI_API void dci_study_free(dci_study *);
DCI_API dci_status dci_stream_observe(dci_stream *, S, R);
DCI_API dci_status dci_stream_tell(dci_stream *, S, R);
DCI_API dci_status dci_stream_ask(const dci_stream *, const dci_plan *, O, size_t *, R);
DCI_API dci_status dci_stream_solve(const dci_stream *, O, double *, R);
DCI_API dci_status dci_stream_weights(const dci_stream *, values, S, double *, R);
DCI_API size_t dci_stream_size(const dci_stream *, O);
DCI_API dci_status dci_moments(S, double *, double *, R);
DCI_API dci_status dci_quantiles(S, size_t, values, size_t, O, double *, R);
DCI_API dci_status dci_edf(S, S, O, double *, R);
DCI_API dci_status dci_probability(S, const dci_event *, double *, R);
DCI_API dci_status dci_distance(S, T, size_t, O, double *, double *, R);
DCI_API dci_status dci_resample(S, size_t, O, size_t *, R);
DCI_API dci_status dci_rejection_sample(S, O, size_t *, size_t *, R);
DCI_API dci_status dci_kde(S, S, O, double *, R);
DCI_API dci_status dci_ratios(S, T, O, double *, R);
DCI_API dci_status dci_qp_build(S, T, O, double *, double *, R);
DCI_API dci_status dci_qp_solve(values, values, size_t, O, double *, R);
DCI_API dci_status dci_replicate(S, T, O, size_t, double *, R);
DCI_API dci_status dci_misfits(S, T, values, O, double *, double *, R);
DCI_API dci_status dci_explained(S, S, values, O, double *, R);
DCI_API dci_status dci_estimate(S, T, O, double *, double *, R);
DCI_API dci_status dci_choose_outputs(S, S, values, size_t, O, size_t *, double *, R);
DCI_API double dci_rng_uniform(dci_rng *);
DCI_API double dci_rng_normal(dci_rng *);
/* clang-format on */

/* A stored seed must give the same draws. These were computed apart, in exact integers. The
 * seeds are 0 and 1 once `make test-seeds` has added its shift. */
static void the_generator_keeps_its_sequence(void)
{
    dci_rng zero = {0 - check_seed_shift, 0, 0}, other = {1 - check_seed_shift, 2, 3};
    CHECK(dci_rng_uniform(&zero) * 0x1p53 == 3927477653670087.0);
    CHECK(dci_rng_uniform(&other) * 0x1p53 == 8974938651479463.0);
}

void test_api(void)
{
    TEST(fields_keep_their_types_and_order);
    TEST(constants_keep_their_values);
    TEST(the_generator_keeps_its_sequence);
}
