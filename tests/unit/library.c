/* The library as the tests use it: they can hold it to narrower vectors than the machine has. */
extern int most_lanes;
#define DCI__MOST_LANES most_lanes
#define DCI_IMPLEMENTATION
#include "dci.h"

int most_lanes = 8;
