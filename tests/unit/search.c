/* The pruned search for the nearest centre, against trying every centre. */
#include "support.h"

/* Multiples of 1/8 make exact ties, and the first of the tied centres must win. */
static void the_search_finds_the_first_nearest_centre(void)
{
    dci_rng rng = {.seed = 1};
    for (size_t trial = 0; trial < 3 * SHAPES; trial++) {
        const size_t n = 1 + 61 * trial, k = 90 - 3 * trial, dim = 1 + (trial + 4) % 7;
        const int exact = trial % SHAPES == LATTICE;
        double *x = draw(&rng, (shape)(trial % SHAPES), n + k, dim), *centres = x + n * dim;
        double *nearest = doubles(n), *squares = doubles(n);
        for (size_t i = 0; i < (n + k) * dim; i++)
            x[i] = (exact ? round(6 * x[i]) / 8 : x[i]) + (trial % 2 ? 1e6 : 0);
        CHECK(search_nearest(table(x, n, dim), table(centres, k, dim), nearest, squares));
        for (size_t i = 0; i < n; i++) {
            double square[90] = {0};
            size_t best = 0;
            for (size_t j = 0; j < k * dim; j++) {
                const double step = x[i * dim + j % dim] - centres[j];
                square[j / dim] += step * step;
            }
            for (size_t c = 0; c < k; c++) best = square[c] < square[best] ? c : best;
            CHECK_NEAR(squares[i], square[best], 1e-14 * square[best]);
            CHECK_NEAR(square[(size_t)nearest[i]], square[best], 1e-14 * square[best]);
            CHECK(!exact || (size_t)nearest[i] == best);
        }
    }
}

/* Lloyd's method stops when a step gains 1e-4 of the inertia, so the next one gains half of
 * that on average. But the gains do not fall steadily, so the bound is on the mean of two cases. */
static void kmeans_with_a_search_settles_within_the_stated_buffer(void)
{
    enum { N = 4200, K = 64 };
    dci_rng rng = {.seed = 2};
    double mean_gain = 0;
    for (size_t dim = 2; dim <= 8; dim += 6) {
        const dci_samples x = table(draw(&rng, NORMAL, N, dim), N, dim);
        const dci_target y = target(table(x.x, 50, dim));
        dci_options o = {.cells = DCI_CELLS_KMEANS, .bins = K};
        o.memory.size = dci_solve_size(&x, &y, &o);
        o.memory.buffer = temporary(o.memory.size);
        dci_partition *p = NULL;
        double *offsets = doubles(K * dim), *counts = doubles(K), inertia = 0, gain = 0;
        CHECK(dci_solve_partition(&x, &y, &o, doubles(N), &p, NULL) >= 0);
        for (size_t i = 0; p && i < N * dim; i++) {
            const size_t cell = p->cell_of[i / dim], j = cell * dim + i % dim;
            const double offset = (x.x[i] - p->centres[j]) / p->scales[i % dim];
            counts[cell] += i % dim == 0;
            offsets[j] += offset;
            inertia += offset * offset;
        }
        for (size_t j = 0; j < K * dim; j++) gain += offsets[j] * offsets[j] / counts[j / dim];
        mean_gain += gain / inertia / 2;
    }
    CHECK_NEAR(mean_gain, 0, 2e-4);
}

void test_search(void)
{
    TEST(the_search_finds_the_first_nearest_centre);
    TEST(kmeans_with_a_search_settles_within_the_stated_buffer);
}
