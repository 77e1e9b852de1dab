//! How long the language server takes from an edit to its diagnostics.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::scratch::{JAVASCRIPT_GRAMMAR, LUA_GRAMMAR, Scratch};
use super::{best_of, grammars, run};
use crate::report::{Figure, Unit};
use crate::repository;

const TRIES: usize = 5;

pub fn measure() -> Result<Vec<Figure>> {
    eprintln!("building the command");
    let folder = Scratch::new("generator");
    run(folder
        .command("cargo")
        .args(["build", "--release", "-p", "ll1gen", "--manifest-path"])
        .arg(repository().join("Cargo.toml")))?;
    let mut command = folder.command(folder.path("target/release/ll1gen"));
    let mut server = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let mut output = BufReader::new(server.stdout.take().context("no output")?);
    send(
        &mut server,
        json!({ "id": 1, "method": "initialize", "params": { "capabilities": {} } }),
    )?;
    let document = json!({ "uri": "untitled:g", "languageId": "ll1", "version": 0, "text": "" });
    send(
        &mut server,
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }),
    )?;

    let (mut figures, mut version) = (Vec::new(), 0);
    for (name, grammar) in [
        ("Lua", LUA_GRAMMAR),
        ("250 rules", &grammars::with_rules(250)),
        ("JavaScript", JAVASCRIPT_GRAMMAR),
    ] {
        let seconds = best_of(TRIES, || {
            version += 1;
            let changes = json!([{ "text": format!("{grammar}// {version}\n") }]);
            let params = json!({ "textDocument": { "uri": "untitled:g", "version": version }, "contentChanges": changes });
            let start = Instant::now();
            send(&mut server, json!({ "method": "textDocument/didChange", "params": params }))?;
            loop {
                let params = receive(&mut output)?["params"].take();
                if params["version"] == version {
                    ensure!(
                        params["diagnostics"]
                            .as_array()
                            .is_some_and(|all| all.iter().all(|it| it["severity"] != 1)),
                        "{params}"
                    );
                    return Ok(start.elapsed().as_secs_f64());
                }
            }
        })?;
        figures.push(Figure::new(
            format!("From an edit to its diagnostics, {name}"),
            seconds,
            Unit::Seconds,
        ));
    }
    server.kill()?;
    server.wait()?;
    Ok(figures)
}

fn send(server: &mut Child, mut message: Value) -> Result<()> {
    message["jsonrpc"] = "2.0".into();
    let body = message.to_string();
    Ok(write!(
        server.stdin.as_mut().context("no input")?,
        "Content-Length: {}\r\n\r\n{body}",
        body.len()
    )?)
}

fn receive(output: &mut impl BufRead) -> Result<Value> {
    let mut header = String::new();
    output.read_line(&mut header)?;
    output.read_line(&mut header)?;
    let len =
        header.strip_prefix("Content-Length:").context("the server has ended")?.trim().parse()?;
    Ok(serde_json::from_reader(output.take(len))?)
}
