"""What the option `source` can name."""

from gaitdrift.engine.dataset import Source
from gaitdrift.io import own_files
from gaitdrift.studies.alcantara import source as alcantara
from gaitdrift.studies.demo import source as demo
from gaitdrift.studies.fukuchi import source as fukuchi
from gaitdrift.studies.giessen import source as giessen
from gaitdrift.studies.kozlowska import source as kozlowska
from gaitdrift.studies.pataky import source as pataky
from gaitdrift.studies.williams import source as williams

SOURCES = {
    "files": Source(own_files.describe),
    "fukuchi2018": Source(pataky.fukuchi2018, "force"),
    "pataky_figure4": Source(pataky.figure4, "force"),
    "dingwell2010": Source(kozlowska.dingwell2010, "strides"),
    "dryft": Source(alcantara.dryft, "force"),
    "fukuchi2017": Source(alcantara.fukuchi2017, "force"),
    "fukuchi2017_curves": Source(fukuchi.fukuchi2017_curves, "waveforms"),
    "karas_run": Source(williams.karas_run, "accelerometer"),
    "alcantara2022": Source(williams.alcantara2022, "accelerometer"),
    "fukuchi2018_knee": Source(giessen.fukuchi2018_knee, "waveforms"),
    "simulated_walking": Source(demo.walking, "force"),
    "simulated_running": Source(demo.running, "force"),
    "simulated_strides": Source(demo.strides, "strides"),
    "simulated_trunk": Source(demo.trunk, "accelerometer"),
    "simulated_knee": Source(demo.knee, "waveforms"),
    "spm1d_speed": Source(demo.spm1d_speed, "waveforms"),
}
