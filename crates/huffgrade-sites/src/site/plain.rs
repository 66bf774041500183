//! A sheet that staff made. Its headings do not say what kind of ID a column holds.

use itertools::Itertools;

use crate::table::{GradeColumn, Grid, Key, Layout, Maximum, tidied};

const MAXIMUM_HEADINGS: [&str; 5] =
    ["maximum grade", "maximum", "max", "max points", "points possible"];

pub fn sheet(grid: &Grid) -> Layout {
    let maxima = grid.points_possible();
    let rows = Vec::from_iter(grid.body.iter().copied().filter(|&row| Some(row) != maxima));
    let mut layout = Layout { rows, columns: any_column(grid), ..Layout::default() };
    for column in 0..grid.headings.len() {
        let values = layout.rows.iter().map(|&row| tidied(grid.cell(row, column))).collect();
        layout.keys.push(Key::new(None, column, values));
    }
    layout.add_names(grid, grid.headed(&["full name", "name", "student name", "student"]));
    layout
}

/// Every column that has a heading, with a maximum if a row or another column gives one.
pub fn any_column(grid: &Grid) -> Vec<GradeColumn> {
    let (row, column) = (grid.points_possible(), grid.headed(&MAXIMUM_HEADINGS));
    let maximum = |index: usize| {
        let own = grid.headed(&[&format!("{} - Max Points", grid.headings[index])]);
        match (own.or(column), row) {
            (_, Some(row)) => Maximum::Stated(grid.cell(row, index).into()),
            (Some(column), None) => Maximum::InColumn(column),
            (None, None) => Maximum::Unstated,
        }
    };
    let is_a_maximum =
        |index| Some(index) == column || grid.headings[index].ends_with(" - Max Points");
    let column =
        |index| GradeColumn { index, title: grid.headings[index].clone(), maximum: maximum(index) };
    let headed = grid.headings.iter().positions(|heading| !heading.is_empty());
    headed.filter(|&index| !is_a_maximum(index)).map(column).collect()
}
