/* Izhikevich's neuron, by Euler's rule at a twentieth of the step. */
#include "hyconform.h"

enum { SUBSTEPS = 20 };
static double v, u;

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    v = -65;
    u = -13;
    io->set(io, "rec", u);
    return 0;
}

int hyconform_step(hyconform_io *io, double dt) {
    double current = io->input(io, "I");
    double h = dt / SUBSTEPS;
    for (int substep = 0; substep < SUBSTEPS; substep++) {
        double rise = h * (0.04 * v * v + 5 * v + 140 - u + current);
        u += h * 0.02 * (0.2 * v - u);
        v += rise;
        if (v >= 30) {
            v = -65;
            u += 8;
            io->emit(io, "SPIKE");
        }
    }
    io->set(io, "rec", u);
    return 0;
}
