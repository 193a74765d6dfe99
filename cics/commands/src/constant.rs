//! DFHRESP and DFHVALUE, which stand for numbers in a program.

use zsys_source::{Diagnostic, did_you_mean};

use crate::{Condition, cvda};

/// The value of `DFHRESP(name)` or, for any other function, of `DFHVALUE(name)`.
pub fn constant(function: &str, name: &str) -> Result<i32, Box<Diagnostic>> {
    let unknown = |kind, help| {
        let message = format!("{name} is not a {kind} that zsys knows");
        Box::new(Diagnostic::error(message).with_optional_help(help))
    };
    if function.eq_ignore_ascii_case("DFHRESP") {
        let names = Condition::all().map(Condition::name);
        let condition = Condition::by_name(name).map(|it| it.0.into());
        condition.ok_or_else(|| unknown("condition", did_you_mean(name, names)))
    } else {
        cvda::by_name(name).ok_or_else(|| unknown("CVDA", did_you_mean(name, cvda::names())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_that_no_command_uses_have_ibms_numbers() {
        let value = |function, name| constant(function, name).ok();
        assert_eq!(value("DFHVALUE", "ENABLED"), Some(23));
        assert_eq!(value("DFHVALUE", "http"), Some(1096));
        assert_eq!(value("DFHVALUE", "NORMAL"), Some(1016));
        assert_eq!(value("dfhresp", "NORMAL"), Some(0));
        assert_eq!(value("DFHRESP", "TEMPLATERR"), Some(117));
        assert_eq!(value("DFHRESP", "ENABLED"), None);
    }

    #[test]
    fn no_value_has_two_rows() {
        let names: std::collections::BTreeSet<_> = cvda::names().collect();
        assert_eq!(names.len(), cvda::names().count());
    }
}
