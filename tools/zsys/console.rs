//! What an operator types.

use std::io::{self, BufRead};
use std::thread;

use zsys_machine::Machine;
use zsys_region::{Message, Region};

use crate::output::say;

/// The lines of the input without their ends, in UTF-8 or else in Latin-1.
pub fn lines(input: impl BufRead) -> impl Iterator<Item = String> {
    input.split(b'\n').map_while(Result::ok).map(|bytes| {
        let line = String::from_utf8(bytes)
            .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect());
        line.trim_start_matches('\u{FEFF}').trim_end_matches('\r').to_owned()
    })
}

/// Makes standard input and output a terminal of the region.
pub fn attach(machine: &mut Machine<Region>) {
    machine.host.open_console(|line| say(line));
    let region = machine.handle();
    thread::spawn(move || lines(io::stdin().lock()).for_each(|it| region.send(Message::Typed(it))));
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_way_of_saving_ends_the_input_early() {
        let lines = super::lines(&b"\xEF\xBB\xBFA\r\n\xE9\n\xC3\xA9"[..]);
        assert_eq!(Vec::from_iter(lines), ["A", "é", "é"]);
    }
}
