// A hydrogen molecule, stretched and let go. Lengths are in Å, energies in eV, times in fs.
#include <math.h>
#include <stdio.h>

#include "morse.h"

int main(void)
{
    const double depth = 4.747, a = 1.942, r0 = 0.7414, mass = 52.23, dt = 1e-3;
    double r = 1.0, v = 0.0, shortest = r, drift = 0.0;
    const double energy = V(r, depth, a, r0);
    for (int step = 0; step < 100000; step++) {
        v += force(r, depth, a, r0) / mass * dt / 2;
        r += v * dt;
        v += force(r, depth, a, r0) / mass * dt / 2;
        shortest = fmin(shortest, r);
        drift = fmax(drift, fabs(mass * v * v / 2 + V(r, depth, a, r0) - energy));
    }
    printf("shortest length %.4f, energy kept within %.0e\n", shortest, drift);
    return 0;
}
