//! The built-in texts and the judge together: under every seed, a bug with a name is given it, and
//! no bug is given another. Imitations stand in for Java, so that many seeds can be tried.

mod bugs;
mod builder;

use huffman_judge::decoding::{self, DecoderOutput};
use huffman_judge::{Assignment, Cause, CauseSet, Explanation, FileKind, JudgedFile};
use huffman_judge::{Reference, Rules, Search, Text, Verdict, explain, judge, samples};

use self::builder::{Builder, RIGHT};

struct Case {
    name: &'static str,
    text: Vec<u8>,
    search: Search,
    is_unusual: bool,
}

/// The built-in texts of one seed, without the EOF and with it.
struct Suite([Vec<Case>; 2]);

impl Suite {
    fn built_in(seed: u64) -> Suite {
        Suite([false, true].map(|with_eof| {
            let case = |samples::Sample { name, text, is_unusual }| {
                let search = Search::new(Reference::of_text(Text::of(&text), with_eof));
                Case { name, text, search, is_unusual }
            };
            samples::all(with_eof, seed).into_iter().map(case).collect()
        }))
    }

    fn cases(&self, assignment: &Assignment) -> &[Case] {
        &self.0[usize::from(assignment.has_eof)]
    }
}

/// A file that the judge gives up on gets no cause.
fn judged(kind: FileKind<'_>, file: Vec<u8>, case: &Case) -> JudgedFile {
    judge(kind, &Rules::default(), &case.search, file).unwrap_or_else(JudgedFile::unreadable)
}

/// Under each, some bug gives the long text or the short one the very file of another.
const SEEDS_WITH_CHANCE_MATCHES: [u64; 3] = [0, 5, 81];

#[test]
fn a_file_that_fits_by_chance_gives_no_false_cause() {
    SEEDS_WITH_CHANCE_MATCHES.into_iter().for_each(check_every_bug);
}

#[test]
#[ignore = "slow"]
fn slow_no_seed_gives_a_false_cause_or_hides_a_true_one() {
    (100..150).for_each(check_every_bug);
}

fn check_every_bug(seed: u64) {
    let suite = Suite::built_in(seed);
    check_files(&suite, seed);
    check_bit_strings(&suite, seed);
    check_decoders(&suite, seed);
}

fn check_files(suite: &Suite, seed: u64) {
    for assignment in [&Assignment::WASHINGTON, &Assignment::WASHINGTON_NO_EOF, &Assignment::BOSTON]
    {
        let cases = suite.cases(assignment);
        let mut named = Vec::from(bugs::IN_THE_TREE);
        let mut nameless = [&bugs::OTHER_TIES[..], &bugs::OTHER_WEIGHTS].concat();
        if assignment == &Assignment::BOSTON {
            named.push((Cause::LeafOrder, bugs::DESCENDING_LEAVES));
        } else {
            named.extend(bugs::IN_A_CODE_FILE);
            nameless.extend([("descending", bugs::DESCENDING_LEAVES), ("case", bugs::LOWER_CASE)]);
        }
        if assignment == &Assignment::WASHINGTON {
            named.extend(bugs::WITH_AN_EOF);
        }

        let told = |builder| causes_told(builder, assignment, cases);
        assert_eq!(told(RIGHT), CauseSet::empty(), "seed {seed}, {assignment:?}");
        for (cause, builder) in named {
            assert_eq!(told(builder), cause, "seed {seed}, {assignment:?}");
        }
        let causes = told(bugs::MIRRORED_WITH_HEAVY_TIES_BY_SYMBOL) - Cause::OtherTies;
        assert_eq!(causes, Cause::Mirrored, "seed {seed}, {assignment:?}");
        for (bug, builder) in nameless {
            // This one is true of any optimal code.
            let causes = told(builder) - Cause::OtherTies;
            assert_eq!(causes, CauseSet::empty(), "seed {seed}, {assignment:?}, {bug}");
        }
    }
}

