//! Lisp text as tokens, for comparing values and programs without reading them.

/// Parentheses, and the runs of characters between them and white space. Comments are left out,
/// and letters are in upper case, except where they are quoted or escaped.
pub fn tokens(text: &str) -> Vec<String> {
    let mut tokens = vec![String::new()];
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        let token = tokens.last_mut().expect("one is always begun");
        match c {
            '\\' => token.extend([c].into_iter().chain(chars.next())),
            '#' if chars.next_if_eq(&'|').is_some() => {
                let mut depth = 1;
                while let Some(c) = chars.next() {
                    match c {
                        '#' if chars.next_if_eq(&'|').is_some() => depth += 1,
                        '|' if chars.next_if_eq(&'#').is_some() => depth -= 1,
                        _ => {}
                    }
                    if depth == 0 {
                        break;
                    }
                }
            }
            '"' | '|' => {
                token.push(c);
                while let Some(inner) = chars.next() {
                    token.push(inner);
                    match inner {
                        '\\' => token.extend(chars.next()),
                        _ if inner == c => break,
                        _ => {}
                    }
                }
            }
            ';' => while chars.next_if(|&c| c != '\n').is_some() {},
            '(' | ')' => tokens.extend([c.to_string(), String::new()]),
            _ if c.is_whitespace() => tokens.push(String::new()),
            _ => token.push(c.to_ascii_uppercase()),
        }
    }
    tokens.retain(|token| !token.is_empty());
    tokens
}

/// How a token changes the depth of parentheses.
pub fn nesting(token: &str) -> i32 {
    i32::from(token == "(") - i32::from(token == ")")
}

/// Whether two texts spell the same Lisp value: case, spacing and the ways to write a float or a
/// quotation matter only where they do to Lisp.
pub fn same_value(a: &str, b: &str) -> bool {
    a == b || spelt_out(a) == spelt_out(b)
}

/// The workers print no function's name, but an expected value may have one.
fn without_function_names(text: &str) -> String {
    let mut pieces = text.split("#<FUNCTION ");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| match piece.split_once('>') {
        Some((_, rest)) if !text.contains('"') => format!("{text}#<FUNCTION>{rest}"),
        _ => format!("{text}#<FUNCTION {piece}"),
    })
}

fn spelt_out(text: &str) -> Vec<String> {
    let mut out = Vec::new();
    // The depth at which each quotation that is still open began.
    let (mut quotations, mut depth) = (Vec::new(), 0);
    for token in tokens(&without_function_names(text)) {
        let mut token = token.as_str();
        while let Some((operator, rest)) = [("'", "QUOTE"), ("#'", "FUNCTION")]
            .into_iter()
            .find_map(|(mark, operator)| Some((operator, token.strip_prefix(mark)?)))
        {
            out.extend(["(", operator].map(str::to_owned));
            quotations.push(depth);
            token = rest;
        }
        if !token.is_empty() {
            out.push(as_float(token).or(as_named_character(token)).unwrap_or(token.to_owned()));
            depth += nesting(token);
            while quotations.pop_if(|began| *began == depth && token != "#").is_some() {
                out.push(")".to_owned());
            }
        }
    }
    out
}

/// One spelling for a token that is a character with a name.
fn as_named_character(token: &str) -> Option<String> {
    match token.strip_prefix("#\\")? {
        " " => Some("#\\SPACE".to_owned()),
        name => (name.chars().count() > 1).then(|| token.to_ascii_uppercase()),
    }
}

/// One spelling for a token that is a float.
fn as_float(token: &str) -> Option<String> {
    let digits = token.trim_start_matches(['+', '-', '.']);
    let is_integer = digits.trim_end_matches('.').bytes().all(|byte| byte.is_ascii_digit());
    if !digits.starts_with(|c: char| c.is_ascii_digit()) || is_integer {
        return None;
    }
    let number = token.replace(['S', 'F', 'D', 'L'], "E");
    Some(if token.contains(['D', 'L']) {
        format!("{:e} double", number.parse::<f64>().ok()?)
    } else {
        format!("{:e} single", number.parse::<f32>().ok()?)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_compared_as_lisp_reads_them() {
        for (a, b) in [
            ("(#<FUNCTION CAR> 1)", "(#<FUNCTION> 1)"),
            ("( a  (b) \"x\\\"y\" c)", "(A (B) \"x\\\"y\" C)"),
            ("('a #'f ''(b 'c))", "((QUOTE A) (FUNCTION F) (QUOTE (QUOTE (B (QUOTE C)))))"),
            ("(#\\  #\\newline)", "(#\\Space #\\Newline)"),
            ("(1.e10 1.d-5 2.50)", "(1.0e10 1.0d-5 2.5)"),
        ] {
            assert!(same_value(a, b), "{a} {b}");
        }
        for (a, b) in [
            ("\"a\"", "\"A\""),
            ("#\\a", "#\\A"),
            ("(1 2)", "(12)"),
            ("1.0", "1"),
            ("1.0", "1.0d0"),
            ("('a b)", "((quote a b))"),
            ("\"a;b\"", "\"a;c\""),
            ("100000000000000000001", "100000000000000000002"),
        ] {
            assert!(!same_value(a, b), "{a} {b}");
        }
    }

    #[test]
    fn comments_are_no_tokens() {
        let text = "(a ; b\n #| c #| d |# ) |# #\\; #\\( |;|)";
        assert_eq!(tokens(text), ["(", "A", "#\\;", "#\\(", "|;|", ")"]);
    }
}
