"""Compare a dataset's fingerprints. docs/unlike.md gives the rules and the reasons for their limits."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from scipy.constants import g

from gaitdrift.arrays import Array, Mask
from gaitdrift.io.readers.angles import ONLY_MEASURE
from gaitdrift.io.recording import Recording
from gaitdrift.unlike import fingerprints as sorts
from gaitdrift.unlike.copies import copied_pairs
from gaitdrift.unlike.fingerprints import Fingerprint, series_of
from gaitdrift.unlike.outliers import fold, mirrored_curves, mirrored_levels, scale_ratios, shape_agreement

MIRRORED, SCALE, UNIT, COPY = "mirrored", "scale", "unit", "copy"

# The mean load in body weights, of a bout on a treadmill and of a single contact.
_LOADS_BW = {sorts.TREADMILL: 1.0, sorts.WALKING_STEPS: 0.85, sorts.RUNNING_STEPS: 1.6}
_HEAVIEST_KG = 250
_NEARLY_DOUBLE, _CLEAR_GAP = 1.65, 1.4
_ANOTHER_UNIT, _ANOTHER_UNIT_OF_ANGLE, _ANOTHER_UNIT_NEAR_ZERO = 7.5, 25.0, 40.0
_SIGNED_BY_NATURE = re.compile("symm|diff|delta|change", re.IGNORECASE)
_UNIT_FACTORS = (100.0, 1000.0, 1e6)


@dataclass(frozen=True)
class Oddity:
    """What sets one series of a recording, or of one trial of its curves, apart from the rest."""

    recording: Recording
    measure: str
    cause: str
    ratio: float = np.nan  # its size over the others'
    factor: float = np.nan  # that would undo the likely cause
    detail: str = ""  # the rest of a sentence that begins "It"
    stops: bool = True  # False where a person could well differ so
    tied: bool = False  # as many recordings are on either side
    original: Recording | None = None  # of a copy


class _Cohort:
    """One series of every recording that has it, as arrays."""

    def __init__(self, members: list[tuple[Recording, Fingerprint, float]]) -> None:
        self.recordings, self.series, masses_kg = zip(*members, strict=True)
        self.name, self.sort = self.series[0].name, self.series[0].sort
        self.masses_kg = np.array(masses_kg)
        self.subjects = np.array([each.subject for each in self.recordings])
        self.conditions = np.array([each.condition for each in self.recordings])
        self.levels, self.spreads, self.units = (
            np.array([getattr(each, name) for each in self.series]) for name in ("level", "spread", "units")
        )
        self.sizes = np.hypot(self.levels, np.nan_to_num(self.spreads))

    def count_subjects(self, among: Mask) -> int:
        return len(set(self.subjects[among]))

    def oddities(self, odd: Mask, usual: Mask, like: Oddity, ratios: Array | None = None) -> Iterator[Oddity]:
        for at in np.flatnonzero(odd):
            own = replace(like, recording=self.recordings[at], tied=bool(odd.sum() == usual.sum()))
            yield own if ratios is None else replace(own, ratio=ratios[at], factor=self._undoing(ratios[at]))

    def like(self, cause: str, detail: str, *, stops: bool = True) -> Oddity:
        return Oddity(self.recordings[0], self.name, cause, np.nan, -1 if cause == MIRRORED else np.nan, detail, stops)

    def _undoing(self, ratio: float) -> float:
        """The factor of a common mistake that lies near this ratio. Near 10 there are two, so none is offered."""
        if self.sort in _LOADS_BW:
            factors: tuple[float, ...] = (2.0, 4.448, 9.807)
        else:
            factors = {sorts.CURVE: (57.29578, 1000.0), sorts.MEASURE: _UNIT_FACTORS, sorts.CLOCK: (1000.0,)}.get(
                self.sort, (2.0, 3.6) if self.sort == sorts.SPEED_RATIO else (2.0, 4.0)
            )
        near = [each for each in (*factors, *(1 / each for each in factors)) if fold(np.array(ratio * each)) < 1.25]
        return near[0] if near else np.nan


def _stated_units(cohort: _Cohort) -> Iterator[Oddity]:
    """Units that differ and that the reader could not convert."""
    counts = Counter(each for each in cohort.units.tolist() if each != "1")
    for unit, _ in counts.most_common()[1:]:
        usual = counts.most_common(1)[0][0]
        like = cohort.like(UNIT, f"is in {unit}, and the others are in {usual}")
        yield from cohort.oddities(cohort.units == unit, cohort.units == usual, like)


def _against_mass(cohort: _Cohort, loads: Array) -> Iterator[Oddity]:
    """`loads` are 1 where the force fits the subject's mass."""
    ratios, usual = scale_ratios(loads, _CLEAR_GAP, expected=1.0)
    # Plates may all carry less, as one belt of two does. They cannot carry more.
    heavy = loads >= _NEARLY_DOUBLE
    odd = heavy | ((ratios >= _NEARLY_DOUBLE) & (loads > 1.4)) | _too_light(cohort, ratios)
    like = cohort.like(SCALE, "is {ratio} what the subject's mass_kg and the other recordings lead one to expect")
    for each in cohort.oddities(odd, usual, like, np.where(heavy & usual, loads, ratios)):
        yield replace(each, tied=False)


