import pytest

from gaitdrift.cli import main
from gaitdrift.errors import InputError
from gaitdrift.options.loading import load_study
from gaitdrift.options.yaml_text import parse_yaml


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "study.yaml").write_text(text, encoding=encoding)
    return load_study("analyze", tmp_path / "study.yaml").datasets


def test_a_dataset_wins_over_the_study_which_wins_over_the_defaults(tmp_path):
    datasets = load(
        tmp_path, "filter: {cutoff_hz: 15}\ndatasets:\n  a: {filter: {cutoff_hz: 10}}\n  b: {detrend: cubic}"
    )
    assert datasets["a"].lookup("filter") == {"cutoff_hz": 10, "order": 5, "padding": True}
    assert datasets["b"].filter.cutoff_hz == 15
    assert [datasets[name].detrend.method for name in "ab"] == ["linear", "cubic"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("alhpa: 0.01", 'unknown key "alhpa". Did you mean "alpha"?'),
        ("dataset: {}", 'Did you mean "datasets"?'),
        ("filter: {cutof_hz: 5}", 'unknown key "filter.cutof_hz". Did you mean "cutoff_hz"?'),
        ("datasets: {a: {stanse: {}}}", 'unknown key "datasets.a.stanse". Did you mean "stance"?'),
        ("threshold_n: 20", "`stance.threshold_n`"),
        ("gait: runing", 'Did you mean "running"?'),
        ("alpha: 5", "alpha: 5 is greater than the maximum"),
        ("alpha: 0,05", "alpha: '0,05' must be a number"),
        ("filter: {cutoff_hz: true}", "filter.cutoff_hz: true must be a number"),
        ("mass_kg: {a: heavy}", "mass_kg: 'heavy' must be a number above 0"),
        ("plates: {a: {anteroposterior: Fx}}", "plates.a.vertical: this key is needed"),
        ("conditions: [a, a]", "conditions: 'a' is listed twice"),
        ("alpha: 0.1\nalpha: 0.2", 'line 2: "alpha" is set twice'),
        ("filter:\n\torder: 2", "line 2"),
        ("datasets:\n  a:\n    title: {subject}.csv", "line 3"),
        ("datasets: {../up: {}}", "cannot name a folder"),
        ("datasets: [a]", "give each dataset a name"),
        ("sensitivity: {alpha: [0.01, 7]}", "alpha: 7 is greater than the maximum"),
        ("sensitivity: {filter.cutof_hz: [1]}", 'Did you mean "cutoff_hz"?'),
        ("alpha: 0.05", "no `datasets:`"),
        ("title: !!python/name:os.getcwd", "line 1"),
        ("a: " + "[" * 40 + "]" * 40, "30 levels"),
        ("a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(12)), "values"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_is_named_with_its_place(tmp_path, text, message):
    with pytest.raises(InputError, match=r"study\.yaml") as failure:
        load(tmp_path, text)
    assert message in str(failure.value)


def test_all_faults_come_at_once(tmp_path):
    with pytest.raises(InputError) as failure:
        load(tmp_path, "sed: 1\ndatasets: {a: {alpha: 0, gait: hop}}")
    assert len(str(failure.value).splitlines()) == 3


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_labels_stay_as_typed(tmp_path, encoding):
    text = "datasets:\n  a:\n    conditions: [007, NA, no, Müller, 10, 1.50, 1_000, 12:30, 2024-01-01]"
    assert load(tmp_path, text, encoding)["a"].conditions == text.partition("[")[2][:-1].split(", ")


def test_numbers_are_numbers():
    assert parse_yaml("[1e-3, 20, -.5, true, null]", "here") == [0.001, 20, -0.5, True, None]


def test_the_command_refuses_without_a_traceback(tmp_path, capsys):
    assert main(["reproduce", "fukuchi218", "--out", str(tmp_path / "out")]) == 2
    assert 'Did you mean "fukuchi2018"?' in capsys.readouterr().err
    assert main(["demo", "--out", str(tmp_path / "out"), "--", "--config", "alhpa=0.01"]) == 2
    assert 'Did you mean "alpha"?' in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
