"""Milstein for the model of examples/sirs-nonlinear.epi, with Numba (a path at a time) or NumPy (all paths at once).

Usage: python.py PATHS DT UNTIL numba|numpy. Prints seconds, the mean of I at the end and its standard error.
"""
import sys
import time

import numba
import numpy as np

OUTPUTS = 100


def milstein(s, i, r, second, h, db):
    """One step. `second` is 1 in the second regime and 0 in the first."""
    sigma, delta = 0.27 - 0.02 * second, 0.11 + 0.02 * second
    linear = 1 + 0.1 * (s + i)
    q = 1 / (linear + 0.1 * s * i)
    moved = s * i * q * ((0.54 + 0.02 * second) * h + sigma * db + 0.5 * sigma * sigma * (db * db - h) * q * q * (s - i) * linear)
    return (s + h * (0.2 + 0.05 * second - 0.12 * s + delta * r) - moved,
            i - h * (0.36 + 0.1 * second) * i + moved,
            r + h * (0.13 * i - (0.12 + delta) * r))


compiled = numba.njit(milstein, fastmath=True, error_model="numpy", inline="always")


@numba.njit(fastmath=True, error_model="numpy")
def with_numba(_, paths, dt, until):
    """Switches at their exact times."""
    sums, final = np.zeros((OUTPUTS, 3)), np.empty(paths)
    for path in range(paths):
        s, i, r, second, t, switch = 0.6, 0.3, 0.2, 0.0, 0.0, np.random.standard_exponential()
        for k in range(OUTPUTS):
            end = until * (k + 1) / OUTPUTS
            while t < end:
                stop = min(switch, end)
                left, root = stop - t, np.sqrt(dt)
                while left > dt * (1 + 1e-9):
                    s, i, r = compiled(s, i, r, second, dt, root * np.random.standard_normal())
                    left -= dt
                s, i, r = compiled(s, i, r, second, left, np.sqrt(left) * np.random.standard_normal())
                t = stop
                if switch <= end:
                    second = 1 - second
                    switch += np.random.standard_exponential() / (1 + second)
            sums[k, 0] += s
            sums[k, 1] += i
            sums[k, 2] += r
        final[path] = i
    return final, sums


def with_numpy(rng, paths, dt, until):
    """Switches take effect at the end of the step in which they fall."""
    s, i, r, second = (np.full(paths, start) for start in (0.6, 0.3, 0.2, 0.0))
    switch, sums, steps = rng.standard_exponential(paths), [], round(until / dt)
    for step in range(1, steps + 1):
        s, i, r = milstein(s, i, r, second, dt, np.sqrt(dt) * rng.standard_normal(paths))
        due = np.flatnonzero(switch <= step * dt)
        second[due] = 1 - second[due]
        switch[due] += rng.standard_exponential(due.size) / (1 + second[due])
        if step % (steps // OUTPUTS) == 0:
            sums.append((s.sum(), i.sum(), r.sum()))
    return i, sums


def main():
    paths, dt, until = int(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3])
    run, rng = with_numba if sys.argv[4] == "numba" else with_numpy, np.random.Generator(np.random.SFC64(1))
    run(rng, 2, dt, 1.0)
    began = time.perf_counter()
    final, _ = run(rng, paths, dt, until)
    print(time.perf_counter() - began, final.mean(), final.std(ddof=1) / np.sqrt(paths))


main()