def _too_light(cohort: _Cohort, ratios: Array) -> Mask:
    """The recordings whose force is too low.

    One contact may be light because the foot half missed the plate. So single contacts count only if all of the
    subject's in that condition are light.
    """
    light = ratios <= 1 / _NEARLY_DOUBLE
    if cohort.sort != sorts.TREADMILL:
        for at in np.flatnonzero(light):
            own = (cohort.subjects == cohort.subjects[at]) & (cohort.conditions == cohort.conditions[at])
            light[at] = own.sum() > 1 and np.all(ratios[own] <= 1 / _NEARLY_DOUBLE)
    return light


def _of_force(cohort: _Cohort) -> Iterator[Oddity]:
    weights_kg = cohort.levels / (g * _LOADS_BW[cohort.sort])
    yield from _against_mass(cohort, weights_kg / cohort.masses_kg)
    unweighed = np.isnan(cohort.masses_kg)
    ratios, usual = scale_ratios(weights_kg, _CLEAR_GAP)
    usual_kg = np.median(weights_kg[usual])
    usual_kg = 70.0 if 2 * usual.sum() <= usual.size else usual_kg
    # Of a subject's two loads the nearer to the cohort's is taken to be right, with a leaning to the lighter.
    likely_kg = 0.75 * usual_kg
    for subject in dict.fromkeys(cohort.subjects[unweighed].tolist()):
        own, right = scale_ratios(np.where(cohort.subjects == subject, weights_kg, np.nan), _CLEAR_GAP, likely_kg)
        like = cohort.like(SCALE, "is {ratio} that in the same subject's other recordings, on average")
        yield from cohort.oddities((own >= _NEARLY_DOUBLE) | _too_light(cohort, own), right, like, own)
    ratios, usual = scale_ratios(weights_kg, _CLEAR_GAP, usual_kg)
    judged = unweighed & ((ratios > 1) | _too_light(cohort, ratios))
    impossible = judged & ((fold(ratios) >= _ANOTHER_UNIT) | ((ratios > 1) & (weights_kg > _HEAVIEST_KG)))
    like = cohort.like(SCALE, "is {ratio} the other subjects', which no difference in weight explains")
    yield from cohort.oddities(impossible, usual, like, ratios)
    heavy = (ratios >= 1.75) & (weights_kg > 100)
    like = cohort.like(SCALE, "is {ratio} the other subjects'. Give mass_kg, so that this can be checked", stops=False)
    yield from cohort.oddities(judged & (heavy | (ratios <= 0.25)), usual, like, ratios)


def _doubts(cohort: _Cohort, alike: Mask) -> Iterator[Oddity]:
    """Sizes of two or three times the others', in a cohort that is otherwise close. A person can differ so.

    Disease and slowness shrink most measures, so only the larger are named. So that no patient and no effect is, the
    subject must be usual in another recording, and the condition in most.
    """
    ratios, usual = scale_ratios(cohort.sizes, 1.5)
    if cohort.count_subjects(usual) < 3 or np.log(cohort.sizes[usual]).std() > 0.15:
        return
    odd = alike & (ratios >= 1.8)
    for at in np.flatnonzero(odd):
        in_condition = usual[cohort.conditions == cohort.conditions[at]].mean() > 0.5
        odd[at] = in_condition and (usual[cohort.subjects == cohort.subjects[at]].any() or ratios[at] > 3)
    yield from cohort.oddities(odd, usual, cohort.like(SCALE, "is {ratio} the others'", stops=False), ratios)


def _spread_ratios(cohort: _Cohort, ratios: Array, usual: Mask) -> Array:
    """The same ratio for the spreads of each group of sizes."""
    found, known = np.full(ratios.size, np.nan), cohort.spreads > 0
    for ratio in np.unique(ratios[known & np.isfinite(ratios)]) if (usual & known).any() else ():
        own = ratios == ratio
        found[own] = np.median(cohort.spreads[own & known]) / np.median(cohort.spreads[usual & known])
    return found


def _grows_with(spread_ratios: Array, ratios: Array) -> Mask:
    """Whether the spread differs by about the same factor as the level.

    That is what a wrong unit does. In a patient, the level differs far more than the spread.
    """
    return np.log(spread_ratios) * np.sign(np.log(ratios)) >= 0.7 * np.abs(np.log(ratios))


