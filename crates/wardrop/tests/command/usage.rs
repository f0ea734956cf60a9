//! Help, completions, colours and pipes.

use crate::support::{Desk, assert_mentions, expect};

pub(crate) const COMMANDS: [&str; 7] = ["assign", "check", "compare", "convert", "generate", "datasets", "completions"];

#[test]
fn every_help_has_examples() {
    let desk = Desk::new();
    assert_mentions(&desk.run(0, "--help").out, &[&COMMANDS[..], &["Examples:"]].concat());
    for command in COMMANDS {
        assert_mentions(
            &desk.run(0, &format!("{command} --help")).out,
            &["Examples:", &format!("  wardrop {command}")],
        );
    }
    assert_eq!(desk.run(0, "--version").out, concat!("wardrop ", env!("CARGO_PKG_VERSION"), "\n"));
}

/// The examples name a user's files, so `--help` ends each one once its words have been parsed.
#[test]
fn the_examples_of_the_help_are_well_formed() {
    let desk = Desk::new();
    for command in COMMANDS.into_iter().chain([""]) {
        for example in desk.run(0, &format!("{command} --help")).out.split("\n  wardrop ").skip(1) {
            let words = example.split(['\n', '>']).next().unwrap().split("  ").next().unwrap();
            desk.run(0, &format!("{words} --help"));
        }
    }
    desk.run(2, "assign demo --gapp 1 --help");
}

#[test]
fn a_slip_on_the_command_line_exits_2_and_says_what_to_give() {
    let desk = Desk::new();
    for (words, hint) in [
        ("", "Usage:"),
        ("asign", "assign"),
        ("assign --gapp 1", "--gap"),
        ("assign --method newton", "bfw"),
        ("assign --gap -1", "at least 0"),
        ("assign --gap nan", "finite"),
        ("assign --demand-scale inf", "finite"),
        ("assign --threads 0", "at least 1"),
        ("assign --length-unit furlong", "mile"),
        ("compare base", "BUILD_DIR"),
    ] {
        assert_mentions(&desk.run(2, words).errors, &[hint]);
    }
    assert_eq!(desk.names(""), [""; 0]);
}

#[test]
fn completions_know_the_options_and_their_values() {
    for shell in ["bash", "zsh", "fish"] {
        assert_mentions(&Desk::new().run(0, &format!("completions {shell}")).out, &["max-iterations", "bfw"]);
    }
}

#[test]
fn colours_are_for_terminals_and_yield_to_no_color() {
    let desk = Desk::with_p();
    for (status, words) in [(0, "assign p_net.tntp"), (1, "assign nothing"), (0, "--help")] {
        let has_colour = |variables: &[(&str, &str)]| {
            let printed = expect(status, desk.command(words).envs(variables.iter().copied()));
            (printed.out + &printed.errors).contains('\x1b')
        };
        assert!(!has_colour(&[]));
        assert!(has_colour(&[("CLICOLOR_FORCE", "1")]));
        assert!(!has_colour(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
    }
}

#[test]
fn a_closed_pipe_is_no_error_and_costs_no_results() {
    let desk = Desk::with_p();
    for words in ["assign p_net.tntp", "check p_net.tntp", "datasets", "completions bash", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(expect(0, desk.command(words).stdout(writer)).errors, "");
    }
    assert_eq!(desk.summary()["status"], "solved");
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_is_lost_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    assert_mentions(&expect(1, Desk::new().command("datasets").stdout(full)).errors, &["cannot print"]);
}
