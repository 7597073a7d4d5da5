/* Simulates a bank of PID controllers with output limits, each driving a first-order plant. */
#include "pid.h"

void kernel_pid(struct pid_bank *bank, const float *setpoints, float *trace, int ticks)
{
    for (int t = 0; t < ticks; t++)
        for (int c = 0; c < bank->count; c++) {
            float error = setpoints[t * bank->count + c] - bank->loops[c].measured;
            float drive = bank->loops[c].kp * error + bank->loops[c].ki * bank->loops[c].integral +
                          bank->loops[c].kd * (error - bank->loops[c].last_error) / bank->dt;

            /* The integral rests while the output is at a limit, or it would wind up. */
            if (drive > bank->limit)
                drive = bank->limit;
            else if (drive < -bank->limit)
                drive = -bank->limit;
            else
                bank->loops[c].integral += error * bank->dt;
            bank->loops[c].last_error = error;
            bank->loops[c].measured += (drive - bank->loops[c].measured) * bank->dt;
            trace[t * bank->count + c] = bank->loops[c].measured;
        }
}
