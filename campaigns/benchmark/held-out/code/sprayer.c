/* The rate control of models/sprayer.yaml. FAULT picks one of its faults, and 0 is none. */
#include <math.h>

#include "hyconform.h"

static enum { SLOW, SPRAYING, SHELTERING } mode;
static double flow, timer, sheltered;
static int gusts;

static double dose(double speed) {
    static const double x[] = {0, 1, 3, 5, 6}, y[] = {0, 12, 30, 44, 48};
    int i = 0;
    while (i < 3 && speed > x[i + 1]) i++;
    return y[i] + (y[i + 1] - y[i]) * (speed - x[i]) / (x[i + 1] - x[i]);
}

static void enter(int next) {
    mode = next;
    timer = sheltered = 0;
}

int hyconform_reset(hyconform_io *io) {
    enter(SLOW);
    flow = gusts = 0;
    io->set(io, "flow", flow);
    return 0;
}

int hyconform_step(hyconform_io *io, double dt) {
    double speed = io->input(io, "speed"), wind = io->input(io, "wind"), tilt = io->input(io, "tilt");
    if (mode == SPRAYING && speed < 0.5) enter(SLOW);
    if (FAULT == 3 && mode == SHELTERING && sheltered <= 0.25 && speed < 0.5) enter(SLOW);
    if (mode == SLOW && speed > 1) enter(SPRAYING);

    if (mode == SPRAYING && wind > 7) {
        timer += dt;
    } else if (mode == SPRAYING && timer > 0 && !(FAULT == 2 && gusts >= 4)) {
        timer = 0;
        gusts++;
    } else if (mode == SHELTERING) {
        timer = wind < 5 ? timer + dt : 0;
        sheltered += dt;
    }

    double lean = FAULT == 1 && speed > 5.5 && wind > 7 && tilt < -8 ? tilt : fabs(tilt);
    double goal = mode == SPRAYING ? dose(speed) * (1 - 0.03 * lean) : 0;
    flow += (goal - flow) * (1 - exp(-dt));
    io->set(io, "flow", flow);

    if (mode == SPRAYING && timer >= 2) {
        enter(SHELTERING);
        io->emit(io, "DRIFT");
    } else if (mode == SHELTERING && timer >= 3) {
        enter(speed > 1 ? SPRAYING : SLOW);
    }
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }
