/* How dci-weights cuts a table with blanks into groups of columns. */
#include "examples/dci-weights/problem/problem.h"

#include "tests/check.h"

#include <stdlib.h>
#include <string.h>

enum { ROWS = 200, MOST_DIM = 200 };

static double x[ROWS * MOST_DIM];
static unsigned char blank[ROWS * MOST_DIM];

static dataset scattered(size_t dim, double share)
{
    dci_rng rng = {1, dim, 0};
    for (size_t i = 0; i < ROWS * dim; i++) {
        x[i] = dci_rng_normal(&rng);
        blank[i] = dci_rng_uniform(&rng) < share;
    }
    return (dataset){.table = {.name = "t"}, .dim = dim, .n = ROWS, .x = x, .blank = blank};
}

/* The rows that a group has, if it holds both columns; otherwise 0. */
static size_t rows_with(const dataset *d, const unsigned char *members, size_t j, size_t k)
{
    size_t rows = 0;
    for (size_t i = 0; members[j] && members[k] && i < d->n; i++) {
        int complete = 1;
        for (size_t c = 0; c < d->dim; c++) complete &= !(members[c] && blank[i * d->dim + c]);
        rows += (size_t)complete;
    }
    return rows;
}

/* The share of the rows with both columns that the best group has. */
static double share_kept(const dataset *d, const column_groups *groups, size_t j, size_t k)
{
    size_t most = 0, both = 0;
    for (size_t g = 0; g < groups->count; g++) {
        const size_t rows = rows_with(d, groups->members + g * d->dim, j, k);
        if (rows > most) most = rows;
    }
    for (size_t i = 0; i < d->n; i++) both += !blank[i * d->dim + j] && !blank[i * d->dim + k];
    return (double)most / (double)both;
}

static void every_value_is_used_and_every_column_is_tied_to_another(void)
{
    static const size_t dims[] = {2, 3, 8, 20};
    static const double shares[] = {0.01, 0.1, 0.5};
    for (size_t trial = 0; trial < COUNT(dims) * COUNT(shares); trial++) {
        const dataset d = scattered(dims[trial / COUNT(shares)], shares[trial % COUNT(shares)]);
        column_groups groups;
        message error;
        CHECK(group_columns(&d, 1, &groups, &error));
        for (size_t j = 0; j < d.dim; j++) {
            size_t tied = 0;
            for (size_t k = 0; k < d.dim; k++)
                tied += k != j && share_kept(&d, &groups, j, k) >= 0.25;
            CHECK(share_kept(&d, &groups, j, j) == 1);
            CHECK(d.dim <= 3 ? tied == d.dim - 1 : tied > 0);
        }
        free(groups.members);
    }
}

static void two_blocks_are_two_groups(void)
{
    const dataset d = scattered(5, 0);
    for (size_t i = 0; i < ROWS * 5; i++) blank[i] = (i / 5 < 50) == (i % 5 < 2);
    column_groups groups;
    message error;
    CHECK(group_columns(&d, 1, &groups, &error) && groups.count == 2);
    CHECK(memcmp(groups.members, "\1\1\0\0\0\0\0\1\1\1", 10) == 0);
    free(groups.members);
}

static void a_wide_table_may_have_a_few_blanks_but_not_a_pattern_for_each_column(void)
{
    dataset d = scattered(MOST_DIM, 0);
    blank[7] = 1;
    column_groups groups;
    message error;
    CHECK(group_columns(&d, 1, &groups, &error) && groups.count == 2);
    free(groups.members);
    d = scattered(MOST_DIM, 0.2);
    CHECK(!group_columns(&d, 1, &groups, &error) && strstr(error.text, "more than 128 columns"));
    free(groups.members);
}

int main(void)
{
    RUN(every_value_is_used_and_every_column_is_tied_to_another);
    RUN(two_blocks_are_two_groups);
    RUN(a_wide_table_may_have_a_few_blanks_but_not_a_pattern_for_each_column);
    return check_summary();
}
