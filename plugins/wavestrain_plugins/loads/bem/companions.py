"""The files that belong with a result file."""

from pathlib import Path

# Where a run of NEMOH keeps each part, seen from its results.
_NEMOH = {
    "radiation": ("RadiationCoefficients.tec", "Cw.tec"),
    "excitation": ("ExcitationForce.tec", "Fex.tec"),
    "run": ("Nemoh.cal", "../Nemoh.cal"),
    "stiffness": ("KH.dat", "../Mechanics/Kh.dat", "../mesh/KH.dat"),
}


def sibling(path: Path, name: str) -> Path | None:
    """The file that has this ``name``, in any letter case, seen from beside ``path``."""
    found: Path | None = path.parent
    for part in name.split("/"):
        if found is None or not found.is_dir():
            return None
        entries = [found / ".."] if part == ".." else sorted(found.iterdir())
        found = next((p for p in entries if p.name.lower() == part.lower()), None)
    return found


def nemoh_files(path: Path) -> dict[str, Path]:
    """By role. The file that was named wins over another of its role."""
    files = {}
    for role, names in _NEMOH.items():
        if found := [each for name in names if (each := sibling(path, name))]:
            files[role] = path if path in found else found[0]
    return files


def result_files(path: Path) -> list[Path]:
    if path.suffix.lower() == ".nc":
        return []
    if path.suffix.lower() == ".tec":
        return list(nemoh_files(path).values())
    return [
        found for suffix in ("1", "3", "hst") if (found := sibling(path, f"{path.stem}.{suffix}"))
    ]
