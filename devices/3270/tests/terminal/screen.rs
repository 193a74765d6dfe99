use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use zsys_3270::stream::{decode_address, encode_address};
use zsys_3270::*;
use zsys_ebcdic::CodePage;

/// "N" protected, a red input field of three cells holding "AB", and a hidden field in row 1.
const FORM: &[u8] = b"\xF5\xC3\x1D\x60\xD5\x29\x02\xC0\x40\x42\xF2\x13\xC1\xC2\x00\x1D\xF0\
    \x11\xC1\x50\x1D\x4C\x11\xC1\x5A\x1D\x60";

fn form() -> Screen {
    let mut screen = Screen::new(Model::display(5).unwrap(), CodePage::Cp1140);
    assert_eq!(screen.apply(FORM), Ok(None));
    screen
}

#[test]
fn addresses_have_their_published_codes() {
    for (address, bytes) in
        [(0, [0x40, 0x40]), (80, [0xC1, 0x50]), (1919, [0x5D, 0x7F]), (4096, [0x10, 0])]
    {
        assert_eq!((encode_address(address), decode_address(bytes)), (bytes, address));
    }
    assert_eq!([1, 10, 13, 24].map(|key| Aid::pf(key).unwrap().0), [0xF1, 0x7A, 0xC1, 0x4C]);
}

#[test]
fn typing_skips_to_the_next_field_and_only_changes_are_sent() {
    let mut screen = form();
    assert_eq!(screen.fields()[1].appearance.foreground, 0xF2);
    screen.type_text("12€9").unwrap();
    assert_eq!((screen.row(0), screen.row(1)), (" N 12€".into(), String::new()));
    let sent = b"\x7D\xC1\xD2\x11\x40\xC3\xF1\xF2\x9F\x11\xC1\xD1\xF9";
    assert_eq!(screen.press(Aid::ENTER).unwrap(), sent);
    assert_eq!(screen.type_text("X"), Err(InputError::Locked));

    screen.apply(b"\x6F").unwrap();
    assert_eq!((screen.row(0), screen.cursor()), (" N".into(), (0, 3)));
    screen.move_cursor(0, 1).unwrap();
    assert_eq!(screen.type_text("X"), Err(InputError::Protected(0, 1)));
    assert_eq!(screen.press(Aid::PA1).unwrap(), [0x6C]);
}

/// A map's stopper field, with the next field's attribute right behind it, has no characters.
#[test]
fn typing_out_of_a_field_passes_over_empty_ones() {
    let mut screen = form();
    screen.apply(b"\xF5\xC3\x1D\x40\x13\x00\x1D\x60\x1D\x40\x00\x00\x1D\xF0").unwrap();
    screen.type_text("AB").unwrap();
    assert_eq!((screen.row(0), screen.cursor()), (" A  B".into(), (0, 5)));
}

#[test]
fn orders_repeat_erase_and_tab() {
    for (orders, row) in [
        (&b"\x3C\x40\xC6\x5C"[..], " N ***"),
        (b"\x11\x40\x40\x12\x40\xC4", " N  B"),
        (b"\xE7\x05", " N X"),
        (b"\x11\x00\x00\x05\xE8", " N YB"),
        (b"\x11\x40\xC2\x2C\x01\xC0\x4C", " N"),
    ] {
        let mut screen = form();
        screen.apply(&[b"\xF1\xC0", orders].concat()).unwrap();
        assert_eq!(screen.row(0), row);
    }
}

#[test]
fn the_alternate_size_is_selected_read_and_reported() {
    let mut screen = form();
    assert_eq!(screen.apply(b"\xF1\xC0\x11\x07\x80"), Err(StreamError::Address(1920)));
    screen.apply(b"\x7E\xC0\x11\x0D\xEB\xC1").unwrap();
    let buffer = screen.apply(b"\xF2").unwrap().unwrap();
    assert_eq!((buffer.len(), buffer.last()), (3 + 27 * 132, Some(&0xC1)));
    let reply = screen.apply(&query::REQUEST).unwrap().unwrap();
    assert_eq!(query::usable_size(&reply), Some(Size { rows: 27, columns: 132 }));
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { rng_seed: RngSeed::Fixed(390), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_stream_leaves_a_whole_screen(
        command in prop::sample::select(vec![0xF1, 0xF5, 0x7E, 0xF3, 0x6F, 0xF2, 0x00]),
        orders in prop::collection::vec(prop_oneof![0..0x14u8, 0x1D..0x41u8, any::<u8>()], 0..60),
    ) {
        let mut screen = form();
        let _ = screen.apply(&[&[command], &orders[..]].concat());
        let _ = (screen.type_text("ABCD"), screen.erase_to_end_of_field(), screen.press(Aid::ENTER));
        prop_assert_eq!(screen.rows().concat().chars().count(), screen.size().cells());
        let in_fields: usize = screen.fields().iter().map(|field| field.text.chars().count() + 1).sum();
        prop_assert!(in_fields == 0 || in_fields == screen.size().cells());
    }
}

#[test]
fn editing_keys_stay_inside_the_field() {
    let (mut screen, text) = (form(), |screen: &Screen| screen.fields()[1].text.clone());
    screen.insert_text("x").unwrap();
    assert_eq!(text(&screen), "xAB");
    assert_eq!(screen.insert_text("y"), Err(InputError::Overflow));
    screen.press_key(Key::Delete).unwrap();
    assert_eq!(text(&screen), "xB ");
    screen.press_key(Key::End).unwrap();
    assert_eq!(screen.cursor(), (0, 5));
    (0..3).for_each(|_| screen.press_key(Key::Backspace).unwrap());
    assert_eq!((text(&screen).as_str(), screen.cursor()), ("   ", (0, 3)));

    for (key, cursor) in [
        (Key::NewLine, (1, 1)),
        (Key::Right, (1, 2)),
        (Key::BackTab, (1, 1)),
        (Key::BackTab, (0, 3)),
        (Key::BackTab, (1, 1)),
        (Key::Home, (0, 3)),
        (Key::Up, (23, 3)),
        (Key::Down, (0, 3)),
        (Key::Left, (0, 2)),
    ] {
        screen.press_key(key).unwrap();
        assert_eq!(screen.cursor(), cursor, "{key:?}");
    }
    assert_eq!(screen.press_key(Key::Delete), Err(InputError::Protected(0, 2)));
    screen.press(Aid::named("PF12").unwrap()).unwrap();
    assert_eq!(screen.press_key(Key::Tab), Err(InputError::Locked));
}
