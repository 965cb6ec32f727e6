//! Prints a graph in Graphviz's DOT language.

use super::{Edge, Graph, Node};
use crate::Notation;
use std::fmt;

// Blue and orange stay apart for colour-blind readers.
const LAZY: &str = "#1464c8";
const EAGER: &str = "#e07b00";
const OTHER: &str = "#8c8c8c";
const SHOWN: &str = "#d6e8ff";
const STUCK: &str = "#c81e1e";

/// The columns of a node's text.
const WIDTH: usize = 60;

/// A longer text is abbreviated. Graphviz refuses one of 16 KiB.
const LONGEST_LABEL: usize = 3000;

/// The most cells that are shown under a term.
const MOST_NOTES: usize = 30;

impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut has_step: Vec<bool> = self.nodes.iter().map(|node| node.cut).collect();
        self.edges.iter().for_each(|edge| has_step[edge.from] = true);
        writeln!(f, "digraph reductions {{")?;
        writeln!(f, r#"  graph [fontname="Helvetica", fontsize=11, pad=0.2];"#)?;
        writeln!(f, r#"  node [fontname="Courier", fontsize=12, shape=box, height=0.3];"#)?;
        writeln!(f, r#"  edge [fontname="Helvetica", fontsize=10, arrowsize=0.7];"#)?;
        for (index, node) in self.nodes.iter().enumerate() {
            write_node(f, &self.notation, index, node, has_step[index])?;
        }
        self.edges.iter().try_for_each(|edge| write_edge(f, edge))?;
        self.write_legend(f)?;
        write!(f, "}}")
    }
}

fn write_node(
    f: &mut fmt::Formatter<'_>,
    notation: &Notation,
    index: usize,
    node: &Node,
    has_step: bool,
) -> fmt::Result {
    let text = Some(notation.pretty(&node.term, WIDTH)).filter(|text| text.len() <= LONGEST_LABEL);
    let notes = node
        .notes
        .iter()
        .take(MOST_NOTES)
        .map(|note| format!("\n{}", String::from_iter(note.chars().take(WIDTH))));
    let text =
        escape(&(text.unwrap_or_else(|| notation.brief(&node.term)) + &String::from_iter(notes)));
    // `\l` ends a line that is aligned to the left, which keeps the indentation.
    let text = if text.contains('\n') { text.replace('\n', "\\l") + "\\l" } else { text };
    let style = if node.cut { "rounded,filled,dashed" } else { "rounded,filled" };
    let fill = if node.shown { SHOWN } else { "white" };
    let color = match node.shown {
        _ if !has_step && !node.is_value => STUCK,
        true => LAZY,
        false => OTHER,
    };
    let border = if node.is_value { ", peripheries=2" } else { "" };
    writeln!(
        f,
        r#"  n{index} [label="{text}", style="{style}", color="{color}", fillcolor="{fill}"{border}];"#
    )
}

fn write_edge(f: &mut fmt::Formatter<'_>, edge: &Edge) -> fmt::Result {
    let Edge { from, to, rule, .. } = edge;
    let both = format!("{LAZY}:{EAGER}");
    let (class, color) = match (edge.lazy, edge.eager) {
        (true, true) => ("lazy eager", both.as_str()),
        (true, false) => ("lazy", LAZY),
        (false, true) => ("eager", EAGER),
        (false, false) => ("other", OTHER),
    };
    let (rule, style) = (escape(rule), if edge.expansion { "dashed" } else { "solid" });
    let emphasis = if edge.lazy || edge.eager { ", penwidth=2.2, weight=4" } else { "" };
    writeln!(
        f,
        r#"  n{from} -> n{to} [label=" {rule} ", class="{class}", color="{color}", style={style}{emphasis}];"#
    )
}

impl Graph {
    fn write_legend(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sample =
            |color, text| format!(r#"<td><font color="{color}"><b>{text}</b></font></td>"#);
        let cut =
            format!("has steps that are left out: the graph is cut at node {}", self.nodes.len());
        let mut rows = vec![
            (sample(LAZY, "lazy path"), "a sugar expands as late as it can"),
            (sample(EAGER, "eager path"), "every sugar expands first"),
            (format!(r#"<td bgcolor="{SHOWN}">shown term</td>"#), "the surface trace shows it"),
            (sample(OTHER, "dashed arrow"), "a sugar expands"),
            (sample(OTHER, "solid arrow"), "a rule of the core applies"),
            (sample(OTHER, "double border"), "a value"),
            (sample(STUCK, "red border"), "a stuck term"),
        ];
        if self.has_choices {
            rows.splice(..2, [(sample(LAZY, "first path"), "a trace without a seed takes it")]);
        }
        if !self.is_complete() {
            rows.push((sample(OTHER, "dashed border"), &cut));
        }
        writeln!(f, r#"  label=<<table border="0" cellspacing="2">"#)?;
        for (sample, meaning) in rows {
            writeln!(f, r#"    <tr>{sample}<td align="left">{meaning}</td></tr>"#)?;
        }
        writeln!(f, "  </table>>;")
    }
}

/// Graphviz gives a meaning to backslashes and to entities such as `&lt;` in a quoted label, and
/// copies into SVG the characters that XML forbids.
fn escape(text: &str) -> String {
    let spell = |c: char| match c {
        '\\' | '"' => format!("\\{c}"),
        '&' => "&amp;".to_owned(),
        _ if c.is_control() && c != '\n' || matches!(c, '\u{fffe}' | '\u{ffff}') => {
            format!("\\\\u{:04X}", u32::from(c))
        }
        _ => c.to_string(),
    };
    text.chars().map(spell).collect()
}
