//! Dependencies as rules for `make`.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::Dependencies;
use crate::table::{Error, Result, excerpt};

/// A file name as one word of a rule, from which `make` can expand nothing.
fn word(path: &Path) -> Result<Vec<u8>> {
    let name = path.as_os_str().as_bytes();
    let is_member = name.ends_with(b")");
    // A bare name could be a home folder or a directive.
    let is_special = name.starts_with(b"~") || !name.contains(&b'/') && name.starts_with(b".");
    let mut word = if is_special { b"./".to_vec() } else { Vec::new() };
    for &byte in name {
        if byte.is_ascii_control() || b";=|%\\".contains(&byte) || byte == b'(' && is_member {
            let reason =
                format!("make cannot take the {} in this name; rename it", excerpt([byte]));
            return Err(Error::data(reason).in_file(path));
        }
        word.extend(match byte {
            b'$' => Some(b'$'),
            b' ' | b'#' | b':' | b'*' | b'?' | b'[' => Some(b'\\'),
            _ => None,
        });
        word.push(byte);
    }
    Ok(word)
}

impl Dependencies {
    /// A rule that makes `target` depend on every file that exists. All but the entries also get an
    /// empty rule, so that removing one of them does not stop `make`.
    pub fn make_rules(&self, target: &Path) -> Result<Vec<u8>> {
        let (mut rule, mut empty_rules) = ([word(target)?, b":".to_vec()].concat(), Vec::new());
        for file in self.iter().filter(|file| file.size.is_some()) {
            let name = word(&file.path)?;
            rule.extend([b" \\\n ", &name[..]].concat());
            if !file.is_entry {
                empty_rules.extend([&name[..], b":\n"].concat());
            }
        }
        Ok([rule, empty_rules].join(&b'\n'))
    }
}
