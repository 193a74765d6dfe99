//! Partitioned data sets: a directory of keyed blocks, then the members, each a sequential file.

use std::collections::BTreeMap;

use byteorder::{BigEndian, ByteOrder};
use zsys_ebcdic::Name;

use crate::sequential::Placement;
use crate::{
    Block, BlockReader, BlockWriter, Blocker, DataSet, DataSetName, Drive, Layout, MemberName,
    Organization, Space, Ttr, Volume, VolumeError, tracks,
};

const DIRECTORY_BLOCK: usize = 256;
/// A directory block begins with the number of its bytes that are in use.
const USED_LENGTH: usize = 2;
/// A name, an address, and a byte whose low five bits count halfwords of user data.
const SHORTEST_ENTRY: usize = 12;
const ENTRIES_PER_BLOCK: usize = (DIRECTORY_BLOCK - USED_LENGTH) / SHORTEST_ENTRY;
const END_OF_DIRECTORY: MemberName = Name([0xFF; 8]);

/// A directory entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    pub name: MemberName,
    pub start: Ttr,
    /// The entry's last byte and its user data, kept as they were found.
    details: Vec<u8>,
}

impl Member {
    fn new(name: MemberName, start: Ttr) -> Self {
        Self { name, start, details: vec![0] }
    }

    fn decode(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let halfwords = usize::from(bytes.get(SHORTEST_ENTRY - 1)? & 0x1F);
        let (entry, rest) = bytes.split_at_checked(SHORTEST_ENTRY + 2 * halfwords)?;
        let (name, start) = (Name::from_bytes(entry), Ttr::decode(&entry[8..]));
        Some((Self { name, start, details: entry[SHORTEST_ENTRY - 1..].to_vec() }, rest))
    }

    fn encode(&self) -> Vec<u8> {
        [&self.name.0[..], &self.start.encode(), &self.details].concat()
    }
}

/// The entries of a directory, and the blocks that it has to keep them in.
#[derive(Default)]
struct Directory {
    members: BTreeMap<MemberName, Member>,
    blocks: Vec<Ttr>,
}

impl Directory {
    /// The blocks in use. Each has its last name for a key.
    fn encode(&self) -> Vec<Block> {
        let mut blocks: Vec<Block> = Vec::new();
        for member in self.members.values().chain([&Member::new(END_OF_DIRECTORY, Ttr::default())])
        {
            let entry = member.encode();
            let open = blocks.pop_if(|last| last.data.len() + entry.len() <= DIRECTORY_BLOCK);
            let data = open.map_or(vec![0; USED_LENGTH], |block| block.data);
            blocks.push(Block { key: member.name.0.to_vec(), data: [data, entry].concat() });
        }
        for Block { data, .. } in &mut blocks {
            let used = data.len() as u16;
            BigEndian::write_u16(data, used);
            data.resize(DIRECTORY_BLOCK, 0);
        }
        blocks
    }
}

fn unused_directory_block() -> Block {
    Block::new(&[0; 8], &[0; DIRECTORY_BLOCK])
}

impl<D: Drive> Volume<D> {
    /// Makes an empty partitioned data set, or nothing if there is no room for its directory.
    pub fn allocate_partitioned(
        &mut self,
        name: &DataSetName,
        layout: Layout,
        space: Space,
        directory_blocks: usize,
    ) -> Result<DataSet, VolumeError> {
        let mut writer =
            BlockWriter::new(self.allocate(name, Organization::PARTITIONED, layout, space)?);
        self.format_directory(&mut writer, directory_blocks.max(1))
            .and_then(|directory| self.save_directory(writer, &directory))
            .inspect_err(|_| _ = self.delete(name))
    }

    /// Writes a whole library of undefined-length records, in place of any other of that name.
    /// Each member is a string of bytes, which [`Self::read_member`] gives back.
    pub fn write_library<B: AsRef<[u8]>>(
        &mut self,
        name: &DataSetName,
        members: impl IntoIterator<Item = (MemberName, B)>,
    ) -> Result<DataSet, VolumeError> {
        let members: Vec<_> = members.into_iter().collect();
        let block_size = Layout::UNDEFINED.block_size.into();
        let directory_blocks = members.len() / ENTRIES_PER_BLOCK + 1;
        let mut placement = Placement::default();
        for _ in 0..directory_blocks {
            placement.place(unused_directory_block().cells());
        }
        placement.place_file([].into_iter());
        for (_, bytes) in &members {
            placement.place_file(bytes.as_ref().chunks(block_size).map(<[u8]>::len));
        }

        let mut writer =
            self.replace(name, Organization::PARTITIONED, Layout::UNDEFINED, placement)?;
        let mut directory = self.format_directory(&mut writer, directory_blocks)?;
        for (name, bytes) in &members {
            let start = self.write_member(&mut writer, bytes.as_ref().chunks(block_size))?;
            directory.members.insert(*name, Member::new(*name, start));
        }
        self.save_directory(writer, &directory)
    }

