//! A file together with what it imports. As in Lark, a definition that comes along with an
//! imported one is renamed after its module, as in `common__DIGIT`.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::items::{Lark, is_regex, is_terminal};
use super::statements::{self, Definition, Effect, Import};
use crate::format::diagnostic::{Problem, ticked};
use crate::format::limits::NESTING;
use crate::import::included::Included;
use crate::import::read::lexing::Parsed;
use crate::import::read::parser::Parser;
use crate::import::tree::{Item, NAME_BYTES, Name, Sequence, Shape, Span, Tree, change_items};

/// Terminals that match as those of Lark's own modules do.
const SUPPLIED: [(&str, &str); 2] = [
    (
        "common",
        r#"DIGIT: /[0-9]/
HEXDIGIT: /[a-fA-F]/ | DIGIT
INT: DIGIT+
DECIMAL: INT "." [INT] | "." INT
_EXP: /[eE]/ SIGNED_INT
FLOAT: INT _EXP | DECIMAL [_EXP]
NUMBER: FLOAT | INT
SIGNED_INT: /[+-]?/ INT
SIGNED_FLOAT: /[+-]?/ FLOAT
SIGNED_NUMBER: /[+-]?/ NUMBER
ESCAPED_STRING: /"(?:\\.|[^"\\\n])*"/
LCASE_LETTER: /[a-z]/
UCASE_LETTER: /[A-Z]/
LETTER: UCASE_LETTER | LCASE_LETTER
WORD: LETTER+
CNAME: (LETTER | "_") (LETTER | DIGIT | "_")*
WS_INLINE: /[\t ]+/
WS: /[\t\n\f\r ]+/
CR: "\r"
LF: "\n"
NEWLINE: ([CR] LF)+
SH_COMMENT: /#.*/
CPP_COMMENT: /\/\/.*/
SQL_COMMENT: /--.*/
C_COMMENT: /\/\*(?:[^*]|\*+[^*\/])*\*+\//"#,
    ),
    ("unicode", "WS_INLINE: /[\\t \\xa0]+/\nWS: /[\\t\\n\\f\\r \\xa0]+/"),
];

type Definitions = IndexMap<Name, Definition, FxBuildHasher>;

pub(super) struct Module {
    /// Its own come first.
    pub(super) definitions: Definitions,
    pub(super) ignored: Vec<(Vec<Sequence>, Span)>,
}

struct Loader<'p, 'a> {
    p: &'p mut Parser<'a, Lark>,
    included: &'a Included<'a>,
    /// The files that are being imported, each by its path from the first file's folder.
    open: Vec<String>,
}

pub(super) fn load<'a>(p: &mut Parser<'a, Lark>, included: &'a Included) -> Parsed<'a, Module> {
    let mut module = Loader { p, included, open: Vec::new() }.module()?;
    module.definitions.sort_by_cached_key(|_, definition| definition.span.start());
    Ok(module)
}

