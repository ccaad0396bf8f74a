//! The passwords among the arguments of a program.

use connlint_model::{Origin, known_name};
use connlint_source::{Escape, Slice};
use connlint_syntax::command_line::words;
use connlint_syntax::prose::Genre;
use connlint_vocabulary::keyword;

use crate::draft::Draft;
use crate::{address, free_text, setting};

/// Programs whose option for a password does not say so in its name, each with that option and
/// the one for the user. The value may be joined to either.
const SHORT_OPTIONS: [(&[&str], &str, &str); 4] = [
    (&["bcp", "sqlcmd", "osql", "isql"], "-P", "-U"),
    (&["mysql", "mysqldump", "7z", "7za", "rar", "winrar"], "-p", "-u"),
    (&["dtexec", "dtutil"], "/De", "/U"),
    (&["zip", "unzip"], "-P", "-U"),
];
/// In these, `-p` alone asks for the password, and a separate word is something else.
const JOINED_ONLY: &str = "-p";
/// They take `user/password@database`.
const ORACLE_PROGRAMS: [&str; 5] = ["sqlplus", "sqlldr", "expdp", "impdp", "rman"];
/// `net use \\server\share password /user:name`.
const NET_USE: [&str; 2] = ["net", "use"];

/// `line` starts with the program, or with a shell that runs it.
pub(crate) fn read(draft: &mut Draft<'_>, line: Slice<'_>) {
    if !draft.has_room_for(&line) {
        return;
    }
    let words = words(line);
    draft.read_late(|late| {
        late.read_unused(|unused| {
            read_long_options(unused, &words);
            read_short_options(unused, &words);
            read_accounts(unused, &words);
        });
        free_text::read_prose(late, line, Genre::Code);
    });
}

/// `--password x`, `-pw x`, `/ApiKey:x`.
fn read_long_options(draft: &mut Draft<'_>, words: &[Slice<'_>]) {
    for (index, word) in words.iter().enumerate().filter(|(_, word)| is_option(word)) {
        let option = word.trim_start_matches(['-', '/']);
        let pair =
            option.split_once([':', '=']).or_else(|| Some((option, value_after(words, index)?)));
        let Some((key, value)) = pair else { continue };
        if draft.vocabulary.names.meaning(&key, &keyword(&key)).is_some() {
            setting::state(draft, key, unquoted(value).as_slice(), Origin::Parameter);
        }
    }
}

fn read_short_options(draft: &mut Draft<'_>, words: &[Slice<'_>]) {
    for (programs, password_option, user_option) in SHORT_OPTIONS {
        let Some(arguments) = after_program(words, programs) else { continue };
        if let Some(password) = short_option(arguments, password_option) {
            draft.connection.user = short_option(arguments, user_option).and_then(known_name);
            setting::state_password(draft, unquoted(password).as_slice(), Origin::Parameter);
        }
    }
}

fn short_option<'a>(words: &[Slice<'a>], option: &str) -> Option<Slice<'a>> {
    // Windows' own options have no letter case, and can be written out.
    if option.starts_with('/') {
        let index =
            words.iter().position(|word| word.strip_prefix_ignore_case(option).is_some())?;
        return value_after(words, index);
    }
    let index = words.iter().position(|word| word.starts_with(option))?;
    let joined = Some(words[index].skip(option.len())).filter(|value| !value.is_empty());
    joined.or_else(|| value_after(words, index).filter(|_| option != JOINED_ONLY))
}

fn read_accounts(draft: &mut Draft<'_>, words: &[Slice<'_>]) {
    let is_account =
        |word: &&Slice<'_>| !is_option(word) && word.contains('/') && word.contains('@');
    if let Some(account) =
        after_program(words, &ORACLE_PROGRAMS).and_then(|rest| rest.iter().find(is_account))
    {
        address::read_server(draft, account.after_last('='));
    }
    let is_net_use =
        |pair: &[Slice<'_>]| pair.iter().zip(NET_USE).all(|(word, name)| is_program(word, &[name]));
    let Some(start) = words.windows(NET_USE.len()).position(is_net_use) else { return };
    let mut after_share = words[start..].iter().skip_while(|word| !word.starts_with(r"\\")).skip(1);
    if let Some(password) =
        after_share.find(|word| !is_option(word)).filter(|word| !word.starts_with(['&', '|', '>']))
    {
        setting::state_password(draft, unquoted(*password).as_slice(), Origin::Parameter);
    }
}

fn after_program<'w, 'a>(words: &'w [Slice<'a>], programs: &[&str]) -> Option<&'w [Slice<'a>]> {
    words.iter().position(|word| is_program(word, programs)).map(|index| &words[index + 1..])
}

/// With any folder and extension.
fn is_program(word: &str, programs: &[&str]) -> bool {
    let file = word.rsplit(['\\', '/']).next().unwrap_or(word);
    let name = file.split('.').next().unwrap_or(file);
    programs.iter().any(|program| program.eq_ignore_ascii_case(name))
}

fn is_option(word: &str) -> bool {
    word.starts_with(['-', '/'])
}

fn value_after<'a>(words: &[Slice<'a>], index: usize) -> Option<Slice<'a>> {
    words.get(index + 1).copied().filter(|word| !is_option(word))
}

fn unquoted(value: Slice<'_>) -> connlint_source::Text {
    value.trim_matches(['"', '\'']).decode(Escape::Bare)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{settings, text};

    fn found(line: &str) -> Vec<String> {
        settings(|draft| read(draft, text(line).as_slice()))
    }

    #[test]
    fn each_program_has_its_own_way_to_take_a_password() {
        assert_eq!(
            found(r#"cmd /c C:\bin\BCP.exe t out f -Uu -P "a b" -c"#),
            ["Password=a b of u"]
        );
        assert_eq!(found("mysql -u u -pp db"), ["Password=p of u"]);
        assert_eq!(found("psftp h -pw p"), ["pw=p"]);
        assert_eq!(found("dtexec /F a.dtsx /DECRYPT p"), ["Password=p"]);
        assert_eq!(found("sqlplus -s u/p@db7 @a.sql")[0], "Password=p of u on db7");
        assert_eq!(found(r"net use Z: \\h\s /user:u p"), ["Password=p"]);
    }

    #[test]
    fn the_same_letter_is_a_port_or_a_prompt_elsewhere() {
        for line in [
            "psftp h -P 22",
            "mysql -u u -p db",
            "bcp t out f -T -p",
            r"net use Z: \\h\s /persistent:no",
        ] {
            assert!(found(line).is_empty(), "{line}");
        }
    }
}
