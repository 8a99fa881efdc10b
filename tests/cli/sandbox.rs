//! A scratch folder in which the binary is run.

#![allow(dead_code, reason = "several executables share it, and each uses a part")]

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The folder in which an FMU of FMI 2 has the binary for this system.
pub const PLATFORM: &str = match (cfg!(windows), cfg!(target_os = "macos")) {
    (true, _) => "win64",
    (_, true) => "darwin64",
    _ => "linux64",
};
/// The start of a command, in YAML, that copies one file to another.
pub const COPY: &str = if cfg!(windows) { "cmd, /c, copy" } else { "cp" };

/// The folders of `campaigns` that hold most of its files, and that few tests need.
const BENCHMARKS: [&str; 2] = ["campaigns/arch-comp", "campaigns/benchmark"];

pub struct Sandbox {
    folder: tempfile::TempDir,
    /// Where the binary puts its temporary files.
    temporary: tempfile::TempDir,
}

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    /// It starts with a copy of `include`, and of `campaigns` without the benchmarks.
    pub fn new() -> Self {
        Self::named("sandbox")
    }

    /// The names of its folders start like this.
    pub fn named(name: &str) -> Self {
        let new_folder = || tempfile::TempDir::with_prefix(name).unwrap();
        let sandbox = Self { folder: new_folder(), temporary: new_folder() };
        for entry in std::fs::read_dir(Path::new(ROOT).join("campaigns")).unwrap() {
            let name = format!("campaigns/{}", entry.unwrap().file_name().display());
            if !BENCHMARKS.contains(&name.as_str()) {
                sandbox.copy_from_checkout(&name);
            }
        }
        sandbox.copy_from_checkout("include");
        sandbox
    }

    /// It has all of `campaigns`.
    pub fn with_benchmarks() -> Self {
        let sandbox = Self::new();
        for folder in BENCHMARKS {
            sandbox.copy_from_checkout(folder);
        }
        sandbox
    }

    /// It also has a copy of a folder of `tests/data`, at the same place.
    pub fn with_data(folder: &str) -> Self {
        let sandbox = Self::new();
        sandbox.copy_from_checkout(&format!("tests/data/{folder}"));
        sandbox
    }

    fn copy_from_checkout(&self, name: &str) {
        copy(&Path::new(ROOT).join(name), &self.path(name));
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|e| panic!("{name}: {e}"))
    }

    /// `line` is split as a shell would split it.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hyconform"));
        command.args(shlex::split(line).unwrap()).current_dir(self.folder.path());
        command.env("TMPDIR", self.temporary.path()).env("TMP", self.temporary.path());
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        self.command(line).output().unwrap().into()
    }

    /// How many temporary files and folders the binary has left behind.
    pub fn temporary_files(&self) -> usize {
        std::fs::read_dir(self.temporary.path()).unwrap().count()
    }

    /// Runs the C compiler as a campaign's `build` would, so the flags are GCC's on any system.
    #[track_caller]
    pub fn compile(&self, arguments: &str) -> &Self {
        let build = Value::from(shlex::split(&format!("cc {arguments}")).unwrap());
        let campaign = format!(
            "sut: {{ model: .cc-model.yaml, build: {build} }}\n\
             step: 1\nduration: 1\nrequirements: {{ r: y < 1 }}"
        );
        self.write(".cc-model.yaml", "outputs: { y: 0 }\nmodes: { run: }");
        self.write(".cc.yaml", campaign).run("check .cc.yaml").exits(0);
        self
    }

    /// Packs what is in a folder.
    pub fn zip(&self, folder: &str, name: &str) -> &Self {
        let folder = self.path(folder);
        let mut archive = zip::ZipWriter::new(std::fs::File::create(self.path(name)).unwrap());
        let paths = walkdir::WalkDir::new(&folder).into_iter().map(|e| e.unwrap().into_path());
        for path in paths.filter(|path| path.is_file()) {
            let name = path.strip_prefix(&folder).unwrap().to_str().unwrap().replace('\\', "/");
            let options = zip::write::SimpleFileOptions::default();
            let stored = options.compression_method(zip::CompressionMethod::Stored);
            archive.start_file(name, stored).unwrap();
            std::io::copy(&mut std::fs::File::open(path).unwrap(), &mut archive).unwrap();
        }
        archive.finish().unwrap();
        self
    }

    /// Runs a line of `sh` in the folder, which must succeed. Windows has no `sh`, so this is for
    /// the ignored tests, and for those that are about Unix.
    #[track_caller]
    pub fn shell(&self, line: &str) -> Ran {
        Ran::from(
            Command::new("sh").args(["-c", line]).current_dir(self.folder.path()).output().unwrap(),
        )
        .exits(0)
    }

    /// Runs a copy of a campaign that does not shrink, and returns its report. `stem` is its path
    /// without the extension.
    pub fn report_without_shrinking(&self, stem: &str, flags: &str) -> Value {
        let text = self.read(&format!("{stem}.yaml")) + "shrink: { runs: 0 }";
        self.write(&format!("{stem}.yml"), text);
        self.run(&format!("campaign {stem}.yml --json {flags}")).json()
    }

    /// Runs one model against another as `c.yaml`, with step 0.01 and `--json`. There are 20 tests
    /// with seed 1, unless `more` has the key `search`.
    pub fn models(&self, spec: &str, sut: &str, conformance: &str, more: &str) -> Ran {
        let sides = "spec: { model: spec.yaml }\nsut: { model: sut.yaml }";
        let search = if more.contains("search:") { "" } else { "search: { tests: 20, seed: 1 }" };
        self.write("spec.yaml", spec).write("sut.yaml", sut);
        self.write(
            "c.yaml",
            format!("{sides}\nstep: 0.01\nconformance: {{ {conformance} }}\n{search}\n{more}"),
        );
        self.run("campaign c.yaml --json")
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code().unwrap_or(-1),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Either stream may have it. On Windows a path may have backslashes where `text` has slashes.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        let with_slashes = |said: &str| said.replace(r"\\", "/").replace('\\', "/");
        let has_it = |said: &str| {
            said.contains(text) || (cfg!(windows) && with_slashes(said).contains(text))
        };
        assert!(
            has_it(&self.stdout) || has_it(&self.stderr),
            "no {text:?} in\n{}\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|e| panic!("{e}: {self:?}"))
    }

    /// The first failure, which must be of this kind.
    #[track_caller]
    pub fn fails(self, kind: &str) -> Value {
        let failure = self.exits(1).json()["failures"][0].clone();
        assert_eq!(failure["kind"], kind, "{failure:#}");
        failure
    }
}

#[track_caller]
pub fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!(
        value.as_f64().is_some_and(|value| (value - expected).abs() <= tolerance),
        "{value} is not {expected}"
    );
}

/// Copies a file, or a folder with all that is in it.
pub fn copy(from: &Path, to: &Path) {
    if from.is_dir() {
        for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
            copy(&entry.path(), &to.join(entry.file_name()));
        }
    } else {
        std::fs::create_dir_all(to.parent().unwrap()).unwrap();
        std::fs::copy(from, to).unwrap();
    }
}