    /// Adds a member behind the others, or replaces one.
    pub fn store_member<R: AsRef<[u8]>>(
        &mut self,
        library: &DataSetName,
        member: &MemberName,
        records: impl IntoIterator<Item = R>,
    ) -> Result<(), VolumeError> {
        let data_set = self.find(library)?;
        let mut directory = self.read_directory(&data_set)?;
        let blocks = Blocker::pack(data_set.layout, records)?;
        let mut writer = BlockWriter::appending(self, data_set)?;
        let start = self.write_member(&mut writer, blocks.iter().map(Vec::as_slice))?;
        directory.members.insert(*member, Member::new(*member, start));
        self.save_directory(writer, &directory).map(drop)
    }

    /// Ends a member whose blocks have been written from `first` on, and puts it in the directory.
    pub fn stow(
        &mut self,
        mut writer: BlockWriter,
        member: MemberName,
        first: Option<Ttr>,
    ) -> Result<(), VolumeError> {
        let mut directory = self.read_directory(writer.data_set())?;
        let end = writer.write_end_of_file(self)?;
        directory.members.insert(member, Member::new(member, first.unwrap_or(end)));
        self.save_directory(writer, &directory).map(drop)
    }

    /// The directory, in the order of the names.
    pub fn members(&mut self, library: &DataSetName) -> Result<Vec<Member>, VolumeError> {
        Ok(self.read_directory(&self.find(library)?)?.members.into_values().collect())
    }

    pub fn find_member(
        &mut self,
        library: &DataSetName,
        member: &MemberName,
    ) -> Result<Member, VolumeError> {
        let mut directory = self.read_directory(&self.find(library)?)?;
        directory.members.remove(member).ok_or(VolumeError::NoMember(*library, *member))
    }

    pub fn read_member_records(
        &mut self,
        library: &DataSetName,
        member: &MemberName,
    ) -> Result<Vec<Vec<u8>>, VolumeError> {
        let start = self.find_member(library, member)?.start;
        self.read_records_from(self.find(library)?, start)
    }

    /// A member's records, joined.
    pub fn read_member(
        &mut self,
        library: &DataSetName,
        member: &MemberName,
    ) -> Result<Vec<u8>, VolumeError> {
        Ok(self.read_member_records(library, member)?.concat())
    }

    fn write_member<'a>(
        &mut self,
        writer: &mut BlockWriter,
        blocks: impl Iterator<Item = &'a [u8]>,
    ) -> Result<Ttr, VolumeError> {
        let mut first = None;
        for block in blocks {
            first.get_or_insert(writer.write(self, block)?);
        }
        let end = writer.write_end_of_file(self)?;
        Ok(first.unwrap_or(end))
    }

    fn format_directory(
        &mut self,
        writer: &mut BlockWriter,
        blocks: usize,
    ) -> Result<Directory, VolumeError> {
        let blocks = (0..blocks).map(|_| writer.write_block(self, unused_directory_block()));
        let blocks = blocks.collect::<Result<_, _>>()?;
        writer.write_end_of_file(self)?;
        Ok(Directory { blocks, ..Directory::default() })
    }

    fn read_directory(&mut self, data_set: &DataSet) -> Result<Directory, VolumeError> {
        if data_set.organization != Organization::PARTITIONED {
            return Err(VolumeError::NotPartitioned(data_set.name));
        }
        let damaged = || VolumeError::Damaged("a directory block is not valid");
        let mut reader = BlockReader::new(data_set.clone(), Ttr::FIRST);
        let (mut directory, mut ended) = (Directory::default(), false);
        while let Some((address, block)) = reader.read(self)? {
            if (block.key.len(), block.data.len()) != (8, DIRECTORY_BLOCK) {
                return Err(damaged());
            }
            directory.blocks.push(address);
            let used = BigEndian::read_u16(&block.data).into();
            let mut entries = block.data.get(USED_LENGTH..used).unwrap_or_default();
            while !ended && !entries.is_empty() {
                ended = entries.starts_with(&END_OF_DIRECTORY.0);
                if !ended {
                    let member;
                    (member, entries) = Member::decode(entries).ok_or_else(damaged)?;
                    directory.members.insert(member.name, member);
                }
            }
        }
        Ok(directory)
    }

    /// Updates the VTOC first, so that no entry ever points into space that counts as unused.
    fn save_directory(
        &mut self,
        writer: BlockWriter,
        directory: &Directory,
    ) -> Result<DataSet, VolumeError> {
        let (data_set, blocks) = (writer.save(self)?, directory.encode());
        if blocks.len() > directory.blocks.len() {
            return Err(VolumeError::DirectoryFull(data_set.name));
        }
        for (block, &address) in blocks.iter().zip(&directory.blocks) {
            let id = data_set.record_id(address)?;
            tracks::update(self.drive.device(), id, &block.key, &block.data)?;
        }
        Ok(data_set)
    }
}
