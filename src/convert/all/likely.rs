//! What names suggest about the keys of tables that declare none.

use crate::table::{Caseless, Class, Column, Schema};

/// What people call a key, alone or at either end of a longer name.
const KEY_WORDS: [&str; 12] =
    ["id", "code", "cod", "codi", "codigo", "key", "no", "nr", "num", "number", "numero", "ref"];

/// A name without its case and what parts its words.
pub fn bare(name: &str) -> String {
    name.caseless().chars().filter(|letter| letter.is_alphanumeric()).collect()
}

/// The field that is the primary key, if any is: one that counts itself up, or else the first.
pub fn primary_key(schema: &Schema) -> Option<&Column> {
    let is_code = |field: &&Column| match field.kind.class() {
        Class::Text | Class::Varchar | Class::Integer => true,
        class => class == Class::Numeric && field.decimals == 0,
    };
    let counter = schema.columns().iter().find(|field| field.counter.is_some());
    counter.or(schema.columns().first().filter(is_code))
}

/// Whether a field says by itself that it is a key.
pub fn looks_like_key(field: &Column) -> bool {
    let name = bare(&field.name);
    // Too many other words begin as these do.
    let opens = |word: &str| word.len() > 2 || word == "id";
    let marks = |word: &&str| name.ends_with(word) || opens(word) && name.starts_with(word);
    field.counter.is_some() || KEY_WORDS.iter().any(marks)
}

/// Whether `field` is named after the field `key` of `table`. All three names are [`bare`].
pub fn refers(field: &str, table: &str, key: &str) -> bool {
    let is_table = |part: &str| {
        let stem = part.strip_suffix('y').unwrap_or(part);
        stem.len() > 2 && table.starts_with(stem)
    };
    field == key && !KEY_WORDS.contains(&key) && !key.is_empty()
        || field.strip_suffix(key).or(field.strip_prefix(key)).is_some_and(is_table)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_refers_by_the_name_of_the_key_or_of_its_table() {
        let refers = |field, table, key| refers(&bare(field), &bare(table), &bare(key));
        assert!(refers("CUST_NO", "clients", "CustNo"));
        assert!(refers("category_id", "categories", "id"));
        assert!(refers("ID_CLIENT", "CLIENTS", "ID"));
        assert!(!refers("ID", "clients", "ID"));
        assert!(!refers("PAID", "parts", "ID"));
        assert!(!refers("ORDER_ID", "clients", "ID"));
    }
}
