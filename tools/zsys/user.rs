//! `zsys user`: an image's users and their rights.

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use zsys_security::{Error, Hash, Pattern, User, UserFile, Users, user_name};

use crate::output::say;
use crate::store::Location;

/// Add and remove users, and set their passwords and rights
///
/// A password is asked for, or else is the first line of standard input. A running region takes
/// each change within a second.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  zsys user add ANN --admin --image my-application\n  zsys user add BOB --transactions 'BANK,PAY*' --image my-application"
)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    location: Location,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Add a user
    #[command(after_help = "Example:\n  zsys user add BOB --transactions 'BANK,PAY*'")]
    Add {
        #[arg(value_parser = user_name)]
        name: String,
        #[command(flatten)]
        rights: Grant,
    },
    /// Remove a user
    #[command(after_help = "Example:\n  zsys user remove BOB")]
    Remove {
        #[arg(value_parser = user_name)]
        name: String,
    },
    /// List the users and their rights
    #[command(after_help = "Example:\n  zsys user list")]
    List,
    /// Set a user's password, which also ends a lock
    #[command(after_help = "Example:\n  zsys user password BOB")]
    Password {
        #[arg(value_parser = user_name)]
        name: String,
    },
    /// Replace a user's rights
    #[command(after_help = "Example:\n  zsys user rights BOB --transactions BANK")]
    Rights {
        #[arg(value_parser = user_name)]
        name: String,
        #[command(flatten)]
        rights: Grant,
    },
    /// Replace the list of transactions that need no sign-on
    #[command(after_help = "Example:\n  zsys user public HELO")]
    Public {
        #[arg(value_delimiter = ',', value_parser = pattern)]
        transactions: Vec<Pattern>,
    },
}

#[derive(clap::Args)]
struct Grant {
    /// The user may run every transaction, CEMT and the like too, and see dumps
    #[arg(long, conflicts_with = "transactions")]
    admin: bool,
    /// The application's transactions that the user may run; * stands for the rest of a name
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = pattern, default_value = "*")]
    transactions: Vec<Pattern>,
}

fn pattern(text: &str) -> Result<Pattern, Error> {
    text.to_owned().try_into()
}

pub fn main(args: Args) -> Result<ExitCode> {
    let file = UserFile::in_image(args.location.image()?.folder());
    match args.command {
        Command::Add { name, rights: Grant { admin, transactions } } => {
            let user = User { hash: ask_password(&name)?, administrator: admin, transactions };
            file.change(|all| match all.by_name.insert(name.clone(), user) {
                Some(_) => Err(Error::Known(name)),
                None => Ok(()),
            })?;
        }
        Command::Remove { name } => {
            file.change(|all| all.by_name.remove(&name).map(drop).ok_or(Error::Unknown(name)))?;
        }
        Command::List => list(&file.read()?),
        Command::Password { name } => {
            file.read()?.get_mut(&name)?;
            let hash = ask_password(&name)?;
            file.change(|all| all.get_mut(&name).map(|user| user.hash = hash))?;
        }
        Command::Rights { name, rights } => file.change(|all| {
            let user = all.get_mut(&name)?;
            (user.administrator, user.transactions) = (rights.admin, rights.transactions);
            Ok(())
        })?,
        Command::Public { transactions } => file.change(|all| {
            all.public = transactions;
            Ok(())
        })?,
    }
    Ok(ExitCode::SUCCESS)
}

fn ask_password(name: &str) -> Result<Hash> {
    let password = if io::stdin().is_terminal() {
        let password = rpassword::prompt_password(format!("Password of {name}: "))?;
        ensure!(password == rpassword::prompt_password("Again: ")?, "the passwords differ");
        password
    } else {
        io::stdin().lines().next().context("standard input has no line with a password")??
    };
    Ok(Hash::of(&password)?)
}

fn list(users: &Users) {
    let joined = |all: &[Pattern]| Vec::from_iter(all.iter().map(Pattern::as_str)).join(",");
    for (name, user) in &users.by_name {
        let rights =
            if user.administrator { "administrator".into() } else { joined(&user.transactions) };
        say(format_args!("{name:8} {rights}"));
    }
    if users.is_empty() {
        say("There are no users, so anyone may do anything.");
    } else if !users.public.is_empty() {
        say(format_args!("(public) {}", joined(&users.public)));
    }
}
