//! [Windows language IDs](https://learn.microsoft.com/typography/opentype/spec/name#windows-language-ids)
//! for BCP 47 tags.

/// The ID under which the `name` table stores text in the language `tag`.
pub fn windows_language(tag: &str) -> Option<u16> {
    let tag = tag.to_ascii_lowercase();
    IDS.binary_search_by_key(&tag.as_str(), |entry| entry.0).ok().map(|index| IDS[index].1)
}

#[rustfmt::skip]
const IDS: &[(&str, u16)] = &[
    ("aeb", 0x1C01), ("af", 0x0436), ("am", 0x045E), ("ar", 0x0C01), ("ar-ae", 0x3801),
    ("ar-bh", 0x3C01), ("ar-dz", 0x1401), ("ar-iq", 0x0801), ("ar-jo", 0x2C01), ("ar-kw", 0x3401),
    ("ar-lb", 0x3001), ("ar-ly", 0x1001), ("ar-om", 0x2001), ("ar-qa", 0x4001), ("ar-sa", 0x0401),
    ("ar-sy", 0x2801), ("ar-ye", 0x2401), ("arn", 0x047A), ("ary", 0x1801), ("as", 0x044D),
    ("az", 0x042C), ("az-cyrl", 0x082C), ("ba", 0x046D), ("be", 0x0423), ("bg", 0x0402),
    ("bn", 0x0845), ("bn-in", 0x0445), ("bo", 0x0451), ("br", 0x047E), ("bs", 0x141A),
    ("bs-cyrl", 0x201A), ("ca", 0x0403), ("co", 0x0483), ("cs", 0x0405), ("cy", 0x0452),
    ("da", 0x0406), ("de", 0x0407), ("de-at", 0x0C07), ("de-ch", 0x0807), ("de-li", 0x1407),
    ("de-lu", 0x1007), ("dsb", 0x082E), ("dv", 0x0465), ("el", 0x0408), ("en", 0x0409),
    ("en-029", 0x2409), ("en-au", 0x0C09), ("en-bz", 0x2809), ("en-ca", 0x1009), ("en-gb", 0x0809),
    ("en-ie", 0x1809), ("en-in", 0x4009), ("en-jm", 0x2009), ("en-my", 0x4409), ("en-nz", 0x1409),
    ("en-ph", 0x3409), ("en-sg", 0x4809), ("en-tt", 0x2C09), ("en-za", 0x1C09), ("en-zw", 0x3009),
    ("es", 0x040A), ("es-ar", 0x2C0A), ("es-bo", 0x400A), ("es-cl", 0x340A), ("es-co", 0x240A),
    ("es-cr", 0x140A), ("es-do", 0x1C0A), ("es-ec", 0x300A), ("es-gt", 0x100A), ("es-hn", 0x480A),
    ("es-mx", 0x080A), ("es-ni", 0x4C0A), ("es-pa", 0x180A), ("es-pe", 0x280A), ("es-pr", 0x500A),
    ("es-py", 0x3C0A), ("es-sv", 0x440A), ("es-us", 0x540A), ("es-uy", 0x380A), ("es-ve", 0x200A),
    ("et", 0x0425), ("eu", 0x042D), ("fi", 0x040B), ("fil", 0x0464), ("fo", 0x0438),
    ("fr", 0x040C), ("fr-be", 0x080C), ("fr-ca", 0x0C0C), ("fr-ch", 0x100C), ("fr-lu", 0x140C),
    ("fr-mc", 0x180C), ("fy", 0x0462), ("ga", 0x083C), ("gl", 0x0456), ("gsw", 0x0484),
    ("gu", 0x0447), ("ha", 0x0468), ("he", 0x040D), ("hi", 0x0439), ("hr", 0x041A),
    ("hr-ba", 0x101A), ("hsb", 0x042E), ("hu", 0x040E), ("hy", 0x042B), ("id", 0x0421),
    ("ig", 0x0470), ("ii", 0x0478), ("is", 0x040F), ("it", 0x0410), ("it-ch", 0x0810),
    ("iu", 0x045D), ("iu-latn", 0x085D), ("ja", 0x0411), ("ka", 0x0437), ("kk", 0x043F),
    ("kl", 0x046F), ("km", 0x0453), ("kn", 0x044B), ("ko", 0x0412), ("kok", 0x0457),
    ("ky", 0x0440), ("lb", 0x046E), ("lo", 0x0454), ("lt", 0x0427), ("lv", 0x0426),
    ("mi", 0x0481), ("mk", 0x042F), ("ml", 0x044C), ("mn", 0x0450), ("mn-cn", 0x0850),
    ("moh", 0x047C), ("mr", 0x044E), ("ms", 0x043E), ("ms-bn", 0x083E), ("mt", 0x043A),
    ("nb", 0x0414), ("ne", 0x0461), ("nl", 0x0413), ("nl-be", 0x0813), ("nn", 0x0814),
    ("nso", 0x046C), ("oc", 0x0482), ("or", 0x0448), ("pa", 0x0446), ("pl", 0x0415),
    ("prs", 0x048C), ("ps", 0x0463), ("pt", 0x0416), ("pt-pt", 0x0816), ("qu", 0x0C6B),
    ("qu-bo", 0x046B), ("qu-ec", 0x086B), ("quc", 0x0486), ("rm", 0x0417), ("ro", 0x0418),
    ("ru", 0x0419), ("rw", 0x0487), ("sa", 0x044F), ("sah", 0x0485), ("se", 0x043B),
    ("se-fi", 0x0C3B), ("se-se", 0x083B), ("si", 0x045B), ("sk", 0x041B), ("sl", 0x0424),
    ("sma", 0x1C3B), ("sma-no", 0x183B), ("smj", 0x143B), ("smj-no", 0x103B), ("smn", 0x243B),
    ("sms", 0x203B), ("sq", 0x041C), ("sr", 0x0C1A), ("sr-cyrl-ba", 0x1C1A), ("sr-latn", 0x081A),
    ("sr-latn-ba", 0x181A), ("sv", 0x041D), ("sv-fi", 0x081D), ("sw", 0x0441), ("syr", 0x045A),
    ("ta", 0x0449), ("te", 0x044A), ("tg", 0x0428), ("th", 0x041E), ("tk", 0x0442),
    ("tn", 0x0432), ("tr", 0x041F), ("tt", 0x0444), ("tzm", 0x085F), ("ug", 0x0480),
    ("uk", 0x0422), ("ur", 0x0420), ("uz", 0x0443), ("uz-cyrl", 0x0843), ("vi", 0x042A),
    ("wo", 0x0488), ("xh", 0x0434), ("yo", 0x046A), ("zh", 0x0804), ("zh-hk", 0x0C04),
    ("zh-mo", 0x1404), ("zh-sg", 0x1004), ("zh-tw", 0x0404), ("zu", 0x0435),
];

#[cfg(test)]
mod tests {
    #[test]
    fn tags_match_in_any_case() {
        let found = ["en", "de-CH", "xx"].map(super::windows_language);
        assert_eq!(found, [Some(0x409), Some(0x807), None]);
    }
}