def _of_curves(cohort: _Cohort, *, any_phase: bool) -> Iterator[Oddity]:
    shapes, known = np.array([each.shape for each in cohort.series], dtype=float), np.isfinite(cohort.levels)
    agreement = np.abs(shape_agreement(shapes, any_phase=any_phase))
    ratios, usual = scale_ratios(cohort.sizes, 3.0)
    spread_ratios = _spread_ratios(cohort, ratios, usual)
    is_angle = np.isin(cohort.units, ("deg", "rad")).any()
    # A joint in a brace moves a tenth as far, but not in the usual shape.
    least = np.where(is_angle | ~(agreement > 0.9), _ANOTHER_UNIT_OF_ANGLE, _ANOTHER_UNIT)
    odd = (fold(ratios) >= least) & _grows_with(spread_ratios, ratios)
    scaled = list(cohort.oddities(odd, usual, cohort.like(SCALE, "is {ratio} the size of the others'"), ratios))
    turned = mirrored_curves(shapes, cohort.count_subjects(known), any_phase=any_phase)
    for each, at in zip(scaled, np.flatnonzero(odd), strict=True):
        yield replace(each, factor=-each.factor, detail=f"{each.detail}, and upside down") if turned[at] else each
    like = cohort.like(MIRRORED, "is a mirror image of the others': the same shape, upside down")
    if (turned := turned & ~odd).any():
        # An included angle, 180° less the flexion, is upside down too, but a change of sign does not mend it.
        apart = abs(np.median(cohort.levels[turned]) + np.median(cohort.levels[known & ~turned]))
        if apart > 3 * np.median(cohort.spreads[turned]) and apart > 0.5 * np.median(cohort.sizes[turned]):
            like = replace(like, factor=np.nan, detail=f"{like.detail} and about another zero")
        yield from cohort.oddities(turned, known & ~turned, like)
    if any_phase:  # a hip's angle is nearly a sine, so only its mean may show that it is upside down
        yield from _of_signs(cohort, np.where(odd, np.nan, cohort.levels), 0.1 * cohort.spreads)
    yield from _doubts(cohort, (agreement > 0.95) & (cohort.spreads > 1.7 * np.nanmedian(cohort.spreads)))


def _no_chance(cohort: _Cohort, ratios: Array, usual: Mask) -> Mask:
    """With a row or two a recording there is no spread, and one value may be far below the rest by being near zero.

    That is ruled out if the rest lie close together, or if both sides of a very wide gap have several values.
    """
    one_sided = abs(np.sign(cohort.levels[usual]).mean()) > 0.7
    close = one_sided and cohort.count_subjects(usual) >= 4 and np.log(cohort.sizes[usual]).std() < 0.2
    several = np.array([np.sum(ratios == each) >= 3 for each in ratios])
    return close | ((usual.sum() >= 3) & (fold(ratios) >= 300) & (several | (ratios > 1)))


def _of_measure(cohort: _Cohort) -> Iterator[Oddity]:
    ratios, usual = scale_ratios(cohort.sizes, 4.0)
    if not usual.any():
        return
    spread_ratios = _spread_ratios(cohort, ratios, usual)
    clear = ~(np.abs(cohort.levels) < 3 * cohort.spreads)
    least = np.where(clear & (clear[usual].mean() > 0.5), _ANOTHER_UNIT, _ANOTHER_UNIT_NEAR_ZERO)
    odd = (fold(ratios) >= least) & _grows_with(spread_ratios, ratios)
    lone = np.isnan(spread_ratios) & (fold(ratios) >= _ANOTHER_UNIT_NEAR_ZERO)
    odd |= lone & _no_chance(cohort, ratios, usual)
    like = cohort.like(SCALE, "is {ratio} the size of the others'")
    yield from cohort.oddities(odd, usual, like, ratios)
    thousandfold = lone & (fold(fold(ratios) / 1000) < 1.5) & (cohort.count_subjects(usual) < 5)
    yield from cohort.oddities(thousandfold, usual, replace(like, stops=False), ratios)
    if _SIGNED_BY_NATURE.search(cohort.name):
        return
    yield from _of_signs(cohort, np.where(odd, np.nan, cohort.levels), cohort.spreads)
    yield from _doubts(cohort, clear & (clear[usual].mean() > 0.5) & np.isfinite(cohort.spreads))


