//! Refuter's win, told by one play: its word, where that goes wrong, and the moves behind it.

use std::collections::BTreeSet;

use super::word::{Mark, shown};
use super::{Wording, derivation, edits, moves};
use crate::budget::{Budget, Exhausted};
use crate::explain::goal::refuters_word;
use crate::explain::overview::{Block, Overview, Row, Table, Text, Tone};
use crate::explain::witness::{Counterexample, Culprits, LongPlay, Part, seeks_match};
use crate::explain::words::{self, change, final_states, run};
use crate::game::{Goal, Player, StateSet, Symbol, counted, listed, spell_number, superscript};
use crate::strategy::{Distance, Strategist};

/// The columns for the word: some four lines.
const WORD_ROOM: usize = 420;
const MOST_LETTERS_LISTED: usize = 5;
const MOST_PARTS: usize = 8;

pub(in crate::explain) fn refuters_win(
    wording: &Wording,
    strategist: &mut Strategist,
    distance: &Distance,
    play: &Counterexample,
    budget: &Budget,
) -> Result<Overview, Exhausted> {
    let is_shortest = distance.exact && distance.moves == play.moves.len().into();
    let lead = match (wording.prover_chooses, is_shortest) {
        _ if wording.game.is_question() => None,
        (true, true) => Some("Against prover's best defence the play ends in"),
        (true, false) => Some("Against the best defence that was found, the play ends in"),
        (false, _) if !wording.refuter_chooses => Some("The only play ends in"),
        (false, true) => Some("Her shortest win ends in"),
        (false, false) => Some("One of her wins ends in"),
    };
    let offence = play.offence.letters.clone();
    let mut word = Vec::from_iter(lead.map(|lead| Block::prose(format!("{lead}:"))));
    word.push(Block::Word(shown(wording.game, &play.word, offence, Mark::Tone, WORD_ROOM)));
    word.extend(fault(wording, play).map(Block::prose));
    if !wording.has_pattern() && wording.game.goal != Goal::Terminate {
        word.extend(
            run(wording.game, &play.word).map(|run| Block::prose(Text::of(run, Tone::Faint))),
        );
    }
    let mut sections = vec![opening(wording, distance), word, derivation::blame(wording, play)];
    let told = match wording.game.is_question() {
        true => None,
        false => moves::section(wording, strategist, play, budget)?,
    };
    sections.push(told.unwrap_or_else(|| derivation::outline(wording, play)));
    sections.push(moves::other_defences(wording, strategist, play, budget)?);
    if wording.game.goal != Goal::Terminate || !wording.game.is_question() {
        let culprits = Culprits::find(wording.game, play, budget)?;
        sections.extend(culprits.map(|it| edits::culprits(wording.game, &it)));
    }
    Ok(Overview { sections })
}

fn opening(wording: &Wording, distance: &Distance) -> Vec<Block> {
    let aim = refuters_word(wording.game);
    if wording.game.is_question() {
        let claim = wording.reading().plain(wording.form()).with(" can produce ", Tone::Strong);
        return vec![Block::prose(claim.plain(format!("{aim}.")))];
    }
    let how = match (wording.refuter_chooses, wording.prover_chooses) {
        (true, true) => format!("Whatever prover does, refuter can end the play in {aim}."),
        (true, false) => format!("All choices are refuter's, and she can derive {aim}."),
        (false, true) => format!("Whatever prover does, the play ends in {aim}."),
        (false, false) => format!("Nobody has a choice, and the play ends in {aim}."),
    };
    let verdict =
        wording.verdict(Player::Refuter).plain(format!(" in {}.", words::moves(distance)));
    vec![Block::prose(verdict), Block::prose(how)]
}

