//! Small helpers for reading XML.

use roxmltree::Node;

pub fn child<'a, 'i>(node: Node<'a, 'i>, name: &str) -> Option<Node<'a, 'i>> {
    node.children().find(|child| child.has_tag_name(name))
}

/// The child elements of a node that may be missing.
pub fn elements<'a, 'i>(node: Option<Node<'a, 'i>>) -> impl Iterator<Item = Node<'a, 'i>> {
    node.into_iter().flat_map(|node| node.children()).filter(Node::is_element)
}

/// An attribute that is a finite number or a boolean.
pub fn number(node: Node<'_, '_>, key: &str) -> Option<f64> {
    parse_number(node.attribute(key)?.trim())
}

/// An attribute that is a list of those.
pub fn numbers(node: Node<'_, '_>, key: &str) -> Option<Vec<f64>> {
    node.attribute(key)?.split_whitespace().map(parse_number).collect()
}

fn parse_number(text: &str) -> Option<f64> {
    match text {
        "true" => Some(1.0),
        "false" => Some(0.0),
        text => text.parse().ok().filter(|number: &f64| number.is_finite()),
    }
}

pub fn required<'a>(node: Node<'a, '_>, key: &str) -> Result<&'a str, String> {
    node.attribute(key)
        .ok_or_else(|| at(node, &format!("<{}> has no `{key}`", node.tag_name().name())))
}

/// `cause`, with the node's line before it.
pub fn at(node: Node<'_, '_>, cause: &str) -> String {
    format!("line {}: {cause}", node.document().text_pos_at(node.range().start).row)
}

/// How deeply the elements are nested, judged from the brackets alone.
pub fn depth(text: &str) -> usize {
    let mut depth = 0_usize;
    let mut deepest = 0;
    for tag in text.split('<').skip(1) {
        let is_self_closing =
            || tag.rsplit_once('>').is_some_and(|(inside, _)| inside.ends_with('/'));
        match tag.bytes().next() {
            Some(b'/') => depth = depth.saturating_sub(1),
            Some(b'!' | b'?') => {}
            _ if is_self_closing() => {}
            _ => depth += 1,
        }
        deepest = deepest.max(depth);
    }
    deepest
}
