//! The page of a calculus.

use super::math::inference;
use super::{anchor, headings, notes, page, prose};
use crate::render::outline::{Equation, Group, Outline, Sort};
use crate::theory::Theory;
use maud::{Markup, html};

pub(crate) fn calculus(theory: &Theory) -> String {
    let outline = Outline::new(theory);
    let body = html! {
        @for paragraph in &outline.summary { p { (prose(paragraph)) } }
        @if !outline.extends.is_empty() { p { "It includes " (outline.extends.join(", ")) "." } }
        (contents(&outline))
        h2 #grammar { "Grammar" }
        .scroll { table.grammar { @for sort in &outline.grammar { (productions(sort)) "\n" } } }
        @if !outline.groups.is_empty() { h2 #rules { "Rules" } }
        @for (index, group) in outline.groups.iter().enumerate() {
            (headings(&group.comments))
            h3 id={ "judgment-" (index + 1) } { (group.form) }
            (notes(&group.comments.notes))
            @if group.is_function { (equations(theory, group)) } @else {
                .rules { @for (_, rule) in &group.rules { (inference("rule", rule)) } }
            }
            "\n"
        }
        @if !outline.properties.is_empty() {
            h2 #properties { "Properties" }
            .rules { @for property in &outline.properties { (inference("property", property)) } }
        }
    };
    page(&outline.name, &[], body)
}

/// Links to each judgment, rule and property.
fn contents(outline: &Outline) -> Markup {
    let link = |kind, name: &str| html! { a.name href={ "#" (anchor(kind, name)) } { (name) } " " };
    let judgments = outline.groups.iter().zip(1..).filter(|(group, _)| !group.is_function);
    html! {
        nav { details {
            summary { "Index of rules" }
            dl {
                @for (group, number) in judgments {
                    dt { a href={ "#judgment-" (number) } { (group.form) } }
                    dd { @for (_, rule) in &group.rules { (link("rule", &rule.name)) } }
                }
                @if !outline.properties.is_empty() {
                    dt { a href="#properties" { "Properties" } }
                    dd { @for property in &outline.properties { (link("property", &property.name)) } }
                }
            }
        } }
        "\n"
    }
}

fn productions(sort: &Sort) -> Markup {
    html! {
        tbody {
            @if !sort.notes.is_empty() { tr { td colspan="4" { (notes(&sort.notes)) } } }
            @if let Some(atoms) = sort.atoms { tr { th { (sort.head) } td {} td.note { (atoms) } } }
            @for (index, line) in sort.lines.iter().enumerate() {
                tr {
                    th { @if index == 0 { (sort.head) } }
                    td.sign { (if index == 0 { "::=" } else { "|" }) }
                    td {
                        @for (index, production) in line.productions.iter().enumerate() {
                            @if index > 0 { " " span.sign { "|" } " " }
                            (production)
                        }
                    }
                    td.remark {
                        @if !line.remark.tokens.is_empty() { (line.remark) }
                        (notes(&line.notes))
                    }
                }
            }
        }
    }
}

fn equations(theory: &Theory, function: &Group) -> Markup {
    html! {
        .scroll { table.equations {
            @for (rule, inference) in &function.rules {
                @let Equation { call, result, conditions } = Equation::new(theory, *rule);
                tr id=(anchor("rule", &inference.name)) {
                    th { (call) }
                    td.sign { "=" }
                    td { (result) }
                    td.condition { (conditions) (notes(&inference.comments.all())) }
                }
            }
        } }
    }
}
