//! A bar chart in SVG: a panel for each workload, two to a row, each on its own scale.

use super::figure::rounded;
use crate::speed::Standings;
use crate::workload::Role;

const MARGIN: usize = 16;
const PANEL_WIDTH: usize = 420;
const LABEL_WIDTH: usize = 104;
const LONGEST_BAR: f64 = 260.0;
const LINE_HEIGHT: usize = 22;

pub fn draw(workloads: &[Standings]) -> String {
    let (mut panels, mut top) = (String::new(), MARGIN);
    for pair in workloads.chunks(2) {
        for (column, standings) in pair.iter().enumerate() {
            let left = MARGIN + column * PANEL_WIDTH;
            panels +=
                &format!("<g transform=\"translate({left} {top})\">\n{}</g>\n", panel(standings));
        }
        let bars = pair.iter().map(|standings| standings.results.len()).fold(0, usize::max);
        top += (bars + 1) * LINE_HEIGHT + MARGIN;
    }
    let width = 2 * (MARGIN + PANEL_WIDTH);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{top}" viewBox="0 0 {width} {top}" font-family="sans-serif" font-size="13" fill="#1f2328">
<title>Parsing speed in MB/s; longer is faster</title>
<rect width="100%" height="100%" rx="6" fill="#fff"/>
{panels}</svg>
"##
    )
}

fn panel(standings: &Standings) -> String {
    let title = standings.title;
    let mut text =
        format!("<text y=\"12\"><tspan font-weight=\"bold\">{title}</tspan>, MB/s</text>\n");
    let fastest = standings.results[0].mean;
    for (index, speed) in standings.results.iter().enumerate() {
        let (colour, weight) = match speed.role {
            Role::Ll1gen => ("#0b62d6", "bold"),
            _ => ("#aab2bd", "normal"),
        };
        let (name, value) = (speed.contestant, rounded(speed.mean));
        let (top, length) = ((index + 1) * LINE_HEIGHT, LONGEST_BAR * speed.mean / fastest);
        text += &format!(
            r#"<g transform="translate({LABEL_WIDTH} {top})" font-weight="{weight}"><text x="-6" y="12" text-anchor="end">{name}</text><rect width="{length:.1}" height="16" fill="{colour}"/><text x="{length:.1}" dx="6" y="12">{value}</text></g>
"#
        );
    }
    text
}
