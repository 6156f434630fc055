"""Dingwell, John & Cusumano's stride series (doi:10.5061/dryad.sk55m), as Kozłowska, Latka & West analysed them."""

from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.io.recording import Recording
from gaitdrift.sources.published import github, obtain

CONDITIONS = ("SPD1", "SPD2", "SPD3", "SPD4", "SPD5")  # 80 to 120 % of the preferred speed
EXAMPLES = (Recording("YH06", "SPD1", "2"), Recording("YH01", "SPD1", "2"))  # of the paper's Figures 1 and 5
_SHA256 = {
    "YH01": "c9de7620fff925f46b5f1862f6c25e63704ca118cb2d0a9bfe3fb182e29970b7",
    "YH02": "35f3c5a06abd8d31e68511ae860441a1e6ba558c45d0cba123337eafcf81afdb",
    "YH03": "eb9f88628ff643310bf055ea4d0b641362ed9cdc9752fd1d29f086ac9aebe0db",
    "YH04": "2926232980966db9cada2963ea1713b5043d9051abaf732596435431f6846bcc",
    "YH05": "1e47f3fab96e73b887e675fe92c752f01af3e5662e9e26235a9d3ab43d9b0490",
    "YH06": "ba56af08d9210a99ee908200819023d4bb352632bce2ff850e563eae8fa8b840",
    "YH07": "c3e552c993374ca25e86f1bcc3655cb66b6bf7547a781be49d6f22c2ab1e8597",
    "YH08": "da9fa2420fad0869b43e85c5706de73dac039cbc8198516075673be29c60e2c0",
    "YH09": "73d808ff230aa684a0c3209550c0f6792650fa16f4f64cfd813b368e1aff2525",
    "YH10": "5a74b5551ffadc753cf27055a4881dd061226e72e3bcb8f05d14d352f4d3589c",
    "YH11": "13d46d0a21b9cc272c44c79b2178633f8cf15af5ba3134a2c2dff0cd6dd4a681",
    "YH12": "4fc6cd47568f7af8fb821cc954cdf4c74bebbea6e52e4c662063dac0473105f6",
    "YH13": "3f97da76452c42966aeb0f724ebdca2d54e832daa277fd5ada419d7c8065c075",
    "YH14": "8425e951b0b8fa800c2ad5aa9190a9d3ce19ff9d8a6e0c31fd199bf3181f135a",
    "YH15": "281886e34a8e053632856c8f9a982381262e11a3c72085b88e21875f2ef840f8",
    "YH16": "196f9e25a7ca098b2b356c73d780439824e2bdabb217a204e02a7b12b7a7ec22",
    "YH17": "aa1dbbca22a4ff373af32feecb05e3f3f183eb4dbd99ea0867b89d838b27704f",
}
_PLACE = ("MiroslawLatka/GaitTrends", "7958e8cb2ae9dfb97b56c898f7c8659ae5ca80e4")
FILES = [github(*_PLACE, f"data/original_Dingwell_data/{name}.mat", sha256) for name, sha256 in _SHA256.items()]
# Each of these is one row of 9999 in its file.
_MISSING = {("YH02", "SPD1", "1"), ("YH07", "SPD3", "2"), ("YH09", "SPD3", "2"), ("YH10", "SPD5", "1")}
RECORDINGS = [
    Recording(subject, condition, trial)
    for subject in _SHA256
    for condition in CONDITIONS
    for trial in "12"
    if (subject, condition, trial) not in _MISSING
]


def dingwell2010(dataset: Dataset) -> None:
    files = obtain(dataset, FILES)
    if not files:
        dataset.no_data = ["Kozłowska, Latka & West: all results", "The mirror has none of YH01.mat to YH17.mat."]
        return
    found = {each: Reading([files[name]]) for each in RECORDINGS if (name := f"{each.subject}.mat") in files}
    dataset.take(found, CONDITIONS, len(RECORDINGS), lambda each: f"{each.subject}.mat")
    dataset.override(stride_details=True)


def examples(dataset: Dataset) -> list[Recording]:
    return [each for each in EXAMPLES if each in dataset.recordings] or list(dataset.recordings)[:1]