/// Their ties are free, and their counts are in a `HashMap`.
fn check_bit_strings(suite: &Suite, seed: u64) {
    let cases = suite.cases(&Assignment::BELLEVUE);
    let hashed = bugs::MERGED_INTO_A_HASH_MAP;
    for (cause, builder) in bugs::IN_THE_TREE.into_iter().filter(|bug| bug.0 != Cause::Mirrored) {
        let builder = Builder { leaves: hashed.leaves, ..builder };
        let causes = causes_told(builder, &Assignment::BELLEVUE, cases) - Cause::OtherTies;
        assert_eq!(causes, cause, "seed {seed}");
    }
    for (ties, builder) in bugs::OTHER_TIES.into_iter().chain([("hashed", hashed)]) {
        for case in cases {
            let without_eof = builder.bit_string(&case.text, false);
            let verdict = judged(FileKind::BitString, without_eof, case).judgement.verdict;
            assert_eq!(verdict, Verdict::Optimal, "seed {seed}, {ties}, {}", case.name);
        }
    }
}

fn check_decoders(suite: &Suite, seed: u64) {
    for letter in b'a'..=b'z' {
        let causes = causes_of_dropping(letter, suite.cases(&Assignment::WASHINGTON));
        assert_eq!(causes, CauseSet::empty(), "seed {seed}, no {}", char::from(letter));
    }
}

/// All that a student is told is wrong, or is one of the things that are wrong.
fn causes_told(builder: Builder, assignment: &'static Assignment, cases: &[Case]) -> CauseSet {
    // Without an EOF the empty text has no tree, and a program's file is empty indeed.
    let cases = Vec::from_iter(cases.iter().filter(|case| !case.text.is_empty()));
    let files = Vec::from_iter(cases.iter().map(|case| match assignment.encoded {
        FileKind::Zip => judged(FileKind::Zip, builder.zip_file(&case.text), case),
        FileKind::BitString => {
            judged(FileKind::BitString, builder.bit_string(&case.text, true), case)
        }
        _ => {
            let file = builder.code_file(&case.text, assignment.has_eof);
            JudgedFile::of_code(file, &case.search.reference)
        }
    }));
    let searches = cases.iter().map(|case| &case.search);
    let claims = |explanation: &Explanation| {
        let possible = explanation.possible_causes.iter().copied();
        let claimed = possible.filter(|_| explanation.is_one_of_the_possible());
        explanation.causes | CauseSet::from_iter(claimed)
    };
    explain(&Vec::from_iter(files.iter().zip(searches))).iter().map(claims).collect()
}

/// What is said of a decoder that never writes one letter.
fn causes_of_dropping(letter: u8, cases: &[Case]) -> CauseSet {
    let scored = cases.iter().filter(|case| !case.is_unusual);
    let runs = Vec::from_iter(scored.map(|case| {
        let got = Vec::from_iter(case.text.iter().copied().filter(|&byte| byte != letter));
        let code = &case.search.reference.code;
        (case, code, decoding::explain(&got, &case.text, code, CauseSet::empty()), got)
    }));
    let outputs = Vec::from_iter(runs.iter().map(|(case, code, alone, got)| DecoderOutput {
        text: &case.text,
        code,
        got: Some(got),
        is_ordinary: true,
        alone,
    }));
    CauseSet::from_iter(outputs.iter().map(|output| output.alone.causes))
        - decoding::refuted_by(&outputs)
}

/// The long text has few ties, as real texts of its size do.
#[test]
fn few_ties_in_a_lone_file_prove_at_most_one_mistake() {
    for seed in SEEDS_WITH_CHANCE_MATCHES {
        let suite = Suite::built_in(seed);
        let long =
            suite.cases(&Assignment::WASHINGTON).iter().find(|case| case.name == "long").unwrap();
        for (bug, builder) in bugs::OTHER_TIES {
            let file = builder.code_file(&long.text, true);
            let file = JudgedFile::of_code(file, &long.search.reference);
            let causes = explain(&[(&file, &long.search)])[0].causes - Cause::Mirrored;
            assert!(causes.len() <= 1, "seed {seed}, {bug}: {causes:?}");
        }
    }
}
