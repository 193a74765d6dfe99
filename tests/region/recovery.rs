//! What a region keeps when it is killed, shut down, or runs out of disk.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::net::SocketAddr;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use tempfile::TempDir;
use zsys_3270::{Aid, Model};
use zsys_tn3270::{Client, ClientError};

use crate::harness::*;
use crate::random::{Random, setting};

const TERMINALS: u64 = 20;
const OPENING_BALANCE: i64 = 500_000_000;

fn bank() -> TempDir {
    let image = tempfile::tempdir().unwrap();
    build(&app("bank"), image.path());
    image
}

/// The sizes of the queues SAFE, AUX, MAIN, LOGI, PHYS, NONE and XFER, and the counter's value.
fn sizes(region: &Region) -> Vec<usize> {
    region.terminal().run("SHOW").split_whitespace().map(|size| size.parse().unwrap()).collect()
}

fn connect(address: SocketAddr) -> Result<Client, ClientError> {
    let mut client = Client::connect(address, Model::display(2).unwrap())?;
    client.set_timeout(PATIENCE);
    client.wait_for_unlock()?;
    Ok(client)
}

/// Returns the screen that answers a random order with this number.
fn transfer(client: &mut Client, number: u64, size: usize) -> Result<String, ClientError> {
    client.press(Aid::CLEAR)?;
    client.type_text(&format!("XFER {number:08}{:04}{size:05}", Random(number).below(10_000)))?;
    Ok(client.press(Aid::ENTER)?.text())
}

/// Checks that the balances, the indexes and the queue agree with the ledger, and returns the
/// numbers of the orders in that.
fn audit(image: &Path) -> BTreeSet<u64> {
    assert_has(&data(image, &["verify"]), &["is sound"]);
    let (mut balances, mut numbers) = ([OPENING_BALANCE; 10], BTreeSet::new());
    for order in data(image, &["print", "LEDGER"]).lines() {
        let field = |start, end| order[start..end].parse::<i64>().unwrap();
        balances[field(8, 9) as usize] -= field(10, 12);
        balances[field(9, 10) as usize] += field(10, 12);
        numbers.insert(field(0, 8) as u64);
    }
    let stored: Vec<i64> =
        data(image, &["print", "ACCOUNTS"]).lines().map(|it| it[1..].parse().unwrap()).collect();
    assert_eq!(stored, balances);
    assert_eq!(sizes(&Region::boot_image(image, &[]))[6], numbers.len());
    numbers
}

/// `ZSYS_KILLS` is the number of kills.
#[test]
fn transfers_survive_kills() {
    let kills = setting("ZSYS_KILLS", 8);
    let (image, mut random, mut outcomes) = (bank(), Random(6), Vec::new());
    for round in 0..kills {
        let mut region = Region::start(|command, _| command.arg(image.path()));
        // Every fifth dies while it is recovering from the last.
        if round % 5 == 4 {
            thread::sleep(Duration::from_micros(random.below(40_000)));
            continue;
        }
        region.await_ready();
        let clients: Vec<_> = (0..TERMINALS).map(|_| connect(region.address).unwrap()).collect();
        let work = |(mut client, terminal): (Client, u64)| {
            let first = (round * TERMINALS + terminal) * 1000;
            let order = move |number| Some((number, transfer(&mut client, number, 300).ok()?));
            thread::spawn(move || (first..first + 1000).map_while(order).collect::<Vec<_>>())
        };
        let tellers: Vec<_> = clients.into_iter().zip(0..).map(work).collect();
        thread::sleep(Duration::from_micros(50_000 + random.below(500_000)));
        drop(region);
        outcomes.extend(tellers.into_iter().flat_map(|teller| teller.join().unwrap()));
    }
    let ledger = audit(image.path());
    for (number, screen) in &outcomes {
        assert!(screen.trim() == "DONE" || screen.contains("abend AFCF"), "{screen}");
        assert_eq!(ledger.contains(number), screen.trim() == "DONE", "order {number}: {screen}");
    }
    let done = outcomes.iter().filter(|it| ledger.contains(&it.0)).count();
    println!(
        "{done} acknowledged, {} deadlocked, {} in the ledger",
        outcomes.len() - done,
        ledger.len()
    );
    assert!(done > 0);
}

