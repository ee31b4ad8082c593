/* Every call that allocates, under failing allocators and in fixed buffers. */
#include "problems.h"

typedef struct {
    dci_samples x;
    dci_target y;
    dci_options options;
} request;

/* Makes the call, which writes up to n * n + n doubles to `out`. */
typedef dci_status caller(const request *p, double *out, dci_report *report);

static dci_status call_solve(const request *p, double *out, dci_report *report)
{
    return dci_solve(&p->x, &p->y, &p->options, out, report);
}

static dci_status call_partition(const request *p, double *out, dci_report *report)
{
    dci_partition *cells = NULL;
    const dci_status status = dci_solve_partition(&p->x, &p->y, &p->options, out, &cells, report);
    CHECK((status < 0) == !cells);
    dci_partition_free(cells);
    return status;
}

static dci_status call_classify(const request *p, double *out, dci_report *report)
{
    dci_partition *cells = NULL;
    const dci_options kmeans = {.cells = DCI_CELLS_KMEANS, .bins = 5, .axes = p->options.axes};
    CHECK(dci_solve_partition(&p->x, &p->y, &kmeans, doubles(p->x.n), &cells, NULL) >= 0);
    const dci_status status = dci_classify(cells, &p->x, &p->options, (size_t *)out, report);
    dci_partition_free(cells);
    return status;
}

static dci_status call_replicate(const request *p, double *out, dci_report *report)
{
    return dci_replicate(&p->x, &p->y, &p->options, 0, out, report);
}

/* For up to n values. */
static dci_status call_estimate(const request *p, double *out, dci_report *report)
{
    return dci_estimate(&p->x, &p->y, &p->options, out, NULL, report);
}

static dci_status call_explained(const request *p, double *out, dci_report *report)
{
    return dci_explained(&p->x, &p->x, p->y.noise, &p->options, out, report);
}

static dci_status call_choose(const request *p, double *out, dci_report *report)
{
    return dci_choose_outputs(&p->x, &p->x, p->y.noise, 1, &p->options, (size_t *)out, out + 1,
                              report);
}

static dci_status call_ratios(const request *p, double *out, dci_report *report)
{
    return dci_ratios(&p->x, &p->y, &p->options, out, report);
}

static dci_status call_kde(const request *p, double *out, dci_report *report)
{
    return dci_kde(&p->y.samples, &p->x, &p->options, out, report);
}

static dci_status call_edf(const request *p, double *out, dci_report *report)
{
    return dci_edf(&p->y.samples, &p->x, &p->options, out, report);
}

static dci_status call_quantiles(const request *p, double *out, dci_report *report)
{
    return dci_quantiles(&p->x, 0, (double[]){0.5}, 1, &p->options, out, report);
}

static dci_status call_distance(const request *p, double *out, dci_report *report)
{
    return dci_distance(&p->x, &p->y, p->y.cdf ? 0 : DCI_ALL_AXES, &p->options, out, out + 1,
                        report);
}

static dci_status call_resample(const request *p, double *out, dci_report *report)
{
    return dci_resample(&p->x, p->x.n, &p->options, (size_t *)out, report);
}

static dci_status call_qp_build(const request *p, double *out, dci_report *report)
{
    return dci_qp_build(&p->x, &p->y, &p->options, out + p->x.n, out, report);
}

static dci_status call_qp_solve(const request *p, double *out, dci_report *report)
{
    const reference_qp qp = define_qp(p->x, p->y.samples, &p->options);
    return dci_qp_solve(qp.h, qp.b, qp.n, &p->options, out, report);
}

static dci_stream stream_of(const request *p)
{
    static const double low[] = {0, 0, 0}, high[] = {1, 1, 1};
    dci_stream stream = {p->x.dim, 3, {low, high}, doubles(DCI_STREAM_LENGTH(27))};
    CHECK(dci_stream_tell(&stream, &(dci_samples){p->x.x, 6, p->x.dim, 0, NULL}, NULL) == DCI_OK);
    CHECK(dci_stream_observe(&stream, &p->y.samples, NULL) == DCI_OK);
    return stream;
}

static dci_status call_stream_solve(const request *p, double *out, dci_report *report)
{
    const dci_stream stream = stream_of(p);
    return dci_stream_solve(&stream, &p->options, out, report);
}

