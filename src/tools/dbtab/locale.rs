//! The user's date format.

const C_FORMAT: &str = "%m/%d/%y";

/// For a locale that is named but not installed. Other countries put the day first, with slashes.
const BY_COUNTRY: [(&str, &str); 6] = [
    (C_FORMAT, "US PH"),
    ("%d.%m.%y", "DE AT CH RU UA BY PL CZ SK FI NO RO TR BG HR SI RS EE LV IS"),
    ("%d-%m-%y", "NL DK PT"),
    ("%y-%m-%d", "SE LT CA HU"),
    ("%y/%m/%d", "JP CN TW"),
    ("%y.%m.%d", "KR"),
];

/// The `strftime` format of a date in the locale that the environment names.
pub fn date_format() -> String {
    let set = |variable| std::env::var(variable).ok().filter(|value| !value.is_empty());
    let name = ["LC_ALL", "LC_TIME", "LANG"].into_iter().find_map(set).unwrap_or_default();
    let Some(country) = name.split_once('_').and_then(|(_, rest)| rest.get(..2)) else {
        return C_FORMAT.into();
    };
    crate::sys::locale_date_format().unwrap_or_else(|| {
        let listed = BY_COUNTRY
            .iter()
            .find(|(_, countries)| countries.split(' ').any(|listed| listed == country));
        listed.map_or("%d/%m/%y", |(format, _)| format).into()
    })
}
