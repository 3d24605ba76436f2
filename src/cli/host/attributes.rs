//! A file's extended attributes, among which Linux keeps its access list.

use std::fs::File;
use std::io;

use rustix::fs::{XattrFlags, fgetxattr, flistxattr, fremovexattr, fsetxattr};
use rustix::io::Errno;

/// The most bytes that Linux allows for a value, and for the list of names.
const MAX_LEN: usize = 64 << 10;

/// These vouch for the old content, so the kernel drops or renews them on any write.
const ABOUT_CONTENT: [&[u8]; 3] = [b"security.capability", b"security.evm", b"security.ima"];

/// How the names of access lists start.
const ACCESS_LIST: &[u8] = b"system.";

/// Gives `new` the attributes of `old`, and takes away an access list that only `new` has.
pub(super) fn copy(old: &File, new: &File) -> io::Result<()> {
    // A new file gets the default access list of its folder.
    let inherited = names(new)?.into_iter().filter(|name| name.starts_with(ACCESS_LIST));
    let mut all: Vec<_> = names(old)?.into_iter().chain(inherited).collect();
    // Access lists go last, since one may take away the right to set the others.
    all.sort_by_key(|name| name.starts_with(ACCESS_LIST));
    for name in all.iter().filter(|name| !ABOUT_CONTENT.contains(&name.as_slice())) {
        copy_one(old, new, name).map_err(|error| {
            let name = String::from_utf8_lossy(name);
            io::Error::other(format!("its attribute `{name}` cannot be kept: {error}"))
        })?;
    }
    Ok(())
}

fn copy_one(old: &File, new: &File, name: &[u8]) -> Result<(), Errno> {
    match value(old, name)? {
        wanted if wanted == value(new, name)? => Ok(()),
        Some(wanted) => fsetxattr(new, name, &wanted, XattrFlags::empty()),
        None => fremovexattr(new, name),
    }
}

fn names(file: &File) -> Result<Vec<Vec<u8>>, Errno> {
    let mut list = Vec::with_capacity(MAX_LEN);
    match flistxattr(file, rustix::buffer::spare_capacity(&mut list)) {
        Ok(_) | Err(Errno::NOTSUP | Errno::NOSYS) => {}
        Err(error) => return Err(error),
    }
    Ok(list.split(|&byte| byte == 0).filter(|name| !name.is_empty()).map(Vec::from).collect())
}

fn value(file: &File, name: &[u8]) -> Result<Option<Vec<u8>>, Errno> {
    let mut value = Vec::with_capacity(MAX_LEN);
    match fgetxattr(file, name, rustix::buffer::spare_capacity(&mut value)) {
        Ok(_) => Ok(Some(value)),
        Err(Errno::NODATA) => Ok(None),
        Err(error) => Err(error),
    }
}
