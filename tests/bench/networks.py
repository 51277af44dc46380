"""The jobs on diagrams and circuits, beside ngspice and SciPy."""
import math
from functools import partial

import numpy as np
from scipy import integrate

from harness import (Failure, Result, difference, listed, peak_megabytes, read_columns, run, time_bilin, time_call,
                     time_library, time_program, write)

THERMAL_VOLTAGE = 0.025864917  # at ngspice's 27 degrees Celsius
MEMORY_LIMIT_MEGABYTES = 200


def ngspice_command(elements, analysis):
    """Writes a netlist whose run leaves the voltage of node `out` in the file `peer`."""
    control = [".control", "set numdgt=15", "save v(out)", analysis, "wrdata peer v(out)", "quit", ".endc", ".end"]
    return ["ngspice", "-n", "-b", write("circuit.cir", ["benchmark", *elements, *control])]


def line():
    """A line of 1 H, 1 F and 0.5 ohm, driven through 0.5 ohm. The w are the current waves that leave its ends."""
    spacing, horizon = 0.001, 20
    model = write("line.tf", [
        "input u",
        "Y = sqrt(s/(s + 0.5))",
        "P = exp(-sqrt(s*(s + 0.5)))",
        "w1 = 2*Y*v1 - P*w2",
        "w2 = 2*Y*v2 - P*w1",
        "v1 = (2*u + P*w2)/(Y + 2)",
        f"v2 = (P*w1 - 1e-9*(exp(v2/{THERMAL_VOLTAGE}) - 1))/(Y + 0.1*s)",
        "output v2"])
    seconds = time_bilin("sim", model, "--input", "1 - cos(2*t)", "--dt", spacing, "--time", horizon,
                         "--delay", "shift")
    t, y = read_columns()
    elements = ["V1 drive 0 SIN(1 1 {%.17g} 0 0 -90)" % (1 / np.pi), "R1 drive near 0.5", "O1 near 0 out 0 line",
                "D1 out 0 diode", "C1 out 0 0.1", ".model line ltra r=0.5 l=1 g=0 c=1 len=1", ".model diode d is=1e-9"]
    peer_seconds = time_program(*ngspice_command(elements, f"tran {spacing} {horizon} 0 {spacing}"))
    return Result("A lossy line into a diode, 20,000 steps, whole command", "ngspice's LTRA model", seconds,
                  peer_seconds, 30, difference(y, np.interp(t, *np.loadtxt("peer").T)), 1e-3)


def fractional():
    """The input is made so that the output is t^2."""
    model = write("fractional.tf", ["input r", "y = 1/sqrt(s)*(r - y^3)", "output y"])
    drive = f"{2 / math.gamma(2.5):.17g}*t^1.5 + t^6"
    words = ["sim", model, "--input", drive, "--at", listed(np.arange(1, 11) / 10), "--dt"]
    short_seconds = time_bilin(*words, 1e-5)
    seconds = time_bilin(*words, 1e-6)
    t, y = read_columns()
    megabytes = peak_megabytes(*words, 1e-6)
    return Result("A nonlinear loop around a fractional block, 10^6 steps, whole command", "itself at 10^5 steps",
                  seconds, short_seconds, 1 / 15, difference(y, t**2), 1e-8,
                  f"against the closed form; {megabytes:.0f} MB of at most {MEMORY_LIMIT_MEGABYTES}",
                  megabytes < MEMORY_LIMIT_MEGABYTES)


def solve_saturating_loop(times, method, tolerance):
    def slopes(t, state):
        y, speed = state
        return speed, max(-1.0, min(1.0, 4 * (1.5 * math.sin(0.5 * t) - y))) - 0.8 * speed - y

    return integrate.solve_ivp(slopes, (0, times[-1]), [0, 0], method, times, rtol=tolerance, atol=tolerance).y[0]


def saturation(by_library):
    """The peer is the fastest of three methods, each at the loosest power of ten that reaches the accuracy."""
    accuracy, times = 1e-6, np.arange(1.0, 1001)
    model, drive = "input r; y = 1/(s^2 + 0.8*s + 1)*sat(4*(r - y), -1, 1); output y", "1.5*sin(0.5*t)"
    if by_library:
        job = "The same, library"
        seconds, y = time_library("sim", model, drive, accuracy, len(times))
    else:
        job = "A saturating second-order loop over 1,000 s, to 1e-6, whole command"
        seconds = time_bilin("sim", model, "--input", drive, "--tol", accuracy, "--at", listed(times))
        y = read_columns()[1]
    reference = solve_saturating_loop(times, "DOP853", 1e-13)
    peers = []
    for method in ("RK45", "DOP853", "LSODA"):
        for tolerance in 10.0**np.arange(-6, -13, -1):
            solve = partial(solve_saturating_loop, times, method, tolerance)
            if difference(solve(), reference) <= accuracy:
                peers.append((time_call(solve)[0], f"solve_ivp, {method} at {tolerance:.0e}"))
                break
    peer_seconds, peer = min(peers)
    return Result(job, peer, seconds, peer_seconds, 30, difference(y, reference), accuracy, "against DOP853 at 1e-13")


def ladder_end(nodes, times):
    """The step response at the open end, as a sum over the ladder's modes."""
    angles = np.pi * np.arange(1, 2 * nodes, 2) / (2 * nodes + 1)
    shares = 2 / (2 * nodes + 1) * np.sin(nodes * angles) / np.tan(angles / 2)
    return 1 - np.exp(-np.outer(times, (2 * nodes * np.sin(angles / 2))**2)) @ shares


def time_ngspice_ladder(nodes, accuracy):
    """At the longest step, in ratios of about 1.4, that reaches the accuracy."""
    names = [f"n{k}" for k in range(nodes)] + ["out"]
    elements = ["V1 n0 0 1"]
    for k in range(1, nodes + 1):
        elements += [f"R{k} {names[k - 1]} {names[k]} {1 / nodes}", f"C{k} {names[k]} 0 {1 / nodes}"]
    for steps in (50, 70, 100, 140, 200, 280, 400, 560, 800, 1100, 1600):
        command = ngspice_command(elements, f"tran {1 / steps} 1 0 {1 / steps} uic")
        run(command)
        t, y = np.loadtxt("peer").T
        if difference(y, ladder_end(nodes, t)) <= accuracy:
            return time_program(*command), len(t)
    raise Failure(f"ngspice does not reach {accuracy}")


def ladder(nodes):
    """1 ohm and 1 F in all, over 1 s."""
    accuracy = 1e-4
    statements = ["input u", "use electrical", "part G = ground() at gnd", "part V = voltage(u) at n0, gnd"]
    for k in range(1, nodes + 1):
        statements += [f"part R{k} = resistor({1 / nodes}) at n{k - 1}, n{k}",
                       f"part C{k} = capacitor({1 / nodes}) at n{k}, gnd"]
    model = write("ladder.tf", [*statements, f"output n{nodes}.v"])
    seconds = time_bilin("step", model, "--time", 1, "--tol", accuracy)
    t, y = read_columns()
    peer_seconds, steps = time_ngspice_ladder(nodes, accuracy)
    return Result(f"An RC ladder of {nodes:,} nodes, to 1e-4, whole command", f"ngspice, {steps} steps", seconds,
                  peer_seconds, 1, difference(y, ladder_end(nodes, t)), accuracy, "against the closed form")


JOBS = {
    "line": line,
    "fractional": fractional,
    "saturation": partial(saturation, False),
    "saturation-call": partial(saturation, True),
    "ladder-1000": partial(ladder, 1000),
    "ladder-10000": partial(ladder, 10000),
}
