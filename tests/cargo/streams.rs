//! What every command does about pipes and colour.

use std::process::Stdio;

use ll1gen_tests::{Folder, command, ll1gen, run};

use super::{BROKEN, SUM, constant};

#[test]
fn a_closed_pipe_ends_a_command_quietly_and_keeps_its_verdict() {
    let folder = Folder::new();
    folder.write("g.ll1", constant(1)).ll1gen(&["generate", "g.ll1", "-o", "g.rs"]).succeeds();
    folder.write("g.ll1", SUM).write("broken.ll1", BROKEN);
    let cases: [(&[&str], _, _); 6] = [
        (&["generate", "g.ll1"], 0, ""),
        (&["check", "g.ll1"], 0, ""),
        (&["completions", "bash"], 0, ""),
        (&["--help"], 0, ""),
        (&["check", "--json", "broken.ll1"], 1, ""),
        (
            &["generate", "g.ll1", "-o", "g.rs", "--check"],
            1,
            "error: `g.rs` is stale; run `ll1gen generate g.ll1 -o g.rs`\n",
        ),
    ];
    for (args, status, said) in cases {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = command();
        command.args(args).current_dir(folder.root()).stdout(writer).stderr(Stdio::piped());
        let output = command.output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), said, "{args:?}");
        assert_eq!(output.status.code(), Some(status), "{args:?}");
    }
}

#[test]
fn colour_follows_the_environment() {
    let folder = Folder::new();
    folder.write("g.ll1", BROKEN);
    let is_coloured = |variables: &[(&str, &str)]| {
        let mut command = command();
        command.args(["check", "g.ll1"]).current_dir(folder.root()).envs(variables.iter().copied());
        run(&mut command).exits(1).stderr.contains('\x1B')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        ll1gen(&["completions", shell]).succeeds().prints("generate").prints("as-written");
    }
}
