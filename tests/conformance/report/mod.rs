//! The HTML report, driven in Chromium.

mod browser;

use browser::Browser;
use ll1gen_tests::{Folder, textbook, workspace_root};
use serde_json::json;

/// Opens the report and runs `drive`, during which the page must not complain or fetch anything.
fn on_report(grammar: &str, text: &str, drive: impl FnOnce(&mut Browser)) {
    let folder = Folder::new();
    folder.write("grammar.ll1", grammar);
    let args = ["report", "grammar.ll1", "-e", text, "-o", "report.html"];
    folder.ll1gen(&args).succeeds();
    let mut browser = Browser::open(&folder.path("report.html"));
    drive(&mut browser);
    for complaint in ["Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded"] {
        let events = browser.events(complaint);
        assert!(events.is_empty(), "{events:?}");
    }
    let requests = browser.events("Network.requestWillBeSent");
    let urls = requests.iter().map(|sent| sent["request"]["url"].as_str());
    let urls: Vec<_> = urls.flatten().filter(|u| !u.starts_with("data:")).collect();
    assert!(matches!(urls[..], [page] if page.ends_with("/report.html")), "{urls:?}");
}

#[test]
fn steps_to_the_end_and_back_by_keyboard() {
    on_report(&textbook::text("expr_ll1"), "id + id * id", |browser| {
        let state = |browser: &mut Browser| {
            ["#stack > *", "#input .done", "#cells td.now", "#tree text"]
                .map(|selector| browser.texts(selector).join(" "))
        };
        let mut states = vec![state(browser)];
        for _ in 0..16 {
            browser.press("ArrowRight");
            states.push(state(browser));
        }
        assert_eq!(states[0], ["E $", "", "E → T E'", "E"]);
        assert_eq!(states[2][0], "F T' E' $");
        assert_eq!(states[16][..2], ["$", "id + id * id"]);
        assert!(browser.texts("#move")[0].starts_with("Accept"));
        let cells = states.iter().map(|state| state[2].as_str());
        assert_eq!(
            Vec::from_iter(cells.filter(|cell| !cell.is_empty())).join("; "),
            "E → T E'; T → F T'; F → id; T' → ε; E' → + T E'; T → F T'; F → id; \
             T' → * F T'; F → id; T' → ε; E' → ε"
        );
        for earlier in states.iter().rev() {
            assert_eq!(&state(browser), earlier);
            browser.press("ArrowLeft");
        }
        browser.evaluate("document.getElementById('last').click()");
        assert_eq!(state(browser), states[16]);
    });
}

#[test]
fn markup_in_tokens_stays_text() {
    let grammar = r#"S -> "<script>" S "</td>" | "</script>" | "<!--" | "<!--" "&amp;" "'\"""#;
    on_report(grammar, "<script> </script> </td>", |browser| {
        browser.press("End");
        assert!(browser.texts("#move")[0].starts_with("Accept"));
        for place in ["#input > *", "#tree text", "#diagrams text", "#table th"] {
            let texts = browser.texts(place);
            for token in ["<script>", "</script>", "</td>"] {
                assert!(texts.iter().any(|text| text == token), "{place}: {texts:?}");
            }
        }
        assert_eq!(browser.evaluate("document.scripts.length"), 3);
    });
}

#[test]
fn stops_at_a_conflict_or_an_error() {
    on_report(&textbook::text("dangling_else_factored"), "i b t a e a", |browser| {
        browser.press("End");
        assert_eq!(browser.texts("#cells td.now.clash"), ["S' → e SS' → ε"]);
        assert!(browser.texts(".conflict")[0].contains("FIRST/FOLLOW"));
    });
    on_report(&textbook::text("expr"), "id + ?", |browser| {
        browser.press("End");
        assert_eq!(browser.texts("#input .now"), ["?"]);
        assert_eq!(browser.texts("#move.stop").len(), 1);
    });
}

#[test]
fn lua_fits_the_window_in_light_and_dark() {
    let lua = std::fs::read_to_string(workspace_root().join("examples/lua/src/lua.ll1")).unwrap();
    on_report(&lua, "for i = 1, 3 do t[i] = f(i) + 1 end", |browser| {
        browser.press("End");
        assert!(browser.texts("#move")[0].starts_with("Accept"));
        let overflow = "document.documentElement.scrollWidth > innerWidth";
        assert_eq!(browser.evaluate(overflow), false);

        let backgrounds = ["light", "dark"].map(|scheme| {
            let features = json!([{"name": "prefers-color-scheme", "value": scheme}]);
            browser.call("Emulation.setEmulatedMedia", json!({"features": features}));
            browser.evaluate("getComputedStyle(document.body).backgroundColor")
        });
        assert_ne!(backgrounds[0], backgrounds[1]);

        browser.press("/");
        browser.call("Input.insertText", json!({"text": "funcb"}));
        assert_eq!(browser.texts(".diagram:not([hidden]) h3"), ["funcbody"]);
    });
}
