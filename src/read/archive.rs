//! The members of a ZIP archive. Names are looked up among those alone, and never on the disk.

use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};

use super::gzip::Allowance;
use super::uri::percent_decode;
use crate::model::fault::Fault;
use crate::model::printable::quote;

pub(super) const MAGIC: &[u8] = b"PK\x03\x04";

pub(super) struct Archive<'a> {
    zip: ZipSliceArchive<&'a [u8]>,
    /// In order of key.
    members: Vec<Member>,
    /// For all members together.
    allowance: Allowance,
}

struct Member {
    key: String,
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    is_encrypted: bool,
}

/// What is the same for all spellings of a member's name.
pub(super) fn key(name: &[u8]) -> String {
    let decoded = percent_decode(&String::from_utf8_lossy(name));
    let name = String::from_utf8_lossy(&decoded).replace('\\', "/");
    name.trim_start_matches('/').to_lowercase()
}

fn damaged(error: impl std::fmt::Display) -> Fault {
    Fault::new(format!(
        "the ZIP archive is damaged or cut short ({error}); copy it again"
    ))
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let zip = ZipArchive::from_slice(bytes).map_err(damaged)?;
        let mut members = Vec::new();
        let mut entries = zip.entries();
        while let Some(entry) = entries.next_entry().map_err(damaged)? {
            members.push(Member {
                key: key(entry.file_path().as_bytes()),
                place: entry.wayfinder(),
                method: entry.compression_method(),
                is_encrypted: entry.flags().is_encrypted(),
            });
        }
        members.sort_by(|a, b| a.key.cmp(&b.key));
        Ok(Self {
            zip,
            members,
            allowance: Allowance::for_packed(bytes.len()),
        })
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.members.iter().map(|member| &*member.key)
    }

    /// `None` if there is no member with that [`key`].
    pub fn read(&mut self, key: &str) -> Result<Option<Vec<u8>>, Fault> {
        let Ok(index) = self.members.binary_search_by(|it| it.key.as_str().cmp(key)) else {
            return Ok(None);
        };
        let member = &self.members[index];
        let entry = self.zip.get_entry(member.place).map_err(damaged)?;
        let unpacked = match member.method {
            _ if member.is_encrypted => Err(Fault::new("is encrypted; save it without a password")),
            CompressionMethod::STORE => self.allowance.read(entry.verifying_reader(entry.data())),
            CompressionMethod::DEFLATE => {
                let unpacking = DeflateDecoder::new(entry.data());
                self.allowance.read(entry.verifying_reader(unpacking))
            }
            _ => Err(Fault::new(
                "is packed by another method than deflate; save it again",
            )),
        };
        match unpacked {
            Ok(bytes) => Ok(Some(bytes)),
            Err(fault) => Err(fault.within(format_args!("its member {}", quote(key)))),
        }
    }
}
