"""Running a shell line for its time, its memory or its output."""
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass

ENVIRONMENT = {**os.environ, "LC_ALL": "C"}


@dataclass
class Run:
    seconds: float
    megabytes: float  # the peak of the largest process


def timed(line):
    """Runs a line with its output discarded."""
    with tempfile.NamedTemporaryFile("r") as peak:
        started = time.perf_counter()
        command = ["/usr/bin/time", "-f", "%M", "-o", peak.name, "bash", "-o", "pipefail", "-c", line]
        subprocess.run(command, env=ENVIRONMENT, stdout=subprocess.DEVNULL, check=True)
        return Run(time.perf_counter() - started, int(peak.read()) * 1024 / 1e6)


def output(line):
    return subprocess.run(["bash", "-o", "pipefail", "-c", line], env=ENVIRONMENT, stdout=subprocess.PIPE, check=True, text=True).stdout
