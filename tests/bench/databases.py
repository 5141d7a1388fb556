"""A million rows into PostgreSQL and out again, beside psql's \\copy and pgdbf, in a private cluster."""
import shlex
import statistics
import sys
from pathlib import Path

import measure
from measure import output, timed

sys.path.append(str(Path(__file__).resolve().parents[1] / "interop"))
import postgres

ROWS = 1_000_000
TABLE = "(id bigint, cust int, item varchar(30), note varchar(30), amount numeric(12,2), day date, paid bool)"
CELLS = """n * 7919::bigint % 1000003, n % 200000, left(md5(n::text), 5 + n % 21), left(md5((-n)::text), 5 + n % 19),
    n % 100000 / 100.0, date '1990-01-01' + n % 12000, n % 3 = 0"""


def report(job, rows, sides, rounds):
    """`sides` maps a name to what must happen before each run, and the line to time."""
    runs = {name: [] for name in sides}
    for _ in range(rounds):
        for name, (prepare, line) in sides.items():
            prepare()
            runs[name].append(timed(line))
    print(f"{job}, {rows} rows:")
    for name, of_side in runs.items():
        seconds = statistics.median(run.seconds for run in of_side)
        print(f"    {name:12} {seconds:7.3f} s  {rows / seconds:9.0f} rows/s  peak {max(run.megabytes for run in of_side):5.0f} MB")


def scripts(database, rows, rounds):
    """Both make the table from a dBASE III file, and fill it through COPY."""
    output("dbcat --classic fetched.dbf -o classic.dbf")
    sides = {"ours": ("script", "dbtab --to postgres --title script classic.dbf"), "pgdbf": ("classic", "pgdbf classic.dbf")}
    report("a script into PostgreSQL", rows, {
        name: (lambda table=table: database.sql(f"DROP TABLE IF EXISTS {table}"), f"{line} | psql -Xq -v ON_ERROR_STOP=1 2>/dev/null")
        for name, (table, line) in sides.items()
    }, rounds)
    sums = {database.sql(f"SELECT count(*), sum(hashtext(t::text)) FROM {table} t") for table in ["orders", "script", "classic"]}
    if len(sums) > 1:
        sys.exit(f"databases: the scripts differ: {sums}")
    output("rm classic.*")


def compare(database, rows, rounds):
    source = shlex.quote(database.connection_string())
    database.sql(f"CREATE TABLE orders {TABLE}; INSERT INTO orders SELECT {CELLS} FROM generate_series(1, {rows}) n; VACUUM ANALYZE")
    database.sql(f"CREATE TABLE ours {TABLE}; CREATE TABLE peer {TABLE}")
    report("out of PostgreSQL", rows, {
        "ours": (lambda: None, f"dbodbc {source} -t orders > fetched.dbf"),
        "psql \\copy": (lambda: None, r"psql -Xqc '\copy orders to fetched.tsv'"),
    }, rounds)
    report("into PostgreSQL", rows, {
        "ours": (lambda: database.sql("TRUNCATE ours"), f"dbodbc {source} --load ours --append fetched.dbf"),
        "psql \\copy": (lambda: database.sql("TRUNCATE peer"), r"psql -Xqc '\copy peer from fetched.tsv'"),
    }, rounds)
    sums = {database.sql(f"SELECT count(*), sum(hashtext(t::text)) FROM {table} t") for table in ["orders", "ours", "peer"]}
    if len(sums) > 1:
        sys.exit(f"databases: the answers differ: {sums}")
    scripts(database, rows, rounds)
    output("rm fetched.dbf fetched.tsv")


def databases(rounds=3):
    """The tenth shows that memory does not grow with the rows."""
    with postgres.Cluster() as cluster:
        for rows in [ROWS // 10, ROWS]:
            database = cluster.new_database()
            measure.ENVIRONMENT.update(database.variables)
            compare(database, rows, rounds)


if __name__ == "__main__":
    databases()