static dci_status call_stream_ask(const request *p, double *out, dci_report *report)
{
    const dci_stream stream = stream_of(p);
    const dci_plan plan = {.ess = 5, .budget = 99, .light_mass = 0.5};
    return dci_stream_ask(&stream, &plan, &p->options, (size_t *)out, report);
}

static dci_status call_study_create(const request *p, double *out, dci_report *report)
{
    const dci_plan plan = {.dim = p->x.dim, .ess = 5, .budget = 99};
    dci_study *study = NULL;
    const dci_status status = dci_study_create(&plan, &p->y, &p->options, &study, report);
    if (study) *out = 1;
    dci_study_free(study);
    return status;
}

static void check_every_failure(caller *call, request p)
{
    const size_t length = call == call_qp_build ? p.x.n * p.x.n + p.x.n : p.x.n + 27;
    double *out = doubles(length), *blank = doubles(length);
    ledger book = {0};
    p.options.memory = memory_of(&book);
    CHECK(call(&p, doubles(length), NULL) >= 0 && book.live == 0);
    for (size_t total = book.made, fail_at = 1; fail_at <= total; fail_at++) {
        book = (ledger){.fail_at = fail_at};
        CHECK_ERROR(call(&p, out, &report), DCI_ERR_MEMORY, "out of memory");
        CHECK(book.live == 0 && memcmp((void *)out, (void *)blank, length * sizeof *out) == 0);
    }
}

/* A buffer of the size that the error asks for gives the same bits as the heap, at any address. */
static void check_in_buffer(caller *call, request p)
{
    const size_t length = call == call_qp_build ? p.x.n * p.x.n + p.x.n : p.x.n + 27;
    double *expected = doubles(length), *out = doubles(length);
    const dci_status status = call(&p, expected, NULL);
    dci_report report;
    p.options.memory = (dci_memory){.buffer = out, .size = 0};
    if (call(&p, out, &report) >= 0) return; /* it needs no memory */
    if (call == call_solve) CHECK(report.bytes == dci_solve_size(&p.x, &p.y, &p.options));
    p.options.memory.size = report.bytes;
    p.options.memory.buffer = (char *)temporary(report.bytes + 3) + 3;
    memset(p.options.memory.buffer, 0xff, report.bytes);
    CHECK(status >= 0 && call(&p, out, NULL) == status);
    CHECK(memcmp((void *)out, (void *)expected, length * sizeof *out) == 0);
}

static double ramp(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return fmin(fmax(x, 0), 1);
}

static void for_every_call(void (*check)(caller *, request), request p, int with_cdf)
{
    caller *const others[] = {call_classify,  call_ratios,       call_kde,        call_edf,
                              call_quantiles, call_distance,     call_resample,   call_qp_build,
                              call_qp_solve,  call_stream_solve, call_stream_ask, call_study_create,
                              call_replicate};
    for (size_t c = 0; !with_cdf && c < COUNT(others); c++) check(others[c], p);
    if (with_cdf) p.y = (dci_target){.cdf = ramp};
    if (with_cdf) check(call_distance, p);
    if (with_cdf) check(call_qp_build, p);
    for (int method = 1; method <= DCI_METHOD_DENSITY - with_cdf; method++) {
        p.options.method = (dci_method)method;
        check(call_solve, p);
    }
    for (int cells = 0; cells <= DCI_CELLS_GIVEN; cells++) {
        p.options = (dci_options){.cells = (dci_cells)cells};
        if (cells == DCI_CELLS_GIVEN) p.options.centres = p.x.x, p.options.bins = 5;
        check(call_partition, p);
    }
}

static request make_request(dci_rng *rng, size_t n, size_t m, size_t dim)
{
    const dci_samples x = table(draw(rng, UNIFORM, n, dim), n, dim);
    return (request){x, target(table(draw(rng, HUMP, m, dim), m, dim)), {0}};
}

static void any_allocation_may_fail(void)
{
    dci_rng rng = {.seed = 1};
    for (size_t dim = 1; dim <= 2; dim++) {
        for_every_call(check_every_failure, make_request(&rng, 12, 9, dim), 0);
        request narrow = make_request(&rng, 12, 1, dim), smooth = make_request(&rng, 12, 9, dim);
        smooth.y = (dci_target){.cdf = ramp};
        check_every_failure(call_solve, narrow);
        check_every_failure(call_qp_build, smooth);
        check_every_failure(call_distance, smooth);
        smooth.options.cells = DCI_CELLS_GRID;
        check_every_failure(call_solve, smooth);
    }
}

