//! How usual it is for one letter to follow another in a word.

const LETTERS: usize = 26;
/// The row of a word's start, and the column of its end.
const EDGE: usize = LETTERS;

/// Each digit is -log2 of the share that the column's letter has among those that follow the
/// row's, rounded and kept between 1 and 9. The words were those of Debian's message catalogues,
/// each weighted by the square root of its count. English counts four times, and Dutch, French,
/// German, Italian, Portuguese and Spanish once.
const BITS: [&[u8; LETTERS + 1]; LETTERS + 1] = [
    //abcdefghijklmnopqrstuvwxyz, end
    b"654497585973537593435698774", // a
    b"367828893683784794564999694", // b
    b"396839934945992894745999895", // c
    b"378628893986883896575899892", // d
    b"574466686974538683357685882", // e
    b"488634792995883795554999694", // f
    b"488729564995745794564999992", // g
    b"389829973995763895645999793", // h
    b"564545599784523685448597965", // i
    b"388426795946953698493689955", // j
    b"467727674966764596445879992", // k
    b"388527783984783798545899593", // l
    b"259829893997574399675999994", // m
    b"484346384967864898435699873", // n
    b"765566696974426493454668993", // o
    b"397738764984893493545999894", // p
    b"999889898994998787871969995", // q
    b"376527693977564795545789683", // r
    b"584838854976785588435889692", // s
    b"397828853987894894555989683", // t
    b"555646684984437493338887985", // u
    b"298919993998883896897899995", // v
    b"297639743996843794597978993", // w
    b"464737973987696397737995692", // x
    b"676859895996445397458879881", // y
    b"288929992998894999864969744", // z
    b"454445564865455484345568979", // start
];

/// The bits that it takes to spell a word of ASCII letters, from its start to its end.
pub(crate) fn bits(word: &str) -> usize {
    let letters = word.bytes().map(|letter| usize::from(letter.to_ascii_lowercase() - b'a'));
    let mut previous = EDGE;
    let mut total = 0;
    for next in letters.chain([EDGE]) {
        total += usize::from(BITS[previous][next] - b'0');
        previous = next;
    }
    total
}

#[test]
fn a_word_is_cheaper_than_its_letters_in_another_order() {
    assert!(bits("Station") * 3 < bits("tnsiaot") * 2);
}
