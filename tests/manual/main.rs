//! Runs the examples of the README and of `docs`, and follows their links.
//!
//! `docs/development.md` says how to write an example. `HYCONFORM_PAGE=parts` runs those of one page.

mod edits;
mod output;
mod page;
mod protocol;
mod reader;
mod references;
#[path = "../cli/sandbox.rs"]
mod sandbox;

use page::Page;
use reader::Reader;

#[track_caller]
fn assert_none(problems: impl IntoIterator<Item = String>) {
    let problems: Vec<String> = problems.into_iter().collect();
    assert!(problems.is_empty(), "\n{}\n", problems.join("\n"));
}

#[test]
fn every_example_does_what_its_page_says() {
    let wanted = std::env::var("HYCONFORM_PAGE").unwrap_or_default();
    let mut pages = Page::all();
    pages.retain(|page| page.path.contains(&wanted));
    assert!(!pages.is_empty(), "no page has {wanted:?} in its name");
    let problems: Vec<String> = std::thread::scope(|scope| {
        let readers: Vec<_> =
            pages.iter().map(|page| scope.spawn(|| Reader::follow(page))).collect();
        readers.into_iter().filter_map(|reader| reader.join().unwrap().err()).collect()
    });
    assert_none(problems);
}

#[test]
fn an_example_that_is_wrong_or_never_run_is_found() {
    let model = "```yaml\n# m.yaml\noutputs: { y: 1 }\nmodes: { run: }\n```\n";
    let simulate = "```sh\nhyconform simulate m.yaml --duration 1 --step 1\n```\n";
    let right = format!("{model}{simulate}```text\ntime,y\n…\n1,1\n```");
    assert_eq!(Reader::follow(&Page::parse("page.md", &right)), Ok(()));
    for (text, problem) in [
        (right.replace("1,1", "1,2"), "prints"),
        (right.replace("--step", "--stride"), "status 2"),
        (format!("{model}<!-- test: exit 1 -->\n{simulate}"), "status 0"),
        (model.replace("modes", "moods"), "moods"),
        ("```yaml\nstep: 1\n```".into(), "status 2"),
        ("```c\n/* a.c */\n```".into(), "nothing uses a.c"),
        ("```sh\nls\n```".into(), "nothing runs"),
        ("```text\nPASS\n```".into(), "no command"),
        ("    indented".into(), "nothing runs"),
        ("```rust\nlet x = 1;\n```".into(), "doctest"),
        ("<!-- test: by Cargo.toml -->\n```sh\nls -l\n```".into(), "does not"),
        ("<!-- test: not run -->\n```sh\nls\n```".into(), "not been run"),
    ] {
        let found = Reader::follow(&Page::parse("page.md", &text)).expect_err(&text);
        assert!(found.contains(problem), "{text}\ngives {found}");
    }
}