static double joint_ramp(const double *x, void *user)
{
    return ramp(x[0], 0, user) * ramp(x[1], 0, user);
}

static dci_status call_b(const request *p, double *out, dci_report *report)
{
    return dci_qp_build(&p->x, &p->y, &p->options, NULL, out, report);
}

static void sweeps_and_joint_cdfs_handle_memory_too(void)
{
    dci_rng rng = {.seed = 2};
    request large = make_request(&rng, 2100, 2100, 2), joint = make_request(&rng, 9, 1, 2);
    joint.y = (dci_target){.joint_cdf = joint_ramp};
    check_in_buffer(call_b, large);
    check_in_buffer(call_distance, large);
    check_in_buffer(call_solve, joint);
    check_every_failure(call_b, large);
}

static void the_size_asked_for_is_enough(void)
{
    const size_t sizes[][2] = {{6, 700}, {33, 5}, {270, 40}};
    dci_rng rng = {.seed = 3};
    for (size_t s = 0; s < COUNT(sizes); s++)
        for (size_t dim = 1; dim <= 3; dim++) {
            const request p = make_request(&rng, sizes[s][0], sizes[s][1], dim);
            for_every_call(check_in_buffer, p, 0);
            if (s == 1) for_every_call(check_in_buffer, p, 1);
            free_temporaries();
        }
}

typedef enum { ROUNDED, CORRELATED, SKEWED, MANY, NOISY, CHAINED, PATHS } path;

/* The last two paths are for the entropy method alone. */
static request request_on(dci_rng *rng, path way, size_t n, size_t m)
{
    static const model models[PATHS] = {INDEPENDENT, COLLINEAR, DECADES, DECAY, COLLINEAR, RIGS};
    static const double noise[] = {0.1, 0.1}, means[] = {1.5};
    static const size_t columns[] = {0, 1};
    static const dci_target mean = {
        .means = means, .noise = noise, .columns = columns, .column_count = 1};
    const problem p = draw_problem(rng, models[way], n, m);
    request r = {runs_of(p), readings_of(p), {.method = way < NOISY ? 0 : DCI_METHOD_ENTROPY}};
    if (way == ROUNDED) round_column(p.readings, m, 2, 0, 0.5);
    if (way == NOISY) r.y.noise = noise;
    if (way == CHAINED)
        r.y = (dci_target){.samples = {p.readings + 1, m, 1, 2, NULL},
                           .columns = columns + 1,
                           .column_count = 1,
                           .next = &mean};
    return r;
}

static void any_allocation_may_fail_on_other_axes_and_with_entropy(void)
{
    dci_rng rng = {.seed = 5};
    check_every_failure(call_solve, request_on(&rng, ROUNDED, 40, 20));
    check_every_failure(call_partition, request_on(&rng, CORRELATED, 20, 9));
    check_every_failure(call_solve, request_on(&rng, NOISY, 12, 6));
    check_every_failure(call_replicate, request_on(&rng, CHAINED, 12, 6));
    check_every_failure(call_explained, request_on(&rng, NOISY, 8, 1));
    check_every_failure(call_choose, request_on(&rng, NOISY, 4, 1));
}

/* So many points are classified in more than one batch. */
static void classification_fails_before_it_writes(void)
{
    dci_rng rng = {.seed = 6};
    request p = request_on(&rng, CORRELATED, 1100, 9);
    p.options.axes = DCI_AXES_PRINCIPAL;
    check_every_failure(call_classify, p);
    check_in_buffer(call_classify, p);
}

