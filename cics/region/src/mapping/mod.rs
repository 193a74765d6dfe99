//! The mapping domain: the commands of BMS.

mod message;
mod page;
pub mod paging;
mod route;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use zsys_commands::condition::{INVMPSZ, INVREQ, LENGERR, MAPFAIL, OVERFLOW};
use zsys_commands::keyword::*;
use zsys_ebcdic::Name;
use zsys_maps::{Map, Mapset, Placement, Received, Source, Unmappable, text};
use zsys_object::LoadModule;

pub use message::{Message, Outbox};
use page::Layout;

use crate::Region;
use crate::call::{Call, Halt, Reply, Use, raise, raise_if};
use crate::terminal::Input;

/// zCICS's RESP2 values for MAPFAIL.
const NO_FIELDS: u32 = 2;
const NOT_NUMERIC: u32 = 8;

/// The mapsets that have been read, each with the module that it came from.
#[derive(Default)]
pub struct Mapsets(FxHashMap<Name<8>, (Arc<LoadModule>, Rc<Mapset>)>);

/// Where the last map was put, and its size, for ASSIGN.
#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub at: Placement,
    pub size: (u16, u16),
}

impl Region {
    /// The command's mapset, and the index of its map.
    fn map(&mut self, call: &mut Call) -> Reply<(Rc<Mapset>, usize)> {
        // A map's name has seven characters, and so may the field that holds it.
        let trimmed = |name: Name<8>| match name.0[7] {
            0x41..=0xFE => name,
            _ => Name::from_bytes(&name.0[..7]),
        };
        let name = trimmed(call.need(MAP)?);
        let set = call.value(MAPSET)?.map_or(name, trimmed);
        call.set_resource(&name.0)?;
        let set = [set, Name::from_bytes(&set.0[..7])]
            .into_iter()
            .find(|&it| self.loader.has(it))
            .unwrap_or(set);
        let module = self.usable(set).ok().and_then(|_| self.loader.module(set));
        let module = call.task.mapsets.get(&set).cloned().or(module).ok_or_else(|| {
            Halt::Abend("APCT", self.why_not_loaded(set).replace("program", "mapset"))
        })?;
        let mapset = match self.mapsets.0.get(&set).filter(|known| Arc::ptr_eq(&known.0, &module)) {
            Some(known) => Rc::clone(&known.1),
            None => {
                let read = Mapset::from_bytes(&module.text).map(Rc::new);
                let read =
                    read.ok_or_else(|| Halt::Abend("ABM0", format!("{set} is not a mapset")))?;
                self.mapsets.0.insert(set, (module, Rc::clone(&read)));
                read
            }
        };
        let (long, short) = (name.to_string(), Name::<8>::from_bytes(&name.0[..7]).to_string());
        let find = |wanted: &str| mapset.maps.iter().position(|map| map.name == wanted);
        let index = find(&long).or_else(|| find(&short));
        let index =
            index.ok_or_else(|| Halt::Abend("ABM0", format!("mapset {set} has no map {name}")))?;
        Ok((mapset, index))
    }

    pub(crate) fn send_map(&mut self, call: &mut Call) -> Reply {
        let (mapset, index) = self.map(call)?;
        let map = &mapset.maps[index];
        self.compose(call, false, |message, call| {
            let stated = call.value::<u16>(LENGTH)?.map_or(map.length, usize::from);
            let area =
                call.address(FROM).map(|at| call.read(at, stated.min(map.length))).transpose()?;
            let source = match area {
                Some(area) if call.has(DATAONLY) => Source::DataOnly(area),
                Some(area) => Source::Merged(area),
                None => Source::MapOnly,
            };
            let at = place(map, &mapset, message, call)?;
            let sent = map.send(source, at, message.is_extended).or(raise(MAPFAIL, NOT_NUMERIC))?;
            let symbolic = sent.symbolic_cursor.filter(|_| call.has(CURSOR));
            message.page.body.extend(sent.stream);
            message.page.cursor = symbolic.or(sent.initial_cursor).or(message.page.cursor);
            message.page.take_options(call, map.control)?;
            call.task.last_map = Some(Placed { at, size: map.size });
            Ok(())
        })
    }

    pub(crate) fn send_control(&mut self, call: &mut Call) -> Reply {
        let is_text = call.task.message.as_ref().is_some_and(|message| message.is_text);
        self.compose(call, is_text, |message, call| message.page.take_options(call, 0))
    }

