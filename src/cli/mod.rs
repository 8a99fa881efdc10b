//! The command line: flags in, exit status out. Nothing else prints.

mod args;
mod campaign;
mod check;
mod compare;
mod context;
mod flag_helpers;
mod init;
mod monitor;
mod mutate;
mod output;
mod print_report;
mod progress;
mod reading;
mod refine;
mod schema;
mod simulate;

use std::ffi::OsString;
use std::fmt;
use std::process::ExitCode;

use clap::Parser;

use crate::adapter::{Adapter, Registry, Sut};
use crate::error::Result;
use crate::os;
use args::{Args, Command};
pub(crate) use context::Context;
pub(crate) use output::Format;
use output::{Status, print_diagnostic, print_error_as_json};
#[cfg(feature = "python")]
pub(crate) use {
    campaign::CampaignFlags, compare::CompareFlags, monitor::MonitorFlags, reading::ReadingFlags,
    simulate::SimulateFlags,
};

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

impl fmt::Debug for Cli {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cli").finish_non_exhaustive()
    }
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
        let program = arguments
            .first()
            .map_or("hyconform".to_owned(), |name| os::shell_program(name.as_ref()));
        self.run_as(program, &arguments).exit_code()
    }

    /// `program` is how a shell would start this one again. The first argument is its name.
    pub(crate) fn run_as(self, program: String, arguments: &[OsString]) -> Status {
        os::with_large_stack(|| self.parse_and_execute(program, arguments))
    }

    fn parse_and_execute(self, program: String, arguments: &[OsString]) -> Status {
        let args = match Args::try_parse_from(arguments) {
            Ok(args) => args,
            Err(error) => {
                let _ = error.print();
                // `--help` and `--version` come here too, and print to standard output.
                return if error.use_stderr() { Status::WrongInput } else { Status::Pass };
            }
        };
        let format = if args.json { Format::Json } else { Format::Text };
        let context = Context::new(format, program, self.registry);
        execute(&args.command, &context).unwrap_or_else(|error| {
            print_diagnostic("error", &error);
            // `simulate` prints its own object, which may have a trace beside the error.
            if format == Format::Json && !matches!(args.command, Command::Simulate(_)) {
                print_error_as_json(&error);
            }
            Status::of_error(&error)
        })
    }
}

fn execute(command: &Command, context: &Context) -> Result<Status> {
    match command {
        Command::Campaign(flags) => flags.run(context),
        Command::Replay(flags) => flags.run(context),
        Command::Shrink(flags) => flags.run(context),
        Command::Merge(flags) => flags.run(context),
        Command::Mutate(flags) => flags.run(context),
        Command::Check(flags) => flags.run(context),
        Command::Refine(flags) => flags.run(context),
        Command::Compare(flags) => flags.run(context.format),
        Command::Monitor(flags) => flags.run(context.format),
        Command::Simulate(flags) => flags.run(context).map(|()| Status::Pass),
        Command::Init(flags) => flags.run(context).map(|()| Status::Pass),
        Command::Schema { kind } => schema::run(*kind).map(|()| Status::Pass),
    }
}
