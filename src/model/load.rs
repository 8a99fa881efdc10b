//! Reads a model's file, and those of its parts.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::source::ModelSource;
use crate::error::{Problem, Result};
use crate::formats::yaml::Document;
use crate::words;

/// The most parts at all levels together. A few small files could otherwise multiply to billions.
const MAX_PARTS: usize = 1000;
/// The most levels of parts within parts. Real designs have three or four.
const MAX_DEPTH: usize = 16;

impl ModelSource {
    pub fn load(path: &Path) -> Result<Self> {
        Self::new(Document::load(path)?)
    }

    /// Checks the keys and types of the document and of its parts' files. Names and expressions are
    /// checked by [`Self::build`].
    pub fn new(document: Document) -> Result<Self> {
        let path = document.path().canonicalize().unwrap_or_default();
        Loader { enclosing: vec![path], loaded: HashMap::new() }.read(document)
    }

    fn part_count(&self) -> usize {
        self.parts.values().map(|part| 1 + part.part_count()).sum()
    }

    fn depth(&self) -> usize {
        self.parts.values().map(|part| 1 + part.depth()).max().unwrap_or(0)
    }
}

struct Loader {
    /// The files that are being read, outermost first.
    enclosing: Vec<PathBuf>,
    /// A file that is used many times is read once.
    loaded: HashMap<PathBuf, Arc<ModelSource>>,
}

impl Loader {
    fn read(&mut self, document: Document) -> Result<ModelSource> {
        let mut source = ModelSource::without_parts(document)?;
        let mut count = 0;
        for (name, entry) in &source.file.parts {
            let Some(path) = &entry.model else { continue };
            let part = self.read_part(&source, name, path)?;
            count += 1 + part.part_count();
            if count > MAX_PARTS {
                let cause = format!("the model is over the limit of {MAX_PARTS} parts");
                return Err(source.error(Problem::at(&["parts", name], cause)));
            }
            source.parts.insert(name.clone(), part);
        }
        Ok(source)
    }

    fn read_part(
        &mut self,
        owner: &ModelSource,
        name: &str,
        path: &Path,
    ) -> Result<Arc<ModelSource>> {
        let refuse = |cause| Err(owner.error(Problem::at(&["parts", name, "model"], cause)));
        let path = owner.path().with_file_name("").join(path);
        let shown = words::printable(&path.display().to_string());
        let Some(identity) = path.canonicalize().ok().filter(|path| path.is_file()) else {
            return refuse(format!("there is no file {shown}; paths are relative to this model"));
        };
        if self.enclosing.contains(&identity) {
            return refuse(format!("{shown} includes itself"));
        }
        let known = self.loaded.get(&identity);
        if self.enclosing.len() + known.map_or(0, |part| part.depth()) > MAX_DEPTH {
            return refuse(format!("parts are nested too deeply; the limit is {MAX_DEPTH} levels"));
        }
        if let Some(part) = known {
            return Ok(part.clone());
        }
        self.enclosing.push(identity.clone());
        let part = Arc::new(self.read(Document::load(&path)?)?);
        self.enclosing.pop();
        self.loaded.insert(identity, part.clone());
        Ok(part)
    }
}
