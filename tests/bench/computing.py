"""Jobs that work out expressions: aggregates, new fields and running values."""
from jobs import Job, duckdb, ours, tsv

ORDERS = tsv("orders")

JOBS = [
    Job("compute, few groups", None, "orders.dbf", ours("dbstat --by PAID --compute 'N = count(), T = sum(AMOUNT * CUST)' orders.dbf"),
        [duckdb(f"select PAID, count(*), sum(AMOUNT * CUST) from {ORDERS} group by PAID")]),
    Job("compute, many groups", None, "orders.dbf", ours("dbstat --by CUST --compute 'T = sum(AMOUNT * 2), R = max(ID) - min(ID)' orders.dbf"),
        [duckdb(f"select CUST, sum(AMOUNT * 2), max(ID) - min(ID) from {ORDERS} group by CUST")]),
    Job("compute, median", None, "orders.dbf", ours("dbstat --by CUST --compute 'M = int(2 * median(ID))' orders.dbf"),
        [duckdb(f"select CUST, (2 * median(ID))::bigint from {ORDERS} group by CUST")]),
    Job("add a field", None, "orders.dbf", ours("dbedit add 'TAXED = AMOUNT * 1.21' orders.dbf"),
        [duckdb(f"select *, AMOUNT * 1.21 from {ORDERS}")], ordered_by=1),
    Job("running sum", None, "orders.dbf", ours("dbedit add --by CUST 'SO_FAR = running_sum(AMOUNT)' orders.dbf"),
        [duckdb(f"select * exclude n, sum(AMOUNT) over (partition by CUST order by n) from (select *, row_number() over () n from {ORDERS})")]),
]
