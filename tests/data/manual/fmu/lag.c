/* A mass with friction, whose speed is y. */
#define START m->v[4] = 1
#define RATE ((U - X) / m->v[4])
#include "tiny.h"
