//! A real editor as the server's client, and the extension for VS Code.

use std::process::Command;

use ll1gen_tests::{Folder, command, run, workspace_root};

const SESSION: &str = r#"
local function wait_for(count)
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == count end), "no change to " .. count)
end
vim.cmd.edit("g.ll1")
wait_for(1)
local conflict = vim.diagnostic.get(0)[1]
assert(conflict.message:find("ambiguous"), conflict.message)
vim.api.nvim_win_set_cursor(0, { conflict.lnum + 1, conflict.col })
vim.lsp.buf.code_action({ apply = true })
wait_for(0)
vim.cmd.write()
"#;

#[test]
fn neovim_shows_a_conflict_and_its_quick_fix_removes_it() {
    let manual = std::fs::read_to_string(workspace_root().join("docs/editors.md")).unwrap();
    let set_up = manual.split_once("```lua\n").unwrap().1.split_once("```").unwrap().0;
    let set_up = set_up.replace("{ \"ll1gen\",", &format!("{{ {:?},", command().get_program()));
    let folder = Folder::new();
    folder.write("init.lua", set_up).write("session.lua", SESSION);
    folder.write("g.ll1", "s = \"😀\" s (\"else\" s)? | \"x\" ;\r\n");
    let mut nvim = Command::new("nvim");
    nvim.args(["--headless", "-i", "NONE", "-n", "-u", "init.lua", "-l", "session.lua"]);
    run(nvim.env("XDG_STATE_HOME", folder.root()).current_dir(folder.root())).succeeds();
    assert_eq!(folder.read("g.ll1"), "s = \"😀\" s (%greedy \"else\" s)? | \"x\" ;\r\n");
}

#[test]
fn the_extension_colours_and_packages() {
    let folder = workspace_root().join("ll1gen/editors/vscode");
    let npm = |args: &[&str]| run(Command::new("npm").args(args).current_dir(&folder)).succeeds();
    npm(&["ci", "--no-audit", "--no-fund", "--ignore-scripts"]);
    npm(&["test"]);
    npm(&["run", "package"]);
    npm(&["exec", "vsce", "ls"])
        .prints("ll1.tmLanguage.json")
        .prints("vscode-languageclient/node.js");
}
