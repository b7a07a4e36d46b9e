//! Options that the library chose, in the forms that give them back to the user.

use serde_json::Value;

use super::setting::{Kind, Setting};
use crate::base::message::Message;

/// The options one after another, for a front end to spell as flags or as keywords.
pub fn as_message(options: &[(Setting, String)]) -> Message {
    Message::joined(options.iter().map(|(setting, text)| setting.at(text)), " ")
}

/// An object with a member for each option. A list of one value is that value.
pub fn as_json(options: &[(Setting, String)]) -> Value {
    let member = |(setting, text): &(Setting, String)| match setting.kind.is_list() && text.contains(',') {
        true => (setting.name, text.split(',').map(|one| typed(setting.kind, one)).collect()),
        false => (setting.name, typed(setting.kind, text)),
    };
    options.iter().map(member).collect()
}

fn typed(kind: Kind, text: &str) -> Value {
    let value = match kind {
        Kind::Switch | Kind::Toggle(_) => text.parse::<bool>().ok().map(Value::from),
        Kind::Real | Kind::Share | Kind::Shares => text.parse::<f64>().ok().map(Value::from),
        Kind::Choice(_) | Kind::Character | Kind::Text | Kind::Texts => None,
        Kind::Values if text.parse::<u64>().is_err() => text.parse::<f64>().ok().map(Value::from),
        _ => text.parse::<u64>().ok().map(Value::from),
    };
    value.unwrap_or_else(|| text.into())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::base::options::filtration::{COVER, MASS, STEP};
    use crate::base::options::frame::{DELAY, LANDMARKS};

    #[test]
    fn each_value_has_the_type_of_its_option() {
        let options = [(COVER, "point"), (MASS, "0.1,1/3"), (STEP, "2"), (DELAY, "3,12"), (LANDMARKS, "auto")];
        let json = as_json(&options.map(|(setting, text)| (setting, text.to_owned())));
        let typed = json!({"cover": "point", "mass": [0.1, "1/3"], "step": 2.0, "delay": [3, 12], "landmarks": "auto"});
        assert_eq!(json, typed);
    }
}
