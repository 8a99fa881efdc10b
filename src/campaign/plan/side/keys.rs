//! What a campaign says of one of its systems, and where it says it.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::adapter::ParameterValue;
use crate::campaign::definition::{Campaign, GivenSystem};
use crate::campaign::file::SideFile;
use crate::error::{Error, Problem, Result};
use crate::formats::yaml::{Document, Form};
use crate::os;
use crate::words::{self, quoted};

/// From near the limit of `f64` to where results stop meaning much.
const SOLVER_TOLERANCES: RangeInclusive<f64> = 1e-13..=1e-2;

/// For a user who has left a system out, as the manual's Rust and Python examples do.
const GIVEN_BY_CODE: &str = "a system may be left out only where Rust or Python code gives it";

/// The keys of a side that only code has given.
static NO_KEYS: LazyLock<SideFile> = LazyLock::new(SideFile::default);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Spec,
    Sut,
}

impl Role {
    fn key(self) -> &'static str {
        match self {
            Self::Spec => "spec",
            Self::Sut => "sut",
        }
    }
}

impl Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Spec => "specification",
            Self::Sut => "SUT",
        })
    }
}

/// What a campaign says of one of its systems.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub(super) campaign: &'a Campaign,
    pub role: Role,
    pub file: &'a SideFile,
    /// It takes the place of the system that the keys name. The other keys still apply.
    pub(super) given: Option<&'a GivenSystem>,
    /// Set if the keys are those of one of the system's parts.
    pub(super) part: Option<&'a PartPlace>,
}

/// Where the keys of a part that is not a model are written.
pub struct PartPlace {
    /// "car.engine"
    pub path: String,
    /// The model file, and the part's key in it. `None` for a side's `parts` in the campaign.
    pub entry: Option<(Document, String)>,
}

impl<'a> Side<'a> {
    pub fn spec_of(campaign: &'a Campaign) -> Option<Self> {
        Self::new(campaign, Role::Spec, campaign.file.spec.as_ref(), campaign.spec.as_ref())
    }

    pub fn sut_of(campaign: &'a Campaign) -> Result<Self> {
        if let Some(GivenSystem::SutOf(other)) = &campaign.sut {
            return Self::sut_of(other);
        }
        Self::new(campaign, Role::Sut, campaign.file.sut.as_ref(), campaign.sut.as_ref())
            .ok_or_else(|| {
                campaign.error_at(&[], format!("the key `sut` is missing; {GIVEN_BY_CODE}"))
            })
    }

    fn new(
        campaign: &'a Campaign,
        role: Role,
        file: Option<&'a SideFile>,
        given: Option<&'a GivenSystem>,
    ) -> Option<Self> {
        let file = file.or(given.map(|_| &*NO_KEYS))?;
        Some(Self { campaign, role, file, given, part: None })
    }

    pub fn error_at(&self, keys: &[&str], cause: impl Display) -> Error {
        self.error(&[], Problem::at(keys, cause))
    }

    pub(super) fn error(&self, keys: &[&str], problem: Problem) -> Error {
        let problem = problem.under(keys);
        let role = self.role.key();
        match self.part {
            None => self.campaign.error(problem.under(&[role])),
            Some(PartPlace { path, entry: None }) => {
                self.campaign.error(problem.under(&[role, "parts", path]))
            }
            Some(PartPlace { entry: Some((document, key)), .. }) => {
                document.error(problem.under(&["parts", key]))
            }
        }
    }

    /// "the sut", or "the part `control`".
    pub(super) fn name(&self) -> String {
        match self.part {
            Some(part) => format!("the part {}", quoted(&part.path)),
            None => format!("the {}", self.role.key()),
        }
    }

