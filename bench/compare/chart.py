"""Draws docs/images/speed.svg from the first table of docs/performance.md."""

import itertools
from pathlib import Path
from xml.sax.saxutils import escape

DOCS = Path(__file__).resolve().parents[2] / "docs"
LEFT, WIDTH, STEP = 200, 420, 22


def first_table():
    lines = itertools.dropwhile(lambda line: not line.startswith("|"),
                                (DOCS / "performance.md").read_text().splitlines())
    head, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")]
                      for line in itertools.takewhile(lambda line: line.startswith("|"), lines))
    return head, rows


def main():
    head, rows = first_table()
    shapes, y = [], 0
    for column in range(1, len(head)):
        bars = [(row[0], float(row[column])) for row in rows if row[column]]
        y += STEP + 6
        shapes.append(f'<text x="10" y="{y}" font-weight="bold">{escape(head[column])}, in seconds</text>')
        for name, seconds in bars:
            y += STEP
            length = WIDTH * seconds / max(bar[1] for bar in bars)
            colour = "#0a63a5" if name.startswith("faceplex") else "#aaa"
            shapes += [f'<text x="{LEFT - 8}" y="{y}" text-anchor="end">{escape(name)}</text>',
                       f'<rect x="{LEFT}" y="{y - 13}" width="{length:.1f}" height="16" fill="{colour}"/>',
                       f'<text x="{LEFT + length + 6:.1f}" y="{y}">{seconds:g}</text>']
    (DOCS / "images/speed.svg").write_text("\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{LEFT + WIDTH + 60}" height="{y + STEP}"'
        ' font-family="sans-serif" font-size="13">', '<rect width="100%" height="100%" fill="white"/>',
        *shapes, "</svg>\n"]))


if __name__ == "__main__":
    main()
