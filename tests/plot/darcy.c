/* The Darcy solve and its streamlines. */
#include "examples/common/darcy.h"

#include "tests/check.h"

#include <math.h>

/* Flows are of order 0.01, and the elimination loses about four digits. */
static const double FLOW_ERROR = 1e-11, FEET_ERROR = 1e-6;

static darcy_slab slab;

static double layer(int index) { return 1 + index % 7 * 3; }

static void solve_layers(int in_series)
{
    for (int row = 0; row < DARCY_ROWS; row++)
        for (int column = 0; column < DARCY_COLUMNS; column++)
            slab.permeability[row][column] = layer(in_series ? row : column);
    CHECK(darcy_solve(&slab) == 0);
}

static void solve_random(void)
{
    darcy_random_field(&slab, 7);
    CHECK(darcy_solve(&slab) == 0);
}

static void layers_in_series_add_their_resistances(void)
{
    solve_layers(1);
    double resistance = 0;
    for (int row = 0; row < DARCY_ROWS; row++) resistance += 1 / layer(row);
    for (int row = 0; row <= DARCY_ROWS; row++)
        for (int column = 0; column < DARCY_COLUMNS; column++)
            CHECK_NEAR(slab.flow_y[row][column], -1 / resistance, FLOW_ERROR);
}

static void layers_in_parallel_carry_their_own_flows_straight(void)
{
    solve_layers(0);
    for (int column = 0; column < DARCY_COLUMNS; column++) {
        const double x = (column + 0.3) * DARCY_CELL;
        CHECK_NEAR(slab.flow_y[0][column], -layer(column) / DARCY_ROWS, FLOW_ERROR);
        CHECK_NEAR(darcy_exit(&slab, x, DARCY_LENGTH), x, FEET_ERROR);
    }
}

static void every_cell_of_a_random_field_conserves_mass(void)
{
    solve_random();
    for (int row = 0; row < DARCY_ROWS; row++)
        for (int column = 0; column < DARCY_COLUMNS; column++)
            CHECK_NEAR(slab.flow_x[row][column] + slab.flow_y[row][column],
                       slab.flow_x[row][column + 1] + slab.flow_y[row + 1][column], FLOW_ERROR);
}

/* Darcy's law: a drop in pressure is the flow times the resistance of two half cells. */
static void pressure_drops_sum_to_zero_round_every_corner(void)
{
    solve_random();
    for (int r = 1; r < DARCY_ROWS; r++) {
        for (int c = 1; c < DARCY_COLUMNS; c++) {
            const double sw = 1 / slab.permeability[r - 1][c - 1];
            const double se = 1 / slab.permeability[r - 1][c];
            const double nw = 1 / slab.permeability[r][c - 1], ne = 1 / slab.permeability[r][c];
            CHECK_NEAR(slab.flow_x[r - 1][c] * (sw + se) + slab.flow_y[r][c] * (se + ne),
                       slab.flow_y[r][c - 1] * (sw + nw) + slab.flow_x[r][c] * (nw + ne),
                       FLOW_ERROR);
        }
    }
}

/* The stream function: what crosses the line between two rows to the left of x. */
static double flow_left_of(int row, double x)
{
    double flow = 0;
    for (int column = 0; column < DARCY_COLUMNS; column++)
        flow += slab.flow_y[row][column] * fmin(fmax(x / DARCY_CELL - column, 0), 1);
    return flow;
}

static void a_streamline_keeps_the_same_flow_on_its_left(void)
{
    solve_random();
    double furthest = 0;
    for (int row = 10; row <= DARCY_ROWS; row += 10) {
        for (int x = 0; x <= DARCY_WIDTH; x += 15) {
            const double end = darcy_exit(&slab, x, row * DARCY_CELL);
            CHECK_NEAR(flow_left_of(0, end), flow_left_of(row, x), 1e3 * FLOW_ERROR);
            furthest = fmax(furthest, fabs(end - x));
        }
    }
    CHECK(furthest > 5 * DARCY_CELL);
}

static void bad_starts_and_fields_are_refused(void)
{
    solve_layers(1);
    CHECK_NEAR(darcy_exit(&slab, 0, 0), 0, FEET_ERROR);
    CHECK(isnan(darcy_exit(&slab, -1, 100)));
    CHECK(isnan(darcy_exit(&slab, 100, DARCY_LENGTH + 1)));
    CHECK(isnan(darcy_exit(&slab, NAN, 100)));
    slab.permeability[3][4] = 0;
    CHECK(darcy_solve(&slab) != 0);
}

int main(void)
{
    RUN(layers_in_series_add_their_resistances);
    RUN(layers_in_parallel_carry_their_own_flows_straight);
    RUN(every_cell_of_a_random_field_conserves_mass);
    RUN(pressure_drops_sum_to_zero_round_every_corner);
    RUN(a_streamline_keeps_the_same_flow_on_its_left);
    RUN(bad_starts_and_fields_are_refused);
    return check_summary();
}
