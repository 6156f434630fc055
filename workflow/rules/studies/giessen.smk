# The Giessen report, whose own data is not public: its premise, on the knees of fukuchi2018.
fukuchi2018_knee = from_source("fukuchi2018_knee")


rule read_wbds_knee:
    """Read the mean cycle of each knee in one trial."""
    input:
        files=downloaded,
        trials=shared(rules.read_wbds_info.output.trials),
    output:
        curves=READ,
    log:
        "logs/{dataset}/read_wbds_knee/{recording}.log",
    wildcard_constraints:
        dataset=where(fukuchi2018_knee),
    group:
        first_submission
    params:
        options=reading(),
    run:
        work(input, output, params, log)


rule score_knee_speed:
    """Test whether peak flexion rises with speed."""
    input:
        **tables("subject_means", "trials"),
        read=each_recording(READ),
    output:
        section="{dataset}/sections/knee_speed.json",
    log:
        "logs/{dataset}/score_knee_speed.log",
    group:
        submission
    params:
        options=options("alpha"),
    run:
        work(input, output, params, log)
