"""Schemas that dbfill --from-sql reads and dbfill --all fills, with the databases enforcing every constraint."""
import sqlite3

from mariadb import shared_server
from postgres import shared_cluster
from support import PROJECT, Case

STORE = PROJECT / "man/examples/store.fill"
# Both databases take this. PostgreSQL gets the key that closes the circle afterwards.
TABLES = """
create table country (code char(2) primary key, name varchar(40) not null);
create table city (id integer primary key, name varchar(40) not null, country char(2) not null references country);
create table store (id smallint primary key, city_id integer not null references city (id), manager_id integer not null unique CIRCLE);
create table staff (
    id integer primary key, first_name varchar(30) not null, last_name varchar(30) not null, email varchar(60) not null unique,
    store_id smallint not null references store, boss_id integer references staff, born date check (born < '2004-01-01'));
create table customer (
    id uuid primary key, name text not null check (name <> ''), phone varchar(20), postal_code varchar(10), is_active boolean not null,
    tier varchar(6) not null check (tier in ('gold', 'silver', 'it''s')), pin char(4) check (length(pin) = 4));
create table profile (customer_id uuid primary key references customer, bio text, age smallint check (age between 18 and 120));
create table category (id integer primary key, title varchar(20) not null unique, parent_id integer not null references category);
create table product (
    sku varchar(12) primary key, category_id integer references category, price numeric(5, 2) not null check (price > 0),
    cost numeric(5, 2) not null, rate numeric(3, 3), heat integer check (heat is null or (heat >= -40 and heat <= -10)), check (cost <= price));
create table "order" (
    id bigint primary key, customer_id uuid not null references customer, placed_at timestamp not null, shipped_at timestamp,
    "two words" time, check (shipped_at > placed_at));
create table line (
    order_id bigint references "order", line_no smallint, sku varchar(12) not null references product,
    quantity integer not null check (quantity > 0 and quantity < 50), primary key (order_id, line_no), unique (order_id, sku));
create table refund (
    id integer primary key, order_id bigint not null references "order", line_no smallint not null, reason text,
    foreign key (order_id, line_no) references line);
create table stock (store_id smallint references store, sku varchar(12) references product, units integer, primary key (store_id, sku));
create table shelf (store_id smallint references store, code char(3), primary key (store_id, code));
create table placement (
    store_id smallint not null, sku varchar(12) not null, code char(3) not null,
    foreign key (store_id, sku) references stock, foreign key (store_id, code) references shelf);
create table recount (
    store_id smallint, sku varchar(12), day date not null, foreign key (store_id, sku) references stock (store_id, sku));
create unique index one_a_day on recount (sku, day);
"""
NAMES = [line.split()[2] for line in TABLES.splitlines() if line.startswith("create table")]
POSTGRES_ONLY = """
alter table store add foreign key (manager_id) references staff TIMING;
create type mood as enum ('glad', 'sad');
create domain plate as text check (value ~ '^[0-9]{4} [B-D]{3}$');
alter table profile add mood mood not null, add plate plate, add extras jsonb not null, add tags text[], add seen timestamptz,
    add host inet, add wait interval, add photo bytea, add score double precision, add twice int generated always as (age * 2) stored;
"""
STORE_FAULTS = """
select (select count(*) from lines l join products p on p."SKU" = l."PRODUCT" where l."PRICE" <> p."PRICE")
     + (select count(*) from orders o where abs("TOTAL" - (select sum("AMOUNT") from lines where "ORDER_ID" = o."ID")) > 0.001)
     + (select count(*) from orders o join customers c on c."ID" = o."CUSTOMER" where "PLACED" <= "JOINED"),
       (select sum("ORDERS") from customers) - (select count(*) from orders), (select count(*) from staff where "MANAGER" is null)
"""


