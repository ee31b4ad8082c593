/* Run from the top of the tree. With --record it writes the results instead of checking them. */
#include "release.h"

#include <string.h>

int main(int argc, char **argv)
{
    pin_start("expected.txt", argc == 2 && strcmp(argv[1], "--record") == 0);
    if (!recording) check_with_traps();
    make_problem();
    test_solve();
    test_study();
    test_stream();
    test_analysis();
    RUN(pin_finish);
    return check_summary();
}
