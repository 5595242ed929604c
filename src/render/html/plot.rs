//! Histograms, as SVG.

use crate::source::{counted, grouped};
use maud::{Markup, html};

const MOST_BARS: usize = 60;
const MOST_TICKS: u64 = 6;
/// The area of the bars, and the margins for the axes.
const WIDTH: f64 = 400.0;
const HEIGHT: f64 = 150.0;
const LEFT: f64 = 56.0;
const TOP: f64 = 10.0;

/// The least of 1, 2, 5, 10, 20 and so on that cuts a range into at most so many parts.
fn round_step(range: u64, parts: u64) -> u64 {
    let mut steps = (0..19).flat_map(|power| [1, 2, 5].map(|first| first * 10_u64.pow(power)));
    steps.find(|&step| range.div_ceil(step) <= parts).unwrap_or(u64::MAX)
}

/// `counts` says how many cases had each value. With none, there is no plot.
pub(super) fn histogram(title: &str, unit: &str, counts: &[u64]) -> Markup {
    let width = round_step(counts.len() as u64, MOST_BARS as u64) as usize;
    let total = |bin: &[u64]| bin.iter().fold(0, |sum: u64, &count| sum.saturating_add(count));
    let bars: Vec<u64> = counts.chunks(width).map(total).collect();
    let Some(tallest) = bars.iter().copied().max().filter(|&it| it > 0) else { return html! {} };
    let count_step = round_step(tallest, 4);
    let top = tallest.div_ceil(count_step).saturating_mul(count_step);
    let range = (bars.len() * width).max(5);
    let x = |value: f64| format!("{:.1}", LEFT + WIDTH * value / range as f64);
    let y = |count: u64| TOP + HEIGHT * (1.0 - count as f64 / top as f64);
    let view = format!("0 0 {} {}", LEFT + WIDTH + 14.0, TOP + HEIGHT + 40.0);
    html! {
        figure.plot {
            figcaption { (title) }
            svg viewBox=(view) role="img" aria-label={ (title) ": a histogram of cases by " (unit) } {
                @for count in (0..=top / count_step).map(|tick| tick * count_step) {
                    path.grid d=(format!("M{LEFT} {:.1}h{WIDTH}", y(count))) {}
                    text x=(LEFT - 6.0) y=(format!("{:.1}", y(count) + 4.0)) text-anchor="end" { (grouped(count)) }
                }
                @for (index, &count) in bars.iter().enumerate().filter(|it| *it.1 > 0) {
                    // A bar is never too low to see.
                    @let height = (y(0) - y(count)).max(1.0);
                    @let (first, last) = (index * width, index * width + width - 1);
                    rect x=(x(first as f64 + 0.08 * width as f64)) y=(format!("{:.1}", y(0) - height))
                        width=(format!("{:.1}", 0.84 * WIDTH * width as f64 / range as f64))
                        height=(format!("{height:.1}")) {
                        title { (first) @if index + 1 == bars.len() { " or more" } @else if last > first { " to " (last) } " " (unit) ": " (counted(count, "case")) }
                    }
                }
                @for value in (0..range).step_by(round_step(range as u64, MOST_TICKS) as usize) {
                    text x=(x(value as f64 + 0.5)) y=(y(0) + 16.0) text-anchor="middle" { (value) }
                }
                text x=(LEFT + WIDTH / 2.0) y=(y(0) + 34.0) text-anchor="middle" { (unit) }
            }
        }
    }
}
