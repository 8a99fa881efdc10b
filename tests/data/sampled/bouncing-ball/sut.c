/* A ball is dropped from a height, under a gravity of 9.81 m/s^2. If it hits the floor faster than 1 m/s it
 * reports BOUNCE and leaves with a share of its speed, the restitution. Otherwise it reports REST and lies
 * still.
 *
 * FAULT_1: the rest speed is too high by 5 % of the range of the velocity. */
#include "hyconform.h"

#ifdef FAULT_1
#define REST_SPEED 1.5
#else
#define REST_SPEED 1.0
#endif
#define GRAVITY 9.81

static double height, velocity, restitution;
static int resting;

static int publish(hyconform_io *io) {
    io->set(io, "height", height);
    io->set(io, "velocity", velocity);
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    height = io->parameter(io, "drop");
    restitution = io->parameter(io, "restitution");
    velocity = 0;
    resting = 0;
    return publish(io);
}

int hyconform_step(hyconform_io *io, double dt) {
    if (resting) return publish(io);
    height += dt * (velocity - 0.5 * GRAVITY * dt);
    velocity -= dt * GRAVITY;
    if (height <= 0 && velocity < 0) {
        height = 0;
        resting = -velocity <= REST_SPEED;
        velocity = resting ? 0 : -restitution * velocity;
        io->emit(io, resting ? "REST" : "BOUNCE");
    }
    return publish(io);
}
