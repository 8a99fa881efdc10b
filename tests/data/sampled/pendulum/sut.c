/* A pendulum starts at the bottom with some speed, and follows angle'' = torque - 9.81 sin(angle) - 0.3 angle'.
 * Whenever it goes over the top, either way, it reports OVER, and its angle wraps so as to stay between -pi and
 * pi.
 *
 * FAULT_1: the damping is 20 % high.
 * FAULT_2: the angle does not wrap backwards. */
#include <math.h>

#include "hyconform.h"

#ifdef FAULT_1
#define DAMPING 0.36
#else
#define DAMPING 0.3
#endif
#define PI 3.14159265358979323846

static double angle, speed;

static double acceleration(double torque, double at, double rate) { return torque - 9.81 * sin(at) - DAMPING * rate; }

static int publish(hyconform_io *io) {
    io->set(io, "angle", angle);
    io->set(io, "speed", speed);
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    angle = 0;
    speed = io->parameter(io, "launch");
    return publish(io);
}

int hyconform_step(hyconform_io *io, double dt) {
    /* The classical Runge-Kutta step. */
    double torque = io->input(io, "torque");
    double a1 = acceleration(torque, angle, speed);
    double v2 = speed + dt / 2 * a1;
    double a2 = acceleration(torque, angle + dt / 2 * speed, v2);
    double v3 = speed + dt / 2 * a2;
    double a3 = acceleration(torque, angle + dt / 2 * v2, v3);
    double v4 = speed + dt * a3;
    double a4 = acceleration(torque, angle + dt * v3, v4);
    angle += dt / 6 * (speed + 2 * v2 + 2 * v3 + v4);
    speed += dt / 6 * (a1 + 2 * a2 + 2 * a3 + a4);
#ifdef FAULT_2
    if (angle > PI) {
#else
    if (fabs(angle) > PI) {
#endif
        angle -= copysign(2 * PI, angle);
        io->emit(io, "OVER");
    }
    return publish(io);
}