static void the_size_asked_for_is_enough_on_every_path(void)
{
    dci_rng rng = {.seed = 7};
    for (size_t n = 1; n <= 36; n++) {
        request p = request_on(&rng, (path)(n % PATHS), n, 1 + n * 17 % 70);
        check_in_buffer(p.options.method ? call_replicate : call_partition, p);
        if (n % 13 == 1) check_in_buffer(call_explained, p);
        if (n % 13 == 1 && p.x.dim < 4) check_in_buffer(call_choose, p);
        if (!p.options.method) {
            p.options.axes = DCI_AXES_PRINCIPAL;
            p.options.method = (dci_method)(n % 5);
            p.options.cells = (dci_cells)(n / 5 % 3);
        }
        const int has_density = n > 20 && p.y.samples.n > 20;
        if (p.options.method != DCI_METHOD_DENSITY || has_density) check_in_buffer(call_solve, p);
        free_temporaries();
    }
    check_in_buffer(call_partition, request_on(&rng, ROUNDED, 2100, 9000));
    check_in_buffer(call_partition, request_on(&rng, SKEWED, 2100, 600));
    check_in_buffer(call_solve, request_on(&rng, CHAINED, 2100, 2100));
}

/* With so many runs no list of their cells is kept, until a partition needs one. */
static void cells_that_are_found_again_give_the_same_weights(void)
{
    const size_t n = (size_t)1 << 18;
    dci_rng rng = {.seed = 8};
    request p = make_request(&rng, n, 100, 1);
    double *expected = doubles(n), *w = doubles(n);
    for (dci_cells cells = DCI_CELLS_AUTO; cells <= DCI_CELLS_GRID; cells++) {
        p.options = (dci_options){.cells = cells};
        const size_t size = dci_solve_size(&p.x, &p.y, &p.options);
        p.options.memory = (dci_memory){.buffer = temporary(size), .size = size};
        CHECK(call_partition(&p, expected, NULL) == DCI_OK);
        CHECK(call_solve(&p, w, NULL) == DCI_OK);
        CHECK(memcmp((void *)w, (void *)expected, n * sizeof *w) == 0);
        CHECK_NEAR(mean_of(weighted(p.x.x, n, 1, w), 0), mean_of(p.y.samples, 0), 1e-3);
    }
}

/* The replicate's readings have weights where the given ones have none. */
static void a_replicate_of_rounded_readings_fits_the_size_asked_for(void)
{
    dci_rng rng = {.seed = 10};
    for (dci_cells cells = DCI_CELLS_AUTO; cells <= DCI_CELLS_GRID; cells++) {
        request p = request_on(&rng, ROUNDED, 40, 6000);
        p.options = (dci_options){.cells = cells, .axes = DCI_AXES_GIVEN};
        check_in_buffer(call_replicate, p);
    }
}

static void a_partition_shares_its_buffer_with_classification(void)
{
    dci_rng rng = {.seed = 4};
    request p = make_request(&rng, 60, 30, 2);
    p.options.memory.size = dci_solve_size(&p.x, &p.y, NULL);
    p.options.memory.buffer = temporary(p.options.memory.size);
    dci_partition *cells = NULL;
    size_t cell_of[60];
    if (!CHECK(dci_solve_partition(&p.x, &p.y, &p.options, doubles(60), &cells, NULL) >= 0)) return;
    CHECK(dci_classify(cells, &p.x, &p.options, cell_of, NULL) == DCI_OK);
    CHECK(memcmp(cell_of, cells->cell_of, sizeof cell_of) == 0);
    dci_partition_free(cells);
}

/* Some steps adapt to a tight buffer, and must not take this one for that. */
static void a_buffer_of_the_bytes_reported_gives_the_same_weights(void)
{
    dci_rng rng = {.seed = 20};
    for (int method = 0; method <= DCI_METHOD_DENSITY; method += DCI_METHOD_DENSITY) {
        request p = make_request(&rng, 1500, 700, 2);
        double *expected = doubles(1500), *w = doubles(1500);
        dci_report report;
        p.options.method = (dci_method)method;
        CHECK(call_solve(&p, expected, &report) >= 0);
        p.options.memory = (dci_memory){.buffer = temporary(report.bytes), .size = report.bytes};
        CHECK(call_solve(&p, w, NULL) >= 0);
        check_same(w, expected, 1500, 0);
    }
}

static request with_parameters(dci_rng *rng, model kind, size_t n, size_t m, dci_method method)
{
    const problem p = draw_problem(rng, kind, n, m);
    return (request){runs_of(p), readings_of(p), learning(p, method)};
}

