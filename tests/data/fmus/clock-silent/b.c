#define RATE 0
#define TICK X += 1000
#include "../tiny.h"
