#include "support.h"

enum { DRAWS = 20000 };

static void uniform_draws_fill_a_square_evenly(void)
{
    dci_rng rng = {0};
    double counts[100] = {0}, chi_square = 0;
    for (int i = 0; i < DRAWS; i++) {
        const double u = dci_rng_uniform(&rng), v = dci_rng_uniform(&rng);
        CHECK(u > 0 && u < 1);
        counts[10 * (int)(10 * u) + (int)(10 * v)]++;
    }
    for (int c = 0; c < 100; c++) chi_square += pow(counts[c] - DRAWS / 100.0, 2) / (DRAWS / 100.0);
    CHECK_NEAR(chi_square, 99, 4 * sqrt(2 * 99));
}

static void normal_draws_have_normal_moments(void)
{
    const double moments[] = {0, 1, 0, 3}, variances[] = {1, 2, 15, 96};
    dci_rng rng = {.seed = 1};
    const double *z = draw(&rng, NORMAL, DRAWS, 1);
    for (int p = 0; p < 4; p++) {
        double mean = 0;
        for (int i = 0; i < DRAWS; i++) mean += pow(z[i], p + 1) / DRAWS;
        CHECK_NEAR(mean, moments[p], 4 * sqrt(variances[p] / DRAWS));
    }
}

/* The first draws of neighbouring generators, which is how a parallel code uses them. */
static void neighbouring_seeds_and_streams_are_uncorrelated(void)
{
    const dci_rng steps[] = {{1, 0, 0}, {0, 1, 0}, {1, UINT64_MAX, 0}, {0, 1, UINT64_MAX}};
    for (size_t s = 0; s < COUNT(steps); s++) {
        double covariance = 0, last = 0;
        for (uint64_t i = 0; i < DRAWS; i++) {
            dci_rng rng = {i * steps[s].seed, i * steps[s].stream, i * steps[s].counter};
            const double u = dci_rng_uniform(&rng) - 0.5;
            covariance += u * last / DRAWS;
            last = u;
        }
        CHECK_NEAR(12 * covariance, 0, 4 / sqrt(DRAWS));
    }
}

static void the_counter_skips_ahead(void)
{
    dci_rng walked = {.seed = 5, .stream = 2}, jumped = {.seed = 5, .stream = 2, .counter = 10};
    for (int i = 0; i < 10; i++) dci_rng_uniform(&walked);
    CHECK(dci_rng_uniform(&walked) == dci_rng_uniform(&jumped));
}

void test_random(void)
{
    TEST(uniform_draws_fill_a_square_evenly);
    TEST(normal_draws_have_normal_moments);
    TEST(neighbouring_seeds_and_streams_are_uncorrelated);
    TEST(the_counter_skips_ahead);
}
