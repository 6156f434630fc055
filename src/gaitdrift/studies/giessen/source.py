"""Knee flexion at eight treadmill speeds, from the joint-angle files of fukuchi2018."""

from gaitdrift.engine.dataset import Dataset
from gaitdrift.studies.pataky import wbds

CLAIM = "Giessen report: peak knee flexion rises with walking speed"


def fukuchi2018_knee(dataset: Dataset) -> None:
    if not wbds.take_trials(dataset, "ang"):
        dataset.no_data = [CLAIM, "The mirror has no WBDS joint-angle file (ang.txt)."]
