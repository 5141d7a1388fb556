"""Start-up, the whole pipeline, and what ten times the data and a table past 4 GB cost."""
import os
import shutil
import statistics
import time

from jobs import SHOP
from measure import output, timed
from tables import RECORDS


def startup():
    def milliseconds(tool):
        command, times = [shutil.which(tool), "--version"], []
        for _ in range(300):
            started = time.perf_counter()
            os.waitpid(os.posix_spawn(command[0], command, {}, file_actions=[(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]), 0)
            times.append(1000 * (time.perf_counter() - started))
        return statistics.median(times)

    for tool in ("true", "dbfill", "dbtab", "dbcat", "dbsort", "dbjoin", "dbpurge", "dbgeom"):
        print(f"{tool:10} starts in {milliseconds(tool):.2f} ms and takes {os.path.getsize(shutil.which(tool)) / 1e6:.2f} MB")


def pipeline():
    line = f"dbfill -n {RECORDS} {SHOP} | dbsort -k ID | dbtab /m'$1$t$3'"
    assert output(f"{line} | cut -f 1 | cksum") == output(f"seq {RECORDS} | cksum")
    print(f"the headline pipeline on {RECORDS} customers: {statistics.median(timed(line).seconds for _ in range(5)):.2f} s")


def tenfold():
    output("dbcat" + " orders.dbf" * 10 + " > tenfold.dbf; sync")
    output("dbcat --shard 1/2 tenfold.dbf | dbfield keep ID,NOTE > many.dbf; dbcat --shard 1/10 many.dbf > few.dbf")
    lines = ["dbtab --to tsv {0}", "dbpurge --where 'AMOUNT > 500' {0}", "dbfield keep ID,ITEM {0}", "dbsort -S 100M -T . -k ID {0}",
             "dbjoin -S 100M -T . -k CUST {0} customers.dbf", "dbjoin -S 20M -T . --first -k ID {0} {1}", f"dbfill -n {{2}} {SHOP}"]
    for line in lines:
        small, large = timed(line.format("orders.dbf", "few.dbf", RECORDS // 4)), timed(line.format("tenfold.dbf", "many.dbf", RECORDS * 10 // 4))
        print(f"{line.split(' {')[0]:40} {small.seconds:6.2f} s {small.megabytes:4.0f} MB   tenfold: {large.seconds:6.2f} s {large.megabytes:4.0f} MB")
    output("rm tenfold.dbf many.dbf few.dbf")


def past_four_gigabytes():
    count = 45_000_000
    script = ["DB-FILL VERSION 1", "@RANDOM SEED, 1", "@DATA BASE, big, big.txt, COMMA, REPLACE",
              f"@FIELD KEY, ID, 9, INTEGER;;1;{count};N", "@FIELD DATA, NOTE, 100, 90, TEXT;;ALPHA;L", f"@GENERATE, big; {count}"]
    with open("big.fill", "w") as file:
        print(*script, sep="\n", file=file)
    steps = {"fill": "dbfill big.fill > big.dbf", "sort": "dbsort -T . -k ID big.dbf > big-sorted.dbf", "print": "dbtab big-sorted.dbf"}
    runs = ", ".join(f"{name} {run.seconds:.1f} s in {run.megabytes:.0f} MB" for name, run in zip(steps, map(timed, steps.values())))
    assert output("dbtab /f1 big-sorted.dbf | cksum") == output(f"seq {count} | cksum")
    print(f"a table of {os.path.getsize('big.dbf') / 1e9:.1f} GB: {runs}")
    output("rm big.dbf big-sorted.dbf")


MEASUREMENTS = {"startup": startup, "pipeline": pipeline, "tenfold": tenfold, "large": past_four_gigabytes}