    /// The model file that has the keys, unless the campaign has them.
    pub(super) fn model_file(&self) -> Option<&'a Document> {
        self.part?.entry.as_ref().map(|(document, _)| document)
    }

    /// A path among the keys, as seen from the working directory.
    fn beside(&self, path: &Path) -> PathBuf {
        match self.model_file() {
            Some(document) => document.path().with_file_name("").join(path),
            None => self.campaign.beside(path),
        }
    }

    /// The one key that says what the system is, once the others are seen to go with it.
    pub(super) fn kind(&self) -> Result<&'static str> {
        let file = self.file;
        let kinds = [
            ("model", file.model.is_some()),
            ("builtin", file.builtin.is_some()),
            ("python", file.python.is_some()),
            ("command", file.command.is_some()),
            ("batch", file.batch.is_some()),
            ("library", file.library.is_some()),
            ("fmu", file.fmu.is_some()),
        ];
        let given: Vec<&str> =
            kinds.iter().filter(|(_, is_given)| *is_given).map(|&(key, _)| key).collect();
        let [kind] = given[..] else {
            let keys = words::list(kinds.map(|(key, _)| key));
            let mut cause = format!("give exactly one of: {keys}");
            if given.is_empty() {
                cause += &format!("; {GIVEN_BY_CODE}");
            }
            return Err(self.error_at(&[], cause));
        };
        self.check_options(kind).map(|()| kind)
    }

    fn check_options(&self, kind: &str) -> Result<()> {
        let file = self.file;
        let options: [(&str, bool, &[&str]); 10] = [
            ("read", file.read.is_some(), &["batch"]),
            ("parts", !file.parts.is_empty(), &["model"]),
            ("choices", file.choices.is_some(), &["model"]),
            ("timeout", file.timeout.is_some(), &["python", "command", "batch", "library", "fmu"]),
            ("isolate", file.isolate.is_some(), &["library", "fmu"]),
            ("kind", file.kind.is_some(), &["fmu"]),
            ("tolerance", file.tolerance.is_some(), &["fmu"]),
            ("logging", file.logging.is_some(), &["fmu"]),
            ("start_time", file.start_time.is_some(), &["fmu"]),
            ("event_mode", file.event_mode.is_some(), &["fmu"]),
        ];
        for (key, is_given, kinds) in options {
            if is_given && !kinds.contains(&kind) {
                return Err(
                    self.error_at(&[key], format!("this key is only for: {}", words::list(kinds)))
                );
            }
        }
        let of_parts = [
            ("period", file.period.is_some()),
            ("immediate", file.immediate.is_some()),
            ("outputs", file.outputs.is_some()),
            ("actions", file.actions.is_some()),
        ];
        if let (None, Some((key, _))) = (self.part, of_parts.iter().find(|(_, is_given)| *is_given))
        {
            return Err(self.error_at(&[key], "this key is only for a part that is not a model"));
        }
        if file.timeout.is_some_and(|timeout| timeout.0.is_zero()) {
            return Err(self.error_at(&["timeout"], "the timeout must be above 0"));
        }
        if file.tolerance.is_some_and(|tolerance| !SOLVER_TOLERANCES.contains(&tolerance)) {
            return Err(self.error_at(&["tolerance"], "the tolerance must be from 1e-13 to 0.01"));
        }
        Ok(())
    }

    pub(super) fn existing(&self, key: &str, path: &Path) -> Result<PathBuf> {
        self.existing_under(&[key], path)
    }

    pub(super) fn existing_under(&self, keys: &[&str], path: &Path) -> Result<PathBuf> {
        let path = self.beside(path);
        if path.exists() {
            return Ok(path);
        }
        let base = if self.model_file().is_some() { "this model" } else { "the campaign" };
        let cause = format!("there is no file {}; paths are relative to {base}", path.display());
        Err(self.error_at(keys, cause))
    }

    pub(super) fn absolute(&self, path: &Path) -> PathBuf {
        let path = self.beside(path);
        os::canonical(&path).unwrap_or(path)
    }

    /// The `parameters` of a system that is not a model.
    pub(super) fn fixed_values(&self) -> Result<Vec<(&'a str, &'a ParameterValue)>> {
        let fixed = |(name, value): (&'a String, &'a Form<_, _>)| match value {
            Form::Short(value) => Ok((&**name, value)),
            Form::Full(_) => Err(self.error_at(
                &["parameters", name],
                "a range belongs under the top-level `interface`",
            )),
        };
        self.file.parameters.iter().map(fixed).collect()
    }

    pub(super) fn declares_interface(&self) -> bool {
        self.role == Role::Spec || Self::spec_of(self.campaign).is_none()
    }

    /// Words that are the same for the same system, wherever its campaign lies.
    pub fn identity(&self) -> Result<String> {
        Ok(format!("the {} {}", self.kind()?, self.identifying_words()))
    }

    fn identifying_words(&self) -> String {
        let file = self.file;
        let folder = self.absolute(Path::new("."));
        let library = file.library_path();
        let module = file.python_file().filter(|path| self.beside(path).exists());
        let paths = [&file.model, &library, &file.fmu, &module].into_iter().flatten();
        let paths = paths.map(|path| self.absolute(path).display().to_string());
        let arguments = file.arguments().map(|argument| {
            os::canonical(&folder.join(argument))
                .map_or(argument.clone(), |path| path.display().to_string())
        });
        let fixed = file.parameters.iter().filter_map(|(name, value)| match value {
            Form::Short(value) => Some(format!("with {name} = {value}")),
            Form::Full(_) => None,
        });
        let mut settings: Vec<String> =
            fixed.chain(file.kind.map(|kind| format!("as {kind:?}"))).collect();
        settings.extend(file.start_time.map(|time| format!("from {time}")));
        settings.extend(file.period.map(|period| format!("every {period}")));
        settings.extend(file.immediate.filter(|&is_so| is_so).map(|_| "immediate".to_owned()));
        for (name, file) in &file.parts {
            settings
                .push(format!("with {name} as ({})", Self { file, ..*self }.identifying_words()));
        }
        settings.sort();
        let words: Vec<String> = paths
            .chain(arguments)
            .chain(file.builtin.clone())
            .chain(file.python.clone())
            .chain(settings)
            .collect();
        words.join(" ")
    }
}
