"""The limits on memory that the manual states, as GNU time sees them."""
from support import Case

MIB = 1 << 20
SCRIPT = """DB-FILL VERSION 1
@DATA BASE, t, t.txt, COMMA, REPLACE
@FIELD KEY, ID, 9, INTEGER;;1;1000000;N
@FIELD DATA, NOTE, 100, 90, TEXT;;ALPHA;L
@GENERATE, t; 1000000
"""


class Memory(Case):
    def assert_within(self, mebibytes, command):
        peak = int(self.sh(f"/usr/bin/time -o peak -f %M {command} > /dev/null && cat peak")) * 1024
        self.assertLessEqual(peak, mebibytes * MIB, command)

    def test_a_table_of_100_megabytes_stays_within_the_limits(self):
        (self.folder / "t.fill").write_text(SCRIPT)
        self.assert_within(32, "dbfill t.fill -o t.dbf")
        for command in ("dbtab --to tsv", "dbcat --shard 1/2 -k ID", "dbpurge --where 'ID > 9'", "dbfield keep NOTE"):
            self.assert_within(16, f"{command} t.dbf")
        for budget in (1, 10, 30):
            for command in ("dbsort -k NOTE", "dbjoin -k ID t.dbf", "dbstat --by ID"):
                self.assert_within(budget + 16, f"{command} -S {budget}M -T . t.dbf")

    def test_a_sort_stays_within_its_limit_when_the_records_change_shape(self):
        small, large = "1\tx\n" * 1_500_000, f"2\t{'x' * 100_000}\n" * 750
        (self.folder / "t.tsv").write_text("K\tNOTE\n" + small + large + small)
        self.sh("dbcat --schema K:N:1,NOTE:M t.tsv > t.dbf")
        self.assert_within(60 + 16, "dbsort -k K -S 60M -T . t.dbf")

    def test_a_sort_stays_within_its_limit_when_it_maps_wide_records(self):
        (self.folder / "t.tsv").write_text("K\tNOTE\n" + "".join(f"{n % 7}\t{'x' * 4000}\n" for n in range(12_000)))
        self.sh("dbcat --schema K:N:1,NOTE:C:4000 t.tsv > t.dbf")
        self.assert_within(50 + 16, "dbsort -k K -S 50M t.dbf")
