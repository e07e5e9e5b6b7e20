//! Steps over the words, strings and comments of STEP.

use memchr::{memchr_iter, memmem};

/// Ids stay below this, so that new ones cannot overflow.
const LARGEST_ID: u64 = 1 << 62;

pub fn line(bytes: &[u8], offset: usize) -> usize {
    let count = |end: u8| memchr_iter(end, &bytes[..offset.min(bytes.len())]).count();
    1 + count(b'\n').max(count(b'\r'))
}

/// The position of the next thing that is neither white space nor a comment.
#[inline(always)]
pub fn skip_blank(bytes: &[u8], at: usize) -> usize {
    if bytes.get(at).is_some_and(|&byte| byte > b' ' && byte != b'/') { at } else { past_blanks(bytes, at) }
}

fn past_blanks(bytes: &[u8], mut at: usize) -> usize {
    loop {
        match bytes.get(at) {
            Some(byte) if *byte <= b' ' => at += 1,
            Some(b'/') if bytes.get(at + 1) == Some(&b'*') => {
                at = memmem::find(&bytes[at + 2..], b"*/").map_or(bytes.len(), |length| at + length + 4);
            }
            _ => return at,
        }
    }
}

/// The position of the first of some bytes. Most lie a few words on, too soon for a call of `memchr` to pay.
#[inline(always)]
fn next_of<const N: usize>(bytes: &[u8], mut at: usize, wanted: [u8; N]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    while let Some(word) = bytes.get(at..)?.first_chunk() {
        let zeros = |byte: u8| {
            let others = u64::from_le_bytes(*word) ^ (ONES * u64::from(byte));
            others.wrapping_sub(ONES) & !others & (ONES << 7)
        };
        match wanted.into_iter().fold(0, |found, byte| found | zeros(byte)) {
            0 => at += 8,
            found => return Some(at + found.trailing_zeros() as usize / 8),
        }
    }
    Some(at + bytes[at..].iter().position(|byte| wanted.contains(byte))?)
}

/// The position past the quote that closes a string, given the position past the one that opens it.
pub fn string_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at = next_of(bytes, at, [b'\''])? + 1;
        match bytes.get(at) {
            Some(b'\'') => at += 1,
            // `\S\'` is a section sign, unless what follows shows that the string is over.
            Some(next) if bytes[..at].ends_with(b"\\S\\'") && !matches!(next, b',' | b')') => {}
            _ => return Some(at),
        }
    }
}

/// The position of the next `wanted` byte outside strings and comments.
#[inline]
pub fn find(bytes: &[u8], mut at: usize, wanted: u8) -> Option<usize> {
    loop {
        at = next_of(bytes, at, [wanted, b'\'', b'/'])?;
        at = match bytes[at] {
            b'\'' => string_end(bytes, at + 1)?,
            b'/' => skip_blank(bytes, at).max(at + 1),
            _ => return Some(at),
        };
    }
}

/// The number that starts at `at`, and the position past it.
#[inline]
pub fn digits(bytes: &[u8], at: usize) -> Option<(u64, usize)> {
    let (mut number, mut end) = (0_u64, at);
    while let Some(digit @ b'0'..=b'9') = bytes.get(end) {
        number = number.min(LARGEST_ID / 8) * 10 + u64::from(digit - b'0');
        end += 1;
    }
    (end > at && number < LARGEST_ID).then_some((number, end))
}

#[inline]
pub fn word_end(bytes: &[u8], at: usize) -> usize {
    const IN_WORD: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0_u8);
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-');
            byte += 1;
        }
        table
    };
    at + bytes[at..].iter().take_while(|byte| IN_WORD[**byte as usize]).count()
}

/// The ids that some arguments refer to.
pub fn references(arguments: &[u8]) -> impl Iterator<Item = u64> + '_ {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            // In a list the next one follows at once, too soon for a search to pay.
            at = if arguments.get(at + 1) == Some(&b'#') && matches!(arguments[at], b',' | b'(') {
                at + 2
            } else {
                find(arguments, at, b'#')? + 1
            };
            if let Some((id, end)) = digits(arguments, at) {
                at = end;
                return Some(id);
            }
        }
    })
}
