use std::path::PathBuf;

use ll1gen::{Diagnostic, Generated, Severity};
use ll1gen_build::{Builder, Error};

fn main() -> Result<(), Error> {
    library();
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap());

    let () = ll1gen_build::generate();
    let strict: Builder = Builder::new().source_dir("grammars").deny_warnings(true);
    strict.clone().run()?;
    assert!(!format!("{strict:?}").is_empty());

    let warned = Builder::default()
        .file("loose/warned.ll1")
        .out_dir(out.join("elsewhere"));
    assert!(warned.clone().deny_warnings(true).run().is_err());
    warned.deny_warnings(false).run()?;

    let broken = Builder::new().file(PathBuf::from("loose/broken.ll1"));
    let error: Box<dyn std::error::Error + Send + Sync> = broken.run().unwrap_err().into();
    assert!(error.to_string().contains("broken.ll1:2:11"));
    assert!(format!("{error:?}").contains("broken.ll1:2:11"));
    assert!(!out.join("broken.rs").exists());
    Ok(())
}

fn library() {
    let good: Generated = ll1gen::generate("a/one.ll1", include_str!("grammars/one.ll1"));
    let code: Option<&str> = good.code();
    assert!(code.unwrap().contains("parse_one"));
    assert_eq!(good.diagnostics().len(), 0);
    assert_eq!(good.render_diagnostics(), String::new());
    let bytes = include_bytes!("grammars/one.ll1").to_vec();
    let elsewhere = ll1gen::generate(PathBuf::from("b/one.ll1"), bytes);
    assert_eq!(elsewhere.code(), code);

    let broken = ll1gen::generate("loose/broken.ll1", include_str!("loose/broken.ll1"));
    assert_eq!(broken.code(), None);
    let error: Diagnostic<'_> = broken.diagnostics().next().unwrap();
    let copy = error;
    let place: (&str, usize, usize) = (error.file(), error.line(), copy.column());
    assert_eq!(place, ("loose/broken.ll1", 2, 11));
    assert_eq!(error.severity(), Severity::Error);
    assert!(error.code().starts_with('E') && !error.message().is_empty());
    assert!(error.to_string().contains(error.message()));
    assert!(broken.render_diagnostics().contains(&error.to_string()));
    assert!(!format!("{error:?}").is_empty() && !format!("{broken:?}").is_empty());

    let has = |grammar: &str, severity: Severity| {
        let generated = ll1gen::generate("g.ll1", grammar);
        let found = generated.diagnostics().any(|it| it.severity() == severity);
        found && generated.code().is_some()
    };
    assert!(has(include_str!("loose/warned.ll1"), Severity::Warning));
    assert!(has("S -> aSb | c", Severity::Note));
    assert!(Severity::Error < Severity::Warning && Severity::Warning < Severity::Note);
}
