//! Line ends mean nothing in STEP, so a file that was wrapped at a fixed width has them within its tokens.

use memchr::{memchr, memchr2};
use rayon::prelude::*;

use super::lex::string_end;

const STRETCH: usize = 1 << 18;
const BLOCK: usize = 256;

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

fn is_within_token(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'+' | b'-' | b'_')
}

/// Whether the line end that begins at `at` parts a token, a doubled quote or the mark of a comment.
fn parts(bytes: &[u8], at: usize) -> bool {
    let next = || bytes[at..].iter().take(4).find(|byte| !is_line_end(byte));
    match bytes[..at].last() {
        Some(b'\'') => next() == Some(&b'\''),
        Some(b'/') => next() == Some(&b'*'),
        Some(b'*') => next() == Some(&b'/'),
        Some(last) if *last == b'#' || is_within_token(last) => next().is_some_and(is_within_token),
        _ => false,
    }
}

/// Whether all line ends in the block at `at` follow a semicolon or one another, as they do in most files.
fn is_plain(bytes: &[u8], at: usize) -> bool {
    let block = |at: usize| bytes.get(at..)?.first_chunk::<BLOCK>();
    block(at).zip(at.checked_sub(1).and_then(block)).is_some_and(|(own, before)| {
        let is_end = |byte: u8| (byte == b'\n') | (byte == b'\r');
        !(0..BLOCK).fold(false, |any, i| any | (is_end(own[i]) & !is_end(before[i]) & (before[i] != b';')))
    })
}

/// Moves each such line end past its token, so that the file keeps its length and its count of lines.
pub fn join_tokens(bytes: &mut [u8]) {
    let within = |(i, stretch): (usize, &[u8])| -> Vec<usize> {
        let blocks = (i * STRETCH..i * STRETCH + stretch.len()).step_by(BLOCK).filter(|&at| !is_plain(bytes, at));
        let places = blocks.flat_map(|at| at..bytes.len().min(at + BLOCK));
        places.filter(|&at| is_line_end(&bytes[at]) && parts(bytes, at)).collect()
    };
    let breaks: Vec<usize> = bytes.par_chunks(STRETCH).enumerate().flat_map_iter(within).collect();
    // All before this is done, and it lies in no string or comment.
    let mut done = 0;
    for at in breaks {
        while let Some(found) = bytes.get(done..at).and_then(|text| memchr2(b'\'', b'/', text)) {
            let start = done + found;
            done = if bytes[start] == b'/' { past_comment(bytes, start) } else { past_string(bytes, start) };
        }
        if done <= at {
            done = at + bytes[at..].iter().take_while(|byte| is_within_token(byte) || is_line_end(byte)).count();
            bytes[at..done].sort_by_key(is_line_end);
        }
    }
}

/// Brings the first byte after a line end to `at`, if that line end parts a mark of two bytes.
fn join_pair(bytes: &mut [u8], at: usize) -> bool {
    let is_parted = bytes.get(at).is_some_and(is_line_end) && parts(bytes, at);
    if is_parted {
        let length = bytes[at..].iter().take_while(|byte| is_line_end(byte)).count();
        bytes[at..=at + length].rotate_right(1);
    }
    is_parted
}

fn past_comment(bytes: &mut [u8], start: usize) -> usize {
    join_pair(bytes, start + 1);
    if bytes.get(start + 1) != Some(&b'*') {
        return start + 1;
    }
    let mut at = start + 2;
    while let Some(star) = memchr(b'*', &bytes[at..]) {
        at += star + 1;
        join_pair(bytes, at);
        if bytes.get(at) == Some(&b'/') {
            return at + 1;
        }
    }
    bytes.len()
}

fn past_string(bytes: &mut [u8], start: usize) -> usize {
    let mut at = start;
    loop {
        at = string_end(bytes, at + 1).unwrap_or(bytes.len());
        if !join_pair(bytes, at) {
            return at;
        }
    }
}
