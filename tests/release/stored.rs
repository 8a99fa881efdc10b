//! Runs today's binary on a scratch copy of the stored files.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub struct Stored(TempDir);

impl Stored {
    /// A copy, because campaigns write to their corpus and regressions.
    pub fn new() -> Self {
        let folder = TempDir::new().unwrap();
        copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release/5049ea2"), folder.path());
        Self(folder)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Writes `edited.yaml`: a stored campaign with one change.
    pub fn edit(&self, name: &str, from: &str, to: &str) {
        let text = self.read(name);
        assert!(text.contains(from), "{name} has no {from}");
        fs::write(self.path("edited.yaml"), text.replace(from, to)).unwrap();
    }

    pub fn run(&self, line: &str, status: i32) -> Output {
        let output = Command::new(env!("CARGO_BIN_EXE_hyconform"))
            .args(line.split_whitespace())
            .current_dir(self.0.path())
            .env_remove("GITHUB_ACTIONS")
            .env_remove("GITHUB_STEP_SUMMARY")
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(status), "{line}: {output:?}");
        output
    }

    pub fn json(&self, line: &str, status: i32) -> Value {
        serde_json::from_slice(&self.run(&format!("{line} --json"), status).stdout).expect(line)
    }

    pub fn passes(&self, line: &str) -> Value {
        let report = self.json(line, 0);
        assert_eq!(report["verdict"], "pass", "{line}: {report}");
        report
    }

    /// Returns the first failure.
    pub fn fails(&self, line: &str, kind: &str) -> Value {
        let report = self.json(line, 1);
        assert_eq!(report["verdict"], "fail", "{line}: {report}");
        assert_eq!(report["failures"][0]["kind"], kind, "{line}: {report}");
        report["failures"][0].clone()
    }
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}
