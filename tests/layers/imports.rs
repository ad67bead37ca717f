//! Which file uses an item of which, read off the source text. Tests are left out.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// For each module, such as `game::stack`, those that define what it uses.
pub type Graph = BTreeMap<String, BTreeSet<String>>;

pub struct Modules(BTreeMap<String, Module>);

#[derive(Default)]
struct Module {
    /// The paths that its `use` items bring in, by the names that they get.
    imported: BTreeMap<String, Vec<String>>,
    /// The paths in the rest of its code, lone names included.
    used: BTreeSet<Vec<String>>,
}

impl Modules {
    pub fn read(src: &Path) -> Self {
        let (mut open, mut files) = (vec![src.to_owned()], Vec::new());
        while let Some(path) = open.pop() {
            let name = path.strip_prefix(src).unwrap().with_extension("");
            let name = Vec::from_iter(name.iter().map(|it| it.to_str().unwrap())).join("::");
            if name.ends_with("tests") || matches!(&*name, "lib" | "main") {
                continue;
            } else if path.is_dir() {
                open.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let text = std::fs::read_to_string(path).unwrap();
                files.push((name.trim_end_matches("::mod").to_owned(), text));
            }
        }
        let is_for_tests = |name: &str| {
            let (parent, own) = name.rsplit_once("::").unwrap_or_default();
            let declared = format!("#[cfg(test)]\npub(crate) mod {own};");
            files.iter().any(|(name, text)| name == parent && text.contains(&declared))
        };
        Self::of(
            files.iter().map(|(name, text)| (&**name, &**text)).filter(|it| !is_for_tests(it.0)),
        )
    }

    pub fn of<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        Modules(files.into_iter().map(|(name, text)| (name.to_owned(), Module::of(text))).collect())
    }

    pub fn graph(&self) -> Graph {
        let imports = |name: &String, module: &Module| {
            let paths = module
                .used
                .iter()
                .filter(|it| it.len() > 1 || module.imported.contains_key(&it[0]));
            paths.filter_map(|path| self.home(name, path)).filter(|home| home != name).collect()
        };
        self.0.iter().map(|(name, module)| (name.clone(), imports(name, module))).collect()
    }

    /// The module that defines the item at `path`, as seen from the module `from`.
    fn home(&self, from: &str, path: &[String]) -> Option<String> {
        let (first, rest) = path.split_first()?;
        let child = format!("{from}::{first}").trim_start_matches("::").to_owned();
        let imported = self.0.get(from).and_then(|module| module.imported.get(first));
        match (&**first, imported) {
            ("crate", _) => self.home("", rest),
            ("self", _) => self.home(from, rest),
            ("super", _) => self.home(from.rsplit_once("::").unwrap_or_default().0, rest),
            _ if self.0.contains_key(&child) && !rest.is_empty() => self.home(&child, rest),
            (_, Some(whole))
                if whole[0] != *first || whole.len() > 1 && self.0.contains_key(&child) =>
            {
                let is_ours = matches!(&*whole[0], "crate" | "self" | "super")
                    || self.0.contains_key(&format!("{from}::{}", whole[0]));
                is_ours.then(|| self.home(from, &[whole, rest].concat()))?
            }
            _ => {
                (self.0.contains_key(from) && !self.0.contains_key(&child)).then(|| from.to_owned())
            }
        }
    }
}

impl Module {
    fn of(text: &str) -> Self {
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let (mut module, tokens) = (Module::default(), tokens(code));
        let (mut rest, mut before) = (&tokens[..], "");
        while let [token, after @ ..] = rest {
            if *token == "use" && after.first() != Some(&"<") {
                let mut imported = BTreeMap::new();
                rest = import(after, Vec::new(), &mut imported);
                // A trait is used without being named, so every import counts but a re-export.
                let names = imported.keys().filter(|_| !matches!(before, "pub" | ")"));
                module.used.extend(names.map(|name| vec![name.clone()]));
                module.imported.extend(imported);
            } else if matches!(before, "." | "mod" | "in") && after.first() != Some(&"::") {
                rest = after;
            } else {
                let length = rest.iter().skip(1).step_by(2).take_while(|it| **it == "::").count();
                let path = rest[..=2 * length].iter().step_by(2).map(|it| it.to_string());
                let is_visibility = before == "in" && after.first() == Some(&"::");
                module.used.extend((!is_visibility).then(|| path.collect()));
                rest = &rest[2 * length + 1..];
            }
            before = token;
        }
        module
    }
}

/// Takes in one tree of a `use` item, and returns what follows it.
fn import<'t>(
    mut tokens: &'t [&'t str],
    mut path: Vec<String>,
    imported: &mut BTreeMap<String, Vec<String>>,
) -> &'t [&'t str] {
    while let [segment, "::", rest @ ..] = tokens {
        path.push(segment.to_string());
        tokens = rest;
    }
    let (last, name, rest) = match tokens {
        ["{", ..] => {
            while let ["{" | ",", rest @ ..] = tokens {
                tokens = if rest[0] == "}" { rest } else { import(rest, path.clone(), imported) };
            }
            return &tokens[1..];
        }
        [last, "as", name, rest @ ..] => (last, name, rest),
        [last, rest @ ..] => (last, last, rest),
        [] => return tokens,
    };
    path.extend((*last != "self").then(|| last.to_string()));
    let name = if *name == "self" { path[path.len() - 1].clone() } else { name.to_string() };
    imported.insert(name, path);
    rest
}

/// Words, `::` and single marks, without comments and literals.
fn tokens(mut code: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = code.chars().next() {
        let past = |end: &str, from: usize| {
            from + code[from..].find(end).map_or(code.len() - from, |at| at + end.len())
        };
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let (length, is_token) = match first {
            _ if code.starts_with("//") => (past("\n", 0), false),
            _ if code.starts_with("r#\"") => (past("\"#", 3), false),
            _ if code.starts_with("r\"") => (past("\"", 2), false),
            _ if code.starts_with("'\\") => (past("'", 3), false),
            '\'' if code.chars().nth(2) == Some('\'') => (past("'", 1), false),
            '"' => {
                let mut is_escaped = false;
                let is_end = |c| {
                    !std::mem::replace(&mut is_escaped, false) && {
                        is_escaped = c == '\\';
                        c == '"'
                    }
                };
                (2 + code[1..].find(is_end).unwrap(), false)
            }
            _ if code.starts_with("::") => (2, true),
            _ if is_word(first) => (code.find(|c| !is_word(c)).unwrap_or(code.len()), true),
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        tokens.extend(is_token.then(|| &code[..length]));
        code = &code[length..];
    }
    tokens
}
