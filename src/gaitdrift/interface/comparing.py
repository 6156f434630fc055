"""Test a study's cycles across subjects, in memory."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd
import xarray as xr

from gaitdrift.cohort.gathering import USUAL_DESIGN, gather_cohort
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.cohort.testing import run_tests
from gaitdrift.courses.changes import is_session
from gaitdrift.courses.tables import OF_COURSES, OF_VARIABILITY, course_tables, variability_tables
from gaitdrift.cycles import model
from gaitdrift.cycles.derived import with_derived
from gaitdrift.cycles.given import across_short_trials, completed, dataset_of_table
from gaitdrift.cycles.own_measures import with_checked_own_measures
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.interface.shown import Conclusions, as_read
from gaitdrift.io.artifacts import notes_of
from gaitdrift.options.checking import checked_settings
from gaitdrift.options.cohort import DERIVED_ENDINGS
from gaitdrift.options.settings import Settings
from gaitdrift.paper.reliability import reliability_table
from gaitdrift.paper.table import PaperTable
from gaitdrift.verdicts.findings import conclude
from gaitdrift.verdicts.tables import conclusion_tables

Given: TypeAlias = xr.Dataset | pd.DataFrame | Sequence[xr.Dataset]


class Comparison(Conclusions):
    """What `compare` found. `tests`, `verdicts` and `answers` are the tables that a run of the pipeline writes."""

    def __init__(self, cycles: xr.Dataset, cohort: Cohort, settings: Settings) -> None:
        self._numbers, self._cohort, self._settings = cycles.drop_dims("node", errors="ignore"), cohort, settings
        self._said_of_data = cycles.attrs.get("data", "simulated data" if settings.simulated else "")
        tested, courses = run_tests(cohort, settings), self._of_courses() if is_session(cohort, settings) else {}
        self._tables = tested.tables | courses | conclusion_tables(conclude(cohort, settings, tested, courses))

    def _of_courses(self) -> dict[str, pd.DataFrame]:
        return course_tables(model.as_table(with_derived(self._numbers, [])), self._cohort, self._settings)

    def _of_variability(self) -> dict[str, pd.DataFrame]:
        return variability_tables(model.as_table(with_derived(self._numbers, [])), self._cohort, self._settings)

    def _for_a_paper(self) -> dict[str, pd.DataFrame]:
        paper = PaperTable.of(self._cohort, self._settings, self._tables)
        cycles = pd.DataFrame({name: each.values for name, each in self._numbers.variables.items() if each.ndim})
        reliability = reliability_table(cycles, self._cohort, paper.design)
        return {"descriptives": paper.tables["descriptives"], "paper_table": paper.frame(), "reliability": reliability}

    def table(self, name: str) -> pd.DataFrame:
        # These take time, and few callers ask for them.
        makers = dict.fromkeys(OF_COURSES, self._of_courses) | dict.fromkeys(OF_VARIABILITY, self._of_variability)
        makers |= dict.fromkeys(("descriptives", "paper_table", "reliability"), self._for_a_paper)
        if name not in self._tables:
            if name not in makers:
                raise InputError(f'There is no table "{name}". {did_you_mean(name, [*self._tables, *makers])}')
            self._tables |= makers[name]()
        table = self._tables[name]
        return as_read(table.assign(data=self._said_of_data) if self._said_of_data else table)

    def _basis(self) -> tuple[Cohort, Settings]:
        return self._cohort, self._settings


def _named_notes(cycles: xr.Dataset) -> xr.Dataset:
    """Among other recordings, a note must say whose it is."""
    whose = "/".join(str(cycles[name].values[0]) for name in ("subject", "condition"))
    return cycles.assign_attrs(notes=json.dumps([f"{whose}: {note}" for note in notes_of(cycles)]))


def _together(parts: Sequence[xr.Dataset]) -> xr.Dataset:
    for name in dict.fromkeys(name for part in parts for name in part.data_vars):
        own = [part.variables[name] for part in parts if name in part.variables]
        if len(units := {each.attrs["units"] for each in own}) > 1:
            cure = "Give every recording its mass_kg, or none."
            raise InputError(f'The measure "{name}" is in {" and in ".join(sorted(units))}. {cure}')
        if len({each.shape[1:] for each in own}) > 1:
            raise InputError(f'The curves of "{name}" differ in their number of nodes. Resample them to one number.')
    return model.joined(map(_named_notes, parts))


def _cycles(data: Given, settings: Settings) -> xr.Dataset:
    factors, covariates = settings.design.factors, settings.design.covariates
    if isinstance(data, pd.DataFrame):
        return across_short_trials(
            completed(dataset_of_table(data, [*factors, *covariates]), factors, covariates), factors
        )
    if isinstance(data, xr.Dataset):
        return completed(data, factors, covariates)
    if not (isinstance(data, Sequence) and data and all(isinstance(each, xr.Dataset) for each in data)):
        cure = "Give a DataFrame with a row for each cycle, a Dataset of cycles, or a list of such Datasets."
        raise InputError(f"A {type(data).__name__} like this cannot be compared. {cure}")
    return _together([completed(each, factors, covariates) for each in data])


def compare(data: Given, design: Mapping[str, Any] | None = None, **options: Any) -> Comparison:
    """Test a study's effects across subjects, and say whether drift changes them.

    Each subject's cycles are averaged first, so subjects are the units of every test. The tests are then repeated on
    the early cycles, on the late ones, and at a time that all recordings share. docs/cohort.md has the method.

    Parameters
    ----------
    data
        A DataFrame with a row for each cycle, a Dataset of cycles, or a list of Datasets from `force_cycles`. Only
        ``subject`` and one measure are needed. Without ``time_s``, the rows are taken to be in order. Every column of
        numbers is a measure, unless it is a coordinate of the cycles (see docs/library.md), ``period``, a factor or a
        covariate.
    design
        As ``design`` in a study file, such as ``{"factors": ["shoe", "speed"], "primary": "peak"}``. Without
        ``factors``, the columns ``condition`` and ``group`` are tested.
    **options
        Other options of a study file, such as ``alpha=0.01`` or ``conditions=["pre", "post"]``.
        With ``baseline="pre"``, the answers speak of change within the conditions, as in a whole session.
        Cycles that come from `analyze` or `load` bring the options of their run along.

    Returns
    -------
    Comparison
        Its ``tests``, ``verdicts`` and ``answers`` are DataFrames, and its ``plot`` draws the means. ``table`` gives
        the others, such as ``table("epochs")`` and ``table("time_courses")``.

    Raises
    ------
    ValueError
        If the data or an option cannot be used. The message names the column and the cure.

    Examples
    --------
    Twelve simulated subjects, whose peak is 0.2 higher in one of two shoes:

    >>> import numpy as np, pandas as pd, gaitdrift
    >>> table = pd.MultiIndex.from_product(
    ...     [range(12), ["hard", "soft"], range(40)], names=["subject", "condition", "cycle"]
    ... ).to_frame(index=False)
    >>> table["peak"] = np.random.default_rng(0).normal(2.5, 0.1, len(table)) + 0.2 * (table.condition == "hard")
    >>> found = gaitdrift.compare(table, design={"primary": "peak"})
    >>> found.verdicts[["measure", "effect", "verdict"]].values.tolist()
    [['peak', 'condition', 'holds']]
    """
    of_run = json.loads(data.attrs.get("options", "{}")) if isinstance(data, xr.Dataset) else {}
    settings = checked_settings(of_run, options, {} if design is None else {"design": design})
    cycles = with_checked_own_measures(_cycles(data, settings), settings.measures)
    if "conditions" in options:
        listed = json.loads(cycles.attrs["design"]) if "design" in cycles.attrs else USUAL_DESIGN
        orders = dict.fromkeys(["condition", *listed["orders"], *settings.design.factors], settings.conditions)
        cycles.attrs["design"] = json.dumps(listed | {"orders": orders})
    derived = settings.design.derived_measures()
    # Asymmetries take time, so they are derived only if they are named, or the data may hold them already.
    if derived or any(str(name).endswith(DERIVED_ENDINGS) for name in cycles.data_vars):
        cycles = with_derived(cycles, derived)
    cohort = gather_cohort([cycles], settings, derived)
    if not cohort.measures:
        raise InputError("No measure has a value in an accepted cycle. Check the columns of numbers for NaN.")
    return Comparison(cycles, cohort, settings)
