"""Runs the jobs that are named, or all of them, and prints a table in Markdown.

The status is 1 if a job fails or its answers disagree. A missed target is only reported, since times vary.
"""
import os
import platform
import re
import subprocess
import sys
import tempfile

import numpy
import scipy

import networks
import transfer_functions
from harness import Failure

JOBS = transfer_functions.JOBS | networks.JOBS
HEADINGS = ["name", "job", "bilin", "peer", "peer's time", "ratio", "target", "difference"]


def first_match(pattern, *command):
    found = re.search(pattern, subprocess.run(command, capture_output=True, text=True, check=False).stdout)
    return found.group(1) if found else "unknown"


def describe_machine():
    processor = first_match(r"Model name:\s*(.*)", "lscpu")
    vectors = first_match(r"(?s).*\b(avx2|avx512f)\b", "lscpu")
    octave = first_match(r"version (\S+)", "octave-cli", "--version")
    ngspice = first_match(r"ngspice-(\S+)", "ngspice", "--version")
    return (f"{processor} ({platform.machine()}, vectors: {vectors}), {os.cpu_count()} processors; "
            f"NumPy {numpy.__version__}, SciPy {scipy.__version__}, Octave {octave}, ngspice {ngspice}.")


def print_row(cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def speed(ratio):
    return f"{ratio:.3g}x" if ratio >= 1 else f"1/{1 / ratio:.3g}x"


def report(name):
    """Prints a job's row, and returns whether its answers agree."""
    try:
        result = JOBS[name]()
    except Failure as failure:
        print_row([name, "**failed**"] + [""] * (len(HEADINGS) - 2))
        print(f"{name}: {failure}", file=sys.stderr)
        return False
    ratio = result.peer_seconds / result.seconds
    met = ratio >= result.target and result.within_limits
    agreed = result.difference <= result.tolerance
    agreement = f"{result.difference:.1g}" + ("" if agreed else f" **exceeds {result.tolerance:g}**")
    print_row([name, result.job, duration(result.seconds), result.peer, duration(result.peer_seconds), speed(ratio),
               speed(result.target) + ("" if met else ", **missed**"), f"{agreement} {result.remark}".strip()])
    return agreed


def main(names):
    for name in names:
        if name not in JOBS:
            sys.exit(f"There is no job '{name}'. The jobs are: {' '.join(JOBS)}")
    print(describe_machine() + "\n")
    print_row(HEADINGS)
    print_row(["---"] * len(HEADINGS))
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        agreements = [report(name) for name in names or JOBS]
    return 0 if all(agreements) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
