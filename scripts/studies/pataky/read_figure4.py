"""Read one of the two filtered trials of Pataky & Rao's Figure 4, with their numbering of its stances."""

import pandas as pd

from gaitdrift.arrays import true_runs
from gaitdrift.engine.job import Job
from gaitdrift.force.contacts import Contacts
from gaitdrift.force.segments import stances_dataset
from gaitdrift.io.artifacts import variable
from gaitdrift.io.forms import force_dataset
from gaitdrift.signals.stances import Stances


def main(job: Job) -> None:
    table = pd.read_csv(job.files[0])
    signal = force_dataset(table["GRF"].to_numpy()[None, None], ["1"], ["vertical"], sampling_rate_hz=300)
    job.save(signal.assign(stance=variable("time", table["Cycle"].to_numpy(), "1", "stance number; 0 is swing")))
    starts, stops = true_runs(table["Cycle"].to_numpy() > 0)
    found = Contacts(Stances(starts, stops - 1), table["GRF"].to_numpy(), None, False, *[[""] * starts.size] * 2)
    stances = stances_dataset(signal, [found], nodes=job.settings.stance.nodes)
    job.save(stances.assign_attrs(signal.attrs), "stances")
