#define RATE 0
#define TICK X += 1
#include "../tiny.h"
