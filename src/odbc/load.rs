//! Loading a table into a database, wholly or not at all.

use std::collections::HashSet;
use std::path::Path;

use super::catalog::{self, TableName};
use super::insert::Insertion;
use super::product::Product;
use super::type_list::TypeList;
use super::{Database, fetch};
use crate::format::sql::{Cell, Outgoing, SqlColumn, SqlType, column, sqlite};
use crate::stream::Reader;
use crate::table::Caseless;
use crate::table::names::Naming;
use crate::table::notice::{self, Once};
use crate::table::{Column, Error, Family, Fit, Record, Result, Schema, excerpt, names};

/// What to do if the table is there already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Fail.
    Create,
    /// Add to its rows.
    Append,
    /// Put the new table in its place.
    Replace,
}

impl Database {
    /// Loads the records into the table called `typed`, and commits.
    pub fn load(&self, reader: Reader, typed: &str, mode: Mode) -> Result<()> {
        if self.product == Product::Mdbtools || self.connection.set_autocommit(false).is_err() {
            return Err(Error::data(
                "this driver cannot write in a transaction; load into another",
            ));
        }
        if reader.schema().columns().is_empty() {
            return Err(Error::data("the input has no fields, so there is nothing to load"));
        }
        match (self.table_at_hand(typed)?, mode) {
            (None, _) => self.load_new(reader, &self.new_name(typed)?, false),
            (Some(table), Mode::Create) => Err(Error::data(format!(
                "there is a table '{table}' already; --append adds to it and --replace replaces it"
            ))),
            (Some(table), Mode::Replace) if self.product.is_familiar() => {
                self.load_new(reader, &table, true)
            }
            (Some(table), _) => self.load_existing(reader, &table, mode == Mode::Replace),
        }
    }

    /// Copies a table of our own into a temporary database, where `x.txt` is also called `x`.
    pub fn adopt(&self, reader: Reader, file: &Path) -> Result<()> {
        let [stem, extension] = [file.file_stem(), file.extension()]
            .map(|part| part.unwrap_or_default().to_string_lossy().into_owned());
        let view = self.quoted(&stem);
        let table = TableName { schema: stem, name: extension };
        // A database with no name lies in a temporary file. None can be attached in a transaction.
        self.connection.set_autocommit(true)?;
        if !["main", "temp"].iter().any(|own| names::same(own, &table.schema)) {
            self.execute(&format!("ATTACH '' AS {view}"))?;
        }
        self.connection.set_autocommit(false)?;
        self.load_new(reader, &table, false)?;
        self.execute(&format!(
            "CREATE TEMP VIEW {view} AS SELECT * FROM {}",
            self.quoted_table(&table)
        ))
    }

    fn new_name(&self, typed: &str) -> Result<TableName> {
        let qualified = typed.split_once('.').filter(|_| self.product != Product::Sqlite);
        let (schema, name) = qualified.unwrap_or(("", typed));
        self.check_name(name, self.connection.max_table_name_len().unwrap_or(0))?;
        Ok(TableName { schema: schema.into(), name: name.into() })
    }

    /// PostgreSQL would cut a long name without a word.
    fn check_name(&self, name: &str, longest: u16) -> Result<()> {
        if longest > 0 && name.len() > longest.into() && self.product != Product::Sqlite {
            let found =
                format!("the name '{name}' is past the database's limit of {longest} bytes");
            return Err(Error::data(found + "; choose a shorter one"));
        }
        Ok(())
    }

    /// A table may have two fields of one name. Only PostgreSQL is known to tell `a` from `A`.
    fn name_apart(&self, fields: &mut [Outgoing]) {
        let key = if self.product == Product::Postgres { str::to_owned } else { str::caseless };
        Naming { key, ..column::NAMING }
            .rename_repeats(fields.iter_mut().map(|one| &mut one.column.name), 0);
        for Outgoing { field, column, .. } in
            fields.iter().filter(|one| one.field.name != one.column.name)
        {
            let found = format!("the name is repeated, so its column is '{}'", column.name);
            notice::warn(Error::data(found).in_field(&field.name));
        }
    }