    pub(crate) fn send_text(&mut self, call: &mut Call) -> Reply {
        let length = usize::try_from(call.need::<i16>(LENGTH)?).or(raise(LENGERR, 0))?;
        self.compose(call, true, |message, call| {
            message.page.take_options(call, 0)?;
            let data = call.bytes(FROM, length)?;
            if call.has(NOEDIT) {
                message.page.body.extend(data);
                return Ok(());
            }
            let (header, trailer) =
                (page::Heading::of(call, HEADER)?, page::Heading::of(call, TRAILER)?);
            let heights = [&header, &trailer].map(|it| it.height(&message.layout));
            raise_if(heights.iter().any(|&it| it > message.layout.rows()), INVREQ, 0)?;
            let lines = text::lines(data, message.layout.text_width());
            let last = message.layout.rows().saturating_sub(heights[1]);
            let line = call.value::<i16>(JUSTIFY)?.map(|line| line.max(1) as usize - 1);
            let wanted = line
                .or(call.has(JUSFIRST).then_some(0))
                .or(call.has(JUSLAST).then_some(last.max(1) - 1));
            let mut wanted = wanted.map(|row| row.min(last.max(1) - 1));
            for line in lines {
                let row = wanted.take();
                let next = message.layout.next_row;
                if next > 0 && (next >= last || row.is_some_and(|row| row < next)) {
                    message.add_heading(&trailer, true);
                    message.turn_page();
                }
                if message.layout.next_row == 0 {
                    message.add_heading(&header, false);
                }
                message.add_line(line, row);
            }
            if !call.has(ACCUM) {
                message.add_heading(&trailer, true);
            }
            Ok(())
        })
    }

    pub(crate) fn receive_map(&mut self, call: &mut Call) -> Reply {
        let (mapset, index) = self.map(call)?;
        let map = &mapset.maps[index];
        let terminal = self.terminals.of(call)?;
        let at =
            Layout::new(terminal.page_size(call)).place(map, 0).ok_or(Halt::Raise(INVMPSZ, 0))?;
        let input = match call.value::<i16>(LENGTH)?.filter(|_| call.has(FROM)) {
            Some(length) => {
                let data = call.bytes(FROM, usize::try_from(length).or(raise(INVREQ, 0))?)?;
                Input { data: data.to_vec(), ..terminal.last_input() }
            }
            None => terminal.await_input(call)?,
        };
        let area = match call.has(SET) {
            true => Some(call.hold(Use::TerminalInput, map.length)?),
            false => call.address(INTO),
        };
        if !call.has(FROM) {
            terminal.consume_input(call);
        }
        call.task.last_map = Some(Placed { at, size: map.size });
        let received =
            Received { data: &input.data, cursor: input.cursor_position().map(usize::from) };
        let mapped = map.receive(received, at).map_err(|why| match why {
            Unmappable::Unformatted => {
                Halt::Raise(MAPFAIL, if call.is_zcics() { NO_FIELDS } else { 0 })
            }
            Unmappable::NotNumeric => Halt::Raise(MAPFAIL, NOT_NUMERIC),
        })?;
        let Some(area) = area else { return Ok(()) };
        call.write(area + map.prefix as u32, &mapped[map.prefix..])?;
        call.put_pointer(SET, area.0)
    }
}

/// Finds room for a map, on a new page if need be.
fn place(map: &Map, mapset: &Mapset, message: &mut Message, call: &Call) -> Reply<Placement> {
    let is_detail = !map.is_header && !map.is_trailer;
    let trailers =
        mapset.maps.iter().filter(|other| other.is_trailer && !map.is_trailer && call.has(ACCUM));
    let reserved = trailers.map(|trailer| usize::from(trailer.size.0)).max().unwrap_or(0);
    let is_fresh = message.layout.next_row == 0;
    // After OVERFLOW the program sends its trailers; whatever else it sends starts the new page.
    let turns = !is_fresh && (map.starts_page || message.has_overflowed && !map.is_trailer);
    if !turns && let Some(at) = message.layout.place(map, reserved) {
        return Ok(at);
    }
    if !is_fresh {
        if is_detail && !turns && (call.has(NOFLUSH) || call.handles(OVERFLOW)?) {
            message.has_overflowed = true;
            return raise(OVERFLOW, 0);
        }
        message.turn_page();
    }
    let at = message.layout.place(map, reserved).or_else(|| message.layout.place(map, 0));
    at.ok_or(Halt::Raise(INVMPSZ, 0))
}
