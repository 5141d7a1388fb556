//! Reading the statements that declare tables. All others are passed over.

use super::schema::{Bound, Column, Table};
use super::tokens::{Cursor, Statements, Token, items};
use crate::format::sql::{ForeignKey, SqlType, sqlite};
use crate::table::{Result, names};

/// The words that end the type of a column.
const AFTER_TYPE: &str = "NOT NULL PRIMARY UNIQUE REFERENCES CHECK DEFAULT CONSTRAINT COLLATE \
    GENERATED AS AUTO_INCREMENT AUTOINCREMENT COMMENT CHARSET ON USING IDENTITY";

/// What a script has declared so far.
#[derive(Default)]
struct Catalog {
    tables: Vec<Table>,
    /// Enumerations and domains, each as a table of one column called VALUE.
    types: Vec<Table>,
}

/// The tables that `sql` declares.
pub fn tables(sql: &str) -> Result<Vec<Table>> {
    let (mut catalog, mut statements) = (Catalog::default(), Statements::new(sql));
    while let Some(tokens) = statements.next()? {
        catalog.take(Cursor(&tokens));
    }
    catalog.tables.retain(|table| !table.name.starts_with("sqlite_") && !table.columns.is_empty());
    Ok(catalog.tables)
}

/// The columns of a key or an index. One in a function, as in `lower(email)`, counts as itself.
fn column_list(tokens: &[Token]) -> Vec<String> {
    fn column(mut item: Cursor) -> Option<String> {
        let name = item.name();
        item.group().and_then(|inner| column(Cursor(inner))).or(name)
    }
    items(tokens).filter_map(column).collect()
}

fn texts(tokens: &[Token]) -> Vec<String> {
    let text =
        |token: &Token| if let Token::Text(text) = token { Some(text.clone()) } else { None };
    tokens.iter().filter_map(text).collect()
}

/// Reads what follows REFERENCES.
fn reference(columns: Vec<String>, rest: &mut Cursor) -> Option<ForeignKey> {
    let parent = rest.name()?;
    Some(ForeignKey {
        columns,
        parent,
        parent_columns: rest.group().map(column_list).unwrap_or_default(),
    })
}

/// A domain's check, for the column called `name`.
fn for_column(check: &[Token], name: &str) -> Vec<Token> {
    let replaced = check.iter().map(|token| match token {
        Token::Group(inner) => Token::Group(for_column(inner, name)),
        _ if token.is("VALUE") => Token::Name(name.into()),
        _ => token.clone(),
    });
    replaced.collect()
}

/// Whether this is one of MySQL's indexes, and not a column called `key` or `index`.
fn is_index(item: Cursor) -> bool {
    let [first, rest @ ..] = item.0 else { return false };
    let is_columns = |token: &Token| matches!(token, Token::Group(inner) if matches!(inner[..], [Token::Word(_) | Token::Name(_) | Token::Group(_), ..]));
    first.is_among("KEY INDEX FULLTEXT SPATIAL")
        && rest.iter().take_while(|token| !token.is_among(AFTER_TYPE)).any(is_columns)
}

/// Removes the type of a column, and makes the column.
fn typed_column(name: String, item: &mut Cursor) -> Column {
    let (mut column, mut words, mut sizes) =
        (Column { name, ..Column::default() }, Vec::new(), &[][..]);
    while item.0.first().is_some_and(|token| !token.is_among(AFTER_TYPE))
        && !item.eat("CHARACTER SET")
    {
        match item.next() {
            Some(Token::Group(inner)) => sizes = inner,
            Some(token) if token.is(".") => words.clear(),
            Some(token) if token.is_among("[] ARRAY") => words = vec!["array".into()],
            Some(token) if token.is_among("UNSIGNED ZEROFILL") => {
                column.limits.least = Some(Bound { value: "0".into(), is_strict: false })
            }
            token => words.extend(token.map(|token| token.to_string().to_lowercase())),
        }
    }
    column.type_word = words.first().cloned().unwrap_or_default();
    column.limits.choices = texts(sizes);
    let sizes: String = sizes.iter().map(Token::to_string).collect();
    let declared = match column.type_word.as_str() {
        "tinyint" if sizes == "1" => "boolean".into(),
        "smallserial" => "smallint".into(),
        "serial" => "integer".into(),
        "bigserial" => "bigint".into(),
        "number" | "dec" | "money" => "decimal".into(),
        "float" | "double" | "real" if sizes.contains(',') => "decimal".into(),
        "char" | "character" if sizes.is_empty() && words.len() == 1 => "char(1)".into(),
        "varchar2" | "nvarchar2" | "varying" | "national" | "binary" | "varbinary" => {
            "varchar".into()
        }
        _ => words.join(" "),
    };
    column.sql_type = match column.type_word.as_str() {
        "interval" | "enum" | "set" => SqlType::Undeclared,
        _ if sizes.is_empty() => sqlite::declared_column("", &declared).sql_type,
        _ => sqlite::declared_column("", &format!("{declared}({sizes})")).sql_type,
    };
    column
}

