//! Reading text as people save it, and writing so that no reader sees half a file.

use std::fs::{self, File};
use std::io::{BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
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

/// The text of a file of at most `limit` bytes; see [`text`].
pub(crate) fn read_text(path: &Path, limit: u64) -> Result<String> {
    // Large files are plain ASCII, which is spared the copies that decoding makes.
    let is_plain =
        |text: &str| text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n' | b'\t'));
    match String::from_utf8(read(path, limit)?) {
        Ok(plain) if is_plain(&plain) => Ok(plain),
        Ok(other) => text(other.as_bytes()),
        Err(other) => text(other.as_bytes()),
    }
    .map_err(|cause| Error::in_file(path, cause))
}

/// Text in UTF-8, UTF-16 or Windows-1252, with `\n` for every line end and plain spaces.
pub(crate) fn text(bytes: &[u8]) -> Result<String, String> {
    let text = decode(bytes);
    match text.find(char::REPLACEMENT_CHARACTER) {
        Some(offset) => {
            let line = text[..offset].matches('\n').count() + 1;
            Err(format!(
                "line {line} is neither UTF-8 nor UTF-16 nor Windows-1252; save the file as UTF-8"
            ))
        }
        None => Ok(text),
    }
}

/// As [`text`], but bytes that are no text become U+FFFD.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let unmarked = || match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if is_windows_1252(bytes) => WINDOWS_1252,
        _ => UTF_8,
    };
    let encoding = Encoding::for_bom(bytes).map_or_else(unmarked, |(encoding, _)| encoding);
    let text = encoding.decode_with_bom_removal(bytes).0;
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\u{1A}', '\0']);
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    text.replace(['\u{A0}', '\u{202F}', '\u{2009}'], " ")
}

/// A file with one well-formed UTF-8 sequence is damaged UTF-8, and one with bytes that the code
/// page lacks is something else.
fn is_windows_1252(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_err()
        && bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii())
        && !bytes.iter().any(|byte| matches!(byte, 0 | 0x81 | 0x8D | 0x8F | 0x90 | 0x9D))
}

/// Whether `line` opens or closes a Markdown code block.
pub(crate) fn is_fence(line: &str) -> bool {
    let rest = line.strip_prefix("```").or(line.strip_prefix("~~~"));
    rest.is_some_and(|rest| !rest.trim_start_matches('`').contains('`'))
}

/// What stands in the one Markdown code block of `text`, on the same lines as before. Any other
/// text comes back whole, and so does a spec that has its own keys outside the block.
pub(crate) fn unfenced(text: &str) -> String {
    let lines: Vec<&str> = text.lines().collect();
    let fences: Vec<usize> = (0..lines.len()).filter(|&line| is_fence(lines[line])).collect();
    let (open, close) = match fences[..] {
        [open] => (open, lines.len()),
        [open, close] => (open, close),
        _ => return text.to_owned(),
    };
    let is_key = |line: &&str| {
        ["version:", "claims:", "defaults:", "- id:"].iter().any(|key| line.trim().starts_with(key))
    };
    if lines[..open].iter().chain(&lines[close..]).any(is_key) {
        return text.to_owned();
    }
    "\n".repeat(open + 1) + &lines[open + 1..close].join("\n") + "\n"
}

/// Writes a temporary file beside `path` and renames it. Makes the folder if needed.
pub(crate) fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<()> {
    replace(path, Box::new(fill))
}

/// Boxed, so that the code round it is compiled once.
type Fill<'a> = Box<dyn FnOnce(&mut dyn Write) -> std::io::Result<()> + 'a>;

fn replace(path: &Path, fill: Fill) -> Result<()> {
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

/// Waits until no other run writes into `folder`, and keeps it so until the result is dropped. The
/// lock is on the folder itself, so it leaves no file and ends with the process. None on a file
/// system that has no locks, where results are still worth more than their order.
pub(crate) fn lock(folder: &Path) -> Option<File> {
    let handle = fs::create_dir_all(folder).and_then(|()| File::open(folder)).ok()?;
    loop {
        match handle.lock() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result.ok().map(|()| handle),
        }
    }
}

/// SHA-256, in hexadecimal.
pub(crate) fn digest(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A path as records show it: from the current folder, or by its name alone. Never absolute.
pub(crate) fn shown(path: &Path) -> PathBuf {
    let here = std::env::current_dir().unwrap_or_default();
    let path = path.strip_prefix(here).or(path.strip_prefix(".")).unwrap_or(path);
    let path =
        if path.is_absolute() { path.file_name().unwrap_or_default().as_ref() } else { path };
    let reads_as_flag = path.as_os_str().as_encoded_bytes().starts_with(b"-");
    if reads_as_flag { Path::new(".").join(path) } else { path.into() }
}

/// A name as a link target and a file name. The digest keeps apart names that differ only in case
/// or punctuation.
pub(crate) fn anchor(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let slug: String =
        words.collect::<Vec<_>>().join("-").to_lowercase().chars().take(80).collect();
    format!("{slug}-{}", &digest(name)[..4])
}
