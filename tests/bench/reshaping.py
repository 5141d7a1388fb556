"""Reshaping, updating and comparing tables."""
from jobs import Job, duckdb, ours, tsv

ORDERS, CUSTOMERS = tsv("orders"), tsv("customers")

JOBS = [
    Job("top of each group", None, "orders.dbf", ours("dbsort -k AMOUNT:r,ID --top 2 --by CUST orders.dbf"),
        [duckdb(f"from {ORDERS} qualify row_number() over (partition by CUST order by AMOUNT desc nulls last, ID) <= 2")]),
    Job("unpivot", None, "orders.dbf", ours("dbfield keep ID,ITEM,NOTE orders.dbf | dbfield unpivot ITEM,NOTE"),
        [duckdb(f"from (select ID, ITEM, NOTE from {ORDERS}) unpivot include nulls (VALUE for NAME in (ITEM, NOTE))")]),
    Job("update", None, "orders.dbf", ours("dbjoin -k CUST --update --main-fields NOTE --other-fields FIRM orders.dbf customers.dbf"),
        [duckdb(f"select o.* replace (if(c.CUST is null, NOTE, FIRM) as NOTE) from {ORDERS} o left join {CUSTOMERS} c on o.CUST = c.CUST")]),
]
