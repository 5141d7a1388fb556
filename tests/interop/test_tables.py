"""Real tables read to their known values, and GDAL and dbfread read ours."""
import csv
import datetime
import io
import json
from decimal import Decimal

import dbfread

from support import SHARED, TOOLS, Case, needs_corpus


@needs_corpus
class Corpus(Case):
    def check(self, option):
        report = self.sh(f'python3 "$CHECK" "$TOOLS" "$CORPUS" {option}',
                         CHECK=SHARED / "check-corpus", TOOLS=TOOLS, CORPUS=SHARED / "corpus")
        self.assertRegex(report, r"^([1-9]\d*) of \1 tables right\n$")

    def test_every_table_reads_to_its_values(self):
        self.check("")

    def test_every_table_survives_a_pipe_and_a_copy(self):
        self.check("--through")

    def test_dbfread_sees_no_change_in_tables_that_we_write_back(self):
        names = ["infused-dbf/calls", "infused-dbf/dbase_31", "infused-dbf/dbase_83", "dbfread/memotest", "php-xbase/Foxpro2"]
        for name in names:
            with self.subTest(name):
                original = SHARED / f"corpus/dbf/{name}.dbf"
                self.sh('dbcat "$TABLE" | dbcat -o copy.dbf', TABLE=original)
                before, after = (dbfread.DBF(path, encoding="latin-1") for path in (original, self.folder / "copy.dbf"))
                self.assertEqual(after.header.dbversion, before.header.dbversion)
                self.assertEqual(list(after), list(before))


ROWS = [
    {"CODE": "007", "TOWN": "Besançon", "AREA": Decimal("65.05"), "SINCE": datetime.date(1678, 9, 17), "PORT": False},
    {"CODE": "120", "TOWN": "A Coruña", "AREA": Decimal("-0.50"), "SINCE": datetime.date(2024, 2, 29), "PORT": True},
    {"CODE": "000", "TOWN": "Århus", "AREA": None, "SINCE": None, "PORT": None},
]


def jsonl(rows):
    plain = lambda value: float(value) if isinstance(value, Decimal) else value.isoformat()
    return "".join(json.dumps(row, default=plain) + "\n" for row in rows).encode()


class OthersReadOurs(Case):
    SCHEMA = "--schema CODE:C:3,TOWN:C:12,AREA:N:7:2,SINCE:D,PORT:L"

    def assert_both_read(self, encoding=None):
        exact = lambda row: {**row, "AREA": row["AREA"] and Decimal(str(row["AREA"]))}
        self.assertEqual([exact(row) for row in dbfread.DBF(self.folder / "t.dbf", encoding=encoding)], ROWS)
        by_gdal = csv.DictReader(io.StringIO(self.sh("ogr2ogr -f CSV /vsistdout/ t.dbf")))
        for got, row in zip(by_gdal, ROWS, strict=True):
            self.assertEqual((got["CODE"], got["TOWN"]), (row["CODE"], row["TOWN"]))
            self.assertEqual(Decimal(got["AREA"]) if got["AREA"] else None, row["AREA"])
            self.assertEqual(got["SINCE"], row["SINCE"].strftime("%Y/%m/%d") if row["SINCE"] else "")
            self.assertIn(got["PORT"], {True: ("T", "1"), False: ("F", "0"), None: ("",)}[row["PORT"]])

    def test_a_redirected_stream_of_unknown_length(self):
        self.sh(f"dbcat {self.SCHEMA} | dbcat > t.dbf", jsonl(ROWS))
        self.assert_both_read("utf-8")

    def test_a_named_table_with_inferred_types(self):
        self.sh("dbcat -o t.dbf", jsonl(ROWS))
        self.assert_both_read((self.folder / "t.cpg").read_text())

    def test_code_pages_by_their_language_byte(self):
        for page in ("cp850", "cp1252"):
            with self.subTest(page):
                self.sh(f"dbcat --to-encoding {page} > t.dbf", jsonl(ROWS))
                self.assert_both_read()

    def test_a_code_page_that_only_the_cpg_can_name(self):
        self.sh("dbcat --to-encoding iso-8859-15 -o t.dbf", jsonl(ROWS))
        self.assert_both_read((self.folder / "t.cpg").read_text())

    def test_memos(self):
        rows = [{"N": 1, "NOTE": "día\r\n" * 300}, {"N": 2, "NOTE": "short"}]
        for number_type, memo_file in (("N:1", "t.dbt"), ("I", "t.fpt")):
            with self.subTest(memo_file):
                self.sh(f"rm -f t.*; dbcat --schema N:{number_type},NOTE:M --to-encoding cp1252 -o t.dbf", jsonl(rows))
                self.assertTrue((self.folder / memo_file).exists())
                self.assertEqual([{"N": row["N"], "NOTE": row["NOTE"]} for row in dbfread.DBF(self.folder / "t.dbf")], rows)


class CodePages(Case):
    def test_single_byte_pages_agree_with_python(self):
        pages = [f"cp{number}" for number in (437, 720, 737, 775, 850, 852, 855, 857, 858, 860, 861, 862, 863, 865, 866, 869, 874)]
        pages += [f"cp{number}" for number in range(1250, 1259)] + ["koi8-r", "mac-roman", "mac-latin2", "mac-greek"]
        pages += [f"iso-8859-{part}" for part in (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 13, 14, 15, 16)]
        for page in pages:
            with self.subTest(page):
                text = "".join(filter(str.isprintable, bytes(range(128, 256)).decode(page, errors="ignore")))
                self.sh(f"dbcat --schema X:C:500 --to-encoding {page} -o t.dbf", jsonl([{"X": f"<{text}>"}]))
                self.assertIn(f"<{text}>".encode(page), (self.folder / "t.dbf").read_bytes())
                self.assertEqual(self.records("cat t.dbf"), [{"X": f"<{text}>"}])
