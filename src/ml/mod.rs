//! The ML front end. It is not trusted: the kernel checks the types of what it emits.

mod lexer;
mod parser;
mod syntax;

#[test]
fn shared_programs_parse() {
    for dir in ["plain", "effects", "gadt", "exists"] {
        for file in
            std::fs::read_dir(format!("{}/tests/ml/{dir}", env!("CARGO_MANIFEST_DIR"))).unwrap()
        {
            let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
            if let Err(error) = parser::parse(&crate::source::Source::new(dir, text)) {
                panic!("{error}");
            }
        }
    }
}
