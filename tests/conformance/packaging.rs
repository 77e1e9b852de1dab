//! Both crates, used outside the checkout as a stranger would get them. Needs `git`, `tar` and the
//! registry.

use std::path::Path;
use std::process::Command;

use ll1gen_tests::{Folder, Project, cargo, run, workspace_root};

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[test]
fn the_packaged_crates_install_and_build() {
    let folder = Folder::new();
    let mut package = cargo();
    package.args([
        "package",
        "--allow-dirty",
        "-p",
        "ll1gen",
        "-p",
        "ll1gen-build",
        "--target-dir",
    ]);
    run(package.arg(folder.path("target")).current_dir(workspace_root())).succeeds();

    let [generator, front_end] = ["ll1gen", "ll1gen-build"].map(|name| {
        let archive = format!("target/package/{name}-{VERSION}.crate");
        run(Command::new("tar").args(["xzf", &archive]).current_dir(folder.root())).succeeds();
        let unpacked = format!("{name}-{VERSION}");
        assert!(folder.read(&format!("{unpacked}/README.md")).starts_with(&format!("# {name}\n")));
        for licence in ["LICENSE-MIT", "LICENSE-APACHE"] {
            let original = std::fs::read_to_string(workspace_root().join(licence)).unwrap();
            assert_eq!(folder.read(&format!("{unpacked}/{licence}")), original);
        }
        folder.path(&unpacked)
    });

    let dependencies = format!(
        "[build-dependencies]\nll1gen-build = \"{VERSION}\"\n\n\
         [patch.crates-io]\nll1gen = {{ path = {generator:?} }}\nll1gen-build = {{ path = {front_end:?} }}"
    );
    install_and_build("from_packages", &["--path", generator.to_str().unwrap()], &dependencies);
}

#[test]
fn a_git_url_installs_and_builds() {
    // A copy has the uncommitted changes too. Its path is fixed, since Cargo keeps a clone of each URL.
    let copy = Path::new(env!("CARGO_TARGET_TMPDIR")).join("git-source");
    if copy.exists() {
        std::fs::remove_dir_all(&copy).unwrap();
    }
    std::fs::create_dir_all(&copy).unwrap();
    let git = |args: &[&str]| {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]);
        run(git.args(args).current_dir(&copy)).succeeds();
    };
    git(&["init"]);
    git(&["--work-tree", workspace_root().to_str().unwrap(), "add", "--all"]);
    git(&["commit", "--message", "Copy the checkout"]);

    let url = format!("file://{}", copy.display());
    let dependencies = format!("[build-dependencies]\nll1gen-build = {{ git = {url:?} }}");
    install_and_build("from_git", &["--git", &url, "ll1gen"], &dependencies);
}

fn install_and_build(name: &str, source: &[&str], dependencies: &str) {
    let project = Project::new(name);
    let main = r#"
        mod sum { include!(concat!(env!("OUT_DIR"), "/sum.rs")); }
        fn main() { print!("{}", sum::parse_sum("1+2+39").unwrap()); }
    "#;
    let grammar = r#"
        %token NUMBER /[0-9]+/
        pub sum: u32 = l:sum "+" r:NUMBER { l + r.parse::<u32>()? } | n:NUMBER { n.parse()? } ;
    "#;
    project
        .add_to_manifest(dependencies)
        .write("build.rs", "fn main() { ll1gen_build::generate(); }")
        .write("src/main.rs", main)
        .write("src/sum.ll1", grammar);
    let built = run(cargo().args(["run", "--quiet"]).current_dir(project.root()));
    assert_eq!(built.succeeds().stdout, "42");

    let home = Folder::new();
    let mut install = cargo();
    install.args(["install", "--debug", "--locked", "--root", "."]).args(source);
    run(install.current_dir(home.root())).succeeds();
    let installed = |args: &[&str]| {
        run(Command::new(home.path("bin/ll1gen")).args(args).current_dir(project.root())).succeeds()
    };
    installed(&["--version"]).prints(VERSION);
    installed(&["parse", "src/sum.ll1", "-e", "1+39"]).prints("39");
    installed(&["completions", "bash"]).prints("generate");
}
