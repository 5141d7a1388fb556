use super::{read, read_noting, refused};

const TEXT: &str = "CITY\tSIGN\r\nMálaga\t𝄞\r\n";
const RECORD: &str = "{\"CITY\":\"Málaga\",\"SIGN\":\"𝄞\"}\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn unicode_is_recognised_with_and_without_a_mark() {
    let marked = format!("\u{FEFF}{TEXT}");
    assert_eq!(read(&marked, ""), RECORD);
    assert_eq!(read(&marked, "--encoding cp850"), RECORD);
    for text in [TEXT, &marked] {
        assert_eq!(read(utf16(text, u16::to_le_bytes), ""), RECORD);
        assert_eq!(read(utf16(text, u16::to_be_bytes), ""), RECORD);
    }
    let utf32: Vec<_> =
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect();
    assert_eq!(read(utf32, ""), RECORD);
    assert_eq!(
        read(utf16("市\n京都府京都市左京区\n", u16::to_be_bytes), "--encoding utf-16be"),
        "{\"市\":\"京都府京都市左京区\"}\n"
    );
    refused(&utf16(&marked, u16::to_le_bytes)[..11], "", "cut short");
}

#[test]
fn no_character_is_cut_where_a_long_text_is_read_in_parts() {
    let cell = "𝄞é".repeat(100_001);
    let (text, record) = (format!("A,B\n1,{cell}\n"), format!("{{\"A\":1,\"B\":\"{cell}\"}}\n"));
    assert!(read(&text, "") == record);
    assert!(read(utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes), "") == record);
}

#[test]
fn code_pages_are_named_or_guessed_aloud() {
    assert_eq!(read(b"A,B\nM\xA0laga,1\n", "--encoding cp850"), "{\"A\":\"Málaga\",\"B\":1}\n");
    assert_eq!(
        read_noting(b"A,B\nM\xE1laga,\x80\n", "", "--encoding"),
        "{\"A\":\"Málaga\",\"B\":\"€\"}\n"
    );
    assert_eq!(
        read_noting(b"A,B\n\xC3\xA9\xC3\xA8,\xEB\n", "", "--encoding"),
        "{\"A\":\"éè\",\"B\":\"ë\"}\n"
    );
    refused(b"A,B\nM\xE1laga,1\n", "--encoding utf-8", "is not valid UTF-8");
    refused(b"A,B\nM\xE1laga,1\n", "--strict", "is not valid UTF-8");
}

#[test]
fn the_second_byte_of_a_character_is_no_delimiter_or_escape() {
    // In Shift JIS these end in the bytes of | and \.
    assert_eq!(read(b"A|B\n\x83\x7C|1\n", "--encoding cp932"), "{\"A\":\"ポ\",\"B\":1}\n");
    assert_eq!(read(b"A\tB\n\x95\x5Cn\t1\n", "--encoding cp932"), "{\"A\":\"表n\",\"B\":1}\n");
}
