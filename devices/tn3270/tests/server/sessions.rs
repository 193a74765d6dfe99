use std::io::{ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use zsys_3270::{Aid, Model, Terminal};
use zsys_ebcdic::CodePage;
use zsys_tn3270::telnet::{self, Decoder, Item};

use crate::*;

/// A plain TN3270 client's whole side of the negotiation.
const OPENING: &[u8] = b"\xFF\xFC\x28\xFF\xFB\x18\xFF\xFA\x18\x00ibm-3279-3-e@lu1\xFF\xF0\
    \xFF\xFB\x19\xFF\xFD\x19\xFF\xFB\x00\xFF\xFD\x00";

/// Sends bytes, and returns all that comes back until the server closes.
fn exchange(address: SocketAddr, bytes: &[u8]) -> String {
    let mut stream = TcpStream::connect(address).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    let _ = stream.write_all(bytes).and_then(|()| stream.shutdown(Shutdown::Write));
    let mut answer = Vec::new();
    if let Err(error) = stream.read_to_end(&mut answer) {
        assert_eq!(error.kind(), ErrorKind::ConnectionReset);
    }
    String::from_utf8_lossy(&answer).into_owned()
}

#[test]
fn the_client_holds_a_conversation() {
    let machine = Machine::new();
    let mut client = Client::connect(machine.address(), Model::display(4).unwrap()).unwrap();
    let (mut device, info) = machine.accept();
    assert_eq!((info.model.alternate.rows, info.tn3270e), (43, false));
    host::write(&mut *device, ERASE_WRITE_ALTERNATE, b"\xC3\xC8\xC9\xFF\x1D\x41\xFF\x13").unwrap();
    assert_eq!(client.wait_for_unlock().unwrap().row(0), "HI");
    client.type_text("A").unwrap();
    client.send(Aid::ENTER).unwrap();
    assert_eq!(machine.input(&mut *device), b"\x7D\x40\xC6\x11\x40\xC4\xFF\xC1\xC8\xC9\xFF");

    client.set_timeout(Duration::from_millis(10));
    assert!(matches!(client.wait_for_unlock(), Err(ClientError::TimedOut(_))));
    client.set_timeout(PATIENCE);
    drop(device);
    assert!(matches!(client.wait_for_unlock(), Err(ClientError::Closed)));
}

#[test]
fn a_session_may_come_a_byte_at_a_time_or_all_at_once() {
    let session = [OPENING, b"\x7D\x40\x40\xFF\xFF\xFF\xEF\x6D\xFF\xF1\xFF\xEF"].concat();
    for piece in [1, session.len()] {
        let machine = Machine::new();
        let mut stream = TcpStream::connect(machine.address()).unwrap();
        stream.set_nodelay(true).unwrap();
        session.chunks(piece).for_each(|bytes| stream.write_all(bytes).unwrap());
        let (mut device, info) = machine.accept();
        assert_eq!((info.model.to_string(), info.name), ("IBM-3279-3-E".into(), "LU1".into()));
        assert_eq!(machine.input(&mut *device), [0x7D, 0x40, 0x40, 0xFF]);
        assert_eq!(machine.input(&mut *device), [0x6D]);
        assert!(exchange(machine.address(), OPENING).contains("that device is in use"));
    }
}

#[test]
fn other_clients_are_told_what_the_port_is_for() {
    let machine = Machine::new();
    let vt100 = [&OPENING[..6], &b"\xFF\xFA\x18\x00VT100\xFF\xF0".repeat(2)].concat();
    for opening in [&b"GET / HTTP/1.1\r\n\r\n"[..], b"\xFF\xFC\x28\xFF\xFC\x18", &vt100] {
        assert!(exchange(machine.address(), opening).contains("needs a 3270 terminal"));
    }
    assert!(machine.events.try_recv().is_err());
    assert_eq!(Server::bind(machine.address()).err().unwrap().kind(), ErrorKind::AddrInUse);
}

#[test]
fn a_dropped_connection_frees_its_name_at_once() {
    let machine = Machine::new();
    for _ in 0..1000 {
        let client = Client::connect_as(
            machine.address(),
            Model::BASIC_DISPLAY,
            Some("SAME"),
            CodePage::Cp037,
        );
        let (mut device, _) = machine.accept();
        drop(client.unwrap());
        machine.await_disconnection();
        assert_eq!(device.unsolicited_status(), Some(DeviceStatus::UNIT_CHECK));
    }
}

#[test]
fn fixed_devices_go_to_clients_by_name_or_in_order() {
    let (sender, news) = mpsc::channel();
    let mut devices = ["0700", "0701"].map(|name| {
        let sender = sender.clone();
        (name, Terminal::new(Model::BASIC_DISPLAY, move || _ = sender.send(name)))
    });
    let ports = devices.iter().map(|(name, device)| (name.to_string(), device.port())).collect();
    let server = Server::bind(([127, 0, 0, 1], 0).into()).unwrap().serve_fixed(ports).unwrap();
    let connect =
        |name| Client::connect_as(server.address(), Model::BASIC_DISPLAY, name, CodePage::Cp037);
    let _clients = [(Some("0701"), "0701"), (None, "0700")].map(|(name, expected)| {
        let mut client = connect(name).unwrap();
        assert!(client.wait_for_unlock().unwrap().row(0).ends_with(expected));
        assert_eq!(news.recv_timeout(PATIENCE), Ok(expected));
        client
    });
    assert!(matches!(connect(None), Err(ClientError::Closed)));
    assert_eq!(devices[0].1.unsolicited_status(), Some(DeviceStatus::DEVICE_END));
}

fn seeded() -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(390),
        failure_persistence: None,
        ..Default::default()
    }
}

fn telnet_bytes() -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![Just(0xFF), 0xEF..=0xFFu8, 0..9u8, Just(40), Just(24), any::<u8>()];
    prop::collection::vec(byte, 0..60)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn records_survive_any_cut(record in telnet_bytes(), piece in 1..20usize) {
        let (mut stream, mut decoder) = (Vec::new(), Decoder::default());
        telnet::encode_record(&record, &mut stream);
        stream.chunks(piece).for_each(|bytes| decoder.feed(bytes).unwrap());
        prop_assert_eq!([decoder.pop(), decoder.pop()], [Some(Item::Record(record)), None]);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8, ..seeded() })]

    #[test]
    fn noise_at_any_stage_ends_only_its_own_connection(
        attempts in prop::collection::vec((0..=OPENING.len() + 9, telnet_bytes()), 30),
    ) {
        let machine = Machine::new();
        for (stage, noise) in attempts {
            let opening = OPENING.get(..stage).unwrap_or(b"\xFF\xFB\x28\xFF\xFA\x28\x02\x07");
            exchange(machine.address(), &[opening, &noise].concat());
        }
        prop_assert!(Client::connect(machine.address(), Model::BASIC_DISPLAY).is_ok());
    }
}
