//! `zsys load`.

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use zsys_image::PROGRAM_LIBRARY;
use zsys_load::Load;
use zsys_script::{Maps, Script, assignment};

use crate::output::{self, say, show};
use crate::store;

/// Drive many terminals through a script, and report the rate and the latency
#[derive(clap::Args)]
#[command(after_help = "Example:\n  zsys load inquiry.ztest --terminals 100 --duration 30s")]
pub struct Args {
    /// A script as for `zsys test`. Each terminal starts it again when it ends
    script: PathBuf,
    /// The region's TN3270 address
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:3270", value_parser = address)]
    connect: SocketAddr,
    /// How many terminals run the script
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..=60_000))]
    terminals: u64,
    /// How many more connect and stay silent
    #[arg(long, default_value_t = 0)]
    idle: u16,
    /// How long to measure
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = duration)]
    duration: Duration,
    /// How long to run before measuring
    #[arg(long, value_name = "TIME", default_value = "1s", value_parser = duration)]
    warm_up: Duration,
    /// How long a terminal waits for the host before it fails
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = duration)]
    timeout: Duration,
    /// The region's image or its application's folder, for a script that names fields of its maps
    #[arg(long, value_name = "DIR")]
    image: Option<PathBuf>,
    /// Give a script's variable a value
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    variables: Vec<(String, String)>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

fn address(text: &str) -> Result<SocketAddr, String> {
    let found = text.to_socket_addrs().map_err(|error| error.to_string())?;
    found.min_by_key(SocketAddr::is_ipv6).ok_or_else(|| "it has no address".to_owned())
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    zsys_script::duration(text).ok_or("give a time such as 500ms, 30s or 20m")
}

pub fn main(args: Args) -> Result<ExitCode> {
    let script = match Script::read(&args.script) {
        Ok(script) => script,
        Err(errors) => {
            show(&errors);
            return Ok(ExitCode::FAILURE);
        }
    };
    let image = args.image.as_deref().map(store::image_at).transpose()?;
    let programs = image.map(|image| image.read_library(&PROGRAM_LIBRARY));
    let load = Load {
        address: args.connect,
        script,
        maps: Maps::of(programs.transpose()?.unwrap_or_default().values()),
        variables: args.variables.into_iter().collect(),
        operators: args.terminals,
        idle: args.idle.into(),
        warm_up: args.warm_up,
        duration: args.duration,
        timeout: args.timeout,
    };
    let report = load.run()?;
    if args.json {
        say(serde_json::to_string(&report)?);
    } else {
        report.first_failure.iter().for_each(output::report);
        say(report.to_string().trim_end());
    }
    Ok(if report.failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
