/* An output may be the same array as an input, and a buffer may be used again. */
#include "support.h"

enum { ROWS = 70 };

/* The inputs of a call, each of ROWS values. Most of the runs are tied with another. */
typedef enum { RUNS, INITIAL, READINGS, READINGS_MASS, INPUTS } input;

typedef dci_status caller(dci_samples x, dci_target y, const dci_options *options, double *out);

static dci_status call_solve(dci_samples x, dci_target y, const dci_options *o, double *out)
{
    return dci_solve(&x, &y, o, out, NULL);
}

static dci_status call_replicate(dci_samples x, dci_target y, const dci_options *o, double *out)
{
    return dci_replicate(&x, &y, o, 3, out, NULL);
}

static dci_status call_partition(dci_samples x, dci_target y, const dci_options *o, double *out)
{
    dci_partition *cells = NULL;
    const dci_status status = dci_solve_partition(&x, &y, o, out, &cells, NULL);
    dci_partition_free(cells);
    return status;
}

static dci_status call_ratios(dci_samples x, dci_target y, const dci_options *o, double *out)
{
    return dci_ratios(&x, &y, o, out, NULL);
}

static dci_status call_kde(dci_samples x, dci_target y, const dci_options *o, double *out)
{
    return dci_kde(&x, &y.samples, o, out, NULL);
}

static dci_status call_edf(dci_samples x, dci_target y, const dci_options *o, double *out)
{
    return dci_edf(&x, &y.samples, o, out, NULL);
}

static dci_status call_quantiles(dci_samples x, dci_target y, const dci_options *o, double *out)
{
    return dci_quantiles(&x, 0, y.samples.x, ROWS, o, out, NULL);
}

static dci_status call_qp_build(dci_samples x, dci_target y, const dci_options *o, double *out)
{
    return dci_qp_build(&x, &y, o, NULL, out, NULL);
}

static dci_status call_qp_solve(dci_samples x, dci_target y, const dci_options *o, double *out)
{
    return dci_qp_solve(define_qp(x, y.samples, o).h, x.weights, ROWS, o, out, NULL);
}

static dci_status call_stream(dci_samples x, dci_target y, const dci_options *o, double *out)
{
    double sums[DCI_STREAM_LENGTH(5)] = {0}, cell_weights[5];
    dci_stream stream = {1, 5, {(double[]){0}, (double[]){1}}, sums};
    CHECK(dci_stream_tell(&stream, &x, NULL) == DCI_OK);
    CHECK(dci_stream_observe(&stream, &y.samples, NULL) == DCI_OK);
    const dci_status status = dci_stream_solve(&stream, o, cell_weights, NULL);
    CHECK(status == DCI_OK || status == DCI_WARN_UNCOVERED); /* so few runs may miss a cell */
    return dci_stream_weights(&stream, cell_weights, &x, out, NULL);
}

/* `output` is the input to write over, or INPUTS for an array of its own. */
static double *call_into(caller *call, const dci_options *options, input output)
{
    const shape shapes[] = {DUPLICATES, UNIFORM, HUMP, UNIFORM, UNIFORM};
    double *arrays[INPUTS + 1];
    dci_rng rng = {.seed = 1};
    for (size_t j = 0; j <= INPUTS; j++) arrays[j] = draw(&rng, shapes[j], ROWS, 1);
    const dci_samples x = weighted(arrays[RUNS], ROWS, 1, arrays[INITIAL]);
    const dci_samples y = weighted(arrays[READINGS], ROWS, 1, arrays[READINGS_MASS]);
    CHECK(call(x, target(y), options, arrays[output]) >= 0);
    return arrays[output];
}

static void check_in_place(caller *call, dci_options options)
{
    const double *expected = call_into(call, &options, INPUTS);
    for (input output = RUNS; output < INPUTS; output++)
        check_same(call_into(call, &options, output), expected, ROWS, 0);
}

