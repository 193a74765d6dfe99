//! `zsys explain`.

use std::process::ExitCode;

use anyhow::{Result, bail};

/// Say what an abend code, a message or a condition means
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  zsys explain ASRA\n  zsys explain S0C7\n  zsys explain DFHAC2206\n  zsys explain NOTFND"
)]
pub struct Args {
    /// An abend code, a message's identifier, a condition or its RESP [default: list them all]
    code: Option<String>,
    /// Print JSON
    #[arg(long, requires = "code")]
    json: bool,
}

pub fn main(args: Args) -> Result<ExitCode> {
    let text = match args.code.as_deref().map(|code| (code, zsys_messages::explain(code))) {
        Some((_, Some(it))) if args.json => {
            serde_json::json!({"code": it.code, "title": it.title, "text": it.text}).to_string()
        }
        Some((_, Some(it))) => it.to_string(),
        Some((code, None)) => {
            let hint = match zsys_messages::nearest(code) {
                Some(known) => format!("did you mean {known}?"),
                None => "`zsys explain` lists those that it has".to_owned(),
            };
            bail!(
                "zsys does not give the code {code:?}, though a program may with EXEC CICS ABEND; {hint}"
            )
        }
        None => {
            let all =
                zsys_messages::codes().into_iter().filter_map(|code| zsys_messages::explain(&code));
            all.map(|it| format!("{:13} {}", it.code, it.title)).collect::<Vec<_>>().join("\n")
        }
    };
    crate::output::say(text);
    Ok(ExitCode::SUCCESS)
}
