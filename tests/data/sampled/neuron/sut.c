/* A leaky integrate-and-fire neuron, with time in milliseconds. Its potential starts at -70 mV and follows 10 v'
 * = -70 - v + 10 current. At -50 mV it reports SPIKE, drops to -75 mV, and stays there for a refractory time of
 * 5 ms. The code runs every 0.02 ms.
 *
 * FAULT_1: the threshold is too high by 5 % of the range.
 * FAULT_2: the refractory time is 20 % short. */
#include "hyconform.h"

#ifdef FAULT_1
#define THRESHOLD (-48.75f)
#else
#define THRESHOLD (-50.0f)
#endif
#ifdef FAULT_2
#define REFRACTORY_TICKS 200
#else
#define REFRACTORY_TICKS 250
#endif

static float potential;
static int refractory_left;

static int publish(hyconform_io *io) {
    io->set(io, "potential", potential);
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    potential = -70.0f;
    refractory_left = 0;
    return publish(io);
}

int hyconform_step(hyconform_io *io, double dt) {
    if (refractory_left > 0) {
        refractory_left--;
    } else {
        float current = (float)io->input(io, "current");
        potential += (float)dt * (-70.0f - potential + 10.0f * current) / 10.0f;
        if (potential >= THRESHOLD) {
            potential = -75.0f;
            refractory_left = REFRACTORY_TICKS;
            io->emit(io, "SPIKE");
        }
    }
    return publish(io);
}
