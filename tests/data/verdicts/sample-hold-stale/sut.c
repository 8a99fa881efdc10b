/* Samples its input in every tenth step, at t = 0, 1, 2 and so on. */
#include "hyconform.h"

static int steps;
static double y;

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    steps = 0;
    y = io->input(io, "u");
    io->set(io, "y", y);
    return 0;
}

int hyconform_step(hyconform_io *io, double dt) {
    if (steps % 10 == 0) y = io->input(io, "u");
    steps++;
    io->set(io, "y", y);
    return 0;
}
