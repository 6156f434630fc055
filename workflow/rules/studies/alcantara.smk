# Alcantara: drift that was added to a real run is found and removed.
fukuchi2017, dryft = from_source("fukuchi2017"), from_source("dryft")
has_original = lambda dataset: dryft(dataset) and all(each.files[1:] for each in dataset.recordings.values())


rule read_rbds_info:
    """List each runner's mass."""
    input:
        files=downloaded,
    output:
        **tables("runners"),
    log:
        "logs/{dataset}/read_rbds_info.log",
    localrule: True
    params:
        options=reading(),
    run:
        work(input, output, params, log)


rule read_rbds_force:
    """Read one running trial."""
    input:
        files=downloaded,
        runners=shared(rules.read_rbds_info.output.runners),
    output:
        signal=READ,
    log:
        "logs/{dataset}/read_rbds_force/{recording}.log",
    wildcard_constraints:
        dataset=where(fukuchi2017),
    group:
        submission
    params:
        options=reading(),
    run:
        work(input, output, params, log)


rule score_added_drifts:
    """Add drifts of several shapes to the first, and see how well each is recovered."""
    input:
        signal=some_recordings(READ, first_trial),
    output:
        **tables("added_drifts"),
        section="{dataset}/sections/added_drifts.json",
    log:
        "logs/{dataset}/score_added_drifts.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule read_dryft:
    """Read the dryft package's sample."""
    input:
        files=downloaded,
    output:
        signal=READ,
    log:
        "logs/{dataset}/read_dryft/{recording}.log",
    wildcard_constraints:
        dataset=where(dryft),
    group:
        submission
    params:
        options=reading(),
    run:
        work(input, output, params, log)


rule find_added_drift:
    """Take the trial that it was made from away, which leaves the drift."""
    input:
        files=downloaded,
    output:
        drift=PLANTED,
    log:
        "logs/{dataset}/find_added_drift/{recording}.log",
    wildcard_constraints:
        dataset=where(dryft),
    group:
        submission
    params:
        options=reading(),
    run:
        work(input, output, params, log)


rule score_known_drift:
    """Put the drift that was put in beside the drift that was found."""
    input:
        known=each_recording(PLANTED),
        corrected=each_recording(rules.remove_drift.output.signal),
    output:
        **tables("known_drift"),
        **figures(figure="known_drift"),
        section="{dataset}/sections/known_drift.json",
    log:
        "logs/{dataset}/score_known_drift.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule remake_dryft:
    """Remake Figure 1, and test what the paper says of drift and its removal."""
    input:
        raw=each_recording(READ),
        filtered=each_recording(rules.filter_force.output.signal),
        corrected=each_recording(rules.remove_drift.output.signal),
        errors=when(has_original, shared(rules.score_known_drift.output.known_drift)),
    output:
        **figures(figure="figure1"),
        section="{dataset}/sections/dryft.json",
    log:
        "logs/{dataset}/remake_dryft.log",
    wildcard_constraints:
        dataset=where(dryft),
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)
