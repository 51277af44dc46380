"""The jobs on transfer functions, beside SciPy, NumPy and Octave."""
import csv
from functools import partial
from math import factorial

import numpy as np
from scipy import interpolate, signal

from harness import Result, difference, read_columns, time_bilin, time_call, time_library, time_program

SAMPLES = 10**7
CUT_OFF = 0.1  # of the Nyquist frequency
STEP = 2 * np.tan(np.pi * CUT_OFF / 2)  # at which Tustin's map takes 1 rad/s there

# What is left of sosfilt's own digits: it runs the sharpest sections last, which loses more of them at high orders.
FILTER_TOLERANCES = {2: 1e-13, 16: 1e-12, 64: 1e-9}

CHART_SIZE = 200
CHART_DAMPING = 0.3
PADE_ORDER = 10


def step():
    seconds = time_bilin("step", "feedback(2/(s^3 + 3s^2 + 2s + 0.5))", "--time", 30)
    response = interpolate.CubicSpline(*read_columns())
    script = "pkg load control; [y, t] = step(feedback(tf(2, [1 3 2 0.5]), 1), 30); printf('%.17g %.17g\\n', [t y]')"
    peer_seconds = time_program("octave-cli", "--norc", "--quiet", "--eval", script)
    t, y = np.loadtxt("out").T
    return Result("Step response of a rational loop, whole command", "Octave's control package", seconds,
                  peer_seconds, 15, difference(response(t), y), 1e-4)


def butterworth(order):
    """As a model, and as SciPy's sections."""
    dampings = np.sin(np.pi * np.arange(1, order, 2) / (2 * order))
    model = "1/(" + "*".join(f"(s^2 + {2 * damping:.17g}*s + 1)" for damping in dampings) + ")"
    return model, signal.butter(order, CUT_OFF, output="sos")


def noise(count):
    return np.random.default_rng(1).standard_normal(count)


def time_sosfilt(sections):
    """Leaves its input in the file `samples`."""
    samples = noise(SAMPLES)
    samples.tofile("samples")
    return time_call(lambda: signal.sosfilt(sections, samples))


def filter_by_library(order, target):
    model, sections = butterworth(order)
    peer_seconds, expected = time_sosfilt(sections)
    seconds, output = time_library("filter", model, STEP, SAMPLES, source="samples")
    return Result(f"10^7 samples through a Butterworth filter of order {order}, library", "sosfilt", seconds,
                  peer_seconds, target, difference(output, expected), FILTER_TOLERANCES[order])


def raw():
    model, sections = butterworth(64)
    peer_seconds, expected = time_sosfilt(sections)
    seconds = time_bilin("sim", model, "--dt", STEP, "--discrete", "--raw", source="samples")
    return Result("The same at order 64, `sim --discrete --raw` from file to file", "sosfilt's call alone", seconds,
                  peer_seconds, 5, difference(np.fromfile("out"), expected), FILTER_TOLERANCES[64])