/// Reads a column or a constraint into `table`.
fn add_element(table: &mut Table, mut item: Cursor, types: &[Table]) -> Option<()> {
    let is_kind = |token: &Token| token.is_among("PRIMARY UNIQUE FOREIGN CHECK EXCLUDE");
    if item.eat("CONSTRAINT") && !is_kind(item.0.first()?) {
        item.next();
    }
    if item.eat("PRIMARY KEY") {
        table.primary_key = column_list(item.later_group()?);
    } else if item.eat("UNIQUE") {
        table.unique.push(column_list(item.later_group()?));
    } else if item.eat("FOREIGN KEY") {
        let columns = column_list(item.later_group()?);
        item.eat("REFERENCES");
        table.foreign_keys.extend(reference(columns, &mut item));
    } else if item.eat("CHECK") {
        table.checks.push(item.group()?.to_vec());
    } else if item.eat("EXCLUDE USING") {
        table.unmet.push(format!("EXCLUDE {}", Token::Group(item.later_group()?.to_vec())));
    } else if !is_index(item) && !item.eat("LIKE") && !item.eat("NOT NULL") {
        add_column(table, item.name()?, item, types);
    }
    Some(())
}

/// Reads the type and the clauses of a column, which replaces any of the same name.
fn add_column(table: &mut Table, name: String, mut item: Cursor, types: &[Table]) {
    let mut column = typed_column(name.clone(), &mut item);
    if let Some(own_type) = types.iter().find(|it| names::same(&it.name, &column.type_word)) {
        column = Column { name: name.clone(), ..own_type.columns[0].clone() };
        table.checks.extend(own_type.checks.iter().map(|check| for_column(check, &name)));
    }
    while !item.0.is_empty() {
        if item.eat("NOT NULL") {
            column.is_required = true;
        } else if item.eat("PRIMARY KEY") {
            table.primary_key = vec![name.clone()];
        } else if item.eat("UNIQUE") {
            table.unique.push(vec![name.clone()]);
        } else if item.eat("REFERENCES") {
            table.foreign_keys.extend(reference(vec![name.clone()], &mut item));
        } else if item.eat("CHECK") {
            table.checks.extend(item.group().map(<[Token]>::to_vec));
        } else if item.eat("AS") {
            column.is_generated |= item.group().is_some();
        } else {
            item.next();
        }
    }
    match table.position(&name) {
        Some(position) => table.columns[position] = column,
        None => table.columns.push(column),
    }
}

impl Catalog {
    fn position(&self, name: &str) -> Option<usize> {
        self.tables.iter().position(|table| names::same(&table.name, name))
    }

    fn forget(&mut self, name: &str) {
        self.tables.retain(|table| !names::same(&table.name, name));
    }

    /// Takes in a statement, as far as it is of a kind that matters.
    fn take(&mut self, mut rest: Cursor) -> Option<()> {
        if rest.eat("ALTER TABLE") {
            return self.alter(rest);
        } else if rest.eat("DROP TABLE") {
            rest.eat("IF EXISTS");
            items(rest.0).filter_map(|mut item| item.name()).for_each(|name| self.forget(&name));
        } else if rest.eat("CREATE") {
            rest.eat("OR REPLACE");
            rest.eat("UNLOGGED");
            return self.create(rest);
        }
        Some(())
    }

    fn create(&mut self, mut rest: Cursor) -> Option<()> {
        if rest.eat("UNIQUE INDEX") {
            while !rest.next()?.is("ON") {}
            rest.eat("ONLY");
            let position = self.position(&rest.name()?)?;
            self.tables[position].unique.push(column_list(rest.later_group()?));
            return Some(());
        }
        let kind = rest.next().filter(|kind| kind.is_among("TABLE TYPE DOMAIN"))?;
        rest.eat("IF NOT EXISTS");
        let mut table = Table { name: rest.name()?, ..Table::default() };
        if kind.is("TABLE") {
            items(rest.group()?).for_each(|item| _ = add_element(&mut table, item, &self.types));
            self.forget(&table.name);
            self.tables.push(table);
        } else {
            rest.eat("AS");
            add_column(&mut table, "VALUE".into(), rest, &self.types);
            self.types.push(table);
        }
        Some(())
    }

    fn alter(&mut self, mut rest: Cursor) -> Option<()> {
        rest.eat("IF EXISTS");
        rest.eat("ONLY");
        let position = self.position(&rest.name()?)?;
        if rest.eat("ATTACH PARTITION") {
            self.forget(&rest.name()?);
        } else {
            items(rest.0)
                .for_each(|action| _ = change(&mut self.tables[position], action, &self.types));
        }
        Some(())
    }
}

/// Applies one action of an ALTER TABLE.
fn change(table: &mut Table, mut action: Cursor, types: &[Table]) -> Option<()> {
    let verb = action.next()?;
    let is_of_column = action.eat("COLUMN");
    _ = action.eat("IF NOT EXISTS") || action.eat("IF EXISTS");
    if verb.is_among("ADD MODIFY") {
        return add_element(table, action, types);
    }
    let name = action.name()?;
    let position = table.position(&name)?;
    let column = &mut table.columns[position];
    if verb.is("DROP") && (is_of_column || action.0.is_empty()) {
        table.columns.remove(position);
    } else if action.eat("SET NOT NULL") {
        column.is_required = true;
    } else if action.eat("DROP NOT NULL") {
        column.is_required = false;
    } else if action.eat("TYPE") || action.eat("SET DATA TYPE") {
        let is_required = column.is_required;
        add_column(table, name, action, types);
        table.columns[position].is_required = is_required;
    } else if verb.is_among("RENAME CHANGE") {
        table.unmet.push(format!("the new name of {name}"));
    }
    Some(())
}
