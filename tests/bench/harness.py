"""What the benchmarks share: running and timing programs, and the result of a job.

Jobs run in a scratch folder. BILIN and BILIN_LIBRARY name the command and the program that times the library.
"""
import os
import subprocess
import time
from dataclasses import dataclass

import numpy as np

# A measurement is repeated this often, or until it has taken this long; the best time counts.
MOST_RUNS = 15
PATIENCE_SECONDS = 3.0


class Failure(Exception):
    """A program failed, or gave no answer to compare."""


@dataclass
class Result:
    job: str
    peer: str
    seconds: float
    peer_seconds: float
    target: float  # the least ratio of the peer's time to bilin's
    difference: float  # between the answers
    tolerance: float
    remark: str = ""
    within_limits: bool = True  # any target other than the ratio


def best(measure):
    """The least of the seconds that `measure` returns."""
    start = time.perf_counter()
    times = [measure()]
    while len(times) < MOST_RUNS and time.perf_counter() - start < PATIENCE_SECONDS:
        times.append(measure())
    return min(times)


def time_call(function):
    """The best time of a call in this process, and its answer."""
    answers = []

    def measure():
        answers.clear()
        start = time.perf_counter()
        answers.append(function())
        return time.perf_counter() - start

    return best(measure), answers[0]


def run(words, source=os.devnull):
    """Runs a program with its output in the file `out`. Returns its time from start to exit, and its messages."""
    words = [str(word) for word in words]
    if os.path.exists("out"):
        os.remove("out")
    with open(source, "rb") as stdin, open("out", "wb") as stdout:
        start = time.perf_counter()
        process = subprocess.run(words, stdin=stdin, stdout=stdout, stderr=subprocess.PIPE, text=True, check=False)
        seconds = time.perf_counter() - start
    if process.returncode != 0:
        raise Failure(f"{os.path.basename(words[0])} ended with status {process.returncode}: {process.stderr.strip()}")
    return seconds, process.stderr


def time_program(*words, source=os.devnull):
    return best(lambda: run(words, source)[0])


def time_bilin(*words, source=os.devnull):
    return time_program(os.environ["BILIN"], *words, source=source)


def time_library(*words, source=os.devnull):
    """The best time of one call of the library, and its answer."""
    return best(lambda: float(run([os.environ["BILIN_LIBRARY"], *words], source)[1])), np.fromfile("out")


def peak_megabytes(*words):
    """Of one run of bilin. A child of this process would count this process's memory as its own."""
    return float(run(["time", "-f", "%M", os.environ["BILIN"], *words])[1].split()[-1]) * 1024 / 1e6


def write(path, lines):
    with open(path, "w", encoding="utf-8") as file:
        file.write("\n".join(lines) + "\n")
    return path


def read_columns():
    """The columns of the CSV that bilin last wrote."""
    return np.loadtxt("out", delimiter=",", skiprows=1, ndmin=2).T


def listed(numbers):
    return ",".join(f"{number:.17g}" for number in numbers)


def difference(values, reference):
    """The largest difference, relative to the reference's peak."""
    if np.shape(values) != np.shape(reference):
        raise Failure(f"{np.size(values)} values came where {np.size(reference)} were due")
    return float(np.max(np.abs(values - reference)) / np.max(np.abs(reference)))
