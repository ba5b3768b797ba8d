// The practical limit: the same Milstein step, vectorised by the compiler over 64 paths, with Box-Muller normals from libmvec.
// It does less than Epi: the regime is redrawn at the end of each step, not at exact times, and only means are kept.
// Usage: vector PATHS DT UNTIL. Prints seconds, the mean of I at the end and its standard error.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { LANES = 64, OUTPUTS = 100 };
static uint64_t s0[LANES], s1[LANES], s2[LANES], s3[LANES];
static double S[LANES], I[LANES], R[LANES], second[LANES], normal[2][LANES], chance[2][LANES], sums[OUTPUTS][3];

static inline uint64_t next(int k) {
    uint64_t sum = s0[k] + s3[k], result = (sum << 23 | sum >> 41) + s0[k], t = s1[k] << 17;
    s2[k] ^= s0[k]; s3[k] ^= s1[k]; s1[k] ^= s2[k]; s0[k] ^= s3[k]; s2[k] ^= t; s3[k] = s3[k] << 45 | s3[k] >> 19;
    return result;
}

static uint64_t mix(uint64_t z) {
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

static void draw(void) {
    double radius[LANES], angle[LANES];
    for (int k = 0; k < LANES; k++) {
        uint64_t a = next(k), b = next(k);
        radius[k] = ((int64_t)(a >> 24) + 0.5) * 0x1p-40;
        angle[k] = (int32_t)(b >> 32) * (M_PI * 0x1p-31);
        chance[0][k] = (int32_t)(a & 0xffffff) * 0x1p-24;
        chance[1][k] = (int32_t)(b & 0xffffff) * 0x1p-24;
    }
    for (int k = 0; k < LANES; k++) radius[k] = sqrt(-2 * log(radius[k]));
    for (int k = 0; k < LANES; k++) normal[0][k] = radius[k] * cos(angle[k]);
    for (int k = 0; k < LANES; k++) normal[1][k] = radius[k] * sin(angle[k]);
}

int main(int argc, char **argv) {
    (void)argc;
    const long paths = atol(argv[1]) / LANES * LANES;
    const double dt = atof(argv[2]), root = sqrt(dt), mu = 0.12, gamma = 0.13, leave = (1 - exp(-3 * dt)) / 3;
    const long steps = lround(atof(argv[3]) / dt / OUTPUTS);
    for (int k = 0; k < LANES; k++) { s0[k] = mix(4 * k + 1); s1[k] = mix(4 * k + 2); s2[k] = mix(4 * k + 3); s3[k] = mix(4 * k + 4); }
    double squares = 0;
    struct timespec began, ended;
    clock_gettime(CLOCK_MONOTONIC, &began);
    for (long block = 0; block < paths / LANES; block++) {
        for (int k = 0; k < LANES; k++) { S[k] = 0.6; I[k] = 0.3; R[k] = 0.2; second[k] = 0; }
        for (int output = 0; output < OUTPUTS; output++) {
            for (long step = 0; step < steps; step++) {
                if (step % 2 == 0) draw();
                const double *z = normal[step % 2], *u = chance[step % 2];
                for (int k = 0; k < LANES; k++) {
                    double w = second[k], s = S[k], i = I[k], r = R[k], dB = root * z[k], sigma = 0.27 - 0.02 * w, delta = 0.11 + 0.02 * w;
                    double q = 1 / (1 + 0.1 * (s + i + s * i)), along = q * q * (s - i) * (1 + 0.1 * (s + i));
                    double moved = s * i * q * ((0.54 + 0.02 * w) * dt + sigma * dB + 0.5 * sigma * sigma * (dB * dB - dt) * along);
                    S[k] = s + dt * (0.2 + 0.05 * w - mu * s + delta * r) - moved;
                    I[k] = i - dt * (mu + gamma + 0.11 + 0.1 * w) * i + moved;
                    R[k] = r + dt * (gamma * i - (mu + delta) * r);
                    second[k] = u[k] < leave * (1 + w) ? 1 - w : w;
                }
            }
            for (int k = 0; k < LANES; k++) { sums[output][0] += S[k]; sums[output][1] += I[k]; sums[output][2] += R[k]; }
        }
        for (int k = 0; k < LANES; k++) squares += I[k] * I[k];
    }
    clock_gettime(CLOCK_MONOTONIC, &ended);
    double mean = sums[OUTPUTS - 1][1] / paths;
    printf("%.4f %.8g %.3g\n", ended.tv_sec - began.tv_sec + 1e-9 * (ended.tv_nsec - began.tv_nsec), mean, sqrt((squares / paths - mean * mean) / (paths - 1)));
}
