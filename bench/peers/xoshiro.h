// xoshiro256++, in the form that Boost takes.
#pragma once
#include <cstdint>

struct Xoshiro {
    using result_type = std::uint64_t;
    std::uint64_t s[4] = {0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB, 1};
    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return UINT64_MAX; }
    static std::uint64_t rotated(std::uint64_t x, int k) { return x << k | x >> (64 - k); }
    result_type operator()() {
        const auto word = rotated(s[0] + s[3], 23) + s[0], shifted = s[1] << 17;
        s[2] ^= s[0], s[3] ^= s[1], s[1] ^= s[2], s[0] ^= s[3], s[2] ^= shifted, s[3] = rotated(s[3], 45);
        return word;
    }
};
