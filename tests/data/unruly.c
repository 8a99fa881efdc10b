/* A wire, y = u, that misbehaves in the way WAY once u is above 5 at t >= 0.3. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hyconform.h"

int hyconform_version(void) { return strcmp(WAY, "future") ? HYCONFORM_VERSION : 99; }

int hyconform_reset(hyconform_io *io) { return hyconform_step(io, 0); }

int hyconform_step(hyconform_io *io, double dt) {
    double u = io->input(io, strcmp(WAY, "misspelt") ? "u" : "v");
    if (u > 5 && io->time >= 0.3) {
        printf("last words\n");
        if (!strcmp(WAY, "crash")) *(volatile int *)0 = 1;
        if (!strcmp(WAY, "exit")) exit(0);
        if (!strcmp(WAY, "error")) return 7;
        if (!strcmp(WAY, "mute")) return 0;
        while (!strcmp(WAY, "hang")) {}
    }
    io->set(io, "y", u);
    return 0;
}
