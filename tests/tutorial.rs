//! The tutorial's code is the compiled example.

use crate::support::repository_file;

#[test]
fn the_code_blocks_add_up_to_the_example() {
    let read = |name| std::fs::read_to_string(repository_file(name)).unwrap();
    let (tutorial, example) = (read("docs/tutorial.md"), read("crates/ellzero/examples/tsp.rs"));
    let blocks = tutorial.split("```").filter_map(|block| block.strip_prefix("rust"));
    let shown: Vec<&str> = blocks.flat_map(str::lines).filter(|line| !line.is_empty()).collect();
    let program = example.lines().take_while(|line| *line != "#[cfg(test)]");
    assert_eq!(shown, program.filter(|line| !line.is_empty() && !line.starts_with("//!")).collect::<Vec<_>>());
}
