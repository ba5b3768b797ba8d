// Milstein for the switching SIRS model of examples/sirs-nonlinear.epi, one path at a time:
// xoshiro256++, Boost's ziggurat normals and exponentials, switches at their exact times.
// Usage: scalar PATHS DT UNTIL persistence|extinction
// Prints seconds, the mean of I at the end and its standard error, and the same for the slope of ln I.
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <vector>

struct Xoshiro {
    using result_type = uint64_t;
    uint64_t s[4] = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 0x2545f4914f6cdd1d};
    static constexpr uint64_t min() { return 0; }
    static constexpr uint64_t max() { return ~0ULL; }
    static uint64_t rotate(uint64_t x, int k) { return x << k | x >> (64 - k); }
    uint64_t operator()() {
        uint64_t result = rotate(s[0] + s[3], 23) + s[0], t = s[1] << 17;
        s[2] ^= s[0]; s[3] ^= s[1]; s[1] ^= s[2]; s[0] ^= s[3]; s[2] ^= t; s[3] = rotate(s[3], 45);
        return result;
    }
};

struct Regime { double A, beta, alpha, delta, sigma, wait; };
struct Sums {
    double sum = 0, squares = 0;
    void add(double x) { sum += x; squares += x * x; }
    void print(long n) const { printf(" %.8g %.3g", sum / n, std::sqrt((squares / n - sum * sum / n / n) / (n - 1))); }
};

int main(int, char** argv) {
    const long paths = atol(argv[1]);
    const double dt = atof(argv[2]), until = atof(argv[3]), mu = 0.12, gamma = 0.13;
    const bool dying = argv[4][0] == 'e';
    const Regime regimes[2] = {{0.2, 0.54, 0.11, 0.11, dying ? 0.77 : 0.27, 1}, {0.25, 0.56, 0.21, 0.13, dying ? 0.75 : 0.25, 0.5}};
    const int outputs = 100;
    std::vector<Sums> sums(3 * outputs);
    Sums slope;
    Xoshiro rng;
    boost::random::normal_distribution<double> normal;
    boost::random::exponential_distribution<double> exponential;
    auto began = std::chrono::steady_clock::now();
    for (long path = 0; path < paths; path++) {
        double S = 0.6, I = 0.3, R = 0.2, t = 0, half = 0, next = exponential(rng);
        int regime = 0;
        for (int k = 0; k < outputs; k++) {
            for (const double end = until * (k + 1) / outputs; t < end;) {
                const Regime p = regimes[regime];
                auto step = [&](double h, double root) {
                    double dB = root * normal(rng), q = 1 / (1 + 0.1 * (S + I + S * I)), f = S * I * q;
                    double along = q * q * (S - I) * (1 + 0.1 * (S + I));
                    double moved = f * (p.beta * h + p.sigma * dB + 0.5 * p.sigma * p.sigma * (dB * dB - h) * along);
                    double s = S + h * (p.A - mu * S + p.delta * R), i = I - h * (mu + gamma + p.alpha) * I;
                    R += h * (gamma * I - (mu + p.delta) * R);
                    S = s - moved;
                    I = i + moved;
                };
                const double stop = std::min(next, end), root = std::sqrt(dt);
                double left = stop - t;
                for (; left > dt * (1 + 1e-9); left -= dt) step(dt, root);
                step(left, std::sqrt(left));
                t = stop;
                if (next <= end) { regime ^= 1; next += regimes[regime].wait * exponential(rng); }
            }
            sums[3 * k].add(S); sums[3 * k + 1].add(I); sums[3 * k + 2].add(R);
            if (k + 1 == outputs / 2) half = std::log(I);
        }
        slope.add((std::log(I) - half) / (until / 2));
    }
    printf("%.4f", std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count());
    sums[3 * outputs - 2].print(paths);
    slope.print(paths);
    puts("");
}
