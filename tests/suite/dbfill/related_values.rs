//! Expressions that read other records, trees, and tables that refer to each other.

use super::*;

fn number(text: &str) -> usize {
    text.parse().unwrap()
}

#[test]
fn expressions_read_picked_records_and_add_up_children() {
    let scratch = script(
        &[
            &table("makers"),
            "@FIELD DATA, NAME, 100, 30, COMPANY\n",
            &table("products"),
            "@FIELD DATA, PRICE, 100, 2, INTEGER;;1;99;N\n@FIELD SF-KEY, MAKER, makers;ID, 50\n",
            &table("orders"),
            "@FIELD DATA, TOTAL, 100, 9, EXPRESSION;;\"sum(lines.PRICE)\"\n",
            "@FIELD DATA, BOTH, 100, 9, EXPRESSION;;\"TOTAL * 10 + count(lines)\"\n",
            &table("lines"),
            "@FIELD PF-KEY, ORD, orders;ID, 1, 4, 80\n@FIELD SF-KEY, PRODUCT, products;ID, 90\n",
            "@FIELD DATA, PRICE, 100, 2, EXPRESSION;;\"PRODUCT.PRICE\"\n",
            "@FIELD DATA, MAKER, 100, 30, EXPRESSION;;\"PRODUCT.MAKER.NAME\"\n",
            "@FIELD DATA, N, 100, 1, EXPRESSION;;\"child_number()\"\n",
            "@FIELD DATA, TOTAL, 100, 9, EXPRESSION;;\"ORD.TOTAL\"\n",
            "@GENERATE, orders; 1500\n@GENERATE, products; 20\n@GENERATE, makers; 5",
        ]
        .concat(),
    );
    let [makers, products, orders, lines] = ["makers", "products", "orders", "lines"]
        .map(|name| records(&scratch, &format!("-t {name}")));
    let (mut totals, mut counts) = (vec![0; 1500], vec![0; 1500]);
    for line in &lines {
        let order = number(&line[1]) - 1;
        let product = line[2].parse().ok().map(|id: usize| &products[id - 1]);
        let maker = product.and_then(|it| it[2].parse().ok()).map(|id: usize| &makers[id - 1]);
        assert_eq!(line[3], product.map_or("", |it| &it[1]));
        assert_eq!(line[4], maker.map_or("", |it| &it[1]));
        totals[order] += line[3].parse().unwrap_or(0);
        counts[order] += 1;
        assert_eq!((number(&line[5]), &line[6]), (counts[order], &orders[order][1]));
    }
    assert!(
        orders
            .iter()
            .map(|it| number(&it[2]))
            .eq(totals.iter().zip(counts).map(|(total, count)| total * 10 + count))
    );
    assert_shards_agree(&scratch, "");
    assert_shards_agree(&scratch, "-t lines");
}

#[test]
fn what_cannot_be_read_is_named() {
    for (expression, message) in [
        ("ID.NAME", "ID is not a PF-KEY or an SF-KEY"),
        ("K.IB", "t has no field 'IB'"),
        ("count(t)", "not a data base whose first PF-KEY refers to t"),
        ("child_number()", "needs a PF-KEY"),
        ("K.A + 1", "cycle: A -> A"),
        ("K.ID + IB", "s.fill:7:45: no field 'IB'"),
    ] {
        let fields =
            format!("@FIELD SF-KEY, K, t;ID\n@FIELD DATA, A, 100, 5, EXPRESSION;;\"{expression}\"");
        with_fields(&fields, 1).fails("dbfill s.fill", 1, message);
    }
}

#[test]
fn the_number_of_children_follows_a_distribution() {
    let scratch = with_fields(&(table("u") + "@FIELD PF-KEY, T, t;ID, 1, 3, 100, ZIPF"), 3000);
    let sizes = frequencies(frequencies(column(&records(&scratch, "-t u"), 1)).into_values());
    for (size, elevenths) in [(1, 6.0), (2, 3.0), (3, 2.0)] {
        assert_share(sizes[&size], 3000, elevenths / 11.0);
    }
}

#[test]
fn earlier_makes_a_tree() {
    let scratch = with_fields("@FIELD SF-KEY, BOSS, t;ID, EARLIER", 2000);
    let rows = records(&scratch, "");
    assert!(rows[0][1].is_empty() && rows[1..].iter().all(|row| number(&row[1]) < number(&row[0])));
    assert_share(
        rows[1..].iter().filter(|row| 2 * number(&row[1]) <= number(&row[0])).count(),
        2000,
        0.5,
    );
    assert_shards_agree(&scratch, "");
}

#[test]
fn tables_may_refer_to_each_other() {
    let shops = table("shops") + "@FIELD SF-KEY, MANAGER, staff;ID\n";
    let scratch = script(
        &(shops + &table("staff") + "@FIELD PF-KEY, SHOP, shops;ID, 2, 2\n@GENERATE, shops; 50"),
    );
    let managers: Vec<_> = column(&records(&scratch, ""), 1).into_iter().map(number).collect();
    assert!(managers.iter().all(|id| (1..=100).contains(id)) && managers.iter().any(|&id| id > 50));
}

#[test]
fn scale_multiplies_every_generate() {
    let scratch = with_fields(&(table("u") + "@GENERATE, u; 3"), 10);
    for (options, count) in [("--scale 2.5 -t t", 25), ("--scale 0.01", 1), ("--scale 2 -n 7", 7)] {
        assert_eq!(records(&scratch, options).len(), count);
    }
    scratch.fails("dbfill --scale 0 s.fill", 2, "above 0");
}
