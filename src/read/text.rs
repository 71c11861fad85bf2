//! Bytes to text, in the encodings that editors and spreadsheets save.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How many bytes are examined to recognise UTF-16 without a byte-order mark.
const SAMPLE: usize = 4096;

/// Why bytes are not text.
#[derive(Debug, thiserror::Error)]
pub(crate) enum DecodeError {
    #[error("this is {0}, not text")]
    Foreign(&'static str),
    #[error("line {line} holds a NUL byte, so this is not a text file")]
    Binary { line: usize },
    #[error("the file is not valid {0}")]
    Malformed(&'static str),
    #[error("`{0}` is not an encoding; try utf-8, utf-16, windows-1251, gbk or shift_jis")]
    UnknownLabel(String),
}

/// Decoded text, without its byte-order mark. Line ends are as they were.
pub(crate) struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// Some bytes were not UTF-8, and were taken for Windows-1252.
    pub guessed: bool,
}

/// Decodes UTF-8, UTF-16 or Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    decode_as(bytes, None).map(|decoded| decoded.text.into_owned())
}

/// Decodes by the byte-order mark, else by the encoding's `label`, else by the content.
pub(crate) fn decode_as<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
) -> Result<Decoded<'a>, DecodeError> {
    if let Some(kind) = foreign_kind(bytes) {
        return Err(DecodeError::Foreign(kind));
    }
    let named = label.map(encoding_named).transpose()?;
    let (encoding, body) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (named.or_else(|| unmarked_utf16(bytes)), bytes),
    };
    let decoded = match encoding {
        Some(encoding) => encoding
            .decode_without_bom_handling_and_without_replacement(body)
            .map(|text| Decoded { text, guessed: false })
            .ok_or(DecodeError::Malformed(encoding.name()))?,
        None => utf8_or_western(body),
    };
    match decoded.text.find('\0') {
        Some(at) => Err(DecodeError::Binary { line: decoded.text[..at].split('\n').count() }),
        None => Ok(decoded),
    }
}

fn encoding_named(label: &str) -> Result<&'static Encoding, DecodeError> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| DecodeError::UnknownLabel(label.to_owned()))
}

fn foreign_kind(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 10] = [
        (b"PK\x03\x04", "a workbook or a zip archive"),
        (b"\xD0\xCF\x11\xE0", "an old or encrypted Excel workbook (save the sheet as CSV or xlsx)"),
        (b"\x1F\x8B", "a gzip archive (unpack it first)"),
        (b"BZh91AY", "a bzip2 archive (unpack it first)"),
        (b"\xFD7zXZ\0", "an xz archive (unpack it first)"),
        (b"\x28\xB5\x2F\xFD", "a zstd archive (unpack it first)"),
        (
            b"PAR1\x15",
            "a Parquet file (export it with pandas: read_parquet(FILE).to_csv(\"data.csv\"))",
        ),
        (
            b"ARROW1\0",
            "a Feather file (export it with pandas: read_feather(FILE).to_csv(\"data.csv\"))",
        ),
        (
            b"\x93NUMPY",
            "a NumPy .npy array (write it with numpy.savetxt(\"data.csv\", array, delimiter=\",\"), \
             and read that with --format points, or --format matrix if it holds distances)",
        ),
        (b"\xFF\xFE\0\0", "UTF-32 (save it as UTF-8)"),
    ];
    SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)).map(|&(_, kind)| kind)
}

/// Mostly-ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes[..bytes.len().min(SAMPLE)].chunks_exact(2);
    let mostly_zero = |side: usize| {
        2 * pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs().len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(side, _)| mostly_zero(side)).map(|it| it.1)
}

/// Keeps what is valid UTF-8, so that a file pasted together from both encodings reads right.
fn utf8_or_western(bytes: &[u8]) -> Decoded<'_> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Decoded { text: text.into(), guessed: false };
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    Decoded { text: text.into(), guessed: true }
}
