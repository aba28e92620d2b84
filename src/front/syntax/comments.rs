//! Comments that were probably meant as code.

use murec_runtime::machine::place::Span;

use crate::front::source::Diagnostic;
use crate::s::spelling::continues_word;

/// The warning for a `//` after `form` that reads like Python's whole division.
pub fn division_in_comment(
    text: &str,
    form: Span,
    is_variable: &mut dyn FnMut(&str) -> bool,
) -> Option<Diagnostic> {
    let from_sign = text[form.end as usize..].trim_start_matches([' ', '\t', ')']);
    let comment = from_sign.strip_prefix("//")?.split('\n').next()?.trim();
    let (divisor, rest) =
        comment.split_at(comment.find(|next| !continues_word(next)).unwrap_or(comment.len()));
    let is_number = divisor.parse::<u64>().is_ok_and(|number| number > 1);
    let is_form = rest.is_empty()
        || is_number && rest.trim_start().starts_with(['+', '-', '*', '#']) && !rest.contains(['=', ':']);
    let start = (text.len() - from_sign.len()) as u32;
    let sign = Span { start, end: start + 2, ..form };
    let warning = || Diagnostic::warning(sign, "`//` begins a comment, so nothing is divided here");
    (is_form && (is_number || is_variable(divisor)))
        .then(|| warning().help("`/` divides and rounds down").fix(sign, "/"))
}