def contour_weights(count, spacing):
    """Cauchy's integral on a circle of four points a weight, of which symmetry spares half."""
    points = 4 * count
    log_radius = np.log(np.finfo(float).eps) / (points + count)
    q = np.exp(log_radius - 2j * np.pi / points * np.arange(points // 2 + 1))
    s = 2 / spacing * (1 - q) / (1 + q)
    return np.fft.irfft(np.exp(-np.sqrt(s)) / (s + 1), points)[:count] * np.exp(-log_radius * np.arange(count))


def weights():
    count, spacing = 10**6, 0.001
    peer_seconds, expected = time_call(lambda: contour_weights(count, spacing))
    seconds, found = time_library("weights", "exp(-sqrt(s))/(s+1)", spacing, count)
    return Result("10^6 weights of `exp(-sqrt(s))/(s+1)`, library", "a contour and an FFT in NumPy", seconds,
                  peer_seconds, 4, difference(found, expected), 1e-9)


def pade_chart(gains, delays):
    """The unstable roots of each loop, with the delay replaced by its Pade approximant."""
    powers = np.arange(PADE_ORDER, -1, -1)
    pade = np.array([factorial(2 * PADE_ORDER - k) / (factorial(k) * factorial(PADE_ORDER - k)) for k in powers])
    counts = np.empty((len(gains), len(delays)), int)
    for column, delay in enumerate(delays):
        below = np.convolve(pade * delay**powers, [1, CHART_DAMPING, 1])
        above = np.concatenate([[0, 0], pade * (-delay)**powers])
        for row, gain in enumerate(gains):
            counts[row, column] = np.count_nonzero(np.roots(below + gain * above).real > 0)
    return counts


def exact_chart(gains, delays):
    """The same in closed form. As the delay grows, pairs of roots cross the axis where the loop gain's size is 1: to
    the right at the higher such frequency, and to the left at the lower."""
    middle = 1 - CHART_DAMPING**2 / 2
    counts = np.zeros((len(gains), len(delays)), int)
    for row, gain in enumerate(gains):
        spread = middle**2 - 1 + gain**2
        for side in (1, -1):
            if spread > 0 and middle + side * np.sqrt(spread) > 0:
                w = np.sqrt(middle + side * np.sqrt(spread))
                margin = np.pi - np.arctan2(CHART_DAMPING * w, 1 - w**2)
                counts[row] += 2 * side * np.ceil((w * delays - margin) / (2 * np.pi)).astype(int)
    return counts


def chart():
    gains, delays = np.linspace(0.05, 2, CHART_SIZE), np.linspace(0.05, 8, CHART_SIZE)
    seconds = time_bilin("sweep", f"feedback(K*exp(-T*s)/(s^2 + {CHART_DAMPING}*s + 1))",
                         "--vary", f"K={gains[0]}:{gains[-1]}:{CHART_SIZE}",
                         "--vary", f"T={delays[0]}:{delays[-1]}:{CHART_SIZE}", "-o", "-")
    with open("out", encoding="utf-8") as file:
        counts = np.array([int(row["unstable_roots"] or -1) for row in csv.DictReader(file)])
    peer_seconds, approximate = time_call(lambda: pade_chart(gains, delays))
    exact = exact_chart(gains, delays).ravel()
    return Result("A 200 x 200 stability chart with a delay, whole command", "NumPy's roots of a Padé model", seconds,
                  peer_seconds, 5, difference(counts, exact), 0,
                  f"against the closed form, which Padé misses at {np.sum(approximate.ravel() != exact)} points")


def table():
    count, spacing = 10**6, 0.001
    model, _ = butterworth(2)
    sections = signal.zpk2sos(*signal.bilinear_zpk(*signal.buttap(2), 1 / spacing))
    samples = noise(count)
    samples[0] = 0  # no jump at the start, which bilin would correct for and sosfilt would not
    np.savetxt("in.csv", np.column_stack([np.arange(count) * spacing, samples]), ["%.3f", "%.17g"], ",")

    def filter_table():
        rows = np.loadtxt("in.csv", delimiter=",")
        rows[:, 1] = signal.sosfilt(sections, rows[:, 1])
        np.savetxt("peer.csv", rows, ["%.15g", "%.17g"], ",")
        return rows[:, 1]

    peer_seconds, expected = time_call(filter_table)
    seconds = time_bilin("sim", model, "--dt", spacing, "--input", "in.csv")
    return Result("10^6 rows of CSV in and out, `sim --dt`", "loadtxt, sosfilt and savetxt", seconds, peer_seconds, 5,
                  difference(read_columns()[1], expected), 1e-8)


JOBS = {
    "step": step,
    "filter-2": partial(filter_by_library, 2, 3),
    "filter-16": partial(filter_by_library, 16, 4),
    "filter-64": partial(filter_by_library, 64, 8),
    "raw": raw,
    "csv": table,
    "weights": weights,
    "chart": chart,
}
