//! The values that the keys of a map can take. Keys that are not listed may hold anything.

use super::LONGEST_TITLE;

/// A kind of value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    /// A whole number in this range.
    Whole(u32, u32),
    Count,
    Number,
    Measure,
    Percent,
    Colour,
    Word(&'static [&'static str]),
    Title,
    /// The position of a field in the layer's table, or its name.
    Field,
}

/// Keys between spaces. One may come after a prefix, as `EscalatColor` does in `Color_EscalatColor`.
const RULES: [(Rule, &str); 16] = [
    (
        Rule::Whole(0, 1),
        "ExclZeroHisto UnificVisCons Visualitzable Visualizable Consultable Copiable Connectable \
         Conectable TextPunt RadiConstant NomSimbolConstant UnitatsCostatSimbol MidaSimbolConstant \
         NodeFinal NodeAnell NodeLinia NodeNormal ColorConstant_L ColorConstant_P GruixConstant_L \
         UnitatsGruix_L AvisarForaDeRangONoATaulaSMB PintarInteriorPOL Semitransparent Opac \
         VullImprMapa VullImprLlegenda VullImprCaixetins VullImprLlegendaCaixetins MostrarLlegenda \
         CoordMap RectangleOpac VullXarxaReferencia XSup XInf YEsq YDrt XminSup XmaxSup XminInf \
         XmaxInf YminEsq YminDrt YmaxEsq YmaxDrt MFManteRatioXY FontItalic FontUnderline \
         FontStrikeOut",
    ),
    (Rule::Whole(0, 2), "IgnoraRegistreoCampColorBuits"),
    (Rule::Whole(0, 3), "QueFerQuanForaDeRangONoATaulaSMB"),
    (Rule::Whole(0, 4), "TipusLinia"),
    (Rule::Whole(1, 2), "TipusOriginal"),
    // 6, a north arrow, is found in MiraMon's own templates.
    (Rule::Whole(0, 6), "ContingutCaixeti"),
    (Rule::Whole(0, 1000), "FontWeight"),
    (Rule::Count, "Vers SubVers IdxBanda N_SimbolsALaTaula DecimalCoordMarcaXarxaRef"),
    (
        Rule::Number,
        "MinX MaxX MinY MaxY esq sup ValorColor_0 ValorColor_n_1 FontHeight Dsp_X_EspaiatXarxa \
         RadiMinSimbolUnitatsBaseDades RadiMaxSimbolUnitatsBaseDades OrigenXAreaImprimible_mm \
         OrigenYAreaImprimible_mm",
    ),
    (
        Rule::Measure,
        "EscalaMaxima EscalaMinima Escala CostatMinimUsuari CostatMaximUsuari RadiPnt RadiMin \
         RadiMax MidaSimbol RadiMinSimbol RadiMaxSimbol GruixLinia GruixMarc GruixEnImprimir Ample \
         Alt XPaper_mm YPaper_mm XAreaImprimible_mm YAreaImprimible_mm EspaiatXarxa \
         DivisorCoordMarcaXarxaRef DistanciaTextAMarc",
    ),
    (
        Rule::Percent,
        "RExpContrastBaix RExpContrastAlt GExpContrastBaix GExpContrastAlt BExpContrastBaix \
         BExpContrastAlt PaletExpContrastBaix PaletExpContrastAlt",
    ),
    (Rule::Colour, "ColorLinia ColorPoligon ColorFons ColorXarxaReferencia FontrgbColors"),
    (Rule::Word(&["C", "NE", "NW", "SE", "SW"]), "PosicioSimbol"),
    (Rule::Word(&["AssigDirecta", "DespOrigen", "lineal", "log_10"]), "EscalatColor"),
    (Rule::Title, "Titol"),
    (
        Rule::Field,
        "CampTextOQueIndexaColor CampQueIndexaRadi CampQueIndexaGruix CampQueIndexaMidaSimbol",
    ),
];

/// Pairs of keys in one section, of which the first cannot be the greater.
pub const RANGES: [[&str; 2]; 6] = [
    ["MinX", "MaxX"],
    ["MinY", "MaxY"],
    // The larger scale has the smaller denominator.
    ["EscalaMaxima", "EscalaMinima"],
    ["CostatMinimUsuari", "CostatMaximUsuari"],
    ["RadiMin", "RadiMax"],
    ["RadiMinSimbol", "RadiMaxSimbol"],
];

/// A finite number.
pub fn number(value: &str) -> Option<f64> {
    value.parse().ok().filter(|number: &f64| number.is_finite())
}

impl Rule {
    pub fn of(key: &str) -> Option<Self> {
        let unprefixed = key.split_once('_').map(|(_, rest)| rest);
        [Some(key), unprefixed].into_iter().flatten().find_map(|key| {
            let lists = |keys: &str| keys.split(' ').any(|known| known.eq_ignore_ascii_case(key));
            RULES.iter().find(|(_, keys)| lists(keys)).map(|(rule, _)| *rule)
        })
    }

    /// What the value should have been, if it is not that.
    pub fn objection(self, value: &str) -> Option<String> {
        let within = |low, high| number(value).is_some_and(|number| (low..=high).contains(&number));
        let (is_good, wanted) = match self {
            Self::Whole(low, high) => (
                value.parse().is_ok_and(|whole| (low..=high).contains(&whole)),
                if high - low == 1 {
                    format!("{low} or {high}")
                } else {
                    format!("from {low} to {high}")
                },
            ),
            Self::Count => (value.parse::<u64>().is_ok(), "a whole number".into()),
            Self::Number => (number(value).is_some(), "a number".into()),
            Self::Measure => (within(0.0, f64::MAX), "a number from 0 up".into()),
            Self::Percent => (within(0.0, 100.0), "a percentage".into()),
            Self::Colour => (is_colour(value), "a colour such as (255,0,0)".into()),
            Self::Word(words) => (
                words.iter().any(|word| word.eq_ignore_ascii_case(value)),
                format!("one of {}", words.join(", ")),
            ),
            Self::Title => (
                value.chars().count() <= LONGEST_TITLE,
                format!("a title of at most {LONGEST_TITLE} characters"),
            ),
            Self::Field => return None,
        };
        (!is_good).then_some(wanted)
    }
}

fn is_colour(value: &str) -> bool {
    let levels = value.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(value);
    levels.split(',').count() == 3
        && levels.split(',').all(|level| level.trim().parse::<u8>().is_ok())
}
