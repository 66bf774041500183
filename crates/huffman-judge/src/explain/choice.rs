//! Choosing among stories. One program wrote all of a student's files, so the best account is the
//! smallest set of mistakes that covers them all.

use std::cmp::Reverse;

use super::cause::Causes;
use super::mistakes::CONVINCING_LEAVES;
use super::search::Stories;

/// Only the best accounts so far are carried on to the next file.
const MAX_ACCOUNTS: usize = 64;

/// For each file, the stories that remain: none if no story is convincing.
/// `consistent` counts the student's files that a program with those mistakes could have written.
pub fn choose(files: &[Stories], consistent: impl Fn(Causes) -> usize) -> Vec<Vec<Causes>> {
    let mut by_evidence: Vec<_> = files.iter().collect();
    by_evidence.sort_by_key(|file| Reverse(file.leaves));
    // Each account with the number of files that it leaves unexplained.
    let mut accounts = vec![(0, Causes::NONE)];
    let mut has_unknown_mistake = false;
    for file in by_evidence {
        // A mistake that no cause covers also gives tiny trees, which then fit some cause by chance.
        let guesses = usize::from(!has_unknown_mistake);
        has_unknown_mistake |= file.leaves >= CONVINCING_LEAVES && file.fitting.is_empty();
        let extended = accounts.iter().flat_map(|&(unexplained, account)| {
            let stories =
                file.fitting.iter().filter(|&&story| is_convincing(file, story, account, guesses));
            let longer: Vec<_> = stories.map(|&story| (unexplained, account | story)).collect();
            if longer.is_empty() { vec![(unexplained + 1, account)] } else { longer }
        });
        accounts = extended.collect();
        // Explaining a file is worth one more mistake, but not a string of them.
        accounts.sort_by_key(|&(unexplained, account)| (cost(unexplained, account), account));
        accounts.dedup();
        accounts.truncate(MAX_ACCOUNTS);
    }
    let least = cost(accounts[0].0, accounts[0].1);
    accounts.retain(|&(unexplained, account)| cost(unexplained, account) == least);
    let mut accounts: Vec<_> = accounts.into_iter().map(|(_, account)| account).collect();
    if accounts.len() > 1 {
        let scored: Vec<_> =
            accounts.iter().map(|&account| (consistent(account), account)).collect();
        let most = scored.iter().map(|&(score, _)| score).max();
        accounts =
            scored.iter().filter(|&&(score, _)| Some(score) == most).map(|pair| pair.1).collect();
    }
    files.iter().map(|file| stories_within(file, &accounts)).collect()
}

/// A cause that could stand for several costs more than one that says just what happened.
fn cost(unexplained: usize, account: Causes) -> usize {
    4 * account.len() + account.vague().len() + 6 * unexplained
}

/// A tiny tree is evidence for only so many mistakes besides those that something else shows.
fn is_convincing(file: &Stories, story: Causes, known: Causes, guesses: usize) -> bool {
    let unsupported = (story - known).len().min(story.len().saturating_sub(file.evident));
    file.leaves >= CONVINCING_LEAVES || unsupported <= guesses
}

/// The smallest stories of the file under each account.
fn stories_within(file: &Stories, accounts: &[Causes]) -> Vec<Causes> {
    let mut remaining = Vec::new();
    for account in accounts {
        let inside = || file.fitting.iter().copied().filter(|&story| account.includes(story));
        let Some(least) = inside().map(|story| cost(0, story)).min() else { return Vec::new() };
        remaining.extend(inside().filter(|&story| cost(0, story) == least));
    }
    remaining.sort();
    remaining.dedup();
    remaining
}
