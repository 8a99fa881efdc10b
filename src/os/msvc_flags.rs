//! Says to Microsoft's C compiler what a command for `cc` says to GCC.

use std::path::Path;

/// The flags of every command. `/MD` shares the C library with the host, which can then keep what
/// is printed from being buffered. The rest bring the language near to GCC's.
const ALWAYS: [&str; 6] =
    ["/nologo", "/MD", "/utf-8", "/std:c17", "/D_CRT_SECURE_NO_WARNINGS", "/D_USE_MATH_DEFINES"];

/// The arguments for `cl`. What is not known as a flag of GCC is passed on as it is.
pub fn translate(arguments: &[String]) -> Vec<String> {
    let mut compiler: Vec<String> = ALWAYS.map(Into::into).into();
    let mut linker = Vec::new();
    let mut arguments = arguments.iter();
    while let Some(argument) = arguments.next() {
        let (flag, attached) = argument.split_at_checked(2).unwrap_or((argument, ""));
        let mut value = || match attached {
            "" => arguments.next().cloned().unwrap_or_default(),
            _ => attached.to_owned(),
        };
        match (flag, argument.as_str()) {
            (_, "-fPIC" | "-fpic" | "-lm" | "-pthread" | "-Wextra") => {}
            (_, "-shared") => compiler.push("/LD".into()),
            (_, "-g") => compiler.push("/Z7".into()),
            (_, "-Wall") => compiler.push("/W3".into()),
            (_, "-Werror") => compiler.push("/WX".into()),
            (_, "-O0") => compiler.push("/Od".into()),
            (_, standard) if standard.starts_with("-std=") => {}
            ("-O", _) => compiler.push("/O2".into()),
            ("-I" | "-D" | "-U", _) => compiler.push(format!("/{}{}", &flag[1..], value())),
            ("-l", _) => linker.push(format!("{}.lib", value())),
            ("-L", _) => linker.push(format!("/LIBPATH:{}", value())),
            ("-o", _) => {
                let output = value();
                // Object files and the import library would otherwise land among the sources.
                let folder = Path::new(&output).parent().filter(|path| *path != "");
                compiler.extend(folder.map(|folder| format!("/Fo{}/", folder.display())));
                let imports = Path::new(&output).with_extension("lib");
                linker.extend([format!("/OUT:{output}"), format!("/IMPLIB:{}", imports.display())]);
            }
            _ => compiler.push(argument.clone()),
        }
    }
    [compiler, vec!["/link".into()], linker].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_for_a_shared_library_is_translated() {
        let gcc = "-O2 -Wall -shared -fPIC -std=c99 -I ../include -DFAULTY=1 a.c ü.c /GL -Llib -lfoo \
                   -lm -o built/a.dll";
        let gcc: Vec<String> = gcc.split(' ').map(Into::into).collect();
        assert_eq!(
            translate(&gcc)[ALWAYS.len()..].join(" "),
            "/O2 /W3 /LD /I../include /DFAULTY=1 a.c ü.c /GL /Fobuilt/ \
             /link /LIBPATH:lib foo.lib /OUT:built/a.dll /IMPLIB:built/a.lib"
        );
    }
}
