"""A table of people, as dbfill, Mimesis and Faker make it. Run with a peer's name and a count, it prints that peer's."""
import csv
import shlex
import sys

AIM = 100
SCRIPT = """DB-FILL VERSION 1
@RANDOM SEED, 1
@DATA BASE, people, people.csv
@FIELD KEY, ID, 36, UUID
@FIELD DATA, FIRST, 100, 20, PERSON;;FIRST
@FIELD DATA, LAST, 100, 20, PERSON;;LAST
@FIELD DATA, EMAIL, 100, 50, PERSON;;EMAIL
@FIELD DATA, PHONE, 100, 16, PERSON;;PHONE
@FIELD DATA, STREET, 100, 30, PLACE;;STREET
@FIELD DATA, CITY, 100, 20, PLACE;;CITY
@FIELD DATA, POSTCODE, 100, 8, PLACE;;POSTCODE
@FIELD DATA, BORN, 100, 10, DATE;;1950-01-01;2005-12-31
"""


def mimesis_columns():
    from mimesis import Generic
    made = Generic(seed=1)
    person, address = made.person, made.address
    return [made.cryptographic.uuid, person.first_name, person.last_name, person.email, person.phone_number,
            address.address, address.city, address.postal_code, lambda: made.datetime.date(1950, 2005)]


def faker_columns():
    from faker import Faker
    made = Faker(use_weighting=False)
    return [made.uuid4, made.first_name, made.last_name, made.email, made.phone_number,
            made.street_address, made.city, made.postcode, made.date_object]


PEERS = {"Mimesis": (mimesis_columns, 200_000), "Faker": (faker_columns, 50_000)}


def people(count=20_000_000):
    """Each side makes enough records for its start-up not to count, and is compared by records a second."""
    from measure import in_turn, output
    with open("people.fill", "w") as file:
        file.write(SCRIPT)
    sides = {"ours": ("dbfill --text people.fill -n {}", count)}
    sides |= {name: (f"python {shlex.quote(__file__)} {name} {{}}", min(count, most)) for name, (_, most) in PEERS.items()}
    for name, (line, _) in sides.items():
        rows = list(csv.reader(output(line.format(100)).splitlines()))
        assert len(rows) == 100 and all(len(row) == 9 and all(row) and "@" in row[3] for row in rows), name
    runs = in_turn([line.format(records) for line, records in sides.values()], rounds=3)
    rates = [records / run.seconds for (_, records), run in zip(sides.values(), runs)]
    ratio = rates[0] / max(rates[1:])
    print(f"people: {ratio:.0f}x the fastest peer  aim {AIM}x" + (", MISSED" if ratio < AIM else ""))
    for name, run, rate in zip(sides, runs, rates):
        print(f"    {name:12} {run.seconds:7.3f} s  {rate:10.0f} records/s  peak {run.megabytes:5.0f} MB")


if __name__ == "__main__":
    columns = PEERS[sys.argv[1]][0]()
    csv.writer(sys.stdout, lineterminator="\n").writerows([make() for make in columns] for _ in range(int(sys.argv[2])))
