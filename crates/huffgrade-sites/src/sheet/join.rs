//! Whose each row of a sheet is. Only IDs of one kind are compared, and what is in doubt is left.

use std::collections::BTreeSet;
use std::ptr;

use anyhow::{Result, bail, ensure};
use itertools::Itertools;

use crate::download::class::Class;
use crate::id::{IdKind, could_be, is_same_name};
use crate::site::Site;
use crate::submission::Student;
use crate::table::{GradeColumn, Grid, Key, Layout};

pub struct Join {
    /// For each of the layout's rows.
    pub owners: Vec<Owner>,
    /// What was compared, in words.
    pub matched_by: String,
    /// Each student who has no row: their place in the class, and what to call them.
    pub unplaced: Vec<(usize, String)>,
    pub warnings: Vec<String>,
}

#[derive(Clone)]
pub enum Owner {
    /// Places in the class. There are several if one student handed in twice, and none if not at all.
    Students(Vec<usize>),
    InDoubt,
}

pub struct Joiner<'a> {
    pub grid: &'a Grid,
    pub layout: &'a Layout,
    pub column: &'a GradeColumn,
    pub match_names: bool,
}

/// The column in which a student is looked for, and the value.
type Lookup<'a> = Option<(&'a Key, &'a str)>;

impl<'a> Joiner<'a> {
    pub fn join(&self, class: &'a Class) -> Result<Join> {
        let students = Vec::from_iter(class.students());
        let lookups = self.lookups(&students, class.site)?;
        let is_used = |&key: &&Key| lookups.iter().flatten().any(|(own, _)| ptr::eq(*own, key));
        let used = self.layout.keys.iter().filter(is_used);
        let matched_by = used.map(|key| self.in_words(key)).join(" and ");
        let owners = vec![Owner::Students(Vec::new()); self.layout.rows.len()];
        let mut join = Join { owners, matched_by, unplaced: Vec::new(), warnings: Vec::new() };
        let mut in_doubt = Vec::new();
        for (index, (student, lookup)) in students.iter().zip(lookups).enumerate() {
            let Some(rows) = self.mixed_up_rows(student, lookup) else {
                self.place(&mut join, &students, index, lookup);
                continue;
            };
            let [first, second] = rows.map(|at| self.layout.who(at).unwrap_or_default());
            let name = &student.name;
            join.warnings.push(format!("{name} has the ID of {first}, and the name or address of {second}, so both grades must be entered by hand"));
            in_doubt.extend(rows);
        }
        in_doubt.into_iter().for_each(|at| join.owners[at] = Owner::InDoubt);
        ensure!(
            join.unplaced.len() < students.len(),
            "has none of the students, by {}; is it this class's sheet?",
            join.matched_by
        );
        let warning = |(owner, in_sheet): (&Owner, &String)| {
            let Owner::Students(indices) = owner else { return None };
            (class.site?.warn_of_match)(&students[*indices.first()?].name, in_sheet)
        };
        join.warnings.extend(join.owners.iter().zip(&self.layout.names).filter_map(warning));
        Ok(join)
    }

    /// The row that has the student's ID, and another that plainly has their address or name.
    fn mixed_up_rows(&self, student: &Student, lookup: Lookup<'_>) -> Option<[usize; 2]> {
        let ((key, value), rows) = (lookup?, rows_of(lookup));
        let &by_id = if key.kind.is_none_or(IdKind::is_one_persons) { rows.first() } else { None }?;
        let by_address = rows_of(self.layout.key(IdKind::Email).zip(student.id_of(IdKind::Email)));
        if let Some(&other) = by_address.first() {
            return (!by_address.iter().any(|at| rows.contains(at))).then_some([by_id, other]);
        }
        // Some downloads have only a login for a name.
        let is_a_name = !student.name.eq_ignore_ascii_case(value);
        let other = self.layout.place_of_name(&student.name)?;
        let in_its_row = &self.layout.names[by_id];
        let fits_its_row =
            is_same_name(&student.name, in_its_row) || could_be(&student.name, in_its_row);
        (is_a_name && !fits_its_row).then_some([by_id, other])
    }

