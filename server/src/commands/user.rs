//! `spanwatch user`: people who sign in with a password.

use std::io::{self, BufRead, IsTerminal, Read};

use anyhow::{Context, ensure};
use store::{PasswordHash, Role};

use super::accounts::{ACTOR, date, print_table, role_parser};
use crate::settings::StoreArgs;

/// Well past the longest password, so that an endless input is refused and not read.
const MAX_INPUT_BYTES: u64 = 8 << 10;

/// Add, list, change and remove the people who may sign in
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    store: StoreArgs,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// Add a user, with a password from a prompt or standard input
    Add {
        /// The name that they sign in with
        name: String,
        /// What they may do
        #[arg(long, value_parser = role_parser(), ignore_case = true)]
        role: Role,
    },
    /// List the users
    List,
    /// Give a user a new password, which signs them out everywhere
    Password {
        /// Their name
        name: String,
    },
    /// Give a user another role
    Role {
        /// Their name
        name: String,
        /// What they may do from now on
        #[arg(value_parser = role_parser(), ignore_case = true)]
        role: Role,
    },
    /// Remove a user, which signs them out everywhere
    Remove {
        /// Their name
        name: String,
    },
}

pub(crate) fn run(Args { action, store }: Args) -> anyhow::Result<()> {
    store.run_with_store(async |store| {
        match action {
            Action::Add { name, role } => {
                let user = store.add_user(ACTOR, &name, role, &read_password()?).await?;
                eprintln!("Added {:?} as {role}.", user.name);
            }
            Action::List => {
                let users = store.users().await?.into_iter();
                let rows =
                    users.map(|user| [user.role.to_string(), date(user.created_at), user.name]);
                print_table(["ROLE", "ADDED", "NAME"], rows)?;
            }
            Action::Password { name } => {
                store.change_user(ACTOR, &name, None, Some(&read_password()?)).await?;
            }
            Action::Role { name, role } => {
                store.change_user(ACTOR, &name, Some(role), None).await?;
            }
            Action::Remove { name } => store.remove_user(ACTOR, &name).await?,
        }
        Ok(())
    })
}

fn read_password() -> anyhow::Result<PasswordHash> {
    let password = if io::stdin().is_terminal() {
        let password = rpassword::prompt_password("Password: ")?;
        ensure!(password == rpassword::prompt_password("Again: ")?, "the passwords differ");
        password
    } else {
        let mut line = String::new();
        let mut input = io::stdin().lock().take(MAX_INPUT_BYTES);
        input.read_line(&mut line).context("cannot read a password from standard input")?;
        line.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).to_owned()
    };
    Ok(PasswordHash::new(&password)?)
}
