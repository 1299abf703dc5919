//! An empty folder to run the binary in, and the specs that the tests share.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

pub const LINE: &str = "problem: {interface: {line: {through: [1/sqrt(2) - 1, 1], angle: -pi/6}}, coefficient: [1, 10]}";
pub const LINE_FAMILIES: &str = "[line, line_near_node, line_through_node, line_near_edge, line_near_corner, line_near_boundary]";

/// A spec of claims, each given as the inside of a flow mapping.
pub fn spec(claims: &[&str]) -> String {
    let entries: Vec<String> = claims.iter().map(|claim| format!("  - {{{claim}}}\n")).collect();
    format!("version: 1\nclaims:\n{}", entries.concat())
}

/// A claim that the angle is at least `degrees` on `cases` random lines.
pub fn on_any_line(id: &str, method: &str, degrees: u32, cases: u32) -> String {
    format!(
        "id: {id}, method: {method}, cells: 16, problem: {{coefficient: [1, 10]}}, \
         for_all: {{cases: {cases}, interface: {LINE_FAMILIES}}}, \
         expect: [{{quantity: angle, at_least: {degrees}}}]"
    )
}

/// A path from the root of the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

pub fn utf16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[track_caller]
pub fn assert_close(measured: &Value, expected: f64, relative: f64) {
    let is_close = measured.as_f64().is_some_and(|x| (x / expected - 1.0).abs() <= relative);
    assert!(is_close, "{measured} is not {expected} ± {relative}");
}

/// Waits for something that another process does. The deadline only keeps a failure from hanging.
#[track_caller]
pub fn wait_until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "it never happened");
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub struct Sandbox(tempfile::TempDir);

pub struct Outcome {
    code: Option<i32>,
    pub stdout: String,
    /// Standard output, then standard error.
    pub text: String,
}

impl Outcome {
    pub fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let stdout = String::from_utf8(output.stdout).unwrap();
        let text = stdout.clone() + &String::from_utf8(output.stderr).unwrap();
        Self { code: output.status.code(), stdout, text }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.text);
        self
    }

    #[track_caller]
    pub fn says(self, part: &str) -> Self {
        assert!(self.text.contains(part), "no `{part}` in:\n{}", self.text);
        self
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.exits(0).stdout).unwrap()
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A sandbox with `specs/a.yaml`.
    pub fn with(claims: &[&str]) -> Self {
        let sandbox = Self::new();
        sandbox.write("specs/a.yaml", spec(claims));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    /// Copies a file of `tests/fixtures` to `name`.
    pub fn copy(&self, fixture: &str, name: &str) -> &Self {
        self.write(name, std::fs::read(project("tests/fixtures").join(fixture)).unwrap())
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The files in `folder` and below.
    pub fn files(&self, folder: impl AsRef<Path>) -> Vec<PathBuf> {
        let entries = self.0.path().join(folder).read_dir().into_iter().flatten();
        let paths = entries.map(|entry| entry.unwrap().path());
        paths.flat_map(|path| if path.is_dir() { self.files(path) } else { vec![path] }).collect()
    }

    /// Starts a shell script that has the binary on its path.
    pub fn start(&self, script: &str) -> Child {
        let binary = std::env::var("GFEM_VERIFY_BINARY");
        let binary = PathBuf::from(binary.unwrap_or(env!("CARGO_BIN_EXE_gfem-verify").into()));
        let path =
            format!("{}:{}", binary.parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("GFEM_VERIFY_")) {
            shell.env_remove(name);
        }
        shell.args(["-ec", script]).current_dir(self.0.path()).env("PATH", path);
        shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    pub fn shell(&self, script: &str) -> Outcome {
        Outcome::of(self.start(script))
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.shell(&format!("exec gfem-verify {arguments}"))
    }

    #[track_caller]
    pub fn record(&self, folder: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{folder}/results.json"))).unwrap()
    }

    /// The claims of the record that `check` with `arguments` writes as it exits with `code`.
    #[track_caller]
    pub fn check(&self, arguments: &str, code: i32) -> Value {
        self.run(&format!("check --out out {arguments}")).exits(code);
        self.record("out")["claims"].take()
    }
}

/// The text under `key` in each of `claims`.
pub fn each<'a>(claims: &'a Value, key: &str) -> Vec<&'a str> {
    claims.as_array().unwrap().iter().map(|claim| claim[key].as_str().unwrap()).collect()
}
