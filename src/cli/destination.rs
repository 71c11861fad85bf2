//! What the name of an output stands for, and how each kind of thing is written.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Seek, Write};
use std::os::fd::RawFd;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::system::duplicate_for_writing;

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;
const STANDARD_OUTPUTS: [RawFd; 2] = [1, 2];

pub(super) enum Destination {
    /// Open already, as `/dev/stdout` is. Whoever opened it chose whether it appends.
    Descriptor(File),
    /// A device or a pipe, which a rename would destroy.
    Stream(PathBuf),
    /// A path with no link at its end, and the file that is there now.
    File(PathBuf, Option<Metadata>),
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut target = path.to_owned();
        for _ in 0..MAX_LINKS {
            if let Some(descriptor) = descriptor_named(&target) {
                return duplicate_for_writing(descriptor).map(Self::Descriptor);
            }
            let Ok(link) = fs::read_link(&target) else { break };
            target = folder_of(&target).join(link);
        }
        match fs::metadata(path) {
            Ok(old) if old.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Ok(old) if !old.is_file() => Ok(Self::Stream(path.to_owned())),
            Ok(old) => {
                // Replacing the file that the results go to would lose them.
                let is_old = |open: &File| open.metadata().is_ok_and(|it| is_same(&it, &old));
                let open =
                    STANDARD_OUTPUTS.into_iter().flat_map(duplicate_for_writing).find(is_old);
                Ok(open.map_or(Self::File(target, Some(old)), Self::Descriptor))
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            Err(_) if path.as_os_str().as_encoded_bytes().ends_with(b"/") => {
                Err(io::ErrorKind::IsADirectory.into())
            }
            Err(_) => Ok(Self::File(target, None)),
        }
    }

    /// Fails if writing would, as far as can be told without a change to anything.
    pub fn probe(&self) -> io::Result<()> {
        match self {
            Self::File(path, Some(_)) => File::options().write(true).open(path).map(drop),
            Self::File(path, None) => scratch_beside(path, 0o600).map(drop),
            // Opening a pipe would end its reader's input.
            Self::Descriptor(_) | Self::Stream(_) => Ok(()),
        }
    }

    /// A file stays as it was unless `fill` succeeds.
    pub fn write(self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let fill = |file: &File| {
            let mut buffer = BufWriter::with_capacity(1 << 16, file);
            fill(&mut buffer).and_then(|()| buffer.flush())
        };
        match self {
            Self::Descriptor(file) => match fill(&file) {
                // A reader that has seen enough, such as `head`, is no failure.
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                result => result,
            },
            Self::Stream(path) => fill(&File::options().write(true).open(path)?),
            Self::File(path, None) => {
                let scratch = scratch_beside(&path, 0o666)?;
                fill(scratch.as_file())?;
                scratch.persist(path).map(drop).map_err(|failure| failure.error)
            }
            Self::File(path, Some(old)) => replace(&path, &old, fill),
        }
    }
}

/// Renames a new file over the old one where nobody could tell, and otherwise copies into it.
fn replace(
    path: &Path,
    old: &Metadata,
    fill: impl FnOnce(&File) -> io::Result<()>,
) -> io::Result<()> {
    // A rename would not ask whether the file is protected from writing.
    let mut file = File::options().write(true).open(path)?;
    let twin = scratch_beside(path, 0o600).ok().filter(|scratch| {
        old.nlink() == 1
            && fchown(scratch.as_file(), Some(old.uid()), Some(old.gid())).is_ok()
            && scratch.as_file().set_permissions(old.permissions()).is_ok()
    });
    let mut staged = match twin {
        Some(scratch) => {
            fill(scratch.as_file())?;
            // This fails for a file that is mounted on its own, as in a container.
            let Err(failure) = scratch.persist(path) else { return Ok(()) };
            failure.file.into_file()
        }
        None => {
            let scratch = tempfile::tempfile()?;
            fill(&scratch).map(|()| scratch)?
        }
    };
    staged.rewind()?;
    let length = io::copy(&mut staged, &mut file)?;
    file.set_len(length)
}

/// Whether both paths lead to one regular file, by any kind of link.
pub(super) fn is_same_file(first: &Path, second: &Path) -> bool {
    let both = fs::metadata(first).ok().zip(fs::metadata(second).ok());
    both.is_some_and(|(first, second)| first.is_file() && is_same(&first, &second))
}

fn is_same(first: &Metadata, second: &Metadata) -> bool {
    (first.dev(), first.ino()) == (second.dev(), second.ino())
}

/// The N of `/dev/fd/N`, by any name of that folder.
fn descriptor_named(path: &Path) -> Option<RawFd> {
    let descriptor = path.file_name()?.to_str()?.parse().ok()?;
    let folder = fs::canonicalize(folder_of(path)).ok()?;
    let mut ours = ["/dev/fd", "/proc/self/fd"].into_iter().flat_map(fs::canonicalize);
    ours.any(|it| it == folder).then_some(descriptor)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn scratch_beside(path: &Path, mode: u32) -> io::Result<NamedTempFile> {
    let create =
        |name: &Path| File::options().read(true).write(true).create_new(true).mode(mode).open(name);
    tempfile::Builder::new().make_in(folder_of(path), create)
}
