/* The thermostat as embedded code: a controller with its state in globals, and the room. */
#include <string.h>

#include "hyconform.h"

static float temperature;
static int heating, faulty;

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    temperature = (float)io->parameter(io, "x0");
    faulty = io->parameter(io, "faulty") != 0;
    heating = 1;
    io->set(io, "y", temperature);
    return 0;
}

int hyconform_step(hyconform_io *io, double dt) {
    temperature += (float)dt * ((heating ? 20.0f : 0.0f) - temperature);
    if (heating && temperature >= 18.1f) {
        heating = 0;
        io->emit(io, "OFF");
    }
    io->set(io, "y", temperature);
    return 0;
}

int hyconform_action(hyconform_io *io, const char *name) {
    (void)io;
    /* The planted fault: a very low reading is taken for a dead sensor. */
    if (strcmp(name, "ON") == 0 && !(faulty && temperature < 0.25f)) heating = 1;
    return 0;
}
