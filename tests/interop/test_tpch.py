"""The pipelines of man/examples/tpch.mk give DuckDB's answers to the queries of TPC-H."""
import os
import sys

import duckdb
from answers import Answers
from support import PROJECT

SCALE = os.environ.get("TPCH_SCALE", "0.01")
MONEY = {"lineitem": ["l_extendedprice", "l_discount", "l_tax"], "orders": ["o_totalprice"], "customer": ["c_acctbal"]}
REVENUE = "l_extendedprice * (1 - l_discount)"
URGENT = "o_orderpriority in ('1-URGENT', '2-HIGH')"
SALES = "customer join orders on c_custkey = o_custkey join lineitem on l_orderkey = o_orderkey"


def during(field, start, months):
    return f"{field} >= date '{start}' and {field} < date '{start}' + interval {months} month"


QUERIES = {
    1: f"""select l_returnflag, l_linestatus, sum(l_quantity), sum(l_extendedprice), sum({REVENUE}), sum({REVENUE} * (1 + l_tax)),
               avg(l_quantity), avg(l_extendedprice), avg(l_discount), count(*)
           from lineitem where l_shipdate <= date '1998-12-01' - interval 90 day group by 1, 2 order by 1, 2""",
    3: f"""select l_orderkey, o_orderdate, o_shippriority, sum({REVENUE}) revenue from {SALES}
           where c_mktsegment = 'BUILDING' and o_orderdate < date '1995-03-15' and l_shipdate > date '1995-03-15'
           group by 1, 2, 3 order by revenue desc, o_orderdate limit 10""",
    4: f"""select o_orderpriority, count(*) from orders where {during('o_orderdate', '1993-07-01', 3)}
           and exists (from lineitem where l_orderkey = o_orderkey and l_commitdate < l_receiptdate) group by 1 order by 1""",
    5: f"""select n_name, sum({REVENUE}) from {SALES}, supplier, nation, region
           where l_suppkey = s_suppkey and c_nationkey = s_nationkey and s_nationkey = n_nationkey and n_regionkey = r_regionkey
           and r_name = 'ASIA' and {during('o_orderdate', '1994-01-01', 12)} group by 1 order by 2 desc""",
    6: f"""select sum(l_extendedprice * l_discount) from lineitem
           where {during('l_shipdate', '1994-01-01', 12)} and l_discount between 0.06 - 0.01 and 0.06 + 0.01 and l_quantity < 24""",
    10: f"""select c_custkey, c_name, sum({REVENUE}) revenue, c_acctbal, n_name, c_address, c_phone, c_comment from {SALES}, nation
            where {during('o_orderdate', '1993-10-01', 3)} and l_returnflag = 'R' and c_nationkey = n_nationkey
            group by all order by revenue desc limit 20""",
    12: f"""select l_shipmode, count(*) filter ({URGENT}), count(*) filter (not {URGENT}) from orders, lineitem
            where o_orderkey = l_orderkey and l_shipmode in ('MAIL', 'SHIP') and l_commitdate < l_receiptdate
            and l_shipdate < l_commitdate and {during('l_receiptdate', '1994-01-01', 12)} group by 1 order by 1""",
    13: """select c_count, count(*) from (
               select count(o_orderkey) c_count from customer
               left join orders on c_custkey = o_custkey and o_comment not like '%special%requests%' group by c_custkey)
           group by 1 order by 2 desc, 1 desc""",
    14: f"""select 100 * sum({REVENUE}) filter (p_type like 'PROMO%') / sum({REVENUE}) from lineitem, part
            where l_partkey = p_partkey and {during('l_shipdate', '1995-09-01', 1)}""",
    16: """select p_brand, p_type, p_size, count(distinct ps_suppkey) from partsupp, part
           where p_partkey = ps_partkey and p_brand <> 'Brand#45' and p_type not like 'MEDIUM POLISHED%'
           and p_size in (49, 14, 23, 45, 19, 3, 36, 9)
           and ps_suppkey not in (select s_suppkey from supplier where s_comment like '%Customer%Complaints%')
           group by 1, 2, 3 order by 4 desc, 1, 2, 3""",
    18: f"""select c_name, c_custkey, o_orderkey, o_orderdate, o_totalprice, sum(l_quantity) from {SALES}
            where o_orderkey in (select l_orderkey from lineitem group by 1 having sum(l_quantity) > 300)
            group by all order by o_totalprice desc, o_orderdate limit 100""",
}


class Tpch(Answers):
    def test_each_pipeline_answers_its_query(self):
        peers = f'PATH="{os.path.dirname(sys.executable)}:$PATH"'
        self.sh(f"{peers}; tpchgen-cli csv -s {SCALE} --quiet && make -j2 -f '{PROJECT}/man/examples/tpch.mk' SCALE={SCALE}")
        database = duckdb.connect()
        for table in self.folder.glob("*.csv"):
            types = dict.fromkeys(MONEY.get(table.stem, []), "decimal(15, 2)")
            database.read_csv(str(table), **({"dtype": types} if types else {})).to_table(table.stem)
        for number, query in QUERIES.items():
            with self.subTest(query=number):
                self.assert_answers(f"dbcat q{number}.dbf", database, query)
