/* A motor follows speed' = 2 (drive - speed) from rest. Every 0.1 s, first at 0.1 s, a PI controller samples the
 * error, setpoint - speed. It adds 0.2 times the error to its integral, which is limited to 0..8, and sets the
 * drive to the error plus the new integral, limited to 0..8. The drive starts at 0 and is held between samples.
 * The code runs every 2 ms.
 *
 * FAULT_1: the drive saturates 5 % of its range too low.
 * FAULT_2: the sample period is 20 % long. */
#include <math.h>

#include "hyconform.h"

#ifdef FAULT_1
#define DRIVE_MAX 7.6f
#else
#define DRIVE_MAX 8.0f
#endif
#ifdef FAULT_2
#define SAMPLE_TICKS 60
#else
#define SAMPLE_TICKS 50
#endif

static float speed, integral, drive;
static int ticks;

static int publish(hyconform_io *io) {
    io->set(io, "speed", speed);
    io->set(io, "drive", drive);
    return 0;
}

int hyconform_version(void) { return HYCONFORM_VERSION; }

int hyconform_reset(hyconform_io *io) {
    speed = integral = drive = 0;
    ticks = 0;
    return publish(io);
}

int hyconform_step(hyconform_io *io, double dt) {
    speed += (float)dt * 2.0f * (drive - speed);
    if (++ticks == SAMPLE_TICKS) {
        float error = (float)io->input(io, "setpoint") - speed;
        ticks = 0;
        integral = fminf(fmaxf(integral + 0.2f * error, 0.0f), 8.0f);
        drive = fminf(fmaxf(error + integral, 0.0f), DRIVE_MAX);
    }
    return publish(io);
}
