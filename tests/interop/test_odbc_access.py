"""Access files. One comes with the source of the Python package meza, and pyOpenVBA writes the others."""
import csv
import io
import struct
import subprocess
import sys
import tarfile
from datetime import datetime
from decimal import Decimal

from pyopenvba.access import AccessDatabase, ColumnSpec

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

    def test_a_table_reads_as_another_library_reads_it(self):
        [table] = self.sh("mdb-tables -1 guild.mdb").split()
        self.assertEqual([row["NAME"] for row in self.records("dbodbc guild.mdb --list")], [table])
        rows = list(AccessDatabase(self.folder / "guild.mdb").table(table).rows())
        exported = [list(rows[0])] + [["" if cell is None else str(cell) for cell in row.values()] for row in rows]
        self.assertGreater(len(exported), 10)
        self.assertEqual(self.rows(f"dbodbc guild.mdb -t {table} | dbtab --to csv | sed s/T00:/\\ 00:/g"), exported)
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


class HardValues(Case):
    """Values that mdbtools' driver changes."""

    def write(self, columns, rows, calculated=None):
        path = self.folder / "t.accdb"
        database = AccessDatabase.create_new(path)
        table = database.create_table("t", [ColumnSpec(*column) for column in columns])
        for row in rows:
            table.insert_row(row)
        if calculated:
            table.set_properties({"Expression": "1+1", "ResultType": calculated}, column=columns[-1][0])
        database.save()
        return path

    def refused(self, line):
        done = self.run_line(line)
        self.assertEqual(done.returncode, 1)
        return done.stderr.decode()

    def test_a_table_gives_what_was_stored(self):
        row = {"day": datetime(2000, 1, 1, 6), "exact": Decimal("-12.3456"), "double": 0.1 + 0.2, "bytes": b"a\0b\xff", "word": "é😀",
               "big": 2**60, "story": "x" * 40000}
        columns = [("day", "datetime"), ("exact", "decimal", (18, 4)), ("double", "double"), ("bytes", "binary", 4), ("word", "text", 9),
                   ("big", "bigint"), ("story", "memo")]
        path = self.write(columns, [row, {"word": ""}])
        # pyOpenVBA writes early dates wrongly. Before day 0, the time still counts forward from midnight.
        early = (datetime(1850, 3, 4) - datetime(1899, 12, 30)).days - 0.25
        path.write_bytes(path.read_bytes().replace(struct.pack("<d", 36526.25), struct.pack("<d", early)))
        self.assertEqual(self.records("dbodbc t.accdb -t t"), [
            {**row, "day": "1850-03-04T06:00:00", "double": Decimal("0.30000000000000004"), "bytes": "610062FF"}, {**dict.fromkeys(row), "word": ""}])
        self.assertEqual(self.records("dbodbc t.accdb -q 'select exact from t'")[0], {"exact": Decimal("-12.3456")})
        self.assertIn("record 1, field day: the driver cannot", self.refused("dbodbc t.accdb -q 'select day from t'"))
        self.assertIn("cuts a memo", self.refused("dbodbc t.accdb -q 'select story from t'"))
        self.assertIn("field big: the driver cannot", self.refused("dbodbc t.accdb -q 'select big from t'"))
        self.assertEqual(self.records("dbodbc t.accdb -q 'select day from t' --truncate")[0], {"day": None})

    def test_a_calculated_column_gives_its_stored_result(self):
        """pyOpenVBA writes no such column, so a binary one gets its flags, and a result in its wrapping."""
        long_integer, wrapped = 4, bytes(16) + struct.pack("<Ii3x", 4, 42)
        path = self.write([("n", "long"), ("sum", "binary", 77, False, False, True)], [{"n": 1, "sum": wrapped}], calculated=long_integer)
        stored = bytearray(path.read_bytes())
        last_column = stored.index(b"\2\0n\0\6\0s\0u\0m\0") - 25
        stored[last_column + 16] |= 0xC0
        path.write_bytes(stored)
        self.assertEqual(self.records("dbodbc t.accdb -t t"), [{"n": 1, "sum": 42}])
        self.assertIn("calculated", self.refused("dbodbc t.accdb -q 'select * from t'"))

    def test_text_of_a_fixed_width_is_read(self):
        path, text = self.write([("code", "binary", 4)], [{"code": "aé".encode("utf-16-le")}]), 0x0A
        stored = bytearray(path.read_bytes())
        stored[stored.index(b"\x08\0c\0o\0d\0e\0") - 25] = text
        path.write_bytes(stored)
        self.assertEqual(self.records("dbodbc t.accdb -t t"), [{"code": "aé"}])

    def test_a_damaged_memo_is_an_error_and_not_a_null(self):
        path = self.write([("story", "memo")], [{"story": "x" * 1000}])
        stored = bytearray(path.read_bytes())
        [pointer] = [at for size in [1002, 2000] if (at := stored.rfind(struct.pack("<I", size | 1 << 30))) > 0]
        stored[pointer + 4:pointer + 8] = b"\xff" * 4
        path.write_bytes(stored)
        self.assertIn("record 1, field story: the cell is damaged", self.refused("dbodbc t.accdb -t t"))
