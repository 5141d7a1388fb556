# Orders sorted by product, and counted by the region of their customer, made in shards:
#     make -j4 -f pipeline.mk
# Each table is written with -o, so one that exists is whole, and a failure anywhere
# in a pipeline fails its last tool. Neither pipefail nor .DELETE_ON_ERROR is needed.
SHARDS = 1 2 3 4
N = $(words $(SHARDS))

all: by-product.dbf by-region.dbf

customers.dbf orders.dbf: %.dbf: shop.fill
	dbfill -t $* shop.fill -o $@

# Any split will do for a sort.
sorted-%.dbf: shop.fill
	dbfill -t orders --shard $*/$(N) shop.fill | dbsort -k PRODUCT -o $@

by-product.dbf: $(SHARDS:%=sorted-%.dbf)
	dbsort --merge -k PRODUCT $^ -o $@

# A join needs equal keys in the same shard.
customers-%.dbf: customers.dbf
	dbcat -k ID --shard $*/$(N) $< -o $@

joined-%.dbf: orders.dbf customers-%.dbf
	dbcat -k CUSTOMER --shard $*/$(N) $< | dbjoin -k CUSTOMER=ID customers-$*.dbf -o $@

by-region.dbf: $(SHARDS:%=joined-%.dbf)
	dbcat $^ | dbstat --thesaurus REGION -o $@
