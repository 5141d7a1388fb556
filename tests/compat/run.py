"""run.py OLD_BIN NEW_BIN [TEXT]: runs each command with both sets of tools, and compares the exit
status, the output and the files that it leaves. With TEXT, only the commands that contain it.

Messages are free to change. Any other difference fails, unless corrected.txt explains it.
"""
import hashlib
import os
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from commands import commands, damaged_tables, text_tables

HERE = Path(__file__).resolve().parent
SOURCES = [HERE.parent / "released/0.1.0", HERE.parents[1] / "man/examples"]
EXTENDED = 0x90


def gather(folder):
    """Fills `folder` with the inputs, and returns the names of those that are tables."""
    for source in reversed(SOURCES):
        shutil.copytree(source, folder, dirs_exist_ok=True)
    made = dict([*text_tables(), *damaged_tables((folder / "dbase3.dbf").read_bytes())])
    for name, contents in made.items():
        (folder / name).write_bytes(contents)
    stored = [path.name for path in SOURCES[0].glob("*.dbf") if " " not in path.name and "plots" not in path.name]
    return sorted([*stored, *made, "uncounted_stream", "plotsP.dbf", "cars.dbf", "plots.csv"])


def as_first_stored(contents):
    """An extended table now repeats a C field's width where other programs look for it."""
    if contents[:1] != bytes([EXTENDED]):
        return contents
    table, start = bytearray(contents), 32
    while start + 32 < len(table) and table[start] != 0x0D:
        if table[start + 11] == ord("C") and table[start + 16] == int.from_bytes(table[start + 21:start + 25], "little"):
            table[start + 16] = 0
        start += 32
    return bytes(table)


def outcome(tools, inputs, command):
    with tempfile.TemporaryDirectory(dir=inputs.parent) as scratch:
        # The tools replace files and never write into them, so links will do for copies.
        shutil.copytree(inputs, scratch, dirs_exist_ok=True, copy_function=os.link)
        environment = dict(PATH=f"{tools}:/usr/bin:/bin", LC_ALL="C.UTF-8", SOURCE_DATE_EPOCH="1709208000")
        done = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=scratch, env=environment,
                              stdin=subprocess.DEVNULL, capture_output=True, timeout=120)
        found = {"status": done.returncode, "output": as_first_stored(done.stdout)}
        for folder, _, names in os.walk(scratch):
            for path in (Path(folder, name) for name in names):
                if path.stat().st_nlink == 1:
                    found[str(path.relative_to(scratch))] = as_first_stored(path.read_bytes())
        found["removed"] = sorted(set(os.listdir(inputs)) - set(os.listdir(scratch)))
        return found


def difference(old, new):
    for part in dict.fromkeys([*old, *new]):
        was, now = old.get(part), new.get(part)
        if was != now:
            if isinstance(was, bytes) and isinstance(now, bytes):
                start = max(0, len(os.path.commonprefix([was, now])) - 20)
                was, now = was[start:start + 70], now[start:start + 70]
            return f"{part}: {was!r:.200} became {now!r:.200}"


def corrections():
    """Each reason, with the pattern of the commands whose results it changes."""
    for entry in (HERE / "corrected.txt").read_text().split("\n\n")[1:]:
        reason, *patterns = entry.strip().splitlines()
        yield reason, re.compile("|".join(pattern.strip() for pattern in patterns))


def main(old_tools, new_tools, only=""):
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        inputs = Path(scratch, "inputs")
        lines = [line for line in commands(gather(inputs)) if only in line]
        # The old tools' results change only with the inputs and with this script.
        files = sorted(path for path in [*inputs.rglob("*"), Path(__file__)] if path.is_file())
        cache = Path(old_tools, hashlib.sha256(b"".join(sorted(map(Path.read_bytes, files)))).hexdigest())
        old = pickle.loads(cache.read_bytes()) if cache.exists() else {}
        unknown = [line for line in lines if line not in old]
        old.update(zip(unknown, pool.map(lambda line: outcome(old_tools, inputs, line), unknown)))
        if unknown:
            cache.write_bytes(pickle.dumps(old))
        new = list(pool.map(lambda line: outcome(new_tools, inputs, line), lines))
    known, explained, broken = list(corrections()), Counter(), 0
    for line, now in zip(lines, new):
        if change := difference(old[line], now):
            reason = next((reason for reason, pattern in known if pattern.search(line)), None)
            if reason and now["status"] in (0, 1, 2):
                explained[reason] += 1
            else:
                broken += 1
                print(f"{line}\n    {change}")
    for reason, count in explained.items():
        print(f"{count:4} corrected: {reason}")
    passed = sum(old[line]["status"] == 0 for line in lines)
    print(f"{len(lines)} commands, of which {passed} succeeded in the old release; {broken} differ with no reason")
    return broken or not passed


if __name__ == "__main__":
    sys.exit(bool(main(*sys.argv[1:])))
