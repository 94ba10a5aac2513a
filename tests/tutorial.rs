//! The code in the tutorial and in the README is compiled code.

use crate::support::repository_file;

fn read(name: &str) -> String {
    std::fs::read_to_string(repository_file(name)).unwrap()
}

/// The lines of a page's Rust blocks, without the empty ones.
fn code_lines(page: &str) -> Vec<&str> {
    let blocks = page.split("```").filter_map(|block| block.strip_prefix("rust"));
    blocks.flat_map(str::lines).filter(|line| !line.is_empty()).collect()
}

#[test]
fn the_readme_shows_lines_of_the_crate_example() {
    let (readme, library) = (read("README.md"), read("crates/ellzero/src/lib.rs"));
    let shown = code_lines(&readme);
    let example = library.lines().filter_map(|line| line.strip_prefix("//! "));
    assert!(!shown.is_empty());
    assert_eq!(example.filter(|line| shown.contains(line)).collect::<Vec<_>>(), shown);
}

#[test]
fn the_code_blocks_add_up_to_the_example() {
    let (tutorial, example) = (read("docs/tutorial.md"), read("crates/ellzero/examples/tsp.rs"));
    let shown = code_lines(&tutorial);
    let program = example.lines().take_while(|line| *line != "#[cfg(test)]");
    assert_eq!(shown, program.filter(|line| !line.is_empty() && !line.starts_with("//!")).collect::<Vec<_>>());
}
