//! Reads Solidity as words, so that what a formatter has done to a body does not count as a change.

use evm_bitfield_codegen::body::MARKER;

/// The code and the comments of some Solidity.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Tokens {
    code: Vec<String>,
    /// The words of all comments.
    comments: Vec<String>,
}

const fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '$'
}

/// The length of the token or comment that `text` starts with.
fn length(text: &str, first: char) -> usize {
    let end = match first {
        '/' if text.starts_with("//") => text.find(['\n', '\r']),
        '/' if text.starts_with("/*") => text[2..].find("*/").map(|at| at + 4),
        '"' | '\'' => {
            let mut is_escaped = false;
            let closes = |c| {
                let closes = c == first && !is_escaped;
                is_escaped = c == '\\' && !is_escaped;
                closes
            };
            text[1..].find(closes).map(|at| at + 2)
        }
        _ if is_word(first) => text.find(|c| !is_word(c)),
        _ => Some(first.len_utf8()),
    };
    end.unwrap_or(text.len())
}

impl Tokens {
    pub(super) fn new(mut text: &str) -> Self {
        let mut tokens = Self::default();
        while let Some(first) = text.trim_start().chars().next() {
            let token;
            (token, text) = text.trim_start().split_at(length(text.trim_start(), first));
            match token {
                _ if token.starts_with("//") || token.starts_with("/*") => {
                    // `///` keeps its third slash, since only a doc comment marks assembly as safe.
                    tokens.comments.extend(token[2..].split_whitespace().map(String::from));
                }
                "uint" | "int" => tokens.code.push(format!("{token}256")),
                _ if first.is_ascii_digit() => {
                    tokens.code.push(token.replace('_', "").to_lowercase())
                }
                _ if first == '\'' => tokens.code.push(token.replace('\'', "\"")),
                _ => tokens.code.push(token.into()),
            }
            tokens.drop_braces();
        }
        tokens
    }

    /// Takes `) { revert …; }` for `) revert …;`.
    fn drop_braces(&mut self) {
        let [.., semicolon, close] = &self.code[..] else { return };
        if semicolon != ";" || close != "}" {
            return;
        }
        let end = self.code.len() - 2;
        let open = self.code[..end].iter().rposition(|it| matches!(it.as_str(), "{" | "}" | ";"));
        if let Some(open @ 1..) = open
            && self.code[open - 1..open + 2] == [")", "{", "revert"]
        {
            self.code.pop();
            self.code.remove(open);
        }
    }

    /// Whether some syntax in it came with solc 0.8.13.
    pub(super) fn need_assembly_flags(&self) -> bool {
        let is_new = |pair: &[String]| {
            matches!(
                [pair[0].as_str(), pair[1].as_str()],
                ["assembly", "("] | ["using", "{"] | ["global", ";"]
            )
        };
        let statements = self.code.split_inclusive(|token| token == ";");
        // `global` is also a name, so it counts only in a `using`.
        statements.into_iter().any(|statement| {
            let is_using = statement.iter().any(|token| token == "using");
            statement.windows(2).any(|pair| is_new(pair) && (is_using || pair[0] != "global"))
        })
    }
}

/// Whether a body, with its braces, opens with our comment.
pub(super) fn is_ours(body: &str) -> bool {
    let comment = body[1..].trim_start().strip_prefix("//");
    comment.is_some_and(|comment| comment.trim_start().starts_with(MARKER))
}
