"""Print the validation page, docs/validation.md, from the comparisons that the tests recorded."""

import json
import sys
from pathlib import Path

SECTIONS = {
    "published": ("Published results", "Numbers that other people printed."),
    "other solver": ("Other solvers", "Other people's programs, run here or by their authors."),
    "closed form": ("Closed forms", "Exact solutions, series and conservation laws."),
    "independent": (
        "Second solutions of our own",
        "The same problem solved by another method within this project. These check the code, "
        "and are weaker evidence than the rest.",
    ),
}


def worst_of_each(folder: Path) -> list[dict]:
    rows = [json.loads(line) for file in folder.glob("*.jsonl") for line in file.open()]
    rows.sort(key=lambda row: row["error"] / row["tolerance"])
    return list({(row["model"], row["case"], row["source"]): row for row in rows}.values())


def amount(row: dict, name: str) -> str:
    if row[name] < (1e-8 if row["relative"] else 0):
        return "under 1e-6 %"
    scale, unit = (100, " %") if row["relative"] else (1, "")
    rounded = float(f"{scale * row[name]:.2g}")  # through float, so that 220 is not 2.2e+02
    return f"{rounded:g}{unit}"


def tables(rows: list[dict]):
    for kind, (title, about) in SECTIONS.items():
        yield f"## {title}\n\n{about}\n"
        yield "| step | case | source | reference | ours | error | tolerance |"
        yield "|---|---|---|---|---|---|---|"
        for row in sorted(rows, key=lambda row: (row["model"], row["case"])):
            if row["kind"] == kind:
                values = [row[name] or "" for name in ("case", "source", "expected", "ours")]
                cells = [
                    f"`{row['model']}`",
                    *values,
                    amount(row, "error"),
                    amount(row, "tolerance"),
                ]
                yield f"| {' | '.join(cells)} |"
        yield ""


text = Path(__file__).with_name("validation_page.md").read_text()
print(text.replace("TABLES", "\n".join(tables(worst_of_each(Path(sys.argv[1]))))), end="")
