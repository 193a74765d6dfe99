//! The `zsys` command. Each subcommand has a module with its arguments and a `main`.

mod asm;
mod bare;
mod batch;
mod boot;
mod build;
mod cobol;
mod completions;
mod console;
mod data;
mod explain;
mod ipl;
mod library;
mod link;
mod listen;
mod load;
#[cfg(test)]
mod manual;
mod options;
mod output;
mod profile;
mod reload;
mod replay;
mod run;
mod sample;
mod scenario;
mod session;
mod signals;
mod store;
mod submit;
mod test;
mod trace;
mod transcripts;
mod translate;
mod user;
mod web;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// A transaction makes hundreds of small allocations, for which the C library's takes much longer.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A mainframe in one binary: an ESA/390 machine that runs CICS applications.
#[derive(Parser)]
#[command(name = "zsys", version, after_help = "Example:\n  zsys boot my-application")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Boot(boot::Args),
    Build(build::Args),
    Test(test::Args),
    Run(run::Args),
    Submit(submit::Args),
    Data(data::Args),
    User(user::Args),
    Ipl(ipl::Args),
    Replay(replay::Args),
    Load(load::Args),
    Trace(trace::Args),
    Explain(explain::Args),
    Asm(asm::Args),
    Cobol(cobol::Args),
    Link(link::Args),
    Completions(completions::Args),
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let log = tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false);
    log.log_internal_errors(false).init();
    // Each terminal takes a file descriptor, and the usual allowance is about a thousand.
    let _ = rlimit::increase_nofile_limit(u64::MAX);
    let result = match cli.command {
        Command::Boot(args) => boot::main(args),
        Command::Build(args) => build::main(args),
        Command::Test(args) => test::main(args),
        Command::Run(args) => run::main(args),
        Command::Submit(args) => submit::main(args),
        Command::Data(args) => data::main(args),
        Command::User(args) => user::main(args),
        Command::Ipl(args) => ipl::main(args),
        Command::Replay(args) => replay::main(args),
        Command::Load(args) => load::main(args),
        Command::Trace(args) => trace::main(args),
        Command::Explain(args) => explain::main(args),
        Command::Asm(args) => asm::main(args),
        Command::Cobol(args) => cobol::main(args),
        Command::Link(args) => link::main(args),
        Command::Completions(args) => completions::main(args, Cli::command()),
    };
    result.unwrap_or_else(|error| {
        output::report(format_args!("error: {error:#}"));
        ExitCode::FAILURE
    })
}
