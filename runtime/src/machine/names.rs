//! The operations on names.

use super::{Machine, Trouble};
use crate::heap::Roots;
use crate::machine::limits::{Limit, MAX_DIGITS};
use crate::machine::operation::Primitive;
use crate::value::Value;
use crate::value::name::Name;
use crate::value::word::Word;

impl Machine {
    pub(super) fn apply_to_names(
        &mut self,
        primitive: Primitive,
        operands: &[Word],
        roots: Roots,
    ) -> Result<Word, Trouble> {
        if primitive == Primitive::Enum {
            self.require_numbers(operands)?;
            return Ok(self.name_word(self.number(operands[0]).into_owned(), roots)?);
        }
        let name =
            self.name(operands[0]).ok_or_else(|| self.undefined("{} is not a name", &operands[..1]))?;
        let result = match primitive {
            Primitive::Index => Value::number(name.index().clone()),
            Primitive::Concat => self.concat(&name, operands[1])?,
            _ => Value::list(name.spell(self.watch())?.chars().map(character)),
        };
        Ok(self.import(&result, &[], roots)?)
    }

    /// A name followed by a name or a number.
    fn concat(&self, first: &Name, second: Word) -> Result<Value, Trouble> {
        if second.is_pair() {
            return Err(self.undefined("{} is neither a name nor a number", &[second]));
        }
        let watch = self.watch();
        let spelling = first.spell(watch)? + &self.export(second)?.show(watch)?;
        if spelling.len() > MAX_DIGITS {
            return Err(Limit::Size(format!("a name would have more than {MAX_DIGITS} characters")).into());
        }
        Ok(Value::name(Name::parse_within(&spelling, watch)?.expect("it begins with a letter")))
    }
}

fn character(character: char) -> Value {
    character.to_string().parse().expect("a letter is a name and a digit is a number")
}
