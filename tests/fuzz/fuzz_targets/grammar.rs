//! Any bytes give either an error that renders, or valid Rust.

#![no_main]

use ll1gen::Severity;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let generated = ll1gen::generate("fuzz.ll1", bytes);
    let rendered = generated.render_diagnostics();
    let has_error = (generated.diagnostics()).any(|it| it.severity() == Severity::Error);
    assert_eq!(generated.code().is_none(), has_error, "{rendered}");
    // This error is the emitter's own check of its output.
    assert!(generated.diagnostics().all(|it| it.code() != "E0503"), "{rendered}");
    if let Some(code) = generated.code() {
        syn::parse_file(code).expect("generated code is valid Rust");
    }
    // Otherwise the text of every run stays in memory.
    proc_macro2::extra::invalidate_current_thread_spans();
});
