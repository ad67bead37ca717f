//! Opening the user's editor. No shell is involved, so a file's name is never run.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, bail, ensure};

const FALLBACK: &str = if cfg!(windows) { "notepad" } else { "vi" };

/// Runs `$VISUAL` or `$EDITOR` on `file`, and waits for it.
pub(super) fn edit(file: &Path, line: usize) -> anyhow::Result<()> {
    let set = |name| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
    let editor = set("VISUAL").or_else(|| set("EDITOR")).unwrap_or_else(|| FALLBACK.to_owned());
    // An absolute path cannot be mistaken for an option.
    let mut command = command(&editor, &std::path::absolute(file)?, line)?;
    if let (false, Ok(keyboard)) = (io::stdin().is_terminal(), std::fs::File::open("/dev/tty")) {
        command.stdin(keyboard);
    }
    let status = command.status().with_context(|| format!("Cannot run the editor {editor}"))?;
    ensure!(status.success(), "The editor {editor} failed ({status})");
    Ok(())
}

fn command(editor: &str, file: &Path, line: usize) -> anyhow::Result<Command> {
    let words = shell_words::split(editor).with_context(|| format!("Cannot read {editor}"))?;
    let Some((program, options)) = words.split_first() else { bail!("No editor is set") };
    let mut with_line = OsString::from(file);
    with_line.push(format!(":{line}"));
    let mut command = Command::new(program);
    command.args(options);
    match Path::new(program).file_stem().and_then(|stem| stem.to_str()) {
        Some("code" | "codium") => command.arg("--goto").arg(with_line),
        Some("subl" | "zed" | "hx") => command.arg(with_line),
        Some("notepad" | "open") => command.arg(file),
        _ => command.arg(format!("+{line}")).arg(file),
    };
    Ok(command)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(editor: &str, file: &str) -> Vec<String> {
        let command = command(editor, Path::new(file), 7).unwrap();
        let words = std::iter::once(command.get_program()).chain(command.get_args());
        words.map(|word| word.to_string_lossy().into_owned()).collect()
    }

    #[test]
    fn the_file_is_one_argument_whatever_it_holds() {
        assert_eq!(words("'my vim' -n", "/a b;$(c).ron"), ["my vim", "-n", "+7", "/a b;$(c).ron"]);
        assert_eq!(words("/bin/code -w", "/g.ron"), ["/bin/code", "-w", "--goto", "/g.ron:7"]);
    }
}
