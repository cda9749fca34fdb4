//! Serves a proof to the browsers of this computer, and nothing else.
//!
//! `/` is the page. `/next/VERSION` answers when there is news after that version.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use punchcut_model::{Diagnostic, Result};
use punchcut_tools::proof::Proof;
use serde_json::Value;

/// A request for news is answered after this long even without any, so that none is left hanging.
const PATIENCE: Duration = Duration::from_secs(20);
const LONGEST_REQUEST: u64 = 64 * 1024;

#[derive(Clone)]
struct State {
    /// Rises with every build.
    version: u64,
    proof: Arc<Proof>,
    /// The version that brought `proof`.
    proof_version: u64,
    /// Those of a later save than the one that is shown.
    errors: Vec<String>,
}

pub(super) struct Server {
    port: u16,
    state: Mutex<State>,
    changed: Condvar,
}

impl Server {
    /// Listens on the loopback address until the process ends. Port 0 is any free one.
    pub fn start(port: u16, proof: Proof) -> Result<Arc<Self>> {
        let bound = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .and_then(|listener| Ok((listener.local_addr()?.port(), listener)));
        let (port, listener) = bound.map_err(|cause| {
            let fault = Diagnostic::error(format!("port {port} cannot be used: {cause}"));
            fault.help("give another --port, or none")
        })?;
        // Versions start at the time, so that a page left from an earlier run sees them as new.
        let version = SystemTime::UNIX_EPOCH.elapsed().map_or(1, |time| time.as_millis() as u64);
        let state = State { version, proof: proof.into(), proof_version: version, errors: vec![] };
        let server = Arc::new(Self { port, state: Mutex::new(state), changed: Condvar::new() });
        let shared = server.clone();
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let server = shared.clone();
                // A browser that goes away is no fault, and neither is one connection too many.
                std::thread::Builder::new().spawn(move || server.answer(stream).ok()).ok();
            }
        });
        Ok(server)
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    pub fn show(&self, proof: Proof) {
        let mut state = self.state();
        let version = state.version + 1;
        *state = State { version, proof: proof.into(), proof_version: version, errors: vec![] };
        self.changed.notify_all();
    }

    /// Keeps the proof, and puts errors over it.
    pub fn show_errors(&self, errors: &[Diagnostic]) {
        let mut state = self.state();
        state.version += 1;
        state.errors = errors.iter().map(ToString::to_string).collect();
        self.changed.notify_all();
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn answer(&self, mut stream: TcpStream) -> std::io::Result<()> {
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_write_timeout(Some(PATIENCE))?;
        let mut lines = Vec::new();
        for line in BufReader::new((&stream).take(LONGEST_REQUEST)).lines() {
            match line? {
                line if line.is_empty() => break,
                line => lines.push(line),
            }
        }
        let (status, kind, body) = self.respond(&lines);
        let head = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {kind}; charset=utf-8\r\nContent-Length: {}\r\n\
             Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\n\
             Cross-Origin-Resource-Policy: same-origin\r\nConnection: close\r\n\r\n",
            body.len()
        );
        stream.write_all((head + &body).as_bytes())
    }

    /// The status, the media type and the body for the lines of a request.
    fn respond(&self, request: &[String]) -> (&'static str, &'static str, String) {
        let refuse = |status: &'static str| (status, "text/plain", status.to_owned());
        if !self.is_for_this_host(request) {
            return refuse("403 Forbidden");
        }
        let mut words = request[0].split(' ');
        let (Some("GET"), Some(path)) = (words.next(), words.next()) else {
            return refuse("405 Method Not Allowed");
        };
        if path == "/" {
            let state = self.state().clone();
            return ("200 OK", "text/html", state.proof.to_live_html(state.proof_version));
        }
        match path.strip_prefix("/next/").and_then(|version| version.parse().ok()) {
            Some(version) => ("200 OK", "application/json", self.news_after(version)),
            None => refuse("404 Not Found"),
        }
    }

    /// Any web site can point a name of its own at this computer, and would then be allowed to
    /// read an unreleased font. Its requests still carry that name.
    fn is_for_this_host(&self, request: &[String]) -> bool {
        let headers = request.iter().skip(1).filter_map(|line| line.split_once(':'));
        let mut hosts = headers.filter(|(name, _)| name.eq_ignore_ascii_case("host"));
        let (Some((_, host)), None) = (hosts.next(), hosts.next()) else { return false };
        let (name, port) = host.trim().split_once(':').unwrap_or((host.trim(), "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost"))
            && port.parse() == Ok(self.port)
    }

    fn news_after(&self, seen: u64) -> String {
        let waited = self.changed.wait_timeout_while(self.state(), PATIENCE, |s| s.version == seen);
        let state = waited.unwrap_or_else(PoisonError::into_inner).0.clone();
        let proof = if state.proof_version > seen { state.proof.as_json() } else { "null" };
        let errors = Value::from(state.errors);
        format!(r#"{{"version":{},"errors":{errors},"proof":{proof}}}"#, state.version)
    }
}
