//! A logical message: the pages that one command, or a series with ACCUM or PAGING, has built.

use zsys_3270::stream::{encode_address, graphic, order};
use zsys_commands::condition::{IGREQID, INVREQ, RETPAGE};
use zsys_commands::keyword::*;
use zsys_ebcdic::Name;
use zsys_guest::storage;
use zsys_maps::text;

use super::page::{Heading, Layout, Page};
use super::paging::Pages;
use super::route::Route;
use crate::Region;
use crate::call::{Call, Halt, Reply, Use, raise, raise_if};
use crate::terminal::Output;

/// The most that the pages of one message may hold.
const CAPACITY: usize = 16 << 20;
/// The most that one page may hold. NOEDIT text takes no rows, so it never fills one.
const MAX_PAGE: usize = 1 << 20;
/// In a page that SET returns, the bytes before the data; the length is the fifth halfword.
const TIOA_PREFIX: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Disposition {
    Terminal,
    Paging,
    Set,
}

#[derive(Clone)]
pub struct Message {
    pub page: Page,
    pub layout: Layout,
    pub is_text: bool,
    pub is_extended: bool,
    /// OVERFLOW has been raised for this page.
    pub has_overflowed: bool,
    /// The number of the page being built.
    pub number: usize,
    disposition: Disposition,
    request: Option<Name<2>>,
    /// The pages that the current command has finished.
    finished: Vec<Page>,
}

/// What a task has besides the page being built.
#[derive(Default)]
pub struct Outbox {
    pub route: Option<Route>,
    pages: Vec<Page>,
    size: usize,
}

impl Message {
    pub fn turn_page(&mut self) {
        let next = self.page.successor();
        self.finished.push(std::mem::replace(&mut self.page, next));
        (self.layout, self.has_overflowed) = (Layout::new(self.layout.size), false);
        self.number += 1;
    }

    /// Puts a line of text on the next free row, or on a later one.
    pub fn add_line(&mut self, line: &[u8], row: Option<usize>) {
        let row = row.unwrap_or(0).max(self.layout.next_row);
        if row < self.layout.rows() {
            let start = row * usize::from(self.layout.size.columns);
            self.page.body.push(order::SET_BUFFER_ADDRESS);
            self.page.body.extend(encode_address(start));
            self.page.body.extend([order::START_FIELD, graphic(0)]);
            self.page.body.extend(line);
            self.page.cursor.get_or_insert(start + 1);
            self.layout.next_row = row + 1;
        }
    }

    pub fn add_heading(&mut self, heading: &Heading, is_trailer: bool) {
        let numbered = heading.numbered(self.number);
        let lines = text::lines(&numbered, self.layout.text_width());
        let mut row = is_trailer.then(|| self.layout.rows().saturating_sub(lines.len()));
        for line in lines {
            self.add_line(line, row.take());
        }
    }
}

impl Region {
    /// Lets `add` build on the task's message or on a new one, and sends on the pages that are full.
    pub(super) fn compose(
        &mut self,
        call: &mut Call,
        is_text: bool,
        add: impl FnOnce(&mut Message, &mut Call) -> Reply,
    ) -> Reply {
        let disposition = match (call.has(PAGING), call.has(SET)) {
            (true, _) => Disposition::Paging,
            (_, true) => Disposition::Set,
            _ => Disposition::Terminal,
        };
        let is_routed = call.task.outbox.route.is_some();
        let (size, is_extended) = match self.terminals.of(call) {
            _ if is_routed && disposition != Disposition::Terminal => {
                (zsys_3270::Size::DEFAULT, false)
            }
            terminal => {
                let terminal = terminal?;
                terminal.flush(call)?;
                (terminal.page_size(call), terminal.model.extended)
            }
        };
        let (request, joins) = (call.value(REQID)?, call.has(ACCUM) || call.has(PAGING));
        let mut message = match call.task.message.as_ref().filter(|_| joins) {
            Some(open) => {
                raise_if(open.disposition != disposition || open.is_text != is_text, INVREQ, 0)?;
                raise_if(open.request != request, IGREQID, 0)?;
                open.clone()
            }
            None => Message {
                page: Page::default(),
                layout: Layout::new(size),
                is_text,
                is_extended,
                has_overflowed: false,
                number: 1,
                disposition,
                request,
                finished: Vec::new(),
            },
        };
        let added = add(&mut message, call);
        if message.page.body.len() > MAX_PAGE {
            return Err(Halt::Abend("ASCP", "the page has too much data".to_owned()));
        }
        if added.is_ok() && !call.has(ACCUM) {
            message.turn_page();
        }
        let returned = self.dispose(&mut message, call)?;
        if joins && (added.is_ok() || message.has_overflowed) {
            call.task.message = Some(message);
        }
        added.and(raise_if(returned, RETPAGE, 0))
    }

