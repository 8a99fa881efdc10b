/* A lag that trips at 8, by Euler's rule. */
#include "hyconform.h"

static double x;
static int tripped;

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    x = tripped = 0;
    io->set(io, "x", x);
    return 0;
}

int hyconform_step(hyconform_io *io, double dt) {
    x += dt * ((tripped ? 0 : io->input(io, "u")) - x) / 2;
    if (x >= 8 && !tripped) {
        tripped = 1;
        io->emit(io, "TRIP");
    }
    io->set(io, "x", x);
    return 0;
}
