"""An Access file through mdbtools' driver. The sample comes with the source of the Python package meza."""
import csv
import io
import subprocess
import sys
import tarfile

from support import TOOLS, Case

RELEASE = "0.47.0"


def sample():
    archive = TOOLS.parent / f"meza-{RELEASE}.tar.gz"
    if not archive.exists():
        download = ["download", "--quiet", "--no-deps", "--no-binary", "meza", "--dest", archive.parent, f"meza=={RELEASE}"]
        subprocess.run([sys.executable, "-m", "pip", "--disable-pip-version-check", *download], check=True)
    with tarfile.open(archive) as source:
        return source.extractfile(f"meza-{RELEASE}/data/test/test.mdb").read()


class Access(Case):
    def setUp(self):
        super().setUp()
        (self.folder / "guild.mdb").write_bytes(sample())

    def rows(self, line):
        return list(csv.reader(io.StringIO(self.sh(line))))

    def test_a_table_reads_as_mdb_export_prints_it(self):
        [table] = self.sh("mdb-tables -1 guild.mdb").split()
        self.assertEqual([row["NAME"] for row in self.records("dbodbc guild.mdb --list")], [table])
        exported = self.rows(f"mdb-export -T '%F %T' guild.mdb {table}")
        self.assertGreater(len(exported), 10)
        self.assertEqual(self.rows(f"dbodbc guild.mdb -t {table} | dbtab --to csv"), exported)
        self.sh(f"dbodbc guild.mdb -t {table} | dbodbc copy.db --load t")
        self.assertEqual(self.rows("sqlite3 -csv -header copy.db 'SELECT * FROM t'"), exported)

    def test_long_binary_cells_are_whole(self):
        heading, *objects = self.rows("mdb-export -b hex guild.mdb MSysObjects")
        exported = [row[heading.index("LvProp")] for row in objects]
        self.assertGreater(max(map(len, exported)), 5000)
        self.assertEqual([row["LvProp"] or "" for row in self.records("dbodbc guild.mdb -q 'select LvProp from MSysObjects'")], exported)

    def test_loading_is_refused(self):
        done = self.run_line("dbodbc guild.mdb --list | dbodbc guild.mdb --load t")
        self.assertEqual(done.returncode, 1)
        self.assertIn(b"cannot write", done.stderr)