/* The decay has more outputs than a fit takes, and the decades need logarithms. */
static void any_allocation_may_fail_with_parameters(void)
{
    dci_rng rng = {.seed = 11};
    request ramps = with_parameters(&rng, RIGS, 24, 1, DCI_METHOD_BINNED);
    ramps.y = (dci_target){.cdf = ramp};
    check_every_failure(call_solve, ramps);
    check_every_failure(call_solve, with_parameters(&rng, RIGS, 24, 6, DCI_METHOD_ENTROPY));
    check_every_failure(call_estimate, with_parameters(&rng, DECADES, 24, 6, DCI_METHOD_BINNED));
    check_every_failure(call_estimate, with_parameters(&rng, DECAY, 24, 6, DCI_METHOD_BINNED));
}

static void the_size_asked_for_is_enough_with_parameters(void)
{
    static const double noise[MODEL_MOST_OUTPUTS] = {0.01, 0.01};
    static const size_t first[] = {0, 1};
    const model kinds[] = {CURVED, DECADES, DECAY, PAIR14, EPIDEMIC};
    const size_t sizes[][2] = {{24, 1}, {50, 3}, {130, 8}};
    dci_rng rng = {.seed = 12};
    for (size_t c = 0; c < COUNT(kinds) * COUNT(sizes); c++, free_temporaries()) {
        request p = with_parameters(&rng, kinds[c / 3], sizes[c % 3][0], sizes[c % 3][1],
                                    DCI_METHOD_BINNED);
        const dci_target pair = {{p.x.x, 9, 2, p.x.dim, NULL}, .columns = first, .column_count = 2};
        check_in_buffer(c % 2 ? call_solve : call_partition, p);
        if (c % 2) p.y.noise = noise;
        check_in_buffer(call_estimate, p);
        p.options.method = DCI_METHOD_ENTROPY;
        if (c % 4 < 2) p.y.next = &pair;
        p.options.max_iterations = 1; /* the steps take no more memory */
        check_in_buffer(c % 5 ? call_solve : call_replicate, p);
    }
    request many = with_parameters(&rng, RIGS, 4200, 20, DCI_METHOD_BINNED);
    check_in_buffer(call_solve, many);
    many.x.n = 600;
    many.options.parameters = table(draw(&rng, NORMAL, 600, 300), 600, 300);
    many.x = (dci_samples){many.options.parameters.x, 600, 2, 300, NULL};
    many.y.samples.n = 2;
    check_in_buffer(call_estimate, many);
    many.y = (dci_target){.cdf = ramp};
    check_in_buffer(call_solve, many);
}

static void jitter_the_first(double *outputs, dci_rng *rng, void *user)
{
    (void)user;
    *outputs *= 1 + 0.1 * dci_rng_uniform(rng);
}

static void simulated_readings_handle_memory_too(void)
{
    const model kinds[] = {GAUGE, CURVED, DECAY};
    dci_rng rng = {.seed = 13};
    for (size_t c = 0; c < COUNT(kinds); c++) {
        request p = with_parameters(&rng, kinds[c], c ? 40 : 2500, 6, DCI_METHOD_ENTROPY);
        p.y.measure = jitter_the_first;
        p.options.max_iterations = 1;
        const dci_target pooled = p.y;
        check_in_buffer(call_solve, p);
        check_in_buffer(call_estimate, p);
        p.y.next = &pooled;
        check_in_buffer(call_replicate, p);
        p.options.parameters = (dci_samples){0};
        if (c == 1) check_every_failure(call_solve, p);
    }
}

void test_memory(void)
{
    TEST(any_allocation_may_fail_with_parameters);
    TEST(the_size_asked_for_is_enough_with_parameters);
    TEST(simulated_readings_handle_memory_too);
    TEST(a_buffer_of_the_bytes_reported_gives_the_same_weights);
    TEST(any_allocation_may_fail);
    TEST(sweeps_and_joint_cdfs_handle_memory_too);
    TEST(the_size_asked_for_is_enough);
    TEST(any_allocation_may_fail_on_other_axes_and_with_entropy);
    TEST(classification_fails_before_it_writes);
    TEST(the_size_asked_for_is_enough_on_every_path);
    TEST(cells_that_are_found_again_give_the_same_weights);
    TEST(a_replicate_of_rounded_readings_fits_the_size_asked_for);
    TEST(a_partition_shares_its_buffer_with_classification);
}
