//! Whatever the manual points to exists: files, headings and flags. So do the pages that code names.

use std::path::Path;

use crate::assert_none;
use crate::page::{Page, read};
use crate::sandbox::{ROOT, Sandbox};

/// Flags of other programs that the manual names.
const FOREIGN_FLAGS: &[&str] = &["--hyconform-host", "--mode", "--tolerance"];

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let pages = Page::all();
    let place = |path: &Path| Path::new(ROOT).join(path).canonicalize().ok();
    let leads_somewhere = |page: &Page, link: &str| {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let own = Path::new(&page.path);
        let target =
            place(&if file.is_empty() { own.to_owned() } else { own.with_file_name(file) });
        let has_anchor = |page: &Page| {
            page.anchors.iter().any(|known| known == anchor) && place(page.path.as_ref()) == target
        };
        target.is_some() && (anchor.is_empty() || pages.iter().any(has_anchor))
    };
    assert_none(pages.iter().flat_map(|page| {
        let links = page.links.iter().filter(|link| !link.starts_with("https://"));
        let broken = links.filter(|link| !leads_somewhere(page, link));
        broken.map(|link| format!("{}: {link} leads nowhere", page.path))
    }));
}

#[test]
fn every_rust_file_in_the_text_exists() {
    let exists = |name: &str| {
        ["", "src", "tests"].iter().any(|folder| Path::new(ROOT).join(folder).join(name).exists())
    };
    let pages = Page::all();
    assert_none(pages.iter().flat_map(|page| {
        let paths = page.spans.iter().filter(|span| span.ends_with(".rs") && span.contains('/'));
        let missing = paths.filter(|path| !exists(path));
        missing.map(|path| format!("{}: there is no {path}", page.path))
    }));
}

#[test]
fn the_index_lists_every_page() {
    let pages = Page::all();
    let index = pages.iter().find(|page| page.path == "docs/README.md").unwrap();
    let names = pages.iter().filter_map(|page| page.path.strip_prefix("docs/"));
    let unlisted =
        names.filter(|name| *name != "README.md" && !index.links.iter().any(|link| link == name));
    assert_none(unlisted.map(|name| format!("docs/README.md lacks {name}")));
}

#[test]
fn every_page_that_code_names_exists() {
    let folders = [
        ".ci",
        ".github",
        "benches",
        "campaigns",
        "examples",
        "include",
        "python",
        "src",
        "Cargo.toml",
    ];
    let entries =
        folders.iter().flat_map(|folder| walkdir::WalkDir::new(Path::new(ROOT).join(folder)));
    let mut problems = Vec::new();
    for path in entries.map(|entry| entry.unwrap().into_path()) {
        let text = std::fs::read_to_string(&path).unwrap_or_default();
        let names = text.split("docs/").skip(1).filter_map(|rest| Some(rest.split_once(".md")?.0));
        for name in names.filter(|name| name.chars().all(|c| c.is_ascii_lowercase() || c == '-')) {
            if read(&format!("docs/{name}.md")).is_none() {
                problems.push(format!("{}: there is no docs/{name}.md", path.display()));
            }
        }
    }
    assert_none(problems);
}

#[test]
fn every_flag_in_the_text_exists() {
    let sandbox = Sandbox::new();
    let overview = sandbox.run("--help").stdout;
    let commands = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = commands.map_while(|line| line.split_whitespace().next());
    let mut known: String =
        commands.map(|command| sandbox.run(&format!("help {command}")).stdout).collect();
    // The Dask driver and the benchmarks are scripts with flags of their own.
    for folder in ["python/hyconform", "benches"] {
        let scripts = std::fs::read_dir(Path::new(ROOT).join(folder)).unwrap();
        known.extend(scripts.flat_map(|entry| std::fs::read_to_string(entry.unwrap().path())));
    }
    let known: Vec<&str> = flags(&known).chain(FOREIGN_FLAGS.iter().copied()).collect();
    let pages = Page::all();
    assert_none(pages.iter().flat_map(|page| {
        let ours = page
            .spans
            .iter()
            .filter(|span| span.starts_with("--") || span.starts_with("hyconform "));
        let unknown = ours.flat_map(|span| flags(span)).filter(|flag| !known.contains(flag));
        unknown.map(|flag| format!("{}: no command has {flag}", page.path))
    }));
}

fn flags(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
    words.filter(|word| word.starts_with("--") && word.len() > 2)
}
