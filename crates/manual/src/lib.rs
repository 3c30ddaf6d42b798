//! The `completions` and `manual` commands of both programs. What they write comes from the
//! program's own command line, so it cannot fall out of date.
//!
//! ```
//! use clap::{CommandFactory, Parser};
//!
//! #[derive(Parser)]
//! enum Cli {
//!     #[command(flatten)]
//!     Manual(manual::Command),
//! }
//!
//! let Cli::Manual(command) = Cli::parse_from(["program", "completions", "bash"]);
//! command.run(Cli::command())?;
//! # anyhow::Ok(())
//! ```

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Context;
use clap_complete::Shell;

/// The two commands, to be flattened among a program's own.
#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Print a script that completes commands and flags in a shell
    Completions {
        /// The shell to complete in
        shell: Shell,
    },
    /// Write a manual page for each command
    Manual {
        /// Where to put the pages; it is made if need be
        #[arg(value_name = "DIR")]
        directory: PathBuf,
    },
}

impl Command {
    /// Describes `program`.
    pub fn run(self, mut program: clap::Command) -> anyhow::Result<()> {
        match self {
            Self::Completions { shell } => {
                // The generator panics if a write fails, as one to a closed pipe does.
                let (name, mut script) = (program.get_name().to_owned(), Vec::new());
                clap_complete::generate(shell, &mut program, name, &mut script);
                Ok(io::stdout().write_all(&script)?)
            }
            Self::Manual { directory } => std::fs::create_dir_all(&directory)
                .and_then(|()| clap_mangen::generate_to(program, &directory))
                .with_context(|| format!("cannot write to {}", directory.display())),
        }
    }
}
