//! The command line: flags in, exit status out. Nothing else prints.

mod args;
mod campaign;
mod check;
mod compare;
mod init;
mod mutate;
mod progress;
mod refine;
mod schema;
mod show;
mod simulate;

use std::cell::OnceCell;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use crate::adapter::{Adapter, Registry, Sut};
use crate::campaign::{Campaign, Control};
use crate::error::{Error, ErrorKind, Result};
use crate::os::{self, InterruptWatch};
use crate::report::Report;
use args::{Args, Command};
use campaign::{CampaignFlags, ReplayFlags, ShrinkFlags};
use progress::Progress;

const CONFORMS: u8 = 0;
const FAILED: u8 = 1;
const WRONG_INPUT: u8 = 2;
const NO_VERDICT: u8 = 3;

/// The whole `hyconform` command line, for a binary that adds adapters of its own.
///
/// ```no_run
/// # #[derive(Default)] struct Heater;
/// # impl hyconform::Sut for Heater {
/// #     fn reset(&mut self, _: &mut hyconform::Io) -> Result<(), hyconform::Fault> { Ok(()) }
/// #     fn step(&mut self, _: f64, _: &mut hyconform::Io) -> Result<(), hyconform::Fault> { Ok(()) }
/// # }
/// fn main() -> std::process::ExitCode {
///     hyconform::Cli::new().register("heater", Heater::default).run()
/// }
/// ```
#[must_use]
pub struct Cli {
    registry: Registry,
}

impl Default for Cli {
    fn default() -> Self {
        Self { registry: crate::demo::registry() }
    }
}

impl Cli {
    /// With the adapters that ship as examples.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes a system available to campaign files as `builtin: name`.
    pub fn register<S: Sut + 'static>(
        mut self,
        name: &str,
        make: impl Fn() -> S + Send + Sync + 'static,
    ) -> Self {
        self.registry.insert(name, Adapter::rust(make));
        self
    }

    /// Runs the command in this process's arguments, and returns its exit status.
    #[must_use = "return it from `main`"]
    pub fn run(self) -> ExitCode {
        let arguments: Vec<OsString> = std::env::args_os().collect();
        let args = match Args::try_parse_from(&arguments) {
            Ok(args) => args,
            Err(error) => {
                let _ = error.print();
                return if error.use_stderr() { WRONG_INPUT } else { CONFORMS }.into();
            }
        };
        let status = self.execute(&args, arguments.first()).unwrap_or_else(|error| {
            complain("error", &error);
            if args.json && !matches!(args.command, Command::Simulate(_)) {
                let _ = print(|out| Report::of_error(&error).write_json(out));
            }
            if error.kind() == ErrorKind::Input { WRONG_INPUT } else { NO_VERDICT }
        });
        status.into()
    }

    fn execute(self, args: &Args, program: Option<&OsString>) -> Result<u8> {
        let load = |path: &PathBuf| Ok(Campaign::load(path)?.with_registry(self.registry.clone()));
        let program = program.map_or("hyconform".to_owned(), |name| os::shell_path(name.as_ref()));
        let progress = Progress::new();
        let listener = |event: crate::campaign::Event<'_>| progress.show(event);
        // Only a command that can stop early and report takes over Ctrl-C.
        let interrupt = OnceCell::new();
        let control = || Control {
            stop: Some(interrupt.get_or_init(|| InterruptWatch::start(NO_VERDICT)).flag()),
            listener: Some(&listener),
            inspector: None,
            program: Some(program.clone()),
        };
        let json = args.json;
        // The file may not even load.
        match &args.command {
            Command::Campaign(CampaignFlags { out, .. })
            | Command::Shrink(ShrinkFlags { out, .. })
            | Command::Replay(ReplayFlags { out: Some(out), .. }) => Report::withdraw(out),
            _ => {}
        }
        match &args.command {
            Command::Campaign(flags) => show::report(
                &progress.after(flags.apply(load(&flags.file)?).run_under(&control()))?,
                json,
            ),
            Command::Replay(flags) => show::report(
                &flags.apply(load(&flags.campaign)?).replay_under(&flags.case, &control())?,
                json,
            ),
            Command::Shrink(flags) => {
                let campaign = load(&flags.campaign)?.out(&flags.out);
                show::report(&progress.after(campaign.shrink_under(&flags.file, &control()))?, json)
            }
            Command::Mutate(flags) => {
                let score = crate::commands::mutate::mutate(
                    &flags.search.apply(load(&flags.campaign)?),
                    &control(),
                );
                mutate::show(flags, &progress.after(score)?, json)
            }
            Command::Merge(flags) => {
                show::report(&crate::commands::merge::merge(&flags.folders, &flags.out)?, json)
            }
            Command::Compare(flags) => show::report(&flags.run()?, json),
            Command::Simulate(flags) => simulate::run(flags, json).map(|()| CONFORMS),
            Command::Init(flags) => init::run(flags, &program, json).map(|()| CONFORMS),
            Command::Schema { kind } => schema::run(*kind).map(|()| CONFORMS),
            Command::Check(flags) => check::show(flags.run(load, &control())?.as_ref(), json),
            Command::Refine(flags) => {
                let chain = flags.campaigns.iter().map(load).collect::<Result<_>>()?;
                refine::show(&progress.after(flags.run(chain, &control()))?, json)
            }
        }
    }
}

/// A reader that has left, as `head` does, is no error.
fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match content(&mut out).and_then(|()| out.flush()) {
        Err(e) if e.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::input(format!("cannot write to standard output: {e}")))
        }
        _ => Ok(()),
    }
}

fn complain(level: &str, message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{level}: {message}");
}
