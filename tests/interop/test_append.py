"""dbcat --append, read back by dbfread, and stopped by strace at each system call in turn."""
import shutil

import dbfread

from support import SHARED, Case, needs_corpus

CHANGING_CALLS = ["write", "pwrite64", "copy_file_range", "ftruncate", "fdatasync"]


class Append(Case):
    def read(self, name="data/t.dbf", encoding="cp866"):
        return [list(record.values()) for record in dbfread.DBF(self.folder / name, encoding=encoding)]

    def test_all_or_nothing_at_every_call(self):
        self.sh("mkdir old; dbcat --schema N:N:3,NOTE:M --to-encoding 866 -o old/t.dbf", "N,NOTE\n1,да\n".encode())
        (self.folder / "more.csv").write_text("N,NOTE\n2,нет\n3,ещё\n")
        old, new = [[1, "да"]], [[1, "да"], [2, "нет"], [3, "ещё"]]
        outcomes = set()
        for fault, call in ((fault, call) for fault in ["signal=KILL", "error=ENOSPC"] for call in CHANGING_CALLS):
            for nth in range(1, 100):
                shutil.copytree(self.folder / "old", self.folder / "data", dirs_exist_ok=True)
                done = self.run_line(f"strace -f -o trace -e trace={call} -e inject={call}:{fault}:when={nth} "
                                     "dbcat --append data/t.dbf more.csv")
                ours = [list(record.values()) for record in self.records("dbcat data/t.dbf")]
                self.assertTrue(ours == new or ours == old and done.returncode != 0, f"{fault} at {call} {nth}: {ours}")
                self.assertIn(self.read(), [old, new])
                self.sh("dbcat --append data/t.dbf", b"N,NOTE\n4,last\n")
                self.assertEqual(self.read(), ours + [[4, "last"]])
                outcomes.add(ours == new)
                trace = (self.folder / "trace").read_text()
                if "INJECTED" not in trace and "killed by" not in trace:
                    break
        self.assertEqual(outcomes, {False, True})

    @needs_corpus
    def test_real_tables_take_their_own_records_again(self):
        shutil.copytree(SHARED / "samples/northwind", self.folder / "data", copy_function=shutil.copyfile)
        for name in ["data/categories.dbf", "data/employees.dbf", "data/products.dbf"]:
            before = self.read(name, "cp1252")
            self.sh(f"dbcat --append {name} {name}")
            self.assertEqual(self.read(name, "cp1252"), before * 2)
