//! Bytes to text: the one place where files are read and decoded.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::diagnostic::{Problem, ReadError, Report};
use super::limits::FILE_BYTES;
use super::source::Source;

/// The text of a file in any encoding that game files may have.
pub(crate) fn read_text(path: &Path) -> Result<String, ReadError> {
    Ok(Source::read(path)?.text)
}

/// As [`read_text`], or standard input for `-`.
pub(crate) fn read_text_or_stdin(path: &Path) -> Result<String, ReadError> {
    Ok(Source::open(path)?.text)
}

impl Source {
    /// Reads a file, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self, ReadError> {
        if path == "-" { Self::drain("<stdin>", std::io::stdin(), 0) } else { Self::read(path) }
    }

    pub(crate) fn read(path: &Path) -> Result<Self, ReadError> {
        let name = path.to_string_lossy();
        let file = File::open(path).map_err(|cause| unreadable(&name, cause))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        check_size(&name, size.try_into().unwrap_or(usize::MAX))?;
        Self::drain(&name, file, size as usize)
    }

    fn drain(name: &str, input: impl Read, expected_size: usize) -> Result<Self, ReadError> {
        let mut bytes = Vec::with_capacity(expected_size + 1);
        let mut input = input.take(FILE_BYTES.most as u64 + 1);
        input.read_to_end(&mut bytes).map_err(|cause| unreadable(name, cause))?;
        check_size(name, bytes.len())?;
        // Plain ASCII needs no decoding, and so no copy.
        if bytes.is_ascii() && memchr::memchr3(0, b'\r', 0x1a, &bytes).is_none() {
            let text = String::from_utf8(bytes).expect("ASCII is UTF-8");
            return Ok(Source { name: name.to_owned(), text, ..Source::default() });
        }
        Self::decode(name, &bytes)
    }

    pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<Self, ReadError> {
        let marked = marked_encoding(bytes);
        let guessed = marked.is_none() && is_legacy_text(bytes);
        let encoding = marked.unwrap_or(if guessed { WINDOWS_1252 } else { UTF_8 });
        let (text, is_damaged): (Cow<str>, _) = encoding.decode_without_bom_handling(bytes);
        if text.contains('\0') {
            let problem = Problem::new(format!("{name} is not a text file: it holds zero bytes"));
            return Err(problem.help("if it is text, save it as UTF-8").into());
        }
        let mut source = Source { guessed, ..Source::new(name, &text) };
        source.storage.encoding = Some(encoding).filter(|&it| it != UTF_8);
        if is_damaged {
            let place = source.text.matches('\u{fffd}').next().unwrap_or_default();
            let problem = Problem::new(format!("this is not valid {}", encoding.name()));
            let problem = problem.at(place).help("retype it, and save the file as UTF-8");
            return Err(Report::new(&source).fail(problem));
        }
        Ok(source)
    }
}

fn unreadable(name: &str, cause: std::io::Error) -> ReadError {
    Problem::new(format!("cannot read {name}: {cause}")).into()
}

fn check_size(name: &str, size: usize) -> Result<(), ReadError> {
    FILE_BYTES.check(size).map_err(|excess| Problem::new(format!("{name} has {excess}")).into())
}

/// What a byte-order mark, the zero bytes of UTF-16, or an XML declaration says.
fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => Some(encoding),
        (None, [1..=127, 0, _, 0, ..]) => Some(UTF_16LE),
        (None, [0, 1..=127, 0, _, ..]) => Some(UTF_16BE),
        // Editors convert a file to UTF-8 and leave its declaration as it was.
        _ if str::from_utf8(bytes).is_ok() => None,
        _ => declared_encoding(bytes).filter(|&declared| declared.output_encoding() != UTF_8),
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, value) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    Encoding::for_label(value.split(['"', '\'']).nth(1)?.as_bytes())
}

/// Not UTF-8 anywhere. To read damaged UTF-8 as Windows-1252 would garble its intact names.
fn is_legacy_text(bytes: &[u8]) -> bool {
    !bytes.is_ascii() && bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii())
}
