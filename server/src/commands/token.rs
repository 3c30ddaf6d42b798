//! `spanwatch token`: bearer tokens, for programs.

use std::io::{self, Write};

use anyhow::bail;
use store::{Role, Store};

use super::accounts::{ACTOR, date, print_table, role_parser};
use crate::settings::StoreArgs;

/// Create, list and revoke the tokens that programs use
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    store: StoreArgs,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// Create a token and print it; it cannot be shown again
    Create {
        /// The name that the log will show beside what the token does
        name: String,
        /// What it may do
        #[arg(long, value_parser = role_parser(), ignore_case = true)]
        role: Role,
    },
    /// List the tokens
    List,
    /// Revoke a token, and end its streams and sessions
    Revoke {
        /// Its name, or its id if several have that name
        token: String,
    },
}

pub(crate) fn run(Args { action, store }: Args) -> anyhow::Result<()> {
    store.run_with_store(async |store| match action {
        Action::Create { name, role } => {
            let (_, secret) = store.create_token(ACTOR, &name, role).await?;
            Ok(writeln!(io::stdout(), "{}", secret.reveal())?)
        }
        Action::List => {
            let rows = store.tokens().await?.into_iter().map(|token| {
                [token.id.to_string(), token.role.to_string(), date(token.created_at), token.name]
            });
            Ok(print_table(["ID", "ROLE", "CREATED", "NAME"], rows)?)
        }
        Action::Revoke { token } => revoke(store, &token).await,
    })
}

async fn revoke(store: &Store, wanted: &str) -> anyhow::Result<()> {
    let mut tokens = store.tokens().await?;
    tokens.retain(|token| token.name == wanted || wanted.parse() == Ok(token.id));
    match tokens.as_slice() {
        [token] => Ok(store.revoke_token(ACTOR, token.id).await?),
        [] => bail!("there is no token with the name or id {wanted:?}"),
        _ => bail!("several tokens are named {wanted:?}; give the id from `spanwatch token list`"),
    }
}
