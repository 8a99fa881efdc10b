/* A PID controller, as it would run on a device. -DFAULTY plants a fault in its anti-windup. */
typedef struct {
    double integral, last_y;
} Pid;

static const double KP = 1.5, KI = 0.8, KD = 0.1, PERIOD = 0.1, LIMIT = 10;

static double clamp(double x, double low, double high) { return x < low ? low : x > high ? high : x; }

/* Call it once in each PERIOD. */
static double pid_update(Pid *pid, double setpoint, double y) {
    double error = setpoint - y;
    double slope = (y - pid->last_y) / PERIOD;
#ifdef FAULTY
    pid->integral = clamp(pid->integral + KI * PERIOD * error, 0, LIMIT / KI / PERIOD);
#else
    pid->integral = clamp(pid->integral + KI * PERIOD * error, 0, LIMIT);
#endif
    pid->last_y = y;
    return clamp(KP * error + pid->integral - KD * slope, 0, LIMIT);
}
