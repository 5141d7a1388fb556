"""What ordinary readers make of an extended table, which our note on it must tell truly."""
import dbfread
from pyogrio import raw

from support import Case

ROWS = [["Oakby", 1200, "é"], ["Elm", 35, "x" * 40]]
TEXT = "Town name,Population of the town,Remarks on it\n" + "".join(",".join(map(str, row)) + "\n" for row in ROWS)


class Extended(Case):
    def readers(self, name):
        """The names of the programs that get every value."""
        path = str(self.folder / name)
        tabs = "'csv:Text - txt - csv (StarCalc):9,,76'"
        office = f"soffice -env:UserInstallation=file://$PWD/office --headless --infilter=dBase:76 --convert-to {tabs} {name}"
        by_library = {"dbfread": lambda: [list(record.values()) for record in dbfread.DBF(path, encoding="utf-8")],
                      "GDAL": lambda: [list(row) for row in zip(*raw.read(path, read_geometry=False)[3])]}
        right = set()
        for program, read in by_library.items():
            try:
                right |= {program} if read() == ROWS else set()
            except ValueError:
                pass
        for program, line in (("pgdbf", f"pgdbf {name}"), ("LibreOffice", f"{office} && cat {name[:-3]}csv")):
            if b"\nElm\t35\t" + b"x" * 40 in self.run_line(line).stdout:
                right.add(program)
        return right

    def note(self, line):
        done = self.run_line(line, TEXT.encode())
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stderr.decode()

    def test_long_names(self):
        self.assertIn("GDAL and dbfread read it under short names, pgdbf and LibreOffice cannot", self.note("dbcat -o t.dbf"))
        self.assertEqual(self.readers("t.dbf"), {"GDAL", "dbfread"})

    def test_wide_text(self):
        self.assertIn("GDAL and dbfread misread it", self.note("dbfield alter 1:C:300 -o t.dbf"))
        self.assertEqual(self.readers("t.dbf"), set())

    def test_classic_is_the_cure(self):
        self.note("dbfield alter 1:C:300 | dbcat --classic -o t.dbf")
        self.assertEqual(self.readers("t.dbf"), {"GDAL", "dbfread", "pgdbf", "LibreOffice"})
