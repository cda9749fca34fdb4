//! Seeded random Glyphs families with every kind of layer.

/// The same numbers on every run and every system.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// A lopsided shape that runs counter-clockwise.
    fn shape(&mut self) -> String {
        let [left, right, high, higher] = [20, 300, 300, 500].map(|at| at + 2 * self.below(60));
        format!(
            "{{closed=1; nodes=(({right},0,l),({right},{higher},l),({left},{high},l),({left},0,l));}}"
        )
    }

    fn drawing(&mut self, anchor: &str) -> String {
        let at = 100 + self.below(200);
        format!("shapes=({}); anchors=({{name={anchor}; pos=({at},600);}});", self.shape())
    }

    fn component(&mut self, base: &str, index: usize, scale: &str) -> String {
        let (x, height) = (1500 * index + self.below(90), self.below(101));
        let piece =
            if base == "s" { format!("piece={{Height={height};}};") } else { String::new() };
        format!("{{ref={base}; pos=({x},0); {piece} {scale}}}")
    }
}

const MASTERS: [&str; 2] = ["m1", "m2"];
pub const GLYPHS: [&str; 12] = ["a", "b", "c", "d", "k", "p", "s", "u", "v", "w", "x", "y"];

fn layer(master: &str, role: &str, content: &str) -> String {
    if role.is_empty() {
        return format!("{{layerId={master}; width=600; {content}}}");
    }
    let id: String = role.chars().filter(char::is_ascii_alphanumeric).collect();
    format!("{{associatedMasterId={master}; layerId={master}{id}; width=600; {role} {content}}}")
}

fn brace(at: usize) -> String {
    format!("attr={{coordinates=({at});}};")
}

fn bracket(end: &str) -> String {
    format!("attr={{axisRules=({{{end};}});}};")
}

/// A glyph that has a layer for each of `roles` in each master, but an intermediate only once.
fn glyph(name: &str, fields: &str, roles: &[&str], mut content: impl FnMut() -> String) -> String {
    let mut layers = Vec::new();
    for role in [""].iter().chain(roles) {
        let masters = if role.contains("coordinates") { &MASTERS[..1] } else { &MASTERS };
        layers.extend(masters.iter().map(|master| layer(master, role, &content())));
    }
    let code =
        name.parse::<char>().map(|c| format!("unicode={};", u32::from(c))).unwrap_or_default();
    format!("{{glyphname=\"{name}\"; {code} {fields} layers=(\n{}\n);}}", layers.join(",\n"))
}

/// The text of a family whose composites `u` to `y` are made of the other [`GLYPHS`].
pub fn family(random: &mut Random) -> String {
    let (palette, backup) = ("attr={colorPalette=0;};", "name=Backup;");
    let ends = ["min=600", "max=520"];
    let mut glyphs = Vec::new();
    let roles = [
        brace(500 + random.below(300)),
        bracket(random.pick(&ends)),
        bracket("min=600"),
        brace(650),
    ];
    for (name, roles) in [
        ("a", vec![backup]),
        ("b", vec![&roles[0]]),
        ("c", vec![&roles[1]]),
        ("d", vec![&roles[2], &roles[3]]),
        ("p", vec![palette]),
    ] {
        glyphs.push(glyph(name, "metricLeft=a;", &roles, || random.drawing("top")));
    }
    let hints = "hints=({name=\"_corner.serif\"; origin=(0,0); type=Corner;}, {name=\"_cap.tip\"; origin=(0,1); type=Cap;});";
    glyphs.push(glyph("k", "", &[], || {
        let right = 200 + 2 * random.below(50);
        format!("shapes=({{closed=1; nodes=(({right},0,l),({right},500,l),(100,500,l),(100,0,l));}}); {hints}")
    }));
    let open = |nodes: &str| format!("shapes=({{closed=0; nodes=({nodes});}});");
    glyphs.push(glyph("_corner.serif", "export=0;", &[], || {
        open("(0,60,l),(-40,20,l),(-40,0,l),(10,0,l)")
    }));
    glyphs.push(glyph("_cap.tip", "export=0;", &[], || {
        open("(0,20,l),(-10,-30,l),(80,0,l),(50,20,l)")
    }));
    let smart = "partsSettings=({name=Height; bottomValue=0; topValue=100;});";
    let mut poles = [1, 1, 2, 2].into_iter();
    glyphs.push(glyph("s", smart, &["name=Tall;"], || {
        format!("{} partSelection={{Height={};}};", random.drawing("top"), poles.next().unwrap())
    }));
    glyphs.push(glyph("acutecomb", "unicode=769;", &[], || random.drawing("_top")));
    for (index, name) in GLYPHS.iter().enumerate().skip(7) {
        let scales = ["", "", "", "scale=(-1,1);", "scale=(0.5,0.5);"];
        let parts: Vec<_> = (0..=random.below(2))
            .map(|_| (random.pick(&GLYPHS[..index]), random.pick(&scales)))
            .collect();
        let own = [brace(820), bracket(random.pick(&ends)), palette.into(), backup.into()];
        let roles: Vec<_> =
            own.iter().map(String::as_str).filter(|_| random.below(4) == 0).collect();
        glyphs.push(glyph(name, "", &roles, || {
            let shapes = parts
                .iter()
                .enumerate()
                .map(|(at, (base, scale))| random.component(base, at, scale));
            format!("shapes=({});", shapes.collect::<Vec<_>>().join(","))
        }));
    }
    format!(
        "{{\n.appVersion=\"3300\"; .formatVersion=3; familyName=Random; unitsPerEm=1000;
axes=({{name=Weight; tag=wght;}});
customParameters=({{name=\"Color Palettes\"; value=(((255,0,0,255)));}});
features=({{tag=ss01; code=\"sub a by b;\";}});
fontMaster=({{id=m1; name=Regular; axesValues=(400);}}, {{id=m2; name=Black; axesValues=(900);}});
kerningLTR={{m1={{a={{u=-20;}};}}; m2={{a={{u=-40;}};}};}};
glyphs=(\n{}\n);\n}}\n",
        glyphs.join(",\n")
    )
}
