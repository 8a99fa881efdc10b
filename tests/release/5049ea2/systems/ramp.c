/* models/ramp.yaml over the C interface 1. With -DBROKEN a step returns an error. */
#include "hyconform.h"

static double x, gain;

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    (void)io->context;
    gain = io->parameter(io, "gain");
    io->set(io, "y", x = 0);
    io->set(io, "not an output", 1);
    return 0;
}

int hyconform_step(hyconform_io *io, double dt) {
    double rate = gain * io->input(io, "u"), end = io->time + dt;
#ifdef BROKEN
    if (io->time > 0.25) return 1;
#endif
    if (io->time < 0.55 && 0.55 <= end) {
        io->set(io, "y", x + rate * (0.55 - io->time));
        io->emit_at(io, 0.55, "HALF");
    }
    io->set(io, "y", x += rate * dt);
    if (io->time < 0.799 && 0.799 <= end) io->emit(io, "DONE");
    return 0;
}

int hyconform_action(hyconform_io *io, const char *name) {
    io->set(io, "y", x = 0);
    return name[0] != 'C';
}
