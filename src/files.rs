//! Writing a file whole or not at all, and telling which file a path names.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};

use tempfile::NamedTempFile;

use crate::{Error, ErrorKind, Result};

/// Fails now if [`write_whole`] would fail to create `path`, so that no long run is wasted.
#[cfg(any(feature = "cli", test))]
pub(crate) fn check_writable(path: impl AsRef<Path>) -> Result<()> {
    let path = path.as_ref();
    if !is_stream(path) {
        draft(path)?;
    }
    Ok(())
}

/// Writes beside `path` and renames on success, so a failure leaves the old file as it was.
pub(crate) fn write_whole(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let mut write = Some(write);
    replace(path.as_ref(), &mut |out| {
        write.take().map_or(Ok(()), |write| write(out))
    })
}

/// Not generic, so that it is compiled once.
fn replace(path: &Path, write: &mut dyn FnMut(&mut dyn Write) -> Result<()>) -> Result<()> {
    let named = |error| Error::io(path, error);
    let mut fill = |file: &File| {
        let mut buffer = BufWriter::with_capacity(1 << 16, file);
        write(&mut buffer).map_err(|error| match error.kind() {
            ErrorKind::Io => error.context(path.display()),
            _ => error,
        })?;
        buffer.flush().map_err(named)
    };
    if is_stream(path) {
        return fill(&open_stream(path).map_err(named)?);
    }
    let (draft, target) = draft(path)?;
    fill(draft.as_file())?;
    draft.as_file().sync_data().map_err(named)?;
    draft.persist(target).map_err(|error| named(error.error))?;
    Ok(())
}

pub(crate) fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|error| Error::io(folder, error))
}

/// Writes a file whole, and its folder. One that holds the text already is left alone.
pub(crate) fn write_text(path: &Path, text: &str) -> Result<()> {
    if fs::read(path).is_ok_and(|held| held == text.as_bytes()) {
        return Ok(());
    }
    path.parent().map_or(Ok(()), create_folder)?;
    write_whole(path, |out| Ok(out.write_all(text.as_bytes())?))
}

/// Pipes and devices cannot be replaced by a rename, nor may a file that the shell has opened.
fn is_stream(path: &Path) -> bool {
    descriptor(path).is_some()
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn open_stream(path: &Path) -> io::Result<File> {
    // Opened anew, a redirected stream would have a position of its own, and what the process
    // prints next would overwrite these rows.
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        match descriptor(path) {
            Some(1) => return Ok(io::stdout().as_fd().try_clone_to_owned()?.into()),
            Some(2) => return Ok(io::stderr().as_fd().try_clone_to_owned()?.into()),
            _ => {}
        }
    }
    File::options().append(true).open(path)
}

/// The open file descriptor that `path` stands for, as `/dev/stdout`, `/dev/fd/1`,
/// `/proc/self/fd/1` and any link to them stand for 1.
pub(crate) fn descriptor(path: &Path) -> Option<u32> {
    const MOST_LINKS: usize = 40;
    let process = Path::new("/proc").join(std::process::id().to_string());
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..MOST_LINKS {
        let folder = path.parent()?.canonicalize().ok()?;
        if folder.ends_with("fd") && (folder.starts_with(&process) || folder.starts_with("/dev")) {
            return path.file_name()?.to_str()?.parse().ok();
        }
        path = folder.join(fs::read_link(&path).ok()?);
    }
    None
}

/// The way from `folder` to `path`, both of which are absolute. It holds as long as the two are
/// moved together.
pub(crate) fn relative(path: &Path, folder: &Path) -> PathBuf {
    let Ok(folder) = folder.canonicalize() else {
        return path.into();
    };
    let way_to = |path: &Path| {
        let pairs = path.components().zip(folder.components());
        let shared = pairs.take_while(|(a, b)| a == b).count();
        // On Windows no way leads to another drive.
        let ups = if shared == 0 {
            0
        } else {
            folder.components().count() - shared
        };
        let mut way = PathBuf::from(if ups == 0 { "." } else { "" });
        (0..ups).for_each(|_| way.push(".."));
        way.extend(path.components().skip(shared));
        way
    };
    // Links are kept where that is safe, since they move with a project and their targets do not.
    let mut plain = PathBuf::new();
    for part in path.components() {
        if part != Component::ParentDir || !plain.pop() {
            plain.push(part);
        }
    }
    let Ok(real) = path.canonicalize() else {
        return way_to(&plain);
    };
    let (by_name, by_target) = (way_to(&plain), way_to(&real));
    let is_direct = by_name.components().count() <= by_target.components().count();
    if is_direct && plain.canonicalize().is_ok_and(|found| found == real) {
        by_name
    } else {
        by_target
    }
}

/// A temporary file in the target's folder, and the target with any link followed.
fn draft(path: &Path) -> Result<(NamedTempFile, PathBuf)> {
    let refuse = |why| Err(Error::input(why).context(path.display()));
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    if target.is_dir() || path.to_string_lossy().ends_with('/') {
        return refuse("this is a folder; name a file");
    }
    let folder = match target.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    if !folder.is_dir() {
        return refuse("its folder does not exist");
    }
    let mut builder = tempfile::Builder::new();
    builder.prefix(".corrclust-");
    // Temporary files are private by default; a result gets the permissions of any other file.
    #[cfg(unix)]
    builder.permissions(match fs::metadata(&target) {
        Ok(old) => old.permissions(),
        Err(_) => std::os::unix::fs::PermissionsExt::from_mode(0o666),
    });
    match builder.tempfile_in(folder) {
        Ok(draft) => Ok((draft, target)),
        Err(error) => Err(Error::io(path, error.kind().into())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_keeps_the_old_file_and_leaves_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.csv");
        write_whole(&path, |out| Ok(out.write_all(b"old")?)).unwrap();
        let failed = write_whole(&path, |out| {
            out.write_all(b"new")?;
            Err(Error::input("no"))
        });
        assert!(failed.is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        assert!(check_writable(folder.path()).is_err());
        assert!(check_writable(folder.path().join("missing/out.csv")).is_err());
    }
}
