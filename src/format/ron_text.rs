//! RON through serde, with messages for the slips that people make in it.

use ron::Error;
use ron::error::SpannedError;
use ron::extensions::Extensions;
use serde::de::{Deserialize, DeserializeOwned};

use super::diagnostic::{Problem, ReadError, Report, clip, first_character, invisible};
use super::source::Source;
use super::suggest;

/// Reads any RON file of ours; `name` is for messages.
pub(crate) fn from_ron_text<T: DeserializeOwned>(name: &str, text: &str) -> Result<T, ReadError> {
    let source = with_plain_spaces(Source::new(name, text));
    deserialize(&source).map_err(|problem| Report::new(&source).fail(problem))
}

/// Text pasted from a web page or a PDF has spaces that RON does not know.
pub(super) fn with_plain_spaces(mut source: Source) -> Source {
    let is_odd_space = |c: char| !c.is_ascii() && c.is_whitespace();
    if !source.text.is_ascii() && source.text.contains(is_odd_space) {
        source.text = source.text.replace(is_odd_space, " ");
    }
    source
}

/// The text after the comments and attributes that open it.
pub(crate) fn body(text: &str) -> &str {
    ron::Deserializer::from_str(text).map_or(text, |parser| parser.remainder())
}

pub(super) fn deserialize<'a, T: Deserialize<'a>>(source: &'a Source) -> Result<T, Problem<'a>> {
    if body(&source.text).is_empty() {
        let but = if source.text.trim().is_empty() { "" } else { " but for comments" };
        return Err(Problem::new(format!("{} is empty{but}", source.name)));
    }
    deserialize_value(&source.text)
}

pub(super) fn deserialize_value<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, Problem<'a>> {
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    options.from_str(text).map_err(|error| explain(text, &error))
}

fn explain<'a>(text: &'a str, error: &SpannedError) -> Problem<'a> {
    let (before, rest) = text.split_at(offset(text, error.span.end.line, error.span.end.col));
    let last = |name: &str| before.rfind(name).map_or(&rest[..0], |at| &before[at..][..name.len()]);
    let unknown = |what: &str, found: &str, expected: &[&str]| {
        let help = suggest::one_of(found, expected);
        Problem::new(format!("unknown {what} `{}`", clip(found))).at(last(found)).help(help)
    };
    match &error.code {
        Error::NoSuchStructField { expected, found, .. } => unknown("field", found, expected),
        Error::NoSuchEnumVariant { expected, found, .. } => unknown("name", found, expected),
        Error::ExpectedDifferentStructName { expected, found } => {
            Problem::new(format!("expected `{expected}`, found `{}`", clip(found))).at(last(found))
        }
        Error::DuplicateStructField { field, .. } => {
            Problem::new(format!("the field `{field}` is given twice")).at(last(field))
        }
        Error::MissingStructField { field, .. } => {
            Problem::new(format!("the field `{field}` is missing")).at(first_character(rest))
        }
        Error::InvalidEscape(_) => {
            Problem::new("a backslash in a string starts an escape").at(last("\\")).help(
                r"write \\ for a backslash; a reserved symbol stands in single quotes, as in '*'",
            )
        }
        Error::ExpectedChar => Problem::new("expected a string")
            .at(before.rfind('\'').map_or(rest, |at| &before[at..=at]))
            .help("strings stand in double quotes"),
        Error::ExpectedStringEnd => unclosed_string(last("\"")),
        Error::UnclosedBlockComment => Problem::new("a comment is never closed").at(last("/*")),
        // A check of the whole value, whose message names the part.
        Error::Message(message) if rest.trim().is_empty() => Problem::new(message.clone()),
        code => match runaway_string(before) {
            Some(opening) => unclosed_string(opening),
            None => misplaced(code, before, rest.trim_start()),
        },
    }
}

/// The offset of a line and a column, both from 1; columns count characters.
pub(crate) fn offset(text: &str, line: usize, column: usize) -> usize {
    let start: usize = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
    text[start..].char_indices().nth(column - 1).map_or(text.len(), |(at, _)| start + at)
}

fn unclosed_string(opening: &str) -> Problem<'_> {
    Problem::new("this string is never closed").at(opening).help("end it with a straight quote, \"")
}

/// A string that lacks its closing quote ends at the next string's opening one, and the error
/// shows only there. This finds where it began.
fn runaway_string(before: &str) -> Option<&str> {
    let inside = before.strip_suffix('"')?;
    let opening = inside.rfind('"')?;
    let ends_like_an_opening = inside.trim_end().ends_with([',', ':', '[', '(', '{']);
    ends_like_an_opening.then(|| &inside[opening..=opening])
}

fn misplaced<'a>(code: &Error, before: &'a str, rest: &'a str) -> Problem<'a> {
    let Some(found) = rest.chars().next() else {
        let end = before.trim_end();
        let problem = Problem::new("the file ends too early").at(&end[end.len()..]);
        return problem.help("is a closing bracket missing?");
    };
    let place = first_character(rest);
    let help = match found {
        '“' | '”' | '„' | '‘' | '’' | '«' | '»' => {
            "this is a curly quote; type a straight one, \""
        }
        '\'' | '`' => "strings stand in double quotes",
        '#' | '%' => "comments start with //",
        '=' => "a colon stands between a name and its value",
        ';' => "a comma stands between two entries",
        '"' if *code == Error::ExpectedStructLikeEnd => "there is one value too many",
        '"' | '(' if *code == Error::ExpectedIdentifier && before.trim_end().ends_with(':') => {
            "a name says what kind of value this is, as in Regex(\"…\") or Automaton(…)"
        }
        '"' if *code == Error::ExpectedIdentifier => "this name stands without quotes",
        _ if let Some(problem) = invisible(rest) => return problem,
        ')' | ']' | '}' if *code == Error::ExpectedComma => {
            let problem =
                Problem::new(format!("`{found}` does not match the bracket that is open"));
            return problem.at(place);
        }
        _ if *code == Error::ExpectedComma => {
            let end = before.trim_end();
            return Problem::new("expected a comma").at(&end[end.len()..]);
        }
        _ => return Problem::new(describe(code)).at(place),
    };
    Problem::new(describe(code)).at(place).help(help)
}

fn describe(code: &Error) -> String {
    match code {
        Error::ExceededRecursionLimit => {
            let limit = ron::Options::default().recursion_limit.unwrap_or_default();
            format!("brackets nest more than {} deep, which is the limit", limit / 2)
        }
        Error::UnexpectedChar(found) => format!("unexpected `{found}`"),
        Error::ExpectedIdentifier => "expected a name".to_owned(),
        Error::TrailingCharacters => "text after the last closing bracket".to_owned(),
        _ => {
            let message: String = code.to_string().chars().take(300).collect();
            let first = first_character(&message);
            first.to_lowercase() + &message[first.len()..]
        }
    }
}
