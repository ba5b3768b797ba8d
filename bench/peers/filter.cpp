// A bootstrap particle filter for the SIR of Filters.cs, one particle at a time. It resamples as Epi does.
// Usage: filter DATA.csv PARTICLES REPEATS. Prints the nanoseconds for a particle's step and the log likelihood.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>

#include "xoshiro.h"

static Xoshiro words;
static double reciprocals[128], logFactorials[40000];

static double uniform() { return ((words() >> 11) + 0.5) * 0x1p-53; }

// The successes among n trials, each with the chance p = 1 - exp(-hazard) below one half: by inversion, or by Hörmann's BTRS.
static int binomial(int n, double p, double hazard) {
    const double odds = p / (1 - p);
    if (n * p < 10) {
        double rest = uniform(), mass = std::exp(-n * hazard);
        int k = 0;
        for (; rest > mass && k < 127; k++) rest -= mass, mass *= odds * (n - k) * reciprocals[k + 1];
        return std::min(k, n);
    }

    const double deviation = std::sqrt(n * p * (1 - p)), b = 1.15 + 2.53 * deviation;
    const double a = -0.0873 + 0.0248 * b + 0.01 * p, c = n * p + 0.5, squeeze = 0.92 - 4.2 / b;
    for (;;) {
        const double u = uniform() - 0.5, v = uniform(), edge = 0.5 - std::abs(u), at = std::floor((2 * a / edge + b) * u + c);
        if (at < 0 || at > n) continue;
        const int k = at, mode = (n + 1) * p;
        if (edge >= 0.07 && v <= squeeze) return k;
        const double ratio = logFactorials[mode] + logFactorials[n - mode] - logFactorials[k] - logFactorials[n - k];
        if (std::log(v * (2.83 + 5.1 / b) * deviation / (a / (edge * edge) + b)) <= ratio + (k - mode) * std::log(odds)) return k;
    }
}

struct Particle { int s, i; };

static double run(const std::vector<int>& cases, int count) {
    constexpr double contact = 3.629251 / 38000 / 7, recovery = 2.0 / 7, reported = 0.0556942, size = 10;
    const double recovers = -std::expm1(-recovery);
    std::vector<Particle> swarm(count, {23277, 1}), next(count);
    std::vector<double> weights(count, 1);
    double logLikelihood = 0;
    for (const int seen : cases) {
        const double constant = std::lgamma(seen + size) - std::lgamma(size) - std::lgamma(seen + 1);
        double sum = 0, squares = 0;
        for (int k = 0; k < count; k++) {
            auto [s, i] = swarm[k];
            int removed = 0;
            for (int day = 0; day < 7 && i > 0; day++) {
                const int infected = binomial(s, -std::expm1(-contact * i), contact * i), left = binomial(i, recovers, recovery);
                s -= infected, i += infected - left, removed += left;
            }

            swarm[k] = {s, i};
            const double mean = reported * removed, share = mean / (size + mean);
            weights[k] *= removed == 0 ? seen == 0 : std::exp(constant + size * std::log1p(-share) + seen * std::log(share));
            sum += weights[k], squares += weights[k] * weights[k];
        }

        logLikelihood += std::log(sum / count);
        for (auto& weight : weights) weight *= count / sum;
        if (sum * sum / squares >= 0.5 * count) continue;
        double tooth = uniform(), reached = weights[0];
        for (int k = 0, source = 0; k < count; k++, tooth++) {
            while (reached < tooth && source < count - 1) reached += weights[++source];
            next[k] = swarm[source];
        }

        swarm.swap(next);
        std::fill(weights.begin(), weights.end(), 1);
    }

    return logLikelihood;
}

int main(int, char** arguments) {
    std::vector<int> cases;
    FILE* data = std::fopen(arguments[1], "r");
    if (!data || std::fscanf(data, "%*[^\n]") == EOF) return 1;
    for (int seen; std::fscanf(data, "%*d,%d", &seen) == 1;) cases.push_back(seen);
    const int count = std::atoi(arguments[2]), repeats = std::atoi(arguments[3]);
    for (int k = 1; k < 128; k++) reciprocals[k] = 1.0 / k;
    for (int k = 1; k < 40000; k++) logFactorials[k] = logFactorials[k - 1] + std::log(k);

    const auto began = std::chrono::steady_clock::now();
    double likelihood = 0;
    for (int repeat = 0; repeat < repeats; repeat++) likelihood += std::exp(run(cases, count)) / repeats;
    const std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - began;
    std::printf("%g %g", took.count() / count / repeats / (7 * cases.size()), std::log(likelihood));
}
