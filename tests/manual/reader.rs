//! Follows a page from top to bottom in a scratch folder, as its reader would.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::edits::{apply_diff, replace_keys};
use crate::output::{holds_json, starts_as_shown};
use crate::page::{Block, Page, read};
use crate::sandbox::{ROOT, Ran, Sandbox, copy};

/// The tests of a campaign that is to pass and whose output is not shown. The page may ask for hours.
const CAPPED_TESTS: &str = "20";
/// Left to itself, `check` runs a model for up to 1,000 units of time.
const BRIEF_CHECK: [&str; 4] = ["--duration", "2", "--step", "0.1"];
/// What the paragraph above a block must say if no test can run it.
const ADMISSION: &str = "not been run";

pub struct Reader {
    sandbox: Sandbox,
    /// The files that the page has written or changed, by name.
    files: BTreeMap<String, String>,
    /// Those of them that no command has used since.
    unused: BTreeSet<String>,
    /// The standard output of the last command.
    output: Option<String>,
}

impl Reader {
    /// Deals with every block of the page, or says where and why that failed.
    pub fn follow(page: &Page) -> Result<(), String> {
        if let Some(file) = page.blocks.first().and_then(|block| block.direction("all by ")) {
            return runs_page(file, page).map_err(|problem| format!("{}: {problem}", page.path));
        }
        let mut reader = Self {
            sandbox: Sandbox::new(),
            files: BTreeMap::new(),
            unused: BTreeSet::new(),
            output: None,
        };
        reader.copy("examples", "examples")?;
        for (index, block) in page.blocks.iter().enumerate() {
            let next = page.blocks.get(index + 1);
            let result = reader.take(page, block, next);
            result.map_err(|problem| format!("{}:{}: {problem}", page.path, block.line))?;
        }
        reader.check_unused().map_err(|problem| format!("{}: {problem}", page.path))
    }

    fn take(&mut self, page: &Page, block: &Block, next: Option<&Block>) -> Result<(), String> {
        self.prepare(block)?;
        if let Some(file) = block.direction("by ") {
            return runs_block(file, page, block);
        }
        if block.direction("not run").is_some() {
            let problem = || format!("the text above it must say that it has {ADMISSION}");
            return block.introduction.contains(ADMISSION).then_some(()).ok_or_else(problem);
        }
        if let Some(name) = block.direction("into ") {
            let file = self.sandbox.read(name).replace('\r', "");
            return match block.language.as_str() {
                "diff" => self.write(name, apply_diff(&file, &block.text)?),
                _ => self.write(name, replace_keys(&file, &block.text)),
            };
        }
        if let Some(name) = block.file_name() {
            return self.write(name, block.text.clone());
        }
        match block.language.as_str() {
            "sh" => self.run_block(block, next.is_some_and(is_output)),
            "yaml" => self.write(&format!("line-{}.yaml", block.line), block.text.clone()),
            "rust" => is_doctested(page),
            _ if is_output(block) => self.compare_output(block),
            _ => Err("nothing runs this block".into()),
        }
    }