#[test]
fn each_kind_of_start_keeps_what_it_should() {
    let image = bank();
    let keep = |region: &Region| {
        let mut terminal = region.terminal();
        terminal.launch("KEEP");
        terminal.await_text("WAITING");
        terminal
    };
    let mut region = Region::boot_image(image.path(), &[]);
    let _terminal = keep(&region);
    assert_has(&region.stop(), &["cold start"]);

    let region = Region::boot_image(image.path(), &[]);
    region.await_log("warm start");
    assert_eq!(sizes(&region), [1, 2, 0, 1, 2, 2, 0, 2]);
    let _terminal = keep(&region);
    drop(region);

    let mut region = Region::boot_image(image.path(), &[]);
    assert_eq!(sizes(&region), [2, 0, 0, 2, 4, 0, 0, 4]);
    assert_has(&region.stop(), &["emergency start"]);

    let mut region = Region::boot_image(image.path(), &["--cold"]);
    assert_eq!(sizes(&region), [0, 0, 0, 0, 0, 0, 0, 4]);
    assert_has(&region.stop(), &["cold start"]);
}

/// A limit on the size of files stands for the end of the disk.
#[test]
fn a_full_disk_gives_nospace_and_leaves_the_data_whole() {
    let image = bank();
    let blocks = fs::metadata(image.path().join("data.3390")).unwrap().len() / 512 + 1;
    let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" boot \"$1\" --port 0");
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_zsys")]).arg(image.path());
    let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let ready = BufReader::new(process.stdout.take().unwrap()).lines().next();
    let screens = thread::spawn(move || {
        let mut client =
            connect(ready.unwrap().unwrap().split(' ').next_back().unwrap().parse().unwrap())
                .unwrap();
        (0..120).map(|number| transfer(&mut client, number, 30_000).unwrap()).collect::<Vec<_>>()
    });
    let screens = screens.join();
    process.kill().and_then(|()| process.wait()).unwrap();
    let screens = screens.unwrap();

    let done = screens.iter().take_while(|screen| screen.trim() == "DONE").count();
    assert!((1..119).contains(&done), "{done}");
    assert_has(&screens[done], &["abend AEIR", "NOSPACE: the task's updates were not made"]);
    screens[done + 1..]
        .iter()
        .for_each(|screen| assert_has(screen, &["REWRITE raised NOSPACE (RESP2 100)"]));
    assert_eq!(audit(image.path()), (0..done as u64).collect());
    let region = Region::boot_image(image.path(), &[]);
    assert_eq!(transfer(&mut region.terminal().0, 999, 30_000).unwrap().trim(), "DONE");
}

#[test]
fn one_zsys_at_a_time_has_the_data() {
    let image = bank();
    let _region = Region::boot_image(image.path(), &[]);
    let (folder, job) = (app("bank"), app("bank").join("bank.jcl"));
    for [verb, subject] in
        [["data", "list"], ["build", folder.to_str().unwrap()], ["submit", job.to_str().unwrap()]]
    {
        let output = zsys().args([verb, subject, "--image"]).arg(image.path()).output().unwrap();
        assert!(!output.status.success());
        assert_has(&said(&output), &["in use by another zsys"]);
    }
}

/// The volume is the bank's, after the orders 1 to 3, KEEP, and a shutdown.
#[test]
fn a_data_volume_of_format_1_opens_whole() {
    let (image, stored) = (bank(), include_bytes!("formats/data-1.3390.zst"));
    fs::write(image.path().join("data.3390"), zstd::decode_all(&stored[..]).unwrap()).unwrap();
    let region = Region::boot_image(image.path(), &[]);
    assert_eq!(sizes(&region), [1, 2, 0, 1, 2, 2, 3, 2]);
    assert_eq!(transfer(&mut region.terminal().0, 4, 12).unwrap().trim(), "DONE");
    drop(region);
    assert_eq!(audit(image.path()), [1, 2, 3, 4].into());
}
