//! The files that a grammar includes, by ANTLR's `import` and `tokenVocab` or Lark's `%import`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use elsa::FrozenVec;

use crate::format::diagnostic::Problem;
use crate::format::source::Source;

/// The text of each included file, by its path from the grammar's folder.
pub(crate) type IncludedTexts = BTreeMap<String, String>;

pub(super) struct Included<'c> {
    folder: PathBuf,
    /// If there are these, no file is opened.
    stored: Option<&'c IncludedTexts>,
    read: FrozenVec<Box<(String, Source)>>,
}

impl<'c> Included<'c> {
    /// A grammar that is no file itself has none beside it.
    pub(super) fn beside(grammar: &Source, stored: Option<&'c IncludedTexts>) -> Self {
        static NONE: IncludedTexts = BTreeMap::new();
        let path = Path::new(&grammar.name);
        Included {
            folder: path.parent().unwrap_or(path).to_owned(),
            stored: stored.or((!path.is_file()).then_some(&NONE)),
            read: FrozenVec::new(),
        }
    }

    /// `None` if there is no such file.
    pub(super) fn get(&self, name: &str) -> Result<Option<&Source>, Problem<'static>> {
        if let Some((_, source)) = self.read.iter().find(|(known, _)| known == name) {
            return Ok(Some(source));
        }
        let path = self.folder.join(name);
        let source = match self.stored {
            Some(stored) => stored.get(name).map(|it| Source::new(&path.to_string_lossy(), it)),
            None if !path.is_file() => None,
            None => Some(Source::read(&path).map_err(|error| {
                let message = error.to_string();
                let cause = message.lines().next().unwrap_or_default();
                Problem::new(format!("in {name}: {}", cause.trim_start_matches("error: ")))
            })?),
        };
        Ok(source.map(|source| &self.read.push_get(Box::new((name.to_owned(), source))).1))
    }

    pub(super) fn sources(&self) -> impl Iterator<Item = &Source> {
        self.read.iter().map(|(_, source)| source)
    }

    pub(super) fn texts(&self) -> IncludedTexts {
        self.read.iter().map(|(name, source)| (name.clone(), source.text.clone())).collect()
    }
}
