//! Decks as IBM and z390 punch them, linking, and stored modules.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use zsys_object::*;

/// A card from its type and, in hexadecimal, its columns from 5 on. `'NAME'` is eight characters.
fn card(kind: &str, columns: &str) -> Vec<u8> {
    let mut card = [vec![0x02], zsys_ebcdic::encode(kind)].concat();
    for word in columns.split_whitespace() {
        match word.strip_prefix('\'') {
            Some(name) => {
                card.extend(zsys_ebcdic::encode(&format!("{:8}", name.trim_end_matches('\''))))
            }
            None => card.extend(hex(word)),
        }
    }
    card.resize(80, 0x40);
    card
}

fn hex(digits: &str) -> Vec<u8> {
    let digits = digits.replace(' ', "");
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

/// MAIN has `A(DATA+4)`, `V(SUB)` and `A(WEAK)`; DATA, assembled at X'10', has `A(*,*)`.
fn ibm_deck() -> Vec<u8> {
    [
        card("ESD", "404040404040 0030 4040 0001 'MAIN' 00 000000 06 00000C 'DATA' 00 000010 04 000008 'SUB' 02"),
        card("ESD", "404040404040 0020 4040 0004 'FIELD' 01 000014 40 000002 'WEAK' 0A"),
        card("TXT", "40 000000 4040 000C 4040 0001 00000014 00000000 00000000"),
        card("TXT", "40 000010 4040 0008 4040 0002 00000010 00000014"),
        card("RLD", "404040404040 0018 40404040 00020001 0C000000 00030001 1C000004 00040001 0C000008"),
        card("RLD", "404040404040 000C 40404040 00020002 0D000010 0C000014"),
        card("END", "40 000014 404040404040 0002"),
    ]
    .concat()
}

fn object(name: &str, text: &[u8]) -> Object {
    let mut section =
        Section { name: name.to_owned(), length: text.len() as u32, ..Section::default() };
    section.put(0, text);
    Object { name: format!("{name}.obj"), sections: vec![section], ..Object::default() }
}

fn link_deck(deck: &[u8]) -> Result<LoadModule, Vec<LinkError>> {
    let library = vec![object("WEAK", &[0xEE]), object("SUB", &[0x07, 0xFE])];
    link(&Object::from_deck("main.obj", deck).unwrap(), &library, &LinkOptions::default())
}

#[test]
fn a_deck_links_with_automatic_call_and_relocates() {
    let module = link_deck(&ibm_deck()).unwrap();
    let text = "00001014 00001018 00000000 00000000 00001010 00001014 07FE";
    assert_eq!(module.relocated(0x1000), hex(text));
    assert_eq!((module.entry, module.offset_of("field")), (0x14, Some(0x14)));
    let map = "\
Module MAIN: length 00001A, entry 000014, AMODE 24, RMODE 24

Offset  Length  Type   Name      From
000000  00000C  CSECT  MAIN      main.obj
000010  000008  CSECT  DATA      main.obj
000014          ENTRY  FIELD
000018  000002  CSECT  SUB       SUB.obj
                WXTRN  WEAK      (unresolved)
";
    assert_eq!(module.map(), map);
}

#[test]
fn punched_cards_have_ibms_layout() {
    let mut object = object("MAIN", &[0, 0, 0, 2]);
    (object.sections[0].amode, object.sections[0].rmode) = (Some(Amode::Bits31), Some(Rmode::Any));
    let kind = RelocationKind::Address(Target::Section(0));
    object.relocations.push(Relocation { section: 0, offset: 1, length: 3, subtract: false, kind });
    object.entry_point = Some(EntryPoint { target: Target::Section(0), offset: 2 });
    let expected = [
        card("ESD", "404040404040 0010 4040 0001 'MAIN' 00 000000 06 000004"),
        card("TXT", "40 000000 4040 0004 4040 0001 00000002"),
        card("RLD", "404040404040 0008 40404040 00010001 08000001"),
        card("END", "40 000002 404040404040 0001"),
    ];
    let deck = object.to_deck().unwrap();
    assert!(deck.chunks(80).map(|card| &card[..72]).eq(expected.iter().map(|card| &card[..72])));
    assert_eq!(Object::from_deck("MAIN.obj", &deck).unwrap(), [object]);
}

#[test]
fn z390s_addresses_count_from_their_section() {
    let deck = [
        card("ESD", "404040404040 0010 4040 0001 'MAIN' 00 000000 07 000008"),
        card("ESD", "404040404040 0010 4040 0002 'DATA' 00 000008 07 000008"),
        card("TXT", "40 000000 4040 0008 4040 0001 0000000000000004"),
        card("TXT", "40 000000 4040 0004 4040 0002 00000002"),
        card("RLD", "404040404040 0008 40404040 00020001 00000000"),
        card("RLD", "404040404040 0008 40404040 00020002 0C000000"),
        card("END", ""),
    ];
    assert_eq!(link_deck(&deck.concat()).unwrap().text, hex("000000000000000C 0000000A 00000000"));
}

#[test]
fn z390s_load_modules_load() {
    let file = [
        &b"1002TF??"[..],
        &hex("00000008 00000004 00000002 00000004 00000100 0000000004 00000005FD"),
    ]
    .concat();
    let module = LoadModule::from_bytes(&file).unwrap();
    assert_eq!((module.entry, module.amode, module.rmode), (4, Amode::Bits31, Rmode::Bits24));
    assert_eq!(module.relocated(0x10), hex("00000014 000000F0"));
    assert_eq!(
        LoadModule::from_bytes(&file[..30]),
        Err(FormatError::Truncated("z390 load module"))
    );
}

#[test]
fn every_link_error_is_reported_with_its_referrer() {
    let mut objects = Object::from_deck("main.obj", &ibm_deck()).unwrap();
    objects.push(object("DATA", &[1]));
    let options = LinkOptions { entry: Some("START".to_owned()), ..LinkOptions::default() };
    let errors = link(&objects, &NoLibrary, &options).unwrap_err();
    let expected = [
        "DATA is defined in both main.obj and DATA.obj",
        "nothing defines SUB, which MAIN+X'4' (main.obj) refers to",
        "the entry point START is not a section or an entry name",
    ];
    assert_eq!(errors.iter().map(ToString::to_string).collect::<Vec<_>>(), expected);
}

#[test]
fn a_common_section_is_as_long_as_its_longest_declaration() {
    let with_common = |name, length| {
        let mut object = object(name, &[1]);
        object.sections.push(Section {
            kind: SectionKind::Common,
            origin: 8,
            length,
            ..Section::default()
        });
        object
    };
    let module =
        link(&[with_common("A", 4), with_common("B", 20)], &NoLibrary, &LinkOptions::default())
            .unwrap();
    let places: Vec<_> =
        module.sections.iter().map(|section| (section.offset, section.length)).collect();
    assert_eq!(places, [(0, 1), (8, 1), (16, 20)]);
}

#[test]
fn a_control_section_that_stands_for_a_longer_common_one_gets_its_length() {
    for (name, expected) in [("BLOCK", [(0, 20), (24, 1)]), ("", [(0, 4), (8, 1)])] {
        let mut user = object("USER", &[7]);
        let (kind, common) = (SectionKind::Common, name.to_owned());
        user.sections.push(Section { name: common, kind, length: 20, ..Section::default() });
        let objects = [object(name, &[1, 2, 3, 4]), user];
        let module = link(&objects, &NoLibrary, &LinkOptions::default()).unwrap();
        let places = module.sections.iter().map(|section| (section.offset, section.length));
        assert_eq!(places.take(2).collect::<Vec<_>>(), expected, "{name:?}");
        assert_eq!(module.text[..8], [1, 2, 3, 4, 0, 0, 0, 0]);
    }
}

#[test]
fn a_long_name_cannot_be_punched() {
    assert_eq!(object("NINECHARS", &[1]).to_deck(), Err(DeckError::Name("NINECHARS".to_owned())));
}

/// Version 1 of the format, byte by byte: later versions of zsys must still read it.
#[test]
fn a_module_of_version_1_opens() {
    let body = hex("01 41  02 07FE  00 01 01  01 000200  00 00 00  000000000000");
    let head =
        [&b"ZSYSLOAD"[..], &hex("0001 00000015"), &crc32fast::hash(&body).to_be_bytes()].concat();
    let module = LoadModule::from_bytes(&[head, body].concat()).unwrap();
    assert_eq!(
        (module.name.as_str(), module.amode, module.rmode),
        ("A", Amode::Bits31, Rmode::Any)
    );
    assert_eq!(module.relocated(1), [0x07, 0xFF]);
}

#[test]
fn a_newer_cut_or_damaged_module_is_refused_with_the_cause() {
    let module = link_deck(&ibm_deck()).unwrap();
    let bytes = module.to_bytes();
    assert_eq!(LoadModule::from_bytes(&[&bytes[..], &[0; 7]].concat()), Ok(module));
    let changed = |at: usize| {
        let mut bytes = bytes.clone();
        bytes[at] ^= 2;
        LoadModule::from_bytes(&bytes).unwrap_err()
    };
    assert_eq!(changed(0), FormatError::Unrecognised("load module"));
    assert_eq!(changed(9), FormatError::Newer { what: "load module", found: 3, known: 1 });
    assert_eq!(changed(30), FormatError::Damaged("load module"));
    assert_eq!(LoadModule::from_bytes(&bytes[..40]), Err(FormatError::Truncated("load module")));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(390), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_deck_is_refused_or_gives_a_sound_module(edits in prop::collection::vec((any::<Index>(), any::<u8>()), 1..5)) {
        let mut deck = ibm_deck();
        for (place, byte) in edits {
            *place.get_mut(&mut deck) = byte;
        }
        let objects = Object::from_deck("main.obj", &deck).unwrap_or_default();
        if let Ok(module) = link(&objects, &vec![object("SUB", &[0])], &LinkOptions::default()) {
            prop_assert!(module.entry as usize <= module.relocated(0x1000).len());
        }
    }
}
