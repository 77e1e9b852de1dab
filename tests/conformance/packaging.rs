//! The command and a build script, from a git URL and from packages, as a stranger would get them.
//! Needs `git`, `tar` and the registry. All builds are debug builds in the shared target folder.

use std::path::Path;
use std::process::Command;

use ll1gen_tests::{Folder, Project, cargo, run, workspace_root};

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[test]
fn the_packaged_crates_install_and_build() {
    let folder = Folder::new();
    // Building from the packages, below, verifies them.
    let mut package = cargo();
    package.args(["package", "--workspace", "--allow-dirty", "--no-verify", "--target-dir"]);
    run(package.arg(folder.path("target")).current_dir(workspace_root())).succeeds();

    let inner = workspace_root().join("ll1gen/crates").read_dir().unwrap();
    let inner = inner.map(|it| format!("ll1gen-{}", it.unwrap().file_name().display()));
    let public = ["ll1gen", "ll1gen-build"];
    // Stands in for a registry that has the packages.
    let mut patches = "[patch.crates-io]\n".to_owned();
    for name in inner.chain(public.map(String::from)) {
        let unpacked = format!("{name}-{VERSION}");
        let archive = format!("target/package/{unpacked}.crate");
        run(Command::new("tar").args(["xzf", &archive]).current_dir(folder.root())).succeeds();
        for licence in ["LICENSE-MIT", "LICENSE-APACHE"] {
            let original = std::fs::read_to_string(workspace_root().join(licence)).unwrap();
            assert_eq!(folder.read(&format!("{unpacked}/{licence}")), original);
        }
        patches += &format!("{name} = {{ path = {:?} }}\n", folder.path(&unpacked));
    }
    for name in public {
        let readme = folder.read(&format!("{name}-{VERSION}/README.md"));
        assert!(readme.starts_with(&format!("# {name}\n")));
    }

    // The packaged lock file learns of the patches, and keeps its other versions.
    let generator = folder.path(&format!("ll1gen-{VERSION}"));
    folder.write(".cargo/config.toml", &patches);
    run(cargo().args(["update", "--workspace"]).current_dir(&generator)).succeeds();

    let dependencies = format!("[build-dependencies]\nll1gen-build = \"{VERSION}\"\n\n{patches}");
    let (project, home) = (build("from_packages", &dependencies), Folder::new());
    let mut install = cargo();
    install.args(["install", "--debug", "--locked", "--root", ".", "--path"]).arg(generator);
    run(install.current_dir(home.root())).succeeds();
    let installed = |args: &[&str]| {
        run(Command::new(home.path("bin/ll1gen")).args(args).current_dir(project.root())).succeeds()
    };
    installed(&["--version"]).prints(VERSION);
    installed(&["parse", "src/sum.ll1", "-e", "1+39"]).prints("39");
    installed(&["completions", "bash"]).prints("generate");
}

#[test]
fn a_git_url_builds() {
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
    build("from_git", &dependencies);
}

fn build(name: &str, dependencies: &str) -> Project {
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
    project.pin_versions();
    let in_project = |args: &[&str]| run(cargo().args(args).current_dir(project.root())).succeeds();
    assert_eq!(in_project(&["run", "--quiet"]).stdout, "42");
    let compiled = in_project(&["tree", "--prefix", "none"]).prints("ll1gen-emit v").stdout;
    assert!(!compiled.contains("ll1gen-workbench"), "{compiled}");
    project
}
