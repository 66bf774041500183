//! The loop of `portable::scan` in assembly. It needs every register, and the compiler's spills.
//!
//! | Register | Holds |
//! |---|---|
//! | five or ten, listed below | a lane's bits, under the marker |
//! | `rdi`, `rsi` | the table, the `State` |
//! | `rdx` | the first lane's place for this round's entries |
//! | `rcx` | the bits that are no part of an index |
//! | `rax` | scratch |

use std::arch::asm;
use std::mem::offset_of;

use crate::kernel::{entry::Entry, lanes::*, lookup::*};

/// Set above a lane's input bits, so that its place tells how far they have been shifted.
const MARKER: u64 = 1 << 63;

#[repr(C)]
struct State {
    /// As the addresses of bits, which saves a register for the input.
    positions: [usize; LANES],
    marker: u64,
    /// The bits that index the first table, and those that do not.
    width: usize,
    beyond_index: u64,
    /// Where the first lane's entries end. A stall clears it.
    end: usize,
    /// With four times `rdx` added, these move on by a cache line each round.
    ahead: [usize; 2],
}

const _: () =
    assert!(LANES == 10 && FEW_LANES == 5 && LOOKUPS == 4, "the assembly spells these out");

/// Repeats lines of assembly for each lane in use, with its number and its register.
macro_rules! each_lane {
    ($lines:ident $(, $argument:literal)?) => {
        concat!(
            $lines!(0, "r8" $(, $argument)?), $lines!(1, "r9" $(, $argument)?),
            $lines!(2, "r10" $(, $argument)?), $lines!(3, "r11" $(, $argument)?),
            $lines!(4, "r12" $(, $argument)?),
            ".if {count} > 5\n",
            $lines!(5, "r13" $(, $argument)?),
            $lines!(6, "r14" $(, $argument)?), $lines!(7, "r15" $(, $argument)?),
            $lines!(8, "rbx" $(, $argument)?), $lines!(9, "rbp" $(, $argument)?),
            ".endif\n",
        )
    };
}

/// A register that holds only the marker says that its lane has not moved.
#[rustfmt::skip]
macro_rules! begin {
    ($lane:literal, $bits:literal) => { concat!("mov ", $bits, ", [rsi + {marker}]\n") };
}

#[rustfmt::skip]
macro_rules! advance {
    ($lane:literal, $bits:literal) => { concat!(
        "lzcnt ", $bits, ", ", $bits, "\n",
        "add ", $bits, ", [rsi + 8 * ", $lane, "]\n",
        "mov [rsi + 8 * ", $lane, "], ", $bits, "\n",
    ) };
}

#[rustfmt::skip]
macro_rules! refill {
    ($lane:literal, $bits:literal) => { concat!(
        advance!($lane, $bits),
        "mov rax, ", $bits, "\n",
        "shr ", $bits, ", 3\n",
        "and eax, 7\n",
        "shrx ", $bits, ", [", $bits, "], rax\n",
        "or ", $bits, ", [rsi + {marker}]\n",
    ) };
}

#[rustfmt::skip]
macro_rules! look_up {
    ($lane:literal, $bits:literal, $column:literal) => { concat!(
        "andn rax, rcx, ", $bits, "\n",
        "mov eax, [rdi + 4 * rax]\n",
        ".if ", $column, " == 3\n",
        "test al, al\n",
        "jz 3", $lane, "f\n",
        "4", $lane, ":\n",
        ".endif\n",
        "mov [rdx + 4 * ({stride} * ", $lane, " + ", $column, ")], eax\n",
        "shrx ", $bits, ", ", $bits, ", rax\n",
    ) };
}

/// A short stretch has nothing after it that is worth fetching.
#[rustfmt::skip]
macro_rules! prefetch {
    ($which:literal) => { concat!(
        ".if {count} > 5\n",
        "mov rax, [rsi + {ahead} + 8 * ", $which, "]\n",
        "prefetcht1 [rax + 4 * rdx]\n",
        ".endif\n",
    ) };
}

