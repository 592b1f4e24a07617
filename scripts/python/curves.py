"""Draws rate-quality curves as a small SVG that reads on a light page and on a dark one."""

import math
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

Row = Mapping[str, Any]

COLOURS = ("#2f74e0", "#d9730d", "#1a9468", "#9656c9")
PANEL_WIDTH, HEIGHT = 380, 290
LEFT, RIGHT, TOP, BOTTOM = 44, 364, 54, 250
RATE_TICKS = (500, 1000, 2000, 4000, 8000, 16000, 32000)


def text(x: float, y: float, words: str, anchor: str = "middle", style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {style}>{escape(words)}</text>'


def panel(rows: Sequence[Row], key: str, title: str, colours: Mapping[str, str]) -> Iterator[str]:
    values, octaves = [row[key] for row in rows], [math.log2(row["bits_per_s"]) for row in rows]
    step = next(step for step in (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0) if 7 * step >= max(values) - min(values))
    lowest = math.floor(min(values) / step)
    steps = max(1, math.ceil(max(values) / step) - lowest)

    def x(rate: float) -> float:
        return LEFT + (RIGHT - LEFT) * (math.log2(rate) - min(octaves) + 0.3) / (max(octaves) - min(octaves) + 0.6)

    def y(value: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (value / step - lowest) / steps

    yield text(LEFT, TOP - 10, title, "start", 'font-weight="bold"')
    yield text((LEFT + RIGHT) / 2, HEIGHT - 6, "bits per second")
    grid = ""
    for value in (step * (lowest + i) for i in range(steps + 1)):
        grid += f"M{LEFT} {y(value):.1f}H{RIGHT}"
        yield text(LEFT - 6, y(value) + 4, f"{value:.{1 if step >= 0.1 else 2}f}", "end")
    for rate in (rate for rate in RATE_TICKS if LEFT <= x(rate) <= RIGHT):
        grid += f"M{x(rate):.1f} {TOP}V{BOTTOM}"
        yield text(x(rate), BOTTOM + 16, str(rate))
    yield f'<path d="{grid}" stroke="#888" stroke-opacity=".25"/>'
    for codec, colour in colours.items():
        points = [(x(row["bits_per_s"]), y(row[key])) for row in rows if row["codec"] == codec]
        line = " ".join(f"{px:.1f},{py:.1f}" for px, py in points)
        yield f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>'
        yield from (f'<circle cx="{px:.1f}" cy="{py:.1f}" r="3.5" fill="{colour}"/>' for px, py in points)


def curves_svg(rows: Sequence[Row], titles: Mapping[str, str]) -> str:
    """One panel for each metric in `titles`, and one line for each codec."""
    codecs = dict.fromkeys(row["codec"] for row in rows)
    colours = {codec: COLOURS[i % len(COLOURS)] for i, codec in enumerate(codecs)}
    width = PANEL_WIDTH * len(titles)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{HEIGHT}" viewBox="0 0 {width} {HEIGHT}"'
        ' font-family="sans-serif" font-size="12" fill="#737b88">'
    ]
    for i, (codec, colour) in enumerate(colours.items()):
        parts.append(text(LEFT + 82 * i, 18, f"● {codec}", "start", f'fill="{colour}" font-weight="bold"'))
    for i, (key, title) in enumerate(titles.items()):
        parts += [f'<g transform="translate({PANEL_WIDTH * i})">', *panel(rows, key, title, colours), "</g>"]
    return "\n".join([*parts, "</svg>\n"])
