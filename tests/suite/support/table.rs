//! dBASE III tables made from the format's description, with none of the product's code.

struct Field {
    name: String,
    letter: u8,
    width: usize,
    decimals: u8,
}

/// A table under construction: `Dbf::new("ID:N:4 NAME:C:8").row(["1", "anvil"]).bytes()`.
pub struct Dbf {
    fields: Vec<Field>,
    records: Vec<u8>,
    count: u32,
    language: u8,
}

impl Dbf {
    /// `fields` are `NAME:TYPE:WIDTH[:DECIMALS]`, between spaces. The text is marked as UTF-8.
    pub fn new(fields: &str) -> Self {
        let field = |declaration: &str| {
            let parts: Vec<_> = declaration.split(':').collect();
            let decimals = parts.get(3).map_or(0, |decimals| decimals.parse().unwrap());
            Field {
                name: parts[0].into(),
                letter: parts[1].as_bytes()[0],
                width: parts[2].parse().unwrap(),
                decimals,
            }
        };
        Self {
            fields: fields.split_whitespace().map(field).collect(),
            records: Vec::new(),
            count: 0,
            language: 0xFF,
        }
    }

    pub fn language(self, language: u8) -> Self {
        Self { language, ..self }
    }

    /// Adds a record. Numbers are padded on the left, and the rest on the right.
    #[track_caller]
    pub fn row(mut self, cells: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        let cells: Vec<_> = cells.into_iter().collect();
        assert_eq!(cells.len(), self.fields.len());
        self.records.push(b' ');
        for (field, cell) in self.fields.iter().zip(&cells) {
            let padding = vec![b' '; field.width - cell.as_ref().len()];
            let parts = if b"NF".contains(&field.letter) {
                [&padding, cell.as_ref()]
            } else {
                [cell.as_ref(), &padding]
            };
            self.records.extend(parts.concat());
        }
        self.count += 1;
        self
    }

    /// Adds a record for each line, with `|` between cells. A line that starts with `*` is deleted.
    #[track_caller]
    pub fn rows(mut self, lines: &str) -> Self {
        for line in lines.lines() {
            let start = self.records.len();
            self = self.row(line.strip_prefix('*').unwrap_or(line).split('|'));
            self.records[start] = if line.starts_with('*') { b'*' } else { b' ' };
        }
        self
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut bytes = vec![0x03, 124, 2, 29];
        bytes.extend(self.count.to_le_bytes());
        bytes.extend((33 + 32 * self.fields.len() as u16).to_le_bytes());
        bytes.extend(
            (1 + self.fields.iter().map(|field| field.width as u16).sum::<u16>()).to_le_bytes(),
        );
        bytes.resize(32, 0);
        bytes[29] = self.language;
        for field in &self.fields {
            let mut descriptor = [0; 32];
            descriptor[..field.name.len()].copy_from_slice(field.name.as_bytes());
            (descriptor[11], descriptor[16], descriptor[17]) =
                (field.letter, field.width as u8, field.decimals);
            bytes.extend(descriptor);
        }
        [&bytes[..], &[0x0D], &self.records, &[0x1A]].concat()
    }
}
