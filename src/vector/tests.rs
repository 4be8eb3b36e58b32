use super::flags::LaneFlags;
use super::*;
use crate::base::byte_set::ByteSet;
use crate::tuning::MIN_HELD_AHEAD;

/// Bytes from a small alphabet with both halves in it, the same on every run.
fn text(len: usize) -> Vec<u8> {
    let pick = |index: usize| (index.wrapping_mul(0x9e37_79b9) >> 13) % 7;
    (0..len).map(|index| b"aAb0 \x80\xff"[pick(index * index + len)]).collect()
}

fn set(bytes: &[u8]) -> ByteSet {
    ByteSet::from_fn(|byte| bytes.contains(&byte))
}

#[test]
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
fn arm_uses_neon() {
    assert!(matches!(Isa::best(), Isa::Neon(_)));
}

fn check_operations<L: Lanes>(lanes: L, text: &[u8]) {
    let byte = |lane: usize| text.get(lane).copied().unwrap_or(0);
    let mask = |test: &dyn Fn(u8) -> bool| -> u64 {
        (0..L::WIDTH).map(|lane| u64::from(test(byte(lane))) << lane).sum()
    };
    let (block, thirds) = (lanes.block(text), ByteSet::from_fn(|byte| byte % 3 == 0));
    assert_eq!(lanes.members(block, &thirds), mask(&|byte| byte % 3 == 0));
    assert_eq!(
        lanes.ascii_members(block, lanes.row_bits(block), &thirds),
        mask(&|byte| byte % 3 == 0 && byte < 0x80)
    );
    assert_eq!(lanes.high(block), mask(&|byte| byte >= 0x80));

    let hits = lanes.test_equal(block, 0x21, b'a');
    assert_eq!(hits.mask(), mask(&|byte| byte | 0x21 == b'a'));
    assert_eq!(hits.any(), hits.mask() != 0);
    assert_eq!(hits.inverted(L::WIDTH).mask(), mask(&|byte| byte | 0x21 != b'a'));

    assert_eq!(
        lanes.test_range(block, 0x20, b'p', 0x80).mask(),
        mask(&|byte| (b'p'..=0xf0).contains(&(byte | 0x20)))
    );

    let [low, high] = [3, 37].map(|step| std::array::from_fn(|nibble| (nibble * step) as u8));
    assert_eq!(
        lanes.test_nonzero(lanes.look_up(block, &low, &high)).mask(),
        mask(&|byte| low[usize::from(byte & 15)] & high[usize::from(byte >> 4)] != 0)
    );
}

#[test]
fn each_operation_is_right_for_every_byte_in_every_lane() {
    let bytes: Vec<u8> = (0..=255).cycle().take(256 + 64).collect();
    for (isa, first) in Isa::available().flat_map(|isa| (0..256).map(move |first| (isa, first))) {
        for text in (0..=64).map(|len| &bytes[first..][..len]) {
            with_lanes!(isa, |lanes| check_operations(lanes, text));
        }
    }
}

#[test]
fn spans_end_where_a_loop_over_the_bytes_ends() {
    let members = set(b"aAb0 \xff");
    for (isa, len) in Isa::available().flat_map(|isa| (0..200).map(move |len| (isa, len))) {
        let text = &text(len)[..];
        for from in 0..=len {
            let end = (from..len).find(|&at| text[at] == 0x80).unwrap_or(len);
            let last = (from..len).rfind(|&at| text[at] == 0x80);
            with_lanes!(isa, |lanes| {
                assert_eq!(lanes.skip(&members, text, from), end);
                let pairs = text[from..].windows(2).filter(|it| it[0] != 0x80 && it[1] == 0x80);
                assert_eq!(lanes.count(&[members, !members], &text[from..]), pairs.count());
                assert_eq!(lanes.find_back(&!members, text, from), last);
            });
        }
    }
}

