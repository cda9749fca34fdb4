use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use punchcut::model::Font;
use punchcut::{Diagnostics, Family};
use serde_json::{Value, json};

use super::{column, data};
use crate::support::{Project, SQUARE, family, font, glyph};

fn proof(family: impl Into<Family>) -> Value {
    data(&punchcut::proof(&family.into(), &Diagnostics::new()).unwrap())
}

#[test]
fn features_come_with_names_languages_and_samples() {
    let mut font = font(&[("a", SQUARE), ("i", SQUARE), ("a.alt", SQUARE), ("i.dot", SQUARE)]);
    font.features.text = r#"languagesystem latn dflt; languagesystem latn TRK;
        feature locl { script latn; language TRK; sub i by i.dot; } locl;
        feature ss01 { featureNames { name "Round a"; }; sub a by a.alt; } ss01;"#
        .into();
    let page = proof(font);
    let shown = &page["fonts"][0];
    assert_eq!(shown["languages"], json!([{ "tag": "TRK", "code": "tr" }]));
    assert_eq!(
        shown["features"][0]["samples"],
        json!([{ "text": "i", "features": [], "language": "tr" }])
    );
    assert_eq!(shown["features"][1]["name"], "Round a");
    assert_eq!(column(&shown["features"][1]["samples"], "text"), ["a"]);
}

#[test]
fn a_brahmic_script_gets_vowel_signs_and_conjuncts() {
    let mut font = Font::default();
    for character in "கஙசடாி்".chars() {
        let mut own = glyph(&format!("uni{:04X}", u32::from(character)), SQUARE);
        own.unicodes = vec![character.into()];
        font.default_layer_mut().insert(own);
    }
    assert_eq!(proof(font)["fonts"][0]["text"], "கா கி க்க");
}

#[test]
fn a_faulty_family_is_shown_in_part() {
    let master = || {
        let mut font = font(&[("a", SQUARE), ("b", "@gone 0 0")]);
        font.features.text = "feature liga { sub a by nothing; } liga;".into();
        font
    };
    let page = proof(family([(0, master()), (1000, master())]));
    let errors = page["errors"].to_string();
    assert!(errors.contains("gone") && errors.contains("nothing"), "{errors}");
    assert_eq!(column(&page["fonts"][0]["axes"], "tag"), ["wght"]);
    assert_eq!(page["drawings"]["a"][1]["path"], "M0 0L100 0L100 100L0 100L0 0Z");
}

#[test]
fn a_compiled_font_has_a_proof() {
    let project = Project::new();
    let file = project.ok("build Example.designspace --format woff2");
    let (status, _, warnings) = project.run(&format!("proof {}", file.trim()));
    assert_eq!((status, &*warnings), (0, ""));
    let page = data(&std::fs::read_to_string(project.path("proof.html")).unwrap());
    assert_eq!(column(&page["fonts"][0]["axes"], "tag"), ["wght"]);
    assert!(page["drawings"]["H"][0]["path"].as_str().unwrap().starts_with('M'));
    assert_ne!(page["fonts"][0]["kerning"], json!([]));
}

/// A running `proof --watch`, and the host and port that it gave.
struct Served(Child, String);

impl Served {
    fn start(project: &Project) -> Self {
        let mut command = project.command("proof Example.designspace --watch");
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        Self(child, line.split('/').nth(2).unwrap().into())
    }

    /// The status and the body of an answer.
    fn ask(&self, request: &str, host: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.1).unwrap();
        write!(stream, "{request} HTTP/1.1\r\nHost: {host}\r\n\r\n").unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).unwrap();
        (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn news_after(&self, earlier: &Value) -> Value {
        let request = format!("GET /next/{}", earlier["version"]);
        serde_json::from_str(&self.ask(&request, &self.1).1).unwrap()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

#[test]
fn a_watched_proof_serves_only_itself_and_keeps_the_last_good_font() {
    let project = Project::new();
    let served = Served::start(&project);
    let own = served.1.as_str();
    assert!(own.starts_with("127.0.0.1:"));
    assert_eq!(served.ask("GET /", &own.replace("127.0.0.1", "localhost")).0, 200);
    assert_eq!(served.ask("GET /", &own.replace("127.0.0.1", "fonts.example")).0, 403);
    assert_eq!(served.ask("GET /Example.designspace", own).0, 404);
    assert_eq!(served.ask("POST /", own).0, 405);

    let first = served.news_after(&json!({ "version": 0 }));
    project.edit("Example-Light.ufo/features.fea", |code| format!("{code}\nnonsense;"));
    let broken = served.news_after(&first);
    assert!(broken["proof"].is_null() && broken["errors"].to_string().contains("features.fea"));
    assert_eq!(data(&served.ask("GET /", own).1), first["proof"]);

    project.edit("Example-Light.ufo/features.fea", |code| code.replace("nonsense;", ""));
    let mut mended = served.news_after(&broken);
    // A save may be seen in two steps.
    for _ in 0..2 {
        if mended["proof"].is_null() {
            mended = served.news_after(&mended);
        }
    }
    assert_eq!((&mended["errors"], &mended["proof"]), (&json!([]), &first["proof"]));
}