    fn load_new(&self, reader: Reader, table: &TableName, replaces: bool) -> Result<()> {
        let proposed = |field: &Column| match self.settings.plain {
            true => SqlColumn::new(&field.name, SqlType::of_field(field)),
            false => SqlColumn::noted_on(field),
        };
        let fields = reader.schema().columns().iter();
        let mut fields: Vec<_> =
            fields.map(|field| Outgoing::new(field, proposed(field))).collect();
        self.name_apart(&mut fields);
        let mut reader = self.profile(reader, &mut fields, false)?;
        fields.iter_mut().try_for_each(|field| self.settle(field))?;
        let table = self.quoted_table(table);
        let definition = self.definition(&fields)?;
        if replaces {
            self.execute(&format!("DROP TABLE {table}"))?;
        }
        self.execute(&format!("CREATE TABLE {table} ({definition})"))?;
        self.fill(&table, &fields, &mut reader).inspect_err(|_| {
            // Elsewhere a CREATE may have committed itself.
            if !self.product.is_familiar() && self.connection.rollback().is_ok() {
                let _ = self.execute(&format!("DROP TABLE {table}"));
                let _ = self.connection.commit();
            }
        })
    }

    fn load_existing(&self, reader: Reader, table: &TableName, empties: bool) -> Result<()> {
        let quoted = self.quoted_table(table);
        let no_rows = format!("SELECT * FROM {quoted} WHERE 1 = 0");
        let described = || {
            let cursor = self.connection.execute(&no_rows, (), None)?;
            cursor.map_or(Ok(Vec::new()), |mut cursor| fetch::describe(&mut cursor))
        };
        let columns = self.select(&no_rows)?.columns.map_or_else(described, Ok)?;
        let mut fields = paired(reader.schema(), &columns, table)?;
        let mut reader = self.profile(reader, &mut fields, true)?;
        if empties {
            self.execute(&format!("DELETE FROM {quoted}"))?;
        }
        self.fill(&quoted, &fields, &mut reader)
    }

    /// Reads the whole input before the database is touched, and returns it to be read again.
    fn profile(&self, reader: Reader, fields: &mut [Outgoing], exists: bool) -> Result<Reader> {
        // No lock is held meanwhile, so two loads into one SQLite file can take turns.
        self.connection.rollback()?;
        let mut text = Vec::new();
        reader.first_pass(&std::env::temp_dir(), |block| {
            for record in block.records() {
                if record.is_deleted() {
                    notice::deleted_records("loaded", record.number);
                }
                for field in &mut *fields {
                    let cell = field.cell(record, &mut text)?;
                    self.check(field, record, cell, exists)?;
                    field.profile.take(cell);
                }
            }
            Ok(())
        })
    }

    /// Fails if the cell would not arrive whole.
    fn check(&self, outgoing: &Outgoing, record: Record, cell: Cell, exists: bool) -> Result<()> {
        static ROUNDED: Once = Once::new();
        let Outgoing { field, column: SqlColumn { sql_type, .. }, .. } = outgoing;
        let is_strict = self.product != Product::Sqlite && *sql_type != SqlType::Binary;
        let (bytes, found, advice) = match cell {
            Cell::Binary(bytes) if exists && is_strict => (bytes, "is binary", None),
            Cell::Text(text) if is_strict && text.contains(&0) => {
                (text, "has a NUL", Some("dbpurge --repair removes it"))
            }
            // SQLite changes nothing but numbers.
            Cell::Text(text) if exists && (is_strict || outgoing.column.keeps_doubles) => {
                let Some(reason) = outgoing.silent_loss(text) else { return Ok(()) };
                let found = format!("{} {reason} for a column of {sql_type}", excerpt(text));
                if self.settings.fit == Fit::Exact {
                    return Err(field.error(record, found + "; --truncate allows the loss"));
                }
                ROUNDED.warn(|| field.error(record, found + "; the database cuts or rounds it"));
                return Ok(());
            }
            _ => return Ok(()),
        };
        let advice = advice.unwrap_or("change the column's type");
        let found = format!("{} {found}, which a column of {sql_type} cannot hold", excerpt(bytes));
        Err(field.error(record, format!("{found}; {advice}")))
    }