fn check_cursor<L: Lanes>(lanes: L, text: &[u8]) {
    let (members, template) =
        (set(b"\0aAb0 \xff"), &Template::EMPTY.with(&set(b"aAb"), 3).unwrap());
    let padding = &mut Padding::new();
    let mut cursor = Cursor::new(lanes, text, padding);
    assert_eq!(cursor.text(), text);
    for (at, rest) in (0..=text.len()).map(|at| (at, &text[at..])) {
        let mask = |bytes: &[u8], set: ByteSet| -> u64 {
            bytes.iter().zip(0..).map(|(&byte, lane)| u64::from(set.contains(byte)) << lane).sum()
        };
        let (block, ascii) = (
            &rest[..rest.len().min(L::WIDTH)],
            rest.iter().take_while(|byte| byte.is_ascii()).count(),
        );
        assert_eq!(cursor.window(at).members(&set(b"a\xff")), mask(block, set(b"a\xff")));
        assert_eq!(cursor.skip_ascii(&members, at, at + 70), at + ascii.min(70));
        for limit in [9, 63] {
            let len = cursor.stretch(&members, 1 << limit, at).min(rest.len());
            let least = if L::WIDTH >= 64 { MIN_HELD_AHEAD } else { L::WIDTH };
            assert!((ascii.min(limit).min(least)..=ascii.min(limit)).contains(&len));
        }
        let misfits = rest.get(..3).map(|bytes| mask(bytes, !set(b"aAb")));
        assert_eq!(cursor.misfits(template, at).map(u64::from), misfits);
        assert_eq!(lanes.fits(template, text, at), misfits == Some(0));
    }
}

#[test]
fn a_cursor_reads_each_position_of_short_and_long_texts() {
    for (isa, len) in Isa::available().flat_map(|isa| (0..200).map(move |len| (isa, len))) {
        let long_runs = [vec![b'a'; len], text(len % 7)].concat();
        for text in [&text(len), &long_runs] {
            with_lanes!(isa, |lanes| check_cursor(lanes, text));
        }
    }
}

#[test]
fn every_kernel_finds_exactly_the_positions_that_pass() {
    for (isa, count) in Isa::available().flat_map(|isa| (1..=7).map(move |count| (isa, count))) {
        let offsets = || (0..count).map(|index| 2 * index);
        let bytes = |ignored: u8, span: u8| -> Vec<_> {
            offsets().map(|offset| ByteProbe { offset, ignored, byte: b'a', span }).collect()
        };
        let sets: Vec<_> =
            offsets().map(|offset| SetProbe { offset, set: set(b"aAb\xff") }).collect();
        let mut bucket = BucketProbe::default();
        (bucket.low[1], bucket.high[4], bucket.high[6]) = (1, 1, 1);
        let buckets: Vec<_> = offsets().map(|offset| BucketProbe { offset, ..bucket }).collect();
        let mut kernels = vec![
            (Fingerprint::of_sets(isa, &sets, 14), set(b"aAb\xff")),
            (Fingerprint::of_buckets(isa, &buckets, 14), set(b"aA")),
            (Fingerprint::of_bytes(isa, &bytes(0, 0), 14), set(b"a")),
            (Fingerprint::of_bytes(isa, &bytes(0x20, 0), 14), set(b"aA")),
        ];
        if usize::from(count) <= Fingerprint::MAX_RANGES {
            kernels.push((Fingerprint::of_bytes(isa, &bytes(0x20, 1), 14), set(b"aAb")));
        }
        for (len, (fingerprint, passing)) in
            (0..300).flat_map(|len| kernels.iter().map(move |it| (len, it)))
        {
            let text = text(len);
            let passes = |&at: &usize| {
                offsets().all(|offset| passing.contains(text[at + usize::from(offset)]))
            };
            let (mut found, mut candidates) = (Vec::new(), fingerprint.first_block(&text, 1));
            while !candidates.is_empty() {
                found.push(candidates.first());
                candidates = candidates.without_first();
                if candidates.is_empty() {
                    candidates = fingerprint.next_block(&text, 0, candidates);
                }
            }
            assert_eq!(
                found,
                Vec::from_iter((1..len.saturating_sub(13)).filter(passes)),
                "{isa:?}"
            );
        }
    }
}

#[test]
fn a_template_takes_exactly_its_sets_or_declines_them() {
    let sets = [set(b"a"), set(b"\0\xff"), !set(b"ace"), ByteSet::range(0x70, 0x90), ByteSet::ALL];
    for (isa, lane) in Isa::available().flat_map(|isa| (0..32).map(move |lane| (isa, lane))) {
        for members in &sets {
            let template =
                &Template::EMPTY.with(&set(b"x"), lane).unwrap().with(members, 1).unwrap();
            for byte in 0..=255 {
                let text = &[vec![b'x'; lane], vec![byte; 1 + usize::from(byte % 20)]].concat();
                let misfits =
                    with_lanes!(isa, |lanes| Cursor::new(lanes, text, &mut Padding::new())
                        .misfits(template, 0));
                assert_eq!(misfits, Some(u32::from(!members.contains(byte)) << lane));
            }
        }
    }
    assert!(Template::EMPTY.with(&set(b"acegi"), 1).is_none());
    assert!(Template::EMPTY.with(&ByteSet::EMPTY, 1).is_none());
    assert!(Template::EMPTY.with(&ByteSet::ALL, 33).is_none());
}
