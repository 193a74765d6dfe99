//! The three machines that a scenario may run on.

use std::fs;
use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use zsys_3270::{Aid, Model};
use zsys_commands::{Condition, commands};
use zsys_cpu::{Config, Timing};
use zsys_layout::Address;
use zsys_machine::{AccessKey, Bare, ClockMode, Event, Machine, Settings, Target};
use zsys_object::{LinkOptions, LoadModule};
use zsys_region::{Injection, Message, Region, StartKind};
use zsys_services::{Console, Ending};
use zsys_tn3270::{Client, Server};

use super::Verdict;
use super::format::{Fault, Scenario};
use super::trial::{Start, Trial};
use crate::batch::{self, BatchOptions};
use crate::build::BuildOptions;
use crate::library::Library;
use crate::{boot, store};

const BARE_STORAGE: usize = 1 << 20;
const STORAGE: usize = 64 << 20;
/// The bare machine has its code here, and starts there in 31-bit mode and supervisor state.
const ORIGIN: Address = Address(0x1000);
const FIRST_PSW: u64 = 0x0008_0000_8000_0000 + ORIGIN.0 as u64;
/// The SVC and program new PSWs, and the disabled wait that they hold.
const NEW_PSWS: Address = Address(0x60);
const WAIT: u64 = 0x000A_0000_0000_0000;
const PATIENCE: Duration = Duration::from_secs(60);

fn settings(storage: usize, z_instructions: bool, clock: ClockMode) -> Settings {
    Settings { storage, cpu: Config { z_instructions, timing: Timing::Fast }, clock }
}

/// The scenario's program, as a file.
fn program(scenario: &Scenario, home: &Path, scratch: &Path) -> Result<PathBuf> {
    let Some(lines) = &scenario.source else {
        return Ok(home.join(scenario.program.as_ref().context("there is no program")?));
    };
    let has_end = lines.iter().any(|line| line.split_whitespace().next() == Some("END"));
    let path = scratch.join("scenario.asm");
    fs::write(&path, lines.join("\n") + if has_end { "\n" } else { "\n END\n" })?;
    Ok(path)
}

pub fn bare(scenario: &Scenario, home: &Path, scratch: &Path) -> Result<Verdict> {
    let module = match &scenario.bytes {
        Some(bytes) => {
            LoadModule { name: "BYTES".to_owned(), text: bytes.0.clone(), ..Default::default() }
        }
        None => Library::default()
            .link(&[program(scenario, home, scratch)?], &LinkOptions::default())?,
    };
    let mut machine =
        Machine::new(settings(BARE_STORAGE, scenario.z_instructions, ClockMode::Virtual), |_| Bare);
    let (door, entry, end) = (machine.door_mut(), module.entry, ORIGIN + module.text.len() as u32);
    door.load(ORIGIN, &Arc::new(module), AccessKey::MASTER).context("the program is too large")?;
    door.write(NEW_PSWS, [WAIT.to_be_bytes(); 2].as_flattened(), AccessKey::MASTER)?;
    door.admit(&Event::Psw((FIRST_PSW + u64::from(entry)).to_be_bytes()))?;
    Trial::run(scenario, &mut machine, Start::Now { end })?.verdict(&mut machine)
}

struct Silence;

impl Console for Silence {
    fn write(&mut self, _: &str) {}

    fn report(&mut self, _: &str) {}
}

pub fn batch(scenario: &Scenario, home: &Path, scratch: &Path) -> Result<Verdict> {
    let (inputs, settings) =
        ([program(scenario, home, scratch)?], settings(STORAGE, true, ClockMode::Virtual));
    let mut services = batch::prepare(&inputs, &BatchOptions::default())?;
    services.console = Box::new(Silence);
    let mut machine = batch::machine(services, settings)?;
    let mut trial = Trial::run(scenario, &mut machine, Start::Program)?;
    let returned = match machine.host.0.ending() {
        Some(Ending::Returned(code)) => code.to_string(),
        _ => "none".to_owned(),
    };
    trial.compare("return_code", scenario.expect.return_code, returned);
    trial.verdict(&mut machine)
}

fn injection(fault: &Fault) -> Option<Result<Injection>> {
    let (name, condition) = fault.command.as_ref().zip(fault.condition.as_ref())?;
    let command = commands().find(|it| it.name().eq_ignore_ascii_case(name));
    let injection = || {
        Ok(Injection {
            function: command.with_context(|| format!("{name} is not a command"))?.function,
            after: fault.occurrence.map_or(0, |it| it.get() - 1),
            condition: Condition::by_name(condition)
                .with_context(|| format!("{condition} is not a condition"))?,
            resp2: fault.resp2,
        })
    };
    Some(injection())
}

/// Types the first input on a cleared screen and the rest at the cursor. Returns the last screen.
fn operate(address: SocketAddr, inputs: &[String]) -> Result<String> {
    let mut client = Client::connect(address, Model::display(2).expect("there is a model 2"))?;
    client.set_timeout(PATIENCE);
    client.wait_for_unlock()?;
    client.press(Aid::CLEAR)?;
    for input in inputs {
        client.type_text(input)?;
        client.press(Aid::ENTER)?;
    }
    Ok(client.screen().text())
}

pub fn region(scenario: &Scenario, home: &Path, scratch: &Path) -> Result<Verdict> {
    let application = home.join(scenario.application.as_ref().context("there is no application")?);
    let options = BuildOptions { image: Some(scratch.join("image")), dialect: None };
    let image = options.image_of(&application)?;
    let data = store::open(&image)?;
    ensure!(options.build(&application, &image, &*data)?, "the application has errors");
    let settings = settings(STORAGE, true, ClockMode::Host);
    let mut machine = Region::boot(&image, data, StartKind::Auto, settings, Default::default())?;
    for injection in scenario.inject.iter().filter_map(injection) {
        machine.host.inject(injection?);
    }

    let (terminals, operator) = (machine.handle(), machine.handle());
    let server = Server::bind((Ipv4Addr::LOCALHOST, 0).into())?
        .serve(move |event| terminals.send(boot::message(event)))?;
    let (address, inputs) = (server.address(), scenario.input.clone());
    let typist =
        thread::spawn(move || (operate(address, &inputs), operator.send(Message::Shutdown)).0);
    let mut trial = Trial::run(scenario, &mut machine, Start::Program)?;
    drop(server);
    let screen =
        typist.join().expect("the typist does not panic").context("the terminal failed")?;

    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let missing =
        scenario.expect.screen.as_ref().filter(|text| !words(&screen).contains(&words(text)));
    trial.compare("screen", missing, words(&screen));
    let unused = machine.host.injections().iter().filter_map(|it| it.function.command());
    trial
        .mismatches
        .extend(unused.map(|it| format!("inject: that {} was never issued", it.name())));
    trial.verdict(&mut machine)
}