def _of_signs(cohort: _Cohort, levels: Array, spreads: Array) -> Iterator[Oddity]:
    turned, scatter = mirrored_levels(levels, spreads)
    usual, spread_known = np.isfinite(levels) & ~turned, np.isfinite(spreads[turned]).all()
    subjects = cohort.count_subjects(np.isfinite(levels))
    flips = spread_known and not set(cohort.subjects[turned]).isdisjoint(cohort.subjects[usual])
    enough = 4 if spread_known else 6
    stops = flips or subjects >= 2 * enough or (subjects >= enough and scatter < 0.12)
    if scatter < 0.25 and (stops or spread_known):
        like = cohort.like(MIRRORED, "is a mirror image of the others': as large, and of the other sign", stops=stops)
        yield from cohort.oddities(turned, usual, like)


def _of_constant(cohort: _Cohort, expected: float, gap: float, detail: str) -> Iterator[Oddity]:
    """The recordings that are far off in a number that hardly differs between people, such as gravity."""
    ratios, usual = scale_ratios(cohort.levels, gap, expected)
    for each in cohort.oddities(fold(ratios) >= gap, usual, cohort.like(SCALE, detail), ratios):
        # A speed that does not fit may be the length's fault.
        yield replace(each, tied=False, factor=np.nan if cohort.sort == sorts.SPEED_RATIO else each.factor)


def _of_cohort(cohort: _Cohort, *, any_phase: bool) -> Iterator[Oddity]:
    yield from _stated_units(cohort)
    if np.isnan(cohort.levels).all():
        return
    if cohort.sort in _LOADS_BW:
        yield from _of_force(cohort)
    elif cohort.sort == sorts.CURVE:
        yield from _of_curves(cohort, any_phase=any_phase)
    elif cohort.sort == sorts.MEASURE:
        yield from _of_measure(cohort)
    elif cohort.sort == sorts.GRAVITY:
        yield from _of_constant(cohort, 1.0, 1.6, "shows a gravity of {ratio} the others'")
    elif cohort.sort == sorts.SPEED_RATIO:
        yield from _of_constant(cohort, 1.0, 1.6, "is {ratio} SL / ST, so speed, length or time is in another unit")
    elif cohort.sort == sorts.CLOCK:
        yield from _of_constant(cohort, 1.0, 200, "advances {ratio} as far from row to row as the others'")


def _copies(members: list[tuple[Recording, Fingerprint, float]], *, continuous: bool) -> Iterator[Oddity]:
    spots: dict[Recording, dict[str, tuple[Array, float]]] = defaultdict(dict)
    for recording, series, _ in members:
        if series.samples.size:
            spots[recording][series.name] = series.samples, series.step
    recordings = list(spots)
    for later, earlier in copied_pairs(list(spots.values())):
        copy, original = recordings[later], recordings[earlier]
        # A table of single cycles may repeat one on purpose, as where it fills in for a lost trial.
        if continuous or replace(copy, trial="") != replace(original, trial=""):
            yield Oddity(copy, ONLY_MEASURE, COPY, original=original)


def _is_of_one_file(copy: Oddity, starts_s: Mapping[Recording, float]) -> bool:
    """Whether a subject's two blocks start at different times. They are then no copies, even in a steady simulation."""
    both = [each for each in (copy.recording, copy.original) if each]
    starts = {starts_s.get(each, starts_s.get(replace(each, trial=""))) for each in both}
    return len({each.subject for each in both}) == 1 and len(starts - {None}) == 2


def find_oddities(prints: Mapping[Recording, xr.Dataset]) -> list[Oddity]:
    """Compare each recording's fingerprint with the others'. A series is named once, for the gravest cause."""
    members = [
        (replace(recording, trial=series.trial or recording.trial), series, stored.attrs.get("mass_kg", np.nan))
        for recording, stored in prints.items()
        for series in series_of(stored)
    ]
    cut_by = {stored.attrs.get("cut_by") for stored in prints.values()}
    starts_s = {
        each: stored.attrs["block_start_s"] for each, stored in prints.items() if "block_start_s" in stored.attrs
    }
    blocks, by_series = {each.condition for each in starts_s}, defaultdict(list)
    for member in members:
        # Blocks differ on purpose, even in sign, so each is compared only with the same block of other files.
        block = member[0].condition if member[0].condition in blocks else ""
        by_series[member[1].name, member[1].sort, block].append(member)
    continuous = cut_by != {None} or all(sort != sorts.CURVE for _, sort, _ in by_series)
    found = [each for each in _copies(members, continuous=continuous) if not _is_of_one_file(each, starts_s)]
    for own in by_series.values():
        found += _of_cohort(_Cohort(own), any_phase=sorts.OWN_SHAPE in cut_by)
    first: dict[tuple[Recording, str, bool], Oddity] = {}
    for each in sorted(found, key=lambda each: not each.stops):
        first.setdefault((each.recording, each.measure, each.cause == COPY), each)
    return list(first.values())
