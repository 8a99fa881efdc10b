/* The controller and water circuit of models/heatpump.yaml. FAULT picks one of its faults, and 0 is none. */
#include <math.h>

#include "hyconform.h"

static enum { RESTING, HEATING, DEFROSTING } mode;
static double water, timer, frost, cold_rest, last_demand;
static int starts;

static double lift(double outdoor) {
    static const double x[] = {-20, -10, 0, 7, 15}, y[] = {14, 20, 26, 31, 35};
    int i = 0;
    while (i < 3 && outdoor > x[i + 1]) i++;
    return y[i] + (y[i + 1] - y[i]) * (outdoor - x[i]) / (x[i + 1] - x[i]);
}

static void decide(hyconform_io *io, double demand) {
    double rest = FAULT == 1 && starts >= 6 ? 6 : 3;
    if (mode == HEATING && frost >= 20) {
        mode = DEFROSTING;
        timer = frost = 0;
        io->emit(io, "DEFROST");
    } else if (mode == HEATING && demand < 0.2 && timer >= 2) {
        mode = RESTING;
        timer = 0;
    } else if (mode == RESTING && demand > 0.4 && timer >= rest) {
        mode = HEATING;
        timer = 0;
        starts++;
    } else if (mode == DEFROSTING && timer >= 4) {
        mode = HEATING;
        timer = 0;
    } else if (FAULT == 3 && mode == DEFROSTING && timer <= 0.5 && demand < 0.2 && last_demand >= 0.2) {
        mode = RESTING;
        timer = 0;
    }
    last_demand = demand;
}

int hyconform_reset(hyconform_io *io) {
    mode = RESTING;
    water = 25;
    timer = 3;
    frost = cold_rest = last_demand = starts = 0;
    io->set(io, "water", water);
    return 0;
}

int hyconform_step(hyconform_io *io, double dt) {
    double outdoor = io->input(io, "outdoor"), demand = io->input(io, "demand");
    decide(io, demand); /* the new inputs */
    double goal = mode == RESTING ? 20 : mode == DEFROSTING ? 12 : 20 + lift(outdoor) * fmax(demand, 0.3);
    water += (goal - water) * (1 - exp(-dt / (mode == RESTING ? 10 : 4)));
    timer += dt;
    if (mode == HEATING && outdoor < 3) frost += dt;
    cold_rest = mode == RESTING && outdoor < -10 ? cold_rest + dt : 0;
    if (FAULT == 2 && cold_rest > 30) frost = 0;
    decide(io, demand); /* the timers */
    io->set(io, "water", water);
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }
