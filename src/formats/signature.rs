//! Tells a file's format by its first bytes, since file names mislead.

use super::mat;

/// Enough for the header of a MAT file, and for the first lines of a SPICE result in UTF-16.
pub const SIGNATURE_BYTES: u64 = 1024;

/// What a file that may be a trace is read as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Mat4,
    /// MAT versions 5, 6 and 7, which share one container.
    Mat5,
    Mdf4,
    /// A zip archive, as a workbook is.
    Zip,
}

/// The first bytes of files that people take for traces, and what to tell them.
const OTHER_FORMATS: [(&[u8], &str); 11] = [
    (
        b"UnFinMF ",
        "an MDF file that its logger did not finalise; with Python's asammdf, `MDF('run.mf4').save('final.mf4')`",
    ),
    (
        b"\xD0\xCF\x11\xE0",
        "an .xls workbook or one with a password, which is not read; save it as .xlsx without a password, or as CSV",
    ),
    (b"\x1F\x8B", "compressed with gzip; unpack it"),
    (b"\x89HDF", "an HDF5 file; export it as CSV"),
    (
        b"PAR1\x15",
        "a Parquet file, which is not read; with pandas, `read_parquet('run.parquet').to_csv('run.csv', index=False)`",
    ),
    (b"ARROW1\0\0", "an Arrow or Feather file, which is not read; export it as CSV"),
    (b"\x93NUMPY", "a NumPy array, which is not read; write it with `numpy.savetxt`"),
    (b"TDSm\x0E\0", "a TDMS file, which is not read; export it as CSV"),
    (b"LOGG\x90\0", "a BLF bus log, which is not read; export its decoded signals as MDF 4"),
    (b"Octave-1-", "in Octave's own format, which is not read; in Octave, `save -v7 run.mat`"),
    (b"version https://git-lfs", "a Git LFS pointer; fetch the file with `git lfs pull`"),
];

/// The format of a file that starts with these bytes. For one that is not read, the error says how to
/// convert it.
pub fn identify(start: &[u8]) -> Result<Format, String> {
    let other = match OTHER_FORMATS.iter().find(|(magic, _)| start.starts_with(magic)) {
        Some((_, what)) => what,
        None => match start.strip_prefix(b"MDF     ") {
            Some([b'4', b'.', ..]) => return Ok(Format::Mdf4),
            Some([b'2' | b'3', b'.', ..]) => {
                "an MDF file of version 2 or 3, which is not read; with Python's asammdf, `MDF('run.mdf').convert('4.10').save('run.mf4')`"
            }
            _ if start.starts_with(b"PK\x03\x04") => return Ok(Format::Zip),
            _ if mat::is_version_5(start) => return Ok(Format::Mat5),
            _ if mat::is_version_4(start) => return Ok(Format::Mat4),
            _ if mat::is_version_7_3(start) => {
                "a MAT file of version 7.3, which is not read; in MATLAB, load it and `save('run7.mat', '-v7')`"
            }
            _ if is_spice_raw(start) => {
                "a SPICE raw file, which is not read; use ngspice's `wrdata` after `set wr_singlescale wr_vecnames`, or LTspice's \"Export data as text\""
            }
            _ if is_openfast_binary(start) => {
                "an OpenFAST binary output, which is not read; set `OutFileFmt` to 1 or 3 for a text output"
            }
            _ => return Ok(Format::Text),
        },
    };
    Err(format!("this is {other}"))
}

fn is_spice_raw(start: &[u8]) -> bool {
    // LTspice writes its header in UTF-16.
    let text: Vec<u8> = start.iter().copied().filter(|&byte| byte != 0).collect();
    text.starts_with(b"Title:") && memchr::memmem::find(&text, b"\nPlotname:").is_some()
}

/// Such a file has no magic. It starts with a 16-bit code from 1 to 4, in variant 4 the length of its
/// names, and then 32-bit counts of channels and of steps.
fn is_openfast_binary(start: &[u8]) -> bool {
    let ([1..=3, 0, counts @ ..] | [4, 0, 1..=255, 0, counts @ ..]) = start else { return false };
    matches!(counts, [low, high, 0, 0, _, _, _, 0..=15, ..] if low | high != 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_that_is_not_read_is_named_with_the_way_to_convert_it() {
        let spice = "Title: rc\nDate: today\nPlotname: Transient Analysis\n";
        let utf16: Vec<u8> = spice.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let cases: [(&[u8], &str, &str); 9] = [
            (b"MATLAB 7.3 MAT-file, Platform: GLNXA64", "7.3", "-v7"),
            (b"MDF     3.30    ", "version 2 or 3", "convert"),
            (b"UnFinMF 4.11    ", "finalise", "asammdf"),
            (b"\xD0\xCF\x11\xE0\xA1\xB1", ".xls", ".xlsx"),
            (b"PAR1\x15\x04", "Parquet", "to_csv"),
            (spice.as_bytes(), "SPICE", "wrdata"),
            (&utf16, "SPICE", "Export"),
            (b"\x02\0\x15\0\0\0\x61\x09\0\0", "OpenFAST", "OutFileFmt"),
            (b"\x04\0\x0A\0\x15\0\0\0\x61\x09\0\0", "OpenFAST", "OutFileFmt"),
        ];
        for (start, name, remedy) in cases {
            let refusal = identify(start).unwrap_err();
            assert!(refusal.contains(name) && refusal.contains(remedy), "{refusal}");
        }
    }

    #[test]
    fn a_title_does_not_make_a_table_another_format() {
        for title in ["MATLAB 5 export", "MATLAB 7.3 run", "MDF     export", "Title: rc", "LOGGER"]
        {
            assert_eq!(identify(format!("{title}\ntime,y\n0,1").as_bytes()), Ok(Format::Text));
        }
    }
}
