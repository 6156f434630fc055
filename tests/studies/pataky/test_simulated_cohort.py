"""A simulated cohort in the real dataset's format, from a loopback server or a mirror to the report."""

import zipfile

import pytest
import yaml

from figshare import Figshare
from gaitdrift.errors import InputError
from gaitdrift.io.recording import Recording
from gaitdrift.io.tables import read_table
from gaitdrift.studies.demo.wbds_files import write_cohort
from gaitdrift.studies.pataky import wbds
from gaitdrift.studies.pataky.readers import read_info
from running import datasets_of, gaitdrift, run_jobs

pytestmark = pytest.mark.slow
# Subject 03 lacks the speed between its two others.
COHORT = [Recording("01", "T04"), Recording("01", "T05"), Recording("03", "T04"), Recording("03", "T06")]

QUICK = {"force_checks": {"shuffles": 20, "runs": 100}}


@pytest.fixture(scope="module")
def cohort(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cohort")
    write_cohort(folder, COHORT, seed=1)
    return folder


def test_from_download_to_report_in_one_command(cohort, tmp_path):
    with Figshare({file.name: file.read_bytes() for file in cohort.iterdir()}) as server:
        server.faults = ["expired", "drop", "drop"]
        (tmp_path / "here.yaml").write_text(yaml.safe_dump({"downloads": server.pins()} | QUICK))
        command = ["reproduce", "fukuchi2018", "--study", "here.yaml"]
        assert "simulated; 4 of 328 trials" in gaitdrift(*command, cwd=tmp_path).stdout
        asked = server.redirects
        assert "Nothing to do" in gaitdrift(*command, cwd=tmp_path).stdout
        assert server.redirects == asked
    out = tmp_path / "results"
    comparisons = read_table(out / "fukuchi2018/tables/comparisons.csv")
    assert set(comparisons.subject) == {"01"}
    assert set(comparisons.data) == {"simulated data, 4 of 328 trials"}
    assert not {"agrees", "differs"} & set(read_table(out / "reproduction.csv").verdict)
    assert "simulated data" in (out / "report.html").read_text()


def test_a_failed_download_ends_the_run_and_nothing_stands_in(tmp_path):
    with Figshare({wbds.ARCHIVE.name: b"", wbds.INFO.name: b""}) as server:
        (tmp_path / "here.yaml").write_text(yaml.safe_dump({"downloads": server.pins()}))
        server.files.clear()
        said = gaitdrift(
            "reproduce", "fukuchi2018", "--study", "here.yaml", "--cores", 1, cwd=tmp_path, status=1
        ).stderr
    assert "404" in said
    assert "results/fukuchi2018/by_hand/WBDSascii.zip" in said
    assert not list(tmp_path.rglob("*.nc"))


def planned_reads(mirror, out):
    return datasets_of("reproduce", out, datasets=["fukuchi2018"], mirror=mirror)["fukuchi2018"].recordings


def test_members_are_found_by_base_name_and_never_unpacked(cohort, tmp_path):
    mirror = tmp_path / "mirror"
    mirror.mkdir()
    with (
        zipfile.ZipFile(cohort / wbds.ARCHIVE.name) as source,
        zipfile.ZipFile(mirror / wbds.ARCHIVE.name, "w") as zipped,
    ):
        content = source.read(source.namelist()[0])
        for name in (
            "WBDS03walkT04grf.tx",
            "../../WBDS03walkT06grf.txt",
            "__MACOSX/._WBDS01walkT05grf.txt",
            "WBDS01walkO01Cgrf.txt",
        ):
            zipped.writestr(name, content)
    with pytest.raises(InputError, match=r"no WBDSinfo\.xlsx"):
        planned_reads(mirror, tmp_path)
    (mirror / wbds.INFO.name).write_bytes((cohort / wbds.INFO.name).read_bytes())
    out = run_jobs("reproduce", tmp_path / "a/b/out", datasets=["fukuchi2018"], mirror=mirror, overrides=QUICK)
    assert sorted(path.stem for path in out.glob("fukuchi2018/read/*")) == ["03_T04", "03_T06"]
    assert not list(tmp_path.rglob("*grf.tx*"))


def test_the_catalogue_is_the_datasets_own_list(mirror, tmp_path):
    listed = read_info(mirror / "fukuchi2018" / wbds.INFO.name)
    assert [Recording(*row) for row in listed[["subject", "condition"]].to_numpy()] == wbds.catalogue()
    assert len(planned_reads(None, tmp_path)) == 328
