use std::io::{Cursor, Write};

use files::{Error, Lines, MAX_LINE_BYTES, MAX_TEXT_BYTES, decode_text};
use flate2::Compression;
use flate2::write::GzEncoder;
use proptest::prelude::*;

fn lines(bytes: &[u8]) -> Result<Vec<String>, Error> {
    let mut lines = Lines::new(Cursor::new(bytes.to_vec()), None)?;
    let mut all = Vec::new();
    while let Some(line) = lines.next_line()? {
        assert_eq!(line.number, all.len() as u64 + 1);
        all.push(line.text.unwrap_or("too long").to_owned());
    }
    Ok(all)
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn reads_as(bytes: &[u8], text: &str) {
    assert_eq!(decode_text(bytes).unwrap(), text);
    assert_eq!(lines(bytes).unwrap(), text.lines().collect::<Vec<_>>());
    assert_eq!(lines(&gzip(bytes)).unwrap(), text.lines().collect::<Vec<_>>());
}

#[test]
fn unicode_reads_the_same_with_or_without_a_mark_in_either_byte_order() {
    let text = "name,lat\nMarée ⚓,30.19\n";
    for marked in [format!("\u{feff}{text}"), text.to_owned()] {
        reads_as(marked.as_bytes(), text);
        reads_as(&marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), text);
        reads_as(&marked.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>(), text);
    }
}

#[test]
fn windows_code_pages_are_recognised() {
    for (encoding, text) in [
        (encoding_rs::WINDOWS_1252, "name,lat\nLa Marée d'été,30.19\n"),
        (encoding_rs::WINDOWS_1252, "lat,lon\n30°11’N,90°07’W\n"),
        (encoding_rs::WINDOWS_1251, "name,lat\nСеверный ветер,30.19\nБуксир Надежда,30.2\n"),
        (encoding_rs::SHIFT_JIS, "name,lat\n第三さくら丸,30.19\nひかり丸,30.2\n"),
    ] {
        reads_as(&encoding.encode(text).0, text);
    }
}

#[test]
fn a_guessed_code_page_is_named_and_can_be_overruled() {
    let first = |encoding| {
        let mut lines = Lines::new(&b"caf\xe9 cr\xe8me\n"[..], encoding).unwrap();
        (lines.next_line().unwrap().unwrap().text.unwrap().to_owned(), lines.encoding_note())
    };
    let (guessed, note) = first(None);
    assert_eq!(guessed, "café crème");
    assert!(note.unwrap().contains("windows-1252; --encoding"));
    assert_eq!(first("cp1251".parse().ok()), ("cafй crиme".to_owned(), None));
}

#[test]
fn one_stray_byte_does_not_spoil_the_utf8_around_it() {
    reads_as(&["Zoë\nZo".as_bytes(), b"\xeb ", "é\n".as_bytes()].concat(), "Zoë\nZoë é\n");
}

#[test]
fn every_kind_of_line_end_counts_once() {
    reads_as(b"a\r\nb\rc\n\r\nd", "a\nb\nc\n\nd");
}

#[test]
fn gzip_files_joined_end_to_end_read_as_one() {
    assert_eq!(
        lines(&[gzip(b"a\n"), gzip("\u{feff}b\n".as_bytes())].concat()).unwrap(),
        ["a", "b"]
    );
}

#[test]
fn a_gzip_file_that_is_cut_short_says_how_far_it_got() {
    let whole = gzip((0..2000).map(|n| format!("{n}\n")).collect::<String>().as_bytes());
    assert!(matches!(lines(&whole[..whole.len() / 2]), Err(Error::Gzip(500..2000))));
}

#[test]
fn an_overlong_line_is_skipped_and_the_next_is_read() {
    let text = format!("a\n{}\nb\n", "x".repeat(MAX_LINE_BYTES + 1));
    assert_eq!(lines(text.as_bytes()).unwrap(), ["a", "too long", "b"]);
}

#[test]
fn what_is_not_text_is_named() {
    assert!(
        lines(b"PK\x03\x04 xl/workbook").unwrap_err().to_string().contains("save the sheet as CSV")
    );
    assert!(matches!(lines(&(0..=255).collect::<Vec<u8>>()), Err(Error::NotText)));
    assert!(matches!(decode_text(&vec![b' '; MAX_TEXT_BYTES + 1]), Err(Error::TooLarge)));
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn no_bytes_leave_a_line_end_inside_a_line(bytes: Vec<u8>) {
        let all = lines(&bytes).unwrap_or_default();
        prop_assert!(all.iter().all(|line| !line.contains(['\n', '\r'])));
        prop_assert!(!decode_text(&bytes).unwrap_or_default().contains('\r'));
    }
}

#[test]
fn a_code_page_that_was_guessed_is_named() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let read = |bytes: &[u8]| {
        std::fs::write(&file, bytes).unwrap();
        files::read_text_with_note(&file).unwrap()
    };

    let (text, note) = read(b"{\"name\": \"\xc4\xcf\xbe\xa9\xb3\xa4\xbd\xad\xb4\xf3\xc7\xc5\"}");
    assert!(text.contains("南京长江大桥") && note.unwrap().contains("read as GBK"));
    assert_eq!(read("南京长江大桥".as_bytes()).1, None);
}
