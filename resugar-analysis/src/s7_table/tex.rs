//! Sets the text of a rule in LaTeX's math mode. Whatever a language's author wrote comes out as text.

use crate::model::language::{Language, Sort};

const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi \
    ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega";

/// The signs between the parts of a rule.
const RELATIONS: [(&str, &str); 16] = [
    ("⊢", r"\vdash"),
    ("|-", r"\vdash"),
    ("⊣", r"\dashv"),
    ("∈", r"\in"),
    ("≠", r"\neq"),
    ("!=", r"\neq"),
    ("→", r"\longrightarrow"),
    ("=>", r"\Rightarrow"),
    ("==>", r"\Downarrow"),
    ("->", r"\to"),
    ("-->", r"\longrightarrow"),
    ("~>", r"\leadsto"),
    ("|", r"\mid"),
    (":", ":"),
    ("=", "="),
    ("<:", r"\mathrel{<:}"),
];

/// The words that join the parts of a rule.
const PROSE: [&str; 16] = [
    "quotes",
    "if",
    "where",
    "binds",
    "in",
    "assigns",
    "defines",
    "except",
    "stuck",
    "steps",
    "does",
    "fresh",
    "generalize",
    "instantiate",
    "scopes",
    "as",
];

/// For text mode, in a typewriter font, which has every printable ASCII character in its own place.
pub(super) fn text(text: &str) -> String {
    let letter = |c: char| match c {
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        ' ' => r"\ ".into(),
        _ if c.is_ascii_graphic() => format!(r"{{\char{}}}", u32::from(c)),
        _ if let Some(name) = greek(c) => format!(r"\ensuremath{{\{name}}}"),
        _ => format!("<U+{:04X}>", u32::from(c)),
    };
    text.chars().map(letter).collect()
}

fn greek(letter: char) -> Option<&'static str> {
    GREEK.split_whitespace().find_map(|entry| entry.strip_prefix(letter))
}

pub(super) fn math(language: &Language, rule: &str) -> String {
    let (mut out, mut rest, mut depth, mut spaced) = (String::new(), rule.trim(), 0_usize, false);
    // Whether the last token was a term, or the end of one, so that another needs a space.
    let mut after_term = false;
    while let Some(first) = rest.chars().next() {
        let token;
        (token, rest) = rest.split_at(token_length(rest, first));
        let relation = RELATIONS.iter().find(|(sign, _)| *sign == token).filter(|_| depth == 0);
        // A sign that is an alternative of a class is a name.
        let relation =
            relation.filter(|_| token == "|" || !rest.is_empty() && !rest.starts_with(" |"));
        let (piece, starts, ends) = match token {
            " " => {
                spaced = true;
                continue;
            }
            _ if let Some((_, command)) = relation => (format!(" {command} "), false, false),
            ":=" => (r" \mathrel{:=} ".into(), false, false),
            "," => (",".into(), false, false),
            "(" | "[" => (token.into(), spaced, false),
            "]" if out.ends_with('[') => (r"\,]".into(), false, true),
            ")" | "]" => (token.into(), false, true),
            "..." => (r"{\ldots}".into(), true, true),
            _ if depth == 0
                && PROSE.contains(&token)
                && (token == "does" || rest.starts_with(' ')) =>
            {
                (format!(r"\textrm{{{token}}}"), true, true)
            }
            _ => (atom(language, token), true, true),
        };
        depth = (depth + usize::from(matches!(token, "(" | "[")))
            .saturating_sub(usize::from(matches!(token, ")" | "]")));
        out += if after_term && starts { r"\;\penalty3000\relax " } else { "" };
        out += &piece;
        (after_term, spaced) = (ends, false);
    }
    out
}

fn token_length(text: &str, first: char) -> usize {
    let (mut depth, mut in_string, mut escaped) = (0, false, false);
    let mut closes = |c: char| {
        match c {
            _ if std::mem::take(&mut escaped) => {}
            '"' => in_string = !in_string,
            _ if in_string => escaped = c == '\\',
            '{' => depth += 1,
            '}' => depth -= 1,
            _ => {}
        }
        depth == 0 && !in_string
    };
    let is_separate = |c| " ()[],".contains(c);
    match first {
        '"' | '{' => {
            text.char_indices().find(|(_, c)| closes(*c)).map_or(text.len(), |(at, _)| at + 1)
        }
        _ if is_separate(first) => 1,
        _ => text.find(is_separate).unwrap_or(text.len()),
    }
}

fn atom(language: &Language, token: &str) -> String {
    let word = language.lookup(token, Default::default()).map(|word| language.sort(&word));
    let is_function = language.defined.function(token).is_some();
    let mut letters = token.chars();
    match (letters.next().and_then(greek), letters.as_str()) {
        (Some(name), "") => format!(r"{{\{name}}}"),
        _ if token == "->" => r"{\to}".into(),
        _ if token == "C" && word.is_none() => "C".into(),
        _ if token.starts_with(['"', '{']) => {
            let words: Vec<_> =
                token.split(' ').map(|word| format!(r"\rgcode{{{}}}", text(word))).collect();
            words.join(r"\rgcode{\ }\allowbreak ")
        }
        _ if word == Some(Sort::Sugar) => format!(r"\rgsugar{{{}}}", text(token)),
        _ if word.is_some() || is_function || !token.starts_with(char::is_alphabetic) => {
            format!(r"\rgname{{{}}}", text(token))
        }
        _ => metavariable(token),
    }
}

/// `t1`, `v_rest` and `n:int`, with their subscripts lowered.
fn metavariable(token: &str) -> String {
    let (name, kind) = token.split_once(':').unwrap_or((token, ""));
    let (name, primes) = name.split_at(name.trim_end_matches('′').len());
    let digits = name.trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let (stem, index) = name.split_once('_').unwrap_or(name.split_at(digits));
    let italic = |part: &str| {
        let letter = |c: char| match greek(c) {
            Some(name) => format!(r"{{\{name}}}"),
            None if c.is_ascii_alphanumeric() => c.to_string(),
            None => format!(r"\rgcode{{{}}}", text(&c.to_string())),
        };
        let letters: String = part.chars().map(letter).collect();
        if part.len() > 1 && part.starts_with(|c: char| c.is_ascii_alphabetic()) {
            format!(r"\mathit{{{letters}}}")
        } else {
            letters
        }
    };
    let index = if index.is_empty() { String::new() } else { format!("_{{{}}}", italic(index)) };
    let kind = if kind.is_empty() { String::new() } else { format!(r"{{:}}{}", italic(kind)) };
    format!("{{{}{}{index}}}{kind}", italic(stem), "'".repeat(primes.chars().count()))
}
