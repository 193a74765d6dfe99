//! COBOL programs, compiled and run by the `zsys` command.

mod corners;
mod failures;
mod files;
mod generated;
mod keyed;
mod linkage;
mod programs;
#[path = "../batch/step.rs"]
#[allow(dead_code)]
mod step;

use step::Folder;

/// A program in fixed format, from the lines of its data and procedure divisions.
fn program(data: &str, procedure: &str) -> String {
    let text = format!(
        "IDENTIFICATION DIVISION.\nPROGRAM-ID. TRIAL.\nDATA DIVISION.\nWORKING-STORAGE SECTION.\n\
         {data}\nPROCEDURE DIVISION.\n{procedure}\n"
    );
    cards(&text)
}

/// Moves text to area A.
fn cards(text: &str) -> String {
    text.lines().map(|line| format!("       {}\n", line.trim_start())).collect()
}

fn trimmed(output: &str) -> Vec<&str> {
    output.lines().map(str::trim_end).collect()
}

/// What a program displays. It must compile without a word and return 0.
fn by_zsys(source: &str) -> String {
    let outcome = Folder::new().write("trial.cbl", source).run("zsys run trial.cbl");
    assert_eq!((outcome.status, &*outcome.errors), (0, ""), "{}", outcome.output);
    outcome.output
}

/// The same from GnuCOBOL, told to truncate binary fields as IBM's default does.
fn by_gnucobol(source: &str) -> String {
    let folder = Folder::new();
    let options = "-std=ibm -fbinary-truncate -fno-arithmetic-osvs -w";
    let outcome = folder.write("trial.cbl", source).run(&format!("cobc -x -j {options} trial.cbl"));
    assert_eq!(outcome.status, 0, "{}", outcome.errors);
    outcome.output
}
