/* The interface of pid.c. */
#ifndef PID_H
#define PID_H

struct pid {
    float kp, ki, kd;
    float integral, last_error, measured;
};

struct pid_bank {
    int count;
    float dt, limit;
    struct pid *loops;
};

void kernel_pid(struct pid_bank *bank, const float *setpoints, float *trace, int ticks);

#endif
