# Before a lab's recordings are pooled, compare each with the rest: is it mirrored, on another scale, or a copy?
is_compared = from_source("files")


rule take_fingerprint:
    """Reduce one recording to the few numbers by which it is compared with the others."""
    input:
        recording=shared(READ),
        cut=when(lambda dataset: dataset.cut_by != "none", shared("{dataset}/cut/{recording}.nc")),
    output:
        fingerprint="{dataset}/fingerprints/{recording}.nc",
    log:
        "logs/{dataset}/take_fingerprint/{recording}.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)


rule compare_recordings:
    """Stop at recordings that are unlike the rest, unless the study file accepts them."""
    input:
        fingerprints=each_recording(rules.take_fingerprint.output.fingerprint),
    output:
        **tables("unlike"),
    log:
        "logs/{dataset}/compare_recordings.log",
    group:
        submission
    params:
        options=options("accept_unlike"),
    run:
        work(input, output, params, log)


# The rules that pool recordings wait for this.
once_compared = when(is_compared, shared(rules.compare_recordings.output.unlike))


rule describe_unlike:
    """Tell the report which recordings are unlike the rest, and were analysed all the same."""
    input:
        **tables("unlike"),
    output:
        section="{dataset}/sections/unlike.json",
    log:
        "logs/{dataset}/describe_unlike.log",
    group:
        submission
    params:
        options=options(),
    run:
        work(input, output, params, log)
