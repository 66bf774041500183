//! Programs with one bug each.

use std::cmp::{Ordering, Reverse};

use huffman_judge::Cause;

use super::builder::{Builder, EOF, RIGHT, Subtree};

/// Bugs in the queue and the tree, which every format can have.
pub const IN_THE_TREE: [(Cause, Builder); 3] = [
    (Cause::Mirrored, merging(|tree| tree.children.reverse())),
    (Cause::MaxHeap, comparing(|one, other| by_weight(other, one))),
    (Cause::MergedWeight, merging(|tree| tree.weight = 0)),
];

pub const IN_A_CODE_FILE: [(Cause, Builder); 8] = [
    (Cause::FifoTies, comparing(|one, other| by_weight(one, other).then(one.age.cmp(&other.age)))),
    (Cause::IntegerIdentity, comparing(by_boxed_weight)),
    (Cause::HashOrder, adding(|leaves| sort_into_buckets(leaves))),
    (Cause::HashOrder, MERGED_INTO_A_HASH_MAP),
    (Cause::TextLineEndings, reading(|text| text.retain(|&byte| byte != b'\r'))),
    (Cause::FinalNewlineAdded, reading(|text| text.push(b'\n'))),
    (Cause::SymbolsSkipped, reading(|text| text.retain(u8::is_ascii_lowercase))),
    (Cause::ZeroCountSymbols, adding(add_unused_bytes)),
];

pub const WITH_AN_EOF: [(Cause, Builder); 6] = [
    (Cause::EofMissing, adding(|leaves| leaves.retain(|leaf| leaf.symbol != EOF))),
    (Cause::EofValue, adding(|leaves| last(leaves).symbol = EOF + 1)),
    (Cause::EofFirst, adding(|leaves| leaves.rotate_right(1))),
    (Cause::EofCount, adding(|leaves| last(leaves).weight = 0)),
    (Cause::EofCount, adding(|leaves| last(leaves).weight = -1)),
    (Cause::FinalNewlineUncounted, reading(|text| _ = text.pop_if(|byte| *byte == b'\n'))),
];

/// These make an optimal code. No other cause is true of them, though many give the file of one for
/// some text.
pub const OTHER_TIES: [(&str, Builder); 11] = [
    ("low symbol first", comparing(|one, other| by_weight(one, other).then(by_symbol(one, other)))),
    (
        "high symbol first",
        comparing(|one, other| by_weight(one, other).then(by_symbol(other, one))),
    ),
    ("newest first", comparing(|one, other| by_weight(one, other).then(other.age.cmp(&one.age)))),
    ("ties are greater", comparing(|one, other| by_weight(one, other).then(Ordering::Greater))),
    ("ties are less", comparing(|one, other| by_weight(one, other).then(Ordering::Less))),
    ("only heavy ties by symbol", comparing(heavy_ties_by_symbol)),
    ("lightest leaf first", adding(|leaves| leaves.sort_by_key(|leaf| leaf.weight))),
    ("NUL last", adding(|leaves| leaves.sort_by_key(|leaf| leaf.symbol == 0))),
    ("leaf on the left", merging(|tree| tree.children.sort_by_key(|child| child.children.len()))),
    ("equal children swapped", merging(swap_equal_children)),
    ("EOF right of a leaf", merging(|tree| tree.children.sort_by_key(|child| child.symbol == EOF))),
];

/// These make a longer code, which no cause rebuilds for every text.
pub const OTHER_WEIGHTS: [(&str, Builder); 8] = [
    ("symbols for weights", comparing(by_symbol)),
    ("counts in a short", adding(|leaves| weigh(leaves, |count| (count as i16).into()))),
    ("counts from 2", adding(|leaves| weigh(leaves, |count| count + 1))),
    ("counts of 1", adding(|leaves| weigh(leaves, |_| 1))),
    ("weight of the left", merging(|tree| tree.weight = tree.children[0].weight)),
    ("weight of the right", merging(|tree| tree.weight = tree.children[1].weight)),
    ("weight 1", merging(|tree| tree.weight = 1)),
    ("weight one more", merging(|tree| tree.weight += 1)),
];

/// Only the long text shows its second bug, and the others show that it is no other mistake.
pub const MIRRORED_WITH_HEAVY_TIES_BY_SYMBOL: Builder =
    Builder { compare: heavy_ties_by_symbol, ..merging(|tree| tree.children.reverse()) };

/// `HashMap.merge` adds a new key at the start of its bucket.
pub const MERGED_INTO_A_HASH_MAP: Builder = adding(|leaves| {
    leaves.sort_by_key(|leaf| Reverse(leaf.offset));
    sort_into_buckets(leaves);
});

/// It has a name only in a 0x0BC0 file.
pub const DESCENDING_LEAVES: Builder =
    adding(|leaves| leaves.sort_by_key(|leaf| (leaf.symbol == EOF, Reverse(leaf.symbol))));

/// Its file has other symbols, and sometimes the tree that skipping the capitals gives.
pub const LOWER_CASE: Builder = reading(|text| text.make_ascii_lowercase());

const fn reading(read: fn(&mut Vec<u8>)) -> Builder {
    Builder { read, ..RIGHT }
}

const fn adding(leaves: fn(&mut Vec<Subtree>)) -> Builder {
    Builder { leaves, ..RIGHT }
}

const fn comparing(compare: fn(&Subtree, &Subtree) -> Ordering) -> Builder {
    Builder { compare, ..RIGHT }
}

const fn merging(merged: fn(&mut Subtree)) -> Builder {
    Builder { merged, ..RIGHT }
}

fn by_weight(one: &Subtree, other: &Subtree) -> Ordering {
    one.weight.cmp(&other.weight)
}

fn by_symbol(one: &Subtree, other: &Subtree) -> Ordering {
    one.symbol.cmp(&other.symbol)
}

fn by_boxed_weight(one: &Subtree, other: &Subtree) -> Ordering {
    by_weight(one, other).then(if one.weight > 127 { Ordering::Greater } else { Ordering::Equal })
}

fn heavy_ties_by_symbol(one: &Subtree, other: &Subtree) -> Ordering {
    let tie = if one.weight > 127 { by_symbol(other, one) } else { Ordering::Equal };
    by_weight(one, other).then(tie)
}

fn last(leaves: &mut [Subtree]) -> &mut Subtree {
    leaves.last_mut().expect("the EOF")
}

fn weigh(leaves: &mut [Subtree], weight_of: fn(i64) -> i64) {
    for leaf in leaves.iter_mut().filter(|leaf| leaf.symbol != EOF) {
        leaf.weight = weight_of(leaf.weight);
    }
}

fn sort_into_buckets(leaves: &mut [Subtree]) {
    let keys = leaves.iter().filter(|leaf| leaf.symbol != EOF).count() as i32;
    let mut buckets = 16;
    while 4 * keys > 3 * buckets {
        buckets *= 2;
    }
    leaves.sort_by_key(|leaf| (leaf.symbol == EOF, leaf.symbol % buckets));
}

fn add_unused_bytes(leaves: &mut Vec<Subtree>) {
    leaves.extend((0..EOF).map(|symbol| Subtree::leaf(symbol, 0)));
    leaves.sort_by_key(|leaf| leaf.symbol);
    leaves.dedup_by_key(|leaf| leaf.symbol);
}

fn swap_equal_children(tree: &mut Subtree) {
    if tree.children[0].weight == tree.children[1].weight {
        tree.children.reverse();
    }
}
