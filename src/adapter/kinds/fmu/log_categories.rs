//! Picks the categories of an FMU's log that tell what went wrong. To format a message for each call
//! can take several times as long as the calls do.

/// What such a category is called, apart from [`PREFIXES`], its case and a plural.
const PROBLEMS: [&str; 5] = [ERROR, "warning", "discard", "fatal", "pending"];
const ERROR: &str = "error";
/// The standard suggests `logStatusError`. The FMU SDK, and the exporters built on it, have `logError`.
const PREFIXES: [&str; 2] = ["logstatus", "log"];

/// Those of the `declared` categories. Empty if none is for errors, which may then come under any.
pub fn of_problems(declared: &[String]) -> Vec<String> {
    if !declared.iter().any(|name| topic(name) == ERROR) {
        return Vec::new();
    }
    declared.iter().filter(|name| PROBLEMS.contains(&&*topic(name))).cloned().collect()
}

fn topic(category: &str) -> String {
    let name = category.to_lowercase().replace('_', "");
    let bare = PREFIXES.iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(&name);
    bare.trim_end_matches('s').to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_is_narrowed_only_if_errors_have_a_category() {
        for (declared, picked) in [
            ("logEvents logStatusWarning logStatusError", "logStatusWarning logStatusError"),
            ("logAll logError logFmiCall logEvent", "logError"),
            ("LOG_ERRORS Warnings calls", "LOG_ERRORS Warnings"),
            ("logErrorEstimates logStatusWarning", ""),
        ] {
            let declared: Vec<String> = declared.split(' ').map(Into::into).collect();
            assert_eq!(of_problems(&declared).join(" "), picked);
        }
    }
}
