//! The barcode of the longest bars.

use super::diagram::Ruler;
use super::{Anchor, PLOT, Svg, add, text_width};
use crate::report::bars::{Bars, Stack};
use crate::report::palette::{self, FAINT, INK};
use crate::report::study::Entry;
use crate::report::words::homology;

/// The least height of a row that leaves its count legible, and the height of a dimension's caption.
const ROW: f64 = 9.5;
const CAPTION: f64 = 20.0;

pub(in crate::report) fn barcode(entry: &Entry) -> Svg {
    let (mut svg, ruler, bars) = (Svg::default(), Ruler { top: entry.top }, &entry.bars);
    svg.heading(PLOT, "Barcode");
    ruler.cursor(&mut svg);
    let endless = ruler.x(f64::INFINITY);
    add!(svg, "<path d='M{endless:.1} {}v{}' stroke='{FAINT}' stroke-width='.8' ", PLOT.top, PLOT.side);
    add!(svg, "stroke-dasharray='4 3'/>\n");
    svg.frame(PLOT);
    let (title, marks) = ruler.ticks("filtration value", Ruler::x, true);
    svg.bottom_axis(PLOT, &title, &marks);

    let room = PLOT.side - 8.0 - CAPTION * bars.totals.len() as f64;
    let rows = share_rows(bars, (room / ROW) as usize);
    let height = (room / rows.iter().sum::<usize>().max(1) as f64).min(18.0);
    let mut y = PLOT.top + 2.0;
    for (dimension, &rows) in rows.iter().enumerate() {
        let caption = format!("{}: {}", homology(dimension), bars.tally(dimension, rows));
        svg.text([ruler.x(0.0), y + 11.0], Anchor::Start, 11.0, INK, &caption);
        y += CAPTION;
        for (index, stack) in bars.of_dimension(dimension).take(rows) {
            add!(svg, "<g class='bar' data-bar='{index}'><title>{}</title>", stack.name());
            // The whole row takes a click, however short its bar.
            add!(svg, "<rect x='{}' y='{y:.1}' width='{}' height='{height:.1}' fill='none'/>", PLOT.left, PLOT.side);
            row(&mut svg, ruler, stack, y + height / 2.0, (0.55 * height).min(7.0));
            add!(svg, "</g>\n");
            y += height;
        }
    }
    svg
}

/// Deals the rows to the dimensions in turn, while they have bars.
fn share_rows(bars: &Bars, mut spare: usize) -> Vec<usize> {
    let wanted: Vec<usize> = (0..bars.totals.len()).map(|dimension| bars.of_dimension(dimension).count()).collect();
    let mut rows = vec![0; wanted.len()];
    while spare > 0 && rows != wanted {
        for (rows, &wanted) in rows.iter_mut().zip(&wanted) {
            if *rows < wanted && spare > 0 {
                (*rows, spare) = (*rows + 1, spare - 1);
            }
        }
    }
    rows
}

fn row(svg: &mut Svg, ruler: Ruler, stack: &Stack, y: f64, thickness: f64) {
    let (colour, times) = (palette::of_dimension(stack.dimension), stack.times());
    let (start, mut end) = (ruler.x(stack.bar.birth()), ruler.x(stack.bar.death()));
    let width = text_width(&times, 9.0);
    if stack.bar.death().is_infinite() {
        add!(svg, "<path d='M{end:.1} {y:.1}l-8-5v10z' fill='{colour}'/>");
        end -= 7.0;
    }
    svg.line([start, y], [end.max(start + 1.0), y], colour, thickness);
    if times.is_empty() {
        return;
    }
    if end + 4.0 + width < ruler.x(f64::INFINITY) {
        svg.text([end + 3.0, y], Anchor::Start, 9.0, colour, &times);
    } else if start - 4.0 - width > PLOT.left {
        svg.text([start - 3.0, y], Anchor::End, 9.0, colour, &times);
    } else {
        let middle = start.midpoint(end);
        svg.line([middle - width / 2.0 - 3.0, y], [middle + width / 2.0 + 3.0, y], "#fff", thickness + 1.0);
        svg.text([middle, y], Anchor::Middle, 9.0, colour, &times);
    }
}
