//! Names for the states that a regex made: a shortest word that leads to each, as in `‹a b›`.

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::numbers::{subscript, superscript};
use super::spelling::{elided, spell_character};
use super::{Automaton, Letter, State};

/// How many runs of one letter a name shows, from the end of the word.
const MOST_TOKENS: usize = 3;
const MOST_CHARACTERS: usize = 8;
const LONGEST_TOKEN: usize = 16;

/// The end of a word: the word of `from`, and then `letter`, `count` times.
#[derive(Clone, Copy, Debug)]
struct Run {
    from: State,
    letter: Letter,
    count: usize,
}

/// How a game shows its letters.
pub(super) struct Letters<'a> {
    /// Where letters are classes of characters, one of each.
    pub(super) character: &'a dyn Fn(Letter) -> Option<char>,
    pub(super) name: &'a dyn Fn(Letter) -> Cow<'a, str>,
}

/// Kept from the unedited automaton, so that a state keeps its name through edits.
#[derive(Debug)]
pub(crate) struct Arrivals {
    last_runs: Vec<Option<Run>>,
    names: OnceLock<Vec<String>>,
}

impl Arrivals {
    /// A regex numbers its states breadth first, so the first step into a state ends a shortest word.
    pub(crate) fn of(automaton: &Automaton) -> Self {
        let mut last_runs: Vec<Option<Run>> = vec![None; automaton.state_count()];
        for from in automaton.states() {
            for &(letter, to) in automaton.named_steps(from) {
                if to > from && last_runs[to.index()].is_none() {
                    last_runs[to.index()] = Some(match last_runs[from.index()] {
                        Some(run) if run.letter == letter => Run { count: run.count + 1, ..run },
                        _ => Run { from, letter, count: 1 },
                    });
                }
            }
        }
        Arrivals { last_runs, names: OnceLock::new() }
    }

    pub(super) fn name(&self, state: State, letters: &Letters) -> &str {
        &self.names.get_or_init(|| self.distinct_names(letters))[state.index()]
    }

    /// States whose words end alike are numbered, from the second on.
    fn distinct_names(&self, letters: &Letters) -> Vec<String> {
        let mut seen = FxHashMap::<String, usize>::default();
        let distinct = |state| {
            let word = self.word(letters, state);
            match seen.entry(word.clone()).and_modify(|count| *count += 1).or_insert(1) {
                1 => format!("‹{word}›"),
                count => format!("‹{word}›{}", subscript(*count)),
            }
        };
        (0..self.last_runs.len()).map(State::new).map(distinct).collect()
    }

    fn word(&self, letters: &Letters, state: State) -> String {
        let is_text = self.last_runs[state.index()].and_then(|run| (letters.character)(run.letter));
        let (most, gap) =
            if is_text.is_some() { (MOST_CHARACTERS, "") } else { (MOST_TOKENS, " ") };
        let last_run = |state: State| self.last_runs[state.index()];
        let runs = std::iter::successors(last_run(state), |run| last_run(run.from));
        let mut parts: Vec<_> = runs.take(most + 1).map(|run| run.spell(letters)).collect();
        if let Some(beyond) = parts.get_mut(most) {
            *beyond = "…".to_owned();
        }
        parts.reverse();
        if parts.is_empty() { "ε".to_owned() } else { parts.join(gap) }
    }
}

impl Run {
    fn spell(self, letters: &Letters) -> String {
        let character = (letters.character)(self.letter);
        let letter = match character {
            Some(' ') => "␣".to_owned(),
            Some('"') => "\"".to_owned(),
            Some(c) => spell_character(c),
            None => elided(&(letters.name)(self.letter), LONGEST_TOKEN).into_owned(),
        };
        match self.count {
            1 => letter,
            2 if character.is_some() => letter.repeat(2),
            count => letter + &superscript(count),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::game::Game;
    use crate::game::edit::Edit;

    fn against(regex: &str) -> Game {
        let rules = r#"start: "X", refuter: {"X": ["a b c"]}, terminals: ["a", "b", "c"]"#;
        Game::from_ron(&format!(r#"Game({rules}, language: Regex("{regex}"))"#)).unwrap()
    }

    fn names(game: &Game) -> Vec<String> {
        game.automaton.states().map(|state| game.spell_state(state).into_owned()).collect()
    }

    #[test]
    fn a_state_is_shown_by_a_shortest_word_that_leads_to_it() {
        let game = against("a a b c a");
        let expected = ["‹ε›", "‹a›", "‹a²›", "‹a² b›", "‹a² b c›", "‹… b c a›"];
        assert_eq!(names(&game), expected);
        assert_eq!(names(&game.edited(&[Edit::DropTransition(0)]).unwrap()), expected);
        assert!(game.automaton.state("q5").is_some());
    }

    #[test]
    fn names_stay_short_and_distinct() {
        let mut names = names(&against("(a b){500} | .* a .{12}"));
        assert!(names.iter().all(|name| name.chars().count() <= 16));
        let count = names.len();
        names.sort();
        names.dedup();
        assert!(count > 1000 && names.len() == count);
    }
}
