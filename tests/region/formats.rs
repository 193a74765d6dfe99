//! What each release stored still opens: a folder of `formats/releases` has its image, load module,
//! recording and trace. With `ADD_FORMATS` set, this version's folder is made if it is missing.

use std::path::{Path, PathBuf};
use std::{env, fs};

use tempfile::TempDir;
use zsys_3270::Aid;

use crate::harness::*;
use crate::replaying::{answers, explained, recording_of};

const IMAGE: [&str; 3] = ["image.toml", "system.3390", "data.3390"];
const OTHERS: [&str; 3] = ["squares.load", "abend.zrec", "run.trace"];
const SQUARES: &str = "       PROGRAM-ID. SQUARES.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  N PIC 99 COMP-3.
       01  SHOWN PIC $$,$$9.99.
       PROCEDURE DIVISION.
           PERFORM VARYING N FROM 40 BY 1 UNTIL N > 41
               COMPUTE SHOWN = N ** 2
               DISPLAY FUNCTION TRIM (SHOWN)
           END-PERFORM.
";

fn run(folder: &Path, arguments: &[&str]) -> String {
    succeed(zsys().current_dir(folder).args(arguments))
}

fn boot(folder: &Path, options: &[&str]) -> Region {
    let mut region = Region::start(|it, _| it.current_dir(folder).arg("image").args(options));
    region.await_ready();
    region
}

fn packed(release: &Path, name: &str) -> PathBuf {
    release.join(format!("{name}.zst"))
}

/// Every path is relative, so that the files say nothing of the machine that made them.
fn add(release: &Path) {
    let (source, scratch) = (copy_of(&app("keeper")), TempDir::new().unwrap());
    let (folder, image) = (scratch.path(), scratch.path().join("image"));
    run(source.path(), &["build", ".", "--image", image.to_str().unwrap()]);
    fs::write(folder.join("squares.cbl"), SQUARES).unwrap();
    run(folder, &["link", "squares.cbl", "-o", OTHERS[0]]);
    let mut region = boot(folder, &["--trace", OTHERS[2]]);
    region.terminal().run("CEDA DEFINE TRANSACTION(KEP2) GROUP(G) PROGRAM(KEEPER)");
    let mut terminal = region.terminal();
    terminal.run("KEEP");
    terminal.await_text("stamped");
    terminal.press(Aid::ENTER);
    terminal.await_text("stamped");
    terminal.press(Aid::pf(1).unwrap());
    fs::copy(folder.join(recording_of(&region, "00001-KEEP-ASRA")), folder.join(OTHERS[1]))
        .unwrap();
    region.stop();
    fs::create_dir_all(release).unwrap();
    for path in IMAGE.map(|it| image.join(it)).into_iter().chain(OTHERS.map(|it| folder.join(it))) {
        let bytes = zstd::encode_all(fs::File::open(&path).unwrap(), 19).unwrap();
        fs::write(packed(release, path.file_name().unwrap().to_str().unwrap()), bytes).unwrap();
    }
}

fn check(release: &Path) {
    let scratch = TempDir::new().unwrap();
    let (folder, image) = (scratch.path(), scratch.path().join("image"));
    fs::create_dir(&image).unwrap();
    for (home, name) in
        IMAGE.map(|it| (&*image, it)).into_iter().chain(OTHERS.map(|it| (folder, it)))
    {
        let bytes = zstd::decode_all(fs::File::open(packed(release, name)).unwrap()).unwrap();
        fs::write(home.join(name), bytes).unwrap();
    }
    assert_eq!(run(folder, &["run", OTHERS[0]]), "$1,600.00\n$1,681.00\n");

    let recording = folder.join(OTHERS[1]);
    assert_has(&explained(&recording), &["are identical", "data exception", "ADD 1 TO RUNS"]);
    let [_, why] = answers(&["replay"], &recording, ["continue", "why"]);
    assert_has(&why, &["MOVE SPACES TO TALLY-RECORD"]);
    assert_has(&run(folder, &["trace", OTHERS[2]]), &["REWRITE", "TALLY"]);

    let mut region = boot(folder, &[]);
    let mut terminal = region.terminal();
    assert_has(&terminal.run("KEEP"), &["runs 3 items 3"]);
    terminal.await_text("stamped");
    region.terminal().run("CEDA INSTALL GROUP(G)");
    assert_has(&region.terminal().run("KEP2"), &["runs 4 items 4"]);
    region.stop();
    run(folder, &["data", "verify", "image"]);
}

#[test]
fn what_each_release_stored_opens_whole() {
    let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/region/formats/releases");
    let own = releases.join(env!("CARGO_PKG_VERSION"));
    if env::var_os("ADD_FORMATS").is_some() && !own.exists() {
        add(&own);
    }
    assert!(own.exists(), "this version has no files yet: run this test with ADD_FORMATS=1");
    fs::read_dir(releases).unwrap().for_each(|release| check(&release.unwrap().path()));
}