/// Why the word is refuter's, unless the opening and the mark say it all.
fn fault(wording: &Wording, play: &Counterexample) -> Option<String> {
    let (game, word, marked) = (wording.game, wording.word(), &play.offence.letters);
    if game.goal == Goal::Terminate {
        return None;
    }
    if game.offence(&play.word).is_some() {
        let is_early = marked.is_empty() && play.offence.sealed.is_none();
        return is_early.then(|| format!("The {word} is wrong to end there."));
    }
    let place = |at: usize| format!("{} {at} of {}", wording.letter(), play.word.len());
    let name = |at: usize| game.spell_word(&play.word[at - 1..at]);
    let (at, states) = match &play.offence.sealed {
        Some((0, _)) => return Some(format!("Every {word} would do.")),
        Some((at, _)) if seeks_match(game) => {
            return Some(format!(
                "The marked part makes it match, whatever follows {}.",
                place(*at)
            ));
        }
        Some((at, states)) => (*at, states),
        None if seeks_match(game) => return None,
        None if marked.is_empty() => {
            return Some(at_the_end(wording, play.word.len(), play.end().states()));
        }
        None => {
            let (place, name) = (place(marked.end), name(marked.end));
            return Some(format!("From {place}, {name}, to its end the automaton accepts."));
        }
    };
    let after = game.automaton.after(states, play.word[at - 1]);
    let [from, to] = [states, &after].map(|states| game.spell_states_briefly(states));
    let (place, name, only) = (place(at), name(at), expected(wording, states));
    Some(match game.goal {
        Goal::Accept => format!(
            "It is decided at {place}: {name} takes the automaton to {to}, where it accepts whatever \
             follows."
        ),
        _ if wording.has_pattern() => {
            format!("It goes wrong at {place}: the pattern does not allow {name} there{only}.")
        }
        _ if after.is_empty() => {
            format!("It goes wrong at {place}: in {from} the automaton cannot read {name}{only}.")
        }
        _ => format!(
            "It goes wrong at {place}: {name} takes the automaton from {from} to {to}, where it can \
             never accept."
        ),
    })
}

fn at_the_end(wording: &Wording, length: impl ToString, states: &StateSet) -> String {
    let (length, letter) = (length.to_string(), wording.letter());
    let plural = if length == "1" { "" } else { "s" };
    format!("After {length} {letter}{plural} {}.", final_states(wording.game, states))
}

/// `, only a or b`, if the transitions name all the letters that could have come.
fn expected(wording: &Wording, states: &StateSet) -> String {
    let automaton = &wording.game.automaton;
    let steps = states.iter().flat_map(|q| automaton.named_steps(q));
    let is_hopeful = |q| {
        wording.settled.of(wording.game.goal, &[q].into_iter().collect()) != Some(Player::Refuter)
    };
    let letters: BTreeSet<_> = steps.filter(|step| is_hopeful(step.1)).map(|step| step.0).collect();
    if letters.is_empty() || states.iter().any(|q| !automaton.other_steps(q).is_empty()) {
        return String::new();
    }
    let names = letters.into_iter().map(|it| wording.game.spell(Symbol::Letter(it)).into_owned());
    format!(", only {}", listed(names, MOST_LETTERS_LISTED, "or", "others"))
}

/// For a play that is too long to write down, if at least its parts are known.
pub(in crate::explain) fn long_win(
    wording: &Wording,
    distance: &Distance,
    play: Option<&LongPlay>,
) -> Overview {
    let (game, mut sections) = (wording.game, vec![opening(wording, distance)]);
    let Some(play) = play else {
        sections.push(vec![Block::prose("The plays are too long to show one.")]);
        return Overview { sections };
    };
    let whole = play.whole();
    let word = match play.only_letter() {
        Some(letter) if whole.length.bits() <= 256 => {
            Text::from(game.spell_word(&[letter]) + &superscript(&whole.length))
        }
        _ => {
            let first: Vec<_> = play.letters().take(40).collect();
            let more = if whole.length > first.len().into() { " …" } else { "" };
            shown(game, &first, 0..0, Mark::Tone, WORD_ROOM).plain(more)
        }
    };
    let length = spell_number(&whole.length);
    let mut told =
        vec![Block::prose("The play is too long to list. It ends in:"), Block::Word(word)];
    told.extend(
        (game.goal != Goal::Terminate)
            .then(|| Block::prose(at_the_end(wording, length, &whole.to))),
    );
    let parts: Vec<_> = play.parts.iter().filter_map(|it| Some((it, it.rule?))).collect();
    let row = |&(part, (x, rule)): &(&Part, _)| {
        let (from, to) =
            (game.spell_states_briefly(&part.from), change(game, &part.from, &part.to));
        let length = match usize::try_from(&part.length) {
            Ok(length) if length < 1_000_000_000 => counted(length, wording.letter()),
            _ => format!("{} {}s", spell_number(&part.length), wording.letter()),
        };
        let effect = format!("from {from} to {to}");
        Row::from([wording.place(x, rule), wording.rule(x, rule), length.into(), effect.into()])
    };
    let table = Table::first(parts.iter().map(row), wording.most_rows.min(MOST_PARTS));
    let heading =
        "It repeats the same parts. These are the first, with what each does to the automaton:";
    sections.extend([told, vec![Block::prose(heading), Block::Table(table)]]);
    Overview { sections }
}
