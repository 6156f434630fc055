# What is asked for. Every other job follows from the paths in the rules.
def ends(dataset):
    """The rules that end a dataset's graph, in the order of the report's sections."""
    if removes_drift(dataset):
        yield from (rules.describe_drift, rules.plot_drift)
    if is_force(dataset):
        yield from (rules.describe_stances, rules.plot_stances)
    if is_accelerometer(dataset):
        yield rules.describe_steps
    if is_accelerometer(dataset) and has_strides(dataset):
        yield rules.plot_steps
    if is_waveforms(dataset):
        yield from (rules.describe_waveforms, rules.describe_spm, rules.plot_waveforms)
    if has_signal(dataset):
        yield rules.describe_time_used
    if has_signal(dataset) or is_events(dataset):
        yield rules.plot_doubtful
    if in_time_order(dataset):
        yield rules.tabulate_trial_comparisons
    if has_curves_in_time(dataset):
        yield from (rules.describe_checks, rules.plot_checks)
    if has_curves_in_time(dataset) and dataset.pairs:
        yield rules.plot_changes
    if is_events(dataset):
        yield rules.describe_events
    if dataset.kind == "measures":
        yield rules.describe_measures
    if has_strides(dataset):
        yield from (rules.describe_strides, rules.plot_stride_exponents, rules.tabulate_segments)
    if in_detail(dataset):
        yield from (
            rules.describe_stride_noise,
            rules.describe_stride_tests,
            rules.describe_surrogates,
            rules.plot_stride_series,
            rules.plot_stride_checks,
            rules.plot_stride_trends,
        )
    yield from (rules.describe_cohort, rules.judge_effects, rules.plot_verdicts, rules.write_methods)
    yield rules.tabulate_paper
    yield rules.describe_courses
    if is_session(dataset):
        yield rules.plot_time_course
    if leaves_out_by_hand(dataset):
        yield rules.describe_left_out
    if is_compared(dataset):
        yield rules.describe_unlike
    yield from study_ends(dataset)
    if DATASETS.points(dataset.name):
        yield rules.plot_sensitivity


def quick_ends(dataset):
    """Those of `analyze --quick`: the answers, all that says whether the data is sound, and what goes into a paper."""
    kept = {
        *(rules.describe_stances, rules.describe_steps, rules.describe_waveforms, rules.describe_events),
        *(rules.describe_time_used, rules.describe_left_out, rules.describe_unlike),
        *(rules.describe_cohort, rules.judge_effects, rules.plot_verdicts, rules.write_methods, rules.tabulate_paper),
        *([rules.describe_courses, rules.plot_time_course] if is_session(dataset) else []),
    }
    yield from (rule for rule in ends(dataset) if rule in kept)
    yield rules.describe_notes


def study_ends(dataset):
    """A built-in dataset's claims and figures. Their rules are loaded only when such a dataset is run."""
    names = {
        "fukuchi2018": ["score_pataky", "plot_pataky"],
        "pataky_figure4": ["remake_figure4"],
        "fukuchi2017": ["score_added_drifts"],
        "dryft": ["remake_dryft"] if removes_drift(dataset) else [],
        "dingwell2010": ["score_kozlowska", "plot_kozlowska"],
        "karas_run": ["remake_williams"],
        "alcantara2022": ["score_detectors"],
        "fukuchi2018_knee": ["score_knee_speed"],
        "jacobsen2023": ["score_jacobsen"],
        "simulated_adaptation": ["score_planted_adaptation"],
        "simulated_walking": ["score_planted_trends"],
        "simulated_running": ["score_known_drift"] if removes_drift(dataset) else [],
        "simulated_strides": ["score_planted_strides"],
        "simulated_trunk": ["score_planted_steps"],
        "simulated_knee": ["score_planted_knee"],
    }
    return [getattr(rules, name) for name in names.get(dataset.settings.source, [])]


def headline_ends(dataset):
    """The rules whose output `headlines` a sensitivity grid follows."""
    # Drift and strides are described for every subject, so they have no number for a point that counts one group.
    of_everyone = dataset.settings.group == "all"
    if removes_drift(dataset) and of_everyone:
        yield rules.describe_drift
    if is_accelerometer(dataset):
        yield rules.describe_steps
    if is_waveforms(dataset):
        yield rules.describe_waveforms
    if has_curves_in_time(dataset):
        yield rules.count_headlines
    if in_detail(dataset) and of_everyone:
        yield rules.describe_strides
    if dataset.settings.source == "alcantara2022":
        yield rules.score_detectors
