//! The table for one input.

use std::time::Duration;

use crate::inputs::Input;
use crate::{HUFF0, ONE_LANE, Row};

pub fn print(input: &Input, rows: &[Row]) {
    let named =
        |name| rows.iter().find(|row| row.name == name).expect("the baselines are always run");
    let (huff0, one_lane) = (named(HUFF0), named(ONE_LANE));
    let speed = |time: Option<Duration>| match time {
        Some(time) => format!("{:.0}", input.text.len() as f64 / 1e6 / time.as_secs_f64()),
        None => "-".into(),
    };
    let ratio = |time: Option<Duration>, peer: Option<Duration>| match time.zip(peer) {
        Some((time, peer)) => format!("{:.2}x", peer.div_duration_f64(time)),
        None => "-".into(),
    };
    let line = |name: &str, cells: [&str; 7]| {
        println!("{name:<20}{}", cells.map(|cell| format!("{cell:>11}")).concat());
    };
    println!("\n{}: {} bytes; speeds in MB/s of text", input.name, input.text.len());
    line("", ["count", "encode", "both", "vs Huff0", "decode", "vs Huff0", "vs 1 lane"]);
    for row in rows {
        if row.compress.is_none() {
            println!("{:<20} declines this input", row.name);
            continue;
        }
        let cells = [
            speed(row.count),
            speed(row.encode),
            speed(row.compress),
            ratio(row.compress, huff0.compress),
            speed(row.decode),
            ratio(row.decode, huff0.decode),
            ratio(row.decode, one_lane.decode),
        ];
        line(&row.name, cells.each_ref().map(String::as_str));
    }
}
