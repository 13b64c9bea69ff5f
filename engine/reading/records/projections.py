"""Tells projections from observations, so that none passes as the other unnoticed."""

import datetime

import numpy as np

from engine.arrays import Bools, Ints
from engine.data.observed.findings import Finding
from engine.data.observed.observations import Records, is_measure, mid_years, period_of
from engine.messages import Message
from engine.reading.labels import vocabulary as v
from engine.reading.labels.variants import Status, status_of
from engine.reading.omissions import Omissions, Reason

LATEST_UN_ESTIMATE = 2023
_LATEST_FIVE_YEAR_ESTIMATE = 2018
_EARLIEST_PROJECTION = 2005
_FEWEST_SERIES = 30
_SHARE_FALLING = 0.02


def status_of_table(records: Records, phrases: tuple[str, ...]) -> Status:
    """A title's word is taken only for a table that lies wholly in recent and coming years.

    A sheet or a title that says nothing but `Projections` is believed whatever the years.
    """
    if any(v.PROJECTED.fullmatch(v.words(phrase)) for phrase in phrases):
        return Status.PROJECTED
    if records["start"].min() < _EARLIEST_PROJECTION or records["end"].max() <= _this_year():
        return Status.UNSTATED
    said = {status_of(phrase) for phrase in phrases if "variant" in phrase.lower()}
    if Status.OTHER_VARIANT in said:
        return Status.OTHER_VARIANT
    is_projected = said or Status.PROJECTED in map(status_of, phrases)
    return Status.PROJECTED if is_projected else Status.UNSTATED


def mark_projections(
    file: str, records: Records, revision: int | None, chosen: int | None, omissions: Omissions
) -> tuple[Records, list[Finding]]:
    """Fills in `projected` for one file's records, and drops all variants but the central one."""
    findings = []
    others = records["status"] == Status.OTHER_VARIANT
    if others.any() and not others.all():
        records = omissions.drop(records, others, Reason.OTHER_VARIANT)
        text = f"{file} has several variants. Only the estimates and the medium variant are read."
        findings.append(Finding("note", text))
    years, status = mid_years(records), records["status"]
    projected = np.isin(status, (Status.PROJECTED, Status.OTHER_VARIANT))
    projected |= (status == Status.CENTRAL) & (status == Status.ESTIMATE).any()
    reason = ""
    unmarked = ~projected & (status < Status.BY_LAST_OBSERVED)
    # The UN's "Medium" runs on from the estimates, and a download may stop before the future.
    past_estimates = years > (revision - 1 if revision else LATEST_UN_ESTIMATE)
    runs_on = (years > _this_year()) | ((status == Status.CENTRAL) & past_estimates)
    if chosen is not None:
        projected = years > chosen
        reason = Message("you set the last observed year to {year}", year=chosen)
    elif runs_on[unmarked].any():
        last, basis = _guess_last_observed(records[unmarked], revision)
        projected |= unmarked & (years > last)
        reason = Message(
            "the file does not say where its observations end, and {year} is {basis}. "
            "Change the last observed year if that is wrong",
            year=last,
            basis=basis,
        )
    records["projected"] = projected | (status == Status.AFTER_LAST_OBSERVED)
    if records["projected"].any():
        text = Message(
            "{file}: values for {span} count as projections, not observations: {reason}.",
            file=file,
            span=_span(records[records["projected"]]),
            reason=reason or Message("the file marks them so"),
        )
        findings.append(Finding("warning" if reason else "note", text, kind="projections"))
    return records, findings


def _this_year() -> int:
    return datetime.date.today().year


def _span(records: Records) -> str:
    ends = (records[int(pick(records["start"]))] for pick in (np.argmin, np.argmax))
    return " to ".join(dict.fromkeys(period_of(record).label for record in ends))


def _guess_last_observed(records: Records, revision: int | None) -> tuple[int, str]:
    if revision:
        return revision - 1, f"the last year before the UN's {revision} revision"
    if (records["end"] - records["start"] > 3).all():
        return _LATEST_FIVE_YEAR_ESTIMATE, "the middle of the last period that the UN estimated"
    falling = _years_with_falls(records[is_measure(records, "ex") & (records["age"] == 0)])
    recent = falling[(falling >= _EARLIEST_PROJECTION) & (falling <= LATEST_UN_ESTIMATE)]
    if recent.size:
        return int(recent.max()), "the last year in which some countries fall, as real ones do"
    return LATEST_UN_ESTIMATE, "the last year that the UN has estimated"


def _years_with_falls(records: Records) -> Ints:
    """Projections rise smoothly everywhere, and observations never do."""
    records = records[np.lexsort((records["start"], records["sex"], records["location"]))]
    follows: Bools = np.diff(records["start"]) == 1
    years = records["start"][1:][follows]
    series = np.bincount(years)
    falls = np.bincount(years, np.diff(records["value"])[follows] < -0.05)
    return np.flatnonzero((series >= _FEWEST_SERIES) & (falls >= _SHARE_FALLING * series))
