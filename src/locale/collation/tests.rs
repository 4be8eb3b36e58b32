//! The readers on a tiny made-up locale, whole and damaged.

use super::*;

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_ne_bytes()).collect()
}

/// ASCII in code order but for `b`, which comes last, and `~`, which has no place. `a`, `á` and
/// `â` are equivalent, and `ch` is an element. In the order of the fields of [`Tables`].
fn made_up() -> [Vec<u8>; 7] {
    let mut sequences = words(&[8, 1, 7, 1, 127, 24, 32, 0]);
    sequences.extend((0..128).flat_map(|code| match code as u8 {
        b'b' => words(&[500]),
        b'~' => words(&[NO_SEQUENCE]),
        _ => words(&[code * 2]),
    }));
    let mut first_bytes = [0; 256];
    (first_bytes[usize::from(b'a')], first_bytes[usize::from(b'b')]) = (1, 3);
    (first_bytes[usize::from(b'c')], first_bytes[0xc3]) = (-4_i32 as u32, -20_i32 as u32);
    let record = |entry: i32, rest: [u8; 4]| [entry.to_ne_bytes(), rest].concat();
    let lists = [
        vec![0; 4],
        record(7, [1, b'h', 0, 0]),
        record(9, [0; 4]),
        record(-1, [1, 0xa1, 0xa3, 0]),
        record(0, [0; 4]),
    ];
    let runs = words(&[0, 5, 1, 1 << 24 | 1]);
    let weights = vec![0, 1, b'A', 1, b'B', 1, b'A', 1, b'H', 1, b'C'];
    let elements = [b"\x02id\x02ch\0\0".to_vec(), words(&[0, 2, 0x63, 0x68, 209])].concat();
    let slots = words(&[0, 0, 77, 0]);
    [sequences, words(&first_bytes), lists.concat(), runs, weights, slots, elements]
}

fn read(tables: &[Vec<u8>; 7]) -> Option<Collation<'_>> {
    let [sequences, first_bytes, lists, runs, weights, element_slots, elements] = tables;
    let tables = Tables { sequences, first_bytes, lists, runs, weights, element_slots, elements };
    Collation::new(tables, |byte| byte.is_ascii().then_some(byte.into())).unwrap()
}

#[test]
fn ranges_follow_sequence_numbers() {
    let tables = made_up();
    let collation = read(&tables).unwrap();
    let sequences = [0, 0x61, 0x62, 0x7e, 0xe9, 0x1_0000].map(|code| collation.sequence(code));
    assert_eq!(sequences, [Some(0), Some(194), Some(500), None, None, None]);
    assert_eq!(format!("{:?}", collation.bytes_between(194, 200)), "[acd]");
    assert_eq!(format!("{:?}", collation.bytes_between(249, u32::MAX)), r"[b}\x7f]");
    assert!(collation.bytes_between(200, 194).is_empty());
    assert!(collation.bytes_between(195, 195).is_empty());
}

#[test]
fn equivalence_needs_the_same_rule_set_and_first_weight() {
    let tables = made_up();
    let collation = read(&tables).unwrap();
    let weight = |text: &str| collation.weight(text.as_bytes());
    let like_a = |text| weight(text).map(|it| collation.equivalent(it, weight("a").unwrap()));
    assert_eq!(["á", "â"].map(like_a), [Some(true); 2]);
    assert_eq!(["b", "c", "ch", "ã"].map(like_a), [Some(false); 4]);
    assert_eq!(["", "d", "ä", "ca", "cha"].map(like_a), [None; 5]);
}

#[test]
fn elements_are_listed() {
    let tables = made_up();
    let collation = read(&tables).unwrap();
    for (text, count) in [("c", 0), ("ch", 1), ("ch", 1)] {
        let weight = collation.weight(text.as_bytes()).unwrap();
        assert_eq!(collation.equivalent_elements(weight).count(), count);
    }
    let elements: Vec<_> = collation.elements().collect();
    assert_eq!(elements, [Element { text: b"ch", sequence: 209 }]);
}

#[test]
fn tables_of_another_shape_are_not_used() {
    for (index, value) in [(0, 40), (0, 6), (1, 0), (1, u32::MAX), (2, 6), (3, 3), (4, 63), (5, 0)]
    {
        let mut tables = made_up();
        tables[0][index * 4..][..4].copy_from_slice(&value.to_ne_bytes());
        assert!(read(&tables).is_none(), "word {index} = {value}");
    }
    for table in [0, 1] {
        let mut tables = made_up();
        tables[table].truncate(16);
        assert!(read(&tables).is_none());
    }
}

/// The readers are safe code, so a read out of bounds would be a panic.
#[test]
fn no_damage_makes_a_reader_panic_or_loop() {
    let usable = |tables: &[Vec<u8>; 7]| {
        let Some(collation) = read(tables) else { return false };
        let weights =
            ["a", "b", "c", "ch", "á", "ã", "ä"].map(|it| collation.weight(it.as_bytes()));
        for weight in weights.into_iter().flatten() {
            assert!(collation.equivalent(weight, weight));
            collation.equivalent(weight, Weight(1));
        }
        assert!(collation.elements().count() <= 2);
        assert_eq!(collation.sequence(u32::MAX), None);
        assert_eq!(collation.bytes_between(0, u32::MAX) & ByteSet::HIGH, ByteSet::EMPTY);
        true
    };
    let mut survivors = 0;
    for (table, whole) in made_up().iter().enumerate() {
        for at in 0..whole.len() {
            let mut tables = made_up();
            for byte in [0, 0x7f, 0x80, 0xff] {
                tables[table][at] = byte;
                survivors += usize::from(usable(&tables));
            }
            tables[table].truncate(at);
            survivors += usize::from(usable(&tables));
        }
    }
    assert!(survivors > 1000);
}
