# How gait changes within each block or condition: the first and last cycles, time courses, and variability.
is_session = lambda dataset: dataset.has_blocks or bool(dataset.settings.baseline)


rule fit_time_courses:
    """Take each block's first and last epoch, fit its time course, and compare them across subjects."""
    input:
        measures=rules.measure_subjects.output.measures,
        levels=rules.measure_subjects.output.levels,
    output:
        **tables("epochs", "epoch_tests", "time_courses", "time_constant_tests", "stride_means"),
    log:
        "logs/{dataset}/fit_time_courses.log",
    group:
        submission
    params:
        options=options("seed", "alpha", "design", "baseline", "epochs"),
    run:
        work(input, output, params, log)


rule measure_variability:
    """Take each measure's SD about its time course, and test variability and asymmetry across subjects."""
    input:
        measures=rules.measure_subjects.output.measures,
        levels=rules.measure_subjects.output.levels,
    output:
        **tables("variability", "derived_tests"),
    log:
        "logs/{dataset}/measure_variability.log",
    group:
        submission
    params:
        options=options("alpha", "design", "min_cycles"),
    run:
        work(input, output, params, log)


COURSES = rules.fit_time_courses.output.keys()
COURSE_WORDS = ("alpha", "design", "baseline", "epochs", "labels", "curve_label")


rule describe_courses:
    """Put the time courses, the epochs and the variability into the report."""
    input:
        **tables(*COURSES, "variability", "derived_tests"),
        levels=rules.measure_subjects.output.levels,
    output:
        courses_section="{dataset}/sections/courses.json",
        variability_section="{dataset}/sections/variability.json",
    log:
        "logs/{dataset}/describe_courses.log",
    group:
        submission
    params:
        options=options(*COURSE_WORDS),
    run:
        work(input, output, params, log)


rule plot_time_course:
    """Draw the cohort's mean stride by stride across all blocks, with the fits and the epochs."""
    input:
        **tables(*COURSES),
        levels=rules.measure_subjects.output.levels,
    output:
        **paper_figures("time_course"),
    log:
        "logs/{dataset}/plot_time_course.log",
    group:
        submission
    params:
        options=options(*COURSE_WORDS, "figures"),
    run:
        work(input, output, params, log)
