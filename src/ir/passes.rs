use super::Program;
pub fn pass_names() -> Vec<&'static str> { vec![] }
pub fn optimise(_program: &mut Program, _disabled: &[String]) {}
