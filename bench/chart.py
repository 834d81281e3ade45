# SPDX-License-Identifier: MIT
"""Draws a run's ratios to mainline as an SVG bar chart."""

from collections.abc import Iterable
from html import escape

from figures import Run
from rows import Group, Row

WIDTH, LINE, TOP = 780, 22, 84
AXIS_LEFT, AXIS_WIDTH, AXIS_MAX = 270, 420, 1.5
INK, FAINT, GRID = "#1f2328", "#59636e", "#d1d9e0"
BAR = "#2a78b8"


def position(ratio: float) -> float:
    return round(AXIS_LEFT + min(ratio, AXIS_MAX) / AXIS_MAX * AXIS_WIDTH, 1)


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x}" y="{y + 4}" {style}>{escape(words)}</text>'


def bar(x: float, y: float, width: float, colour: str) -> str:
    return f'<rect x="{x}" y="{y - 7}" width="{width:.1f}" height="14" fill="{colour}"/>'


def mark(x: float, y: float) -> str:
    return f'<circle cx="{x}" cy="{y}" r="4" fill="white" stroke="{INK}"/>'


def heading(run: Run) -> list[str]:
    return [
        text(16, 20, "Cost relative to mainline's C driver (less is better)",
             'font-size="16" font-weight="bold"'),
        text(16, 40, run.machine(), f'fill="{FAINT}"'),
        mark(22, 62), text(34, 62, "the Rust driver" if run.has_rust() else "with polling off"),
    ]


def grid(bottom: float) -> list[str]:
    parts = []
    for ratio, label in ((0, "0"), (0.5, "0.5"), (1, "mainline"), (AXIS_MAX, "1.5 or more")):
        colour = FAINT if ratio == 1 else GRID
        parts += [f'<path d="M{position(ratio)} {TOP + 12}V{bottom}" stroke="{colour}"/>',
                  text(position(ratio), bottom + 12, label,
                       f'text-anchor="middle" fill="{FAINT}"')]
    return parts


def draw_row(run: Run, row: Row, y: float) -> list[str]:
    ratio, other = run.ratio(row), run.ratio(row, "rust" if run.has_rust() else "unpolled")
    parts = [text(28, y, row.label)]
    if ratio is not None:
        parts += [bar(AXIS_LEFT, y, position(ratio) - AXIS_LEFT, BAR),
                  text(WIDTH - 24, y, f"{ratio:.2f}", 'text-anchor="end"')]
    if other is not None:
        parts.append(mark(position(other), y))
    return parts


def draw(run: Run, groups: Iterable[Group]) -> str:
    body, y = [], TOP
    for group in run.groups(groups):
        body.append(text(16, y + 10, group.title, 'font-weight="bold"'))
        y += LINE + 10
        for row in group.rows:
            body += draw_row(run, row, y)
            y += LINE
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y + 24}" '
        f'viewBox="0 0 {WIDTH} {y + 24}" font-family="sans-serif" font-size="13" fill="{INK}">',
        '<rect width="100%" height="100%" fill="white"/>',
        *heading(run), *grid(y - 6), *body, "</svg>\n",
    ])
