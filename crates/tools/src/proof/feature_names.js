// What the registered features do: https://learn.microsoft.com/typography/opentype/spec/featurelist
const FEATURE_NAMES = {
  aalt: "All alternates", abvf: "Above-base forms", abvm: "Above-base marks", abvs: "Above-base substitutions",
  afrc: "Stacked fractions", akhn: "Akhand ligatures", blwf: "Below-base forms", blwm: "Below-base marks",
  blws: "Below-base substitutions", c2pc: "Petite capitals from capitals", c2sc: "Small capitals from capitals",
  calt: "Contextual alternates", case: "Case-sensitive forms", ccmp: "Composition", cfar: "Conjunct form after ro",
  chws: "Contextual half widths", cjct: "Conjunct forms", clig: "Contextual ligatures", cpsp: "Capital spacing",
  cswh: "Contextual swashes", curs: "Cursive joins", dist: "Distances", dlig: "Discretionary ligatures",
  dnom: "Denominators", dtls: "Dotless forms", expt: "Expert forms", falt: "Alternates at line end",
  fin2: "Final forms 2", fin3: "Final forms 3", fina: "Final forms", flac: "Flattened accents", frac: "Fractions",
  fwid: "Full widths", half: "Half forms", haln: "Halant forms", halt: "Alternate half widths",
  hist: "Historical forms", hkna: "Horizontal kana", hlig: "Historical ligatures", hwid: "Half widths",
  init: "Initial forms", isol: "Isolated forms", ital: "Italics", jalt: "Justification alternates",
  jp04: "JIS 2004 forms", jp78: "JIS 78 forms", jp83: "JIS 83 forms", jp90: "JIS 90 forms", kern: "Kerning",
  lfbd: "Left bounds", liga: "Standard ligatures", ljmo: "Leading jamo", lnum: "Lining figures",
  locl: "Localised forms", ltra: "Left-to-right alternates", ltrm: "Left-to-right mirrored forms",
  mark: "Marks on bases", med2: "Medial forms 2", medi: "Medial forms", mgrk: "Mathematical Greek",
  mkmk: "Marks on marks", mset: "Marks by substitution", nalt: "Annotation forms", nukt: "Nukta forms",
  numr: "Numerators", onum: "Oldstyle figures", opbd: "Optical bounds", ordn: "Ordinals", ornm: "Ornaments",
  palt: "Proportional alternate widths", pcap: "Petite capitals", pnum: "Proportional figures",
  pref: "Pre-base forms", pres: "Pre-base substitutions", pstf: "Post-base forms", psts: "Post-base substitutions",
  pwid: "Proportional widths", rand: "Random alternates", rclt: "Required contextual alternates",
  rkrf: "Rakar forms", rlig: "Required ligatures", rphf: "Reph forms", rtbd: "Right bounds",
  rtla: "Right-to-left alternates", rtlm: "Right-to-left mirrored forms", ruby: "Ruby forms",
  rvrn: "Variation alternates", salt: "Stylistic alternates", sinf: "Scientific inferiors", size: "Optical size",
  smcp: "Small capitals", smpl: "Simplified forms", ssty: "Maths script forms", stch: "Stretching forms",
  subs: "Subscripts", sups: "Superscripts", swsh: "Swashes", titl: "Titling forms", tjmo: "Trailing jamo",
  tnum: "Tabular figures", trad: "Traditional forms", unic: "Unicase", vatu: "Vattu forms", vert: "Vertical forms",
  vjmo: "Vowel jamo", vkrn: "Vertical kerning", vpal: "Proportional vertical metrics", vrt2: "Vertical rotation",
  zero: "Slashed zero",
};

function featureName({ tag, name }) {
  const [, series, number] = /^(ss|cv)(\d\d)$/.exec(tag) ?? [];
  if (series) return name ?? `${series === "ss" ? "Stylistic set" : "Character variant"} ${+number}`;
  return FEATURE_NAMES[tag] ?? "Feature of this font";
}