/// Out of line: the look-up in a second table.
#[rustfmt::skip]
macro_rules! long_code {
    ($lane:literal, $bits:literal) => { concat!(
        "3", $lane, ":\n",
        "shr eax, 8\n",
        "mov rcx, [rsi + {width}]\n",
        "shrx rcx, ", $bits, ", rcx\n",
        "and ecx, (1 << {long_bits}) - 1\n",
        "add eax, ecx\n",
        "mov rcx, [rsi + {beyond_index}]\n",
        "sub rax, rcx\n",
        "mov eax, [rdi + 4 * rax]\n",
        "test eax, eax\n",
        "jnz 4", $lane, "b\n",
        "mov [rsi + {end}], rax\n",
        "jmp 4", $lane, "b\n",
    ) };
}

#[target_feature(enable = "bmi1,bmi2,lzcnt")]
pub(in crate::kernel) fn scan(
    table: &DecodeTable,
    input: &[u8],
    lanes: &mut Lanes,
    rounds: usize,
) -> usize {
    match lanes.count() {
        _ if rounds == 0 => 0,
        FEW_LANES => scan_with::<FEW_LANES, SHORT_STRIDE>(table, input, lanes, rounds),
        _ => scan_with::<LANES, LONG_STRIDE>(table, input, lanes, rounds),
    }
}

/// Runs at least one round.
#[target_feature(enable = "bmi1,bmi2,lzcnt")]
fn scan_with<const COUNT: usize, const STRIDE: usize>(
    table: &DecodeTable,
    input: &[u8],
    lanes: &mut Lanes,
    rounds: usize,
) -> usize {
    let first = lanes.room(COUNT, STRIDE, input, rounds);
    // User space has at most 56 bits of address, so there is room for three more.
    let first_bit = 8 * input.as_ptr().expose_provenance();
    let origin = first.wrapping_sub(lanes.filled).addr();
    let mut state = State {
        positions: lanes.positions.map(|position| first_bit + position),
        marker: MARKER,
        width: table.width,
        beyond_index: !0 << table.width,
        end: first.wrapping_add(rounds * LOOKUPS).addr(),
        ahead: [
            lanes.ahead.input.wrapping_sub(4 * origin),
            lanes.ahead.output.wrapping_sub(4 * origin),
        ],
    };
    let mut column = first;
    // SAFETY: `room` covers the loads from `input` and the stores to the entries, and the
    // table's invariants cover the look-ups. `rbx` and `rbp` are put back.
    unsafe {
        asm!(
            "push rbx",
            "push rbp",
            "mov rcx, [rsi + {beyond_index}]",
            each_lane!(begin),
            ".p2align 6",
            "2:",
            each_lane!(refill),
            each_lane!(look_up, 0),
            prefetch!(0),
            each_lane!(look_up, 1),
            prefetch!(1),
            each_lane!(look_up, 2),
            each_lane!(look_up, 3),
            "add rdx, 16",
            "cmp rdx, [rsi + {end}]",
            "jb 2b",
            each_lane!(advance),
            "jmp 5f",
            each_lane!(long_code),
            "5:",
            "pop rbp",
            "pop rbx",
            width = const offset_of!(State, width),
            beyond_index = const offset_of!(State, beyond_index),
            long_bits = const LONG_BITS,
            count = const COUNT,
            stride = const STRIDE,
            marker = const offset_of!(State, marker),
            end = const offset_of!(State, end),
            ahead = const offset_of!(State, ahead),
            in("rdi") table.entries.as_ptr(),
            in("rsi") &raw mut state,
            inout("rdx") column,
            out("rax") _, out("rcx") _, out("r8") _, out("r9") _, out("r10") _, out("r11") _,
            out("r12") _, out("r13") _, out("r14") _, out("r15") _,
        );
    }
    let looked_up = (column.addr() - first.addr()) / size_of::<Entry>();
    lanes.positions = state.positions.map(|position| position - first_bit);
    lanes.filled += looked_up;
    looked_up / LOOKUPS
}
