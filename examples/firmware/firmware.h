/* Three jobs for a microcontroller with no heap. */
#ifndef FIRMWARE_H
#define FIRMWARE_H

#include "dci.h"

enum { STREAM_CELLS = 32, SOLVE_RUNS = 64, TINY_RUNS = 200 };

/* Weights stored runs of one output, in single precision and with no buffer. */
dci_status tiny_job(float weights[TINY_RUNS], dci_report *report);

/* Streams readings and runs through a grid until each cell has enough runs. */
dci_status stream_job(double weights[STREAM_CELLS], dci_report *report);

/* Weights stored runs of two outputs, in a static buffer. */
dci_status solve_job(double weights[SOLVE_RUNS], dci_report *report);

#endif
