"""Traces and densities of any world or country parameter, beside the provisional fan chart."""

import numpy as np

from engine.arrays import Floats
from engine.bayes.fit.convergence import rhat_and_ess
from engine.bayes.fit.diagnostics import density
from engine.bayes.model.curve import CURVE_PARAMETERS, PARAMETER_LABELS, WORLD_PARAMETERS
from engine.bayes.run import Fit, Run
from engine.data.location import SEX_LABELS, Location
from lifegui.charts import Axis, Band, Chart, Figure, Layer, Line, TraceChart
from lifegui.tabs.run.fit_view import FitView, fit_cautions, fit_name, past_warm_up
from lifegui.tabs.run.parameter_list import ParameterList
from lifegui.tabs.run.provisional_view import ProvisionalView
from lifegui.widgets import ChoiceBox, layouts
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_FEWEST_DRAWS = 10
_WORLD = "World"


class ChainsView(FitView):
    PAGE = ("chains", "Chains", "Traces and densities of one parameter at a time")

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._locations: tuple[Location, ...] | None = None
        self._runner = TaskRunner(self)
        self.place = ChoiceBox[Location | None](
            "The world’s parameters, or those of one country. Type to jump to a name."
        )
        self.place.setAccessibleName("World or country")
        self.parameters = ParameterList()
        self.traces, self.densities = TraceChart(), Chart()
        self.provisional = ProvisionalView(state)
        left = layouts.column(self.place, self.parameters)
        right = layouts.column((self.traces, 1), (self.densities, 1))
        self._row = layouts.row(
            (left, 1), (right, 2), (self.provisional, 1), margins=layouts.UNDER_TABS
        )
        self.setLayout(self._row)
        self.place.activated.connect(self.invalidate)
        self.parameters.itemSelectionChanged.connect(self.invalidate)

    def draw(self, run: Run, fit: Fit, live: bool) -> None:
        unfinished = run.projection is None and not run.finished
        self._row.setStretch(1, 1 if unfinished else 2)
        self.provisional.setVisible(unfinished)
        self.provisional.show_fit(run, fit, live)
        posterior = run.posteriors.get(fit.sex)
        self._offer(posterior.locations if posterior else fit.locations)
        place = self.place.value()
        names = WORLD_PARAMETERS if place is None else CURVE_PARAMETERS
        self.parameters.set_parameters(names)
        column = self.parameters.currentRow()
        title = f"{place.name if place else _WORLD}, {SEX_LABELS[fit.sex].lower()}"
        label = PARAMETER_LABELS[names[column]]
        if run.panel.timeline.step != 5 and names[column].endswith(("k", "z")):
            label += ", per time step"
        draws, whose = _chains(fit, place), (place.key if place else "", fit.sex, names[column])
        self._show_figures(fit, place, None if live else draws)
        if draws is None:
            assert posterior is not None and place is not None
            self.traces.clear(
                f"{place.name} does not inform the model, so it has no chains. Its parameters "
                "are drawn from its own data, given the world’s."
            )
            pooled = posterior.countries[posterior.locations.index(place), :, column]
            self.densities.set_figure(
                _density_figure(pooled[np.newaxis], title, label, fit, run, whose)
            )
        elif draws.shape[1] < _FEWEST_DRAWS:
            self.traces.clear("The chains appear here in a moment.")
            self.densities.clear()
        else:
            chains = draws[:, :, column]
            scans = fit.thinning * np.arange(1, chains.shape[1] + 1)
            self.traces.set_traces(
                chains,
                f"{title}: {label}",
                scans,
                fit_cautions(fit),
                f"{fit_name(run)}.",
                ("traces", *whose),
            )
            self.densities.set_figure(_density_figure(chains, title, label, fit, run, whose))

    def _offer(self, locations: tuple[Location, ...]) -> None:
        if locations != self._locations:
            self._locations = locations
            ordered = sorted(locations, key=lambda place: place.name.casefold())
            self.place.set_choices({None: _WORLD, **{place: place.name for place in ordered}})

    def _show_figures(self, fit: Fit, place: Location | None, draws: Floats | None) -> None:
        self._runner.cancel()
        found = fit.diagnostics
        if place is None and found is not None:
            ess = np.minimum(found.ess_bulk, found.ess_tail)
            self.parameters.show_figures(found.rhat, ess, judged=True)
            return
        self.parameters.clear_figures()
        if place is not None and draws is not None and past_warm_up(fit):
            self._runner.start(
                lambda _: rhat_and_ess(draws.transpose(2, 0, 1).astype(float)),
                lambda found: self.parameters.show_figures(
                    found[0], np.minimum(found[1], found[2]), judged=False
                ),
            )


def _chains(fit: Fit, place: Location | None) -> Floats | None:
    """(chains, draws, parameters). None for a series that was only projected."""
    if place is None:
        return fit.world_draws
    if place not in fit.locations:
        return None
    return fit.country_draws[:, :, fit.locations.index(place)]


def _density_figure(
    chains: Floats, title: str, label: str, fit: Fit, run: Run, whose: tuple[str, ...]
) -> Figure:
    values, heights = density(chains)
    layers: list[Layer] = [
        Band(values, np.zeros_like(heights), heights, colour="muted", name="All draws")
    ]
    if len(chains) > 1:
        layers += [
            Line(*density(chain), colour=number, width=1) for number, chain in enumerate(chains)
        ]
    return Figure(
        f"{title}: density by chain, and of all draws (grey)" if len(chains) > 1 else title,
        Axis(label),
        Axis("Density", low=0),
        layers,
        cautions=fit_cautions(fit),
        note=f"{fit_name(run)}.",
        identity=("density", *whose),
    )
