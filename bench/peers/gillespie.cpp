// Gillespie's direct method for an SIR of 10,000 people, one path at a time.
// Usage: gillespie PATHS INFECTED. Prints the nanoseconds for each event and the mean final size.
#include <boost/random/exponential_distribution.hpp>
#include <chrono>
#include <cstdio>
#include <cstdlib>

#include "xoshiro.h"

int main(int, char** arguments) {
    constexpr int people = 10000, outputs = 100;
    constexpr double beta = 0.3 / people, gamma = 0.1, every = 2;
    const long paths = std::atol(arguments[1]);
    const int first = std::atoi(arguments[2]);
    Xoshiro random;
    boost::random::exponential_distribution<double> ziggurat;
    static double recovered[outputs + 1];
    long events = 0;
    const auto began = std::chrono::steady_clock::now();
    for (long path = 0; path < paths; path++) {
        int s = people - first, i = first, next = 0;
        for (double t = 0; next <= outputs;) {
            const double infection = beta * s, total = infection + gamma;
            t = i > 0 ? t + ziggurat(random) / (total * i) : 1e300;
            for (; next <= outputs && next * every < t; next++) recovered[next] += people - s - i;
            if (next > outputs) break;

            // No branch on the random number, which could not be predicted.
            const int infects = (random() >> 11) * 0x1p-53 * total < infection;
            s -= infects;
            i += 2 * infects - 1;
            events++;
        }
    }

    const std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - began;
    std::printf("%g %g", took.count() / events, recovered[outputs] / paths);
}
