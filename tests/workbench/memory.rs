//! What `parse` holds in memory.

use std::io::Read;
use std::process::Stdio;

use ll1gen_tests::{Folder, command, workspace_root};

const RECORD: &str = r#"{"id": 12345, "name": "someone", "tags": ["a", "b"], "at": [1.5, null]}, "#;

/// The most bytes that `parse` has held by the time it starts to print. Its output is too large for
/// the pipe, so it is still there to be asked.
fn peak(record: &str, records: usize, way: &str) -> usize {
    let folder = Folder::new();
    folder.write("input.json", format!("[{}0]", record.repeat(records)));
    let mut child = command()
        .arg("parse")
        .arg(workspace_root().join("examples/json/src/json.ll1"))
        .arg(folder.path("input.json"))
        .arg(way)
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut output = child.stdout.take().unwrap();
    output.read_exact(&mut [0]).unwrap();
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    drop(output);
    assert!(child.wait().unwrap().success());
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kilobytes = line.unwrap().trim().trim_end_matches(" kB");
    kilobytes.parse::<usize>().unwrap() * 1024
}

/// At 40 bytes for each byte of input, 25 MB take 1 GB.
#[test]
fn a_tree_takes_less_than_forty_times_its_input() {
    for record in [RECORD, "0,"] {
        let (few, many) = (40_000 / record.len(), 600_000 / record.len());
        for format in ["text", "json", "dot"] {
            let way = format!("--format={format}");
            let growth = peak(record, many, &way) - peak(record, few, &way);
            let ratio = growth / ((many - few) * record.len());
            assert!(ratio < 40, "{format} of {record}: {ratio} bytes for each byte");
        }
    }
}