    /// Returns whether SET has been given pages.
    fn dispose(&mut self, message: &mut Message, call: &mut Call) -> Reply<bool> {
        let (pages, size) = (std::mem::take(&mut message.finished), message.layout.size);
        match message.disposition {
            _ if pages.is_empty() => {}
            Disposition::Terminal => {
                let terminal = self.terminals.of(call)?;
                for page in pages {
                    terminal.write(page.output(size, terminal.model.is_printer()), call)?;
                }
            }
            Disposition::Paging => {
                let outbox = &mut call.task.outbox;
                outbox.size +=
                    pages.iter().map(|page| page.body.len() + size_of::<Page>()).sum::<usize>();
                if outbox.size > CAPACITY {
                    return Err(Halt::Abend(
                        "ASCP",
                        "the logical message has too many pages".to_owned(),
                    ));
                }
                outbox.pages.extend(pages);
            }
            Disposition::Set => {
                let outputs: Vec<_> = pages.iter().map(|page| page.output(size, false)).collect();
                return return_pages(&outputs, call).map(|()| true);
            }
        }
        Ok(false)
    }

    pub(crate) fn send_page(&mut self, call: &mut Call) -> Reply {
        if !call.task.progress.has_begun {
            self.end_message(call)?;
            call.task.progress.has_begun = true;
        }
        if call.has(RETAIN) {
            self.terminals.of(call)?.let_operator_page(call)?;
        }
        if call.has(RELEASE) { Err(Halt::Return) } else { Ok(()) }
    }

    fn end_message(&mut self, call: &mut Call) -> Reply {
        let Some(mut message) = call.task.message.clone() else { return raise(INVREQ, 0) };
        if call.task.outbox.route.is_none() {
            self.terminals.of(call)?.flush(call)?;
        }
        message.add_heading(&Heading::of(call, TRAILER)?, true);
        if !message.page.body.is_empty() || message.number == 1 {
            message.turn_page();
        }
        let returned = self.dispose(&mut message, call)?;
        call.task.message = None;
        let outbox = std::mem::take(&mut call.task.outbox);
        let pages = Pages::new(outbox.pages, message.layout.size, call.has(AUTOPAGE));
        match outbox.route {
            _ if message.disposition != Disposition::Paging => {}
            Some(route) => self.send_routed(route, pages, call.system),
            None => self.terminals.of(call)?.begin_paging(pages, call)?,
        }
        raise_if(returned, RETPAGE, 0)
    }
}

/// Gives SET a list of the pages' addresses. Each page is a TIOA, and then a page control area.
fn return_pages(outputs: &[Output], call: &mut Call) -> Reply {
    let list_length = 4 * (outputs.len() + 1);
    let (mut offsets, mut areas) = (Vec::new(), Vec::new());
    for Output { bytes, command, .. } in outputs {
        let (control, data) = bytes.split_first().unwrap_or((&0, &[]));
        offsets.push((list_length + areas.len()) as u32);
        let mut prefix = [0; TIOA_PREFIX];
        prefix[8..10].copy_from_slice(&(data.len() as u16).to_be_bytes());
        areas.extend([&prefix[..], data, &[0, *control, *command, 0]].concat());
        areas.resize(areas.len().next_multiple_of(4), 0);
    }
    // An entry has only three bytes for its address.
    let list = call.hold_of_kind(Use::Pages, list_length + areas.len(), storage::STBELOW)?;
    let entries = offsets.iter().map(|&offset| (list + offset).0).chain([0xFF00_0000]);
    let entries: Vec<u8> = entries.flat_map(u32::to_be_bytes).collect();
    call.write(list, &[entries, areas].concat())?;
    call.put_pointer(SET, list.0)
}
