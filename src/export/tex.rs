//! What the LaTeX exports share: a document's frame, and text in which nothing is a command.

/// TeX reads a line into a buffer of fixed size, so long names are broken after this many bytes.
const LONGEST_LINE: usize = 200;

pub(super) fn document(packages: &str, body: &str) -> String {
    format!(
        "\\documentclass{{article}}\n\\usepackage[margin=2cm]{{geometry}}\n{packages}\\pagestyle{{empty}}\n\
         \\begin{{document}}\n\\raggedright\n{body}\\end{{document}}\n"
    )
}

/// `picture`, shrunk if it is wider or higher than these TeX lengths.
pub(super) fn fitted(picture: &str, width: &str, height: &str) -> String {
    format!(
        "\\resizebox*{{!}}{{\\ifdim\\totalheight>{height}{height}\\else\\totalheight\\fi}}{{%\n\
         \\resizebox{{\\ifdim\\width>{width}{width}\\else\\width\\fi}}{{!}}{{%\n{}}}}}\n",
        picture.trim_end()
    )
}

/// A line of source, with its spaces.
pub(super) fn code(text: &str) -> String {
    format!("{{{}}}", text.chars().map(character).collect::<String>())
}

/// A sentence, which may be broken between its words. What stands in backticks is set as code.
pub(super) fn prose(text: &str) -> String {
    let (are_paired, mut is_code) = (text.matches('`').count().is_multiple_of(2), false);
    let mut piece = |c: char| match c {
        '`' if are_paired => {
            is_code = !is_code;
            if is_code { "\\texttt{" } else { "}" }.to_owned()
        }
        '\'' if !is_code => "'{}".to_owned(),
        _ => character(c),
    };
    let word = |word: &str| -> String { word.chars().map(&mut piece).collect() };
    let words: Vec<_> = text.split_whitespace().map(word).collect();
    let options = textwrap::Options::new(100)
        .break_words(false)
        .word_separator(textwrap::WordSeparator::AsciiSpace);
    // The braces keep a leading bracket from being read as an option of what stands before.
    format!(
        "{{{}}}",
        textwrap::fill(
            &words.join(" "),
            options.word_splitter(textwrap::WordSplitter::NoHyphenation)
        )
    )
}

/// Any text, for math mode. Only letters, digits and harmless punctuation pass as they are.
pub(super) fn name(text: &str) -> String {
    if text == "ε" {
        return "\\varepsilon".to_owned();
    }
    let mut escaped = String::from("\\textit{");
    let mut line_began = 0;
    for c in text.chars() {
        escaped += &character(c);
        if escaped.len() - line_began > LONGEST_LINE {
            escaped += "%\n";
            line_began = escaped.len();
        }
    }
    escaped + "}"
}

const SYMBOLS: &[(char, &str)] = &[
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "varepsilon"),
    ('ζ', "zeta"),
    ('η', "eta"),
    ('θ', "theta"),
    ('ι', "iota"),
    ('κ', "kappa"),
    ('λ', "lambda"),
    ('μ', "mu"),
    ('ν', "nu"),
    ('ξ', "xi"),
    ('π', "pi"),
    ('ρ', "rho"),
    ('σ', "sigma"),
    ('τ', "tau"),
    ('υ', "upsilon"),
    ('φ', "varphi"),
    ('χ', "chi"),
    ('ψ', "psi"),
    ('ω', "omega"),
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('Θ', "Theta"),
    ('Λ', "Lambda"),
    ('Ξ', "Xi"),
    ('Π', "Pi"),
    ('Σ', "Sigma"),
    ('Φ', "Phi"),
    ('Ψ', "Psi"),
    ('Ω', "Omega"),
    ('¬', "neg"),
    ('→', "to"),
    ('←', "gets"),
    ('∅', "emptyset"),
    ('∧', "wedge"),
    ('∨', "vee"),
    ('·', "cdot"),
    ('×', "times"),
    ('≤', "leq"),
    ('≥', "geq"),
    ('≈', "approx"),
    ('★', "star"),
    ('‹', "langle"),
    ('›', "rangle"),
    ('⟨', "langle"),
    ('⟩', "rangle"),
    ('○', "circ"),
    ('●', "bullet"),
    ('✕', "times"),
    ('«', "ll"),
    ('»', "gg"),
];

fn character(c: char) -> String {
    if let Some((_, command)) = SYMBOLS.iter().find(|(letter, _)| *letter == c) {
        return format!("\\ensuremath{{\\{command}}}");
    }
    if let Some(digit) = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|raised| raised == c) {
        return format!("\\textsuperscript{{{digit}}}");
    }
    if let Some(digit) = "₀₁₂₃₄₅₆₇₈₉".chars().position(|lowered| lowered == c) {
        return format!("\\textsubscript{{{digit}}}");
    }
    match c {
        '␣' => "\\textvisiblespace{}".to_owned(),
        '−' | '─' => "--{}".to_owned(),
        '‘' | '’' | '“' | '”' | '–' | '—' => c.to_string(),
        ' ' => "\\ ".to_owned(),
        '…' => "\\dots{}".to_owned(),
        // The braces keep two of them from forming a ligature.
        '-' | '!' | '?' => format!("{c}{{}}"),
        '(' | ')' | '[' | ']' | '.' | ',' | ':' | ';' | '+' | '=' | '/' | '*' | '@' => {
            c.to_string()
        }
        // The typewriter font has every printable ASCII character in its place.
        _ if c.is_ascii_punctuation() => format!("\\textup{{\\texttt{{\\char{}}}}}", u32::from(c)),
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        'À'..='ÿ' if !"ÐÞðþ".contains(c) => c.to_string(),
        // pdflatex stops at a character that its fonts lack.
        _ => format!("\\textup{{\\scriptsize\\texttt{{U+{:04X}}}}}", u32::from(c)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_character_of_a_name_is_a_command() {
        for c in r#"\{}$&#^_~%"<>|`'"#.chars() {
            assert_eq!(character(c), format!(r"\textup{{\texttt{{\char{}}}}}", u32::from(c)));
        }
        assert_eq!(name("α游"), r"\textit{\ensuremath{\alpha}\textup{\scriptsize\texttt{U+6E38}}}");
    }
}
