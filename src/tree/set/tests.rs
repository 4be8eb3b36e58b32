use super::*;

const PLAIN: (bool, bool) = (false, false);
const FOLDED: (bool, bool) = (true, false);
const NEGATED: (bool, bool) = (false, true);
const FOLDED_AND_NEGATED: (bool, bool) = (true, true);

fn locale() -> &'static Locale {
    Locale::utf8().unwrap()
}

fn range(low: char, high: char) -> Item {
    Item::Range(low.into(), high.into())
}

fn add(sets: &mut Sets, items: &[Item], (fold, negated): (bool, bool)) -> SetId {
    let mut draft = sets.begin(fold);
    items.iter().for_each(|&item| sets.add(&mut draft, item, locale()).unwrap());
    sets.finish(draft, negated, locale()).unwrap()
}

fn make(items: &[Item], form: (bool, bool)) -> (Sets, SetId) {
    let mut sets = Sets::default();
    let id = add(&mut sets, items, form);
    (sets, id)
}

/// Membership by the definition of each item.
fn defined(items: &[Item], (fold, negated): (bool, bool), c: u32) -> bool {
    let c = if fold { locale().upper(c) } else { c };
    let holds = |item: &Item| match *item {
        Item::Range(low, high) => (low..=high).contains(&c),
        Item::RangeInAnyCase(low, high) => (low..=high).any(|it| locale().upper(it) == c),
        Item::Class(classes) => locale().is_in(c, classes),
        Item::Outside(classes) => !locale().is_in(c, classes),
        _ => unreachable!(),
    };
    items.iter().any(holds) != negated
}

#[test]
fn every_pair_of_items_follows_the_definition() {
    let items = [
        range('S', 'S'),
        range('A', 'Z'),
        range('x', 'é'),
        range('à', 'ÿ'),
        range('Ā', 'Ā'),
        Item::Range(0x21, Item::LAST_CHAR),
        Item::Class(Classes::DIGIT),
        Item::Class(Classes::UPPER),
        Item::Outside(Classes::WORD),
        Item::Outside(Classes::DIGIT),
        Item::RangeInAnyCase('_'.into(), 'j'.into()),
        Item::RangeInAnyCase('ſ'.into(), 'ƀ'.into()),
        Item::RangeInAnyCase('ς'.into(), 'ς'.into()),
    ];
    for pair in items.iter().flat_map(|&one| items.map(|other| [one, other])) {
        let needs_fold = pair.iter().any(|item| matches!(item, Item::RangeInAnyCase(..)));
        for form in [PLAIN, FOLDED, NEGATED, FOLDED_AND_NEGATED] {
            if needs_fold && !form.0 {
                continue;
            }
            let (sets, id) = make(&pair, form);
            let is_all_word = sets.is_all_word(id, locale());
            for c in (0..0x400).chain([0x2028, 0x4e2d, 0x1_0428, Item::LAST_CHAR]) {
                let is_member = sets.contains(id, c, locale());
                assert_eq!(is_member, defined(&pair, form, c), "{pair:?} {form:?} U+{c:04X}");
                assert!(!is_member || !is_all_word || locale().is_in(c, Classes::WORD));
            }
            assert!(!sets.contains(id, utf8::STRAY | 0xe9, locale()));
        }
    }
}

#[test]
fn every_range_of_bytes_has_its_members() {
    for (low, high) in (0..=255).flat_map(|low| (0..=255).map(move |high| (low, high))) {
        let bytes = Item::Range(low.into(), high.into()).bytes(Locale::bytes().unwrap());
        assert_eq!(bytes, ByteSet::from_fn(|byte| (low..=high).contains(&byte)));
    }
}

#[test]
fn thousands_of_items_in_any_order() {
    let codes = (0..5000).map(|index| 0x4e00 + index * 7919 % 5000 * 3);
    let (sets, id) = make(&codes.map(|c| Item::Range(c, c + 1)).collect::<Vec<_>>(), PLAIN);
    for offset in 0..15_010 {
        assert_eq!(sets.contains(id, 0x4e00 + offset, locale()), offset < 15_000 && offset % 3 < 2);
    }
}

#[test]
fn the_extent_beyond_ascii_is_exact_where_that_is_cheap() {
    let multibyte = |items: &[Item], form| {
        let (sets, id) = make(items, form);
        sets[id].multibyte
    };
    assert_eq!(multibyte(&[range('a', 'z'), Item::Class(Classes::XDIGIT)], PLAIN), Multibyte::None);
    assert_eq!(multibyte(&[range('A', 'H')], FOLDED), Multibyte::None);
    assert_eq!(multibyte(&[range('A', 'I')], FOLDED), Multibyte::Some);
    assert_eq!(multibyte(&[range('"', '"')], FOLDED_AND_NEGATED), Multibyte::All);
    assert_eq!(multibyte(&[range('S', 'S')], FOLDED_AND_NEGATED), Multibyte::Some);
    assert_eq!(multibyte(&[Item::Outside(Classes::DIGIT)], PLAIN), Multibyte::All);
}

#[test]
fn word_sets_are_recognised() {
    let is_all_word = |items: &[Item], form| {
        let (sets, id) = make(items, form);
        sets.is_all_word(id, locale())
    };
    assert!(is_all_word(&[Item::Class(Classes::ALPHA), range('а', 'я'), range('_', '_')], PLAIN));
    assert!(is_all_word(&[range('A', 'Z')], FOLDED));
    assert!(!is_all_word(&[range('à', 'ÿ')], PLAIN));
}

#[test]
fn a_few_multibyte_members_are_listed() {
    let listed = |items: &[Item], form| {
        let (sets, id) = make(items, form);
        sets.multibyte_members(id).map(SmallVec::into_vec)
    };
    let few = [range('a', 'z'), range('é', 'ê'), range('。', '。')];
    assert_eq!(listed(&few, PLAIN), Some(vec![0xe9, 0xea, 0x3002]));
    assert_eq!(listed(&few, NEGATED), None);
    assert_eq!(listed(&few, FOLDED), None);
    assert_eq!(listed(&few[..1], PLAIN), Some(vec![]));
    assert_eq!(listed(&few[..1], NEGATED), None);
    assert_eq!(listed(&[range('à', 'Ā')], PLAIN), None);
    assert_eq!(listed(&[Item::Class(Classes::SPACE)], PLAIN), None);
}

#[test]
fn a_repeated_set_is_stored_once() {
    let mut sets = Sets::default();
    let ids = ['é', 'è', 'é', 'è'].map(|c| add(&mut sets, &[range('a', c)], PLAIN).0);
    assert_eq!((ids, sets.spans.len()), ([0, 1, 0, 1], 2));
}
