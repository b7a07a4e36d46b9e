//! The words of a suggested command, as the user's shell and our own parser must be given them.

use std::path::Path;

/// One argument, which the shell hands over unchanged.
pub fn quoted(word: &str) -> String {
    if cfg!(windows) { for_windows(word) } else { for_posix(word) }
}

/// A file as an argument. A lone `-` stays standard input, and no other name is taken for a flag.
pub fn file(path: &Path) -> String {
    let name = path.to_string_lossy();
    if name.starts_with('-') && name != "-" { quoted(&format!("./{name}")) } else { quoted(&name) }
}

/// The flag `--long` with its value, joined by `=` if the value would be taken for another flag.
pub fn option(long: &str, value: &str) -> String {
    if value.starts_with('-') { quoted(&format!("--{long}={value}")) } else { format!("--{long} {}", quoted(value)) }
}

/// Zsh expands a leading `=`.
fn is_plain(word: &str, punctuation: &str) -> bool {
    !word.is_empty() && !word.starts_with('=') && word.chars().all(|c| c.is_alphanumeric() || punctuation.contains(c))
}

fn for_posix(word: &str) -> String {
    if is_plain(word, "-_./,:+=@%") { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// Double quotes suit PowerShell, the Command Prompt and Git Bash alike. Where PowerShell would read something inside
/// them, the word is written for PowerShell, which is Windows' default. It takes curly quotes for straight ones.
fn for_windows(word: &str) -> String {
    if is_plain(word, "-_./:+=") {
        word.to_owned()
    } else if word.contains(['$', '`', '"', '“', '”', '„']) {
        let doubled = |c| std::iter::repeat_n(c, if "'‘’‚‛".contains(c) { 2 } else { 1 });
        format!("'{}'", word.chars().flat_map(doubled).collect::<String>())
    } else {
        format!("\"{word}\"")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(unix)]
    #[test]
    fn a_posix_shell_hands_each_word_over() {
        let words = ["a.csv", "", "my cloud.csv", "it's", "$HOME", "*", "~", "a\\b", "\"x\"", "x;y", "#1", "größe,µm"];
        let script = format!("printf '%s\\n' {}", words.map(quoted).join(" "));
        let printed = std::process::Command::new("sh").args(["-c", &script]).output().unwrap().stdout;
        assert_eq!(String::from_utf8(printed).unwrap().lines().collect::<Vec<_>>(), words);
    }

    #[test]
    fn windows_gets_double_quotes_where_they_are_enough() {
        let words = ["ring.csv", r"C:\My data\it's.csv", "x,y", "Ann's $.csv"];
        assert_eq!(words.map(for_windows), ["ring.csv", r#""C:\My data\it's.csv""#, "\"x,y\"", "'Ann''s $.csv'"]);
    }

    #[test]
    fn a_leading_dash_makes_no_flag() {
        assert_eq!(["-x.csv", "-", "x.csv"].map(|name| file(Path::new(name))), ["./-x.csv", "-", "x.csv"]);
        assert_eq!([option("columns", "-x"), option("columns", "x")], ["--columns=-x", "--columns x"]);
    }
}
