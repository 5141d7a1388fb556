# Eleven queries of the TPC-H benchmark, each as a pipeline, on the tables of tpchgen-cli:
#     make -j4 -f tpch.mk SCALE=1
SCALE = 0.01
TABLES = customer lineitem nation orders part partsupp region supplier
QUERIES = 1 3 4 5 6 10 12 13 14 16 18

ONLY = dbpurge --unless
REVENUE = l_extendedprice * (1 - l_discount)

all: $(QUERIES:%=q%.dbf)

$(TABLES:%=%.dbf): %.dbf:
	tpchgen-cli csv -s $(SCALE) --tables $* --stdout --quiet | dbcat -o $@

# What has been shipped, by status.
q1.dbf: lineitem.dbf
	$(ONLY) "l_shipdate <= date '1998-12-01' - 90" lineitem.dbf | \
	dbstat --by l_returnflag,l_linestatus -o $@ \
	    --compute 'sum_qty = sum(l_quantity), sum_base_price = sum(l_extendedprice)' \
	    --compute 'sum_disc_price = sum($(REVENUE)), sum_charge = sum($(REVENUE) * (1 + l_tax))' \
	    --compute 'avg_qty = mean(l_quantity), avg_price = mean(l_extendedprice)' \
	    --compute 'avg_disc = mean(l_discount), count_order = count()'

# The ten largest orders of one market that were still to be shipped on a day.
q3.dbf: lineitem.dbf orders.dbf customer.dbf
	$(ONLY) "l_shipdate > '1995-03-15'" lineitem.dbf | \
	dbjoin -k l_orderkey=o_orderkey orders.dbf | \
	dbjoin -k o_custkey=c_custkey customer.dbf | \
	$(ONLY) "o_orderdate < '1995-03-15' and c_mktsegment = 'BUILDING'" | \
	dbstat --by l_orderkey,o_orderdate,o_shippriority --compute 'revenue = sum($(REVENUE))' | \
	dbsort -k revenue:r,o_orderdate --top 10 -o $@

# The orders of a quarter that had a late item, by priority.
q4.dbf: orders.dbf lineitem.dbf
	$(ONLY) 'l_commitdate < l_receiptdate' lineitem.dbf | \
	dbjoin --semi -k o_orderkey=l_orderkey orders.dbf - | \
	$(ONLY) "o_orderdate between '1993-07-01' and '1993-09-30'" | \
	dbstat --by o_orderpriority --compute 'order_count = count()' -o $@

# A year's sales within each nation of Asia.
q5.dbf: lineitem.dbf orders.dbf customer.dbf supplier.dbf nation.dbf region.dbf
	$(ONLY) 'year(o_orderdate) = 1994' orders.dbf | \
	dbjoin -k o_custkey=c_custkey customer.dbf | \
	dbjoin -k c_nationkey=n_nationkey nation.dbf | \
	dbjoin -k n_regionkey=r_regionkey region.dbf | \
	$(ONLY) "r_name = 'ASIA'" | \
	dbjoin -k l_orderkey=o_orderkey lineitem.dbf - | \
	dbjoin -k l_suppkey=s_suppkey,c_nationkey=s_nationkey supplier.dbf | \
	dbstat --by n_name --compute 'revenue = sum($(REVENUE))' | \
	dbsort -k revenue:r -o $@

# What some discounts cost in a year.
q6.dbf: lineitem.dbf
	$(ONLY) 'year(l_shipdate) = 1994 and l_discount between 0.05 and 0.07 and l_quantity < 24' lineitem.dbf | \
	dbstat --compute 'revenue = sum(l_extendedprice * l_discount)' -o $@

# The twenty customers who returned most in a quarter.
q10.dbf: lineitem.dbf orders.dbf customer.dbf nation.dbf
	$(ONLY) "l_returnflag = 'R'" lineitem.dbf | \
	dbjoin -k l_orderkey=o_orderkey orders.dbf | \
	$(ONLY) "o_orderdate between '1993-10-01' and '1993-12-31'" | \
	dbstat --by o_custkey --compute 'revenue = sum($(REVENUE))' | \
	dbsort -k revenue:r --top 20 | \
	dbjoin -k o_custkey=c_custkey customer.dbf | \
	dbjoin -k c_nationkey=n_nationkey nation.dbf | \
	dbfield keep o_custkey,c_name,revenue,c_acctbal,n_name,c_address,c_phone,c_comment -o $@

# Whether slow ways of shipping made urgent orders late.
q12.dbf: lineitem.dbf orders.dbf
	$(ONLY) "l_shipmode in ('MAIL', 'SHIP') and year(l_receiptdate) = 1994" lineitem.dbf | \
	$(ONLY) 'l_shipdate < l_commitdate and l_commitdate < l_receiptdate' | \
	dbjoin -k l_orderkey=o_orderkey orders.dbf | \
	dbstat --by l_shipmode -o $@ \
	    --compute "high_line_count = sum(o_orderpriority in ('1-URGENT', '2-HIGH'))" \
	    --compute 'low_line_count = count() - high_line_count'

# How many customers have each number of orders.
q13.dbf: customer.dbf orders.dbf
	$(ONLY) "o_comment not like '%special%requests%'" orders.dbf | \
	dbjoin --left -k c_custkey=o_custkey customer.dbf - | \
	dbstat --by c_custkey --compute 'c_count = count(o_orderkey)' | \
	dbstat --by c_count --compute 'custdist = count()' | \
	dbsort -k custdist:r,c_count:r -o $@

# The share of promotions in a month's sales.
q14.dbf: lineitem.dbf part.dbf
	$(ONLY) "l_shipdate between '1995-09-01' and '1995-09-30'" lineitem.dbf | \
	dbjoin -k l_partkey=p_partkey part.dbf | \
	dbedit add 'revenue = $(REVENUE)' | \
	dbstat --compute "promo_revenue = 100 * sum(if(p_type like 'PROMO%', revenue, 0)) / sum(revenue)" -o $@

# How many suppliers with no complaints have each kind of part.
q16.dbf: partsupp.dbf part.dbf supplier.dbf
	$(ONLY) "s_comment like '%Customer%Complaints%'" supplier.dbf | \
	dbjoin --anti -k ps_suppkey=s_suppkey partsupp.dbf - | \
	dbjoin -k ps_partkey=p_partkey part.dbf | \
	$(ONLY) "p_brand <> 'Brand#45' and p_type not like 'MEDIUM POLISHED%'" | \
	$(ONLY) 'p_size in (49, 14, 23, 45, 19, 3, 36, 9)' | \
	dbstat --by p_brand,p_type,p_size --compute 'supplier_cnt = distinct(ps_suppkey)' | \
	dbsort -k supplier_cnt:r,p_brand,p_type,p_size -o $@

# The hundred dearest orders of more than 300 units.
q18.dbf: lineitem.dbf orders.dbf customer.dbf
	dbstat --by l_orderkey --compute 'quantity = sum(l_quantity)' lineitem.dbf | \
	$(ONLY) 'quantity > 300' | \
	dbjoin -k l_orderkey=o_orderkey orders.dbf | \
	dbjoin -k o_custkey=c_custkey customer.dbf | \
	dbsort -k o_totalprice:r,o_orderdate --top 100 | \
	dbfield keep c_name,o_custkey,l_orderkey,o_orderdate,o_totalprice,quantity -o $@