    /// Makes a new column hold all that the profile has found.
    fn settle(&self, Outgoing { field, column, profile }: &mut Outgoing) -> Result<()> {
        self.check_name(&column.name, self.connection.max_column_name_len().unwrap_or(0))?;
        column.sql_type = column.sql_type.holding(profile);
        if field.kind.family() != Family::Text && column.sql_type == SqlType::Text {
            let found = format!("some cell is not a valid {}", field.kind.family());
            notice::warn(Error::data(found + ", so the column is text").in_field(&field.name));
        }
        column.keeps_doubles = self.product == Product::Sqlite
            && sqlite::can_keep_doubles(column, profile, self.settings.fit);
        if profile.has_null {
            (column.required, column.key) = (false, None);
        }
        Ok(())
    }

    /// What stands between the brackets of CREATE TABLE.
    fn definition(&self, fields: &[Outgoing]) -> Result<String> {
        let types = TypeList::of(self)?;
        let declared = |Outgoing { column, profile, .. }: &Outgoing| {
            let (name, sql_type) = (self.quoted(&column.name), types.name_for(column, profile)?);
            Ok(format!("{name} {sql_type}{}", if column.required { " NOT NULL" } else { "" }))
        };
        let mut parts = fields.iter().map(declared).collect::<Result<Vec<_>>>()?;
        let columns: Vec<_> = fields.iter().map(|field| field.column.clone()).collect();
        let key = column::whole_key(&columns);
        if !key.is_empty() {
            let names: Vec<_> = key.iter().map(|column| self.quoted(&column.name)).collect();
            parts.push(format!("PRIMARY KEY ({})", names.join(", ")));
        }
        Ok(parts.join(", "))
    }

    /// Inserts the records and commits.
    fn fill(&self, table: &str, fields: &[Outgoing], reader: &mut Reader) -> Result<()> {
        // ODBC lets a driver pass over a bad row in an array with no more than a warning.
        let uses_arrays = !self.product.is_familiar() && !self.settings.row_by_row;
        let count = || -> Result<Option<u64>> {
            let sql = format!("SELECT COUNT(*) FROM {table}");
            let answer = if uses_arrays { self.ask_one(&sql, &[])? } else { None };
            Ok(answer.and_then(|count| count.parse().ok()))
        };
        let before = count()?;
        let sent = Insertion::new(self, table, fields).run(reader)?;
        if before.zip(count()?).is_some_and(|(before, after)| after < before + sent) {
            let found = "some records are rejected, so nothing is loaded";
            return Err(Error::data(format!("{found}; --row-by-row tells which")));
        }
        self.connection.commit().map_err(|refusal| {
            Error::data(format!("the commit has failed: {}", Error::from(refusal).message()))
        })
    }
}

/// Each field with the column of its name.
fn paired(schema: &Schema, columns: &[SqlColumn], table: &TableName) -> Result<Vec<Outgoing>> {
    let pair = |field: &Column| {
        let found = catalog::called(&field.name, columns, |column| vec![column.name.clone()]);
        found.first().map(|&column| Outgoing::new(field, column.clone())).ok_or_else(|| {
            let hint = names::suggest(&field.name, columns.iter().map(|one| one.name.as_str()));
            let advice = hint.as_deref().unwrap_or("; dbfield drops or renames a field");
            Error::data(format!("'{table}' has no such column{advice}")).in_field(&field.name)
        })
    };
    let fields = schema.columns().iter().map(pair).collect::<Result<Vec<_>>>()?;
    // SQLite would keep one of the two values without a word.
    let mut taken = HashSet::new();
    if let Some(Outgoing { field, column, .. }) =
        fields.iter().find(|one| !taken.insert(&one.column.name))
    {
        let found = format!("another field goes to the column '{}' too", column.name);
        return Err(Error::data(found + "; dbfield drops or renames a field").in_field(&field.name));
    }
    Ok(fields)
}
