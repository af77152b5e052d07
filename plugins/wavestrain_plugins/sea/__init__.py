"""Wave theories, spectra, current and scatter tables."""

from collections.abc import Iterator

import wavestrain
from wavestrain import figures
from wavestrain_plugins.sea.steps import regular, scatter, spectrum

__all__ = ["regular", "scatter", "spectrum"]


@wavestrain.hookimpl
def wavestrain_figures(result: wavestrain.StepResult) -> Iterator[figures.Figure]:
    data = result.dataset
    if result.kind == "sea" and "spectrum" in data:
        axes = ("frequency", "rad/s"), ("spectral density", "m² s/rad")
        omega, density = data["omega"].values, data["spectrum"].values
        seen = omega <= omega[density >= 1e-3 * density.max()][-1]
        yield figures.lines("Spectrum", omega[seen], {"": density[seen]}, *axes)
    if result.kind == "sea" and "elevation" in data:
        axes, series = (("time", "s"), ("elevation", "m")), {"": data["elevation"].values}
        yield figures.lines("Surface at the origin", data["time"].values, series, *axes)
    if result.use == scatter.name:
        grid = (
            data["probability"]
            .set_index(state=["tp", "hs"])
            .unstack(fill_value=0)
            .sortby(["tp", "hs"])
        )
        labels = ("peak period", "s"), ("significant height", "m"), ("share of the time", "%")
        yield figures.heatmap(
            "Scatter table", grid["tp"].values, grid["hs"].values, 100 * grid.values, labels
        )
