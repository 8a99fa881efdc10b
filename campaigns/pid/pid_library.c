/* The controller as a shared library. */
#include "hyconform.h"
#include "pid.h"

static Pid pid;

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    pid = (Pid){0, 0};
    io->set(io, "out", 0);
    return 0;
}

int hyconform_step(hyconform_io *io, double dt) {
    io->set(io, "out", pid_update(&pid, io->input(io, "setpoint"), io->input(io, "y")));
    return 0;
}