class Schemas(Case):
    def sqlite(self, *scripts):
        database = sqlite3.connect(":memory:")
        self.addCleanup(database.close)
        database.executescript("pragma foreign_keys = on;" + "".join(scripts))
        self.assertEqual(database.execute("pragma foreign_key_check").fetchall(), [])
        return database

    def script_for(self, sql):
        done = self.run_line("dbfill --from-sql - > s.fill", sql.encode())
        self.assertEqual((done.returncode, done.stderr.decode()), (0, ""))

    def test_fifteen_tables_are_filled_in_sqlite(self):
        schema = TABLES.replace("CIRCLE", "references staff")
        self.script_for(schema)
        self.assertEqual(len(NAMES), 15)
        for scale in 0.5, 3:
            database = self.sqlite(schema, self.sh(f"dbfill --all --scale {scale} --to sql --no-create s.fill"))
            for name in NAMES:
                self.assertGreaterEqual(database.execute(f"select count(*) from {name}").fetchone()[0], 100 * scale, name)
        with self.assertRaises(sqlite3.IntegrityError):
            database.execute("insert into refund values (-1, 1, 99, null)")

    def test_fifteen_tables_are_filled_in_postgresql_from_its_own_dump(self):
        for timing, form in ("deferrable", "postgres"), ("", "postgres"), ("", "sql"):
            with self.subTest(timing=timing, form=form):
                database = shared_cluster().new_database(TABLES.replace("CIRCLE", "") + POSTGRES_ONLY.replace("TIMING", timing))
                dump = self.sh("pg_dump -s --no-comments", **database.variables)
                self.script_for(dump)
                database.sql(self.sh(f"dbfill --all --to {form} --no-create s.fill"))
                counts = database.sql("".join(f"select count(*) from {name};" for name in NAMES))
                self.assertGreaterEqual(min(map(int, counts.split())), 100)
                deferrable = database.sql("select count(*) from pg_constraint where condeferrable")
                self.assertEqual(deferrable, "1" if timing else "0")

    def test_a_circle_is_filled_in_mariadb(self):
        database = shared_server().new_database()
        database.sql("""
            create table shop (id smallint unsigned auto_increment primary key, boss int not null, kind enum('a', 'b''s') not null,
                opened year, is_open tinyint(1) not null, extras json, area double(5, 2) check (area between 1 and 9), key (kind));
            create table clerk (id int primary key, email varchar(40) not null unique comment 'it''s; here', hired datetime,
                shop smallint unsigned not null, foreign key (shop) references shop (id));
            alter table shop add foreign key (boss) references clerk (id);""")
        dump = database.sql("show create table shop; show create table clerk")
        self.script_for("".join(line.split("|")[-1].replace("\\n", "\n") + ";" for line in dump.splitlines()))
        database.sql(self.sh("dbfill --all --to mysql --no-create s.fill"))
        self.assertEqual(database.sql("select count(*) from shop join clerk c on c.id = boss join shop s on s.id = c.shop"), "300")

    def test_a_script_creates_its_own_tables_with_their_keys(self):
        self.script_for(TABLES.replace("CIRCLE", "references staff"))
        database = self.sqlite(self.sh("dbfill --all --to sql s.fill"))
        self.assertIn(("line", "line_no"), [row[2:4] for row in database.execute("pragma foreign_key_list(refund)")])
        for form in "sql", "postgres":
            shared_cluster().new_database().sql(self.sh(f"dbfill --all --to {form} s.fill"))

    def test_the_example_store_adds_up(self):
        self.assertEqual(self.sqlite(self.sh(f"dbfill --all --to sql {STORE}")).execute(STORE_FAULTS).fetchall(), [(0, 0, 1)])
        database = shared_cluster().new_database()
        database.sql(self.sh(f"dbfill --all --to postgres {STORE}"))
        self.assertEqual(database.sql(STORE_FAULTS), "0|0|1")
        self.assertEqual(database.sql("select count(*) from pg_constraint where contype = 'f'"), "5")

    def test_all_tables_go_to_a_sqlite_file_or_a_folder(self):
        self.sh(f"dbfill --all {STORE} -o store.sqlite && dbfill --all {STORE} --to csv -o tables")
        database = sqlite3.connect(self.folder / "store.sqlite")
        self.addCleanup(database.close)
        self.assertEqual(database.execute(STORE_FAULTS).fetchall(), [(0, 0, 1)])
        self.assertEqual(self.sh("ls tables").split(), ["customers.csv", "lines.csv", "orders.csv", "products.csv", "staff.csv"])
