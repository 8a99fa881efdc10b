/* A block of 1 kg rests on a table, tied to a wall by a relaxed spring of 4 N/m, and is pushed by a force. It
 * stays stuck until push and spring together exceed 3 N in size, and then reports SLIP. While it slides, 2 N of
 * dry friction and 1 N s/m of viscous friction oppose it. When its speed reaches zero it reports STICK and
 * sticks, unless push and spring still exceed 3 N: then it slides on, their way.
 *
 * FAULT_1: the static friction is too high by 5 % of the range of the push. */
#include <math.h>

#include "hyconform.h"

#ifdef FAULT_1
#define STATIC_FRICTION 3.6
#else
#define STATIC_FRICTION 3.0
#endif

static double position, velocity;
static int direction; /* 0 while stuck */

static int publish(hyconform_io *io) {
    io->set(io, "position", position);
    io->set(io, "velocity", velocity);
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    position = velocity = 0;
    direction = 0;
    return publish(io);
}

int hyconform_step(hyconform_io *io, double dt) {
    double force = io->input(io, "push") - 4 * position;
    int breaks_away = fabs(force) > STATIC_FRICTION;
    if (direction == 0 && breaks_away) {
        direction = force > 0 ? 1 : -1;
        io->emit(io, "SLIP");
    }
    if (direction != 0) {
        velocity += dt * (force - 2 * direction - velocity);
        if (velocity * direction <= 0) {
            velocity = 0;
            direction = !breaks_away ? 0 : force > 0 ? 1 : -1;
            if (direction == 0) io->emit(io, "STICK");
        }
        position += dt * velocity;
    }
    return publish(io);
}
