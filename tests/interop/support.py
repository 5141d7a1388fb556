"""What the checks against other programs share. `make interop` runs every test_*.py here."""
import json
import os
import subprocess
import tempfile
import unittest
from decimal import Decimal
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
TOOLS = Path(os.environ.get("TOOLS", PROJECT / "target/quick")).resolve()
SHARED = Path(os.environ.get("SHARED", PROJECT.parent / "shared")).resolve()

# Other people's tables are not part of the project, so checks on them run only where they are.
needs_corpus = unittest.skipUnless((SHARED / "corpus").is_dir(), "the corpus is not beside the project")


class Case(unittest.TestCase):
    """A test with a scratch folder, in which shell lines find the tools."""

    maxDiff = 2000

    def setUp(self):
        # A shell that a test has closed may still be saving its history there.
        scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def run_line(self, line, feed=b"", **variables):
        environment = {**os.environ, "PATH": f"{TOOLS}:{os.environ['PATH']}", "LC_ALL": "C.UTF-8", **variables}
        command = ["bash", "-o", "pipefail", "-c", line]
        return subprocess.run(command, cwd=self.folder, env=environment, input=feed, capture_output=True, timeout=600)

    def sh(self, line, feed=b"", **variables):
        """The output of a line that must succeed."""
        done = self.run_line(line, feed, **variables)
        self.assertEqual(done.returncode, 0, f"{line}\n{done.stderr.decode(errors='replace')}")
        return done.stdout.decode()

    def records(self, line):
        """The records of the table that a line writes, as dictionaries with exact numbers."""
        lines = self.sh(f"{line} | dbtab --to jsonl").split("\n")
        return [json.loads(text, parse_float=Decimal) for text in lines if text]
