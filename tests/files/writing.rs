//! Commands that write files, and what they leave alone.

use super::{Desk, winner};

#[test]
fn new_writes_a_clean_game_and_never_overwrites() {
    let desk = Desk::new().with("mine.ron", "precious");
    desk.run(&["new", "fresh.ron"]).output();
    desk.run(&["check", "--strict", "fresh.ron"]).output();
    assert!(desk.run(&["new", "mine.ron"]).refusal().contains("mine.ron exists already"));
    assert_eq!(desk.read("mine.ron"), "precious");
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 2);
}

#[test]
fn each_language_that_the_starter_offers_works() {
    let starter = Desk::new().run(&["new", "-"]).output();
    let (head, rest) = starter.split_once("    language: Regex").unwrap();
    let between = |start: &str, end: &str| {
        let from = &rest[rest.find(start).unwrap()..];
        from[..from.find(end).unwrap() + end.len()].replace("//", "")
    };
    let others = [between("language: Avoid", "\"),"), between("language: Automaton", "// ),")];
    for game in others.map(|language| format!("{head}{language})")).iter().chain([&starter]) {
        assert_eq!(winner(game, &[]), "prover");
        assert_eq!(winner(game, &["--from", "ping data Client"]), "refuter");
    }
}

#[test]
fn an_output_never_replaces_an_input() {
    let desk = Desk::new().with("sums.bnf", "<s> ::= a");
    desk.run(&["new", "game.ron", "--like", "locks"]).output();
    let before = desk.read("game.ron");
    desk.run(&["export", "grammar", "game.ron", "-o", "./game.ron"]).refusal();
    desk.run(&["import", "--grammar", "sums.bnf", "--regex", "a", "-o", "sums.bnf"]).refusal();
    assert_eq!((desk.read("game.ron"), desk.read("sums.bnf")), (before, "<s> ::= a".into()));
}

#[test]
fn a_failed_export_leaves_the_old_file() {
    let desk = Desk::new().with("old.dot", "old").with("bad.ron", "(");
    desk.run(&["export", "grammar", "bad.ron", "-o", "old.dot"]).refusal();
    assert_eq!(desk.read("old.dot"), "old");
    let message = desk.run(&["export", "grammar", "nim", "-o", "nowhere/new.dot"]).refusal();
    assert!(message.contains("cannot write nowhere/new.dot"), "{message}");
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_link_and_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let desk = Desk::new().with("real.dot", "old");
    std::fs::set_permissions(desk.path("real.dot"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.dot", desk.path("link.dot")).unwrap();
    desk.run(&["export", "grammar", "running", "-o", "link.dot"]).output();
    assert!(desk.path("link.dot").is_symlink() && desk.read("real.dot").starts_with("digraph"));
    assert_eq!(desk.path("real.dot").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn a_stream_is_added_to_under_every_name() {
    let desk = Desk::new();
    let graph = desk.run(&["export", "grammar", "running"]).output();
    std::os::unix::fs::symlink("/dev/stdout", desk.path("link")).unwrap();
    let names = [("/dev/stdout", 1), ("/dev/fd/1", 1), ("link", 1), ("log", 1)];
    for (name, stream) in names.into_iter().chain([("/dev/stderr", 2), ("/dev/fd/3", 3)]) {
        std::fs::write(desk.path("log"), "earlier\n").unwrap();
        let script = format!("\"$0\" export grammar running -o {name} {stream}>> log");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_cfgame")]).current_dir(desk.path(""));
        assert!(shell.status().unwrap().success(), "{name}");
        assert_eq!(desk.read("log"), format!("earlier\n{graph}"), "{name}");
    }
}

#[cfg(unix)]
#[test]
fn a_dangling_link_and_a_hard_link_are_written_through() {
    let desk = Desk::new().with("short.dot", "old").with("long.dot", "old".repeat(1000));
    let graph = desk.run(&["export", "grammar", "running"]).output();
    std::os::unix::fs::symlink("later.dot", desk.path("later-link.dot")).unwrap();
    for name in ["short", "long"] {
        let [file, link] = [".dot", "-link.dot"].map(|end| desk.path(&format!("{name}{end}")));
        std::fs::hard_link(file, link).unwrap();
    }
    for name in ["later", "short", "long"] {
        desk.run(&["export", "grammar", "running", "-o", &format!("{name}-link.dot")]).output();
        assert_eq!(desk.read(&format!("{name}.dot")), graph, "{name}");
    }
    assert!(desk.path("later-link.dot").is_symlink());
}

#[cfg(unix)]
#[test]
fn an_input_is_spared_under_another_name_and_as_standard_input() {
    let desk = Desk::new();
    desk.run(&["new", "game.ron"]).output();
    let before = desk.read("game.ron");
    std::fs::hard_link(desk.path("game.ron"), desk.path("twin")).unwrap();
    desk.run(&["export", "grammar", "game.ron", "-o", "twin"]).refusal();
    let mut piped = desk.command(&["export", "grammar", "-", "-o", "twin"]);
    piped.stdin(std::fs::File::open(desk.path("game.ron")).unwrap());
    assert_eq!(piped.output().unwrap().status.code(), Some(2));
    assert_eq!(desk.read("game.ron"), before);
}

#[cfg(target_os = "linux")]
#[test]
fn a_writable_file_in_a_read_only_folder_is_written() {
    use std::fs::{File, Permissions, set_permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;

    let desk = Desk::new().with("out.dot", "old");
    let allow =
        |name, mode| set_permissions(desk.path(name), Permissions::from_mode(mode)).unwrap();
    allow("out.dot", 0o666);
    allow("", 0o555);
    // No folder is read-only to root, so another user runs the command. That user may not be able
    // to reach the binary by its path, and gets it as an open file.
    let mut command = std::process::Command::new("/proc/self/fd/0");
    command.stdin(File::open(env!("CARGO_BIN_EXE_cfgame")).unwrap());
    if desk.path("").metadata().unwrap().uid() == 0 {
        command.uid(65534);
    }
    let status =
        command.args(["export", "grammar", "running", "-o"]).arg(desk.path("out.dot")).status();
    allow("", 0o755);
    assert!(status.unwrap().success() && desk.read("out.dot").starts_with("digraph"));
}

#[test]
fn completions_and_the_man_page_know_the_commands() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell", "man"] {
        let text = Desk::new().run(&["completions", shell]).output();
        assert!(
            ["certify", "grammar", "timeout"].iter().all(|word| text.contains(word)),
            "{shell}"
        );
    }
}
