//! Highlighting, as the protocol's semantic tokens.

use super::index::Index;
use super::tokens::{Class, tokens};
use super::workspace::Document;
use lsp_types::{
    Position, Range, SemanticToken, SemanticTokenType, SemanticTokens, SemanticTokensLegend,
};

const TYPES: [(Class, SemanticTokenType); 10] = [
    (Class::Comment, SemanticTokenType::COMMENT),
    (Class::Structure, SemanticTokenType::KEYWORD),
    (Class::Attribute, SemanticTokenType::MACRO),
    (Class::Name, SemanticTokenType::FUNCTION),
    (Class::File, SemanticTokenType::NAMESPACE),
    (Class::Variable, SemanticTokenType::VARIABLE),
    (Class::Keyword, SemanticTokenType::TYPE),
    (Class::Symbol, SemanticTokenType::OPERATOR),
    (Class::Number, SemanticTokenType::NUMBER),
    (Class::String, SemanticTokenType::STRING),
];

pub(super) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend { token_types: TYPES.map(|it| it.1).into(), token_modifiers: vec![] }
}

pub(super) fn highlight(document: &Document, index: &Index) -> SemanticTokens {
    let (mut data, mut last) = (Vec::new(), Position::default());
    for token in tokens(document, index) {
        let Range { start, end } = document.text.range(token.span);
        let from = if start.line == last.line { last.character } else { 0 };
        data.push(SemanticToken {
            delta_line: start.line - last.line,
            delta_start: start.character.saturating_sub(from),
            length: end.character.saturating_sub(start.character),
            token_type: TYPES.iter().position(|it| it.0 == token.class).unwrap_or(0) as u32,
            token_modifiers_bitset: 0,
        });
        last = start;
    }
    SemanticTokens { result_id: None, data }
}
