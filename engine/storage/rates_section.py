"""Results of the age-specific models, as a section of the run file."""

from collections.abc import Sequence
from dataclasses import asdict, fields
from typing import Any, cast

import h5py
import numpy as np

from engine.data.location import Sex
from engine.data.mortality import Mortality
from engine.rates.models.fitted_forms import Components, Trends
from engine.rates.patterns.rotation import Rotating
from engine.rates.results import RatesResult
from engine.rates.settings import RatesSettings
from engine.storage import hdf5

# A setting without a value is left out; these are the ones that may be.
_UNSET: dict[str, Any] = {"first_year": None, "last_year": None, "decay": None}
_FORMS = {form.__name__.lower(): form for form in (Components, Trends, Rotating)}


def write_rates(group: h5py.Group, results: Sequence[RatesResult]) -> None:
    """One member for each result, numbered from 1."""
    for number, result in enumerate(results, start=1):
        member = group.create_group(str(number))
        _write_values(member, "settings", asdict(result.settings))
        write_mortality(member, "data", result.data)
        if result.history is not result.data:
            write_mortality(member, "history", result.history)
        fit = {field.name: getattr(result.fit, field.name) for field in fields(result.fit)}
        _write_values(member, type(result.fit).__name__.lower(), fit)
        hdf5.write_texts(member, "notes", result.notes)
        hdf5.write_cautions(member, "cautions", result.cautions)
        # For readers in R and Python. The program draws these again from the fit and its seed.
        member["central_rates"] = result.central_rates()
        member["life_expectancy"] = result.life_expectancy(int(result.data.ages[0])).trajectories


def read_rates(group: h5py.Group) -> tuple[RatesResult, ...]:
    return tuple(_read_result(group[str(number + 1)]) for number in range(len(group)))


def _read_result(member: h5py.Group) -> RatesResult:
    data = read_mortality(member["data"])
    form = next((name for name in _FORMS if name in member), "components")
    return RatesResult(
        settings=RatesSettings(**(_UNSET | _read_values(member["settings"]))),
        data=data,
        history=read_mortality(member["history"]) if "history" in member else data,
        fit=_FORMS[form](**_read_values(member[form])),
        notes=hdf5.read_texts(member, "notes"),
        cautions=hdf5.read_cautions(member, "cautions"),
    )


def _write_values(parent: h5py.Group, name: str, values: dict[str, Any]) -> None:
    """Arrays as datasets, single values as attributes."""
    group = parent.create_group(name)
    for key, value in values.items():
        if isinstance(value, np.ndarray):
            group[key] = value
        elif value is not None:
            group.attrs[key] = value


def _read_values(group: h5py.Group) -> dict[str, Any]:
    singles = {key: np.asarray(value).item() for key, value in group.attrs.items()}
    return singles | {key: dataset[()] for key, dataset in group.items()}


def write_mortality(parent: h5py.Group, name: str, data: Mortality) -> None:
    arrays = {key: getattr(data, key) for key in ("ages", "rates", "deaths", "exposures")}
    _write_values(parent, name, arrays)
    group = parent[name]
    hdf5.write_locations(group, "location", [data.location])
    hdf5.write_text(group, "sex", data.sex)
    hdf5.write_timeline(group, "timeline", data.timeline)
    hdf5.write_text(group, "source", data.source)
    hdf5.write_texts(group, "notes", data.notes)
    hdf5.write_cautions(group, "cautions", data.cautions)


def read_mortality(group: h5py.Group) -> Mortality:
    return Mortality(
        location=hdf5.read_locations(group, "location")[0],
        sex=cast(Sex, hdf5.read_text(group, "sex")),
        timeline=hdf5.read_timeline(group, "timeline"),
        ages=group["ages"][()],
        rates=group["rates"][()],
        deaths=group["deaths"][()] if "deaths" in group else None,
        exposures=group["exposures"][()] if "exposures" in group else None,
        source=hdf5.read_text(group, "source"),
        notes=hdf5.read_texts(group, "notes"),
        cautions=hdf5.read_cautions(group, "cautions") if "cautions" in group else (),
    )
