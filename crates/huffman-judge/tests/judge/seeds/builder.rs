//! A student's tree builder, with a part for each bug to replace. It shares no code with the
//! judge's model of one, so that neither can vouch for the other.

use std::cmp::Ordering;

pub const EOF: i32 = 256;
const NO_SYMBOL: i32 = -1;

#[derive(Clone)]
pub struct Subtree {
    pub symbol: i32,
    pub weight: i64,
    /// How many trees entered the queue before it.
    pub age: usize,
    /// Where its symbol first occurs in the text.
    pub offset: usize,
    pub children: Vec<Subtree>,
}

impl Subtree {
    pub fn leaf(symbol: i32, weight: i64) -> Subtree {
        Subtree { symbol, weight, age: 0, offset: 0, children: Vec::new() }
    }

    /// Each symbol with its code, from left to right.
    fn codes(&self, path: String) -> Vec<(i32, String)> {
        match &self.children[..] {
            [left, right] => [left.codes(format!("{path}0")), right.codes(path + "1")].concat(),
            _ => vec![(self.symbol, path)],
        }
    }
}

#[derive(Clone, Copy)]
pub struct Builder {
    /// Changes the text before it is counted.
    pub read: fn(&mut Vec<u8>),
    /// Changes the leaves, which come in ascending order, before they enter the queue.
    pub leaves: fn(&mut Vec<Subtree>),
    pub compare: fn(&Subtree, &Subtree) -> Ordering,
    /// Changes a merged tree before it enters the queue.
    pub merged: fn(&mut Subtree),
}

pub const RIGHT: Builder = Builder {
    read: |_| (),
    leaves: |_| (),
    compare: |one, other| one.weight.cmp(&other.weight),
    merged: |_| (),
};

impl Builder {
    pub fn code_file(&self, text: &[u8], with_eof: bool) -> Vec<u8> {
        let entry = |(symbol, code)| format!("{symbol}\n{code}\n");
        String::from_iter(self.codes(text, with_eof).into_iter().map(entry)).into()
    }

    /// A 0x0BC0 file with the right table.
    pub fn zip_file(&self, text: &[u8]) -> Vec<u8> {
        let table = leaves_of(text);
        let mut file = [&[0x0B, 0xC0][..], &(table.len() as u32).to_be_bytes()].concat();
        for leaf in table {
            file.push(leaf.symbol as u8);
            file.extend((leaf.weight as u32).to_be_bytes());
        }
        let mut code_of = [(0, 0); 256];
        for (symbol, code) in self.codes(text, false) {
            code_of[symbol as usize] = (u128::from_str_radix(&code, 2).unwrap_or(0), code.len());
        }
        let (mut unwritten, mut length) = (0_u128, 0);
        for &byte in text {
            let (code, code_length) = code_of[usize::from(byte)];
            (unwritten, length) = (unwritten << code_length | code, length + code_length);
            while length >= 8 {
                length -= 8;
                file.push((unwritten >> length) as u8);
            }
        }
        file.extend((length > 0).then(|| (unwritten << (8 - length)) as u8));
        file
    }

    /// The tree has an EOF, whether or not its code is written.
    pub fn bit_string(&self, text: &[u8], writes_eof: bool) -> Vec<u8> {
        let mut code_of = vec![String::new(); EOF as usize + 1];
        for (symbol, code) in self.codes(text, true) {
            code_of[symbol as usize] = code;
        }
        let mut bits = String::new();
        for &byte in text {
            bits += &code_of[usize::from(byte)];
        }
        if writes_eof {
            bits += &code_of[EOF as usize];
        }
        bits.into()
    }

    fn codes(&self, text: &[u8], with_eof: bool) -> Vec<(i32, String)> {
        let mut text = text.to_vec();
        (self.read)(&mut text);
        let mut leaves = leaves_of(&text);
        leaves.extend(with_eof.then(|| Subtree::leaf(EOF, 1)));
        (self.leaves)(&mut leaves);

        let mut queue = PriorityQueue { heap: Vec::new(), compare: self.compare, added: 0 };
        leaves.into_iter().for_each(|leaf| queue.add(leaf));
        while queue.heap.len() > 1 {
            let children = vec![queue.remove(), queue.remove()];
            let weight = children[0].weight + children[1].weight;
            let mut parent = Subtree { children, ..Subtree::leaf(NO_SYMBOL, weight) };
            (self.merged)(&mut parent);
            queue.add(parent);
        }
        queue.heap.first().map_or(Vec::new(), |root| root.codes(String::new()))
    }
}

fn leaves_of(text: &[u8]) -> Vec<Subtree> {
    let mut leaves = Vec::from_iter((0..EOF).map(|symbol| Subtree::leaf(symbol, 0)));
    for (offset, &byte) in text.iter().enumerate().rev() {
        let leaf = &mut leaves[usize::from(byte)];
        (leaf.weight, leaf.offset) = (leaf.weight + 1, offset);
    }
    leaves.retain(|leaf| leaf.weight > 0);
    leaves
}

/// As Java's behaves.
struct PriorityQueue {
    heap: Vec<Subtree>,
    compare: fn(&Subtree, &Subtree) -> Ordering,
    added: usize,
}

impl PriorityQueue {
    fn add(&mut self, tree: Subtree) {
        let mut at = self.heap.len();
        self.heap.push(Subtree { age: self.added, ..tree });
        self.added += 1;
        while at > 0 && self.order(at, (at - 1) / 2).is_lt() {
            self.heap.swap(at, (at - 1) / 2);
            at = (at - 1) / 2;
        }
    }

    fn remove(&mut self) -> Subtree {
        let lightest = self.heap.swap_remove(0);
        let mut at = 0;
        while 2 * at + 1 < self.heap.len() {
            let (left, right) = (2 * at + 1, 2 * at + 2);
            let takes_right = right < self.heap.len() && self.order(left, right).is_gt();
            let child = if takes_right { right } else { left };
            if self.order(at, child).is_le() {
                break;
            }
            self.heap.swap(at, child);
            at = child;
        }
        lightest
    }

    fn order(&self, one: usize, other: usize) -> Ordering {
        (self.compare)(&self.heap[one], &self.heap[other])
    }
}
