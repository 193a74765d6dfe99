use zsys_channel::{ChannelSubsystem, DeviceNumber};
use zsys_ebcdic::Name;
use zsys_volume::*;

use crate::{new_volume, pattern};

const NAME: DataSetName = Name::literal("TEST.DATA");
const CARDS: Layout = Layout::new(RecordFormat::FB, 80);

fn numbered(number: u32) -> DataSetName {
    format!("TEST.D{number}").parse().unwrap()
}

#[test]
fn ipl_loads_the_text_at_address_zero() {
    for length in [8, 4096, 27_999, 1 << 20] {
        let (_folder, _, mut volume) = new_volume();
        volume.write_ipl_text(&[0xEE; 60_000]).unwrap();
        volume.write_ipl_text(&pattern(length)).unwrap();
        let (mut channels, mut storage) = (ChannelSubsystem::new(), vec![0; 2 << 20]);
        channels.attach(DeviceNumber(0x120), Box::new(volume.into_drive())).unwrap();
        channels.ipl(DeviceNumber(0x120), &mut storage).unwrap();

        assert_eq!(storage[184..192], [0, 1, 0, 0, 0, 0, 0, 0]);
        let mut expected = pattern(length.max(192));
        expected[184..192].copy_from_slice(&storage[184..192]);
        assert!(storage[..length] == expected[..length], "{length} bytes");
    }
}

#[test]
fn a_library_keeps_members_of_any_length() {
    let (_folder, path, mut volume) = new_volume();
    let name = |number: usize| format!("M{number:03}").parse::<MemberName>().unwrap();
    let members: Vec<_> = (0..63).map(|n| (name(n), pattern(n * n * 20))).collect();
    volume.write_library(&NAME, members.iter().rev().cloned()).unwrap();
    drop(volume);

    let mut volume = Volume::open(&path, Access::ReadOnly).unwrap();
    let listed: Vec<_> = volume.members(&NAME).unwrap().iter().map(|member| member.name).collect();
    assert_eq!(listed, (0..63).map(name).collect::<Vec<_>>());
    for (name, bytes) in &members {
        assert!(volume.read_member(&NAME, name).unwrap() == *bytes, "{name}");
    }
    assert!(matches!(volume.read_member(&NAME, &name(99)), Err(VolumeError::NoMember(..))));
}

#[test]
fn members_are_added_and_replaced_until_the_directory_is_full() {
    let (_folder, _, mut volume) = new_volume();
    let name = |number: u8| format!("M{number}").parse::<MemberName>().unwrap();
    volume.allocate_partitioned(&NAME, CARDS, Space::tracks(1, 1), 1).unwrap();
    for number in 0..20 {
        volume.store_member(&NAME, &name(number), vec![[number; 80]; 100]).unwrap();
    }
    volume.store_member(&NAME, &name(3), [[0xAA; 80]]).unwrap();
    let full = volume.store_member(&NAME, &name(20), [[0; 80]]);
    assert!(matches!(full, Err(VolumeError::DirectoryFull(_))));
    assert_eq!(volume.read_member_records(&NAME, &name(3)).unwrap(), [[0xAA; 80]]);
    assert_eq!(volume.read_member_records(&NAME, &name(19)).unwrap(), [[19; 80]; 100]);
}

#[test]
fn a_library_with_no_room_for_its_directory_is_not_left_half_made() {
    let (_folder, _, mut volume) = new_volume();
    // A track holds 45 directory blocks.
    let made = volume.allocate_partitioned(&NAME, CARDS, Space::tracks(2, 0), 91);
    assert!(matches!(made, Err(VolumeError::NoSecondarySpace(_))));
    assert!(matches!(volume.find(&NAME), Err(VolumeError::NotFound(_))));
}

#[test]
fn appending_goes_on_behind_the_last_block() {
    let (_folder, _, mut volume) = new_volume();
    volume.write_records(&NAME, Layout::UNDEFINED, [[1; 20_000]; 3]).unwrap();
    let data_set = volume.find(&NAME).unwrap();
    let mut writer = BlockWriter::appending(&mut volume, data_set).unwrap();
    assert_eq!(writer.write(&mut volume, &[2; 20_000]).unwrap(), Ttr { track: 1, record: 2 });
    assert_eq!(writer.write(&mut volume, &[3; 20_000]).unwrap(), Ttr { track: 2, record: 1 });
    let data_set = writer.close(&mut volume).unwrap();
    volume.rewrite_block(&data_set, Ttr::FIRST, &[9; 20_000]).unwrap();
    assert_eq!(volume.read_block(&data_set, Ttr::FIRST).unwrap(), [9; 20_000]);
    let firsts: Vec<u8> = volume.read_records(&NAME).unwrap().iter().map(|r| r[0]).collect();
    assert_eq!(firsts, [9, 1, 1, 2, 3]);
}

#[test]
fn extents_beyond_three_survive_and_stop_at_sixteen() {
    let (_folder, path, mut volume) = new_volume();
    let allocate = |volume: &mut Volume, name| {
        volume.allocate(&name, Organization::SEQUENTIAL, CARDS, Space::tracks(1, 1)).unwrap()
    };
    let mut data_set = allocate(&mut volume, NAME);
    for number in 1..=16 {
        allocate(&mut volume, numbered(number));
        let extended = volume.extend(&mut data_set);
        assert_eq!(matches!(extended, Err(VolumeError::TooManyExtents(_))), number == 16);
    }
    drop(volume);

    let mut volume = Volume::open(&path, Access::ReadWrite).unwrap();
    let expected: Vec<_> = (0..16).map(|n| Extent { start: 15 + 2 * n, tracks: 1 }).collect();
    assert_eq!(volume.find(&NAME).unwrap().extents, expected);
    volume.delete(&NAME).unwrap();
    assert_eq!(volume.free_extents().unwrap()[..16], expected);
}

#[test]
fn each_shortage_has_its_own_error() {
    let (_folder, _, mut volume) = new_volume();
    volume.set_cylinder_limit(2);
    let mut allocate = |name, tracks| {
        volume.allocate(
            &name,
            Organization::SEQUENTIAL,
            Layout::UNDEFINED,
            Space::tracks(tracks, 0),
        )
    };
    let mut writer = BlockWriter::new(allocate(NAME, 1).unwrap());
    assert!(matches!(allocate(NAME, 1), Err(VolumeError::Duplicate(_))));
    assert!(matches!(allocate(numbered(1), 15), Err(VolumeError::VolumeFull(_, 15))));
    writer.write(&mut volume, &[7; 56_664]).unwrap();
    assert!(matches!(writer.write(&mut volume, &[7]), Err(VolumeError::NoSecondarySpace(_))));
    writer.close(&mut volume).unwrap();
    assert_eq!(volume.read_records(&NAME).unwrap().len(), 1);
}