impl<'a> Loader<'_, 'a> {
    /// The file that the parser stands at.
    fn module(&mut self) -> Parsed<'a, Module> {
        let statements = statements::read(self.p)?;
        let mut by_module = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        for import in &statements.imports {
            by_module.entry(&import.module).or_default().push(import);
        }
        let mut definitions = Definitions::default();
        for (module, imports) in by_module {
            definitions.extend(self.import(module, &imports)?);
        }
        for (effect, definition) in statements.definitions {
            apply(&mut self.p.tree, &mut definitions, effect, definition)?;
        }
        Ok(Module { definitions, ignored: statements.ignored })
    }

    fn import(&mut self, module: &[&str], imports: &[&Import<'a>]) -> Parsed<'a, Definitions> {
        let place = self.p.tree.at(imports[0].span);
        let parts = module.strip_prefix(&[""]).unwrap_or(module);
        let folder = self.open.last().and_then(|it| it.rfind('/').map(|end| &it[..=end]));
        let file = format!("{}{}.lark", folder.unwrap_or_default(), parts.join("/"));
        if self.open.contains(&file) || NESTING.check(self.open.len()).is_err() {
            return Err(Problem::new(format!("{file} imports itself")).at(place));
        }
        let (text, name) = match SUPPLIED.iter().find(|it| module == [it.0]) {
            Some(&(_, text)) => (text, None),
            None => match self.included.get(&file).map_err(|it| it.at(place))? {
                Some(source) => (source.text.as_str(), Some(source.name.as_str())),
                None => return Ok(missing(&mut self.p.tree, &file, imports)),
            },
        };
        // Files that import each other along many paths are read many times.
        self.p.tree.grow(NAME_BYTES * text.len(), imports[0].span)?;
        self.p.open(text, name);
        self.open.push(file);
        let all = self.module()?.definitions;
        self.open.pop();
        needed(&mut self.p.tree, all, &parts.join("__"), imports)
    }
}

/// The imported names of a file that is not there. Each is an error once it matters.
fn missing<'a>(tree: &mut Tree<'a>, file: &str, imports: &[&Import<'a>]) -> Definitions {
    let definition = |&&Import { name, alias, span, .. }: &&Import<'a>| {
        let message = format!("{} is in {file}, which is not beside the grammar", ticked(name));
        let fault = Item::new(Shape::Fault { message, help: "put it there" }, span);
        let name = tree.intern(alias);
        (name, Definition::new(name, span, vec![Sequence::of(fault)]))
    };
    imports.iter().map(definition).collect()
}

/// Those of `all` that `imports` reach, under their new names.
fn needed<'a>(
    tree: &mut Tree<'a>,
    mut all: Definitions,
    module: &str,
    imports: &[&Import<'a>],
) -> Parsed<'a, Definitions> {
    let renamed = |tree: &mut Tree<'a>, name: Name| {
        let old = tree.name(name);
        match imports.iter().rfind(|import| import.name == old) {
            Some(import) => tree.intern(import.alias),
            None if is_regex(old) || tree.lexicon.declared.contains(&name) => name,
            None => tree.intern(format!("{module}__{old}")),
        }
    };
    let mut pending = Vec::new();
    for import in imports {
        let name = tree.intern(import.name);
        if tree.lexicon.declared.contains(&name) {
            let alias = tree.intern(import.alias);
            tree.lexicon.declared.insert(alias);
        } else if !all.contains_key(&name) {
            let message = format!("{module} does not define {}", ticked(import.name));
            return Err(Problem::new(message).at(import.name));
        }
        pending.push(name);
    }
    let mut needed = Definitions::default();
    while let Some(name) = pending.pop() {
        let Some(mut definition) = all.swap_remove(&name) else { continue };
        change_items(&mut definition.alternatives, &mut |item| -> Parsed<'a, ()> {
            if let Item::Name(name, _) = item {
                pending.push(*name);
                *name = renamed(tree, *name);
            }
            Ok(())
        })?;
        definition.name = renamed(tree, name);
        definition.parameters.iter_mut().for_each(|it| *it = renamed(tree, *it));
        needed.insert(definition.name, definition);
    }
    Ok(needed)
}

fn apply<'a>(
    tree: &mut Tree<'a>,
    definitions: &mut Definitions,
    effect: Effect,
    definition: Definition,
) -> Parsed<'a, ()> {
    let Definition { name, span, body, .. } = definition;
    let problem =
        |what: &str| Problem::new(format!("{} {what}", ticked(tree.name(name)))).at(tree.at(span));
    match (effect, definitions.get_mut(&name)) {
        (Effect::Define, None) | (Effect::Override, Some(_)) => {
            definitions.insert(name, definition);
        }
        (_, None) => return Err(problem("has no definition to change")),
        (Effect::Define, Some(_)) => {
            return Err(problem("is defined again").help("`%extend` adds to a definition"));
        }
        (Effect::Extend, Some(earlier)) if earlier.parameters != definition.parameters => {
            return Err(problem("was defined with other parameters"));
        }
        (Effect::Extend, Some(earlier)) if is_terminal(tree.name(name)) => {
            let added = Item::new(Shape::Group(definition.alternatives), body);
            earlier.alternatives.insert(0, Sequence::of(added));
        }
        (Effect::Extend, Some(earlier)) => earlier.alternatives.extend(definition.alternatives),
    }
    Ok(())
}
