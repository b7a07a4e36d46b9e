//! The persistence diagram.

use super::axes::{PANEL, PLOT};
use super::ruler::Ruler;
use super::svg::{Spot, Svg, Text, add};
use crate::output::report::chart::{Chart, Stack};
use crate::output::report::font;
use crate::output::report::palette::{self, FAINT, RULE, WASH};

pub(in crate::output::report) fn diagram(chart: &Chart) -> Svg {
    let (mut svg, ruler) = (Svg::new(PANEL), Ruler::new(chart));
    let (left, right, top, bottom) = (PLOT.left, PLOT.right(), PLOT.top, PLOT.bottom());
    PLOT.heading(&mut svg, &(chart.title() + if chart.run.is_complete() { "" } else { ", stopped early" }));
    add!(svg, "<path d='M{left} {bottom}H{right}V{top}z' fill='{WASH}'/>\n");
    ruler.cursor(&mut svg);
    svg.line([left, bottom], [right, top], RULE, 0.8);
    ruler.beyond(&mut svg, true);
    PLOT.frame(&mut svg, ruler.ticks("birth", Ruler::x), Some(ruler.ticks("death", Ruler::y)));
    key(&mut svg, chart);

    let spots: Vec<Spot> = chart.stacks.iter().map(|s| [ruler.x(s.bar.birth()), ruler.y(s.bar.death())]).collect();
    for dimension in chart.dimensions() {
        // The longest go last, to lie on top.
        let stacks: Vec<_> = chart.of_dimension(dimension).collect();
        let single = if stacks.len() > 50 { 2.5 } else { 3.2 };
        for &(index, stack) in stacks.iter().rev() {
            let ([x, y], mut radius) = (spots[index], single + libm::log10(stack.count as f64).min(2.0));
            add!(svg, "<g class='bar' data-bar='{index}' data-spot='{x:.1} {y:.1}'><title>{}</title>", stack.name());
            mark(&mut svg, dimension, [x, y], radius);
            if stack.stands_out {
                radius += 4.5;
                let colour = palette::of_dimension(dimension);
                let dashes = if stack.cut_short { " stroke-dasharray='3 2'" } else { "" };
                add!(svg, "<circle cx='{x:.1}' cy='{y:.1}' r='{radius:.1}' fill='none' stroke='{colour}'{dashes}/>");
            }
            add!(svg, "</g>\n");
            svg.reserve([x - 3.0, y - 3.0, x + 3.0, y + 3.0]);
        }
    }
    chart.stacks.iter().zip(spots).filter(|(stack, _)| stack.count > 1).for_each(|(s, spot)| times(&mut svg, s, spot));
    if chart.stacks.is_empty() {
        let spot = [left + 0.3 * PLOT.side, top + 0.3 * PLOT.side];
        svg.label("no bars", spot, Text { colour: FAINT, ..Text::centred(13.0) });
    }
    svg
}

/// Dimensions differ in shape too, for print without colour.
fn mark(svg: &mut Svg, dimension: usize, [x, y]: Spot, r: f64) {
    let (long, side) = (1.35 * r, 1.8 * r);
    match dimension % 3 {
        0 => add!(svg, "<circle cx='{x:.1}' cy='{y:.1}' r='{r:.1}'"),
        1 => {
            add!(svg, "<path d='M{x:.1} {:.1}l{long:.1} {long:.1}-{long:.1} {long:.1}-{long:.1}-{long:.1}z'", y - long)
        }
        _ => add!(svg, "<path d='M{:.1} {:.1}h{side:.1}v{side:.1}h-{side:.1}z'", x - side / 2.0, y - side / 2.0),
    }
    let colour = palette::of_dimension(dimension);
    add!(svg, " fill='{colour}' fill-opacity='.65' stroke='{colour}' stroke-width='.7'/>");
}

/// Writes the count beside a repeated bar, where it would cover no mark and no label. The crowded first column
/// gets a second rank of counts, on leader lines.
fn times(svg: &mut Svg, stack: &Stack, [x, y]: Spot) {
    let (text, style) =
        (stack.times(), Text { colour: palette::of_dimension(stack.dimension), ..Text::starting(10.0) });
    let (width, gap) = (font::width(&text, style.size), if stack.stands_out { 11.0 } else { 7.0 });
    // The dashed line would strike out the count of an endless bar.
    let y = if stack.bar.death().is_finite() { y } else { y - 7.0 };
    let places = [x + gap, x - gap - width, x + 34.0].into_iter().take(if x < PLOT.left + 15.0 { 3 } else { 2 });
    let mut places = places.filter(|&left| PLOT.left < left && left + width < PLOT.right());
    if places.find(|&left| svg.label(&text, [left, y], style)).is_some_and(|left| left > x + gap) {
        add!(svg, "<path d='M{:.1} {y:.1}h26' stroke='{RULE}' stroke-width='.4'/>\n", x + 6.0);
    }
}

/// Below the diagonal, where no bar can be.
fn key(svg: &mut Svg, chart: &Chart) {
    let lines: Vec<(usize, String)> = chart.dimensions().map(|k| (k, chart.tally(k, usize::MAX))).collect();
    let x = PLOT.right() - 8.0 - lines.iter().map(|(_, line)| font::width(line, 11.0)).fold(0.0, f64::max);
    for (below, (dimension, line)) in lines.iter().rev().enumerate() {
        let y = PLOT.bottom() - 13.0 - 16.0 * below as f64;
        if svg.label(line, [x, y], Text::starting(11.0)) {
            mark(svg, *dimension, [x - 10.0, y], 3.2);
        }
    }
}
