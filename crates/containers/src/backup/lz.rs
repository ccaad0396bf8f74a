//! What the two kinds of LZ77 have in common.

/// Appends `length` bytes from `distance` back, as if one at a time, so an overlap repeats. The
/// distance must be within `output`, and not 0.
pub(super) fn copy_match(output: &mut Vec<u8>, distance: usize, length: usize) {
    let start = output.len() - distance;
    let end = output.len() + length;
    while output.len() < end {
        let count = (output.len() - start).min(end - output.len());
        output.extend_from_within(start..start + count);
    }
}

#[test]
fn an_overlapping_match_repeats() {
    let mut output = b"xab".to_vec();
    copy_match(&mut output, 2, 7);
    assert_eq!(output, b"xababababa");
}
