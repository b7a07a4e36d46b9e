//! The barcode of the longest bars.

use super::axes::{PANEL, PLOT};
use super::ruler::Ruler;
use super::svg::{Svg, Text, add};
use crate::output::report::chart::{Chart, Stack};
use crate::output::report::font;
use crate::output::report::palette::{self, GROUND};

/// The least height of a row that leaves its count legible, and the height of a dimension's caption.
const ROW: f64 = 12.2;
const CAPTION: f64 = 20.0;

pub(in crate::output::report) fn barcode(chart: &Chart) -> Svg {
    let (mut svg, ruler) = (Svg::new(PANEL), Ruler::new(chart));
    PLOT.heading(&mut svg, "Barcode");
    ruler.cursor(&mut svg);
    ruler.beyond(&mut svg, false);
    PLOT.frame(&mut svg, ruler.ticks("filtration value", Ruler::x), None);

    let dimensions: Vec<usize> = chart.dimensions().take((PLOT.side / (CAPTION + ROW)) as usize).collect();
    let room = PLOT.side - 6.0 - CAPTION * dimensions.len() as f64;
    let wanted: Vec<usize> = dimensions.iter().map(|&dimension| chart.of_dimension(dimension).count()).collect();
    let rows = share_rows(&wanted, (room / ROW) as usize);
    let height = (room / rows.iter().sum::<usize>().max(1) as f64).min(18.0);
    let mut y = PLOT.top + 2.0;
    for (dimension, rows) in dimensions.into_iter().zip(rows) {
        svg.text(&chart.tally(dimension, rows), [ruler.x(chart.low), y + 11.0], Text::starting(11.0));
        y += CAPTION;
        for (index, stack) in chart.of_dimension(dimension).take(rows) {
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

/// Deals the rows to the dimensions in turn, while they want more.
fn share_rows(wanted: &[usize], mut spare: usize) -> Vec<usize> {
    let mut rows = vec![0; wanted.len()];
    while spare > 0 && rows != wanted {
        for (rows, &wanted) in rows.iter_mut().zip(wanted) {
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
    if stack.bar.death().is_infinite() {
        let fill = if stack.cut_short { "none" } else { colour };
        add!(svg, "<path d='M{:.1} {y:.1}l-7-4.5v9z' fill='{fill}' stroke='{colour}'/>", end - 1.0);
        end -= 8.0;
    }
    svg.line([start, y], [end.max(start + 1.0), y], colour, thickness);
    if times.is_empty() {
        return;
    }
    let style = Text { colour, ..Text::starting(10.0) };
    let width = font::width(&times, style.size);
    let left = if end + 4.0 + width < ruler.x(f64::INFINITY) {
        end + 3.0
    } else if start - 4.0 - width > PLOT.left {
        start - 3.0 - width
    } else {
        let left = start.midpoint(end) - width / 2.0;
        svg.line([left - 3.0, y], [left + width + 3.0, y], GROUND, thickness + 1.0);
        left
    };
    svg.text(&times, [left, y], style);
}
