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
    let name = Path::new(program).file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    // `code-insiders` and `idea64` go by `code` and `idea`.
    let family = name.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
    match family {
        "code" | "codium" | "vscodium" | "cursor" | "windsurf" | "positron" => {
            command.arg("--goto").arg(with_line)
        }
        "subl" | "sublime" | "zed" | "zeditor" | "hx" | "helix" | "atom" | "pulsar" | "lapce" => {
            command.arg(with_line)
        }
        "kate" | "kwrite" | "mate" | "mousepad" | "idea" | "clion" | "pycharm" | "goland"
        | "rustrover" | "webstorm" | "phpstorm" | "rubymine" | "rider" | "studio" => {
            command.arg("--line").arg(line.to_string()).arg(file)
        }
        _ if name == "notepad++" => command.arg(format!("-n{line}")).arg(file),
        "notepad" | "open" | "xdg" | "ed" => command.arg(file),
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

    #[test]
    fn each_editor_and_its_variants_get_the_line_in_their_own_way() {
        let arguments = |editor| words(editor, "/g")[1..].join(" ");
        for (editors, expected) in [
            ("cursor code-insiders code-oss Code.exe", "--goto /g:7"),
            ("kate idea idea64.exe /opt/bin/idea.sh", "--line 7 /g"),
            ("subl3 sublime_text hx", "/g:7"),
            ("nvim emacsclient nano", "+7 /g"),
        ] {
            editors
                .split(' ')
                .for_each(|editor| assert_eq!(arguments(editor), expected, "{editor}"));
        }
    }
}
