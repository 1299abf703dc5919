//! Reading text as people save it, and writing so that no reader sees half a file.

use std::fs::{self, File};
use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use sha2::{Digest, Sha256};

use crate::error::{Error, Result};

pub(crate) const MIB: u64 = 1 << 20;

/// The bytes of a file of at most `limit` bytes.
pub(crate) fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let too_large = || {
        Error::in_file(path, format!("the file is larger than the limit of {} MiB", limit / MIB))
    };
    let file = File::open(path).map_err(|error| Error::in_file(path, error))?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > limit) {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(limit + 1).read_to_end(&mut bytes).map_err(|error| Error::in_file(path, error))?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// The text of a file in UTF-8 or UTF-16, with `\n` for every line end and plain spaces.
pub(crate) fn read_text(path: &Path, limit: u64) -> Result<String> {
    // Large files are plain ASCII, which is spared the copies that decoding makes.
    let is_plain =
        |text: &str| text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n' | b'\t'));
    let text = match String::from_utf8(read(path, limit)?) {
        Ok(text) if is_plain(&text) => text,
        Ok(text) => decode(text.as_bytes()),
        Err(other) => decode(other.as_bytes()),
    };
    match text.find(char::REPLACEMENT_CHARACTER) {
        Some(offset) => {
            let line = text[..offset].matches('\n').count() + 1;
            Err(Error::in_file(
                path,
                format!("line {line} is neither UTF-8 nor UTF-16; save the file as UTF-8"),
            ))
        }
        None => Ok(text),
    }
}

/// As [`read_text`], but bytes that are no text become U+FFFD.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let unmarked = match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ => UTF_8,
    };
    let encoding = Encoding::for_bom(bytes).map_or(unmarked, |(encoding, _)| encoding);
    let text = encoding.decode_with_bom_removal(bytes).0;
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\u{1A}', '\0']);
    text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{A0}', '\u{202F}'], " ")
}

/// Writes a temporary file beside `path` and renames it. Makes the folder if needed.
pub(crate) fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<()> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let attempt = || {
        fs::create_dir_all(folder)?;
        // Made as any other file, so that the umask decides who may read it.
        let file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        let mut writer = BufWriter::new(file.as_file());
        fill(&mut writer)?;
        writer.flush()?;
        drop(writer);
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    attempt().map_err(|error| Error::in_file(path, format!("cannot write: {error}")))
}

pub(crate) fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    write_with(path, |writer| writer.write_all(contents.as_ref()))
}

/// Fails now, and not after a long run, if nothing can be written into `folder`.
pub(crate) fn require_writable(folder: &Path) -> Result<()> {
    let probe = fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder));
    probe
        .map(drop)
        .map_err(|error| Error::in_file(folder, format!("cannot write into this folder: {error}")))
}

/// SHA-256, in hexadecimal.
pub(crate) fn digest(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A path as records show it: from the current folder, or by its name alone. Never absolute.
pub(crate) fn shown(path: &Path) -> PathBuf {
    let here = std::env::current_dir().unwrap_or_default();
    let path = path.strip_prefix(here).or(path.strip_prefix(".")).unwrap_or(path);
    if path.is_absolute() { path.file_name().unwrap_or_default().into() } else { path.into() }
}
