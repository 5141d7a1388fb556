//! Dividing records by key, so that equal keys of any two tables fall in the same shard.

use crate::stream::{Reader, Writer};
use crate::table::{Column, Result, Shard};

/// FNV-1a, then mixed so that the high bits depend on every byte. Shards made by different releases
/// must agree, so neither this nor the bytes of a key may change.
fn hash(key: &[u8]) -> u64 {
    let hash = key.iter().fold(0xCBF2_9CE4_8422_2325, |hash: u64, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3)
    });
    (hash ^ hash >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// Writes the records whose `keys` belong to `shard`.
pub fn write_shard(
    reader: &mut Reader,
    keys: &[Column],
    shard: Shard,
    writer: &mut Writer,
) -> Result<()> {
    reader.transform(writer, Vec::new, |block, key, out| {
        for record in block.records() {
            key.clear();
            keys.iter().for_each(|column| column.value(record).write_key(key));
            if (u128::from(hash(key)) * u128::from(shard.parts)) >> 64
                == u128::from(shard.index - 1)
            {
                out.push(record.bytes);
            }
        }
        Ok(())
    })
}
