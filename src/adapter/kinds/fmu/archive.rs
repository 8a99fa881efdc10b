//! Unpacks an FMU, within limits and within its folder.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use crate::os;
use crate::words::quoted;

// Far above real FMUs, even those that carry a whole interpreter. They stop a zip bomb.
const MOST_FILES: usize = 200_000;
const MOST_BYTES: u64 = 4 << 30;
/// Linux's longest path.
const LONGEST_LINK: u64 = 4096;

/// Unpacks all of `fmu` into `folder`. Nothing is written outside of it, or past the limits.
pub fn unpack(fmu: &Path, folder: &Path) -> Result<(), String> {
    let file = File::open(fmu).map_err(|e| format!("cannot read the file: {e}"))?;
    let broken = |e| format!("this is no FMU, which is a zip archive: {e}");
    let mut archive = zip::ZipArchive::new(io::BufReader::new(file)).map_err(broken)?;
    if archive.len() > MOST_FILES {
        return Err(format!("it holds over {MOST_FILES} files"));
    } else if archive.decompressed_size().is_some_and(|size| size > MOST_BYTES.into()) {
        return Err(too_large());
    }
    let mut bytes_left = MOST_BYTES;
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).map_err(broken)?;
        // Some exporters on Windows write backslashes.
        let name = entry.name().map_err(broken)?.replace('\\', "/");
        let outside = || format!("its entry {} would lie outside the FMU's folder", quoted(&name));
        let cannot = |e: io::Error| format!("cannot unpack {}: {e}", quoted(&name));
        if name.starts_with('/') || name.split('/').any(|part| part == "..") {
            return Err(outside());
        }
        // On Windows a drive or a device would also lead out of the folder.
        if !name.split('/').all(|part| matches!(part, "" | ".") || os::is_file_name(part)) {
            return Err(format!("its entry {} has a name that this system forbids", quoted(&name)));
        }
        let path = folder.join(&name);
        let is_folder = name.ends_with('/');
        let needed_folder = if is_folder { &path } else { path.parent().unwrap_or(folder) };
        fs::create_dir_all(needed_folder).map_err(cannot)?;
        if entry.is_symlink() {
            let mut target = String::new();
            entry.take(LONGEST_LINK).read_to_string(&mut target).map_err(cannot)?;
            // Versions of a shared library link to one another. A link that stays in its folder is safe.
            if !os::is_bare_name(&target) || target == ".." {
                return Err(outside());
            }
            os::fmi::symlink(target, &path).map_err(cannot)?;
        } else if !is_folder {
            let mut file = os::fmi::create_executable(&path).map_err(cannot)?;
            // The sizes in the archive's directory may be false.
            let written =
                io::copy(&mut (&mut entry).take(bytes_left + 1), &mut file).map_err(cannot)?;
            bytes_left = bytes_left.checked_sub(written).ok_or_else(too_large)?;
        }
    }
    Ok(())
}

fn too_large() -> String {
    format!("unpacked, it is over the limit of {} GiB", MOST_BYTES >> 30)
}
