"""What the option `source` can name."""

from gaitdrift.engine.dataset import Source
from gaitdrift.sources import own_files
from gaitdrift.studies.alcantara import source as alcantara
from gaitdrift.studies.demo import source as demo
from gaitdrift.studies.fukuchi import source as fukuchi
from gaitdrift.studies.giessen import source as giessen
from gaitdrift.studies.jacobsen import source as jacobsen
from gaitdrift.studies.kozlowska import source as kozlowska
from gaitdrift.studies.pataky import source as pataky
from gaitdrift.studies.williams import source as williams

_PATAKY, _ALCANTARA, _KOZLOWSKA = "Pataky & Rao 2023", "Alcantara 2019", "Kozłowska, Latka & West 2020"
_WILLIAMS, _GIESSEN, _FUKUCHI = "Williams, Jaskowak & Tegarden", "The Giessen report 2024", "Fukuchi et al. 2017"

SOURCES = {
    "files": Source(own_files.describe),
    "fukuchi2018": Source(pataky.fukuchi2018, "force", _PATAKY),
    "pataky_figure4": Source(pataky.figure4, "force", _PATAKY),
    "dingwell2010": Source(kozlowska.dingwell2010, "strides", _KOZLOWSKA),
    "dryft": Source(alcantara.dryft, "force", _ALCANTARA),
    "fukuchi2017": Source(alcantara.fukuchi2017, "force", _ALCANTARA),
    "fukuchi2017_curves": Source(fukuchi.fukuchi2017_curves, "waveforms", _FUKUCHI),
    "karas_run": Source(williams.karas_run, "accelerometer", _WILLIAMS),
    "alcantara2022": Source(williams.alcantara2022, "accelerometer", _WILLIAMS),
    "fukuchi2018_knee": Source(giessen.fukuchi2018_knee, "waveforms", _GIESSEN),
    "jacobsen2023": Source(jacobsen.jacobsen2023, "events", "Jacobsen & Ferris 2023"),
    "simulated_adaptation": Source(demo.adaptation, "events"),
    "simulated_walking": Source(demo.walking, "force"),
    "simulated_running": Source(demo.running, "force"),
    "simulated_strides": Source(demo.strides, "strides"),
    "simulated_trunk": Source(demo.trunk, "accelerometer"),
    "simulated_knee": Source(demo.knee, "waveforms"),
    "simulated_shoes": Source(demo.shoes, "waveforms"),
    "spm1d_speed": Source(demo.spm1d_speed, "waveforms"),
}
