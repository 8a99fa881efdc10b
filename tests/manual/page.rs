//! What the tests need of a Markdown page.

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::sandbox::ROOT;

#[derive(Default)]
pub struct Page {
    /// From the root of the checkout, with `/`.
    pub path: String,
    pub blocks: Vec<Block>,
    /// The targets of links and images.
    pub links: Vec<String>,
    /// The anchors of the headings, as GitHub makes them.
    pub anchors: Vec<String>,
    /// Code inside a line of text.
    pub spans: Vec<String>,
}

/// A block of code.
#[derive(Default)]
pub struct Block {
    pub line: usize,
    pub language: String,
    pub text: String,
    /// The last paragraph above it.
    pub introduction: String,
    /// The comments `<!-- test: … -->` since the last block, without those marks.
    pub directions: Vec<String>,
}

impl Page {
    /// The README and the pages of `docs`.
    pub fn all() -> Vec<Self> {
        let names = std::fs::read_dir(format!("{ROOT}/docs")).unwrap();
        let paths = names.map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
        let paths = paths.filter(|path| path.ends_with(".md")).chain(["README.md".to_owned()]);
        paths.map(|path| Self::parse(&path, &read(&path).unwrap())).collect()
    }

    pub fn parse(path: &str, markdown: &str) -> Self {
        let mut page = Self { path: path.to_owned(), ..Self::default() };
        let mut next = Block::default();
        // The text of the paragraph, heading or block that is open.
        let mut text = String::new();
        for (event, range) in Parser::new_ext(markdown, Options::ENABLE_TABLES).into_offset_iter() {
            match event {
                Event::Start(Tag::Paragraph | Tag::Heading { .. }) => text.clear(),
                Event::Start(Tag::CodeBlock(kind)) => {
                    text.clear();
                    next.line = markdown[..range.start].matches('\n').count() + 1;
                    if let CodeBlockKind::Fenced(info) = kind {
                        next.language = info.split([' ', ',']).next().unwrap().to_owned();
                    }
                }
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.into_string());
                }
                Event::Text(piece) => text += &piece,
                Event::SoftBreak => text.push(' '),
                Event::Code(code) => {
                    text += &code;
                    page.spans.push(code.into_string());
                }
                Event::Html(html) => {
                    let direction = html.trim().strip_prefix("<!-- test:");
                    next.directions
                        .extend(direction.map(|d| d.trim_end_matches("-->").trim().into()));
                }
                Event::End(TagEnd::Paragraph) => next.introduction = text.clone(),
                Event::End(TagEnd::Heading(_)) => page.anchors.push(anchor(&text)),
                Event::End(TagEnd::CodeBlock) => {
                    page.blocks.push(Block { text: text.clone(), ..std::mem::take(&mut next) });
                }
                _ => {}
            }
        }
        page
    }
}

impl Block {
    /// What follows `word` in the direction that starts with it.
    pub fn direction(&self, word: &str) -> Option<&str> {
        self.directions.iter().find_map(|direction| direction.strip_prefix(word)).map(str::trim)
    }

    /// A block is a file if its first line is a comment that holds only a name with an extension.
    pub fn file_name(&self) -> Option<&str> {
        let words: Vec<&str> = self.text.lines().next()?.split_whitespace().collect();
        let (["#", name] | ["/*", name, "*/"]) = words[..] else { return None };
        name.contains('.').then_some(name)
    }

    /// The words of each line of a shell that is more than a comment.
    pub fn commands(&self) -> Vec<Vec<String>> {
        let text = self.text.replace("\\\n", "");
        let commands = text.lines().map(|line| shlex::split(line).unwrap_or(vec![line.into()]));
        commands.filter(|words| !words.is_empty()).collect()
    }
}

/// A text file of the checkout, whatever line ends git has given it.
pub fn read(path: &str) -> Option<String> {
    Some(std::fs::read_to_string(format!("{ROOT}/{path}")).ok()?.replace('\r', ""))
}

fn anchor(heading: &str) -> String {
    let is_kept = |letter: &char| letter.is_alphanumeric() || "-_".contains(*letter);
    heading.to_lowercase().replace(' ', "-").chars().filter(is_kept).collect()
}