    fn lookups(&self, students: &[&'a Student], site: Option<&Site>) -> Result<Vec<Lookup<'a>>> {
        let by_kind = |is_wanted: fn(IdKind) -> bool| {
            let lookup = |student: &&'a Student| {
                let mut keys = self.layout.keys.iter().filter(|key| !key.is_blank());
                keys.find_map(|key| {
                    Some((key, student.id_of(key.kind.filter(|&kind| is_wanted(kind))?)?))
                })
            };
            Some(Vec::from_iter(students.iter().map(lookup)))
                .filter(|all| all.iter().any(Option::is_some))
        };
        let by_id = by_kind(|kind| kind != IdKind::FullName);
        let by_name = by_kind(|kind| kind == IdKind::FullName);
        let could_match_names = by_name.is_some();
        match (by_id, if self.match_names { by_name } else { None }) {
            (Some(ids), Some(names)) => {
                return Ok(ids.into_iter().zip(names).map(|(id, name)| id.or(name)).collect());
            }
            (Some(lookups), None) | (None, Some(lookups)) => return Ok(lookups),
            (None, None) => {}
        }
        // Where staff named the folders or made the sheet, only the values can show what goes with what.
        let is_staffs_sheet = self.layout.keys.iter().any(|key| key.kind.is_none());
        let (Some(site), false) = (site, is_staffs_sheet) else {
            let key = self.column_with_most(students)?;
            let lookup = |student: &&'a Student| Some((key, student.known_as(site.is_some())?));
            let lookups = Vec::from_iter(students.iter().map(lookup));
            if site.is_some_and(|site| site.has_private_numbers) {
                self.check_names(students, &lookups)?;
            }
            return Ok(lookups);
        };
        let first_id = students.iter().find_map(|student| student.ids.first());
        let way_out = (site.advice_on_joining)(first_id.map(|id| id.kind), could_match_names);
        let has = first_id.map_or("no ID", |id| id.kind.in_words());
        bail!("has no kind of ID that the download has too, which has {has}; {way_out}")
    }

    /// The one column that has most of what the students are known as.
    fn column_with_most(&self, students: &[&Student]) -> Result<&'a Key> {
        let known: BTreeSet<_> =
            students.iter().map(|student| student.id.as_ref().unwrap_or(&student.name)).collect();
        let matches = |key: &'a Key| {
            Vec::from_iter(key.values.iter().map(|value| known.contains(value).then_some(value)))
        };
        let has_most = |key: &&'a Key| {
            let found = BTreeSet::from_iter(matches(key).into_iter().flatten());
            key.column != self.column.index
                && key.kind != Some(IdKind::FullName)
                && 2 * found.len() > known.len()
        };
        let keys = Vec::from_iter(self.layout.keys.iter().filter(has_most));
        let Some(&first) = keys.first() else {
            let example = known.first().map_or("", |first| first);
            bail!(
                "no column has most of the students' IDs, such as {example}; if it has their names, add --match-names"
            );
        };
        if let Some(rival) = keys.iter().find(|key| matches(key) != matches(first)) {
            let [one, other] = [first, rival].map(|key| &self.grid.headings[key.column]);
            bail!(
                "both \"{one}\" and \"{other}\" could be the students' IDs; take one of them out"
            );
        }
        Ok(first)
    }

    /// Fails unless each row that has a student's number has their name too.
    fn check_names(&self, students: &[&Student], lookups: &[Lookup<'_>]) -> Result<()> {
        for (student, lookup) in students.iter().zip(lookups) {
            for &at in rows_of(*lookup) {
                let cells = self.grid.table.rows[self.layout.rows[at]].join(" ");
                ensure!(
                    could_be(&student.name, &cells),
                    "the row with the number of {} does not have that name, so the number may be of another kind; \
                     take the site's own sheet, or add --match-names",
                    student.name
                );
            }
        }
        Ok(())
    }

    fn place(&self, join: &mut Join, students: &[&Student], index: usize, lookup: Lookup<'_>) {
        let (name, rows) = (&students[index].name, rows_of(lookup));
        let (Some((key, value)), [_, ..]) = (lookup, rows) else {
            let who = match lookup {
                Some((_, id)) if !id.eq_ignore_ascii_case(name) => format!("{name} (ID {id})"),
                _ => name.clone(),
            };
            return join.unplaced.push((index, who));
        };
        let (is_a_name, is_a_group) =
            (key.kind == Some(IdKind::FullName), key.kind == Some(IdKind::MoodleGroup));
        let has_one_name = rows.iter().map(|&at| self.layout.names.get(at)).all_equal();
        let has_namesakes = rows.len() > 1 && !is_a_group && (is_a_name || !has_one_name);
        let is_another = |&other: &usize| is_a_name || is_a_group || students[other].name != *name;
        let is_claimed_twice = rows.iter().any(|&at| match &join.owners[at] {
            Owner::Students(earlier) => earlier.iter().any(is_another),
            Owner::InDoubt => true,
        });
        let is_in_doubt = has_namesakes || is_claimed_twice;
        if is_in_doubt {
            let place = if has_namesakes { "it" } else { "the download" };
            join.warnings.push(format!("\"{value}\" is in {place} more than once, so the grade of {name} must be entered by hand"));
        }
        for &at in rows {
            match &mut join.owners[at] {
                Owner::Students(owners) if !is_in_doubt => owners.push(index),
                owner => *owner = Owner::InDoubt,
            }
        }
    }

    fn in_words(&self, key: &Key) -> String {
        let heading = &self.grid.headings[key.column];
        match key.kind {
            Some(IdKind::FullName) => IdKind::FullName.in_words().into(),
            Some(kind) => format!("{} in \"{heading}\"", kind.in_words()),
            None => format!("the values in \"{heading}\""),
        }
    }
}

fn rows_of(lookup: Lookup<'_>) -> &[usize] {
    lookup.map_or(&[], |(key, value)| key.places_of(value))
}
