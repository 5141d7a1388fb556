//! The code pages that we know, and the language bytes that stand for them.

use encoding_rs as web;
use oem_cp::code_table as dos;

/// How the bytes of a code page map to characters.
pub(super) enum Mapping {
    Utf8,
    /// Bytes are code points.
    Latin1,
    /// The characters of bytes 128 to 255.
    Dos(&'static [char; 128]),
    /// The same, with some bytes unassigned.
    DosWithGaps(&'static [Option<char>; 128]),
    /// The characters from byte 128 on; code page 437 supplies any that are left.
    Listed(&'static str),
    SingleByte(&'static web::Encoding),
    MultiByte(&'static web::Encoding),
}

pub(super) struct CodePage {
    /// The Windows code page identifier.
    pub number: u16,
    /// The name that we print, and write into a `.cpg` file.
    pub name: &'static str,
    /// Other names, in upper case without punctuation.
    pub aliases: &'static [&'static str],
    /// The first is the one that we write.
    pub language_bytes: &'static [u8],
    pub mapping: Mapping,
}

const fn page(
    number: u16,
    name: &'static str,
    aliases: &'static [&'static str],
    language_bytes: &'static [u8],
    mapping: Mapping,
) -> CodePage {
    CodePage { number, name, aliases, language_bytes, mapping }
}

const MAZOVIA: &str = "ÇüéâäàąçêëèïîćÄĄĘęłôöĆûùŚÖÜ¢Ł¥śƒŹŻóÓńŃźż";
const KAMENICKY: &str = "ČüéďäĎŤčěĚĹÍľĺÄÁÉžŽôöÓůÚýÖÜŠĽÝŘťáíóúňŇŮÔšřŕŔ¼§";
const MAC_CENTRAL: &str = "ÄĀāÉĄÖÜáąČäčĆćéŹźĎíďĒēĖóėôöõúĚěü†°Ę£§•¶ß®©™ę¨≠ģĮįĪ≤≥īĶ∂∑łĻļĽľĹĺŅ\
    ņŃ¬√ńŇ∆«»…\u{a0}ňŐÕőŌ–—“”‘’÷◊ōŔŕŘ‹›řŖŗŠ‚„šŚśÁŤťÍŽžŪÓÔūŮÚůŰűŲųÝýķŻŁżĢˇ";
const MAC_GREEK: &str = "Ä¹²É³ÖÜ\u{385}àâä\u{384}¨çéèêë£™îï•½‰ôö¦€ùûü†ΓΔΘΛΞΠß®©ΣΪ§≠°·Α±≤≥¥ΒΕΖΗΙΚΜΦΫΨΩ\
    άΝ¬ΟΡ≈Τ«»…\u{a0}ΥΧΆΈœ–―“”‘’÷ΉΊΌΎέήίόΏύαβψδεφγηιξκλμνοπώρστθωςχυζϊϋΐΰ\u{ad}";

pub(super) const UTF8: u8 = 0;
pub(super) const CP1252: u8 = 1;
pub(super) const PAGE_COUNT: usize = 56;

use Mapping::{Dos, DosWithGaps, Latin1, Listed, MultiByte, SingleByte, Utf8};

#[rustfmt::skip]
pub(super) static PAGES: [CodePage; PAGE_COUNT] = [
    page(65001, "UTF-8", &["UTF8SIG", "ASCII", "USASCII"], &[0xFF], Utf8),
    page(1252, "CP1252", &["ANSI"], &[0x03, 0x57, 0x58, 0x59], SingleByte(&web::WINDOWS_1252_INIT)),
    page(1250, "CP1250", &[], &[0xC8], SingleByte(&web::WINDOWS_1250_INIT)),
    page(1251, "CP1251", &[], &[0xC9], SingleByte(&web::WINDOWS_1251_INIT)),
    page(1253, "CP1253", &[], &[0xCB], SingleByte(&web::WINDOWS_1253_INIT)),
    page(1254, "CP1254", &[], &[0xCA], SingleByte(&web::WINDOWS_1254_INIT)),
    page(1255, "CP1255", &[], &[0x7D], SingleByte(&web::WINDOWS_1255_INIT)),
    page(1256, "CP1256", &[], &[0x7E], SingleByte(&web::WINDOWS_1256_INIT)),
    page(1257, "CP1257", &[], &[0xCC], SingleByte(&web::WINDOWS_1257_INIT)),
    page(1258, "CP1258", &[], &[], SingleByte(&web::WINDOWS_1258_INIT)),
    page(874, "CP874", &["TIS620", "885911"], &[0x7C, 0x50], SingleByte(&web::WINDOWS_874_INIT)),
    page(437, "CP437", &[], &[0x01, 0x09, 0x0B, 0x0D, 0x0F, 0x11, 0x15, 0x18, 0x19, 0x1B], Dos(&dos::DECODING_TABLE_CP437)),
    page(850, "CP850", &[], &[0x02, 0x0A, 0x0E, 0x10, 0x12, 0x14, 0x16, 0x1A, 0x1D, 0x25, 0x37], Dos(&dos::DECODING_TABLE_CP850)),
    page(720, "CP720", &[], &[], Dos(&dos::DECODING_TABLE_CP720)),
    page(737, "CP737", &[], &[0x6A, 0x86], Dos(&dos::DECODING_TABLE_CP737)),
    page(775, "CP775", &[], &[], Dos(&dos::DECODING_TABLE_CP775)),
    page(852, "CP852", &[], &[0x64, 0x1F, 0x22, 0x23, 0x40, 0x87], Dos(&dos::DECODING_TABLE_CP852)),
    page(855, "CP855", &[], &[], Dos(&dos::DECODING_TABLE_CP855)),
    page(857, "CP857", &[], &[0x6B, 0x88], DosWithGaps(&dos::DECODING_TABLE_CP857)),
    page(858, "CP858", &[], &[], Dos(&dos::DECODING_TABLE_CP858)),
    page(860, "CP860", &[], &[0x24], Dos(&dos::DECODING_TABLE_CP860)),
    page(861, "CP861", &[], &[0x67], Dos(&dos::DECODING_TABLE_CP861)),
    page(862, "CP862", &[], &[], Dos(&dos::DECODING_TABLE_CP862)),
    page(863, "CP863", &[], &[0x1C, 0x6C], Dos(&dos::DECODING_TABLE_CP863)),
    page(864, "CP864", &[], &[], DosWithGaps(&dos::DECODING_TABLE_CP864)),
    page(865, "CP865", &[], &[0x66, 0x08, 0x17], Dos(&dos::DECODING_TABLE_CP865)),
    page(866, "CP866", &[], &[0x65, 0x26], Dos(&dos::DECODING_TABLE_CP866)),
    page(869, "CP869", &[], &[], Dos(&dos::DECODING_TABLE_CP869)),
    page(620, "CP620", &["MAZOVIA"], &[0x69], Listed(MAZOVIA)),
    page(895, "CP895", &["KAMENICKY", "KEYBCS2", "867"], &[0x68], Listed(KAMENICKY)),
    page(10000, "MACINTOSH", &["MACROMAN", "MAC"], &[0x04], SingleByte(&web::MACINTOSH_INIT)),
    page(10007, "MAC-CYRILLIC", &["XMACCYRILLIC"], &[0x96], SingleByte(&web::X_MAC_CYRILLIC_INIT)),
    page(10029, "MAC-CENTRALEUROPE", &["MACLATIN2", "MACCE", "MACCENTEURO"], &[0x97], Listed(MAC_CENTRAL)),
    page(10006, "MAC-GREEK", &[], &[0x98], Listed(MAC_GREEK)),
    page(20866, "KOI8-R", &[], &[], SingleByte(&web::KOI8_R_INIT)),
    page(21866, "KOI8-U", &[], &[], SingleByte(&web::KOI8_U_INIT)),
    page(28591, "ISO-8859-1", &["LATIN1"], &[], Latin1),
    page(28592, "ISO-8859-2", &["LATIN2"], &[], SingleByte(&web::ISO_8859_2_INIT)),
    page(28593, "ISO-8859-3", &["LATIN3"], &[], SingleByte(&web::ISO_8859_3_INIT)),
    page(28594, "ISO-8859-4", &["LATIN4"], &[], SingleByte(&web::ISO_8859_4_INIT)),
    page(28595, "ISO-8859-5", &[], &[], SingleByte(&web::ISO_8859_5_INIT)),
    page(28596, "ISO-8859-6", &[], &[], SingleByte(&web::ISO_8859_6_INIT)),
    page(28597, "ISO-8859-7", &[], &[], SingleByte(&web::ISO_8859_7_INIT)),
    page(28598, "ISO-8859-8", &[], &[], SingleByte(&web::ISO_8859_8_INIT)),
    page(28599, "ISO-8859-9", &["LATIN5"], &[], SingleByte(&web::WINDOWS_1254_INIT)),
    page(28600, "ISO-8859-10", &["LATIN6"], &[], SingleByte(&web::ISO_8859_10_INIT)),
    page(28603, "ISO-8859-13", &["LATIN7"], &[], SingleByte(&web::ISO_8859_13_INIT)),
    page(28604, "ISO-8859-14", &["LATIN8"], &[], SingleByte(&web::ISO_8859_14_INIT)),
    page(28605, "ISO-8859-15", &["LATIN9"], &[], SingleByte(&web::ISO_8859_15_INIT)),
    page(28606, "ISO-8859-16", &["LATIN10"], &[], SingleByte(&web::ISO_8859_16_INIT)),
    page(932, "CP932", &["SJIS", "SHIFTJIS", "31J"], &[0x7B, 0x13], MultiByte(&web::SHIFT_JIS_INIT)),
    page(936, "CP936", &["GBK", "GB2312", "EUCCN"], &[0x7A, 0x4D], MultiByte(&web::GBK_INIT)),
    page(949, "CP949", &["EUCKR", "UHC", "51949"], &[0x79, 0x4E], MultiByte(&web::EUC_KR_INIT)),
    page(950, "CP950", &["BIG5", "BIG5HKSCS"], &[0x78, 0x4F], MultiByte(&web::BIG5_INIT)),
    page(20932, "EUC-JP", &["EUC", "51932"], &[], MultiByte(&web::EUC_JP_INIT)),
    page(54936, "GB18030", &[], &[], MultiByte(&web::GB18030_INIT)),
];

/// The characters of bytes 128 to 255 of a single-byte page; U+FFFD where there is none.
pub(super) fn upper_half(mapping: &Mapping) -> [char; 128] {
    let mut half = [char::REPLACEMENT_CHARACTER; 128];
    let bytes: [u8; 128] = std::array::from_fn(|index| 0x80 + index as u8);
    match mapping {
        Latin1 => half = bytes.map(char::from),
        Dos(table) => half = **table,
        DosWithGaps(table) => {
            half = table.map(|entry| entry.unwrap_or(char::REPLACEMENT_CHARACTER))
        }
        Listed(characters) => {
            half = dos::DECODING_TABLE_CP437;
            half.iter_mut().zip(characters.chars()).for_each(|(slot, character)| *slot = character);
        }
        SingleByte(encoding) => {
            let (characters, _) = encoding.decode_without_bom_handling(&bytes);
            half.iter_mut().zip(characters.chars()).for_each(|(slot, character)| *slot = character);
        }
        Utf8 | MultiByte(_) => {}
    }
    half
}

impl super::Encoding {
    /// The usual name of each.
    pub fn names() -> impl Iterator<Item = &'static str> {
        PAGES.iter().map(|page| page.name)
    }
}
