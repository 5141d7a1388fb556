"""Edits under faults that need the system's help: strace stops a tool at each system call in turn,
and a private mount gives a full or read-only disk."""
from support import Case

CHANGING_CALLS = ["write", "pwrite64", "fsync", "linkat", "rename", "unlink"]


class Faults(Case):
    def snapshot(self):
        return {path.name: path.read_bytes() for path in (self.folder / "data").iterdir()}

    def restore(self, files):
        for path in (self.folder / "data").iterdir():
            path.unlink()
        for name, contents in files.items():
            (self.folder / "data" / name).write_bytes(contents)

    def make_table(self):
        """A table with a memo file, a .cpg and a REL."""
        rows = "".join(f"{number},é{'x' * 900}\n" for number in range(300))
        self.sh("mkdir data; dbcat --schema 'Long number name:N:3,NOTE:M' -o data/t.dbf", f"N,NOTE\n{rows}".encode())
        rel = "[VERSIO]\nVers=4\n[TAULA_PRINCIPAL]\nNomFitxer=t.dbf\n[TAULA_PRINCIPAL:Long number name]\ndescriptor=Number\n"
        (self.folder / "data/t.rel").write_text(rel)

    def old_or_new_at_every_call(self, edit, next_tool, faults):
        old = self.snapshot()
        self.sh(edit, SOURCE_DATE_EPOCH="0")
        new = self.snapshot()
        self.assertGreater(len([name for name in new if new[name] != old.get(name)]), 2)
        outcomes = set()
        for fault, call in ((fault, call) for fault in faults for call in CHANGING_CALLS):
            for nth in range(1, 100):
                self.restore(old)
                # The calls have other names on some processors.
                calls = f"/^{call}(at|at2)?$"
                done = self.run_line(f"strace -f -o trace -e 'trace={calls}' -e 'inject={calls}:{fault}:when={nth}' {edit}",
                                     SOURCE_DATE_EPOCH="0")
                self.run_line(next_tool)
                found = self.snapshot()
                self.assertTrue(found == new or found == old and done.returncode != 0, f"{fault} at {call} {nth}: {sorted(found)}")
                outcomes.add(found == new)
                trace = (self.folder / "trace").read_text()
                if "INJECTED" not in trace and "killed by" not in trace:
                    break
        self.assertEqual(outcomes, {False, True})

    def test_a_table_and_its_companions(self):
        self.make_table()
        self.old_or_new_at_every_call("dbcat --classic --to-encoding 850 -i data/t.dbf", "dbtab /s data/t.dbf",
                                      ["signal=KILL", "signal=INT", "error=ENOSPC"])

    def test_a_layer(self):
        square = 'WKT\n"POLYGON((0 0,{0} 0,{0} {0},0 {0},0 0))"\n'
        self.sh("mkdir data; dbgeom --wkt WKT -o data/x.pol", square.format(1).encode())
        (self.folder / "new.csv").write_text(square.format(20))
        self.old_or_new_at_every_call("dbgeom --wkt WKT new.csv -o data/x.pol", "dbgeom --check data/x.pol", ["signal=KILL"])

    def on_a_small_disk(self, prepare, complaint):
        self.make_table()
        script = f"""mount -t tmpfs -o size=400k none disk; cp data/* disk; {prepare}
            dbsort -k 1:r -i disk/t.dbf 2> said; echo $?; diff -r data disk"""
        self.assertEqual(self.sh('mkdir disk; unshare -rm bash -c "$SCRIPT"', SCRIPT=script), "1\n")
        self.assertIn(complaint, (self.folder / "said").read_text())

    def test_a_full_disk(self):
        self.on_a_small_disk("", "No space left on device")

    def test_a_read_only_folder(self):
        self.on_a_small_disk("mount --bind disk disk; mount -o remount,bind,ro disk", "Read-only file system")

    def test_a_full_standard_output(self):
        self.make_table()
        for tool in ("dbtab", "dbsort"):
            done = self.run_line(f"{tool} data/t.dbf > /dev/full")
            self.assertEqual((done.returncode, done.stderr), (1, f"{tool}: standard output: No space left on device\n".encode()))

    def test_a_killed_sort_leaves_no_temporary_file(self):
        self.make_table()
        self.run_line("mkdir tmp; strace -f -o trace -e inject=write:signal=KILL:when=3 dbsort -S 20K -T tmp data/t.dbf")
        self.assertRegex((self.folder / "trace").read_text(), r'(?s)"tmp.*killed by SIGKILL')
        self.assertEqual(list((self.folder / "tmp").iterdir()), [])