static void weights_may_replace_any_input(void)
{
    for (dci_method method = DCI_METHOD_BINNED; method <= DCI_METHOD_ENTROPY; method++) {
        check_in_place(call_solve, (dci_options){.method = method});
        check_in_place(call_replicate, (dci_options){.method = method});
    }
    for (dci_cells cells = DCI_CELLS_AUTO; cells <= DCI_CELLS_KMEANS; cells++)
        check_in_place(call_partition, (dci_options){.cells = cells});
}

static void other_results_may_replace_any_input(void)
{
    caller *const calls[] = {call_ratios,   call_kde,      call_edf,   call_quantiles,
                             call_qp_build, call_qp_solve, call_stream};
    for (size_t c = 0; c < COUNT(calls); c++) check_in_place(calls[c], (dci_options){0});
}

static void a_joint_edf_may_replace_its_weights(void)
{
    dci_rng rng = {.seed = 2};
    double *mass = draw(&rng, UNIFORM, ROWS, 1), expected[ROWS];
    const dci_samples x = weighted(draw(&rng, DUPLICATES, ROWS, 2), ROWS, 2, mass);
    CHECK(dci_edf(&x, &x, NULL, expected, NULL) == DCI_OK);
    CHECK(dci_edf(&x, &x, NULL, mass, NULL) == DCI_OK);
    check_same(mass, expected, ROWS, 0);
}

static void moments_refuse_to_replace_their_table(void)
{
    double x[] = {0, 2, 4, 10}, mass[] = {3, 1};
    const dci_samples samples = weighted(x, 2, 2, mass);
    CHECK_ERROR(dci_moments(&samples, mass, NULL, &report), DCI_ERR_ARGUMENT, "written over");
    CHECK_ERROR(dci_moments(&samples, NULL, x, &report), DCI_ERR_ARGUMENT, "written over");
    CHECK(mass[0] == 3 && x[0] == 0);
}

static void shares_may_replace_the_noise(void)
{
    dci_rng rng = {.seed = 3};
    const dci_samples x = table(draw(&rng, NORMAL, 30, 2), 30, 2);
    double noise[] = {0.3, 0.6}, expected[2];
    CHECK(dci_explained(&x, &x, noise, NULL, expected, NULL) == DCI_OK);
    CHECK(dci_explained(&x, &x, noise, NULL, noise, NULL) == DCI_OK);
    check_same(noise, expected, 2, 0);
}

static void a_buffer_can_be_used_again_with_no_free_between(void)
{
    const dci_plan plan = {.dim = 1, .ess = 5, .budget = 99};
    dci_rng rng = {.seed = 4};
    const dci_samples x = table(draw(&rng, UNIFORM, ROWS, 1), ROWS, 1);
    const dci_target y = target(table(draw(&rng, HUMP, ROWS, 1), ROWS, 1));
    const size_t size = dci_solve_size(&x, &y, NULL) + dci_study_size(&plan, &y, NULL);
    const dci_options options = {.memory = {.buffer = temporary(size), .size = size}};
    const double *expected = solve(x, y, NULL, NULL);
    for (int round = 0; round < 4; round++) {
        double *w = doubles(ROWS);
        dci_partition *cells = NULL;
        dci_study *study = NULL;
        CHECK(dci_solve_partition(&x, &y, &options, w, &cells, NULL) == DCI_OK);
        check_same(w, expected, ROWS, 0);
        if (round > 0) CHECK(dci_study_create(&plan, &y, &options, &study, NULL) == DCI_OK);
        if (round > 1) check_same(solve(x, y, &options, NULL), expected, ROWS, 0);
    }
}

void test_aliasing(void)
{
    TEST(weights_may_replace_any_input);
    TEST(other_results_may_replace_any_input);
    TEST(a_joint_edf_may_replace_its_weights);
    TEST(moments_refuse_to_replace_their_table);
    TEST(shares_may_replace_the_noise);
    TEST(a_buffer_can_be_used_again_with_no_free_between);
}