    /// Does what the page leaves to its reader, or takes for granted.
    fn prepare(&mut self, block: &Block) -> Result<(), String> {
        for direction in &block.directions {
            let words = shlex::split(direction).unwrap_or_default();
            match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
                ["copy", from, to] => self.copy(from, to)?,
                ["first", ..] => self.run(arguments(&words[1..])?, 0)?,
                ["by" | "into", _] | ["exit", ..] | ["not", "run"] => {}
                _ => return Err(format!("`{direction}` is no direction")),
            }
        }
        Ok(())
    }

    /// Copies a file or a folder of the scratch folder, or else of the checkout.
    fn copy(&self, from: &str, to: &str) -> Result<(), String> {
        let places = [self.sandbox.path(from), Path::new(ROOT).join(from)];
        let from = places.iter().find(|path| path.exists()).ok_or(format!("{from} is missing"))?;
        copy(from, &self.sandbox.path(to));
        Ok(())
    }

    fn write(&mut self, name: &str, text: String) -> Result<(), String> {
        if self.unused.contains(name) {
            self.check(name)?;
        }
        self.sandbox.write(name, &text);
        self.files.insert(name.to_owned(), text);
        self.unused.insert(name.to_owned());
        Ok(())
    }

    fn run_block(&mut self, block: &Block, is_output_shown: bool) -> Result<(), String> {
        let statuses = block.direction("exit ").unwrap_or_default().split_whitespace();
        let mut statuses = statuses.map(|status| status.parse().unwrap());
        for words in block.commands() {
            let status = statuses.next().unwrap_or(0);
            let mut arguments = arguments(&words)?;
            if ["campaign", "refine"].contains(&arguments[0].as_str()) {
                fix_seed(&mut arguments);
                if status == 0 && !is_output_shown {
                    cap(&mut arguments);
                }
            }
            self.run(arguments, status)?;
        }
        Ok(())
    }

    fn run(&mut self, arguments: Vec<String>, status: i32) -> Result<(), String> {
        let line = arguments.join(" ");
        let mut command = self.sandbox.command("");
        let ran = Ran::from(command.args(arguments).env_remove("GITHUB_ACTIONS").output().unwrap());
        if ran.status != status {
            return Err(format!(
                "`{line}` gives status {}:\n{}{}",
                ran.status, ran.stdout, ran.stderr
            ));
        }
        self.output = Some(ran.stdout);
        self.mark_used(line);
        Ok(())
    }

    /// A command uses the files that it names, those that they name, and so on.
    fn mark_used(&mut self, command: String) {
        let mut texts = vec![command];
        let mut others = self.files.clone();
        while let Some(text) = texts.pop() {
            // A Python class is named as `module:Class`.
            let is_named =
                |name: &String| text.contains(name) || text.contains(&name.replace(".py", ":"));
            for (name, content) in others.extract_if(.., |name, _| is_named(name)) {
                self.unused.remove(&name);
                texts.push(content);
            }
        }
    }

    fn compare_output(&self, block: &Block) -> Result<(), String> {
        let real = self.output.as_deref().ok_or("no command has printed this")?;
        let is_same = if block.language == "json" {
            let parse = |text| serde_json::from_str(text).map_err(|error| format!("{error}"));
            holds_json(&parse(real)?, &parse(&block.text)?)
        } else {
            starts_as_shown(real, &block.text)
        };
        is_same.then_some(()).ok_or_else(|| format!("the command prints\n{real}"))
    }

    /// Models and campaigns come first, as they may use the other files.
    fn check_unused(&mut self) -> Result<(), String> {
        while let Some(name) = self.unused.iter().max_by_key(|name| name.ends_with(".yaml")) {
            self.check(&name.clone())?;
        }
        Ok(())
    }

    /// A model or a campaign that no command uses must at least satisfy `hyconform check`.
    fn check(&mut self, name: &str) -> Result<(), String> {
        if !name.ends_with(".yaml") {
            return Err(format!("nothing uses {name}"));
        }
        let is_campaign = self.files[name].lines().any(|line| line.starts_with("sut:"));
        let flags = if is_campaign { &[][..] } else { &BRIEF_CHECK };
        self.run(["check", name].iter().chain(flags).map(ToString::to_string).collect(), 0)
    }
}

fn is_output(block: &Block) -> bool {
    ["text", "json"].contains(&block.language.as_str()) && block.directions.is_empty()
}

/// The arguments of a command that runs hyconform.
fn arguments(words: &[String]) -> Result<Vec<String>, String> {
    let programs: [&[&str]; 2] = [&["hyconform"], &["cargo", "run", "--"]];
    let program = programs.iter().find(|program| words.iter().take(program.len()).eq(**program));
    let program = program.ok_or_else(|| format!("nothing runs `{}`", words.join(" ")))?;
    Ok(words[program.len()..].to_vec())
}

/// Makes the run repeatable. The manual's campaign files have this seed or none.
fn fix_seed(arguments: &mut Vec<String>) {
    if !arguments.iter().any(|word| word == "--seed") {
        arguments.extend(["--seed".into(), "1".into()]);
    }
}

/// `--tests` replaces the file's limits too. The page's `--time` stays, so that it is still parsed.
fn cap(arguments: &mut Vec<String>) {
    if let Some(flag) = arguments.iter().position(|word| word == "--tests") {
        arguments.drain(flag..flag + 2);
    }
    arguments.extend(["--tests".into(), CAPPED_TESTS.into()]);
}

fn is_doctested(page: &Page) -> Result<(), String> {
    let is_included = read("src/lib.rs").unwrap().contains(&format!("\"../{}\"", page.path));
    is_included.then_some(()).ok_or("src/lib.rs must include the page as a doctest".into())
}

/// Another test can run a page's examples only if it reads the page.
fn runs_page(file: &str, page: &Page) -> Result<(), String> {
    let is_read = read(file).is_some_and(|text| text.contains(&page.path));
    is_read.then_some(()).ok_or(format!("{file} does not read the page"))
}

/// A file runs a block if it has the same text, or reads the page. A script may give the same
/// commands other arguments, so of those it needs only the first two words.
fn runs_block(file: &str, page: &Page, block: &Block) -> Result<(), String> {
    let text = read(file).unwrap_or_default();
    let has_command = |words: &Vec<String>| text.contains(&words[..words.len().min(2)].join(" "));
    if text.contains(&block.text)
        || (block.language == "sh" && block.commands().iter().all(has_command))
    {
        return Ok(());
    }
    runs_page(file, page).map_err(|_| format!("{file} does not have this block, nor read the page"))
}
